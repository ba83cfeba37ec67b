//! Guards: the conditions that a caller must meet, of those that tell callers apart.
//!
//! Going backward from the ends of a run, each block gets what must hold to get from there to success, as clauses that
//! must all hold, each of alternatives. In
//!
//! ```text
//! if (locked) require(msg.sender == owner);
//! require(amount > 0);
//! ```
//!
//! both ways from `locked` need `amount > 0`, so that is a clause of its own. Only one needs the owner, which gives the
//! clause `!locked || msg.sender == owner`. That one is a guard, since a stranger fails a part of it that others pass.
//! A clause may be dropped to keep the lists short, so each guard must hold, but they may not be all that must.

use super::evaluate::{Access, Evaluator, EventKind, Invocation, Reach, Run, RunId};
use super::guard_text::Writer;
use super::literal::{CallerTest, Literal, Site};
use super::names::Names;
use super::paths::changes_state;
use super::place::{Key, Step};
use super::value::Origin;
use crate::ir::{BlockId, Position, Terminator, Width};
use crate::sema::resolve::Resolver;
use crate::syntax::source::Symbol;
use crate::syntax::text::Span;
use std::collections::BTreeSet;
use std::rc::Rc;

const MAX_ALTERNATIVES: usize = 8;
const MAX_GUARDS: usize = 64;

/// Those that tell no callers apart are kept only since an enclosing condition may.
const MAX_OTHER_CLAUSES: usize = 8;

/// How often a run is looked at again in recursion.
const MAX_ROUNDS: usize = 4;

#[derive(Clone, Debug)]
pub struct Guard<'a> {
    pub text: String,
    /// The function or modifier that has its test of the caller, and where.
    pub function: Symbol<'a>,
    pub span: Span,
    /// What names the callers that it lets in, and those that it keeps out. It is the same however the guard is worded.
    admits: BTreeSet<String>,
    excludes: BTreeSet<String>,
    /// It can also be met by something other than who the caller is.
    has_other_way: bool,
    is_never_met: bool,
}

impl Guard<'_> {
    /// Whether it lets in no one whom `other`, of another version of the contract, kept out.
    pub fn is_as_strict_as(&self, other: &Guard) -> bool {
        let is_about_nothing_known = self.admits.is_empty() && self.excludes.is_empty();
        let asks_the_same = self.admits.is_subset(&other.admits) && self.excludes.is_subset(&other.excludes);
        self.is_never_met
            || self.text == other.text
            || !is_about_nothing_known && asks_the_same && self.has_other_way <= other.has_other_way
    }
}

/// An entry point with a body.
#[derive(Clone, Copy)]
pub struct Candidate<'a> {
    pub function: Symbol<'a>,
    /// If it cannot change state, every path that does not revert counts.
    pub changes_state: bool,
}

#[derive(Clone, PartialEq)]
struct Clause<'a> {
    alternatives: Vec<Literal<'a>>,
    /// It has more alternatives.
    is_cut: bool,
}

impl<'a> Clause<'a> {
    fn of(literal: Literal<'a>) -> Rc<Self> {
        Rc::new(Clause { alternatives: vec![literal], is_cut: false })
    }

    fn or(&self, literal: &Literal<'a>) -> Rc<Self> {
        let mut clause = self.clone();
        if clause.alternatives.len() < MAX_ALTERNATIVES {
            clause.alternatives.insert(0, literal.clone());
        } else {
            clause.is_cut = true;
        }
        Rc::new(clause)
    }

    fn implies(&self, other: &Clause<'a>) -> bool {
        self.is_cut <= other.is_cut && self.alternatives.iter().all(|literal| other.alternatives.contains(literal))
    }

