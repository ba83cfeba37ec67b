use crate::support::{self, Editor, lines, list, text};
use expect_test::{Expect, expect};
use serde_json::json;

const PROJECT: &str = r#"
        interface I { function pay() external; }
        type P is int8;
        using {add as +} for P global;
        function add(P a, P b) pure returns (P) {}
        contract Base { constructor(uint256 cap) {} }
        contract Shop is Base, I {
            modifier open() { _; }
            constructor() Base(1) open {}
            function pay() public open { P.wrap(1) + P.wrap(2); new Base(2); this.pay(); pay(); }
        }
        //- test/T.sol
        import "../src/A.sol";
        contract Mall is Shop { function t(I i) public { i.pay(); i.pay.selector; } }"#;

/// Prepares an item at the `$0` of `marked`, which is a part of `PROJECT`, and asks `method` about it.
fn check(method: &str, marked: &str, expect: Expect) {
    let ask = |editor: &mut Editor| {
        let prepare = if method.starts_with("call") { "prepareCallHierarchy" } else { "prepareTypeHierarchy" };
        let item = editor.ask(prepare)[0].take();
        lines(list(&editor.client.request(method, json!({ "item": item }))).iter().flat_map(|it| {
            let other = [&it["from"], &it["to"], it].into_iter().find(|it| !it.is_null()).unwrap();
            let path = editor.path(if it["from"].is_null() { &item["uri"] } else { &other["uri"] });
            let calls = list(&it["fromRanges"]).iter().map(|range| format!("    {}", editor.marked(&path, range)));
            [text(&other["detail"]).to_string()].into_iter().chain(calls).collect::<Vec<_>>()
        }))
    };
    support::check(&PROJECT.replacen(&marked.replace("$0", ""), marked, 1), ask, expect);
}

#[test]
fn callers_include_those_through_an_interface() {
    check(
        "callHierarchy/incomingCalls",
        "function p$0ay() public",
        expect![[r#"
            Shop: function pay() public open
                function pay() public open { P.wrap(1) + P.wrap(2); new Base(2); this.«pay»(); pay(); }
                function pay() public open { P.wrap(1) + P.wrap(2); new Base(2); this.pay(); «pay»(); }
            Mall: function t(I i) public
                contract Mall is Shop { function t(I i) public { i.«pay»(); i.pay.selector; } }
            (via .selector) Mall: function t(I i) public
                contract Mall is Shop { function t(I i) public { i.pay(); i.«pay».selector; } }
        "#]],
    );
}

#[test]
fn callers_include_a_cousin_and_an_interface_with_the_same_selector() {
    let source = r#"
        interface IPay { function pay() external; }
        contract Top { function pay() public virtual {} }
        contract Side { function p$0ay() public virtual {} }
        contract Mid is Top { function pay() public virtual override { super.pay(); } }
        contract Last is Top, Side, Mid { function pay() public override(Top, Side, Mid) { super.pay(); } }
        contract User {
            function a(IPay p, Top t) external { p.pay(); t.pay(); }
            function b() external pure { abi.encodeCall(IPay.pay, ()); }
        }"#;
    let ask = |editor: &mut Editor| {
        let item = editor.ask("prepareCallHierarchy")[0].take();
        let calls = editor.client.request("callHierarchy/incomingCalls", json!({ "item": item }));
        lines(
            list(&calls)
                .iter()
                .map(|it| format!("{} × {}", text(&it["from"]["detail"]), list(&it["fromRanges"]).len())),
        )
    };
    support::check(
        source,
        ask,
        expect![[r#"
        Mid: function pay() public virtual override × 1
        (via same selector) User: function a(IPay p, Top t) external × 1
        (via encodeCall) User: function b() external pure × 1
    "#]],
    );
}

#[test]
fn callers_of_modifiers_constructors_and_operators() {
    check(
        "callHierarchy/incomingCalls",
        "modifier op$0en",
        expect![[r#"
        Shop: constructor() Base(1) open
            constructor() Base(1) «open» {}
        Shop: function pay() public open
            function pay() public «open» { P.wrap(1) + P.wrap(2); new Base(2); this.pay(); pay(); }
    "#]],
    );
    check(
        "callHierarchy/incomingCalls",
        "constr$0uctor(uint256",
        expect![[r#"
        Shop: constructor() Base(1) open
            constructor() «Base»(1) open {}
        Shop: function pay() public open
            function pay() public open { P.wrap(1) + P.wrap(2); new «Base»(2); this.pay(); pay(); }
    "#]],
    );
    check(
        "callHierarchy/incomingCalls",
        "function a$0dd",
        expect![[r#"
        Shop: function pay() public open
            function pay() public open { P.wrap(1) «+» P.wrap(2); new Base(2); this.pay(); pay(); }
    "#]],
    );
}

#[test]
fn callees() {
    check(
        "callHierarchy/outgoingCalls",
        "function p$0ay() public",
        expect![[r#"
        Shop: modifier open()
            function pay() public «open» { P.wrap(1) + P.wrap(2); new Base(2); this.pay(); pay(); }
        function add(P a, P b) pure returns (P)
            function pay() public open { P.wrap(1) «+» P.wrap(2); new Base(2); this.pay(); pay(); }
        Base: constructor(uint256 cap)
            function pay() public open { P.wrap(1) + P.wrap(2); new «Base»(2); this.pay(); pay(); }
        Shop: function pay() public open
            function pay() public open { P.wrap(1) + P.wrap(2); new Base(2); this.«pay»(); pay(); }
            function pay() public open { P.wrap(1) + P.wrap(2); new Base(2); this.pay(); «pay»(); }
    "#]],
    );
    check(
        "callHierarchy/outgoingCalls",
        "constr$0uctor() Base",
        expect![[r#"
        Base: constructor(uint256 cap)
            constructor() «Base»(1) open {}
        Shop: modifier open()
            constructor() Base(1) «open» {}
    "#]],
    );
}

#[test]
fn callees_include_where_super_leads_in_a_derived_contract() {
    let source = r#"
        contract Top { function pay() public virtual {} }
        contract Side { function pay() public virtual {} }
        contract Unused is Top { function pay() public override {} }
        contract Mid is Top { function p$0ay() public virtual override { super.pay(); } }
        contract Last is Top, Side, Mid { function pay() public override(Top, Side, Mid) {} }"#;
    let ask = |editor: &mut Editor| {
        let item = editor.ask("prepareCallHierarchy")[0].take();
        let calls = editor.client.request("callHierarchy/outgoingCalls", json!({ "item": item }));
        lines(list(&calls).iter().map(|call| text(&call["to"]["detail"]).to_string()))
    };
    support::check(
        source,
        ask,
        expect![[r#"
        Top: function pay() public virtual
        Side: function pay() public virtual
    "#]],
    );
}

#[test]
fn bases_and_derived_contracts() {
    check(
        "typeHierarchy/supertypes",
        "contract Sh$0op",
        expect![[r#"
        contract Base
        interface I
    "#]],
    );
    check("typeHierarchy/subtypes", "contract Sh$0op", expect!["contract Mall is Shop"]);
}
