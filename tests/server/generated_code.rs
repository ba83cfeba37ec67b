//! Every action that is offered gives code that the real solc accepts, in awkward cases and in old versions.

use crate::support::{Project, apply, as_block, lines, list, position, text};
use crate::tools::SOLC;
use expect_test::{Expect, expect};
use serde_json::{Value, json};
use std::collections::BTreeMap;

/// A case is the text of `A.sol`, then other files after `//- Name.sol`. Actions are asked for at `$0`, with solc's
/// first diagnostic of `code` in that file if one is given. Each is taken in its own copy of the case.
fn check(version: &str, cases: &[(&str, &str)], expect: Expect) {
    let mut fixture = format!("//- foundry.toml\n[profile.default]\nsolc = '{version}'\n");
    for (number, (_, case)) in cases.iter().enumerate() {
        fixture += &format!("//- A.sol\n{}\n", case.replace("$0", "")).replace("//- ", &format!("//- src/{number}/"));
    }
    let project = Project::new(&fixture);
    let mut reports: Vec<Value> = Vec::new();
    let mut editor = project.index_with(&["--compiler", "embedded"]).editor();
    let (mut shown, mut results) = (Vec::new(), BTreeMap::new());
    for (number, (code, case)) in cases.iter().enumerate() {
        let (folder, path) = (format!("src/{number}/"), format!("src/{number}/A.sol"));
        let source = &project.files[&path];
        let range = |start, end| json!({ "start": position(source, start), "end": position(source, end) });
        let is_wanted = |it: &Value| it["errorCode"] == *code && it["sourceLocation"]["file"] == path;
        // solc stops at some errors, so the cases from here on may need a run of their own.
        if !code.is_empty() && !reports.iter().any(is_wanted) {
            let rest = project.files.range(folder.clone()..).map(|(path, text)| (path.clone(), text.clone()));
            reports = Project::compile_with(version, &rest.collect(), json!({}));
        }
        let report = reports.iter().find(|it| is_wanted(it));
        assert_eq!(report.is_some(), !code.is_empty(), "no {code} in {case}");
        let diagnostics = Vec::from_iter(report.map(|it| {
            let [start, end] = ["start", "end"].map(|end| it["sourceLocation"][end].as_u64().unwrap() as usize);
            json!({ "range": range(start, end), "code": code, "message": it["message"] })
        }));
        let cursor = case.find("$0").unwrap_or(source.len());
        editor.open(&path);
        editor.cursor = (path.clone(), cursor);
        let asked = json!({ "range": range(cursor, cursor), "context": { "diagnostics": diagnostics } });
        let actions = editor.ask_with("codeAction", asked);
        let mut summaries = Vec::new();
        for (choice, action) in list(&actions).iter().enumerate() {
            let mut written = Vec::new();
            for (path, source) in project.files.iter().filter(|(path, _)| path.starts_with(&folder)) {
                let edits = list(&action["edit"]["changes"][editor.uri(path).as_str()]);
                written.extend(edits.iter().flat_map(|it| text(&it["newText"]).split_whitespace()));
                results.insert(format!("{choice}/{path}"), apply(source, edits));
            }
            summaries.push(if code.is_empty() { written.join(" ") } else { text(&action["title"]).into() });
        }
        shown.push(if summaries.is_empty() { "none".into() } else { summaries.join(" | ") });
    }
    let reports = Project::compile_with(version, &results, json!({}));
    let errors = reports.iter().filter(|it| it["severity"] == "error");
    assert_eq!(lines(errors.map(|it| text(&it["formattedMessage"]).into())), "");
    expect.assert_eq(&as_block(&lines(shown).replace("\"not implemented\"", "…")));
}

