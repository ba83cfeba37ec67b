//! A diagnostic as a person reads it.

use crate::diagnostic::{Diagnostic, Related};
use solidx::project::printable::{self, one_line};
use solidx::{Source, Span};

/// How much of a long line is shown, on each side of the place.
const CONTEXT_CHARS: usize = 120;

/// The message, the line with the place marked under it, and the places that explain it.
pub fn render(diagnostic: &Diagnostic, source: Option<&Source>) -> String {
    let related = diagnostic.related.iter().map(|Related { path, range, message }| {
        format!("\n      = {}", one_line(&format!("{path}:{}:{}: {message}", range.start.line, range.start.column)))
    });
    with_line(diagnostic, source) + &related.collect::<String>()
}

fn with_line(diagnostic: &Diagnostic, source: Option<&Source>) -> String {
    let code = diagnostic.code.as_ref().map(|code| format!("[{code}]")).unwrap_or_default();
    let head = format!("{}: {}{code}: {}", diagnostic.place(), diagnostic.severity, diagnostic.message.trim_end());
    let head = one_line(&head);
    let Some((source, line)) = source.and_then(|it| Some((it, it.lines().span(&it.text, diagnostic.line - 1)?))) else {
        return head;
    };
    let part = |start, end| Span::new(start, end).of(&source.text);
    let first_chars = |text: &str| printable::lines(&text.chars().take(CONTEXT_CHARS).collect::<String>());
    let before = part(line.start, diagnostic.start).trim_start_matches('\u{feff}');
    let shown_from = before.char_indices().rev().take(CONTEXT_CHARS).last().map_or(0, |(at, _)| at);
    let before = printable::lines(before.get(shown_from..).unwrap_or_default());
    let after = first_chars(part(diagnostic.start, line.end));
    let indent: String = before.chars().map(|it| if it == '\t' { it } else { ' ' }).collect();
    let marks = "^".repeat(first_chars(part(diagnostic.start, diagnostic.end.min(line.end))).chars().count().max(1));
    format!("{head}\n{:>5} | {before}{after}\n      | {indent}{marks}", diagnostic.line)
}
