//! Completion in an import directive: paths, and the names that a file exports.

use super::context::Context;
use super::item::{Item, ItemKind};
use super::keywords;
use crate::features::View;
use solidx::Span;
use solidx::body::StmtKind;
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

pub fn symbols<'a>(context: &Context<'_, '_, 'a>) -> Vec<Item<'a>> {
    let (code, body) = (context.code, context.body);
    let is_in_braces = body.kind(TokenId::FIRST.next()) == Kind::OpenBrace
        && body.partner(TokenId::FIRST.next()).is_none_or(|it| it > context.word);
    match (context.before_kind(), is_in_braces) {
        (Kind::OpenBrace | Kind::Comma, true) => {
            let listed = body
                .stmts()
                .filter_map(|it| if let StmtKind::Imported(name) = body[it].kind { Some(name) } else { None });
            let listed: Vec<&str> = listed.filter(|&it| it != context.word).map(|it| body.word(it)).collect();
            let mut exported = code.imported_source().map_or(Vec::new(), |it| code.resolver.file_scope(it, None));
            exported.retain(|it| !listed.contains(&it.name));
            let is_own = |it: &solidx::resolve::Member| {
                it.symbol().zip(code.imported_source()).is_some_and(|(it, file)| it.source.path == file.path)
            };
            exported.iter().map(|it| Item::of_member(context, None, it).ranked(u8::from(!is_own(it)))).collect()
        }
        (Kind::CloseBrace | Kind::Name, false) => keywords::items("from").collect(),
        (Kind::Name | Kind::String | Kind::Binary(_), _) => keywords::items("as").collect(),
        _ => Vec::new(),
    }
}
