//! Gives an address literal its checksum.

use super::Action;
use crate::edit::{Edit, View};
use crate::sema::hash::keccak;
use crate::syntax::text::{Span, hex};

const ADDRESS_DIGITS: usize = 40;

pub fn fix(view: View, literal: Span) -> Option<Action> {
    let digits = literal.of(&view.source.text).strip_prefix("0x")?;
    if digits.len() != ADDRESS_DIGITS {
        return None;
    }
    let address = checksummed(digits);
    let had_checksum = digits.contains(char::is_uppercase) && digits.contains(char::is_lowercase);
    let caution = if had_checksum { " (check its digits first: a wrong checksum often means a typo)" } else { "" };
    let title = format!("Write the address as {address}{caution}");
    Some(Action::new(title, view.source, vec![Edit::replace(literal, address)]))
}

/// EIP-55: a letter is upper case where the hash of the lower-case digits has a high digit.
fn checksummed(digits: &str) -> String {
    let lower = digits.to_ascii_lowercase();
    let hash = hex(&keccak(lower.as_bytes()));
    let mut address = String::from("0x");
    for (digit, hash_digit) in lower.chars().zip(hash.chars()) {
        address.push(if hash_digit >= '8' { digit.to_ascii_uppercase() } else { digit });
    }
    address
}
