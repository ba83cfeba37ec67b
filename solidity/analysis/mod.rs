//! What a function does: the storage that it reads and writes, its calls, its events and its guards.
//!
//! It is worked out in three steps. For
//!
//! ```text
//! function order(uint256 id) internal view returns (Order storage) { return orders[id]; }
//! function close(Order storage o) internal { o.done = true; }
//! function cancel(uint256 id) external { close(order(id)); }
//! ```
//!
//! 1. `reader` makes a [`Summary`] of each body alone: `order` returns a place in `orders`, `close` writes its first
//!    parameter, and `cancel` passes the result of its first call to its second.
//! 2. `flow` joins summaries along calls until nothing changes, for one concrete contract or as declared. That makes
//!    "writes `orders`" a direct effect of `cancel`, since it is what hands that place to a writer.
//! 3. `entry_points` gathers the direct effects of all that a function reaches, and `guards` its conditions.
//!
//! What cannot be followed is an effect of the kind `Unknown`. It is never left out, so an empty list is certain.

mod accesses;
mod entry_points;
mod flow;
mod guard_text;
mod guards;
mod namespaces;
mod naming;
mod reader;
mod summary;
mod taint;

pub use accesses::Accesses;
pub use entry_points::EntryPoint;
pub use namespaces::{Accessor, Namespace};
pub use summary::Summaries;

use crate::sema::resolve::{Dispatch, Memo, Resolver};
use crate::syntax::source::Symbol;
use crate::syntax::spelled;
use crate::syntax::text::Span;
use std::rc::Rc;
use std::sync::Arc;

spelled! {
    /// Spelled as in `effects.kind`.
    EffectKind {
        Write = "write",
        Read = "read",
        /// An external call that may change state, a low-level one too.
        Call = "call",
        StaticCall = "staticcall",
        DelegateCall = "delegatecall",
        Create = "create",
        SelfDestruct = "selfdestruct",
        Emit = "emit",
        Unknown = "unknown",
        Modifier = "modifier",
        Guard = "guard",
    }
}

impl EffectKind {
    /// Whether it runs other code, or sends Ether.
    pub fn is_call(self) -> bool {
        matches!(self, Self::Call | Self::StaticCall | Self::DelegateCall | Self::Create | Self::SelfDestruct)
    }
}

/// How the name of an unknown effect ends if a call may be one of several functions.
pub const UNKNOWN_OVERLOAD: &str = "whose overload is not certain";

/// The name of the unknown effect of a `delegatecall`.
pub const UNKNOWN_DELEGATE: &str = "whatever a delegatecall runs";

/// How it ends if a name means nothing.
const UNRESOLVED: &str = "which does not resolve";

#[derive(Clone, Debug, PartialEq)]
pub struct Effect<'a> {
    pub kind: EffectKind,
    /// `Vault.total`, `IERC20.transfer`, `Paid`, or words that say what is unknown.
    pub name: String,
    /// The variable, field, constant, function, contract, event or modifier, where one is named.
    pub target: Option<Symbol<'a>>,
    /// The function or modifier that has it, and where.
    pub function: Symbol<'a>,
    pub span: Span,
    pub is_transient: bool,
    pub sends_value: bool,
}

impl<'a> Effect<'a> {
    fn new(kind: EffectKind, name: impl Into<String>, function: Symbol<'a>, span: Span) -> Self {
        Effect { kind, name: name.into(), target: None, function, span, is_transient: false, sends_value: false }
    }

    /// Its name, with `{value}` if it sends Ether.
    pub fn label(name: &str, sends_value: bool) -> String {
        format!("{name}{}", if sends_value { "{value}" } else { "" })
    }
}

/// It remembers its answers, so it must not outlive its resolver's sources. A new one costs nothing.
pub struct Analysis<'r, 'a> {
    pub resolver: &'r Resolver<'a>,
    memos: Memos<'a>,
}

#[derive(Default)]
struct Memos<'a> {
    shared: Option<Arc<Summaries<'a>>>,
    summaries: Memo<Symbol<'a>, Arc<summary::Summary<'a>>>,
    flows: Memo<flow::Key<'a>, Rc<flow::Flow<'a>>>,
    direct: Memo<flow::Key<'a>, Rc<[Effect<'a>]>>,
    guards: Memo<flow::Key<'a>, Rc<[guards::Guard<'a>]>>,
}

impl<'r, 'a> Analysis<'r, 'a> {
    pub fn new(resolver: &'r Resolver<'a>) -> Self {
        Analysis { resolver, memos: Memos::default() }
    }

    /// One of several, each on a thread of its own, that read each body only once between them.
    pub fn sharing(resolver: &'r Resolver<'a>, summaries: Arc<Summaries<'a>>) -> Self {
        Analysis { resolver, memos: Memos { shared: Some(summaries), ..Memos::default() } }
    }
}

/// Appends those that are not there yet. The lists are short.
fn add_new<T: PartialEq>(list: &mut Vec<T>, more: impl IntoIterator<Item = T>) {
    for item in more {
        if !list.contains(&item) {
            list.push(item);
        }
    }
}
