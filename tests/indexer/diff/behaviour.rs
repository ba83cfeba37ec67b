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
        warning[access-opened]: C: `setFee(uint256)` was restricted, and a stranger can now call it
        warning[modifier-removed]: C: `setFee(uint256)` has lost the modifier `onlyOwner`, and now has none
        warning[guard-removed]: C: `setFee(uint256)` has lost the guard `msg.sender == owner`, and now has none
        warning[access-opened]: C: `reset()` was restricted, and a stranger can now call it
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

/// The findings for these members, beside what guards can consult. `or` stands for `||`.
fn findings_for(members: &str) -> String {
    let (old, new) = both(&format!(
        "interface IAuthority {{ function can(address who, uint role) external view returns (bool); }}
        contract C {{
            enum Rank {{ None, User, Admin }}
            uint constant MINTER = 1; uint constant PAUSER = 2;
            address owner; address admin; bool paused; uint fee; IAuthority main; IAuthority spare;
            mapping(address => bool) operators; mapping(address => uint) level; mapping(address => Rank) rank;
            mapping(uint => mapping(address => bool)) roles;
            function _sender() internal view returns (address) {{ return msg.sender; }}
            function _has(uint role, address who) internal view returns (bool) {{ return roles[role][who]; }}
            function _checkOwner() internal view {{ if (owner != _sender()) revert(); }}
            {members}
        }}"
    ));
    let project = versions(&old.replace(" or ", " || "), &new.replace(" or ", " || "));
    findings(&project, "../old --allow abi-added,parameter-renamed")
}

#[test]
fn a_guard_that_is_reworded_or_made_stricter_is_not_removed() {
    let found = findings_for(
        "function swapped() external { require(«msg.sender == owner|owner == msg.sender»); fee = 1; }
        function negated() external { «require(msg.sender == owner)|if (msg.sender != owner) revert()»; fee = 1; }
        function intoHelper() external { «require(msg.sender == owner)|_checkOwner()»; fee = 1; }
        function inlined() external { require(«_has(MINTER, _sender())|roles[MINTER][msg.sender]»); fee = 1; }
        function mirrored() external { require(«level[msg.sender] >= 3|3 <= level[msg.sender]»); fee = 1; }
        function renamed(uint «a|b») external { require(«roles[a][msg.sender]|_has(b, msg.sender)»); fee = 1; }
        function narrowed() external { require(msg.sender == owner« or operators[msg.sender]|»); fee = 1; }
        function closed() external { «|_checkOwner();» fee = 1; }",
    );
    assert_eq!(found, "");
}

#[test]
fn a_guard_that_lets_in_other_callers_is_removed() {
    let found = findings_for(
        "function widened() external { require(msg.sender == owner«| or operators[msg.sender]»); fee = 1; }
        function moved() external { require(msg.sender == «owner|admin»); fee = 1; }
        function role() external { require(_has(«MINTER|PAUSER», msg.sender)); fee = 1; }
        function mask() external { require(level[msg.sender] & «MINTER|PAUSER» != 0); fee = 1; }
        function lowered() external { require(level[msg.sender] >= «3|1»); fee = 1; }
        function inclusive() external { require(level[msg.sender] «>|>=» 3); fee = 1; }
        function ranked() external { require(rank[msg.sender] == Rank.«Admin|User»); fee = 1; }
        function question() external { require(main.can(msg.sender, «MINTER|PAUSER»)); fee = 1; }
        function authority() external { require(«main|spare».can(msg.sender, MINTER)); fee = 1; }
        function literal() external { require(msg.sender == address(«1|2»)); fee = 1; }",
    );
    expect![[r#"
        warning[guard-removed]: C: `widened()` has lost the guard `msg.sender == owner`, and has gained `msg.sender == owner || operators[msg.sender]`
        warning[guard-removed]: C: `moved()` has lost the guard `msg.sender == owner`, and has gained `msg.sender == admin`
        warning[guard-removed]: C: `role()` has lost the guard `_has(MINTER, msg.sender)`, and has gained `_has(PAUSER, msg.sender)`
        warning[guard-removed]: C: `mask()` has lost the guard `level[msg.sender] & MINTER != 0`, and has gained `level[msg.sender] & PAUSER != 0`
        warning[guard-removed]: C: `lowered()` has lost the guard `level[msg.sender] >= 3`, and has gained `level[msg.sender] >= 1`
        warning[guard-removed]: C: `inclusive()` has lost the guard `level[msg.sender] > 3`, and has gained `level[msg.sender] >= 3`
        warning[guard-removed]: C: `ranked()` has lost the guard `rank[msg.sender] == Rank.Admin`, and has gained `rank[msg.sender] == Rank.User`
        warning[guard-removed]: C: `question()` has lost the guard `main.can(msg.sender, MINTER)`, and has gained `main.can(msg.sender, PAUSER)`
        warning[guard-removed]: C: `authority()` has lost the guard `main.can(msg.sender, MINTER)`, and has gained `spare.can(msg.sender, MINTER)`
        warning[guard-removed]: C: `literal()` has lost the guard `msg.sender == address(1)`, and has gained `msg.sender == address(2)`
    "#]].assert_eq(&found);
}

#[test]
fn going_from_restricted_to_open_is_a_finding_of_its_own() {
    let found = findings_for(
        "function flipped() external { require(msg.sender «==|!=» owner); fee = 1; }
        function enclosed() external { «|if (paused) »_checkOwner(); fee = 1; }
        function operate() external { require(operators[msg.sender]); fee = 1; }
        «|function enlist() external { operators[msg.sender] = true; }»",
    );
    expect![[r#"
        warning[access-opened]: C: `flipped()` was restricted, and a stranger can now call it
        warning[guard-removed]: C: `flipped()` has lost the guard `msg.sender == owner`, and has gained `msg.sender != owner`
        warning[access-opened]: C: `enclosed()` was restricted, and a stranger can now call it
        warning[guard-removed]: C: `enclosed()` has lost the guard `owner == msg.sender`, and has gained `!paused || owner == msg.sender`
        warning[access-opened]: C: `operate()` was restricted, and a stranger can now call it
        warning[unguarded-write]: C: the new `enlist()` writes `C.operators` with no condition on msg.sender
    "#]].assert_eq(&found);
}
