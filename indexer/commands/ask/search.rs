//! `solidx search`: declarations by a part of their name.

use super::index::Index;
use super::name::Names;
use super::node::IS_GLOBAL;
use super::scope::Scope;
use super::table::Table;
use crate::output::{Level, tell};
use anyhow::{Result, ensure};
use solidx::check::nearest;

/// A declaration in a file or a contract.
struct Candidate {
    path: String,
    offset: u32,
    name: String,
    kind: String,
    container: String,
    is_dependency: bool,
}

impl Candidate {
    /// A word with a dot looks at the container too: `pool.swap` finds `PoolManager._swap`.
    fn has(&self, word: &str) -> bool {
        let (outer, inner) = word.rsplit_once('.').unwrap_or(("", word));
        self.name.to_lowercase().contains(inner) && self.container.to_lowercase().contains(outer)
    }
}

/// Those whose name has each word of `text`, in any case. An exact match comes first, then the project's own code.
pub fn search(index: &Index, text: &str, kind: Option<&str>, scope: &Scope) -> Result<Table> {
    let mut candidates = candidates(index)?;
    if let Some(kind) = kind {
        let mut kinds: Vec<&str> = candidates.iter().map(|it| it.kind.as_str()).collect();
        kinds.sort_unstable();
        kinds.dedup();
        ensure!(kinds.contains(&kind), "no declaration is of the kind `{kind}`; the index has: {}", kinds.join(", "));
        candidates.retain(|it| it.kind == kind);
    }
    candidates.retain(|it| scope.has(&it.path));

    // What is pasted may be a signature.
    let lower = text.split('(').next().unwrap_or(text).to_lowercase();
    let words: Vec<&str> = lower.split_whitespace().collect();
    let wanted = words.last().and_then(|it| it.rsplit('.').next()).unwrap_or_default();
    let mut found: Vec<_> =
        candidates.iter().filter(|candidate| words.iter().all(|word| candidate.has(word))).collect();
    if found.is_empty() {
        let meant = nearest(wanted, candidates.iter().map(|it| it.name.as_str()));
        let next = meant.map_or("try a shorter part of it".into(), |it| format!("did you mean `{it}`?"));
        tell(Level::Note, &format!("no name in a file or a contract has `{text}`; {next}"));
    }
    let sources = Scope::new(index, true)?;
    found.sort_by_cached_key(|candidate| {
        let is_inexact = !candidate.name.eq_ignore_ascii_case(wanted);
        let is_test_or_script = !sources.has(&candidate.path);
        (is_inexact, candidate.is_dependency, is_test_or_script, &candidate.path, candidate.offset)
    });

    let mut table = Table::new(&["path", "line", "kind", "name", "signature"]);
    let mut names = Names::new(index);
    for candidate in found {
        let node = index.node(&candidate.path, candidate.offset)?;
        let sql = "SELECT signature FROM nodes WHERE path = ? AND offset = ?";
        let signature = index.column::<String>(sql, node.key())?.pop();
        let name = names.qualified(&node)?;
        table.push([node.path.into(), node.line.into(), node.kind.as_str().into(), name.into(), signature.into()]);
    }
    Ok(table)
}

fn candidates(index: &Index) -> Result<Vec<Candidate>> {
    let sql = format!(
        "SELECT f.path, r.offset, r.name, r.kind, coalesce(r.container, ''), f.is_dependency
         FROM raw_node r JOIN raw_file f ON f.id = r.file WHERE {IS_GLOBAL} ORDER BY f.is_dependency, r.name"
    );
    let candidate = |(path, offset, name, kind, container, is_dependency)| Candidate {
        path,
        offset,
        name,
        kind,
        container,
        is_dependency,
    };
    Ok(index.rows(&sql, [])?.into_iter().map(candidate).collect())
}
