//! Which words a project's authors write in which context. Completion ranks by it.
//!
//! Each word of a piece is counted under six contexts, from the tokens before it. For `amount` in
//!
//! ```text
//! vm.prank(alice);
//! token.transfer(bob, amount);
//! ```
//!
//! they are: any word that follows no dot; one after `bob ,`; after `transfer ( bob ,`; after the last four words; the
//! second argument of `transfer`; and this much of a statement that follows a call of `prank`. Words and contexts are
//! kept as hashes, since a collision only moves an item in a list.

use super::Project;
use crate::index::Index;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use solidx::Source;
use solidx::syntax::body::{Body, Form};
use solidx::syntax::outline::Piece;
use solidx::syntax::{Kind, TokenId};
use std::cell::{OnceCell, RefCell};
use std::hash::{BuildHasher, Hash};
use std::ops::Range;

pub const CONTEXTS: usize = 6;

/// How much of the project's own text is read for its habits.
const SAMPLE_BYTES: usize = 1 << 20;

/// How many occurrences in open files are kept.
const MAX_OCCURRENCES: usize = 30_000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Key(u32);

impl Key {
    pub fn of(value: impl Hash) -> Key {
        Key(FxBuildHasher.hash_one(value) as u32)
    }
}

#[derive(Clone, Copy)]
pub struct Occurrence {
    pub token: TokenId,
    pub word: Key,
    pub contexts: [Key; CONTEXTS],
    follows_dot: bool,
}

/// The occurrences in pieces of open files. Neighbours lie side by side, since a request reads a hundred of them.
#[derive(Default)]
struct Pieces {
    /// Where those of a piece are, by the hash of its text and whether they follow a dot. A word after a dot shares no
    /// context with one that follows none.
    places: FxHashMap<(u64, bool), Range<u32>>,
    occurrences: Vec<Occurrence>,
}

/// An open bracket: the word before it, and the commas in it so far.
#[derive(Clone, Copy, Default, Hash)]
struct Group {
    callee: Key,
    commas: u32,
}

/// Each word of a piece, in order.
pub fn occurrences(body: &Body) -> Vec<Occurrence> {
    let (mut found, mut groups) = (Vec::with_capacity(body.tokens().iter().len() / 2), Vec::<Group>::new());
    // The last four words, newest first, each with the punctuation that follows it.
    let mut recent = [Key::default(); 4];
    // The last word, or the one before the brackets that were just closed.
    let (mut operand, mut before) = (Key::default(), "");
    let (mut statement, mut first_call, mut previous_call) = (Key::default(), None, None);
    for token in body.tokens().iter().filter(|_| body.form != Form::Import) {
        let kind = body.kind(token);
        let text = match kind {
            Kind::Number => "0",
            Kind::String => "\"",
            _ => body.word(token),
        };
        let word = Key::of(text);
        if kind.is_word() {
            let receiver = (before == ".").then_some(operand);
            let contexts = [
                Key::of((0, receiver.is_some(), body.form == Form::Callable)),
                Key::of((1, operand, before)),
                Key::of((2, &recent[..2])),
                Key::of((3, recent)),
                Key::of((4, groups.last(), before, receiver)),
                Key::of((5, previous_call, statement)),
            ];
            found.push(Occurrence { token, word, contexts, follows_dot: receiver.is_some() });
        }
        (statement, before) = (Key::of((statement, word)), text);
        if kind.is_word() || matches!(kind, Kind::Number | Kind::String) {
            recent.rotate_right(1);
            (recent[0], operand) = (word, word);
            continue;
        }
        recent[0] = Key::of((recent[0], word));
        match kind {
            Kind::OpenParen | Kind::OpenBracket => {
                groups.push(Group { callee: operand, commas: 0 });
                first_call = first_call.or(Some(operand));
            }
            Kind::CloseParen | Kind::CloseBracket => operand = groups.pop().map_or(operand, |it| it.callee),
            Kind::Comma => groups.last_mut().into_iter().for_each(|it| it.commas += 1),
            Kind::Semicolon | Kind::OpenBrace | Kind::CloseBrace => {
                (statement, previous_call) = (Key::default(), first_call.take());
            }
            _ => {}
        }
    }
    found
}

/// How many files have a word in a context.
#[derive(Clone, Copy)]
pub struct Habit {
    pub word: Key,
    pub files: u32,
}

