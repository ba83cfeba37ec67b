//! solidx's own checks, the same as in the editor, for the files that solc does not get.

use crate::diagnostic::{Diagnostic, Range, Related, Severity};
use crate::project::Project;
use crate::sources::{FileId, Sources};
use rayon::prelude::*;
use solidx::World;
use solidx::check::{self as own, CleanPieces};

pub fn check(project: &Project, sources: &Sources, files: &[FileId]) -> Vec<Diagnostic> {
    // The largest go first, so that no core is left with one of them at the end.
    let mut files = files.to_vec();
    files.sort_by_key(|&file| std::cmp::Reverse(sources[file].text.len()));
    files.into_iter().par_bridge().flat_map_iter(|file| check_file(project, sources, file)).collect()
}

pub fn check_file(project: &Project, sources: &Sources, file: FileId) -> Vec<Diagnostic> {
    let source = &sources[file];
    let (owner, _) = project.owner_of(&source.path);
    // These say why an import names nothing, which the library cannot know.
    let missing_imports: Vec<_> = sources.missing_imports(file).collect();
    let related = |it: own::Related| {
        Some(Related { range: Range::new(sources.source(&it.path)?, it.span), path: it.path, message: it.message })
    };
    let convert = |found: own::Diagnostic| {
        let severity = match found.severity {
            own::Severity::Error => Severity::Error,
            own::Severity::Warning => Severity::Warning,
            // An editor fades such code, but solc would not mention it.
            own::Severity::Hint => return None,
        };
        let missing = missing_imports.iter().find(|it| (it.start, it.end) == (found.span.start, found.span.end));
        let message = missing.map_or(found.message, |it| it.message.clone());
        Some(Diagnostic {
            severity,
            code: found.code.map(|it| it.to_string()),
            related: found.related.into_iter().filter_map(related).collect(),
            ..Diagnostic::in_source(source, found.span, message)
        })
    };
    let found = own::check(sources, source, &owner.config.solc, &mut CleanPieces::default());
    let mut found: Vec<_> = found.into_iter().filter_map(convert).collect();
    // After some syntax errors the library looks at nothing else.
    let unreported = missing_imports.iter().filter(|missing| found.iter().all(|it| it.start != missing.start));
    found.extend(Vec::from_iter(unreported.cloned()));
    found
}
