use crate::{Project, tools};
use expect_test::expect;
use serde_json::{Value, json};
use std::fs::{self, File};
use std::process::Command;

/// Has `transient` and `layout at`.
const SOLC: &str = "0.8.33";

#[test]
fn every_slot_is_where_solc_puts_it() {
    let source = include_str!("layouts.sol");
    let project = Project::of(source);
    let selection = json!({"*": {"*": ["storageLayout", "transientStorageLayout"]}});
    let request = json!({"language": "Solidity", "sources": {"A": {"content": source}}, "settings": {"outputSelection": selection}});
    fs::write(project.path("request.json"), request.to_string()).unwrap();
    let mut solc = Command::new(tools::solc(SOLC));
    let output = solc.arg("--standard-json").stdin(File::open(project.path("request.json")).unwrap()).output().unwrap();
    let output: Value = serde_json::from_slice(&output.stdout).unwrap();

    let mut compared = 0;
    for (name, contract) in output["contracts"]["A"].as_object().unwrap_or_else(|| panic!("{output:#}")) {
        let mut theirs = Vec::new();
        for (location, layout) in [("storage", "storageLayout"), ("transient", "transientStorageLayout")] {
            for it in contract[layout]["storage"].as_array().unwrap() {
                let bytes = &contract[layout]["types"][it["type"].as_str().unwrap()]["numberOfBytes"];
                theirs.push(json!([location, it["slot"], it["offset"], bytes, it["label"]]));
            }
        }
        let rows = project.json(&["layout", name]);
        let ours = rows.as_array().unwrap().iter().map(|it| {
            let variable = it["name"].as_str().unwrap().rsplit('.').next();
            json!([it["location"], it["slot"], it["offset"], it["bytes"], variable])
        });
        assert_eq!(ours.collect::<Vec<_>>(), theirs, "{name}");
        compared += theirs.len();
    }
    assert_eq!(compared, 50);
}

#[test]
fn inherited_variables_say_where_they_are_declared() {
    Project::vault().check(
        &["layout", "CappedVault"],
        expect![[r#"
        location  slot  offset  bytes  name               type                               path:line
        storage   0     0       20     Owned.owner        address                            src/Owned.sol:5
        storage   0     20      1      Owned.renounced    bool                               src/Owned.sol:6
        storage   0     21      2      Vault.rate         uint16                             src/Vault.sol:11
        storage   1     0       32     Vault.balanceOf    mapping(address owner => uint256)  src/Vault.sol:12
        storage   2     0       32     Vault.lastDeposit  uint256                            src/Vault.sol:13
        storage   3     0       32     CappedVault.cap    uint256                            src/Vault.sol:50
    "#]],
    );
}

#[test]
fn an_unknown_size_or_base_gives_no_layout() {
    let project =
        Project::of("import './Gone.sol'; contract A { Gone first; uint8 second; } contract B is Base { uint8 b; }");
    project.check(&["layout", "A"], expect![[r#"
        warning: the index may be incomplete; `solidx index` lists 1 problem
        error: the layout of A is not known, since a type, a field or a length of `first` at src/A.sol:1 did not resolve; run `solidx check`
        exit 2
    "#]]);
    project.check(
        &["layout", "B"],
        expect![[r#"
        warning: the index may be incomplete; `solidx index` lists 1 problem
        error: the layout of B is not known, since a base of `B` at src/A.sol:1 was not found; run `solidx check`
        exit 2
    "#]],
    );
}
