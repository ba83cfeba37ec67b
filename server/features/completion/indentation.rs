//! Indents plain text of several lines. An editor does that for a snippet, but inserts plain text as it is.

use crate::features::View;

/// For a file that has no indented line yet, as `forge fmt` has it.
const DEFAULT_LEVEL: &str = "    ";

/// Starts each later line of `text` where the line at `offset` starts, and turns each tab into one level of the file's.
pub fn fit_to_file(view: View, offset: u32, text: &mut String) {
    if !text.contains('\n') {
        return;
    }
    let line_start = format!("{}{}", view.source.line_break(), view.source.indent_at(offset));
    *text = text.replace('\t', one_level(view)).replace('\n', &line_start);
}

/// The indentation of the file's first indented member or field.
fn one_level<'a>(view: View<'_, 'a>) -> &'a str {
    let members = view.source.top_level().flat_map(|it| it.children());
    members.map(|it| view.source.indent_at(it.span.start)).find(|it| !it.is_empty()).unwrap_or(DEFAULT_LEVEL)
}
