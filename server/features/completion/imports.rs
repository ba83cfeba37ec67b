//! Completion in an import directive: paths, and the names that a file exports.

use super::context::Context;
use super::item::{Item, ItemKind};
use super::{Completions, keywords, not_imported};
use crate::features::{Edit, View};
use solidx::Span;
use solidx::edit::imports::{import_path, path_literal};
use solidx::syntax::body::StmtKind;
use solidx::syntax::{Kind, TokenId};

/// The next part of the path in `string`, which has its quotes.
pub fn paths<'a>(view: View<'_, 'a>, string: Span, offset: u32) -> Vec<Item<'a>> {
    let (project, from) = (view.project, &view.source.path);
    let typed = Span::new(string.start + 1, offset).of(&view.source.text);
    let folder = &typed[..typed.rfind('/').map_or(0, |at| at + 1)];
    let names = project.imports.completions(from, folder).into_iter().filter(|it| !it.contains(['"', '\'', '\\']));
    let replaces = Some(Span::new(string.start + 1 + folder.len() as u32, offset));
    let item = |name: String| {
        let kind = if name.ends_with('/') { ItemKind::Folder } else { ItemKind::File };
        Item { replaces, ..Item::new(name, kind) }
    };
    names.map(item).collect()
}

pub fn symbols<'a>(context: &Context<'_, '_, 'a>) -> Completions<'a> {
    let (code, body) = (context.code, context.body);
    let is_in_braces = body.kind(TokenId::FIRST.next()) == Kind::OpenBrace
        && body.partner(TokenId::FIRST.next()).is_none_or(|it| it > context.word);
    let has_path = body.tokens().iter().any(|it| body.kind(it) == Kind::String);
    let items = match (context.before_kind(), is_in_braces) {
        (Kind::OpenBrace | Kind::Comma, true) if !has_path => return before_path(context),
        (Kind::OpenBrace | Kind::Comma, true) => {
            let listed = body
                .stmts()
                .filter_map(|it| if let StmtKind::Imported(name) = body[it].kind { Some(name) } else { None });
            let listed: Vec<&str> = listed.filter(|&it| it != context.word).map(|it| body.word(it)).collect();
            let mut exported = code.imported_source().map_or(Vec::new(), |it| code.resolver.file_scope(it, None));
            exported.retain(|it| !listed.contains(&it.name));
            let is_own = |it: &solidx::sema::resolve::Member| {
                it.symbol().zip(code.imported_source()).is_some_and(|(it, file)| it.source.path == file.path)
            };
            exported.iter().map(|it| Item::of_member(context, None, it).ranked(usize::from(!is_own(it)))).collect()
        }
        (Kind::CloseBrace | Kind::Name, false) => keywords::items("from").collect(),
        (Kind::Name | Kind::String | Kind::Binary(_), _) => keywords::items("as").collect(),
        _ => Vec::new(),
    };
    Completions { items, is_incomplete: false }
}

/// In braces that no path follows yet: a name of any file, which also writes the rest of the directive.
fn before_path<'a>(context: &Context<'_, '_, 'a>) -> Completions<'a> {
    let (view, body, word) = (context.view, context.body, context.body.token_span(context.word));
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
    found.items.iter_mut().enumerate().for_each(|(rank, item)| item.rank = Some(rank));
    found
}
