//! Which versions of solc a file can be compiled with.
//!
//! Pragmas follow npm's ranges, not Cargo's (`0.8.1` is exact, a space means "and", and there are `||` and `-`),
//! and they have to be intersected along imports, so they are read into intervals here.

use serde::{Deserialize, Serialize};
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Version(pub [u32; 3]);

const FIRST: Version = Version([0; 3]);
const NEVER: Version = Version([u32::MAX; 3]);

impl Version {
    /// `0.8.26`, also with a `v` before it or a `+commit…` after it.
    pub fn parse(text: &str) -> Option<Version> {
        let version = semver::Version::parse(text.trim().trim_start_matches(['v', '='])).ok()?;
        let [major, minor, patch] = [version.major, version.minor, version.patch].map(u32::try_from);
        Some(Version([major.ok()?, minor.ok()?, patch.ok()?]))
    }

    /// The first version that does not share the first `parts` numbers.
    fn after(self, parts: usize) -> Version {
        let Some(last) = parts.checked_sub(1) else { return NEVER };
        let mut next = self.0;
        next[last] = next[last].saturating_add(1);
        next[parts..].fill(0);
        Version(next)
    }
}

impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let [major, minor, patch] = self.0;
        write!(f, "{major}.{minor}.{patch}")
    }
}

/// Sorted intervals that do not touch, each from its first version up to one that it lacks.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Versions(Vec<(Version, Version)>);

impl Versions {
    pub fn any() -> Self {
        Versions::between(FIRST, NEVER)
    }

    pub fn exactly(version: Version) -> Self {
        Versions::between(version, version.after(3))
    }

    pub fn between(first: Version, end: Version) -> Self {
        Versions::union(vec![(first, end)])
    }

    /// `first` and every later version.
    pub fn since(first: Version) -> Self {
        Versions::between(first, NEVER)
    }

    /// What all of a file's `pragma solidity` ranges allow. One that is not a range allows any version.
    pub fn of_pragmas(ranges: impl IntoIterator<Item = String>) -> Self {
        ranges.into_iter().filter_map(|it| Versions::parse(&it)).fold(Versions::any(), |all, it| all.and(&it))
    }

    fn union(mut intervals: Vec<(Version, Version)>) -> Self {
        intervals.retain(|(first, end)| first < end);
        intervals.sort();
        let mut merged: Vec<(Version, Version)> = Vec::new();
        for (first, end) in intervals {
            match merged.last_mut() {
                Some((_, last_end)) if first <= *last_end => *last_end = end.max(*last_end),
                _ => merged.push((first, end)),
            }
        }
        Versions(merged)
    }

    /// What follows `pragma solidity`. `None` if it is not a range.
    pub fn parse(range: &str) -> Option<Self> {
        let intervals = range.split("||").map(|alternative| match alternative.split_once('-') {
            Some((lowest, highest)) => {
                let (first, _) = interval(lowest)?;
                let (_, end) = interval(highest)?;
                Some((first, end))
            }
            None => interval(alternative),
        });
        intervals.collect::<Option<_>>().map(Versions::union)
    }

    pub fn and(&self, other: &Versions) -> Versions {
        let mut overlaps = Vec::new();
        for &(first, end) in &self.0 {
            for &(other_first, other_end) in &other.0 {
                overlaps.push((first.max(other_first), end.min(other_end)));
            }
        }
        Versions::union(overlaps)
    }

    pub fn contains(&self, version: Version) -> bool {
        self.0.iter().any(|&(first, end)| first <= version && version < end)
    }

    pub fn meets(&self, other: &Versions) -> bool {
        self.and(other).oldest().is_some()
    }

    /// Whether there is some version, and each is older than `version`.
    pub fn is_before(&self, version: Version) -> bool {
        self.0.last().is_some_and(|&(_, end)| end <= version)
    }

    pub fn oldest(&self) -> Option<Version> {
        self.0.first().map(|&(first, _)| first)
    }
}

