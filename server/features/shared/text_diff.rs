//! The difference between two texts: as edits, and as a way to carry a span from one to the other.

use crate::features::Edit;
use similar::{Algorithm, DiffTag, capture_diff_slices_deadline};
use solidx::Span;
use solidx::text::common_ends;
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

/// Where `span` is after `edits`. `None` if one of them changes its first character.
pub fn carry(span: Span, edits: &[Edit]) -> Option<Span> {
    let moved = |offset: u32, is_start: bool| {
        let before = edits
            .iter()
            .filter(|it| it.span.end < offset || it.span.end == offset && (is_start || !it.span.is_empty()));
        before.fold(offset, |offset, edit| offset + edit.text.len() as u32 - (edit.span.end - edit.span.start))
    };
    let is_gone = edits.iter().any(|edit| edit.span.contains(span.start));
    let end =
        edits.iter().find(|it| it.span.start < span.end && span.end < it.span.end).map_or(span.end, |it| it.span.start);
    (!is_gone).then(|| Span::new(moved(span.start, true), moved(end, false).max(moved(span.start, true))))
}
