//! What each tool answers, and its errors.

use crate::agent::Agent;
use crate::project::Project;
use crate::tools::SOLC;
use expect_test::expect;
use serde_json::json;

#[test]
fn search_and_show() {
    let project = Project::fixture("vault");
    let mut agent = Agent::new(&project);
    expect![[r#"
        path:line | kind | name | signature
        src/IVault.sol:22 | function | IVault.withdraw(uint256) | function withdraw(uint256 amount) external
        src/IVault.sol:25 | function | IVault.withdraw(Order) | function withdraw(Order calldata order) external
        src/Vault.sol:22 | function | Vault.withdraw(uint256) | function withdraw(uint256 amount) external
        src/Vault.sol:27 | function | Vault.withdraw(Order) | function withdraw(Order calldata order) external
        src/Vault.sol:59 | function | RoundVault.withdrawExactly | function withdrawExactly(uint256 amount) external
    "#]]
    .assert_eq(&agent.call("search", json!({"query": "WITHDRAW", "kind": "function"})));
    expect![[r#"
        path:line | kind | name | signature
        src/Vault.sol:50 | state_variable | CappedVault.cap | uint256 internal cap
        src/Vault.sol:52 | function | CappedVault._pay | function _pay(address to, uint256 amount) internal override
    "#]]
    .assert_eq(&agent.call("search", json!({"query": "capped."})));
    expect![[r#"
        path:line | kind | name | signature
        src/Vault.sol:31 | function | Vault.setRate | function setRate(uint16 newRate) external onlyOwner
    "#]]
    .assert_eq(&agent.call("search", json!({"query": "rate set"})));
    expect![[r#"
        note: no name in a file or a contract has `depsoit`; did you mean `deposit`?
    "#]]
    .assert_eq(&agent.call("search", json!({"query": "depsoit"})));
    expect![[r#"
        src/Vault.sol:11

        uint16 public rate

        Selector: 0x2c4e722e

        Slot: 0, offset 21, in Vault
    "#]]
    .assert_eq(&agent.call("show", json!({"name": "Vault.rate"})));
    expect![[r#"
        src/Vault.sol:16

        function deposit() external payable

        Selector: 0xd0e30db0

        Effects: writes balanceOf, lastDeposit

        Access: open

        Credits the caller with the ether sent.

        16 |     function deposit() external payable {
        17 |         balanceOf[msg.sender] += msg.value;
        18 |         lastDeposit = block.timestamp;
        19 |     }
    "#]]
    .assert_eq(&agent.call("show", json!({"name": "Vault.deposit", "source": true})));
}

#[test]
fn uses_and_calls() {
    let project = Project::fixture("vault");
    let mut agent = Agent::new(&project);
    expect![[r#"
        path:line | access | in | target | code
        src/Vault.sol:32 | write | Vault.setRate | Vault.rate | rate = newRate;
        src/Vault.sol:45 | read | Vault._pay | Vault.rate | payable(to).transfer(amount.less(rate));
    "#]]
    .assert_eq(&agent.call("refs", json!({"name": "Vault.rate"})));
    expect![[r#"
        path:line | kind | via | caller | callee | code
        script/Keeper.sol:11 | call | base | Keeper.drain | IVault.withdraw(uint256) | vault.withdraw(1 ether);
    "#]]
    .assert_eq(&agent.call("callers", json!({"name": "Vault.withdraw(uint256)"})));
    expect![[r#"
        path:line | kind | via | caller | callee | code
        [none]
    "#]]
    .assert_eq(&agent.call("callers", json!({"name": "Vault.withdraw(uint256)", "no_tests": true})));
    expect![[r#"
        Vault  src/Vault.sol:8

          setRate(uint16)  src/Vault.sol:31
            access      restricted
            modifiers   onlyOwner
            guards      msg.sender == owner
            writes      Vault.rate
            reads       Owned.owner, Owned.renounced
    "#]]
    .assert_eq(&agent.call("entrypoints", json!({"contracts": ["Vault"], "writes": "rate"})));
    expect![[r#"
        note: no entry point writes `owner`
    "#]]
    .assert_eq(&agent.call("entrypoints", json!({"contracts": ["Vault"], "writes": "owner"})));
}

#[test]
fn layout_selector_and_query() {
    let project = Project::fixture("vault");
    let mut agent = Agent::new(&project);
    expect![[r#"
        location | slot | offset | bytes | name | type | path:line
        storage | 0 | 0 | 20 | Owned.owner | address | src/Owned.sol:5
        storage | 0 | 20 | 1 | Owned.renounced | bool | src/Owned.sol:6
    "#]]
    .assert_eq(&agent.call("layout", json!({"name": "Owned", "expand": null})));
    expect![[r#"
        selector | kind | signature | name | path:line
        0x42966c68 | function | collate_propagate_storage(bytes16) | Proxy.collate_propagate_storage | src/Proxy.sol:9
        0x42966c68 | function | burn(uint256) | Vault.burn | src/Vault.sol:36
    "#]]
    .assert_eq(&agent.call("selector", json!({"data": "0x42966c68"})));
    let sql = "-- errors\nSELECT path, line, name FROM nodes WHERE kind = 'error'";
    expect![[r#"
        path:line | name
        src/IVault.sol:14 | TooLittle
        src/IVault.sol:15 | Frozen
        src/Owned.sol:8 | NotOwner
    "#]]
    .assert_eq(&agent.call("query", json!({"sql": sql})));
}

#[test]
fn a_failing_check_is_a_result_with_its_errors_first() {
    let head = "// SPDX-License-Identifier: MIT\npragma solidity 0.8.26;\n";
    let project = Project::new(&[
        ("src/A.sol", &format!("{head}contract A {{ uint256 a; function f(uint256 a) external {{}} }}")),
        ("src/B.sol", &format!("{head}contract B {{ uint256 b = true; }}")),
    ])
    .with_solc(&[SOLC]);
    expect![[r#"
        src/B.sol:3:26: error[7407]: Type bool is not implicitly convertible to expected type uint256.
            3 | contract B { uint256 b = true; }
              |                          ^^^^
        src/A.sol:3:36: warning[2519]: This declaration shadows an existing declaration.
            3 | contract A { uint256 a; function f(uint256 a) external {} }
              |                                    ^^^^^^^^^
        1 error, 1 warning in 2 files (solc 0.8.26)
    "#]]
    .assert_eq(&Agent::new(&project).call("check", json!({})));
    assert_eq!(project.index_files(), [""; 0]);
}

#[test]
fn a_breaking_diff_is_a_result() {
    let project = Project::new(&[("src/A.sol", "contract A { uint256 a; }\ncontract B { address a; }")]);
    for arguments in ["init -q", "add .", "-c user.name=t -c user.email=t@example.com commit -qm old"] {
        project.outcome(project.program("git").args(arguments.split(' '))).expect(0);
    }
    let mut agent = Agent::new(&project);
    expect![[r#"
        0 breaking changes, 0 warnings, 0 other changes in 2 contracts
    "#]]
    .assert_eq(&agent.call("diff", json!({})));
    project.replace("src/A.sol", "uint256 a;", "uint256 first; uint256 a;");
    expect![[r#"
        src/A.sol:1: breaking[storage-inserted]: A: `first` is inserted at slot 0, on the data of `uint256 a`; declare it after the last, or in a gap
        src/A.sol:1: breaking[storage-moved]: A: `a` moves from slot 0 to slot 1

          A, storage:
            slot  offset  old           new
          ! 0     0       A.a: uint256  A.first: uint256
          ! 1     0       -             A.a: uint256

        2 breaking changes, 0 warnings, 0 other changes in 2 contracts
    "#]].assert_eq(&agent.call("diff", json!({"base": "HEAD"})));
    expect![[r#"
        0 breaking changes, 0 warnings, 0 other changes in 2 contracts
    "#]]
    .assert_eq(&agent.call("diff", json!({"only": "abi", "allow": ["storage-renamed"]})));
    expect![[r#"
        src/A.sol:1: breaking[storage-inserted]: B -> A: `first` is inserted at slot 0, on the data of `address a`; declare it after the last, or in a gap
        src/A.sol:1: breaking[storage-moved]: B -> A: `a` moves from slot 0 to slot 1
        src/A.sol:1: breaking[storage-retyped]: B -> A: `a` at slot 0 changes from address to uint256

          B -> A, storage:
            slot  offset  old           new
          ! 0     0       B.a: address  A.first: uint256
          ! 1     0       -             A.a: uint256

        3 breaking changes, 0 warnings, 0 other changes in 1 contract
    "#]].assert_eq(&agent.call("diff", json!({"upgrade": ["B", "A"]})));
    expect![[r#"
        error: there is no git revision, folder or file `--output=x`; check the spelling, or fetch it
    "#]]
    .assert_eq(&agent.fail("diff", json!({"base": "--output=x"})));
}

#[test]
fn an_error_gives_the_next_step() {
    let project = Project::fixture("vault");
    let mut agent = Agent::new(&project);
    let calls = [
        ("show", json!({"name": "Vault.withdraw"})),
        ("refs", json!({"name": "Vault.balanceof"})),
        ("callers", json!({"name": "Nothing"})),
        ("search", json!({"query": "a", "kind": "method"})),
        ("selector", json!({"data": "burn"})),
        ("show", json!({})),
        ("show", json!({"symbol": "Vault"})),
        ("check", json!({"files": "[src"})),
        ("refs", json!({"name": "Vault", "offset": -1})),
        ("diff", json!({"upgrade": ["Vault"]})),
        ("diff", json!({"only": "all"})),
        ("query", json!({"sql": "SELEC 1"})),
        ("query", json!({"sql": "SELECT 1\0"})),
    ];
    expect![[r#"
        error: `Vault.withdraw` is ambiguous; give one of:
          Vault.withdraw(uint256)  (function at src/Vault.sol:22)
          Vault.withdraw(Order)  (function at src/Vault.sol:27)
        error: the index has no declaration `Vault.balanceof`; did you mean `Vault.balanceOf`?
        error: the index has no declaration `Nothing`; write a name as Contract, Contract.member or 'member(types)', or find it with `search`
        error: no declaration is of the kind `method`; the index has: constructor, contract, error, event, function, interface, library, modifier, state_variable, struct
        error: `burn` is not 4 or more bytes in hexadecimal; give a selector, a topic, calldata or revert data
        error: missing field `name`; `show` takes name (string), offset (integer), project (string), source (boolean)
        error: unknown field `symbol`, expected `name` or `source`; `show` takes name (string), offset (integer), project (string), source (boolean)
        error: invalid type: string "[src", expected a sequence; `check` takes files (array), offset (integer), project (string)
        error: invalid value: integer `-1`, expected usize; `refs` takes name (string), no_tests (boolean), offset (integer), project (string)
        error: give `upgrade` two contracts: the old, then the new
        error: `only` cannot be `all`; give one of storage, abi
        error: near "SELEC": syntax error; write one SELECT over the views, in SQLite's dialect
        error: an argument has a NUL character; leave it out
    "#]].assert_eq(&calls.map(|(tool, arguments)| agent.fail(tool, arguments)).concat());

    let unknown = agent.fail("query", json!({"sql": "SELECT file FROM refs"}));
    assert!(unknown.starts_with("error: no such column: file; the views are:\n"), "{unknown}");
    assert!(unknown.contains("\n  refs(path, offset, line, target_path, target_offset, access)\n"), "{unknown}");
}

#[test]
fn entrypoints_can_be_brief_and_only_the_open_ones() {
    let project = Project::fixture("vault");
    let mut agent = Agent::new(&project);
    expect![[r#"
        Vault  src/Vault.sol:8
          open        deposit() payable
          open        withdraw(uint256)
          open        withdraw(Order)
          restricted  setRate(uint16)  if msg.sender == owner
          open        burn(uint256)
          restricted  renounce()  if msg.sender == owner
    "#]]
    .assert_eq(&agent.call("entrypoints", json!({"contracts": ["Vault"], "brief": true})));
    expect![[r#"
        Vault  src/Vault.sol:8
          open        deposit() payable
          open        withdraw(uint256)
          open        withdraw(Order)
          open        burn(uint256)
    "#]]
    .assert_eq(&agent.call("entrypoints", json!({"contracts": ["Vault"], "brief": true, "open": true})));
    expect![[r#"
        note: each of the entry points is restricted
    "#]]
    .assert_eq(&agent.call("entrypoints", json!({"contracts": ["Vault.setRate"], "open": true})));
}
