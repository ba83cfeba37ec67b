//! Which contracts are compared, and with which.

use super::{failure, findings, versions};
use crate::project::Project;
use expect_test::expect;

const ONE: &str = "contract C { uint a; }";
const OTHER: &str = "contract C { bool b; }";

fn moved(old: &[(&str, &str)], new: &[(&str, &str)]) -> Project {
    let project = Project::new(new);
    project.write("../old/foundry.toml", "");
    old.iter().for_each(|(path, text)| project.write(format!("../old/{path}"), text));
    project
}

#[test]
fn a_moved_file_is_no_change() {
    for (old, new) in [
        (["src/A.sol", "src/B.sol"], ["src/A.sol", "src/deep/Other.sol"]),
        (["src/A.sol", "src/B.sol"], ["src/Y.sol", "src/X.sol"]),
    ] {
        let project = moved(&[(old[0], ONE), (old[1], OTHER)], &[(new[0], ONE), (new[1], OTHER)]);
        assert_eq!(
            project.run("diff ../old").expect(0).stdout,
            "0 breaking changes, 0 warnings, 0 other changes in 2 contracts\n"
        );
    }
    let interface = "interface I { function f() external; }";
    let project =
        moved(&[("src/I.sol", interface)], &[("src/A.sol", "import 'kit/I.sol';"), ("lib/kit/src/I.sol", interface)]);
    assert_eq!(findings(&project, "../old"), "");
}

