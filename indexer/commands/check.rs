//! `solidx check`

use super::{BuildArgs, count, exit_code, print, print_json, tell};
use crate::compilers::{Compilers, Finder, Verdict};
use crate::diagnostic::{Diagnostic, Severity};
use crate::project::Project;
use crate::scan;
use crate::sources::Sources;
use anyhow::Result;
use serde_json::json;
use solidx::source::Source;
use solidx::text::Span;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

/// How much of a long line is shown, on each side of the place.
const CONTEXT_CHARS: usize = 120;

#[derive(clap::Args)]
pub struct Args {
    /// The files to check, with the errors in what they import [default: the whole project]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// A folder in the project [default: that of the first file, or the current one]
    #[arg(long, value_name = "PATH")]
    root: Option<PathBuf>,
    #[command(flatten)]
    build: BuildArgs,
    /// Print the outcome as one line of JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args) -> Result<ExitCode> {
    let project = find_project(args)?;
    let finder = Finder::new(&project, args.build.solc.as_deref(), args.build.trust)?;
    // A relative path that is not in the current folder is taken from the root, as the index spells it.
    let name = |file: &PathBuf| project.path_of(&if file.exists() { file.clone() } else { project.root.join(file) });
    let named: Vec<String> = args.files.iter().map(name).collect::<Result<_>>()?;
    let roots = if named.is_empty() { &project.files } else { &named };

    let scan = scan::scan(&project, roots, &|_, _| None);
    let sources = Sources::new(scan.files);
    let mut wanted: Vec<_> = roots.iter().filter_map(|path| sources.id(path)).collect();
    wanted.sort_unstable();
    wanted.dedup();
    let Verdict { compiler, mut diagnostics, mut notes } =
        Compilers::new(&project, &finder, &sources).check(&wanted)?;
    diagnostics.retain(|it| it.severity == Severity::Error || named.is_empty() || named.contains(&it.path));
    diagnostics.extend(scan.refused.iter().map(|(path, reason)| Diagnostic::refusal(path, reason)));
    notes.extend(project.warnings.iter().cloned());

    let with = |severity| diagnostics.iter().filter(|it| it.severity == severity).count() as u64;
    if args.json {
        print_json(&json!({ "compiler": compiler, "diagnostics": diagnostics, "notes": notes }))?;
    } else {
        for diagnostic in &diagnostics {
            print(&render(diagnostic, sources.id(&diagnostic.path).map(|file| &sources[file])));
        }
        notes.iter().for_each(|note| tell("note", note));
        let (errors, warnings) = (count(with(Severity::Error), "error"), count(with(Severity::Warning), "warning"));
        print(&format!("{errors}, {warnings} in {} ({compiler})", count(wanted.len() as u64, "file")));
    }
    Ok(exit_code(with(Severity::Error) > 0))
}

/// A dependency's file is checked as part of the project that the user is in, if that holds it.
fn find_project(args: &Args) -> Result<Project> {
    let find = |start: &Path| Project::find(start, args.build.profile.as_deref());
    match (&args.root, args.files.first()) {
        (Some(root), _) => find(root),
        (None, None) => find(Path::new(".")),
        (None, Some(file)) => {
            let holds_file = |root: &PathBuf| dunce::canonicalize(file).ok().is_none_or(|it| it.starts_with(root));
            let here = dunce::canonicalize(".").ok().and_then(|it| Project::marked_root(&it).map(Path::to_path_buf));
            find(&here.filter(holds_file).unwrap_or(file.clone()))
        }
    }
}

/// The message, and the line with the place marked under it.
fn render(diagnostic: &Diagnostic, source: Option<&Source>) -> String {
    let code = diagnostic.code.as_ref().map(|code| format!("[{code}]")).unwrap_or_default();
    let head = format!("{}: {}{code}: {}", diagnostic.place(), diagnostic.severity, diagnostic.message.trim_end());
    let Some((source, line)) = source.and_then(|it| Some((it, it.lines().span(&it.text, diagnostic.line - 1)?))) else {
        return head;
    };
    let before = Span::new(line.start, diagnostic.start).of(&source.text).trim_start_matches('\u{feff}');
    let before: String = before.chars().skip(before.chars().count().saturating_sub(CONTEXT_CHARS)).collect();
    let after: String = Span::new(diagnostic.start, line.end).of(&source.text).chars().take(CONTEXT_CHARS).collect();
    let indent: String = before.chars().map(|it| if it == '\t' { it } else { ' ' }).collect();
    let marked = Span::new(diagnostic.start, diagnostic.end.min(line.end)).of(&source.text).chars().count();
    let marks = "^".repeat(marked.clamp(1, CONTEXT_CHARS));
    format!("{head}\n{:>5} | {before}{after}\n      | {indent}{marks}", diagnostic.line)
}
