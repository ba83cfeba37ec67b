//! Names on the command line: `[PATH:[LINE:]]Contract.member[(types)]`.

use super::index::Index;
use super::node::{IS_GLOBAL, Node, Selector};
use crate::caller::advice;
use crate::output::ListError;
use anyhow::{Result, bail};
use rustc_hash::FxHashMap;
use solidx::DeclKind;
use solidx::check::nearest;
use solidx::syntax::words::is_name_char;
use std::collections::hash_map::Entry;

/// How many candidates are listed for an ambiguous name.
const MAX_CANDIDATES: usize = 100;

/// What a name has to mean.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Wanted {
    Declaration,
    Contract,
}

impl Wanted {
    fn noun(self) -> &'static str {
        match self {
            Wanted::Declaration => "declaration",
            Wanted::Contract => "contract",
        }
    }

    fn accepts(self, node: &Node) -> bool {
        self == Wanted::Declaration || node.is_contract()
    }
}

/// Reads and spells names. It keeps what it has looked up, since an answer names the same few contracts in many rows.
pub struct Names<'a> {
    index: &'a Index,
    spelled: FxHashMap<Node, String>,
    /// What each declaration holds, by name.
    members: FxHashMap<Node, FxHashMap<String, Vec<Node>>>,
    /// Whether the declarations of a name, anywhere, differ in their parameters.
    varies: FxHashMap<String, bool>,
    /// How many declarations of each name and kind a file has at its top level.
    top_level: FxHashMap<String, FxHashMap<(String, DeclKind), usize>>,
    /// The types between a declaration's brackets, normalized, in each way to write them.
    parameters: FxHashMap<Node, Vec<String>>,
}

impl<'a> Names<'a> {
    pub fn new(index: &'a Index) -> Self {
        Names {
            index,
            spelled: FxHashMap::default(),
            members: FxHashMap::default(),
            varies: FxHashMap::default(),
            top_level: FxHashMap::default(),
            parameters: FxHashMap::default(),
        }
    }

    /// The one declaration that `name` means.
    pub fn declaration(&mut self, name: &str) -> Result<Node> {
        self.only(name, Wanted::Declaration)
    }

    pub fn contract(&mut self, name: &str) -> Result<Node> {
        self.only(name, Wanted::Contract)
    }

    /// `Contract.member`, with the parameter types where the member is overloaded.
    pub fn qualified(&mut self, node: &Node) -> Result<String> {
        if let Some(known) = self.spelled.get(node) {
            return Ok(known.clone());
        }
        let container = self.index.outwards(node)?.into_iter().nth(1);
        let mut spelling = match &container {
            Some(container) => format!("{}.{}", self.qualified(container)?, node.name),
            None => node.name.clone(),
        };
        if let Some(types) = parameter_lists(self.index, node)?.first()
            && self.is_overloaded(node, container.as_ref())?
        {
            spelling += &format!("({types})");
        }
        self.spelled.insert(node.clone(), spelling.clone());
        Ok(spelling)
    }

