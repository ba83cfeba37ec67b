//! Items that write a whole declaration or header.

use super::{accepted, check};
use crate::support::{self, Editor, Project, lines};
use expect_test::expect;
use serde_json::json;

#[test]
fn after_function_what_can_be_overridden() {
    let fixture = |typed: &str| {
        format!(
            r#"import {{B, I}} from "./B.sol";
contract A is B, I {{
    function done() public override {{}}
    {typed}
    function other() public {{}}
}}
//- src/B.sol
struct Order {{ uint a; }}
interface I {{ function fill(Order calldata order) external returns (bool ok); }}
contract B {{
    modifier guard() virtual {{ _; }}
    function fill(Order calldata order) external virtual returns (bool ok) {{}}
    function _update(address to) internal view virtual {{}}
    function done() public virtual {{}}
    function closed() public {{}}
}}"#
        )
    };
    support::check(&fixture("function $0"), Editor::labels, expect!["fill _update"]);
    support::check(&fixture("function _update$0"), Editor::labels, expect!["fill _update"]);
    support::check(&fixture("modifier $0"), Editor::labels, expect!["guard"]);
    support::check(&fixture("function $0(uint a) public {}"), Editor::labels, expect![""]);
    check(
        &fixture("function fi$0"),
        "fill",
        expect![[r#"
        import {B, I, Order} from "./B.sol";
        contract A is B, I {
            function done() public override {}
            function fill(Order calldata order) external override(B, I) returns (bool ok) {
        	// Copied from `B.fill`, which `super` cannot call.$0
        }
            function other() public {}
        }
    "#]],
    );
}

#[test]
fn a_completed_override_keeps_what_it_inherits() {
    let fixture = |typed: &str| {
        format!(
            "import {{B}} from './B.sol';\ncontract A is B {{\n{typed}\n}}
//- src/B.sol
abstract contract B {{
    bool private open;
    function fee(uint256) internal virtual returns (uint256) {{}}
    function due() internal virtual;
    modifier guard() virtual {{ require(open); _; }}
}}"
        )
    };
    check(
        &fixture("function f$0"),
        "fee",
        expect![[r#"
        import {B} from './B.sol';
        contract A is B {
        function fee(uint256 arg0) internal override returns (uint256) {
        	return super.fee(arg0);$0
        }
        }
    "#]],
    );
    check(
        &fixture("function d$0"),
        "due",
        expect![[r#"
        import {B} from './B.sol';
        contract A is B {
        function due() internal override {
        	$0
        }
        }
    "#]],
    );
    check(
        &fixture("modifier $0"),
        "guard",
        expect![[r#"
        import {B} from './B.sol';
        contract A is B {
        modifier guard() override {
        	// This replaces `B.guard`, which no longer runs.
        	$0
        }
        }
    "#]],
    );
}

#[test]
fn the_header_follows_the_projects_other_files() {
    let other = "\n//- src/B.sol\n// SPDX-License-Identifier: GPL-3.0\npragma solidity >=0.8.4;";
    check(&format!("$0{other}"), "SPDX-License-Identifier", expect!["// SPDX-License-Identifier: GPL-3.0"]);
    check(&format!("// SP$0{other}"), "SPDX-License-Identifier", expect!["// SPDX-License-Identifier: GPL-3.0"]);
    check(&format!("pra$0{other}"), "pragma solidity", expect!["pragma solidity >=0.8.4;"]);
    check(&format!("pragma solidity >$0{other}"), ">=0.8.4", expect!["pragma solidity >=0.8.4;"]);
    check(
        "pragma solidity $0;\n//- foundry.toml\n[profile.default]\nsolc = '0.8.26'",
        "^0.8.26",
        expect!["pragma solidity ^0.8.26;"],
    );
    support::check("// SPDX-License-Identifier: MIT\n// SP$0", Editor::labels, expect![""]);
}

#[test]
fn snippets_of_declarations_compile() {
    let project = Project::new("//- test/Till.t.sol\n$0\n//- lib/forge-std/src/Test.sol\ncontract Test {}");
    let mut plain = Editor::start(project.indexed(), &[], json!({}), json!({}));
    let mut accept = |marked: &str, label: &str| {
        plain.open_with("test/Till.t.sol", marked);
        let mut files = project.files.clone();
        files.insert("test/Till.t.sol".into(), accepted(&mut plain, label));
        Project::assert_compiles(&files, &["forge-std/=lib/forge-std/src/"]);
        files["test/Till.t.sol"].clone()
    };
    let written = [
        accept("$0", "contract …"),
        accept("$0", "test contract …"),
        accept("contract T {\n$0\n}", "function …"),
        accept("interface T {\n$0\n}", "function …"),
        accept("contract T {\n$0\n}", "testFuzz …"),
    ];
    expect![[r#"
        contract Till {
    
        }
        import {Test} from "forge-std/Test.sol";

        contract TillTest is Test {
            function setUp() public {
        
            }

            function test_name() public {
        
            }
        }
        contract T {
        function name() external {
    
        }
        }
        interface T {
        function name() external;
        }
        contract T {
        function testFuzz_name(uint256 amount) public {
    
        }
        }
    "#]]
    .assert_eq(&support::as_block(&lines(written.join("\n").lines().map(|it| it.trim_end().replace('\t', "    ")))));
}
