//! `solidx layout`: where a contract keeps its state, or a struct its fields.

use super::index::Index;
use super::name::Names;
use super::node::Node;
use super::table::{Format, Table};
use crate::caller::advice;
use crate::output::{self, Level, tell};
use anyhow::{Result, bail, ensure};
use num_bigint::BigUint;
use serde_json::Value;
use solidx::analysis::{Analysis, Namespace};
use solidx::sema::layout::{Layout, Slot};
use solidx::sema::types::Type;
use solidx::{DeclKind, Resolver, Symbol};

/// Structs that each hold several of the next expand to more rows than anybody reads.
const MAX_ROWS: usize = 100_000;

const COLUMNS: &[&str] = &["location", "slot", "offset", "bytes", "name", "type", "path", "line", "namespace"];

struct Row<'a> {
    /// Its slot counts from that of its part.
    slot: Slot<'a>,
    name: String,
}

/// The state variables, or the fields of one struct.
struct Part<'a> {
    namespace: Option<Namespace<'a>>,
    rows: Vec<Row<'a>>,
}

pub fn layout(index: &Index, name: &str, expand: bool, format: Format) -> Result<()> {
    let node = contract_or_struct(index, name)?;
    let resolver = Resolver::new(index);
    let owner = index.symbol(&node)?;
    let part = |layout, namespace| anyhow::Ok(Part { namespace, rows: rows(&resolver, name, layout, expand)? });
    let mut parts = Vec::new();
    if node.is_contract() {
        parts.push(part(resolver.storage_layout(owner), None)?);
        for namespace in Analysis::new(&resolver).namespaces(owner) {
            parts.push(part(resolver.struct_layout(namespace.structure), Some(namespace))?);
        }
    } else {
        parts.push(part(resolver.struct_layout(owner), Analysis::new(&resolver).namespace_of(owner))?);
    }
    for namespace in parts.iter().filter_map(|it| it.namespace.as_ref()) {
        if let Some(disagreement) = namespace.disagreement_in_words() {
            tell(Level::Warning, &disagreement);
        } else if namespace.slot.is_none() {
            let name = &namespace.structure.name;
            tell(Level::Warning, &format!("the slot at which `{name}` is put could not be worked out"));
        }
    }
    if format == Format::Json { one_table(parts).print(format) } else { print_parts(parts, format) }
}

/// A contract wins over a struct of the same name.
fn contract_or_struct(index: &Index, name: &str) -> Result<Node> {
    let mut names = Names::new(index);
    names.contract(name).or_else(|error| match names.declaration(name) {
        Ok(node) if node.kind == DeclKind::Struct => Ok(node),
        Err(ambiguous) if ambiguous.is::<output::ListError>() && !error.is::<output::ListError>() => Err(ambiguous),
        _ => Err(error),
    })
}

fn rows<'a>(resolver: &Resolver<'a>, name: &str, layout: Layout<'a>, expand: bool) -> Result<Vec<Row<'a>>> {
    let whole = |layout: Layout<'a>| match layout.gap {
        Some(gap) => {
            bail!("the layout of {name} is not known, since {gap}; {}", advice("run `solidx check`", "call `check`"))
        }
        None => Ok(layout.slots),
    };
    let mut slots = whole(layout)?;
    slots.sort_by_key(|it| it.is_transient);
    let mut pending: Vec<_> =
        slots.into_iter().rev().map(|slot| Row { name: in_its_owner(slot.variable), slot }).collect();
    let mut rows = Vec::new();
    while let Some(row) = pending.pop() {
        let expanded = if expand { Some(resolver.variable_type(row.slot.variable)) } else { None };
        let Some(Type::Struct(declared, _)) = expanded else {
            rows.push(row);
            ensure!(
                !expand || rows.len() <= MAX_ROWS,
                "{name} expands to more than {MAX_ROWS} fields; leave out {}",
                advice("--expand", "`expand`")
            );
            continue;
        };
        let field = |field: Slot<'a>| Row {
            name: format!("{}.{}", row.name, field.variable.name),
            slot: Slot { slot: field.slot + &row.slot.slot, ..field },
        };
        pending.extend(whole(resolver.struct_layout(declared))?.into_iter().rev().map(field));
    }
    Ok(rows)
}

/// `Contract.variable`, or `Struct.field`.
fn in_its_owner(variable: Symbol) -> String {
    variable.parent().map_or(variable.name.to_string(), |owner| format!("{}.{}", owner.name, variable.name))
}

fn cells(row: Row, is_namespace: bool, slot: Value) -> Vec<Value> {
    let variable: Symbol = row.slot.variable;
    let location = match row.slot.is_transient {
        _ if is_namespace => "namespace",
        true => "transient",
        false => "storage",
    };
    let type_name = variable.type_name.as_ref().map(ToString::to_string);
    let line = variable.source.lines().line_of(variable.offset) + 1;
    let bytes = row.slot.bytes.to_string();
    let path = variable.source.path.as_str();
    vec![
        location.into(),
        slot,
        row.slot.offset.into(),
        bytes.into(),
        row.name.into(),
        type_name.into(),
        path.into(),
        line.into(),
    ]
}

fn one_table(parts: Vec<Part>) -> Table {
    // Slots wrap around.
    let slot_count = BigUint::from(1u8) << 256u32;
    let mut table = Table::new(COLUMNS);
    for Part { namespace, rows } in parts {
        let start = namespace.as_ref().map_or(Some(BigUint::ZERO), |it| it.slot.clone());
        let label = namespace.map(|it| it.id.unwrap_or_else(|| it.structure.name.to_string()));
        for row in rows {
            let slot = start.as_ref().map(|start| ((start + &row.slot.slot) % &slot_count).to_string());
            let mut cells = cells(row, label.is_some(), slot.into());
            cells.push(label.clone().into());
            table.push(cells);
        }
    }
    table
}

/// A namespace's slot is 66 characters wide, so it stands once, above slots that count from it.
fn print_parts(mut parts: Vec<Part>, format: Format) -> Result<()> {
    if parts.len() > 1 {
        parts.retain(|it| it.namespace.is_some() || !it.rows.is_empty());
    }
    for (position, Part { namespace, rows }) in parts.into_iter().enumerate() {
        if position > 0 {
            output::print_line("")?;
        }
        if let Some(namespace) = &namespace {
            print_heading(namespace)?;
        }
        // A namespace's heading stands for the columns `location` and `namespace`.
        let skipped = usize::from(namespace.is_some());
        let mut table = Table::new(&COLUMNS[skipped..COLUMNS.len() - 1]);
        for row in rows {
            let slot = format!("{}{}", if namespace.is_some() { "+" } else { "" }, row.slot.slot);
            table.push(cells(row, false, slot.into()).split_off(skipped));
        }
        table.print(format)?;
    }
    Ok(())
}

fn print_heading(namespace: &Namespace) -> Result<()> {
    let id = namespace.id.as_ref().map(|id| format!(" (erc7201:{id})")).unwrap_or_default();
    output::print_line(&format!("{}{id}", namespace.structure.qualified_name()))?;
    match &namespace.slot {
        Some(slot) => output::print_line(&format!("at slot {slot:#066x}")),
        None => output::print_line("at a slot that is not known"),
    }
}
