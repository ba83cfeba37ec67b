//! `refs`, `callers` and `graph`.

use crate::Project;
use expect_test::expect;

#[test]
fn refs_tell_reads_from_writes() {
    let project = Project::vault();
    project.check(
        &["refs", "Vault.balanceOf"],
        expect![[r#"
        path:line         access  in             target           code
        src/Vault.sol:17  write   Vault.deposit  Vault.balanceOf  balanceOf[msg.sender] += msg.value;
        src/Vault.sol:37  write   Vault.burn     Vault.balanceOf  balanceOf[msg.sender] -= amount;
        src/Vault.sol:41  read    Vault._pay     Vault.balanceOf  uint256 held = balanceOf[msg.sender];
        src/Vault.sol:43  write   Vault._pay     Vault.balanceOf  balanceOf[msg.sender] = held - amount;
    "#]],
    );
    project.check(&["refs", "Owned.renounced", "--json"], expect![[r#"
        [{"path":"src/Owned.sol","line":11,"access":"read","in":"Owned.onlyOwner","target":"Owned.renounced","code":"if (renounced || msg.sender != owner) revert NotOwner();"},{"path":"src/Owned.sol","line":21,"access":"write","in":"Owned.renounce","target":"Owned.renounced","code":"renounced = true;"}]
    "#]]);
}

#[test]
fn refs_include_those_of_what_is_overridden() {
    let project = Project::vault();
    project.check(
        &["refs", "Vault.withdraw(uint256)"],
        expect![[r#"
        path:line             access  in            target                    code
        script/Keeper.sol:11  read    Keeper.drain  IVault.withdraw(uint256)  vault.withdraw(1 ether);
    "#]],
    );
}

#[test]
fn callers_come_through_interfaces_modifiers_and_reverts() {
    let project = Project::vault();
    project.check(
        &["callers", "Vault.withdraw(uint256)"],
        expect![[r#"
            path:line             kind  via   caller        callee                    code
            script/Keeper.sol:11  call  base  Keeper.drain  IVault.withdraw(uint256)  vault.withdraw(1 ether);
        "#]],
    );
    project.check(&["callers", "onlyOwner"], expect![[r#"
        path:line         kind      via   caller                           callee           code
        src/Owned.sol:20  modifier  name  Owned.renounce                   Owned.onlyOwner  function renounce() external onlyOwner {
        src/Proxy.sol:9   modifier  name  Proxy.collate_propagate_storage  Owned.onlyOwner  function collate_propagate_storage(bytes16) external view onlyOwner {}
        src/Vault.sol:31  modifier  name  Vault.setRate                    Owned.onlyOwner  function setRate(uint16 newRate) external onlyOwner {
    "#]]);
    project.check(
        &["callers", "TooLittle"],
        expect![[r#"
            path:line         kind    via   caller      callee            code
            src/Vault.sol:42  revert  name  Vault._pay  IVault.TooLittle  if (held < amount) revert TooLittle(held, amount);
        "#]],
    );
}

#[test]
fn an_override_is_not_run_by_its_own_super_or_by_a_qualified_call() {
    let project = Project::vault();
    project.check(
        &["callers", "Vault._pay"],
        expect![[r#"
            path:line         kind  via   caller                      callee      code
            src/Vault.sol:23  call  name  Vault.withdraw(uint256)     Vault._pay  _pay(msg.sender, amount);
            src/Vault.sol:28  call  name  Vault.withdraw(Order)       Vault._pay  _pay(order.to, order.amount);
            src/Vault.sol:53  call  name  CappedVault._pay            Vault._pay  super._pay(to, amount < cap ? amount : cap);
            src/Vault.sol:60  call  name  RoundVault.withdrawExactly  Vault._pay  Vault._pay(msg.sender, amount);
            src/Vault.sol:64  call  name  RoundVault._pay             Vault._pay  super._pay(to, amount - (amount % 1 gwei));
        "#]],
    );
    project.check(
        &["callers", "RoundVault._pay"],
        expect![[r#"
            path:line         kind  via   caller                   callee      code
            src/Vault.sol:23  call  base  Vault.withdraw(uint256)  Vault._pay  _pay(msg.sender, amount);
            src/Vault.sol:28  call  base  Vault.withdraw(Order)    Vault._pay  _pay(order.to, order.amount);
        "#]],
    );
}

#[test]
fn super_can_run_a_sibling_that_comes_later_in_a_diamond() {
    let project = Project::of(
        "contract Top { function f() public virtual {} }
         contract Left is Top { function f() public virtual override { super.f(); } }
         contract Right is Top { function f() public virtual override { super.f(); } }
         contract Alone is Top { function g() public { f(); this.f(); } }
         contract Both is Left, Right { function f() public override(Left, Right) {} }",
    );
    project.check(&["callers", "Left.f"], expect![[r#"
        path:line    kind  via    caller   callee  code
        src/A.sol:3  call  super  Right.f  Top.f   contract Right is Top { function f() public virtual override { super.f(); } }
    "#]]);
    project.check(
        &["callers", "Right.f"],
        expect![[r#"
            path:line  kind  via  caller  callee  code
        "#]],
    );
}

#[test]
fn callers_of_a_contract_are_those_that_create_it() {
    let project = Project::of(
        "contract A { constructor(uint8) {} }
         contract B is A(1) { function f() public { new A(2); } }",
    );
    project.check(
        &["callers", "A"],
        expect![[r#"
            path:line    kind              via   caller  callee         code
            src/A.sol:2  base_constructor  name  B       A.constructor  contract B is A(1) { function f() public { new A(2); } }
            src/A.sol:2  new               name  B.f     A.constructor  contract B is A(1) { function f() public { new A(2); } }
        "#]],
    );
    project.check(
        &["graph", "calls", "B"],
        expect![[r#"
        flowchart LR
          n0["B"]
          n1["A.constructor"]
          n2["B.f"]
          n0 --> n1
          n2 --> n1
    "#]],
    );
}

#[test]
fn a_call_graph_dashes_what_may_run() {
    let project = Project::vault();
    project.check(
        &["graph", "calls", "Keeper.drain"],
        expect![[r#"
        flowchart LR
          n0["Keeper.drain"]
          n1["IVault.withdraw(uint256)"]
          n2["Vault.withdraw(uint256)"]
          n3["Vault._pay"]
          n4["CappedVault._pay"]
          n5["RoundVault._pay"]
          n6["Fees.less"]
          n0 --> n1
          n0 -.-> n2
          n2 --> n3
          n2 -.-> n4
          n2 -.-> n5
          n3 --> n6
          n4 --> n3
          n5 --> n3
    "#]],
    );
    project.check(
        &["graph", "calls", "Keeper.drain", "--depth", "1", "--format", "dot"],
        expect![[r#"
        digraph {
          rankdir=LR;
          node [shape=box];
          n0 [label="Keeper.drain"];
          n1 [label="IVault.withdraw(uint256)"];
          n2 [label="Vault.withdraw(uint256)"];
          n0 -> n1;
          n0 -> n2 [style=dashed];
        }
    "#]],
    );
    project.check(
        &["graph", "calls", "Vault.rate"],
        expect![[r#"
        error: `Vault.rate` calls nothing, since its kind is state_variable; name a function or a contract
        exit 2
    "#]],
    );
}

#[test]
fn a_call_graph_dashes_where_super_leads_in_a_derived_contract() {
    let project = Project::of(
        "contract Top { function pay() public virtual {} }
        contract Side { function pay() public virtual {} }
        contract Mid is Top { function pay() public virtual override { super.pay(); } }
        abstract contract Part is Top { function pay() public virtual override { super.pay(); } }
        contract Plain is Mid {}
        contract First is Top, Side, Mid { function pay() public override(Top, Side, Mid) {} }
        contract Second is Top, Side, Part { function pay() public override(Top, Side, Part) {} }",
    );
    project.check(
        &["graph", "calls", "Mid.pay"],
        expect![[r#"
        flowchart LR
          n0["Mid.pay"]
          n1["Top.pay"]
          n2["Side.pay"]
          n0 --> n1
          n0 -.-> n2
    "#]],
    );
    project.check(
        &["graph", "calls", "Part.pay"],
        expect![[r#"
        flowchart LR
          n0["Part.pay"]
          n1["Top.pay"]
          n2["Side.pay"]
          n0 --> n1
          n0 -.-> n2
    "#]],
    );
    // Nothing inherits both `Plain` and `Side`.
    project.check(
        &["graph", "calls", "Plain.pay"],
        expect![[r#"
        flowchart LR
          n0["Mid.pay"]
          n1["Top.pay"]
          n0 --> n1
    "#]],
    );
}

#[test]
fn a_call_graph_ends_on_recursion() {
    let project = Project::of("function even() { odd$(); } function odd$() { even(); }");
    project.check(
        &["graph", "calls", "even"],
        expect![[r#"
        flowchart LR
          n0["even"]
          n1["odd#36;"]
          n0 --> n1
          n1 --> n0
    "#]],
    );
    project.check(&["graph", "calls", "even", "--json"], expect![[r#"
        {"nodes":[{"id":0,"name":"even","path":"src/A.sol","line":1},{"id":1,"name":"odd$","path":"src/A.sol","line":1}],"edges":[{"from":0,"to":1,"kind":"calls"},{"from":1,"to":0,"kind":"calls"}]}
    "#]]);
}

#[test]
fn an_inheritance_graph_goes_up_and_down_but_not_sideways() {
    let project = Project::vault();
    project.check(
        &["graph", "inheritance", "Vault"],
        expect![[r#"
        flowchart LR
          n0["Vault"]
          n1["Owned"]
          n2["IVault"]
          n3["CappedVault"]
          n4["RoundVault"]
          n0 --> n1
          n0 --> n2
          n3 --> n0
          n4 --> n0
    "#]],
    );
}

#[test]
fn callers_does_not_pass_over_selectors_strings_or_variables() {
    let project = Project::of(
        "error Closed();
        contract A {
            uint256 constant MAX = 1;
            function pay(uint256 amount) external {}
            // 'pay(uint256)'
            function f() external view { abi.encodeWithSignature('pay(uint256)', MAX); }
            function g() external pure returns (bytes4) { return Closed.selector; }
        }",
    );
    project.check(&["callers", "Closed"], expect![[r#"
        path:line    kind  via        caller  callee  code
        src/A.sol:7  use   .selector  A.g     Closed  function g() external pure returns (bytes4) { return Closed.selector; }
    "#]]);
    project.check(
        &["callers", "A.pay"],
        expect![[r#"
        warning: calls by the string "pay(uint256)" are not listed; it stands at src/A.sol:6
        path:line  kind  via  caller  callee  code
    "#]],
    );
    project.check(
        &["callers", "MAX"],
        expect![[r#"
        note: `MAX` is a variable, and `refs` lists its reads and writes
        path:line  kind  via  caller  callee  code
    "#]],
    );
    project.check(
        &["callers", "/src/A.sol:MAX"],
        expect![[r#"
        error: the index has no declaration `/src/A.sol:MAX`; give the path from the project's root
        exit 2
    "#]],
    );
}
