//! How often each word was written in the contexts of the cursor, and how lately in this function.

use crate::features::View;
use crate::features::completion::context::Context;
use crate::project::usage_counts::{CONTEXTS, Key, Occurrence, occurrences};
use rustc_hash::FxHashMap;
use solidx::Span;
use solidx::syntax::{TokenId, TokenRange};

/// How far the file is read on each side of the cursor.
const FILE_REACH: u32 = 16 << 10;

/// How far the neighbouring functions reach on each side of this one.
const NEAR_REACH: u32 = 1500;

/// Where a word is counted, from the cursor outwards.
#[derive(Clone, Copy, Debug)]
pub enum Region {
    Piece,
    Near,
    File,
    /// It counts files, not occurrences.
    Project,
}

impl Region {
    pub const ALL: [Region; 4] = [Region::Piece, Region::Near, Region::File, Region::Project];

    /// Context 0 holds nearly every word, so it is the slowest to count. Outside the piece it has no weight.
    fn first_context(self) -> usize {
        usize::from(!matches!(self, Region::Piece))
    }
}

pub type Counts = [[u32; CONTEXTS]; Region::ALL.len()];

/// A word in this piece before the cursor.
#[derive(Clone, Copy)]
pub struct Mentions {
    pub count: u32,
    pub last: TokenId,
    /// How many tokens lie between the last and the cursor.
    pub distance: usize,
}

#[derive(Default)]
pub struct Usage {
    pub counts: FxHashMap<Key, Counts>,
    /// Of all words.
    pub totals: Counts,
    pub mentions: FxHashMap<Key, Mentions>,
}

impl Usage {
    pub fn at(context: &Context) -> Usage {
        let View { project, source, .. } = context.view;
        let mut usage = Usage::default();
        let own = occurrences(context.body);
        let Some(cursor) = own.iter().find(|it| it.token == context.word) else { return usage };
        for earlier in own.iter().take_while(|it| it.token < cursor.token) {
            let distance = TokenRange::new(earlier.token, cursor.token).iter().len();
            let count = usage.mentions.get(&earlier.word).map_or(0, |it| it.count) + 1;
            usage.mentions.insert(earlier.word, Mentions { count, last: earlier.token, distance });
        }
        usage.count(Region::Piece, cursor, own.iter().filter(|it| it.token != cursor.token));

        let here = context.body.span;
        let around = |reach| Span::new(here.start.saturating_sub(reach), here.end.saturating_add(reach));
        let overlaps = |a: Span, b: Span| a.start < b.end && b.start < a.end;
        let own_code = context.body.span_of(context.body.tokens());
        let others = source.outline.pieces_in(around(FILE_REACH)).filter(|it| !overlaps(it.span, own_code));
        project.with_occurrences(source, &Vec::from_iter(others), cursor, |piece, words| {
            let region = if overlaps(piece.span, around(NEAR_REACH)) { Region::Near } else { Region::File };
            usage.count(region, cursor, words.iter());
        });
        for (position, &key) in cursor.contexts.iter().enumerate().skip(Region::Project.first_context()) {
            for counted in project.usage_counts(key).iter() {
                usage.add(Region::Project, position, counted.word, counted.files);
            }
        }
        usage
    }

    /// Counts each of `others` in each context that it shares with the cursor.
    fn count<'o>(&mut self, region: Region, cursor: &Occurrence, others: impl Iterator<Item = &'o Occurrence>) {
        for other in others {
            for context in region.first_context()..CONTEXTS {
                if other.contexts[context] == cursor.contexts[context] {
                    self.add(region, context, other.word, 1);
                }
            }
        }
    }

    fn add(&mut self, region: Region, context: usize, word: Key, count: u32) {
        self.counts.entry(word).or_default()[region as usize][context] += count;
        self.totals[region as usize][context] += count;
    }
}
