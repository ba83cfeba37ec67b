//! Compares what names mean before and after some edits. Both sides are put in the offsets of the original text.

use super::Site;
use super::copies::Copies;
use crate::edit::inheritdoc::inheritdoc_names;
use crate::sema::code::Meaning;
use crate::sema::resolve::{Resolver, World};
use crate::sema::types::Def;
use crate::syntax::source::Source;
use std::collections::BTreeMap;

/// What a name stands for, in terms that edits leave alone.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Identity<'a> {
    Declared {
        path: &'a str,
        /// In the original. `None` for a declaration that the edits add.
        offset: Option<u32>,
    },
    Builtin(&'static str),
}

/// For the original offset of each name, all that it may stand for, sorted.
type Meanings<'a> = BTreeMap<u32, Vec<Identity<'a>>>;

/// The project before the edits, or after them.
struct Side<'a> {
    files: &'a Copies<'a>,
    resolver: Resolver<'a>,
}

pub fn first_change<'s>(
    original: &Copies,
    edited: &Copies,
    sources: &[&'s Source],
    names: &[&str],
) -> Option<Site<'s>> {
    let old_side = Side::new(original);
    let new_side = Side::new(edited);
    for &source in sources {
        let mut before = old_side.meanings(&source.path, names);
        before.retain(|&offset, _| !edited.is_removed(&source.path, offset));
        let after = new_side.meanings(&source.path, names);
        let changed = before.keys().chain(after.keys()).filter(|offset| before.get(offset) != after.get(offset));
        if let Some(&offset) = changed.min() {
            return Some(Site { source, offset });
        }
    }
    None
}

impl<'a> Side<'a> {
    fn new(files: &'a Copies<'a>) -> Self {
        Side { files, resolver: Resolver::new(files) }
    }

    fn meanings(&self, path: &str, names: &[&str]) -> Meanings<'a> {
        let mut meanings = Meanings::new();
        let Some(source) = self.files.source(path) else { return meanings };
        let mut add = |offset: u32, meaning: Meaning<'a>| {
            if let Some(original) = self.files.original_offset(path, offset) {
                meanings.insert(original, self.identities(meaning));
            }
        };
        for code in self.resolver.code_with(source, names) {
            for name in inheritdoc_names(&code).iter().filter(|it| names.contains(&it.member.name)) {
                add(name.span.start, Meaning::Uses((&name.member).into()));
            }
            for at in code.body.tokens().iter().filter(|&at| names.contains(&code.body.word(at))) {
                add(code.body.start(at), code.meaning(at));
            }
        }
        meanings
    }

    fn identities(&self, meaning: Meaning<'a>) -> Vec<Identity<'a>> {
        let definitions = match meaning {
            Meaning::Declares(symbol) => vec![Def::Symbol(symbol)],
            Meaning::Uses(target) => vec![target.def],
            Meaning::Ambiguous(targets) => targets.iter().map(|it| it.def).collect(),
            Meaning::Unknown => Vec::new(),
        };
        let mut identities: Vec<Identity> = definitions.into_iter().map(|it| self.identity(it)).collect();
        identities.sort();
        identities
    }

    fn identity(&self, definition: Def<'a>) -> Identity<'a> {
        match definition {
            Def::Symbol(symbol) => {
                let path = &symbol.source.path;
                Identity::Declared { path, offset: self.files.original_offset(path, symbol.offset) }
            }
            Def::Builtin(builtin) => Identity::Builtin(builtin.name),
        }
    }
}
