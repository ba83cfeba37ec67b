//! How long servers take to answer and to start, and how much memory they need.

use crate::client::Server;
use crate::project::{Project, TYPICAL_FILES};
use crate::question::{Batch, Question, Sample};
use crate::report::{percentile, ratio};
use crate::session::Session;
use crate::{process, report};
use anyhow::Result;
use serde_json::Value;
use std::time::{Duration, Instant};

const LAUNCHES: usize = 21;

/// A slow server gets fewer questions of a kind, or fewer launches, in place of more time than this.
const BUDGET: Duration = Duration::from_secs(30);

/// One kind of question in one state of the buffers.
pub struct Row {
    pub request: &'static str,
    pub state: &'static str,
    asked: usize,
    /// Of the right answers only.
    times: Vec<Duration>,
}

impl Row {
    /// How many were right, the median and the 95th percentile.
    pub fn cells(&self) -> [String; 3] {
        let right = format!("{}/{}", self.times.len(), self.asked);
        let [median, p95] = report::median_and_p95(&self.times);
        [right, median, p95]
    }
}

pub struct Run {
    pub rows: Vec<Row>,
    pub peak_bytes: u64,
}

/// Asks each question once of saved buffers and once of edited ones. The project must have its index.
pub fn run(server: &Server, project: &Project, files: &[&str], sample: Sample) -> Result<Run> {
    let batches = Question::batches(&project.oracle, files, sample);
    let mut session = Session::start(server, project, files, Value::Null)?;
    session.wait_for_right_answers()?;
    let mut rows = Vec::new();
    session.client.settle()?;
    for batch in &batches {
        rows.push(ask_all(&mut session, batch, "saved")?);
    }
    session.edit(batches.iter().flat_map(|batch| &batch.questions).copied())?;
    session.client.settle()?;
    for batch in &batches {
        rows.push(ask_all(&mut session, batch, "edited")?);
    }
    Ok(Run { rows, peak_bytes: process::peak_memory(session.client.pid())? })
}

fn ask_all(session: &mut Session, batch: &Batch, state: &'static str) -> Result<Row> {
    let mut row = Row { request: batch.request, state, asked: 0, times: Vec::new() };
    let started = Instant::now();
    for &question in &batch.questions {
        if started.elapsed() >= BUDGET {
            break;
        }
        row.asked += 1;
        row.times.extend(session.ask(question)?);
    }
    Ok(row)
}

pub fn compare(servers: &[Server], project: &Project, files: &[&str], sample: Sample) -> Result<()> {
    process::output(&mut project.indexer())?;
    let mut runs = vec![run(&servers[0], project, files, sample)?];
    if let Some(other) = servers.get(1) {
        // That it cannot cope with a file is a result, and no reason to lose the rest.
        match run(other, project, files, sample) {
            Ok(run) => runs.push(run),
            Err(error) => println!("\n{} gave no figures for the next table: {error:#}", other.name),
        }
    }

    let mut header = vec!["request".to_owned(), "buffer".into()];
    let mut rows: Vec<_> = runs[0].rows.iter().map(|row| vec![row.request.to_owned(), row.state.into()]).collect();
    for (server, run) in servers.iter().zip(&runs) {
        header.extend([format!("{}: right", server.name), "median".into(), "p95".into()]);
        for (cells, row) in rows.iter_mut().zip(&run.rows) {
            cells.extend(row.cells());
        }
    }
    if let [ours, theirs] = &runs[..] {
        header.extend(["median ratio".into(), "p95 ratio".into()]);
        for (cells, (ours, theirs)) in rows.iter_mut().zip(ours.rows.iter().zip(&theirs.rows)) {
            for percent in [50, 95] {
                cells.push(ratio(percentile(&theirs.times, percent), percentile(&ours.times, percent)));
            }
        }
    }
    let lines: usize = files.iter().map(|&path| project.oracle.sources[path].saved.lines().count()).sum();
    report::table(&format!("Requests in {} ({lines} lines)", files.join(", ")), &header, &rows)?;
    report::peak_memory(servers.iter().zip(&runs).map(|(server, run)| (&server.name, run.peak_bytes)));
    Ok(())
}

/// Times the process, `initialize`, one `didOpen` and a definition in another file.
pub fn launch(servers: &[Server], project: &Project) -> Result<()> {
    process::output(&mut project.indexer())?;
    let mut rows = Vec::new();
    for server in servers {
        let ready = || -> Result<Session> {
            let mut session = Session::start(server, project, &TYPICAL_FILES[..1], Value::Null)?;
            session.wait_for_right_answers()?;
            Ok(session)
        };
        // An untimed launch lets any server write its own caches.
        ready()?.client.settle()?;
        let mut times = Vec::new();
        let started = Instant::now();
        while times.len() < LAUNCHES && started.elapsed() < BUDGET {
            let client = ready()?.client;
            times.push(client.replied - client.launched);
        }
        let [median, slowest] = report::median_and_slowest(&times);
        rows.push(vec![server.name.clone(), times.len().to_string(), median, slowest]);
    }
    let header = ["server", "launches", "median", "slowest"];
    Ok(report::table("Launch to the first right answer, index present", &header, &rows)?)
}
