//! Whether the server's memory stays flat through a long day.

use crate::client::{self, PATIENCE, Server};
use crate::project::{Project, TYPICAL_FILES};
use crate::question::{Question, Sample};
use crate::report::megabytes;
use crate::session::Session;
use crate::{process, report};
use anyhow::{Context, Result, ensure};
use serde_json::json;
use std::fs;
use std::time::{Duration, Instant};
use tower_lsp::lsp_types::FileChangeType;

const REQUESTS: usize = 100_000;
const REINDEXINGS: usize = 200;
const REQUESTS_PER_REINDEXING: usize = 50;

/// How often memory is read in each of the two phases.
const READINGS: usize = 5;

pub fn run(server: &Server, project: &Project, sample: Sample) -> Result<()> {
    process::output(&mut project.indexer())?;
    // With diagnostics, each re-indexing would also wait for seconds of solc.
    let mut session = Session::start(server, project, TYPICAL_FILES, json!({"diagnostics": false, "lint": false}))?;
    session.wait_for_right_answers()?;
    let batches = Question::batches(&project.oracle, TYPICAL_FILES, sample);
    let mut questions: Vec<_> = batches.into_iter().flat_map(|batch| batch.questions).collect();
    questions.retain(|question| !matches!(question, Question::Empty));
    fastrand::Rng::with_seed(sample.seed).shuffle(&mut questions);

    let pid = session.client.pid();
    let reading = |after: String| -> Result<Vec<String>> { Ok(vec![after, megabytes(process::resident_memory(pid)?)]) };
    let mut rows = Vec::new();
    let mut right = 0;
    for (asked, &question) in (1..=REQUESTS).zip(questions.iter().cycle()) {
        if session.ask(question)?.is_some() {
            right += 1;
        }
        if asked == questions.len() || asked % (REQUESTS / READINGS) == 0 {
            rows.push(reading(format!("{asked} requests, {right} right"))?);
        }
    }
    for round in 1..=REINDEXINGS {
        reindex(&mut session, project, round)?;
        // These fill again whatever a new index empties.
        for &question in questions.iter().cycle().skip(round * REQUESTS_PER_REINDEXING).take(REQUESTS_PER_REINDEXING) {
            session.ask(question)?;
        }
        if round == 1 || round % (REINDEXINGS / READINGS) == 0 {
            rows.push(reading(format!("{round} re-indexings"))?);
        }
    }
    Ok(report::table(&format!("Memory of {} over time", server.name), &["after", "resident"], &rows)?)
}

/// Replaces a closed file with one of another name, and waits until the server has indexed that and finds a use in it.
fn reindex(session: &mut Session, project: &Project, round: usize) -> Result<()> {
    let old = project.root.join(format!("test/Round{}.sol", round - 1));
    let new = project.root.join(format!("test/Round{round}.sol"));
    let new_uri = client::uri(&new);
    let mut changes = vec![json!({"uri": new_uri, "type": FileChangeType::CREATED})];
    if old.exists() {
        fs::remove_file(&old)?;
        changes.push(json!({"uri": client::uri(&old), "type": FileChangeType::DELETED}));
    }
    fs::write(&new, "import {Lock} from \"../src/libraries/Lock.sol\";\nfunction f() { Lock.unlock(); }\n")?;
    session.client.notify("workspace/didChangeWatchedFiles", json!({"changes": changes}))?;

    let oracle = &project.oracle;
    let mut uses = oracle.uses.iter().filter(|it| it.place.path == TYPICAL_FILES[0]);
    let lock = uses.find(|it| oracle.target_of(it).name == "Lock").context("nothing uses Lock")?;
    let started = Instant::now();
    let count_new = format!("SELECT count(*) FROM files WHERE path = 'test/Round{round}.sol'");
    loop {
        let is_indexed = project.count(&count_new)? > 0;
        if is_indexed && session.references(&lock.place)?.answer.iter().any(|location| location.uri == new_uri) {
            return Ok(());
        }
        ensure!(started.elapsed() < PATIENCE, "the server never indexed {}", new.display());
        session.client.idle(Duration::from_millis(20))?;
    }
}
