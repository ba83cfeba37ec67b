//! What is offered after a dot.

use super::{check, check_typing};
use crate::support::{self, Editor, Project, lines, list, text};
use expect_test::expect;
use serde_json::json;

#[test]
fn through_any_chain() {
    check_typing("books[1].top.$0", expect!["bid ask"]);
    check_typing("book().history[0][1].$0", expect!["bid ask"]);
    check_typing("token.top{value: 1}().bid.half().$0", expect!["half"]);
    check_typing("IToken(address(1)).$0", expect!["top owner"]);
    check_typing("back().$0", expect!["half"]);
    check_typing("1 + books[1].$0", expect!["top history"]);
    check_typing("!token.owner().$0", expect!["balance code codehash call delegatecall staticcall transfer send"]);
}

#[test]
fn one_bracket_peels_one_layer() {
    check_typing("books.$0", expect![[""]]);
    check_typing("books[1].history.$0", expect!["length push push pop"]);
    check_typing("books[1].history[0].$0", expect!["length push push pop"]);
}

#[test]
fn operators_conditionals_tuples_and_new() {
    check_typing("(price + price).$0", expect!["half"]);
    check_typing("(true ? books[1] : book()).$0", expect!["top history"]);
    check_typing("(books[2]).$0", expect!["top history"]);
    check_typing("(price, price).$0", expect![[""]]);
    check_typing("new Base().$0", expect!["inherited"]);
    check_typing("abi.decode(data, (Types.Top)).$0", expect!["bid ask"]);
}

#[test]
fn this_super_and_type() {
    check_typing("this.$0", expect!["inherited f"]);
    check_typing("super.$0", expect!["inherited shared"]);
    check_typing("type(IToken).$0", expect!["name interfaceId"]);
    check_typing("type(Base).$0", expect!["name creationCode runtimeCode"]);
    check_typing("type(Side).$0", expect!["min max"]);
}

#[test]
fn a_type_name_offers_events_and_errors() {
    check_typing("IToken.$0", expect!["Moved Frozen top"]);
    check_typing("emit IToken.$0", expect!["Moved"]);
    check_typing("revert IToken.$0", expect!["Frozen"]);
    check_typing("Base.$0", expect!["inherited shared"]);
    check_typing("Side.$0", expect!["Buy Sell"]);
    check_typing("Price.$0", expect!["wrap unwrap"]);
    check_typing("Types.$0", expect!["Price half plus Side Top Book IOwned IToken"]);
}

#[test]
fn builtin_members() {
    check_typing("msg.$0", expect!["sender value data sig"]);
    check_typing(
        "block.$0",
        expect!["basefee blobbasefee chainid coinbase difficulty gaslimit number prevrandao timestamp"],
    );
    check_typing("tx.$0", expect!["gasprice origin"]);
    check_typing("abi.$0", expect!["encode encodePacked encodeWithSelector encodeWithSignature encodeCall decode"]);
    check_typing("msg.sender.$0", expect!["balance code codehash call delegatecall staticcall"]);
    check_typing("stored.$0", expect!["length push push pop"]);
    check_typing("pair.$0", expect!["length"]);
    check_typing("data.$0", expect!["length"]);
    check_typing("string.$0", expect!["concat"]);
    check_typing("back.$0", expect!["selector address"]);
    check_typing("IToken.top.$0", expect!["selector"]);
    check_typing("Closed.$0", expect!["selector"]);
}

#[test]
fn in_the_middle_of_a_statement() {
    check_typing("if (token.$0) {}", expect!["top owner"]);
    check_typing("uint256 x = stored.le$0 + 1;", expect!["length push push pop"]);
    check_typing("for (uint256 i; i < stored.$0", expect!["length push push pop"]);
}

