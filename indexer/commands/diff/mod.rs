//! `solidx diff`

mod base;
mod render;

use crate::diff::pairs::{self, Contract, Pair};
use crate::diff::{self, Extent, Finding, Only, Options, Rule, Side};
use crate::formats::{Checkout, Format};
use crate::output::{self, Level, ListError, tell_each};
use crate::project::Project;
use anyhow::{Result, bail, ensure};
use rayon::prelude::*;
use std::path::PathBuf;
use std::process::ExitCode;

/// How many causes of a failure are listed.
const SHOWN_FAULTS: usize = 10;

#[derive(clap::Args)]
pub struct Args {
    /// The old version: a git revision, a folder, or an index file
    #[arg(required_unless_present = "upgrade")]
    base: Option<String>,
    /// Compare just these two contracts; the old one is taken from BASE, if that is given
    #[arg(long, num_args = 2, value_names = ["OLD_CONTRACT", "NEW_CONTRACT"], action = clap::ArgAction::Set)]
    upgrade: Vec<String>,
    /// Compare only this
    #[arg(long, value_enum)]
    only: Option<Only>,
    /// Turn a rule off
    #[arg(long, value_name = "RULE", value_enum, value_delimiter = ',')]
    allow: Vec<Rule>,
    /// A folder in the project
    #[arg(long, value_name = "PATH", default_value = ".")]
    root: PathBuf,
    /// The profile of foundry.toml
    #[arg(long, value_name = "NAME", env = "FOUNDRY_PROFILE")]
    profile: Option<String>,
    /// How to print the findings
    #[arg(long, value_enum, default_value_t = Format::Text, conflicts_with = "json")]
    format: Format,
    /// Print the findings as one line of JSON
    #[arg(long)]
    json: bool,
}

/// What was found for one pair.
struct Compared<'a> {
    pair: Pair<'a>,
    findings: Vec<Finding>,
}

pub fn run(args: &Args) -> Result<ExitCode> {
    let project = Project::find(&args.root, args.profile.as_deref())?;
    let (old, new) = read_sides(&project, args)?;
    let old = old.as_ref().unwrap_or(&new);
    let mut notes: Vec<String> = new.notes.iter().chain(&old.notes).cloned().collect();
    notes.sort();
    notes.dedup();
    tell_each(Level::Note, &notes);

    let pairs = pair_up(old, &new, &args.upgrade)?;
    let options = Options { only: args.only, allowed: args.allow.clone() };
    let outcomes: Vec<_> = pairs.par_iter().map(|&pair| diff::compare(pair, &options)).collect();
    let mut compared = Vec::new();
    let mut faults = Vec::new();
    for (pair, outcome) in pairs.into_iter().zip(outcomes) {
        match outcome {
            Ok(findings) => compared.push(Compared { pair, findings }),
            Err(error) => faults.push(format!("{error:#}")),
        }
    }
    let checkout = Checkout::around(&project.root);
    match args.format {
        Format::Text if !args.json => render::print_text(&compared)?,
        Format::Github => render::print_github(&compared, &checkout)?,
        _ => {}
    }
    // A comparison that is not whole gives no count, JSON or SARIF, any of which would pass for a result.
    fail_on(faults)?;
    match args.format {
        _ if args.json => render::print_json(&compared)?,
        Format::Sarif => render::print_sarif(&compared, &checkout, &notes)?,
        _ => render::print_count(&compared)?,
    }
    let mut findings = compared.iter().flat_map(|it| &it.findings);
    Ok(output::exit_code(findings.any(Finding::is_breaking)))
}

/// The old side, if there is a BASE, and the new one.
fn read_sides(project: &Project, args: &Args) -> Result<(Option<Side>, Side)> {
    let mut extent = if args.upgrade.is_empty() { Extent::Sources } else { Extent::All };
    let mut new = Side::of_project(project, "", extent)?;
    if extent == Extent::Sources && new.own.iter().any(|&it| new.sources[it].text.contains(pairs::UPGRADES_FROM)) {
        extent = Extent::All;
        new = Side::of_project(project, "", extent)?;
    }
    let old = args.base.as_ref().map(|base| base::read(base, project, &new, args.profile.as_deref(), extent));
    Ok((old.transpose()?, new))
}

fn pair_up<'a>(old: &'a Side, new: &'a Side, upgrade: &[String]) -> Result<Vec<Pair<'a>>> {
    let faults_of = |contract: Contract| contract.side.faults(contract.side.file_of(contract.symbol));
    if let [from, to] = upgrade {
        let from = pairs::find(old, from)?;
        let to = pairs::find(new, to)?;
        ensure!(from.symbol != to.symbol, "both names mean one contract; name the old one and then the new one");
        fail_on([from, to].into_iter().flat_map(faults_of).collect())?;
        return Ok(vec![Pair::Both { old: from, new: to }]);
    }
    let faults = |side: &Side| Vec::from_iter(side.refusals().chain(side.faults(side.own.iter().copied())));
    fail_on([old, new].into_iter().flat_map(faults).collect())?;
    for side in [old, new] {
        ensure!(
            !side.own.is_empty(),
            "{}there is no source file to compare; check the source folders in the configuration",
            side.label
        );
    }
    let pairs = pairs::of_sides(old, new)?;
    // A tag may name a contract of the tests.
    let named = pairs.iter().filter_map(|pair| if let Pair::Both { old, .. } = pair { Some(*old) } else { None });
    let outside = named.filter(|contract| contract.side.is_outside_sources(contract.symbol));
    fail_on(outside.flat_map(faults_of).collect())?;
    Ok(pairs)
}

fn fail_on(mut faults: Vec<String>) -> Result<()> {
    let mut seen = std::collections::BTreeSet::new();
    faults.retain(|it| seen.insert(it.clone()));
    if faults.len() > SHOWN_FAULTS {
        let more = faults.split_off(SHOWN_FAULTS).len();
        faults.push(format!("and {more} more"));
    }
    if !faults.is_empty() {
        bail!(ListError { message: "the comparison could not be made:".into(), items: faults });
    }
    Ok(())
}
