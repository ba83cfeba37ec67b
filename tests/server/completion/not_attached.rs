//! Functions of libraries that are not attached yet.

use super::insertion::accepted;
use crate::support::{Project, list, text};
use expect_test::expect;

fn project(statement: &str) -> Project {
    Project::new(&format!(
        "
import {{Coin}} from 'dep/Coin.sol';
contract A {{
    function f(Coin coin, uint amount) external {{ {statement} }}
}}
//- lib/dep/src/Coin.sol
interface ICoin {{ function total() external; }}
interface Coin is ICoin {{}}
//- lib/dep/src/Safe.sol
import './Coin.sol';
library Safe {{ function safeSend(ICoin, uint) internal {{}} function half(uint) internal {{}} }}
//- lib/dep/src/mocks/Zeds.sol
contract Zed {{}}
//- lib/dep/src/Zeds.sol
contract ZedWithLongName {{}}"
    ))
}

/// In the order of their ranks.
fn labels(statement: &str) -> String {
    let project = project(statement);
    let mut items = list(&project.indexed().editor().ask("completion")["items"]).to_vec();
    items.sort_by_key(|it| text(&it["sortText"]).to_string());
    items.iter().map(|it| text(&it["label"])).collect::<Vec<_>>().join(" ")
}

#[test]
fn a_function_brings_its_directive_and_import() {
    let project = project("coin.s$0");
    let result = accepted(&mut project.indexed().editor(), "safeSend");
    expect![[r#"
        import {Coin} from 'dep/Coin.sol';
        import {Safe} from 'dep/Safe.sol';
        contract A {
            using Safe for Coin;

            function f(Coin coin, uint amount) external { coin.safeSend($0) }
        }
    "#]]
    .assert_eq(&result);
    let mut files = project.files.clone();
    files.insert("src/A.sol".into(), result.replace("$0)", "amount);"));
    Project::assert_compiles(&files, &["dep/=lib/dep/src/"]);
}

#[test]
fn they_follow_the_members_and_wait_for_a_letter() {
    assert_eq!(labels("coin.$0"), "total");
    assert_eq!(labels("coin.s$0").split(' ').next_back(), Some("safeSend"));
    assert_eq!(labels("amount.$0"), "");
    assert_eq!(labels("amount.h$0"), "half");
}

#[test]
fn a_mock_of_a_dependency_comes_last() {
    let labels = labels("Zed$0");
    assert!(labels.contains("ZedWithLongName") && labels.ends_with(" Zed"), "{labels}");
}
