//! Which project an answer is about.

use crate::agent::{Agent, whole_text};
use crate::project::Project;
use expect_test::expect;
use serde_json::{Value, json};

const A: (&str, &str) = ("src/A.sol", "contract A {}");

/// The whole answer, on one line, to the question which contracts there are.
fn contracts(agent: &mut Agent, project: Option<&str>) -> String {
    let sql = "SELECT group_concat(name) AS contracts FROM nodes";
    ask(agent, "query", json!({"sql": sql, "project": project}))
}

fn ask(agent: &mut Agent, tool: &str, arguments: Value) -> String {
    let response = agent.request("tools/call", json!({"name": tool, "arguments": arguments}));
    whole_text(&response).trim_end().replace('\n', " / ") + "\n"
}

#[test]
fn the_first_block_of_an_answer_is_the_table_alone() {
    let project = Project::bare(&[A]);
    let call = json!({"name": "query", "arguments": {"sql": "SELECT name, kind FROM nodes"}});
    let response = Agent::new(&project).request("tools/call", call);
    let blocks = json!([
        {"type": "text", "text": "name\tkind\nA\tcontract"},
        {"type": "text", "text": "project: $TMP/project"},
    ]);
    assert_eq!(response["result"]["content"], blocks);
}

fn with_roots(project: &Project, flags: &str) -> Agent {
    Agent::open(project, &mut project.command(&format!("mcp {flags}")), json!({"roots": {"listChanged": true}}))
}

fn git(project: &Project, arguments: &str) {
    let mut git = project.program("git");
    git.args(["-c", "user.name=test", "-c", "user.email=test@example.com"]).args(arguments.split(' '));
    project.outcome(&mut git).expect(0);
}

/// A repository with a worktree beside it and one inside it. Each has a contract of its own.
fn with_work_trees(files: &[(&str, &str)]) -> Project {
    let project = Project::new(files);
    for arguments in ["init", "add .", "commit -m first", "worktree add ../beside", "worktree add .trees/inside"] {
        git(&project, arguments);
    }
    project.write("../beside/src/A.sol", "contract Beside {}");
    project.write(".trees/inside/src/A.sol", "contract Inside {}");
    project
}

