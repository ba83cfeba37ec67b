//! `--writes NAME`: who can change this.

use super::MAX_NAMED;
use super::entry::{Entry, Gap, Place};
use crate::caller::advice;
use crate::commands::ask::index::Index;
use crate::commands::ask::name::Names;
use crate::commands::ask::node::Node;
use crate::output::{Level, first_few, tell};
use anyhow::{Result, ensure};
use rustc_hash::FxHashSet;
use solidx::DeclKind;
use solidx::analysis::Cause;
use solidx::syntax::outline::Mutability;
use std::collections::BTreeSet;

/// Those that are known to write it. A warning names those of which that cannot be told.
pub fn only_writers(index: &Index, name: &str, targets: &[Node], entries: Vec<Entry>) -> Result<Vec<Entry>> {
    let places: FxHashSet<Place> = targets.iter().map(|it| (it.path.clone(), it.offset)).collect();
    let (writers, others): (Vec<_>, Vec<_>) =
        entries.into_iter().partition(|it| it.written.iter().any(|it| places.contains(it)));

    let holders = holders(index, targets)?;
    let holds =
        |it: &Entry| holders.as_ref().is_none_or(|all| all.contains(&(it.contract_path.clone(), it.contract_offset)));
    // A proxy has the variables of whatever it runs.
    let is_proxy = |it: &Entry| it.is_fallback() && it.gaps.iter().any(|gap| gap.cause == Cause::DelegateCall);
    let mut may_be_transient = false;
    for target in targets {
        let symbol = index.symbol(target)?;
        may_be_transient |= symbol.mutability != Some(Mutability::Mutable);
    }
    let may_change_it = |gap: &Gap| match gap.cause {
        Cause::Read => false,
        Cause::Write => may_be_transient || !gap.is_transient,
        Cause::DelegateCall | Cause::Unresolved | Cause::Overload | Cause::Code => true,
    };
    let may_write =
        |it: &&Entry| it.can_change_state() && (is_proxy(it) || holds(it) && it.gaps.iter().any(may_change_it));
    let unsure: Vec<String> = others.iter().filter(may_write).map(Entry::qualified_name).collect();
    if !unsure.is_empty() {
        let unsure = first_few(&unsure, MAX_NAMED);
        tell(
            Level::Warning,
            &format!(
                "{unsure} may write `{name}` too: without {}, see what is unknown of each",
                advice("--writes", "`writes`")
            ),
        );
    } else if writers.is_empty() {
        tell(Level::Note, &format!("no entry point writes `{name}`"));
    }
    Ok(writers)
}

/// Names the abstract contracts that have it, and whose entry points are not among those of any deployable contract.
pub fn note_unlisted(index: &Index, name: &str, targets: &[Node]) -> Result<()> {
    let sql = "SELECT n.name, n.path, n.offset FROM nodes n JOIN files f USING (path) WHERE f.role = 'source' AND (path, offset) IN (
                   SELECT path, offset FROM storage_layout WHERE variable_path = ?1 AND variable_offset = ?2
                   UNION SELECT s.path, s.offset FROM storage_namespaces s JOIN nodes field
                   ON field.path = s.struct_path AND field.container_offset = s.struct_offset
                   WHERE field.path = ?1 AND field.offset = ?2
               ) AND n.kind = 'contract' AND (path, offset) NOT IN (
                   SELECT path, offset FROM entry_points
                   UNION SELECT base_path, base_offset FROM inherits WHERE (path, offset) IN (SELECT path, offset FROM entry_points)
               )";
    let mut names = BTreeSet::new();
    for target in targets {
        for (contract, path, offset) in index.rows::<(String, String, u32)>(sql, target.key())? {
            if index.symbol(&index.node(&path, offset)?)?.is_abstract {
                names.insert(contract);
            }
        }
    }
    if !names.is_empty() {
        let names = first_few(&Vec::from_iter(names), MAX_NAMED);
        tell(
            Level::Note,
            &format!("abstract contracts that have `{name}` are searched only if you name them: {names}"),
        );
    }
    Ok(())
}

/// A bare name means every state variable and field of a namespace that has it.
pub fn targets(index: &Index, name: &str) -> Result<Vec<Node>> {
    let is_in_namespace = "EXISTS (SELECT 1 FROM storage_namespaces s WHERE s.struct_path = n.path AND s.struct_offset = n.container_offset)
         OR EXISTS (SELECT 1 FROM effects e WHERE e.kind = 'write' AND e.target_path = n.path AND e.target_offset = n.offset)";
    let clauses = format!(
        "WHERE n.name = ? AND (n.kind IN ('state_variable', 'constant') OR n.kind = 'field' AND ({is_in_namespace}))"
    );
    let bare = index.nodes(&clauses, [name])?;
    if !bare.is_empty() {
        return Ok(bare);
    }
    let mut node = Names::new(index).declaration(name)?;
    if node.kind.is_callable()
        && let Some(field) = index.nodes("WHERE n.name = ? AND n.kind = 'field'", [name])?.pop()
    {
        node = field;
    }
    let kind = node.kind.as_str();
    let fields = match node.kind {
        DeclKind::StateVariable | DeclKind::Constant => return Ok(vec![node]),
        DeclKind::Struct => index.children(&node)?,
        DeclKind::Field => vec![node],
        _ => Vec::new(),
    };
    ensure!(
        !fields.is_empty(),
        "`{name}` is not written, since its kind is {kind}; name a state variable, or a namespace or its field"
    );
    let clauses = format!("WHERE n.path = ? AND n.offset = ? AND ({is_in_namespace})");
    let known = fields.iter().map(|it| index.nodes(&clauses, it.key())).collect::<Result<Vec<_>>>()?;
    ensure!(
        known.iter().any(|it| !it.is_empty()),
        "`{name}` is in no namespace; name the state variable that holds it"
    );
    Ok(fields)
}

/// The contracts that have these variables. Any contract can have a slot or a namespace.
fn holders(index: &Index, targets: &[Node]) -> Result<Option<FxHashSet<Place>>> {
    let mut all = FxHashSet::default();
    for target in targets {
        let sql = "SELECT path, offset FROM storage_layout WHERE variable_path = ? AND variable_offset = ?";
        let holders = index.rows::<Place>(sql, target.key())?;
        if holders.is_empty() {
            return Ok(None);
        }
        all.extend(holders);
    }
    Ok(Some(all))
}
