//! The rules of 0.4 to 0.7 that decide what a name means. solc is the judge.

use super::OLD;
use crate::project::{Project, assert_same, lines, public_rows};

const LIBRARIES: &str = "
library Wide { function kind(uint256) internal pure returns (uint256) { return 256; } }
library Narrow { function kind(uint8) internal pure returns (uint256) { return 8; } }
library Signed { function kind(int16) internal pure returns (uint256) { return 16; } }
library Flag { function kind(bool) internal pure returns (uint256) { return 1; } }
contract Attaching { using Wide for uint256; using Narrow for uint8; using Signed for int16; using Flag for bool; }
";

/// The files have no version pragma, so the rules must come from the configuration.
#[track_caller]
fn check(version: &str, texts: &[&str]) {
    let config = format!("[profile.default]\nsolc = '{version}'");
    let project = Project::new(&[("foundry.toml", &config)]).with_solc(&OLD);
    for (number, text) in texts.iter().enumerate() {
        project.write(format!("src/{number}.sol"), format!("{LIBRARIES}{text}"));
    }
    assert_eq!(lines(&project.index("--compiler embedded --strict")["notes"]), "", "every name is bound");
    let embedded = public_rows(&project.db());
    assert_eq!(lines(&project.index("--compiler solc --strict --force")["notes"]), "");
    assert_same(&embedded, &public_rows(&project.db()), version);
}

const HOISTING: &str = "
contract Toll { uint256 rate; function set(bool b) public { rate = 7; if (b) { uint256 rate; } rate = 8; } }";

const OF_0_4: &str = "
contract Token {
    function balance() public returns (uint256) {}
    function() public payable {}
    function transfer(uint256) public {}
    function send(address, uint256) public {}
}
contract C is Attaching {
    struct S { uint256 field; }
    S state;
    function three() internal returns (bool, uint8, S storage) { return (true, 1, state); }
    function tuples() public {
        var (flag, small, s) = three();
        var (, last) = three();
        var (first,) = three();
        flag.kind(); small.kind(); s.field = 1; last.field; first.kind();
    }
    function members(Token token) public {
        token.balance(); token.transfer(1); token.send(1); token.send(this, 1); token.call().kind();
    }
    function pay(address) internal {}
    function pay(bool) internal {}
    function tag(bytes4) internal {}
    function tag(bool) internal {}
    function conversions(uint8 small) public { pay(0); pay(small); pay(this); tag(7); }
}";

const UNTIL_0_5: &str = "
contract Base { uint256 internal level; }
contract C is Attaching, Base {
    uint256 internal level;
    uint256[] list;
    function f(uint8 small, uint256 gas) public {
        level = list.push(1).kind();
        (small ** gas).kind();
        assembly { pop(gas) sstore(level_slot, small) }
    }
}";

const UNTIL_0_6: &str = "
contract Paid { constructor() public payable {} function f() public {} }
contract C is Attaching {
    function f(uint8 small) public {
        (2 ** small).kind();
        (1 << small).kind();
        (new Paid).value(1)().f();
    }
}";

const UNTIL_0_7: &str = "
contract C {
    using Signed for int16;
    function take(int16) internal {}
    function take(bool) internal {}
    function f(uint8 small, int16 signed) public { take(small); (small + signed).kind(); }
}";

const PAYABLE_SENDER: &str = "
library Pay { function pay(address payable) internal {} }
contract C {
    using Pay for address payable;
    function give(address payable) internal {}
    function give(bool) internal {}
    function f() public { msg.sender.pay(); give(msg.sender); }
}";

const NOT_INHERITED: &str = "
library Other { function kind(uint256) internal pure {} }
contract C is Attaching { using Other for uint256; function f(uint256 n, uint8 small) public { n.kind(); (2 ** small).kind(); } }";

#[test]
fn solidity_0_4() {
    let with_blocks = format!("pragma experimental \"v0.5.0\";{HOISTING}");
    check("0.4.26", &[HOISTING, &with_blocks, OF_0_4, UNTIL_0_5, UNTIL_0_6, UNTIL_0_7]);
}

#[test]
fn solidity_0_5() {
    check("0.5.17", &[HOISTING, UNTIL_0_5, UNTIL_0_6, UNTIL_0_7, PAYABLE_SENDER]);
}

#[test]
fn solidity_0_6() {
    check("0.6.12", &[UNTIL_0_6, UNTIL_0_7, PAYABLE_SENDER]);
}

#[test]
fn solidity_0_7() {
    check("0.7.6", &[UNTIL_0_7, PAYABLE_SENDER, NOT_INHERITED]);
}
