//! Adding all the imports that a file lacks.

use super::{actions_at_cursor, titles};
use crate::support::{Project, as_block, list};
use expect_test::expect;
use serde_json::{Value, json};

fn only(kind: &str) -> Value {
    json!({ "context": { "diagnostics": [], "only": [kind] } })
}

/// `src/A.sol` after the action, which both kinds must give and which leaves nothing for a second run.
fn fixed(project: &Project) -> String {
    let mut editor = project.indexed().editor();
    let offered = editor.ask_with("codeAction", only("source.addMissingImports"));
    let on_save = editor.ask_with("codeAction", only("source.fixAll"));
    assert_eq!(offered[0]["kind"], "source.addMissingImports");
    assert_eq!(on_save[0]["kind"], "source.fixAll");
    assert_eq!(offered[0]["edit"], on_save[0]["edit"]);
    assert_eq!(list(&editor.ask_with("codeAction", only("source"))), list(&offered));
    editor.apply(&offered[0]["edit"]);
    assert_eq!(editor.ask_with("codeAction", only("source.fixAll")), json!([]));
    editor.text("src/A.sol")
}

fn fixed_and_compiled(fixture: &str) -> String {
    let project = Project::new(fixture);
    let text = fixed(&project);
    let mut files = project.files.clone();
    files.insert("src/A.sol".into(), text.clone());
    Project::assert_compiles(&files, &["dep/=lib/dep/src/"]);
    as_block(&text)
}

#[test]
fn what_a_new_base_declares_is_not_imported() {
    let text = fixed_and_compiled(
        "
        contract A$0 is Base {
            Order order; Price price; Side side;
            /// @inheritdoc IBase
            function run() external {}
        }
        //- lib/dep/src/Base.sol
        interface IBase { function run() external; }
        abstract contract Base is IBase { struct Order { uint id; } }
        //- src/Types.sol
        struct Order { bool other; } type Price is uint; enum Side { Buy }",
    );
    expect![[r#"
        import {Base, IBase} from "dep/Base.sol";
        import {Price, Side} from "./Types.sol";

        contract A is Base {
            Order order; Price price; Side side;
            /// @inheritdoc IBase
            function run() external {}
        }
    "#]]
    .assert_eq(&text);
}

#[test]
fn the_code_and_the_project_choose_among_files_with_one_name() {
    let text = fixed_and_compiled(
        "
        import { One } from './One.sol';
        contract A$0 is One { Coin coin; Feed feed; uint root = Math.root(4); }
        //- src/One.sol
        contract One {} library Math {}
        //- src/User.sol
        import {Feed} from 'dep/new/Feed.sol';
        contract User is Feed {}
        //- lib/dep/src/Math.sol
        library Math { function root(uint) internal pure returns (uint) {} }
        //- lib/dep/src/mocks/Coin.sol
        contract Coin {}
        //- lib/dep/src/tokens/plain/Coin.sol
        contract Coin {}
        //- lib/dep/src/Feed.sol
        contract Feed {}
        //- lib/dep/src/new/Feed.sol
        contract Feed {}",
    );
    expect![[r#"
        import { One } from './One.sol';
        import { Math } from 'dep/Math.sol';
        import { Feed } from 'dep/new/Feed.sol';
        import { Coin } from 'dep/tokens/plain/Coin.sol';
        contract A is One { Coin coin; Feed feed; uint root = Math.root(4); }
    "#]]
    .assert_eq(&text);
}

#[test]
fn a_name_in_doubt_is_left_alone() {
    let project = Project::new(
        "contract A$0 { Twin twin; Only one; }\n//- src/B.sol\ncontract Only {}\n//- src/C.sol\ncontract Twin {}\n//- src/D.sol\ncontract Twin {}",
    );
    assert_eq!(fixed(&project), "import {Only} from \"./B.sol\";\n\ncontract A { Twin twin; Only one; }\n");
}

#[test]
fn it_follows_the_imports_of_one_name_where_mocks_come_last() {
    let project = Project::new(
        "
        contract A { Coin$0 coin; Feed feed; }
        //- lib/dep/src/mocks/Coin.sol
        contract Coin {}
        //- lib/dep/src/tokens/plain/Coin.sol
        contract Coin {} contract Feed {}",
    );
    expect![[r#"Import `Coin` from "dep/tokens/plain/Coin.sol" | Import `Coin` from "dep/mocks/Coin.sol" | Add all missing imports"#]]
        .assert_eq(&titles(&actions_at_cursor(&mut project.indexed().editor())));
}
