//! A diagnostic as a person reads it.

use crate::project::paths;
use crate::sources::Sources;
use solidx::check::{InFile, Range};
use solidx::project::printable::{self, one_line};
use solidx::{Source, Span, World};

/// How much of a long line is shown, on each side of the place.
const CONTEXT_CHARS: usize = 120;

/// A path of the project in `folder`, as it is printed. `folder` is empty where there is only one project.
pub fn path_from(folder: &str, path: &str) -> String {
    if folder.is_empty() { path.into() } else { paths::join(folder, path) }
}

/// The message, the line with the place marked under it, and the places that explain it.
pub fn render(found: &InFile, sources: &Sources, folder: &str) -> String {
    let InFile { path, diagnostic, position } = found;
    let code = diagnostic.code.as_ref().map(|code| format!("[{code}]")).unwrap_or_default();
    let place = format!("{}:{position}", path_from(folder, path));
    let mut text = one_line(&format!("{place}: {}{code}: {}", diagnostic.severity, diagnostic.message.trim_end()));
    if let Some(source) = sources.source(path) {
        text.extend(marked_line(source, position.line, diagnostic.span));
    }
    for related in &diagnostic.related {
        let Some(source) = sources.source(&related.path) else { continue };
        let position = Range::new(source, related.span).start;
        let remark = format!("{}:{position}: {}", path_from(folder, &related.path), related.message);
        text += &format!("\n      = {}", one_line(&remark));
    }
    text
}

/// The line of this number, and under it a mark at `span`.
fn marked_line(source: &Source, number: u32, span: Span) -> Option<String> {
    let line = source.lines().span(&source.text, number - 1)?;
    let part = |start, end| Span::new(start, end).of(&source.text);
    let before = last_chars(part(line.start, span.start).trim_start_matches('\u{feff}'));
    let after = first_chars(part(span.start, line.end));
    let marked = first_chars(part(span.start, span.end.min(line.end)));
    let indent: String = before.chars().map(|it| if it == '\t' { it } else { ' ' }).collect();
    let marks = "^".repeat(marked.chars().count().max(1));
    Some(format!("\n{number:>5} | {before}{after}\n      | {indent}{marks}"))
}

fn first_chars(text: &str) -> String {
    let shown: String = text.chars().take(CONTEXT_CHARS).collect();
    printable::lines(&shown)
}

fn last_chars(text: &str) -> String {
    let start = text.char_indices().rev().take(CONTEXT_CHARS).last().map_or(0, |(at, _)| at);
    printable::lines(text.get(start..).unwrap_or_default())
}
