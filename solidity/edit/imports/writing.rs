//! Spells the path of an import, and adds a name to a file's imports.

use crate::edit::{Edit, Project, View};
use crate::project::imports::{Rules, is_inside};
use crate::project::resolution::relative_import;
use crate::syntax::body::Form;
use crate::syntax::source::Source;
use std::collections::{BTreeMap, BTreeSet};

/// The best spelling through a remapping or a package's name that leads to `target`.
pub fn named_import(project: &dyn Project, from: &str, target: &str) -> Option<String> {
    let spellings = project.import_rules().named_spellings(from, target);
    spellings.into_iter().find(|written| project.import_leads_to(from, written, target))
}

/// The path itself, if the build tool allows that.
fn direct_import(project: &dyn Project, from: &str, target: &str) -> Option<String> {
    let written = if is_inside(from, "") { relative_import(from, target) } else { target.into() };
    let is_allowed = allows_any_path(project) || project.import_leads_to(from, &written, target);
    is_allowed.then_some(written)
}

fn allows_any_path(project: &dyn Project) -> bool {
    project.import_rules().map.rules == Rules::Forge
}

/// A dependency through its remapping or its package, and the project's own file relatively.
/// `None` if the build tool allows no way.
fn legal_import_path(project: &dyn Project, from: &str, target: &str) -> Option<String> {
    let named = || named_import(project, from, target);
    let direct = || direct_import(project, from, target);
    if project.is_dependency(target) { named().or_else(direct) } else { direct().or_else(named) }
}

/// How the file best imports `target`: as it, or else the project, already spells that package.
pub fn import_path(view: View, target: &str) -> String {
    let project = view.project;
    let from = &view.source.path;
    let mut customary = project.customary_spellings(view.source, target).into_iter();
    customary
        .find(|written| project.import_leads_to(from, written, target))
        .or_else(|| legal_import_path(project, from, target))
        .unwrap_or_else(|| relative_import(from, target))
}

/// Whether `from` has a legal way to import `target`. Under Hardhat, a package's own dependencies may be out of reach.
pub fn can_import(project: &dyn Project, from: &str, target: &str) -> bool {
    allows_any_path(project) || legal_import_path(project, from, target).is_some()
}

/// A string literal that means `text`, in the same quotes as the literal `model`.
pub fn quoted_like(model: &str, text: &str) -> String {
    let quote = if model.starts_with('\'') { '\'' } else { '"' };
    let escape = |byte: u8| match byte {
        b' '..=b'~' if byte != b'\\' && char::from(byte) != quote => char::from(byte).to_string(),
        _ => format!("\\x{byte:02x}"),
    };
    let escaped: String = text.bytes().map(escape).collect();
    format!("{quote}{escaped}{quote}")
}

/// `path` in the quotes that the file's imports have.
pub fn path_literal(source: &Source, path: &str) -> String {
    let model = source.outline.imports.first().map_or("", |import| import.path_span.of(&source.text));
    quoted_like(model, path)
}

/// Names to import, by the path of their file.
pub type NewImports<'a> = BTreeMap<&'a str, BTreeSet<String>>;

/// Imports `name` from `target`: in the braces of an import of that file, or on a line after the last directive.
pub fn add_import(view: View, name: &str, target: &str) -> Edit {
    add_to_list(view.source, name, target)
        .unwrap_or_else(|| add_lines(view.source, &[import_line(view.source, name, &import_path(view, target))]))
}

/// As `add_import`, for many names. The new lines are sorted by path, with relative paths last.
pub fn add_imports(view: View, imports: &NewImports) -> Vec<Edit> {
    let source = view.source;
    let mut edits = Vec::new();
    let mut unlisted = Vec::new();
    for (target, names) in imports {
        let names = Vec::from_iter(names.iter().map(String::as_str)).join(", ");
        match add_to_list(source, &names, target) {
            Some(edit) => edits.push(edit),
            None => unlisted.push((import_path(view, target), names)),
        }
    }
    unlisted.sort_by_key(|(path, _)| (path.starts_with('.'), path.to_lowercase()));
    let lines: Vec<String> = unlisted.iter().map(|(path, names)| import_line(source, names, path)).collect();
    if !lines.is_empty() {
        edits.push(add_lines(source, &lines));
    }
    edits
}

fn add_to_list(source: &Source, names: &str, target: &str) -> Option<Edit> {
    let mut imports = source.imports().filter(|&(_, imported)| imported == Some(target));
    let last = imports.find_map(|(import, _)| import.listed().last())?;
    Some(Edit::insert(last.span.end, format!(", {names}")))
}

/// With the quotes, and the spaces in the braces, that the file's imports have.
fn import_line(source: &Source, names: &str, path: &str) -> String {
    let model = source.outline.imports.iter().find_map(|import| import.listed().first());
    let is_spaced = model.is_some_and(|name| source.line_before(name.span.start).ends_with("{ "));
    let space = if is_spaced { " " } else { "" };
    format!("import {{{space}{names}{space}}} from {};", path_literal(source, path))
}

fn add_lines(source: &Source, lines: &[String]) -> Edit {
    let eol = source.line_break();
    let lines = lines.join(eol);
    let directives = source.outline.pieces.iter().take_while(|it| matches!(it.form, Form::Pragma | Form::Import));
    let Some(last) = directives.filter(|it| it.is_finished).last() else {
        return Edit::insert(start_of_code(source), format!("{lines}{eol}{eol}"));
    };
    let blank_line = if last.form == Form::Pragma { eol } else { "" };
    Edit::insert(source.after_trailing_comment(last.span.end), format!("{blank_line}{eol}{lines}"))
}

/// Below the comments that head the file, but above the NatSpec of its first declaration.
fn start_of_code(source: &Source) -> u32 {
    match source.top_level().next() {
        Some(first) if !first.doc.is_empty() => first.doc.start,
        _ => source.outline.pieces.first().map_or(0, |piece| piece.first),
    }
}
