//! What the operating system knows about a process: memory, processor time and children.

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};
use std::collections::HashMap;
use std::fs;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

const METER: &str = "--act-as-meter";

/// One run of a command.
#[derive(Serialize, Deserialize)]
pub struct Usage {
    pub wall: Duration,
    pub processor: Duration,
    pub peak_bytes: u64,
    pub stdout: String,
}

/// Runs a command under a fresh copy of this program. Linux starts a child's peak memory at its
/// parent's, and this process has held solc's whole output.
pub fn measure(command: &Command) -> Result<Usage> {
    let mut meter = Command::new(std::env::current_exe()?);
    meter.arg(METER).arg(command.get_program()).args(command.get_args());
    Ok(serde_json::from_slice(&output(&mut meter)?)?)
}

/// The other half of [`measure`]. It does not return in the copy.
pub fn act_as_meter_if_asked() -> Result<()> {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let [flag, program, arguments @ ..] = &arguments[..] else { return Ok(()) };
    if flag != METER {
        return Ok(());
    }
    let started = Instant::now();
    let stdout = String::from_utf8(output(Command::new(program).args(arguments))?)?;
    let wall = started.elapsed();
    // SAFETY: `rusage` is plain numbers, and `getrusage` only writes to it.
    let used = unsafe {
        let mut used = std::mem::zeroed();
        ensure!(libc::getrusage(libc::RUSAGE_CHILDREN, &mut used) == 0, std::io::Error::last_os_error());
        used
    };
    let time = |time: libc::timeval| Duration::new(time.tv_sec as u64, time.tv_usec as u32 * 1000);
    let processor = time(used.ru_utime) + time(used.ru_stime);
    let usage = Usage { wall, processor, peak_bytes: used.ru_maxrss as u64 * 1024, stdout };
    println!("{}", serde_json::to_string(&usage)?);
    std::process::exit(0)
}

/// What a command that must succeed prints.
pub fn output(command: &mut Command) -> Result<Vec<u8>> {
    let output = command.stderr(Stdio::piped()).output().with_context(|| format!("cannot run {command:?}"))?;
    ensure!(output.status.success(), "{command:?}: {}\n{}", output.status, String::from_utf8_lossy(&output.stderr));
    Ok(output.stdout)
}

/// Resident bytes now. Children are not counted.
pub fn resident_memory(pid: u32) -> Result<u64> {
    memory(pid, "VmRSS")
}

/// The most resident bytes so far. Children are not counted.
pub fn peak_memory(pid: u32) -> Result<u64> {
    memory(pid, "VmHWM")
}

fn memory(pid: u32, field: &str) -> Result<u64> {
    let kilobytes =
        proc_field(&format!("/proc/{pid}/status"), field).with_context(|| format!("no {field} for {pid}"))?;
    Ok(kilobytes.trim_end_matches(" kB").parse::<u64>()? * 1024)
}

/// What is needed of a process's `/proc/PID/stat`.
struct Stat {
    pid: u32,
    parent: u32,
    ticks: u64,
}

impl Stat {
    // The places of the fields, counted from after the command's name, which may hold spaces.
    const PARENT: usize = 1;
    const USER_TICKS: usize = 11;
    const SYSTEM_TICKS: usize = 12;

    fn parse(line: &str) -> Option<Stat> {
        let (pid, _) = line.split_once(' ')?;
        let (_, after_name) = line.rsplit_once(") ")?;
        let fields: Vec<&str> = after_name.split(' ').collect();
        let parent = fields.get(Self::PARENT)?.parse().ok()?;
        let user: u64 = fields.get(Self::USER_TICKS)?.parse().ok()?;
        let system: u64 = fields.get(Self::SYSTEM_TICKS)?.parse().ok()?;
        Some(Stat { pid: pid.parse().ok()?, parent, ticks: user + system })
    }
}

/// The clock ticks used so far by a process and by those of its descendants that are alive.
pub fn tree_ticks(root: u32) -> Result<u64> {
    let mut processes = HashMap::new();
    for entry in fs::read_dir("/proc")?.flatten() {
        // Not every entry is a process, and one may have ended meanwhile.
        if let Ok(line) = fs::read_to_string(entry.path().join("stat"))
            && let Some(stat) = Stat::parse(&line)
        {
            processes.insert(stat.pid, stat);
        }
    }
    let mut ticks = 0;
    for process in processes.values() {
        let mut ancestors = std::iter::successors(Some(process), |child| processes.get(&child.parent));
        if ancestors.any(|ancestor| ancestor.pid == root) {
            ticks += process.ticks;
        }
    }
    Ok(ticks)
}

pub fn hardware() -> String {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let model = proc_field("/proc/cpuinfo", "model name").unwrap_or_else(|| std::env::consts::ARCH.into());
    let load = fs::read_to_string("/proc/loadavg").unwrap_or_default();
    format!("{model}, {cores} cores, load {} at the start", load.split(' ').next().unwrap_or_default())
}

fn proc_field(file: &str, name: &str) -> Option<String> {
    let text = fs::read_to_string(file).ok()?;
    let (_, value) = text.lines().find(|line| line.starts_with(name))?.split_once(':')?;
    Some(value.trim().into())
}
