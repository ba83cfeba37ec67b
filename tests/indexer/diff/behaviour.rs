//! Who may call an entry point, and what it runs.

use super::{both, findings, versions};
use expect_test::expect;

#[test]
fn lost_guards_and_new_powers_are_warnings() {
    let (old, new) = both(
        "contract C {
            address owner; uint fee; mapping(uint => address) holders;
            modifier onlyOwner() { require(msg.sender == owner); _; }
            modifier holds(uint id) { require(msg.sender == holders[id]); _; }
            modifier hollowed() { «if (msg.sender != owner) revert();|» _; }
            function setFee(uint a) external «onlyOwner|» { fee = a; }
            function reset() external hollowed { fee = 0; }
            function renamed(uint «a|b») external holds(«a|b») { fee = 1; }
            function other() external holds(«1|2») { fee = 1; }
            function run(address target) external onlyOwner { target.«call|delegatecall»(''); }
            «|function take() external { owner = msg.sender; }
            function guarded() external onlyOwner { fee = 2; }
            function look() external view returns (uint) { return fee; }»
        }
        «|contract Fresh { uint n; function count() external { n++; } }»",
    );
    let project = versions(&old, &new);
    expect![[r#"
        warning[modifier-removed]: C: `setFee(uint256)` has lost the modifier `onlyOwner`, and now has none
        warning[guard-removed]: C: `setFee(uint256)` has lost the guard `msg.sender == owner`, and now has none
        warning[guard-removed]: C: `reset()` has lost the guard `msg.sender == owner`, and now has none
        warning[modifier-removed]: C: `other()` has lost the modifier `holds(1)`, and has gained `holds(2)`
        warning[guard-removed]: C: `other()` has lost the guard `msg.sender == holders[1]`, and has gained `msg.sender == holders[2]`
        warning[delegatecall-added]: C: `run(address)` has gained a delegatecall, at src/A.sol:10
        warning[unguarded-write]: C: the new `take()` writes `C.owner` with no condition on msg.sender
        info[contract-added]: Fresh: the contract `Fresh` is added
        warning[unguarded-write]: Fresh: the new `count()` writes `Fresh.n` with no condition on msg.sender
    "#]]
    .assert_eq(&findings(&project, "../old --allow abi-added,parameter-renamed"));
    assert!(!findings(&project, "../old --only storage").contains("warning"));
}
