//! Navigation among functions that override one another.

use super::check_family;
use expect_test::expect;

#[test]
fn a_family_counts_as_one() {
    check_family(
        "references",
        "a.sup$0ply()",
        expect![[r#"
        src/A.sol: function f() public view { «supply»(); }
        src/A.sol: contract Fixed is IToken { uint256 public supply; function f() public { «supply» = 1; } }
        test/T.sol: function t(IToken a, Other b) { a.«supply»(); b.supply(); }
    "#]],
    );
}

#[test]
fn inheritdoc_and_imports_are_uses() {
    check_family(
        "references",
        "interface I$0Token",
        expect![[r#"
        src/A.sol: import {«IToken»} from "./I.sol";
        src/A.sol: contract Token is «IToken» {
        src/A.sol: /// @inheritdoc «IToken»
        src/A.sol: contract Fixed is «IToken» { uint256 public supply; function f() public { supply = 1; } }
        test/T.sol: function t(«IToken» a, Other b) { a.supply(); b.supply(); }
    "#]],
    );
}

#[test]
fn implementations() {
    check_family(
        "implementation",
        "a.sup$0ply()",
        expect![[r#"
        src/A.sol: function «supply»() public view virtual returns (uint256) {}
        src/A.sol: contract Fixed is IToken { uint256 public «supply»; function f() public { supply = 1; } }
    "#]],
    );
    check_family(
        "implementation",
        "t(I$0Token",
        expect![[r#"
        src/A.sol: contract «Token» is IToken {
        src/A.sol: contract «Fixed» is IToken { uint256 public supply; function f() public { supply = 1; } }
    "#]],
    );
}

#[test]
fn declaration_of_an_override_is_its_base() {
    check_family(
        "declaration",
        "public sup$0ply;",
        expect!["src/I.sol: interface IToken { function «supply»() external view returns (uint256); }"],
    );
    check_family(
        "declaration",
        "b.sup$0ply()",
        expect!["src/A.sol: contract Other { function «supply»() public { supply(); } }"],
    );
}
