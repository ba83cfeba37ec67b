//! The embedded compiler is the library, which binds each name as `facts` asks for it. This judges how that went for a
//! file: which syntax errors it has, and whether solc would have bound more.

use super::own_checks;
use super::requirements::Requirements;
use crate::project::Project;
use crate::sources::{FileId, Sources};
use solidx::Code;
use solidx::check::{self, Dialect, InFile};
use solidx::syntax::versions::{Version, Versions};
use std::sync::OnceLock;

/// The library's checks of names and types follow the rules from this version on.
const OLDEST_CHECKED: Version = Version([0, 8, 0]);

/// The first solc whose syntax the library has not been tried on.
const FIRST_UNKNOWN: Version = Version([0, 8, 38]);

/// A file that is not Solidity at all has one for each line.
const MAX_SYNTAX_ERRORS: usize = 20;

pub struct Embedded<'a> {
    project: &'a Project,
    sources: &'a Sources,
    requirements: &'a [Requirements<'a>],
    /// For each of the sources, whether the library's checks find an error. They seldom have to run.
    has_error: Vec<OnceLock<bool>>,
}

/// What has been noticed in the pieces of one file.
pub struct Review {
    file: FileId,
    dialect: Dialect,
    syntax_errors: Vec<check::Diagnostic>,
    /// The parser met something that it cannot read, though it may be right in the file's version.
    has_unknown_syntax: bool,
    pub has_unbound_name: bool,
}

impl Review {
    pub fn check_syntax(&mut self, code: &Code) {
        self.has_unknown_syntax |= !code.body.errors.is_empty();
        if self.syntax_errors.len() < MAX_SYNTAX_ERRORS {
            self.syntax_errors.extend(check::syntax_errors(code, &self.dialect));
        }
    }
}

#[derive(Default)]
pub struct Conclusion {
    /// Syntax errors, and imports that name nothing.
    pub errors: Vec<InFile>,
    /// The versions of solc that could bind what the library has not.
    pub wants_solc: Option<Versions>,
}

impl<'a> Embedded<'a> {
    pub(super) fn new(project: &'a Project, sources: &'a Sources, requirements: &'a [Requirements<'a>]) -> Self {
        let has_error = sources.iter().map(|_| OnceLock::new()).collect();
        Embedded { project, sources, requirements, has_error }
    }

    pub fn start_review(&self, file: FileId) -> Review {
        let source = &self.sources[file];
        Review {
            file,
            dialect: Dialect::of(source, self.project.compiler_settings(&source.path)),
            syntax_errors: Vec::new(),
            has_unknown_syntax: false,
            has_unbound_name: false,
        }
    }

    pub fn conclude(&self, review: Review) -> Conclusion {
        let file = review.file;
        let source = &self.sources[file];
        let mut syntax_errors = review.syntax_errors;
        if syntax_errors.is_empty() {
            syntax_errors.extend(check::nesting_error(source));
        }
        let has_unknown_syntax = review.has_unknown_syntax || !syntax_errors.is_empty() || source.first_gap().is_some();
        if self.is_too_new(file) {
            syntax_errors.clear();
        }
        syntax_errors.truncate(MAX_SYNTAX_ERRORS);
        let errors = syntax_errors.into_iter().map(|it| InFile::new(source, it));
        let errors: Vec<_> = errors.chain(self.sources.missing_imports(file)).collect();

        let is_incomplete = has_unknown_syntax || review.has_unbound_name;
        let wants_solc = is_incomplete && errors.is_empty() && self.may_compile(file);
        Conclusion { errors, wants_solc: wants_solc.then(|| self.wanted_versions(file)) }
    }

    /// Whether solc might accept the file. It binds nothing in one that has an error, or imports one.
    fn may_compile(&self, file: FileId) -> bool {
        let files = self.sources.graph.with_imports([file]);
        if files.iter().any(|&it| self.sources.missing_imports(it).next().is_some()) {
            return false;
        }
        if self.versions(file).is_before(OLDEST_CHECKED) || self.is_too_new(file) {
            return true;
        }
        // The error is most often in the file itself, which spares checking the others.
        !self.has_error(file) && !files.iter().any(|&it| self.has_error(it))
    }

    fn has_error(&self, file: FileId) -> bool {
        *self.has_error[file].get_or_init(|| {
            let found = own_checks::check_file(self.project, self.sources, file);
            found.iter().any(|it| it.diagnostic.is_error())
        })
    }

    /// Whether the file may use syntax from a later solc than the library knows.
    fn is_too_new(&self, file: FileId) -> bool {
        let is_unknown = |versions: &Versions| versions.oldest().is_some_and(|it| it >= FIRST_UNKNOWN);
        // Where the project fixes a newer solc, the pragmas still tell how new the syntax may be.
        let pragmas = &self.requirements[file].pragmas;
        if *pragmas == Versions::any() { is_unknown(&self.versions(file)) } else { is_unknown(pragmas) }
    }

    /// The versions that the file is written for.
    fn versions(&self, file: FileId) -> Versions {
        let allowed = &self.requirements[file].allowed;
        let (owner, path) = self.project.owner_of(&self.sources[file].path);
        let fixed = owner.config.solc.fixed_version(path, allowed);
        fixed.map_or_else(|| allowed.clone(), Versions::exactly)
    }

    /// What a later run asks the finder for, which knows only the version that the root's `foundry.toml` fixes.
    fn wanted_versions(&self, file: FileId) -> Versions {
        match self.project.config.solc.version {
            Some(_) => self.requirements[file].allowed.clone(),
            None => self.versions(file),
        }
    }
}
