//! What a Foundry project is offered before it has code to learn from.

use crate::support::{Project, list, text};

/// The names that should lose are declared first, so that a tie would not pass.
const LIBRARY: &str = "
//- lib/kit/src/Kit.sol
interface Cheats {
    function startMappingRecording() external;
    function startPrank(address who) external;
    function startBroadcast() external;
    function roll(uint256 height) external;
    function prank(address who) external;
}
contract Kit {
    Cheats internal vm;
    function assertApproxEqRel(uint256 a, uint256 b) internal {}
    function assertEq(uint256 a, uint256 b) internal {}
}
";

fn file(path: &str, members: &str) -> String {
    format!("//- {path}\nimport '../lib/kit/src/Kit.sol';\ncontract C is Kit {{\n{members}\n}}\n")
}

fn offered(files: &str, prefix: &str) -> Vec<String> {
    let project = Project::new(&format!("{LIBRARY}{files}"));
    let mut items = list(&project.indexed().editor().ask("completion")["items"]).to_vec();
    items.sort_by_key(|it| text(&it["sortText"]).to_string());
    items.iter().map(|it| text(&it["label"]).to_string()).filter(|it| it.starts_with(prefix)).collect()
}

#[test]
fn names_that_other_projects_use_come_first() {
    assert_eq!(offered(&file("test/C.t.sol", "function f() public { vm.$0 }"), "")[0], "prank");
    assert_eq!(offered(&file("test/C.t.sol", "function f() public { ass$0 }"), "assert")[0], "assertEq");
}

#[test]
fn a_script_and_a_test_differ() {
    let members = "function f() public { vm.sta$0 }";
    assert_eq!(offered(&file("script/C.s.sol", members), "sta")[0], "startBroadcast");
    assert_eq!(offered(&file("test/C.t.sol", members), "sta")[0], "startPrank");
}

#[test]
fn the_projects_own_usage_outweighs_that_of_others() {
    let other = file("test/Other.t.sol", &format!("function g() public {{ {} }}", "vm.roll(1); ".repeat(20)));
    let asked = file("test/C.t.sol", "function f() public { vm.$0 }");
    assert_eq!(offered(&format!("{other}{asked}"), "")[..2], ["roll", "prank"]);
}

#[test]
fn the_projects_own_names_have_no_prior() {
    let own = "//- test/C.t.sol
interface Own { function roll(address who) external; function prank(address who) external; }
function f(Own own) { own.$0 }";
    assert_eq!(offered(own, ""), ["roll", "prank"]);
}

#[test]
fn set_up_is_offered_to_a_test_that_lacks_it() {
    assert_eq!(offered(&file("test/C.t.sol", "function set$0"), "set"), ["setUp"]);
    assert_eq!(offered(&file("test/C.t.sol", "function setUp$0"), "set"), ["setUp"]);
    assert!(offered(&file("test/C.t.sol", "function setUp() public {}\nfunction set$0"), "set").is_empty());
    assert!(offered(&file("test/C.t.sol", "modifier set$0"), "set").is_empty());
    assert!(offered(&file("src/C.sol", "function set$0"), "set").is_empty());
}

#[test]
fn an_inherited_set_up_is_offered_only_as_an_override() {
    let test = |attribute: &str| {
        format!(
            "//- test/C.t.sol\ncontract B {{ function setUp() public {attribute} {{}} }}\ncontract C is B {{\nfunction set$0\n}}"
        )
    };
    assert_eq!(offered(&test("virtual"), "set"), ["setUp"]);
    assert!(offered(&test(""), "set").is_empty());
}
