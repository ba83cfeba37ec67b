//! Whether the server's memory stays flat through a long day.

use crate::client::{self, PATIENCE, Server};
use crate::project::{Project, TYPICAL_FILES};
use crate::question::{Question, Sample, Session};
use crate::report::megabytes;
use crate::{process, report};
use anyhow::{Context, Result, ensure};
use serde_json::json;
use std::fs;
use std::time::{Duration, Instant};

const REQUESTS: usize = 100_000;
const REINDEXINGS: usize = 200;
const READINGS: usize = 5;

pub fn run(server: &Server, project: &Project, sample: Sample) -> Result<()> {
    process::output(&mut project.indexer())?;
    // With diagnostics, each re-indexing would also wait for seconds of solc.
    let mut session = Session::start(server, project, TYPICAL_FILES, json!({"diagnostics": false, "lint": false}))?;
    session.wait_for_right_answers()?;
    let batches = Question::batches(&project.oracle, TYPICAL_FILES, sample);
    let mut questions: Vec<_> = batches.into_iter().flat_map(|(_, questions)| questions).collect();
    questions.retain(|question| !matches!(question, Question::Empty));
    fastrand::Rng::with_seed(sample.seed).shuffle(&mut questions);

    let (mut rows, mut right) = (Vec::new(), 0);
    let pid = session.client.pid();
    let mut read = |after: String| -> Result<()> {
        rows.push(vec![after, megabytes(process::memory(pid, "VmRSS")?)]);
        Ok(())
    };
    for (asked, &question) in (1..=REQUESTS).zip(questions.iter().cycle()) {
        right += usize::from(session.ask(question)?.is_some());
        if asked == questions.len() || asked % (REQUESTS / READINGS) == 0 {
            read(format!("{asked} requests, {right} right"))?;
        }
    }
    for round in 1..=REINDEXINGS {
        reindex(&mut session, project, round)?;
        // These fill again whatever a new index empties.
        for &question in questions.iter().cycle().skip(round * 50).take(50) {
            session.ask(question)?;
        }
        if round == 1 || round % (REINDEXINGS / READINGS) == 0 {
            read(format!("{round} re-indexings"))?;
        }
    }
    Ok(report::table(&format!("Memory of {} over time", server.name), &["after", "resident"], &rows)?)
}

/// Replaces a closed file with one of another name, and waits until the server has indexed that and finds a use in it.
fn reindex(session: &mut Session, project: &Project, round: usize) -> Result<()> {
    let [old, new] = [round - 1, round].map(|round| project.root.join(format!("test/Round{round}.sol")));
    let mut changes = vec![json!({"uri": client::uri(&new), "type": 1})];
    if old.exists() {
        fs::remove_file(&old)?;
        changes.push(json!({"uri": client::uri(&old), "type": 3}));
    }
    fs::write(&new, "import {Lock} from \"../src/libraries/Lock.sol\";\nfunction f() { Lock.unlock(); }\n")?;
    session.client.notify("workspace/didChangeWatchedFiles", json!({"changes": changes}))?;

    let oracle = &project.oracle;
    let mut uses = oracle.uses.iter().filter(|it| it.place.path == TYPICAL_FILES[0]);
    let lock = uses.find(|it| oracle.declarations[&it.target].name == "Lock").context("nothing uses Lock")?;
    let started = Instant::now();
    let is_indexed = format!("SELECT count(*) FROM files WHERE path = 'test/Round{round}.sol'");
    while project.count(&is_indexed)? == 0
        || !session.references(&lock.place)?.1.iter().any(|(uri, _)| *uri == client::uri(&new))
    {
        ensure!(started.elapsed() < PATIENCE, "the server never indexed {}", new.display());
        session.client.idle(Duration::from_millis(20))?;
    }
    Ok(())
}
