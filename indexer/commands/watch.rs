//! `solidx index --watch`
//!
//! It polls, which works alike on network drives, in containers and through symbolic links.

use super::stamp::Stamp;
use crate::output::tell_error;
use crate::project::Project;
use anyhow::Result;
use std::collections::BTreeMap;
use std::process::ExitCode;
use std::time::{Duration, Instant};

const SHORTEST_PAUSE: Duration = Duration::from_millis(200);

/// The pause is this many times as long as a snapshot takes, so that watching a large project stays light.
const PAUSE_FACTOR: u32 = 20;

/// What can be told of a project without reading its sources.
#[derive(PartialEq)]
struct Snapshot {
    /// The configuration and the list of files, or why there is none.
    project: String,
    stamps: BTreeMap<String, Option<Stamp>>,
}

/// Why the index is updated.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Trigger {
    Start,
    Change,
    /// The last run read files that were not watched yet, and they may have changed since.
    NewInputs,
}

/// `update` gives the paths that it looked for.
pub fn run(find: impl Fn() -> Result<Project>, update: impl Fn(Trigger) -> Result<Vec<String>>) -> Result<ExitCode> {
    // Each snapshot is taken before the update that it stands for, so a change during the update is seen by the next.
    let mut seen = snapshot(&find, &[]);
    let mut inputs = update(Trigger::Start)?;
    let mut pause = SHORTEST_PAUSE;
    loop {
        std::thread::sleep(pause);
        let started = Instant::now();
        let now = snapshot(&find, &inputs);
        pause = SHORTEST_PAUSE.max(started.elapsed() * PAUSE_FACTOR);
        if now != seen {
            let has_changed = |(path, stamp)| seen.stamps.get::<String>(path).is_some_and(|before| before != stamp);
            let is_change = now.project != seen.project || now.stamps.iter().any(has_changed);
            match update(if is_change { Trigger::Change } else { Trigger::NewInputs }) {
                Ok(paths) => inputs = paths,
                Err(error) => tell_error(&error),
            }
        }
        seen = now;
    }
}

fn snapshot(find: impl Fn() -> Result<Project>, inputs: &[String]) -> Snapshot {
    let project = match find() {
        Ok(project) => project,
        Err(error) => return Snapshot { project: format!("{error:#}"), stamps: BTreeMap::new() },
    };
    let stamp = |path: &String| (path.clone(), Stamp::of(&project.root.join(path)));
    Snapshot { project: format!("{project:?}"), stamps: project.files.iter().chain(inputs).map(stamp).collect() }
}
