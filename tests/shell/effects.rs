//! `entrypoints`, and the effects behind it.

use crate::{Project, tools};
use expect_test::expect;
use serde_json::{Value, json};

fn texts(list: &Value) -> Vec<&str> {
    list.as_array().unwrap().iter().map(|it| it.as_str().unwrap()).collect()
}

/// `name: a, b` for each entry point.
fn column(project: &Project, arguments: &[&str], column: &str) -> String {
    let entries = project.json(&[&["entrypoints"], arguments].concat());
    let line = |it: &Value| {
        format!("{}: {}", it["name"].as_str().unwrap(), texts(&it[column]).join(", ")).trim().to_owned() + "\n"
    };
    entries.as_array().unwrap().iter().map(line).collect()
}

fn sources(files: &[(&str, &str)]) -> Project {
    Project::with([("foundry.toml", "")].iter().chain(files).map(|(path, text)| (path.into(), text.to_string())))
}

#[test]
fn writes_are_followed_through_every_kind_of_reference() {
    let source = include_str!("writes.sol");
    let project = Project::of(source);
    let compiled = project.command(&["check", "--solc"]).arg(tools::solc("0.8.33")).output().unwrap();
    assert!(compiled.status.success(), "{compiled:?}");

    let entries = project.json(&["entrypoints"]);
    let cases: Vec<_> = source.split("    // =>").skip(1).collect();
    assert_eq!(cases.len(), entries.as_array().unwrap().len());
    for (case, entry) in cases.into_iter().zip(entries.as_array().unwrap()) {
        let (expected, code) = case.split_once('\n').unwrap();
        assert!(code.trim().starts_with(&format!("function {}(", entry["name"].as_str().unwrap())), "{entry}");
        let mut found = texts(&entry["writes"]);
        found.extend((entry["unknown"] != json!([])).then_some("?"));
        assert_eq!(found.join(" "), expected.trim(), "{entry}");
    }
}

#[test]
fn taking_a_reference_is_a_write_only_if_it_is_written_through() {
    let project = Project::of(include_str!("writes.sol"));
    let uses = project.json(&["refs", "W.a"]);
    let with = |access: &str| {
        let rows = uses.as_array().unwrap().iter().filter(|it| it["access"] == access);
        rows.map(|it| &it["in"].as_str().unwrap()[2..]).collect::<Vec<_>>().join(" ")
    };
    expect!["reboundLater reboundInBranch reboundInLoop reboundInInnerLoop declaredInLoop conditional swapped returned argument free linked recursive copiedInStorage byPointerSlot"].assert_eq(&with("write"));
    expect!["_pick _both rebound tuple passedThrough copiedToMemory onlyRead pointerSetInAssembly"]
        .assert_eq(&with("read"));
}

