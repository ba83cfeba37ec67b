//! Redoes one file: its rows, what is wrong with it, and whether it needs solc.

use crate::compilers::{Conclusion, Effort, Embedded};
use crate::facts::{self, Counts};
use crate::row;
use crate::sources::FileId;
use crate::store::{Problem, Rows, Table};
use rustc_hash::FxHashMap;
use solidx::analysis::Memos;
use solidx::check::InFile;
use solidx::syntax::text::Span;
use std::panic::{AssertUnwindSafe, catch_unwind};

const CRASHED: &str = "solidx crashed on this file, so it is indexed in part; please report it";
const UNREAD: &str =
    "solidx could not read this declaration, so the layouts and selectors that rest on it are left out";

/// Gas estimates, by a file's id in the index and the offset of a declaration.
pub type KeptGas = FxHashMap<i64, Vec<(u32, String)>>;

/// What the state of the index keeps of a file that was redone.
pub struct Outcome {
    pub counts: Counts,
    pub problems: Vec<Problem>,
    pub effort: Effort,
    pub wants_solc: Option<String>,
}

pub fn file<'a>(
    world: &'a facts::World,
    embedded: &Embedded,
    memos: &Memos<'a>,
    file: FileId,
    kept_gas: &KeptGas,
) -> (Rows<'static>, Outcome) {
    let source = &world.sources[file];
    let mut rows = Rows::new(world.ids[file]);
    let mut omissions = Vec::new();
    let derived = catch_unwind(AssertUnwindSafe(|| {
        let mut review = embedded.start_review(file);
        let counts = facts::derive(world, memos, file, &mut rows, &mut omissions, &mut review);
        (counts, embedded.conclude(review))
    }));
    if derived.is_err() {
        omissions.push(InFile::error(source, Span::default(), CRASHED.into()).into());
    }
    let (counts, Conclusion { mut errors, mut wants_solc }) = derived.unwrap_or_default();

    let mut effort = Effort::Embedded;
    if let Some(compiled) = world.compilation.files.get(&file) {
        errors = compiled.errors_with(errors);
        effort = compiled.effort;
        wants_solc = None;
    }
    if let Some(estimates) = kept_gas.get(&world.ids[file]) {
        effort = Effort::Gas;
        for (offset, gas) in estimates {
            rows.add(Table::Gas, row![*offset, gas.clone()]);
        }
    }
    if errors.is_empty()
        && let Some(offset) = source.first_gap()
    {
        errors.push(InFile::error(source, Span::new(offset, offset), UNREAD.into()));
    }
    let problems: Vec<Problem> = errors.into_iter().map(Problem::from).chain(omissions).collect();
    for (position, problem) in (0u32..).zip(&problems) {
        rows.add(Table::Problem, row![position, problem.message.clone(), problem.line, problem.quoted_path.clone()]);
    }
    let wants_solc = wants_solc.as_ref().map(ToString::to_string);
    rows.add(Table::Build, row![effort as u8, wants_solc.clone(), counts.nodes, counts.refs]);
    (rows, Outcome { counts, problems, effort, wants_solc })
}
