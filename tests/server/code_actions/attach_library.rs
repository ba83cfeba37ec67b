//! Adding `using L for T` for an unknown member.

use super::check_published;
use expect_test::expect;
use serde_json::json;

#[test]
fn a_library_is_attached_with_its_import() {
    let cases = [
        "import {ICoin} from './Coin.sol';\ncontract A {\n    /// Pays.\n    function f(ICoin coin) external { coin.send2(1); }\n}
//- Coin.sol\ninterface ICoin {}
//- Safe.sol\nimport './Coin.sol'; library Safe { function send2(ICoin, uint) internal {} }
library OtherArguments { function send2(ICoin, bool) internal {} }
library OtherReceiver { function send2(address, uint) internal {} }
library Hidden { function send2(ICoin, uint) private {} }",
        "library L { function half(uint) internal pure {} }\ncontract A {\n  using L for uint; // why\n  function f(uint8 n) external pure { n.half(); }\n}",
        "library Sets { struct Set { uint n; } function all(Set[] storage) internal {} }\ncontract A { Sets.Set[] sets; function f() external { sets.all(); } }",
        "/// Free.\nfunction f(address payable to) { to.greet(); }\n//- G.sol\nlibrary G { function greet(address) internal {} }",
        // `coin.pay()` would be ambiguous.
        "interface I { function pay() external; }\nlibrary M { function pay(I) internal {} function tip(I) internal {} }\ncontract A { function f(I coin) external { coin.tip(); coin.pay(); } }",
    ];
    check_published(
        json!({ "diagnostics": true }),
        &cases,
        expect![[r#"
        9582: `ICoin` has no member `send2` that can be used here
          Add `using Safe for ICoin`, from "./Safe.sol"
            import {ICoin} from './Coin.sol';
            import {Safe} from './Safe.sol';
            contract A {
                using Safe for ICoin;

                /// Pays.
                function f(ICoin coin) external { coin.send2(1); }
            }
        9582: `uint8` has no member `half` that can be used here
          Add `using L for uint8`
            library L { function half(uint) internal pure {} }
            contract A {
              using L for uint; // why
              using L for uint8;
              function f(uint8 n) external pure { n.half(); }
            }
        9582: `Sets.Set[] storage` has no member `all` that can be used here
          Add `using Sets for Sets.Set[]`
            library Sets { struct Set { uint n; } function all(Set[] storage) internal {} }
            contract A { using Sets for Sets.Set[]; Sets.Set[] sets; function f() external { sets.all(); } }
        9582: `address payable` has no member `greet` that can be used here
          Add `using G for address payable`, from "./G.sol"
            import {G} from "./G.sol";

            using G for address payable;

            /// Free.
            function f(address payable to) { to.greet(); }
        9582: `I` has no member `tip` that can be used here
    "#]],
    );
}

#[test]
fn an_operator_is_bound_in_the_file_of_its_type() {
    let cases = [
        "type P is int;\nusing {less as <} for P global;
function less(P, P) pure returns (bool) {}\nfunction same(P, P) pure returns (bool) {}
function sum(P, P) pure returns (P) {}\nfunction f(P p) { p == p; }",
        "import './P.sol';\nfunction f(P p) pure { -p; }\n//- P.sol\ntype P is int;\nfunction negated(P) pure returns (P) {}",
    ];
    check_published(
        json!({ "diagnostics": true }),
        &cases,
        expect![[r#"
        2271: `==` does not take `P` and `P`
          Add `using {same as ==} for P global`
            type P is int;

            using {same as ==} for P global;
            using {less as <} for P global;
            function less(P, P) pure returns (bool) {}
            function same(P, P) pure returns (bool) {}
            function sum(P, P) pure returns (P) {}
            function f(P p) { p == p; }
        4907: `-` does not take `P`
          Add `using {negated as -} for P global`
            type P is int;

            using {negated as -} for P global;
            function negated(P) pure returns (P) {}
    "#]],
    );
}
