//! Which project answers for a file, and files that move.

use crate::support::{Editor, Project, as_block, lines, list, text};
use expect_test::expect;
use serde_json::json;

#[test]
fn each_project_in_a_window_has_its_own_index() {
    let project = Project::new(
        "
        //- one/foundry.toml
        [profile.default]
        remappings = ['dep/=src/first/']
        //- one/src/A.sol
        import 'dep/D.sol'; contract C is D {}
        //- one/src/first/D.sol
        contract D {}
        //- two/foundry.toml
        [profile.default]
        remappings = ['dep/=src/second/']
        //- two/src/A.sol
        import 'dep/D.sol'; contract C is D {}
        //- two/src/second/D.sol
        contract D {}",
    );
    std::fs::remove_file(project.root.join("foundry.toml")).unwrap();
    let mut editor = project.index_with(&["one"]).index_with(&["two"]).editor();
    assert_eq!(editor.go("one/src/A.sol", "is $0D").definition(), "one/src/first/D.sol: contract «D» {}");
    assert_eq!(editor.go("two/src/A.sol", "is $0D").definition(), "two/src/second/D.sol: contract «D» {}");
    let found = editor.client.request("workspace/symbol", json!({ "query": "D" }));
    assert_eq!(crate::support::list(&found).len(), 2);
}

#[test]
fn a_dependency_is_answered_from_the_project_that_uses_it() {
    let project = Project::new(
        "
        import 'dep/D.sol'; import 'near/N.sol'; contract C is D, N {}
        //- foundry.toml
        [profile.default]
        remappings = ['near/=../near/src/']
        //- lib/dep/foundry.toml
        [profile.default]
        //- lib/dep/src/D.sol
        contract D {}
        //- ../near/foundry.toml
        [profile.default]
        //- ../near/src/N.sol
        contract N {}",
    );
    let mut editor = project.indexed().editor();
    assert!(editor.go("lib/dep/src/D.sol", "contract $0D").references().ends_with("contract C is «D», N {}"));
    assert!(editor.go("../near/src/N.sol", "contract $0N").references().ends_with("contract C is D, «N» {}"));
    editor.replace("../near/src/N.sol", "contract", "abstract contract");
    assert_eq!(editor.go("src/A.sol", "D, $0N").definition(), "../near/src/N.sol: abstract contract «N» {}");
}

#[cfg(unix)]
#[test]
fn a_linked_dependency_is_known_by_its_real_path_too() {
    let project = Project::new(
        "import 'dep/D.sol'; contract C is D {}\n//- ../store/dep/src/D.sol\ncontract D {}\n//- lib/.keep\n\n",
    );
    std::os::unix::fs::symlink("../../store/dep", project.root.join("lib/dep")).unwrap();
    let mut editor = project.indexed().editor();
    assert!(editor.go("../store/dep/src/D.sol", "contract $0D").references().ends_with("contract C is «D» {}"));
}

#[test]
fn a_folder_without_foundry_toml_is_indexed_with_defaults() {
    let project = Project::new(
        "
        //- contracts/A.sol
        import '@scope/pkg/D.sol'; contract C is D$0 {}
        //- node_modules/@scope/pkg/D.sol
        contract D {}",
    );
    std::fs::remove_file(project.root.join("foundry.toml")).unwrap();
    let mut editor = project.editor_with(json!({ "autoIndex": true }));
    editor.client.wait_for("workspace/inlayHint/refresh", |_| true);
    assert_eq!(editor.definition(), "node_modules/@scope/pkg/D.sol: contract «D» {}");
}

fn moved(old: &str, new: &str) -> String {
    let project = Project::new(
        r#"
        import "./util/Math.sol";
        //- src/util/Math.sol
        import './Bits.sol'; import "../A.sol"; import "dep/D.sol";
        //- src/util/Bits.sol
        contract Bits {}
        //- test/T.sol
        import "src/util/Math.sol"; import "@app/util/Math.sol"; import "../src/A.sol";
        //- lib/dep/src/D.sol
        contract D {}
        //- remappings.txt
        @app/=src/"#,
    );
    let mut editor = project.indexed().editor();
    let edit = editor.client.request(
        "workspace/willRenameFiles",
        json!({ "files": [{ "oldUri": editor.uri(old), "newUri": editor.uri(new) }] }),
    );
    editor.apply(&edit);
    as_block(&lines(editor.buffers.iter().map(|(path, text)| format!("{path}: {}", text.trim()))))
}

