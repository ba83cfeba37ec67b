//! Spells the path of an import, and adds a name to a file's imports.

use crate::edit::Project;
use crate::edit::{Edit, View};
use crate::project::imports::{Rules, is_inside};
use crate::project::resolution::relative_import;
use crate::syntax::body::Form;
use crate::syntax::outline::ImportedNames;
use crate::syntax::source::Source;

/// The best spelling through a remapping or a package's name that leads to `target`.
pub fn named_import(project: &dyn Project, from: &str, target: &str) -> Option<String> {
    project
        .import_rules()
        .named_spellings(from, target)
        .into_iter()
        .find(|it| project.import_leads_to(from, it, target))
}

/// A dependency through its remapping or its package, and the project's own file relatively.
/// `None` if the build tool allows no way.
fn legal_import_path(project: &dyn Project, from: &str, target: &str) -> Option<String> {
    let named = || named_import(project, from, target);
    let direct = || {
        let path = if is_inside(from, "") { relative_import(from, target) } else { target.into() };
        let map = &project.import_rules().map;
        (map.rules == Rules::Forge || project.import_leads_to(from, &path, target)).then_some(path)
    };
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
    project.import_rules().map.rules == Rules::Forge || legal_import_path(project, from, target).is_some()
}

/// A string literal that means `text`.
pub fn quoted(text: &str, quote: char) -> String {
    let escape = |byte: u8| match byte {
        b' '..=b'~' if byte != b'\\' && char::from(byte) != quote => char::from(byte).to_string(),
        _ => format!("\\x{byte:02x}"),
    };
    format!("{quote}{}{quote}", text.bytes().map(escape).collect::<String>())
}

/// `path` in the quotes that the file's imports have.
pub fn path_literal(source: &Source, path: &str) -> String {
    let quote = source.outline.imports.first().and_then(|it| it.path_span.of(&source.text).chars().next());
    quoted(path, quote.filter(|&it| it == '\'').unwrap_or('"'))
}

/// Imports `name` from `target`: in the braces of an import of that file, or on a line after the last directive.
pub fn add_import(view: View, name: &str, target: &str) -> Edit {
    let source = view.source;
    let same_file =
        source.imports().filter(|(it, path)| *path == Some(target) && matches!(it.names, ImportedNames::Listed(_)));
    if let Some(last) = same_file.filter_map(|(import, _)| import.listed().last()).next() {
        return Edit::insert(last.span.end, format!(", {name}"));
    }
    let path = path_literal(source, &import_path(view, target));
    let (line, eol) = (format!("import {{{name}}} from {path};"), view.source.line_break());
    let directives = source.outline.pieces.iter().take_while(|it| matches!(it.form, Form::Pragma | Form::Import));
    match directives.filter(|it| it.is_finished).last() {
        Some(last) => {
            let end = view.source.after_trailing_comment(last.span.end);
            Edit::insert(end, format!("{}{eol}{line}", if last.form == Form::Pragma { eol } else { "" }))
        }
        None => {
            let first = source.top_level().next().filter(|it| !it.doc.is_empty()).map(|it| it.doc.start);
            let first = first.or(source.outline.pieces.first().map(|it| it.first));
            Edit::insert(first.unwrap_or(0), format!("{line}{eol}{eol}"))
        }
    }
}
