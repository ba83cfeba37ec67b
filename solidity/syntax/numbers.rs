//! Whether a number token is spelled as solc's lexer wants it.

use super::words::unit_value;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NumberFault<'t> {
    /// `0644`
    LeadingZero,
    /// `5ether`
    GluedUnit {
        number: &'t str,
        unit: &'t str,
    },
    Other,
}

/// Where an underscore may stand is not the lexer's matter, and is not looked at here.
pub fn number_fault(literal: &str) -> Option<NumberFault<'_>> {
    // `0X` was allowed before 0.5.
    if let Some(digits) = literal.strip_prefix("0x").or(literal.strip_prefix("0X")) {
        let is_hex = digits.starts_with(|c: char| c.is_ascii_hexdigit())
            && digits.chars().all(|c| c.is_ascii_hexdigit() || c == '_');
        return (!is_hex).then_some(NumberFault::Other);
    }
    if matches!(literal.as_bytes(), [b'0', b'0'..=b'9', ..]) {
        return Some(NumberFault::LeadingZero);
    }
    let rest = after_decimal(literal);
    if rest.is_empty() {
        return None;
    }
    let number = literal.strip_suffix(rest)?;
    Some(if unit_value(rest).is_some() { NumberFault::GluedUnit { number, unit: rest } } else { NumberFault::Other })
}

/// What follows the digits, the fraction and the exponent.
fn after_decimal(literal: &str) -> &str {
    let mut rest = after_digits(literal);
    if let Some(fraction) = rest.strip_prefix('.') {
        rest = after_digits(fraction);
    }
    let Some(exponent) = rest.strip_prefix(['e', 'E']) else { return rest };
    let digits = exponent.strip_prefix('-').unwrap_or(exponent);
    if digits.starts_with(is_digit) { after_digits(digits) } else { rest }
}

fn after_digits(text: &str) -> &str {
    text.trim_start_matches(is_digit)
}

fn is_digit(c: char) -> bool {
    c.is_ascii_digit() || c == '_'
}
