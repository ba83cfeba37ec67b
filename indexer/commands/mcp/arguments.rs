//! The arguments of each tool, and the command line that they stand for.
//!
//! The comment on a field is its description in the tool's schema.

use super::child::{Job, Runner};
use super::page::Shape;
use super::work_trees;
use crate::diff::{Only, Rule};
use crate::project::paths;
use anyhow::{Result, anyhow, ensure};
use clap::ValueEnum;
use rmcp::schemars::{self, JsonSchema};
use serde::Deserialize;
use solidx::project::presence;
use std::time::Duration;

const QUERY_TIME_LIMIT: Duration = Duration::from_secs(10);

const NAME: &str =
    "`Vault`, `Vault.deposit` or `Vault.withdraw(uint256)`; `src/Vault.sol:Vault` where that is ambiguous";

pub trait Arguments: Send {
    fn job(self: Box<Self>, runner: &Runner) -> Result<Job>;
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Search {
    /// Words that the name has, in any case: `swap`, `fee rate`, `Pool.swap`. `Pool.` lists members; empty lists all
    query: String,
    /// Only this kind: contract, interface, library, function, modifier, state_variable, event, error, struct, enum…
    kind: Option<String>,
    /// Leave out tests and scripts
    #[serde(default)]
    no_tests: bool,
}

impl Arguments for Search {
    fn job(self: Box<Self>, _: &Runner) -> Result<Job> {
        let mut job = Job::new("search", Shape::Table);
        job.option("--kind", self.kind).flag("--no-tests", self.no_tests).operands([self.query]);
        Ok(job)
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Show {
    #[schemars(description = NAME)]
    name: String,
    /// Add the declaration's source, with line numbers
    #[serde(default)]
    source: bool,
}

impl Arguments for Show {
    fn job(self: Box<Self>, _: &Runner) -> Result<Job> {
        let mut job = Job::new("show", Shape::Text);
        job.flag("--source", self.source).operands([self.name]);
        Ok(job)
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Refs {
    #[schemars(description = NAME)]
    name: String,
    /// Leave out tests and scripts
    #[serde(default)]
    no_tests: bool,
}

impl Arguments for Refs {
    fn job(self: Box<Self>, _: &Runner) -> Result<Job> {
        let mut job = Job::new("refs", Shape::Table);
        job.flag("--no-tests", self.no_tests).operands([self.name]);
        Ok(job)
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Callers {
    #[schemars(description = NAME)]
    name: String,
    /// Leave out tests and scripts
    #[serde(default)]
    no_tests: bool,
}

impl Arguments for Callers {
    fn job(self: Box<Self>, _: &Runner) -> Result<Job> {
        let mut job = Job::new("callers", Shape::Table);
        job.flag("--no-tests", self.no_tests).operands([self.name]);
        Ok(job)
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Entrypoints {
    /// Only these: `Vault` or `Vault.withdraw`. A contract may be abstract or in a dependency
    #[serde(default)]
    contracts: Vec<String>,
    /// Only those that write this state variable, namespace or field of one, such as `Vault.owner`
    writes: Option<String>,
    /// Also view and pure functions, and getters
    #[serde(default)]
    all: bool,
    /// Only those that a stranger can call
    #[serde(default)]
    open: bool,
    /// One line for each, with its access and guards
    #[serde(default)]
    brief: bool,
}

impl Arguments for Entrypoints {
    fn job(self: Box<Self>, _: &Runner) -> Result<Job> {
        let mut job = Job::new("entrypoints", Shape::Text);
        job.option("--writes", self.writes)
            .flag("--all", self.all)
            .flag("--open", self.open)
            .flag("--brief", self.brief);
        job.operands(self.contracts);
        Ok(job)
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Layout {
    /// A contract or a struct: `Vault`, `Vault.Order`, `src/Vault.sol:Vault`
    name: String,
    /// List the fields of each struct in its place
    #[serde(default)]
    expand: bool,
}

impl Arguments for Layout {
    fn job(self: Box<Self>, _: &Runner) -> Result<Job> {
        let mut job = Job::new("layout", Shape::Text);
        job.flag("--expand", self.expand).operands([self.name]);
        Ok(job)
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Selector {
    /// Hexadecimal, such as `0xa9059cbb`. Of calldata or revert data, the first 4 bytes are enough
    data: String,
}

impl Arguments for Selector {
    fn job(self: Box<Self>, _: &Runner) -> Result<Job> {
        let mut job = Job::new("selector", Shape::Table);
        job.operands([self.data]);
        Ok(job)
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Check {
    /// Files or folders of the project. Default: all of it, which also finds what an edit broke in other files
    #[serde(default)]
    files: Vec<String>,
}

impl Arguments for Check {
    fn job(self: Box<Self>, runner: &Runner) -> Result<Job> {
        let root = runner.root.display();
        for file in &self.files {
            let is_within = paths::is_within(&runner.root, file.as_ref());
            ensure!(is_within, "`{file}` is outside the project; give a path in {root}, or set `project`");
            let path = runner.root.join(file);
            ensure!(presence::may_exist(&path), "there is no `{file}`; give a path from {root}");
            // Agents keep worktrees inside the project's folder, and each has its own configuration and imports.
            let is_elsewhere = work_trees::are_siblings(&runner.root, &paths::real_folder(&path)?);
            ensure!(!is_elsewhere, "`{file}` is in another git worktree; give that as `project`");
        }
        let mut job = Job::new("check", Shape::Report);
        job.option("--root", Some(".")).operands(self.files);
        runner.pass_build(&mut job);
        Ok(job)
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Diff {
    /// The old version: a git revision, or a folder or index file in the project. Default: HEAD, unless `upgrade` is given
    base: Option<String>,
    /// Compare just two contracts, the old and then the new. The old one is taken from `base`, if that is given
    #[schemars(length(equal = 2))]
    upgrade: Option<Vec<String>>,
    /// Compare only this
    #[schemars(extend("enum" = names::<Only>()))]
    only: Option<String>,
    /// Rules to turn off, as a finding names them
    #[serde(default)]
    allow: Vec<String>,
}

impl Arguments for Diff {
    fn job(self: Box<Self>, runner: &Runner) -> Result<Job> {
        let base = self.base.or_else(|| self.upgrade.is_none().then(|| "HEAD".into()));
        if let Some(base) = &base {
            ensure!(
                paths::is_within(&runner.root, base.as_ref()),
                "`{base}` is outside the project; give a git revision, or a path in {}",
                runner.root.display()
            );
        }
        let mut job = Job::new("diff", Shape::Report);
        job.option("--only", self.only.map(|it| one_of::<Only>(it, "only")).transpose()?).operands(base);
        for rule in self.allow {
            job.option("--allow", Some(one_of::<Rule>(rule, "allow")?));
        }
        if let Some(names) = self.upgrade {
            let names = names.try_into().map_err(|_| anyhow!("give `upgrade` two contracts: the old, then the new"))?;
            job.option_of_two("--upgrade", names)?;
        }
        runner.pass_profile(&mut job);
        Ok(job)
    }
}

fn names<E: ValueEnum>() -> Vec<String> {
    E::value_variants().iter().filter_map(E::to_possible_value).map(|it| it.get_name().into()).collect()
}

/// The command's own refusal would speak of flags.
fn one_of<E: ValueEnum>(value: String, argument: &str) -> Result<String> {
    let names = names::<E>();
    ensure!(names.contains(&value), "`{argument}` cannot be `{value}`; give one of {}", names.join(", "));
    Ok(value)
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Query {
    /// One SELECT over the views
    sql: String,
}

impl Arguments for Query {
    fn job(self: Box<Self>, _: &Runner) -> Result<Job> {
        let mut job = Job::new("query", Shape::Stream);
        job.time_limit = QUERY_TIME_LIMIT;
        job.if_slow = "bound any recursion, join on (path, offset), or add a LIMIT";
        job.operands([self.sql]);
        Ok(job)
    }
}
