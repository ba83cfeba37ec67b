//! A project's remappings, from every place where forge finds some.
//!
//! From the strongest to the weakest, they come from the environment, `remappings.txt`, `foundry.toml`, and the
//! dependencies. A dependency claims a prefix by declaring it, or by its folders (see `detection.rs`). Of several claims to
//! one prefix, the one with the shallowest target wins. The others are kept as fallbacks, or to warn of a tie.

use super::Unlisted;
use super::config::{self, Config};
use super::detection::{Detector, Guess, by_name, depth};
use super::paths::{file_name, join};
use anyhow::Result;
use rustc_hash::FxHashSet;
use solidx::project::imports::{NOT_A_REMAPPING, Remapping, Rules};
use solidx::project::presence;
use solidx::project::remappings::{self, with_slash};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

pub const FILE: &str = "remappings.txt";

/// Each list has the strongest first.
#[derive(Default)]
pub struct Remappings {
    /// What forge 1.7 builds with.
    pub general: Vec<Remapping>,
    /// The prefixes that the project declares itself.
    pub declared_prefixes: Vec<String>,
    /// What forge 1.8 adds: see `ImportMap`.
    pub scoped: Vec<Remapping>,
    pub fallbacks: Vec<Remapping>,
    pub ties: Vec<Tie>,
    /// The folders of libraries that could not be read, and might have given others.
    pub unlisted: Vec<Unlisted>,
}

/// A prefix that several dependencies claim with equal right.
#[derive(Debug)]
pub struct Tie {
    pub chosen: Remapping,
    pub rivals: Vec<Remapping>,
}

/// The remappings of the project at `root`. Lines that are not remappings go to `warnings`.
pub fn load(
    root: &Path,
    config: &Config,
    profile: &str,
    rules: Rules,
    warnings: &mut Vec<String>,
) -> Result<Remappings> {
    let mut loader = Loader {
        root,
        profile,
        detector: Detector::new(root),
        entered: vec![root.to_path_buf()],
        declared_by_dependencies: Vec::new(),
        guesses: Vec::new(),
        claims: Vec::new(),
    };
    let variable = ["DAPP_REMAPPINGS", "FOUNDRY_REMAPPINGS"].into_iter().find_map(|name| std::env::var(name).ok());
    let mut declared = loader.parse("", variable.unwrap_or_default().lines(), "FOUNDRY_REMAPPINGS: line ", warnings);
    declared.extend(loader.declared("", config, warnings)?);
    let mut listed = loader.with_detected("", config, declared.clone());

    // `forge build` drops these and the overlapping ones, although `forge remappings` lists them.
    let own_folders = [&config.src, &config.test, &config.script].map(|folder| format!("{folder}/"));
    let is_own_folder = |it: &Remapping| own_folders.iter().any(|folder| folder.eq_ignore_ascii_case(&it.prefix));
    let is_kept = |it: &Remapping| rules != Rules::Forge || !is_own_folder(it);
    listed.retain(is_kept);
    let mut general = Vec::new();
    for remapping in listed.iter().cloned() {
        if rules == Rules::Forge {
            add_unless_it_overlaps(&mut general, remapping);
        } else {
            general.push(remapping);
        }
    }

    let mut fallbacks: Vec<Remapping> = Vec::new();
    for remapping in listed.into_iter().chain(shallowest(&loader.claims)).filter(is_kept) {
        if !general.iter().chain(&fallbacks).any(|it| it.context == remapping.context && covers(it, &remapping)) {
            fallbacks.push(remapping);
        }
    }
    let mut scoped = loader.scoped();
    // What the project itself declares holds for its dependencies too.
    let is_declared =
        |new: &Remapping| declared.iter().any(|it| new.context.starts_with(&it.context) && covers(it, new));
    let is_general = |new: &Remapping| general.iter().any(|it| it.prefix == new.prefix && it.target == new.target);
    scoped.retain(|it| is_kept(it) && !is_declared(it) && !is_general(it));
    let detected = general.iter().filter(|it| !declared.contains(it));
    let ties = detected.filter_map(|it| tie(it, &loader.claims, &config.libs)).collect();
    let declared_prefixes = declared.into_iter().map(|it| it.prefix).collect();
    Ok(Remappings { general, declared_prefixes, scoped, fallbacks, ties, unlisted: loader.detector.unlisted })
}

