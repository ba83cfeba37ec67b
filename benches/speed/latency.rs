//! How long servers take to answer and to start, and how much memory they need.

use crate::client::Server;
use crate::project::{Project, TYPICAL_FILES};
use crate::question::{Question, Sample, Session};
use crate::report::{megabytes, milliseconds, percentile, ratio};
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
    pub fn percentile(&self, percent: usize) -> Option<Duration> {
        percentile(&self.times, percent)
    }

    /// How many were right, the median and the 95th percentile.
    pub fn cells(&self) -> [String; 3] {
        let right = format!("{}/{}", self.times.len(), self.asked);
        [right, milliseconds(self.percentile(50)), milliseconds(self.percentile(95))]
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
    for state in ["saved", "edited"] {
        if state == "edited" {
            session.edit(batches.iter().flat_map(|(_, questions)| questions).copied())?;
        }
        session.client.settle()?;
        for (request, questions) in &batches {
            let (mut row, started) = (Row { request, state, asked: 0, times: Vec::new() }, Instant::now());
            for &question in questions.iter().take_while(|_| started.elapsed() < BUDGET) {
                row.asked += 1;
                row.times.extend(session.ask(question)?);
            }
            rows.push(row);
        }
    }
    Ok(Run { rows, peak_bytes: process::memory(session.client.pid(), "VmHWM")? })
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
        rows.iter_mut().zip(&run.rows).for_each(|(cells, row)| cells.extend(row.cells()));
    }
    if let [ours, theirs] = &runs[..] {
        header.extend(["median ratio".into(), "p95 ratio".into()]);
        for (cells, (ours, theirs)) in rows.iter_mut().zip(ours.rows.iter().zip(&theirs.rows)) {
            cells.extend([50, 95].map(|percent| ratio(theirs.percentile(percent), ours.percentile(percent))));
        }
    }
    let lines: usize = files.iter().map(|&path| project.oracle.sources[path].saved.lines().count()).sum();
    report::table(&format!("Requests in {} ({lines} lines)", files.join(", ")), &header, &rows)?;
    println!();
    for (server, run) in servers.iter().zip(&runs) {
        println!("Peak memory of {}, without its children: {}", server.name, megabytes(run.peak_bytes));
    }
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
        let (mut times, started) = (Vec::new(), Instant::now());
        while times.len() < LAUNCHES && started.elapsed() < BUDGET {
            let client = ready()?.client;
            times.push(client.replied - client.launched);
        }
        let [median, slowest] = [50, 100].map(|percent| milliseconds(percentile(&times, percent)));
        rows.push(vec![server.name.clone(), times.len().to_string(), median, slowest]);
    }
    let header = ["server", "launches", "median", "slowest"];
    Ok(report::table("Launch to the first right answer, index present", &header, &rows)?)
}
