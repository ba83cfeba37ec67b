//! What the server remembers never outlasts a change, in a buffer or on disk with no word from the editor.

use crate::support::{Editor, Project, list, text};
use serde_json::{Value, json};
use std::fs;

const SHOP: &str = "
    //- src/Base.sol
    struct Order { uint256 price; }
    function fee(uint256 a) pure returns (uint256) { return a; }
    contract Base {
        Order last;
        uint256 total;
        function pay(uint256 a) internal virtual { total = a; }
        function next() internal view returns (Order memory) { return last; }
    }
    //- src/Till.sol
    import {Base, Order, Order as Ticket, fee, fee as cut} from './Base.sol';
    contract Till is Base {
        Order open;
        function pay(uint256 a) internal override { total = fee(a); }
        function ring(uint8 a) public { pay(a); total = next().price; }
    }
    //- src/Shop.sol
    import {Till, Ticket, cut} from './Till.sol';
    contract Shop is Till {
        Ticket held;
        function sell() public { total = open.price + held.price + cut(1); }
    }
";

/// Each an edit of `src/Base.sol`.
const EDITS: [(&str, &str); 9] = [
    ("uint256 total;", "uint256 total; function unheard() internal {}"),
    ("uint256 total;", "uint256 total; function fee(uint256 a) internal pure returns (uint256) {}"),
    ("uint256 total;", "uint256 total; struct Order { uint256 price; }"),
    ("uint256 total;", "uint256 total; struct Ticket { uint256 price; }"),
    ("returns (Order memory)", "returns (uint256)"),
    ("function pay(", "function paid("),
    ("function fee(", "function toll("),
    ("struct Order", "struct Offer"),
    ("contract Base", "contract Basis"),
];

#[test]
fn references_after_a_changed_declaration_are_those_found_without_an_index() {
    let indexed = Project::new(SHOP);
    let bare = Project::new(SHOP);
    let mut editors = [indexed.indexed().editor(), bare.editor()];
    for (old, new) in EDITS {
        let [found, wanted] = editors.each_mut().map(|editor| {
            editor.replace("src/Base.sol", old, new);
            let source = editor.text("src/Base.sol");
            let names = ["Order", "price", "fee", "total", "pay", "next", "Base"];
            let found = names.iter().flat_map(|it| source.match_indices(it)).map(|(offset, name)| {
                editor.cursor = ("src/Base.sol".into(), offset);
                format!("{name} at {offset}:\n{}", editor.references())
            });
            let found: Vec<String> = found.collect();
            editor.close("src/Base.sol");
            found
        });
        assert!(wanted.concat().contains("src/Till.sol"));
        assert_eq!(found, wanted, "after {new}");
    }
}

#[test]
fn diagnostics_after_a_changed_declaration_are_those_of_a_fresh_buffer() {
    let project = Project::new(
        "
        struct Order { uint256 price; }
        interface I { function due() external; }
        contract A is I {
            Order last;
            uint256 total;
            uint256 immutable born = 7;
            function age() external pure returns (uint256) { return born; }
            function due() external {}
            function pay(uint256 a) internal pure {}
            function ring() public pure { pay(1); }
            function read() public view returns (uint256) { return total + last.price; }
        }",
    );
    let mut capabilities = Editor::capabilities();
    capabilities["textDocument"]["diagnostic"] = json!({});
    let start = || Editor::start(project.indexed(), &[], capabilities.clone(), json!({ "diagnostics": true }));
    let mut editor = start();
    let mut fresh = start();
    let errors = |editor: &mut Editor| -> Vec<Value> {
        list(&editor.ask("diagnostic")["items"]).iter().filter(|it| it["severity"] == 1).cloned().collect()
    };
    let edits = [
        ("function pay(", "function paid("),
        ("internal pure {}", "internal {}"),
        ("function due() external {}", "function dues() external {}"),
        ("uint256 total", "bool total"),
        ("uint256 price", "uint256 cost"),
        ("born = 7", "born = block.number"),
    ];
    for (old, new) in edits {
        assert!(errors(&mut editor).is_empty());
        editor.replace("src/A.sol", old, new);
        fresh.open_with("src/A.sol", &editor.text("src/A.sol"));
        let wanted = errors(&mut fresh);
        assert!(!wanted.is_empty(), "{new}");
        assert_eq!(errors(&mut editor), wanted, "{new}");
        editor.replace("src/A.sol", new, old);
    }
}

