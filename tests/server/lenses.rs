use crate::support::{self, Editor, Project, lines, list, text};
use crate::tools;
use expect_test::expect;
use serde_json::{Value, json};

fn resolved(editor: &mut Editor) -> Vec<Value> {
    let lenses = editor.ask("codeLens");
    list(&lenses).iter().map(|it| editor.client.request("codeLens/resolve", it.clone())).collect()
}

fn titles(editor: &mut Editor) -> String {
    let lenses = resolved(editor);
    let path = editor.cursor.0.clone();
    let name = |lens: &Value| editor.marked(&path, &lens["range"]).split(['«', '»']).nth(1).unwrap().to_string();
    lines(lenses.iter().map(|it| format!("{}: {}", name(it), text(&it["command"]["title"]))))
}

const SHOP: &str = "
    interface IShop { function buy() external; }
    contract Shop is IShop {
        uint256 total;
        event Sold();
        function buy() public virtual { emit Sold(); }
    }
    //- src/B.sol
    import './A.sol';
    function visit(IShop one, Shop other) { one.buy(); other.buy(); }";

#[test]
fn references_and_implementations_are_counted() {
    support::check(
        SHOP,
        titles,
        expect![[r#"
        IShop: 2 references
        IShop: 1 implementation
        buy: 2 references
        buy: 1 implementation
        Shop: 1 reference
        Sold: 1 reference
        buy: 2 references
        buy: 0 implementations
    "#]],
    );
    let project = Project::new(SHOP);
    let mut editor = project.indexed().editor();
    let first = resolved(&mut editor).remove(0);
    expect![[r#"
        src/A.sol: contract Shop is «IShop» {
        src/B.sol: function visit(«IShop» one, Shop other) { one.buy(); other.buy(); }"#]]
    .assert_eq(&editor.show(&first["command"]["arguments"][2]));
}

#[test]
fn a_head_that_is_being_typed_has_none() {
    support::check(
        "contract A {\n  function pa\n  error Closed();\n}",
        titles,
        expect![[r#"
        A: 0 references
        Closed: 0 references
    "#]],
    );
}

#[test]
fn without_an_index_no_count_is_claimed() {
    assert_eq!(titles(&mut Project::new("contract A {}").editor()), "A: references: not indexed");
}

#[test]
fn a_lens_that_is_resolved_after_an_edit_counts_for_its_own_declaration() {
    let project = Project::new(
        "
        contract Pump {
            function prime() internal {}
            function prime(bool) internal {}
            function go() external { prime(); prime(); prime(true); }
        }",
    );
    let mut editor = project.indexed().editor();
    let lenses = editor.ask("codeLens");
    let title = |editor: &mut Editor, index: usize| {
        let lens = editor.client.try_request("codeLens/resolve", lenses[index].clone());
        lens.map(|it| text(&it["command"]["title"]).to_string())
    };
    editor.replace("src/A.sol", "{\n", "{\n    function prime(address) internal {}\n");
    assert_eq!(title(&mut editor, 1), Ok("2 references".into()));
    assert_eq!(title(&mut editor, 2), Ok("1 reference".into()));
    editor.replace("src/A.sol", "function prime()", "function primed()");
    assert_eq!(title(&mut editor, 1), Err("Content modified".into()));
}

const TESTS: &str = "
    //- test/A.t.sol
    $0abstract contract Shared { function test_shared() public {} }
    contract ShopTest is Shared {
        function setUp() public {}
        function test_buy() public {}
        function test_buyTwice() public {}
        function tableSizes(uint256 size) public {}
        function invariant_total() public {}
        function testHelper() internal {}
    }
    contract OtherShopTest { function test_buy() public {} }";

#[test]
fn each_lens_has_its_setting() {
    let project = Project::new(TESTS);
    let only = |setting: &str| {
        let mut settings = json!({ "referencesLens": false, "implementationsLens": false, "testLens": false });
        settings[setting] = true.into();
        support::as_block(&titles(&mut project.indexed().editor_with(settings)))
    };
    expect![[r#"
        Shared: Run
        test_shared: Run
        ShopTest: Run
        test_buy: Run
        test_buy: Debug
        test_buyTwice: Run
        test_buyTwice: Debug
        tableSizes: Run
        tableSizes: Debug
        invariant_total: Run
        OtherShopTest: Run
        test_buy: Run
        test_buy: Debug
    "#]]
    .assert_eq(&only("testLens"));
    expect!["testHelper: 0 references"].assert_eq(&only("referencesLens"));
    expect!["Shared: 1 implementation"].assert_eq(&only("implementationsLens"));
}

#[test]
fn forge_selects_just_the_test_under_the_lens() {
    let project = Project::new(TESTS);
    let lenses = resolved(&mut project.indexed().editor());
    let runs = lenses.iter().filter(|it| it["command"]["title"] == "Run").map(|it| &it["command"]["arguments"][0]);
    let selected = runs.map(|run| {
        let mut forge = project.command(tools::forge().to_str().unwrap());
        forge.args(list(&run["arguments"]).iter().map(text)).args(["--list", "--json", "--offline", "--use"]);
        let output = forge.arg(tools::solc(tools::SOLC)).output().unwrap();
        let listed: Value = serde_json::from_slice(&output.stdout).unwrap_or_else(|_| panic!("{output:?}"));
        format!("{}: {}", text(&run["label"]), listed["test/A.t.sol"])
    });
    expect![[r#"
        Shared: {"ShopTest":["invariant_total","tableSizes","test_buy","test_buyTwice","test_shared"]}
        test_shared: {"ShopTest":["test_shared"]}
        ShopTest: {"ShopTest":["invariant_total","tableSizes","test_buy","test_buyTwice","test_shared"]}
        test_buy: {"ShopTest":["test_buy"]}
        test_buyTwice: {"ShopTest":["test_buyTwice"]}
        tableSizes: {"ShopTest":["tableSizes"]}
        invariant_total: {"ShopTest":["invariant_total"]}
        OtherShopTest: {"OtherShopTest":["test_buy"]}
        test_buy: {"OtherShopTest":["test_buy"]}
    "#]]
    .assert_eq(&support::as_block(&lines(selected)));
}

#[test]
fn run_shows_logs() {
    let project = Project::new(
        "
        //- test/A.t.sol
        $0contract Talk { event log(string); function test_talk() public { emit log('a word from the test'); } }",
    );
    let lenses = resolved(&mut project.indexed().editor());
    let mut forge = project.command(tools::forge().to_str().unwrap());
    forge.args(list(&lenses[0]["command"]["arguments"][0]["arguments"]).iter().map(text)).args(["--offline", "--use"]);
    let output = forge.arg(tools::solc(tools::SOLC)).output().unwrap();
    assert!(String::from_utf8_lossy(&output.stdout).contains("a word from the test"), "{output:?}");
}
