//! One thing that is offered.

use super::context::Context;
use super::labels::Labels;
use crate::features::Edit;
use smol_str::format_smolstr;
use solidx::present::signature;
use solidx::sema::builtins::{Builtin, Owner};
use solidx::sema::resolve::{Member, Via};
use solidx::sema::types::{Def, Type};
use solidx::syntax::outline::Mutability;
use solidx::{DeclKind, Resolver, Span, Symbol};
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
    pub labels: Labels,
    /// Lower comes first.
    pub rank: Option<usize>,
    /// What the editor matches against the typed text, if not the label.
    pub filter: Option<&'a str>,
    /// What is inserted, if not the label.
    pub insert: Option<String>,
    /// The same with tab stops. Editors indent its later lines as the first, so it has only a tab for each further level.
    pub snippet: Option<String>,
    /// What it replaces, if not the word at the cursor.
    pub replaces: Option<Span>,
    pub imports: Vec<Edit>,
    pub handle: Option<Handle<'a>>,
    /// What it stands for, if that is a name in code.
    pub member: Option<Member<'a>>,
    /// It stands for all the overloads of its name.
    pub is_folded: bool,
    /// Its snippet leaves the cursor at the first argument of a call.
    pub opens_call: bool,
}

impl<'a> Item<'a> {
    pub fn new(label: impl Into<Cow<'a, str>>, kind: ItemKind) -> Self {
        Item {
            label: label.into(),
            kind,
            labels: Labels::default(),
            rank: None,
            filter: None,
            insert: None,
            snippet: None,
            replaces: None,
            imports: Vec::new(),
            handle: None,
            member: None,
            is_folded: false,
            opens_call: false,
        }
    }

    pub fn ranked(self, rank: usize) -> Self {
        Item { rank: Some(rank), ..self }
    }

    /// The item of the first overload, made to stand for all.
    pub fn folding(self, overloads: usize) -> Self {
        let labels = Labels {
            detail: self.labels.detail.map(|first| format_smolstr!("{first} (+{} overloads)", overloads - 1)),
            selector: None,
            description: Some(format_smolstr!("{overloads} overloads")),
        };
        Item { labels, is_folded: true, ..self }
    }

    pub fn of_symbol(resolver: &Resolver<'a>, symbol: Symbol<'a>) -> Self {
        Item { labels: Labels::of(resolver, symbol, false), ..Item::of_declared(symbol, &symbol.decl().name, false) }
    }

    fn of_declared(symbol: Symbol<'a>, name: &'a str, is_getter: bool) -> Self {
        let kind = match symbol.kind {
            _ if is_getter => DeclKind::Function,
            _ if symbol.mutability == Some(Mutability::Constant) => DeclKind::Constant,
            kind => kind,
        };
        Item { handle: Some(Handle::Symbol(symbol)), ..Item::new(name, ItemKind::Declared(kind)) }
    }

    fn of_builtin(builtin: &'static Builtin, ty: &Type<'a>) -> Self {
        let kind = if builtin.parameters.is_some() { DeclKind::Function } else { DeclKind::Field };
        let labels = Labels::with_detail(signature::of_builtin(builtin, ty).text);
        Item { labels, handle: Some(Handle::Builtin(builtin)), ..Item::new(builtin.name, ItemKind::Declared(kind)) }
    }

    pub fn of_member(context: &Context<'_, '_, 'a>, receiver: Option<&Type<'a>>, member: &Member<'a>) -> Self {
        let resolver = context.view.resolver;
        let item = match member.def {
            Def::Symbol(symbol) => {
                let is_getter = symbol.kind == DeclKind::StateVariable && member.via == Via::Instance;
                let labels = context.labels.get(context.view, symbol, is_getter);
                Item { labels, ..Item::of_declared(symbol, member.name, is_getter) }
            }
            Def::Builtin(builtin) => Item::of_builtin(builtin, &resolver.member_type(context.place, receiver, member)),
        };
        Item { member: Some(*member), ..item }
    }
}

/// Ranks the items as they are listed.
pub fn number_in_order(items: &mut [Item]) {
    for (rank, item) in items.iter_mut().enumerate() {
        item.rank = Some(rank);
    }
}

pub fn builtins<'a>(context: &Context<'_, '_, 'a>, owner: Owner) -> Vec<Item<'a>> {
    let available = owner.builtins().iter().filter(|it| it.availability.fits_pragmas(context.place.source));
    let members = available.map(|it| Member { name: it.name, def: Def::Builtin(it), via: Via::Scope, alias: None });
    members.filter(|it| context.has(it)).map(|it| Item::of_member(context, Some(&Type::Unknown), &it)).collect()
}

pub fn builtins_named<'a>(context: &Context<'_, '_, 'a>, owner: Owner, names: &[&str]) -> Vec<Item<'a>> {
    builtins(context, owner).into_iter().filter(|it| names.contains(&&*it.label)).collect()
}

/// `text` as it must be written in a snippet.
pub fn escaped(text: &str) -> Cow<'_, str> {
    if text.bytes().any(|it| matches!(it, b'\\' | b'$')) {
        text.replace('\\', "\\\\").replace('$', "\\$").into()
    } else {
        text.into()
    }
}