/// The edit must make a `pure` function of `src/A.sol` read state, as a server finds that has only seen the result.
fn assert_follows(fixture: &str, path: &str, old: &str, new: &str) {
    let project = Project::new(fixture);
    let mut capabilities = Editor::capabilities();
    capabilities["textDocument"]["diagnostic"] = json!({});
    let start = || Editor::start(project.indexed(), &[], capabilities.clone(), json!({ "diagnostics": true }));
    let mut editor = start();
    editor.open(path);
    let before = editor.ask("diagnostic")["items"].take();
    editor.replace(path, old, new);
    let after = editor.ask("diagnostic")["items"].take();
    let mut fresh = start();
    fresh.open_with(path, &editor.text(path));
    assert_eq!(after, fresh.ask("diagnostic")["items"]);
    let reads_state = |items: &Value| list(items).iter().any(|it| it["code"] == "2527");
    assert!(!reads_state(&before) && reads_state(&after), "{before} became {after}");
}

#[test]
fn a_pure_function_follows_the_value_of_an_immutable() {
    let age = "function age() external pure returns (uint256) { return born; }";
    let inherited = format!(
        "import './B.sol'; contract A is B {{ {age} }}\n//- src/B.sol\ncontract B {{ uint256 immutable born = 7; }}"
    );
    assert_follows(&inherited, "src/B.sol", "7", "block.number");
    let from_member = format!("contract A {{ {age} uint256 immutable born = first; uint256 firs; }}");
    assert_follows(&from_member, "src/A.sol", "firs;", "first;");
}

const USER: &str = "import '../A.sol'; contract B is A {}";

#[test]
fn every_change_on_disk_shows_in_the_next_answer() {
    let project = Project::new(&format!("contract $0A {{}}\n//- src/in/B.sol\n{USER}"));
    let mut editor = project.indexed().editor();
    let at = |path: &str| project.root.join(path);
    let shown = |path: &str, name: &str| format!("src/{path}.sol: import '../A.sol'; contract {name} is «A» {{}}");
    assert_eq!(editor.references(), shown("in/B", "B"));
    for name in ["Bb", "Bbb", "B"] {
        project.write("src/in/B.sol", format!("\n{}", USER.replace('B', name)));
        assert_eq!(editor.references(), shown("in/B", name));
    }
    project.write("other/B.sol", USER.replace('B', "Swapped"));
    fs::rename(at("src/in"), at("gone")).unwrap();
    assert_eq!(editor.references(), "");
    fs::rename(at("other"), at("src/in")).unwrap();
    assert_eq!(editor.references(), shown("in/B", "Swapped"));
    fs::hard_link(at("src/in/B.sol"), at("twin")).unwrap();
    project.write("src/in/B.sol", USER);
    fs::create_dir(at("src/new")).unwrap();
    assert_eq!(editor.references(), shown("in/B", "B"));
    project.write("twin", "");
    assert_eq!(editor.references(), "");
    project.write("src/new/C.sol", USER);
    assert_eq!(editor.references(), shown("new/C", "B"));
}

#[cfg(unix)]
#[test]
fn a_change_behind_a_link_shows_in_the_next_answer() {
    let project = Project::new("import '../lib/x/L.sol'; contract A is $0L {}");
    let at = |path: &str| project.root.join(path);
    project.write("../one/L.sol", "/// One.\ncontract L {}");
    project.write("../two/L.sol", "/// Two.\ncontract L {}");
    fs::create_dir(at("lib")).unwrap();
    std::os::unix::fs::symlink("../../current", at("lib/x")).unwrap();
    std::os::unix::fs::symlink("one", at("../current")).unwrap();
    let mut editor = project.indexed().editor();
    assert!(editor.hover().ends_with("One."));
    project.write("../one/L.sol", "/// Edited.\ncontract L {}");
    assert!(editor.hover().ends_with("Edited."));
    fs::remove_file(at("../current")).unwrap();
    std::os::unix::fs::symlink("two", at("../current")).unwrap();
    assert!(editor.hover().ends_with("Two."));
}

