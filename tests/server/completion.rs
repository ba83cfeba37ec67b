mod auto_import;
mod insertion;
mod order;

use crate::support::{self, Editor, Project, apply, lines, list, text};
use expect_test::{Expect, expect};
use serde_json::{Value, json};

fn check(fixture: &str, expect: Expect) {
    support::check(fixture, Editor::labels, expect);
}

/// What the project declares, in the order of the alphabet. `order` tests the ranks.
fn declared(editor: &mut Editor) -> String {
    let mut items = list(&editor.ask("completion")["items"]).to_vec();
    items.retain(|it| it["data"].is_array());
    items.sort_by_key(|it| text(&it["label"]).to_string());
    items.iter().map(|it| text(&it["label"])).collect::<Vec<_>>().join(" ")
}

fn check_declared(fixture: &str, expect: Expect) {
    support::check(fixture, declared, expect);
}

fn item(editor: &mut Editor, label: &str) -> Value {
    let found = editor.ask("completion");
    list(&found["items"])
        .iter()
        .find(|it| it["label"] == label)
        .unwrap_or_else(|| panic!("no {label} in {found}"))
        .clone()
}

/// `statement` is the half-typed first line of a function whose next line is whole.
fn typing(statement: &str) -> String {
    format!(
        r#"import "./Types.sol" as Types;
import {{IToken, Price, Side, Book}} from "./Types.sol";
contract Base {{
    function inherited() public virtual {{}}
    function shared() internal {{}}
    function hidden() private {{}}
}}
contract Shop is Base {{
    mapping(uint256 => Book) books;
    IToken token;
    uint256[] stored;
    event Sold();
    error Closed();
    function inherited() public override {{}}
    function book() internal view returns (Book storage) {{}}
    function f(Price price, bytes calldata data, uint256[2] memory pair, function() external returns (Price) back) external {{
        {statement}
        Book storage next = book();
    }}
}}
//- src/Types.sol
type Price is uint128;
using {{half, plus as +}} for Price global;
function half(Price p) pure returns (Price) {{}}
function plus(Price a, Price b) pure returns (Price) {{}}
enum Side {{ Buy, Sell }}
struct Top {{ Price bid; Price ask; }}
struct Book {{ Top top; Top[][] history; }}
interface IOwned {{ function owner() external view returns (address payable); }}
interface IToken is IOwned {{
    event Moved();
    error Frozen();
    function top() external payable returns (Top memory);
}}"#
    )
}

fn check_typing(statement: &str, expect: Expect) {
    check(&typing(statement), expect);
}

