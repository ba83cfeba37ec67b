//! The hashes that selectors and slots are made with.

use num_bigint::BigUint;
use tiny_keccak::{Hasher, Keccak};

pub fn keccak(bytes: &[u8]) -> [u8; 32] {
    let mut hasher = Keccak::v256();
    let mut hash = [0; 32];
    hasher.update(bytes);
    hasher.finalize(&mut hash);
    hash
}

/// The slot at which ERC-7201 puts the namespace with this id.
pub fn erc7201(id: &[u8]) -> BigUint {
    let mut word = keccak(id);
    // Subtract one, borrowing from the left.
    for byte in word.iter_mut().rev() {
        *byte = byte.wrapping_sub(1);
        if *byte != 0xff {
            break;
        }
    }
    let mut slot = keccak(&word);
    // A namespace is aligned to 256 slots.
    slot[31] = 0;
    BigUint::from_bytes_be(&slot)
}
