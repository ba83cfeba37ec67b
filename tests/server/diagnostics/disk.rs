//! Diagnostics follow the files on disk.

use super::{HEAD, await_end_of, next, published};
use crate::support::{Editor, Project};
use crate::tools;
use serde_json::json;

#[test]
fn a_missing_import_is_checked_again_with_the_next_index() {
    let project = Project::new("import 'dep/D.sol';");
    let mut editor = project.indexed().editor_with(json!({ "diagnostics": true }));
    assert_eq!(published(&mut editor, "src/A.sol"), "solidx 6275 (1): import «'dep/D.sol'»;");
    editor.client.heard.clear();
    project.write("lib/dep/src/D.sol", "contract D {}");
    project.indexed();
    next(&mut editor, "src/A.sol", false);
}

/// An editor that has settled on an error in `src/A.sol`, and will neither ask nor report anything more.
fn idle_with_error(project: &Project) -> Editor {
    let settings = json!({ "diagnostics": true, "autoIndex": true, "solc": tools::solc(tools::SOLC) });
    let mut editor = project.indexed().editor_with(settings);
    await_end_of(&mut editor, "Indexing");
    await_end_of(&mut editor, "Checking");
    assert_ne!(next(&mut editor, "src/A.sol", true), "");
    editor
}

#[test]
fn errors_follow_an_imported_file_with_no_word_from_the_client() {
    let project =
        Project::new(&format!("{HEAD}import './B.sol'; contract A {{ function f(B b) external {{ b.go(); }} }}"));
    project.write("src/B.sol", format!("{HEAD}contract B {{}}"));
    let mut editor = idle_with_error(&project);
    project.write("src/B.sol", format!("{HEAD}contract B {{ function go() external {{}} }}"));
    next(&mut editor, "src/A.sol", false);
    // Only the compiler reads this body for the open file.
    project.write("src/B.sol", format!("{HEAD}contract B {{ function go() external {{ gone; }} }}"));
    assert!(next(&mut editor, "src/B.sol", true).contains("«gone»"));
    std::fs::remove_file(project.root.join("src/B.sol")).unwrap();
    assert!(next(&mut editor, "src/A.sol", true).contains("6275"));
}

#[test]
fn a_missing_import_is_found_with_no_word_from_the_client() {
    let curve = format!("{HEAD}contract Curve {{}}");
    let remedies = [
        ("./Curve.sol", "src/Curve.sol", &*curve),
        ("curves/Curve.sol", "lib/curves/src/Curve.sol", &*curve),
        ("curves/Curve.sol", "lib/other/lib/curves/src/Curve.sol", &*curve),
        ("curves/Curve.sol", "remappings.txt", "curves/=vendor/"),
    ];
    for (written, path, content) in remedies {
        let project = Project::new(&format!("{HEAD}import {{Curve}} from '{written}'; contract A is Curve {{}}"));
        project.write("vendor/Curve.sol", &curve);
        project.write("lib/other/src/Other.sol", HEAD);
        let mut editor = idle_with_error(&project);
        project.write(path, content);
        next(&mut editor, "src/A.sol", false);
    }
}