    /// `msg.sender != owner || amount > 0` asks nothing of a stranger, and is no guard. `!blocked[msg.sender]` is one.
    fn is_guard(&self) -> bool {
        let tests = || self.alternatives.iter().map(|literal| literal.caller_test.as_ref());
        let has_opposite = |test: &CallerTest<'a>| {
            tests()
                .flatten()
                .any(|other| other.subjects == test.subjects && other.stranger_passes != test.stranger_passes)
        };
        // Everyone meets `msg.sender == admin || msg.sender != admin`.
        if tests().flatten().any(has_opposite) {
            return false;
        }
        tests().flatten().any(|test| !test.stranger_passes) || !self.is_cut && tests().all(|test| test.is_some())
    }

    fn tests_caller(&self) -> bool {
        self.alternatives.iter().any(|literal| literal.caller_test.is_some())
    }
}

/// What must hold to get on. `None` if there is no way.
type Demands<'a> = Option<Vec<Rc<Clause<'a>>>>;

/// From some point to the end of a run.
#[derive(Clone, Default, PartialEq)]
struct Ways<'a> {
    to_success: Demands<'a>,
    /// Those of them that change state.
    through_change: Demands<'a>,
}

impl Ways<'_> {
    const AT_END: Self = Ways { to_success: Some(Vec::new()), through_change: None };
}

/// The guards of each entry point, in the order in which they are met. `roots` are their runs for a stranger.
pub fn of_entries<'a>(
    evaluator: &Evaluator<'_, 'a>,
    resolver: &Resolver<'a>,
    names: &Names<'_, 'a>,
    entries: &[Candidate<'a>],
    roots: &[RunId],
) -> Vec<Vec<Guard<'a>>> {
    let ways =
        evaluator.summaries(MAX_ROUNDS, |id, callees| ways_through(evaluator, id, callees), |old, new| old != new);
    let writer = Writer::new(evaluator, resolver);
    let guards_of = |(entry, root): (&Candidate<'a>, &RunId)| {
        let Ways { to_success, through_change } = &ways[root.index()];
        let demands = if entry.changes_state && through_change.is_some() { through_change } else { to_success };
        let Some(clauses) = demands else { return vec![never(entry.function)] };
        let mut guards: Vec<Guard> = Vec::new();
        for clause in clauses.iter().filter(|clause| clause.is_guard()) {
            let guard = guard(clause, &writer, names);
            if guards.iter().all(|known| known.text != guard.text) {
                guards.push(guard);
            }
        }
        guards
    };
    entries.iter().zip(roots).map(guards_of).collect()
}

/// The guard of a function that always reverts.
fn never(function: Symbol) -> Guard {
    let span = function.name_span();
    Guard {
        text: "false (it always reverts)".into(),
        is_never_met: true,
        function,
        span,
        admits: BTreeSet::new(),
        excludes: BTreeSet::new(),
        has_other_way: false,
    }
}

fn guard<'a>(clause: &Clause<'a>, writer: &Writer<'_, 'a>, names: &Names<'_, 'a>) -> Guard<'a> {
    let subjects = |stranger_passes: bool| {
        let tests = clause.alternatives.iter().filter_map(|literal| literal.caller_test.as_ref());
        let subjects =
            tests.filter(|test| test.stranger_passes == stranger_passes).flat_map(|test| test.subjects.iter());
        subjects.map(|subject| subject_key(subject, names)).collect()
    };
    let first_test = clause.alternatives.iter().find(|literal| literal.caller_test.is_some());
    let (function, span) = writer.place_of(first_test.unwrap_or(&clause.alternatives[0]));
    Guard {
        text: writer.clause(&clause.alternatives, clause.is_cut),
        function,
        span,
        is_never_met: false,
        admits: subjects(false),
        excludes: subjects(true),
        has_other_way: clause.is_cut || clause.alternatives.iter().any(|literal| literal.caller_test.is_none()),
    }
}

