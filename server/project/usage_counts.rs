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
use crate::cache::{Basis, Cached, Clock};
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

/// How much of the project's own text is counted.
const SAMPLE_BYTES: usize = 1 << 20;

/// No one file may fill the sample.
const SAMPLE_BYTES_PER_FILE: usize = SAMPLE_BYTES / 16;

/// The counts change slowly, so they outlive an index until one in so many files differs.
const RECOUNT_RATIO: usize = 10;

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
    places: FxHashMap<PieceKey, Range<u32>>,
    occurrences: Vec<Occurrence>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct PieceKey {
    text_hash: u64,
    /// A word after a dot shares no context with one that follows none, so the two kinds are kept apart.
    follows_dot: bool,
}

/// An open bracket: the word before it, and the commas in it so far.
#[derive(Clone, Copy, Default, Hash)]
struct Group {
    callee: Key,
    commas: u32,
}

/// What is remembered of the tokens before a word.
#[derive(Default)]
struct Preceding<'t> {
    token: &'t str,
    /// The last four words, newest first, each with the punctuation that follows it.
    recent: [Key; 4],
    /// The last word, or the one before the brackets that were just closed.
    operand: Key,
    groups: Vec<Group>,
    /// All of the statement so far.
    statement: Key,
    /// What this statement calls first.
    first_call: Option<Key>,
    /// What the statement before it calls first.
    previous_call: Option<Key>,
}

impl<'t> Preceding<'t> {
    fn follows_dot(&self) -> bool {
        self.token == "."
    }

    /// The contexts of a word that comes next. Each starts with its position, so that no two kinds have the same key.
    fn contexts(&self, form: Form) -> [Key; CONTEXTS] {
        let receiver = self.follows_dot().then_some(self.operand);
        [
            Key::of((0, receiver.is_some(), form == Form::Callable)),
            Key::of((1, self.operand, self.token)),
            Key::of((2, &self.recent[..2])),
            Key::of((3, self.recent)),
            Key::of((4, self.groups.last(), self.token, receiver)),
            Key::of((5, self.previous_call, self.statement)),
        ]
    }

    fn push(&mut self, kind: Kind, text: &'t str, word: Key) {
        self.token = text;
        self.statement = Key::of((self.statement, word));
        if kind.is_word() || matches!(kind, Kind::Number | Kind::String) {
            self.recent.rotate_right(1);
            self.recent[0] = word;
            self.operand = word;
            return;
        }
        self.recent[0] = Key::of((self.recent[0], word));
        match kind {
            Kind::OpenParen | Kind::OpenBracket => {
                self.groups.push(Group { callee: self.operand, commas: 0 });
                self.first_call.get_or_insert(self.operand);
            }
            Kind::CloseParen | Kind::CloseBracket => {
                if let Some(group) = self.groups.pop() {
                    self.operand = group.callee;
                }
            }
            Kind::Comma => {
                if let Some(group) = self.groups.last_mut() {
                    group.commas += 1;
                }
            }
            Kind::Semicolon | Kind::OpenBrace | Kind::CloseBrace => {
                self.statement = Key::default();
                self.previous_call = self.first_call.take();
            }
            _ => {}
        }
    }
}

/// Each word of a piece, in order.
pub fn occurrences(body: &Body) -> Vec<Occurrence> {
    if body.form == Form::Import {
        return Vec::new();
    }
    let mut found = Vec::with_capacity(body.tokens().iter().len() / 2);
    let mut preceding = Preceding::default();
    for token in body.tokens().iter() {
        let kind = body.kind(token);
        let text = match kind {
            Kind::Number => "0",
            Kind::String => "\"",
            _ => body.word(token),
        };
        let word = Key::of(text);
        if kind.is_word() {
            let contexts = preceding.contexts(body.form);
            found.push(Occurrence { token, word, contexts, follows_dot: preceding.follows_dot() });
        }
        preceding.push(kind, text, word);
    }
    found
}

/// How many files have a word in a context.
#[derive(Clone, Copy)]
pub struct UsageCount {
    pub word: Key,
    pub files: u32,
}

/// The counts for the project's own files in the index.
struct ProjectCounts {
    counts: Vec<UsageCount>,
    /// Where the counts of each context are.
    by_context: FxHashMap<Key, Range<u32>>,
    /// The contents of the files when they were counted.
    contents: FxHashSet<Key>,
}

