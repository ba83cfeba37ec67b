//! What string literals stand for.

/// Whether a string token has its closing quote.
pub fn is_closed_string(token: &str) -> bool {
    let [quote, inner @ .., last] = token.trim_start_matches(char::is_alphabetic).as_bytes() else { return false };
    let backslashes = inner.iter().rev().take_while(|&&it| it == b'\\').count();
    quote == last && backslashes % 2 == 0
}

/// The bytes that a string token stands for.
pub fn string_value(token: &str) -> Vec<u8> {
    let Some(open) = token.find(['"', '\'']) else { return Vec::new() };
    let inner = &token[open + 1..];
    let inner = inner.strip_suffix(&token[open..=open]).unwrap_or(inner);
    if token.starts_with("hex") {
        let digits: Vec<char> = inner.chars().filter(char::is_ascii_hexdigit).collect();
        return digits.chunks(2).map(|pair| hex_value(pair.iter().copied()) as u8).collect();
    }
    let mut value = Vec::new();
    let mut chars = inner.chars();
    while let Some(mut c) = chars.next() {
        if c == '\\' {
            c = match chars.next() {
                Some('x') => {
                    value.push(hex_value(chars.by_ref().take(2)) as u8);
                    continue;
                }
                Some('u') => char::from_u32(hex_value(chars.by_ref().take(4))).unwrap_or('?'),
                Some('n') => '\n',
                Some('r') => '\r',
                Some('t') => '\t',
                Some('\r') if chars.as_str().starts_with('\n') => {
                    chars.next();
                    continue;
                }
                Some('\n' | '\r') | None => continue,
                Some(other) => other,
            };
        }
        value.extend(c.encode_utf8(&mut [0; 4]).bytes());
    }
    value
}

/// What is no digit counts as 0.
fn hex_value(digits: impl Iterator<Item = char>) -> u32 {
    digits.fold(0, |sum, digit| sum * 16 + digit.to_digit(16).unwrap_or(0))
}
