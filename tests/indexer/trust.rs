//! A program that the project names or holds runs only when the user says so.

mod sandbox;

use crate::project::{Project, lines};
use crate::tools::{self, SOLC};
use std::process::Command;

/// Old enough that a plain `solidx index` looks for solc.
const OLD: (&str, &str) = ("src/A.sol", "pragma solidity ^0.7.0; contract A {}");

/// Puts a program at `path` that leaves a mark and then acts as solc.
fn plant(project: &Project, path: &str) {
    let mark = project.outer.join("ran");
    let solc = tools::solc("0.7.6");
    project.script(path, &format!(": > '{}'\nexec '{}' \"$@\"", mark.display(), solc.display()));
}

fn runs_it(project: &Project, command: &mut Command) -> bool {
    project.outcome(command).expect(0);
    std::fs::remove_file(project.outer.join("ran")).is_ok()
}

#[test]
fn a_path_in_foundry_toml_needs_the_users_word() {
    let project = Project::new(&[("foundry.toml", "[profile.default]\nsolc = 'bin/solc'"), OLD]);
    plant(&project, "bin/solc");
    assert!(!runs_it(&project, &mut project.command("check")));
    assert!(runs_it(&project, &mut project.command("check --trust")));
    // `index` wants solc only for an old file in which a name is left unbound.
    project.write(OLD.0, "pragma solidity ^0.7.0; contract A { uint256 a = unbound; }");
    for arguments in ["index", "index --check"] {
        assert!(!runs_it(&project, &mut project.command(arguments)), "{arguments}");
    }
    assert!(lines(&project.index("")["notes"]).contains("--trust"));
    for arguments in ["index --trust", "index --force --compiler solc", "index --gas"] {
        assert!(runs_it(&project, &mut project.command(arguments)), "{arguments}");
    }
}

#[test]
fn path_entries_and_svm_folders_in_the_project_are_passed_over() {
    let project = Project::new(&[OLD]);
    plant(&project, "bin/solc");
    plant(&project, "svm/0.7.6/solc-0.7.6");
    project.link("../outside/solc", project.root.join("bin/solc"));
    let path = |folder: &str| format!("{folder}:{}", std::env::var("PATH").unwrap());
    let inside = |folder: &str| format!("{}/{folder}", project.root.display());
    // The folder is not the project's, but its link leads there.
    let outside = project.outer.join("outside").display().to_string();
    for (name, value) in [("PATH", path(&inside("bin"))), ("PATH", path(&outside)), ("SVM_HOME", inside("svm"))] {
        assert!(!runs_it(&project, project.command("check").env(name, &value)), "{name}={value}");
        assert!(runs_it(&project, project.command("check --trust").env(name, &value)), "{name}={value}");
    }
}

#[test]
fn a_launcher_does_not_find_its_interpreter_in_the_project() {
    let project =
        Project::new(&[("foundry.toml", "[profile.default]\nsolc = '0.8.26'"), ("src/A.sol", "")]).with_solc(&[SOLC]);
    project.script("bin/node", "exit 1");
    let path = format!("bin:{}/bin:{}", project.root.display(), std::env::var("PATH").unwrap());
    let check = |flags: &str| project.outcome(project.command(flags).env("PATH", &path));
    assert_eq!(check("check --json").expect(0).json()["compiler"], "solc 0.8.26");
    assert!(check("check --trust").expect(2).stderr.contains("solc 0.8.26 failed"));
}

#[test]
fn packages_hoisted_above_the_project_are_part_of_it() {
    let project = Project::new(&[OLD]);
    plant(&project, "../node_modules/.bin/solc");
    let path = format!("{}/node_modules/.bin:{}", project.outer.display(), std::env::var("PATH").unwrap());
    let runs = |flags: &str| runs_it(&project, project.command(flags).env("PATH", &path).env("HOME", "/nonexistent"));
    assert!(!runs("check"));
    assert!(runs("check --trust"));
}

#[test]
fn a_checkout_that_is_the_home_folder_is_not_trusted() {
    let project = Project::new(&[OLD]);
    plant(&project, ".svm/0.7.6/solc-0.7.6");
    assert!(!runs_it(&project, project.command("check").env("HOME", &project.root)));
    assert!(runs_it(&project, project.command("check --trust").env("HOME", &project.root)));
}

#[test]
fn lsp_does_not_start_a_server_that_the_project_holds() {
    let project = Project::new(&[OLD]);
    plant(&project, "bin/solidx-lsp");
    let alone = project.outer.join("solidx");
    project.outcome(project.program("install").arg(env!("CARGO_BIN_EXE_solidx")).arg(&alone)).expect(0);
    for path in [project.root.join("bin"), "../bin".into()] {
        let mut lsp = project.program(&alone);
        lsp.arg("lsp").current_dir(project.root.join("src")).env("PATH", path);
        assert!(project.outcome(&mut lsp).expect(2).stderr.contains("neither beside solidx nor on PATH"));
    }
}
