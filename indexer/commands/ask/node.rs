//! Declarations, as rows of `nodes`.

use super::index::Index;
use anyhow::{Context, Result};
use rusqlite::types::FromSqlError;
use rusqlite::{Params, Row};
use solidx::{DeclKind, Symbol};

/// The condition on `raw_node r` for what a user can ask for by name alone: a declaration at file level or in a contract,
/// other than an import's alias.
pub const IS_GLOBAL: &str = "r.reach > 0 AND r.kind NOT IN ('alias', 'namespace')";

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Node {
    pub path: String,
    pub offset: u32,
    pub line: u32,
    pub name: String,
    pub kind: DeclKind,
    pub type_name: Option<String>,
    container_offset: Option<u32>,
    /// The whole declaration. A search between these does not read the rest of the file's rows.
    pub start: u32,
    pub end: u32,
}

impl Node {
    pub fn is_contract(&self) -> bool {
        self.kind.is_contract()
    }

    /// The parameters of a query about this declaration.
    pub fn key(&self) -> (&str, u32) {
        (&self.path, self.offset)
    }
}

/// The columns are those that [`Index::nodes`] selects.
impl TryFrom<&Row<'_>> for Node {
    type Error = rusqlite::Error;

    fn try_from(row: &Row) -> rusqlite::Result<Self> {
        Ok(Node {
            path: row.get(0)?,
            offset: row.get(1)?,
            line: row.get(2)?,
            name: row.get(3)?,
            kind: DeclKind::parse(row.get_ref(4)?.as_str()?).ok_or(FromSqlError::InvalidType)?,
            type_name: row.get(5)?,
            container_offset: row.get(6)?,
            start: row.get(7)?,
            end: row.get(8)?,
        })
    }
}

/// A row of `selectors`.
pub struct Selector {
    /// `transfer(address,uint256)`
    pub signature: String,
    /// `0xa9059cbb`
    pub hash: String,
}

impl Index {
    /// The declarations that `clauses` select from `nodes n`.
    pub fn nodes(&self, clauses: &str, parameters: impl Params) -> Result<Vec<Node>> {
        let sql = format!(
            "SELECT n.path, n.offset, n.line, n.name, n.kind, n.type, n.container_offset, n.start_offset, n.end_offset
             FROM nodes n {clauses}"
        );
        self.rows(&sql, parameters)
    }

    pub fn node(&self, path: &str, offset: u32) -> Result<Node> {
        let found = self.nodes("WHERE path = ? AND offset = ?", (path, offset))?.pop();
        found.with_context(|| {
            format!("the index has no declaration at byte {offset} of {path}; run `solidx index --force`")
        })
    }

    /// The same declaration in the text that was indexed.
    pub fn symbol(&self, node: &Node) -> Result<Symbol<'_>> {
        let symbol = self.indexed(&node.path)?.symbol_at(node.offset);
        symbol.with_context(|| format!("the index is at odds with {}; run `solidx index --force`", node.path))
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
        if !owner.is_contract() {
            return self.children(owner);
        }
        let clauses = "JOIN members m ON n.path = m.member_path AND n.offset = m.member_offset
                       WHERE m.path = ? AND m.offset = ? ORDER BY m.position, n.offset";
        self.nodes(clauses, owner.key())
    }

    /// What is declared directly inside.
    pub fn children(&self, owner: &Node) -> Result<Vec<Node>> {
        let clauses = "WHERE path = ? AND offset BETWEEN ? AND ? AND container_offset = ? ORDER BY offset";
        self.nodes(clauses, (&owner.path, owner.start, owner.end, owner.offset))
    }

    /// The declarations of this name in any file or contract; in the file `path` alone, if there is one.
    pub fn named(&self, name: &str, path: Option<&str>) -> Result<Vec<Node>> {
        let clauses = format!(
            "JOIN raw_file f ON f.path = n.path JOIN raw_node r ON r.file = f.id AND r.offset = n.offset
             WHERE r.name = ?1 AND {IS_GLOBAL} AND (?2 IS NULL OR n.path = ?2)"
        );
        self.nodes(&clauses, (name, path))
    }

    /// Directly or not.
    pub fn inherits(&self, derived: &Node, base: &Node) -> Result<bool> {
        // A search of this index by all four is one step, where the view would go through each base of the contract.
        let sql = "SELECT 1 FROM raw_inherit INDEXED BY raw_inherit_base
                   WHERE file = (SELECT id FROM raw_file WHERE path = ?) AND offset = ?
                   AND base_file = (SELECT id FROM raw_file WHERE path = ?) AND base_offset = ?";
        Ok(!self.column::<u32>(sql, (&derived.path, derived.offset, &base.path, base.offset))?.is_empty())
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

    pub fn selector(&self, node: &Node) -> Result<Option<Selector>> {
        let mut rows =
            self.rows("SELECT signature, selector FROM selectors WHERE path = ? AND offset = ?", node.key())?;
        Ok(rows.pop().map(|(signature, hash)| Selector { signature, hash }))
    }
}
