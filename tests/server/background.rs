//! The index, as the server keeps it current and as others replace or damage it.

use crate::support::{Editor, Project, text};
use serde_json::json;

const PROJECT: &str = r#"
    import "dep/D.sol";
    contract C is D$0 {}
    //- lib/dep/src/D.sol
    contract D {}
    //- other/D.sol
    contract D { uint256 other; }"#;

const FOUND: &str = "lib/dep/src/D.sol: contract «D» {}";

fn await_indexing(editor: &mut Editor) {
    editor.client.wait_for("$/progress", |it| it["value"]["kind"] == "begin");
    editor.client.wait_for("$/progress", |it| it["value"]["kind"] == "end");
}

fn is_current(project: &Project) -> bool {
    project.command(env!("CARGO_BIN_EXE_solidx")).args(["index", "--check"]).output().unwrap().status.success()
}

#[test]
fn a_missing_index_is_built_and_a_save_updates_it() {
    let project = Project::new(PROJECT);
    let mut editor = project.editor_with(json!({ "autoIndex": true }));
    await_indexing(&mut editor);
    editor.client.wait_for("workspace/inlayHint/refresh", |_| true);
    assert_eq!(editor.definition(), FOUND);
    editor.replace("src/A.sol", "{}", "{ uint256 added; }");
    editor.save("src/A.sol");
    while !is_current(&project) {
        await_indexing(&mut editor);
    }
}

#[test]
fn a_stale_index_is_updated_at_the_start() {
    let project = Project::new(PROJECT);
    project.indexed().write("src/B.sol", "contract B {}");
    assert!(!is_current(&project));
    await_indexing(&mut project.editor_with(json!({ "autoIndex": true })));
    assert!(is_current(&project));
}

#[test]
fn changed_remappings_lead_imports_elsewhere() {
    let project = Project::new(PROJECT);
    let mut editor = project.indexed().editor_with(json!({ "autoIndex": true }));
    let watched = editor.client.wait_for("client/registerCapability", |_| true).to_string();
    assert!(watched.contains("remappings.txt") && watched.contains("foundry.toml"), "{watched}");
    await_indexing(&mut editor);
    project.write("remappings.txt", "dep/=other/");
    editor.client.notify(
        "workspace/didChangeWatchedFiles",
        json!({ "changes": [{ "uri": editor.uri("remappings.txt"), "type": 1 }] }),
    );
    editor.client.wait_for("workspace/inlayHint/refresh", |_| true);
    assert_eq!(editor.definition(), "other/D.sol: contract «D» { uint256 other; }");
}

#[test]
fn with_indexing_off_it_only_picks_up_what_others_write() {
    let project = Project::new(PROJECT);
    let mut editor = project.editor_with(json!({ "diagnostics": true }));
    editor.save("src/A.sol");
    // The check is queued after the indexing would have been.
    editor.client.wait_for("$/progress", |it| it["value"]["kind"] == "end");
    let is_indexing = |it: &serde_json::Value| it["params"]["value"]["title"] == "Indexing";
    assert!(!project.root.join(".solidx.db").exists() && !editor.client.heard.iter().any(is_indexing));
    assert_eq!(editor.definition(), "");
    project.indexed();
    editor.client.wait_for("workspace/inlayHint/refresh", |_| true);
    assert_eq!(editor.definition(), FOUND);
}

#[test]
fn db_names_an_index_elsewhere() {
    let project = Project::new(PROJECT);
    project.index_with(&["--db", "../built.db"]);
    assert_eq!(Editor::start(&project, &["--db", "../built.db", "--stdio"], json!({}), json!({})).definition(), FOUND);
    // As when it was built in CI and downloaded.
    project.write("../downloads/deep/note", "");
    std::fs::rename(project.root.join("../built.db"), project.root.join("../downloads/deep/ci.db")).unwrap();
    assert_eq!(Editor::start(&project, &["--db", "../downloads/deep/ci.db"], json!({}), json!({})).definition(), FOUND);
}

fn tampered(sql: &str) -> Project {
    let project = Project::new("import './B.sol'; contract C is B$0 {}\n//- src/B.sol\ncontract B {}");
    rusqlite::Connection::open(project.indexed().root.join(".solidx.db")).unwrap().execute_batch(sql).unwrap();
    project
}

#[test]
fn an_index_of_no_use_is_named_and_left_alone() {
    let endless = "DROP TABLE raw_file; CREATE VIEW raw_file AS
        WITH RECURSIVE n(id) AS (SELECT 1 UNION ALL SELECT id + 1 FROM n) SELECT id, '' path, '' hash, 0 is_dependency FROM n";
    let cases = [
        ("PRAGMA user_version = 99", "newer than this server's"),
        ("PRAGMA application_id = 7", "not a solidx index"),
        (endless, "damaged"),
    ];
    for (sql, cause) in cases {
        let project = tampered(sql);
        let before = std::fs::read(project.root.join(".solidx.db")).unwrap();
        let mut editor = project.editor();
        assert_eq!(editor.definition(), "src/B.sol: contract «B» {}");
        let warning = editor.client.wait_for("window/showMessage", |_| true);
        assert!(text(&warning["message"]).contains(cause), "{warning}");
        assert_eq!(std::fs::read(project.root.join(".solidx.db")).unwrap(), before);
    }
}

#[test]
fn a_damaged_or_lying_index_gives_no_wrong_answer() {
    let lies = [
        "UPDATE raw_source SET outline = substr(outline, 1, length(outline) - 3) || x'ffffffff'",
        "UPDATE raw_source SET outline = (SELECT outline FROM raw_source ORDER BY length(text) LIMIT 1)",
        "UPDATE raw_ref SET target_offset = 4000000000",
        "DROP TABLE raw_ref",
    ];
    for sql in lies {
        let project = tampered(sql);
        let mut editor = project.editor();
        assert_eq!(editor.definition(), "src/B.sol: contract «B» {}", "{sql}");
        assert!(editor.references().lines().all(|it| it.contains("«B»")), "{sql}");
    }
}

#[test]
fn a_binding_to_another_name_is_not_believed() {
    let project = tampered("UPDATE raw_ref SET target_file = file, target_offset = 27");
    assert_eq!(project.editor().definition(), "src/B.sol: contract «B» {}");
}

#[test]
fn gas_is_shown_while_the_code_is_what_was_compiled() {
    let project = Project::new("contract C { function f$0() external {} }");
    let solc = crate::tools::solc(crate::tools::SOLC);
    let mut editor = project.index_with(&["--gas", "--solc", solc.to_str().unwrap()]).editor();
    expect_test::expect![[r#"
        ```solidity
        function f() external
        ```

        Selector: `0x26121ff0`

        Declared in: `C`

        Gas: `121`

        Access: `open`
    "#]]
    .assert_eq(&crate::support::as_block(&editor.hover()));
    editor.replace("src/A.sol", "{} }", "{ gasleft(); } }");
    assert!(!editor.hover().contains("Gas"));
}

#[test]
fn a_stray_file_does_not_get_the_home_folder_indexed() {
    let project = Project::new("//- ../home/Stray.sol\ncontract C$0 {}");
    let mut editor = project.editor_with(json!({ "autoIndex": true }));
    // Both are queued at the start, the project first; the second save's run comes after them.
    await_indexing(&mut editor);
    editor.open_with("src/A.sol", "");
    project.write("src/A.sol", "");
    editor.save("src/A.sol");
    await_indexing(&mut editor);
    assert!(project.root.join(".solidx.db").exists() && !project.root.join("../home/.solidx.db").exists());
}
