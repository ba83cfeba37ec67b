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
    for byte in word.iter_mut().rev() {
        *byte = byte.wrapping_sub(1);
        if *byte != 0xff {
            break;
        }
    }
    BigUint::from_bytes_be(&keccak(&word)) >> 8u8 << 8u8
}
