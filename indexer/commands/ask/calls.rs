//! Call sites, and which overrides each may run in place of the function that it names.

use super::index::Index;
use super::node::Node;
use anyhow::Result;
use solidx::World;
use solidx::syntax::Kind;

pub struct Call {
    pub offset: u32,
    pub line: u32,
    pub kind: String,
    /// Also says which file the call is in.
    pub caller: Node,
    pub callee: Node,
}

pub fn to(index: &Index, callee: &Node) -> Result<Vec<Call>> {
    select(index, "callee_path = ? AND callee_offset = ?", callee)
}

pub fn from(index: &Index, caller: &Node) -> Result<Vec<Call>> {
    select(index, "caller_path = ? AND caller_offset = ?", caller)
}

fn select(index: &Index, condition: &str, node: &Node) -> Result<Vec<Call>> {
    let sql = format!(
        "SELECT path, offset, line, kind, caller_offset, callee_path, callee_offset FROM call_sites
         WHERE {condition} AND caller_offset IS NOT NULL ORDER BY path, offset"
    );
    let call = |(path, offset, line, kind, caller, callee_path, callee): (String, _, _, _, _, String, _)| {
        Ok(Call { offset, line, kind, caller: index.node(&path, caller)?, callee: index.node(&callee_path, callee)? })
    };
    index.rows(&sql, node.key())?.into_iter().map(call).collect()
}

impl Call {
    /// Whether this call can run `function`, which overrides its callee.
    pub fn may_run(&self, index: &Index, function: &Node) -> Result<bool> {
        let source = index.indexed(&self.caller.path)?;
        let tokens = source.tokens_at(self.offset);
        let dot = tokens.before(tokens.word_at(self.offset).unwrap_or(usize::MAX));
        if tokens.kind(dot) != Kind::Dot {
            return self.shares_a_contract(index, function, "TRUE");
        }
        let receiver = tokens.before(dot);
        match tokens.word(receiver) {
            "this" => self.shares_a_contract(index, function, "TRUE"),
            "super" => self.shares_a_contract(index, function, "caller.position < callee.position"),
            // `Base.f()` runs that very function; `instance.f()` runs whatever is deployed there.
            _ => Ok(!index.binding(source, tokens[receiver].span.start).is_some_and(|it| it.kind.is_contract())),
        }
    }

    /// Whether some contract is or inherits both the caller's contract and the function's, in this C3 order.
    fn shares_a_contract(&self, index: &Index, function: &Node, order: &str) -> Result<bool> {
        let (Some(caller), Some(callee)) = (index.contract_around(&self.caller)?, index.contract_around(function)?)
        else {
            return Ok(false);
        };
        let heirs = |path, offset| {
            format!(
                "(SELECT {path} AS path, {offset} AS offset, 0 AS position UNION ALL
                  SELECT path, offset, position FROM inherits WHERE base_path = {path} AND base_offset = {offset})"
            )
        };
        let sql = format!(
            "SELECT 1 FROM {} caller JOIN {} callee USING (path, offset) WHERE {order} LIMIT 1",
            heirs("?1", "?2"),
            heirs("?3", "?4")
        );
        Ok(!index.rows::<(u32,)>(&sql, (&caller.path, caller.offset, &callee.path, callee.offset))?.is_empty())
    }
}
