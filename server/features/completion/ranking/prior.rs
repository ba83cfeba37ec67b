//! How other projects use forge-std and OpenZeppelin. It stands in for the usage counts that a new project lacks.
//!
//! `count_prior.py` writes the table. A row `test member prank 700` says that test files had `prank` after a dot 700
//! times. Only a name from a dependency gets its share of those uses, and that fades as the project itself uses the
//! names on offer.

use crate::features::completion::context::Context;
use crate::features::completion::item::{Handle, Item};
use crate::project::usage_counts::Key;
use rustc_hash::FxHashMap;
use solidx::project::role::Role;
use solidx::syntax::Kind;
use std::sync::LazyLock;

/// The prior counts half once the project has used the names on offer this often.
const HALF_USES: f32 = 10.0;

/// How much of a share comes from the files of all roles. The sample has few scripts.
const POOLED_PART: f32 = 0.1;

static TABLE: LazyLock<Vec<Row>> = LazyLock::new(|| include_str!("prior.tsv").lines().filter_map(Row::parse).collect());

/// Where a word stands, by the token before it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Slot {
    Statement,
    Member,
    Operand,
}

struct Row {
    role: Role,
    slot: Slot,
    name: Key,
    uses: f32,
}

impl Row {
    fn parse(line: &str) -> Option<Row> {
        let mut fields = line.split('\t');
        let role = Role::parse(fields.next()?)?;
        let slot = match fields.next()? {
            "statement" => Slot::Statement,
            "member" => Slot::Member,
            "operand" => Slot::Operand,
            _ => return None,
        };
        let name = Key::of(fields.next()?);
        let uses = fields.next()?.parse().ok()?;
        Some(Row { role, slot, name, uses })
    }
}

/// The prior at one cursor.
pub struct Prior {
    shares: FxHashMap<Key, f32>,
    /// Falls from 1, in a new project, towards 0.
    strength: f32,
}

impl Prior {
    pub fn at(context: &Context, items: &[Item]) -> Prior {
        let role = Role::of_own(&context.view.source.path, &Role::folders(&[]));
        let slot = match context.before_kind() {
            _ if context.before.is_none() => Slot::Statement,
            Kind::Dot => Slot::Member,
            _ => Slot::Operand,
        };
        let shares = shares(role, slot);
        // Overloads are several items with one count.
        let mut own_uses = FxHashMap::default();
        for item in items {
            let key = Key::of(&*item.label);
            if shares.contains_key(&key) && is_from_dependency(context, item) {
                own_uses.insert(key, uses_in_project(context, item).unwrap_or(0) as f32);
            }
        }
        let strength = HALF_USES / (HALF_USES + own_uses.values().sum::<f32>());
        Prior { shares, strength }
    }

    /// The root of the item's share, as far as that still counts. `key` is of its name.
    pub fn amount(&self, context: &Context, item: &Item, key: Key) -> Option<f32> {
        let share = self.shares.get(&key)?;
        is_from_dependency(context, item).then(|| self.strength * share.sqrt())
    }
}

/// Each name's share of the uses in a slot.
fn shares(role: Role, slot: Slot) -> FxHashMap<Key, f32> {
    let rows = || TABLE.iter().filter(|row| row.slot == slot);
    let total: f32 = rows().map(|row| row.uses).sum();
    let total_in_role: f32 = rows().filter(|row| row.role == role).map(|row| row.uses).sum();
    let mut shares: FxHashMap<Key, f32> = FxHashMap::default();
    for row in rows() {
        let share = shares.entry(row.name).or_default();
        *share += POOLED_PART * row.uses / total;
        if row.role == role {
            *share += (1.0 - POOLED_PART) * row.uses / total_in_role;
        }
    }
    shares
}

fn is_from_dependency(context: &Context, item: &Item) -> bool {
    match item.handle {
        Some(Handle::Symbol(symbol)) => context.view.project.is_dependency(&symbol.source.path),
        Some(Handle::Export(path)) => context.view.project.is_dependency(path),
        Some(Handle::Builtin(_)) | None => false,
    }
}

fn uses_in_project(context: &Context, item: &Item) -> Option<u32> {
    let Some(Handle::Symbol(symbol)) = item.handle else { return None };
    let index = context.view.project.index.as_ref()?;
    Some(index.use_count(index.file(&symbol.source.path)?, &symbol.name))
}
