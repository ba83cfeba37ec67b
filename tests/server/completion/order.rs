//! Each test has one signal decide between names that are otherwise alike.

use crate::support::{Editor, Project, list, text};

fn ranked(editor: &mut Editor) -> Vec<String> {
    let mut items = list(&editor.ask("completion")["items"]).to_vec();
    items.sort_by_key(|it| text(&it["sortText"]).to_string());
    items.iter().map(|it| text(&it["label"]).into()).collect()
}

fn order_in(fixture: &str) -> Vec<String> {
    ranked(&mut Project::new(fixture).indexed().editor())
}

#[track_caller]
fn assert_first(fixture: &str, name: &str) {
    let order = order_in(fixture);
    assert_eq!(order[0], name, "{:?}", &order[..order.len().min(8)]);
}

/// `names` are all offered, in this order.
#[track_caller]
fn assert_order(fixture: &str, names: &str) {
    let mut order = order_in(fixture);
    order.dedup();
    order.retain(|it| names.split(' ').any(|name| name == it));
    assert_eq!(order.join(" "), names);
}

fn in_function(statement: &str) -> String {
    format!(
        "struct Order {{ uint256 price; address buyer; bool isOpen; }}
        contract C {{
            mapping(address => uint256) owed;
            function pay(address who) internal {{}}
            function both(bool one, uint256 other) internal {{}}
            function both(bytes32 one, address other) internal {{}}
            function f(Order memory order, uint256 amount, bool flag, address to, bytes32 salt) external returns (bytes32) {{
                {statement}
            }}
        }}"
    )
}

#[test]
fn the_expected_type() {
    assert_first(&in_function("pay($0);"), "to");
    assert_first(&in_function("owed[$0"), "to");
    assert_first(&in_function("return $0"), "salt");
    assert_first(&in_function("address next = $0"), "to");
    assert_first(&in_function("pay(order.$0"), "buyer");
    assert_first(&in_function("owed[to] += order.$0"), "price");
}

#[test]
fn the_other_operand_and_the_overloads_that_remain() {
    assert_first(&in_function("if (msg.sender == $0"), "to");
    assert_first(&in_function("both(salt, $0)"), "to");
    assert_first(&in_function("both(true, $0)"), "amount");
}

#[test]
fn the_name_of_the_parameter() {
    let fixture = |parameter| {
        format!("function pay(address {parameter}) {{}} function f(uint n, address buyer, address _seller) {{ pay($0")
    };
    assert_first(&fixture("buyer"), "buyer");
    assert_first(&fixture("seller"), "_seller");
}

#[test]
fn locals_then_the_contract_then_its_bases() {
    assert_order(
        "contract B { uint inherited; } contract C is B { uint own; function f() public { uint local; uint x = $0 } }",
        "local own inherited",
    );
}

#[test]
fn recent_use_in_this_function() {
    let fixture = |used| {
        format!("contract C {{ uint a; uint z; uint b; function f() public {{ {used} = 1; uint x = 2 * $0 }} }}")
    };
    assert_order(&fixture("a"), "a b");
    assert_order(&fixture("b"), "b a");
}

#[test]
fn uses_in_the_project() {
    let fixture = |used| {
        format!(
            "import './L.sol'; function f() {{ L.$0 }}\n//- src/L.sol\nlibrary L {{ function a() internal {{}} function b() internal {{}} }}
            \n//- src/B.sol\nimport './L.sol'; function g() {{ L.{used}(); L.{used}(); }}"
        )
    };
    assert_order(&fixture("a"), "a b");
    assert_order(&fixture("b"), "b a");
}

#[test]
fn what_follows_the_same_code_elsewhere() {
    let uses = "L.open(); L.fill(); L.check(); L.close();";
    let library = "library L { function open() internal {} function fill() internal {} function check() internal {} function close() internal {} }";
    let in_this_file = |last| format!("{library} function g() {{ {uses} }} function f() {{ L.{last}(); L.$0 }}");
    let in_others = |last| {
        let others =
            ["B", "C"].map(|it| format!("\n//- src/{it}.sol\nimport './A.sol'; function g{it}() {{ {uses} }}"));
        format!("{library} function f() {{ L.{last}(); L.$0 }}{}", others.concat())
    };
    for (last, next) in [("open", "fill close"), ("check", "close fill")] {
        assert_order(&in_this_file(last), next);
        assert_order(&in_others(last), next);
    }
}

#[test]
fn a_statement_starts_with_what_has_an_effect() {
    let fixture = |start| {
        format!(
            "contract C {{ uint constant MOST = 1; function act() internal {{}} function f() public {{ {start}$0 }} }}"
        )
    };
    assert_order(&fixture(""), "act MOST");
    assert_order(&fixture("uint x = "), "MOST act");
}

#[test]
fn what_cannot_compile_comes_last() {
    let fixture = |mutability, statement| {
        format!(
            "contract C {{ uint[] list; uint constant MOST = 1; function act() internal {{ list.push(1); list.push(2); }}
            function f() public {mutability} {{ {statement} }} }}"
        )
    };
    assert_order(&fixture("", "list.$0"), "push length");
    assert_first(&fixture("view", "list.$0"), "length");
    assert_order(&fixture("view", "$0"), "list uint8 act");
    assert_order(&fixture("pure", "uint x = $0"), "MOST uint8 list");
    assert_order(&fixture("", "delete $0"), "list days MOST");
    assert_order(&fixture("", "uint x = msg.$0"), "sig value");
    assert_first(&fixture("payable", "uint x = msg.$0"), "value");
}

#[test]
fn a_builtin_that_the_project_lacks_is_left_out() {
    let has = |configuration: &str, code: &str, name: &str| {
        let fixture = format!("function f() {{ {code} }}\n//- foundry.toml\n[profile.default]\n{configuration}");
        let project = Project::new(&fixture);
        ranked(&mut project.index_with(&["--compiler", "embedded"]).editor()).iter().any(|it| it == name)
    };
    assert!(has("evm_version = 'cancun'", "assembly { $0 }", "tstore"));
    assert!(!has("evm_version = 'paris'", "assembly { $0 }", "tstore"));
    assert!(has("solc = '0.8.26'", "block.$0", "prevrandao"));
    assert!(!has("solc = '0.8.17'", "block.$0", "prevrandao"));
}

#[test]
fn uint256_leads_the_integers_unless_another_is_expected() {
    let first = |fixture| order_in(fixture).into_iter().find(|it| it.starts_with("uint")).unwrap();
    assert_eq!(first("contract C { uint8 a; uint8 b; ui$0 }"), "uint256");
    assert_eq!(first("function f(ui$0"), "uint256");
    assert_eq!(first("function f() { uint160 a = ui$0 }"), "uint160");
}
