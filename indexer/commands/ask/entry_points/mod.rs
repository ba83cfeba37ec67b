//! `solidx entrypoints`: who can call what, and what it changes.

mod entry;
mod print;
mod read;
mod writers;

use super::index::Index;
use super::name::Names;
use super::node::Node;
use crate::caller::advice;
use crate::output::{self, Level, first_few, tell};
use anyhow::{Result, ensure};
use clap::Args;
use entry::Entry;
use solidx::DeclKind;
use solidx::analysis::Access;

/// A warning names this many entry points.
const MAX_NAMED: usize = 20;

#[derive(Args)]
pub struct Arguments {
    /// Only these, which may be abstract or lie outside the sources [default: each deployable one in the sources]
    #[arg(value_name = "CONTRACT[.FUNCTION]")]
    contracts: Vec<String>,
    /// Only those that write this variable, or this namespace or field of one
    #[arg(long, value_name = "NAME")]
    writes: Option<String>,
    /// Only those that a stranger can call
    #[arg(long)]
    open: bool,
    /// Also view and pure functions, and getters
    #[arg(long)]
    all: bool,
    /// One line for each
    #[arg(long)]
    brief: bool,
}

pub fn run(index: &Index, arguments: &Arguments, as_json: bool) -> Result<()> {
    index.require_effects("`entrypoints`")?;
    let mut entries = select(index, arguments)?;
    if let Some(name) = &arguments.writes {
        let targets = writers::targets(index, name)?;
        entries = writers::only_writers(index, name, &targets, entries)?;
        if arguments.contracts.is_empty() {
            writers::note_unlisted(index, name, &targets)?;
        }
    }
    if arguments.open {
        keep_open(&mut entries);
    }
    if as_json { output::print_json(&entries) } else { print::print(index, &entries, arguments.brief) }
}

/// The entry points that the arguments name.
fn select(index: &Index, arguments: &Arguments) -> Result<Vec<Entry>> {
    let mut entries = Vec::new();
    let mut count = 0;
    let is_listed = |entry: &Entry| arguments.all || entry.can_change_state();
    if arguments.contracts.is_empty() {
        entries = read::of_all(index)?;
        count = entries.len();
        entries.retain(is_listed);
        if count == 0 {
            tell(
                Level::Note,
                "no deployable contract in the sources has an entry point; name an abstract one, or a library",
            );
        }
    }
    let mut names = Names::new(index);
    for name in &arguments.contracts {
        let (contract, function) = contract_and_function(&mut names, name)?;
        ensure!(
            contract.kind != DeclKind::Interface,
            "`{}` is an interface, and has no code; name a contract",
            contract.name
        );
        let mut found = read::of_contract(index, &contract)?;
        count += found.len();
        match function {
            Some(function) => {
                // The other commands spell a struct by its name, and so does the listing.
                let declared = names.declaration(name).ok().map(|node| (node.path, node.offset));
                found.retain(|entry| is_named(entry, function) || declared == Some((entry.path.clone(), entry.offset)));
                ensure!(!found.is_empty(), "`{}` has no external or public function `{function}`", contract.name);
            }
            None => found.retain(is_listed),
        }
        let key =
            |entry: &Entry| (entry.contract_path.clone(), entry.contract_offset, entry.path.clone(), entry.offset);
        let known: Vec<_> = entries.iter().map(key).collect();
        entries.extend(found.into_iter().filter(|entry| !known.contains(&key(entry))));
    }
    if entries.is_empty() && count > 0 {
        tell(
            Level::Note,
            &format!("none of the entry points can change state; {} lists them", advice("--all", "`all`")),
        );
    }
    Ok(entries)
}

/// `Vault`, `Vault.withdraw` or `Vault.withdraw(uint256)`. A path before the name has dots too.
fn contract_and_function<'n>(names: &mut Names, name: &'n str) -> Result<(Node, Option<&'n str>)> {
    let before_parameters = name.split('(').next().unwrap_or(name);
    let function_start = before_parameters.rsplit_once('.').filter(|(_, last)| !last.contains([':', '/']));
    let split =
        function_start.and_then(|(contract, _)| Some((contract, name.strip_prefix(contract)?.strip_prefix('.')?)));
    match split {
        Some((contract, function)) if function != "sol" => Ok((names.contract(contract)?, Some(function))),
        _ => Ok((names.contract(name)?, None)),
    }
}

/// By its name, or by its signature.
fn is_named(entry: &Entry, function: &str) -> bool {
    let function = function.replace(' ', "");
    entry.name == function || entry.signature.as_ref().map_or(format!("{}()", entry.name), Clone::clone) == function
}

/// A warning names those of which that cannot be told.
fn keep_open(entries: &mut Vec<Entry>) {
    let unknown: Vec<String> =
        entries.iter().filter(|it| it.has_access(Access::Unknown)).map(Entry::qualified_name).collect();
    let had_any = !entries.is_empty();
    entries.retain(|entry| entry.has_access(Access::Open));
    if !unknown.is_empty() {
        let names = first_few(&unknown, MAX_NAMED);
        tell(
            Level::Warning,
            &format!("{names} may be open too: without {}, see what is known of each", advice("--open", "`open`")),
        );
    } else if entries.is_empty() && had_any {
        tell(Level::Note, "each of the entry points is restricted");
    }
}
