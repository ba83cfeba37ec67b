//! Completion in an import directive: paths, and the names that a file exports.

use super::context::Context;
use super::item::{Item, ItemKind, number_in_order};
use super::{Completions, keywords, not_imported};
use crate::features::{Edit, View};
use solidx::Span;
use solidx::edit::imports::{import_path, path_literal};
use solidx::syntax::body::StmtKind;
use solidx::syntax::{Kind, TokenId};

/// The next part of the path in `string`, which has its quotes.
pub fn paths<'a>(view: View<'_, 'a>, string: Span, offset: u32) -> Vec<Item<'a>> {
    let typed = Span::new(string.start + 1, offset).of(&view.source.text);
    let folder = &typed[..typed.rfind('/').map_or(0, |at| at + 1)];
    let names = view.project.imports.completions(&view.source.path, folder);
    let names = names.into_iter().filter(|it| !it.contains(['"', '\'', '\\']));
    let replaces = Some(Span::new(string.start + 1 + folder.len() as u32, offset));
    let item = |name: String| {
        let kind = if name.ends_with('/') { ItemKind::Folder } else { ItemKind::File };
        Item { replaces, ..Item::new(name, kind) }
    };
    names.map(item).collect()
}

pub fn symbols<'a>(context: &Context<'_, '_, 'a>) -> Completions<'a> {
    let body = context.body;
    let is_in_braces = body.kind(TokenId::FIRST.next()) == Kind::OpenBrace
        && body.partner(TokenId::FIRST.next()).is_none_or(|it| it > context.word);
    let has_path = body.tokens().iter().any(|it| body.kind(it) == Kind::String);
    let items = match (context.before_kind(), is_in_braces) {
        (Kind::OpenBrace | Kind::Comma, true) if !has_path => return before_path(context),
        (Kind::OpenBrace | Kind::Comma, true) => not_yet_listed(context),
        (Kind::CloseBrace | Kind::Name, false) => keywords::items("from").collect(),
        (Kind::Name | Kind::String | Kind::Binary(_), _) => keywords::items("as").collect(),
        _ => Vec::new(),
    };
    Completions { items, is_incomplete: false }
}

/// The names of the imported file that the braces lack. Those that it declares come before those that it imports.
fn not_yet_listed<'a>(context: &Context<'_, '_, 'a>) -> Vec<Item<'a>> {
    let Context { code, body, .. } = *context;
    let Some(imported) = code.imported_source() else { return Vec::new() };
    let mut listed = Vec::new();
    for statement in body.stmts() {
        if let StmtKind::Imported(name) = body[statement].kind
            && name != context.word
        {
            listed.push(body.word(name));
        }
    }
    let mut items = Vec::new();
    for member in code.resolver.file_scope(imported, None).iter().filter(|it| !listed.contains(&it.name)) {
        let is_declared_there = member.symbol().is_some_and(|it| it.source.path == imported.path);
        items.push(Item::of_member(context, None, member).ranked(if is_declared_there { 0 } else { 1 }));
    }
    items
}

/// In braces that no path follows yet: a name of any file, which also writes the rest of the directive.
fn before_path<'a>(context: &Context<'_, '_, 'a>) -> Completions<'a> {
    let Context { view, body, .. } = *context;
    let word = body.token_span(context.word);
    let close = body.partner(TokenId::FIRST.next());
    // From the closing brace to the last of what may already follow it on its line.
    let tail = close.map(|close| {
        let is_tail = |&at: &TokenId| !body.starts_line(at) && matches!(body.word(at), "from" | ";");
        let last = body.tokens().iter().skip_while(|&it| it <= close).take_while(is_tail).last();
        Span::new(body.start(close), body.token_span(last.unwrap_or(close)).end)
    });
    let mut found = not_imported::matching(context, |name, kind, path| {
        let written = import_path(view.for_edits(), path);
        let rest = format!("}} from {};", path_literal(view.source, &written));
        let item = not_imported::item(name, kind, path, written);
        Some(match tail {
            Some(tail) if tail.start > word.end => Item { imports: vec![Edit::replace(tail, rest)], ..item },
            _ => {
                let replaces = Some(Span::new(word.start, tail.map_or(word.end, |it| it.end)));
                Item { insert: Some(format!("{name}{rest}")), replaces, ..item }
            }
        })
    });
    number_in_order(&mut found.items);
    found
}
