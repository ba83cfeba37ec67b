//! What solc is given, and that it is stopped.

use super::OLD;
use crate::project::Project;
use crate::tools::{self, SOLC};
use std::fs;
use std::io::Read;
use std::process::Stdio;
use std::thread;

#[test]
fn solc_gets_an_empty_folder_and_only_the_listed_variables() {
    let project = Project::new(&[OLD, ("tmp/.keep", "")]);
    let log = project.outer.join("log");
    project.script(
        "../solc",
        &format!("{{ env; ls -A; }} >> '{}'\nexec '{}' \"$@\"", log.display(), tools::solc("0.7.6").display()),
    );
    let mut check = project.command("check --json --solc ../solc");
    check.envs([("NODE_OPTIONS", "--require ./evil.js"), ("PRIVATE_KEY", "0x01"), ("SOLC_VERSION", "0.7.6")]);
    check.envs(["HOME", "VIRTUAL_ENV", "TMPDIR"].map(|name| (name, project.root.join("tmp"))));
    assert_eq!(project.outcome(&mut check).expect(0).json()["compiler"], "solc 0.7.6");

    let log = fs::read_to_string(log).unwrap();
    assert!(!log.contains(project.root.to_str().unwrap()), "{log}");
    let mut names: Vec<_> = log.lines().map(|line| line.split('=').next().unwrap()).collect();
    names.retain(|name| !["PWD", "SHLVL", "_"].contains(name));
    names.sort_unstable();
    // Once for `--version`, and once to compile.
    assert_eq!(
        names,
        ["HOME", "PATH", "SOLC_VERSION", "TEMP", "TMP", "TMPDIR", "USERPROFILE"].map(|it| [it; 2]).concat()
    );
}

#[test]
fn solc_is_not_led_to_a_file_that_solidx_refused() {
    let project = Project::new(&[("foundry.toml", "[profile.default]\nsolc = '0.8.26'")]).with_solc(&[SOLC]);
    // solidx reads only files, so a reader of this pipe would be solc, and would wait for ever.
    project.outcome(project.program("mkfifo").arg(".env")).expect(0);
    project.write("src/A.sol", format!("import '{}/.env';", project.root.display()));
    let outcome = project.outcome(project.command("check").env("SOLIDX_SOLC_TIMEOUT", "20")).expect(1);
    assert!(outcome.stdout.contains("cannot import \"$TMP/project/.env\""), "{}", outcome.stdout);
}

/// A program that starts another and waits. The thread opens a pipe that both hold, and so returns once they run.
fn hang(project: &Project) -> (String, thread::JoinHandle<fs::File>) {
    let pipe = project.outer.join("pipe");
    let _ = fs::remove_file(&pipe);
    project.outcome(project.program("mkfifo").arg(&pipe)).expect(0);
    let script = format!("exec 3> '{}'; (sleep 60; echo survived >&3) & wait", pipe.display());
    (script, thread::spawn(|| fs::File::open(pipe).unwrap()))
}

/// The pipe ends when all that hold it have.
#[track_caller]
fn assert_ended(mut pipe: fs::File) {
    let mut said = String::new();
    pipe.read_to_string(&mut said).unwrap();
    assert_eq!(said, "");
}

#[test]
fn a_solc_that_hangs_is_stopped_with_all_that_it_started() {
    let project = Project::new(&[("src/A.sol", "contract A {}")]);
    for hangs_at_version in [false, true] {
        let (script, started) = hang(&project);
        if hangs_at_version {
            project.script("../solc", &script)
        } else {
            project.fake_solc("../solc", &script)
        }
        let outcome =
            project.outcome(project.command("check --solc ../solc").env("SOLIDX_SOLC_TIMEOUT", "2")).expect(2);
        assert!(outcome.stderr.contains("it was stopped after 2 s"), "{}", outcome.stderr);
        assert_ended(started.join().unwrap());
    }
    project.script("../solc", "yes");
    assert!(project.run("check --solc ../solc").expect(2).stderr.contains("it printed more than 1 MB"));
}

#[test]
fn solc_ends_with_solidx() {
    let project = Project::new(&[("src/A.sol", "contract A {}")]);
    for is_killed in [true, false] {
        let (script, started) = hang(&project);
        project.fake_solc("../solc", &script);
        let mut command = project.command("--lifeline check --solc ../solc");
        // Longer than the script sleeps, so that the time limit is not what ends it.
        command.env("SOLIDX_SOLC_TIMEOUT", "600");
        let mut solidx = command.stdin(Stdio::piped()).spawn().unwrap();
        let pipe = started.join().unwrap();
        if is_killed {
            solidx.kill().unwrap();
        }
        // This closes its input.
        solidx.wait().unwrap();
        assert_ended(pipe);
    }
}
