//! What accepting an item writes.

use super::item;
use crate::support::{self, Editor, Project, apply, lines, list, position, text};
use expect_test::{Expect, expect};
use serde_json::json;
use tower_lsp::lsp_types::InsertTextMode;

/// The buffer once the item is accepted, with the snippet's tab stops left in.
pub(super) fn accepted(editor: &mut Editor, label: &str) -> String {
    let (item, (path, cursor)) = (item(editor, label), editor.cursor.clone());
    let buffer = editor.text(&path);
    let start = buffer[..cursor].trim_end_matches(|it: char| it.is_alphanumeric() || it == '_').len();
    let range = json!({ "start": position(&buffer, start), "end": position(&buffer, cursor) });
    let in_place = json!({ "range": range, "newText": item["insertText"].as_str().unwrap_or(label) });
    let mut edits = list(&item["additionalTextEdits"]).to_vec();
    edits.push(item.get("textEdit").cloned().unwrap_or(in_place));
    apply(&buffer, &edits)
}

fn check(fixture: &str, label: &str, expect: Expect) {
    expect.assert_eq(&support::as_block(&accepted(&mut Project::new(fixture).indexed().editor(), label)));
}

const CALLS: &str = "
    contract Other { mapping(uint => uint) public owed; uint public total; constructor(uint cap) {} function run() external {} }
    contract C {
        event Paid(uint amount);
        error Closed();
        modifier open() { _; }
        modifier only(address who) { _; }
        function pay(uint amount) internal {}
        function $get() internal {}
        function each(function(uint) internal visit) internal {}
        function f(Other other) public HEAD { BODY }
    }";

#[test]
fn a_call_brings_its_parentheses() {
    let project = Project::new("");
    let mut editor = project.indexed().editor();
    let mut written = |head: &str, body: &str, label: &str| {
        editor.open_with("src/A.sol", &CALLS.replace("HEAD", head).replace("BODY", body));
        item(&mut editor, label)["insertText"].as_str().unwrap_or(label).to_string()
    };
    for (body, label, wanted) in [
        ("pa$0", "pay", "pay($0)"),
        ("$0", "$get", "\\$get()"),
        ("kec$0", "keccak256", "keccak256($0)"),
        ("emit $0", "Paid", "Paid($0)"),
        ("revert $0", "Closed", "Closed()"),
        ("require(true, $0)", "Closed", "Closed()"),
        ("new $0", "Other", "Other($0)"),
        ("other.$0", "owed", "owed($0)"),
        ("other.$0", "total", "total()"),
        ("assembly { $0 }", "mstore", "mstore($0)"),
        ("pa$0\n(uint a, uint b) = (1, 2);", "pay", "pay($0)"),
        // Not before others, nor where it is named and not called.
        ("pa$0(1);", "pay", "pay"),
        ("other.ru$0{gas: 1}();", "run", "run"),
        ("each($0)", "pay", "pay"),
        ("abi.encodeCall(other.$0", "run", "run"),
        ("bytes4 s = Other.$0", "run", "run"),
        ("bytes4 s = $0", "Closed", "Closed"),
    ] {
        assert_eq!(written("", body, label), wanted, "{body}");
    }
    assert_eq!(written("$0", "", "open"), "open");
    assert_eq!(written("$0", "", "only"), "only($0)");
}

#[test]
fn a_function_that_is_wanted_as_a_value_or_for_its_selector_brings_no_parentheses() {
    let source = "
        interface Till {
            function pay(uint n) external;
            function owed(address who) external returns (uint);
            function tag() external returns (bytes4);
        }
        contract C {
            mapping(bytes4 => bool) allowed;
            uint public total;
            function step() internal {}
            function count() internal returns (uint) {}
            function hook(Till till) external returns (bytes4) { BODY }
            function none(Till till) external { VOID }
        }";
    let project = Project::new("");
    let mut editor = project.indexed().editor();
    let mut written = |body: &str, void: &str, label: &str| {
        editor.open_with("src/A.sol", &source.replace("BODY", body).replace("VOID", void));
        item(&mut editor, label)["insertText"].as_str().unwrap_or(label).to_string()
    };
    for (body, label, wanted) in [
        ("abi.encodeWithSelector(till.pa$0);", "pay", "pay"),
        ("abi.encodeWithSelector(till.$0", "owed", "owed"),
        ("abi.encodePacked(till.$0);", "pay", "pay"),
        ("bytes4 s = this.$0", "total", "total"),
        ("if (msg.sig == till.$0) {}", "owed", "owed"),
        ("allowed[till.$0] = true;", "owed", "owed"),
        ("bytes4[1] memory all = [till.$0];", "owed", "owed"),
        ("bytes4(till.$0);", "owed", "owed"),
        ("address a = till.$0", "pay", "pay"),
        ("return this.$0", "hook", "hook"),
        ("(true ? count : $0)();", "count", "count"),
        ("function() returns (uint)[1] memory all = [$0];", "count", "count"),
        // A call fits these.
        ("bytes4 s = till.$0", "tag", "tag()"),
        ("bytes4 s = $0", "count", "count()"),
        ("abi.encodeWithSelector(0x00000000, till.$0);", "owed", "owed($0)"),
        ("try till.$0", "pay", "pay($0)"),
        ("for (;; $0) {}", "step", "step()"),
        ("true ? step() : $0;", "step", "step()"),
    ] {
        assert_eq!(written(body, "", label), wanted, "{body}");
    }
    assert_eq!(written("", "return till.$0", "pay"), "pay($0)");
}

