//! The copies of a file and its imports that `forge lint` is given.
//!
//! A project's paths never reach the scratch folder, where a name such as `.env` would mean something to forge. The
//! copies are numbered, and each import is rewritten to lead to one of them:
//!
//! ```text
//! src/Pool.sol      import "@oz/Ownable.sol";   becomes   src/Linted.sol   import "../lib/1.sol";
//! ```

use super::config::Role;
use crate::features::Edit;
use crate::project::Project;
use rustc_hash::FxHashMap;
use solidx::edit::text_diff::Shifts;
use solidx::project::imports::file_name;
use solidx::sema::reachable::import_closure;
use solidx::syntax::body::Form;
use solidx::syntax::words::is_name_char;
use solidx::{Source, Span};

/// An empty file, where the imports lead that are not found.
const MISSING: &str = "lib/Missing.sol";

pub struct ScratchFile {
    /// Its path in the scratch project.
    pub name: String,
    pub text: String,
}

pub struct Copies {
    /// The linted file comes first.
    pub files: Vec<ScratchFile>,
    /// From offsets in the first copy to those in its original.
    pub to_original: Shifts,
}

impl Copies {
    pub fn new(project: &Project, source: &Source, role: Role) -> Self {
        let sources = import_closure(project, source);
        let folder = if role == Role::TestOrScript { "test" } else { "src" };
        // One lint asks whether the name of an interface's file starts with `I`.
        let prefix = if file_name(&source.path).starts_with('I') { "I" } else { "" };
        let name = |number: usize, file: &Source| match number {
            0 => format!("{folder}/{prefix}Linted.sol"),
            _ if project.is_dependency(&file.path) => format!("lib/{number}.sol"),
            _ => format!("src/{number}.sol"),
        };
        let names: FxHashMap<&str, String> =
            sources.iter().enumerate().map(|(number, &it)| (&*it.path, name(number, it))).collect();
        let mut files = Vec::new();
        let mut to_original = Shifts::default();
        for file in sources {
            let (text, back) = copy(file, &names);
            if files.is_empty() {
                to_original = Shifts::new(&back);
            }
            files.push(ScratchFile { name: names[&*file.path].clone(), text });
        }
        files.push(ScratchFile { name: MISSING.into(), text: String::new() });
        Copies { files, to_original }
    }

    /// Whether a passage of a copy may differ from the original: see `masked`.
    pub fn is_altered(passage: &str) -> bool {
        passage.contains("import") || passage.contains("imporx")
    }
}

/// The text of the copy, and the edits that would give its imports their old paths again.
fn copy(source: &Source, names: &FxHashMap<&str, String>) -> (String, Vec<Edit>) {
    let masked = masked(source);
    let mut text = String::with_capacity(masked.len());
    let mut back = Vec::new();
    let mut copied = 0;
    for (import, target) in source.imports() {
        if !is_closed_string(import.path_span.of(&source.text)) {
            continue;
        }
        let inside = Span::new(import.path_span.start + 1, import.path_span.end - 1);
        text.push_str(Span::new(copied, inside.start).of(&masked));
        let start = text.len() as u32;
        text.extend(["../", target.and_then(|it| names.get(it)).map_or(MISSING, String::as_str)]);
        back.push(Edit::replace(Span::new(start, text.len() as u32), inside.of(&masked)));
        text.push_str(Span::new(inside.end, import.path_span.end).of(&masked));
        copied = import.path_span.end;
        // forge's search for imports in a file that it cannot parse would run on to the last quote of the line.
        let rest = masked.get(copied as usize..).unwrap_or_default();
        let next_quote_or_break = rest.chars().find(|it| matches!(it, '"' | '\'' | '\n'));
        if matches!(next_quote_or_break, Some('"' | '\'')) {
            back.push(Edit::replace(Span::new(text.len() as u32, text.len() as u32 + 1), ""));
            text.push('\n');
        }
    }
    text.push_str(masked.get(copied as usize..).unwrap_or_default());
    (text, back)
}

fn is_closed_string(literal: &str) -> bool {
    matches!(literal.as_bytes(), [first @ (b'"' | b'\''), .., last] if first == last)
}

/// The text with every offset as it was. It has no pragmas, so that any compiler will do. Nor has it any `import` but
/// those that are rewritten, since forge may read broken code otherwise than solidx does, and search its comments.
fn masked(source: &Source) -> String {
    let mut bytes = source.text.replace('\u{feff}', "   ").into_bytes();
    for piece in source.outline.pieces.iter().filter(|it| it.form == Form::Pragma) {
        let pragma = bytes.get_mut(piece.first as usize..piece.span.end as usize).unwrap_or_default();
        for byte in pragma.iter_mut().filter(|it| **it != b'\n') {
            *byte = b' ';
        }
    }
    let imports = &source.outline.imports;
    for (start, keyword) in source.text.match_indices("import") {
        let directive = imports.binary_search_by_key(&(start as u32), |it| it.span.start).ok();
        let is_rewritten = directive.is_some_and(|it| is_closed_string(imports[it].path_span.of(&source.text)));
        let end = start + keyword.len();
        // It may be a part of a name, or end that of a lint in `disable-line(unused-import)`.
        let is_harmless =
            source.text.get(end..).is_some_and(|it| it.starts_with(|c| is_name_char(c) || c == ')' || c == ','));
        let is_in_name = source.text.get(..start).is_some_and(|it| it.ends_with(is_name_char));
        // It becomes `imporx`, unless it was blanked with a pragma.
        if !is_rewritten && (is_in_name || !is_harmless) && bytes[end - 1] == b't' {
            bytes[end - 1] = b'x';
        }
    }
    String::from_utf8_lossy(&bytes).into_owned()
}
