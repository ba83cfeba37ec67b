//! One thing that is offered.

use super::context::Context;
use crate::features::Edit;
use solidx::builtins::{Builtin, Owner};
use solidx::outline::Mutability;
use solidx::resolve::{Member, Via};
use solidx::types::{Def, Type};
use solidx::{DeclKind, Resolver, Span, Symbol, signature};
use std::borrow::Cow;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ItemKind {
    Declared(DeclKind),
    Keyword,
    Unit,
    File,
    Folder,
    Snippet,
}

/// What the item's docs are made from when the editor asks for them.
#[derive(Clone, Copy, Debug)]
pub enum Handle<'a> {
    Symbol(Symbol<'a>),
    Builtin(&'static Builtin),
    /// A name at the top level of a file that was not read.
    Export(&'a str),
}

#[derive(Clone, Debug)]
pub struct Item<'a> {
    pub label: Cow<'a, str>,
    pub kind: ItemKind,
    pub detail: Option<String>,
    pub selector: Option<String>,
    pub description: Option<String>,
    /// Lower comes first.
    pub rank: Option<u8>,
    /// What is inserted, if not the label.
    pub insert: Option<String>,
    /// The same with tab stops.
    pub snippet: Option<String>,
    /// What it replaces, if not the word at the cursor.
    pub replaces: Option<Span>,
    pub import: Option<Edit>,
    pub handle: Option<Handle<'a>>,
}

impl<'a> Item<'a> {
    pub fn new(label: impl Into<Cow<'a, str>>, kind: ItemKind) -> Self {
        let (detail, selector, description, insert, snippet) = Default::default();
        Item {
            label: label.into(),
            kind,
            detail,
            selector,
            description,
            rank: None,
            insert,
            snippet,
            replaces: None,
            import: None,
            handle: None,
        }
    }

    pub fn ranked(self, rank: u8) -> Self {
        Item { rank: Some(rank), ..self }
    }

    pub fn of_symbol(resolver: &Resolver<'a>, symbol: Symbol<'a>) -> Self {
        Item::of_declared(resolver, symbol, &symbol.decl().name, Via::Scope)
    }

    fn of_declared(resolver: &Resolver<'a>, symbol: Symbol<'a>, name: &'a str, via: Via) -> Self {
        let is_getter = symbol.kind == DeclKind::StateVariable && via == Via::Instance;
        let kind = match symbol.kind {
            _ if is_getter => DeclKind::Function,
            _ if symbol.mutability == Some(Mutability::Constant) => DeclKind::Constant,
            kind => kind,
        };
        let mut item = Item { handle: Some(Handle::Symbol(symbol)), ..Item::new(name, ItemKind::Declared(kind)) };
        let readable = if is_getter {
            signature::of_function(&resolver.function(symbol, via), name)
        } else {
            signature::of_symbol(symbol)
        };
        match resolver.abi(symbol).filter(|_| kind == DeclKind::Function) {
            Some(abi) => {
                let readable = readable.text.strip_prefix("function ").unwrap_or(&readable.text);
                (item.selector, item.description) = (Some(abi.selector.to_string()), Some(readable.into()));
                item.detail = Some(abi.signature);
            }
            None => item.detail = Some(readable.text),
        }
        item
    }

    fn of_builtin(builtin: &'static Builtin, ty: &Type<'a>) -> Self {
        let kind = if builtin.parameters.is_some() { DeclKind::Function } else { DeclKind::Field };
        let detail = Some(signature::of_builtin(builtin, ty).text);
        Item { detail, handle: Some(Handle::Builtin(builtin)), ..Item::new(builtin.name, ItemKind::Declared(kind)) }
    }

    pub fn of_member(context: &Context<'_, '_, 'a>, receiver: Option<&Type<'a>>, member: &Member<'a>) -> Self {
        let resolver = context.view.resolver;
        match member.def {
            Def::Symbol(symbol) => Item::of_declared(resolver, symbol, member.name, member.via),
            Def::Builtin(builtin) => Item::of_builtin(builtin, &resolver.member_type(context.place, receiver, member)),
        }
    }
}

pub fn builtins<'a>(owner: Owner, source: &solidx::Source) -> impl Iterator<Item = Item<'a>> {
    let available = owner.builtins().iter().filter(|it| it.availability.fits_pragmas(source));
    available.map(|it| Item::of_builtin(it, &it.ty(&Type::Unknown, &Type::Unknown)))
}
