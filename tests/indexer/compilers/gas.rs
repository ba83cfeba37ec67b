//! `--gas`, and the options that reach solc's code generator.

use crate::project::{Project, lines};
use crate::tools::SOLC;
use expect_test::expect;
use serde_json::Value;

#[test]
fn gas_is_stored_on_request_and_kept_for_unchanged_files() {
    let project = Project::new(&[
        ("foundry.toml", "[profile.default]\nsolc = '0.8.26'"),
        ("src/A.sol", "contract A { uint public n; function f(uint) external {} function f(string memory) external {} function g(A) internal {} }"),
        ("src/B.sol", "contract B { fallback() external {} }"),
    ])
    .with_solc(&[SOLC]);
    let gas = || {
        project.table("SELECT signature, gas FROM gas_estimates JOIN nodes USING (path, offset) ORDER BY path, offset")
    };
    project.index("--compiler solc");
    assert_eq!(gas(), "");
    project.index("--gas");
    let estimates = gas();
    expect![[r#"
        contract A | 151394
        uint public n | 2402
        function f(uint) external | 423
        function f(string memory) external | infinite
        function g(A) internal | infinite
        contract B | 14067
        fallback() external | 44
    "#]]
    .assert_eq(&estimates);

    project.write("src/B.sol", "contract B {}");
    expect![[r#"
        the gas estimates of src/B.sol were out of date and are dropped; --gas renews them
    "#]]
    .assert_eq(&lines(&project.index("")["notes"]));
    assert_eq!(gas(), estimates[..estimates.find("contract B").unwrap()]);

    project.write("foundry.toml", "[profile.default]\nsolc = '0.8.26'\noptimizer = true");
    assert_eq!(project.index("--gas")["indexed"], 2);
    assert_ne!(gas().lines().next(), estimates.lines().next(), "the optimizer makes it cheaper");
}

#[test]
fn via_ir_and_the_evm_version_reach_solc() {
    let parameters: Vec<String> = (0..18).map(|it| format!("uint a{it}")).collect();
    let deep = format!(
        "contract A {{ function f({}) external pure returns (uint) {{ return a0 + a17; }} }}",
        parameters.join(",")
    );
    let config = "[profile.default]\nsolc = '0.8.26'\n[profile.ir]\nvia_ir = true\noptimizer = true\n[profile.old]\nevm_version = 'paris'";
    let project = Project::new(&[("foundry.toml", config), ("src/A.sol", &deep)]).with_solc(&[SOLC]);
    let said = |report: Value| lines(&report["warnings"]) + &lines(&report["notes"]);
    assert!(said(project.index("--gas")).contains("Stack too deep"));
    assert_eq!(said(project.index("--gas --profile ir")), "");

    project.write("src/A.sol", "contract A { function f() external { assembly { tstore(0, 1) } } }");
    project.run("check").expect(0);
    assert!(project.run("check --profile old").expect(1).stdout.contains("tstore"));
}

#[test]
fn an_error_under_solc_costs_only_that_file_its_solc_run() {
    let chain = format!(
        "contract Deep {{ uint n; function f() public {{ if (n == 0) {{}} {} }} }}",
        "else if (n == 1) {}".repeat(150)
    );
    let project = Project::new(&[
        ("foundry.toml", "[profile.default]\nsolc = '0.8.26'"),
        ("src/Bad.sol", "contract Bad { uint n; function f() public { n = true; } }"),
        ("src/Deep.sol", &chain),
    ])
    .with_solc(&[SOLC]);
    expect![[r#"
        src/Bad.sol:1:50: Type bool is not implicitly convertible to expected type uint256.
    "#]]
    .assert_eq(&lines(&project.index("--gas")["warnings"]));
    assert_eq!(project.bindings("src/Bad.sol"), ["n -> src/Bad.sol:1"]);
    assert_eq!(project.bindings("src/Deep.sol").len(), 151);
    assert_eq!(project.rows("SELECT DISTINCT path FROM gas_estimates"), ["src/Deep.sol"]);
}