/// `@a/` covers itself and `@a/b/`.
fn covers(broad: &Remapping, narrow: &Remapping) -> bool {
    narrow.prefix.starts_with(&broad.prefix)
}

fn tie(chosen: &Remapping, claims: &[Remapping], libraries: &[String]) -> Option<Tie> {
    // The dependency that a target lies in. One that is claimed by its own name has no rival.
    let owner = |claim: &Remapping| {
        let inner = libraries.iter().find_map(|it| claim.target.strip_prefix(it)?.strip_prefix('/'))?;
        inner.split_inclusive('/').next().filter(|name| *name != claim.prefix).map(String::from)
    };
    let first = owner(chosen)?;
    let is_rival = |claim: &&Remapping| {
        claim.context == chosen.context
            && claim.prefix == chosen.prefix
            && depth(&claim.target) == depth(&chosen.target)
            && owner(claim).is_some_and(|other| other != first)
    };
    let rivals: Vec<Remapping> = claims.iter().filter(is_rival).cloned().collect();
    (!rivals.is_empty()).then(|| Tie { chosen: chosen.clone(), rivals })
}

/// For each context and prefix, the first of the claims with the shallowest target.
fn shallowest(claims: &[Remapping]) -> Vec<Remapping> {
    let mut best = BTreeMap::new();
    for claim in claims {
        let known = best.entry((&claim.context, &claim.prefix)).or_insert(claim);
        if depth(&claim.target) < depth(&known.target) {
            *known = claim;
        }
    }
    best.into_values().cloned().collect()
}

fn keep_first_of_each_prefix(all: &mut Vec<Remapping>) {
    let mut seen = FxHashSet::default();
    all.retain(|it| seen.insert((it.context.clone(), it.prefix.clone())));
}

/// `@a/` and `@a/b/` overlap. A remapping of one file overlaps nothing.
fn add_unless_it_overlaps(all: &mut Vec<Remapping>, new: Remapping) {
    let overlaps = |it: &Remapping| covers(it, &new) || covers(&new, it);
    if new.prefix.ends_with(".sol") || !all.iter().any(|it| it.context == new.context && overlaps(it)) {
        all.push(new);
    }
}

struct Loader<'a> {
    root: &'a Path,
    profile: &'a str,
    detector: Detector<'a>,
    /// The projects being read, since `libs` can lead back to one of them.
    entered: Vec<PathBuf>,
    /// Each has the folder of its dependency as the context.
    declared_by_dependencies: Vec<Remapping>,
    /// The packages in the libraries of the top project.
    guesses: Vec<Guess>,
    /// All that the dependencies of the top project declare or suggest, the losers too.
    claims: Vec<Remapping>,
}

