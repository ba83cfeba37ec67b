//! The commands that answer from the index: their arguments, and their output. None of them writes a file.

mod callers;
mod calls;
mod entry_points;
mod excerpt;
mod graph;
mod index;
mod layout;
mod name;
mod node;
mod query;
mod refs;
mod scope;
mod search;
mod selector;
mod show;
mod staleness;
mod table;
mod unresolved;

use crate::{caller, output};
use anyhow::Result;
use clap::{Args, Subcommand};
use graph::{Graph, Language, Relation};
use index::Index;
use scope::Scope;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;
use table::Format;

const NAME_HELP: &str = "Contract, Contract.member or 'member(types)', after PATH: where that is ambiguous";

#[derive(Subcommand)]
pub enum Command {
    /// Run one read-only SQL statement
    #[command(after_help = "Examples:
  solidx query \"SELECT path, line, name FROM nodes WHERE mutability = 'payable'\"
  solidx query --csv 'SELECT selector, signature FROM selectors' > selectors.csv")]
    Query {
        /// A SELECT over the views of schema.sql
        #[arg(allow_hyphen_values = true)]
        sql: String,
        /// Print CSV whose cells stay text in a spreadsheet
        #[arg(long, conflicts_with = "json")]
        csv: bool,
        /// Stop after this long without a row
        #[arg(long, value_name = "SECONDS", default_value_t = 60)]
        timeout: u32,
        #[command(flatten)]
        common: Common,
    },
    /// Find the function, error or event behind a selector, a topic, calldata or revert data; also an interface id or a slot
    #[command(after_help = "Examples:
  solidx selector 0xa9059cbb
  solidx selector 0x4e487b710000000000000000000000000000000000000000000000000000000000000011")]
    Selector {
        /// Hexadecimal, with or without 0x
        data: String,
        #[command(flatten)]
        common: Common,
    },
    /// List the function selectors that two or more contracts share, and exit 1 if there are any
    #[command(after_help = "Examples:
  solidx collisions Proxy Vault
  solidx collisions LoupeFacet OwnerFacet SwapFacet")]
    Collisions {
        #[arg(value_name = "CONTRACT", num_args = 2.., required = true)]
        contracts: Vec<String>,
        #[command(flatten)]
        common: Common,
    },
    /// Find declarations by a part of their name
    #[command(after_help = "Examples:
  solidx search withdraw
  solidx search Vault. --kind function --no-tests")]
    Search {
        /// Words that the name has, in any case; one with a dot looks at the contract's name too
        text: String,
        /// Only this kind, such as contract, function, state_variable or event
        #[arg(long)]
        kind: Option<String>,
        /// Leave out tests and scripts
        #[arg(long)]
        no_tests: bool,
        #[command(flatten)]
        common: Common,
    },
    /// Show a declaration as hover does
    #[command(after_help = "Examples:
  solidx show Vault.deposit
  solidx show 'Vault.withdraw(uint256)' --source")]
    Show {
        #[command(flatten)]
        named: Named,
        /// Also print its source
        #[arg(long)]
        source: bool,
    },
    /// List the uses of a declaration, and whether each reads or writes
    #[command(after_help = "Examples:
  solidx refs Vault.balanceOf
  solidx refs src/Fees.sol:Fees --json")]
    Refs(Scoped),
    /// List the calls that can run a function, also through a base, `super`, an interface or its selector
    #[command(after_help = "Examples:
  solidx callers Vault._pay
  solidx callers onlyOwner")]
    Callers(Scoped),
    /// List the functions by which each contract is entered, with their access, writes, reads, calls and events
    #[command(after_help = "Examples:
  solidx entrypoints
  solidx entrypoints Vault --all
  solidx entrypoints Vault.withdraw
  solidx entrypoints --open --brief
  solidx entrypoints --writes Vault.owner

Access is open if a stranger, whom nothing in the contract names, can change state. It is restricted if not, and
unknown if that rests on code that cannot be followed. A guard is a condition that tells callers apart.")]
    Entrypoints {
        #[command(flatten)]
        arguments: entry_points::Arguments,
        #[command(flatten)]
        common: Common,
    },
    /// List a contract's storage slots, inherited, transient and namespaced ones too, or those of a struct
    #[command(after_help = "Examples:
  solidx layout Vault
  solidx layout Vault.Order --expand
  solidx layout src/Proxy.sol:Proxy --json")]
    Layout {
        /// A contract or a struct, after PATH: where that is ambiguous
        name: String,
        /// List the fields of each struct in its place
        #[arg(long)]
        expand: bool,
        #[command(flatten)]
        common: Common,
    },
    /// Draw calls or inheritance in Mermaid or DOT
    #[command(after_help = "Examples:
  solidx graph calls Vault.deposit --depth 2
  solidx graph inheritance Vault --format dot | dot -Tsvg > vault.svg")]
    Graph {
        relation: Relation,
        #[command(flatten)]
        scoped: Scoped,
        /// The language to write
        #[arg(long, value_enum, default_value_t = Language::Mermaid, conflicts_with = "json")]
        format: Language,
        /// Go at most this many steps from NAME
        #[arg(long, value_name = "STEPS")]
        depth: Option<usize>,
    },
}

