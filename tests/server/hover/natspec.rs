//! NatSpec: its tags, how it is inherited, and that it stays text.

use super::check;
use crate::support::{Editor, Project};
use expect_test::expect;
use serde_json::json;

#[test]
fn function_with_every_tag() {
    check(
        "
        contract Till {
            /// @notice Pays a seller.
            /// The fee stays here.
            /// @dev Rounds down.
            /// @author Nobody
            /// @param to Who is paid
            /// @param amount How much,
            ///   before the fee
            /// @return paid What arrived
            /// @return Whether it was all
            /// @custom:security Reentrant
            function transfer(address to, uint256 amount) public virtual guarded(1) returns (uint256 paid, bool) {}
            modifier guarded(uint8 level) { _; }
            function f() public { trans$0fer(address(0), 1); }
        }",
        expect![[r#"
            ```solidity
            function transfer(address to, uint256 amount) public virtual guarded(1) returns (uint256 paid, bool)
            ```

            Selector: `0xa9059cbb`

            Declared in: `Till`

            Access: `open`

            Pays a seller.
            The fee stays here.

            *Rounds down.*

            **Parameters:**
            - `to`: Who is paid
            - `amount`: How much,
              before the fee

            **Returns:**
            - `paid`: What arrived
            - Whether it was all

            `@custom:security`: Reentrant
        "#]],
    );
}

#[test]
fn parameter_and_result_show_their_own_line() {
    check(
        "
        interface I {
            /// @param id Which one
            /// @return left What remains
            function take(uint256 id) external returns (uint256 left);
        }
        contract C is I {
            /// @inheritdoc I
            function take(uint256 key) external returns (uint256 rest) { rest = k$0ey; }
        }",
        expect![[r#"
            ```solidity
            uint256 key
            ```

            Which one
        "#]],
    );
    check(
        "
        /// @return What remains
        /// @return spent What went
        function f() pure returns (uint256, uint256 sp$0ent) {}",
        expect![[r#"
            ```solidity
            uint256 spent
            ```

            What went
        "#]],
    );
}

#[test]
fn inheritdoc_follows_the_overload_through_levels() {
    check(
        "
        interface I {
            /// @notice One slot.
            function read(bytes32 slot) external;
            /// @notice Many slots.
            /// @dev From the interface.
            function read(bytes32[] calldata slots) external;
        }
        abstract contract B is I {
            /// @inheritdoc I
            function read(bytes32[] calldata slots) external virtual {}
        }
        abstract contract C is B {
            /// @inheritdoc B
            /// @dev Local.
            function re$0ad(bytes32[] calldata slots) external override {}
        }",
        expect![[r#"
            ```solidity
            function read(bytes32[] calldata slots) external override
            ```

            Selector: `0xdf2d5207`

            Declared in: `C`

            Access: `open`

            Many slots.

            *Local.*
        "#]],
    );
}

#[test]
fn undocumented_override_inherits_only_with_the_same_names() {
    check(
        "interface I { /** Told. */ function f(uint a) external; } contract C is I { function f$0(uint a) external {} }",
        expect![[r#"
            ```solidity
            function f(uint a) external
            ```

            Selector: `0xb3de648b`

            Declared in: `C`

            Access: `open`

            Told.
        "#]],
    );
    check(
        "interface I { /** Told. */ function f(uint a) external; } contract C is I { function f$0(uint b) external {} }",
        expect![[r#"
            ```solidity
            function f(uint b) external
            ```

            Selector: `0xb3de648b`

            Declared in: `C`

            Access: `open`
        "#]],
    );
}

#[test]
fn unresolved_inheritdoc_says_whose() {
    check(
        r#"
        import {IGone} from "./Gone.sol";
        contract C is IGone {
            /// @inheritdoc IGone
            function f$0() external {}
        }"#,
        expect![[r#"
            ```solidity
            function f() external
            ```

            Selector: `0x26121ff0`

            Declared in: `C`

            Effects: `some are unknown`

            Access: `unknown`

            Inherits its documentation from `IGone`.
        "#]],
    );
}

#[test]
fn natspec_stays_text() {
    check(
        "
        /// <img src=x> ![a](http://e.invalid/a.png) [run](command:evil) <command:evil> `a<b>[c](d)` 1 < 2 * _x_
        /// [ref]: command:evil
        /// @dev ``` <b>
        /// ```js
        /// <i>code</i>
        function f$0() {}",
        expect![[r#"
            ```solidity
            function f()
            ```

            &lt;img src=x> ![a]\(http://e.invalid/a.png) [run]\(command:evil) &lt;command:evil> `a<b>[c](d)` 1 < 2 \* _x\_
            [ref]\: command:evil

            ```

            ```
            *&lt;i>code&lt;/i>*
        "#]],
    );
}

#[test]
fn a_list_may_be_indented_with_any_white_space() {
    check(
        "/// Steps:\n/// \u{a0}\u{a0}- first\n/// \u{3000}\u{2003}\u{a0}\u{a0}12. \u{a0}second\nfunction f$0() {}",
        expect![[r#"
            ```solidity
            function f()
            ```

            Steps:
              - first
               12. second
        "#]],
    );
}

#[test]
fn any_text_in_natspec_is_shown() {
    const MARKUP: &str =
        "@param |@return |@dev |@custom:é|@inheritdoc |@|a|- |* |1. |```|`|_|<|&|]|(|\\|#|\t|  |\n/// |\r\n///";
    let markup: Vec<&str> = MARKUP.split('|').collect();
    let spaces = ['\u{a0}', '\u{1680}', '\u{2003}', '\u{202f}', '\u{3000}', '\u{feff}'];
    let project = Project::new("");
    let mut editors = [project.editor(), Editor::start(&project, &[], json!({}), json!({}))];
    for seed in 0..400 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut doc = String::new();
        for _ in 0..random.usize(..40) {
            match random.u8(..6) {
                0 => doc.push(random.char('\u{a0}'..'\u{2028}')),
                1 => doc.push(random.char('\u{202a}'..)),
                2 => doc.push(random.choice(spaces).unwrap()),
                _ => doc.push_str(random.choice(&markup).unwrap()),
            }
        }
        let comment = format!("/// First\n/// {doc}\n/// @custom:end Last\n");
        let comment = if seed % 2 == 0 { comment } else { format!("/** {} */\n", comment.replace("///", " * ")) };
        let editor = &mut editors[random.usize(..2)];
        editor.open_with("src/A.sol", &format!("{comment}function $0f(uint a) returns (uint) {{ f(1); }}"));
        let shown = editor.hover();
        assert!(shown.contains("First") && shown.ends_with("Last"), "seed {seed}: {comment:?} gave {shown:?}");
        assert!(editor.go("src/A.sol", "{ f($01)").ask("signatureHelp").to_string().contains("First"), "seed {seed}");
    }
}
