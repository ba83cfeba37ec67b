//! What accepting an item writes.

mod declarations;
mod libraries;

use super::item;
use crate::support::{self, Editor, Project, apply, lines, list, position, text};
use expect_test::{Expect, expect};
use serde_json::json;
use tower_lsp::lsp_types::InsertTextMode;

/// The buffer once the item is accepted, with the snippet's tab stops left in.
pub(super) fn accepted(editor: &mut Editor, label: &str) -> String {
    let item = item(editor, label);
    let (path, cursor) = editor.cursor.clone();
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
        ("bytes4 s = $0", "Closed", "Closed.selector"),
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

#[test]
fn the_last_slash_of_a_doc_comment_opens_no_list() {
    let project = Project::new("///$0\nfunction f(uint a) {}");
    let trigger = json!({ "context": { "triggerKind": 2, "triggerCharacter": "/" } });
    let mut editor = project.indexed().editor();
    assert_eq!(editor.ask_with("completion", trigger)["items"], json!([]));
    assert!(editor.labels().contains("@notice"));
}
