//! Findings as CI services read them. `check` and `diff` both print theirs through this.

mod github;
mod sarif;

use crate::output;
use crate::project::paths;
use anyhow::Result;
use solidx::check::{Range, Severity};
use std::collections::BTreeMap;
use std::path::Path;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// For a person
    Text,
    /// Annotations for GitHub Actions
    Github,
    /// SARIF 2.1.0, for code scanning
    Sarif,
}

pub struct Annotation {
    pub severity: Severity,
    /// solc's code, or the name of a rule of `diff`.
    pub rule: Option<String>,
    pub message: String,
    pub location: Location,
    /// Other places that explain it.
    pub related: Vec<(Location, String)>,
}

pub struct Location {
    /// From the top of the checkout: see [`Checkout`].
    pub path: String,
    /// `None` where the file no longer has the place.
    pub range: Option<Range>,
}

/// A service looks for a path at the top of the repository, wherever in it the project lies.
pub struct Checkout {
    /// The way from there to the project's root.
    folder: String,
}

impl Checkout {
    /// The repository around `root`; without one the current folder, if that holds `root`; or else `root` itself.
    /// A repository that holds the current folder too comes first, since the project may be its submodule.
    pub fn around(root: &Path) -> Self {
        let here = dunce::canonicalize(".").ok().filter(|it| root.starts_with(it));
        let repository = here.as_deref().and_then(paths::work_tree_around).or_else(|| paths::work_tree_around(root));
        Checkout { folder: paths::relative(repository.or(here.as_deref()).unwrap_or(root), root) }
    }

    /// For a path of the project.
    pub fn locate(&self, path: &str, range: Option<Range>) -> Location {
        let path = if Path::new(path).is_absolute() { path.into() } else { paths::join(&self.folder, path) };
        Location { path, range }
    }
}

pub fn print_github(annotations: &[Annotation]) -> Result<()> {
    output::write(&annotations.iter().map(github::command).collect::<String>()).map(drop)
}

/// The description of each rule, by its name.
pub type Descriptions<'a> = BTreeMap<&'a str, String>;

/// Code scanning keeps one upload for each category. So each command has its own, and each project of a repository.
pub fn category(command: &str, project: Option<&Checkout>) -> String {
    match project {
        Some(Checkout { folder }) if !folder.is_empty() => format!("solidx/{command}/{folder}"),
        _ => format!("solidx/{command}"),
    }
}

/// `notes` say what was not looked at.
pub fn print_sarif(category: &str, annotations: &[Annotation], rules: &Descriptions, notes: &[String]) -> Result<()> {
    output::print_json(&sarif::log(category, annotations, rules, notes))
}
