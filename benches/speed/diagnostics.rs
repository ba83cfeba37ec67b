//! How long it takes from a keystroke to the diagnostics of that version.

use crate::client::{self, Client, Server};
use crate::oracle::{Oracle, Place};
use crate::project::{HARD_FILE, Project};
use crate::question::Sample;
use crate::session::Session;
use crate::text::Position;
use crate::{process, report};
use anyhow::Result;
use serde_json::{Value, json};
use std::ops::Range;
use std::time::{Duration, Instant};
use tower_lsp::lsp_types::DiagnosticSeverity;

/// A server that has published nothing for a version by then is taken to have no answer.
const NO_ANSWER: Duration = Duration::from_secs(5);

/// A slow server gets fewer keystrokes of a kind, in place of more time than this.
const BUDGET: Duration = Duration::from_secs(30);

/// Between two keystrokes of a fast typist.
const GAP: Duration = Duration::from_millis(50);

const LETTER: &str = "Q";

/// A kind of keystroke: a letter typed before one of these names.
struct Kind<'a> {
    title: &'static str,
    places: Vec<&'a Place>,
    is_mistake: bool,
}

/// The times of the right answers only.
#[derive(Default)]
struct Timings {
    asked: usize,
    typed: Vec<Duration>,
    undone: Vec<Duration>,
}

pub fn compare(servers: &[Server], project: &Project, sample: Sample) -> Result<()> {
    process::output(&mut project.indexer())?;
    let kinds = kinds(&project.oracle);
    let mut rows = Vec::new();
    let mut peaks = Vec::new();
    for server in servers {
        let mut session = Session::start(server, project, &[HARD_FILE], Value::Null)?;
        session.wait_for_right_answers()?;
        session.client.settle()?;
        for kind in &kinds {
            let Timings { asked, typed, undone } = type_and_undo(&mut session.client, project, kind, sample)?;
            for (keystroke, times) in [(kind.title, typed), ("takes that back", undone)] {
                let [median, p95] = report::median_and_p95(&times);
                rows.push(vec![server.name.clone(), keystroke.into(), format!("{}/{asked}", times.len()), median, p95]);
            }
        }
        peaks.push((&server.name, process::peak_memory(session.client.pid())?));
    }
    let header = ["server", "the keystroke", "right", "median", "p95"];
    report::table(&format!("Keystroke in {HARD_FILE} to its diagnostics"), &header, &rows)?;
    report::peak_memory(peaks);
    Ok(())
}

fn kinds(oracle: &Oracle) -> [Kind<'_>; 2] {
    let uses = oracle.uses.iter().map(|it| &it.place);
    let in_bodies = uses.filter(|place| place.path == HARD_FILE && place.body.is_some()).collect();
    // Nothing calls a test, so the file is valid under any name for one.
    let tests = oracle.declarations.values().filter(|it| it.name.starts_with("test_"));
    let mut tests: Vec<&Place> = tests.map(|it| &it.place).filter(|place| place.path == HARD_FILE).collect();
    tests.sort_by_key(|it| it.offset);
    [
        Kind { title: "misspells a name in a body", places: in_bodies, is_mistake: true },
        Kind { title: "renames a function", places: tests, is_mistake: false },
    ]
}

/// Types a letter before a name and deletes it, again and again. Diagnostics are right if they have an error on that
/// line for a mistake, and otherwise none in the file.
fn type_and_undo(client: &mut Client, project: &Project, kind: &Kind, sample: Sample) -> Result<Timings> {
    let uri = client::uri(&project.root.join(HARD_FILE));
    let text = &project.oracle.sources[HARD_FILE];
    let mut random = fastrand::Rng::with_seed(sample.seed);
    let mut timings = Timings::default();
    let started = Instant::now();
    while timings.asked < sample.size && started.elapsed() < BUDGET {
        let Some(place) = random.choice(&kind.places) else { break };
        let start = text.position(place.offset);
        timings.asked += 1;

        let expected_line = kind.is_mistake.then_some(start.line);
        if let Some(answer) = keystroke(client, &uri, start..start, LETTER, &text.with(place.offset, LETTER))?
            && answer.is_right(expected_line)
        {
            timings.typed.push(answer.time);
        }
        if let Some(answer) = keystroke(client, &uri, start..start.after(LETTER.len()), "", &text.saved)?
            && answer.is_right(None)
        {
            timings.undone.push(answer.time);
        }
    }
    Ok(timings)
}

struct Answer {
    time: Duration,
    diagnostics: Vec<Value>,
}

impl Answer {
    /// Whether there is an error on this line, or for `None`, no error at all.
    fn is_right(&self, expected_line: Option<u32>) -> bool {
        let mut errors = self.diagnostics.iter().filter(|it| it["severity"] == json!(DiagnosticSeverity::ERROR));
        match expected_line {
            Some(line) => errors.any(|error| error["range"]["start"]["line"] == line),
            None => errors.next().is_none(),
        }
    }
}

fn keystroke(client: &mut Client, uri: &str, range: Range<Position>, new: &str, whole: &str) -> Result<Option<Answer>> {
    client.idle(GAP)?;
    let started = Instant::now();
    client.change(uri, range, new, whole)?;
    let diagnostics = client.diagnostics(uri, started + NO_ANSWER)?;
    Ok(diagnostics.map(|diagnostics| Answer { time: client.replied - started, diagnostics }))
}
