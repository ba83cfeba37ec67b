//! Which names and keywords are offered where no dot comes before.

use super::{check, check_declared, check_typing, typing};
use crate::support::Project;
use expect_test::{Expect, expect};

fn check_typing_declared(statement: &str, expect: Expect) {
    check_declared(&typing(statement), expect);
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
    check("function pay(address to, uint256 amount, bool now) { pay({amount: 1, $0", expect!["to now to: …, now: …"]);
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
fn layout_is_followed_by_at() {
    check("contract C layout $0 {}", expect!["at"]);
    check("contract B {} contract C is B layout a$0", expect!["at"]);
    check("contract C layout at$0 1 {}", expect!["at"]);
    check("contract layout $0 {}", expect!["is layout"]);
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
