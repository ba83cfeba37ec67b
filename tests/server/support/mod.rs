//! A scratch project, an editor on it, and the one `check` that most tests go through.

mod client;
mod editor;
mod project;

pub use client::Client;
pub use editor::{Editor, apply, offset, position};
pub use project::Project;

use expect_test::Expect;
use serde_json::Value;

/// Asks at the fixture's `$0` twice: with everything saved and indexed, and with every file an unsaved
/// buffer that the index has never seen. Both must give `expect`.
pub fn check(fixture: &str, ask: impl Fn(&mut Editor) -> String, expect: Expect) {
    let project = Project::new(fixture);
    let saved = ask(&mut project.indexed().editor());
    expect.assert_eq(&as_block(&saved));
    assert_eq!(ask(&mut project.unsaved_editor()), saved, "the answer differs on unsaved buffers");
}

/// Several lines end with a line break, as a block in `expect!` does.
pub fn as_block(text: &str) -> String {
    if text.trim_end().contains('\n') { format!("{}\n", text.trim_end()) } else { text.trim_end().into() }
}

/// The items of a list that may be `null`.
pub fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

pub fn text(value: &Value) -> &str {
    value.as_str().or(value["value"].as_str()).unwrap_or_default()
}

pub fn lines(items: impl IntoIterator<Item = String>) -> String {
    items.into_iter().collect::<Vec<_>>().join("\n")
}
