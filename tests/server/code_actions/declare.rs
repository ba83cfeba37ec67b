//! The fixes that declare what is already used.

use super::check_changed_lines;
use expect_test::expect;

fn in_contract(members: &str, head: &str, statement: &str) -> String {
    format!("contract A {{\n{members}    function f{head} {{\n        {statement}\n    }}\n}}")
}

#[test]
fn events_and_errors_get_types_and_names_from_the_arguments() {
    let cases = [
        in_contract("", "(uint64 _due) external view", "revert TooLate(_due, block.timestamp, 1, -1, 'late');"),
        in_contract(
            "    uint256 constant MAX_FEE = 1;\n    event Shut(address indexed by); // once\n    error No();\n",
            "(bytes calldata data) external",
            "emit Paid(msg.sender, address(this), MAX_FEE, data, data);",
        ),
        in_contract("    uint256 cap;\n", "() external view", "require(cap > 0, Empty({limit: cap}));"),
        in_contract("    struct S { mapping(uint => uint) m; }\n    S s;\n", "() external", "emit Held(s);"),
        in_contract("", "() external", "emit Paid(unknown);"),
        in_contract("", "() external", "Token(msg.sender);"),
    ];
    check_changed_lines(
        &cases,
        expect![[r#"
        7576: the name `TooLate` is not declared
          Declare `error TooLate(uint64 due, uint256 timestamp, uint256 value, int256 value2, string text)` in `A` (preferred)
            | contract A {
            |     error TooLate(uint64 due, uint256 timestamp, uint256 value, int256 value2, string text);
            |
        7576: the name `Paid` is not declared
          Declare `event Paid(address indexed sender, address indexed account, uint256 maxFee, bytes data, bytes data2)` in `A` (preferred)
            |     event Shut(address indexed by); // once
            |     event Paid(address indexed sender, address indexed account, uint256 maxFee, bytes data, bytes data2);
        7576: the name `Empty` is not declared
          Declare `error Empty(uint256 limit)` in `A` (preferred)
            |     uint256 cap;
            |
            |     error Empty(uint256 limit);
        7576: the name `Held` is not declared
        7576: the name `Paid` is not declared
        7576: the name `Token` is not declared
    "#]],
    );
}

#[test]
fn events_and_errors_go_where_the_others_are() {
    let cases = [
        "import {IA} from './IA.sol';\ncontract A is IA {\n    struct Order { uint256 id; }
    function f(Order memory order) external { emit Filled(order); }\n}
//- IA.sol\ninterface IA {\n    event Opened();\n}",
        "import {Errors} from './Errors.sol';\ncontract A {
    function f(bool ok) external pure { if (ok) revert Errors.Old(); revert Fresh(ok); }\n}
//- Errors.sol\nlibrary Errors {\n    error Old();\n}",
        "import {Errors} from './Errors.sol';\ncontract A { function f() external pure { revert Errors.Fresh(); } }
//- Errors.sol\nlibrary Errors {}",
        "import {Old} from './Errors.sol';\ncontract A {
    function f(bool ok) external pure { if (ok) revert Old(); revert Fresh(); }\n}\n//- Errors.sol\nerror Old();",
        "import {IA} from './IA.sol';\ncontract A is IA { function f(bool ok) external { emit Shut(ok); } }
//- IA.sol\ninterface IA {\n    event Opened();\n}",
        "error Old();\n\ncontract A {\n    function f() external pure { revert Fresh(); }\n}",
    ];
    check_changed_lines(
        &cases.map(String::from),
        expect![[r#"
            7576: the name `Filled` is not declared
              Declare `event Filled(Order order)` in `A` (preferred)
                |     struct Order { uint256 id; }
                |
                |     event Filled(Order order);
            7576: the name `Fresh` is not declared
              Declare `error Fresh(bool ok)` in `Errors`
                |     function f(bool ok) external pure { if (ok) revert Errors.Old(); revert Errors.Fresh(ok); }
                |     error Old();
                |     error Fresh(bool ok);
              Declare `error Fresh(bool ok)` in `A`
                | contract A {
                |     error Fresh(bool ok);
                |
            9582: `Errors` has no member `Fresh` that can be used here
              Declare `error Fresh()` in `Errors` (preferred)
                | library Errors {
                |     error Fresh();
                | }
            7576: the name `Fresh` is not declared
              Declare `error Fresh()` in `src/03/Errors.sol`
                | import {Old, Fresh} from './Errors.sol';
                | error Old();
                | error Fresh();
              Declare `error Fresh()` in `A`
                | contract A {
                |     error Fresh();
                |
            7576: the name `Shut` is not declared
              Declare `event Shut(bool ok)` in `IA`
                |     event Opened();
                |     event Shut(bool ok);
              Declare `event Shut(bool ok)` in `A`
                | contract A is IA {
                |     event Shut(bool ok);
                |
                |     function f(bool ok) external { emit Shut(ok); } }
            7576: the name `Fresh` is not declared
              Declare `error Fresh()` in `src/05/A.sol`
                | error Old();
                | error Fresh();
              Declare `error Fresh()` in `A`
                | contract A {
                |     error Fresh();
                |
        "#]],
    );
}

#[test]
fn a_new_contract_follows_the_project() {
    let case = in_contract("", "() external pure", "revert Fresh();")
        + "\n//- Errors.sol\nlibrary Errors {\n    error Old();\n}";
    check_changed_lines(
        &[case],
        expect![[r#"
        7576: the name `Fresh` is not declared
          Declare `error Fresh()` in `Errors`
            | import {Errors} from "./Errors.sol";
            |
            | contract A {
            |     function f() external pure {
            |         revert Errors.Fresh();
            |     error Old();
            |     error Fresh();
          Declare `error Fresh()` in `A`
            | contract A {
            |     error Fresh();
            |
    "#]],
    );
}

#[test]
fn a_function_gets_its_results_from_its_place() {
    let orders = "    struct Order { uint256 id; }\n    Order[] orders;\n";
    let cases = [
        in_contract(orders, "(bytes calldata data) external", "_fill(orders[0], data, msg.sender);"),
        in_contract("", "(uint64 n) external view returns (uint64)", "return _fee(n) + 1;"),
        in_contract("", "() external pure", "require(_isOpen(), 'shut');"),
        in_contract(orders, "() external", "orders[0] = _next();"),
        in_contract("", "() external", "(uint256 a, string memory b) = _both(); (a, b);"),
        in_contract("", "() external", "_unknown().length;"),
        "function f(uint256 n) pure returns (bool) { return n > half(n); }".into(),
        "library L {}\ncontract A { function f() external { L.run(1); } }".into(),
        in_contract("", "() external", "_hook();") + "\ncontract B is A { uint256 _hook; }",
    ];
    check_changed_lines(
        &cases,
        expect![[r#"
            7576: the name `_fill` is not declared
              Declare `function _fill(Order storage order, bytes calldata data, address sender)` in `A` (preferred)
                |     }
                |
                |     function _fill(Order storage order, bytes calldata data, address sender) internal {
                |         revert("not implemented");
                |     }
            7576: the name `_fee` is not declared
              Declare `function _fee(uint64 n)` in `A` (preferred)
                |     }
                |
                |     function _fee(uint64 n) internal view returns (uint64) {
                |         revert("not implemented");
                |     }
            7576: the name `_isOpen` is not declared
              Declare `function _isOpen()` in `A` (preferred)
                |     }
                |
                |     function _isOpen() internal pure returns (bool) {
                |         revert("not implemented");
                |     }
            7576: the name `_next` is not declared
              Declare `function _next()` in `A` (preferred)
                |     }
                |
                |     function _next() internal returns (Order memory) {
                |         revert("not implemented");
                |     }
            7576: the name `_both` is not declared
              Declare `function _both()` in `A` (preferred)
                |     }
                |
                |     function _both() internal returns (uint256, string memory) {
                |         revert("not implemented");
                |     }
            7576: the name `_unknown` is not declared
            7576: the name `half` is not declared
              Declare `function half(uint256 n)` in `src/06/A.sol` (preferred)
                | function f(uint256 n) pure returns (bool) { return n > half(n); }
                |
                | function half(uint256 n) pure returns (uint256) {
                |     revert("not implemented");
                | }
            9582: `L` has no member `run` that can be used here
              Declare `function run(uint256 value)` in `L` (preferred)
                | library L {
                |     function run(uint256 value) internal {
                |         revert("not implemented");
                |     }
                | }
            7576: the name `_hook` is not declared
        "#]],
    );
}

#[test]
fn a_variable_is_a_local_or_follows_the_last_in_storage() {
    let stored =
        "    uint256 public first;\n    event Shut();\n    uint256 public last;\n    uint256 constant ONE = 1;\n";
    let cases = [
        in_contract(stored, "() external", "owner = msg.sender;"),
        in_contract("", "() external returns (string memory)", "label = 'a'; return label;"),
        in_contract("", "(bool ok) external pure returns (uint256)", "if (ok) { n = 1; } return n;"),
        in_contract("", "(uint256 amount) external", "allowed[msg.sender][amount] += amount;"),
        in_contract("", "() external", "holders.push(msg.sender);"),
        in_contract("", "() external", "(ok, data) = msg.sender.call('');"),
        in_contract("", "() external view returns (uint256)", "return total;"),
    ];
    check_changed_lines(
        &cases,
        expect![[r#"
        7576: the name `owner` is not declared
          Declare the state variable `address public owner`
            |     uint256 public last;
            |     address public owner;
          Declare the local `address owner`
            |         address owner = msg.sender;
        7576: the name `label` is not declared
          Declare the local `string memory label`
            |         string memory label = 'a'; return label;
          Declare the state variable `string internal label`
            | contract A {
            |     string internal label;
            |
        7576: the name `n` is not declared
          Declare the local `uint256 n` (preferred)
            |     function f(bool ok) external pure returns (uint256) {
            |         uint256 n;
        7576: the name `allowed` is not declared
          Declare the state variable `mapping(address => mapping(uint256 => uint256)) internal allowed` (preferred)
            | contract A {
            |     mapping(address => mapping(uint256 => uint256)) internal allowed;
            |
        7576: the name `holders` is not declared
          Declare the state variable `address[] internal holders` (preferred)
            | contract A {
            |     address[] internal holders;
            |
        7576: the name `ok` is not declared
          Declare the locals `(bool ok, bytes memory data)` (preferred)
            |         (bool ok, bytes memory data) = msg.sender.call('');
        7576: the name `total` is not declared
    "#]],
    );
}
