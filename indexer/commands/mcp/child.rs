//! Runs one of solidx's own commands. Dropping the future ends it.

use super::page::{Page, Shape};
use crate::commands::BuildArgs;
use crate::output::{COULD_NOT_RUN, Level};
use anyhow::{Context, Result, anyhow};
use std::ffi::{OsStr, OsString};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::process::Stdio;
use std::sync::Arc;
use std::time::Duration;
use tokio::process::Command;
use tokio::sync::Semaphore;

/// How many commands run at once. Further calls wait their turn.
const MAX_RUNNING: usize = 4;

const TIME_LIMIT: Duration = Duration::from_secs(600);

/// A command line. No value can pass for a flag, since an option is joined to its value, and operands follow `--`.
pub struct Job {
    command: &'static str,
    options: Vec<OsString>,
    operands: Vec<String>,
    pub shape: Shape,
    /// How many rows or lines of the output an earlier answer gave.
    pub offset: usize,
    pub time_limit: Duration,
    /// The next step, if it runs out of time.
    pub if_slow: &'static str,
}

impl Job {
    pub fn new(command: &'static str, shape: Shape) -> Self {
        Job {
            command,
            options: Vec::new(),
            operands: Vec::new(),
            shape,
            offset: 0,
            time_limit: TIME_LIMIT,
            if_slow: "ask about less at a time",
        }
    }

    pub fn flag(&mut self, flag: &'static str, is_set: bool) -> &mut Self {
        if is_set {
            self.options.push(flag.into());
        }
        self
    }

    pub fn option(&mut self, flag: &'static str, value: Option<impl AsRef<OsStr>>) -> &mut Self {
        if let Some(value) = value {
            self.options.push([flag.as_ref(), value.as_ref()].join(OsStr::new("=")));
        }
        self
    }

    /// Only one value can be joined to a flag, so these are refused if they look like one.
    pub fn option_of_two(&mut self, flag: &'static str, values: [String; 2]) -> Result<()> {
        if let Some(value) = values.iter().find(|it| it.starts_with('-')) {
            anyhow::bail!("`{value}` is no name; if it starts with a path, write `./` before that");
        }
        self.options.push(flag.into());
        self.options.extend(values.map(OsString::from));
        Ok(())
    }

    pub fn operands(&mut self, operands: impl IntoIterator<Item = String>) -> &mut Self {
        self.operands.extend(operands);
        self
    }
}

pub struct Output {
    pub results: Page,
    pub messages: Page,
    /// It could not run. A finding is no failure.
    pub has_failed: bool,
}

impl Output {
    /// Why it failed, on one line.
    pub fn cause(&self) -> String {
        let prefix = Level::Error.prefix();
        let lines = self.messages.lines().iter().skip_while(|it| !it.starts_with(prefix));
        Vec::from_iter(lines.map(|it| it.trim_start_matches(prefix).trim())).join(" ")
    }

    pub fn text(&self) -> String {
        let is_blank = self.results.is_empty() && (self.has_failed || !self.messages.is_empty());
        if is_blank { self.messages.text() } else { self.messages.text() + &self.results.text() }
    }
}

#[derive(Clone)]
pub struct Runner {
    pub root: PathBuf,
    program: PathBuf,
    build: BuildArgs,
    turns: Arc<Semaphore>,
}

impl Runner {
    pub fn new(root: &Path, build: &BuildArgs) -> Result<Self> {
        let program = std::env::current_exe().context("cannot tell where solidx is")?;
        let mut build = build.clone();
        // The commands run in the root.
        build.solc = build.solc.map(std::path::absolute).transpose()?;
        Ok(Runner { root: root.into(), program, build, turns: Arc::new(Semaphore::new(MAX_RUNNING)) })
    }

    /// A runner for another project. The two share the limit on commands that run at once.
    pub fn untrusted_in(&self, root: &Path) -> Self {
        let mut runner = self.clone();
        runner.root = root.into();
        runner.build.trust = false;
        runner
    }

    pub fn is_trusted(&self) -> bool {
        self.build.trust
    }

    pub fn pass_profile(&self, job: &mut Job) {
        job.option("--profile", self.build.profile.as_ref());
    }

    pub fn pass_build(&self, job: &mut Job) {
        self.pass_profile(job);
        job.option("--solc", self.build.solc.as_ref()).flag("--trust", self.build.trust);
    }

    pub async fn run(&self, job: Job) -> Result<Output> {
        let _turn = self.turns.acquire().await?;
        let seconds = job.time_limit.as_secs();
        let output = tokio::time::timeout(job.time_limit, self.run_to_end(&job)).await;
        output.map_err(|_| anyhow!("`{}` was stopped at the limit of {seconds} s; {}", job.command, job.if_slow))?
    }

    async fn run_to_end(&self, job: &Job) -> Result<Output> {
        let mut command = Command::new(&self.program);
        command.args(["--tool", job.command]).args(&job.options).arg("--").args(&job.operands);
        command.current_dir(&self.root).kill_on_drop(true);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        // A command that is ended cannot remove its temporary files, such as a copy of a revision.
        let scratch = tempfile::tempdir().ok();
        if let Some(scratch) = &scratch {
            command.env("TMPDIR", scratch.path()).env("TMP", scratch.path());
        }
        let mut child = command.spawn().map_err(|error| match error.kind() {
            ErrorKind::ArgumentListTooLong => anyhow!("the arguments are too long; shorten them"),
            ErrorKind::InvalidInput => anyhow!("an argument has a NUL character; leave it out"),
            _ => anyhow!(
                "cannot start {} in {}: {error}; restart the server",
                self.program.display(),
                self.root.display()
            ),
        })?;
        // The command ends when this closes, which it does however the server ends.
        let _lifeline = child.stdin.take();
        let (stdout, stderr) = child.stdout.take().zip(child.stderr.take()).context("the command has no pipes")?;
        // A command stops printing once its page is full and the pipe is closed.
        let (results, messages) =
            tokio::try_join!(Page::read(stdout, job.shape, job.offset), Page::read(stderr, Shape::Messages, 0))?;
        let status = child.wait().await?;
        let code = status.code().with_context(|| format!("`{}` was ended ({status}); call it again", job.command))?;
        Ok(Output { results, messages, has_failed: code >= COULD_NOT_RUN.into() })
    }
}
