//! The order of the items: the likeliest first.
//!
//! An item's score is the sum of its signals, each times its weight. In `token.transfer(‸`, a parameter `address to`
//! that the function has not used yet scores for being a parameter, for having the type and the name of the parameter
//! of `transfer`, and for being unused. `owner` scores for its type, and for being the first argument of `transfer`
//! elsewhere in the file. What cannot compile at the cursor comes last whatever it scores.

mod candidate;
mod prior;
mod trace;
mod usage;
mod wanted;
mod weights;
mod words;

pub use wanted::Wanted;

use super::context::{Context, Expect};
use super::item::{Item, number_in_order};
use crate::project::usage_counts::{CONTEXTS, Key};
use candidate::{Candidate, Class, Fit};
use prior::Prior;
use solidx::sema::resolve::Via;
use solidx::sema::types::Type;
use solidx::syntax::TokenId;
use solidx::syntax::body::{Body, ExprId, StmtKind};
use solidx::{Span, Symbol};
use std::cmp::Ordering;
use std::sync::LazyLock;
use trace::TracedItem;
use usage::{Region, Usage};
use words::Words;

/// The words of the language that nearly all code has. They stand in for the usage counts that a new project lacks.
const EVERYDAY: &str = "uint256 address bool bytes32 bytes string mapping function if for return emit revert require \
    msg sender block timestamp abi encode keccak256 this length true false new public external internal view returns";

static EVERYDAY_KEYS: LazyLock<Vec<Key>> = LazyLock::new(|| EVERYDAY.split_whitespace().map(Key::of).collect());

/// `Signal::Recent` falls to a half at this many tokens from the last mention.
const RECENT_HALF_DISTANCE: f32 = 20.0;

/// The same for `Signal::NextInOrder`.
const NEXT_IN_ORDER_HALF_DISTANCE: f32 = 8.0;

/// How much less than `uint256` another integer type scores at least.
const UINT256_LEAD: f32 = 0.01;

/// What the word at the cursor is in its statement.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Position {
    Statement,
    Operand,
    /// After a dot, in the path that starts a statement.
    StatementMember,
    OperandMember,
    /// Where the syntax allows only types, events, modifiers or the like.
    Narrowed,
    Yul,
}

/// What kind of type is expected at the cursor.
#[derive(Clone, Copy, Debug)]
enum Demand {
    /// It mostly starts with a value of another type: `amount > 0`.
    Condition,
    OneType,
    SeveralTypes,
    Cast,
}

/// A feature of an item, in the sense of a linear model.
#[derive(Clone, Copy, Debug)]
enum Signal {
    Class(Position, Class),
    Fit(Demand, Fit),
    /// The logarithm of how often the word stands in this context of the cursor.
    Count(Region, usize),
    /// The root of its share of all the words that do.
    Share(Region, usize),
    Everyday,
    /// The root of its share in other projects, which fades as this one uses its dependencies.
    Prior,
    OwnContract,
    Inherited,
    InDependency,
    NotImported,
    Attached,
    /// The logarithm of its uses in the project's own files.
    Uses,
    SameName,
    LikeName,
    SameAsNeighbour,
    LikeNeighbour,
    /// The function that the cursor is in.
    Itself,
    NamedAsFunction,
    LikeFunction,
    Mentioned,
    /// It falls with the distance from the last mention.
    Recent,
    InThisStatement,
    InThisCall,
    UnusedVariable,
    FirstUnusedVariable,
    /// What is declared just before it was just mentioned.
    NextInOrder,
    /// The function's own parameter at the position of this argument.
    PassedOn,
}

struct Score {
    is_forbidden: bool,
    /// It is an integer type other than `uint256`, and not the expected one.
    is_other_integer: bool,
    sum: f32,
}

struct Ranker<'x, 'c, 'r, 'a> {
    context: &'x Context<'c, 'r, 'a>,
    wanted: &'x Wanted<'a>,
    position: Position,
    demand: Demand,
    usage: Usage,
    prior: Prior,
    function: Option<Symbol<'a>>,
    function_words: Words,
    name: Option<Words>,
    neighbour: Option<Words>,
}

/// Gives each item its rank. `receiver` is the type before the dot.
pub fn rank<'a>(
    context: &Context<'_, '_, 'a>,
    wanted: &Wanted<'a>,
    receiver: Option<&Type<'a>>,
    items: &mut [Item<'a>],
) {
    if let [] | [_] = items {
        return number_in_order(items);
    }
    let ranker = Ranker::new(context, wanted, items);
    if trace::is_on() {
        trace::write(&Vec::from_iter(items.iter().map(|item| ranker.traced(receiver, item))));
    }
    let mut scores: Vec<Score> = items.iter().map(|item| ranker.score(receiver, item)).collect();
    // `uint256` leads the integers, unless another one is expected.
    if let Some(uint256) = items.iter().position(|it| it.label == "uint256") {
        let most = scores[uint256].sum - UINT256_LEAD;
        for score in scores.iter_mut().filter(|it| it.is_other_integer) {
            score.sum = most.min(score.sum);
        }
    }
    let mut order = Vec::from_iter(0..items.len());
    order.sort_by(|&a, &b| scores[a].best_first(&scores[b]));
    for (rank, index) in order.into_iter().enumerate() {
        items[index].rank = Some(rank);
    }
}

