//! The versions of a Hardhat project.

use super::{NEWEST, TRANSIENT, compiler, with_only};
use crate::project::{Project, lines};
use crate::tools::{self, SOLC};
use expect_test::expect;
use std::fs;

/// Valid before 0.8 only.
const PAYS_SENDER: &str = "pragma solidity >=0.6.0; contract Old { function f() external { msg.sender.transfer(1); } }";

fn hardhat(installed: &[&str], solidity: &str) -> Project {
    let config = format!("module.exports = {{ solidity: {solidity} }};");
    let project = with_only(installed, &[("hardhat.config.cjs", &config), ("contracts/Old.sol", PAYS_SENDER)]);
    fs::remove_file(project.root.join("foundry.toml")).unwrap();
    project
}

#[test]
fn a_hardhat_project_gets_the_versions_that_it_names() {
    let compilers = "[{ version: '0.7.6' }, { version: '0.8.26', settings: { evmVersion: 'cancun' } }]";
    let solidity =
        format!("{{ compilers: {compilers}, overrides: {{ 'contracts/Old.sol': {{ version: '0.6.12' }} }} }}");
    let project = hardhat(&["0.6.12", "0.7.6", SOLC, NEWEST], &solidity);
    project.write("contracts/Lock.sol", TRANSIENT);
    project.write("contracts/Seven.sol", "pragma solidity <0.8.0;");
    let versions = ["Old", "Lock", "Seven"].map(|name| compiler(&project, &format!("contracts/{name}.sol")));
    assert_eq!(versions, ["solc 0.6.12", "solc 0.8.26", "solc 0.7.6"]);
}

#[test]
fn hardhats_own_download_is_found_and_no_other_version_stands_in() {
    let project = hardhat(&[SOLC], "'0.7.6'");
    let report = project.run("check --json").expect(0).json();
    expect![[r#"
        contracts/Old.sol got only solidx's own checks, a subset of solc's: solc 0.7.6 is not installed; get it with `npx hardhat compile` or `svm install 0.7.6`, or pass --solc FILE
    "#]].assert_eq(&lines(&report["notes"]));

    let download = "../home/.cache/hardhat-nodejs/compilers-v2/linux-amd64/solc-linux-amd64-v0.7.6+commit.7338295f";
    project.link(download, tools::solc("0.7.6"));
    assert_eq!(compiler(&project, ""), "solc 0.7.6");
    project.write(format!("{download}.does.not.work"), "");
    assert_eq!(compiler(&project, ""), "embedded");
}

#[test]
fn a_version_that_hardhat_computes_is_called_a_guess() {
    let report = hardhat(&[SOLC], "process.env.SOLC").run("check --json").expect(1).json();
    expect![[r#"
        solc 0.8.26 is a guess: Hardhat's configuration names no version as a plain literal
    "#]]
    .assert_eq(&lines(&report["notes"]));
}

#[test]
fn an_import_that_hardhat_refuses_is_an_error_though_solc_could_find_it() {
    let project = hardhat(&["0.7.6"], "'0.7.6'");
    project.write("package.json", r#"{ "devDependencies": { "hardhat": "^3.0.0" } }"#);
    project.write("contracts/User.sol", "import 'contracts/Old.sol';");
    assert!(project.run("check").expect(1).stdout.contains("contracts/User.sol:1:8: error: cannot import"));
}
