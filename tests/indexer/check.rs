//! `solidx check`

use crate::project::{Project, lines};
use crate::tools::SOLC;
use expect_test::expect;
use serde_json::Value;

mod choices;
mod deny;
mod formats;

const PINNED: &str = "[profile.default]\nsolc = '0.8.26'\n";

/// An unused variable (2072), a function that could be pure (2018), and no licence (1878).
const UNTIDY: &str = "pragma solidity ^0.8.0;\ncontract C { function f() public { uint unused; } }";

pub fn codes(report: &Value) -> Vec<String> {
    let each = report["diagnostics"].as_array().unwrap().iter();
    each.map(|it| format!("{} {}", it["path"].as_str().unwrap(), it["code"].as_str().unwrap_or("-"))).collect()
}

#[test]
fn errors_are_shown_with_their_line() {
    let bad =
        b"\xef\xbb\xbfpragma solidity ^0.8.0;\r\n// caf\xe9\r\ncontract Bad {\r\n\t/* \xc3\xa9 */ uint n = true;\r\n}";
    let project = Project::new(&[("foundry.toml", PINNED), ("src/Untidy.sol", UNTIDY)]).with_solc(&[SOLC]);
    project.write("src/Bad.sol", bad);
    expect![[r#"
        src/Bad.sol:4:19: error[7407]: Type bool is not implicitly convertible to expected type uint256.
            4 | 	/* é */ uint n = true;
              | 	                 ^^^^
        src/Untidy.sol:2:14: warning[2018]: Function state mutability can be restricted to pure
            2 | contract C { function f() public { uint unused; } }
              |              ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^
        src/Untidy.sol:2:36: warning[2072]: Unused local variable.
            2 | contract C { function f() public { uint unused; } }
              |                                    ^^^^^^^^^^^
        1 error, 2 warnings in 2 files (solc 0.8.26)
    "#]]
    .assert_eq(&project.run("check").expect(1).stdout);

    let report = project.run("check --json src/Bad.sol").expect(1).json();
    expect![[r#"
        {
          "compiler": "solc 0.8.26",
          "diagnostics": [
            {
              "code": "7407",
              "column": 19,
              "end": 76,
              "line": 4,
              "message": "Type bool is not implicitly convertible to expected type uint256.",
              "path": "src/Bad.sol",
              "severity": "error",
              "start": 72
            }
          ],
          "notes": []
        }"#]]
    .assert_eq(&format!("{report:#}"));
    let offset = |key: &str| report["diagnostics"][0][key].as_u64().unwrap() as usize;
    assert_eq!(&bad[offset("start")..offset("end")], b"true");
}

#[test]
fn ignored_warnings_are_left_out() {
    let project = Project::new(&[("src/A.sol", UNTIDY), ("test/B.sol", UNTIDY)]).with_solc(&[SOLC]);
    let with = |settings: &str| {
        project.write("foundry.toml", format!("{PINNED}{settings}"));
        codes(&project.run("check --json").expect(0).json())
    };
    assert_eq!(with("ignored_warnings_from = ['test']"), ["src/A.sol 2018", "src/A.sol 2072"]);
    let codes = "ignored_error_codes = ['unused-var', 2018]\nignored_error_codes_from = [['src', ['license']]]";
    assert_eq!(with(codes), ["test/B.sol 1878"]);
}

#[test]
fn contract_size_is_never_reported() {
    let large = format!(
        "// SPDX-License-Identifier: MIT\npragma solidity ^0.8.0; contract C {{ string public constant S = '{}'; }}",
        "x".repeat(50_000)
    );
    let project =
        Project::new(&[("foundry.toml", &format!("{PINNED}ignored_error_codes = []")), ("src/A.sol", &large)]);
    assert_eq!(codes(&project.with_solc(&[SOLC]).run("check --json").expect(0).json()), [""; 0]);
}

#[test]
fn a_named_file_gets_its_warnings_and_the_errors_of_its_imports() {
    let project = Project::new(&[
        ("foundry.toml", PINNED),
        ("src/A.sol", "pragma solidity ^0.8.0; import 'dep/D.sol'; contract A { function g() public { uint x; } }"),
        ("src/Unrelated.sol", "contract {"),
        ("lib/dep/foundry.toml", "[profile.default]\nsolc = '0.4.11'"),
        ("lib/dep/src/D.sol", UNTIDY),
    ])
    .with_solc(&[SOLC]);
    assert_eq!(codes(&project.run("check --json src/A.sol").expect(0).json()), ["src/A.sol 2018", "src/A.sol 2072"]);
    assert_eq!(project.run("check --json lib/dep/src/D.sol").json()["compiler"], "solc 0.8.26");

    project.write("lib/dep/src/D.sol", "contract {");
    let mut elsewhere = project.command("check --json --root project src/A.sol");
    assert_eq!(
        codes(&project.outcome(elsewhere.current_dir(&project.outer)).expect(1).json()),
        ["lib/dep/src/D.sol 2314"]
    );
    expect![[r#"
        error: cannot open $TMP/project/src/Gone.sol: No such file or directory (os error 2)
    "#]]
    .assert_eq(&project.run("check src/Gone.sol").expect(2).stderr);
}

#[test]
fn without_solc_its_own_checks_run() {
    let project = Project::new(&[
        ("src/Syntax.sol", "pragma solidity ^0.8.0;\ncontract S { function f() public { uint a = ; } }"),
        ("src/Import.sol", "import \"./Gone.sol\";"),
        ("src/Types.sol", "contract T { uint n = true; }"),
    ]);
    let outcome = project.run("check").expect(1);
    expect![[r#"
        src/Import.sol:1:8: error[6275]: cannot import "./Gone.sol": no readable file is there; check the path and the remappings
            1 | import "./Gone.sol";
              |        ^^^^^^^^^^^^
        src/Syntax.sol:2:45: error[6933]: expected a value, found `;`
            2 | contract S { function f() public { uint a = ; } }
              |                                             ^
        src/Types.sol:1:23: error[7407]: expected `uint256`, found `bool`
            1 | contract T { uint n = true; }
              |                       ^^^^
        3 errors, 0 warnings in 3 files (embedded)
        note: src/Syntax.sol got only solidx's own checks, a subset of solc's: solc ^0.8.0 is not installed; get it with `forge build` or `svm install 0.8.0`, or pass --solc FILE
        note: src/Import.sol and src/Types.sol got only solidx's own checks, a subset of solc's: solc is not installed; get it with `forge build` or `svm install VERSION`, or pass --solc FILE
    "#]].assert_eq(&(outcome.stdout + &outcome.stderr));
}

#[test]
fn valid_code_of_any_version_gets_no_error_without_solc() {
    for fixture in ["shop", "language", "legacy", "newest"] {
        assert_eq!(codes(&Project::fixture(fixture).run("check --json").expect(0).json()), [""; 0], "{fixture}");
    }
    let chain = format!(
        "contract C {{ function f(uint n) public {{ if (n == 0) {{}} {} }} }}",
        "else if (n == 1) {}".repeat(200)
    );
    let project = Project::new(&[
        ("src/Future.sol", "pragma solidity ^0.9.0; trait Shiny {}"),
        ("src/Wide.sol", "pragma solidity >=0.5.0; contract W { function() external payable {} }"),
        ("src/Chain.sol", &chain),
        ("src/Paris.sol", "pragma solidity ^0.8.0; function f() { assembly { function mcopy() {} let tload := 1 } }"),
        ("src/Comment.sol", "contract D { function f() public { /** @whatever */ f(); } }"),
    ]);
    assert_eq!(codes(&project.run("check --json").expect(0).json()), [""; 0]);
}

#[test]
fn a_test_needs_no_licence_whatever_is_ignored() {
    let project = Project::new(&[
        ("foundry.toml", &format!("{PINNED}ignored_error_codes = [3420]")),
        ("src/Named.t.sol", "contract Named {}"),
        ("test/Mock.sol", "contract Mock {}"),
    ])
    .with_solc(&[SOLC]);
    assert_eq!(codes(&project.run("check --json").expect(0).json()), ["test/Mock.sol 1878"]);
    let built = project.forge("build", "default");
    let named: Vec<_> = built.lines().filter_map(|line| line.trim().strip_prefix("--> ")).collect();
    assert_eq!(named, ["test/Mock.sol"], "{built}");
}

#[test]
fn settings_that_solc_refuses_are_no_pass() {
    let config = format!("{PINNED}evm_version = 'cancunn'");
    let project = Project::new(&[("foundry.toml", &config), ("src/A.sol", "contract A {}")]).with_solc(&[SOLC]);
    for arguments in ["check", "check --json"] {
        let outcome = project.run(arguments).expect(2);
        expect![[r#"
            note: solidx does not know the `evm_version` cancunn, and leaves it to solc
            error: solc 0.8.26 failed: Invalid EVM version requested. Check the compiler settings in the configuration
        "#]]
        .assert_eq(&(outcome.stdout + &outcome.stderr));
    }
    project.index("--strict");
}

#[cfg(unix)]
#[test]
fn a_solc_that_fails_without_a_place_is_no_pass() {
    let project = Project::new(&[("src/A.sol", "contract A {}")]);
    let unplaced = r#"echo '{"errors":[{"severity":"error","type":"InternalCompilerError","message":"Oh."}]}'"#;
    let said = [unplaced, "echo {}", "echo '{ oops'", "true", "echo 'Error: no memory' >&2; exit 3", "kill -9 $$"].map(
        |then| {
            project.fake_solc("../solc", then);
            let outcome = project.run("check --solc ../solc").expect(2);
            outcome.stdout + &outcome.stderr
        },
    );
    expect![[r#"
        error: solc: InternalCompilerError: Oh.
        error: solc 0.8.26 failed: its output has neither errors nor sources
        error: solc 0.8.26 failed: its output is not standard JSON: key must be a string at line 1 column 3
        error: solc 0.8.26 failed: it printed no JSON
        error: solc 0.8.26 failed: Error: no memory (exit status: 3)
        error: solc 0.8.26 failed: signal: 9 (SIGKILL)
    "#]]
    .assert_eq(&said.concat());

    let placed = r#"{"severity":"error","type":"TypeError","message":"No.","sourceLocation":{"file":"src/A.sol","start":0,"end":1}}"#;
    project.fake_solc("../solc", &unplaced.replace("}]", &format!("}},{placed}]")));
    let report = project.run("check --json --solc ../solc").expect(1).json();
    assert_eq!(codes(&report), ["src/A.sol -"]);
    assert_eq!(lines(&report["notes"]), "solc: InternalCompilerError: Oh.\n");
}

#[test]
fn files_that_no_solc_can_compile_and_no_files_are_no_pass() {
    let project = Project::new(&[]);
    assert!(project.run("check").expect(2).stderr.contains("error: there is no file to check in $TMP/project"));

    project.write("src/Old.sol", "pragma solidity ^0.7.0;");
    project.write("src/New.sol", "pragma solidity ^0.8.0; import './Old.sol';");
    assert_eq!(codes(&project.run("check --json").expect(1).json()), ["src/New.sol -"]);
}

#[test]
fn the_summary_counts_the_files_that_no_solc_has_read() {
    let source = |version: &str| format!("// SPDX-License-Identifier: MIT\npragma solidity {version}; contract A {{}}");
    let project = Project::new(&[("src/New.sol", &source(SOLC)), ("src/Old.sol", &source("0.8.1"))]).with_solc(&[SOLC]);
    assert_eq!(
        project.run("check").expect(0).stdout,
        "0 errors, 0 warnings in 2 files (solc 0.8.26; 1 without solc)\n"
    );
}

#[test]
fn each_file_is_checked_in_its_own_project() {
    let project = Project::bare(&[]).with_solc(&["0.7.6", SOLC]);
    for (name, version) in [("one", "0.7.6"), ("two", SOLC)] {
        let config = format!("[profile.default]\nsolc = '{version}'\nremappings = ['@{name}/=lib/dep/']");
        project.write(format!("{name}/foundry.toml"), config);
        project.write(format!("{name}/lib/dep/foundry.toml"), "[profile.default]\nsolc = '0.4.11'");
        project.write(format!("{name}/lib/dep/D.sol"), "pragma solidity >=0.7.0; contract D {}");
        let text = format!("pragma solidity {version}; import '@{name}/D.sol';\ncontract A is D {{ uint n = true; }}");
        project.write(format!("{name}/src/A.sol"), text);
    }
    let arguments = "check two/src/A.sol one/src/A.sol one/lib/dep/D.sol";
    let outcome = project.run(arguments).expect(1);
    expect![[r#"
        one/src/A.sol:2:28: error[7407]: Type bool is not implicitly convertible to expected type uint256.
            2 | contract A is D { uint n = true; }
              |                            ^^^^
        two/src/A.sol:2:28: error[7407]: Type bool is not implicitly convertible to expected type uint256.
            2 | contract A is D { uint n = true; }
              |                            ^^^^
        2 errors, 0 warnings in 3 files (solc 0.7.6, 0.8.26)
    "#]]
    .assert_eq(&(outcome.stdout + &outcome.stderr));

    assert_eq!(
        project.run("check").expect(1).stdout.lines().last(),
        Some("2 errors, 0 warnings in 2 files (solc 0.7.6, 0.8.26)")
    );
    project.index("--compiler solc");
    assert_eq!(
        project.rows("SELECT message FROM raw_problem").len(),
        2,
        "one type error each, and none about a pragma"
    );
    project.write("three/foundry.toml", "not TOML");
    assert!(project.run("check").expect(2).stderr.starts_with("error: three: left out"));

    // A project at the top does not take the files of those inside it.
    project.write("foundry.toml", PINNED);
    let report = project.run(&format!("{arguments} --json")).expect(1).json();
    assert_eq!(codes(&report), ["one/src/A.sol 7407", "two/src/A.sol 7407"]);
    assert_eq!(codes(&project.run("check --json one/src/A.sol").expect(1).json()), ["src/A.sol 7407"]);
}

#[cfg(unix)]
#[test]
fn a_source_cannot_forge_a_line_of_output() {
    let text = "import 'x\\n::error::a\\r::error::b ##[error]c \\x1b[2J \\u009b'; // \u{202e} ##vso[task.complete]\ncontract A {}";
    let project = Project::new(&[
        ("foundry.toml", &format!("{PINNED}evm_version = \"\\n::error::d\"\n[profile.fine]\nevm_version = 'paris'")),
        ("src/A.sol", text),
        ("src/\n::error::e\n.sol", "contract {"),
        ("::error::f.sol", "contract {"),
    ])
    .with_solc(&[SOLC]);
    let commands =
        ["index --check", "index", "index --json", "check", "check --profile fine", "check --profile fine --json"];
    let more = ["check --profile fine ::error::f.sol", "check --::error::##[error]\u{9b}"];
    for arguments in commands.into_iter().chain(more) {
        let outcome = project.run(arguments);
        let said = outcome.stdout + &outcome.stderr;
        assert!(said.contains(":error::"), "{arguments} quotes nothing: {said}");
        let is_forged = said.lines().any(|line| line.trim_start().starts_with("::"));
        let has_marker = said.contains("##[") || said.contains("##vso[");
        assert!(
            !is_forged && !has_marker && !said.contains(['\r', '\u{1b}', '\u{9b}', '\u{202e}']),
            "{arguments}: {said}"
        );
    }
}
