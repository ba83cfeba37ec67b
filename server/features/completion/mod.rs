//! Completion: finds what kind of place the cursor is in, and offers what can compile there.

mod context;
mod imports;
mod item;
mod keywords;
mod names;
mod natspec;

pub use item::{Handle, Item, ItemKind};

use super::View;
use crate::settings::CompletionMode;
use context::{Context, Expect};
use solidx::DeclKind;
use solidx::builtins::Owner;
use solidx::outline::Mutability;
use solidx::syntax::{Form, Kind};
use solidx::types::{Def, FunctionKind, Type};

#[derive(Default)]
pub struct Completions<'a> {
    pub items: Vec<Item<'a>>,
    /// More typing may bring other items.
    pub is_incomplete: bool,
}

/// `trigger` is the character that made the editor ask, if one did.
pub fn completion<'a>(view: View<'_, 'a>, offset: u32, mode: CompletionMode, trigger: Option<&str>) -> Completions<'a> {
    let code = view.resolver.code_at(view.source, offset);
    let tokens = &code.tokens;
    let is_unindexed = view.project.index.is_none();
    let done = |items| Completions { items, is_incomplete: is_unindexed };
    if let Some(comment) = tokens.comment_at(offset) {
        return Completions { items: natspec::items(view, &code, comment, offset), is_incomplete: false };
    }
    if let Some(string) = tokens.string_at(offset) {
        let items =
            if tokens.form == Form::Import { imports::paths(view, tokens[string].span, offset) } else { Vec::new() };
        return Completions { items, is_incomplete: false };
    }
    // The other trigger characters are for comments and paths.
    if trigger.is_some_and(|it| it != ".") {
        return Completions::default();
    }
    let context = Context::new(view, &code, offset);
    match (context.before_kind(), context.form) {
        (Kind::Number, _) if tokens[context.before].span.end >= offset => Completions::default(),
        (_, Form::Pragma) if context.before_kind() != Kind::Nothing && tokens.word(context.before) != "pragma" => {
            Completions::default()
        }
        (Kind::Dot, _) => done(members(&context)),
        (_, Form::Import) => done(imports::symbols(&context)),
        _ => match argument_names(&context) {
            Some(items) => done(items),
            None => {
                let mut completions = names::items(&context, mode);
                completions.is_incomplete |= is_unindexed;
                completions
            }
        },
    }
}

fn members<'a>(context: &Context<'_, '_, 'a>) -> Vec<Item<'a>> {
    let (code, tokens) = (context.code, &context.code.tokens);
    let end = tokens.before(context.before);
    if tokens[context.before].in_yul {
        let Some(variable) = code.target(end) else { return Vec::new() };
        let names = names::yul_suffixes(code.resolver, variable);
        return item::builtins(Owner::YulSuffix, context.place.source)
            .filter(|it| names.contains(&&*it.label))
            .collect();
    }
    // `1.` is the start of a fraction.
    if tokens.kind(end) == Kind::Number && !tokens.word(end).starts_with("0x") {
        return Vec::new();
    }
    let receiver = code.type_ending_at(end);
    let mut members = code.resolver.members(context.place, &receiver, None);
    let expect = context.expect();
    match (&receiver, expect) {
        (_, Expect::Anything) => {}
        (Type::Name(named), Expect::Modifier) => {
            members = named.symbol().map_or(Vec::new(), |it| code.resolver.contract_scope(it, None));
            members.retain(|it| it.symbol().is_some_and(|it| it.kind == DeclKind::Modifier));
        }
        (Type::Module(_), Expect::Modifier) => {
            members.retain(|it| it.symbol().is_some_and(|it| Expect::Base.admits_kind(it.kind)))
        }
        (Type::Name(_) | Type::Module(_), _) => {
            members.retain(|it| it.symbol().is_some_and(|it| expect.admits(code.resolver, it)))
        }
        _ => {}
    }
    members.iter().map(|member| Item::of_member(context, Some(&receiver), member)).collect()
}

/// In `f({…})` the parameters that are not given yet; in `f{…}()` the call options.
fn argument_names<'a>(context: &Context<'_, '_, 'a>) -> Option<Vec<Item<'a>>> {
    let (code, tokens) = (context.code, &context.code.tokens);
    let brace = context.bracket.filter(|&it| tokens.kind(it) == Kind::OpenBrace && !tokens[it].is_block)?;
    if !matches!(context.before_kind(), Kind::OpenBrace | Kind::Comma) || matches!(context.form, Form::Using) {
        return None;
    }
    let before = tokens.before(brace);
    let mut items: Vec<Item> = match tokens.kind(before) {
        _ if context.form == Form::Enum => Vec::new(),
        Kind::OpenParen => {
            let arguments = code.arguments(before);
            let overloads = code.overloads(before).into_iter().filter(|it| code.accepts(it, &arguments));
            let parameters: Vec<_> =
                overloads.flat_map(|it| it.arguments().to_vec()).filter_map(|it| it.symbol).collect();
            parameters
                .into_iter()
                .filter(|it| !it.name.is_empty())
                .map(|it| Item::of_symbol(code.resolver, it))
                .collect()
        }
        _ => {
            let is_new = tokens.word(tokens.before(tokens.chain_start(before))) == "new";
            let options: &[&str] = match code.type_ending_at(before) {
                _ if is_new => &["value", "salt"],
                Type::Function(it) if matches!(it.kind, FunctionKind::External | FunctionKind::Builtin) => {
                    let is_call = matches!(it.def, Some(Def::Builtin(builtin)) if builtin.name == "call");
                    if is_call || it.mutability == Mutability::Payable { &["value", "gas"] } else { &["gas"] }
                }
                _ => &[],
            };
            item::builtins(Owner::CallOption, context.place.source).filter(|it| options.contains(&&*it.label)).collect()
        }
    };
    let given = tokens.parts(brace).into_iter().filter(|part| Some(part.start) != context.word && part.len() > 1);
    let mut seen: Vec<String> = given.map(|part| tokens.word(part.start).into()).collect();
    items.retain(|item| {
        !seen.iter().any(|it| *it == item.label) && {
            seen.push(item.label.to_string());
            true
        }
    });
    let has_colon = context.word.is_some_and(|at| tokens.word(at + 1) == ":");
    for (position, item) in items.iter_mut().enumerate() {
        item.rank = Some(position.min(99) as u8);
        item.insert = (!has_colon).then(|| format!("{}: ", item.label));
    }
    Some(items)
}