impl Score {
    fn best_first(&self, other: &Score) -> Ordering {
        self.is_forbidden.cmp(&other.is_forbidden).then(other.sum.total_cmp(&self.sum))
    }
}

/// Falls from 1, at no distance, towards 0.
fn nearness(distance: usize, half_distance: f32) -> f32 {
    half_distance / (half_distance + distance as f32)
}

/// The call of which the name at `token` is the callee or an argument.
fn call_around(body: &Body, token: TokenId) -> Option<ExprId> {
    let parent = body[body.named_by(token)?].parent?;
    body.call(parent).is_some().then_some(parent)
}

fn position(context: &Context) -> Position {
    let body = context.body;
    let starts_statement = matches!(context.statement_kind(), StmtKind::Expr(_) | StmtKind::Locals { .. })
        && body.expr_of(context.word).is_some_and(|it| body[it].tokens.start == body[context.statement].tokens.start);
    match (context.receiver(), starts_statement) {
        _ if context.is_in_yul() => Position::Yul,
        _ if context.expect() != Expect::Anything => Position::Narrowed,
        (None, true) => Position::Statement,
        (None, false) => Position::Operand,
        (Some(_), true) => Position::StatementMember,
        (Some(_), false) => Position::OperandMember,
    }
}

impl<'x, 'c, 'r, 'a> Ranker<'x, 'c, 'r, 'a> {
    fn new(context: &'x Context<'c, 'r, 'a>, wanted: &'x Wanted<'a>, items: &[Item]) -> Self {
        let function = context.code.owner().filter(|it| it.kind.is_callable());
        Ranker {
            context,
            wanted,
            position: position(context),
            demand: match wanted.types[..] {
                _ if wanted.cast.is_some() => Demand::Cast,
                [Type::Bool] => Demand::Condition,
                [_] => Demand::OneType,
                _ => Demand::SeveralTypes,
            },
            usage: Usage::at(context),
            prior: Prior::at(context, items),
            function,
            function_words: function.map(|it| Words::of(&it.name)).unwrap_or_default(),
            name: wanted.name.map(Words::of),
            neighbour: wanted.neighbour.map(Words::of),
        }
    }

    fn score(&self, receiver: Option<&Type<'a>>, item: &Item<'a>) -> Score {
        let candidate = Candidate::of(self.context, receiver, item);
        let fit = candidate.fit(self.context, self.wanted);
        let mut sum = 0.0;
        self.signals(item, &candidate, fit, &mut |signal, amount| sum += signal.weight() * amount);
        let is_integer = matches!(&candidate.value, Type::Name(named) if matches!(**named, Type::Int { .. }));
        let is_expected = fit == Some(Fit::Names) && item.label != "uint";
        Score {
            is_forbidden: candidate.is_forbidden(self.function, self.wanted, item),
            is_other_integer: is_integer && item.label != "uint256" && !is_expected,
            sum,
        }
    }

    fn traced(&self, receiver: Option<&Type<'a>>, item: &Item<'a>) -> TracedItem {
        let candidate = Candidate::of(self.context, receiver, item);
        let fit = candidate.fit(self.context, self.wanted);
        let mut traced = TracedItem::new(&item.label);
        self.signals(item, &candidate, fit, &mut |signal, amount| traced.add(signal, amount));
        traced
    }

    /// Calls `add` with each signal that the item has, and its amount.
    fn signals(&self, item: &Item, candidate: &Candidate<'a>, fit: Option<Fit>, add: &mut impl FnMut(Signal, f32)) {
        // `Order[]` counts as `Order`, and the snippet `function …` as `function`.
        let key = Key::of(item.label.split([' ', '[']).next().unwrap_or_default());
        add(Signal::Class(self.position, candidate.class), 1.0);
        if let Some(fit) = fit {
            add(Signal::Fit(self.demand, fit), 1.0);
        }
        self.usage_counts(key, add);
        self.recency(key, add);
        if let Some(amount) = self.prior.amount(self.context, item, key) {
            add(Signal::Prior, amount);
        }
        if !item.imports.is_empty() {
            add(Signal::NotImported, 1.0);
        }
        // The order of declarations only chooses among those that fit.
        let may_fit = fit.is_none_or(|it| it <= Fit::Converts) || matches!(self.demand, Demand::Condition);
        if may_fit
            && let Some(symbol) = candidate.symbol()
            && symbol.kind.is_variable()
        {
            self.order(key, symbol, add);
        }
        match candidate.symbol() {
            Some(symbol) if symbol.is_global() => self.origin(candidate, symbol, add),
            Some(_) => {}
            None if EVERYDAY_KEYS.contains(&key) => add(Signal::Everyday, 1.0),
            None => {}
        }
        if candidate.member.is_some() || !item.imports.is_empty() {
            self.likeness(&Words::of(&item.label), candidate, add);
        }
    }

