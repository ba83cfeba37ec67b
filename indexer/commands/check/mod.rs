//! `solidx check`

mod folders;
mod projects;
mod render;
mod rules;

use super::BuildArgs;
use crate::buffers;
use crate::caller;
use crate::compilers::{Checked, Choice, Compilers, Finder};
use crate::formats::{self, Annotation, Checkout, Format};
use crate::output::{self, Level, count};
use crate::scan;
use crate::sources::Sources;
use anyhow::{Result, ensure};
use projects::Selection;
use serde_json::{Value, json};
use solidx::check::{InFile, Range, Severity};
use solidx::project::compiler::Evm;
use solidx::project::programs::Programs;
use solidx::syntax::versions::Version;
use solidx::{Span, World};
use std::collections::BTreeSet;
use std::path::PathBuf;
use std::process::ExitCode;

#[derive(clap::Args)]
pub struct Args {
    /// The files and folders to check, with the errors in what they import [default: the whole project]
    #[arg(value_name = "FILE|FOLDER")]
    files: Vec<PathBuf>,
    /// A folder in the project [default: each file's own project, or the current folder's]
    #[arg(long, value_name = "PATH")]
    root: Option<PathBuf>,
    /// What checks: solc where it is installed (auto), solidx's own subset of its checks (embedded), or solc alone
    #[arg(long, value_enum, default_value_t = Choice::Auto, hide_possible_values = true, value_name = "auto|embedded|solc")]
    compiler: Choice,
    #[command(flatten)]
    build: BuildArgs,
    /// How to print the outcome
    #[arg(long, value_enum, default_value_t = Format::Text, conflicts_with = "json")]
    format: Format,
    /// Print the outcome as one line of JSON
    #[arg(long)]
    json: bool,
}

/// What was found in all the projects.
#[derive(Default)]
struct Report {
    files: usize,
    /// How many of them got only solidx's own checks.
    without_solc: usize,
    versions: BTreeSet<Version>,
    diagnostics: Vec<InFile>,
    /// Each of those, as it is printed.
    rendered: Vec<String>,
    annotations: Vec<Annotation>,
    notes: Vec<String>,
    failures: Vec<String>,
    missing_compilers: BTreeSet<String>,
    /// Whether there is a warning in a project that allows none.
    has_denied_warning: bool,
}

pub fn run(args: &Args) -> Result<ExitCode> {
    let (selections, programs) = projects::select(args.root.as_deref(), &args.files, args.build.profile.as_deref())?;
    let mut report = Report::default();
    for selection in &selections {
        report.add(selection, &programs, args)?;
    }
    let roots: BTreeSet<_> = selections.iter().map(Selection::root).collect();
    let checkout = match roots.first() {
        Some(root) if roots.len() == 1 => Some(Checkout::around(root)),
        _ => None,
    };
    report.print(args.format, args.json, &formats::category("check", checkout.as_ref()))
}

impl Report {
    fn add(&mut self, selection: &Selection, programs: &Programs, args: &Args) -> Result<()> {
        let project = selection.project();
        let is_trusted = args.build.trust || args.compiler == Choice::Solc;
        let finder = match args.compiler {
            Choice::Embedded => Finder::none(project),
            _ => Finder::among(project, programs.clone(), args.build.solc.as_deref(), is_trusted)?,
        };
        let is_whole_project = selection.named.is_empty();
        let roots = if is_whole_project { &project.files } else { &selection.named };
        let scan = scan::scan(project, roots);
        let sources = Sources::new(scan.files).following(|path| project.compiler_settings(path));
        let wanted: BTreeSet<_> = roots.iter().filter_map(|path| sources.id(path)).collect();
        let Checked { versions, mut diagnostics, mut notes, failures, missing_compilers, without_solc } =
            Compilers::new(project, &finder, &sources).check(&Vec::from_iter(wanted.iter().copied()), args.compiler)?;

        let is_named = |path: &str| is_whole_project || sources.id(path).is_some_and(|it| wanted.contains(&it));
        let denies_warnings = project.config.solc.denies_warnings;
        let is_denied = |found: &InFile| denies_warnings && found.diagnostic.severity == Severity::Warning;
        // An editor shows the warnings of each file once that is opened.
        let is_failure = |found: &InFile| found.diagnostic.is_error() || is_denied(found) && !buffers::are_given();
        diagnostics.retain(|it| is_failure(it) || is_named(&it.path));
        if diagnostics.iter().any(is_denied) {
            self.has_denied_warning = true;
            notes.push(
                "the check fails, as `forge build` does, because the configuration has `deny` for warnings".into(),
            );
        }
        diagnostics.extend(scan.refused.iter().map(|(path, reason)| InFile::refusal(path, reason)));
        self.add_diagnostics(diagnostics, selection, &sources);

        notes.extend(project.warnings.iter().chain(&scan.warnings).map(|it| it.message.clone()));
        notes.extend(project.notes.iter().chain(&scan.notes).cloned());
        if let Some(Evm::Unknown(name)) = &project.config.solc.options.evm_version {
            notes.push(format!("solidx does not know the `evm_version` {name}, and leaves it to solc"));
        }
        let folder = &selection.folder;
        let in_folder = |message: String| if folder.is_empty() { message } else { format!("{folder}: {message}") };
        self.notes.extend(notes.into_iter().map(in_folder));
        self.failures.extend(failures.into_iter().map(in_folder));
        self.missing_compilers.extend(missing_compilers);
        self.versions.extend(versions);
        self.files += wanted.len();
        self.without_solc += without_solc;
        Ok(())
    }

