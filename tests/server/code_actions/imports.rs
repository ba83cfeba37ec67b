//! Adding, removing and organizing imports.

use super::{actions, actions_at_cursor, check_first, titles};
use crate::support::{Project, as_block, list, text};
use expect_test::expect;
use serde_json::json;

#[test]
fn a_missing_import_is_added_from_each_file_that_has_the_name() {
    check_first(
        "
        // SPDX-License-Identifier: MIT
        /// A shop.
        contract C is Tok$0en {}
        //- src/tokens/T.sol
        contract Token {}
        //- lib/dep/src/T.sol
        contract Token {}",
        expect![[r#"
            Import `Token` from "./tokens/T.sol" | Import `Token` from "dep/T.sol"
            // SPDX-License-Identifier: MIT
            import {Token} from "./tokens/T.sol";

            /// A shop.
            contract C is Token {}
        "#]],
    );
}

#[test]
fn a_name_that_exists_is_imported_rather_than_respelled() {
    let project =
        Project::new("contract Token {}\ncontract C { IToken$0 held; }\n//- src/IToken.sol\ninterface IToken {}");
    let mut editor = project.indexed().editor_with(json!({ "diagnostics": true }));
    let is_found = |it: &serde_json::Value| !list(&it["diagnostics"]).is_empty();
    let diagnostic = editor.client.wait_for("textDocument/publishDiagnostics", is_found)["diagnostics"][0].take();
    let offered = actions(&mut editor, &diagnostic["range"], json!([diagnostic]));
    assert_eq!(titles(&offered), "Import `IToken` from \"./IToken.sol\" | Change it to `Token`");
    assert_eq!(offered[0]["diagnostics"], json!([diagnostic]));
    assert_eq!(offered[0]["isPreferred"], true);
    assert!(offered[1]["isPreferred"].is_null());
}

#[test]
fn an_import_is_unused_although_a_field_has_its_name() {
    check_first(
        "import {Token$0} from './B.sol';\nstruct S { uint Token; }\n//- src/B.sol\ncontract Token {}",
        expect![[r#"
            Remove the unused import of `Token` | Organize imports
            struct S { uint Token; }
        "#]],
    );
}

#[test]
fn an_unused_import_is_removed() {
    check_first(
        "
        import {One, Two as Unused, IDoc} from$0 './B.sol';
        contract C is One {
            /// @inheritdoc IDoc
            function f() external {}
        }
        //- src/B.sol
        interface IDoc { function f() external; } interface One is IDoc {} contract Two {}",
        expect![[r#"
            Remove the unused import of `Unused` | Organize imports
            import {One, IDoc} from './B.sol';
            contract C is One {
                /// @inheritdoc IDoc
                function f() external {}
            }
        "#]],
    );
    check_first(
        "import$0 './B.sol';\ncontract C {}\n//- src/B.sol\ncontract B {}",
        expect![[r#"
        Remove the unused import of "./B.sol"
        contract C {}
    "#]],
    );
}

#[test]
fn an_import_that_another_file_relies_on_is_kept() {
    let project = Project::new(
        "import {B$0} from './B.sol';\n//- src/B.sol\ncontract B {}\n//- src/C.sol\nimport './A.sol'; contract C is B {}",
    );
    assert_eq!(titles(&actions_at_cursor(&mut project.indexed().editor())), "");
}

fn organized(fixture: &str) -> String {
    let project = Project::new(fixture);
    let mut editor = project.indexed().editor();
    let only = json!({ "context": { "diagnostics": [], "only": ["source.organizeImports"] } });
    let offered = editor.ask_with("codeAction", only.clone());
    assert_eq!((list(&offered).len(), text(&offered[0]["kind"])), (1, "source.organizeImports"));
    editor.apply(&offered[0]["edit"]);
    assert_eq!(editor.ask_with("codeAction", only), json!([]), "a second run changes {}", editor.text("src/A.sol"));
    let files = project.files.keys().map(|path| (path.clone(), editor.text(path))).collect();
    Project::assert_compiles(&files, &["dep/=lib/dep/src/"]);
    as_block(&editor.text("src/A.sol"))
}

#[test]
fn imports_are_organized() {
    expect![[r#"
        import {D} from 'dep/D.sol';
        import './B.sol';
        import {Two, One} from './Z.sol'; // why

        // Others
        import {
            Passed,
            Passed as Other
        } from './Y.sol';

        contract C is One, Two, D, Other {}
    "#]]
    .assert_eq(&organized(
        "
        import {Two, Spare} from './Z.sol'; // why
        import * as Nothing from './B.sol';
        import {D} from 'dep/D.sol';
        import {One, Two} from './Z.sol';
        import './B.sol';

        // Others
        import {
            Passed,
            Gone,
            Passed as Other
        } from './Y.sol';
        import './B.sol';

        import {Spare as Alone} from './Z.sol';
        contract C is One, Two, D, Other {}
        //- src/B.sol
        contract B {}
        //- src/Y.sol
        contract Passed {} contract Gone {}
        //- src/Z.sol
        contract One {} contract Two {} contract Spare {}
        //- src/User.sol
        import {Passed} from './A.sol';
        //- lib/dep/src/D.sol
        contract D {}",
    ));
}

#[test]
fn imports_in_a_cycle_keep_their_order() {
    expect![[r#"
        import {Z} from './Z.sol';
        import {Y} from './Y.sol';
        contract C { Y y; Z z; }
    "#]]
    .assert_eq(&organized(
        "
        import {Z, Spare} from './Z.sol';
        import {Y} from './Y.sol';
        contract C { Y y; Z z; }
        //- src/Y.sol
        import './Z.sol'; contract Y {}
        //- src/Z.sol
        import './Y.sol'; contract Z is Y {} contract Spare {}",
    ));
}
