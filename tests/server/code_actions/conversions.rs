//! The fixes that convert a value to the type that its place asks for.

use super::check_changed_lines;
use expect_test::expect;

const TYPES: &str = "
//- B.sol
interface IToken { function transfer(address to, uint256 amount) external returns (bool); }
contract Pot {}
contract Wallet { receive() external payable {} }
enum Stage { Open, Shut }
type Price is uint256;
function same(uint256, uint256) pure {}
function same(address, address) pure {}
function route(address, IToken) pure {}";

fn in_function(parameters: &str, statement: &str) -> String {
    format!("import './B.sol';\ncontract A {{ function f({parameters}) external {{\n{statement}\n}} }}{TYPES}")
}

#[test]
fn addresses_and_contracts_convert_wherever_they_stand() {
    let cases = [
        in_function("Pot pot, address token", "route(pot, token);"),
        in_function("Pot pot", "same(pot, msg.sender);"),
        in_function("address to", "Wallet wallet = to; wallet;"),
        in_function("Pot pot, IToken token", "token = pot;"),
        in_function("Pot pot", "require(pot != msg.sender);"),
        in_function("IToken token", "require(token != 0);"),
        in_function("", "msg.sender.transfer(1);"),
        in_function("Pot pot", "pot.transfer(1);"),
        in_function("address token", "token.transfer(msg.sender, 1);"),
        in_function("Pot pot", "IToken(pot);"),
        in_function("Pot pot", "abi.encodeCall(IToken.transfer, (pot, 1));"),
        "contract A { function f() external view returns (address, bool) {\nreturn (this, true);\n} }".into(),
        in_function("Pot pot", "pot.transfer(msg.sender, 1);"),
        in_function("uint256 amount", "route(amount, IToken(msg.sender));"),
    ];
    check_changed_lines(
        &cases,
        expect![[r#"
            9553: expected `address`, found `Pot`
              Convert with `address(pot)` and `IToken(token)` (preferred)
                | route(address(pot), IToken(token));
            9322: no overload of `same` takes `Pot`, `address`
              Convert with `address(pot)` (preferred)
                | same(address(pot), msg.sender);
            9574: expected `Wallet`, found `address`
              Convert with `Wallet(payable(to))` (preferred)
                | Wallet wallet = Wallet(payable(to)); wallet;
            7407: expected `IToken`, found `Pot`
              Convert with `IToken(address(pot))`
                | token = IToken(address(pot));
            2271: `!=` does not take `Pot` and `address`
              Convert with `address(pot)` (preferred)
                | require(address(pot) != msg.sender);
            2271: `!=` does not take `IToken` and the number 0
              Convert with `address(token)` and `address(0)` (preferred)
                | require(address(token) != address(0));
            9862: `transfer` needs an `address payable`
              Convert with `payable(msg.sender)` (preferred)
                | payable(msg.sender).transfer(1);
            3125: `transfer` is a member of addresses; convert the contract with `address(…)` first
              Convert with `payable(address(pot))` (preferred)
                | payable(address(pot)).transfer(1);
            9862: `transfer` needs an `address payable`
              Convert with `IToken(token)`
                | IToken(token).transfer(msg.sender, 1);
            9640: `Pot` cannot be converted to `IToken`
              Convert with `address(pot)` (preferred)
                | IToken(address(pot));
            5407: expected `address`, found `Pot`
              Convert with `address(pot)` (preferred)
                | abi.encodeCall(IToken.transfer, (address(pot), 1));
            5992: expected `address`, found `A`
              Convert with `address(this)` (preferred)
                | return (address(this), true);
            3125: `transfer` is a member of addresses; convert the contract with `address(…)` first
            9553: expected `address`, found `uint256`
        "#]],
    );
}

#[test]
fn a_cast_that_can_change_a_number_says_so() {
    let cases = [
        in_function("uint256 wide, uint64 narrow", "narrow = wide + 1;"),
        in_function("uint256 wide, uint64 narrow", "narrow += wide;"),
        in_function("int256 change, uint64 narrow", "narrow = change;"),
        in_function("int256 change, uint64 narrow", "change < narrow;"),
        in_function("int256 change, uint256 wide", "change < wide;"),
        in_function("uint256 wide, Stage stage", "stage = wide;"),
        in_function("uint256 wide, Price price", "price = wide;"),
        in_function("string memory text", "keccak256(text);"),
        in_function("uint8 small", "small = 256;"),
    ];
    check_changed_lines(
        &cases,
        expect![[r#"
        7407: expected `uint64`, found `uint256`
          Convert with `uint64(wide + 1)`, which truncates a value that does not fit
            | narrow = uint64(wide + 1);
        7366: `+=` does not take `uint64` and `uint256`
          Convert with `uint64(wide)`, which truncates a value that does not fit
            | narrow += uint64(wide);
        7407: expected `uint64`, found `int256`
          Convert with `uint64(int64(change))`, which truncates a value that does not fit
            | narrow = uint64(int64(change));
        2271: `<` does not take `int256` and `uint64`
          Convert with `int256(uint256(narrow))` (preferred)
            | change < int256(uint256(narrow));
        2271: `<` does not take `int256` and `uint256`
          Convert with `int256(wide)`, which wraps a value that does not fit
            | change < int256(wide);
          Convert with `uint256(change)`, which wraps a value that does not fit
            | uint256(change) < wide;
        7407: expected `Stage`, found `uint256`
          Convert with `Stage(wide)`, which reverts if the value does not fit
            | stage = Stage(wide);
        7407: expected `Price`, found `uint256`
          Convert with `Price.wrap(wide)`
            | price = Price.wrap(wide);
        7556: expected `bytes memory`, found `string memory`
          Convert with `bytes(text)` (preferred)
            | keccak256(bytes(text));
        7407: expected `uint8`, found the number 256
    "#]],
    );
}

#[test]
fn narrowing_uses_the_projects_safe_cast() {
    let library = "
//- SafeCast.sol
library SafeCast {
    function toUint64(uint256 n) internal pure returns (uint64) { require(n < 2**64); return uint64(n); }
    function toUint256(int256 n) internal pure returns (uint256) { require(n >= 0); return uint256(n); }
}";
    let plain = "contract A { function f(int256 change) external pure returns (uint64) {\nreturn change;\n} }";
    check_changed_lines(
        &[format!("{plain}{library}")],
        expect![[r#"
        6359: expected `uint64`, found `int256`
          Convert with `SafeCast.toUint64(SafeCast.toUint256(change))`, which reverts if the value does not fit
            | import {SafeCast} from "./SafeCast.sol";
            |
            | contract A { function f(int256 change) external pure returns (uint64) {
            | return SafeCast.toUint64(SafeCast.toUint256(change));
          Convert with `uint64(int64(change))`, which truncates a value that does not fit
            | return uint64(int64(change));
    "#]],
    );

    let attached = "import {SafeCast} from './SafeCast.sol';
contract A { using SafeCast for uint256; function f(uint256 wide) external pure returns (uint64) {\nreturn wide;\n} }";
    check_changed_lines(
        &[format!("{attached}{library}")],
        expect![[r#"
        6359: expected `uint64`, found `uint256`
          Convert with `wide.toUint64()`, which reverts if the value does not fit
            | return wide.toUint64();
          Convert with `uint64(wide)`, which truncates a value that does not fit
            | return uint64(wide);
    "#]],
    );
}
