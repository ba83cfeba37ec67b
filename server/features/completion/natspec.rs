//! Completion in NatSpec: tags, the names after them, and a skeleton for the declaration below.

use super::item::{Item, ItemKind, escaped};
use super::labels::Labels;
use crate::features::View;
use solidx::edit::actions::Speller;
use solidx::sema::resolve::Place;
use solidx::syntax::Comment;
use solidx::syntax::natspec::{TagKind, own_tags};
use solidx::{Code, DeclKind, Span, Symbol};

pub fn items<'a>(view: View<'_, 'a>, code: &Code<'_, 'a>, comment: Comment, offset: u32) -> Vec<Item<'a>> {
    let text = &view.source.text;
    if offset < comment.span.start + "///".len() as u32 {
        return Vec::new();
    }
    let next = code.body.start(code.body.token_from(offset));
    let below = view.source.symbols_in(Span::new(next, next + 1)).next();
    let line = Span::new(view.source.line_at(offset).start.max(comment.span.start), offset).of(text);
    let typed = line.trim_start().trim_start_matches(['/', '*']).trim_start();
    let space = if line.ends_with(['/', '*']) { " " } else { "" };
    let replacing = |len: usize| Some(Span::new(offset - len as u32, offset));
    match (typed.split_once(' '), below) {
        (Some(("@inheritdoc", name)), Some(symbol)) if !name.contains(' ') => {
            let bases = documenting_bases(view, symbol).into_iter().filter_map(|base| base_item(view, symbol, base));
            bases.map(|item| Item { replaces: replacing(name.len()), ..item }).collect()
        }
        (Some((tag, name)), Some(symbol)) if !name.contains(' ') => undocumented(view, symbol, tag, offset),
        (None, _) if typed.is_empty() || typed.starts_with('@') => {
            let tag = |tag: &'static str| Item {
                insert: Some(format!("{space}{tag}")),
                replaces: replacing(typed.len()),
                ..Item::new(tag, ItemKind::Keyword)
            };
            let mut items: Vec<Item> = tags(view, below).into_iter().map(tag).collect();
            if typed.is_empty()
                && let Some(symbol) = below
                && own_tags(symbol).iter().all(|it| it.kind == TagKind::Notice && it.text.is_empty())
            {
                items.insert(0, skeleton(view, symbol, space, line_mark(comment, line), offset));
            }
            items
        }
        _ => Vec::new(),
    }
}

/// The parameters or results of `symbol`, as `tag` asks, that no tag but the one at `offset` names.
fn undocumented<'a>(view: View<'_, 'a>, symbol: Symbol<'a>, tag: &str, offset: u32) -> Vec<Item<'a>> {
    let mut variables: Vec<Symbol> = match tag {
        "@param" => symbol.parameters().collect(),
        "@return" => symbol.returns().collect(),
        _ => Vec::new(),
    };
    let tags = own_tags(symbol);
    let is_documented = |name: &str| tags.iter().any(|tag| tag.name == name && !tag.name_span.touches(offset));
    variables.retain(|it| !it.name.is_empty() && !is_documented(&it.name));
    variables.into_iter().map(|it| Item::of_symbol(view.resolver, it)).collect()
}

/// What starts the next line of a comment, after the indentation of `line`, the comment's part of this one.
fn line_mark(comment: Comment, line: &str) -> &'static str {
    match line.trim_start().chars().next() {
        _ if !comment.is_block => "/// ",
        Some('/') => " * ",
        Some('*') => "* ",
        _ => "",
    }
}

/// `base` as the file can name it, with its import if it has no name there yet.
fn base_item<'a>(view: View<'_, 'a>, documented: Symbol<'a>, base: Symbol<'a>) -> Option<Item<'a>> {
    let mut speller = Speller::new(view.for_edits(), Place::of(documented));
    let label = speller.name(base)?.into();
    Some(Item { label, imports: speller.into_edits(), ..Item::of_symbol(view.resolver, base) })
}

/// The bases that declare what `symbol` overrides.
fn documenting_bases<'a>(view: View<'_, 'a>, symbol: Symbol<'a>) -> Vec<Symbol<'a>> {
    let overridden = crate::project::closure(symbol, |it| view.resolver.overridden(it));
    overridden[1..].iter().filter_map(|it| it.contract()).collect()
}

/// The tags that solc accepts on a declaration.
fn tags<'a>(view: View<'_, 'a>, below: Option<Symbol<'a>>) -> Vec<&'static str> {
    let Some(symbol) = below else {
        return vec!["@title", "@author", "@notice", "@dev", "@param", "@return", "@inheritdoc", "@custom:"];
    };
    let is_public_variable = symbol.kind == DeclKind::StateVariable && symbol.is_externally_callable();
    let is_titled = symbol.kind.is_type() && symbol.kind != DeclKind::ValueType;
    let allowed = [
        ("@title", is_titled),
        ("@author", is_titled),
        ("@notice", !matches!(symbol.kind, DeclKind::StateVariable | DeclKind::Constant) || is_public_variable),
        ("@dev", true),
        ("@param", symbol.parameters().next().is_some()),
        ("@return", symbol.returns().next().is_some() || is_public_variable),
        ("@inheritdoc", !documenting_bases(view, symbol).is_empty()),
        ("@custom:", true),
    ];
    allowed.into_iter().filter_map(|(tag, is_allowed)| is_allowed.then_some(tag)).collect()
}

fn skeleton<'a>(view: View<'_, 'a>, symbol: Symbol<'a>, space: &str, mark: &str, offset: u32) -> Item<'a> {
    let allowed = tags(view, Some(symbol));
    let mut lines = Vec::new();
    if symbol.kind.is_contract() {
        lines.push("@title".to_string());
    }
    lines.push(if allowed.contains(&"@notice") { "@notice" } else { "@dev" }.to_string());
    lines.extend(symbol.parameters().filter(|it| !it.name.is_empty()).map(|it| format!("@param {}", it.name)));
    lines.extend(symbol.returns().map(|it| format!("@return {}", it.name).trim_end().to_string()));
    let line_start = format!("\n{mark}");
    let stops = lines.iter().enumerate().map(|(at, line)| format!("{} ${}", escaped(line), at + 1));
    Item {
        labels: Labels::with_detail(format!("NatSpec for {}", symbol.name)),
        snippet: Some(format!("{space}{}", stops.collect::<Vec<_>>().join(&line_start))),
        insert: Some(format!("{space}{}", lines.join(&line_start))),
        replaces: Some(Span::new(offset, offset)),
        ..Item::new("NatSpec skeleton", ItemKind::Snippet).ranked(0)
    }
}
