//! The order of the items: the likeliest first.
//!
//! An item's score is the sum of its signals, each times its weight. In `token.transfer(‸`, a parameter `address to`
//! that the function has not used yet scores for being a parameter, for having the type and the name of the parameter
//! of `transfer`, and for being unused. `owner` scores for its type, and for being the first argument of `transfer`
//! elsewhere in the file. What cannot compile at the cursor comes last whatever it scores.

mod candidate;
mod usage;
mod wanted;
mod weights;
mod words;

pub use wanted::Wanted;

use super::context::{Context, Expect};
use super::item::Item;
use crate::project::usage_counts::{CONTEXTS, Key};
use candidate::{Candidate, Class, Fit};
use solidx::sema::types::Type;
use solidx::syntax::body::StmtKind;
use solidx::{Span, Symbol};
use std::sync::LazyLock;
use usage::{Region, Usage};
use words::Words;

/// The words of the language that nearly all code has. They stand in for the habits that a new project lacks.
const EVERYDAY: &str = "uint256 address bool bytes32 bytes string mapping function if for return emit revert require \
    msg sender block timestamp abi encode keccak256 this length true false new public external internal view returns";

static EVERYDAY_KEYS: LazyLock<Vec<Key>> = LazyLock::new(|| EVERYDAY.split_whitespace().map(Key::of).collect());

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

#[derive(Clone, Copy, Debug)]
enum Demand {
    /// It mostly starts with a value of another type: `amount > 0`.
    Condition,
    OneType,
    SeveralTypes,
    Cast,
}

#[derive(Clone, Copy, Debug)]
enum Signal {
    Class(Position, Class),
    Fit(Demand, Fit),
    /// The logarithm of how often the word stands in this context of the cursor.
    Count(Region, usize),
    /// The root of its share of all the words that do.
    Share(Region, usize),
    Everyday,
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
    sum: f32,
}

