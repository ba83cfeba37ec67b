//! The source line that a row shows.

use super::index::Index;
use anyhow::Result;
use solidx::Span;

/// Of a line that is longer than twice this, as in a minified file, this much is shown on each side of a use.
const CONTEXT_BYTES: u32 = 500;

pub fn line_at(index: &Index, path: &str, offset: u32) -> Result<String> {
    let source = index.indexed(path)?;
    let lines = source.lines();
    let line = lines.span(&source.text, lines.line_of(offset)).unwrap_or_default();
    if line.end - line.start <= 2 * CONTEXT_BYTES {
        return Ok(line.of(&source.text).trim().into());
    }
    let boundary = |at: u32| source.text.floor_char_boundary(at.clamp(line.start, line.end) as usize) as u32;
    let shown = Span::new(boundary(offset.saturating_sub(CONTEXT_BYTES)), boundary(offset + CONTEXT_BYTES));
    let cut = |is_cut: bool| if is_cut { "…" } else { "" };
    Ok(format!("{}{}{}", cut(shown.start > line.start), shown.of(&source.text).trim(), cut(shown.end < line.end)))
}
