//! A world of a few files for unit tests, in which no compiler has run.

use crate::project::imports::unit_name;
use crate::sema::resolve::TopLevelNames;
use crate::sema::resolve::World;
use crate::syntax::outline::Outline;
use crate::syntax::source::Source;
use crate::syntax::source::Symbol;

pub struct Files {
    pub sources: Vec<Source>,
    names: TopLevelNames,
}

impl Files {
    /// The first file is `A.sol`. `//- path` on a line starts another.
    pub fn new(text: &str) -> Self {
        let text = format!("A.sol\n{text}");
        let files: Vec<(&str, &str)> = text.split("//- ").filter_map(|it| it.split_once('\n')).collect();
        let source = |&(path, text): &(&str, &str)| {
            let resolve = |written: &str| {
                let name = unit_name(path, written);
                files.iter().any(|&(other, _)| other == name).then_some(name)
            };
            Source::new(path.into(), text.into(), Outline::parse(text), resolve)
        };
        Files { sources: files.iter().map(source).collect(), names: TopLevelNames::default() }
    }

    pub fn first(&self) -> &Source {
        &self.sources[0]
    }
}

impl World for Files {
    fn source(&self, path: &str) -> Option<&Source> {
        self.sources.iter().find(|it| it.path == path)
    }

    fn binding(&self, _: &Source, _: u32) -> Option<Symbol<'_>> {
        None
    }

    fn top_level_names(&self) -> Option<&TopLevelNames> {
        Some(&self.names)
    }
}
