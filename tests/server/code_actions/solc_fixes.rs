//! Fixes for the real solc's diagnostics.

use super::{actions, titles};
use crate::support::{Project, as_block, lines, position, text};
use expect_test::{Expect, expect};
use serde_json::json;

const HEAD: &str = "// SPDX-License-Identifier: MIT\npragma solidity ^0.8.0;\n";

/// Each case is a file with one diagnostic, and the first action is taken. solc stops after the first of
/// its stages that finds an error, so the cases of one call must fail in the same stage.
fn check_fixes(cases: &[&str], expect: Expect) {
    let fixture = cases.iter().enumerate().map(|(at, case)| {
        let head = if case.contains("contract Bare") { "" } else { HEAD };
        format!("//- src/{at:02}.sol\n{head}{case}\n")
    });
    let project = Project::new(&fixture.collect::<String>());
    let mut editor = project.indexed().editor();
    let diagnostics = Project::compile(&project.files, &[]);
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
                    super.f();
                }
            }
    "#]],
    );
}
