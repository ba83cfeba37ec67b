//! A project's remappings, from every place where forge finds some.

use super::config::{self, Config};
use super::detection::{Detector, depth};
use super::paths::{self, file_name, join};
use anyhow::Result;
use rustc_hash::FxHashSet;
use solidx::project::imports::Remapping;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

pub const FILE: &str = "remappings.txt";

/// The remappings of the project at `root`, strongest first. Lines that are not remappings go to `warnings`.
pub fn load(root: &Path, config: &Config, profile: &str, warnings: &mut Vec<String>) -> Result<Vec<Remapping>> {
    let mut loader = Loader { root, profile, detector: Detector::new(root), entered: vec![root.to_path_buf()] };
    let variable = ["DAPP_REMAPPINGS", "FOUNDRY_REMAPPINGS"].into_iter().find_map(|name| std::env::var(name).ok());
    let first = loader.parse("", variable.unwrap_or_default().lines(), "FOUNDRY_REMAPPINGS: line ", warnings);
    // `forge build` drops these, although `forge remappings` lists them.
    let own_folders = [&config.src, &config.test, &config.script].map(|folder| format!("{folder}/"));
    let mut all = Vec::new();
    for remapping in loader.project("", config, first, warnings)? {
        if !own_folders.iter().any(|folder| folder.eq_ignore_ascii_case(&remapping.prefix)) {
            add_unless_it_overlaps(&mut all, remapping);
        }
    }
    Ok(all)
}

/// `@a/` and `@a/b/` overlap. A remapping of one file overlaps nothing.
fn add_unless_it_overlaps(all: &mut Vec<Remapping>, new: Remapping) {
    let overlaps = |it: &Remapping| it.prefix.starts_with(&new.prefix) || new.prefix.starts_with(&it.prefix);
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
}

impl Loader<'_> {
    /// Adds to `all` the remappings of the project in the folder `base`.
    fn project(
        &mut self,
        base: &str,
        config: &Config,
        mut all: Vec<Remapping>,
        warnings: &mut Vec<String>,
    ) -> Result<Vec<Remapping>> {
        let file = self.root.join(base).join(FILE);
        if file.is_file() {
            let text = config::read_text(&file)?.replace("\r\n", "\n");
            all.extend(self.parse(base, text.split(['\n', '\r']), &format!("{FILE}:"), warnings));
        }
        let listed = config.remappings.iter().map(String::as_str);
        all.extend(self.parse(base, listed, &format!("{}: remapping ", config::FILE), warnings));
        if config.auto_detect_remappings {
            for ((context, prefix), target) in self.detect(base, config) {
                add_unless_it_overlaps(&mut all, Remapping { context, prefix, target });
            }
        }
        let mut seen = FxHashSet::default();
        all.retain(|it| seen.insert((it.context.clone(), it.prefix.clone())));
        Ok(all)
    }

    /// What the dependencies declare, and what their layout suggests. The shallowest target wins.
    fn detect(&mut self, base: &str, config: &Config) -> BTreeMap<(String, String), String> {
        let libraries: Vec<String> = config.libs.iter().map(|library| join(base, library)).collect();
        let mut found = Vec::new();
        for library in &libraries {
            for child in self.detector.folder(library).children.iter().filter(|child| child.link.is_none()) {
                found.extend(self.dependency(&child.path).unwrap_or_default());
            }
        }
        for library in &libraries {
            let mut packages = self.detector.packages(library);
            packages.retain(|name, _| !matches!(name.as_str(), "lib" | "src" | "contracts"));
            found.extend(packages.iter().map(|(name, sources)| package(name, sources)));
        }
        let mut best: BTreeMap<_, String> = BTreeMap::new();
        for Remapping { context, prefix, target } in found {
            let known = best.entry((context, prefix)).or_insert(target.clone());
            if depth(&target) < depth(known) {
                *known = target;
            }
        }
        best
    }

    /// The remappings of a dependency that is a Foundry project. One that cannot be read has none.
    fn dependency(&mut self, base: &str) -> Option<Vec<Remapping>> {
        let folder = self.root.join(base);
        if !folder.join(config::FILE).is_file() {
            return None;
        }
        let real = dunce::canonicalize(&folder).ok().filter(|it| !self.entered.contains(it))?;
        let config = Config::load(&folder, self.profile, false).ok()?;
        self.entered.push(real);
        let remappings = self.project(base, &config, Vec::new(), &mut Vec::new());
        self.entered.pop();
        let mut remappings = remappings.ok()?;
        remappings.push(package(file_name(base), &join(base, &config.src)));
        Some(remappings)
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
            match self.parse_line(base, line) {
                Some(remapping) => remappings.push(remapping),
                None => warnings.push(format!("{place}{number}: left out, since it is not `[context:]prefix=target`")),
            }
        }
        remappings
    }

    fn parse_line(&self, base: &str, line: &str) -> Option<Remapping> {
        let (name, target) = line.split_once('=')?;
        let (context, prefix) = name.split_once(':').unwrap_or(("", name));
        if prefix.trim().is_empty() || target.trim().is_empty() || name.trim().contains(['#', '\t']) {
            return None;
        }
        let context = match paths::configured(self.root, context.trim()) {
            folder if context.ends_with('/') && !folder.is_empty() => folder + "/",
            start => start,
        };
        let target = join(base, &paths::configured(&self.root.join(base), target.trim()));
        Some(Remapping { context, prefix: with_slash(prefix.trim()), target: with_slash(&target) })
    }
}

fn package(name: &str, sources: &str) -> Remapping {
    Remapping { context: String::new(), prefix: with_slash(name), target: with_slash(sources) }
}

/// forge reads `a=lib/a` as `a/=lib/a/`.
fn with_slash(path: &str) -> String {
    match path {
        "" => "./".into(),
        _ if path.ends_with('/') || path.ends_with(".sol") => path.into(),
        _ => format!("{path}/"),
    }
}
