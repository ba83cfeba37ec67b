//! A broken file costs as little as it can, and the run says what it could not do.

use crate::project::{Project, lines};
use expect_test::expect;

const USER: (&str, &str) = (
    "src/User.sol",
    "import './Base.sol';\ncontract User is Base { function f(Base other) public { other.after_(1); total = 2; } }",
);

/// Gives the warnings about `base`, having checked that `User` is still bound to it.
#[track_caller]
fn check(base: &str) -> String {
    let project = Project::new(&[USER, ("src/Base.sol", base)]);
    let warnings = project.run("index").expect(0).stderr;
    let into_base = project.bindings("src/User.sol").into_iter().filter(|it| it.contains("Base.sol"));
    assert_eq!(
        into_base.map(|it| it.split(' ').next().unwrap().to_string()).collect::<Vec<_>>(),
        ["Base", "Base", "after_", "total"]
    );
    assert_eq!(project.run("index --strict").expect(1).stderr, warnings, "the next run repeats them");
    warnings
}

fn base(before: &str, statement: &str) -> String {
    format!(
        "{before}contract Base {{\n uint total;\n function broken() public {{ {statement} }}\n function after_(uint) public {{}}\n}}"
    )
}

#[test]
fn a_syntax_error() {
    expect![[r#"
        warning: src/Base.sol:3:44: expected a value, found `}`
    "#]]
    .assert_eq(&check(&base("", "broken(total, ")));
}

#[test]
fn a_missing_import() {
    expect![[r#"
        warning: src/Base.sol:1:20: cannot import "gone/Gone.sol": no readable file is there; check the path and the remappings
    "#]]
    .assert_eq(&check(&base("import {Gone} from 'gone/Gone.sol';\n", "Gone.f();")));
}

#[test]
fn a_struct_that_holds_itself() {
    let endless = "struct Endless { Endless next; } contract Holder { Endless held; }\n";
    expect![[r#"
        warning: src/Base.sol:1:8: Endless holds itself; put that field in a mapping or a dynamic array
    "#]]
    .assert_eq(&check(&base(endless, "")));
}

#[test]
fn strict_fails_on_each_syntax_error_until_it_is_mended() {
    let project = Project::new(&[USER, ("src/Base.sol", &base("", ""))]);
    project.index("--strict");
    let mut said = String::new();
    for statement in ["after_(1,);", "total = 1", "uint typeof;", "throw;", "assembly { let := 1 }", "} }"] {
        project.write("src/Base.sol", base("", statement));
        let warnings = project.run("index --strict").expect(1).stderr;
        assert_eq!(project.run("index --strict").expect(1).stderr, warnings, "with nothing changed");
        project.write("src/Other.sol", format!("// {statement}"));
        assert_eq!(project.run("index --strict").expect(1).stderr, warnings, "with another file changed");
        said += &warnings;
    }
    expect![[r#"
        warning: src/Base.sol:3:38: expected a value, found `)`
        warning: src/Base.sol:3:39: expected `;`, found `}`
        warning: src/Base.sol:3:34: `typeof` is reserved, and cannot be a name
        warning: src/Base.sol:3:29: `throw` is no longer Solidity here; write `revert()`
        warning: src/Base.sol:3:44: expected a name, found `:=`
        warning: src/Base.sol:3:33: this `}` closes nothing
    "#]]
    .assert_eq(&said);
    project.write("src/Base.sol", base("", ""));
    project.index("--strict");
}

#[test]
fn type_errors_are_not_the_indexers_business() {
    let project = Project::new(&[USER, ("src/Base.sol", &base("", "total = true; unknown();"))]);
    assert_eq!(project.run("index --strict").expect(0).stderr, "");
}

#[test]
fn files_past_the_limits_are_refused() {
    let nested =
        |open: &str, close: &str| format!("uint constant N = {}1{};", open.repeat(100_000), close.repeat(100_000));
    let project = Project::new(&[
        ("src/Good.sol", "contract Good {}"),
        ("src/Huge.sol", &" ".repeat(17 << 20)),
        ("src/Nested.sol", &nested("(", ")")),
        ("src/Sum.sol", &nested("1+", "")),
    ]);
    let warnings = lines(&project.index("")["warnings"]);
    expect![[r#"
        src/Huge.sol: not read: it is larger than 16 MB; split it
        src/Nested.sol: not read: its brackets nest more than 256 deep; flatten the code
    "#]]
    .assert_eq(&warnings);
    assert_eq!(project.rows("SELECT name FROM nodes ORDER BY path"), ["Good", "N"]);
    project.run("check").expect(1);
}

#[test]
fn inheritdoc_that_names_its_own_contract() {
    let own = "interface I { function n() external view returns (uint); }\n\
               contract C is I { /** @inheritdoc C */ uint public override n; /** @inheritdoc C */ function f() public {} }";
    let project = Project::new(&[("src/C.sol", own)]);
    project.index("--strict");
    assert_eq!(project.rows("SELECT DISTINCT tag, name FROM docs"), ["inheritdoc | C"]);
}

#[test]
fn cycles_end() {
    let project = Project::new(&[
        (
            "src/A.sol",
            "import './B.sol'; import './A.sol'; contract A is B { struct S { S s; } S s; function f(S memory) public {} }",
        ),
        ("src/B.sol", "import './A.sol'; contract B is A { uint constant X = Y; uint constant Y = X; uint[X] xs; }"),
    ]);
    expect![[r#"
        src/A.sol:1:46: A inherits from itself; remove a base
        src/A.sol:1:62: S holds itself; put that field in a mapping or a dynamic array
        src/B.sol:1:28: B inherits from itself; remove a base
    "#]]
    .assert_eq(&lines(&project.index("")["warnings"]));
    assert!(project.bindings("src/B.sol").contains(&"A -> src/A.sol:1".into()));
}

#[test]
fn escape_sequences_in_a_project_do_not_reach_the_terminal() {
    let project = Project::new(&[("src/A.sol", "import '\\x1b[2J'; // \x1b[2J")]);
    for outcome in [project.run("index"), project.run("check")] {
        let output = outcome.stdout + &outcome.stderr;
        assert!(output.contains("[2J") && !output.contains('\x1b'), "{output:?}");
    }
}

#[test]
fn natspec_in_a_legacy_code_page_is_a_warning_on_every_run() {
    let project = Project::new(&[]);
    project.write("src/A.sol", b"// \xe9\ncontract A {\n    /// @notice caf\xe9\n    function f() public {}\n}");
    for _ in 0..2 {
        expect![[r#"
            src/A.sol:3:20: this NatSpec is not UTF-8, so some of its letters are shown as `?`; save the file as UTF-8
        "#]]
        .assert_eq(&lines(&project.index("")["warnings"]));
    }
}

#[cfg(unix)]
#[test]
fn a_link_named_as_solidity_does_not_bring_another_file_in() {
    let project = Project::new(&[(".env", "KEY=hunter2")]);
    project.link("src/Key.sol", "../.env");
    assert!(lines(&project.index("")["warnings"]).contains("src/Key.sol: not read: it is not Solidity"));
    assert!(!String::from_utf8_lossy(&std::fs::read(project.db()).unwrap()).contains("hunter2"));
}
