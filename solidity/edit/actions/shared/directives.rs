//! Places new pragmas and imports at the top of a file.

use crate::edit::Edit;
use crate::syntax::source::Source;

const BYTE_ORDER_MARK: char = '\u{feff}';

/// Just after any byte-order mark.
pub fn top(source: &Source) -> u32 {
    if source.text.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len_utf8() as u32 } else { 0 }
}

/// Below the licence, if the first line is that.
pub fn pragma_at_top(source: &Source, pragma: &str) -> Edit {
    let first_line = source.line_at(top(source));
    let eol = source.line_break();
    if first_line.of(&source.text).trim_start_matches([BYTE_ORDER_MARK, ' ', '\t']).starts_with("// SPDX-") {
        Edit::insert(first_line.end, format!("{eol}{pragma}"))
    } else {
        Edit::insert(top(source), format!("{pragma}{eol}"))
    }
}

/// Adds a directive's edit. Those at one place become one, since editors differ in how they order them.
pub fn join(source: &Source, edits: &mut Vec<Edit>, edit: Edit) {
    let eol = source.line_break();
    let blank_line = eol.repeat(2);
    match edits.iter_mut().find(|it| it.span == edit.span) {
        Some(same) => same.text += &edit.text.replacen(&blank_line, eol, 1),
        None => edits.push(edit),
    }
}