#[derive(Default)]
pub(super) struct UsageCounts {
    /// Rests on the index.
    project: Cached<OnceCell<ProjectCounts>>,
    pieces: RefCell<Pieces>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Usage {
    context: Key,
    word: Key,
}

fn own_contents(index: &Index) -> FxHashSet<Key> {
    index.files.iter().filter(|file| !file.is_dependency).map(|file| Key::of(&file.hash)).collect()
}

/// The usages in a sample of the project's own files, each once for every file that has it.
fn sample(index: &Index) -> Vec<Usage> {
    // The order of their hashes gives an even sample of a large project.
    let mut files: Vec<_> = index.files.iter().filter(|file| !file.is_dependency).collect();
    files.sort_by_key(|file| &file.hash);
    files.dedup_by_key(|file| &file.hash);
    let mut usages = Vec::new();
    let mut bytes = 0;
    for text in files.into_iter().filter_map(|file| index.text(file.id)) {
        let mut in_file = FxHashSet::default();
        let mut start = 0;
        while (start as usize) < SAMPLE_BYTES_PER_FILE {
            let body = Body::parse(&text, start);
            if body.tokens().is_empty() {
                break;
            }
            for Occurrence { word, contexts, .. } in occurrences(&body) {
                in_file.extend(contexts.map(|context| Usage { context, word }));
            }
            start = body.span.end;
        }
        usages.extend(in_file);
        bytes += start as usize;
        if bytes > SAMPLE_BYTES {
            break;
        }
    }
    usages
}

impl ProjectCounts {
    fn new(index: &Index) -> Self {
        let mut usages = sample(index);
        usages.sort_unstable();
        // What one file alone has says nothing of the project, and may be the very text that is being replaced.
        let repeated = usages.chunk_by(|a, b| a == b).filter(|same| same.len() > 1);
        let mut counts = Vec::new();
        let mut by_context: FxHashMap<Key, Range<u32>> = FxHashMap::default();
        for (position, same) in (0..).zip(repeated) {
            let Usage { context, word } = same[0];
            counts.push(UsageCount { word, files: same.len() as u32 });
            by_context.entry(context).or_insert(position..position).end += 1;
        }
        ProjectCounts { counts, by_context, contents: own_contents(index) }
    }

    fn is_close_to(&self, index: &Index) -> bool {
        let contents = own_contents(index);
        RECOUNT_RATIO * contents.difference(&self.contents).count() < contents.len()
    }
}

impl UsageCounts {
    pub(super) fn renew(&mut self, clock: &Clock, index: Option<&Index>) {
        let now = clock.stamp(&[Basis::Index]);
        if let Some(earlier) = self.project.renew(now).and_then(OnceCell::into_inner)
            && index.is_some_and(|index| earlier.is_close_to(index))
        {
            self.project = Cached::new(now, OnceCell::from(earlier));
        }
    }
}

impl Pieces {
    fn add(&mut self, key: PieceKey, body: &Body) -> Range<u32> {
        let start = self.occurrences.len() as u32;
        self.occurrences.extend(occurrences(body).into_iter().filter(|word| word.follows_dot == key.follows_dot));
        let place = start..self.occurrences.len() as u32;
        self.places.insert(key, place.clone());
        place
    }
}

impl Project {
    /// The words that several of the project's own files have in this context.
    pub fn usage_counts(&self, context: Key) -> &[UsageCount] {
        let Some(index) = &self.index else { return &[] };
        let project = self.usage_counts.project.latest().get_or_init(|| ProjectCounts::new(index));
        let Some(place) = project.by_context.get(&context) else { return &[] };
        &project.counts[place.start as usize..place.end as usize]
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
        let key_of = |piece: &Piece| PieceKey {
            text_hash: FxBuildHasher.hash_one(piece.span.of(&source.text)),
            follows_dot: word.follows_dot,
        };
        // Each step is taken for all the pieces at once. That lets their waits for memory overlap.
        let keys: Vec<PieceKey> = pieces.iter().map(|piece| key_of(piece)).collect();
        let known_places: Vec<_> = keys.iter().map(|key| kept.places.get(key).cloned()).collect();
        for ((piece, key), known) in pieces.iter().zip(keys).zip(known_places) {
            let place = match known {
                Some(place) => place,
                None => kept.add(key, &Body::parse_again(&source.text, piece.span)),
            };
            visit(piece, &kept.occurrences[place.start as usize..place.end as usize]);
        }
    }
}
