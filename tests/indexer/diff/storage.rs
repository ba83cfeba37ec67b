//! Each kind of change to storage: the verdict beside that of upgrades-core, and what is printed.

use super::judge::judge;
use super::{both, failure, findings, versions};
use expect_test::expect;

fn check(text: &str) -> String {
    let (old, new) = both(text);
    findings(&versions(&old, &new), "../old --only storage")
}

const NAMESPACE: &str = "\n/// @custom:storage-location erc7201:shop.main\n";
const SLOT: &str = r#"keccak256(abi.encode(uint256(keccak256("shop.main")) - 1)) & ~bytes32(uint256(0xff))"#;

/// The members of a contract, or a whole file if it names `$C`. `@ns` is the annotation, and `@slot` its slot.
const CASES: &[(&str, &str)] = &[
    ("append", "uint a; «|uint b;»"),
    ("use padding", "address a; «|bool b;» uint c;"),
    ("add constants", "«|uint constant K = 1; uint immutable i = 2; uint transient t;» uint a;"),
    ("insert", "«|uint b;» uint a;"),
    ("insert within a slot", "«|bool b;» address a;"),
    ("delete the last", "uint a; «uint b;|»"),
    ("make a variable constant", "uint «|constant» a = 1; uint b;"),
    ("make a variable transient", "uint «|transient» a;"),
    ("reorder", "«uint a; uint b;|uint b; uint a;»"),
    ("reorder bases", "abstract contract A { uint a; } abstract contract B { uint b; } contract $C is «A, B|B, A» {}"),
    (
        "reorder bases with same names",
        "abstract contract A { uint private a; } abstract contract B { uint private a; } contract $C is «A, B|B, A» {}",
    ),
    ("move to a base", "abstract contract A { «|uint a;» } contract $C is A { «uint a;|» uint b; }"),
    ("rename", "uint «a|b»;"),
    ("rename with a tag", "«|\n/// @custom:oz-renamed-from a\n» uint «a|b»;"),
    ("rename with a wrong tag", "«|\n/// @custom:oz-renamed-from x\n» uint «a|b»;"),
    ("keep an earlier tag", "\n/// @custom:oz-renamed-from a\nuint b; uint a; «|uint c;»"),
    ("retype", "«uint256|int256» a;"),
    ("widen", "«uint128|uint256» a;"),
    ("retype with a tag", "«|\n/// @custom:oz-retyped-from bool\n» «bool|uint8» a;"),
    (
        "retype a mapping with a tag",
        "«|\n/// @custom:oz-retyped-from mapping(address => bool)\n» mapping(address => «bool|uint8») a;",
    ),
    ("resize with a tag", "«|\n/// @custom:oz-retyped-from bool\n» «bool|uint256» a;"),
    ("address to payable", "address «|payable» a;"),
    ("address to contract", "«address|$C» a; contract $C {}"),
    ("string to bytes", "«string|bytes» a;"),
    ("mapping key", "mapping(«address|uint256» => bool) a;"),
    ("mapping value", "mapping(uint => «uint128|uint256») a;"),
    ("external to internal function", "function() «external|internal» a;"),
    ("shrink a gap", "uint a; «|uint b;» uint[«49|48»] __gap; uint c;"),
    ("pack before a gap", "bool a; «|bool b;» uint[49] __gap; uint c;"),
    ("use up a gap", "«uint[2] __gap;|uint a; uint b;» uint c;"),
    ("keep a gap's length", "uint a; «|uint b;» uint[49] __gap; uint c;"),
    ("shrink a gap too far", "uint a; «|uint b;» uint[«49|47»] __gap; uint c;"),
    ("keep a last gap's length", "uint a; «|uint b;» uint[49] __gap;"),
    ("keep the length of a struct's gap", "struct S { uint a; «|uint b;» uint[9] __gap; } mapping(uint => S) m;"),
    ("append after a gap", "uint[49] __gap; «|uint b;»"),
    ("shrink an old-style gap", "«|uint b;» uint[«50|49»] ______gap; uint c;"),
    ("shrink what is no gap", "«|uint b;» uint[«50|49»] gaps; uint c;"),
    ("grow a mapping's struct", "struct S { uint a; «|uint b;» } mapping(uint => S) m; uint c;"),
    (
        "grow a struct in a mapping's struct",
        "struct I { uint a; «|uint b;» } struct S { I i; uint c; } mapping(uint => S) m;",
    ),
    ("grow an array's struct", "struct S { uint a; «|uint b;» } S[] list;"),
    ("pad an array's struct", "struct S { bool a; «|bool b;» } S[] list;"),
    ("grow a struct before a variable", "struct S { uint a; «|uint b;» } S s; uint c;"),
    ("grow the last struct", "struct S { uint a; «|uint b;» } S s;"),
    ("insert into a struct", "struct S { «|uint b;» uint a; } mapping(uint => S) m;"),
    ("rename a field", "struct S { uint «a|b»; } mapping(uint => S) m;"),
    ("rename a struct", "struct «S|T» { uint a; } «S|T» s;"),
    ("grow a mapping's array", "mapping(uint => uint[«2|3»]) m;"),
    ("grow an inner array", "uint[«2|3»][] a;"),
    ("shrink an array", "uint[«3|2»] a;"),
    ("make an array dynamic", "uint[«1|»] a;"),
    ("append to an enum", "enum E { A, B «|, C» } E e; mapping(E => E) m;"),
    ("insert into an enum", "enum E { A, «|C,» B } E e;"),
    ("shorten an enum", "enum E { A «, B|» } mapping(E => bool) m;"),
    ("value type's underlying type", "type V is «uint128|int128»; V v;"),
    ("value type's size", "type V is «uint128|uint64»; V v;"),
    ("wrap in a value type", "type V is uint128; «uint128|V» v;"),
    ("layout at", "contract $C layout at «10|20» { uint a; uint b; }"),
    ("add layout at", "contract $C «|layout at 0x20» { uint a; }"),
    ("keep layout at", "contract $C layout at «16|0x10» { uint a; «|uint b;» }"),
    ("append to a namespace", "@ns struct N { uint a; «|uint b;» }"),
    ("insert into a namespace", "@ns struct N { «|uint b;» uint a; }"),
    ("retype in a namespace", "@ns struct N { «uint|bytes32» a; }"),
    ("rename a namespace's struct", "@ns struct «N|M» { uint a; }"),
    ("remove a namespace", "«@ns struct N { uint a; }|»"),
    ("namespace id", "\n/// @custom:storage-location erc7201:shop.«a|b»\nstruct N { uint a; }"),
    (
        "accessor's slot",
        "@ns struct N { uint a; } bytes32 constant S = «@slot|keccak256('x')»; function n() internal pure returns (N storage $) { bytes32 s = S; assembly { $.slot := s } }",
    ),
    (
        "id without its accessor",
        "\n/// @custom:storage-location erc7201:shop.«main|b»\nstruct N { uint a; } function n() internal pure returns (N storage $) { bytes32 s = @slot; assembly { $.slot := s } }",
    ),
    (
        "diamond storage",
        "struct D { «|uint b;» uint a; } function d() internal pure returns (D storage $) { bytes32 s = keccak256('d'); assembly { $.slot := s } }",
    ),
    (
        "struct at a computed slot",
        "struct D { «|uint b;» uint a; } function d(uint k) internal pure returns (D storage $) { bytes32 s = keccak256(abi.encode(k)); assembly { $.slot := s } } function f(uint k) external { d(k).a = 1; }",
    ),
];

