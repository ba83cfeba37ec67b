//! Answers that are cut, and queries that are stopped.

use crate::agent::{Agent, text};
use crate::project::Project;
use expect_test::expect;
use serde_json::json;

const ENDLESS: &str = "WITH RECURSIVE c(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM c)";

fn project() -> Project {
    let uses: String = (0..250).map(|it| format!("a = {it};\n")).collect();
    Project::new(&[("src/A.sol", &format!("contract A {{ uint256 a; function f() external {{\n{uses}}} }}"))])
}

/// How many lines there are, and the two at each end.
fn ends(text: &str) -> String {
    let lines: Vec<_> = text.lines().collect();
    format!("{} lines\n{}\n…\n{}\n", lines.len(), lines[..2].join("\n"), lines[lines.len() - 2..].join("\n"))
}

#[test]
fn a_long_answer_is_cut_and_can_be_continued() {
    let project = project();
    let mut agent = Agent::new(&project);
    expect![[r#"
        202 lines
        path:line | access | in | target | code
        src/A.sol:2 | write | A.f | A.a | a = 0;
        …
        src/A.sol:201 | write | A.f | A.a | a = 199;
        [cut: rows 1 to 200 of 250; for the rest, call again with `offset`: 200]
    "#]]
    .assert_eq(&ends(&agent.call("refs", json!({"name": "A.a"}))));
    expect![[r#"
        51 lines
        path:line | access | in | target | code
        src/A.sol:202 | write | A.f | A.a | a = 200;
        …
        src/A.sol:250 | write | A.f | A.a | a = 248;
        src/A.sol:251 | write | A.f | A.a | a = 249;
    "#]]
    .assert_eq(&ends(&agent.call("refs", json!({"name": "A.a", "offset": 200}))));
    expect![[r#"
        path:line | access | in | target | code
        [`offset` is past the end: there are 250 rows]
    "#]]
    .assert_eq(&agent.call("refs", json!({"name": "A.a", "offset": 250})));
    expect![[r#"
        201 lines
        src/A.sol:1

        …
        190 | a = 188;
        [cut: lines 1 to 200 of 262; for the rest, call again with `offset`: 200]
    "#]]
    .assert_eq(&ends(&agent.call("show", json!({"name": "A.f", "source": true}))));
    expect![[r#"
        202 lines
        n
        201
        …
        400
        [cut: rows 201 to 400, and there are more; narrow the query, or for the rest, call again with `offset`: 400]
    "#]]
    .assert_eq(&ends(&agent.call("query", json!({"sql": format!("{ENDLESS} SELECT n FROM c"), "offset": 200}))));
}

#[test]
fn a_cut_check_keeps_its_count() {
    let project = project();
    project.replace("src/A.sol", "uint256 a;", "");
    let answer = Agent::new(&project).call("check", json!({}));
    expect![[r#"
        203 lines
        note: src/A.sol got only solidx's own checks, a subset of solc's: solc is not installed; get it with `forge build` or `svm install VERSION`, or pass --solc FILE
        src/A.sol:2:1: error[7576]: the name `a` is not declared; did you mean `A`?
        …
        [cut: lines 1 to 200 of 751; for the rest, call again with `offset`: 200]
        250 errors, 0 warnings in 1 file (embedded)
    "#]].assert_eq(&ends(&answer));
}

#[test]
fn large_cells_and_rows_are_cut() {
    let project = project();
    let mut agent = Agent::new(&project);
    let mut ask = |sql: &str| agent.call("query", json!({"sql": sql}));
    let cell = ask("SELECT printf('%.1000000c', 'é') AS a, 7 AS b");
    expect![[r#"
        a | b
        é…[cut: 2000 of 1000000 characters; substr() in a query gives the rest] | 7
    "#]]
    .assert_eq(&cell.replace(&"é".repeat(2000), "é"));
    let row = ask("SELECT a, a, a FROM (SELECT printf('%.1500c', '_') AS a)");
    expect![[r#"
        a | a:1 | a:2
         |  | …[cut: 4000 of 4502 characters; select fewer columns]
    "#]]
    .assert_eq(&row.replace('_', ""));
    let rows = ask(&format!("{ENDLESS} SELECT printf('%.999c', '_') || n AS a FROM c"));
    expect![[r#"
        17 lines
        a
        1
        …
        15
        [cut: rows 1 to 15, and there are more; narrow the query, or for the rest, call again with `offset`: 15]
    "#]]
    .assert_eq(&ends(&rows.replace('_', "")));
}

#[test]
fn an_endless_query_is_stopped_while_others_are_answered() {
    let project = project();
    let mut agent = Agent::new(&project);
    agent.start("query", json!({"sql": format!("{ENDLESS} SELECT count(*) FROM c")}));
    assert_eq!(agent.call("query", json!({"sql": "SELECT 1 AS n"})), "n\n1\n");
    expect![[r#"
        error: `query` was stopped at the limit of 10 s; bound any recursion, join on (path, offset), or add a LIMIT
    "#]]
    .assert_eq(&text(&agent.receive(), true));
}