fn check_typing_declared(statement: &str, expect: Expect) {
    check_declared(&typing(statement), expect);
}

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
fn nothing_in_comments_strings_numbers_or_on_the_unknown() {
    check_typing("// token.$0", expect![[""]]);
    check_typing("/* token.$0 */", expect![[""]]);
    check_typing(r#"bytes("token.$0");"#, expect![[""]]);
    check_typing("1.$0", expect![[""]]);
    check_typing("unknown.$0", expect![[""]]);
}

#[test]
fn narrowed_after_a_keyword() {
    check_typing_declared("emit $0", expect!["IToken Sold Types"]);
    check_typing_declared("revert $0", expect!["Closed IToken Types"]);
    check_typing_declared("new $0", expect!["Base Book[] IToken[] Price[] Shop[] Side[] Types"]);
}

#[test]
fn units_and_locations() {
    check_typing("uint256 x = 1 $0", expect!["wei gwei ether seconds minutes hours days weeks"]);
    check_typing("Book $0", expect!["memory storage calldata"]);
}

#[test]
fn call_options() {
    check_typing("token.top{$0}()", expect!["value gas"]);
    check_typing("try token.top{$0}() {} catch {}", expect!["value gas"]);
    check_typing("token.owner{$0}()", expect!["gas"]);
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
fn names_are_scoped() {
    check_declared(
        r#"
        import {Imported as Renamed} from "./B.sol";
        contract Base { uint256 inherited; uint256 private hidden; }
        contract C is Base {
            uint256 shadowed;
            modifier guard() { _; }
            function outside() external {}
            function f(uint256 parameter) public {
                { uint256 gone; }
                for (uint256 i; i < 1; i++) {}
                bool shadowed;
                uint256 own = $0
                uint256 later;
            }
        }
        //- src/B.sol
        contract Imported {}
        contract Unseen {}"#,
        expect!["Base C Renamed f inherited parameter shadowed"],
    );
}

#[test]
fn heads_offer_bases_modifiers_and_types() {
    check_declared(
        "interface I {} library L {} struct S { uint a; } contract B {} contract C is $0 {}",
        expect!["B I"],
    );
    check_declared("contract C { uint x; modifier guard() { _; } function f() public $0 {} }", expect!["guard"]);
    check_declared("struct S { uint a; } contract C { uint x; function f($0) public {} }", expect!["C S"]);
    check_declared("contract B {} contract O {} contract C is B { function f() public override($0) {} }", expect!["B"]);
}

#[test]
fn named_arguments() {
    check("function pay(address to, uint256 amount, bool now) { pay({amount: 1, $0", expect!["to now"]);
}

#[test]
fn yul_suffixes() {
    check("contract C { uint x; function f() public { assembly { sload(x.$0", expect!["slot offset"]);
    check("function f(bytes calldata data) { assembly { let n := data.$0 } }", expect!["offset length"]);
}

#[test]
fn yul_names() {
    check_declared(
        "contract C { uint x; uint immutable y; function f(uint p) public { assembly { let a := 1 function g(hidden) {} mstore($0",
        expect!["a g p x"],
    );
}

#[test]
fn import_paths() {
    check(
        r#"
        import "./$0
        //- src/B.sol
        contract B {}
        //- src/sub/C.sol
        contract C {}"#,
        expect!["B.sol sub/"],
    );
    check(
        r#"
        import "$0";
        //- lib/dep/src/D.sol
        contract D {}"#,
        expect!["../ ./ dep/ lib/ src/"],
    );
    check(
        r#"
        import {D} from "dep/$0";
        //- lib/dep/src/D.sol
        contract D {}"#,
        expect!["D.sol"],
    );
}

#[test]
fn imported_symbols() {
    check(
        r#"
        import {One, $0} from "./B.sol";
        //- src/B.sol
        contract One {} struct Two { uint a; } function three() {}"#,
        expect!["Two three"],
    );
}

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
fn keywords_types_globals_units_and_opcodes_are_offered() {
    let offers = |fixture: &str, wanted: &str, unwanted: &str| {
        let labels = Project::new(fixture).indexed().editor().labels();
        let has = |word: &&str| labels.split(' ').any(|it| it == *word);
        assert_eq!(wanted.split(' ').chain(unwanted.split(' ')).filter(has).collect::<Vec<_>>().join(" "), wanted);
    };
    offers(
        "contract C { function f() public { $0 } }",
        "return uint24 bytes32 keccak256 msg this ether",
        "contract mstore",
    );
    offers("function f() { $0 }", "if", "else catch break continue");
    offers("function f() { for (;;) { if (true) {} e$0 } }", "else break continue", "catch");
    offers("function f() { while (true) {} try this.g() {} $0 }", "catch", "else break");
    offers("contract C { function f() public { type(C).$0 } }", "name", "creationCode");
    offers("contract C { $0 }", "function event mapping address", "return msg pragma");
    offers("contract C {}\n$0", "pragma import contract", "return constructor");
    offers("function f() { assembly { $0 } }", "mstore tload let switch", "msg uint256");
}

#[test]
fn docs_arrive_by_resolve_even_after_more_typing() {
    let project = Project::new("function f() { $0 }\n/// Gives a half.\nfunction half() {}");
    let mut editor = project.indexed().editor();
    let offered = item(&mut editor, "half");
    assert!(offered["documentation"].is_null());
    editor.replace("src/A.sol", "{ ", "{ ha");
    let resolved = editor.client.request("completionItem/resolve", offered);
    assert_eq!(text(&resolved["documentation"]), "```solidity\nfunction half()\n```\n\nGives a half.");
}

#[test]
fn a_name_that_is_not_imported_brings_its_import() {
    let ask =
        |editor: &mut Editor| apply(&editor.text("src/A.sol"), list(&item(editor, "Token")["additionalTextEdits"]));
    let dependency = "\n//- lib/dep/src/T.sol\ncontract Token {} contract Other {}\n//- src/B.sol\nimport 'dep/T.sol';";
    support::check(
        &format!("pragma solidity ^0.8.0;\n\ncontract C is Tok$0 {{}}{dependency}"),
        ask,
        expect![[r#"
        pragma solidity ^0.8.0;

        import {Token} from "dep/T.sol";

        contract C is Tok {}
    "#]],
    );
    support::check(
        &format!("import {{Other}} from 'dep/T.sol';\ncontract C {{ tok$0 }}{dependency}"),
        ask,
        expect![[r#"
            import {Other, Token} from 'dep/T.sol';
            contract C { tok }
        "#]],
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
fn layout_is_followed_by_at() {
    check("contract C layout $0 {}", expect!["at"]);
    check("contract B {} contract C is B layout a$0", expect!["at"]);
    check("contract C layout at$0 1 {}", expect!["at"]);
    check("contract layout $0 {}", expect!["is layout"]);
}

#[test]
fn fast_mode_gives_the_projects_names_capped_and_incomplete() {
    let many: String = (0..300).map(|it| format!("contract Many{it} {{}}\n")).collect();
    let project = Project::new(&format!("contract C {{ function f() public {{ Man$0 }} }}\n//- src/B.sol\n{many}"));
    let mut editor =
        Editor::start(project.indexed(), &["--completion-mode", "fast"], Editor::capabilities(), json!({}));
    assert_eq!(editor.ask("completion")["isIncomplete"], true);
    assert_eq!(editor.labels().matches("Many").count(), 200);
}

#[test]
fn without_an_index_it_offers_builtins_marked_incomplete() {
    let project = Project::new("function f() { requ$0 }");
    let mut editor = project.editor();
    assert_eq!(editor.ask("completion")["isIncomplete"], true);
    assert_eq!(item(&mut editor, "require")["detail"], "function require(bool condition)");
    assert_eq!(item(&mut editor, "return")["kind"], 14);
    project.indexed();
    assert_eq!(editor.ask("completion")["isIncomplete"], false);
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
fn qualified_names_in_a_head() {
    check(
        r#"
        import "./B.sol" as N;
        contract C is N.B { constructor() N.$0 {} }
        //- src/B.sol
        contract B {} struct S { uint a; }"#,
        expect!["B"],
    );
    check(
        "contract B { modifier m() { _; } function f() public {} } contract C is B { function g() public B.$0 {} }",
        expect!["m"],
    );
}

#[test]
fn the_parent_folder_of_src_is_the_root() {
    check(
        r#"
        import "../$0";
        //- test/T.sol
        contract T {}"#,
        expect!["src/ test/"],
    );
}

#[test]
fn members_of_an_element_at_the_start_of_a_statement_that_goes_on() {
    let project = Project::new(
        "interface I { function mint() external; } contract C { I[] all; function f() external { all[0].$0mint(); } }",
    );
    let answer = Editor::start(&project, &[], json!({}), json!({})).ask("completion");
    assert!(text(&answer["items"][0]["label"]).starts_with("mint"), "{answer}");
}
