//! Completion in inline assembly.

use super::{check, check_declared};
use expect_test::expect;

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
