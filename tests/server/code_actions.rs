//! Each action is offered for the real solc's diagnostic, and the real solc accepts the result.

use crate::diagnostics::settled;
use crate::support::{Editor, Project, apply, as_block, lines, list, position, text};
use crate::tools;
use expect_test::{Expect, expect};
use serde_json::{Value, json};
use std::collections::BTreeMap;

const HEAD: &str = "// SPDX-License-Identifier: MIT\npragma solidity ^0.8.0;\n";

fn actions(editor: &mut Editor, range: &Value, diagnostics: Value) -> Vec<Value> {
    list(&editor.ask_with("codeAction", json!({ "range": range, "context": { "diagnostics": diagnostics } }))).to_vec()
}

fn actions_at_cursor(editor: &mut Editor) -> Vec<Value> {
    let at = editor.at_cursor(json!({}))["position"].take();
    actions(editor, &json!({ "start": at, "end": at }), json!([]))
}

fn titles(actions: &[Value]) -> String {
    actions.iter().map(|it| text(&it["title"])).collect::<Vec<_>>().join(" | ")
}

/// Each case is a file with one diagnostic, and the first action is taken. solc stops after the first of
/// its stages that finds an error, so the cases of one call must fail in the same stage.
fn check_fixes(cases: &[&str], expect: Expect) {
    let fixture = cases.iter().enumerate().map(|(at, case)| {
        let head = if case.contains("contract Bare") { "" } else { HEAD };
        format!("//- src/{at:02}.sol\n{head}{case}\n")
    });
    let project = Project::new(&fixture.collect::<String>());
    let (mut editor, diagnostics) = (project.indexed().editor(), Project::compile(&project.files, &[]));
    let mut shown = Vec::new();
    for (path, source) in &project.files {
        let diagnostic = diagnostics
            .iter()
            .find(|it| it["sourceLocation"]["file"] == *path)
            .unwrap_or_else(|| panic!("none for {source}"));
        let [start, end] = ["start", "end"]
            .map(|it| position(source, diagnostic["sourceLocation"][it].as_u64().unwrap_or(0) as usize));
        let range = json!({ "start": start, "end": end });
        editor.open(path);
        editor.cursor = (path.clone(), 0);
        let offered = actions(
            &mut editor,
            &range,
            json!([{ "range": range, "code": diagnostic["errorCode"], "message": diagnostic["message"] }]),
        );
        editor.apply(&offered.first().unwrap_or_else(|| panic!("nothing for {diagnostic}"))["edit"]);
        shown.push(format!(
            "{}\n    {}",
            titles(&offered),
            editor.text(path).replace(HEAD, "").trim().replace('\n', "\n    ")
        ));
    }
    expect.assert_eq(&as_block(&lines(shown)));
    assert_eq!(lines(Project::compile(&editor.buffers, &[]).iter().map(|it| text(&it["formattedMessage"]).into())), "");
}

