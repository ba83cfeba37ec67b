use crate::support::{self, Editor, Project, lines, list};
use expect_test::{Expect, expect};
use serde_json::json;

fn check(fixture: &str, expect: Expect) {
    support::check(fixture, Editor::definition, expect);
}

fn check_references(fixture: &str, expect: Expect) {
    support::check(fixture, Editor::references, expect);
}

/// An interface function, two implementations, and a namesake.
const FAMILY: &str = r#"
        import {IToken} from "./I.sol";
        contract Token is IToken {
            /// @inheritdoc IToken
            function supply() public view virtual returns (uint256) {}
            function f() public view { supply(); }
        }
        contract Fixed is IToken { uint256 public supply; function f() public { supply = 1; } }
        contract Other { function supply() public { supply(); } }
        //- src/I.sol
        interface IToken { function supply() external view returns (uint256); }
        //- test/T.sol
        import "../src/A.sol";
        function t(IToken a, Other b) { a.supply(); b.supply(); }"#;

/// Asks at the `$0` of `marked`, which is a part of `FAMILY`.
fn check_family(method: &str, marked: &str, expect: Expect) {
    support::check(&FAMILY.replacen(&marked.replace("$0", ""), marked, 1), |editor| editor.locations(method), expect);
}

#[test]
fn definition_is_the_nearest_declaration_in_scope() {
    check(
        "
        contract C {
            uint256 x;
            function f() public {
                { uint256 x; }
                uint256 x = x$0;
            }
        }",
        expect!["src/A.sol: uint256 «x»;"],
    );
    check(
        "
        function f(uint256 a) {
            for (uint256 i; i < a; i++) if (a > 1) a; else i$0;
        }",
        expect!["src/A.sol: for (uint256 «i»; i < a; i++) if (a > 1) a; else i;"],
    );
    check(
        "
        contract C {
            function f(uint256 code) public {
                try this.f(1) {} catch Panic(uint256 code) { code$0; }
            }
        }",
        expect!["src/A.sol: try this.f(1) {} catch Panic(uint256 «code») { code; }"],
    );
    check(
        "
        function f() {
            assembly {
                for { let i := 0 } 1 {} {}
                for { let i := 1 } 1 {} { pop(i$0) }
            }
        }",
        expect!["src/A.sol: for { let «i» := 1 } 1 {} { pop(i) }"],
    );
}

#[test]
fn definition_follows_c3_order() {
    check(
        "
        contract A { function f() public virtual {} }
        contract B is A { function f() public virtual override { /* B */ } }
        contract C is A { function f() public virtual override { /* C */ } }
        contract D is C, B { function f() public override(B, C) { super.f$0(); } }",
        expect!["src/A.sol: contract B is A { function «f»() public virtual override { /* B */ } }"],
    );
}

#[test]
fn definition_through_imports() {
    check(
        r#"
        import {Inner as Outer} from "./B.sol";
        contract C is Out$0er {}
        //- src/B.sol
        import {Real as Inner} from "./C.sol";
        import "./A.sol";
        //- src/C.sol
        contract Real {}"#,
        expect!["src/C.sol: contract «Real» {}"],
    );
    check(
        r#"
        import * as B from "./B.sol";
        function f(B.Pool.Sta$0te memory s) {}
        //- src/B.sol
        library Pool { struct State { uint a; } }"#,
        expect!["src/B.sol: library Pool { struct «State» { uint a; } }"],
    );
    check(
        r#"
        import "./B$0.sol";
        //- src/B.sol
        contract B {}"#,
        expect!["src/B.sol: «»contract B {}"],
    );
}

