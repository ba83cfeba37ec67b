//! Makes a project's text safe to print.
//!
//! A terminal obeys escape sequences, and shows text in another order after a bidirectional control. A CI runner obeys
//! a line that starts with `::`, and `##[`, `##vso[` or `##teamcity[` anywhere in one. Each of these is written as
//! Rust would escape it: `\u{1b}[31m`, `\u{3a}:error::`, `#\u{23}[error]`.

use std::fmt::Write;

/// For a name, a path or a message: line breaks and tabs are escaped too.
pub fn one_line(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    push_line(&mut safe, text, is_control);
    safe
}

/// For text whose line breaks and tabs are meant.
pub fn lines(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for line in text.split_inclusive('\n') {
        let ending = ["\r\n", "\n"].into_iter().find(|it| line.ends_with(it)).unwrap_or_default();
        push_line(&mut safe, line.strip_suffix(ending).unwrap_or(line), |it| it != '\t' && is_control(it));
        safe.push_str(ending);
    }
    safe
}

/// One line of JSON with the same values, in JSON's own escapes.
pub fn json(encoded: &str) -> String {
    let mut safe = String::with_capacity(encoded.len());
    for (at, character) in encoded.char_indices() {
        if is_control(character) || is_in_marker(encoded, at) {
            let _ = write!(safe, "\\u{:04x}", u32::from(character));
        } else {
            safe.push(character);
        }
    }
    safe
}

fn push_line(safe: &mut String, line: &str, is_escaped: impl Fn(char) -> bool) {
    let unindented = line.trim_start();
    let command_at = unindented.starts_with("::").then_some(line.len() - unindented.len());
    for (at, character) in line.char_indices() {
        if is_escaped(character) {
            safe.extend(character.escape_default());
        } else if command_at == Some(at) || is_in_marker(line, at) {
            safe.extend(character.escape_unicode());
        } else {
            safe.push(character);
        }
    }
}

fn is_control(character: char) -> bool {
    let is_separator = matches!(character, '\u{2028}' | '\u{2029}');
    let is_bidirectional =
        matches!(character, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    character.is_control() || is_separator || is_bidirectional
}

/// Whether `at` is the second `#` of `##[` or `##word[`.
fn is_in_marker(text: &str, at: usize) -> bool {
    let Some([b'#', b'#', rest @ ..]) = at.checked_sub(1).and_then(|first| text.as_bytes().get(first..)) else {
        return false;
    };
    rest.iter().find(|it| !it.is_ascii_alphabetic()) == Some(&b'[')
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escapes() {
        for (text, as_one_line, as_lines) in [
            ("a::b ## [c] é", "a::b ## [c] é", "a::b ## [c] é"),
            ("a\tb\r\nc\rd", r"a\tb\r\nc\rd", "a\tb\r\nc\\rd"),
            ("\u{1b}[1m\u{9b}\u{202e}", r"\u{1b}[1m\u{9b}\u{202e}", r"\u{1b}[1m\u{9b}\u{202e}"),
            ("::a\n \u{a0}::b", "\\u{3a}:a\\n \u{a0}::b", "\\u{3a}:a\n \u{a0}\\u{3a}:b"),
            ("a ###[b] ##vso[c]", r"a ##\u{23}[b] #\u{23}vso[c]", r"a ##\u{23}[b] #\u{23}vso[c]"),
        ] {
            assert_eq!((one_line(text), lines(text)), (as_one_line.into(), as_lines.into()));
            assert_eq!(lines(as_lines), as_lines);
        }
    }

    #[test]
    fn json_keeps_its_values() {
        let value = serde_json::json!(["\\##[error]\u{7f}\u{9b}\u{202e}\n"]);
        let safe = json(&value.to_string());
        assert_eq!(safe, r#"["\\#\u0023[error]\u007f\u009b\u202e\n"]"#);
        assert_eq!(serde_json::from_str::<serde_json::Value>(&safe).unwrap(), value);
    }
}
