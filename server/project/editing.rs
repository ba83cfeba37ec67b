//! Answers the questions that the library's edits ask of a project.

use super::Project;
use solidx::edit::{self, Exporter, UseSite};
use solidx::project::compiler::CompilerSettings;
use solidx::project::resolution::ImportResolver;
use solidx::{Resolver, Source, Symbol, World};
use std::collections::BTreeSet;

impl edit::Project for Project {
    fn compiler_settings(&self) -> &CompilerSettings {
        &self.compiler
    }

    fn has_index(&self) -> bool {
        self.index.is_some()
    }

    fn recheck_files(&self) {
        self.recheck_disk();
    }

    fn exists(&self, path: &str) -> bool {
        self.absolute(path).exists()
    }

    fn is_unused_dependency(&self, path: &str) -> bool {
        self.index.as_ref().is_some_and(|index| index.file(path).is_none())
    }

    fn linked_paths(&self, path: &str) -> Vec<&str> {
        Project::linked_paths(self, path)
    }

    fn files_seeing(&self, path: &str) -> BTreeSet<String> {
        Project::files_seeing(self, path)
    }

    fn files_lacking_imports(&self) -> BTreeSet<String> {
        Project::files_lacking_imports(self)
    }

    fn search_text(&self, test: &dyn Fn(&str) -> bool) -> Vec<&Source> {
        let mut paths: BTreeSet<String> = self.changed_files().into_keys().collect();
        if let Some(index) = &self.index {
            paths.extend(index.files.iter().map(|file| file.path.clone()));
        }
        let matching = paths.iter().filter(|path| self.text(path).is_some_and(|text| test(text.as_str())));
        matching.filter_map(|path| self.source(path)).collect()
    }

    fn uses<'a>(&'a self, resolver: &Resolver<'a>, symbol: Symbol<'a>) -> Vec<UseSite<'a>> {
        let hits = Project::uses(self, resolver, &[symbol]);
        hits.iter().map(|hit| UseSite { path: hit.path, offset: hit.offset, access: hit.access }).collect()
    }

    fn derived_contracts<'a>(&'a self, resolver: &Resolver<'a>, contract: Symbol<'a>) -> Vec<Symbol<'a>> {
        Project::derived_contracts(self, resolver, contract)
    }

    fn descendants<'a>(&'a self, resolver: &Resolver<'a>, contract: Symbol<'a>) -> Vec<Symbol<'a>> {
        Project::descendants(self, resolver, contract)
    }

    fn overriders<'a>(&'a self, resolver: &Resolver<'a>, member: Symbol<'a>) -> Vec<Symbol<'a>> {
        Project::overriders(self, resolver, member)
    }

    fn family<'a>(&'a self, resolver: &Resolver<'a>, symbol: Symbol<'a>) -> Vec<Symbol<'a>> {
        Project::family(self, resolver, symbol)
    }

    fn import_rules(&self) -> &ImportResolver {
        &self.imports
    }

    fn resolve_import(&self, from: &str, written: &str) -> Option<String> {
        Project::resolve_import(self, from, written)
    }

    fn import_leads_to(&self, from: &str, written: &str, target: &str) -> bool {
        let exists = |path: &str| path == target || self.absolute(path).is_file();
        let found = self.imports.resolve(from, written, &exists);
        found.is_ok_and(|path| path == target || self.indexed_path(&path) == Some(target))
    }

    fn customary_spellings(&self, from: &Source, target: &str) -> Vec<String> {
        Project::customary_spellings(self, from, target)
    }

    /// From the buffers, the index and the installed libraries.
    fn files_declaring(&self, name: &str) -> Vec<Exporter<'_>> {
        let mut found = Vec::new();
        for declared in self.open_sources().flat_map(|source| source.named(None, Some(name))) {
            found.push(Exporter { path: &declared.source.path, kind: declared.kind });
        }
        for declared in self.index.iter().flat_map(|index| index.named(name)) {
            if declared.container.is_none() && self.buffer(&declared.file.path).is_none() {
                found.push(Exporter { path: &declared.file.path, kind: declared.kind });
            }
        }
        for (path, exports) in self.installed_exports() {
            if let Some(export) = exports.iter().find(|it| it.name == name)
                && self.indexed_path(path).is_none()
                && self.buffer(path).is_none()
            {
                found.push(Exporter { path, kind: export.kind });
            }
        }
        found
    }

    fn files_with_libraries(&self, may_fit: &dyn Fn(&str, &str) -> bool) -> Vec<&str> {
        Project::files_with_libraries(self, may_fit)
    }

    fn is_reading_libraries(&self) -> bool {
        Project::is_reading_libraries(self)
    }
}