#[test]
fn the_effects_in_a_hover_follow_the_bodies_that_it_reaches() {
    let base =
        |body: &str| format!("contract B {{ uint one; uint two; uint three; function g() internal {{ {body} }} }}");
    let project = Project::new(&format!(
        "import './B.sol'; contract A is B {{ function $0f() public {{ g(); }} }}\n//- src/B.sol\n{}",
        base("one = 1;")
    ));
    let mut editor = project.indexed().editor();
    assert!(editor.hover().contains("writes one"));
    project.write("src/B.sol", base("three = 1;"));
    assert!(editor.hover().contains("writes three"));
    editor.open("src/B.sol");
    assert!(editor.hover().contains("writes three"));
    editor.replace("src/B.sol", "three = 1", "two = 1");
    assert!(editor.hover().contains("writes two"));
}

#[test]
fn hints_follow_a_change_on_disk_to_a_base_that_they_did_not_read() {
    let project = Project::new(
        "
        import './B.sol';
        contract A is B { function f() public { pay(1); } }
        //- src/B.sol
        import './C.sol';
        contract B is C {}
        //- src/C.sol
        contract C { function pay(uint256 amount) internal virtual {} }",
    );
    let mut editor = project.indexed().editor();
    assert_eq!(editor.ask("inlayHint")[0]["label"], "amount:");
    project.write("src/B.sol", "import './C.sol'; contract B is C { function pay(uint256 wei_) internal override {} }");
    assert_eq!(editor.ask("inlayHint")[0]["label"], "wei_:");
}

#[test]
fn a_symbol_after_wide_characters_is_placed_by_the_text() {
    let project = Project::new("//- src/B.sol\n/* 𝑥é */ contract Wide {}\ncontract Wider {}");
    let mut editor = project.indexed().editor();
    let found = editor.client.request("workspace/symbol", json!({ "query": "Wide" }));
    let shown = list(&found).iter().map(|it| (text(&it["name"]), editor.marked("src/B.sol", &it["location"]["range"])));
    assert_eq!(
        shown.collect::<Vec<_>>(),
        [("Wide", "/* 𝑥é */ contract «Wide» {}".into()), ("Wider", "contract «Wider» {}".into())]
    );
}

#[test]
fn completion_follows_the_declarations_behind_its_items() {
    let project = Project::new(
        "
        //- src/Types.sol
        type Amount is uint256;
        //- src/Other.sol
        type Amount is address;
        //- src/Till.sol
        import './Types.sol';
        contract Till { function first() external {} function pay(Amount due) external {} }
        //- src/A.sol
        import './Till.sol';
        contract A { function f(Till till) public { till.$0 } }",
    );
    let mut editor = project.indexed().editor();
    let cursor = editor.cursor.clone();
    let pay = |editor: &mut Editor| {
        editor.cursor = cursor.clone();
        let answer = editor.ask("completion");
        let item = list(&answer["items"]).iter().find(|it| it["label"] == "pay").unwrap();
        format!("{}{}", text(&item["labelDetails"]["description"]), text(&item["labelDetails"]["detail"]))
    };
    assert_eq!(pay(&mut editor), "pay(Amount due) external 0xc290d691");
    fs::write(project.root.join("src/Types.sol"), "import './Other.sol';").unwrap();
    assert_eq!(pay(&mut editor), "pay(Amount due) external 0x0c11dedd");

    // Spaces move `first` to where `pay` was.
    editor.open("src/Till.sol");
    pay(&mut editor);
    let distance = "first() external {} function ".len();
    editor.replace("src/Till.sol", "contract Till", &format!("{}contract Till", " ".repeat(distance)));
    assert_eq!(pay(&mut editor), "pay(Amount due) external 0x0c11dedd");
    assert!(editor.ask("completion").to_string().contains("first() external"));
    editor.replace("src/Till.sol", "Amount due", "Amount owed");
    assert_eq!(pay(&mut editor), "pay(Amount owed) external 0x0c11dedd");
}

#[test]
fn an_import_that_could_not_be_read_counts_once_it_can() {
    let project = Project::new("import './B.sol'; contract A is $0B { function f() public { pay(1); } }");
    project.write("src/B.sol", "");
    let mut editor = project.indexed().editor();
    let base = "contract B { function pay(uint256 due) internal {} }";
    let utf16: Vec<u8> = format!("\u{feff}{base}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    project.write("src/B.sol", utf16);
    for _ in 0..2 {
        assert_eq!((editor.definition(), editor.ask("inlayHint")), (String::new(), json!([])));
    }
    project.write("src/B.sol", base);
    assert_eq!(editor.definition(), format!("src/B.sol: {}", base.replace('B', "«B»")));
    assert_eq!(editor.ask("inlayHint")[0]["label"], "due:");
}
