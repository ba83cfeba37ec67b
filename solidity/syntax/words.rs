//! Solidity's reserved words.

use super::Keyword;

pub const UNITS: [&str; 8] = ["wei", "gwei", "ether", "seconds", "minutes", "hours", "days", "weeks"];

/// Whether a word is never a name. Those that are special in one place only (`error`, `from`) are names.
fn is_keyword(word: &str) -> bool {
    Keyword::parse(word).is_some_and(|it| !it.is_contextual())
}

/// Whether today's Solidity takes a word for no name at all, though it is no keyword to this lexer.
#[rustfmt::skip]
pub fn is_never_a_name(word: &str) -> bool {
    UNITS.contains(&word) || matches!(word,
        "after" | "alias" | "apply" | "auto" | "case" | "copyof" | "default" | "define" | "final" | "hex"
        | "implements" | "in" | "inline" | "let" | "macro" | "match" | "mutable" | "null" | "of" | "partial"
        | "promise" | "reference" | "relocatable" | "sealed" | "sizeof" | "static" | "supports" | "switch" | "throw"
        | "typedef" | "typeof" | "unicode" | "years")
}

/// Whether a declaration may not take this name in today's Solidity.
pub fn is_reserved(word: &str) -> bool {
    let is_special = matches!(word, "fallback" | "receive" | "super" | "this" | "_");
    is_keyword(word) || is_elementary(word) || is_never_a_name(word) || is_special
}

/// Whether `word` names a built-in type.
pub fn is_elementary(word: &str) -> bool {
    let size = |rest: &str, step: u16, most: u16| {
        rest.is_empty() || !rest.starts_with('0') && rest.parse::<u16>().is_ok_and(|n| n <= most && n % step == 0)
    };
    let signed = word.strip_prefix('u').unwrap_or(word);
    if let Some(bits) = signed.strip_prefix("int") {
        size(bits, 8, 256)
    } else if let Some(count) = word.strip_prefix("bytes") {
        size(count, 1, 32)
    } else if let Some(rest) = signed.strip_prefix("fixed") {
        rest.is_empty() || rest.split_once('x').is_some_and(|(m, n)| size(m, 8, 256) && n.parse::<u8>().is_ok())
    } else {
        matches!(word, "address" | "bool" | "string" | "byte" | "var")
    }
}

pub fn is_name_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'$'
}

pub fn is_name_char(c: char) -> bool {
    u8::try_from(c).is_ok_and(is_name_byte)
}

pub fn is_identifier(word: &str) -> bool {
    word.bytes().all(is_name_byte) && word.starts_with(|c: char| !c.is_ascii_digit())
}

/// What a number followed by this unit is multiplied by.
pub fn unit_value(word: &str) -> Option<u64> {
    Some(match word {
        "wei" | "seconds" => 1,
        "gwei" => 10u64.pow(9),
        "szabo" => 10u64.pow(12),
        "finney" => 10u64.pow(15),
        "ether" => 10u64.pow(18),
        "minutes" => 60,
        "hours" => 3600,
        "days" => 86_400,
        "weeks" => 7 * 86_400,
        "years" => 365 * 86_400,
        _ => return None,
    })
}

/// Where `word` stands in `text`, other than as a part of a longer name.
pub fn find_word(text: &[u8], word: &str) -> impl Iterator<Item = usize> {
    let is_name = word.bytes().next().is_some_and(is_name_byte);
    let joins = move |byte: Option<&u8>| is_name && byte.is_some_and(|&it| is_name_byte(it));
    // An empty word stands nowhere.
    let most = if word.is_empty() { 0 } else { usize::MAX };
    let found = memchr::memmem::find_iter(text, word).take(most);
    found.filter(move |&at| !joins(text[..at].last()) && !joins(text.get(at + word.len())))
}
