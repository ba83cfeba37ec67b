//! Whether the index still matches the project.

use super::index::{Index, damaged};
use crate::compilers::{Choice, Finder};
use crate::output::{Level, count, tell};
use crate::project::{Project, paths};
use crate::store::Existing;
use crate::update::{self, Change, Options, Report};
use anyhow::{Context, Result};
use indicatif::ProgressBar;
use solidx::project::foundry;

/// Each profile that is tried costs another scan of the project.
const MAX_PROFILES: usize = 16;

/// Fails if the file is not as it was written, and says on stderr why an answer may be out of date or incomplete.
pub fn verify(index: &Index) -> Result<()> {
    let profile = std::env::var("FOUNDRY_PROFILE").ok();
    match compare(index, profile.as_deref()) {
        Ok((_, report)) if report.was_damaged => return Err(damaged(&index.file)),
        Err(_) if !Existing::is_intact(&index.file) => return Err(damaged(&index.file)),
        Err(error) => {
            tell(Level::Warning, &format!("cannot tell whether {} is current: {error:#}", index.file.display()));
        }
        Ok((project, report)) => {
            if let Some(warning) = warning(index, &project, &report) {
                tell(Level::Warning, &warning);
            }
        }
    }
    Ok(())
}

/// The project under `profile`, and what `solidx index --check` would say of it.
fn compare(index: &Index, profile: Option<&str>) -> Result<(Project, Report)> {
    let root = index.setting("root")?.context("it does not name its project")?;
    let project = Project::find(&paths::folder_of(&index.file).join(root), profile)?;
    let options =
        Options { index: &index.file, compiler: Choice::Embedded, gas: false, force: false, check_only: true };
    let report = update::run(&project, &Finder::none(&project), &options, &ProgressBar::hidden())?;
    Ok((project, report))
}

fn warning(index: &Index, project: &Project, report: &Report) -> Option<String> {
    let Some((first, others)) = report.changes.split_first() else {
        let problems = (report.warnings.len() + report.notes.len()) as u64;
        return (problems > 0)
            .then(|| format!("the index may be incomplete; `solidx index` lists {}", count(problems, "problem")));
    };
    let more = if others.is_empty() { String::new() } else { format!(", and {} more", others.len()) };
    let stale = format!("the index is stale ({} {}{more}); run `solidx index`", first.change.as_str(), first.path);
    Some(match closer_profile(index, project, report) {
        Some(name) => format!("{stale}, or set FOUNDRY_PROFILE={name} if it was built with that profile"),
        None => stale,
    })
}

/// The profile that matches the index best, if that is another one. The index does not record its profile.
fn closer_profile(index: &Index, project: &Project, report: &Report) -> Option<String> {
    // A profile decides which files are read and what their imports mean, but never a file's text.
    let distance = |report: &Report| report.changes.iter().filter(|it| it.change != Change::Changed).count();
    if distance(report) == 0 {
        return None;
    }
    let configurations = project.with_nested().filter_map(|it| it.config.file.as_deref());
    let names = configurations.flat_map(|file| foundry::profile_names(file).unwrap_or_default()).take(MAX_PROFILES);
    let mut closest = None;
    let mut least = distance(report);
    for name in names {
        if let Ok((_, other)) = compare(index, Some(&name))
            && distance(&other) < least
        {
            least = distance(&other);
            closest = Some(name);
        }
    }
    closest
}
