//! What a person meets: one request at a time, with nothing left over from the same question a moment before.

use crate::client::Server;
use crate::oracle::{Oracle, Use};
use crate::project::{HARD_FILE, Project};
use crate::question::{Batch, Question, Sample};
use crate::session::Session;
use crate::{process, report};
use anyhow::{Context, Result};
use serde_json::Value;
use std::time::Duration;

/// Most of v4-core imports it, directly or not.
const MUCH_IMPORTED: &str = "src/types/Currency.sol";

const LAUNCHES: usize = 5;

const PAUSE: Duration = Duration::from_millis(300);

const MOMENTS: [&str; 4] = ["first, right at launch", "first, once idle", "after a pause", "after a new declaration"];

/// What one question gave.
struct Run {
    /// For each of `MOMENTS`, if the answer was right.
    times: [Option<Duration>; 4],
    peak_bytes: u64,
}

pub fn compare(servers: &[Server], project: &Project, sample: Sample) -> Result<()> {
    process::output(&mut project.indexer())?;
    let batches = batches(&project.oracle, sample);
    let launches = LAUNCHES.min(sample.size);
    let mut rows = Vec::new();
    let mut peaks = Vec::new();
    for server in servers {
        let mut peak = 0;
        for batch in &batches {
            let mut runs = Vec::new();
            for &question in batch.questions.iter().cycle().take(launches) {
                let run = ask_at_each_moment(server, project, question)?;
                peak = peak.max(run.peak_bytes);
                runs.push(run);
            }
            for (index, moment) in MOMENTS.into_iter().enumerate() {
                let times: Vec<Duration> = runs.iter().filter_map(|run| run.times[index]).collect();
                let [median, slowest] = report::median_and_slowest(&times);
                let right = format!("{}/{launches}", times.len());
                rows.push(vec![server.name.clone(), batch.request.into(), moment.into(), right, median, slowest]);
            }
        }
        peaks.push((&server.name, peak));
    }
    let files = project.count("SELECT count(*) FROM files")?;
    let title = format!("Lone requests about {MUCH_IMPORTED}, among {files} files");
    report::table(&title, &["server", "request", "when", "right", "median", "slowest"], &rows)?;
    report::peak_memory(peaks);
    Ok(())
}

/// About each name that the much imported file declares and the hard file uses.
fn batches(oracle: &Oracle, sample: Sample) -> [Batch<'_>; 4] {
    let mut uses: Vec<&Use> = oracle.uses.iter().filter(|it| it.place.path == HARD_FILE).collect();
    uses.retain(|it| oracle.target_of(it).place.path == MUCH_IMPORTED);
    uses.sort_by_key(|it| (it.target, it.place.offset));
    uses.dedup_by_key(|it| it.target);
    fastrand::Rng::with_seed(sample.seed).shuffle(&mut uses);
    let uses = uses.into_iter();
    [
        Batch { request: "hover", questions: uses.clone().map(Question::Hover).collect() },
        Batch { request: "references", questions: uses.clone().map(Question::References).collect() },
        Batch { request: "workspace symbols", questions: uses.map(Question::Symbols).collect() },
        Batch { request: "inlay hints, whole file", questions: vec![Question::Hints(HARD_FILE)] },
    ]
}

fn ask_at_each_moment(server: &Server, project: &Project, question: Question) -> Result<Run> {
    let start = || Session::start(server, project, &[MUCH_IMPORTED, HARD_FILE], Value::Null);
    let at_launch = start()?.ask(question)?;

    let mut session = start()?;
    session.client.settle()?;
    let once_idle = session.ask(question)?;
    session.client.idle(PAUSE)?;
    let after_pause = session.ask(question)?;
    let end = project.oracle.sources[MUCH_IMPORTED].saved.rfind('}').context(MUCH_IMPORTED)?;
    session.insert(MUCH_IMPORTED, end, "    function justTyped() internal {}\n")?;
    let after_declaration = session.ask(question)?;
    let peak_bytes = process::peak_memory(session.client.pid())?;
    Ok(Run { times: [at_launch, once_idle, after_pause, after_declaration], peak_bytes })
}
