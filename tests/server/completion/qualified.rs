//! Names that come with a qualifier, errors that come with `.selector`, and all named arguments at once.

use super::insertion::accepted;
use super::item;
use crate::support::{Editor, Project, list, text};

const VAULT: &str = "
//- src/IVault.sol
interface IVault {
    enum Status { Open, Shut }
    struct Order { address to; uint256 amount; }
    event Requested(uint256 amount);
    error TooLate();
    function total() external view returns (uint256);
    function tag() external view returns (bytes4);
}
//- src/Vault.sol
import {IVault} from './IVault.sol';
abstract contract Vault is IVault { function set(Status next) external {} }
//- src/Vm.sol
interface Vm { function expectRevert(bytes4 selector) external; function expectRevert(bytes calldata data) external; }";

fn in_test(head: &str, statement: &str) -> Project {
    Project::new(&format!(
        "{head}\nimport {{Vm}} from './Vm.sol';\ncontract T {{ Vm vm; function f() external {{ {statement} }} }}{VAULT}"
    ))
}

const INTERFACE: &str = "import {IVault} from './IVault.sol';";
const CONTRACT: &str = "import {Vault} from './Vault.sol';";

fn ranked(editor: &mut Editor) -> Vec<String> {
    let mut items = list(&editor.ask("completion")["items"]).to_vec();
    items.sort_by_key(|it| text(&it["sortText"]).to_string());
    items.iter().map(|it| text(&it["label"]).to_string()).collect()
}

#[test]
fn the_values_of_an_expected_enum_follow_its_name() {
    let project =
        Project::new("contract C { enum Status { Open, Shut } Status status; function f() external { status = $0 } }");
    let mut editor = project.indexed().editor();
    let labels = ranked(&mut editor);
    let name = labels.iter().position(|it| it == "Status").unwrap();
    assert_eq!(labels[name + 1..name + 3], ["Status.Open", "Status.Shut"]);
    assert_eq!(item(&mut editor, "Status.Open")["filterText"], "Open");
}

#[test]
fn an_enum_value_brings_the_import_of_its_qualifier() {
    let project = in_test(CONTRACT, "Vault(address(0)).set($0);");
    let mut editor = project.indexed().editor();
    assert_eq!(ranked(&mut editor)[0], "IVault.Status.Open");
    let written = accepted(&mut editor, "IVault.Status.Open");
    assert!(written.contains("set(IVault.Status.Open)") && written.contains("import {IVault}"), "{written}");
}

#[test]
fn events_and_errors_of_other_contracts_are_qualified() {
    for (statement, label, wanted) in [
        ("emit Req$0", "IVault.Requested", "emit IVault.Requested($0)"),
        ("revert Too$0", "IVault.TooLate", "revert IVault.TooLate()"),
        ("vm.expectRevert(Too$0);", "IVault.TooLate", "(IVault.TooLate.selector);"),
    ] {
        let project = in_test(CONTRACT, statement);
        let written = accepted(&mut project.indexed().editor(), label);
        assert!(written.contains(wanted) && written.contains("import {IVault}"), "{written}");
    }
}

#[test]
fn an_older_compiler_cannot_emit_the_event_of_another_contract() {
    for (version, is_offered) in [("0.8.20", false), ("0.8.21", true)] {
        let project = in_test(&format!("pragma solidity {version};\n{INTERFACE}"), "emit Req$0");
        assert_eq!(project.indexed().editor().labels().contains("IVault.Requested"), is_offered);
    }
}

#[test]
fn errors_come_first_with_their_selector_where_a_revert_is_expected() {
    for statement in ["vm.expectRevert(IVault.$0", "vm.expectRevert(abi.encodeWithSelector(IVault.$0));"] {
        let project = in_test(INTERFACE, statement);
        let mut editor = project.indexed().editor();
        assert_eq!(ranked(&mut editor)[0], "TooLate");
        assert_eq!(item(&mut editor, "TooLate")["insertText"], "TooLate.selector");
    }
    let project = in_test(INTERFACE, "vm.expectRevert(IVault.Too$0.selector);");
    assert!(item(&mut project.indexed().editor(), "TooLate")["insertText"].is_null());
}

#[test]
fn one_item_names_all_the_fields() {
    let project = in_test(INTERFACE, "IVault.Order({$0});");
    let written = accepted(&mut project.indexed().editor(), "to: …, amount: …");
    assert!(written.contains("Order({to: ${1:to}, amount: ${2:amount}});"), "{written}");
}
