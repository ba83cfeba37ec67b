//! Names that say more where they are used: a contract that is constructed, `.selector` and `.interfaceId`.

use crate::support::{Editor, Project};

const SOURCE: &str = "
    /// @notice Holds things.
    contract Vault { constructor(uint256 cap) {} }
    contract Plain {}
    contract InHead is Vault(1) {}
    contract InConstructor is Vault { constructor() Vault(2) {} }
    interface IToken { function transfer(address, uint256) external; event Transfer(address, address, uint256); }
    interface IQuery { function supportsInterface(bytes4) external view returns (bool); }
    abstract contract Query { constructor() {} receive() external payable {} function supportsInterface(bytes4) public {} }
    contract User {
        address public owner;
        function() external public callback;
        function f(IToken token, address to) external {
            new Vault(3); new Vault{salt: 0}(4); new Vault[](5); new Plain(); Vault(to);
            token.transfer.selector; IToken.Transfer.selector; this.owner.selector; callback.selector;
            type(IQuery).interfaceId; type(Query).interfaceId;
        }
    }";

fn at<'e>(editor: &'e mut Editor, marked: &str) -> &'e mut Editor {
    editor.go("src/A.sol", marked)
}

#[test]
fn a_contract_that_is_constructed_gives_its_constructor() {
    let project = Project::new(SOURCE);
    for mut editor in [project.indexed().editor(), project.unsaved_editor()] {
        for marked in ["new $0Vault(3)", "new $0Vault{", "is $0Vault(1)", "$0Vault(2)"] {
            let hover = at(&mut editor, marked).hover();
            assert!(hover.contains("constructor(uint256 cap)") && hover.contains("Holds things."), "{marked}: {hover}");
            assert_eq!(editor.definition(), "src/A.sol: contract Vault { «constructor»(uint256 cap) {} }", "{marked}");
        }
        for marked in ["new $0Vault[]", "is $0Vault {", "$0Vault(to)", "new $0Plain"] {
            assert!(at(&mut editor, marked).hover().starts_with("```solidity\ncontract "), "{marked}");
            assert!(editor.definition().starts_with("src/A.sol: contract «"), "{marked}");
        }
    }
}

#[test]
fn selectors_and_interface_ids_show_their_values() {
    let project = Project::new(SOURCE);
    for mut editor in [project.indexed().editor(), project.unsaved_editor()] {
        for (marked, value) in [
            ("transfer.$0selector", "0xa9059cbb"),
            ("Transfer.$0selector", "0xddf252ad1be2c89b69c2b068fc378daa952ba7f163c4a11628f55a4df523b3ef"),
            ("owner.$0selector", "0x8da5cb5b"),
            ("(IQuery).$0interfaceId", "0x01ffc9a7"),
            ("(Query).$0interfaceId", "0x01ffc9a7"),
        ] {
            let hover = at(&mut editor, marked).hover();
            assert!(hover.contains(&format!("Value: `{value}`")), "{marked}: {hover}");
        }
        // It is that of the function which the variable holds, not of its getter.
        let hover = at(&mut editor, "callback.$0selector").hover();
        assert!(hover.contains("selector") && !hover.contains("Value"), "{hover}");
    }
}
