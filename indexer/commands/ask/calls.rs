//! Call sites, and which functions each may run in place of the one that it names.

use super::index::Index;
use super::node::Node;
use anyhow::{Context, Result};
use rustc_hash::FxHashMap;
use solidx::sema::code::{CallKind, Relation, Requirement, Route};
use solidx::sema::resolve::Dispatch;
use solidx::{Code, Resolver, Symbol};
use std::rc::Rc;

pub struct Call {
    pub offset: u32,
    pub line: u32,
    /// `None` for a use that is no call, such as `f.selector`.
    pub kind: Option<CallKind>,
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
    let rows: Vec<(String, u32, u32, String, u32, String, u32)> = index.rows(&sql, parameters)?;
    let mut calls = Vec::new();
    for (path, offset, line, kind, caller_offset, callee_path, callee_offset) in rows {
        let kind = CallKind::parse(&kind).with_context(|| format!("the index has a `{kind}`; upgrade solidx"))?;
        let caller = index.node(&path, caller_offset)?;
        let callee = index.node(&callee_path, callee_offset)?;
        calls.push(Call { offset, line, kind: Some(kind), caller, callee });
    }
    Ok(calls)
}

impl Call {
    pub fn place(&self) -> (String, u32) {
        (self.caller.path.clone(), self.offset)
    }
}

/// A contract and all that inherit it, by path and offset, each with that contract's position in its C3 order.
type Derived = FxHashMap<(String, u32), u32>;

/// Works out what calls run. It keeps what it has read, so calls are best given in the order of their text.
pub struct Dispatcher<'r, 'a> {
    index: &'a Index,
    resolver: &'r Resolver<'a>,
    /// The piece that was last asked about.
    piece: Option<Code<'r, 'a>>,
    contracts: FxHashMap<Node, Option<Rc<Node>>>,
    derived_contracts: FxHashMap<Rc<Node>, Rc<Derived>>,
}

impl<'r, 'a> Dispatcher<'r, 'a> {
    pub fn new(index: &'a Index, resolver: &'r Resolver<'a>) -> Self {
        Dispatcher {
            index,
            resolver,
            piece: None,
            contracts: FxHashMap::default(),
            derived_contracts: FxHashMap::default(),
        }
    }

    fn code(&mut self, path: &str, offset: u32) -> Result<&Code<'r, 'a>> {
        let source = self.index.indexed(path)?;
        self.piece.take_if(|code| code.source.path != path || code.body.token_at(offset).is_none());
        Ok(self.piece.get_or_insert_with(|| self.resolver.code_at(source, offset + 1)))
    }

    pub fn dispatch(&mut self, call: &Call) -> Result<Dispatch> {
        if !matches!(call.kind, Some(CallKind::Call | CallKind::Modifier)) {
            return Ok(Dispatch::Static);
        }
        let code = self.code(&call.caller.path, call.offset)?;
        Ok(code.body.token_at(call.offset).map_or(Dispatch::Static, |at| code.dispatch_at(at)))
    }

    /// The uses of `named` that are no calls, each as if it were one.
    pub fn other_uses(&mut self, named: &Node, relation: Relation) -> Result<Vec<(Call, Route)>> {
        let sql = "SELECT path, offset, line FROM refs r WHERE target_path = ? AND target_offset = ?
                   AND NOT EXISTS (SELECT 1 FROM call_sites c WHERE c.path = r.path AND c.offset = r.offset) ORDER BY 1, 2";
        let mut found = Vec::new();
        for (path, offset, line) in self.index.rows::<(String, u32, u32)>(sql, named.key())? {
            let code = self.code(&path, offset)?;
            let route = code.body.token_at(offset).and_then(|at| code.route_of_use(at, named.kind, relation));
            if let Some(route) = route
                && let Some(caller) = self.index.member_around(&path, offset)?
            {
                found.push((Call { offset, line, kind: None, caller, callee: named.clone() }, route));
            }
        }
        Ok(found)
    }

