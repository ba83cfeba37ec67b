//! Applies a rename in memory, and checks that every name still means what it meant.

use super::{Result, Subject, place, refuse};
use crate::features::{Edits, View};
use crate::project::{Project, code_with};
use rustc_hash::FxHashMap;
use solidx::code::Meaning;
use solidx::types::Def;
use solidx::{Outline, Resolver, Source, Symbol, World};

/// The project with some files replaced, and with no help from the compiler.
struct Trial<'a> {
    project: &'a Project,
    replaced: FxHashMap<&'a str, Source>,
}

impl World for Trial<'_> {
    fn source(&self, path: &str) -> Option<&Source> {
        self.replaced.get(path).or_else(|| self.project.source(path))
    }

    fn binding(&self, _: &Source, _: u32) -> Option<Symbol<'_>> {
        None
    }
}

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
    let renamed = subject.sources.iter().filter_map(|source| {
        let mut text = source.text.clone();
        edits
            .get(&source.path)?
            .iter()
            .rev()
            .for_each(|it| text.replace_range(it.span.start as usize..it.span.end as usize, &it.text));
        let outline = Outline::parse(&text);
        Some((
            &*source.path,
            Source::new(source.path.clone(), text, outline, |it| view.project.resolve_import(&source.path, it)),
        ))
    });
    let worlds = [FxHashMap::default(), renamed.collect()].map(|replaced| Trial { project: view.project, replaced });
    let resolvers = worlds.each_ref().map(|world| Resolver::new(world));
    for source in &subject.sources {
        let [before, after] = [0, 1].map(|side| {
            let source = worlds[side].source(&source.path).unwrap_or(source);
            let pieces = code_with(&resolvers[side], source, &[subject.name, new_name]);
            let meanings = pieces.iter().flat_map(|code| {
                let named =
                    code.tokens.indices().filter(|&at| [subject.name, new_name].contains(&code.tokens.word(at)));
                named.map(|at| (code.tokens.start(at), identities(code.meaning(at))))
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
