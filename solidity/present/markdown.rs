//! Puts people's text into Markdown so that it stays text: no HTML, image or link comes of it.
//! Code spans, code blocks and lists keep their meaning.

use std::fmt::Write;

/// A block that nothing in `code` can close.
pub fn code_block(language: &str, code: &str) -> String {
    let longest_run = code.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat((longest_run + 1).max("```".len()));
    format!("{fence}{language}\n{code}\n{fence}")
}

/// Several lines of text, each in italics if asked.
pub fn paragraphs(text: &str, italic: bool) -> String {
    let mut out = String::new();
    let mut lines = text.lines();
    while let Some(line) = lines.next() {
        let bare = line.trim_start();
        if let Some(language) = bare.strip_prefix("```").filter(|rest| !rest.contains('`')) {
            let code: Vec<&str> = lines.by_ref().take_while(|it| !it.trim_start().starts_with("```")).collect();
            let language: String = language.trim().chars().take_while(char::is_ascii_alphanumeric).collect();
            let _ = writeln!(out, "{}", code_block(&language, &code.join("\n")));
            continue;
        }
        let (marker, content) = split_list_marker(bare).unwrap_or(("", bare));
        let content = content.trim();
        // Four spaces would start a code block.
        let indent =
            if marker.is_empty() { 0 } else { line.chars().take(3).take_while(|it| it.is_whitespace()).count() };
        let marker = if content.is_empty() { marker.trim_end() } else { marker };
        let star = if italic && !content.is_empty() { "*" } else { "" };
        let _ = writeln!(out, "{}{marker}{star}{}{star}", " ".repeat(indent), inline(content));
    }
    out.trim_end().into()
}

/// `- ` or `1. `, and what follows it.
fn split_list_marker(line: &str) -> Option<(&str, &str)> {
    let after_digits = line.trim_start_matches(|c: char| c.is_ascii_digit());
    let is_numbered = after_digits.len() < line.len();
    let content = if is_numbered {
        after_digits.strip_prefix(". ")?
    } else {
        line.strip_prefix(['-', '*', '+'])?.strip_prefix(' ')?
    };
    Some((line.strip_suffix(content)?, content))
}

/// The code of a span that a backtick has just opened, and what follows the span.
fn split_code_span(after_backtick: &str) -> Option<(&str, &str)> {
    let (code, rest) = after_backtick.split_once('`')?;
    // A `|` could end a table's cell, and the code span with it.
    let could_escape = code.contains('|') && code.contains(['<', ']']);
    if code.is_empty() || code.contains(['\n', '\r']) || rest.starts_with('`') || could_escape {
        return None;
    }
    Some((code, rest))
}

/// Text on one line.
pub fn inline(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    let mut chars = text.chars();
    while let Some(c) = chars.next() {
        let after = chars.as_str();
        if c == '`'
            && !out.ends_with('`')
            && let Some((code, rest)) = split_code_span(after)
        {
            out.extend(["`", code, "`"]);
            chars = rest.chars();
            continue;
        }
        let next = after.chars().next().unwrap_or(' ');
        match c {
            '\n' | '\r' => out.push(' '),
            '<' if !next.is_whitespace() && next != '=' => out.push_str("&lt;"),
            '&' if next.is_ascii_alphabetic() || next == '#' => out.push_str("&amp;"),
            _ => {
                let is_markup = match c {
                    '\\' | '`' | '*' => true,
                    // Without these no link, image or definition is complete.
                    '(' | ':' => out.ends_with(']'),
                    ']' => after.is_empty() && text.starts_with('['),
                    '_' => !next.is_alphanumeric() && next != '_',
                    '#' | '>' | '=' | '~' | '-' => out.is_empty(),
                    _ => false,
                };
                if is_markup {
                    out.push('\\');
                }
                out.push(c);
            }
        }
    }
    out
}
