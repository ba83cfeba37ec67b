//! solidx's own checks, the same as in the editor, for the files that solc does not get.

use crate::project::Project;
use crate::sources::{FileId, Sources};
use rayon::prelude::*;
use solidx::check::{self as own, CleanPieces, InFile, Severity};

pub fn check(project: &Project, sources: &Sources, files: &[FileId]) -> Vec<InFile> {
    // The largest go first, so that no core is left with one of them at the end.
    let mut files = files.to_vec();
    files.sort_by_key(|&file| std::cmp::Reverse(sources[file].text.len()));
    files.into_iter().par_bridge().flat_map_iter(|file| check_file(project, sources, file)).collect()
}

pub fn check_file(project: &Project, sources: &Sources, file: FileId) -> Vec<InFile> {
    let source = &sources[file];
    // These say why an import names nothing, which the library cannot know.
    let missing_imports: Vec<InFile> = sources.missing_imports(file).collect();
    let mut found = Vec::new();
    for mut diagnostic in
        own::check(sources, source, project.compiler_settings(&source.path), &mut CleanPieces::default())
    {
        if diagnostic.severity == Severity::Hint {
            continue;
        }
        if let Some(missing) = missing_imports.iter().find(|it| it.diagnostic.span == diagnostic.span) {
            diagnostic.message = missing.diagnostic.message.clone();
        }
        found.push(InFile::new(source, diagnostic));
    }
    // After some syntax errors the library looks at nothing else.
    let is_unreported = |missing: &InFile| found.iter().all(|it| it.position != missing.position);
    let unreported: Vec<InFile> = missing_imports.into_iter().filter(is_unreported).collect();
    found.extend(unreported);
    found
}
