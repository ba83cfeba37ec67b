//! Opening a project runs nothing of the project's.

mod stopping;

use crate::diagnostics::published;
use crate::support::{Editor, Project, list};
use crate::tools;
use serde_json::{Value, json};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

/// It has one lint.
const CODE: &str = "contract   C { function f(uint256 a) public pure returns (uint256) { return 1 << a; } }";

fn server(project: &Project) -> Command {
    project.command(env!("CARGO_BIN_EXE_solidx-lsp"))
}

fn formatting(editor: &Editor) -> Value {
    editor.at_cursor(json!({ "options": { "tabSize": 4, "insertSpaces": true } }))
}

fn lint_and_format(project: &Project, server: &mut Command, forge: &Path) {
    let settings = json!({ "diagnostics": true, "forge": forge });
    let mut editor = Editor::start_command(project, server, Editor::capabilities(), settings);
    assert!(published(&mut editor, "src/A.sol").contains("incorrect-shift"));
    assert!(!list(&editor.client.request("textDocument/formatting", formatting(&editor))).is_empty());
}

fn fifo(project: &Project, name: &str) -> PathBuf {
    let file = project.root.with_file_name(name);
    assert!(Command::new("mkfifo").arg(&file).status().unwrap().success());
    file
}

#[test]
fn forge_is_given_only_what_solidx_has_made() {
    let project = Project::new(&format!(
        "import './B.sol'; {CODE}\n//- src/B.sol\nimport '../.env'; import '../remappings.txt'; import '../Out.sol';
        \n//- remappings.txt\nsecret/=elsewhere/\n//- Out.sol\ncontract Out {{}}"
    ));
    let ran = project.root.with_file_name("ran");
    let log = project.root.with_file_name("log");
    let tool = project.write_script("tool.sh", &format!("touch {}; exit 1", ran.display()));
    let variable = format!("FOUNDRY_SOLC={}", tool.display());
    let config = format!("[profile.default]\nsolc = {tool:?}");
    for folder in [".", "../home", "../home/.foundry", "../tmp"] {
        project.write(&format!("{folder}/.env"), &variable);
        project.write(&format!("{folder}/foundry.toml"), &config);
    }
    let script =
        format!("(env; find .. -type f; grep -r '' ..) >>{}; exec {} \"$@\"", log.display(), tools::forge().display());
    let forge = project.write_script("../forge", &script);
    let temporary = project.root.with_file_name("tmp");
    let mut server = server(&project);
    server.env("TMPDIR", &temporary).env("FOUNDRY_SOLC", &tool).env("PRIVATE_KEY", "secret");
    lint_and_format(project.indexed(), &mut server, &forge);

    assert!(!ran.exists());
    let log = fs::read_to_string(log).unwrap();
    assert!(log.contains("contract Out") && log.contains("../project/src/Linted.sol"), "{log}");
    for word in ["secret", "tool.sh", ".env", "Out.sol", project.root.to_str().unwrap()] {
        assert!(!log.contains(word), "{word} in {log}");
    }
    assert_eq!(fs::read_dir(temporary).unwrap().count(), 2, "a scratch folder is left");
}

/// Nobody writes to the pipe, so a forge that opened it would be stopped at its time limit, with a warning.
#[test]
fn forge_follows_no_import_out_of_the_scratch_folder() {
    let project = Project::new("");
    let pipe = fifo(&project, "Pipe.sol").display().to_string();
    let climbing = format!("{}{pipe}", "/..".repeat(20));
    let imports = format!("import \"{pipe}\"; import \".{climbing}\";\n// import \"{pipe}\";\n");
    project.write("src/B.sol", format!("{imports}contract Broken {{ function f() public {{ ( import \"{pipe}\"; }}"));
    let mut editor = project.editor_with(json!({ "diagnostics": true, "forge": tools::forge() }));
    editor.open_with("src/Unsaved.sol", &format!("{imports}import './B.sol'; {CODE}"));
    published(&mut editor, "src/Unsaved.sol");
    editor.open_with("src/Valid.sol", &format!("{imports}{CODE}"));
    assert!(published(&mut editor, "src/Valid.sol").contains("incorrect-shift"));
    let is_warning =
        |it: &Value| it["method"] == "window/showMessage" && it["params"].to_string().contains("forge lint");
    assert!(!editor.client.heard.iter().any(is_warning), "{:?}", editor.client.heard);
}

#[test]
fn no_program_is_taken_from_the_project_through_path() {
    let project = Project::new(CODE);
    let ran = project.root.with_file_name("ran");
    for name in ["forge", "solc", "git", "dirname"] {
        project.write_script(&format!("node_modules/.bin/{name}"), &format!(": >{}", ran.display()));
    }
    // As npm installs it, forge is a launcher that needs other programs.
    project.write_script("../bin/forge", &format!("dirname . >&2; exec {} \"$@\"", tools::forge().display()));
    let folders =
        ["node_modules/.bin".into(), project.root.join("node_modules/.bin"), project.root.with_file_name("bin")];
    let path = std::env::join_paths(folders.into_iter().chain(["/usr/bin".into(), "/bin".into()])).unwrap();
    lint_and_format(&project, server(&project).env("PATH", path), Path::new("forge"));
    assert!(!ran.exists());
}

#[test]
fn solidx_gets_only_the_variables_that_it_reads() {
    let project = Project::new(CODE);
    let log = project.root.with_file_name("log");
    let copy = project.root.with_file_name("bin").join("solidx-lsp");
    project.write_script("../bin/solidx", &format!("env >{}; exit 2", log.display()));
    assert!(Command::new("cp").arg(env!("CARGO_BIN_EXE_solidx-lsp")).arg(&copy).status().unwrap().success());
    let mut server = project.command(copy.to_str().unwrap());
    server.env("FOUNDRY_PROFILE", "ci").env("NODE_OPTIONS", "--require ./x.js");
    published(
        &mut Editor::start_command(&project, &mut server, Editor::capabilities(), json!({ "diagnostics": true })),
        "src/A.sol",
    );
    let log = fs::read_to_string(log).unwrap();
    assert!(log.contains("FOUNDRY_PROFILE=ci") && !log.contains("NODE_OPTIONS"), "{log}");
}