    fn is_overloaded(&mut self, node: &Node, container: Option<&Node>) -> Result<bool> {
        // This spares a long chain of overrides from listing the members of each contract in it.
        if !self.varies(&node.name)? {
            return Ok(false);
        }
        if let Some(container) = container {
            return Ok(self.members_named(container, &node.name)?.iter().any(|it| it != node && it.kind == node.kind));
        }
        let counts = match self.top_level.entry(node.path.clone()) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => {
                let counts = new.insert(FxHashMap::default());
                for other in self.index.nodes("WHERE path = ? AND container IS NULL", [&node.path])? {
                    *counts.entry((other.name, other.kind)).or_default() += 1;
                }
                counts
            }
        };
        Ok(counts.get(&(node.name.clone(), node.kind)).is_some_and(|&count| count > 1))
    }

    fn varies(&mut self, name: &str) -> Result<bool> {
        if let Some(&known) = self.varies.get(name) {
            return Ok(known);
        }
        let mut first = None;
        let mut varies = false;
        for same_named in self.index.named(name, None)? {
            let types = parameter_lists(self.index, &same_named)?.into_iter().next();
            if *first.get_or_insert(types.clone()) != types {
                varies = true;
                break;
            }
        }
        self.varies.insert(name.into(), varies);
        Ok(varies)
    }

    fn members_named(&mut self, owner: &Node, name: &str) -> Result<&[Node]> {
        let by_name = match self.members.entry(owner.clone()) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => {
                let by_name = new.insert(FxHashMap::default());
                for member in self.index.members(owner)? {
                    by_name.entry(member.name.clone()).or_default().push(member);
                }
                by_name
            }
        };
        Ok(by_name.get(name).map_or(&[], Vec::as_slice))
    }

    fn only(&mut self, name: &str, wanted: Wanted) -> Result<Node> {
        let noun = wanted.noun();
        let mut found = self.matches(name)?;
        found.retain(|it| wanted.accepts(it));
        if found.len() > 1 {
            let mut items = Vec::new();
            for node in found.iter().take(MAX_CANDIDATES) {
                let spelling = self.unambiguous(node)?;
                let kind = node.kind.as_str();
                items.push(format!("{spelling}  ({kind} at {}:{})", node.path, node.line));
            }
            if found.len() > MAX_CANDIDATES {
                items.push(format!("and {} more", found.len() - MAX_CANDIDATES));
            }
            bail!(ListError { message: format!("`{name}` is ambiguous; give one of:"), items });
        }
        match found.pop() {
            Some(node) => Ok(node),
            None if name.contains(':') && std::path::Path::new(name).is_absolute() => {
                bail!("the index has no {noun} `{name}`; give the path from the project's root")
            }
            None => match self.suggestion(name, wanted)? {
                Some(meant) => bail!("the index has no {noun} `{name}`; did you mean `{meant}`?"),
                None => bail!(
                    "the index has no {noun} `{name}`; write a name as Contract, Contract.member or 'member(types)'{}",
                    advice("", ", or find it with `search`")
                ),
            },
        }
    }

    /// `written` with each unknown part replaced by the nearest name there, if it then means something else.
    fn suggestion(&mut self, written: &str, wanted: Wanted) -> Result<Option<String>> {
        let (place, name) = written.split_at(written.rfind(':').map_or(0, |colon| colon + 1));
        let parts = split_outside_brackets(name, '.');
        let mut meant = place.to_string();
        for (depth, part) in parts.iter().enumerate() {
            let bare = part.split('(').next().unwrap_or(part).trim();
            let is_contract = wanted == Wanted::Contract && depth + 1 == parts.len();
            let mut known = Vec::new();
            if depth == 0 {
                let sql = format!(
                    "SELECT DISTINCT r.name FROM raw_node r JOIN raw_file f ON f.id = r.file WHERE {IS_GLOBAL}
                     AND (NOT ? OR r.kind IN ('contract', 'interface', 'library')) ORDER BY f.is_dependency, r.name"
                );
                known.extend(self.index.column::<String>(&sql, [is_contract])?);
            } else {
                for owner in self.matches(&meant)? {
                    known.extend(self.index.members(&owner)?.into_iter().map(|it| it.name));
                }
                meant.push('.');
            }
            let names = || known.iter().map(String::as_str);
            let Some(found) = names().find(|&it| it == bare).or_else(|| nearest(bare, names())) else {
                return Ok(None);
            };
            meant += found;
        }
        let exists = self.matches(&meant)?.iter().any(|it| wanted.accepts(it));
        Ok(if exists && meant != written { Some(meant) } else { None })
    }

    /// The shortest spelling that means this declaration alone.
    fn unambiguous(&mut self, node: &Node) -> Result<String> {
        let name = self.qualified(node)?;
        for spelling in [name.clone(), format!("{}:{name}", node.path)] {
            if self.matches(&spelling)?.len() == 1 {
                return Ok(spelling);
            }
        }
        Ok(format!("{}:{}:{name}", node.path, node.line))
    }

    fn matches(&mut self, written: &str) -> Result<Vec<Node>> {
        let (place, name) = written.rsplit_once(':').map_or((None, written), |(place, name)| (Some(place), name));
        let (path, line) = match place.and_then(|place| place.rsplit_once(':')) {
            Some((path, line)) if let Ok(line) = line.parse::<u32>() => (Some(path), Some(line)),
            _ => (place, None),
        };
        let path = path.map(|path| path.replace('\\', "/"));
        let path = path.as_deref().map(|path| path.trim_start_matches("./"));

        let mut found = Vec::new();
        for (depth, part) in split_outside_brackets(name, '.').into_iter().enumerate() {
            let (name, types) = match part.trim().strip_suffix(')').and_then(|part| part.split_once('(')) {
                Some((name, types)) => (name.trim(), Some(normalized(types))),
                None => (part.trim(), None),
            };
            let mut candidates = if depth == 0 { self.index.named(name, path)? } else { Vec::new() };
            for owner in std::mem::take(&mut found) {
                candidates.extend_from_slice(self.members_named(&owner, name)?);
            }
            for candidate in candidates {
                let fits = match &types {
                    Some(types) => self.takes(&candidate, types)?,
                    None => true,
                };
                if fits {
                    found.push(candidate);
                }
            }
        }
        found.retain(|node| line.is_none_or(|line| node.line == line));
        found.sort();
        found.dedup();
        Ok(found)
    }

    /// `types` are normalized.
    fn takes(&mut self, node: &Node, types: &String) -> Result<bool> {
        let lists = match self.parameters.entry(node.clone()) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => {
                new.insert(parameter_lists(self.index, node)?.iter().map(|it| normalized(it)).collect())
            }
        };
        Ok(lists.contains(types))
    }
}

/// The ways to write what stands between a declaration's brackets: its types, those with names, and the ABI's.
fn parameter_lists(index: &Index, node: &Node) -> Result<Vec<String>> {
    let mut lists = Vec::new();
    if node.kind.is_callable() || matches!(node.kind, DeclKind::Event | DeclKind::Error) {
        let mut parameters = index.children(node)?;
        parameters.retain(|it| it.kind == DeclKind::Parameter);
        let types: Vec<_> = parameters.iter().map(|it| it.type_name.as_deref().unwrap_or_default()).collect();
        let named: Vec<_> =
            types.iter().zip(&parameters).map(|(written, parameter)| format!("{written} {}", parameter.name)).collect();
        lists.extend([types.join(","), named.join(",")]);
    }
    if let Some(Selector { signature, .. }) = index.selector(node)? {
        lists.extend(signature.strip_suffix(')').and_then(|it| it.split_once('(')).map(|(_, types)| types.to_owned()));
    }
    Ok(lists)
}

/// Without spaces, and without the words that never tell one overload from another.
fn normalized(types: &str) -> String {
    let mut result = String::new();
    for piece in types.split_inclusive(|it| !is_name_char(it)) {
        let (word, rest) = piece.split_at(piece.trim_end_matches(|it| !is_name_char(it)).len());
        result += match word {
            "memory" | "calldata" | "storage" | "indexed" | "payable" => "",
            "uint" => "uint256",
            "int" => "int256",
            word => word,
        };
        result += rest.trim();
    }
    result
}

fn split_outside_brackets(text: &str, separator: char) -> Vec<&str> {
    let mut depth = 0;
    text.split(|character| {
        depth += i32::from(character == '(') - i32::from(character == ')');
        depth == 0 && character == separator
    })
    .collect()
}
