//! Arguments stay text, paths stay in the project, and nothing that the project ships is run or believed.

use crate::agent::Agent;
use crate::project::Project;
use crate::tools::SOLC;
use expect_test::expect;
use serde_json::json;
use sha2::{Digest, Sha256};
use std::fs;

const A: (&str, &str) = ("src/A.sol", "contract A { uint256 total; }");

#[test]
fn an_argument_never_becomes_a_flag() {
    let project = Project::new(&[A, ("--trust", "contract T {}")]);
    let mut agent = Agent::new(&project);
    let calls = [
        ("show", json!({"name": "--help"})),
        ("refs", json!({"name": "--db=other.db"})),
        ("entrypoints", json!({"contracts": ["--all"]})),
        ("entrypoints", json!({"writes": "--json"})),
        ("selector", json!({"data": "-h"})),
        ("check", json!({"files": ["--solc=bin/solc"]})),
        ("diff", json!({"upgrade": ["A", "--root=/"]})),
        ("query", json!({"sql": "--csv"})),
    ];
    expect![[r#"
        error: the index has no declaration `--help`; write a name as Contract, Contract.member or 'member(types)', or find it with `search`
        error: the index has no declaration `--db=other.db`; write a name as Contract, Contract.member or 'member(types)', or find it with `search`
        error: the index has no contract `--all`; write a name as Contract, Contract.member or 'member(types)', or find it with `search`
        note: no deployable contract in the sources has an entry point; name an abstract one, or a library
        error: the index has no declaration `--json`; write a name as Contract, Contract.member or 'member(types)', or find it with `search`
        error: `-h` is not 4 or more bytes in hexadecimal; give a selector, a topic, calldata or revert data
        error: there is no `--solc=bin/solc`; give a path from $TMP/project
        error: `--root=/` is no name; if it starts with a path, write `./` before that
        error: SQL is empty or comment only; write one SELECT over the views, in SQLite's dialect
    "#]].assert_eq(&calls.map(|(tool, arguments)| agent.fail(tool, arguments)).concat());
    assert!(agent.call("check", json!({"files": ["--trust"]})).ends_with("in 1 file (embedded)\n"));
}

#[test]
fn a_path_that_leads_out_is_refused() {
    let project = Project::new(&[A, ("../other/B.sol", "contract B {")]);
    project.link("folder", "../other");
    project.link("B.sol", "../other/B.sol");
    let absolute = project.outer.join("other").display().to_string();
    let mut agent = Agent::new(&project);
    for path in ["../other/B.sol", "..", "../gone", "gone/../../other", &absolute, "folder", "folder/..", "B.sol"] {
        for (tool, arguments) in [("check", json!({"files": ["src", path]})), ("diff", json!({"base": path}))] {
            let refusal = agent.fail(tool, arguments);
            assert!(refusal.contains("is outside the project; give"), "{refusal}");
        }
    }
    for path in [&project.root.join(A.0).display().to_string(), "src/../src/A.sol"] {
        assert!(agent.call("check", json!({"files": [path]})).ends_with("in 1 file (embedded)\n"));
    }
}

#[test]
fn source_comes_only_from_the_project_and_its_packages() {
    let project = Project::new(&[
        ("src/A.sol", "import '../../other/B.sol'; import '../../node_modules/d/D.sol';"),
        ("../other/B.sol", "contract B { uint256 hidden; }"),
        ("../other/C.sol", "contract C { uint256 hidden; }"),
        ("../node_modules/d/D.sol", "contract D { uint256 shown; }"),
    ]);
    project.link("src/C.sol", "../../other/C.sol");
    let mut agent = Agent::new(&project);
    expect![[r#"
        warning: the source is left out, as ../other/B.sol leads out of the project
        ../other/B.sol:1

        contract B
        warning: the source is left out, as src/C.sol leads out of the project
        src/C.sol:1

        contract C
        ../node_modules/d/D.sol:1

        contract D

        1 | contract D { uint256 shown; }
    "#]]
    .assert_eq(&["B", "C", "D"].map(|it| agent.call("show", json!({"name": it, "source": true}))).concat());
    expect![[r#"
        error: access to raw_source.text is prohibited; write one SELECT over the views, in SQLite's dialect
    "#]]
    .assert_eq(&agent.fail("query", json!({"sql": "SELECT text FROM RAW_SOURCE"})));
}

#[test]
fn a_query_writes_nothing() {
    let project = Project::new(&[A]);
    let mut agent = Agent::new(&project);
    assert!(agent.call("query", json!({"sql": "PRAGMA table_info(files)"})).contains("is_dependency"));
    let before = fs::read(project.db()).unwrap();
    let statements = [
        "DELETE FROM raw_node RETURNING name",
        "SELECT 1; DROP TABLE raw_node",
        "CREATE TEMP TABLE t AS SELECT 1",
        "ATTACH '.solidx.new' AS new",
        "VACUUM INTO '.solidx.copy'",
        "PRAGMA user_version = 9",
        "PRAGMA journal_mode = WAL",
        "PRAGMA hard_heap_limit = 0",
        "SELECT load_extension('./none')",
    ];
    expect![[r#"
        error: the statement would write, and the index is read-only; write a SELECT
        error: there are several statements; give one at a time
        error: the statement would write, and the index is read-only; write a SELECT
        error: the statement gives no rows; write a SELECT
        error: the statement would write, and the index is read-only; write a SELECT
        error: not authorized; write one SELECT over the views, in SQLite's dialect
        error: not authorized; write one SELECT over the views, in SQLite's dialect
        error: not authorized; write one SELECT over the views, in SQLite's dialect
        error: not authorized; correct the query
    "#]]
    .assert_eq(&statements.map(|sql| agent.fail("query", json!({"sql": sql}))).concat());
    assert!(fs::read(project.db()).unwrap() == before);
    assert_eq!(project.index_files(), [".solidx.db"]);
}

#[test]
fn the_projects_compiler_runs_only_with_trust() {
    let project = Project::new(&[
        ("foundry.toml", "[profile.default]\nsolc = 'bin/solc'"),
        ("src/A.sol", "pragma solidity >=0.7.0; contract A { uint256 a = unbound; }"),
    ]);
    let mark = project.outer.join("ran");
    project.script("bin/solc", &format!(": > '{}'", mark.display()));
    for flags in ["", "--trust"] {
        let mut agent = Agent::with_flags(&project, flags);
        agent.call("search", json!({"query": "A"}));
        agent.request("tools/call", json!({"name": "check"}));
        assert_eq!(mark.exists(), flags == "--trust");
    }
}

/// Changes a row, and corrects the checksum as anybody could.
fn falsify(project: &Project) {
    let connection = rusqlite::Connection::open(project.db()).unwrap();
    connection.execute("UPDATE raw_node SET type = 'bool' WHERE name = 'total'", []).unwrap();
    drop(connection);
    let mut bytes = fs::read(project.db()).unwrap();
    let counters = [24..28, 92..96];
    counters.iter().for_each(|at| bytes[at.clone()].fill(0));
    let checksum = Sha256::digest(&bytes);
    counters.iter().for_each(|at| bytes[at.clone()].copy_from_slice(&checksum[..4]));
    fs::write(project.db(), bytes).unwrap();
}

fn type_of_total(project: &Project, flags: &str) -> String {
    Agent::with_flags(project, flags).call("query", json!({"sql": "SELECT type FROM nodes WHERE name = 'total'"}))
}

#[test]
fn a_shipped_index_is_believed_only_with_trust() {
    let project = Project::new(&[A]);
    project.index("");
    falsify(&project);
    assert_eq!(type_of_total(&project, "--trust"), "type\nbool\n");
    assert_eq!(type_of_total(&project, ""), "type\nuint256\n");
}

#[test]
fn an_index_with_gas_estimates_is_neither_believed_nor_replaced() {
    let project = Project::new(&[A, ("foundry.toml", "[profile.default]\nsolc = '0.8.26'")]).with_solc(&[SOLC]);
    project.index("--gas");
    falsify(&project);
    let before = fs::read(project.db()).unwrap();
    expect![[r#"
        note: the gas estimates in the project's index are left out, as the server runs without --trust
        type
        uint256
    "#]]
    .assert_eq(&type_of_total(&project, ""));
    assert!(fs::read(project.db()).unwrap() == before);
}

#[test]
fn a_projects_text_is_escaped() {
    let project = Project::new(&[("src/A.sol", "contract A { /* \u{1b}[2J */ }"), ("src/\u{1b}\n.sol", "contract {")]);
    expect![[r#"
        warning: this answer may be incomplete, as the project has 1 problem; see `check`
          src/\u{1b}\n.sol:1:10: expected a name, found `{`
        src/A.sol:1

        contract A

        1 | contract A { /* \u{1b}[2J */ }
    "#]]
    .assert_eq(&Agent::new(&project).call("show", json!({"name": "A", "source": true})));
}
