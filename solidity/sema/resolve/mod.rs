//! The one resolver: what a name stands for at a place, and what type and members a thing has.
//!
//! It follows the language's rules of scope. Where they do not single out a declaration it gives none. For the field
//! `Pool.State state`, `scope` looks `Pool` up in the contract, its bases, the file and its imports, and then `State` in
//! `Pool`; `typing` makes a [`Type`] of that declaration; and `members` lists what may follow `state.`. If a name is not
//! found, `certainty` says whether it is absent or may be in something that could not be read.
//!
//! Answers depend on one another, and a project can make such a chain circular or very long. So each is worked out
//! through `Resolver::remember`, which ends cycles and bounds the depth.

mod base_order;
mod certainty;
mod constant;
mod convert;
mod dispatch;
mod docs;
mod inheritance;
mod locals;
mod members;
mod scope;
mod top_level;
mod typing;
mod using;

pub use convert::Verdict;
pub use dispatch::{Dispatch, Dispatcher};
pub use scope::Level;
pub(crate) use scope::builtins;
pub use top_level::TopLevelNames;
pub use using::Attachment;

use crate::sema::builtins::Builtin;
use crate::sema::types::{Constant, Def, Function, Number, Type};
use crate::syntax::body::Body;
use crate::syntax::source::{Source, Symbol};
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

    /// Whether a file is not the project's own code.
    fn is_dependency(&self, _path: &str) -> bool {
        false
    }

    /// Where resolvers may keep what they have found for the next one.
    fn top_level_names(&self) -> Option<&TopLevelNames> {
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

    /// The contract whose members a bare name can stand for. The head of a contract has `this` and `super`, but no members.
    pub fn member_scope(self) -> Option<Symbol<'a>> {
        self.contract.filter(|contract| contract.has_body() && contract.scope.start < self.offset)
    }
}

/// How a name reaches a declaration, which decides the type that a function or variable has there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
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

pub(crate) type Memo<K, V> = RefCell<FxHashMap<K, V>>;

/// An answer would have depended on more than `MAX_DEPTH` steps in a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LimitReached;

/// It remembers its answers, so it must not outlive a change to a source. A new one costs nothing.
pub struct Resolver<'a> {
    pub world: &'a dyn World,
    /// Whether the compiler's bindings are used.
    pub(crate) uses_bindings: bool,
    depth: Cell<u32>,
    /// The limit was reached, and the steps under way are giving up.
    is_unwinding: Cell<bool>,
    limits_reached: Cell<u32>,
    /// See [`Resolver::imported`].
    has_unreadable_import: Cell<bool>,
    pub(crate) memos: Memos<'a>,
}

#[derive(Default)]
pub(crate) struct Memos<'a> {
    pub constant_bytes: Memo<Symbol<'a>, Option<Constant>>,
    bases: Memo<Symbol<'a>, Rc<[Symbol<'a>]>>,
    linearizations: Memo<Symbol<'a>, Rc<[Symbol<'a>]>>,
    types: Memo<Symbol<'a>, Type<'a>>,
    functions: Memo<(Symbol<'a>, Via), Option<Rc<Function<'a>>>>,
    builtins: Memo<*const Builtin, Type<'a>>,
    constants: Memo<Symbol<'a>, Option<Rc<Number>>>,
    /// The pieces that constants were read from, by where they start.
    bodies: Memo<(*const Source, u32), Rc<Body<'a>>>,
    /// A file and those that it imports whole, directly or not.
    opened: Memo<*const Source, Rc<[&'a Source]>>,
    /// What a name means in a contract or file, apart from locals.
    names: Memo<(Scope<'a>, smol_str::SmolStr), Rc<[Member<'a>]>>,
    /// All that a function declares, sorted by name and then by the start of its scope.
    locals: Memo<Symbol<'a>, Rc<[Symbol<'a>]>>,
    directives: Memo<Scope<'a>, Rc<[using::Directive<'a>]>>,
    operators: Memo<Symbol<'a>, Rc<[Attachment<'a>]>>,
}

impl<'a> Resolver<'a> {
    pub fn new(world: &'a dyn World) -> Self {
        Resolver {
            world,
            uses_bindings: true,
            depth: Cell::new(0),
            is_unwinding: Cell::new(false),
            limits_reached: Cell::new(0),
            has_unreadable_import: Cell::new(false),
            memos: Memos::default(),
        }
    }

    /// One that goes by the rules of the language alone, so that saved and unsaved text are judged alike.
    pub fn without_bindings(world: &'a dyn World) -> Self {
        Resolver { uses_bindings: false, ..Resolver::new(world) }
    }

    /// What `work` gives, and whether that is whole. An answer that a limit cut off must not be kept.
    pub fn watch_limit<T>(&self, work: impl FnOnce() -> T) -> (T, Result<(), LimitReached>) {
        let before = self.limits_reached.get();
        let answer = work();
        let outcome = if self.limits_reached.get() == before { Ok(()) } else { Err(LimitReached) };
        (answer, outcome)
    }

    /// Runs one step of a recursion. Once one is too deep, all the steps that led to it fail, and at once.
    pub(crate) fn deeper<T>(&self, step: impl FnOnce() -> T) -> Result<T, LimitReached> {
        let depth = self.depth.get();
        self.is_unwinding.set(depth >= MAX_DEPTH || depth > 0 && self.is_unwinding.get());
        if self.is_unwinding.get() {
            self.limits_reached.set(self.limits_reached.get() + 1);
            return Err(LimitReached);
        }
        self.depth.set(depth + 1);
        let result = step();
        self.depth.set(depth);
        if self.is_unwinding.get() { Err(LimitReached) } else { Ok(result) }
    }

    /// `meanwhile` is the answer to a question that depends on itself.
    pub(crate) fn remember<K: Hash + Eq + Clone, V: Clone>(
        &self,
        memo: &Memo<K, V>,
        key: K,
        meanwhile: impl FnOnce() -> V,
        compute: impl FnOnce() -> V,
    ) -> Result<V, LimitReached> {
        if let Some(known) = memo.borrow().get(&key) {
            return Ok(known.clone());
        }
        memo.borrow_mut().insert(key.clone(), meanwhile());
        let answer = self.deeper(compute);
        match &answer {
            Ok(value) => memo.borrow_mut().insert(key, value.clone()),
            Err(LimitReached) => memo.borrow_mut().remove(&key),
        };
        answer
    }
}
