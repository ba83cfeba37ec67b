//! Stubs for the functions that a contract must implement or override.

use super::check_assists;
use crate::tools::SOLC;
use expect_test::expect;

#[test]
fn stubs_revert() {
    check_assists(
        SOLC,
        &[
            "abstract contract B { modifier onlyOwner(uint a) virtual; } contract $0A is B {}",
            "abstract contract B { function require(bool, string memory) internal {} modifier m() virtual; } contract $0A is B {}",
            "function revert(string memory) pure {} interface I { function f() external; } contract $0A is I {}",
            "interface I { receive() external payable; fallback(bytes calldata) external returns (bytes memory); } contract $0A is I {}",
        ],
        expect![[r#"
            modifier onlyOwner(uint a) override { require(false, …); _; }
            modifier m() override { assembly { revert(0, 0) } _; }
            function f() external override { assembly { revert(0, 0) } }
            receive() external payable override { revert(…); } fallback(bytes calldata) external override returns (bytes memory) { revert(…); }
        "#]],
    );
}

/// `A` inherits from two contracts that have these members.
fn between(left: &str, right: &str) -> String {
    format!("abstract contract L {{ {left} }} abstract contract R {{ {right} }} contract $0A is L, R {{}}")
}

#[test]
fn a_stub_calls_the_inherited_body() {
    let twice = |member: &str| between(member, member);
    let cases = [
        twice("function f(uint a, bytes calldata b) public payable virtual {}"),
        twice("function f(uint, uint arg0) internal view virtual returns (uint arg0_, bool) {}"),
        between("function f(uint named) public virtual {}", "function f(uint) external virtual;"),
        between("function f(uint) public virtual;", "function f(uint named) public virtual {}"),
        between("uint arg0; function f(uint) public pure virtual {}", "function f(uint) public view virtual;"),
        between("function f() public virtual {}", "function f() public view virtual;"),
    ];
    check_assists(
        SOLC,
        &cases.each_ref().map(String::as_str),
        expect![[r#"
        function f(uint a, bytes calldata b) public payable override(L, R) { super.f(a, b); }
        function f(uint arg0__, uint arg0) internal view override(L, R) returns (uint arg0_, bool) { return super.f(arg0__, arg0); }
        function f(uint named) public override(L, R) { super.f(named); }
        function f(uint named) public override(L, R) { super.f(named); }
        function f(uint arg0_) public pure override(L, R) { super.f(arg0_); }
        none
    "#]],
    );
    check_assists("0.7.6", &[&cases[2]], expect!["function f(uint named) public override(L, R) { L.f(named); }"]);
}

#[test]
fn a_stub_copies_a_body_that_super_cannot_call() {
    let cases = [
        between("receive() external payable virtual {}", "receive() external payable virtual {}"),
        between(
            "function f(uint) external virtual returns (uint) { return 1; }",
            "uint n; modifier m(uint) { _; } function f(uint a) external virtual m(a) returns (uint) { return n + a; }",
        ),
        between("fallback() external virtual { assembly { stop() } }", "fallback() external virtual;"),
        between("address owner; modifier m() virtual { require(msg.sender == owner); _; }", "modifier m() virtual;"),
        "import {B} from './B.sol'; interface I { function f() external; } contract $0A is I, B {}
        \n//- B.sol\nerror Shut(); contract B { function f() external virtual { revert Shut(); } }"
            .into(),
    ];
    check_assists(
        SOLC,
        &cases.each_ref().map(String::as_str),
        expect![[r#"
        receive() external payable override(L, R) { // Copied from `R.receive`, which `super` cannot call. }
        function f(uint a) external override(L, R) m(a) returns (uint) { // Copied from `R.f`, which `super` cannot call. // `L.f` differs, and does not run. return n + a; }
        fallback() external override(L, R) { // Copied from `L.fallback`, which `super` cannot call. assembly { stop() } }
        modifier m() override(L, R) { // Copied from `L.m`, which `super` cannot call. require(msg.sender == owner); _; }
        , Shut function f() external override(I, B) { // Copied from `B.f`, which `super` cannot call. revert Shut(); }
    "#]],
    );
}

#[test]
fn no_stub_is_offered_that_would_lose_behaviour() {
    let declared = "function f() external virtual;";
    let cases = [
        between("uint n; function f() external virtual { n++; }", declared),
        between("uint private n; function f() external virtual { n++; }", declared),
        between("modifier m() virtual { require(msg.value > 0); _; }", "modifier m() virtual { _; }"),
        between("using X for uint; function f() external virtual { uint(1).g(); }", declared)
            + "library X { function g(uint) internal {} }",
    ];
    check_assists(
        SOLC,
        &cases.each_ref().map(String::as_str),
        expect![[r#"
        function f() external override(L, R) { // Copied from `L.f`, which `super` cannot call. n++; }
        none
        none
        none
    "#]],
    );
}

#[test]
fn a_stub_suits_all_its_bases_or_none_is_offered() {
    let over = |one: &str, other: &str| {
        format!("interface I {{ {one} }} abstract contract B {{ {other} }} contract $0A is B, I {{}}")
    };
    let cases = [
        over("function f(bytes calldata b) external;", "function f(bytes memory b) public virtual;"),
        over("function f() external view returns (uint);", "uint public f;"),
        over("function f() external;", "event f(uint a);"),
        over("function f() external;", "function f() public {}"),
        over("function f() external;", "function f() internal virtual;"),
        over("function f() external payable;", "function f() external virtual;"),
        over("function f() external returns (uint);", "function f() external virtual returns (bool);"),
        over("function A() external;", ""),
    ];
    check_assists(
        SOLC,
        &cases.each_ref().map(String::as_str),
        expect![[r#"
        function f(bytes memory b) public override(B, I) { revert(…); }
        none
        none
        none
        none
        none
        none
        none
    "#]],
    );
}

#[test]
fn a_stub_leaves_room_for_derived_contracts() {
    check_assists(
        SOLC,
        &[
            "interface I { function f() external; function g() external; } abstract contract $0A is I {}
            contract B { function f() external virtual {} }
            contract C is A, B { function f() external override(I, B) {} }",
            "interface I { function f() external; } contract $0A is I {} contract C is A { function f() external override {} }",
        ],
        expect![[r#"
            function g() external virtual override { revert(…); }
            function f() external virtual override { revert(…); }
        "#]],
    );
}

#[test]
fn stubs_spell_types_and_bases_as_the_file_can_name_them() {
    check_assists(
        SOLC,
        &[
            "import {I} from './I.sol'; contract $0A is I {}\n//- I.sol\nstruct S { uint a; } enum E { X } uint constant N = 2;
            interface I { function f(function(S[N] memory) external view returns (E) then) external; }",
            "import {I, J} from './I.sol'; contract $0A is I, J {}\n//- I.sol\nimport {J} from './J.sol'; struct S { uint a; }
            interface I { function f(S memory) external; }\n//- J.sol\nstruct S { bool b; } interface J { function g(S memory) external; }",
            "import {I, S as Own} from './I.sol'; contract $0A is I { struct Own { bool b; } }
            \n//- I.sol\nstruct S { uint a; } interface I { function f(S memory) external; }",
            "import {I, S as key} from './I.sol'; contract $0A is I {}
            \n//- I.sol\nstruct S { uint a; } interface I { function f(S memory key, uint n) external; }",
            "import './Old.sol' as O; contract $0A is O.Task, O.J {}\n//- Old.sol\nimport {I as Task, J} from './I.sol';
            \n//- I.sol\ninterface I { function f() external; } interface J { function f() external; }",
            "import {I} from './I.sol'; contract $0A is I {}\n//- User.sol\nimport './A.sol'; struct S { bool b; }
            \n//- I.sol\nstruct S { uint a; } interface I { function f(S memory) external; }",
        ],
        expect![[r#"
            , E, S function f(function(S[2] memory) external view returns (E) then) external override { revert(…); }
            , S as S_ import {S} from './J.sol'; function g(S memory) external override { revert(…); } function f(S_ memory) external override { revert(…); }
            , S function f(S memory) external override { revert(…); }
            function f(key memory, uint n) external override { revert(…); }
            function f() external override(O.Task, O.J) { revert(…); }
            , S as S_ function f(S_ memory) external override { revert(…); }
        "#]],
    );
}

#[test]
fn stubs_in_old_versions() {
    check_assists(
        "0.4.26",
        &["interface I { function f(uint[] a) constant returns (string); function() payable; } contract $0A is I {}"],
        expect![
            "function f(uint[] a) public view returns (string) { revert(…); } function() public payable { revert(…); }"
        ],
    );
    check_assists(
        "0.5.17",
        &[
            "interface I { function f(bytes calldata b) external; function g() external; }
            contract B { function g() public {} } contract $0A is I, B {}",
            "pragma solidity >=0.5.0;\nimport {I} from './I.sol'; contract $0A is I {}
            \n//- I.sol\npragma experimental ABIEncoderV2; contract I { function f(string[] memory) public; }",
        ],
        expect![[r#"
            function f(bytes calldata b) external { revert(…); }
            pragma experimental ABIEncoderV2; function f(string[] memory) public { revert(…); }
        "#]],
    );
    check_assists(
        "0.6.12",
        &[
            "interface I { function f(bytes calldata b) external; }
            abstract contract B { function f(bytes memory b) public virtual; } contract $0A is B, I {}",
            "interface I { function f() external view; } interface J { function f() external; } contract $0A is I, J {}",
            "import {I} from './I.sol'; contract $0A is I {}
            \n//- I.sol\npragma experimental ABIEncoderV2; struct S { uint a; } interface I { function f(S calldata) external; }",
        ],
        expect![[r#"
            function f(bytes memory b) public override(B, I) { revert(…); }
            none
            pragma experimental ABIEncoderV2; , S function f(S calldata) external override { revert(…); }
        "#]],
    );
}
