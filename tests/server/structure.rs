//! The structure of a file: folding, selection and links.

mod semantic_tokens;
mod symbols;

use crate::support::{Editor, check, lines, list, offset, text};
use expect_test::expect;
use serde_json::json;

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
        let source = editor.text("src/A.sol");
        let position = editor.at_cursor(json!({}))["position"].take();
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
