//! Completion in an import directive: paths, and the names that a file exports.

use super::context::Context;
use super::item::{Item, ItemKind};
use super::keywords;
use crate::features::View;
use solidx::Span;
use solidx::project::imports::{normalize, unit_name};
use solidx::syntax::Kind;
use std::collections::BTreeMap;

/// The next part of the path in `string`, which has its quotes.
pub fn paths<'a>(view: View<'_, 'a>, string: Span, offset: u32) -> Vec<Item<'a>> {
    let (project, from) = (view.project, &view.source.path);
    let typed = Span::new(string.start + 1, offset).of(&view.source.text);
    let folder = &typed[..typed.rfind('/').map_or(0, |at| at + 1)];
    let map = &project.import_map;
    let mut names = BTreeMap::new();

    let remapped = match unit_name(from, folder) {
        root if root.is_empty() => root,
        name => normalize(&map.remap(from, &format!("{}/", name.trim_end_matches('/')))),
    };
    let is_relative = folder.starts_with('.');
    let searched = map.search.iter().filter(|_| !is_relative).map(|it| format!("{it}/{remapped}"));
    let is_root = folder.is_empty();
    for place in [remapped.clone()].into_iter().chain(searched.filter(|_| !is_root)) {
        for entry in std::fs::read_dir(project.absolute(&place)).into_iter().flatten().flatten() {
            let Ok(name) = entry.file_name().into_string() else { continue };
            let is_folder = entry.path().is_dir();
            let is_self = normalize(&format!("./{place}/{name}")) == *from;
            if !name.starts_with('.')
                && !name.contains(['"', '\'', '\\'])
                && (is_folder || name.ends_with(".sol") && !is_self)
            {
                names.insert(if is_folder { name + "/" } else { name }, is_folder);
            }
        }
    }
    let prefixes = map.remappings.iter().filter(|it| from.starts_with(&it.context)).map(|it| &*it.prefix);
    for prefix in prefixes.chain(["./", "../"]) {
        names.extend(prefix.strip_prefix(folder).filter(|it| !it.is_empty()).map(|rest| (rest.to_string(), true)));
    }
    let replaces = Some(Span::new(string.start + 1 + folder.len() as u32, offset));
    let item = |(name, is_folder)| Item {
        replaces,
        ..Item::new(name, if is_folder { ItemKind::Folder } else { ItemKind::File })
    };
    names.into_iter().map(item).collect()
}

pub fn symbols<'a>(context: &Context<'_, '_, 'a>) -> Vec<Item<'a>> {
    let (code, tokens) = (context.code, &context.code.tokens);
    match (context.before_kind(), context.bracket) {
        (Kind::OpenBrace | Kind::Comma, Some(brace)) => {
            let listed = tokens.parts(brace).into_iter().filter(|it| !it.is_empty() && Some(it.start) != context.word);
            let listed: Vec<&str> = listed.map(|it| tokens.word(it.start)).collect();
            let mut exported = code.imported_source().map_or(Vec::new(), |it| code.resolver.file_scope(it, None));
            exported.retain(|it| !listed.contains(&it.name));
            let is_own = |it: &solidx::resolve::Member| {
                it.symbol().zip(code.imported_source()).is_some_and(|(it, file)| it.source.path == file.path)
            };
            exported.iter().map(|it| Item::of_member(context, None, it).ranked(u8::from(!is_own(it)))).collect()
        }
        (Kind::CloseBrace | Kind::Name, None) => keywords::items("from").collect(),
        (Kind::Name | Kind::String | Kind::Operator, _) => keywords::items("as").collect(),
        _ => Vec::new(),
    }
}