#[test]
fn moving_a_file_updates_the_imports_of_it_and_in_it() {
    expect![[r#"
        src/A.sol: import "./M\xc3\xa4th.sol";
        src/util/Math.sol: import './util/Bits.sol'; import "./A.sol"; import "dep/D.sol";
        test/T.sol: import "src/M\xc3\xa4th.sol"; import "@app/M\xc3\xa4th.sol"; import "../src/A.sol";
    "#]]
    .assert_eq(&moved("src/util/Math.sol", "src/Mäth.sol"));
}

#[test]
fn moving_a_folder_leaves_the_imports_within_it_alone() {
    expect![[r#"
        src/A.sol: import "../script/deep/util/Math.sol";
        src/util/Math.sol: import './Bits.sol'; import "../../../src/A.sol"; import "dep/D.sol";
        test/T.sol: import "script/deep/util/Math.sol"; import "../script/deep/util/Math.sol"; import "../src/A.sol";
    "#]]
    .assert_eq(&moved("src/util", "script/deep/util"));
}

#[test]
fn a_project_outranks_the_index_of_the_plain_folder_above_it() {
    let project = Project::new(
        "
        //- Note.sol
        contract Note {}
        //- one/foundry.toml
        [profile.default]
        remappings = ['x/=src/deep/']
        //- one/src/A.sol
        import 'x/D.sol'; contract C is D$0 {}
        //- one/src/deep/D.sol
        contract D {}",
    );
    std::fs::remove_file(project.root.join("foundry.toml")).unwrap();
    let mut editor = project.indexed().index_with(&["one"]).editor();
    assert_eq!(editor.definition(), "one/src/deep/D.sol: contract «D» {}");
}

#[cfg(unix)]
#[test]
fn a_file_under_two_paths_has_all_its_references_and_is_renamed_once() {
    let project = Project::new("import './link/B.sol'; contract C is B {}\n//- src/real/B.sol\ncontract B$0 {}");
    std::os::unix::fs::symlink("real", project.root.join("src/link")).unwrap();
    let mut editor = project.indexed().editor();
    assert_eq!(editor.references(), "src/A.sol: import './link/B.sol'; contract C is «B» {}");
    let edit = editor.ask_with("rename", json!({ "newName": "D" }));
    editor.apply(&edit);
    assert_eq!(Vec::from_iter(editor.buffers.keys()), ["src/A.sol", "src/real/B.sol"]);
}

#[cfg(unix)]
#[test]
fn a_file_that_means_two_things_under_two_paths_is_not_renamed() {
    let project = Project::new(
        "import './link/B.sol'; contract C is B {}
//- src/real/B.sol
import 'v/V.sol'; contract B$0 {}
//- remappings.txt
v/=lib/v1/
src/link/:v/=lib/v2/
//- lib/v1/V.sol
contract V {}
//- lib/v2/V.sol
contract V {}",
    );
    std::os::unix::fs::symlink("real", project.root.join("src/link")).unwrap();
    let mut editor = project.indexed().editor();
    assert_eq!(editor.references(), "src/A.sol: import './link/B.sol'; contract C is «B» {}");
    let refusal = editor.client.try_request("textDocument/rename", editor.at_cursor(json!({ "newName": "D" })));
    assert!(refusal.unwrap_err().contains("are one file, through a symbolic link"));
}

#[test]
fn the_server_and_the_indexer_agree_on_a_nested_hardhat_root() {
    let project = Project::new(
        "
        //- pkg/hardhat.config.cjs
        module.exports = {};
        //- pkg/contracts/A.sol
        import 'dep/D.sol'; contract C is D$0 {}
        //- pkg/node_modules/dep/D.sol
        contract D {}",
    );
    let mut editor = project.indexed().index_with(&["pkg/contracts"]).editor();
    assert_eq!(editor.definition(), "pkg/node_modules/dep/D.sol: contract «D» {}");
}

#[test]
fn an_index_marks_the_root_of_a_plain_folder() {
    let project = Project::new("contract C {}\n//- src/deep/B.sol\ncontract B {}");
    std::fs::remove_file(project.root.join("foundry.toml")).unwrap();
    project.indexed().index_with(&["src/deep"]);
    assert!(!project.root.join("src/deep/.solidx.db").exists());
}

/// Each import that the server changes for these moves.
fn changed_imports(editor: &mut Editor, moves: &[(&str, &str)]) -> String {
    let files =
        Vec::from_iter(moves.iter().map(|(old, new)| json!({ "oldUri": editor.uri(old), "newUri": editor.uri(new) })));
    let edit = editor.client.request("workspace/willRenameFiles", json!({ "files": files }));
    let mut changed = Vec::new();
    for (uri, edits) in edit["changes"].as_object().into_iter().flatten() {
        changed.extend(list(edits).iter().map(|it| format!("{}: {}", editor.path(&json!(uri)), text(&it["newText"]))));
    }
    changed.sort();
    as_block(&lines(changed))
}

/// A plain folder with two indexed projects. `east` uses a file beside it, and `west` one of `east`.
fn neighbours() -> Project {
    let project = Project::new(
        "
        //- east/foundry.toml
        [profile.default]
        remappings = ['shared/=../shared/']
        //- east/src/Whole.sol
        $0import './Part.sol'; import 'src/Part.sol'; import '../../shared/S.sol'; import 'shared/S.sol';
        //- east/src/Part.sol
        contract Part {}
        //- shared/S.sol
        contract S {}
        //- west/foundry.toml
        [profile.default]
        //- west/src/Whole.sol
        import './Part.sol'; import '../../east/src/Whole.sol';
        //- west/src/Part.sol
        contract Other {}
        //- site/index.html
        <p>",
    );
    std::fs::remove_file(project.root.join("foundry.toml")).unwrap();
    for name in ["east", "west"] {
        let mut solidx = project.command(env!("CARGO_BIN_EXE_solidx"));
        assert!(solidx.arg("index").current_dir(project.root.join(name)).output().unwrap().status.success());
    }
    project
}

#[test]
fn a_project_that_moves_changes_only_the_imports_that_cross_its_edge() {
    let project = neighbours();
    let mut editor = project.editor();
    editor.open("west/src/Whole.sol");
    expect!["west/src/Whole.sol: '../../dawn/src/Whole.sol'"]
        .assert_eq(&changed_imports(&mut editor, &[("east", "dawn")]));
    expect![[r#"
        east/src/Whole.sol: '../../../shared/S.sol'
        west/src/Whole.sol: '../../far/east/src/Whole.sol'
    "#]]
    .assert_eq(&changed_imports(&mut editor, &[("east", "far/east")]));
    assert_eq!(changed_imports(&mut editor, &[("../project", "../renamed")]), "");
}

#[test]
fn one_request_can_move_files_of_several_projects() {
    let project = neighbours();
    let moves =
        [("site", "web"), ("east/src/Part.sol", "east/src/Piece.sol"), ("west/src/Part.sol", "west/src/in/Part.sol")];
    expect![[r#"
        east/src/Whole.sol: './Piece.sol'
        east/src/Whole.sol: 'src/Piece.sol'
        west/src/Whole.sol: './in/Part.sol'
    "#]]
    .assert_eq(&changed_imports(&mut project.editor(), &moves));
}

#[test]
fn a_move_opens_no_project_that_would_be_indexed() {
    let project = neighbours();
    let mut capabilities = Editor::capabilities();
    capabilities["experimental"] = json!({ "solidxStatus": true });
    let mut editor = Editor::start(&project, &[], capabilities, json!({ "autoIndex": true }));
    changed_imports(&mut editor, &[("site", "web"), ("west", "dusk"), ("shared/S.sol", "shared/T.sol")]);
    // A project that is opened later is listed after any that the move has opened.
    project.write("last/foundry.toml", "");
    editor.open_with("last/L.sol", "");
    let last = json!(editor.uri("last"));
    let status =
        editor.client.wait_for("solidx/status", |it| list(&it["projects"]).iter().any(|it| it["root"] == last));
    let roots: Vec<String> = list(&status["projects"]).iter().map(|it| editor.path(&it["root"])).collect();
    assert_eq!(roots, ["east", "last"]);
}
