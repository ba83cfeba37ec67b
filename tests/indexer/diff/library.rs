//! A token on three releases of OpenZeppelin's upgradeable contracts.

use crate::project::Project;
use crate::tools;
use expect_test::expect;

const TOKEN: &str = r#"pragma solidity ^0.8.20;
import "@openzeppelin/contracts-upgradeable/token/ERC20/extensions/PERMIT.sol";
import "@openzeppelin/contracts-upgradeable/access/OwnableUpgradeable.sol";
contract Token is ERC20PermitUpgradeable, OwnableUpgradeable {
    uint256 public cap;
    function mint(address to, uint256 amount) external onlyOwner { _mint(to, amount); }
}"#;

fn token(version: &str) -> Project {
    // From 5.0 on, npm installs the plain contracts beside it.
    let scope = tools::package("@openzeppelin/contracts-upgradeable", version).with_file_name("");
    let permit = if version < "4.9" { "draft-ERC20PermitUpgradeable" } else { "ERC20PermitUpgradeable" };
    let config = format!("[profile.default]\nremappings = ['@openzeppelin/={}']", scope.display());
    Project::new(&[("foundry.toml", &config), ("src/Token.sol", &TOKEN.replace("PERMIT", permit))])
}

#[test]
fn a_minor_release_passes_and_a_major_one_does_not() {
    let [old, minor, major, latest] = ["4.8.3", "4.9.6", "5.0.2", "5.4.0"].map(token);
    let compare =
        |old: &Project, new: &Project, flags| new.outcome(new.command(&format!("diff {flags}")).arg(&old.root));
    let passed = compare(&old, &minor, "").expect(0).stdout;
    expect!["0 breaking changes, 0 warnings, 4 other changes in 1 contract"].assert_eq(passed.lines().last().unwrap());
    compare(&major, &latest, "").expect(0);

    let failed = compare(&old, &major, "--only storage --json").expect(1).json();
    let message =
        |name: &str| failed.as_array().unwrap().iter().find(|it| it["name"] == name).unwrap()["message"].to_string();
    let balances = message("_balances");
    assert!(balances.contains("is gone from slot 51; `ERC20Upgradeable.ERC20Storage._balances` at "), "{balances}");
    assert!(balances.contains("starts empty; keep the old version of ERC20Upgradeable"), "{balances}");
    expect![[r#""`cap` moves from slot 254 to slot 0""#]].assert_eq(&message("cap"));
}
