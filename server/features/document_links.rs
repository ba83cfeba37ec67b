//! Links from the paths in imports to their files.

use solidx::{Source, Span};

/// Each path, without its quotes, and the file that it leads to.
pub fn document_links(source: &Source) -> impl Iterator<Item = (Span, &str)> {
    source.imports().filter_map(|(import, target)| {
        let Span { start, end } = import.path_span;
        let quoted = import.path_span.of(&source.text);
        let is_closed = quoted.len() > 1 && quoted.ends_with(['"', '\'']);
        let inside = Span::new(start + 1, if is_closed { end - 1 } else { end });
        Some((inside, target?))
    })
}
