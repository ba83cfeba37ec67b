//! Which solc compiles a file, and with what options: those that `forge build` or Hardhat would choose.
//!
//! Where no version is fixed, forge's choice for one file depends on all the others. With `Core.sol` at `0.7.6` and
//! `Old.sol` at `>=0.7.0`, both get 0.7.6, however new the other installed versions are. Where no version fits every
//! file, they are taken in the order of their paths, and each gets the newest that an earlier one got, if one fits.

use super::finder::{Finder, NoSolc};
use super::installed::Solc;
use crate::compilers::requirements::{self, Requirements};
use crate::project::{Project, config};
use crate::scan;
use crate::sources::{FileId, Sources};
use elsa::FrozenMap;
use rustc_hash::FxHashMap;
use solidx::project::compiler::Options;
use solidx::syntax::versions::Versions;
use std::collections::BTreeSet;
use std::path::Path;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Build {
    pub solc: Solc,
    pub options: Options,
    pub is_experimental: bool,
    /// Why the project's own build may take another version.
    pub doubt: Option<String>,
}

pub struct Chooser<'a> {
    project: &'a Project,
    finder: &'a Finder<'a>,
    sources: &'a Sources,
    requirements: &'a [Requirements<'a>],
    /// By the root of each project.
    choices: FrozenMap<&'a Path, Box<ProjectChoice>>,
}

/// forge's choice for the whole project.
#[derive(Default)]
struct ProjectChoice {
    by_path: FxHashMap<String, Solc>,
    used: BTreeSet<Solc>,
    /// The versions that fit every file, if there are such and none is installed.
    missing: Option<Versions>,
}

impl<'a> Chooser<'a> {
    pub fn new(
        project: &'a Project,
        finder: &'a Finder<'a>,
        sources: &'a Sources,
        requirements: &'a [Requirements<'a>],
    ) -> Self {
        Chooser { project, finder, sources, requirements, choices: FrozenMap::new() }
    }

    pub fn choose(&self, file: FileId) -> Result<Build, NoSolc> {
        let (owner, path) = self.project.owner_of(&self.sources[file].path);
        let settings = &owner.config.solc;
        let Requirements { pragmas, allowed, restrictions } = &self.requirements[file];
        let conflict = |what: &str| {
            NoSolc::Conflict(format!(
                "{what} the `compilation_restrictions` on this file and its imports; correct {}",
                config::FILE
            ))
        };
        let options = settings.options_for(path, allowed, restrictions);
        let options = options.ok_or_else(|| conflict("no compiler profile meets"))?;
        let fixed = settings.fixed_version(path, allowed);
        // Where it is the pragmas that disagree, solc or the finder says so.
        let candidates = fixed.map_or(Versions::any(), Versions::exactly);
        if pragmas.meets(&candidates) && !allowed.meets(&candidates) {
            return Err(conflict("no version of solc meets"));
        }

        let mut solc = self.finder.find_for(allowed, fixed)?;
        let mut doubt = None;
        if fixed.is_none() && self.finder.has_choice(allowed) {
            let choice = self.choice_of(owner);
            solc = choice.by_path.get(path).or_else(|| choice.newest_used(allowed)).cloned().unwrap_or(solc);
            doubt = choice.missing.as_ref().map(|it| format!("solc {it} would fit every file, but is not installed"));
        }
        if let Some(hardhat) = &settings.hardhat
            && fixed.is_none()
            && !self.finder.is_given(allowed)
        {
            doubt = Some(if hardhat.compilers.is_empty() {
                "Hardhat's configuration names no version as a plain literal".into()
            } else {
                "no version that Hardhat's configuration names fits the pragmas".into()
            });
        }
        Ok(Build { solc, is_experimental: settings.is_experimental(&options), options, doubt })
    }

    fn choice_of(&self, project: &'a Project) -> &ProjectChoice {
        let root = project.root.as_path();
        match self.choices.get(&root) {
            Some(known) => known,
            None => self.choices.insert(root, Box::new(self.choose_for_project(project))),
        }
    }

    fn choose_for_project(&self, project: &Project) -> ProjectChoice {
        if project.root == self.project.root && project.files.iter().all(|path| self.sources.id(path).is_some()) {
            return ProjectChoice::new(project, self.finder, self.sources, self.requirements);
        }
        let sources = Sources::new(scan::scan(project, &project.files).files);
        ProjectChoice::new(project, self.finder, &sources, &requirements::of_files(project, &sources))
    }
}

impl ProjectChoice {
    fn new(project: &Project, finder: &Finder, sources: &Sources, requirements: &[Requirements]) -> ProjectChoice {
        let allowed = |path| Some((path, &requirements[sources.id(path)?].allowed));
        let mut files: Vec<(&str, &Versions)> = project.files.iter().map(String::as_str).filter_map(allowed).collect();
        files.retain(|(_, allowed)| allowed.oldest().is_some());
        files.sort_by_key(|&(path, _)| Path::new(path));

        let common = files.iter().fold(Versions::any(), |all, (_, allowed)| all.and(allowed));
        let mut choice =
            ProjectChoice { used: finder.newest(&common).into_iter().collect(), ..ProjectChoice::default() };
        if choice.used.is_empty() && common.oldest().is_some() {
            choice.missing = Some(common);
        }
        for (path, allowed) in files {
            if let Some(solc) = choice.newest_used(allowed).cloned().or_else(|| finder.newest(allowed)) {
                choice.used.insert(solc.clone());
                choice.by_path.insert(path.into(), solc);
            }
        }
        choice
    }

    fn newest_used(&self, allowed: &Versions) -> Option<&Solc> {
        self.used.iter().rfind(|it| allowed.contains(it.version))
    }
}
