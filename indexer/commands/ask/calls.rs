//! Call sites, and which overrides each may run in place of the function that it names.

use super::index::Index;
use super::node::Node;
use anyhow::Result;
use rustc_hash::FxHashMap;
use solidx::World;
use solidx::body::{Body, ExprKind};
use std::rc::Rc;

pub struct Call {
    pub offset: u32,
    pub line: u32,
    pub kind: String,
    /// Also says which file the call is in.
    pub caller: Node,
    pub callee: Node,
}

pub fn to(index: &Index, callee: &Node) -> Result<Vec<Call>> {
    select(index, "callee_path = ? AND callee_offset = ?", callee.key())
}

pub fn from(index: &Index, caller: &Node) -> Result<Vec<Call>> {
    let condition = "path = ? AND offset BETWEEN ? AND ? AND caller_offset = ?";
    select(index, condition, (&caller.path, caller.start, caller.end, caller.offset))
}

fn select(index: &Index, condition: &str, parameters: impl rusqlite::Params) -> Result<Vec<Call>> {
    let sql = format!(
        "SELECT path, offset, line, kind, caller_offset, callee_path, callee_offset FROM call_sites
         WHERE {condition} AND caller_offset IS NOT NULL ORDER BY path, offset"
    );
    let call = |(path, offset, line, kind, caller, callee_path, callee): (String, _, _, _, _, String, _)| {
        Ok(Call { offset, line, kind, caller: index.node(&path, caller)?, callee: index.node(&callee_path, callee)? })
    };
    index.rows(&sql, parameters)?.into_iter().map(call).collect()
}

impl Call {
    pub fn place(&self) -> (String, u32) {
        (self.caller.path.clone(), self.offset)
    }
}

/// How a call finds the function to run.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Dispatch {
    /// `Base.f()` runs that very function.
    Static,
    /// `f()` and `this.f()` run the last override in the deployed contract.
    Virtual,
    /// `super.f()` runs the next in the deployed contract's C3 order.
    Super,
    /// `instance.f()` runs whatever is deployed there.
    External,
}

/// A contract and all that inherit it, by path and offset, each with that contract's position in its C3 order.
type Heirs = FxHashMap<(String, u32), u32>;

pub struct Dispatcher<'a> {
    index: &'a Index,
    /// The path and the piece of the last call.
    piece: Option<(&'a str, Body<'a>)>,
    contracts: FxHashMap<Node, Option<Rc<Node>>>,
    heirs: FxHashMap<Rc<Node>, Rc<Heirs>>,
}

impl<'a> Dispatcher<'a> {
    pub fn new(index: &'a Index) -> Self {
        Dispatcher { index, piece: None, contracts: FxHashMap::default(), heirs: FxHashMap::default() }
    }

    pub fn dispatch(&mut self, call: &Call) -> Result<Dispatch> {
        let source = self.index.indexed(&call.caller.path)?;
        self.piece.take_if(|(path, body)| *path != source.path || body.token_at(call.offset).is_none());
        let (_, body) = self.piece.get_or_insert_with(|| (&source.path, source.body_at(call.offset + 1)));
        let callee = body.token_at(call.offset).and_then(|it| body.named_by(it));
        let Some(&ExprKind::Member { base, .. }) = callee.map(|it| &body[it].kind) else {
            return Ok(Dispatch::Virtual);
        };
        let Some(receiver) = body.name_of(body.without_parentheses(base)) else { return Ok(Dispatch::External) };
        Ok(match (self.index.binding(source, body.start(receiver)), body.word(receiver)) {
            (Some(declared), _) if declared.kind.is_contract() => Dispatch::Static,
            (None, "this") => Dispatch::Virtual,
            (None, "super") => Dispatch::Super,
            _ => Dispatch::External,
        })
    }

    /// Whether a call in `caller` can run `function`, which overrides its callee.
    pub fn may_run(&mut self, caller: &Node, dispatch: Dispatch, function: &Node) -> Result<bool> {
        if matches!(dispatch, Dispatch::Static | Dispatch::External) {
            return Ok(dispatch == Dispatch::External);
        }
        let (Some(calling), Some(called)) = (self.contract_around(caller)?, self.contract_around(function)?) else {
            return Ok(false);
        };
        let is_super = dispatch == Dispatch::Super;
        // C3 keeps an heir before its base in every contract.
        if calling == called || self.index.inherits(&called, &calling)? {
            return Ok(!is_super);
        }
        // Some contract must be or inherit both.
        let (of_calling, of_called) = (self.heirs(calling)?, self.heirs(called)?);
        let fewer = if of_calling.len() < of_called.len() { &of_calling } else { &of_called };
        let mut positions = fewer.keys().filter_map(|heir| of_calling.get(heir).zip(of_called.get(heir)));
        Ok(positions.any(|(calling, called)| !is_super || calling < called))
    }

    fn contract_around(&mut self, member: &Node) -> Result<Option<Rc<Node>>> {
        if let Some(known) = self.contracts.get(member) {
            return Ok(known.clone());
        }
        let contract = self.index.contract_around(member)?.map(Rc::new);
        self.contracts.insert(member.clone(), contract.clone());
        Ok(contract)
    }

    fn heirs(&mut self, contract: Rc<Node>) -> Result<Rc<Heirs>> {
        if let Some(known) = self.heirs.get(&contract) {
            return Ok(known.clone());
        }
        let sql = "SELECT ?1, ?2, 0 UNION ALL
                   SELECT path, offset, position FROM inherits WHERE base_path = ?1 AND base_offset = ?2";
        let rows = self.index.rows(sql, contract.key())?.into_iter();
        let heirs = Rc::new(rows.map(|(path, offset, position)| ((path, offset), position)).collect::<Heirs>());
        self.heirs.insert(contract, heirs.clone());
        Ok(heirs)
    }
}