#[test]
fn definition_of_a_named_argument_and_an_ambiguous_call() {
    check(
        "
        function pay(address to) {}
        function pay(uint256 to, bool all) {}
        function f() { pay({all: true, t$0o: 1}); }",
        expect!["src/A.sol: function pay(uint256 «to», bool all) {}"],
    );
    check(
        "
        function pay(address to) {}
        function pay(bool all) {}
        function pay(bool all, bool twice) {}
        function f() { pa$0y(unknown); }",
        expect![[r#"
            src/A.sol: function «pay»(address to) {}
            src/A.sol: function «pay»(bool all) {}
        "#]],
    );
}

#[test]
fn a_family_counts_as_one() {
    check_family(
        "references",
        "a.sup$0ply()",
        expect![[r#"
        src/A.sol: function f() public view { «supply»(); }
        src/A.sol: contract Fixed is IToken { uint256 public supply; function f() public { «supply» = 1; } }
        test/T.sol: function t(IToken a, Other b) { a.«supply»(); b.supply(); }
    "#]],
    );
}

#[test]
fn inheritdoc_and_imports_are_uses() {
    check_family(
        "references",
        "interface I$0Token",
        expect![[r#"
        src/A.sol: import {«IToken»} from "./I.sol";
        src/A.sol: contract Token is «IToken» {
        src/A.sol: /// @inheritdoc «IToken»
        src/A.sol: contract Fixed is «IToken» { uint256 public supply; function f() public { supply = 1; } }
        test/T.sol: function t(«IToken» a, Other b) { a.supply(); b.supply(); }
    "#]],
    );
}

#[test]
fn implementations() {
    check_family(
        "implementation",
        "a.sup$0ply()",
        expect![[r#"
        src/A.sol: function «supply»() public view virtual returns (uint256) {}
        src/A.sol: contract Fixed is IToken { uint256 public «supply»; function f() public { supply = 1; } }
    "#]],
    );
    check_family(
        "implementation",
        "t(I$0Token",
        expect![[r#"
        src/A.sol: contract «Token» is IToken {
        src/A.sol: contract «Fixed» is IToken { uint256 public supply; function f() public { supply = 1; } }
    "#]],
    );
}

#[test]
fn declaration_of_an_override_is_its_base() {
    check_family(
        "declaration",
        "public sup$0ply;",
        expect!["src/I.sol: interface IToken { function «supply»() external view returns (uint256); }"],
    );
    check_family(
        "declaration",
        "b.sup$0ply()",
        expect!["src/A.sol: contract Other { function «supply»() public { supply(); } }"],
    );
}

#[test]
fn type_definition() {
    check_family(
        "typeDefinition",
        "b$0.supply()",
        expect!["src/A.sol: contract «Other» { function supply() public { supply(); } }"],
    );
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

#[test]
fn line_breaks_in_valid_code_change_nothing() {
    check(
        "
        interface I { event Sold(); }
        function f() {
            emit I.
            Sold();
            I$0;
        }",
        expect!["src/A.sol: interface «I» { event Sold(); }"],
    );
    check(
        "
        struct S { uint a; }
        function f(uint a) {
            S
            memory s;
            s.
            a$0 = 1;
        }",
        expect!["src/A.sol: struct S { uint «a»; }"],
    );
}

#[test]
fn a_word_being_typed_does_not_capture_the_line_below() {
    check(
        "
        function f(uint total) {
            tot
            total = 1;
            total$0 = 2;
        }",
        expect!["src/A.sol: function f(uint «total») {"],
    );
    check(
        "
        function f(address key) {
            key.
            f$0(key);
        }",
        expect!["src/A.sol: function «f»(address key) {"],
    );
    check(
        "
        struct S { uint a; }
        contract C { uint unfinished
            S s;
            function f() public { s.a$0; }
        }",
        expect!["src/A.sol: struct S { uint «a»; }"],
    );
}

#[test]
fn old_syntax() {
    check(
        "
        pragma solidity ^0.4.24;
        contract C {
            struct S { uint v; }
            S s;
            function pay() public payable returns (C) {}
            function f(uint override) public { var z = s; this.pay.value(override).gas(now)().pay(); z.v$0; }
        }",
        expect!["src/A.sol: struct S { uint «v»; }"],
    );
    check(
        "
        pragma solidity ^0.6.0;
        contract C { function pay() public payable returns (C) {} function f() public { this.pay.value(1)().f$0(); } }",
        expect![
            "src/A.sol: contract C { function pay() public payable returns (C) {} function «f»() public { this.pay.value(1)().f(); } }"
        ],
    );
}

#[test]
fn definition_in_rare_places() {
    check(
        "contract B { constructor(uint256) {} }
        contract A is B(A.se$0ed()) {
            function seed() internal pure returns (uint256) {}
        }",
        expect!["src/A.sol: function «seed»() internal pure returns (uint256) {}"],
    );
    check(
        "contract A {
            modifier twice(uint256) { _; }
            function f() public twice(res$0ult)
                returns (uint256 result) {}
        }",
        expect!["src/A.sol: returns (uint256 «result») {}"],
    );
    check(
        "contract A {
            function f() public pure {
                uint256 kept;
                assembly {
function outdented() {}
                }
                ke$0pt;
            }
        }",
        expect!["src/A.sol: uint256 «kept»;"],
    );
}

#[test]
fn a_local_is_seen_before_its_declaration_where_the_project_fixes_solc_0_4() {
    let project = Project::new("//- foundry.toml\n[profile.default]\nsolc = '0.4.26'");
    let text = "contract Toll {\nuint256 rate;\nfunction set(bool b) public { ra$0te = 7;\nif (b) { uint8 rate; } } }";
    let mut editor = project.indexed().editor();
    editor.open_with("src/Toll.sol", text);
    expect!["src/Toll.sol: if (b) { uint8 «rate»; } } }"].assert_eq(&editor.definition());
}