/// It has no name of a contract, so that a check can move to a base.
fn subject_key<'a>(subject: &Origin<'a>, names: &Names<'_, 'a>) -> String {
    let name = |symbol: &Option<Symbol>| symbol.map_or(String::new(), |symbol| symbol.name.to_string());
    match subject {
        Origin::Stored(Some(place)) => {
            let named = names.of(&Access { place: (**place).clone(), width: Width::Typed, is_write: false });
            let whole = named
                .names
                .first()
                .map_or(format!("{:?}", place.root), |it| it.target.map_or(it.text.clone(), |it| it.name.to_string()));
            let steps = place.steps.iter().filter_map(|step| match step {
                Step::Field(field) if Some(&*field.name) != Some(&whole) => Some(format!(".{}", field.name)),
                Step::Key(Key::Constant(key)) => Some(format!("[{key}]")),
                _ => None,
            });
            whole.clone() + &steps.collect::<String>()
        }
        Origin::Stored(None) => "storage".into(),
        Origin::Immutable(variable) => variable.name.to_string(),
        Origin::Constant(constant) => name(constant),
        Origin::This => "this".into(),
        Origin::Answer(function) => format!("{}()", name(function)),
    }
}

fn ways_through<'a>(evaluator: &Evaluator<'_, 'a>, id: RunId, callees: &[Ways<'a>]) -> Ways<'a> {
    let run = &evaluator[id];
    if run.is_abandoned {
        return Ways { to_success: Some(Vec::new()), through_change: Some(Vec::new()) };
    }
    // A loop is taken to run once, so each block needs only those after it.
    let mut at_starts = vec![Ways::default(); run.graph.blocks.len()];
    let mut exits = vec![None; run.graph.blocks.len()];
    for round in &run.graph.loops {
        exits[round.head.index()] = Some(round.exit);
    }
    for block in run.graph.block_ids().rev() {
        let from = |target: BlockId| {
            let is_next_round = target <= block;
            match exits[target.index()] {
                Some(exit) if is_next_round => &at_starts[exit.index()],
                _ => &at_starts[target.index()],
            }
        };
        let visit = &run.visits[block.index()];
        let mut ways = match run.graph[block].terminator {
            _ if !visit.is_finished => Ways::default(),
            Terminator::Return | Terminator::Halt => Ways::AT_END,
            Terminator::Revert => Ways::default(),
            Terminator::Goto(_) | Terminator::Branch { .. } => match Vec::from_iter(run.edges(block))[..] {
                [(then, _), (otherwise, _)] => branch(run, id, block, from(then), from(otherwise)),
                [(only, _)] => from(only).clone(),
                _ => Ways::default(),
            },
        };
        for event in visit.events.iter().rev() {
            match &event.kind {
                EventKind::Invoke(invocation) => ways = invoke(evaluator, invocation, (id, event.at), callees, ways),
                EventKind::Doubt(subjects) => {
                    let caller_test = Some(CallerTest { subjects: subjects.clone(), stranger_passes: false });
                    let check = Some(vec![Clause::of(Literal {
                        run: id,
                        site: Site::Call(event.at),
                        calls: Vec::new(),
                        caller_test,
                    })]);
                    ways = Ways {
                        to_success: both(&check, &ways.to_success),
                        through_change: both(&check, &ways.through_change),
                    };
                }
                _ if changes_state(run, event) => ways.through_change.clone_from(&ways.to_success),
                _ => {}
            }
        }
        at_starts[block.index()] = ways;
    }
    let mut ways = at_starts.swap_remove(BlockId::ENTRY.index());
    for clauses in [&mut ways.to_success, &mut ways.through_change].into_iter().flatten() {
        clauses.retain(|clause| clause.tests_caller());
    }
    ways
}

