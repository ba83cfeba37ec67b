//! What each kind of declaration shows.

use super::check;
use expect_test::expect;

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
fn nothing_for_a_name_that_is_only_declared_elsewhere() {
    check("contract B { uint256 total; } contract C { function f() public { tot$0al; } }", expect![[""]]);
    check("contract C { uint256 key; mapping(uint256 k$0ey => bool) m; }", expect![[""]]);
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

            Access: `open`
        "#]],
    );
}
