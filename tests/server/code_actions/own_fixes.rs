//! Fixes for solidx's own diagnostics, which need no compiler.

use super::check_published;
use expect_test::{Expect, expect};
use serde_json::json;

fn check_own(cases: &[&str], expect: Expect) {
    check_published(json!({ "diagnostics": true }), cases, expect);
}

#[test]
fn slips_are_mended_without_a_compiler() {
    check_own(
        &[
            "contract C { uint total; function f() external { totl = 1; } }",
            "contract C { uint total; function f() external { totl = true; } }",
            "contract C { uint total; function f() external { total = 1 } }",
            "contract C { event Paid(); function f() external { Paid(); } }",
            "import {Tokn} from './B.sol';\n//- B.sol\ncontract Token {}",
        ],
        expect![[r#"
            7576: the name `totl` is not declared; did you mean `total`?
              Change it to `total`
                contract C { uint total; function f() external { total = 1; } }
              Declare the state variable `uint256 totl`
                contract C { uint total;
                    uint256 totl; function f() external { totl = 1; } }
              Declare the local `uint256 totl`
                contract C { uint total; function f() external { uint256 totl = 1; } }
            7576: the name `totl` is not declared; did you mean `total`?
              Declare the state variable `bool totl`
                contract C { uint total;
                    bool totl; function f() external { totl = true; } }
              Declare the local `bool totl`
                contract C { uint total; function f() external { bool totl = true; } }
            2314: expected `;`, found `}`
              Add the missing `;`
                contract C { uint total; function f() external { total = 1; } }
            3132: `Paid` is an event, and needs `emit`
              Add `emit`
                contract C { event Paid(); function f() external { emit Paid(); } }
            2904: src/04/B.sol has no `Tokn`; did you mean `Token`?
              Change it to `Token`
                import {Token} from './B.sol';
        "#]],
    );
}

#[test]
fn declarations_are_mended_without_a_compiler() {
    check_own(
        &[
            "interface I { function f(); }",
            "contract C { function f(string) public {} }",
            "contract C { function f(uint memory) public {} }",
            "contract C { uint x; function f() external view { x = 1; } }",
            "contract C { uint x; modifier m() { x; _; } function f() external pure m {} }",
            "contract C { uint x; function f() external { x = msg.value; } }",
            "import './B.sol'; contract C is B { function f() public override {} }\n//- B.sol\ncontract B { function f() public {} }",
            "contract B { function f() public virtual {} } contract C is B { function f() public {} }",
            "contract C { function f() public override {} }",
            "interface I { function f() external; }\ncontract C is I {}",
        ],
        expect![[r#"
            4937: `f` needs a visibility: `external`
              Make `I.f` external
                interface I { function f() external; }
            6651: this needs a data location: `memory` or `calldata`
              Put it in memory
                contract C { function f(string memory) public {} }
              Put it in calldata
                contract C { function f(string calldata) public {} }
            6651: this takes no data location
              Remove the data location
                contract C { function f(uint) public {} }
            8961: this changes state, but `f` is `view`
              Let `f` change state
                contract C { uint x; function f() external { x = 1; } }
            2527: this modifier reads state or the environment, but `f` is `pure`
              Make `C.f` view
                contract C { uint x; modifier m() { x; _; } function f() external view m {} }
            5887: this reads `msg.value`, but `f` is not `payable`
              Make `C.f` payable
                contract C { uint x; function f() external payable { x = msg.value; } }
            4334: `B.f` is not `virtual`, so it cannot be overridden
              Make `B.f` virtual
                contract B { function f() public virtual {} }
            9456: `f` overrides `B.f`, and needs `override`
              Mark `f` as `override`
                contract B { function f() public virtual {} } contract C is B { function f() public override {} }
            7792: `f` says `override`, but no base has a match for it
              Remove `override`
                contract C { function f() public {} }
            3656: `C` must implement `f`, or be `abstract`
              Write the missing functions of `C`
                interface I { function f() external; }
                contract C is I {
                    function f() external override {
                        revert("not implemented");
                    }
                }
              Make `C` abstract
                interface I { function f() external; }
                abstract contract C is I {}
        "#]],
    );
}

#[test]
fn an_unused_local_goes_and_its_side_effects_stay() {
    let function = |body: &str| {
        format!(
            "contract C {{ uint n; function g() public returns (uint, bool) {{}}\nfunction f() external {{\n{body}\n}} }}"
        )
    };
    let cases = [
        "    uint x = uint8(n);",
        "uint x = n++;",
        "uint x = n - 1;",
        "(uint x, bool ok) = g(); require(ok);",
        "(, bool ok) = g();",
        "for (uint i; n < 1;) {}",
        "try this.g() returns (uint x, bool) {} catch {}",
    ];
    check_own(
        &cases.map(function).each_ref().map(String::as_str),
        expect![[r#"
        2072: the local `x` is never used
          Remove the unused local `x`
            contract C { uint n; function g() public returns (uint, bool) {}
            function f() external {
            } }
        2072: the local `x` is never used
          Remove the unused local `x`, but keep what its expression does
            contract C { uint n; function g() public returns (uint, bool) {}
            function f() external {
            n++;
            } }
        2072: the local `x` is never used
          Remove the unused local `x`
            contract C { uint n; function g() public returns (uint, bool) {}
            function f() external {
            } }
          Remove the unused local `x`, but keep its expression, which can revert
            contract C { uint n; function g() public returns (uint, bool) {}
            function f() external {
            n - 1;
            } }
        2072: the local `x` is never used
          Remove the unused local `x`
            contract C { uint n; function g() public returns (uint, bool) {}
            function f() external {
            (, bool ok) = g(); require(ok);
            } }
        2072: the local `ok` is never used
          Remove the unused local `ok`, but keep what its expression does
            contract C { uint n; function g() public returns (uint, bool) {}
            function f() external {
            g();
            } }
        2072: the local `i` is never used
          Remove the unused local `i`
            contract C { uint n; function g() public returns (uint, bool) {}
            function f() external {
            for (; n < 1;) {}
            } }
        5667: the parameter `x` is never used
          Remove the unused name `x`
            contract C { uint n; function g() public returns (uint, bool) {}
            function f() external {
            try this.g() returns (uint, bool) {} catch {}
            } }
    "#]],
    );
}

#[test]
fn an_unused_parameter_loses_its_name_and_its_natspec() {
    check_own(
        &[
            "contract C {\n/// @param fee What is\n///   owed.\n/// @param to Who.\nfunction f(uint fee, address to) public { to; } }",
            "contract C {\n/**\n * Pays.\n * @param fee Owed.\n */\nfunction f(bytes calldata fee) public { this; } }",
            "contract C { /** @param fee Owed. @dev No. */ function f(uint fee) public { this; } }",
            "contract C { function f(uint fee) public { this; } }\n//- B.sol\nimport './A.sol'; function g(C c) { c.f({fee: 1}); }",
            "import {B, Spare} from './B.sol'; contract C is B {}\n//- B.sol\ncontract B {} contract Spare {}",
            "import * as N from './B.sol';\ncontract C {}\n//- B.sol\ncontract B {}",
        ],
        expect![[r#"
            5667: the parameter `fee` is never used
              Remove the unused name `fee`
                contract C {
                /// @param to Who.
                function f(uint, address to) public { to; } }
            5667: the parameter `fee` is never used
              Remove the unused name `fee`
                contract C {
                /**
                 * Pays.
                 */
                function f(bytes calldata) public { this; } }
            5667: the parameter `fee` is never used
              Remove the unused name `fee`
                contract C { /**  @dev No. */ function f(uint) public { this; } }
            5667: the parameter `fee` is never used
            : `Spare` is imported but not used
              Remove the unused import of `Spare`
                import {B} from './B.sol'; contract C is B {}
            : `N` is imported but not used
              Remove the unused import of "./B.sol"
                contract C {}
        "#]],
    );
}

#[test]
fn a_base_is_given_its_constructor_arguments() {
    let base = "\n//- B.sol\nenum Kind { One } contract B { constructor(string memory name, address owner, Kind) {} }";
    let cases = [
        "import {B} from './B.sol';\ncontract C is B {}",
        "import './B.sol';\ncontract C is B {\n  address owner; // who\n\n  function f() public {}\n}",
        "import './B.sol'; contract M is B { constructor(uint a) B('', address(0), Kind.One) {} } abstract contract N is M {}\ncontract C is N { constructor(bool) payable {} }",
        "import './B.sol'; contract C is B { constructor(address _owner) { _owner; } }",
        "import './B.sol'; contract C is B {} contract Maker { C c = new C(); }",
    ];
    check_own(
        &cases.map(|it| format!("{it}{base}")).each_ref().map(String::as_str),
        expect![[r#"
        3415: `C` must pass arguments to the constructor of `B`, or be `abstract`
          Pass constructor parameters to `B`
            import {B, Kind} from './B.sol';
            contract C is B {
                constructor(string memory name, address owner, Kind argument) B(name, owner, argument) {}
            }
          Make `C` abstract
            import {B} from './B.sol';
            abstract contract C is B {}
        3415: `C` must pass arguments to the constructor of `B`, or be `abstract`
          Pass constructor parameters to `B`
            import './B.sol';
            contract C is B {
              address owner; // who

              constructor(string memory name, address owner_, Kind argument) B(name, owner_, argument) {}

              function f() public {}
            }
          Make `C` abstract
            import './B.sol';
            abstract contract C is B {
              address owner; // who

              function f() public {}
            }
        3415: `C` must pass arguments to the constructor of `M`, or be `abstract`
          Pass constructor parameters to `M`
            import './B.sol'; contract M is B { constructor(uint a) B('', address(0), Kind.One) {} } abstract contract N is M {}
            contract C is N { constructor(bool, uint a) payable M(a) {} }
          Make `C` abstract
            import './B.sol'; contract M is B { constructor(uint a) B('', address(0), Kind.One) {} } abstract contract N is M {}
            abstract contract C is N { constructor(bool) payable {} }
        3415: `C` must pass arguments to the constructor of `B`, or be `abstract`
          Pass constructor parameters to `B`
            import './B.sol'; contract C is B { constructor(address _owner, string memory name, Kind argument) B(name, _owner, argument) { _owner; } }
          Make `C` abstract
            import './B.sol'; abstract contract C is B { constructor(address _owner) { _owner; } }
        3415: `C` must pass arguments to the constructor of `B`, or be `abstract`
          Pass zero values, to be replaced, to `B`
            import './B.sol'; contract C is B {
                constructor() B("", address(0), Kind(0)) {}
            } contract Maker { C c = new C(); }
    "#]],
    );
}