#[test]
fn attached_only_where_the_receiver_converts() {
    check(
        "
        library L {
            function wide(uint256 x) internal {}
            function narrow(uint8 x) internal {}
            function signed(int256 x) internal {}
            function secret(uint256 x) private {}
            function none() internal {}
        }
        contract C { using L for *; function f(uint64 x) public { x.$0 } }",
        expect!["wide"],
    );
    check(
        "
        struct S { uint256 a; }
        library L { function stored(S storage s) internal {} function copied(S memory s) internal {} }
        using L for S;
        function f(S memory s) { s.$0 }",
        expect!["a copied"],
    );
}

#[test]
fn using_applies_in_its_own_contract_alone() {
    check(
        "
        library L { function wide(uint256 x) internal {} }
        contract B { using L for *; }
        contract C is B { function f(uint256 x) public { x.$0 } }",
        expect![[""]],
    );
    check(
        "
        pragma solidity ^0.6.0;
        library L { function wide(uint256 x) internal {} }
        contract B { using L for *; }
        contract C is B { function f(uint256 x) public { x.$0 } }",
        expect!["wide"],
    );
}

#[test]
fn a_library_hides_its_private_members() {
    check(
        "library L { uint constant A = 1; uint private constant B = 2; function f() internal {} function g() private {} } function h() { L.$0 }",
        expect!["A f"],
    );
}

#[test]
fn each_external_overload_has_its_signature_and_selector() {
    let details = |editor: &mut Editor| {
        lines(list(&editor.ask("completion")["items"]).iter().map(|it| {
            let parts =
                [&it["label"], &it["detail"], &it["labelDetails"]["detail"], &it["labelDetails"]["description"]];
            parts.map(text).join(" | ")
        }))
    };
    let fixture = "contract T {
        mapping(address owner => uint256) public balanceOf;
        function transfer(address to, uint amount) external returns (bool) {}
        function transfer(T[2] calldata pair) external {}
        function f() private { this.$0";
    support::check(
        fixture,
        details,
        expect![[r#"
            balanceOf | function balanceOf(address owner) external view returns (uint256) |  0x70a08231 | balanceOf(address owner) external view returns (uint256)
            transfer | function transfer(address to, uint amount) external returns (bool) |  0xa9059cbb | transfer(address to, uint amount) external returns (bool)
            transfer | function transfer(T[2] calldata pair) external |  0x7fd732dd | transfer(T[2] calldata pair) external
        "#]],
    );
}

#[test]
fn members_of_a_literal_and_before_a_member_that_is_there() {
    let library = "library L { function twice(uint a) internal pure returns (uint) {} }";
    let in_body = |body: &str| format!("{library} contract C {{ using L for *; function f() external {{ {body} }} }}");
    check(&in_body("42.$0"), expect!["twice"]);
    check(&in_body("42.$0twice();"), expect!["twice"]);
    check(&in_body("4.2$0"), expect![""]);
    check(&in_body("bytes.$0concat(hex'00');"), expect!["concat"]);
    check(&in_body("string.$0concat('a');"), expect!["concat"]);
    check(&in_body("C.f.$0selector;"), expect!["selector"]);
}

#[test]
fn only_an_inherited_function_has_a_selector_by_its_bare_name() {
    check("contract C { function f() public { f.$0 } }", expect![[""]]);
    check(
        "contract B { function f() public {} } contract C is B { function g() public { f.$0 } }",
        expect!["selector"],
    );
}

#[test]
fn address_literals_catch_clauses_and_value_types() {
    check_typing(
        "0x5aAeb6053F3E94C9b9A09f33669435E7Ef1BeAed.$0",
        expect!["balance code codehash call delegatecall staticcall"],
    );
    check_typing("(new Base).$0", expect![[""]]);
    check_typing("try this.inherited() {} catch $0", expect!["Error Panic"]);
    check_typing("Price $0", expect![[""]]);
}

#[test]
fn members_of_an_element_at_the_start_of_a_statement_that_goes_on() {
    let project = Project::new(
        "interface I { function mint() external; } contract C { I[] all; function f() external { all[0].$0mint(); } }",
    );
    let answer = Editor::start(&project, &[], json!({}), json!({})).ask("completion");
    assert!(text(&answer["items"][0]["label"]).starts_with("mint"), "{answer}");
}
