//! Completion in a doc comment.

use super::{check, item};
use crate::support::{Editor, Project, text};
use expect_test::expect;

#[test]
fn natspec_tags_and_names() {
    check(
        "
        /// @$0
        function f(uint256 a) returns (bool) {}",
        expect!["@notice @dev @param @return @custom:"],
    );
    check(
        "
        /// @param a Done
        /// @param $0
        function f(uint256 a, uint256 b) {}",
        expect!["b"],
    );
    check(
        "
        interface I { function f() external; } interface J {}
        contract C is I, J {
            /// @inheritdoc $0
            function f() external {}
        }",
        expect!["I"],
    );
}

#[test]
fn natspec_skeleton_is_for_the_declaration_below() {
    let ask = |editor: &mut Editor| text(&item(editor, "NatSpec skeleton")["textEdit"]["newText"]).to_string();
    let fixture = "contract C {\n    ///$0\n    function f(uint a, uint $) public returns (bool ok, uint) {}\n}";
    assert_eq!(
        ask(&mut Project::new(fixture).indexed().editor()),
        " @notice $1\n/// @param a $2\n/// @param \\$ $3\n/// @return ok $4\n/// @return $5"
    );
}
