//! What each view holds for `fixtures/language`.

use crate::project::Project;
use expect_test::{Expect, expect};
use std::sync::LazyLock;

/// `named` is `nodes` with each name qualified by its container.
fn check(sql: &str, expected: Expect) {
    static INDEX: LazyLock<Vec<u8>> = LazyLock::new(|| {
        let project = Project::fixture("language");
        project.index("--strict");
        std::fs::read(project.db()).unwrap()
    });
    let project = Project::bare(&[]);
    project.write(".solidx.db", &*INDEX);
    let named = "WITH named AS (SELECT *, coalesce(container || '.', '') || name AS q FROM nodes)";
    expected.assert_eq(&project.table(&format!("{named} {sql}")));
}

#[test]
fn nodes_of_every_kind() {
    check(
        "SELECT kind, q, visibility, mutability, type, signature, min(path || printf('%5d', offset)) FROM named GROUP BY kind",
        expect![[r#"
            alias | Spot | - | - | - | import {Point as Spot} from "./Types.sol" | src/Imports.sol  141
            constant | WIDTH | - | constant | uint256 | uint256 constant WIDTH | src/Types.sol   75
            constructor | Vault.constructor | public | payable | - | constructor(uint256 most) payable | src/Calls.sol  680
            contract | Registry | - | - | - | contract Registry | src/Abi.sol  123
            enum | Side | - | - | - | enum Side | src/Types.sol  364
            enum_value | Side.Left | - | - | - | Side.Left | src/Types.sol  397
            error | Registry.Taken | - | - | - | error Taken(Entry[] entries, address payable by) | src/Abi.sol  560
            event | Registry.Added | - | - | - | event Added(Entry entry, Side indexed side) | src/Abi.sol  472
            fallback | Host.fallback | external | nonpayable | - | fallback() external | src/Inheritance.sol 2277
            field | Entry.corners | - | - | Point[WIDTH * 2] | Point[WIDTH * 2] corners | src/Abi.sol  178
            function | Registry.add | external | nonpayable | - | function add(Entry calldata entry, bytes calldata, string memory) external | src/Abi.sol  618
            interface | IGreeter | - | - | - | interface IGreeter | src/Inheritance.sol  129
            library | Shelf | - | - | - | library Shelf | src/Abi.sol  913
            local | create.vault | - | - | Vault | Vault vault | src/Calls.sol 1530
            modifier | Calls.below | internal | - | - | modifier below(uint256 value, uint256 most) | src/Calls.sol 1095
            namespace | Types | - | - | - | import "./Types.sol" as Types | src/Imports.sol   82
            parameter | Added.entry | - | - | Entry | Entry entry | src/Abi.sol  484
            receive | Host.receive | external | payable | - | receive() external payable | src/Inheritance.sol 2242
            return | visit. | - | - | bool | bool | src/Abi.sol  849
            state_variable | Registry.DEPTH | public | constant | uint8 | uint8 public constant DEPTH | src/Abi.sol  286
            struct | Registry.Entry | - | - | - | struct Entry | src/Abi.sol  145
            value_type | Fixed | - | - | int128 | type Fixed is int128 | src/Types.sol   92
            yul_function | yul.double | - | - | - | function double(n) -> doubled | src/Calls.sol 2486
            yul_variable | yul.count | - | - | - | let count | src/Calls.sol 2576
        "#]],
    );
}

#[test]
fn refs_in_imports_and_qualified_names() {
    check(
        "SELECT r.line, group_concat(t.q, ' ' ORDER BY r.offset) FROM refs r
         JOIN named t ON (t.path, t.offset) = (r.target_path, r.target_offset)
         WHERE r.path = 'src/Imports.sol' GROUP BY r.line",
        expect![[r#"
            6 | Point Side
            9 | Abis Registry
            10 | Types Point
            11 | Abis Registry Registry.Entry
            13 | Point
            14 | qualified.spot Point.x Types Outside Outside.point qualified.spot Outside.side Types Side Side.Left
            15 | Types Moved Imports.origin Point
            16 | Abis Registry Registry.Added Imports.pair Side Side.Right
            17 | Types area qualified.spot area area Imports.origin Side
            21 | IGreeter IGreeter IGreeter.wave Types Moved
        "#]],
    );
}

#[test]
fn refs_in_assembly() {
    check(
        "SELECT r.line, group_concat(t.name || ':' || t.kind, ' ' ORDER BY r.offset) FROM refs r
         JOIN nodes t ON (t.path, t.offset) = (r.target_path, r.target_offset)
         JOIN nodes f ON f.name = 'yul' AND f.path = r.path AND r.offset > f.offset GROUP BY r.line",
        expect![[r#"
            87 | doubled:return n:parameter n:parameter
            89 | history:state_variable
            90 | i:yul_variable data:parameter i:yul_variable i:yul_variable count:yul_variable double:yul_function count:yul_variable
            91 | result:return count:yul_variable
            92 | history:state_variable result:return
        "#]],
    );
}

#[test]
fn selectors() {
    check(
        "SELECT kind, signature, selector FROM selectors WHERE path = 'src/Abi.sol' ORDER BY offset",
        expect![[r#"
        function | DEPTH() | 0x98366e35
        function | paths(address,uint8,uint256) | 0x67fde90d
        function | grid(uint256,uint256) | 0x146008e3
        event | Added(((uint64,uint64)[4],uint8,address,int128),uint8) | 0x06e8c3bc115dab95061bb2b98099d2c5ccb2c01a836b68c6d69dc98f1dfbdc6d
        event | Quiet(uint256) | 0x8c17b8ab06803cf59705f440d13bce247262200a306ab08a75beeed3cad9c5e4
        error | Taken(((uint64,uint64)[4],uint8,address,int128)[],address) | 0xcfd8b69b
        function | add(((uint64,uint64)[4],uint8,address,int128),bytes,string) | 0xef09cccf
        function | visit(function,uint256[3][]) | 0xe7cea499
        function | put(Shelf.Books storage,uint256,Side,Registry,int128) | 0x6d87105c
        function | weigh(Point[],mapping(uint256 => Point) storage) | 0x97b0b63e
    "#]],
    );
}

#[test]
fn docs_of_members_and_free_functions() {
    check(
        "SELECT q, tag, d.name, replace(text, char(10), '\\n') FROM docs d JOIN named USING (path, offset)
         WHERE path = 'src/Types.sol' ORDER BY offset, position",
        expect![[r#"
            Point | notice | - | A point on the grid.
            Point.x | notice | - | Across.
            Point.y | notice | - | Down,\nfrom the top.
            Side.Left | notice | - | The near one.
            Outside | notice | - | Out of bounds.
            Outside | param | point | The stray
            plus | notice | - | Adds.
            plus | return | - | The sum
        "#]],
    );
}

#[test]
fn inherited_docs() {
    check(
        "SELECT q, tag, d.name, replace(text, char(10), '\\n') FROM docs d JOIN named USING (path, offset)
         WHERE container IN ('Root', 'Host', 'Loud') ORDER BY offset, position",
        expect![[r#"
            Root.greet | notice | - | Greets by number.
            Root.greet | dev | - | Numbers start at one.
            Root.greet | param | id | Who
            Root.greet | return | text | The greeting
            Root.greet | param | who | Anybody at all
            Root.greet | notice | - | Greets by address.
            Root.wave | notice | - | Waves,\non two lines.
            Root.wave | return | - | How often
            Root.wave | return | - | Whether anybody saw
            Root._before | dev | - | Runs before each greeting.
            Loud._before | dev | - | Runs before each greeting.
            Host.total | notice | - | How many were greeted.
            Host.total | return | - | The count
            Host.greet | notice | - | Greets by number.
            Host.greet | dev | - | Numbers start at one.
            Host.greet | param | id | Who
            Host.greet | return | text | The greeting
        "#]],
    );
}

#[test]
fn members_in_c3_order_without_the_overridden() {
    check(
        "SELECT t.q, t.line, inherited FROM members m JOIN nodes o USING (path, offset)
         JOIN named t ON (t.path, t.offset) = (member_path, member_offset)
         WHERE o.name = 'Host' ORDER BY position, member_offset",
        expect![[r#"
            Host.total | 76 | 0
            Host.counted | 78 | 0
            Host.greet | 84 | 0
            Host._before | 90 | 0
            Host.receive | 94 | 0
            Host.fallback | 96 | 0
            Root.seed | 32 | 1
            Root.greet | 48 | 1
            Root.wave | 50 | 1
        "#]],
    );
}

#[test]
fn bases_and_overrides() {
    check(
        "SELECT n.q, b.q, position FROM (
             SELECT path, offset, base_path, base_offset, position FROM inherits UNION ALL SELECT *, NULL FROM overrides
         ) x JOIN named n USING (path, offset) JOIN named b ON (b.path, b.offset) = (base_path, base_offset)
         WHERE n.q LIKE 'Host%' ORDER BY x.offset, position, base_offset",
        expect![[r#"
            Host | Loud | 1
            Host | Polite | 2
            Host | Root | 3
            Host | IGreeter | 4
            Host.total | IGreeter.total | -
            Host.counted | Root.counted | -
            Host.greet | Root.greet | -
            Host.greet | Polite.greet | -
            Host._before | Polite._before | -
            Host._before | Loud._before | -
        "#]],
    );
}

#[test]
fn using_in_every_form() {
    check(
        "SELECT u.path, u.type, f.q, operator, is_global, s.name FROM using_for u
         JOIN named f ON (f.path, f.offset) = (function_path, function_offset)
         LEFT JOIN nodes s ON (s.path, s.offset) = (u.path, scope_offset) ORDER BY u.path, u.offset, function_offset",
        expect![[r#"
            src/Calls.sol | uint256[] | last | - | 0 | -
            src/Calls.sol | * | Numbers.twice | - | 0 | Calls
            src/Calls.sol | * | Numbers.twice | - | 0 | Calls
            src/Calls.sol | * | Numbers.clamp | - | 0 | Calls
            src/Types.sol | Fixed | plus | + | 1 | -
            src/Types.sol | Fixed | negate | - | 1 | -
            src/Types.sol | Fixed | minus | - | 1 | -
            src/Types.sol | Fixed | equal | == | 1 | -
            src/Types.sol | Fixed | Rounding.floor | - | 1 | -
        "#]],
    );
}

#[test]
fn mapping_levels() {
    check(
        "SELECT q, depth, key_type, key_name, value_type FROM mapping_signatures JOIN named USING (path, offset)
         ORDER BY offset, depth",
        expect![[r#"
            Registry.paths | 0 | address | owner | mapping(Side => Point[] path)
            Registry.paths | 1 | Side | - | Point[]
            Registry.byWeight | 0 | Fixed | weight | Entry
            Books.held | 0 | uint256 | id | bool
            weigh.more | 0 | uint256 | - | Point
        "#]],
    );
}

#[test]
fn call_sites_of_every_kind() {
    check(
        "SELECT c.line, c.kind, caller.name, skip, callee.signature FROM call_sites c
         JOIN nodes caller ON (caller.path, caller.offset) = (caller_path, caller_offset)
         JOIN nodes callee ON (callee.path, callee.offset) = (callee_path, callee_offset)
         WHERE c.path = 'src/Calls.sol' ORDER BY c.offset",
        expect![[r#"
            12 | struct | twice | 0 | struct Point
            37 | base_constructor | constructor | 0 | constructor(uint256 most) payable
            44 | call | start | 0 | function twice(uint256 value) internal pure returns (uint256)
            54 | modifier | attached | 0 | modifier below(uint256 value, uint256 most)
            55 | operator | attached | 0 | function minus(Fixed a, Fixed b) pure returns (Fixed)
            55 | operator | attached | 0 | function equal(Fixed a, Fixed b) pure returns (bool)
            55 | operator | attached | 0 | function plus(Fixed a, Fixed b) pure returns (Fixed)
            55 | revert | attached | 0 | error Outside(Point point, Side side)
            56 | call | attached | 1 | function twice(Point memory point) internal pure returns (Point memory)
            56 | call | attached | 1 | function last(uint256[] storage list) view returns (uint256)
            56 | call | attached | 1 | function twice(uint256 value) internal pure returns (uint256)
            56 | call | attached | 1 | function clamp(uint256 value, uint256 most) internal pure returns (uint256)
            56 | operator | attached | 0 | function negate(Fixed a) pure returns (Fixed)
            56 | call | attached | 1 | function floor(Fixed value) internal pure returns (int128)
            60 | new | create | 0 | constructor(uint256 most) payable
            61 | call | create | 0 | function deposit(uint256 id) external payable returns (Point memory)
            61 | call | create | 0 | uint256 public limit
            64 | emit | create | 0 | event Paid(uint256 amount)
            66 | emit | create | 0 | event Paid(uint256 amount, address to)
            66 | new | create | 0 | constructor() Vault(10)
            72 | call | scopes | 1 | function twice(uint256 value) internal pure returns (uint256)
            81 | call | scopes | 0 | function(uint256, uint256) pure returns (uint256) pick
            90 | call | yul | 0 | function double(n) -> doubled
        "#]],
    );
}

#[test]
fn files_and_imports() {
    let project = Project::fixture("shop");
    project.write("src/Empty.sol", "");
    project.index("");
    let sql = "SELECT path, is_dependency, count(target_path) FROM files LEFT JOIN imports USING (path) GROUP BY path";
    expect![[r#"
        lib/tokens/src/IERC20.sol | 1 | 0
        lib/tokens/src/SafeTransfer.sol | 1 | 1
        script/Deploy.s.sol | 0 | 2
        src/Empty.sol | 0 | 0
        src/Owned.sol | 0 | 0
        src/Shop.sol | 0 | 6
        src/interfaces/IShop.sol | 0 | 1
        src/libraries/Fee.sol | 0 | 1
        src/types/Price.sol | 0 | 0
        test/Shop.t.sol | 0 | 3
        test/TestToken.sol | 0 | 1
    "#]]
    .assert_eq(&project.table(sql));
    let sha256_of_nothing = "e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855";
    assert_eq!(project.rows("SELECT hash FROM files WHERE path = 'src/Empty.sol'"), [sha256_of_nothing]);
}

#[test]
fn entry_points_with_their_access_calls_and_order() {
    let project = Project::new(&[
        (
            "lib/safe/src/Safe.sol",
            "library Safe {
                function safePull(address token, uint256 amount) internal {
                    assembly { mstore(0, amount) if iszero(call(gas(), token, 0, 0, 32, 0, 0)) { revert(0, 0) } }
                }
            }",
        ),
        (
            "src/Pool.sol",
            "import 'safe/Safe.sol';
            interface IFeed { function price() external view returns (uint256); }
            contract Child {}
            contract Pool {
                using Safe for address;
                address token; IFeed immutable feed; uint256 total; uint256 last; bool busy;
                modifier once() { require(!busy); busy = true; _; busy = false; }
                function pull() external once { last = feed.price(); token.safePull(1); total++; }
                function pay(address to) external { payable(msg.sender).transfer(1); to.safePull(2); }
                function spawn() external { require(msg.sender == token); new Child(); }
            }",
        ),
    ]);
    project.index("");
    expect![[r#"
        pull | open | Pool.busy
        pay | open | -
        spawn | restricted | -
    "#]]
    .assert_eq(&project.table("SELECT name, access, lock FROM entry_points ORDER BY entry"));
    expect![[r#"
        pull() | 0 | staticcall | feed.price | feed | immutable | price | src/Pool.sol | 8 | 0
        pull() | 1 | call | token.safePull | token | storage | - | src/Pool.sol | 8 | 0
        pay(address) | 0 | call | payable(msg.sender).transfer | payable(msg.sender) | sender | - | src/Pool.sol | 9 | 1
        pay(address) | 1 | call | to.safePull | to | argument | - | src/Pool.sol | 9 | 0
        spawn() | 0 | create | new Child | - | - | Child | src/Pool.sol | 10 | 0
    "#]].assert_eq(&project.table(
        "SELECT c.signature, c.position, c.kind, written, receiver, receiver_from, n.name, site_path, c.line, sends_value
         FROM entry_calls c LEFT JOIN nodes n ON n.path = target_path AND n.offset = target_offset
         ORDER BY entry, c.position",
    ));
    expect![[r#"
        Pool.busy | 1
        Pool.last | 0
        Pool.total | 1
    "#]]
    .assert_eq(&project.table("SELECT name, after_call FROM entry_effects WHERE kind = 'write' ORDER BY name"));
}