#[test]
fn guards_are_found_through_modifiers_and_helpers() {
    let project = Project::of(
        "pragma solidity ^0.8.20;
        interface IGate { function allows(address who) external view returns (bool); function take(address from) external returns (bool); }
        contract G {
            address owner; IGate gate;
            mapping(bytes32 => mapping(address => bool)) roles; mapping(address => uint256) balance;
            bytes32 constant MINTER = keccak256('MINTER');
            error No();
            modifier onlyOwner() { _checkOwner(); _; }
            modifier onlyRole(bytes32 role) { _checkRole(role, _sender()); _; }
            modifier quietly() { if (msg.sender == owner) _; }
            function _sender() internal view returns (address) { return msg.sender; }
            function _checkOwner() internal view { if (owner != _sender()) revert No(); }
            function _checkRole(bytes32 role, address account) internal view { if (!roles[role][account]) _fail(); }
            function _fail() internal pure { revert No(); }
            function plain() external { require(msg.sender == owner, 'no'); }
            function byModifier() external onlyOwner {}
            function byRole() external onlyRole(MINTER) {}
            function skipped() external quietly { balance[owner] = 1; }
            function byLocal() external { address who = msg.sender; if (who != owner && !gate.allows(who)) revert No(); }
            function byFlag() external { bool ok = msg.sender == owner || gate.allows(msg.sender); if (!ok) revert No(); }
            function either(bool off) external { if (off || msg.sender != owner || !(off && true)) revert No(); }
            function inAssembly() external { assembly { if iszero(eq(caller(), sload(0))) { revert(0, 0) } } }
            struct Job { address asset; address user; }
            function _run(Job memory job) internal view { require(gate.allows(job.asset)); require(job.user == owner); }
            function inStruct(address asset) external { _run(Job({user: msg.sender, asset: asset})); }
            function inField() external { Job memory job; job.asset = msg.sender; _run(job); }
            function ofACall() external { require(gate.take(msg.sender)); }
            function ofAnother(address who) external { _checkRole(MINTER, who); }
            function ofAnAmount(uint256 n) external { uint256 held = balance[msg.sender]; require(held >= n); }
            function onlyBranches() external { if (msg.sender == owner) balance[owner] = 1; }
        }",
    );
    expect![[r#"
        plain: msg.sender == owner
        byModifier: owner == msg.sender
        byRole: roles[MINTER][msg.sender]
        skipped: msg.sender == owner
        byLocal: msg.sender == owner || gate.allows(msg.sender)
        byFlag: msg.sender == owner || gate.allows(msg.sender)
        either: msg.sender == owner
        inAssembly: eq(caller(), sload(0))
        inStruct: msg.sender == owner
        inField: gate.allows(msg.sender)
        ofACall:
        ofAnother:
        ofAnAmount:
        onlyBranches: msg.sender == owner
    "#]]
    .assert_eq(&column(&project, &[], "guards"));
}

#[test]
fn calls_value_creations_and_events_are_told_apart() {
    let project = Project::of(
        "pragma solidity ^0.8.20;
        interface IToken { function pay() external payable; function held() external view returns (uint256); }
        contract Child { constructor() payable {} }
        contract C {
            IToken token;
            event Paid(uint256 amount);
            function _pay() internal { token.pay{value: token.held()}(); emit Paid(1); }
            function external_() external { _pay(); }
            function lowLevel(address payable to) external { to.transfer(1); (bool ok,) = to.call(''); ok; }
            function creates() external { new Child{value: 1}(); }
            function inAssembly(address to) external { assembly { pop(call(gas(), to, 0, 0, 0, 0, 0)) log0(0, 0) } }
            function peek() external view returns (uint256) { return token.held(); }
            fallback() external { (bool ok,) = address(token).delegatecall(msg.data); ok; }
            receive() external payable {}
        }",
    );
    project.check(
        &["entrypoints", "--all"],
        expect![[r#"
            C  src/A.sol:4

              external_()  src/A.sol:8
                access      open
                reads       C.token
                calls       token.held [storage]
                            token.pay{value} [storage]
                emits       Paid

              lowLevel(address)  src/A.sol:9
                access      open
                calls       to.transfer{value} [argument]
                            to.call [argument]

              creates()  src/A.sol:10
                access      open
                calls       new Child{value}

              inAssembly(address)  src/A.sol:11
                access      open
                calls       call of to in assembly [argument]
                emits       log0 in assembly

              peek() view  src/A.sol:12
                access      open
                reads       C.token
                calls       token.held [storage]

              fallback()  src/A.sol:13
                access      open
                reads       C.token
                calls       address(token).delegatecall [storage]
                unknown     whatever a delegatecall runs

              receive() payable  src/A.sol:14
                access      open
        "#]],
    );
    expect![[r#"{"access":"open","call_sites":[{"kind":"staticcall","line":7,"path":"src/A.sol","receiver":"token","receiver_from":["storage"],"sends_value":false,"written":"token.held"},{"kind":"call","line":7,"path":"src/A.sol","receiver":"token","receiver_from":["storage"],"sends_value":true,"written":"token.pay"}],"calls":["IToken.pay{value}","IToken.held"],"contract":"C","contract_path":"src/A.sol","emits":["Paid"],"guards":[],"line":8,"lock":null,"modifiers":[],"mutability":"nonpayable","name":"external_","path":"src/A.sol","reads":["C.token"],"selector":"0x1668c461","signature":"external_()","unknown":[],"writes":[],"writes_after_calls":[]}"#]].assert_eq(&project.json(&["entrypoints"])[0].to_string());
}

const COUSINS: &str = "pragma solidity ^0.8.20;
    contract Top { uint256 top; function f() public virtual { top = 1; } function run() external { hook(); } function hook() internal virtual {} }
    contract Side is Top { uint256 side; function f() public virtual override { side = 1; } }
    contract Mid is Top { uint256 mid; function f() public virtual override { super.f(); } function hook() internal virtual override { mid = 1; } }
    contract Last is Side, Mid { function f() public override(Side, Mid) { super.f(); } function hook() internal override(Top, Mid) { Top.f(); } }";

#[test]
fn each_contract_has_the_effects_of_its_own_linearization() {
    let project = Project::of(COUSINS);
    assert_eq!(column(&project, &["Side"], "writes"), "f: Side.side\nrun:\n");
    assert_eq!(column(&project, &["Mid"], "writes"), "f: Top.top\nrun: Mid.mid\n");
    assert_eq!(column(&project, &["Last"], "writes"), "f: Side.side\nrun: Top.top\n");
}

#[test]
fn a_graph_follows_the_linearization_of_the_contract_that_is_named() {
    let project = Project::of(COUSINS);
    let reached = |name| {
        let graph = project.json(&["graph", "calls", name]);
        graph["nodes"].as_array().unwrap().iter().map(|it| it["name"].as_str().unwrap()).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(reached("Last.f"), "Last.f Mid.f Side.f");
    assert_eq!(reached("Last.run"), "Top.run Last.hook Top.f");
}

#[test]
fn callers_say_by_which_route_they_can_run_a_function() {
    let project = sources(&[
        (
            "src/Portal.sol",
            "contract Portal { function deposit(uint256) external {} function deposit(bool) external {} }",
        ),
        (
            "src/IPortal.sol",
            "interface IPortal { function deposit(uint256 amount) external; } interface IOther { function deposit(bool) external; }",
        ),
        (
            "src/Bridge.sol",
            "import './IPortal.sol'; contract Bridge {
                function a(IPortal p) external { p.deposit(1); }
                function b() external pure { abi.encodeCall(IPortal.deposit, (1)); }
                function c() external pure { IPortal.deposit.selector; }
                function d(IPortal p) external pure { function(uint256) external f = p.deposit; f; }
                function e(IOther p) external { p.deposit(true); }
            }",
        ),
        ("test/T.sol", "import '../src/Portal.sol'; contract T { function t(Portal p) external { p.deposit(1); } }"),
    ]);
    project.check(&["callers", "Portal.deposit(uint256)"], expect![[r#"
        path:line         kind  via            caller    callee                   code
        src/Bridge.sol:2  call  same selector  Bridge.a  IPortal.deposit          function a(IPortal p) external { p.deposit(1); }
        src/Bridge.sol:3  use   encodeCall     Bridge.b  IPortal.deposit          function b() external pure { abi.encodeCall(IPortal.deposit, (1)); }
        src/Bridge.sol:4  use   .selector      Bridge.c  IPortal.deposit          function c() external pure { IPortal.deposit.selector; }
        src/Bridge.sol:5  use   value          Bridge.d  IPortal.deposit          function d(IPortal p) external pure { function(uint256) external f = p.deposit; f; }
        test/T.sol:1      call  name           T.t       Portal.deposit(uint256)  import '../src/Portal.sol'; contract T { function t(Portal p) external { p.deposit(1); } }
    "#]]);
    let count = |arguments: &[&str]| project.json(arguments).as_array().unwrap().len();
    assert_eq!(count(&["callers", "Portal.deposit(uint256)", "--no-tests"]), 4);
    assert_eq!((count(&["refs", "Portal"]), count(&["refs", "Portal", "--no-tests"])), (1, 0));
    Project::of(COUSINS).check(&["callers", "Side.f"], expect![[r#"
        path:line    kind  via    caller  callee  code
        src/A.sol:4  call  super  Mid.f   Top.f   contract Mid is Top { uint256 mid; function f() public virtual override { super.f(); } function hook() internal virtual override { mid = 1; } }
    "#]]);
}

#[test]
fn only_the_sources_have_entry_points_unless_another_contract_is_named() {
    let project = sources(&[
        (
            "src/A.sol",
            "abstract contract Base { uint256 n; function f() external { n = 1; g(); } function g() internal virtual; }",
        ),
        ("src/A.t.sol", "import './A.sol'; contract Probe is Base { function g() internal override {} }"),
        ("script/Run.sol", "contract Run { function run() external {} }"),
    ]);
    project.check(
        &["entrypoints"],
        expect![[r#"
        note: no deployable contract in the sources has an entry point; name an abstract one, or a library
    "#]],
    );
    project.check(
        &["entrypoints", "Base", "Probe"],
        expect![[r#"
            Base  src/A.sol:1

              f()  src/A.sol:1
                access      unknown
                writes      Base.n
                unknown     `Base.g`, which has no body

            Probe  src/A.t.sol:1

              f()  src/A.sol:1
                access      open
                writes      Base.n
        "#]],
    );
    project.check(
        &["query", "SELECT path, role FROM files"],
        expect![[r#"
        path            role
        script/Run.sol  script
        src/A.sol       source
        src/A.t.sol     test
    "#]],
    );
    project.check(
        &["graph", "inheritance", "Base", "--no-tests"],
        expect![[r#"
        flowchart LR
          n0["Base"]
    "#]],
    );
}

#[test]
fn who_writes_says_of_whom_it_cannot_tell() {
    let project = Project::of(include_str!("writes.sol"));
    project.check(&["entrypoints", "--writes", "text"], expect![[r#"
        warning: W.derivedSlot, W.anySlot, W.anyWrapped, W.hashed, W.delegated may write `text` too: without --writes, see what is unknown of each
        W  src/A.sol:30

          cast()  src/A.sol:75
            access      open
            writes      W.text
    "#]]);
    assert_eq!(column(&project, &["--writes", "supply"], "writes"), "namespaced: Main.supply\n");
    assert_eq!(column(&project, &["--writes", "W.Main"], "writes").lines().count(), 2);
    project.check(
        &["entrypoints", "--writes", "Order.done"],
        expect![[r#"
        error: `Order.done` is in no namespace; name the state variable that holds it
        exit 2
    "#]],
    );
    project.check(
        &["entrypoints", "--writes", "nothing"],
        expect![[r#"
        error: the index has no declaration `nothing`; write a name as Contract, Contract.member or 'member(types)'
        exit 2
    "#]],
    );
}

#[test]
fn what_does_not_resolve_is_unknown() {
    let project =
        Project::of("import './Gone.sol'; contract A is Gone { function f() external guarded { missing(); } }");
    project.check(&["entrypoints", "A"], expect![[r#"
        warning: the index may be incomplete; `solidx index` lists 1 problem
        warning: `A` may have more entry points, in a base of `A`, which was not found
        A  src/A.sol:1

          f()  src/A.sol:1
            access      unknown
            modifiers   guarded
            unknown     `missing`, which does not resolve; a base of `A`, which was not found; the modifier `guarded`, which
                        does not resolve
    "#]]);
}

const NAMESPACES: &str = "pragma solidity ^0.8.20;
    library Diamond {
        struct Facets { mapping(bytes4 => address) routes; address owner; }
        function facets() internal pure returns (Facets storage s) { bytes32 at = keccak256('diamond'); assembly { s.slot := at } }
    }
    contract Token {
        struct Fee { uint16 rate; address to; }
        /// @custom:storage-location erc7201:example.main
        struct Main { uint256 supply; bool paused; Fee fee; }
        bytes32 constant MAIN = 0x183a6125c38840424c4a85fa12bab2ab606c4b6d0e7cc73c0c06ba5300eab500;
        Fee fee;
        function _main() private pure returns (Main storage $) { assembly { $.slot := MAIN } }
        function own() external { Diamond.facets().owner = msg.sender; _main().paused = true; }
    }
    interface IOwn { function own() external; function other() external; }";

#[test]
fn layout_has_namespaces_and_expands_structs() {
    let project = Project::of(NAMESPACES);
    project.check(
        &["layout", "Token", "--expand"],
        expect![[r#"
            location  slot  offset  bytes  name            type     path:line
            storage   0     0       2      Token.fee.rate  uint16   src/A.sol:7
            storage   0     2       20     Token.fee.to    address  src/A.sol:7

            Token.Main (erc7201:example.main)
            at slot 0x183a6125c38840424c4a85fa12bab2ab606c4b6d0e7cc73c0c06ba5300eab500
            slot  offset  bytes  name           type     path:line
            +0    0       32     Main.supply    uint256  src/A.sol:9
            +1    0       1      Main.paused    bool     src/A.sol:9
            +2    0       2      Main.fee.rate  uint16   src/A.sol:7
            +2    2       20     Main.fee.to    address  src/A.sol:7

            Diamond.Facets
            at slot 0xa6734b8d69f859be318d115fee58f239df36cb1bd873af47b84f84fee399196d
            slot  offset  bytes  name           type                        path:line
            +0    0       32     Facets.routes  mapping(bytes4 => address)  src/A.sol:3
            +1    0       20     Facets.owner   address                     src/A.sol:3
        "#]],
    );
    project.check(
        &["layout", "Fee"],
        expect![[r#"
            location  slot  offset  bytes  name      type     path:line
            storage   0     0       2      Fee.rate  uint16   src/A.sol:7
            storage   0     2       20     Fee.to    address  src/A.sol:7
        "#]],
    );
    project.check(
        &["show", "Token.Main.paused"],
        expect![[r#"
        src/A.sol:9

        bool paused

        Slot: 0x183a6125c38840424c4a85fa12bab2ab606c4b6d0e7cc73c0c06ba5300eab501, offset 0, in the namespace Main
    "#]],
    );
    project.check(
        &["show", "Token.own"],
        expect![[r#"
            src/A.sol:13

            function own() external

            Selector: 0x99cdee0e

            Effects: writes owner, paused

            Access: open
        "#]],
    );
    // ERC-7201 gives this slot for `example.main`; here it is plus 1, in decimal.
    let slot =
        num_bigint::BigUint::parse_bytes(b"183a6125c38840424c4a85fa12bab2ab606c4b6d0e7cc73c0c06ba5300eab501", 16);
    let paused = &project.json(&["layout", "Main"])[1];
    assert_eq!([&paused["slot"], &paused["namespace"]], [&json!(slot.unwrap().to_string()), &json!("example.main")]);
}

#[test]
fn selector_knows_interface_ids_and_slots() {
    let project = Project::of(NAMESPACES);
    project.check(&["selector", "0x183a6125c38840424c4a85fa12bab2ab606c4b6d0e7cc73c0c06ba5300eab500"], expect![[r#"
        selector                                                            kind       signature  name        path:line
        0x183a6125c38840424c4a85fa12bab2ab606c4b6d0e7cc73c0c06ba5300eab500  namespace             Token.Main  src/A.sol:9
        0x183a6125c38840424c4a85fa12bab2ab606c4b6d0e7cc73c0c06ba5300eab500  constant              Token.MAIN  src/A.sol:10
    "#]]);
    let id = project.json(&["show", "IOwn"])["facts"]["interface_id"].clone();
    assert_eq!(project.json(&["selector", id.as_str().unwrap()])[0]["name"], "IOwn");
}

#[test]
fn an_accessor_that_disagrees_with_its_annotation_is_a_warning() {
    let project = Project::of(&NAMESPACES.replace("erc7201:example.main", "erc7201:example.other"));
    let report = project.json(&["index", "--compiler", "embedded"]);
    expect![[r#"["src/A.sol:12:77: `_main` puts `Main` at slot 0x183a6125c38840424c4a85fa12bab2ab606c4b6d0e7cc73c0c06ba5300eab500, but its annotation `erc7201:example.other` gives 0xcdf5e816634ebd9ce8c98f473659c5a6071cdb4b03165bf58b3492954a6e3900"]"#]].assert_eq(&report["warnings"].to_string());
    assert_eq!(
        project.command(&["index", "--compiler", "embedded", "--strict"]).output().unwrap().status.code(),
        Some(1)
    );
}

#[test]
fn who_writes_names_proxies_and_abstract_contracts_but_no_transient_writer() {
    let project = Project::of(
        "pragma solidity ^0.8.24;
        abstract contract Store { uint256 fee; struct Market { uint256 supply; } }
        abstract contract Resettable is Store { function reset() external { fee = 0; } }
        contract Logic is Store {
            function lock(bytes32 slot) external { assembly { tstore(slot, 1) } }
            function supply() external {}
        }
        contract Proxy { address logic; fallback() external { logic.delegatecall(msg.data); } }",
    );
    project.check(
        &["entrypoints", "--writes", "fee"],
        expect![[r#"
        warning: Proxy.fallback may write `fee` too: without --writes, see what is unknown of each
        note: abstract contracts that have `fee` are searched only if you name them: Resettable
    "#]],
    );
    project.check(
        &["entrypoints", "Logic", "--writes", "fee"],
        expect![[r#"
        note: no entry point writes `fee`
    "#]],
    );
    project.check(
        &["entrypoints", "--writes", "supply"],
        expect![[r#"
            error: `supply` is in no namespace; name the state variable that holds it
            exit 2
        "#]],
    );
}

#[test]
fn refs_has_a_write_through_what_an_override_returns() {
    let project = Project::of(
        "struct Pool { uint256 fee; }
        abstract contract Fees {
            function _pool(uint256 id) internal virtual returns (Pool storage);
            function setFee(uint256 id) external { _pool(id).fee = 1; }
        }
        contract Manager is Fees {
            mapping(uint256 => Pool) pools;
            function _pool(uint256 id) internal override returns (Pool storage) { return pools[id]; }
            function open(uint256 id) external { Pool storage pool = pools[id]; pool.fee = 2; }
        }
        contract Second is Manager {}",
    );
    project.check(&["refs", "pools"], expect![[r#"
        path:line    access  in             target         code
        src/A.sol:4  write   Fees.setFee    Manager.pools  function setFee(uint256 id) external { _pool(id).fee = 1; }
        src/A.sol:8  read    Manager._pool  Manager.pools  function _pool(uint256 id) internal override returns (Pool storage) { return pools[id]; }
        src/A.sol:9  write   Manager.open   Manager.pools  function open(uint256 id) external { Pool storage pool = pools[id]; pool.fee = 2; }
    "#]]);
}

#[test]
fn an_early_return_is_a_guard_only_where_it_turns_the_caller_away() {
    let project = Project::of(
        "contract G {
            address owner; uint256 fee; mapping(address => bool) operators; mapping(address => uint256) allowed;
            event Failure();
            modifier quietly() { if (msg.sender != owner) return; _; }
            function _fail() internal returns (uint256) { emit Failure(); return 1; }
            function _set() internal returns (uint256) { if (msg.sender != owner) return _fail(); fee = 1; return 0; }
            function _check() internal view { if (msg.sender == owner) return; require(operators[msg.sender]); }
            function _spend() internal { if (msg.sender == owner) return; allowed[owner] -= 1; }
            function _reset() internal returns (uint256) { fee = 0; return 0; }
            function silent() external { if (msg.sender != owner) return; fee = 1; }
            function byModifier() external quietly { fee = 1; }
            function withCode() external returns (uint256) { if (msg.sender != owner) { return _fail(); } fee = 1; }
            function inTailCall() external returns (uint256) { return _set(); }
            function ownerSkipsCheck() external { fee = 1; _check(); }
            function ownerSkipsPayment() external { _spend(); fee = 1; }
            function ownerDoesMore() external returns (uint256) { if (msg.sender == owner) return _reset(); fee = 1; }
        }",
    );
    expect![[r#"
        silent: msg.sender == owner
        byModifier: msg.sender == owner
        withCode: msg.sender == owner
        inTailCall: msg.sender == owner
        ownerSkipsCheck: msg.sender == owner || operators[msg.sender]
        ownerSkipsPayment:
        ownerDoesMore:
    "#]]
    .assert_eq(&column(&project, &[], "guards"));
}
