//! `--format github` and `--format sarif`

use crate::project::Project;
use expect_test::expect;

/// A project in a folder of its repository, with a name that each format must escape.
fn project() -> Project {
    let text = "contract A {\n  /* é */ uint a; bool a;\n  function f() public { uint unused; }\n}\nimport '{0}[x](y)%0A\\n::error::';";
    Project::new(&[("../.git/HEAD", ""), ("src/a, b%#é.sol", text)])
}

#[test]
fn github_gets_one_command_for_each_diagnostic() {
    expect![[r#"
        ::error title=solidx (2333),file=project/src/a%2C b%25#é.sol,line=2,endLine=2,col=24,endColumn=25::project/src/a, b%25#é.sol:2:24: `a` is already declared%0Aproject/src/a, b%25#é.sol:2:16: the other declaration
        ::warning title=solidx (2072),file=project/src/a%2C b%25#é.sol,line=3,endLine=3,col=30,endColumn=36::project/src/a, b%25#é.sol:3:30: the local `unused` is never used
        ::error title=solidx (6275),file=project/src/a%2C b%25#é.sol,line=5,endLine=5,col=8,endColumn=33::project/src/a, b%25#é.sol:5:8: cannot import "{0}[x](y)%250A%0A\u{3a}:error::": no readable file is there; check the path and the remappings
        2 errors, 1 warning in 1 file (embedded)
    "#]].assert_eq(&project().run("check --format github").expect(1).stdout);
}

#[test]
fn sarif_fits_its_schema() {
    let project = project();
    project.write("src/Wide.sol", [0xff, 0xfe, b'a', 0]);
    let outcome = project.run("check --format sarif").expect(1);
    assert_eq!(project.sarif_errors(&outcome.stdout), "");
    let run = &outcome.json()["runs"][0];
    let results: String = run["results"].as_array().unwrap().iter().map(|it| format!("{it}\n")).collect();
    expect![[r#"
        {"level":"error","locations":[{"physicalLocation":{"artifactLocation":{"uri":"project/src/Wide.sol"}}}],"message":{"text":"not read: it is UTF-16, which Solidity compilers do not read; save it as UTF-8"},"relatedLocations":[],"ruleId":"other"}
        {"level":"error","locations":[{"physicalLocation":{"artifactLocation":{"uri":"project/src/a%2C%20b%25%23%C3%A9.sol"},"region":{"endColumn":25,"endLine":2,"startColumn":24,"startLine":2}}}],"message":{"text":"`a` is already declared"},"relatedLocations":[{"id":0,"message":{"text":"the other declaration"},"physicalLocation":{"artifactLocation":{"uri":"project/src/a%2C%20b%25%23%C3%A9.sol"},"region":{"endColumn":17,"endLine":2,"startColumn":16,"startLine":2}}}],"ruleId":"2333"}
        {"level":"warning","locations":[{"physicalLocation":{"artifactLocation":{"uri":"project/src/a%2C%20b%25%23%C3%A9.sol"},"region":{"endColumn":36,"endLine":3,"startColumn":30,"startLine":3}}}],"message":{"text":"the local `unused` is never used"},"relatedLocations":[],"ruleId":"2072"}
        {"level":"error","locations":[{"physicalLocation":{"artifactLocation":{"uri":"project/src/a%2C%20b%25%23%C3%A9.sol"},"region":{"endColumn":33,"endLine":5,"startColumn":8,"startLine":5}}}],"message":{"text":"cannot import \"{{0}}\\[x\\](y)%0A\n::error::\": no readable file is there; check the path and the remappings"},"relatedLocations":[],"ruleId":"6275"}
    "#]].assert_eq(&results);
    assert!(run["invocations"][0]["toolExecutionNotifications"].to_string().contains("a subset"));

    let wrong = outcome.stdout.replace(r#""level":"error""#, r#""level":"fatal""#);
    assert!(project.sarif_errors(&wrong).contains("level should be equal to one of the allowed values"));
    let clean = Project::new(&[("src/A.sol", "contract A {}")]).run("check --format sarif").expect(0);
    assert_eq!(project.sarif_errors(&clean.stdout), "");
}

#[test]
fn each_command_and_project_has_its_category() {
    let project = Project::new(&[("src/A.sol", "contract A {} contract B {}")]);
    let category = |command: &str| {
        let log = project.run(&format!("{command} --format sarif")).expect(0).json();
        log["runs"][0]["automationDetails"]["id"].clone()
    };
    assert_eq!(category("check"), "solidx/check/");
    assert_eq!(category("diff --upgrade A B"), "solidx/diff/");
    project.write("../.git/HEAD", "");
    assert_eq!(category("check src/A.sol"), "solidx/check/project/");
    assert_eq!(category("diff --upgrade A B"), "solidx/diff/project/");
}

#[test]
fn each_rule_is_described() {
    let project = Project::new(&[
        ("foundry.toml", super::PINNED),
        ("src/A.sol", "pragma solidity ^0.8.0; contract A { function f() public pure { uint unused; } }"),
        ("src/B.sol", "pragma solidity ^0.8.0; contract B { struct One {} struct Other {} }"),
    ])
    .with_solc(&[crate::tools::SOLC]);
    project.write("src/Wide.sol", [0xff, 0xfe, b'a', 0]);
    let rules = |files: &str| {
        let log = project.run(&format!("check --format sarif {files}")).json();
        let rules = log["runs"][0]["tool"]["driver"]["rules"].as_array().unwrap().iter();
        rules.map(|it| format!("{} {}\n", it["id"], it["shortDescription"]["text"])).collect::<String>()
    };
    expect![[r#"
        "2072" "A local variable is never used"
        "5306" "Defining empty structs is disallowed"
        "other" "The compiler or solidx reports a problem that has no code"
    "#]]
    .assert_eq(&["src/A.sol", "src/B.sol", "src/Wide.sol"].map(rules).concat());
}

#[test]
fn what_could_not_be_checked_gives_no_sarif() {
    assert_eq!(project().run("check --format sarif --compiler solc").expect(2).stdout, "");
    assert!(project().run("check --format sarif --json").expect(2).stderr.contains("cannot be used with"));
}
