//! The difference between two texts: as edits, and as a way to carry a span from one to the other.

use crate::edit::Edit;
use crate::syntax::text::{Span, common_ends};
use imara_diff::{Algorithm, Diff, InternedInput};

/// Edits, in order, that turn `old` into `new`.
pub fn edits(old: &str, new: &str) -> Vec<Edit> {
    let old_lines: Vec<&str> = old.split_inclusive('\n').collect();
    let new_lines: Vec<&str> = new.split_inclusive('\n').collect();
    let mut line_starts = vec![0];
    let mut offset = 0;
    for line in &old_lines {
        offset += line.len();
        line_starts.push(offset);
    }

    // This Myers gives up the shortest result where finding it would take quadratic time.
    let diff = Diff::compute(Algorithm::Myers, &InternedInput::new(old, new));
    let mut edits = Vec::new();
    for hunk in diff.hunks() {
        let start = line_starts[hunk.before.start as usize];
        let end = line_starts[hunk.before.end as usize];
        let removed = &old[start..end];
        let added = new_lines[hunk.after.start as usize..hunk.after.end as usize].concat();
        // No position lies between `\r` and `\n`.
        let (prefix, suffix) = if removed.contains('\r') { (0, 0) } else { common_ends(removed, &added) };
        let span = Span::new((start + prefix) as u32, (end - suffix) as u32);
        edits.push(Edit::replace(span, &added[prefix..added.len() - suffix]));
    }
    edits
}

/// Where the offsets of a text are after some edits.
#[derive(Default)]
pub struct Shifts {
    in_order: Vec<Shift>,
}

struct Shift {
    old: Span,
    /// Where its new text ends.
    new_end: u32,
}

impl Shifts {
    /// The edits are in the order of the text.
    pub fn new(edits: &[Edit]) -> Self {
        let mut in_order = Vec::new();
        let mut old_end = 0;
        let mut new_end = 0;
        for edit in edits {
            let unchanged = edit.span.start - old_end;
            new_end += unchanged + edit.text.len() as u32;
            old_end = edit.span.end;
            in_order.push(Shift { old: edit.span, new_end });
        }
        Shifts { in_order }
    }

    /// `None` if an edit changes the span's first character. What is inserted at either end stays outside.
    pub fn carry(&self, span: Span) -> Option<Span> {
        let shifts = &self.in_order;
        let before_start = shifts.partition_point(|it| it.old.end <= span.start);
        if shifts.get(before_start).is_some_and(|next| next.old.contains(span.start)) {
            return None;
        }
        let before_end = shifts.partition_point(|it| it.old.end <= span.end && it.old.start < span.end);
        // An edit that lies across the end cuts the span short.
        let old_end = shifts.get(before_end).map_or(span.end, |next| next.old.start.min(span.end));
        let start = shifted(&shifts[..before_start], span.start);
        let end = shifted(&shifts[..before_end], old_end);
        Some(Span::new(start, end.max(start)))
    }
}

/// Where `offset` is after the edits before it.
fn shifted(before: &[Shift], offset: u32) -> u32 {
    match before.last() {
        Some(last) => last.new_end + (offset - last.old.end),
        None => offset,
    }
}
