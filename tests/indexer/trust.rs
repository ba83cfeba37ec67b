//! A program that the project names or holds runs only when the user says so.

use crate::project::{Project, lines};
use crate::tools::{self, SOLC};
use std::process::Command;

/// Old enough that a plain `solidx index` looks for solc.
const OLD: (&str, &str) = ("src/A.sol", "pragma solidity ^0.7.0; contract A {}");

/// Puts a program at `path` that leaves a mark and then acts as solc.
fn plant(project: &Project, path: &str) {
    let (mark, solc) = (project.outer.join("ran"), tools::solc("0.7.6"));
    project.write("script.txt", format!("#!/bin/sh\n: > '{}'\nexec '{}' \"$@\"\n", mark.display(), solc.display()));
    project.write(path, "");
    // Copied by a child, since a file that this process has had open for writing may be "busy".
    project.outcome(project.program("install").args(["script.txt", path])).expect(0);
}

fn runs_it(project: &Project, command: &mut Command) -> bool {
    project.outcome(command).expect(0);
    std::fs::remove_file(project.outer.join("ran")).is_ok()
}

#[test]
fn a_path_in_foundry_toml_needs_the_users_word() {
    let project = Project::new(&[("foundry.toml", "[profile.default]\nsolc = 'bin/solc'"), OLD]);
    plant(&project, "bin/solc");
    for arguments in ["index", "index --check", "check"] {
        assert!(!runs_it(&project, &mut project.command(arguments)), "{arguments}");
    }
    assert!(lines(&project.index("")["notes"]).contains("--trust"));
    for arguments in ["index --trust", "index --force --compiler solc", "index --gas", "check --trust"] {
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
    for (name, value) in
        [("PATH", path(&inside("bin"))), ("PATH", path(&inside("../outside"))), ("SVM_HOME", inside("svm"))]
    {
        assert!(!runs_it(&project, project.command("check").env(name, &value)), "{name}={value}");
        assert!(runs_it(&project, project.command("check --trust").env(name, &value)), "{name}={value}");
    }
    assert!(!runs_it(&project, project.command("check").env("PATH", path("bin"))));
}

#[test]
fn a_launcher_does_not_find_its_interpreter_in_the_project() {
    let project =
        Project::new(&[("foundry.toml", "[profile.default]\nsolc = '0.8.26'"), ("src/A.sol", "")]).with_solc(&[SOLC]);
    plant(&project, "bin/node");
    let path = format!("bin:{}/bin:{}", project.root.display(), std::env::var("PATH").unwrap());
    assert!(!runs_it(&project, project.command("check").env("PATH", path)));
}
