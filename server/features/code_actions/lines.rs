//! Removes code without leaving an empty line.

use crate::features::View;
use solidx::Span;

/// The span with its line break, if nothing else is on its lines.
pub fn with_line(view: View, span: Span) -> Span {
    let (text, start, end) = (&view.source.text, view.line_at(span.start).start, view.line_at(span.end).end);
    let is_alone =
        [Span::new(start, span.start), Span::new(span.end, end)].iter().all(|it| it.of(text).trim().is_empty());
    let rest = text.get(end as usize..).unwrap_or_default();
    let line_break = ["\r\n", "\n"].into_iter().find(|it| rest.starts_with(it)).map_or(0, str::len);
    if is_alone { Span::new(start, end + line_break as u32) } else { span }
}