struct Shared {
    usage_counts: Vec<Habit>,
    /// Where the habits of each context start and end.
    by_context: FxHashMap<Key, (u32, u32)>,
    /// The contents of the project's own files when these were counted.
    contents: FxHashSet<Key>,
}

#[derive(Default)]
pub(super) struct UsageCounts {
    shared: OnceCell<Shared>,
    pieces: RefCell<Pieces>,
}

fn own_contents(index: &Index) -> FxHashSet<Key> {
    index.files.iter().filter(|it| !it.is_dependency).map(|it| Key::of(&it.hash)).collect()
}

impl Shared {
    fn count(index: &Index) -> Shared {
        // The order of their hashes gives an even sample of a large project.
        let mut files: Vec<_> = index.files.iter().filter(|it| !it.is_dependency).collect();
        files.sort_by_key(|it| &it.hash);
        files.dedup_by_key(|it| &it.hash);
        let (mut pairs, mut bytes) = (Vec::new(), 0);
        for text in files.into_iter().filter_map(|it| index.text(it.id)) {
            let (mut in_file, mut start) = (FxHashSet::default(), 0);
            // No one file may fill the sample.
            while (start as usize) < SAMPLE_BYTES / 16 {
                let body = Body::parse(&text, start);
                if body.tokens().is_empty() {
                    break;
                }
                in_file.extend(occurrences(&body).iter().flat_map(|it| it.contexts.map(|context| (context, it.word))));
                start = body.span.end;
            }
            pairs.extend(in_file);
            bytes += start as usize;
            if bytes > SAMPLE_BYTES {
                break;
            }
        }
        pairs.sort_unstable();
        // What one file alone has is no habit of the project, and may be the very text that is being replaced.
        let repeated = pairs.chunk_by(|a, b| a == b).filter(|same| same.len() > 1);
        let (mut usage_counts, mut by_context) = (Vec::new(), FxHashMap::<Key, (u32, u32)>::default());
        for (position, same) in (0..).zip(repeated) {
            let (context, word) = same[0];
            usage_counts.push(Habit { word, files: same.len() as u32 });
            by_context.entry(context).or_insert((position, position)).1 += 1;
        }
        Shared { usage_counts, by_context, contents: own_contents(index) }
    }
}

impl UsageCounts {
    /// Habits change slowly, so they outlive an index until a tenth of the files differ.
    pub(super) fn follow(&mut self, index: Option<&Index>) {
        let holds = |shared: &Shared| {
            let now = index.map(own_contents).unwrap_or_default();
            10 * now.difference(&shared.contents).count() < now.len()
        };
        if !self.shared.get().is_some_and(holds) {
            self.shared.take();
        }
    }
}

impl Project {
    /// The words that several of the project's own files have in this context.
    pub fn usage_counts(&self, context: Key) -> &[Habit] {
        let Some(index) = &self.index else { return &[] };
        let shared = self.usage_counts.shared.get_or_init(|| Shared::count(index));
        shared.by_context.get(&context).map_or(&[], |&(start, end)| &shared.usage_counts[start as usize..end as usize])
    }

    /// Visits, for each of `pieces`, the occurrences in it that may share a context with `word`.
    pub fn with_occurrences(
        &self,
        source: &Source,
        pieces: &[&Piece],
        word: &Occurrence,
        mut visit: impl FnMut(&Piece, &[Occurrence]),
    ) {
        let mut kept = self.usage_counts.pieces.borrow_mut();
        if kept.occurrences.len() + kept.places.len() > MAX_OCCURRENCES {
            *kept = Pieces::default();
        }
        let Pieces { places, occurrences: all } = &mut *kept;
        // Each step is taken for all the pieces at once. That lets their waits for memory overlap.
        let keys = Vec::from_iter(
            pieces.iter().map(|it| (FxBuildHasher.hash_one(it.span.of(&source.text)), word.follows_dot)),
        );
        let known = Vec::from_iter(keys.iter().map(|key| places.get(key).cloned()));
        for ((piece, key), place) in pieces.iter().zip(keys).zip(known) {
            let place = place.unwrap_or_else(|| {
                let (start, found) = (all.len() as u32, occurrences(&Body::parse_again(&source.text, piece.span)));
                all.extend(found.into_iter().filter(|it| it.follows_dot == word.follows_dot));
                places.insert(key, start..all.len() as u32);
                start..all.len() as u32
            });
            visit(piece, &all[place.start as usize..place.end as usize]);
        }
    }
}
