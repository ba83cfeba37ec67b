//! Which files solc gets, and what it adds to them.

use super::OLD;
use crate::project::{Project, lines};
use crate::tools::SOLC;
use expect_test::expect;

const BY_SOLC: &str = "SELECT path FROM raw_file JOIN raw_build ON file = id WHERE effort = 1 ORDER BY 1";

/// The embedded compiler cannot choose among fixed-point types.
const FRACTIONS: &str = "pragma solidity 0.8.26;
contract Fractions {
    uint whole;
    uint tenths;
    function set(ufixed8x0) public { whole = 1; }
    function set(ufixed8x1) public { tenths = 1; }
    function half() public { set(0.5); this.set(0.5); }
}";

#[test]
fn a_file_that_needs_solc_is_named_until_solc_is_there() {
    let project = Project::fixture("legacy");
    assert_eq!(lines(&project.index("--strict")["notes"]), "");
    project
        .write("src/Odd.sol", "pragma solidity ^0.4.24; contract Odd { function f() { uint x; assembly { 1 =: x } } }");
    expect![[r#"
        some uses in src/Odd.sol may be missing, since the embedded compiler does not know that form of Solidity: solc ^0.4.24 is not installed; get it with `forge build` or `svm install 0.4.24`, or pass --solc FILE
    "#]].assert_eq(&lines(&project.index("--strict")["notes"]));

    let project = project.with_solc(&OLD);
    let report = project.index("");
    assert_eq!(lines(&report["notes"]), "");
    assert_eq!(report["indexed"], 1);
    assert_eq!(project.rows(BY_SOLC), ["src/Odd.sol"]);
}

#[test]
fn solc_binds_what_is_left_and_the_importers_gain_by_it() {
    let derived = "import './Fractions.sol'; contract Derived is Fractions {}";
    let project = Project::new(&[("src/Fractions.sol", FRACTIONS), ("src/Derived.sol", derived)]).with_solc(&[SOLC]);
    let calls = || Vec::from_iter(project.bindings("src/Fractions.sol").into_iter().filter(|it| it.starts_with("set")));
    let report = project.index("--compiler embedded");
    assert!(lines(&report["notes"]).starts_with("some uses in src/Fractions.sol may be missing"), "{report}");
    assert_eq!(calls(), [""; 0]);

    assert_eq!(lines(&project.index("--force")["notes"]), "");
    assert_eq!(project.rows(BY_SOLC), ["src/Fractions.sol"]);
    assert_eq!(calls(), ["set -> src/Fractions.sol:6"; 2]);
    let effects = "SELECT kind FROM entry_effects WHERE contract = 'Derived' AND signature = 'half()'";
    assert!(!project.rows(effects).contains(&"unknown".into()));
    assert!(project.rows(effects).contains(&"write".into()));
    assert_eq!(project.index_files(), [".solidx.db"], "the first draft is gone");
}

#[test]
fn solc_is_not_run_where_it_could_bind_nothing() {
    let project = Project::new(&[
        (
            "src/Bare.sol",
            "pragma solidity ^0.5.0; contract B { function f(uint n) public { assembly { n := chainid } } }",
        ),
        ("src/Typo.sol", "pragma solidity ^0.8.0; contract T { Missing public held; }"),
        ("src/User.sol", "import './Typo.sol'; contract U is T { function f() public { held.run(); } }"),
        ("src/Lost.sol", "pragma solidity ^0.6.0; import './Gone.sol'; contract L is Gone {}"),
    ])
    .with_solc(&["0.5.17", "0.6.12", SOLC]);
    assert_eq!(lines(&project.index("")["notes"]), "");
    assert_eq!(project.rows(BY_SOLC), [""; 0]);
}

#[test]
fn syntax_of_a_later_solc_is_a_note_and_no_error() {
    let text = |pragma| format!("pragma solidity {pragma}; contract C {{ function f() public {{ later => 1; }} }}");
    let project = Project::new(&[("src/C.sol", &text("^0.8.99"))]);
    assert!(lines(&project.index("--strict")["notes"]).starts_with("some uses in src/C.sol may be missing"));
    project.write("src/C.sol", text("^0.8.0"));
    project.run("index --strict").expect(1);
}

#[test]
fn solc_takes_megabytes_of_source() {
    let padding = format!(" // {}", "x".repeat(2 << 20));
    let old = format!("pragma solidity 0.4.26; contract C {{ C next; }}{padding}");
    let new = format!("{FRACTIONS}{padding}");
    let project = Project::new(&[("src/Old.sol", &old), ("src/New.sol", &new)]).with_solc(&["0.4.26", SOLC]);
    assert_eq!(lines(&project.index("--compiler solc --strict")["notes"]), "");
    assert!(project.bindings("src/New.sol").contains(&"set -> src/New.sol:6".into()));
}
