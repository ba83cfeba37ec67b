//! Symbols, folding, selection, links and semantic tokens.

use crate::support::{Editor, Project, check, lines, list, offset, text};
use expect_test::expect;
use serde_json::{Value, json};

const SHOP: &str = r#"
    import "./B.sol";
    import {Gone} from "./Gone.sol";

    /// One line,
    /// and another.
    contract Shop {
        struct Order { uint128 price; }
        enum Side { Buy }
        uint256 constant CAP = 1;
        uint256 immutable start = 2;
        uint256 total;
        event Sold();
        modifier open() { _; }
        function buy(Order memory order) public open {
            uint256 sum = add(
                order.pri$0ce + CAP,
                start
            );
            total = sum + msg.value;
        }
    }
    //- src/B.sol
    function add(uint256 a, uint256 b) pure returns (uint256) {}
    contract OrderBook { function addOrder() public {} }"#;

#[test]
fn document_symbols_are_a_tree() {
    fn tree(symbols: &Value, depth: usize) -> Vec<String> {
        let node = |it: &Value| {
            let line =
                format!("{}{} ({}): {}", "    ".repeat(depth), text(&it["name"]), it["kind"], text(&it["detail"]));
            [vec![line], tree(&it["children"], depth + 1)].concat()
        };
        list(symbols).iter().flat_map(node).collect()
    }
    check(
        SHOP,
        |editor| lines(tree(&editor.ask("documentSymbol"), 0)),
        expect![[r#"
        Shop (5): contract Shop
            Order (23): struct Order
                price (8): uint128 price
            Side (10): enum Side
                Buy (22): Side.Buy
            CAP (14): uint256 constant CAP
            start (8): uint256 immutable start
            total (8): uint256 total
            Sold (24): event Sold()
            open (6): modifier open()
            buy (6): function buy(Order memory order) public open
    "#]],
    );
}

#[test]
fn workspace_symbols_match_fuzzily_best_first() {
    let search = |query: &'static str| {
        move |editor: &mut Editor| {
            let found = editor.client.request("workspace/symbol", json!({ "query": query }));
            editor.show(&list(&found).iter().map(|it| it["location"].clone()).collect())
        }
    };
    check(
        SHOP,
        search("order"),
        expect![[r#"
        src/A.sol: struct «Order» { uint128 price; }
        src/B.sol: contract «OrderBook» { function addOrder() public {} }
        src/B.sol: contract OrderBook { function «addOrder»() public {} }
    "#]],
    );
    check(SHOP, search("ordbk"), expect!["src/B.sol: contract «OrderBook» { function addOrder() public {} }"]);
    check(SHOP, search("Book.add"), expect!["src/B.sol: contract OrderBook { function «addOrder»() public {} }"]);
    check(SHOP, search("'; DROP TABLE raw_node; --%"), expect![[""]]);
}

#[test]
fn folding_ranges() {
    let folds = |editor: &mut Editor| {
        lines(
            list(&editor.ask("foldingRange"))
                .iter()
                .map(|it| format!("{}-{} {}", it["startLine"], it["endLine"], text(&it["kind"])).trim().into()),
        )
    };
    check(
        SHOP,
        folds,
        expect![[r#"
        0-1 imports
        3-4 comment
        5-19
        13-18
        14-16
    "#]],
    );
}

#[test]
fn selection_ranges_grow_outward() {
    let ask = |editor: &mut Editor| {
        let (source, position) = (editor.text("src/A.sol"), editor.at_cursor(json!({}))["position"].take());
        let innermost = editor.ask_with("selectionRange", json!({ "positions": [position] }))[0].take();
        lines(std::iter::successors(Some(&innermost), |it| it.get("parent")).map(|it| {
            let selected = &source[offset(&source, &it["range"]["start"])..offset(&source, &it["range"]["end"])];
            let words: Vec<&str> = selected.split_whitespace().collect();
            if words.len() > 9 {
                format!("{} … {}", words[..2].join(" "), words[words.len() - 1])
            } else {
                words.join(" ")
            }
        }))
    };
    check(
        SHOP,
        ask,
        expect![[r#"
        price
        order.price
        order.price + CAP
        order.price + CAP, start
        ( order.price + CAP, start )
        add( order.price + CAP, start )
        uint256 sum = add( order.price + CAP, start );
        { uint256 … }
        function buy(Order … }
        contract Shop … }
        import "./B.sol"; … }
    "#]],
    );
}

#[test]
fn imports_that_are_found_are_links() {
    let ask = |editor: &mut Editor| {
        lines(
            list(&editor.ask("documentLink"))
                .iter()
                .map(|it| format!("{} {}", editor.marked("src/A.sol", &it["range"]), editor.path(&it["target"]))),
        )
    };
    check(SHOP, ask, expect![[r#"import "«./B.sol»"; src/B.sol"#]]);
}

fn decoded(editor: &Editor, data: &Value) -> String {
    let (source, legend) = (editor.text("src/A.sol"), &editor.offered["semanticTokensProvider"]["legend"]);
    let numbers: Vec<usize> = list(data).iter().map(|it| it.as_u64().unwrap() as usize).collect();
    let (mut line, mut character) = (0, 0);
    lines(numbers.chunks(5).map(|token| {
        (line, character) = (line + token[0], token[1] + if token[0] == 0 { character } else { 0 });
        let start = offset(&source, &json!({ "line": line, "character": character }));
        let modifiers = list(&legend["tokenModifiers"]).iter().enumerate().filter(|(bit, _)| token[4] >> bit & 1 == 1);
        let words = [&source[start..start + token[2]], text(&legend["tokenTypes"][token[3]])];
        words.into_iter().chain(modifiers.map(|(_, it)| text(it))).collect::<Vec<_>>().join(" ")
    }))
}

#[test]
fn semantic_tokens_tell_kinds_of_variable_apart() {
    let ask = |editor: &mut Editor| {
        let range = json!({ "start": { "line": 13, "character": 0 }, "end": { "line": 19, "character": 0 } });
        let tokens = editor.ask_with("semanticTokens/range", json!({ "range": range }));
        decoded(editor, &tokens["data"])
    };
    check(
        SHOP,
        ask,
        expect![[r#"
        buy method declaration
        Order struct
        order parameter declaration
        open decorator
        sum variable declaration
        add function
        order parameter
        price property
        CAP variable readonly static
        start property readonly static
        total property static modification
        sum variable
        msg variable defaultLibrary
        value variable defaultLibrary
    "#]],
    );
}

#[test]
fn a_delta_turns_the_old_tokens_into_the_new() {
    let project = Project::new(SHOP);
    let mut editor = project.indexed().editor();
    let old = editor.ask("semanticTokens/full");
    editor.replace("src/A.sol", "total = sum", "total++;\n total = start");
    let delta = editor.ask_with("semanticTokens/full/delta", json!({ "previousResultId": old["resultId"] }));
    let (mut patched, edit) = (list(&old["data"]).to_vec(), &delta["edits"][0]);
    let [start, count] = ["start", "deleteCount"].map(|it| edit[it].as_u64().unwrap() as usize);
    patched.splice(start..start + count, list(&edit["data"]).to_vec());
    assert!(count < patched.len() / 4, "the delta is not the whole");
    let unknown = editor.ask_with("semanticTokens/full/delta", json!({ "previousResultId": "gone" }));
    assert_eq!(json!(patched), unknown["data"]);
}
