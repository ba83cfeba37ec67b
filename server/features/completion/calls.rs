//! The parentheses that come with a function, and the folding of many overloads into one item.

use super::context::{Context, Expect};
use super::item::Item;
use super::ranking::Wanted;
use rustc_hash::FxHashMap;
use solidx::DeclKind;
use solidx::sema::resolve::{Member, Verdict, Via};
use solidx::sema::types::{Def, Type};
use solidx::syntax::Kind;

/// A name with more overloads than this is one item.
const MAX_OVERLOADS: usize = 4;

/// An item for each of `members`, or for all the overloads of a name that has many.
pub fn folded<'a>(members: &[Member<'a>], item: impl Fn(&Member<'a>) -> Item<'a>) -> Vec<Item<'a>> {
    let mut counts: FxHashMap<&str, usize> = FxHashMap::default();
    for member in members {
        *counts.entry(member.name).or_default() += 1;
    }
    let mut items = Vec::with_capacity(counts.len());
    for member in members {
        match counts.get(member.name).copied() {
            Some(..=MAX_OVERLOADS) => items.push(item(member)),
            Some(overloads) => {
                counts.remove(member.name);
                items.push(item(member).folding(overloads));
            }
            None => {}
        }
    }
    items
}

/// Has each item that would be called here bring its parentheses, with the cursor inside if it takes arguments.
pub fn add_parentheses<'a>(
    context: &Context<'_, '_, 'a>,
    wanted: &Wanted<'a>,
    receiver: Option<&Type<'a>>,
    items: &mut [Item<'a>],
) {
    if is_continued(context) || wanted.takes_function {
        return;
    }
    let expect = context.expect();
    let takes_error = expect == Expect::Error || wanted.types.iter().any(|it| matches!(it, Type::Revert));
    for item in items.iter_mut().filter(|it| !it.label.ends_with(']')) {
        let Some(member) = item.member else { continue };
        let Some(arguments) = argument_count(context, &member, expect, takes_error) else { continue };
        if is_only_named(context, wanted, receiver, item) {
            continue;
        }
        item.opens_call = arguments > 0 || item.is_folded;
        let inside = if item.opens_call { "$0" } else { "" };
        item.snippet = Some([&super::item::escaped(&item.label), "(", inside, ")"].concat());
    }
}

/// Whether arguments, call options, an index or a member already follow the word.
fn is_continued(context: &Context) -> bool {
    let next = context.word.next();
    if context.body.starts_line(next) {
        return false;
    }
    match context.next_kind() {
        Kind::OpenParen | Kind::OpenBracket | Kind::Dot => true,
        Kind::OpenBrace => context.body.gap_before(next).is_empty(),
        _ => false,
    }
}

/// How many arguments a call of `member` takes. `None` if it would not be called here.
fn argument_count<'a>(
    context: &Context<'_, '_, 'a>,
    member: &Member<'a>,
    expect: Expect,
    takes_error: bool,
) -> Option<usize> {
    let symbol = match member.def {
        Def::Builtin(builtin) => return Some(builtin.parameters?.len()),
        Def::Symbol(_) if member.via == Via::ContractName => return None,
        Def::Symbol(symbol) => symbol,
    };
    let parameters = symbol.parameters().count();
    match (symbol.kind, expect) {
        (DeclKind::Function | DeclKind::YulFunction, Expect::Anything) => {
            // The receiver is the first argument of an attached function.
            Some(if member.via == Via::Attached { parameters.saturating_sub(1) } else { parameters })
        }
        (DeclKind::StateVariable, _) if member.via == Via::Instance => {
            Some(context.view.resolver.function(symbol, member.via).parameters.len())
        }
        (DeclKind::Event, Expect::Event) => Some(parameters),
        (DeclKind::Error, _) if takes_error => Some(parameters),
        (DeclKind::Modifier, _) if parameters > 0 => Some(parameters),
        (DeclKind::Contract, Expect::Creatable | Expect::Modifier) => {
            Some(symbol.constructor().map_or(0, |it| it.parameters().count()))
        }
        _ => None,
    }
}

/// Whether a call of the item cannot be meant, so that it is there as a value or for its `.selector`.
fn is_only_named<'a>(
    context: &Context<'_, '_, 'a>,
    wanted: &Wanted<'a>,
    receiver: Option<&Type<'a>>,
    item: &Item<'a>,
) -> bool {
    let resolver = context.view.resolver;
    let Some(member) = item.member else { return false };
    let Some(symbol) = member.symbol() else { return false };
    // Another of the folded overloads may have a result that fits.
    if item.is_folded || !wanted.is_operand {
        return false;
    }
    if symbol.kind == DeclKind::Function && symbol.returns().next().is_none() {
        return true;
    }
    if !wanted.takes_selector() {
        return false;
    }
    let ty = resolver.member_type(context.place, receiver, &member);
    let Type::Function(function) = &ty else { return false };
    if receiver.is_none() || resolver.members(context.place, &ty, Some("selector")).is_empty() {
        return false;
    }
    // A hook such as `onERC721Received` returns its own selector.
    if context.code.owner() == Some(symbol) {
        return true;
    }
    let result = function.result();
    if wanted.cast.is_some() {
        return !matches!(result, Type::FixedBytes(_) | Type::Bytes(_) | Type::Int { bits: 32, .. });
    }
    wanted.types.iter().all(|it| resolver.copies(&result, it) == Verdict::No)
}
