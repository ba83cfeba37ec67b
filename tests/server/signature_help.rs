use crate::support::{self, Editor, lines, list, text};
use expect_test::{Expect, expect};

/// Each signature, with the active one's parameter underlined and its docs after it.
fn shown(editor: &mut Editor) -> String {
    let help = editor.ask("signatureHelp");
    let signatures = list(&help["signatures"]).iter().enumerate().flat_map(|(index, signature)| {
        let mut shown = vec![text(&signature["label"]).to_string()];
        if help["activeSignature"] == index {
            let parameter = &signature["parameters"][signature["activeParameter"].as_u64().unwrap() as usize];
            let [start, end] = [0, 1].map(|side| parameter["label"][side].as_u64().unwrap_or(0) as usize);
            let underline = if parameter.is_null() { "(active)".into() } else { "^".repeat(end - start) };
            shown.push(
                format!("{}{underline} {}", " ".repeat(start), text(&parameter["documentation"])).trim_end().into(),
            );
            shown.extend(signature["documentation"]["value"].as_str().map(String::from));
        }
        shown
    });
    lines(signatures)
}

fn check(fixture: &str, expect: Expect) {
    support::check(fixture, shown, expect);
}

/// `statement` is the half-typed first line of a function whose next line is whole.
fn check_typing(statement: &str, expect: Expect) {
    let fixture = format!(
        "struct Order {{ uint128 price; address buyer; }}
contract Shop {{
    mapping(address owner => mapping(address spender => uint256 amount)) public allowance;
    uint256[] prices;
    function pay(address to, string memory note, uint256 amount) public payable {{}}
    function fee(uint256 price, uint16 rate) internal pure returns (uint256) {{}}
    function f(address who, function(uint8, bool) external back) public {{
        {statement}
        fee(1, 2);
    }}
    function g() public {{}}
}}"
    );
    check(&fixture, expect);
}

