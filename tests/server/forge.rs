//! Formatting and lints, through the real forge.

use crate::diagnostics::{published, settled};
use crate::support::{Editor, Project, apply, list, text};
use crate::tools;
use expect_test::expect;
use serde_json::{Value, json};

fn format(editor: &mut Editor) -> Result<Value, String> {
    let parameters = editor.at_cursor(json!({ "options": { "tabSize": 8, "insertSpaces": true } }));
    editor.client.try_request("textDocument/formatting", parameters)
}

#[test]
fn the_buffer_is_formatted_by_the_projects_settings() {
    let project = Project::new("contract Saved {}\n//- foundry.toml\n[fmt]\ntab_width = 2\nignore = ['src/gen/*']");
    let mut editor = project.editor_with(json!({ "forge": tools::forge() }));
    for eol in ["\n", "\r\n"] {
        editor.open_with("src/A.sol", &"$0// é\ncontract C {\nuint   x;}".replace('\n', eol));
        let edits = format(&mut editor).unwrap();
        assert_eq!(
            apply(&editor.text("src/A.sol"), list(&edits)),
            "// é\ncontract C {\n  uint256 x;\n}\n".replace('\n', eol)
        );
    }
    editor.open_with("src/gen/G.sol", "$0contract   G {}");
    assert_eq!(format(&mut editor), Ok(json!([])));
    editor.open_with("src/A.sol", "$0contract {");
    expect!["forge fmt did not format src/A.sol: error: expected identifier, found `{`"]
        .assert_eq(&format(&mut editor).unwrap_err());
    assert_eq!(std::fs::read_to_string(project.root.join("src/A.sol")).unwrap(), "contract Saved {}\n");
}

#[test]
fn without_forge_there_is_one_message() {
    let project = Project::new("contract   C {}");
    let mut editor = project.editor();
    assert_eq!([format(&mut editor), format(&mut editor)], [Ok(Value::Null), Ok(Value::Null)]);
    assert!(
        text(&editor.client.wait_for("window/showMessage", |_| true)["message"]).starts_with("Formatting needs forge")
    );
    editor.hover();
    assert!(!editor.client.heard.iter().any(|it| it["method"] == "window/showMessage"));
}