fn check_assists(version: &str, cases: &[&str], expect: Expect) {
    check(version, &cases.iter().map(|it| ("", *it)).collect::<Vec<_>>(), expect);
}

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
fn a_stub_leaves_room_for_heirs() {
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

#[test]
fn an_import_is_offered_only_where_it_compiles() {
    check_assists(
        SOLC,
        &[
            "pragma solidity ^0.8.0; contract A is $0One {}\n//- Old.sol\npragma solidity ^0.5.0; contract One {}",
            "contract A is $0Two {}\n//- Two.sol\ncontract Two {}\n//- User.sol\nimport './A.sol'; struct Two { bool b; }",
            "contract A is $0Three {}\n//- T.sol\ncontract Three {}\n//- User.sol\nimport './A.sol'; import './T.sol';",
        ],
        expect![[r#"
            none
            none
            import {Three} from "./T.sol";
        "#]],
    );
}

#[test]
fn fixes_for_overriding() {
    check(
        SOLC,
        &[
            (
                "4327",
                "import {H as P} from './P.sol'; import {H as Q} from './Q.sol'; contract A is P, Q { function f() public override(P) {} }
                \n//- P.sol\ncontract H { function f() public virtual {} }\n//- Q.sol\ncontract H { function f() public virtual {} }",
            ),
            (
                "4327",
                "import {B} from './B.sol'; interface I { function f() external; } contract A is B, I { function f()external override {} }
                \n//- B.sol\ninterface I { function f() external; } interface B is I {}",
            ),
            (
                "9098",
                "interface I { function f() external; } abstract contract B { function f() public virtual; }
                contract A is I, B { function f() external override(I, B) {} }",
            ),
            ("7792", "contract A { function f() public // why\n override {} }"),
            ("5424", "abstract contract A { function f() private; }"),
            ("3656", "contract A { constructor() public {} function f() public virtual; }"),
            ("3656", "contract A { function f() public virtual; } contract M { A a = new A(); }"),
        ],
        expect![[r#"
            Mark `f` as `override(P, Q)`
            Mark `f` as `override(I_, I)`
            Make `A.f` public
            Remove `override`
            none
            Make `A` abstract
            none
        "#]],
    );
}

#[test]
fn a_visibility_suits_the_head_and_the_callers() {
    check(
        SOLC,
        &[
            ("4937", "contract A { function f() {} function g() public { f(); } }"),
            ("4937", "contract A { function f() {} } contract B is A { function g() public { f(); } }"),
            ("4937", "contract A { function f() {} } function g(A a) { a.f(); }"),
            ("4937", "contract A { function f(uint[] storage a) {} }"),
            ("4937", "contract A { function f(function() then) {} }"),
            ("4937", "contract A { function f() virtual {} } contract B is A { function f() internal override {} }"),
        ],
        expect![[r#"
            Make `A.f` public | Make `A.f` internal | Make `A.f` private
            Make `A.f` public | Make `A.f` internal
            Make `A.f` public | Make `A.f` external
            Make `A.f` internal | Make `A.f` private
            Make `A.f` internal | Make `A.f` private
            Make `A.f` internal
        "#]],
    );
    check(
        "0.6.12",
        &[("4937", "contract A { constructor() {} }"), ("4937", "abstract contract A { constructor() {} }")],
        expect![[r#"
            Make `A.constructor` public
            Make `A.constructor` public | Make `A.constructor` internal
        "#]],
    );
}

#[test]
fn a_mutability_is_carried_to_the_callers() {
    check(
        SOLC,
        &[
            (
                "8961",
                "contract A { uint x; function f() public view { x = 1; } modifier m() { f(); _; } function g() public view m {} }
                \n//- B.sol\nimport './A.sol'; function h(A a) view { a.g(); a.f.selector; } function k(A a) { a.f(); }",
            ),
            ("2527", "contract A { uint x; function f() public pure { x; } function g() public pure { f(); } function h() public view { f(); } }"),
            (
                "8961",
                "interface I { function g() external view; }
                contract A is I { uint x; function f() public view { x = 1; } function g() external view { f(); } }",
            ),
            ("8961", "contract A { uint x; function f() internal view { x = 1; } function() internal view p = f; }"),
            ("2527", "contract A { function f() public pure { msg.value; } }"),
            ("5887", "contract A { function f() public virtual { msg.value; } } contract B is A { function f() public override {} }"),
            ("5887", "contract A { fallback() external { msg.value; } } function f(address a) { A(a); }"),
        ],
        expect![[r#"
            Let `f` change state, and adjust its 2 callers
            Make `A.f` view, and adjust its caller
            none
            none
            Make `A.f` payable
            none
            none
        "#]],
    );
}

#[test]
fn a_data_location_suits_the_uses() {
    check(
        SOLC,
        &[
            ("6651", "contract A { function f(uint[] a) public { a[0] = 1; } }"),
            ("6651", "contract A { function f(string s) public {} function g() public { f('text'); } }"),
            (
                "6651",
                "contract A { uint[] all; function f(uint[] a) internal { a.push(1); } function g() public { f(all); } }",
            ),
            ("6651", "contract A { function f() internal returns (string) { return 'text'; } }"),
            ("6651", "contract A { uint[] all; function f() internal returns (uint[]) { return all; } }"),
            ("6651", "contract A { uint[] all; function f() public view { uint[] a = all; a[0] = 1; } }"),
            ("6651", "contract A { function f(bytes b) external { assembly { pop(b.length) } } }"),
            (
                "6651",
                "abstract contract B { function f(bytes calldata b) public virtual; } contract A is B { function f(bytes b) public override {} }",
            ),
        ],
        expect![[r#"
            Put it in memory
            Put it in memory
            Put it in storage
            Put it in memory
            Put it in memory | Put it in storage
            Put it in memory
            Put it in calldata
            Put it in calldata
        "#]],
    );
}
