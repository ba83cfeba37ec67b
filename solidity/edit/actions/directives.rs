//! Places new pragmas and imports at the top of a file.

use crate::edit::{Edit, View};

/// Just after any byte-order mark.
pub fn top(view: View) -> u32 {
    if view.source.text.starts_with('\u{feff}') { '\u{feff}'.len_utf8() as u32 } else { 0 }
}

/// Below the licence, if the first line is that.
pub fn pragma_at_top(view: View, pragma: &str) -> Edit {
    let (first_line, eol) = (view.source.line_at(top(view)), view.source.line_break());
    if first_line.of(&view.source.text).trim_start_matches(['\u{feff}', ' ', '\t']).starts_with("// SPDX-") {
        Edit::insert(first_line.end, format!("{eol}{pragma}"))
    } else {
        Edit::insert(top(view), format!("{pragma}{eol}"))
    }
}

/// Adds a directive's edit. Those at one place become one, since editors differ in how they order them.
pub fn join(view: View, edits: &mut Vec<Edit>, edit: Edit) {
    let eol = view.source.line_break();
    match edits.iter_mut().find(|it| it.span == edit.span) {
        Some(same) => same.text += &edit.text.replacen(&eol.repeat(2), eol, 1),
        None => edits.push(edit),
    }
}
