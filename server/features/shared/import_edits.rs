//! Spells the path of an import, and adds a name to a file's imports.

use crate::features::{Edit, View};
use crate::project::Project;
use solidx::outline::ImportedNames;
use solidx::project::imports::{ImportMap, is_inside};
use solidx::syntax::Form;
use solidx::{DeclKind, World};
use std::path::Path;

/// `./B.sol` or `../b/B.sol`
pub fn relative_import(from: &str, target: &str) -> String {
    let rooted = |path: &str| Path::new("/").join(path);
    let folder = rooted(from.rsplit_once('/').map_or("", |it| it.0));
    let path = crate::workspace::relative(&folder, &rooted(target)).unwrap_or_default();
    if path.starts_with("../") { path } else { format!("./{path}") }
}

/// The shortest spelling through a remapping that leads to `target`.
pub fn remapped_import(map: &ImportMap, from: &str, target: &str) -> Option<String> {
    let spellings =
        map.remappings.iter().filter_map(|it| Some(format!("{}{}", it.prefix, target.strip_prefix(&it.target)?)));
    spellings.filter(|it| leads_to(map, from, it, target)).min_by_key(String::len)
}

pub fn leads_to(map: &ImportMap, from: &str, written: &str, target: &str) -> bool {
    map.resolve(from, written, &|path| path == target).is_some()
}

/// How `from` best imports `target`: a dependency through its remapping, the project's own file relatively.
pub fn import_path(project: &Project, from: &str, target: &str) -> String {
    let is_foreign = project.is_dependency(target);
    let package = target.strip_prefix("node_modules/").filter(|it| leads_to(&project.import_map, from, it, target));
    let short = is_foreign.then(|| remapped_import(&project.import_map, from, target).or(package.map(String::from)));
    short.flatten().unwrap_or_else(|| if is_inside(from, "") { relative_import(from, target) } else { target.into() })
}

/// A string literal that means `text`.
pub fn quoted(text: &str, quote: char) -> String {
    let escape = |byte: u8| match byte {
        b' '..=b'~' if byte != b'\\' && char::from(byte) != quote => char::from(byte).to_string(),
        _ => format!("\\x{byte:02x}"),
    };
    format!("{quote}{}{quote}", text.bytes().map(escape).collect::<String>())
}

/// The other files that declare `name` at their top level, the project's own first.
pub fn exporters<'a>(view: View<'_, 'a>, name: &str) -> Vec<(&'a str, DeclKind)> {
    let project = view.project;
    let indexed = project.index.iter().flat_map(|index| index.named(name)).filter(|it| it.container.is_none());
    let indexed = indexed.filter(|it| project.buffer(&it.file.path).is_none()).map(|it| (&*it.file.path, it.kind));
    let open = project.open_sources().flat_map(|it| it.named(None, Some(name))).map(|it| (&*it.source.path, it.kind));
    let mut found: Vec<_> = indexed.chain(open).collect();
    found.retain(|&(path, kind)| path != view.source.path && !matches!(kind, DeclKind::Alias | DeclKind::Namespace));
    found.sort_by_key(|&(path, _)| (project.is_dependency(path), path));
    found.dedup_by_key(|it| it.0);
    found
}

/// Whether `path` declares `name` now, whatever the index says.
pub fn still_exports(project: &Project, path: &str, name: &str) -> bool {
    project.source(path).is_some_and(|it| !it.named(None, Some(name)).is_empty())
}

/// Imports `name` from `target`: in the braces of an import of that file, or on a line after the last directive.
pub fn add_import(view: View, name: &str, target: &str) -> Edit {
    let source = view.source;
    let same_file =
        source.imports().filter(|(it, path)| *path == Some(target) && matches!(it.names, ImportedNames::Listed(_)));
    if let Some(last) = same_file.filter_map(|(import, _)| import.listed().last()).next() {
        return Edit::insert(last.span.end, format!(", {name}"));
    }
    let quote = source.outline.imports.first().and_then(|it| it.path_span.of(&source.text).chars().next());
    let path = quoted(&import_path(view.project, &source.path, target), quote.filter(|&it| it == '\'').unwrap_or('"'));
    let (line, eol) = (format!("import {{{name}}} from {path};"), view.line_break());
    let directives = source.outline.pieces.iter().take_while(|it| matches!(it.form, Form::Pragma | Form::Import));
    match directives.filter(|it| it.is_finished).last() {
        Some(last) => {
            let rest = solidx::Span::new(last.span.end, view.line_at(last.span.end).end);
            let end = if rest.of(&source.text).trim_start().starts_with("//") { rest.end } else { rest.start };
            Edit::insert(end, format!("{}{eol}{line}", if last.form == Form::Pragma { eol } else { "" }))
        }
        None => {
            let first = source.top_level().next().filter(|it| !it.doc.is_empty()).map(|it| it.doc.start);
            let first = first.or(source.outline.pieces.first().map(|it| it.first));
            Edit::insert(first.unwrap_or(0), format!("{line}{eol}{eol}"))
        }
    }
}
