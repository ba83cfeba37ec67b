//! The difference between two texts: as edits, and as a way to carry a span from one to the other.

use crate::edit::Edit;
use crate::syntax::text::Span;
use crate::syntax::text::common_ends;
use similar::{Algorithm, DiffTag, capture_diff_slices_deadline};
use std::time::{Duration, Instant};

/// After this the rest is given as one larger edit.
const TIME_LIMIT: Duration = Duration::from_millis(100);

/// Edits, in order, that turn `old` into `new`.
pub fn edits(old: &str, new: &str) -> Vec<Edit> {
    let [old_lines, new_lines] = [old, new].map(|text| text.split_inclusive('\n').collect::<Vec<_>>());
    let starts: Vec<usize> =
        old_lines.iter().map(|it| it.as_ptr().addr() - old.as_ptr().addr()).chain([old.len()]).collect();
    let steps =
        capture_diff_slices_deadline(Algorithm::Myers, &old_lines, &new_lines, Some(Instant::now() + TIME_LIMIT));
    let changes = steps.iter().filter(|step| step.tag() != DiffTag::Equal).map(|step| {
        let (start, end) = (starts[step.old_range().start], starts[step.old_range().end]);
        let (was, is) = (&old[start..end], new_lines[step.new_range()].concat());
        // No position lies between `\r` and `\n`.
        let (prefix, suffix) = if was.contains('\r') { (0, 0) } else { common_ends(was, &is) };
        Edit::replace(Span::new((start + prefix) as u32, (end - suffix) as u32), &is[prefix..is.len() - suffix])
    });
    changes.collect()
}

/// Where the offsets of a text are after some edits.
#[derive(Default)]
pub struct Shifts(Vec<Shift>);

struct Shift {
    old: Span,
    /// Where its new text ends.
    new_end: u32,
}

impl Shifts {
    /// The edits are in the order of the text.
    pub fn new(edits: &[Edit]) -> Self {
        let (mut old_end, mut new_end) = (0, 0);
        let shifts = edits.iter().map(|edit| {
            new_end += edit.span.start - old_end + edit.text.len() as u32;
            old_end = edit.span.end;
            Shift { old: edit.span, new_end }
        });
        Shifts(shifts.collect())
    }

    /// `None` if an edit changes the span's first character. What is inserted at either end stays outside.
    pub fn carry(&self, span: Span) -> Option<Span> {
        let after = |edits: usize, offset: u32| match edits.checked_sub(1) {
            Some(last) => self.0[last].new_end + (offset - self.0[last].old.end),
            None => offset,
        };
        let before_start = self.0.partition_point(|it| it.old.end <= span.start);
        if self.0.get(before_start).is_some_and(|it| it.old.contains(span.start)) {
            return None;
        }
        let before_end = self.0.partition_point(|it| it.old.end <= span.end && it.old.start < span.end);
        let end = self.0.get(before_end).map_or(span.end, |it| it.old.start.min(span.end));
        let start = after(before_start, span.start);
        Some(Span::new(start, after(before_end, end).max(start)))
    }
}
