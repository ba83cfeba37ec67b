//! `solidx index`

use super::BuildArgs;
use super::watch::{self, Trigger};
use crate::caller;
use crate::compilers::{Choice, Finder};
use crate::output::{Level, count, exit_code, print_json, print_line, tell_each};
use crate::project::{INDEX_FILE, Project, require_listed};
use crate::update::{self, Difference, Options, Report};
use anyhow::{Result, ensure};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish};
use std::process::ExitCode;
use std::time::{Duration, Instant};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    project: super::ProjectArgs,
    /// What binds the names
    #[arg(long, value_enum, default_value_t = Choice::Auto)]
    compiler: Choice,
    #[command(flatten)]
    build: BuildArgs,
    /// Write nothing; list the files that differ from the index, and exit 1 if it is not current
    #[arg(long, conflicts_with_all = ["force", "watch"])]
    check: bool,
    /// Redo every file, not only those that a change affects
    #[arg(long)]
    force: bool,
    /// Store solc's gas estimates; this generates code, which is slow
    #[arg(long)]
    gas: bool,
    /// Exit 1 if there is a warning, such as a syntax error or a missing import
    #[arg(long)]
    strict: bool,
    /// Keep running, and update the index whenever a file changes
    #[arg(long)]
    watch: bool,
    /// Print the outcome as one line of JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args) -> Result<ExitCode> {
    ensure!(!args.gas || args.compiler != Choice::Embedded, "--gas needs solc; leave out `--compiler embedded`");
    if args.watch {
        return watch::run(|| args.find_project(), |trigger| Ok(args.update(trigger)?.inputs));
    }
    let report = args.update(Trigger::Start)?;
    let fails_check = args.check && !report.current;
    let fails_strict = args.strict && !report.warnings.is_empty();
    Ok(exit_code(fails_check || fails_strict))
}

impl Args {
    fn find_project(&self) -> Result<Project> {
        Project::find(&self.project.path, self.build.profile.as_deref())
    }

    fn update(&self, trigger: Trigger) -> Result<Report> {
        let force = self.force && trigger == Trigger::Start;
        let started = Instant::now();
        let project = self.find_project()?;
        if self.check {
            require_listed(&project.unlisted)?;
        }
        let asks_for_solc = self.gas || self.compiler == Choice::Solc;
        let finder = Finder::new(&project, self.build.solc.as_deref(), self.build.trust || asks_for_solc)?;
        let index = std::path::absolute(self.project.db.clone().unwrap_or_else(|| project.root.join(INDEX_FILE)))?;
        let options = Options { index: &index, compiler: self.compiler, gas: self.gas, force, check_only: self.check };

        // indicatif draws only on a terminal.
        let progress = ProgressBar::new_spinner().with_finish(ProgressFinish::AndClear);
        if self.json {
            progress.set_draw_target(ProgressDrawTarget::hidden());
        } else if !progress.is_hidden() {
            progress.enable_steady_tick(Duration::from_millis(100));
        }
        let mut report = update::run(&project, &finder, &options, &progress)?;
        drop(progress);
        // To a tool call, each note is a reason why its answer may be incomplete.
        if !caller::is_tool() {
            report.notes.splice(..0, std::mem::take(&mut report.remarks));
        }
        report.seconds = started.elapsed().as_secs_f64();
        if report.current && trigger == Trigger::NewInputs {
            return Ok(report);
        }
        if self.json {
            print_json(&report)?
        } else {
            self.print(&report)?
        }
        Ok(report)
    }

    fn print(&self, report: &Report) -> Result<()> {
        tell_each(Level::Warning, &report.warnings);
        tell_each(Level::Note, &report.notes);
        if self.check && !report.current {
            for Difference { path, change } in &report.changes {
                print_line(&format!("{} {path}", change.as_str()))?;
            }
            let what = match report.changes.len() {
                _ if report.files == 0 => "there is no usable index".into(),
                0 => "the index was built with other settings".into(),
                changes => format!("the index is out of date in {}", count(changes as u64, "file")),
            };
            return print_line(&format!("{what}; run `solidx index`"));
        }
        let state = match report.indexed {
            _ if report.current => " (up to date)".into(),
            redone if redone < report.files => format!(" ({redone} redone)"),
            _ => String::new(),
        };
        let files = count(report.files as u64, "file");
        let declarations = count(report.declarations, "declaration");
        let references = count(report.references, "reference");
        print_line(&format!("{files}{state}, {declarations}, {references} in {:.2} s", report.seconds))
    }
}
