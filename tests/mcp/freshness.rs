//! An answer is of the files as they are, and says when it may be incomplete.

use crate::agent::{Agent, text};
use crate::project::Project;
use expect_test::expect;
use serde_json::json;
use std::fs;

const A: (&str, &str) = ("src/A.sol", "contract A { uint256 total; function f() external { total = 1; } }");

fn contracts(agent: &mut Agent) -> String {
    agent.call("query", json!({"sql": "SELECT group_concat(name) AS n FROM nodes WHERE kind = 'contract'"}))
}

#[test]
fn each_edit_shows_in_the_next_answer() {
    let project = Project::new(&[A]);
    let mut agent = Agent::new(&project);
    assert_eq!(contracts(&mut agent), "n\nA\n");
    project.replace(A.0, "contract A", "contract B");
    assert_eq!(contracts(&mut agent), "n\nB\n");
    project.write("src/C.sol", "contract C {}");
    fs::remove_file(project.root.join(A.0)).unwrap();
    assert_eq!(contracts(&mut agent), "n\nC\n");
    fs::remove_file(project.db()).unwrap();
    assert_eq!(contracts(&mut agent), "n\nC\n");
    project.write("other/D.sol", "contract D {}");
    project.write("foundry.toml", "[profile.default]\nsrc = 'other'");
    assert_eq!(contracts(&mut agent), "n\nD\n");
    project.run("index --check").expect(0);
}

#[test]
fn a_broken_file_is_named_until_it_is_fixed() {
    let project = Project::new(&[A]);
    let mut agent = Agent::new(&project);
    let whole = agent.call("refs", json!({"name": "A.total"}));
    project.replace(A.0, "total = 1", "totl = 1");
    let broken = agent.call("refs", json!({"name": "A.total"}));
    expect![[r#"
        warning: this answer may be incomplete, as the project has 1 problem; see `check`
          src/A.sol:1:53: the name `totl` is not declared; did you mean `total`?
        path:line | access | in | target | code
        [none]
    "#]]
    .assert_eq(&broken);
    assert_eq!(agent.call("refs", json!({"name": "A.total"})), broken);
    project.write(A.0, "contract A { uint256 ");
    expect![[r#"
        warning: this answer may be incomplete, as the project has 1 problem; see `check`
          src/A.sol:1:14: expected a name after this
        error: the index has no declaration `A.total`; write a name as Contract, Contract.member or 'member(types)', or find it with `search`
    "#]].assert_eq(&agent.fail("show", json!({"name": "A.total"})));
    project.write(A.0, A.1);
    assert_eq!(agent.call("refs", json!({"name": "A.total"})), whole);
}

#[test]
fn a_caller_that_a_rename_left_behind_is_named() {
    let project = Project::new(&[A, ("src/B.sol", "import './A.sol'; function g(A a) { a.f(); }")]);
    let mut agent = Agent::new(&project);
    assert!(agent.call("callers", json!({"name": "A.f"})).ends_with("a.f(); }\n"));
    project.replace(A.0, "function f(", "function pay(");
    // As an editor's language server would.
    project.index("");
    expect![[r#"
        warning: this answer may be incomplete, as the project has 1 problem; see `check`
          src/B.sol:1:39: `A` has no member `f` that can be used here
        path:line | kind | via | caller | callee | code
        [none]
    "#]]
    .assert_eq(&agent.call("callers", json!({"name": "A.pay"})));
}

#[test]
fn a_new_problem_comes_before_the_standing_ones() {
    let project = Project::new(&[("src/A.sol", "import 'a'; import 'b'; import 'c'; import 'd';")]);
    let mut agent = Agent::new(&project);
    contracts(&mut agent);
    project.write("src/Z.sol", "contract Z { uint256 }");
    for _ in 0..2 {
        expect![[r#"
            warning: this answer may be incomplete, as the project has 5 problems; see `check`
              src/Z.sol:1:22: expected a name after this
              src/A.sol:1:8: cannot import "a": no readable file is there; check the path and the remappings
              src/A.sol:1:20: cannot import "b": no readable file is there; check the path and the remappings
              and 2 more
            n
            Z
        "#]]
        .assert_eq(&contracts(&mut agent));
    }
}

#[test]
fn an_index_that_cannot_be_refreshed_gives_no_rows() {
    let project = Project::bare(&[]);
    let mut agent = Agent::new(&project);
    expect![[r#"
        error: $TMP/project is no Solidity project; give `project` the absolute path of one, such as a folder with a foundry.toml or a hardhat.config.ts
    "#]].assert_eq(&agent.fail("search", json!({"query": "A"})));
    project.write(A.0, A.1);
    assert_eq!(contracts(&mut agent), "n\nA\n");
    project.write("foundry.toml", "[");
    expect![[r#"
        error: the project cannot be indexed: $TMP/project/foundry.toml:1: this is not valid TOML (unquoted keys cannot be empty, expected letters, numbers, `-`, `_`); correct it
    "#]].assert_eq(&agent.fail("search", json!({"query": "A"})));
}

#[test]
fn the_servers_flags_choose_the_project_the_profile_and_the_index() {
    let project = Project::bare(&[
        ("inner/foundry.toml", "[profile.ci]\nsrc = 'ci'"),
        ("inner/src/A.sol", "contract A {}"),
        ("inner/ci/B.sol", "contract B {}"),
    ]);
    assert_eq!(
        contracts(&mut Agent::with_flags(&project, "inner/src --profile ci --db other.db")),
        "project: $TMP/project/inner\nn\nB\n"
    );
    assert!(project.root.join("other.db").exists() && !project.root.join("inner/.solidx.db").exists());
}

#[test]
fn calls_at_once_each_get_their_own_answer() {
    let project = Project::new(&[A]);
    let mut agent = Agent::new(&project);
    let ask = |number| agent.start("query", json!({"sql": format!("SELECT {number} AS n FROM files")}));
    let ids: Vec<u64> = (0..12).map(ask).collect();
    let mut responses: Vec<_> = ids.iter().map(|_| agent.receive()).collect();
    responses.sort_by_key(|it| it["id"].as_u64());
    for (number, response) in responses.iter().enumerate() {
        assert_eq!((response["id"].as_u64(), text(response, false)), (Some(ids[number]), format!("n\n{number}\n")));
    }
}
