//! Where solc is found, and what is said when it is not.

use super::OLD;
use crate::project::Project;
use crate::tools;
use expect_test::expect;

#[test]
fn a_missing_solc_is_named_with_the_way_to_get_it() {
    let project = Project::fixture("shop");
    expect![[r#"
        error: cannot compile lib/tokens/src/IERC20.sol: solc 0.8.26 is not installed; get it with `forge build` or `svm install 0.8.26`, or pass --solc FILE
    "#]].assert_eq(&project.run("index --compiler solc").expect(2).stderr);
    expect![[r#"
        error: --solc nowhere is not a solc that runs: No such file or directory (os error 2)
    "#]]
    .assert_eq(&project.run("index --solc nowhere").expect(2).stderr);
    assert_eq!(project.index_files(), [""; 0]);
}

#[cfg(unix)]
#[test]
fn solc_comes_from_the_flag_the_path_or_svm() {
    let project = Project::new(&[("src/A.sol", "pragma solidity >=0.5.0 <0.8.0; contract A {}")]);
    let compiler = |command: &mut std::process::Command| project.outcome(command).expect(0).json()["compiler"].clone();
    let check = || project.command("check --json");
    assert_eq!(compiler(&mut check()), "embedded");
    assert_eq!(compiler(check().arg("--solc").arg(tools::solc("0.5.17"))), "solc 0.5.17");

    project.link("../bin/solc", tools::solc("0.6.12"));
    let path = format!("{}/bin:{}", project.outer.display(), std::env::var("PATH").unwrap());
    assert_eq!(compiler(check().env("PATH", path)), "solc 0.6.12");

    let home = tools::home(&OLD);
    assert_eq!(compiler(check().env("HOME", &home)), "solc 0.7.6", "the newest that the pragma allows");
    project.write("foundry.toml", "[profile.default]\nsolc_version = '0.5.17'");
    assert_eq!(compiler(check().env("HOME", &home)), "solc 0.5.17");
}

#[cfg(unix)]
#[test]
fn only_solc_needs_the_temporary_folder() {
    let project = Project::new(&[("src/A.sol", "contract A {}")]);
    project.link("../bin/solc", tools::solc("0.6.12"));
    let path = format!("{}/bin:{}", project.outer.display(), std::env::var("PATH").unwrap());
    project.write("../file", "");
    let no_folder = project.outer.join("file");
    let run = |arguments| project.outcome(project.command(arguments).env("PATH", &path).env("TMPDIR", &no_folder));
    run("index --strict").expect(0);
    let said = run("index --compiler solc").expect(2).stderr;
    assert!(said.contains("cannot run the solc on PATH: cannot make a temporary folder in $TMP/file"), "{said}");
}
