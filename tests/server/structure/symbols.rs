//! Document symbols and workspace symbols.

use super::SHOP;
use crate::support::{Editor, check, lines, list, text};
use expect_test::expect;
use serde_json::{Value, json};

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
