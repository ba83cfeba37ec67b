//! One alternative of a guard: a branch goes a certain way, or a call does not revert.

use super::evaluate::RunId;
use super::value::Subjects;
use crate::ir::{BlockId, Position};

#[derive(Clone)]
pub struct Literal<'a> {
    pub run: RunId,
    pub site: Site,
    /// The calls that lead to its run, innermost first.
    pub calls: Vec<(RunId, Position)>,
    pub caller_test: Option<CallerTest<'a>>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Site {
    Branch { block: BlockId, holds: bool },
    Call(Position),
}

/// How it tells callers apart.
#[derive(Clone)]
pub struct CallerTest<'a> {
    pub subjects: Subjects<'a>,
    pub stranger_passes: bool,
}

impl PartialEq for Literal<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.run == other.run && self.site == other.site
    }
}
