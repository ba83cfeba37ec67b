//! Completion in an import directive.

use super::check;
use expect_test::expect;

#[test]
fn import_paths() {
    check(
        r#"
        import "./$0
        //- src/B.sol
        contract B {}
        //- src/sub/C.sol
        contract C {}"#,
        expect!["B.sol sub/"],
    );
    check(
        r#"
        import "$0";
        //- lib/dep/src/D.sol
        contract D {}"#,
        expect!["../ ./ dep/ lib/ src/"],
    );
    check(
        r#"
        import {D} from "dep/$0";
        //- lib/dep/src/D.sol
        contract D {}"#,
        expect!["D.sol"],
    );
}

#[test]
fn imported_symbols() {
    check(
        r#"
        import {One, $0} from "./B.sol";
        //- src/B.sol
        contract One {} struct Two { uint a; } function three() {}"#,
        expect!["Two three"],
    );
}

#[test]
fn the_parent_folder_of_src_is_the_root() {
    check(
        r#"
        import "../$0";
        //- test/T.sol
        contract T {}"#,
        expect!["src/ test/"],
    );
}
