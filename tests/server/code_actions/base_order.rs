//! The fix for bases that are listed in the wrong order.

use super::check_published;
use expect_test::expect;
use serde_json::json;

const BASES: &str = "
//- B.sol
contract Token { function places() public view virtual returns (uint8) { return 18; } }
contract Shares is Token { function places() public view virtual override returns (uint8) { return 6; } }
contract Fee { constructor(uint256) {} }
interface I {}
interface J is I {}
contract Left is I, Token {}
contract Right is Token, I {}";

#[test]
fn bases_are_reordered_with_their_arguments_and_comments() {
    let cases = [
        "contract Pool is Shares, Token {}",
        "contract Pool is J, Fee(1 /* percent */), I {}",
        "contract Pool is\n    // Basic.\n    Fee(2),\n    J, // derived\n    /* first */ I // base\n{}",
        "contract Pool is J, // derived\n    I {}",
        "interface Pool is J, I {}",
        "contract Pool is Left, Right {}",
    ];
    let cases = cases.map(|it| format!("import './B.sol';\n{it}{BASES}"));
    check_published(
        json!({ "diagnostics": true }),
        &cases.each_ref().map(String::as_str),
        expect![[r#"
        5005: `Pool` must list its bases from the most basic to the most derived: `Token, Shares`
          Reorder the bases as `Token, Shares`, and write the missing functions
            import './B.sol';
            contract Pool is Token, Shares {
                function places() public view override(Token, Shares) returns (uint8) {
                    return super.places();
                }
            }
        5005: `Pool` must list its bases from the most basic to the most derived: `I, J, Fee`
          Reorder the bases as `I, J, Fee`
            import './B.sol';
            contract Pool is I, J, Fee(1 /* percent */) {}
        5005: `Pool` must list its bases from the most basic to the most derived: `Fee, I, J`
          Reorder the bases as `Fee, I, J`
            import './B.sol';
            contract Pool is
                // Basic.
                Fee(2),
                /* first */ I, // base
                J // derived
            {}
        5005: `Pool` must list its bases from the most basic to the most derived: `I, J`
          Reorder the bases as `I, J`
            import './B.sol';
            contract Pool is I,
                J // derived
                {}
        5005: `Pool` must list its bases from the most basic to the most derived: `I, J`
          Reorder the bases as `I, J`
            import './B.sol';
            interface Pool is I, J {}
        5005: the bases of `Pool` inherit the same contracts in opposite orders
    "#]],
    );
}