#[test]
fn a_folder_that_is_no_project_is_not_indexed() {
    let project = Project::bare(&[("work/one/foundry.toml", ""), ("work/one/src/A.sol", A.1)]);
    let mut agent = Agent::new(&project);
    expect![[r#"
        error: $TMP/project is no Solidity project; give `project` the absolute path of one, such as a folder with a foundry.toml or a hardhat.config.ts
        error: $TMP/project/work is no Solidity project; give `project` the absolute path of one, such as a folder with a foundry.toml or a hardhat.config.ts
        project: $TMP/project/work/one / contracts / A
    "#]].assert_eq(&[None, Some("work"), Some("work/one/src")].map(|it| contracts(&mut agent, it)).concat());
    assert_eq!(project.index_files(), [""; 0]);
    assert!(contracts(&mut Agent::with_flags(&project, "."), None).ends_with("contracts / A\n"));
}

#[test]
fn a_plain_folder_is_a_project_unless_it_is_the_home() {
    let project = Project::bare(&[A]);
    assert_eq!(contracts(&mut Agent::new(&project), None), "project: $TMP/project / contracts / A\n");
    // It now has an index, too.
    let mut at_home = Agent::open(&project, project.command("mcp").env("HOME", &project.root), json!({}));
    assert!(contracts(&mut at_home, None).starts_with("error: $TMP/project is no Solidity project"));
}

#[test]
fn the_clients_roots_are_followed() {
    let project =
        Project::new(&[A, ("../b é/B.sol", "contract B {}"), ("../c/C.sol", "contract C {}"), ("../notes/a.txt", "")]);
    let mut agent = with_roots(&project, "");
    let mut answers = String::new();
    let changes: [&[&str]; 6] =
        [&["b%20%C3%A9"], &["notes", "c"], &["c", "b%20%C3%A9"], &["c", "project"], &["gone"], &[]];
    for roots in changes {
        agent.set_roots(roots);
        answers += &contracts(&mut agent, None);
    }
    expect![[r#"
        project: $TMP/b é / contracts / B
        project: $TMP/c / contracts / C
        error: the client has several projects open; give `project` one of $TMP/b é, $TMP/c
        project: $TMP/project / contracts / A
        project: $TMP/project / contracts / A
        project: $TMP/project / contracts / A
    "#]]
    .assert_eq(&answers);

    let mut fixed = with_roots(&project, ".");
    fixed.set_roots(&["c"]);
    assert_eq!(contracts(&mut fixed, None), "project: $TMP/project / contracts / A\n");
}

#[test]
fn a_root_around_the_project_keeps_it_unless_that_is_another_work_tree() {
    let project = with_work_trees(&[A, ("part/foundry.toml", ""), ("part/src/P.sol", "contract Part {}")]);
    let answer_in = |folder: &str| {
        let mut command = project.command("mcp");
        let mut agent = Agent::open(&project, command.current_dir(project.root.join(folder)), json!({"roots": {}}));
        agent.set_roots(&["project"]);
        contracts(&mut agent, None)
    };
    assert_eq!(answer_in("part"), "project: $TMP/project/part / contracts / Part\n");
    assert_eq!(answer_in(".trees/inside"), "project: $TMP/project / contracts / A\n");
}

#[test]
fn an_agent_can_ask_about_another_work_tree_and_nothing_else() {
    let project = with_work_trees(&[A]);
    project.write("../other/B.sol", "contract B {}");
    project.write("../copy/B.sol", "contract B {}");
    project.write("../copy/.git", project.read("../beside/.git"));
    let beside = project.outer.join("beside").display().to_string();
    let mut agent = Agent::new(&project);
    let named = [None, Some(beside.as_str()), Some(".trees/inside/src"), Some("../other"), Some("../copy")];
    expect![[r#"
        project: $TMP/project / contracts / A
        project: $TMP/beside / contracts / Beside
        project: $TMP/project/.trees/inside / contracts / Inside
        error: `../other` is outside what this server was given; give `project` a folder in $TMP/project, or in another git worktree of that
        error: `../copy` is outside what this server was given; give `project` a folder in $TMP/project, or in another git worktree of that
    "#]].assert_eq(&named.map(|it| contracts(&mut agent, it)).concat());

    project.write("../beside/src/A.sol", "contract Beside { uint256 a = unknown; }");
    assert!(ask(&mut agent, "check", json!({})).ends_with("0 errors, 0 warnings in 1 file (embedded)\n"));
    assert!(
        ask(&mut agent, "check", json!({"project": beside})).ends_with("1 error, 0 warnings in 1 file (embedded)\n")
    );
    expect![[r#"
        error: `.trees/inside/src/A.sol` is in another git worktree; give that as `project`
    "#]]
    .assert_eq(&agent.fail("check", json!({"files": [".trees/inside/src/A.sol"]})));
}

#[test]
#[cfg(unix)]
fn trust_and_the_named_index_hold_only_for_the_servers_own_project() {
    let project = with_work_trees(&[A, ("foundry.toml", "[profile.default]\nsolc = 'bin/solc'")]);
    let mark = project.outer.join("ran");
    for solc in ["bin/solc", "../beside/bin/solc"] {
        project.script(solc, &format!(": > '{}'", mark.display()));
    }
    let mut agent = Agent::with_flags(&project, "--trust --db ../own.db");
    assert!(contracts(&mut agent, Some("../beside")).ends_with("Beside\n"));
    ask(&mut agent, "check", json!({"project": "../beside"}));
    assert!(!mark.exists());
    assert!(!project.outer.join("own.db").exists());
    ask(&mut agent, "check", json!({}));
    assert!(mark.exists());
}