    /// What a call runs when `deployed` is the contract.
    pub fn runs_in(&mut self, deployed: &Node, call: &Call, dispatch: Dispatch) -> Result<Node> {
        let index = self.index;
        let callee = index.symbol(&call.callee)?;
        let calling = index.symbol(&call.caller)?;
        let calling = calling.source.contract_at(calling.offset);
        let run = self.resolver.dispatch(index.symbol(deployed)?, calling, callee, dispatch);
        index.node(&run.source.path, run.offset)
    }

    /// All that a `super` call runs in `deployed` and in what inherits it. That defaults to the contract of the call.
    pub fn super_targets(&mut self, deployed: Option<&Rc<Node>>, call: &Call) -> Result<Vec<Node>> {
        let index = self.index;
        let Some(calling) = self.contract_around(&call.caller)? else { return Ok(Vec::new()) };
        let derived = self.derived_contracts(deployed.unwrap_or(&calling).clone())?;
        let derived: Vec<Symbol> = derived.keys().map(|it| self.contract_at(it)).collect::<Result<_>>()?;
        let targets = self.resolver.super_targets(&derived, index.symbol(&calling)?, index.symbol(&call.callee)?);
        targets.iter().map(|it| index.node(&it.source.path, it.offset)).collect()
    }

    /// How a call can run `function` in some contract of the project. `relation` is that of its callee.
    pub fn route(
        &mut self,
        call: &Call,
        dispatch: Dispatch,
        relation: Relation,
        function: &Node,
    ) -> Result<Option<Route>> {
        let Some((route, requirement)) = relation.route_of_call(dispatch) else { return Ok(None) };
        Ok(self.is_met(requirement, call, function)?.then_some(route))
    }

    fn is_met(&mut self, requirement: Requirement, call: &Call, function: &Node) -> Result<bool> {
        if requirement == Requirement::Nothing {
            return Ok(true);
        }
        let Some(calling) = self.contract_around(&call.caller)? else { return Ok(false) };
        let Some(called) = self.contract_around(function)? else { return Ok(false) };
        let is_any_enough = requirement == Requirement::CommonContract;
        // C3 keeps a derived contract before its base, so `super` never leads from the base to it.
        if calling == called || self.index.inherits(&called, &calling)? {
            return Ok(is_any_enough);
        }
        let of_calling = self.derived_contracts(calling.clone())?;
        let of_called = self.derived_contracts(called)?;
        let fewer = if of_calling.len() < of_called.len() { &of_calling } else { &of_called };
        for deployed in fewer.keys() {
            let Some((from, to)) = of_calling.get(deployed).zip(of_called.get(deployed)) else { continue };
            if is_any_enough || from < to && self.super_runs(deployed, &calling, call, function)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn contract_at(&self, (path, offset): &(String, u32)) -> Result<Symbol<'a>> {
        self.index.indexed(path)?.symbol_at(*offset).context("a contract of the index is missing")
    }

    fn super_runs(&self, deployed: &(String, u32), calling: &Node, call: &Call, function: &Node) -> Result<bool> {
        let deployed = self.contract_at(deployed)?;
        let symbol = |node| self.index.symbol(node);
        Ok(self.resolver.super_runs(deployed, symbol(calling)?, symbol(&call.callee)?, symbol(function)?))
    }

    fn contract_around(&mut self, member: &Node) -> Result<Option<Rc<Node>>> {
        if let Some(known) = self.contracts.get(member) {
            return Ok(known.clone());
        }
        let contract = self.index.contract_around(member)?.map(Rc::new);
        self.contracts.insert(member.clone(), contract.clone());
        Ok(contract)
    }

    fn derived_contracts(&mut self, contract: Rc<Node>) -> Result<Rc<Derived>> {
        if let Some(known) = self.derived_contracts.get(&contract) {
            return Ok(known.clone());
        }
        let sql = "SELECT ?1, ?2, 0 UNION ALL
                   SELECT path, offset, position FROM inherits WHERE base_path = ?1 AND base_offset = ?2";
        let rows = self.index.rows(sql, contract.key())?.into_iter();
        let derived = Rc::new(rows.map(|(path, offset, position)| ((path, offset), position)).collect::<Derived>());
        self.derived_contracts.insert(contract, derived.clone());
        Ok(derived)
    }
}