#[test]
fn several_lines_are_indented_once() {
    let project = Project::new("");
    let mut with_snippets = project.indexed().editor();
    let mut plain = Editor::start(&project, &[], json!({}), json!({}));
    let function = "  function f(uint a) public {}";
    for (members, label, snippet, plain_text) in [
        (
            format!("  ///$0\n{function}"),
            "NatSpec skeleton",
            " @notice $1\n/// @param a $2",
            " @notice\n  /// @param a",
        ),
        (
            format!("  /** $0 */\n{function}"),
            "NatSpec skeleton",
            "@notice $1\n * @param a $2",
            "@notice\n   * @param a",
        ),
        (
            format!("  /**\n   * $0\n   */\n{function}"),
            "NatSpec skeleton",
            "@notice $1\n* @param a $2",
            "@notice\n   * @param a",
        ),
        (
            format!("{function}\n  $0"),
            "function …",
            "function ${1:name}($2) ${3:external} {\n\t$0\n}",
            "function name() external {\n    \n  }",
        ),
    ] {
        let written = |editor: &mut Editor| {
            editor.open_with("src/A.sol", &format!("contract C {{\n{members}\n}}"));
            let item = item(editor, label);
            let new_text = item.get("insertText").unwrap_or(&item["textEdit"]["newText"]);
            json!({ "text": new_text, "mode": item["insertTextMode"] })
        };
        assert_eq!(written(&mut with_snippets), json!({ "text": snippet, "mode": InsertTextMode::ADJUST_INDENTATION }));
        assert_eq!(written(&mut plain), json!({ "text": plain_text, "mode": InsertTextMode::AS_IS }));
    }
}

#[test]
fn parentheses_need_the_setting_and_snippets_and_open_the_signature_if_the_editor_can() {
    let project = Project::new("function pay(uint amount) {} function f() { pa$0 }");
    let pay = |capabilities, settings| item(&mut Editor::start(project.indexed(), &[], capabilities, settings), "pay");
    assert!(pay(Editor::capabilities(), json!({ "callParentheses": false }))["insertText"].is_null());
    assert!(pay(json!({}), json!({}))["insertText"].is_null());
    assert!(pay(Editor::capabilities(), json!({}))["command"].is_null());
    let mut capabilities = Editor::capabilities();
    capabilities["experimental"] = json!({ "commands": { "commands": ["editor.action.triggerParameterHints"] } });
    assert_eq!(pay(capabilities, json!({}))["command"]["command"], "editor.action.triggerParameterHints");
}