fn source(text: &str) -> String {
    let text = text.replace("@ns", NAMESPACE).replace("@slot", SLOT);
    match text.strip_suffix(" contract $C {}") {
        None if text.contains("$C") => text,
        members => format!("contract $C {{ {} }}", members.unwrap_or(&text)),
    }
}

/// docs/diff-rules.md lists each kind of row in which the two differ.
#[test]
fn verdicts_beside_those_of_upgrades_core() {
    let pairs: Vec<_> = CASES.iter().map(|(_, text)| both(&source(text))).collect();
    let mut table = String::new();
    for ((name, _), verdict) in CASES.iter().zip(judge(&pairs)) {
        let word = |passes| if passes { "pass" } else { "fail" };
        let theirs = word(verdict.upgrades_core_passes);
        let ours = word(verdict.breaking.is_empty());
        let mark = if theirs == ours { "=" } else { "≠" };
        let rules = [verdict.breaking, verdict.warnings].concat().join(" ");
        table += format!("{name:36} {theirs} {mark} {ours} {rules}").trim_end();
        table += "\n";
    }
    expect![[r#"
        append                               pass = pass
        use padding                          pass = pass
        add constants                        pass = pass
        insert                               fail = fail storage-inserted storage-moved
        insert within a slot                 fail = fail storage-inserted storage-moved
        delete the last                      fail = fail storage-deleted
        make a variable constant             fail = fail storage-deleted storage-moved
        make a variable transient            fail = fail storage-deleted
        reorder                              fail = fail storage-moved
        reorder bases                        fail = fail storage-moved
        reorder bases with same names        pass ≠ fail storage-moved
        move to a base                       pass = pass
        rename                               fail = fail storage-renamed
        rename with a tag                    pass = pass
        rename with a wrong tag              fail = fail storage-renamed
        keep an earlier tag                  pass = pass
        retype                               fail = fail storage-retyped
        widen                                fail = fail storage-retyped
        retype with a tag                    pass = pass
        retype a mapping with a tag          pass = pass
        resize with a tag                    fail = fail storage-retyped
        address to payable                   fail ≠ pass storage-relabelled
        address to contract                  pass = pass
        string to bytes                      fail ≠ pass storage-relabelled
        mapping key                          fail = fail storage-retyped
        mapping value                        fail = fail storage-retyped
        external to internal function        fail = fail storage-retyped
        shrink a gap                         pass = pass
        pack before a gap                    pass = pass
        use up a gap                         pass = pass
        keep a gap's length                  fail = fail gap-moved storage-moved
        shrink a gap too far                 fail = fail gap-moved storage-moved
        keep a last gap's length             fail = fail gap-moved
        keep the length of a struct's gap    fail ≠ pass storage-grown
        append after a gap                   pass = pass
        shrink an old-style gap              fail ≠ pass
        shrink what is no gap                fail = fail storage-inserted storage-moved storage-retyped
        grow a mapping's struct              pass = pass
        grow a struct in a mapping's struct  fail = fail storage-moved storage-grown
        grow an array's struct               fail = fail storage-resized
        pad an array's struct                fail ≠ pass storage-grown
        grow a struct before a variable      fail = fail storage-moved storage-grown
        grow the last struct                 fail ≠ pass storage-grown
        insert into a struct                 fail = fail storage-inserted storage-moved
        rename a field                       fail = fail storage-renamed
        rename a struct                      pass = pass
        grow a mapping's array               pass = pass
        grow an inner array                  fail = fail storage-resized
        shrink an array                      fail = fail storage-retyped
        make an array dynamic                fail = fail storage-retyped
        append to an enum                    pass = pass
        insert into an enum                  fail = fail enum-changed
        shorten an enum                      fail = fail enum-changed
        value type's underlying type         pass ≠ fail value-type-changed
        value type's size                    fail = fail value-type-changed
        wrap in a value type                 fail ≠ pass storage-relabelled
        layout at                            fail = fail layout-moved
        add layout at                        fail = fail layout-moved
        keep layout at                       pass = pass
        append to a namespace                pass = pass
        insert into a namespace              fail = fail storage-inserted storage-moved
        retype in a namespace                fail = fail storage-retyped
        rename a namespace's struct          pass = pass
        remove a namespace                   fail = fail namespace-removed
        namespace id                         fail = fail namespace-moved
        accessor's slot                      pass ≠ fail namespace-moved
        id without its accessor              fail ≠ pass storage-relabelled
        diamond storage                      pass ≠ fail storage-inserted storage-moved
        struct at a computed slot            pass ≠ fail storage-inserted storage-moved
    "#]]
    .assert_eq(&table);
}

#[test]
fn a_broken_layout_is_shown_beside_the_old_one() {
    let (old, new) = both(
        "struct Order { address maker; «|uint256 fee;» uint256 amount; }
        abstract contract Base {
            uint a; uint b; uint c; uint d; address owner;
            «|uint256 limit;»
            uint256[10] __gap;
        }
        contract Shop is Base {
            mapping(uint256 => Order) orders;
        }",
    );
    let project = versions(&old, &new);
    expect![[r#"
        src/A.sol:4: info[storage-added]: Shop: `limit` (uint256) is added at slot 5
        src/A.sol:5: breaking[gap-moved]: Shop: the gap `__gap` ended with slot 14, and now ends with slot 15; give it a length of 9
        src/A.sol:8: breaking[storage-moved]: Shop: `orders` moves from slot 15 to slot 16
        src/A.sol:1: breaking[storage-inserted]: Shop: `orders[…].fee` is inserted at slot 1 of struct Order, on the data of `uint256 amount`; declare it after the last, or in a gap
        src/A.sol:1: breaking[storage-moved]: Shop: `orders[…].amount` moves from slot 1 to slot 2 of struct Order

          Shop, storage:
            slot  offset  old                                     new
            …                                                     (unchanged)
            3     0       Base.d: uint256                         Base.d: uint256
            4     0       Base.owner: address                     Base.owner: address
          ! 5     0       Base.__gap: uint256[10]                 Base.limit: uint256
            6     0       -                                       Base.__gap: uint256[10]
          ! 15    0       Shop.orders: mapping(uint256 => Order)  -
          ! 16    0       -                                       Shop.orders: mapping(uint256 => Order)

          Shop, struct Order:
            slot  offset  old              new
            0     0       maker: address   maker: address
          ! 1     0       amount: uint256  fee: uint256
          ! 2     0       -                amount: uint256

        4 breaking changes, 0 warnings, 1 other change in 1 contract
    "#]].assert_eq(&project.run("diff ../old").expect(1).stdout);
    let moved =
        project.run("diff ../old --json --allow gap-moved --allow storage-inserted,storage-added").expect(1).json();
    expect![[r#"
        {
          "contract": "Shop",
          "line": 8,
          "message": "`orders` moves from slot 15 to slot 16",
          "name": "orders",
          "new": "slot 16",
          "old": "slot 15",
          "path": "src/A.sol",
          "rule": "storage-moved",
          "severity": "breaking",
          "slot": "15"
        }"#]]
    .assert_eq(&format!("{:#}", moved[0]));
    let allowed = project.run("diff ../old --allow gap-moved,storage-inserted,storage-moved").expect(0).stdout;
    assert_eq!(allowed.lines().count(), 2, "no layout is left to show: {allowed}");
    assert_eq!(findings(&project, "../old --only abi"), "");
    assert!(failure(&project, "../old --allow storage-move").contains("storage-moved"));
}

#[test]
fn messages_say_what_to_do() {
    let said = [
        "uint «a|b»; «bool|uint8» c; «uint d;|»",
        "enum E { A, «|C,» B } type V is «uint8|int8»; mapping(E => V[]) m;",
        "struct S { uint a; «|uint b;» } S[] list; S last;",
        "contract $C layout at «10|20» { uint a; «uint|int» b; }",
        "struct Node { mapping(uint => Node) next; «uint|int» value; } Node root;",
    ];
    expect![[r#"
        breaking[storage-renamed]: C: `b` takes the place of `a` at slot 0; if it is the same variable, tag it `@custom:oz-renamed-from a`
        breaking[storage-retyped]: C: `c` at slot 1 changes from bool to uint8; if it is meant to read the old data so, tag it `@custom:oz-retyped-from bool`
        breaking[storage-deleted]: C: `d` (uint256) is gone from slot 2; its data stays there, so keep it declared
        breaking[enum-changed]: C: in the key of `m` at slot 0, a stored 1 meant `B` of `E`, and now means `C`; only append to an enum
        breaking[value-type-changed]: C: `m[…][…]` at slot 0 has the type C.V, whose underlying type changes from uint8 to int8
        breaking[storage-resized]: C: each element of `list` at slot 0 (C.S) takes 2 slots instead of 1, so all but the first move
        warning[storage-grown]: C: `last` at slot 1 gains `b` at the end of `S`; that is safe only while nothing after it moves
        breaking[layout-moved]: C: the layout starts at slot 20 instead of 10, so every variable moves; restore `layout at`
        breaking[storage-retyped]: C: `b` at slot 1 of the layout changes from uint256 to int256; if it is meant to read the old data so, tag it `@custom:oz-retyped-from uint256`
        breaking[storage-retyped]: C: `root.value` at slot 1 of struct C.Node changes from uint256 to int256; if it is meant to read the old data so, tag it `@custom:oz-retyped-from uint256`
    "#]].assert_eq(&said.map(|it| check(&source(it).replace("$C", "C"))).concat());
}

#[test]
fn namespaces_are_followed_into_libraries_and_through_each_accessor() {
    let library = "library L {
        struct D { uint a; }
        function d() internal pure returns (D storage $) { bytes32 s = keccak256('SLOT'); assembly { $.slot := s } }
    }
    contract C { function f() external { BODY } }";
    let accessor = |name: &str, slot: &str| {
        format!(
            "function {name}() internal pure returns (N storage $) {{ bytes32 s = {slot}; assembly {{ $.slot := s }} }}"
        )
    };
    let said = [
        library.replace("SLOT", "«a|b»").replace("BODY", "L.d().a = 1;"),
        library.replace("BODY", "«L.d().a = 1;|»"),
        format!(
            "contract C {{ {NAMESPACE} struct N {{ uint a; }} {} {} }}",
            accessor("one", SLOT),
            accessor("two", &format!("«{SLOT}|bytes32(0)»"))
        ),
        format!(
            "contract C {{ {NAMESPACE} struct M {{ uint a; }} «|\n/// @custom:storage-location erc7201:other\nstruct N {{ uint b; }} {}» }}",
            accessor("copied", SLOT)
        ),
    ];
    expect![[r#"
        breaking[namespace-moved]: C: `d` puts `D` at slot 0xb5553de315e0edf504d9150af82dafa5c4667fa618ed0a6f19c69b41166c5510 instead of slot 0x3ac225168df54212a25c1c01fd35bebfea408fdac2e31ddd6f80a4bbf9a5f1cb, where its data stays
        warning[namespace-unused]: C: struct L.D is no longer used, and its data stays at slot 0xdc3d6f579e9c39bfe246ea7926d077f78c2c3523f338ad4534304b6f488f434a; it was at src/A.sol:2
        breaking[namespace-moved]: C: `two` puts `N` at slot 0 instead of slot 0x1117b845839518eb00a4e1de8d85d1758b3906a4294bcf9b0918c29f51c7b500, where its data stays
        breaking[storage-inserted]: C: namespace erc7201:other is added at slot 0x1117b845839518eb00a4e1de8d85d1758b3906a4294bcf9b0918c29f51c7b500, on the data of namespace erc7201:shop.main
    "#]].assert_eq(&said.map(|it| check(&it)).concat());

    let (old, new) = both(&format!(
        "contract C {{ {NAMESPACE} struct N {{ uint a; }} {} }}",
        accessor("n", &format!("«{SLOT}|sha256('x')»"))
    ));
    let project = versions(&old, &new);
    expect![[r#"
        error: the comparison could not be made:
          C: the slot at which `n` (src/A.sol:3) puts `N` could not be worked out; make it a constant, or compare only the fields with `--allow namespace-moved`
    "#]].assert_eq(&failure(&project, "../old"));
    assert_eq!(findings(&project, "../old --allow namespace-moved"), "");
}

#[test]
fn what_is_not_known_is_no_pass() {
    let said = [
        "contract C is «Gone|Gone» { uint a; }",
        "contract C { «Gone|uint» a; }",
        "contract C { mapping(uint => «uint|Gone») a; }",
        "struct S { uint[«2|N»] a; } contract C { mapping(uint => S) a; }",
        "contract C { function f(«uint|Gone» a) external {} }",
    ];
    let said = said.map(both).map(|(old, new)| failure(&versions(&old, &new), "../old"));
    expect![[r#"
        error: the comparison could not be made:
          in ../old: C: a base of `C` at src/A.sol:1 was not found
        error: the comparison could not be made:
          in ../old: C: a type, a field or a length of `a` at src/A.sol:1 did not resolve
        error: the comparison could not be made:
          C: the type of `a` at src/A.sol:1 did not resolve
        error: the comparison could not be made:
          C: a type, a field or a length of `a` at src/A.sol:1 did not resolve
        error: the comparison could not be made:
          C: a type of `f` at src/A.sol:1 did not resolve
    "#]]
    .assert_eq(&said.concat());
}