#[test]
fn fixes_for_warnings_and_mutability() {
    check_fixes(
        &[
            "pragma solidity ^0.8.0; contract Bare {}",
            "// SPDX-License-Identifier: MIT\ncontract Bare {}",
            "contract C { function f() public returns (uint) { return 1; } }",
            "contract C { uint x; function f() external returns (uint) { return x; } }",
            "contract C { uint x; function f() public pure returns (uint) { return x; } }",
            "contract C { uint x; function f() public view virtual { x = 1; } }",
            "contract C { uint x; function f() external { x = msg.value; } }",
        ],
        expect![[r#"
            Add an SPDX line
                // SPDX-License-Identifier: UNLICENSED
                pragma solidity ^0.8.0; contract Bare {}
            Add `pragma solidity ^0.8.26;`
                // SPDX-License-Identifier: MIT
                pragma solidity ^0.8.26;
                contract Bare {}
            Make `C.f` pure
                contract C { function f() public pure returns (uint) { return 1; } }
            Make `C.f` view
                contract C { uint x; function f() external view returns (uint) { return x; } }
            Make `C.f` view
                contract C { uint x; function f() public view returns (uint) { return x; } }
            Let `f` change state
                contract C { uint x; function f() public virtual { x = 1; } }
            Make `C.f` payable
                contract C { uint x; function f() external payable { x = msg.value; } }
        "#]],
    );
}

#[test]
fn fixes_for_visibility() {
    check_fixes(
        &["contract C { function f() pure {} }", "interface I { function f(); }"],
        expect![[r#"
        Make `C.f` public | Make `C.f` external | Make `C.f` internal | Make `C.f` private
            contract C { function f() public pure {} }
        Make `I.f` external
            interface I { function f() external; }
    "#]],
    );
}

#[test]
fn fixes_for_data_locations() {
    check_fixes(
        &["contract C { function f(string) public {} }"],
        expect![[r#"
        Put it in memory | Put it in calldata
            contract C { function f(string memory) public {} }
    "#]],
    );
    check_fixes(
        &["contract C { function f(uint[] storage list) external {} }"],
        expect![[r#"
        Put it in memory | Put it in calldata
            contract C { function f(uint[] memory list) external {} }
    "#]],
    );
    check_fixes(
        &["contract C { function f(uint memory a) public {} }"],
        expect![[r#"
        Remove the data location
            contract C { function f(uint a) public {} }
    "#]],
    );
}

#[test]
fn fixes_for_virtual_override_abstract_and_checksums() {
    check_fixes(
        &[
            "contract B { function f() public {} } contract C is B { function f() public override {} }",
            "contract B { modifier m() virtual { _; } } contract C is B { modifier m() { _; } }",
            "contract B { function f() external view virtual returns (uint) {} } contract C is B { uint public f; }",
            "interface I { function f() external; } interface J { function f() external; } contract C is I, J { function f() external {} }",
            "abstract contract C { function f() public view returns (uint); }",
            "contract C { function f() public override {} }",
            "contract C { function f() public virtual; }",
            "address constant A = 0x5aaeb6053f3e94c9b9a09f33669435e7ef1beaed;",
        ],
        expect![[r#"
            Make `B.f` virtual
                contract B { function f() public virtual {} } contract C is B { function f() public override {} }
            Mark `m` as `override`
                contract B { modifier m() virtual { _; } } contract C is B { modifier m() override { _; } }
            Mark `f` as `override`
                contract B { function f() external view virtual returns (uint) {} } contract C is B { uint public override f; }
            Mark `f` as `override(I, J)`
                interface I { function f() external; } interface J { function f() external; } contract C is I, J { function f() external override(I, J) {} }
            Make `C.f` virtual
                abstract contract C { function f() public view virtual returns (uint); }
            Remove `override`
                contract C { function f() public {} }
            Make `C` abstract
                abstract contract C { function f() public virtual; }
            Write the address as 0x5aAeb6053F3E94C9b9A09f33669435E7Ef1BeAed
                address constant A = 0x5aAeb6053F3E94C9b9A09f33669435E7Ef1BeAed;
        "#]],
    );
}

/// Takes the first action at the cursor, on unsaved buffers.
fn check_first(fixture: &str, expect: Expect) {
    let project = Project::new(fixture);
    let mut editor = project.unsaved_editor();
    let offered = actions_at_cursor(&mut editor);
    editor.apply(&offered[0]["edit"]);
    expect.assert_eq(&as_block(&format!("{}\n{}", titles(&offered), editor.text("src/A.sol"))));
    let files: BTreeMap<_, _> = project.files.keys().map(|path| (path.clone(), editor.text(path))).collect();
    Project::assert_compiles(&files, &["dep/=lib/dep/src/"]);
}

#[test]
fn a_missing_import_is_added_from_each_file_that_has_the_name() {
    check_first(
        "
        // SPDX-License-Identifier: MIT
        /// A shop.
        contract C is Tok$0en {}
        //- src/tokens/T.sol
        contract Token {}
        //- lib/dep/src/T.sol
        contract Token {}",
        expect![[r#"
            Import `Token` from "./tokens/T.sol" | Import `Token` from "dep/T.sol"
            // SPDX-License-Identifier: MIT
            import {Token} from "./tokens/T.sol";

            /// A shop.
            contract C is Token {}
        "#]],
    );
}

#[test]
fn an_unused_import_is_removed() {
    check_first(
        "
        import {One, Two as Unused, IDoc} from$0 './B.sol';
        contract C is One {
            /// @inheritdoc IDoc
            function f() external {}
        }
        //- src/B.sol
        interface IDoc { function f() external; } interface One is IDoc {} contract Two {}",
        expect![[r#"
            Remove the unused import of `Unused` | Organize imports
            import {One, IDoc} from './B.sol';
            contract C is One {
                /// @inheritdoc IDoc
                function f() external {}
            }
        "#]],
    );
    check_first(
        "import$0 './B.sol';\ncontract C {}\n//- src/B.sol\ncontract B {}",
        expect![[r#"
        Remove the unused import of "./B.sol"
        contract C {}
    "#]],
    );
}

#[test]
fn an_import_that_another_file_relies_on_is_kept() {
    let project = Project::new(
        "import {B$0} from './B.sol';\n//- src/B.sol\ncontract B {}\n//- src/C.sol\nimport './A.sol'; contract C is B {}",
    );
    assert_eq!(titles(&actions_at_cursor(&mut project.indexed().editor())), "");
}

#[test]
fn stubs_are_written_with_the_imports_that_they_need() {
    check_first(
        "
        import {Base, IOther} from './B.sol';

        contract Sh$0op is Base, IOther {
          uint256 public total;
        }
        //- src/B.sol
        import {Key, Pool as P} from './Types.sol';
        interface IBase {
            function total() external view returns (uint256);
            function both() external payable;
        }
        interface IOther { function both() external payable; }
        abstract contract Base is IBase {
            struct Own { uint256 a; }
            uint256 private constant N = 2;
            modifier open() virtual;
            function swap(Key calldata key, P.State[N] memory, Own memory own) internal view virtual returns (bool ok);
        }
        //- src/Types.sol
        struct Key { uint256 a; }
        library Pool { struct State { uint256 a; } }",
        expect![[r#"
            Write the missing functions of `Shop`
            import {Base, IOther, IBase} from './B.sol';
            import {Key, Pool} from './Types.sol';

            contract Shop is Base, IOther {
              uint256 public total;

              function both() external payable override(IBase, IOther) {
                revert("not implemented");
              }

              modifier open() override {
                require(false, "not implemented");
                _;
              }

              function swap(Key calldata key, Pool.State[2] memory, Own memory own) internal view override returns (bool ok) {
                revert("not implemented");
              }
            }
        "#]],
    );
}

#[test]
fn a_client_without_action_literals_gets_a_command() {
    let project = Project::new("import$0 './B.sol';\n//- src/B.sol\ncontract B {}");
    let mut editor = Editor::start(project.indexed(), &[], json!({}), json!({}));
    let command = actions_at_cursor(&mut editor).remove(0);
    editor.client.request("workspace/executeCommand", command);
    let asked = editor.client.wait_for("workspace/applyEdit", |_| true);
    editor.apply(&asked["edit"]);
    assert_eq!(editor.text("src/A.sol"), "");
}

#[test]
fn stubs_take_the_strictest_mutability_and_names_that_are_free() {
    check_first(
        r#"
        import "./I.sol" as X;
        import {B} from "./B.sol";
        struct S { bool mine; }
        struct T { bool mine; }
        contract C$0 is X.I, B {}
        //- src/I.sol
        struct S { uint a; }
        interface I { function both(S calldata s) external view; }
        //- src/B.sol
        import {S} from "./I.sol";
        struct T { uint a; }
        abstract contract B { function both(S calldata s) public virtual; function own(T memory t) internal virtual; }"#,
        expect![[r#"
            Write the missing functions of `C`
            import "./I.sol" as X;
            import {B, T as T_} from "./B.sol";
            struct S { bool mine; }
            struct T { bool mine; }
            contract C is X.I, B {
                function both(X.S calldata s) public view override(X.I, B) {
                    revert("not implemented");
                }

                function own(T_ memory t) internal override {
                    revert("not implemented");
                }
            }
        "#]],
    );
}

#[test]
fn only_fixes_that_compile_are_offered() {
    let visibility = [
        "interface I { function f() external; } contract C is I { function f() override {} }",
        "contract C { function f() payable {} }",
    ];
    check_fixes(
        &visibility,
        expect![[r#"
        Make `C.f` public | Make `C.f` external
            interface I { function f() external; } contract C is I { function f() public override {} }
        Make `C.f` public | Make `C.f` external
            contract C { function f() public payable {} }
    "#]],
    );
    check_fixes(
        &["contract C { constructor(string) {} }"],
        expect![[r#"
        Put it in memory
            contract C { constructor(string memory) {} }
    "#]],
    );
    check_fixes(
        &[
            "contract C { struct M { mapping(uint => uint) m; } M all; function f() public { M own = all; own.m[0] = 1; } }",
        ],
        expect![[r#"
            Put it in storage
                contract C { struct M { mapping(uint => uint) m; } M all; function f() public { M storage own = all; own.m[0] = 1; } }
        "#]],
    );
    check_fixes(
        &["contract C { function f(uint[] memory a) public pure { uint[] b = a; b[0] = 1; } }"],
        expect![[r#"
        Put it in memory
            contract C { function f(uint[] memory a) public pure { uint[] memory b = a; b[0] = 1; } }
    "#]],
    );
    let contested = "interface I { function f() external pure; } contract B { function f() public pure virtual {} } contract C is I, B {}";
    check_fixes(
        &[contested],
        expect![[r#"
        Write the missing functions of `C`
            interface I { function f() external pure; } contract B { function f() public pure virtual {} } contract C is I, B {
                function f() public pure override(I, B) {
                    revert("not implemented");
                }
            }
    "#]],
    );
}

/// Each case is `A.sol`, then other files after `//- Name.sol`. It is asked about with the first diagnostic that the
/// server itself has published for it, and each fix of that is taken in its own copy, which the real solc must accept.
fn check_published(settings: Value, cases: &[&str], expect: Expect) {
    let fixture = cases
        .iter()
        .enumerate()
        .map(|(at, it)| format!("//- A.sol\n{it}\n").replace("//- ", &format!("//- src/{at:02}/")));
    let config = "//- foundry.toml\n[lint]\nseverity = ['med', 'info', 'code-size']";
    let project = Project::new(&(fixture.collect::<String>() + config));
    let mut editor = project.indexed().editor_with(settings);
    let (mut shown, mut results) = (Vec::new(), BTreeMap::new());
    for number in 0..cases.len() {
        let (folder, path) = (format!("src/{number:02}/"), format!("src/{number:02}/A.sol"));
        editor.go(&path, "$0");
        let uri = json!(editor.uri(&path));
        let is_found = |it: &Value| it["uri"] == uri && !list(&it["diagnostics"]).is_empty();
        let diagnostic = editor.client.wait_for("textDocument/publishDiagnostics", is_found)["diagnostics"][0].take();
        shown.push(format!("{}: {}", text(&diagnostic["code"]), text(&diagnostic["message"])));
        let offered = actions(&mut editor, &diagnostic["range"], json!([diagnostic]));
        for (choice, action) in offered.iter().filter(|it| !it["diagnostics"].is_null()).enumerate() {
            shown.push(format!("  {}", text(&action["title"])));
            for (path, source) in project.files.iter().filter(|(path, _)| path.starts_with(&folder)) {
                let result = apply(source, list(&action["edit"]["changes"][editor.uri(path).as_str()]));
                shown.extend(
                    result.lines().filter(|_| result != *source).map(|it| format!("    {it}").trim_end().into()),
                );
                results.insert(format!("{choice}/{path}"), result);
            }
        }
        editor.close(&path);
    }
    expect.assert_eq(&as_block(&lines(shown)));
    Project::assert_compiles(&results, &[]);
}

fn check_own(cases: &[&str], expect: Expect) {
    check_published(json!({ "diagnostics": true }), cases, expect);
}

#[test]
fn slips_are_mended_without_a_compiler() {
    check_own(
        &[
            "contract C { uint total; function f() external { totl = 1; } }",
            "contract C { uint total; function f() external { totl = true; } }",
            "contract C { uint total; function f() external { total = 1 } }",
            "contract C { event Paid(); function f() external { Paid(); } }",
            "import {Tokn} from './B.sol';\n//- B.sol\ncontract Token {}",
        ],
        expect![[r#"
            7576: the name `totl` is not declared; did you mean `total`?
              Change it to `total`
                contract C { uint total; function f() external { total = 1; } }
            7576: the name `totl` is not declared; did you mean `total`?
            2314: expected `;`, found `}`
              Add the missing `;`
                contract C { uint total; function f() external { total = 1; } }
            3132: `Paid` is an event, and needs `emit`
              Add `emit`
                contract C { event Paid(); function f() external { emit Paid(); } }
            2904: src/04/B.sol has no `Tokn`; did you mean `Token`?
              Change it to `Token`
                import {Token} from './B.sol';
        "#]],
    );
}

#[test]
fn declarations_are_mended_without_a_compiler() {
    check_own(
        &[
            "interface I { function f(); }",
            "contract C { function f(string) public {} }",
            "contract C { function f(uint memory) public {} }",
            "contract C { uint x; function f() external view { x = 1; } }",
            "contract C { uint x; modifier m() { x; _; } function f() external pure m {} }",
            "contract C { uint x; function f() external { x = msg.value; } }",
            "import './B.sol'; contract C is B { function f() public override {} }\n//- B.sol\ncontract B { function f() public {} }",
            "contract B { function f() public virtual {} } contract C is B { function f() public {} }",
            "contract C { function f() public override {} }",
            "interface I { function f() external; }\ncontract C is I {}",
        ],
        expect![[r#"
            4937: `f` needs a visibility: `external`
              Make `I.f` external
                interface I { function f() external; }
            6651: this needs a data location: `memory` or `calldata`
              Put it in memory
                contract C { function f(string memory) public {} }
              Put it in calldata
                contract C { function f(string calldata) public {} }
            6651: this takes no data location
              Remove the data location
                contract C { function f(uint) public {} }
            8961: this changes state, but `f` is `view`
              Let `f` change state
                contract C { uint x; function f() external { x = 1; } }
            2527: this modifier reads state or the environment, but `f` is `pure`
              Make `C.f` view
                contract C { uint x; modifier m() { x; _; } function f() external view m {} }
            5887: this reads `msg.value`, but `f` is not `payable`
              Make `C.f` payable
                contract C { uint x; function f() external payable { x = msg.value; } }
            4334: `B.f` is not `virtual`, so it cannot be overridden
              Make `B.f` virtual
                contract B { function f() public virtual {} }
            9456: `f` overrides `B.f`, and needs `override`
              Mark `f` as `override`
                contract B { function f() public virtual {} } contract C is B { function f() public override {} }
            7792: `f` says `override`, but no base has a match for it
              Remove `override`
                contract C { function f() public {} }
            3656: `C` must implement `f`, or be `abstract`
              Write the missing functions of `C`
                interface I { function f() external; }
                contract C is I {
                    function f() external override {
                        revert("not implemented");
                    }
                }
              Make `C` abstract
                interface I { function f() external; }
                abstract contract C is I {}
        "#]],
    );
}

#[test]
fn an_unused_local_goes_and_its_side_effects_stay() {
    let function = |body: &str| {
        format!(
            "contract C {{ uint n; function g() public returns (uint, bool) {{}}\nfunction f() external {{\n{body}\n}} }}"
        )
    };
    let cases = [
        "    uint x = uint8(n);",
        "uint x = n++;",
        "uint x = n - 1;",
        "(uint x, bool ok) = g(); require(ok);",
        "(, bool ok) = g();",
        "for (uint i; n < 1;) {}",
        "try this.g() returns (uint x, bool) {} catch {}",
    ];
    check_own(
        &cases.map(function).each_ref().map(String::as_str),
        expect![[r#"
        2072: the local `x` is never used
          Remove the unused local `x`
            contract C { uint n; function g() public returns (uint, bool) {}
            function f() external {
            } }
        2072: the local `x` is never used
          Remove the unused local `x`, but keep what its expression does
            contract C { uint n; function g() public returns (uint, bool) {}
            function f() external {
            n++;
            } }
        2072: the local `x` is never used
          Remove the unused local `x`
            contract C { uint n; function g() public returns (uint, bool) {}
            function f() external {
            } }
          Remove the unused local `x`, but keep its expression, which can revert
            contract C { uint n; function g() public returns (uint, bool) {}
            function f() external {
            n - 1;
            } }
        2072: the local `x` is never used
          Remove the unused local `x`
            contract C { uint n; function g() public returns (uint, bool) {}
            function f() external {
            (, bool ok) = g(); require(ok);
            } }
        2072: the local `ok` is never used
          Remove the unused local `ok`, but keep what its expression does
            contract C { uint n; function g() public returns (uint, bool) {}
            function f() external {
            g();
            } }
        2072: the local `i` is never used
          Remove the unused local `i`
            contract C { uint n; function g() public returns (uint, bool) {}
            function f() external {
            for (; n < 1;) {}
            } }
        5667: the parameter `x` is never used
          Remove the unused name `x`
            contract C { uint n; function g() public returns (uint, bool) {}
            function f() external {
            try this.g() returns (uint, bool) {} catch {}
            } }
    "#]],
    );
}

#[test]
fn an_unused_parameter_loses_its_name_and_its_natspec() {
    check_own(
        &[
            "contract C {\n/// @param fee What is\n///   owed.\n/// @param to Who.\nfunction f(uint fee, address to) public { to; } }",
            "contract C {\n/**\n * Pays.\n * @param fee Owed.\n */\nfunction f(bytes calldata fee) public { this; } }",
            "contract C { /** @param fee Owed. @dev No. */ function f(uint fee) public { this; } }",
            "contract C { function f(uint fee) public { this; } }\n//- B.sol\nimport './A.sol'; function g(C c) { c.f({fee: 1}); }",
            "import {B, Spare} from './B.sol'; contract C is B {}\n//- B.sol\ncontract B {} contract Spare {}",
            "import * as N from './B.sol';\ncontract C {}\n//- B.sol\ncontract B {}",
        ],
        expect![[r#"
            5667: the parameter `fee` is never used
              Remove the unused name `fee`
                contract C {
                /// @param to Who.
                function f(uint, address to) public { to; } }
            5667: the parameter `fee` is never used
              Remove the unused name `fee`
                contract C {
                /**
                 * Pays.
                 */
                function f(bytes calldata) public { this; } }
            5667: the parameter `fee` is never used
              Remove the unused name `fee`
                contract C { /**  @dev No. */ function f(uint) public { this; } }
            5667: the parameter `fee` is never used
            : `Spare` is imported but not used
              Remove the unused import of `Spare`
                import {B} from './B.sol'; contract C is B {}
            : `N` is imported but not used
              Remove the unused import of "./B.sol"
                contract C {}
        "#]],
    );
}

#[test]
fn a_base_is_given_its_constructor_arguments() {
    let base = "\n//- B.sol\nenum Kind { One } contract B { constructor(string memory name, address owner, Kind) {} }";
    let cases = [
        "import {B} from './B.sol';\ncontract C is B {}",
        "import './B.sol';\ncontract C is B {\n  address owner; // who\n\n  function f() public {}\n}",
        "import './B.sol'; contract M is B { constructor(uint a) B('', address(0), Kind.One) {} } abstract contract N is M {}\ncontract C is N { constructor(bool) payable {} }",
        "import './B.sol'; contract C is B { constructor(address _owner) { _owner; } }",
        "import './B.sol'; contract C is B {} contract Maker { C c = new C(); }",
    ];
    check_own(
        &cases.map(|it| format!("{it}{base}")).each_ref().map(String::as_str),
        expect![[r#"
        3415: `C` must pass arguments to the constructor of `B`, or be `abstract`
          Pass constructor parameters to `B`
            import {B, Kind} from './B.sol';
            contract C is B {
                constructor(string memory name, address owner, Kind argument) B(name, owner, argument) {}
            }
          Make `C` abstract
            import {B} from './B.sol';
            abstract contract C is B {}
        3415: `C` must pass arguments to the constructor of `B`, or be `abstract`
          Pass constructor parameters to `B`
            import './B.sol';
            contract C is B {
              address owner; // who

              constructor(string memory name, address owner_, Kind argument) B(name, owner_, argument) {}

              function f() public {}
            }
          Make `C` abstract
            import './B.sol';
            abstract contract C is B {
              address owner; // who

              function f() public {}
            }
        3415: `C` must pass arguments to the constructor of `M`, or be `abstract`
          Pass constructor parameters to `M`
            import './B.sol'; contract M is B { constructor(uint a) B('', address(0), Kind.One) {} } abstract contract N is M {}
            contract C is N { constructor(bool, uint a) payable M(a) {} }
          Make `C` abstract
            import './B.sol'; contract M is B { constructor(uint a) B('', address(0), Kind.One) {} } abstract contract N is M {}
            abstract contract C is N { constructor(bool) payable {} }
        3415: `C` must pass arguments to the constructor of `B`, or be `abstract`
          Pass constructor parameters to `B`
            import './B.sol'; contract C is B { constructor(address _owner, string memory name, Kind argument) B(name, _owner, argument) { _owner; } }
          Make `C` abstract
            import './B.sol'; abstract contract C is B { constructor(address _owner) { _owner; } }
        3415: `C` must pass arguments to the constructor of `B`, or be `abstract`
          Pass zero values, to be replaced, to `B`
            import './B.sol'; contract C is B {
                constructor() B("", address(0), Kind(0)) {}
            } contract Maker { C c = new C(); }
    "#]],
    );
}

#[test]
fn forges_suggestions_are_fixes() {
    check_published(
        json!({ "diagnostics": true, "forge": tools::forge() }),
        &[
            "contract C {\n  uint constant low = 1;\n}\n//- B.sol\nimport {C} from './A.sol'; contract B is C { uint x = low; }",
            "struct P { uint a; }\nfunction f() pure returns (P memory) { return P(1); }",
        ],
        expect![[r#"
            screaming-snake-case-const: constants should use SCREAMING_SNAKE_CASE
              Rename `low` to `LOW`
                contract C {
                  uint constant LOW = 1;
                }
                import {C} from './A.sol'; contract B is C { uint x = LOW; }
              Disable `screaming-snake-case-const` for this line
                contract C {
                  // forge-lint: disable-next-line(screaming-snake-case-const)
                  uint constant low = 1;
                }
            named-struct-fields: prefer initializing structs with named fields
              Apply forge's suggestion for `named-struct-fields`
                struct P { uint a; }
                function f() pure returns (P memory) { return P({ a: 1 }); }
              Disable `named-struct-fields` for this line
                struct P { uint a; }
                // forge-lint: disable-next-line(named-struct-fields)
                function f() pure returns (P memory) { return P(1); }
        "#]],
    );
}

#[test]
fn a_lint_links_to_its_rule_and_can_be_disabled() {
    let project = Project::new("function f(uint256 a) pure returns (uint256) { return 1 << a; }");
    let mut editor = project.indexed().editor_with(json!({ "diagnostics": true, "forge": tools::forge() }));
    let lint = settled(&mut editor, "src/A.sol")[0].take();
    assert!(text(&lint["codeDescription"]["href"]).ends_with("#incorrect-shift"), "{lint}");
    let offered = actions(&mut editor, &lint["range"], json!([lint]));
    editor.apply(&offered[0]["edit"]);
    assert_eq!(settled(&mut editor, "src/A.sol"), json!([]));
}

fn organized(fixture: &str) -> String {
    let project = Project::new(fixture);
    let mut editor = project.indexed().editor();
    let only = json!({ "context": { "diagnostics": [], "only": ["source.organizeImports"] } });
    let offered = editor.ask_with("codeAction", only.clone());
    assert_eq!((list(&offered).len(), text(&offered[0]["kind"])), (1, "source.organizeImports"));
    editor.apply(&offered[0]["edit"]);
    assert_eq!(editor.ask_with("codeAction", only), json!([]), "a second run changes {}", editor.text("src/A.sol"));
    let files = project.files.keys().map(|path| (path.clone(), editor.text(path))).collect();
    Project::assert_compiles(&files, &["dep/=lib/dep/src/"]);
    as_block(&editor.text("src/A.sol"))
}

#[test]
fn imports_are_organized() {
    expect![[r#"
        import {D} from 'dep/D.sol';
        import './B.sol';
        import {Two, One} from './Z.sol'; // why

        // Others
        import {
            Passed,
            Passed as Other
        } from './Y.sol';

        contract C is One, Two, D, Other {}
    "#]]
    .assert_eq(&organized(
        "
        import {Two, Spare} from './Z.sol'; // why
        import * as Nothing from './B.sol';
        import {D} from 'dep/D.sol';
        import {One, Two} from './Z.sol';
        import './B.sol';

        // Others
        import {
            Passed,
            Gone,
            Passed as Other
        } from './Y.sol';
        import './B.sol';

        import {Spare as Alone} from './Z.sol';
        contract C is One, Two, D, Other {}
        //- src/B.sol
        contract B {}
        //- src/Y.sol
        contract Passed {} contract Gone {}
        //- src/Z.sol
        contract One {} contract Two {} contract Spare {}
        //- src/User.sol
        import {Passed} from './A.sol';
        //- lib/dep/src/D.sol
        contract D {}",
    ));
}

#[test]
fn imports_in_a_cycle_keep_their_order() {
    expect![[r#"
        import {Z} from './Z.sol';
        import {Y} from './Y.sol';
        contract C { Y y; Z z; }
    "#]]
    .assert_eq(&organized(
        "
        import {Z, Spare} from './Z.sol';
        import {Y} from './Y.sol';
        contract C { Y y; Z z; }
        //- src/Y.sol
        import './Z.sol'; contract Y {}
        //- src/Z.sol
        import './Y.sol'; contract Z is Y {} contract Spare {}",
    ));
}
