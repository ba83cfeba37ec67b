//! Declarations, as rows of `nodes`.

use super::index::Index;
use anyhow::{Context, Result};
use rusqlite::Params;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Node {
    pub path: String,
    pub offset: u32,
    pub line: u32,
    pub name: String,
    pub kind: String,
    pub type_name: Option<String>,
    container_offset: Option<u32>,
}

impl Node {
    pub fn is_contract(&self) -> bool {
        matches!(self.kind.as_str(), "contract" | "interface" | "library")
    }

    /// The parameters of a query about this declaration.
    pub fn key(&self) -> (&str, u32) {
        (&self.path, self.offset)
    }
}

impl Index {
    /// The declarations that `clauses` select from `nodes n`.
    pub fn nodes(&self, clauses: &str, parameters: impl Params) -> Result<Vec<Node>> {
        let sql = format!(
            "SELECT n.path, n.offset, n.line, n.name, n.kind, n.type, n.container_offset FROM nodes n {clauses}"
        );
        let rows = self.rows(&sql, parameters)?.into_iter();
        let node = |(path, offset, line, name, kind, type_name, container_offset)| Node {
            path,
            offset,
            line,
            name,
            kind,
            type_name,
            container_offset,
        };
        Ok(rows.map(node).collect())
    }

    pub fn node(&self, path: &str, offset: u32) -> Result<Node> {
        let found = self.nodes("WHERE path = ? AND offset = ?", (path, offset))?.pop();
        found.with_context(|| {
            format!("the index has no declaration at byte {offset} of {path}; run `solidx index --force`")
        })
    }

    /// The declaration, then those around it, innermost first.
    pub fn outwards(&self, node: &Node) -> Result<Vec<Node>> {
        let mut chain = vec![node.clone()];
        while let Some(offset) = chain.last().and_then(|inner| inner.container_offset) {
            anyhow::ensure!(
                chain.iter().all(|it| it.offset != offset),
                "the index is damaged; run `solidx index --force`"
            );
            chain.push(self.node(&node.path, offset)?);
        }
        Ok(chain)
    }

    pub fn contract_around(&self, node: &Node) -> Result<Option<Node>> {
        Ok(self.outwards(node)?.pop().filter(Node::is_contract))
    }

    /// The function, other member or file-level declaration whose text holds this byte.
    pub fn member_around(&self, path: &str, offset: u32) -> Result<Option<Node>> {
        let mut around = self.indexed(path)?.symbols_around(offset);
        let member = around.find(|it| it.parent().is_none_or(|owner| owner.kind.is_contract()));
        member.map(|member| self.node(path, member.offset)).transpose()
    }

    /// What a declaration holds; for a contract, with what it inherits.
    pub fn members(&self, owner: &Node) -> Result<Vec<Node>> {
        let clauses = if owner.is_contract() {
            "JOIN members m ON n.path = m.member_path AND n.offset = m.member_offset
             WHERE m.path = ? AND m.offset = ? ORDER BY m.position, n.offset"
        } else {
            "WHERE path = ? AND container_offset = ? ORDER BY offset"
        };
        self.nodes(clauses, owner.key())
    }

    /// All that a declaration overrides, directly or not.
    pub fn overridden(&self, node: &Node) -> Result<Vec<Node>> {
        self.along_overrides(node, "o.path = f.path AND o.offset = f.offset", "o.base_path, o.base_offset")
    }

    /// All that overrides a declaration, directly or not.
    pub fn overriding(&self, node: &Node) -> Result<Vec<Node>> {
        self.along_overrides(node, "o.base_path = f.path AND o.base_offset = f.offset", "o.path, o.offset")
    }

    fn along_overrides(&self, node: &Node, from: &str, to: &str) -> Result<Vec<Node>> {
        let clauses = format!(
            "JOIN (WITH RECURSIVE found(path, offset) AS (
                       SELECT ?1, ?2 UNION SELECT {to} FROM found f JOIN overrides o ON {from}
                   ) SELECT * FROM found) USING (path, offset)
             WHERE (n.path, n.offset) <> (?1, ?2) ORDER BY n.path, n.offset"
        );
        self.nodes(&clauses, node.key())
    }

    /// The signature that the selector is the hash of, and the selector.
    pub fn selector(&self, node: &Node) -> Result<Option<(String, String)>> {
        Ok(self.rows("SELECT signature, selector FROM selectors WHERE path = ? AND offset = ?", node.key())?.pop())
    }
}