#[test]
fn lints_are_among_the_diagnostics_with_no_compiler_installed() {
    let project = Project::new(
        "
        pragma solidity 0.8.19;
        import {D} from 'dep/D.sol';
        contract C is D {
            /* é */ function f(uint256 a) public view returns (uint8) { return uint8(wide) + uint8(a / 2 * 3); }
        }
        //- lib/dep/src/D.sol
        contract D { uint256 wide; }
        //- foundry.toml
        [lint]
        exclude_lints = ['divide-before-multiply']",
    );
    let mut editor = project.indexed().editor_with(json!({ "diagnostics": true, "forge": tools::forge() }));
    expect![[r#"
        forge lint unsafe-typecast (2): /* é */ function f(uint256 a) public view returns (uint8) { return «uint8(wide)» + uint8(a / 2 * 3); }
        forge lint unsafe-typecast (2): /* é */ function f(uint256 a) public view returns (uint8) { return uint8(wide) + «uint8(a / 2 * 3)»; }
    "#]].assert_eq(&published(&mut editor, "src/A.sol"));
    assert!(!project.root.join("out").exists() && !project.root.join("cache").exists());
}

fn linting(project: &Project) -> Editor {
    project.indexed().editor_with(json!({ "diagnostics": true, "forge": tools::forge() }))
}

#[test]
fn lints_keep_their_places_though_the_imports_are_rewritten() {
    let project = Project::new(
        "
        import './a/long/way/B.sol'; import {Unused} from 'dep/D.sol'; // 'quoted'
        import {Kept} from 'dep/D.sol'; // forge-lint: disable-line(unused-import)
        /* import 'dep/D.sol'; */ contract C is B { function Bad_Name() public {} }
        //- src/a/long/way/B.sol
        contract B {}
        //- lib/dep/src/D.sol
        contract Unused {} contract Kept {}
        //- foundry.toml
        [lint]
        severity = ['info']",
    );
    expect![[r#"
        solidx  (4): import './a/long/way/B.sol'; import {«Unused»} from 'dep/D.sol'; // 'quoted'
        solidx  (4): import {«Kept»} from 'dep/D.sol'; // forge-lint: disable-line(unused-import)
        forge lint unaliased-plain-import (3): import «'./a/long/way/B.sol'»; import {Unused} from 'dep/D.sol'; // 'quoted'
        forge lint mixed-case-function (3): /* import 'dep/D.sol'; */ contract C is B { function «Bad_Name»() public {} }
    "#]].assert_eq(&published(&mut linting(&project), "src/A.sol"));
}

#[test]
fn tests_and_scripts_get_no_gas_lints_whatever_their_folders_are_called() {
    let code = "function hash(uint256 a) pure returns (bytes32) { return keccak256(abi.encode(a)); }";
    let cases = [("checks/T.sol", false), ("ops/deploy/S.sol", false), ("test/NoTest.sol", true), ("src/A.sol", true)];
    let files: String = cases.iter().map(|(path, _)| format!("//- {path}\n{code}\n")).collect();
    let config = "[profile.default]\ntest = 'checks'\nscript = './ops/deploy/'\n[lint]\nseverity = ['gas']";
    let project = Project::new(&format!("{files}//- foundry.toml\n{config}"));
    let mut editor = linting(&project);
    cases.iter().for_each(|(path, _)| editor.open(path));
    for (path, is_linted) in cases {
        assert_eq!(published(&mut editor, path).contains("asm-keccak256"), is_linted, "{path}");
    }
}

#[test]
fn ignore_patterns_leave_alone_what_forge_does() {
    let paths = ["src/X.sol", "src/a/Y.sol", "src/a/b/Z.sol"];
    let project = Project::new(&paths.map(|it| format!("//- {it}\ncontract   C {{}}\n")).concat());
    let mut editor = project.editor_with(json!({ "forge": tools::forge() }));
    let absolute = project.root.join("src/a/b").display().to_string();
    let patterns =
        "src/a src/*.sol src/** src/a/** src/**/b **/Y.sol *.sol src/{a,c} ./src/../src/a/ src/X.sol/ src/?/[!X].sol";
    for pattern in patterns.split(' ').chain([&*absolute]) {
        project.write("foundry.toml", format!("[fmt]\nignore = ['{pattern}']"));
        let output = project.command(tools::forge().to_str().unwrap()).args(["fmt", "--check"]).output().unwrap();
        let by_forge = paths.map(|it| String::from_utf8_lossy(&output.stdout).replace('\\', "/").contains(it));
        let by_server = paths.map(|it| format(editor.go(it, "$0")) != Ok(json!([])));
        assert_eq!(by_server, by_forge, "{pattern}");
    }
}

#[test]
fn lint_ignores_files_but_not_folders() {
    let code = "function f(uint256 a) pure returns (uint256) { return 1 << a; }";
    let config = "[lint]\nignore = ['src/*']";
    let project = Project::new(&format!("{code}\n//- src/deep/B.sol\n{code}\n//- foundry.toml\n{config}"));
    let mut editor = linting(&project);
    editor.open("src/deep/B.sol");
    assert!(published(&mut editor, "src/deep/B.sol").contains("incorrect-shift"));
    assert_eq!(published(&mut editor, "src/A.sol"), "");
}

#[test]
fn settings_that_cannot_be_used_are_named() {
    let project =
        Project::new("contract   C {}\n//- foundry.toml\n[lint]\nexclude_lints = ['nope']\n[fmt]\nplugin = './x'");
    let mut editor = linting(&project);
    assert!(!list(&format(&mut editor).unwrap()).is_empty());
    for expected in ["solidx does not know the setting `fmt.plugin`", "Unknown lint ID: nope"] {
        editor.client.wait_for("window/showMessage", |it| text(&it["message"]).contains(expected));
    }
    project.write("foundry.toml", "[fmt");
    assert!(format(&mut editor).unwrap_err().contains("foundry.toml:1: this is not valid TOML"));
}

const SHIFT: &str = "contract Bits { function One_Bit(uint256 a) public pure returns (uint256) { return 1 << a; } }";

#[test]
fn skip_and_the_environment_choose_the_lints_as_they_do_for_forge() {
    let paths = ["src/A.sol", "src/made/M.sol"];
    let files = paths.map(|it| format!("//- {it}\n{SHIFT}\n")).concat();
    let solc = tools::solc(tools::SOLC);
    let config = format!("[profile.default]\nsolc = {solc:?}\nskip = ['src/made/**']\n[lint]\nseverity = ['high']");
    let project = Project::new(&format!("{files}//- foundry.toml\n{config}"));
    let variables = [
        ("UNRELATED", "1"),
        ("FOUNDRY_SKIP", "[A.sol]"),
        ("FOUNDRY_LINT_SEVERITY", r#"["info"]"#),
        ("FOUNDRY_LINT_IGNORE", "[src/A.sol]"),
        ("FOUNDRY_LINT", "{severity=[high,info],exclude_lints=[incorrect-shift]}"),
    ];
    let mut seen = Vec::new();
    for (name, value) in variables {
        let mut forge = project.command(tools::forge().to_str().unwrap());
        let output = forge.env(name, value).args(["lint", "--json"]).output().unwrap();
        let printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        let reports: Vec<Value> = printed.lines().filter_map(|it| serde_json::from_str(it).ok()).collect();

        let mut server = project.indexed().command(env!("CARGO_BIN_EXE_solidx-lsp"));
        let settings = json!({ "diagnostics": true, "forge": tools::forge() });
        let mut editor = Editor::start_command(&project, server.env(name, value), Editor::capabilities(), settings);
        paths.iter().for_each(|path| editor.open(path));
        for path in paths {
            let in_file = reports.iter().filter(|it| text(&it["spans"][0]["file_name"]).ends_with(path));
            let by_forge: Vec<&str> = in_file.map(|it| text(&it["code"]["code"])).collect();
            let shown = settled(&mut editor, path);
            let by_server: Vec<&str> = list(&shown).iter().map(|it| text(&it["code"])).collect();
            assert_eq!(by_server, by_forge, "{name} in {path}");
            seen.extend(by_server.iter().map(|code| format!("{name}: {code} in {path}\n")));
        }
    }
    expect![[r#"
        UNRELATED: incorrect-shift in src/A.sol
        FOUNDRY_SKIP: incorrect-shift in src/made/M.sol
        FOUNDRY_LINT_SEVERITY: mixed-case-function in src/A.sol
        FOUNDRY_LINT: mixed-case-function in src/A.sol
    "#]]
    .assert_eq(&seen.concat());
}

#[test]
fn a_variable_sets_the_format_and_skip_does_not() {
    let project = Project::new("contract C { uint256 x; }\n//- foundry.toml\n[profile.default]\nskip = ['A.sol']");
    let mut server = project.command(env!("CARGO_BIN_EXE_solidx-lsp"));
    server.env("FOUNDRY_FMT_TAB_WIDTH", "3");
    let mut editor =
        Editor::start_command(&project, &mut server, Editor::capabilities(), json!({ "forge": tools::forge() }));
    let edits = format(&mut editor).unwrap();
    assert_eq!(apply(&editor.text("src/A.sol"), list(&edits)), "contract C {\n   uint256 x;\n}\n");
}