fn branch<'a>(run: &Run<'a>, id: RunId, block: BlockId, then: &Ways<'a>, otherwise: &Ways<'a>) -> Ways<'a> {
    let truth = &run.visits[block.index()].truth;
    let literal = |holds: bool| {
        let [own, other] =
            if holds { [&truth.when_true, &truth.when_false] } else { [&truth.when_false, &truth.when_true] };
        let caller_test = match (own, other) {
            (Some(Reach::Privileged(subjects) | Reach::Doubtful(subjects)), _) => {
                Some(CallerTest { subjects: subjects.clone(), stranger_passes: false })
            }
            (_, Some(Reach::Privileged(subjects) | Reach::Doubtful(subjects))) => {
                Some(CallerTest { subjects: subjects.clone(), stranger_passes: true })
            }
            _ => match &truth.favour {
                Some(favour) if favour.holds == holds => {
                    Some(CallerTest { subjects: favour.subjects.clone(), stranger_passes: false })
                }
                _ => None,
            },
        };
        Literal { run: id, site: Site::Branch { block, holds }, calls: Vec::new(), caller_test }
    };
    let demands = |then: &Demands<'a>, otherwise: &Demands<'a>| match (then, otherwise) {
        (_, None) => both(&Some(vec![Clause::of(literal(true))]), then),
        (None, _) => both(&Some(vec![Clause::of(literal(false))]), otherwise),
        (Some(a), Some(b)) if a == b => then.clone(),
        (Some(a), Some(b)) => {
            let first =
                a.iter().map(|clause| if is_implied(clause, b) { clause.clone() } else { clause.or(&literal(false)) });
            let second =
                b.iter().map(|clause| if is_implied(clause, a) { clause.clone() } else { clause.or(&literal(true)) });
            Some(without_repeats(first.chain(second)))
        }
    };
    Ways {
        to_success: demands(&then.to_success, &otherwise.to_success),
        through_change: demands(&then.through_change, &otherwise.through_change),
    }
}

/// The ways through a call at `call`, and then `rest`.
fn invoke<'a>(
    evaluator: &Evaluator<'_, 'a>,
    invocation: &Invocation,
    call: (RunId, Position),
    callees: &[Ways<'a>],
    rest: Ways<'a>,
) -> Ways<'a> {
    let mut ways = if invocation.may_skip { rest.clone() } else { Ways::default() };
    for &id in &invocation.runs {
        let callee = &callees[id.index()];
        let succeeds = called_at(&callee.to_success, call);
        let changes = called_at(&callee.through_change, call);
        let may_end_there = evaluator[id].outcome.may_halt && !invocation.is_external;
        let after = if may_end_there { &Ways::AT_END.to_success } else { &rest.to_success };
        ways.to_success = either(ways.to_success, both(&succeeds, after));
        ways.through_change =
            either(ways.through_change, either(both(&changes, after), both(&succeeds, &rest.through_change)));
    }
    ways
}

fn called_at<'a>(demands: &Demands<'a>, call: (RunId, Position)) -> Demands<'a> {
    let moved = |clause: &Rc<Clause<'a>>| {
        let mut clause = Clause::clone(clause);
        clause.alternatives.iter_mut().for_each(|literal| literal.calls.push(call));
        Rc::new(clause)
    };
    Some(demands.as_ref()?.iter().map(moved).collect())
}

fn is_implied<'a>(clause: &Clause<'a>, clauses: &[Rc<Clause<'a>>]) -> bool {
    clauses.iter().any(|other| other.implies(clause))
}

fn both<'a>(first: &Demands<'a>, second: &Demands<'a>) -> Demands<'a> {
    match (first.as_ref()?, second.as_ref()?) {
        (first, _) if first.is_empty() => second.clone(),
        (first, second) => Some(without_repeats(first.iter().chain(second).cloned())),
    }
}

/// What both ways demand.
fn either<'a>(a: Demands<'a>, b: Demands<'a>) -> Demands<'a> {
    let (Some(first), Some(second)) = (&a, &b) else { return a.or(b) };
    let of_first = first.iter().filter(|clause| is_implied(clause, second));
    let of_second = second.iter().filter(|clause| is_implied(clause, first));
    Some(without_repeats(of_first.chain(of_second).cloned()))
}

/// Also without those that another implies, and those beyond the limits.
fn without_repeats<'a>(clauses: impl Iterator<Item = Rc<Clause<'a>>>) -> Vec<Rc<Clause<'a>>> {
    let mut kept: Vec<Rc<Clause>> = Vec::new();
    for clause in clauses {
        let tests_caller = clause.tests_caller();
        let most = if tests_caller { MAX_GUARDS } else { MAX_OTHER_CLAUSES };
        let has_room = kept.iter().filter(|known| known.tests_caller() == tests_caller).count() < most;
        if has_room && (tests_caller || !clause.is_cut) && !is_implied(&clause, &kept) {
            kept.retain(|known| !clause.implies(known));
            kept.push(clause);
        }
    }
    kept
}
