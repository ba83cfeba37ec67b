//! How high completion puts the name that the author wrote.
//!
//! Every tenth function is emptied before indexing, so that the server cannot learn the answers from it. Each question
//! types one of those functions again, up to a name or to its first letter.

use crate::answer::names_in_order;
use crate::client::{Client, Server};
use crate::emptied::EmptiedFile;
use crate::oracle::{Body, Oracle, Use};
use crate::project::Project;
use crate::question::Sample;
use crate::{process, report};
use anyhow::Result;
use serde_json::json;
use std::collections::BTreeMap;

const EMPTY_ONE_IN: usize = 10;

/// A use of a name in an emptied function.
#[derive(Clone, Copy)]
struct Gap<'a> {
    name: &'a Use,
    body: &'a Body,
}

struct Measure {
    title: &'static str,
    letters_typed: usize,
    /// The name must be among this many.
    places: usize,
}

const MEASURES: [Measure; 2] = [
    Measure { title: "one letter typed: first", letters_typed: 1, places: 1 },
    Measure { title: "nothing typed: in the top five", letters_typed: 0, places: 5 },
];

struct Typist<'a> {
    client: Client,
    project: &'a Project,
    /// The files as they are on disk, by path.
    emptied: &'a BTreeMap<&'a str, EmptiedFile>,
}

pub fn compare(servers: &[Server], project: &Project, sample: Sample) -> Result<()> {
    let oracle = &project.oracle;
    let own_bodies = oracle.bodies.iter().filter(|body| !body.path.starts_with("lib/"));
    let bodies: Vec<&Body> = own_bodies.step_by(EMPTY_ONE_IN).collect();
    let mut emptied = BTreeMap::new();
    for (path, text) in empty(oracle, &bodies) {
        emptied.insert(path, EmptiedFile::write(&project.root.join(path), text)?);
    }
    process::output(&mut project.indexer())?;

    let mut gaps = gaps(oracle, &bodies);
    fastrand::Rng::with_seed(sample.seed).shuffle(&mut gaps);
    let (mut members, mut names): (Vec<Gap>, Vec<Gap>) = gaps.into_iter().partition(|gap| is_member(oracle, gap.name));
    members.truncate(sample.size);
    names.truncate(sample.size);

    let mut rows = Vec::new();
    for server in servers {
        let client = Client::start(server, &project.root, json!({"diagnostics": false, "lint": false}))?;
        let mut typist = Typist { client, project, emptied: &emptied };
        typist.open_files()?;
        for (kind, gaps) in [("a name", &names), ("a member", &members)] {
            for measure in &MEASURES {
                let right = format!("{}/{}", typist.count_right(gaps, measure)?, gaps.len());
                rows.push(vec![server.name.clone(), format!("{kind}, {}", measure.title), right]);
            }
        }
    }
    Ok(report::table("Where completion puts the author's name", &["server", "question", "right"], &rows)?)
}

/// The files of these bodies, with spaces in their place, so that no offset moves.
fn empty<'a>(oracle: &Oracle, bodies: &[&'a Body]) -> BTreeMap<&'a str, String> {
    let mut files = BTreeMap::new();
    for body in bodies {
        let text = files.entry(body.path.as_str()).or_insert_with(|| oracle.sources[&body.path].saved.clone());
        text.replace_range(body.inside.clone(), &" ".repeat(body.inside.len()));
    }
    files
}

fn gaps<'a>(oracle: &'a Oracle, bodies: &[&'a Body]) -> Vec<Gap<'a>> {
    let mut gaps = Vec::new();
    for &body in bodies {
        let names =
            oracle.uses.iter().filter(|it| it.place.path == body.path && body.inside.contains(&it.place.offset));
        gaps.extend(names.map(|name| Gap { name, body }));
    }
    gaps
}

fn is_member(oracle: &Oracle, name: &Use) -> bool {
    oracle.sources[&name.place.path].saved[..name.place.offset].ends_with('.')
}

impl Typist<'_> {
    fn open_files(&mut self) -> Result<()> {
        for file in self.emptied.values() {
            file.open(&mut self.client)?;
        }
        self.client.settle()
    }

    fn count_right(&mut self, gaps: &[Gap], measure: &Measure) -> Result<usize> {
        let mut right = 0;
        for &gap in gaps {
            let expected = &self.project.oracle.target_of(gap.name).name;
            let offered = self.complete(gap, &expected[..measure.letters_typed])?;
            if offered.iter().take(measure.places).any(|name| name == expected) {
                right += 1;
            }
        }
        Ok(right)
    }

    /// The names that an editor would list once the function is typed up to the gap, and then `letters`.
    fn complete(&mut self, Gap { name, body }: Gap, letters: &str) -> Result<Vec<String>> {
        let file = &self.emptied[body.path.as_str()];
        let typed = &self.project.oracle.sources[&body.path].saved[body.inside.start..name.place.offset];
        // Editors close each brace as it is typed.
        let open_braces = typed.matches('{').count().saturating_sub(typed.matches('}').count());
        let closing = "\n}".repeat(open_braces) + "\n";
        let completion =
            file.complete(&mut self.client, body.inside.clone(), &format!("{typed}{letters}"), &closing)?;

        let mut names = names_in_order(&completion);
        names.retain(|offered| offered.to_lowercase().starts_with(&letters.to_lowercase()));
        Ok(names)
    }
}
