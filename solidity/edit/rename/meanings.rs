//! Applies a rename in memory, and checks that every name still means what it meant.

use super::{Result, Subject, inheritdoc_names, place, refuse};
use crate::edit::verify::Edited;
use crate::edit::{Edits, View};
use crate::sema::code::Meaning;
use crate::sema::resolve::Resolver;
use crate::sema::resolve::World;
use crate::sema::types::Def;

/// What a name stands for, in terms that a rename leaves alone.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Identity {
    /// A file, and how many of its declarations come before.
    Declared(String, usize),
    Builtin(&'static str),
}

fn identities(meaning: Meaning) -> Vec<Identity> {
    let defs = match meaning {
        Meaning::Declares(symbol) => vec![Def::Symbol(symbol)],
        Meaning::Uses(member) => vec![member.def],
        Meaning::Ambiguous(members) => members.iter().map(|it| it.def).collect(),
        Meaning::Unknown => Vec::new(),
    };
    let identity = |def| match def {
        Def::Symbol(it) => Identity::Declared(
            it.source.path.clone(),
            it.source.outline.decls.partition_point(|decl| decl.offset < it.offset),
        ),
        Def::Builtin(it) => Identity::Builtin(it.name),
    };
    let mut all: Vec<_> = defs.into_iter().map(identity).collect();
    all.sort();
    all
}

pub fn check<'a>(view: View<'_, 'a>, subject: &Subject<'a>, edits: &Edits, new_name: &str) -> Result<()> {
    let worlds = [&Edits::new(), edits].map(|edits| Edited::new(view.project, edits));
    let resolvers = worlds.each_ref().map(|world| Resolver::new(world));
    for source in &subject.sources {
        let [before, after] = [0, 1].map(|side| {
            let source = worlds[side].source(&source.path).unwrap_or(source);
            let pieces = resolvers[side].code_with(source, &[subject.name, new_name]);
            let meanings = pieces.iter().flat_map(|code| {
                let named =
                    code.body.tokens().iter().filter(|&at| [subject.name, new_name].contains(&code.body.word(at)));
                let in_docs =
                    inheritdoc_names(code).into_iter().filter(|(_, it)| [subject.name, new_name].contains(&it.name));
                let in_docs = in_docs.map(|(span, member)| (span.start, identities(Meaning::Uses((&member).into()))));
                in_docs.chain(named.map(|at| (code.body.start(at), identities(code.meaning(at)))))
            });
            meanings.collect::<Vec<_>>()
        });
        let mut after = after.into_iter();
        if let Some((offset, _)) = before.into_iter().find(|(_, was)| after.next().is_none_or(|(_, is)| is != *was)) {
            refuse!("`{new_name}` would clash: the name at {} would mean something else.", place(source, offset));
        }
    }
    Ok(())
}