    fn usage_counts(&self, key: Key, add: &mut impl FnMut(Signal, f32)) {
        let Some(counts) = self.usage.counts.get(&key) else { return };
        for region in Region::ALL {
            let counts = &counts[region as usize];
            let totals = &self.usage.totals[region as usize];
            for context in (0..CONTEXTS).filter(|&it| counts[it] > 0) {
                let count = counts[context] as f32;
                let total = totals[context] as f32;
                add(Signal::Count(region, context), (1.0 + count).ln());
                add(Signal::Share(region, context), (count / (total + 1.0)).sqrt());
            }
        }
    }

    fn recency(&self, key: Key, add: &mut impl FnMut(Signal, f32)) {
        let Context { body, statement, word, .. } = *self.context;
        let Some(mentions) = self.usage.mentions.get(&key) else { return };
        add(Signal::Mentioned, 1.0);
        add(Signal::Recent, nearness(mentions.distance, RECENT_HALF_DISTANCE));
        if body[statement].tokens.contains(mentions.last) {
            add(Signal::InThisStatement, 1.0);
            if call_around(body, mentions.last).is_some_and(|call| Some(call) == call_around(body, word)) {
                add(Signal::InThisCall, 1.0);
            }
        }
    }

    /// Where a member or a top-level name comes from, and how much the project uses it.
    fn origin(&self, candidate: &Candidate<'a>, symbol: Symbol<'a>, add: &mut impl FnMut(Signal, f32)) {
        let project = self.context.view.project;
        let is_bare = !matches!(self.position, Position::StatementMember | Position::OperandMember);
        match symbol.contract() {
            _ if Some(symbol) == self.function => add(Signal::Itself, 1.0),
            Some(contract) if is_bare && Some(contract) == self.context.place.member_scope() => {
                add(Signal::OwnContract, 1.0)
            }
            Some(_) if is_bare => add(Signal::Inherited, 1.0),
            _ => {}
        }
        if candidate.member.is_some_and(|it| it.via == Via::Attached) {
            add(Signal::Attached, 1.0);
        }
        let Some(index) = &project.index else { return };
        let Some(file) = index.file(&symbol.source.path) else { return };
        if file.is_dependency {
            add(Signal::InDependency, 1.0);
        }
        add(Signal::Uses, (index.use_count(file, &symbol.name) as f32).ln_1p());
    }

    /// Variables tend to be used in the order of their declarations.
    fn order(&self, key: Key, variable: Symbol<'a>, add: &mut impl FnMut(Signal, f32)) {
        let mentions = &self.usage.mentions;
        let before = declared_before(variable);
        // Its declaration is one mention.
        let is_unused = |key| mentions.get(&key).is_none_or(|it| it.count < 2);
        if !variable.is_global() && is_unused(key) {
            add(Signal::UnusedVariable, 1.0);
            let follows_unused = before.is_some_and(|it| it.kind == variable.kind && is_unused(Key::of(&*it.name)));
            if !follows_unused {
                add(Signal::FirstUnusedVariable, 1.0);
            }
        }
        if let Some(before) = before
            && let Some(mention) = mentions.get(&Key::of(&*before.name))
            && self.context.body.named_by(mention.last).is_some()
        {
            add(Signal::NextInOrder, nearness(mention.distance, NEXT_IN_ORDER_HALF_DISTANCE));
        }
        if let Some(function) = self.function
            && let Some(position) = self.wanted.position
            && function.parameters().nth(position) == Some(variable)
        {
            add(Signal::PassedOn, 1.0);
        }
    }

    fn likeness(&self, words: &Words, candidate: &Candidate<'a>, add: &mut impl FnMut(Signal, f32)) {
        let function = if candidate.symbol() == self.function { None } else { Some(self.function_words) };
        for (other, same, like) in [
            (self.name, Signal::SameName, Signal::LikeName),
            (self.neighbour, Signal::SameAsNeighbour, Signal::LikeNeighbour),
            (function, Signal::NamedAsFunction, Signal::LikeFunction),
        ] {
            match other {
                Some(other) if other == *words => add(same, 1.0),
                Some(other) => add(like, words.likeness(&other)),
                None => {}
            }
        }
    }
}

/// The variable that is declared just before this one, in the same list or function.
fn declared_before(variable: Symbol) -> Option<Symbol> {
    let before = variable.source.symbols_in(Span::new(0, variable.span.start)).next_back();
    before.filter(|it| it.parent() == variable.parent() && it.kind.is_variable())
}