#[test]
fn same_named_contracts_are_matched_by_path() {
    let old = [("src/v1/C.sol", ONE), ("src/v2/C.sol", OTHER)];
    assert!(findings(&moved(&old, &[("src/v1/C.sol", OTHER), ("src/v2/C.sol", ONE)]), "../old").contains("breaking"));
    let one = "contract C { uint a; uint c; }";
    let other = "contract C { bool b; uint c; }";
    assert!(
        !findings(&moved(&old, &[("src/x/v1/C.sol", one), ("src/x/v2/C.sol", other)]), "../old").contains("breaking")
    );

    let project = moved(&old, &[("src/X.sol", one), ("src/Y.sol", other)]);
    expect![[r#"
        error: the contracts named `C` have moved and changed, so they cannot be matched; compare each pair with `solidx diff BASE --upgrade PATH:NAME PATH:NAME`:
          in ../old: src/v1/C.sol
          in ../old: src/v2/C.sol
          src/X.sol
          src/Y.sol
    "#]].assert_eq(&failure(&project, "../old"));
    assert!(!findings(&project, "../old --upgrade src/v2/C.sol:C Y.sol:C").contains("breaking"));
}

#[test]
fn only_deployable_contracts_and_interfaces_of_the_sources_count() {
    let project =
        versions("abstract contract A { uint a; } library L { function f() public {} }", "abstract contract A {}");
    for path in ["test/T.sol", "script/S.sol", "src/A.t.sol", "lib/dep/src/D.sol"] {
        project.write(format!("../old/{path}"), ONE);
        project.write(path, "contract C {");
    }
    assert_eq!(findings(&project, "../old"), "");
}

#[test]
fn a_contract_does_not_escape_by_taking_another_name() {
    let project = versions("contract V1 { uint a; } contract Stateless {}", "contract V2 { int a; }");
    expect![[r#"
        breaking[contract-removed]: V1: the contract `V1` is gone, or no longer deployable; if another succeeds it, tag that `@custom:oz-upgrades-from V1`
        info[contract-added]: V2: the contract `V2` is added
    "#]].assert_eq(&findings(&project, "../old --only storage"));
    project.write("src/A.sol", "/// @custom:oz-upgrades-from V1\ncontract V2 { int a; }");
    expect![[r#"
        breaking[storage-retyped]: V2: `a` at slot 0 changes from uint256 to int256; if it is meant to read the old data so, tag it `@custom:oz-retyped-from uint256`
    "#]].assert_eq(&findings(&project, "../old --only storage"));
}

#[test]
fn two_contracts_of_one_project() {
    let project = Project::new(&[
        ("test/Old.sol", "contract V1 { uint a; function f() external {} }"),
        ("src/V2.sol", "contract V2 { uint b; uint a; }"),
        ("src/V3.sol", "contract V3 { uint a; uint b; function f() external {} }"),
        ("src/Unrelated.sol", "contract {"),
    ]);
    expect![[r#"
        src/V2.sol:1: breaking[storage-inserted]: V1 -> V2: `b` is inserted at slot 0, on the data of `uint256 a`; declare it after the last, or in a gap
        src/V2.sol:1: breaking[storage-moved]: V1 -> V2: `a` moves from slot 0 to slot 1
        src/V2.sol:1: breaking[function-removed]: V1 -> V2: the function `f()` is gone; it was at test/Old.sol:1

          V1 -> V2, storage:
            slot  offset  old            new
          ! 0     0       V1.a: uint256  V2.b: uint256
          ! 1     0       -              V2.a: uint256

        3 breaking changes, 0 warnings, 0 other changes in 1 contract
    "#]].assert_eq(&project.run("diff --upgrade V1 V2").expect(1).stdout);
    project.run("diff --upgrade test/Old.sol:V1 V3").expect(0);
    project.write("src/Again.sol", "contract V3 {}");
    let said = ["V0 V2", "V1 V3", "V2 V2"].map(|it| failure(&project, &format!("--upgrade {it}")));
    expect![[r#"
        error: there is no contract `V0`; check the spelling, or write PATH:NAME
        error: `V3` is ambiguous; write one of src/Again.sol:V3, src/V3.sol:V3
        error: both names mean one contract; name the old one and then the new one
    "#]]
    .assert_eq(&said.concat());
}

#[test]
fn a_tag_asks_for_an_upgrade_whether_or_not_anything_has_changed() {
    let text = "/// @custom:oz-upgrades-from test/Old.sol:V1\ncontract V2 { int a; }";
    let project = versions(text, text);
    expect![[r#"
        error: src/A.sol:2: `@custom:oz-upgrades-from test/Old.sol:V1` cannot be followed: there is no contract `test/Old.sol:V1`; check the spelling, or write PATH:NAME
    "#]].assert_eq(&failure(&project, "../old"));
    project.write("test/Old.sol", "contract V1 { uint a; }");
    assert!(findings(&project, "../old").starts_with("breaking[storage-retyped]: V2"));
}

#[test]
fn findings_for_ci() {
    let project = versions("contract C { uint a; error E(); } interface I {}", "contract C {\n  int a; uint b; }");
    expect![[r#"
        ::notice title=solidx (storage-added),file=src/A.sol,line=2,endLine=2,col=15,endColumn=16::src/A.sol:2:15: C: `b` (uint256) is added at slot 1
        ::error title=solidx (storage-retyped),file=src/A.sol,line=2,endLine=2,col=7,endColumn=8::src/A.sol:2:7: C: `a` at slot 0 changes from uint256 to int256; if it is meant to read the old data so, tag it `@custom:oz-retyped-from uint256`
        ::warning title=solidx (error-removed),file=src/A.sol,line=1,endLine=1,col=10,endColumn=11::src/A.sol:1:10: C: the error `E()` is gone; it was at src/A.sol:1

          C, storage:
            slot  offset  old           new
          ! 0     0       C.a: uint256  C.a: int256
            1     0       -             C.b: uint256

        ::error title=solidx (contract-removed),file=src/A.sol::src/A.sol: I: the interface `I` is gone
        2 breaking changes, 1 warning, 1 other change in 2 contracts
    "#]].assert_eq(&project.run("diff ../old --format github").expect(1).stdout);
    let outcome = project.run("diff ../old --format sarif").expect(1);
    assert_eq!(project.sarif_errors(&outcome.stdout), "");
    let run = &outcome.json()["runs"][0];
    let results = run["results"].as_array().unwrap().iter().map(|it| format!("{} {}\n", it["level"], it["ruleId"]));
    expect![[r#"
        "note" "storage-added"
        "error" "storage-retyped"
        "warning" "error-removed"
        "error" "contract-removed"
    "#]]
    .assert_eq(&results.collect::<String>());
    assert!(
        run["tool"]["driver"]["rules"].as_array().unwrap().iter().all(|it| it["shortDescription"]["text"].is_string())
    );
}