    fn add_diagnostics(&mut self, diagnostics: BTreeSet<InFile>, selection: &Selection, sources: &Sources) {
        let mut diagnostics = Vec::from_iter(diagnostics);
        if caller::is_tool() {
            // Errors go first, since a long answer is cut.
            diagnostics.sort_by_key(|it| !it.diagnostic.is_error());
        }
        let checkout = Checkout::around(&selection.project().root);
        for mut found in diagnostics {
            self.annotations.push(annotation(&found, sources, &checkout));
            self.rendered.push(render::render(&found, sources, &selection.folder));
            found.path = render::path_from(&selection.folder, &found.path);
            self.diagnostics.push(found);
        }
    }

    /// A check that did not run to its end gives no count, JSON or SARIF, any of which would pass for a result.
    fn print(self, format: Format, as_json: bool, category: &str) -> Result<ExitCode> {
        match format {
            Format::Text if !as_json => {
                for text in &self.rendered {
                    output::print_lines(text)?;
                }
            }
            Format::Github => formats::print_github(&self.annotations)?,
            Format::Text | Format::Sarif => {}
        }
        if !as_json || !self.failures.is_empty() {
            output::tell_each(Level::Note, &self.notes);
        }
        ensure!(self.failures.is_empty(), self.failures.join("; "));

        if as_json {
            output::print_json(&self.to_json())?;
        } else if format == Format::Sarif {
            formats::print_sarif(category, &self.annotations, &rules::describe(&self.annotations), &self.notes)?;
        } else {
            output::print_line(&self.summary())?;
        }
        Ok(output::exit_code(self.count(Severity::Error) > 0 || self.has_denied_warning))
    }

    fn to_json(&self) -> Value {
        let mut json = json!({ "compiler": self.compiler(), "diagnostics": self.diagnostics, "notes": self.notes });
        // Only for the language server, which says it in a message of its own.
        if buffers::are_given() {
            json["missing_compilers"] = json!(self.missing_compilers);
        }
        json
    }

    /// `1 error, 0 warnings in 3 files (solc 0.8.26)`
    fn summary(&self) -> String {
        let errors = count(self.count(Severity::Error), "error");
        let warnings = count(self.count(Severity::Warning), "warning");
        let files = count(self.files as u64, "file");
        let is_mixed = !self.versions.is_empty() && self.without_solc > 0;
        let rest = if is_mixed { format!("; {} without solc", self.without_solc) } else { String::new() };
        format!("{errors}, {warnings} in {files} ({}{rest})", self.compiler())
    }

    fn compiler(&self) -> String {
        let versions: Vec<String> = self.versions.iter().map(ToString::to_string).collect();
        if versions.is_empty() { "embedded".into() } else { format!("solc {}", versions.join(", ")) }
    }

    fn count(&self, severity: Severity) -> u64 {
        self.diagnostics.iter().filter(|it| it.diagnostic.severity == severity).count() as u64
    }
}

fn annotation(found: &InFile, sources: &Sources, checkout: &Checkout) -> Annotation {
    let locate = |path: &str, span: Span| {
        let range = sources.source(path).map(|source| Range::new(source, span));
        checkout.locate(path, range)
    };
    let diagnostic = &found.diagnostic;
    Annotation {
        severity: diagnostic.severity,
        rule: diagnostic.code.as_ref().map(ToString::to_string),
        message: diagnostic.message.clone(),
        location: locate(&found.path, diagnostic.span),
        related: diagnostic.related.iter().map(|it| (locate(&it.path, it.span), it.message.clone())).collect(),
    }
}