#[test]
fn docs_on_top_and_on_each_parameter() {
    check(
        "
        /// @notice Splits a sum.
        /// @dev Rounds down.
        /// @param parts How many
        function split(uint256 sum, uint8 parts) pure returns (uint256) { split(1, $02); }",
        expect![[r#"
            function split(uint256 sum, uint8 parts) pure returns (uint256)
                                        ^^^^^^^^^^^ How many
            Splits a sum.

            *Rounds down.*
        "#]],
    );
}

#[test]
fn attached_call_skips_the_receiver() {
    check(
        "
        library Fee { function add(uint256 price, uint16 rate) internal pure {} }
        contract Shop { using Fee for uint256; function f(uint256 p) public { p.add($0",
        expect![[r#"
            function add(uint256 price, uint16 rate) internal pure
                                        ^^^^^^^^^^^
        "#]],
    );
}

#[test]
fn events_errors_modifiers_and_constructors() {
    check(
        "contract C { event Sold(uint id, address indexed to); function f() public { emit Sold(1,$0 } }",
        expect![[r#"
            event Sold(uint id, address indexed to)
                                ^^^^^^^^^^^^^^^^^^
        "#]],
    );
    check(
        "error Short(uint by); function f() { revert Short($0",
        expect![[r#"
        error Short(uint by)
                    ^^^^^^^
    "#]],
    );
    check(
        "contract C { modifier only(address who) { _; } function f() public only($0) {} }",
        expect![[r#"
        modifier only(address who)
                      ^^^^^^^^^^^
    "#]],
    );
    check(
        "contract B { constructor(uint cap) {} } contract C is B($0) {}",
        expect![[r#"
        constructor(uint cap)
                    ^^^^^^^^
    "#]],
    );
    check(
        "contract B { constructor(uint cap, bool open) payable {} } function f() { new B{value: 1}(1, $0",
        expect![[r#"
            constructor(uint cap, bool open) payable
                                  ^^^^^^^^^
        "#]],
    );
}

#[test]
fn overloads_are_all_listed_with_the_likeliest_active() {
    check(
        "
        function put(uint256 id) {}
        function put(uint256 id, bool flag) {}
        function put(address who, bytes32 tag) {}
        function f() { put(msg.sender, $0",
        expect![[r#"
            function put(uint256 id)
            function put(uint256 id, bool flag)
            function put(address who, bytes32 tag)
                                      ^^^^^^^^^^^
        "#]],
    );
    check(
        "
        function put(uint256 id, bool flag) {}
        function put(uint256 id) {}
        function f() { put($0); }",
        expect![[r#"
            function put(uint256 id, bool flag)
            function put(uint256 id)
                         ^^^^^^^^^^
        "#]],
    );
}

#[test]
fn mapping_through_a_struct() {
    check(
        "
        type Id is bytes32;
        struct Book { /** Open orders. */ mapping(Id id => uint256[]) orders; }
        function f(Book storage self) { self.orders[$0",
        expect![[r#"
            orders[Id id]
                   ^^^^^
            ```solidity
            => uint256[]
            ```

            Open orders.
        "#]],
    );
}

#[test]
fn inner_and_outer_key() {
    check_typing(
        "allowance[$0",
        expect![[r#"
        allowance[address owner]
                  ^^^^^^^^^^^^^
        ```solidity
        => mapping(address spender => uint256 amount)
        ```
    "#]],
    );
    check_typing(
        "allowance[who][$0",
        expect![[r#"
        allowance[who][address spender]
                       ^^^^^^^^^^^^^^^
        ```solidity
        => uint256 amount
        ```
    "#]],
    );
    check_typing(
        "this.allowance(who, $0",
        expect![[r#"
        function allowance(address owner, address spender) external view returns (uint256)
                                          ^^^^^^^^^^^^^^^
    "#]],
    );
}

#[test]
fn nested_calls() {
    check_typing(
        r#"pay(who, "", fee(1, $0"#,
        expect![[r#"
        function fee(uint256 price, uint16 rate) internal pure returns (uint256)
                                    ^^^^^^^^^^^
    "#]],
    );
    check_typing(
        r#"pay(who, "", fee(1, 2) + ($0"#,
        expect![[r#"
        function pay(address to, string memory note, uint256 amount) public payable
                                                     ^^^^^^^^^^^^^^
    "#]],
    );
    check_typing(
        "fee(prices[$0",
        expect![[r#"
        function fee(uint256 price, uint16 rate) internal pure returns (uint256)
                     ^^^^^^^^^^^^^
    "#]],
    );
}

#[test]
fn commas_in_strings_and_comments_do_not_count() {
    check_typing(
        r#"pay(who /* a, b */, "x, (y$0"#,
        expect![[r#"
        function pay(address to, string memory note, uint256 amount) public payable
                                 ^^^^^^^^^^^^^^^^^^
    "#]],
    );
    check_typing(
        "pay(\n            who, // to, from\n            $0",
        expect![[r#"
        function pay(address to, string memory note, uint256 amount) public payable
                                 ^^^^^^^^^^^^^^^^^^
    "#]],
    );
}

#[test]
fn named_arguments_and_call_options() {
    check_typing(
        "pay({amount: $0",
        expect![[r#"
        function pay(address to, string memory note, uint256 amount) public payable
                                                     ^^^^^^^^^^^^^^
    "#]],
    );
    check_typing(
        "pay({to: who, $0",
        expect![[r#"
        function pay(address to, string memory note, uint256 amount) public payable
                                 ^^^^^^^^^^^^^^^^^^
    "#]],
    );
    check_typing(
        "this.pay{value: 1}(who, $0",
        expect![[r#"
        function pay(address to, string memory note, uint256 amount) public payable
                                 ^^^^^^^^^^^^^^^^^^
    "#]],
    );
}

#[test]
fn structs_casts_and_function_values() {
    check_typing(
        "Order(1, $0",
        expect![[r#"
        struct Order(uint128 price, address buyer)
                                    ^^^^^^^^^^^^^
    "#]],
    );
    check_typing(
        "uint8($0",
        expect![[r#"
        uint8(value)
              ^^^^^
    "#]],
    );
    check_typing(
        "back(1, $0",
        expect![[r#"
        function back(uint8, bool) external
                             ^^^^
    "#]],
    );
    check_typing(
        "new uint256[]($0",
        expect![[r#"
        new uint256[](uint256 length)
                      ^^^^^^^^^^^^^^
    "#]],
    );
}

#[test]
fn builtins() {
    check_typing(
        "require(true, $0",
        expect![[r#"
        function require(bool condition)
        function require(bool condition, string memory message)
                                         ^^^^^^^^^^^^^^^^^^^^^
        Reverts with `Error(message)` unless the condition holds.
        function require(bool condition, error reason)
    "#]],
    );
    check_typing(
        "abi.encodeCall(this.pay, (who, $0",
        expect![[r#"
        function abi.encodeCall(function callee, tuple arguments) returns (bytes memory)
                                                 ^^^^^^^^^^^^^^^
        The calldata for a call of the function. The arguments are checked against its parameters.
    "#]],
    );
    check_typing(
        "abi.encode(1, 2, $0",
        expect![[r#"
        function abi.encode(... values) returns (bytes memory)
                            ^^^^^^^^^^
        The ABI encoding of the values.
    "#]],
    );
    check_typing(
        "ecrecover(0, $0",
        expect![[r#"
        function ecrecover(bytes32 hash, uint8 v, bytes32 r, bytes32 s) returns (address)
                                         ^^^^^^^
        The signer of a hash, or the zero address if the signature is invalid. It accepts both of a signature's two forms.
    "#]],
    );
    check_typing(
        "who.call($0",
        expect![[r#"
        function call(bytes memory payload) returns (bool success, bytes memory data)
                      ^^^^^^^^^^^^^^^^^^^^
        Calls the account. A failure does not revert the caller: check `success`.
    "#]],
    );
    check_typing(
        "assembly { mstore(0, add(1, $0",
        expect![[r#"
        add(x, y) -> sum
               ^
        `x + y`, wrapping.
    "#]],
    );
}

#[test]
fn nothing_outside_a_known_call() {
    check_typing("fee(1, 2)$0", expect![[""]]);
    check_typing("fee(unknown($0", expect![[""]]);
    check_typing("if ($0", expect![[""]]);
}
