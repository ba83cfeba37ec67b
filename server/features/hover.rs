//! Hover: the signature, selector and docs of what is under the cursor.

use super::View;
use super::shared::construction::{Construction, construction};
use crate::cache::{Basis, Cached};
use rustc_hash::FxHashMap;
use solidx::analysis::Analysis;
use solidx::present::describe::{Description, Markup};
use solidx::present::effects::effect_facts;
use solidx::present::signature;
use solidx::present::{self, Fact};
use solidx::sema::code::{Meaning, Target};
use solidx::sema::resolve::Via;
use solidx::sema::types::{Def, Type};
use solidx::syntax::body::{ExprId, ExprKind};
use solidx::syntax::{Kind, TokenId};
use solidx::{DeclKind, Span, Symbol};
use std::cell::RefCell;

/// An ambiguous name shows this many of its overloads.
const MAX_OVERLOADS: usize = 12;

const MAX_CACHED: usize = 256;

/// What one file's hovers say of each declaration, until any text changes. A function's effects take reading every body
/// that it reaches, and a field's slot a search for its namespace.
#[derive(Default)]
pub struct HoverCache(RefCell<Cached<FxHashMap<Key, Description>>>);

#[derive(PartialEq, Eq, Hash)]
struct Key {
    path: String,
    offset: u32,
    /// The compiler's bindings applied in that file.
    is_bound: bool,
    /// The path and offset of the contract whose overrides apply.
    deployed: Option<(String, u32)>,
}

impl HoverCache {
    fn describe<'a>(&self, view: View<'_, 'a>, symbol: Symbol<'a>, deployed: Option<Symbol<'a>>) -> Description {
        let mut cached = self.0.borrow_mut();
        let by_place = cached.current(view.project.stamp(&[Basis::Names, Basis::Buffers]));
        if by_place.len() >= MAX_CACHED {
            *by_place = FxHashMap::default();
        }
        let is_bound = view.project.are_imports_as_indexed(symbol.source);
        let place = Key {
            path: symbol.source.path.clone(),
            offset: symbol.offset,
            is_bound,
            deployed: deployed.map(|it| (it.source.path.clone(), it.offset)),
        };
        if let Some(description) = by_place.get(&place) {
            return description.clone();
        }
        let (description, outcome) = view.resolver.watch_limit(|| {
            let mut description = describe(view, symbol);
            description.facts.extend(effect_facts(&Analysis::new(view.resolver), symbol, deployed));
            description
        });
        if outcome.is_ok() {
            by_place.insert(place, description.clone());
        }
        description
    }
}

pub fn hover(view: View, offset: u32, markup: Markup, cache: &HoverCache) -> Option<(Span, String)> {
    let mention = view.mention_at(offset)?;
    let code = &mention.code;
    let symbols = mention.symbols();
    let description = match (&mention.meaning, &symbols[..]) {
        (_, &[contract]) if let Some(Construction { constructor, deployed }) = construction(&mention) => {
            let mut description = cache.describe(view, constructor, Some(deployed));
            if description.docs.is_empty() {
                description.docs = view.resolver.docs(contract);
            }
            description
        }
        (_, &[symbol]) if symbol.is_global() => cache.describe(view, symbol, deployed(code, mention.token, symbol)),
        (_, &[symbol]) => describe(view, symbol),
        (_, [_, ..]) => overloads(&symbols),
        (Meaning::Declares(alias), []) => describe(view, *alias),
        (Meaning::Uses(member), []) => builtin(code, mention.token?, member)?,
        (Meaning::Ambiguous(members), []) => builtin(code, mention.token?, members.first()?)?,
        (Meaning::Unknown, []) => {
            let at = mention.token.filter(|&at| matches!(code.body.kind(at), Kind::Elementary | Kind::Unit))?;
            Description::of_word(code.body.word(at))?
        }
    };
    Some((mention.span, description.render(markup)))
}

