//! Strings, selectors and tags that depend on a name: none is stranded in silence, and no literal is edited.

use super::check;
use expect_test::expect;

#[test]
fn a_hashed_signature_stops_the_rename() {
    let user = |code: &str| format!("\n//- test/T.sol\nfunction t() {{ {code}; }}");
    check(
        &format!("error $0Shut();{}", user("abi.encodeWithSignature('Shut()')")),
        "X",
        expect!["The string at test/T.sol:1 is the signature of `Shut`. Use `.selector` there first."],
    );
    check(
        &format!("event $0Paid(uint a);{}", user("keccak256(bytes('Paid(' 'uint256)'))")),
        "X",
        expect!["The string at test/T.sol:1 is the signature of `Paid`. Use `.selector` there first."],
    );
    let getter = "contract C { mapping(address => uint) public $0owed; }";
    check(
        &format!("{getter}{}", user("bytes4(keccak256('owed(address)'))")),
        "x",
        expect![
            "The string at test/T.sol:1 is the signature of `owed`. Use `abi.encodeCall` or `.selector` there first."
        ],
    );
}

#[test]
fn a_signature_that_may_be_meant_otherwise_is_pointed_out() {
    check(
        r#"
        contract C { function $0transfer(address, uint) external {} }
        //- src/B.sol
        interface Token { function transfer(address, uint) external; }
        function a() { abi.encodeWithSignature("transfer(address,uint256)"); }
        function b(string memory types) { string.concat("transfer(", types, ")"); }
        function c() { assembly { mstore(0, 0xA9059CBB) } }
        bytes constant D = hex"a9059cbb00";"#,
        "give",
        expect![[r#"
            contract C { function give(address, uint) external {} }
            These may depend on the name `transfer`, and were not changed: its signature in a string at src/B.sol:2, src/B.sol:3; its selector as a literal at src/B.sol:4, src/B.sol:5.
        "#]],
    );
}

#[test]
fn other_strings_are_passed_over() {
    check(
        r#"
        contract C { function $0pay(uint) external {} }
        function f() { keccak256("pay(address)"); keccak256("repay(uint256)"); require(true, "pay first"); }"#,
        "give",
        expect!["contract C { function give(uint) external {} }"],
    );
    check(
        "contract C { function $0pay() internal {} }\nbytes32 constant H = keccak256('pay()');",
        "give",
        expect!["contract C { function give() internal {} }"],
    );
}

#[test]
fn type_strings_are_pointed_out() {
    let fixture = r#"
        struct Order { address maker; }
        bytes32 constant A = keccak256("Order(address maker)");
        bytes32 constant B = keccak256("Batch(Order[] all,address maker)");
        bytes constant C = abi.encodePacked("Order(", "address maker,", "uint256 sum)");
        bytes32 constant D = keccak256("fill(Order storage)");
        string constant E = "Order is late (ask the maker)";"#;
    check(
        &fixture.replacen("Order", "$0Order", 1),
        "Bid",
        expect![[r#"
        struct Bid { address maker; }
        These may depend on the name `Order`, and were not changed: a type string at src/A.sol:2, src/A.sol:3, src/A.sol:4, src/A.sol:5.
    "#]],
    );
    check(
        &fixture.replacen("maker", "$0maker", 1),
        "owner",
        expect![[r#"
        struct Order { address owner; }
        These may depend on the name `maker`, and were not changed: a type string at src/A.sol:2, src/A.sol:4.
    "#]],
    );
}

#[test]
fn names_of_artifacts_are_pointed_out() {
    check(
        r#"
        contract $0Pool {}
        //- test/T.sol
        function deployCode(string memory) {}
        function a() { deployCode("Pool"); }
        string constant B = "src/A.sol:Pool";
        string constant C = "out/A.sol/Pool.json";
        string constant LABEL = "Pool";"#,
        "Pond",
        expect![[r#"
            contract Pond {}
            These may depend on the name `Pool`, and were not changed: the name of its artifact at test/T.sol:2, test/T.sol:3, test/T.sol:4.
        "#]],
    );
}

#[test]
fn upgrades_from_follows_a_contract_of_the_working_tree() {
    check(
        "
        /// @custom:oz-upgrades-from Pot
        contract $0Pot {}
        //- src/B.sol
        /// @custom:oz-upgrades-from Pot
        contract Bare {}
        /** @notice Pot @custom:oz-upgrades-from src/A.sol:Pot */
        contract ByPath {}
        /// @custom:oz-upgrades-from A.sol:Pot
        contract ByFile {}
        /// @custom:oz-upgrades-from release-1:Pot
        contract ByBuild {}
        /// @custom:oz-upgrades-from release-1:src/A.sol:Pot
        contract ByBuildAndPath {}
        /// @custom:oz-upgrades-from src/Other.sol:Pot
        contract Unrelated {}",
        "PotV1",
        expect![[r#"
            contract PotV1 {}
            /// @custom:oz-upgrades-from PotV1
            /** @notice Pot @custom:oz-upgrades-from src/A.sol:PotV1 */
            /// @custom:oz-upgrades-from A.sol:PotV1
            These may depend on the name `Pot`, and were not changed: a tag about an earlier version at src/A.sol:1, src/B.sol:7, src/B.sol:9.
        "#]],
    );
    check(
        "contract $0Pot {}\n//- src/B.sol\ncontract Pot {}\n/// @custom:oz-upgrades-from Pot\ncontract Next {}",
        "PotV1",
        expect!["The tag at src/B.sol:2 may mean this `Pot` or another. Write `PATH:NAME` there first."],
    );
}

#[test]
fn tags_with_former_names_are_pointed_out() {
    let fixture = "
        enum Stage { Open }
        contract V1 { Stage stage; }
        contract V2 {
            /// @custom:oz-renamed-from stage
            /// @custom:oz-retyped-from Stage
            uint8 phase;
        }";
    check(
        &fixture.replacen("Stage", "$0Stage", 1),
        "Step",
        expect![[r#"
        enum Step { Open }
        contract V1 { Step stage; }
        These may depend on the name `Stage`, and were not changed: a tag about an earlier version at src/A.sol:5.
    "#]],
    );
    check(
        &fixture.replacen("stage", "$0stage", 1),
        "step",
        expect![[r#"
        contract V1 { Stage step; }
        These may depend on the name `stage`, and were not changed: a tag about an earlier version at src/A.sol:4.
    "#]],
    );
    check(
        &fixture.replacen("phase", "$0phase", 1),
        "step",
        expect![[r#"
        uint8 step;
        These may depend on the name `phase`, and were not changed: a tag about an earlier version at src/A.sol:4.
    "#]],
    );
}
