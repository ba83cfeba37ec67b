//! Fixes for imports, overriding, visibility, mutability and data locations.

use super::{check, check_assists};
use crate::tools::SOLC;
use expect_test::expect;

#[test]
fn an_import_is_offered_only_where_it_compiles() {
    check_assists(
        SOLC,
        &[
            "pragma solidity ^0.8.0; contract A is $0One {}\n//- Old.sol\npragma solidity ^0.5.0; contract One {}",
            "contract A is $0Two {}\n//- Two.sol\ncontract Two {}\n//- User.sol\nimport './A.sol'; struct Two { bool b; }",
            "contract A is $0Three {}\n//- T.sol\ncontract Three {}\n//- User.sol\nimport './A.sol'; import './T.sol';",
        ],
        expect![[r#"
            none
            none
            import {Three} from "./T.sol";
        "#]],
    );
}

#[test]
fn fixes_for_overriding() {
    check(
        SOLC,
        &[
            (
                "4327",
                "import {H as P} from './P.sol'; import {H as Q} from './Q.sol'; contract A is P, Q { function f() public override(P) {} }
                \n//- P.sol\ncontract H { function f() public virtual {} }\n//- Q.sol\ncontract H { function f() public virtual {} }",
            ),
            (
                "4327",
                "import {B} from './B.sol'; interface I { function f() external; } contract A is B, I { function f()external override {} }
                \n//- B.sol\ninterface I { function f() external; } interface B is I {}",
            ),
            (
                "9098",
                "interface I { function f() external; } abstract contract B { function f() public virtual; }
                contract A is I, B { function f() external override(I, B) {} }",
            ),
            ("7792", "contract A { function f() public // why\n override {} }"),
            ("5424", "abstract contract A { function f() private; }"),
            ("3656", "contract A { constructor() public {} function f() public virtual; }"),
            ("3656", "contract A { function f() public virtual; } contract M { A a = new A(); }"),
        ],
        expect![[r#"
            Mark `f` as `override(P, Q)`
            Mark `f` as `override(I_, I)`
            Make `A.f` public
            Remove `override`
            none
            Make `A` abstract
            none
        "#]],
    );
}

#[test]
fn a_visibility_suits_the_head_and_the_callers() {
    check(
        SOLC,
        &[
            ("4937", "contract A { function f() {} function g() public { f(); } }"),
            ("4937", "contract A { function f() {} } contract B is A { function g() public { f(); } }"),
            ("4937", "contract A { function f() {} } function g(A a) { a.f(); }"),
            ("4937", "contract A { function f(uint[] storage a) {} }"),
            ("4937", "contract A { function f(function() then) {} }"),
            ("4937", "contract A { function f() virtual {} } contract B is A { function f() internal override {} }"),
        ],
        expect![[r#"
            Make `A.f` public | Make `A.f` internal | Make `A.f` private
            Make `A.f` public | Make `A.f` internal
            Make `A.f` public | Make `A.f` external
            Make `A.f` internal | Make `A.f` private
            Make `A.f` internal | Make `A.f` private
            Make `A.f` internal
        "#]],
    );
    check(
        "0.6.12",
        &[("4937", "contract A { constructor() {} }"), ("4937", "abstract contract A { constructor() {} }")],
        expect![[r#"
            Make `A.constructor` public
            Make `A.constructor` public | Make `A.constructor` internal
        "#]],
    );
}

#[test]
fn a_mutability_is_carried_to_the_callers() {
    check(
        SOLC,
        &[
            (
                "8961",
                "contract A { uint x; function f() public view { x = 1; } modifier m() { f(); _; } function g() public view m {} }
                \n//- B.sol\nimport './A.sol'; function h(A a) view { a.g(); a.f.selector; } function k(A a) { a.f(); }",
            ),
            ("2527", "contract A { uint x; function f() public pure { x; } function g() public pure { f(); } function h() public view { f(); } }"),
            (
                "8961",
                "interface I { function g() external view; }
                contract A is I { uint x; function f() public view { x = 1; } function g() external view { f(); } }",
            ),
            ("8961", "contract A { uint x; function f() internal view { x = 1; } function() internal view p = f; }"),
            ("2527", "contract A { function f() public pure { msg.value; } }"),
            ("5887", "contract A { function f() public virtual { msg.value; } } contract B is A { function f() public override {} }"),
            ("5887", "contract A { fallback() external { msg.value; } } function f(address a) { A(a); }"),
        ],
        expect![[r#"
            Let `f` change state, and adjust its 2 callers
            Make `A.f` view, and adjust its caller
            none
            none
            Make `A.f` payable
            none
            none
        "#]],
    );
}

#[test]
fn a_data_location_suits_the_uses() {
    check(
        SOLC,
        &[
            ("6651", "contract A { function f(uint[] a) public { a[0] = 1; } }"),
            ("6651", "contract A { function f(string s) public {} function g() public { f('text'); } }"),
            (
                "6651",
                "contract A { uint[] all; function f(uint[] a) internal { a.push(1); } function g() public { f(all); } }",
            ),
            ("6651", "contract A { function f() internal returns (string) { return 'text'; } }"),
            ("6651", "contract A { uint[] all; function f() internal returns (uint[]) { return all; } }"),
            ("6651", "contract A { uint[] all; function f() public view { uint[] a = all; a[0] = 1; } }"),
            ("6651", "contract A { function f(bytes b) external { assembly { pop(b.length) } } }"),
            (
                "6651",
                "abstract contract B { function f(bytes calldata b) public virtual; } contract A is B { function f(bytes b) public override {} }",
            ),
        ],
        expect![[r#"
            Put it in memory
            Put it in memory
            Put it in storage
            Put it in memory
            Put it in memory | Put it in storage
            Put it in memory
            Put it in calldata
            Put it in calldata
        "#]],
    );
}