impl Loader<'_> {
    /// What `remappings.txt` and `foundry.toml` say in the folder `base`.
    fn declared(&self, base: &str, config: &Config, warnings: &mut Vec<String>) -> Result<Vec<Remapping>> {
        let mut all = Vec::new();
        let file = self.root.join(base).join(FILE);
        if presence::may_be_file(&file) {
            let text = config::read_text(&file)?.replace("\r\n", "\n");
            all.extend(self.parse(base, remappings::lines(&text), &format!("{FILE}:"), warnings));
        }
        let listed = config.remappings.iter().map(String::as_str);
        all.extend(self.parse(base, listed, &format!("{}: remapping ", config::FILE), warnings));
        Ok(all)
    }

    /// Adds to `all` what the dependencies of the project in `base` declare, and what their layout suggests.
    fn with_detected(&mut self, base: &str, config: &Config, mut all: Vec<Remapping>) -> Vec<Remapping> {
        let mut libraries = Vec::new();
        if config.auto_detect_remappings {
            libraries.extend(config.libs.iter().map(|library| join(base, library)));
        }
        let mut claims = Vec::new();
        for library in &libraries {
            for child in self.detector.folder(library).children.iter().filter(|child| child.link.is_none()) {
                claims.extend(self.dependency(&child.path).unwrap_or_default());
            }
        }
        let guesses: Vec<Vec<Guess>> = libraries.iter().map(|library| self.detector.guesses(library)).collect();
        claims.extend(guesses.iter().flat_map(by_name).map(|(name, sources)| package(name, sources)));
        for claim in shallowest(&claims) {
            add_unless_it_overlaps(&mut all, claim);
        }
        keep_first_of_each_prefix(&mut all);
        if base.is_empty() {
            self.guesses = guesses.into_iter().flatten().collect();
            self.claims = claims;
            self.claims.extend(self.guesses.iter().map(|it| package(file_name(&it.package), &it.sources)));
        }
        all
    }

    /// For each dependency, a remapping to each package that it holds itself: as it declares, or else as is guessed.
    fn scoped(&self) -> Vec<Remapping> {
        let mut by_owner: BTreeMap<&str, Vec<&Guess>> = BTreeMap::new();
        for guess in &self.guesses {
            if let Some(owner) = guess.owner() {
                by_owner.entry(owner).or_default().push(guess);
            }
        }
        let mut scoped = Vec::new();
        for (owner, guesses) in by_owner {
            for (name, sources) in by_name(guesses) {
                let guessed = Remapping { context: with_slash(owner), ..package(name, sources) };
                let is_same = |it: &&Remapping| it.context == guessed.context && it.prefix == guessed.prefix;
                scoped.push(self.declared_by_dependencies.iter().find(is_same).unwrap_or(&guessed).clone());
            }
        }
        scoped
    }

    /// The remappings of a dependency that is a Foundry project. As in forge, one whose configuration is wrong has none.
    fn dependency(&mut self, base: &str) -> Option<Vec<Remapping>> {
        let folder = self.root.join(base);
        if !folder.join(config::FILE).is_file() {
            return None;
        }
        let real = dunce::canonicalize(&folder).ok().filter(|it| !self.entered.contains(it))?;
        let (config, declared) = match self.read_dependency(base) {
            Ok(read) => read,
            Err(error) => {
                self.report(base, &error);
                return None;
            }
        };
        let everywhere = declared.iter().filter(|it| it.context.is_empty());
        self.declared_by_dependencies
            .extend(everywhere.map(|it| Remapping { context: with_slash(base), ..it.clone() }));
        self.entered.push(real);
        let mut remappings = self.with_detected(base, &config, declared);
        self.entered.pop();
        remappings.push(package(file_name(base), &join(base, &config.src)));
        Some(remappings)
    }

    /// Its configuration, and the remappings that it declares.
    fn read_dependency(&self, base: &str) -> Result<(Config, Vec<Remapping>)> {
        let config = Config::load(&self.root.join(base), self.profile, false)?;
        let declared = self.declared(base, &config, &mut Vec::new())?;
        Ok((config, declared))
    }

    /// Records a failure to read the configuration of a dependency, as opposed to a mistake in it.
    fn report(&mut self, base: &str, error: &anyhow::Error) {
        if error.downcast_ref::<std::io::Error>().is_some_and(|it| !presence::is_absent(it)) {
            let cause = format!("its configuration cannot be read: {}", error.root_cause());
            self.detector.unlisted.push(Unlisted { folder: base.into(), cause });
        }
    }

    fn parse<'a>(
        &self,
        base: &str,
        lines: impl Iterator<Item = &'a str>,
        place: &str,
        warnings: &mut Vec<String>,
    ) -> Vec<Remapping> {
        let mut remappings = Vec::new();
        for (number, line) in (1..).zip(lines.map(str::trim)).filter(|(_, line)| !line.is_empty()) {
            match remappings::parse(self.root, base, line) {
                Some(remapping) => remappings.push(remapping),
                None => warnings.push(format!("{place}{number}: {NOT_A_REMAPPING}")),
            }
        }
        remappings
    }
}

fn package(name: &str, sources: &str) -> Remapping {
    Remapping { context: String::new(), prefix: with_slash(name), target: with_slash(sources) }
}
