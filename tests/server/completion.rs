//! Completion: the list as a whole, and what its items carry.

mod assembly;
mod auto_import;
mod imports;
mod insertion;
mod members;
mod names;
mod natspec;
mod new_project;
mod not_attached;
mod order;
mod qualified;

use crate::support::{self, Editor, Project, apply, list, text};
use expect_test::{Expect, expect};
use serde_json::{Value, json};

fn check(fixture: &str, expect: Expect) {
    support::check(fixture, Editor::labels, expect);
}

/// What the project declares, in the order of the alphabet. `order` tests the ranks.
fn declared(editor: &mut Editor) -> String {
    let mut items = list(&editor.ask("completion")["items"]).to_vec();
    items.retain(|it| it["data"].is_array());
    items.sort_by_key(|it| text(&it["label"]).to_string());
    items.iter().map(|it| text(&it["label"])).collect::<Vec<_>>().join(" ")
}

fn check_declared(fixture: &str, expect: Expect) {
    support::check(fixture, declared, expect);
}

fn item(editor: &mut Editor, label: &str) -> Value {
    let found = editor.ask("completion");
    list(&found["items"])
        .iter()
        .find(|it| it["label"] == label)
        .unwrap_or_else(|| panic!("no {label} in {found}"))
        .clone()
}

/// `statement` is the half-typed first line of a function whose next line is whole.
fn typing(statement: &str) -> String {
    format!(
        r#"import "./Types.sol" as Types;
import {{IToken, Price, Side, Book}} from "./Types.sol";
contract Base {{
    function inherited() public virtual {{}}
    function shared() internal {{}}
    function hidden() private {{}}
}}
contract Shop is Base {{
    mapping(uint256 => Book) books;
    IToken token;
    uint256[] stored;
    event Sold();
    error Closed();
    function inherited() public override {{}}
    function book() internal view returns (Book storage) {{}}
    function f(Price price, bytes calldata data, uint256[2] memory pair, function() external returns (Price) back) external {{
        {statement}
        Book storage next = book();
    }}
}}
//- src/Types.sol
type Price is uint128;
using {{half, plus as +}} for Price global;
function half(Price p) pure returns (Price) {{}}
function plus(Price a, Price b) pure returns (Price) {{}}
enum Side {{ Buy, Sell }}
struct Top {{ Price bid; Price ask; }}
struct Book {{ Top top; Top[][] history; }}
interface IOwned {{ function owner() external view returns (address payable); }}
interface IToken is IOwned {{
    event Moved();
    error Frozen();
    function top() external payable returns (Top memory);
}}"#
    )
}

fn check_typing(statement: &str, expect: Expect) {
    check(&typing(statement), expect);
}

#[test]
fn nothing_in_comments_strings_numbers_or_on_the_unknown() {
    check_typing("// token.$0", expect![[""]]);
    check_typing("/* token.$0 */", expect![[""]]);
    check_typing(r#"bytes("token.$0");"#, expect![[""]]);
    check_typing("1.$0", expect![[""]]);
    check_typing("unknown.$0", expect![[""]]);
}

#[test]
fn docs_arrive_by_resolve_even_after_more_typing() {
    let project = Project::new("function f() { $0 }\n/// Gives a half.\nfunction half() {}");
    let mut editor = project.indexed().editor();
    let offered = item(&mut editor, "half");
    assert!(offered["documentation"].is_null());
    editor.replace("src/A.sol", "{ ", "{ ha");
    let resolved = editor.client.request("completionItem/resolve", offered);
    assert_eq!(text(&resolved["documentation"]), "```solidity\nfunction half()\n```\n\nGives a half.");
}

#[test]
fn a_name_that_is_not_imported_brings_its_import() {
    let ask =
        |editor: &mut Editor| apply(&editor.text("src/A.sol"), list(&item(editor, "Token")["additionalTextEdits"]));
    let dependency = "\n//- lib/dep/src/T.sol\ncontract Token {} contract Other {}\n//- src/B.sol\nimport 'dep/T.sol';";
    support::check(
        &format!("pragma solidity ^0.8.0;\n\ncontract C is Tok$0 {{}}{dependency}"),
        ask,
        expect![[r#"
        pragma solidity ^0.8.0;

        import {Token} from "dep/T.sol";

        contract C is Tok {}
    "#]],
    );
    support::check(
        &format!("import {{Other}} from 'dep/T.sol';\ncontract C {{ tok$0 }}{dependency}"),
        ask,
        expect![[r#"
            import {Other, Token} from 'dep/T.sol';
            contract C { tok }
        "#]],
    );
}

#[test]
fn fast_mode_gives_the_projects_names_capped_and_incomplete() {
    let many: String = (0..300).map(|it| format!("contract Many{it} {{}}\n")).collect();
    let project = Project::new(&format!("contract C {{ function f() public {{ Man$0 }} }}\n//- src/B.sol\n{many}"));
    let mut editor =
        Editor::start(project.indexed(), &["--completion-mode", "fast"], Editor::capabilities(), json!({}));
    assert_eq!(editor.ask("completion")["isIncomplete"], true);
    assert_eq!(editor.labels().matches("Many").count(), 200);
}

#[test]
fn without_an_index_it_offers_builtins_marked_incomplete() {
    let project = Project::new("function f() { requ$0 }");
    let mut editor = project.editor();
    assert_eq!(editor.ask("completion")["isIncomplete"], true);
    assert_eq!(item(&mut editor, "require")["detail"], "function require(bool condition)");
    assert_eq!(item(&mut editor, "return")["kind"], 14);
    project.indexed();
    assert_eq!(editor.ask("completion")["isIncomplete"], false);
}
