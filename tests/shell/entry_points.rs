//! How `entrypoints` chooses what it lists, and its brief form.

use crate::Project;
use expect_test::expect;

const BANK: &str = "pragma solidity ^0.8.20;
    abstract contract Owned {
        address public owner;
        modifier onlyOwner() { require(msg.sender == owner); _; }
        function handOver(address to) external onlyOwner { owner = to; }
    }
    contract Bank is Owned {
        mapping(address => uint256) held; uint256 fee;
        function pay() external payable { held[msg.sender] += msg.value; }
        function take(uint256 amount) external { msg.sender.call{value: amount}(''); held[msg.sender] -= amount; }
        function take(uint256 amount, address from) external onlyOwner { held[from] -= amount; }
        function setFee(uint256 to) external onlyOwner { fee = to; }
        receive() external payable { fee += msg.value; }
    }";

#[test]
fn brief_has_a_line_for_each() {
    Project::of(BANK).check(
        &["entrypoints", "--brief"],
        expect![[r#"
        Bank  src/A.sol:7
          open        pay() payable
          open        take(uint256)
          restricted  take(uint256, address)  if msg.sender == owner
          restricted  setFee(uint256)  if msg.sender == owner
          open        receive() payable
          restricted  handOver(address)  if msg.sender == owner
    "#]],
    );
}

#[test]
fn a_brief_line_is_cut_between_characters() {
    let key = "é".repeat(100);
    let project = Project::of(&format!(
        "contract C {{
            mapping(string => address) holders; uint256 n;
            function f() external {{ require(msg.sender == holders[unicode'{key}']); n = 1; }}
        }}"
    ));
    project.check(&["entrypoints", "--brief"], expect![[r#"
        C  src/A.sol:1
          restricted  f()  if msg.sender == holders[unicode'ééééééééééééééééééééééééééééééééééééééééééééééééééééééééééééééééééé…
    "#]]);
}

#[test]
fn open_lists_what_a_stranger_can_do() {
    let project = Project::of(BANK);
    project.check(
        &["entrypoints", "--open", "--brief"],
        expect![[r#"
        Bank  src/A.sol:7
          open        pay() payable
          open        take(uint256)
          open        receive() payable
    "#]],
    );
    project.check(
        &["entrypoints", "--open", "--brief", "--writes", "fee"],
        expect![[r#"
        Bank  src/A.sol:7
          open        receive() payable
    "#]],
    );
    project.check(
        &["entrypoints", "--open", "Owned"],
        expect![[r#"
        note: each of the entry points is restricted
    "#]],
    );
    let entries = project.json(&["entrypoints", "--open"]);
    let access: Vec<_> = entries.as_array().unwrap().iter().map(|entry| &entry["access"]).collect();
    assert_eq!(access, ["open"; 3]);
}

#[test]
fn open_names_those_of_which_it_cannot_tell() {
    let project = Project::of(
        "abstract contract Gated {
            uint256 n;
            function _authorize() internal virtual;
            function set() external { _authorize(); n = 1; }
        }",
    );
    project.check(
        &["entrypoints", "Gated", "--brief"],
        expect![[r#"
        Gated  src/A.sol:1
          unknown     set()
    "#]],
    );
    project.check(
        &["entrypoints", "Gated", "--open"],
        expect![[r#"
        warning: Gated.set may be open too: without --open, see what is known of each
    "#]],
    );
}

#[test]
fn a_function_is_named_with_its_contract() {
    let project = Project::of(BANK);
    project.check(
        &["entrypoints", "Bank.take(uint256)"],
        expect![[r#"
        Bank  src/A.sol:7

          take(uint256)  src/A.sol:10
            access      open
            writes      Bank.held
            reads       Bank.held
            calls       msg.sender.call{value} [sender]
            after call  Bank.held
    "#]],
    );
    let signatures = |names: &[&str]| {
        let entries = project.json(&[&["entrypoints"], names].concat());
        let entries = entries.as_array().unwrap().iter();
        entries.map(|entry| entry["signature"].as_str().unwrap_or("none")).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(signatures(&["Bank.take"]), "take(uint256) take(uint256,address)");
    assert_eq!(signatures(&["Bank.take(uint256, address)"]), "take(uint256,address)");
    assert_eq!(signatures(&["src/A.sol:Bank.handOver"]), "handOver(address)");
    assert_eq!(signatures(&["Bank.owner"]), "owner()");
    assert_eq!(signatures(&["Bank.receive"]), "none");
    assert_eq!(signatures(&["Bank.pay", "Bank.setFee", "Bank.pay()"]), "pay() setFee(uint256)");
    project.check(
        &["entrypoints", "Bank.onlyOwner"],
        expect![[r#"
        error: `Bank` has no external or public function `onlyOwner`
        exit 2
    "#]],
    );
}

#[test]
fn a_struct_parameter_is_spelled_by_its_name_or_as_in_the_abi() {
    let project = Project::vault();
    for name in ["Vault.withdraw(Order)", "CappedVault.withdraw(Order)", "Vault.withdraw((address,uint96))"] {
        let entries = project.json(&["entrypoints", name]);
        let signatures: Vec<_> = entries.as_array().unwrap().iter().map(|entry| &entry["signature"]).collect();
        assert_eq!(signatures, ["withdraw((address,uint96))"], "{name}");
    }
}