/// For a name that may be any of these: their signatures alone.
fn overloads(symbols: &[Symbol]) -> Description {
    let mut lines: Vec<String> = symbols.iter().take(MAX_OVERLOADS).map(|&it| signature::of_symbol(it).text).collect();
    if symbols.len() > MAX_OVERLOADS {
        lines.push(format!("// and {} more", symbols.len() - MAX_OVERLOADS));
    }
    Description { code: lines.join("\n"), ..Description::default() }
}

/// The contract that a function runs in where it is named at `at`: that of its receiver, or the one around the name.
fn deployed<'a>(code: &solidx::Code<'_, 'a>, at: Option<TokenId>, function: Symbol<'a>) -> Option<Symbol<'a>> {
    if !function.kind.is_callable() {
        return None;
    }
    match code.body[code.body.named_by(at?)?].kind {
        ExprKind::Member { base, .. } if let Type::Contract(receiver) = code.type_of(base) => Some(*receiver),
        _ => code.contract,
    }
}

pub fn describe<'a>(view: View<'_, 'a>, symbol: Symbol<'a>) -> Description {
    let mut description = present::describe::describe(view.resolver, symbol);
    description.facts.extend(origin(view, symbol));
    description.facts.extend(view.project.gas(symbol).map(|gas| Fact::gas(symbol, gas)));
    description
}

/// The contract or type that declares it, and the file if that is another one.
fn origin(view: View, symbol: Symbol) -> Option<Fact> {
    let path = &symbol.source.path;
    let other_file = if *path == view.source.path { None } else { Some(path) };
    let owner = match symbol.kind {
        // An enum value is spelled with its enum.
        DeclKind::EnumValue => symbol.parent()?.parent(),
        _ if symbol.is_global() => symbol.parent(),
        _ => None,
    };
    match (owner, other_file) {
        (Some(owner), file) => {
            let note = file.map(|it| format!(", {it}")).unwrap_or_default();
            Some(Fact { note, ..Fact::new("Declared in", owner.qualified_name()) })
        }
        // A path may hold anything, so it goes where it is escaped.
        (None, Some(file)) => Some(Fact { note: file.clone(), ..Fact::new("Declared in", "") }),
        (None, None) => None,
    }
}

fn builtin<'a>(code: &solidx::Code<'_, 'a>, at: TokenId, target: &Target<'a>) -> Option<Description> {
    let Def::Builtin(builtin) = target.def else { return None };
    let receiver = code.body.named_by(at).and_then(|expr| match code.body[expr].kind {
        ExprKind::Member { base, .. } => Some(base),
        _ => None,
    });
    let ty = code.resolver.builtin_type(code.place(at), receiver.map(|it| code.type_of(it)), builtin);
    let mut description = Description::of_builtin(builtin, &ty);
    description.facts.extend(match builtin.name {
        "selector" => receiver.and_then(|it| selector(code, it)),
        "interfaceId" => receiver.and_then(|it| interface_id(code, it)),
        _ => None,
    });
    Some(description)
}

/// The value of `receiver.selector`.
fn selector(code: &solidx::Code, receiver: ExprId) -> Option<Fact> {
    let member = code.member(receiver)?;
    let symbol = member.symbol()?;
    // Named without an instance, a variable gives the function that it holds, and not its getter.
    if symbol.kind.is_variable() && member.via != Via::Instance {
        return None;
    }
    let abi = code.resolver.abi(symbol)?;
    Some(Fact { note: format!(", of {}", abi.signature), ..Fact::new("Value", abi.selector) })
}

/// The value of `receiver.interfaceId`.
fn interface_id(code: &solidx::Code, receiver: ExprId) -> Option<Fact> {
    let ExprKind::TypeInfo(name) = code.body[receiver].kind else { return None };
    let interface = code.target(code.body.name_of(name)?)?;
    Some(Fact::new("Value", code.resolver.interface_id(interface)?))
}