/// As a pragma would say it.
impl fmt::Display for Versions {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let intervals = self.0.iter().map(|&(first, end)| match end {
            NEVER => format!(">={first}"),
            _ if end == first.after(3) => first.to_string(),
            _ if end == first.after(2) && first.0[0] == 0 => format!("^{first}"),
            _ => format!(">={first} <{end}"),
        });
        f.write_str(&intervals.collect::<Vec<_>>().join(" || "))
    }
}

/// The versions that pass every comparison in `text`.
fn interval(text: &str) -> Option<(Version, Version)> {
    let is_number = |it: char| it.is_ascii_digit() || ".xX*".contains(it);
    let text = text.replace(['"', '\''], " ");
    let mut rest = text.trim();
    let mut common_first = FIRST;
    let mut common_end = NEVER;
    while !rest.is_empty() {
        let (operator, tail) = rest.split_at(rest.find(is_number)?);
        let (number, tail) = tail.split_at(tail.find(|it| !is_number(it)).unwrap_or(tail.len()));
        let numbers: Vec<u32> = number.split('.').map_while(|it| it.parse().ok()).take(3).collect();
        let given = Version(std::array::from_fn(|at| numbers.get(at).copied().unwrap_or(0)));
        let parts = numbers.len();
        let (first, end) = match operator.trim() {
            "" | "=" => (given, given.after(parts)),
            ">=" => (given, NEVER),
            ">" => (given.after(parts), NEVER),
            "<" => (FIRST, given),
            "<=" => (FIRST, given.after(parts)),
            "~" => (given, given.after(parts.min(2))),
            "^" => (given, given.after(parts.min(if given.0[0] == 0 { 2 } else { 1 }))),
            _ => return None,
        };
        common_first = common_first.max(first);
        common_end = common_end.min(end);
        rest = tail.trim();
    }
    Some((common_first, common_end))
}

macro_rules! evm_versions {
    ($($variant:ident = $name:literal,)*) => {
        /// The values of solc's `evmVersion`, oldest first.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum EvmVersion { $($variant,)* }

        impl EvmVersion {
            pub const ALL: &[EvmVersion] = &[$(EvmVersion::$variant,)*];

            /// As solc spells it.
            pub fn as_str(self) -> &'static str {
                match self { $(EvmVersion::$variant => $name,)* }
            }
        }
    };
}

evm_versions! {
    Homestead = "homestead",
    TangerineWhistle = "tangerineWhistle",
    SpuriousDragon = "spuriousDragon",
    Byzantium = "byzantium",
    Constantinople = "constantinople",
    Petersburg = "petersburg",
    Istanbul = "istanbul",
    Berlin = "berlin",
    London = "london",
    Paris = "paris",
    Shanghai = "shanghai",
    Cancun = "cancun",
    Prague = "prague",
    Osaka = "osaka",
    Amsterdam = "amsterdam",
}

impl EvmVersion {
    /// In any case of letters, as forge takes it.
    pub fn parse(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|it| it.as_str().eq_ignore_ascii_case(name))
    }
}

#[cfg(test)]
mod tests {
    use super::Versions;

    #[test]
    fn ranges() {
        for (pragma, meaning) in [
            ("0.8.26", "0.8.26"),
            ("=0.7.6", "0.7.6"),
            ("^0.8.0", "^0.8.0"),
            ("~0.4.24", "^0.4.24"),
            ("0.6", "^0.6.0"),
            ("0.5.x", "^0.5.0"),
            ("*", ">=0.0.0"),
            (">= 0.6.2 <0.9.0", ">=0.6.2 <0.9.0"),
            (">0.4.99<0.6", ">=0.4.100 <0.6.0"),
            (">0.7 <=0.8.3", ">=0.8.0 <0.8.4"),
            ("0.5.1 - 0.6", ">=0.5.1 <0.7.0"),
            ("^0.7.0 || ^0.6.0 || 0.4.26", "0.4.26 || >=0.6.0 <0.8.0"),
            ("^0.8.0 ^0.7.0", ""),
        ] {
            assert_eq!(Versions::parse(pragma).unwrap().to_string(), meaning, "{pragma}");
        }
        assert_eq!(Versions::parse("latest"), None);
    }
}