#[test]
fn more_than_four_overloads_are_one_item() {
    let overloads =
        |name, count| (1..=count).map(|it| format!("function {name}(bytes{it} a) internal {{}}")).collect::<String>();
    let details = |editor: &mut Editor| {
        lines(list(&editor.ask("completion")["items"]).iter().map(|it| text(&it["detail"]).into()))
    };
    support::check(
        &format!("library L {{ {} {} }} function f() {{ L.$0 }}", overloads("few", 4), overloads("many", 5)),
        details,
        expect![[r#"
            function few(bytes1 a) internal
            function few(bytes2 a) internal
            function few(bytes3 a) internal
            function few(bytes4 a) internal
            function many(bytes1 a) internal (+4 overloads)
        "#]],
    );
}

#[test]
fn an_editor_without_label_details_gets_the_selector_after_the_signature() {
    let project = Project::new(
        "struct S { uint a; } interface I { function f(S calldata s) external; } function g(I i) { i.$0 }",
    );
    let mut editor = Editor::start(project.indexed(), &[], json!({}), json!({}));
    expect!["function f(S calldata s) external // 0x3fc03eeb"].assert_eq(text(&item(&mut editor, "f")["detail"]));
}

const OWNABLE: &str = "
//- lib/oz/src/access/Ownable.sol
abstract contract Ownable {}
library Math { function max(uint a, uint b) internal {} }
//- lib/oz/test/Helper.sol
contract OwnableHelper {}";

#[test]
fn an_installed_library_that_nothing_imports() {
    check(
        &format!("contract A is Own$0 {{}}{OWNABLE}"),
        "Ownable",
        expect![[r#"
        import {Ownable} from "oz/access/Ownable.sol";

        contract A is Ownable {}
    "#]],
    );
    let project = Project::new(&format!("contract A is Ownable$0 {{}}{OWNABLE}"));
    let mut editor = project.indexed().editor();
    assert_eq!(editor.labels(), "Ownable");
    let actions = editor.ask_with("codeAction", json!({ "context": { "diagnostics": [] } }));
    assert_eq!(actions[0]["title"], "Import `Ownable` from \"oz/access/Ownable.sol\"");
}

#[test]
fn a_library_that_is_installed_while_the_editor_runs() {
    let project = Project::new("contract A is Own$0 {}");
    let mut editor = project.indexed().editor();
    assert_eq!(editor.labels(), "");
    project.write("lib/oz/src/Ownable.sol", "contract Ownable {}");
    project.indexed();
    assert_eq!(item(&mut editor, "Ownable")["detail"], "import from \"oz/Ownable.sol\"");
}

#[test]
fn an_npm_package_that_the_project_lists() {
    let project = Project::new(
        r#"
        //- contracts/A.sol
        contract A is Own$0 {}
        //- hardhat.config.js
        module.exports = { solidity: "0.8.26" };
        //- package.json
        { "name": "shop", "devDependencies": { "@oz/contracts": "1" } }
        //- node_modules/@oz/contracts/package.json
        { "name": "@oz/contracts", "version": "1.0.0" }
        //- node_modules/@oz/contracts/access/Ownable.sol
        contract Ownable {}
        //- node_modules/unlisted/Owned.sol
        contract Owned {}"#,
    );
    std::fs::remove_file(project.root.join("foundry.toml")).unwrap();
    let mut editor = project.indexed().editor();
    assert_eq!(item(&mut editor, "Ownable")["detail"], "import from \"@oz/contracts/access/Ownable.sol\"");
    assert_eq!(editor.labels(), "Ownable");
}

#[test]
fn a_member_of_what_is_not_imported_brings_the_import() {
    check(
        &format!("function f() {{ Math.$0 }}{OWNABLE}"),
        "max",
        expect![[r#"
        import {Math} from "oz/access/Ownable.sol";

        function f() { Math.max($0) }
    "#]],
    );
}

#[test]
fn a_name_in_the_braces_of_an_import_writes_its_path() {
    for typed in ["import {Po$0}", "import {Po$0", "import {Po$0};", "import {Po$0} from"] {
        let fixture = format!("{typed}\ncontract A {{}}\n//- src/Pool.sol\ncontract Pool {{}}");
        let buffer = accepted(&mut Project::new(&fixture).indexed().editor(), "Pool");
        assert_eq!(buffer, "import {Pool} from \"./Pool.sol\";\ncontract A {}\n", "{typed}");
    }
    check(
        "import { Po$0 }\n//- src/Pool.sol\ncontract Pool {}",
        "Pool",
        expect![[r#"import { Pool } from "./Pool.sol";"#]],
    );
}

#[test]
fn after_function_what_can_be_overridden() {
    let fixture = |typed: &str| {
        format!(
            r#"import {{B, I}} from "./B.sol";
contract A is B, I {{
    function done() public override {{}}
    {typed}
    function other() public {{}}
}}
//- src/B.sol
struct Order {{ uint a; }}
interface I {{ function fill(Order calldata order) external returns (bool ok); }}
contract B {{
    modifier guard() virtual {{ _; }}
    function fill(Order calldata order) external virtual returns (bool ok) {{}}
    function _update(address to) internal view virtual {{}}
    function done() public virtual {{}}
    function closed() public {{}}
}}"#
        )
    };
    support::check(&fixture("function $0"), Editor::labels, expect!["fill _update"]);
    support::check(&fixture("function _update$0"), Editor::labels, expect!["fill _update"]);
    support::check(&fixture("modifier $0"), Editor::labels, expect!["guard"]);
    support::check(&fixture("function $0(uint a) public {}"), Editor::labels, expect![""]);
    check(
        &fixture("function fi$0"),
        "fill",
        expect![[r#"
        import {B, I, Order} from "./B.sol";
        contract A is B, I {
            function done() public override {}
            function fill(Order calldata order) external override(B, I) returns (bool ok) {
        	// Copied from `B.fill`, which `super` cannot call.$0
        }
            function other() public {}
        }
    "#]],
    );
}

#[test]
fn a_completed_override_keeps_what_it_inherits() {
    let fixture = |typed: &str| {
        format!(
            "import {{B}} from './B.sol';\ncontract A is B {{\n{typed}\n}}
//- src/B.sol
abstract contract B {{
    bool private open;
    function fee(uint256) internal virtual returns (uint256) {{}}
    function due() internal virtual;
    modifier guard() virtual {{ require(open); _; }}
}}"
        )
    };
    check(
        &fixture("function f$0"),
        "fee",
        expect![[r#"
        import {B} from './B.sol';
        contract A is B {
        function fee(uint256 arg0) internal override returns (uint256) {
        	return super.fee(arg0);$0
        }
        }
    "#]],
    );
    check(
        &fixture("function d$0"),
        "due",
        expect![[r#"
        import {B} from './B.sol';
        contract A is B {
        function due() internal override {
        	$0
        }
        }
    "#]],
    );
    check(
        &fixture("modifier $0"),
        "guard",
        expect![[r#"
        import {B} from './B.sol';
        contract A is B {
        modifier guard() override {
        	// This replaces `B.guard`, which no longer runs.
        	$0
        }
        }
    "#]],
    );
}

#[test]
fn the_header_follows_the_projects_other_files() {
    let other = "\n//- src/B.sol\n// SPDX-License-Identifier: GPL-3.0\npragma solidity >=0.8.4;";
    check(&format!("$0{other}"), "SPDX-License-Identifier", expect!["// SPDX-License-Identifier: GPL-3.0"]);
    check(&format!("// SP$0{other}"), "SPDX-License-Identifier", expect!["// SPDX-License-Identifier: GPL-3.0"]);
    check(&format!("pra$0{other}"), "pragma solidity", expect!["pragma solidity >=0.8.4;"]);
    check(&format!("pragma solidity >$0{other}"), ">=0.8.4", expect!["pragma solidity >=0.8.4;"]);
    check(
        "pragma solidity $0;\n//- foundry.toml\n[profile.default]\nsolc = '0.8.26'",
        "^0.8.26",
        expect!["pragma solidity ^0.8.26;"],
    );
    support::check("// SPDX-License-Identifier: MIT\n// SP$0", Editor::labels, expect![""]);
}

#[test]
fn snippets_of_declarations_compile() {
    let project = Project::new("//- test/Till.t.sol\n$0\n//- lib/forge-std/src/Test.sol\ncontract Test {}");
    let mut plain = Editor::start(project.indexed(), &[], json!({}), json!({}));
    let mut accept = |marked: &str, label: &str| {
        plain.open_with("test/Till.t.sol", marked);
        let mut files = project.files.clone();
        files.insert("test/Till.t.sol".into(), accepted(&mut plain, label));
        Project::assert_compiles(&files, &["forge-std/=lib/forge-std/src/"]);
        files["test/Till.t.sol"].clone()
    };
    let written = [
        accept("$0", "contract …"),
        accept("$0", "test contract …"),
        accept("contract T {\n$0\n}", "function …"),
        accept("interface T {\n$0\n}", "function …"),
        accept("contract T {\n$0\n}", "testFuzz …"),
    ];
    expect![[r#"
        contract Till {
    
        }
        import {Test} from "forge-std/Test.sol";

        contract TillTest is Test {
            function setUp() public {
        
            }

            function test_name() public {
        
            }
        }
        contract T {
        function name() external {
    
        }
        }
        interface T {
        function name() external;
        }
        contract T {
        function testFuzz_name(uint256 amount) public {
    
        }
        }
    "#]]
    .assert_eq(&support::as_block(&lines(written.join("\n").lines().map(|it| it.trim_end().replace('\t', "    ")))));
}

#[test]
fn the_last_slash_of_a_doc_comment_opens_no_list() {
    let project = Project::new("///$0\nfunction f(uint a) {}");
    let trigger = json!({ "context": { "triggerKind": 2, "triggerCharacter": "/" } });
    let mut editor = project.indexed().editor();
    assert_eq!(editor.ask_with("completion", trigger)["items"], json!([]));
    assert!(editor.labels().contains("@notice"));
}
