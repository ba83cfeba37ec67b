//! The one resolver: what a name stands for at a place, and what type and members a thing has.
//!
//! It follows the language's rules of scope. Where they do not single out a declaration it gives none.

mod docs;
mod inheritance;
mod members;
mod scope;
mod typing;
mod using;

pub(crate) use scope::builtins;
pub use using::Attachment;

use crate::source::{Source, Symbol};
use crate::types::{Def, Number, Type};
use rustc_hash::FxHashMap;
use std::cell::{Cell, RefCell};
use std::hash::Hash;
use std::rc::Rc;

/// The files of a project, and what a compiler said of them.
pub trait World {
    fn source(&self, path: &str) -> Option<&Source>;

    /// The compiler's binding of the use at `offset`, if nothing that could change it has changed since.
    fn binding(&self, source: &Source, offset: u32) -> Option<Symbol<'_>>;

    /// The compiler's binding of this use before the code was edited. It only breaks ties among overloads.
    fn earlier_binding(&self, _source: &Source, _offset: u32) -> Option<Symbol<'_>> {
        None
    }
}

/// A point in a file, from which some names can be seen.
#[derive(Clone, Copy)]
pub struct Place<'a> {
    pub source: &'a Source,
    pub offset: u32,
    pub contract: Option<Symbol<'a>>,
}

impl<'a> Place<'a> {
    pub fn new(source: &'a Source, offset: u32) -> Self {
        Place { source, offset, contract: source.contract_at(offset) }
    }

    /// Where the types that `symbol` mentions are looked up.
    pub fn of(symbol: Symbol<'a>) -> Self {
        let contract = std::iter::successors(symbol.parent(), |it| it.parent()).find(|it| it.kind.is_contract());
        Place { source: symbol.source, offset: symbol.span.start, contract }
    }
}

/// How a name reaches a declaration, which decides the type that a function or variable has there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Via {
    /// By its bare name, or through `super`, a base, a library, a struct or a namespace.
    Scope,
    /// Through an instance of its contract: an external call.
    Instance,
    /// Through the name of a contract that is no base: only its selector can be taken.
    ContractName,
    /// By `using … for`.
    Attached,
}

/// Something that a name can stand for at some place.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Member<'a> {
    /// What it is called there.
    pub name: &'a str,
    pub def: Def<'a>,
    pub via: Via,
    /// The import alias that gives it that name.
    pub alias: Option<Symbol<'a>>,
}

impl<'a> Member<'a> {
    pub fn new(symbol: Symbol<'a>, via: Via) -> Self {
        Member { name: &symbol.decl().name, def: Def::Symbol(symbol), via, alias: None }
    }

    pub fn symbol(&self) -> Option<Symbol<'a>> {
        self.def.symbol()
    }
}

/// How many steps one answer may depend on in a row. It bounds the stack.
const MAX_DEPTH: u32 = 160;

/// A contract, or the top level of a file.
type Scope<'a> = (*const Source, Option<Symbol<'a>>);

type Memo<K, V> = RefCell<FxHashMap<K, V>>;

/// It remembers its answers, so it must not outlive a change to a source. A new one costs nothing.
pub struct Resolver<'a> {
    pub world: &'a dyn World,
    depth: Cell<u32>,
    linearizations: Memo<Symbol<'a>, Rc<[Symbol<'a>]>>,
    types: Memo<Symbol<'a>, Type<'a>>,
    constants: Memo<Symbol<'a>, Option<Rc<Number>>>,
    /// A file and those that it imports whole, directly or not.
    opened: Memo<*const Source, Rc<[&'a Source]>>,
    /// What a name means in a contract or file, apart from locals.
    names: Memo<(Scope<'a>, smol_str::SmolStr), Vec<Member<'a>>>,
    directives: Memo<Scope<'a>, Rc<[using::Directive<'a>]>>,
}

impl<'a> Resolver<'a> {
    pub fn new(world: &'a dyn World) -> Self {
        let (depth, linearizations, types, constants, opened, names, directives) = Default::default();
        Resolver { world, depth, linearizations, types, constants, opened, names, directives }
    }

    /// Runs one step of a recursion, or gives `None` if it is too deep.
    pub(crate) fn deeper<T>(&self, step: impl FnOnce() -> T) -> Option<T> {
        let depth = self.depth.get();
        (depth < MAX_DEPTH).then(|| {
            self.depth.set(depth + 1);
            let result = step();
            self.depth.set(depth);
            result
        })
    }

    /// `meanwhile` is the answer to a question that depends on itself, or on too much.
    fn remember<K: Hash + Eq + Clone, V: Clone>(
        &self,
        memo: &Memo<K, V>,
        key: K,
        meanwhile: impl FnOnce() -> V,
        compute: impl FnOnce() -> V,
    ) -> V {
        if let Some(known) = memo.borrow().get(&key) {
            return known.clone();
        }
        let meanwhile = meanwhile();
        memo.borrow_mut().insert(key.clone(), meanwhile.clone());
        let value = self.deeper(compute).unwrap_or(meanwhile);
        memo.borrow_mut().insert(key, value.clone());
        value
    }
}
