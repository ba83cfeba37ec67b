use crate::support::{self, Editor};
use expect_test::{Expect, expect};

fn check(fixture: &str, expect: Expect) {
    support::check(fixture, Editor::hover, expect);
}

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
fn contract_interface_struct_enum_and_value_type() {
    check(
        "
        interface I {} contract B {}
        /** @title The till
          * @author Nobody
          * Holds money. */
        abstract contract Ti$0ll is I, B {}",
        expect![[r#"
            ```solidity
            abstract contract Till is I, B
            ```

            **The till**
        "#]],
    );
    check(
        "interface I$0 { function supportsInterface(bytes4 id) external view returns (bool); }",
        expect![[r#"
        ```solidity
        interface I
        ```

        Interface id: `0x01ffc9a7`
    "#]],
    );
    check(
        "struct Order { uint128 price; mapping(address who => bool) seen; } contract C { Ord$0er order; }",
        expect![[r#"
            ```solidity
            struct Order {
                uint128 price;
                mapping(address who => bool) seen;
            }
            ```
        "#]],
    );
    check(
        "enum Side { Buy, Sell } contract C { Si$0de side; }",
        expect![[r#"
        ```solidity
        enum Side {
            Buy,
            Sell
        }
        ```
    "#]],
    );
    check(
        "enum Side { Buy, /** Gives the token. */ Sell } contract C { Side side = Side.Se$0ll; }",
        expect![[r#"
        ```solidity
        Side.Sell
        ```

        Value: `1`

        Gives the token.
    "#]],
    );
    check(
        "type Price is uint128; function f(Pri$0ce p) {}",
        expect![[r#"
        ```solidity
        type Price is uint128
        ```
    "#]],
    );
}

#[test]
fn event_error_and_modifier() {
    check(
        "contract C { event Transfer(address indexed from, address indexed to, uint value); function f() public { emit Trans$0fer(msg.sender, msg.sender, 1); } }",
        expect![[r#"
            ```solidity
            event Transfer(address indexed from, address indexed to, uint value)
            ```

            Selector: `0xddf252ad1be2c89b69c2b068fc378daa952ba7f163c4a11628f55a4df523b3ef`

            Declared in: `C`
        "#]],
    );
    check(
        "error Short(uint256 by); function f() pure { revert Sh$0ort(1); }",
        expect![[r#"
        ```solidity
        error Short(uint256 by)
        ```

        Selector: `0xc818d59a`
    "#]],
    );
    check(
        "contract C { /** Only once. */ modifier once() virtual { _; } function f() public on$0ce {} }",
        expect![[r#"
            ```solidity
            modifier once() virtual
            ```

            Declared in: `C`

            Only once.
        "#]],
    );
}

#[test]
fn variables_show_value_slot_and_getter() {
    check(
        "contract C { uint8 a; /** @notice Who owns it. */ address public ow$0ner; }",
        expect![[r#"
            ```solidity
            address public owner
            ```

            Selector: `0x8da5cb5b`

            Slot: `0`, offset 1, in C

            Declared in: `C`

            Who owns it.
        "#]],
    );
    check(
        "uint256 constant D$0AY = 24 * /* of */ 1 hours;",
        expect![[r#"
            ```solidity
            uint256 constant DAY = 24 * 1 hours
            ```

            Value: `86400`
        "#]],
    );
    check(
        "contract C { bool a; uint256 transient lo$0ck; }",
        expect![[r#"
            ```solidity
            uint256 transient lock
            ```

            Transient slot: `0`, offset 0, in C

            Declared in: `C`
        "#]],
    );
    check(
        "contract C { mapping(address owner => uint256) public balance$0Of; }",
        expect![[r#"
            ```solidity
            mapping(address owner => uint256) public balanceOf
            ```

            Selector: `0x70a08231`

            Slot: `0`, offset 0, in C

            Declared in: `C`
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

            Inherits its documentation from `IGone`.
        "#]],
    );
}

#[test]
fn builtins() {
    check(
        "contract C { address a = msg.sen$0der; }",
        expect![[r#"
        ```solidity
        address msg.sender
        ```

        The account that made the current call.
    "#]],
    );
    check(
        r#"function f() pure { requ$0ire(true, "no"); }"#,
        expect![[r#"
        ```solidity
        function require(bool condition, string memory message)
        ```

        Reverts with `Error(message)` unless the condition holds.
    "#]],
    );
    check(
        "contract C { uint8[] a; function f() public { a.pu$0sh(1); } }",
        expect![[r#"
        ```solidity
        function push(uint8 value)
        ```

        Appends the value.
    "#]],
    );
    check(
        "type P is int24; function f(P p) pure { P.unw$0rap(p); }",
        expect![[r#"
        ```solidity
        function unwrap(P value) returns (int24)
        ```

        The value as the underlying type.
    "#]],
    );
    check(
        "int2$04 constant X = 1;",
        expect![[r#"
        ```solidity
        int24
        ```

        An integer from `-2**23` to `2**23 - 1`.
    "#]],
    );
}

#[test]
fn yul() {
    check(
        "/** @param p Where */ function f(uint p) pure { assembly { mstore(p$0, 1) } }",
        expect![[r#"
        ```solidity
        uint p
        ```

        Where
    "#]],
    );
    check(
        "function f() pure { assembly { msto$0re(0, 1) } }",
        expect![[r#"
        ```solidity
        mstore(offset, value)
        ```

        Writes 32 bytes to memory.
    "#]],
    );
    check(
        "function f() pure { assembly { let a, b := tw$0o(1) function two(x) -> y, z {} } }",
        expect![[r#"
        ```solidity
        function two(x) -> y, z
        ```
    "#]],
    );
}

#[test]
fn user_defined_operator() {
    check(
        "type P is int24; using {add as +} for P global; /** Adds. */ function add(P a, P b) pure returns (P) { return a $0+ b; }",
        expect![[r#"
            ```solidity
            function add(P a, P b) pure returns (P)
            ```

            Adds.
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
fn nothing_for_a_name_that_is_only_declared_elsewhere() {
    check("contract B { uint256 total; } contract C { function f() public { tot$0al; } }", expect![[""]]);
    check("contract C { uint256 key; mapping(uint256 k$0ey => bool) m; }", expect![[""]]);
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
    let project = support::Project::new("");
    let mut editors = [project.editor(), Editor::start(&project, &[], serde_json::json!({}), serde_json::json!({}))];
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

#[test]
fn what_is_inherited_names_its_contract_and_file() {
    check(
        "import './Owned.sol'; contract A is Owned { function f() external only$0Owner {} }
        \n//- src/Owned.sol\ncontract Owned { modifier onlyOwner() { _; } }",
        expect![[r#"
            ```solidity
            modifier onlyOwner()
            ```

            Declared in: `Owned`, src/Owned.sol
        "#]],
    );
}

#[test]
fn a_field_has_its_slot_in_the_struct() {
    check(
        "struct S { uint128 a; uint[2] b; address c; uint64 $0d; }",
        expect![[r#"
        ```solidity
        uint64 d
        ```

        Slot: `3`, offset 20, from the start of a stored S

        Declared in: `S`
    "#]],
    );
    check(
        "struct S { Missing a; uint64 $0d; }",
        expect![[r#"
        ```solidity
        uint64 d
        ```

        Declared in: `S`
    "#]],
    );
}

/// The hashes are those that ERC-1967, ERC-7201 and ERC-20 publish.
#[test]
fn constants_have_the_value_that_the_evm_gives_them() {
    let project = support::Project::new("");
    let mut editor = project.indexed().editor();
    for (ty, written, value) in [
        ("uint256", "A * 3", "768"),
        ("uint256", "1.5 ether", "1500000000000000000"),
        ("uint256", "A / 3 * 3", "255"),
        ("int256", "-B / 3", "-85"),
        ("uint8", "uint8(A + 1)", "1"),
        ("uint8", "uint8(0x81) << 1", "2"),
        ("uint16", "~uint8(1)", "254"),
        ("uint256", "type(uint16).max", "65535"),
        ("address", "address(uint160(A))", "0x0000000000000000000000000000000000000100"),
        ("bytes4", "\"ab\"", "0x61620000"),
        ("bytes4", "bytes2(0x1234)", "0x12340000"),
        ("bytes4", "bytes4(keccak256(bytes(\"transfer(address,uint256)\")))", "0xa9059cbb"),
        ("bytes4", "bytes4(keccak256(abi.encodePacked(NAME, \"(address,uint256)\")))", "0xa9059cbb"),
        (
            "bytes32",
            "bytes32(uint256(keccak256(\"eip1967.proxy.implementation\")) - 1)",
            "0x360894a13ba1a3210667c828492db98dca3e2076cc3735a920a3ca505d382bbc",
        ),
        (
            "bytes32",
            "keccak256(abi.encode(uint256(keccak256(\"example.main\")) - 1)) & ~bytes32(uint256(0xff))",
            "0x183a6125c38840424c4a85fa12bab2ab606c4b6d0e7cc73c0c06ba5300eab500",
        ),
        // It says its own value, reverts, depends on itself, or is not worked out.
        ("uint256", "1_000", ""),
        ("uint256", "uint8(200) + uint8(100)", ""),
        ("uint256", "A / (A - A)", ""),
        ("uint256", "X + 1", ""),
        ("int8", "int8(uint8(200))", ""),
        ("bytes32", "sha256(\"a\")", ""),
    ] {
        let others = "uint256 constant A = 1 << 8; int256 constant B = 256; string constant NAME = \"transfer\";";
        editor.open_with("src/A.sol", &format!("{others} {ty} constant $0X = {written};"));
        let hover = editor.hover();
        assert!(hover.contains("constant X"), "{hover}");
        assert_eq!(hover.split("Value: `").nth(1).map_or("", |it| it.split('`').next().unwrap()), value, "{written}");
    }
}

#[test]
fn function_shows_what_it_writes_and_calls() {
    check(
        r#"contract C {
            uint256[] list; uint256 total;
            function grow(uint256[] storage to) internal { to.push(); }
            function f$0(address payable to) external { grow(list); to.transfer(total); }
        }"#,
        expect![[r#"
            ```solidity
            function f(address payable to) external
            ```

            Selector: `0xfc68521a`

            Declared in: `C`

            Effects: `writes list; calls transfer{value}`
        "#]],
    );
}
