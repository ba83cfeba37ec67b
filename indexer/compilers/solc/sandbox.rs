//! Runs solc in an empty folder, with an environment from an allow-list, for a limited time.
//!
//! A solc may be a script that starts other programs, and solidx may be killed while they run. So solidx starts a
//! second copy of itself, the supervisor, which starts solc as the leader of a process group. The supervisor ends that
//! group when its lifeline closes: at the time limit, or when solidx ends in any way.

use crate::lifeline;
use anyhow::{Context, Result, bail};
use solidx::project::programs::{Programs, kill_tree, lead_a_group};
use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Stdio};
use std::sync::mpsc;
use std::time::Duration;
use std::{env, thread};
use tempfile::TempDir;

/// The argument that makes solidx run `supervise`. It is no part of the public interface.
pub const COMMAND: &str = "supervise-solc";

/// A number of seconds, in the place of each time limit.
const TIMEOUT_VARIABLE: &str = "SOLIDX_SOLC_TIMEOUT";

const PREFIX: &str = "solidx-solc-";

/// Beside the working folder, where an import does not reach it.
const INPUT: &str = "input.json";

/// Of what is said on stderr.
const MAX_MESSAGE_BYTES: u64 = 64 << 10;

pub struct Limits {
    pub time: Duration,
    pub output_bytes: u64,
}

pub struct Sandbox<'a> {
    programs: &'a Programs,
    scratch: TempDir,
    /// solc's working folder, with links resolved.
    pub folder: PathBuf,
}

impl<'a> Sandbox<'a> {
    pub fn new(programs: &'a Programs) -> Result<Self> {
        // A version manager's launcher looks for settings in each folder above its own.
        let mut parents = [env::temp_dir(), "/tmp".into()].into_iter();
        let parent = parents.find(|it| programs.may_run(it)).unwrap_or_else(env::temp_dir);
        remove_leftovers(&parent);
        let create = || {
            let scratch = TempDir::with_prefix_in(PREFIX, &parent)?;
            let folder = dunce::canonicalize(&scratch)?.join("work");
            fs::create_dir(&folder)?;
            io::Result::Ok(Sandbox { programs, scratch, folder })
        };
        create().with_context(|| format!("cannot make a temporary folder in {}", parent.display()))
    }

    /// What the program prints, if it succeeds.
    pub fn run(&self, program: &Path, arguments: &[&OsStr], input: &[u8], limits: Limits) -> Result<Vec<u8>> {
        let time = timeout_override()?.unwrap_or(limits.time);
        fs::write(self.scratch.path().join(INPUT), input)?;
        let mut command = self.supervisor()?;
        command.arg(program).args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut supervisor = command.spawn()?;
        let lifeline = supervisor.stdin.take();
        let stdout = read_in_background(supervisor.stdout.take(), limits.output_bytes + 1, false);
        let stderr = read_in_background(supervisor.stderr.take(), MAX_MESSAGE_BYTES, true);

        let output = stdout.recv_timeout(time);
        drop(lifeline);
        let status = supervisor.wait()?;
        let Ok(output) = output else {
            bail!("it was stopped after {} s; set {TIMEOUT_VARIABLE} to allow more seconds", time.as_secs());
        };
        if output.len() as u64 > limits.output_bytes {
            bail!("it printed more than {} MB", limits.output_bytes >> 20);
        } else if !status.success() {
            let message = stderr.recv_timeout(time).unwrap_or_default();
            bail!(cause(&String::from_utf8_lossy(&message)));
        }
        Ok(output)
    }

    fn supervisor(&self) -> io::Result<Command> {
        let mut command = Command::new(env::current_exe()?);
        // The launchers of solc-select and the like keep their compilers in the user's home, or in a Python environment.
        let trusted = |folder: Option<PathBuf>| folder.filter(|it| self.programs.may_run(it));
        let home = trusted(env::home_dir()).unwrap_or(self.folder.clone());
        command.arg(COMMAND).current_dir(&self.folder).env_clear().envs(self.programs.environment(&home));
        command.envs(trusted(env::var_os("VIRTUAL_ENV").map(PathBuf::from)).map(|it| ("VIRTUAL_ENV", it)));
        command.envs(env::var_os("SOLC_VERSION").map(|it| ("SOLC_VERSION", it)));
        command.envs(["TMPDIR", "TEMP", "TMP"].map(|name| (name, &self.folder)));
        // It has to outlive a signal to solidx's group.
        lead_a_group(&mut command);
        Ok(command)
    }
}

fn timeout_override() -> Result<Option<Duration>> {
    let Ok(seconds) = env::var(TIMEOUT_VARIABLE) else { return Ok(None) };
    let seconds: u32 = seconds.parse().ok().with_context(|| format!("{TIMEOUT_VARIABLE} must be a whole number"))?;
    Ok(Some(Duration::from_secs(seconds.into())))
}

/// Sends the first `limit` bytes: at once, or with `drains` when the rest has been read too.
fn read_in_background(pipe: Option<impl Read + Send + 'static>, limit: u64, drains: bool) -> mpsc::Receiver<Vec<u8>> {
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || {
        let mut bytes = Vec::new();
        if let Some(mut pipe) = pipe {
            let _ = pipe.by_ref().take(limit).read_to_end(&mut bytes);
            if drains {
                let _ = io::copy(&mut pipe, &mut io::sink());
            }
        }
        let _ = sender.send(bytes);
    });
    receiver
}

/// The last line is the supervisor's.
fn cause(stderr: &str) -> String {
    let mut lines: Vec<&str> = stderr.lines().filter(|it| !it.trim().is_empty()).collect();
    let ending = lines.pop().unwrap_or("no answer");
    match lines.iter().find(|it| it.contains("Error")).or(lines.first()) {
        Some(said) => format!("{said} ({ending})"),
        None => ending.into(),
    }
}

/// The folders of runs that were killed: an editor kills a check when the next one starts.
fn remove_leftovers(parent: &Path) {
    const DAY: Duration = Duration::from_secs(24 * 3600);
    for entry in parent.read_dir().into_iter().flatten().flatten() {
        let age = || entry.metadata().ok()?.modified().ok()?.elapsed().ok();
        if entry.file_name().to_string_lossy().starts_with(PREFIX) && age().is_some_and(|it| it > DAY) {
            let _ = fs::remove_dir_all(entry.path());
        }
    }
}

/// The other end of `Sandbox::run`. Its arguments, after `COMMAND`, are those of the program.
pub fn supervise() -> ExitCode {
    let run = || {
        let mut arguments = env::args_os().skip(2);
        let mut command = Command::new(arguments.next().unwrap_or_default());
        command.args(arguments).stdin(File::open(Path::new("..").join(INPUT))?);
        lead_a_group(&mut command);
        let mut child = command.spawn()?;
        let id = child.id();
        lifeline::on_close(move || kill_tree(id));
        let status = child.wait();
        // What it has left running would keep its output open.
        if cfg!(unix) {
            kill_tree(id);
        }
        status
    };
    let ending = match run() {
        Ok(status) if status.success() => return ExitCode::SUCCESS,
        Ok(status) => status.to_string(),
        Err(error) => error.to_string(),
    };
    let _ = io::Write::write_all(&mut io::stderr(), format!("\n{ending}\n").as_bytes());
    ExitCode::FAILURE
}
