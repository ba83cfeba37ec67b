//! `solidx diff`

mod abi;
mod bases;
mod behaviour;
mod contracts;
mod judge;
mod library;
mod random;
#[cfg(unix)]
mod revisions;
mod storage;

use crate::project::Project;
use serde_json::Value;

/// The old text and the new one. `«a|b»` is `a` in the one and `b` in the other.
fn both(text: &str) -> (String, String) {
    let side = |index: usize| {
        let parts = text.split(['«', '»']).enumerate();
        parts.map(|(at, it)| if at % 2 == 0 { it } else { it.split('|').nth(index).unwrap() }).collect::<String>()
    };
    (side(0), side(1))
}

/// A project with `src/A.sol`, and beside it the folder `../old` with an earlier version.
fn versions(old: &str, new: &str) -> Project {
    Project::new(&[("src/A.sol", new), ("../old/foundry.toml", ""), ("../old/src/A.sol", old)])
}

/// `severity[rule]: Contract: message` for each finding. It also checks the exit status.
#[track_caller]
fn findings(project: &Project, arguments: &str) -> String {
    let outcome = project.run(&format!("diff --json {arguments}"));
    assert!(outcome.code < 2, "{}", outcome.stderr);
    let all = outcome.json().as_array().unwrap().clone();
    outcome.expect(all.iter().any(|it| it["severity"] == "breaking").into());
    let line = |it: &Value| {
        let [severity, rule, contract, message] =
            ["severity", "rule", "contract", "message"].map(|key| it[key].as_str().unwrap());
        format!("{severity}[{rule}]: {contract}: {message}\n")
    };
    all.iter().map(line).collect()
}

/// What a comparison that cannot be made says. It must print no result.
#[track_caller]
fn failure(project: &Project, arguments: &str) -> String {
    let outcome = project.run(&format!("diff --json {arguments}")).expect(2);
    assert_eq!(outcome.stdout, "");
    outcome.stderr
}
