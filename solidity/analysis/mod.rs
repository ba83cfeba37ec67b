//! What functions do: the storage that they read and write, their calls and events, in what order, and for whom.
//!
//! Everything rests on the [flow graph](crate::ir), in three steps.
//!
//! 1. `evaluate` runs graphs on abstract values. That finds the [`place`] of each load and store, the callee of each call,
//!    and the edges that can be taken. It has a mode for each question: a function alone, any caller, a stranger.
//! 2. Small analyses read those runs: `paths` for what can have happened before each event and whether the call can still
//!    succeed after it, `access` for who gets through, `guards` for the conditions that say so, and `lock`.
//! 3. `names`, `calls` and `guard_text` put the facts into the words of the source, as [`Effect`]s.
//!
//! What cannot be followed is an effect of the kind `Unknown`. It is never left out, so an empty list is certain.

mod access;
mod calls;
mod effect;
mod entry_points;
mod evaluate;
mod guard_text;
mod guards;
mod literal;
mod lock;
mod names;
mod namespace;
mod namespace_search;
mod own_address;
mod paths;
mod place;
mod references;
mod summary;
mod unknown;
mod value;

pub use access::Access;
pub use calls::{Receiver, WrittenCall};
pub use effect::{Effect, EffectKind};
pub use entry_points::EntryPoint;
pub use guards::Guard;
pub use namespace::{Accessor, Namespace};
pub use references::Accesses;
pub use unknown::Cause;

use crate::ir::{self, Graph, Modifiers, NamedModifier};
use crate::sema::code::Code;
use crate::sema::resolve::{Dispatcher, Resolver};
use crate::syntax::body::Form;
use crate::syntax::source::Symbol;
use rustc_hash::FxHashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use summary::Summary;

/// The graphs that are kept are dropped once they have this many instructions, which take some 15 MB.
const MAX_KEPT_INSTRUCTIONS: usize = 150_000;

/// It remembers its answers, so it must not outlive a change to a source. A new one costs nothing.
pub struct Analysis<'r, 'a> {
    pub resolver: &'r Resolver<'a>,
    memos: Memos<'a>,
}

/// What analyses on several threads can share. They must all see the same sources.
#[derive(Clone, Default)]
pub struct Memos<'a>(Arc<Mutex<Tables<'a>>>);

#[derive(Default)]
struct Tables<'a> {
    summaries: FxHashMap<Symbol<'a>, Arc<Summary<'a>>>,
    modifiers: FxHashMap<Symbol<'a>, Arc<[NamedModifier<'a>]>>,
    /// By the function, and the modifiers that are spliced into it.
    graphs: FxHashMap<(Symbol<'a>, Vec<Symbol<'a>>), Arc<Graph<'a>>>,
    kept_instructions: usize,
    own_addresses: FxHashMap<Symbol<'a>, bool>,
}

impl<'r, 'a> Analysis<'r, 'a> {
    pub fn new(resolver: &'r Resolver<'a>) -> Self {
        Analysis::sharing(resolver, Memos::default())
    }

    pub fn sharing(resolver: &'r Resolver<'a>, memos: Memos<'a>) -> Self {
        Analysis { resolver, memos }
    }

    fn tables(&self) -> MutexGuard<'_, Tables<'a>> {
        self.memos.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Spares reading the piece again when the effects of its function are asked for.
    pub fn prepare(&self, code: &Code<'_, 'a>) {
        if let Some(function) = function_with_body(code).filter(|&function| self.known_summary(function).is_none()) {
            self.graph_from(code, function);
        }
    }

    /// The graph of the function that `code` declares, without its modifiers.
    fn graph_from(&self, code: &Code<'_, 'a>, function: Symbol<'a>) -> Arc<Graph<'a>> {
        self.remember_graph(function, Vec::new(), || {
            if !function.clauses().modifiers.is_empty() {
                let named = ir::modifiers_of(code).into();
                self.tables().modifiers.insert(function, named);
            }
            ir::lower(code, function, Modifiers::Invoked)
        })
    }

    /// With a dispatcher, its modifiers are spliced in.
    fn graph(&self, function: Symbol<'a>, dispatcher: Option<&Dispatcher<'_, 'a>>) -> Arc<Graph<'a>> {
        let mut spliced = Vec::new();
        if let Some(dispatcher) = dispatcher
            && !function.clauses().modifiers.is_empty()
        {
            let named = self.modifiers_of(function);
            spliced.extend(named.iter().map(|it| dispatcher.dispatch(function.contract(), it.symbol, it.dispatch)));
        }
        let modifiers = dispatcher.map_or(Modifiers::Invoked, Modifiers::Spliced);
        self.remember_graph(function, spliced, || {
            ir::lower(&self.resolver.code_declaring(function), function, modifiers)
        })
    }

    fn modifiers_of(&self, function: Symbol<'a>) -> Arc<[NamedModifier<'a>]> {
        if let Some(known) = self.tables().modifiers.get(&function) {
            return known.clone();
        }
        let named: Arc<[_]> = ir::modifiers_of(&self.resolver.code_declaring(function)).into();
        self.tables().modifiers.insert(function, named.clone());
        named
    }

    fn remember_graph(
        &self,
        function: Symbol<'a>,
        spliced: Vec<Symbol<'a>>,
        lower: impl FnOnce() -> Graph<'a>,
    ) -> Arc<Graph<'a>> {
        let key = (function, spliced);
        if let Some(known) = self.tables().graphs.get(&key) {
            return known.clone();
        }
        let graph = Arc::new(lower());
        let mut tables = self.tables();
        if tables.kept_instructions > MAX_KEPT_INSTRUCTIONS {
            tables.graphs.clear();
            tables.kept_instructions = 0;
        }
        tables.kept_instructions += graph.blocks.iter().map(|block| block.instructions.len() + 1).sum::<usize>();
        tables.graphs.insert(key, graph.clone());
        graph
    }
}

fn function_with_body<'a>(code: &Code<'_, 'a>) -> Option<Symbol<'a>> {
    code.owner().filter(|owner| code.body.form == Form::Callable && owner.has_body())
}
