//! References and highlights.

use super::FAMILY;
use crate::support::{self, Editor, Project, lines, list};
use expect_test::{Expect, expect};
use serde_json::json;

fn check_references(fixture: &str, expect: Expect) {
    support::check(fixture, Editor::references, expect);
}

#[test]
fn references_in_qualifiers_aliases_named_arguments_and_yul() {
    check_references(
        r#"
        library Po$0ol { struct State { uint a; } }
        //- src/B.sol
        import {Pool as P} from "./A.sol";
        contract C { using P for P.State; }"#,
        expect![[r#"
            src/B.sol: import {«Pool» as P} from "./A.sol";
            src/B.sol: contract C { using «P» for P.State; }
            src/B.sol: contract C { using P for «P».State; }
        "#]],
    );
    check_references(
        r#"
        /// @param amount How much
        function pay(uint256 amo$0unt) { assembly { pop(amount) } }
        //- src/B.sol
        import "./A.sol";
        function f(uint256 amount) { pay({amount: amount}); }"#,
        expect![[r#"
            src/A.sol: function pay(uint256 amount) { assembly { pop(«amount») } }
            src/B.sol: function f(uint256 amount) { pay({«amount»: amount}); }
        "#]],
    );
    check_references(
        "
        contract B { modifier on$0ce() virtual { _; } function f() public once {} }
        contract C is B { modifier once() override { _; } function g() public once {} }",
        expect![[r#"
            src/A.sol: contract B { modifier once() virtual { _; } function f() public «once» {} }
            src/A.sol: contract C is B { modifier once() override { _; } function g() public «once» {} }
        "#]],
    );
    check_references(
        r#"
        type P is int8; using {sa$0me as ==} for P global;
        function same(P a, P b) pure returns (bool) { return P.unwrap(a) == P.unwrap(b); }
        //- src/B.sol
        import {P} from "./A.sol";
        function f(P a) pure { a == a; }"#,
        expect![[r#"
            src/A.sol: type P is int8; using {«same» as ==} for P global;
            src/B.sol: function f(P a) pure { a «==» a; }
        "#]],
    );
}

#[test]
fn references_can_include_the_declarations() {
    let project = Project::new(FAMILY);
    let mut editor = project.indexed().editor();
    let found = editor
        .go("test/T.sol", "b.sup$0ply")
        .ask_with("references", json!({ "context": { "includeDeclaration": true } }));
    expect![[r#"
        src/A.sol: contract Other { function «supply»() public { supply(); } }
        src/A.sol: contract Other { function supply() public { «supply»(); } }
        test/T.sol: function t(IToken a, Other b) { a.supply(); b.«supply»(); }
    "#]]
    .assert_eq(&support::as_block(&editor.show(&found)));
}

#[test]
fn highlights_tell_reads_from_writes() {
    let ask = |editor: &mut Editor| {
        lines(list(&editor.ask("documentHighlight")).iter().map(|it| {
            let kind = ["text", "read", "write"][it["kind"].as_u64().unwrap() as usize - 1];
            format!("{kind}: {}", editor.marked("src/A.sol", &it["range"]))
        }))
    };
    let fixture = "
        contract C {
            uint256[] li$0st;
            function grow(uint256[] storage to) internal { to.push(); }
            function f(uint256 a) public {
                list[list.length] += 1;
                (a, list[0]) = (list[1], 2);
                list.push(a);
                delete list;
                grow(list);
                assembly { sstore(list.slot, sload(list.slot)) }
            }
        }";
    support::check(
        fixture,
        ask,
        expect![[r#"
        text: uint256[] «list»;
        write: «list»[list.length] += 1;
        read: list[«list».length] += 1;
        write: (a, «list»[0]) = (list[1], 2);
        read: (a, list[0]) = («list»[1], 2);
        write: «list».push(a);
        write: delete «list»;
        write: grow(«list»);
        write: assembly { sstore(«list».slot, sload(list.slot)) }
        read: assembly { sstore(list.slot, sload(«list».slot)) }
    "#]],
    );
}
