//! How alike two names are, by the words that they are made of.

use crate::project::usage_counts::Key;

const MAX_WORDS: usize = 8;

/// `_amount0Owed` is `amount`, `0` and `owed`.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Words {
    words: [Key; MAX_WORDS],
    len: usize,
}

impl Words {
    pub fn of(name: &str) -> Words {
        let mut all = Words::default();
        let mut previous = b'_';
        for byte in name.bytes() {
            let starts_word = previous == b'_'
                || (byte.is_ascii_uppercase() && !previous.is_ascii_uppercase())
                || byte.is_ascii_digit() != previous.is_ascii_digit();
            previous = byte;
            if byte != b'_' {
                all.len = MAX_WORDS.min(all.len + usize::from(starts_word));
                let word = &mut all.words[all.len - 1];
                *word = Key::of((*word, byte.to_ascii_lowercase()));
            }
        }
        all
    }

    /// From 0, where they have no word in common, to 1.
    pub fn likeness(&self, other: &Words) -> f32 {
        let shared = self.words[..self.len].iter().filter(|it| other.words[..other.len].contains(it)).count();
        (2.0 * shared as f32 / (self.len + other.len).max(1) as f32).min(1.0)
    }
}
