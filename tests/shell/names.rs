//! How a name finds its declaration, and `show`.

use crate::Project;
use expect_test::expect;
use serde_json::json;

#[test]
fn show_gives_what_hover_gives() {
    let project = Project::vault();
    project.check(
        &["show", "Vault.withdraw(uint256)"],
        expect![[r#"
            src/Vault.sol:22

            function withdraw(uint256 amount) external

            Selector: 0x2e1a7d4d

            Effects: writes balanceOf; calls transfer{value}

            Access: open

            Pays the caller, less the fee.

            Parameters:
            - amount: What to take from the caller's balance
        "#]],
    );
    project.check(
        &["show", "Vault.rate"],
        expect![[r#"
        src/Vault.sol:11

        uint16 public rate

        Selector: 0x2c4e722e

        Slot: 0, offset 21, in Vault
    "#]],
    );
    project.check(
        &["show", "IVault"],
        expect![[r#"
        src/IVault.sol:5

        interface IVault

        Interface id: 0x62629a29

        Holds ether for its depositors
    "#]],
    );
    project.check(
        &["show", "IVault.Order.amount"],
        expect![[r#"
            src/IVault.sol:8

            uint96 amount

            Slot: 0, offset 20, from the start of a stored Order
        "#]],
    );
    project.check(&["show", "Vault.withdraw(uint256)", "--json"], expect![[r#"
        {"code":"function withdraw(uint256 amount) external","docs":[{"name":null,"tag":"notice","text":"Pays the caller, less the fee."},{"name":"amount","tag":"param","text":"What to take from the caller's balance"}],"facts":{"access":"open","effects":"writes balanceOf; calls transfer{value}","selector":"0x2e1a7d4d"},"kind":"function","line":22,"name":"Vault.withdraw(uint256)","path":"src/Vault.sol"}
    "#]]);
}

#[test]
fn an_ambiguous_name_lists_the_candidates() {
    let project = Project::vault();
    project.check(
        &["show", "withdraw"],
        expect![[r#"
        error: `withdraw` is ambiguous; give one of:
          IVault.withdraw(uint256)  (function at src/IVault.sol:22)
          IVault.withdraw(Order)  (function at src/IVault.sol:25)
          Vault.withdraw(uint256)  (function at src/Vault.sol:22)
          Vault.withdraw(Order)  (function at src/Vault.sol:27)
        exit 2
    "#]],
    );
    project.check(
        &["refs", "Fees"],
        expect![[r#"
        error: `Fees` is ambiguous; give one of:
          script/Keeper.sol:Fees  (contract at script/Keeper.sol:7)
          src/Fees.sol:Fees  (library at src/Fees.sol:4)
        exit 2
    "#]],
    );
}

#[test]
fn an_unknown_name_is_an_error() {
    let project = Project::vault();
    project.check(&["show", "Vault.nothing"], expect![[r#"
        error: the index has no declaration `Vault.nothing`; write a name as Contract, Contract.member or 'member(types)'
        exit 2
    "#]]);
    project.check(
        &["layout", "Vault.rate"],
        expect![[r#"
        error: the index has no contract `Vault.rate`; write a name as Contract, Contract.member or 'member(types)'
        exit 2
    "#]],
    );
    project.check(
        &["show", "x' OR 1 --"],
        expect![[r#"
        error: the index has no declaration `x' OR 1 --`; write a name as Contract, Contract.member or 'member(types)'
        exit 2
    "#]],
    );
}

#[test]
fn every_spelling_finds_the_overload() {
    let project = Project::vault();
    for name in [
        "Vault.withdraw(Order)",
        "Vault.withdraw((address,uint96))",
        "Vault.withdraw(Order calldata order)",
        "CappedVault.withdraw(Order)",
        "./src/Vault.sol:withdraw(Order)",
        "src/Vault.sol:27:withdraw",
    ] {
        assert_eq!(project.json(&["show", name])["name"], json!("Vault.withdraw(Order)"), "{name}");
    }
    assert_eq!(project.json(&["show", "Vault.withdraw( uint )"])["name"], json!("Vault.withdraw(uint256)"));
}

#[test]
fn locals_of_one_name_differ_by_line() {
    let project = Project::of(
        "contract A { function f() public {
         { uint8 x; x = 1; }
         { bool x; x; }
         } }",
    );
    project.check(
        &["refs", "A.f.x"],
        expect![[r#"
        error: `A.f.x` is ambiguous; give one of:
          src/A.sol:2:A.f.x  (local at src/A.sol:2)
          src/A.sol:3:A.f.x  (local at src/A.sol:3)
        exit 2
    "#]],
    );
    project.check(
        &["refs", "src/A.sol:2:A.f.x"],
        expect![[r#"
        path:line    access  in   target  code
        src/A.sol:2  write   A.f  A.f.x   { uint8 x; x = 1; }
    "#]],
    );
}

#[test]
fn an_unknown_name_suggests_the_nearest() {
    let project = Project::vault();
    project.check(
        &["show", "Vault.deposi"],
        expect![[r#"
        error: the index has no declaration `Vault.deposi`; did you mean `Vault.deposit`?
        exit 2
    "#]],
    );
    project.check(&["show", "src/Vault.sol:vault.withdrw(uint256)"], expect![[r#"
        error: the index has no declaration `src/Vault.sol:vault.withdrw(uint256)`; did you mean `src/Vault.sol:Vault.withdraw`?
        exit 2
    "#]]);
    project.check(
        &["layout", "Valut"],
        expect![[r#"
        error: the index has no contract `Valut`; did you mean `Vault`?
        exit 2
    "#]],
    );
}

#[test]
fn search_puts_the_very_name_first_and_then_the_sources() {
    let project = Project::with(
        [
            ("foundry.toml", ""),
            ("lib/d/D.sol", "function swap() {} function swapAll() {}"),
            ("script/S.sol", "contract S { function runSwap() external {} }"),
            ("src/Pool.sol", "import 'lib/d/D.sol'; contract Pool { event Swapped(uint256 swapId); }"),
        ]
        .map(|(path, text)| (path.into(), text.into())),
    );
    project.check(
        &["search", "swap"],
        expect![[r#"
        path:line       kind      name          signature
        lib/d/D.sol:1   function  swap          function swap()
        src/Pool.sol:1  event     Pool.Swapped  event Swapped(uint256 swapId)
        script/S.sol:1  function  S.runSwap     function runSwap() external
        lib/d/D.sol:1   function  swapAll       function swapAll()
    "#]],
    );
    project.check(&["search", "pool.swap(uint256)", "--json"], expect![[r#"
        [{"path":"src/Pool.sol","line":1,"kind":"event","name":"Pool.Swapped","signature":"event Swapped(uint256 swapId)"}]
    "#]]);
    project.check(
        &["search", "", "--kind", "contract", "--no-tests"],
        expect![[r#"
        path:line       kind      name  signature
        src/Pool.sol:1  contract  Pool  contract Pool
    "#]],
    );
    project.check(
        &["search", "%"],
        expect![[r#"
        note: no name in a file or a contract has `%`; try a shorter part of it
        path:line  kind  name  signature
    "#]],
    );
}

#[test]
fn show_gives_the_source_on_request() {
    let project = Project::of("contract A { uint256 a; function f() external {\r\n\ta = 1;\r\n} }");
    let shown = project.transcript(&mut project.command(&["show", "A.f", "--source"]));
    assert!(shown.ends_with("\n\n1\tfunction f() external {\n2\t\ta = 1;\n3\t}\n"), "{shown}");
    assert_eq!(project.json(&["show", "A.f", "--source"])["source"], "function f() external {\r\n\ta = 1;\r\n}");
    assert!(project.json(&["show", "A.f"]).get("source").is_none());
}