#[derive(Args)]
pub struct Named {
    #[arg(help = NAME_HELP)]
    name: String,
    #[command(flatten)]
    common: Common,
}

#[derive(Args)]
pub struct Scoped {
    #[command(flatten)]
    named: Named,
    /// Leave out tests and scripts
    #[arg(long)]
    no_tests: bool,
}

impl Scoped {
    fn open(&self) -> Result<(Index, Scope)> {
        let index = self.named.common.open()?;
        Scope::new(&index, self.no_tests).map(|scope| (index, scope))
    }

    fn print(&self, answer: fn(&Index, &str, &Scope) -> Result<table::Table>) -> Result<()> {
        let (index, scope) = self.open()?;
        answer(&index, &self.named.name, &scope)?.print(self.named.common.format())
    }
}

#[derive(Args)]
pub struct Common {
    /// The index [default: the nearest .solidx.db, here or above]
    #[arg(long, value_name = "FILE")]
    db: Option<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Common {
    fn open(&self) -> Result<Index> {
        let index = Index::open(self.db.as_deref())?;
        if !caller::is_tool() {
            staleness::verify(&index)?;
        }
        Ok(index)
    }

    fn format(&self) -> Format {
        match self.json {
            true => Format::Json,
            false if caller::is_tool() => Format::Compact,
            false => Format::Aligned,
        }
    }
}

pub fn run(command: Command) -> Result<ExitCode> {
    match command {
        Command::Query { sql, csv, timeout, common } => {
            let format = if csv { Format::Csv } else { common.format() };
            query::query(&mut common.open()?, &sql, format, Duration::from_secs(timeout.into()))?
        }
        Command::Selector { data, common } => selector::selector(&common.open()?, &data)?.print(common.format())?,
        Command::Collisions { contracts, common } => {
            let table = selector::collisions(&common.open()?, &contracts)?;
            let is_finding = !table.is_empty();
            table.print(common.format())?;
            return Ok(output::exit_code(is_finding));
        }
        Command::Search { text, kind, no_tests, common } => {
            let index = common.open()?;
            search::search(&index, &text, kind.as_deref(), &Scope::new(&index, no_tests)?)?.print(common.format())?
        }
        Command::Show { named: Named { name, common }, source } => {
            show::show(&common.open()?, &name, show::Options { source, json: common.json })?
        }
        Command::Refs(scoped) => scoped.print(refs::refs)?,
        Command::Callers(scoped) => scoped.print(callers::callers)?,
        Command::Entrypoints { arguments, common } => entry_points::run(&common.open()?, &arguments, common.json)?,
        Command::Layout { name, expand, common } => layout::layout(&common.open()?, &name, expand, common.format())?,
        Command::Graph { relation, scoped, format, depth } => {
            let (index, scope) = scoped.open()?;
            let Named { name, common } = &scoped.named;
            let graph = Graph::new(&index, relation, name, &scope, depth)?;
            if common.json { output::print_json(&graph)? } else { output::print_lines(&graph.draw(format))? }
        }
    }
    Ok(ExitCode::SUCCESS)
}
