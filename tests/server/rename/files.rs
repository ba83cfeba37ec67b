//! A file is renamed with the contract that it is named after.

use super::rename;
use crate::support::{Editor, Project, apply, list};
use serde_json::{Value, json};

const FILES: &str = "
//- src/Till.sol
contract $0Till {}
contract Drawer {}
//- src/Shop.sol
import {Till} from './Till.sol';
import {Till as Box} from './Till.sol';
contract Shop is Till {}
//- src/Desk.sol
import {Drawer} from './Till.sol';
";

fn editor(project: &Project, workspace_edit: Value) -> Editor {
    Editor::start(project.indexed(), &[], json!({ "workspace": { "workspaceEdit": workspace_edit } }), json!({}))
}

fn renames_files() -> Value {
    json!({ "documentChanges": true, "resourceOperations": ["rename"] })
}

fn moves_a_file(editor: &mut Editor, name: &str) -> bool {
    list(&rename(editor, name).unwrap()["documentChanges"]).iter().any(|it| it["kind"] == "rename")
}

#[test]
fn the_file_moves_after_its_imports_are_edited() {
    let project = Project::new(FILES);
    let mut editor = editor(&project, renames_files());
    let edit = rename(&mut editor, "Safe").unwrap();
    let (moved, edited) = list(&edit["documentChanges"]).split_last().unwrap();
    let expected =
        json!({ "kind": "rename", "oldUri": editor.uri("src/Till.sol"), "newUri": editor.uri("src/Safe.sol") });
    assert_eq!(*moved, expected);
    let mut files = project.files.clone();
    files.remove("foundry.toml");
    for change in edited {
        let path = editor.path(&change["textDocument"]["uri"]);
        files.insert(path.clone(), apply(&editor.text(&path), list(&change["edits"])));
    }
    let text = files.remove("src/Till.sol").unwrap();
    files.insert("src/Safe.sol".into(), text);
    assert_eq!(files["src/Desk.sol"], "import {Drawer} from './Safe.sol';\n");
    Project::assert_compiles(&files, &[]);
}

#[test]
fn a_client_that_can_ask_confirms_the_move_and_its_imports_together() {
    let project = Project::new(FILES);
    let mut capabilities = renames_files();
    capabilities["changeAnnotationSupport"] = json!({});
    let edit = rename(&mut editor(&project, capabilities), "Safe").unwrap();
    let (moved, edited) = list(&edit["documentChanges"]).split_last().unwrap();
    let id = moved["annotationId"].as_str().unwrap();
    assert_eq!(
        edit["changeAnnotations"][id],
        json!({ "label": "Rename the file to Safe.sol", "needsConfirmation": true })
    );
    for edit in edited.iter().flat_map(|it| list(&it["edits"])) {
        assert_eq!(edit["annotationId"] == id, edit["newText"] != "Safe", "{edit}");
    }
}

#[test]
fn otherwise_the_file_stays() {
    let project = Project::new(FILES);
    assert!(!moves_a_file(&mut editor(&project, json!({ "documentChanges": true })), "Safe"));
    let mut editor = editor(&project, renames_files());
    assert!(!moves_a_file(&mut editor, "Desk"), "that file exists");
    assert!(!moves_a_file(editor.go("src/Till.sol", "$0Drawer"), "Safe"));
    assert!(!moves_a_file(editor.go("src/Shop.sol", "$0Box"), "Safe"));
}
