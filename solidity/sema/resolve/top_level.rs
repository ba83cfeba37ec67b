//! Remembers, from one resolver to the next, which file a top-level name comes from. To find that out takes a walk
//! through the imports, and a request in a test does so for each of a dozen bases.

use super::{Member, Resolver, Via};
use crate::syntax::source::Source;
use rustc_hash::FxHashMap;
use smol_str::SmolStr;
use std::cell::{Cell, RefCell};
use std::sync::Arc;

const MAX_NAMES: usize = 4096;

/// Where a name is declared.
#[derive(Clone)]
enum Origin {
    Nowhere,
    File(Arc<str>),
}

/// It holds until a declaration or an import changes in any file.
#[derive(Default)]
pub struct TopLevelNames {
    by_file: RefCell<FxHashMap<String, FxHashMap<SmolStr, Origin>>>,
    count: Cell<usize>,
}

impl TopLevelNames {
    fn get(&self, source: &Source, name: &str) -> Option<Origin> {
        self.by_file.borrow().get(&source.path)?.get(name).cloned()
    }

    fn set(&self, source: &Source, name: &str, origin: Origin) {
        let mut by_file = self.by_file.borrow_mut();
        if self.count.get() > MAX_NAMES {
            by_file.clear();
            self.count.set(0);
        }
        self.count.update(|count| count + 1);
        by_file.entry(source.path.clone()).or_default().insert(name.into(), origin);
    }
}

impl<'a> Resolver<'a> {
    /// What `search` gives, which is the meaning of `name` at the top level of `source`.
    pub(super) fn top_level(
        &self,
        source: &Source,
        name: &str,
        search: impl FnOnce() -> Vec<Member<'a>>,
    ) -> Vec<Member<'a>> {
        let Some(kept) = self.world.top_level_names() else { return search() };
        // Another version of a file, such as the indexed one, has other names.
        let is_current = self.world.source(&source.path).is_some_and(|current| std::ptr::eq(current, source));
        if !is_current {
            return search();
        }
        let declared_in = |path: &str| -> Option<Vec<Member<'a>>> {
            let declared = self.world.source(path)?.named(None, Some(name));
            Some(declared.into_iter().map(|it| Member::new(it, Via::Scope)).collect())
        };
        match kept.get(source, name) {
            Some(Origin::Nowhere) => return Vec::new(),
            Some(Origin::File(path)) if let Some(found) = declared_in(&path) => return found,
            _ => {}
        }
        let (found, outcome) = self.watch_limit(search);
        if outcome.is_err() || self.has_unreadable_import.get() {
            return found;
        }
        match found.first().and_then(Member::symbol).map(|it| it.source.path.as_str()) {
            None => kept.set(source, name, Origin::Nowhere),
            Some(path) if declared_in(path).as_ref() == Some(&found) => {
                kept.set(source, name, Origin::File(path.into()))
            }
            // Aliases, and overloads from several files, are searched for each time.
            Some(_) => {}
        }
        found
    }

    /// The file at the end of an import. If it cannot be read, the world may not notice when that changes, so nothing
    /// more is kept for later resolvers.
    pub(super) fn imported(&self, path: &str) -> Option<&'a Source> {
        let source = self.world.source(path);
        if source.is_none() {
            self.has_unreadable_import.set(true);
        }
        source
    }
}

#[cfg(test)]
mod tests {
    use crate::sema::resolve::Resolver;
    use crate::testing::Files;

    #[test]
    fn a_name_is_found_once_its_file_can_be_read() {
        for import in [r#"import "./B.sol";"#, r#"import {Pool} from "./B.sol";"#] {
            let mut world = Files::new(&format!("{import}\n//- B.sol\ncontract Pool {{}}"));
            let found = |world: &Files| Resolver::new(world).file_scope(world.first(), Some("Pool")).len();
            let unreadable = world.sources.split_off(1);
            assert_eq!(found(&world), 0);
            world.sources.extend(unreadable);
            assert_eq!(found(&world), 1, "{import}");
        }
    }
}
