//! Calls to other contracts, named as their author wrote them.

use crate::Project;
use crate::facts::{check_marks, texts};
use expect_test::expect;
use serde_json::Value;

/// `KIND WRITTEN [WHERE THE RECEIVER COMES FROM]` for each call.
fn call_sites(entry: &Value) -> String {
    let describe = |site: &Value| {
        let kind = site["kind"].as_str().unwrap();
        let written = site["written"].as_str().unwrap();
        let value = if site["sends_value"] == true { "{value}" } else { "" };
        format!("{kind} {written}{value} [{}]", texts(&site["receiver_from"]).join(", "))
    };
    Vec::from_iter(entry["call_sites"].as_array().unwrap().iter().map(describe)).join("; ")
}

#[track_caller]
fn check(source: &str) {
    check_marks(source, call_sites);
}

#[test]
fn the_receiver_is_traced_to_where_it_comes_from() {
    check(
        "interface IPeer { function poke() external; function next() external view returns (IPeer); }
        contract C {
            IPeer kept; IPeer immutable born = IPeer(msg.sender); IPeer constant KNOWN = IPeer(address(0x42));
            function relay(IPeer peer) internal { peer.poke(); }
            // => call kept.poke [storage]
            function stored() external { kept.poke(); }
            // => call born.poke [immutable]
            function fixedAtBirth() external { born.poke(); }
            // => call KNOWN.poke [constant]
            function known() external { KNOWN.poke(); }
            // => call peer.poke [argument]
            function passed(IPeer given) external { relay(given); }
            // => call peer.poke [sender]
            function callsBack() external { relay(IPeer(msg.sender)); }
            // => call peer.poke [storage, argument]
            function either(bool own, IPeer given) external { relay(own ? kept : given); }
            // => staticcall kept.next [storage]; call kept.next().poke [result]
            function answered() external { kept.next().poke(); }
        }",
    );
}

#[test]
fn a_library_that_wraps_a_low_level_call_is_named_where_it_is_used() {
    check(
        "interface IToken {}
        library Safely {
            function move(IToken token, uint amount) internal { send(address(token), abi.encode(amount)); }
            function send(address to, bytes memory data) internal {
                assembly { if iszero(call(gas(), to, 0, add(data, 32), mload(data), 0, 0)) { revert(0, 0) } }
            }
        }
        contract C {
            using Safely for IToken;
            IToken gold; IToken silver;
            // => call gold.move [storage]; call silver.move [storage]
            function attached() external { gold.move(1); silver.move(2); }
            // => call Safely.move(token, …) [argument]
            function qualified(IToken token) external { Safely.move(token, 1); }
        }",
    );
}

#[test]
fn calls_are_found_in_every_form() {
    check(
        "interface IScale { function weigh() external pure returns (uint); }
        type Mass is uint;
        using {heavier as +} for Mass global;
        function heavier(Mass, Mass) pure returns (Mass) { return Mass.wrap(IScale(address(0x42)).weigh()); }
        contract Child { constructor() payable {} }
        contract C {
            // => staticcall IScale(address(0x42)).weigh [constant]
            function byOperator(Mass a) external pure returns (Mass) { return a + a; }
            // => call to.call{value} [argument]
            function inParentheses(address to) external { (to.call{value: 1})(''); }
            // => delegatecall to.delegatecall [argument]
            function delegates(address to) external { to.delegatecall(''); }
            // => create new Child{value} []
            function creates() external { new Child{value: 1}(); }
        }",
    );
}

#[test]
fn a_call_in_a_dependency_is_named_by_the_last_call_in_the_project() {
    let dependency = "interface IToken { function pay(uint amount) external; }
        library Payments { function settle(IToken token) internal { token.pay(1); } }";
    let source = "import '../lib/pay/Payments.sol';
        contract C {
            using Payments for IToken;
            IToken gold;
            function close() external { gold.settle(); }
        }";
    let files = [("foundry.toml", ""), ("lib/pay/Payments.sol", dependency), ("src/C.sol", source)];
    let entries = Project::with(files.map(|(path, text)| (path.into(), text.into()))).json(&["entrypoints"]);
    expect!["call gold.settle [storage]"].assert_eq(&call_sites(&entries[0]));
    assert_eq!(entries[0]["call_sites"][0]["path"], "src/C.sol");
    assert_eq!(entries[0]["call_sites"][0]["line"], 5);
}