struct Ranker<'x, 'c, 'r, 'a> {
    context: &'x Context<'c, 'r, 'a>,
    wanted: &'x Wanted<'a>,
    position: Position,
    demand: Demand,
    usage: Usage,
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
        return items.iter_mut().for_each(|it| it.rank = Some(0));
    }
    let ranker = Ranker::new(context, wanted);
    let (mut scores, mut other_integers) = (Vec::with_capacity(items.len()), Vec::new());
    for (index, item) in items.iter().enumerate() {
        let (candidate, mut score) = (Candidate::of(context, receiver, item), 0.0);
        let fit = candidate.fit(context, wanted);
        ranker.signals(item, &candidate, fit, &mut |signal, amount| score += signal.weight() * amount);
        let is_integer = matches!(&candidate.value, Type::Name(it) if matches!(**it, Type::Int { .. }));
        if is_integer && item.label != "uint256" && (fit != Some(Fit::Names) || item.label == "uint") {
            other_integers.push(index);
        }
        scores.push(Score { is_forbidden: candidate.is_forbidden(ranker.function, wanted, item), sum: score });
    }
    // `uint256` leads the integers, unless another one is expected.
    if let Some(leader) = items.iter().position(|it| it.label == "uint256") {
        let most = scores[leader].sum - 0.01;
        other_integers.into_iter().for_each(|it| scores[it].sum = most.min(scores[it].sum));
    }
    let mut order = Vec::from_iter(0..items.len());
    order.sort_by(|&a, &b| {
        let (a, b) = (&scores[a], &scores[b]);
        a.is_forbidden.cmp(&b.is_forbidden).then(b.sum.total_cmp(&a.sum))
    });
    order.into_iter().enumerate().for_each(|(rank, index)| items[index].rank = Some(rank));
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
    fn new(context: &'x Context<'c, 'r, 'a>, wanted: &'x Wanted<'a>) -> Self {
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
            function,
            function_words: function.map(|it| Words::of(&it.name)).unwrap_or_default(),
            name: wanted.name.map(Words::of),
            neighbour: wanted.neighbour.map(Words::of),
        }
    }

    fn signals(&self, item: &Item, candidate: &Candidate<'a>, fit: Option<Fit>, add: &mut impl FnMut(Signal, f32)) {
        // `Order[]` counts as `Order`, and the snippet `function …` as `function`.
        let key = Key::of(item.label.split([' ', '[']).next().unwrap_or_default());
        add(Signal::Class(self.position, candidate.class), 1.0);
        if let Some(fit) = fit {
            add(Signal::Fit(self.demand, fit), 1.0);
        }
        self.usage_counts(key, add);
        self.recency(key, add);
        if !item.imports.is_empty() {
            add(Signal::NotImported, 1.0);
        }
        // The order of declarations only chooses among those that fit.
        let may_fit = fit.is_none_or(|it| it <= Fit::Converts) || matches!(self.demand, Demand::Condition);
        if let Some(variable) = candidate.symbol().filter(|it| it.kind.is_variable() && may_fit) {
            self.order(key, variable, add);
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
            let (counts, totals) = (counts[region as usize], self.usage.totals[region as usize]);
            for context in (0..CONTEXTS).filter(|&it| counts[it] > 0) {
                let (count, total) = (counts[context] as f32, totals[context] as f32);
                add(Signal::Count(region, context), (1.0 + count).ln());
                add(Signal::Share(region, context), (count / (total + 1.0)).sqrt());
            }
        }
    }

    fn recency(&self, key: Key, add: &mut impl FnMut(Signal, f32)) {
        let (body, statement) = (self.context.body, self.context.statement);
        let Some(mentions) = self.usage.mentions.get(&key) else { return };
        add(Signal::Mentioned, 1.0);
        add(Signal::Recent, 20.0 / (20.0 + mentions.distance as f32));
        if body[statement].tokens.contains(mentions.last) {
            add(Signal::InThisStatement, 1.0);
            let call_around = |token| body[body.named_by(token)?].parent.filter(|&it| body.call(it).is_some());
            if call_around(mentions.last).is_some_and(|it| Some(it) == call_around(self.context.word)) {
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
        if candidate.member.is_some_and(|it| it.via == solidx::sema::resolve::Via::Attached) {
            add(Signal::Attached, 1.0);
        }
        let Some((index, file)) = project.index.as_ref().and_then(|it| Some((it, it.file(&symbol.source.path)?)))
        else {
            return;
        };
        if file.is_dependency {
            add(Signal::InDependency, 1.0);
        }
        add(Signal::Uses, (index.use_count(file, &symbol.name) as f32).ln_1p());
    }

    /// Variables tend to be used in the order of their declarations.
    fn order(&self, key: Key, variable: Symbol<'a>, add: &mut impl FnMut(Signal, f32)) {
        let (mentions, before) = (&self.usage.mentions, declared_before(variable));
        let is_unused = |key| mentions.get(&key).is_none_or(|it| it.count < 2);
        if !variable.is_global() && is_unused(key) {
            add(Signal::UnusedVariable, 1.0);
            if before.filter(|it| it.kind == variable.kind).is_none_or(|it| !is_unused(Key::of(&*it.name))) {
                add(Signal::FirstUnusedVariable, 1.0);
            }
        }
        if let Some(mention) = before.and_then(|it| mentions.get(&Key::of(&*it.name)))
            && self.context.body.named_by(mention.last).is_some()
        {
            add(Signal::NextInOrder, 8.0 / (8.0 + mention.distance as f32));
        }
        if self.function.zip(self.wanted.position).and_then(|(it, at)| it.parameters().nth(at)) == Some(variable) {
            add(Signal::PassedOn, 1.0);
        }
    }

    fn likeness(&self, words: &Words, candidate: &Candidate<'a>, add: &mut impl FnMut(Signal, f32)) {
        let function = Some(self.function_words).filter(|_| candidate.symbol() != self.function);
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
