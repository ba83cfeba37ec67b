//! Going to a definition or a type definition.

mod overrides;
mod references;

use crate::support::{self, Editor, Project};
use expect_test::{Expect, expect};

fn check(fixture: &str, expect: Expect) {
    support::check(fixture, Editor::definition, expect);
}

/// An interface function, two implementations, and an unrelated function of the same name.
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
fn type_definition() {
    check_family(
        "typeDefinition",
        "b$0.supply()",
        expect!["src/A.sol: contract «Other» { function supply() public { supply(); } }"],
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
