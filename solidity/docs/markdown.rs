//! Puts people's text into Markdown so that it stays text: no HTML, image or link comes of it.
//! Code spans, code blocks and lists keep their meaning.

use std::fmt::Write;

/// A block that nothing in `code` can close.
pub fn code_block(language: &str, code: &str) -> String {
    let fence = "`".repeat(code.split(|c| c != '`').map(str::len).max().unwrap_or(0).max(2) + 1);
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
        let digits = bare.trim_start_matches(|c: char| c.is_ascii_digit());
        let item = ["- ", "* ", "+ "].iter().find_map(|mark| bare.strip_prefix(mark));
        let content = item.or(digits.strip_prefix(". ").filter(|_| digits.len() < bare.len())).unwrap_or(bare).trim();
        let marker = &line[..line.trim_end().len() - content.len()];
        // Four spaces would start a code block.
        let marker = if marker.trim().is_empty() { "" } else { &marker[(line.len() - bare.len()).saturating_sub(3)..] };
        let star = if italic && !content.is_empty() { "*" } else { "" };
        let _ = writeln!(out, "{marker}{star}{}{star}", inline(content));
    }
    out.trim_end().into()
}

/// Text on one line.
pub fn inline(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    let mut rest = text;
    while let Some(c) = rest.chars().next() {
        let after = &rest[c.len_utf8()..];
        let span = after.find(['`', '\n', '\r']).filter(|&end| c == '`' && end > 0 && !out.ends_with('`'));
        // A `|` could end a table's cell, and the code span with it.
        let is_code = |&end: &usize| {
            after[end..].starts_with('`')
                && !after[end + 1..].starts_with('`')
                && !(after[..end].contains('|') && after[..end].contains(['<', ']']))
        };
        if let Some(end) = span.filter(is_code) {
            out.push_str(&rest[..end + 2]);
            rest = &after[end + 1..];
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
                out.extend(is_markup.then_some('\\'));
                out.push(c);
            }
        }
        rest = after;
    }
    out
}
