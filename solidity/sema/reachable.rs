//! Breadth-first walks over declarations and files. Each visits a node once, so a cycle does no harm.

use crate::sema::resolve::World;
use crate::syntax::source::{Source, Symbol};
use rustc_hash::FxHashSet;

/// `start`, then all that `next` leads to from it.
pub fn closure<'a>(start: Symbol<'a>, next: impl Fn(Symbol<'a>) -> Vec<Symbol<'a>>) -> Vec<Symbol<'a>> {
    let mut found = vec![start];
    let mut seen = FxHashSet::from_iter([start]);
    let mut visited = 0;
    while let Some(&symbol) = found.get(visited) {
        for neighbour in next(symbol) {
            if seen.insert(neighbour) {
                found.push(neighbour);
            }
        }
        visited += 1;
    }
    found
}

/// `source`, then all that it imports, directly or not.
pub fn import_closure<'a>(world: &'a dyn World, source: &'a Source) -> Vec<&'a Source> {
    let mut found = vec![source];
    let mut seen = FxHashSet::from_iter([&*source.path]);
    let mut visited = 0;
    while let Some(&file) = found.get(visited) {
        for path in file.import_targets.iter().flatten() {
            if seen.insert(path) {
                found.extend(world.source(path));
            }
        }
        visited += 1;
    }
    found
}
