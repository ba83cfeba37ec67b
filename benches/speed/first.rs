//! What a person meets: one request at a time, with nothing left over from the same question a moment before.

use crate::client::Server;
use crate::oracle::Use;
use crate::project::{HARD_FILE, Project};
use crate::question::{Question, Sample, Session};
use crate::report::{megabytes, milliseconds, percentile};
use crate::{process, report};
use anyhow::{Context, Result};
use serde_json::Value;
use std::time::Duration;

/// Most of v4-core imports it, directly or not.
const MUCH_IMPORTED: &str = "src/types/Currency.sol";

const LAUNCHES: usize = 5;

const PAUSE: Duration = Duration::from_millis(300);

const MOMENTS: [&str; 4] = ["first, right at launch", "first, once idle", "after a pause", "after a new declaration"];

pub fn compare(servers: &[Server], project: &Project, sample: Sample) -> Result<()> {
    process::output(&mut project.indexer())?;
    let oracle = &project.oracle;
    // Each name that the much imported file declares and the hard file uses.
    let is_wanted =
        |it: &&Use| it.place.path == HARD_FILE && oracle.declarations[&it.target].place.path == MUCH_IMPORTED;
    let mut uses: Vec<&Use> = oracle.uses.iter().filter(is_wanted).collect();
    uses.sort_by_key(|it| (it.target, it.place.offset));
    uses.dedup_by_key(|it| it.target);
    fastrand::Rng::with_seed(sample.seed).shuffle(&mut uses);
    let each = |question: fn(_) -> _| uses.iter().copied().map(question).collect::<Vec<_>>();
    let kinds = [
        ("hover", each(Question::Hover)),
        ("references", each(Question::References)),
        ("workspace symbols", each(Question::Symbols)),
        ("inlay hints, whole file", vec![Question::Hints(HARD_FILE)]),
    ];

    let (mut rows, mut peaks) = (Vec::new(), Vec::new());
    for server in servers {
        let mut peak = 0;
        for (request, questions) in &kinds {
            let mut times = MOMENTS.map(|_| Vec::new());
            for &question in questions.iter().cycle().take(LAUNCHES.min(sample.size)) {
                let (answers, bytes) = ask_at_each_moment(server, project, question)?;
                times.iter_mut().zip(answers).for_each(|(times, time)| times.extend(time));
                peak = peak.max(bytes);
            }
            for (moment, times) in MOMENTS.iter().zip(times) {
                let [median, slowest] = [50, 100].map(|percent| milliseconds(percentile(&times, percent)));
                let right = format!("{}/{}", times.len(), LAUNCHES.min(sample.size));
                rows.push(vec![server.name.clone(), request.to_string(), moment.to_string(), right, median, slowest]);
            }
        }
        peaks.push((&server.name, peak));
    }
    let title =
        format!("Lone requests about {MUCH_IMPORTED}, among {} files", project.count("SELECT count(*) FROM files")?);
    report::table(&title, &["server", "request", "when", "right", "median", "slowest"], &rows)?;
    println!();
    for (name, bytes) in peaks {
        println!("Peak memory of {name}, without its children: {}", megabytes(bytes));
    }
    Ok(())
}

/// The time of the answer at each of `MOMENTS`, if it is right, and the server's peak memory.
fn ask_at_each_moment(server: &Server, project: &Project, question: Question) -> Result<([Option<Duration>; 4], u64)> {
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
    Ok(([at_launch, once_idle, after_pause, after_declaration], process::memory(session.client.pid(), "VmHWM")?))
}
