//! Names on the command line: `[PATH:[LINE:]]Contract.member[(types)]`.

use super::index::Index;
use super::node::Node;
use anyhow::{Result, bail};
use solidx::project::printable::one_line;

/// The one declaration that `name` means.
pub fn declaration(index: &Index, name: &str) -> Result<Node> {
    only(index, name, "declaration", matches(index, name)?)
}

pub fn contract(index: &Index, name: &str) -> Result<Node> {
    only(index, name, "contract", matches(index, name)?.into_iter().filter(Node::is_contract).collect())
}

/// `Contract.member`, with the parameter types where the member is overloaded.
pub fn qualified(index: &Index, node: &Node) -> Result<String> {
    let mut parts = Vec::new();
    let chain = index.outwards(node)?;
    for (depth, part) in chain.iter().enumerate().rev() {
        let siblings = match chain.get(depth + 1) {
            Some(container) => index.members(container)?,
            None => index.nodes("WHERE path = ? AND container IS NULL", [&part.path])?,
        };
        let is_overloaded = siblings.iter().any(|it| it != part && it.name == part.name && it.kind == part.kind);
        parts.push(match parameter_lists(index, part)?.first() {
            Some(types) if is_overloaded => format!("{}({types})", part.name),
            _ => part.name.clone(),
        });
    }
    Ok(parts.join("."))
}

fn only(index: &Index, name: &str, noun: &str, mut found: Vec<Node>) -> Result<Node> {
    if found.len() > 1 {
        let mut message = format!("`{name}` is ambiguous; give one of:");
        for node in &found {
            let candidate = format!("{}  ({} at {}:{})", unambiguous(index, node)?, node.kind, node.path, node.line);
            message += &format!("\n  {}", one_line(&candidate));
        }
        bail!(message);
    }
    match found.pop() {
        Some(node) => Ok(node),
        None => bail!("the index has no {noun} `{name}`; write a name as Contract, Contract.member or 'member(types)'"),
    }
}

/// The shortest spelling that means this declaration alone.
fn unambiguous(index: &Index, node: &Node) -> Result<String> {
    let name = qualified(index, node)?;
    for spelling in [name.clone(), format!("{}:{name}", node.path)] {
        if matches(index, &spelling)?.len() == 1 {
            return Ok(spelling);
        }
    }
    Ok(format!("{}:{}:{name}", node.path, node.line))
}

fn matches(index: &Index, written: &str) -> Result<Vec<Node>> {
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
            Some((name, types)) => (name.trim(), Some(types)),
            None => (part.trim(), None),
        };
        let mut candidates = Vec::new();
        if depth == 0 {
            let clauses = "JOIN raw_file f ON f.path = n.path JOIN raw_node r ON r.file = f.id AND r.offset = n.offset
                           WHERE r.name = ?1 AND r.reach > 0 AND n.kind NOT IN ('alias', 'namespace')
                           AND (?2 IS NULL OR n.path = ?2)";
            candidates = index.nodes(clauses, (name, path))?;
        }
        for owner in std::mem::take(&mut found) {
            candidates.extend(index.members(&owner)?.into_iter().filter(|member| member.name == name));
        }
        for candidate in candidates {
            if types.map_or(Ok(true), |types| takes(index, &candidate, types))? {
                found.push(candidate);
            }
        }
    }
    found.retain(|node| line.is_none_or(|line| node.line == line));
    found.sort();
    found.dedup();
    Ok(found)
}

fn takes(index: &Index, node: &Node, types: &str) -> Result<bool> {
    Ok(parameter_lists(index, node)?.iter().any(|list| normalized(list) == normalized(types)))
}

/// The ways to write what stands between a declaration's brackets: its types, those with names, and the ABI's.
fn parameter_lists(index: &Index, node: &Node) -> Result<Vec<String>> {
    let mut lists = Vec::new();
    if matches!(
        node.kind.as_str(),
        "function" | "constructor" | "fallback" | "receive" | "modifier" | "event" | "error"
    ) {
        let mut parameters = index.members(node)?;
        parameters.retain(|it| it.kind == "parameter");
        let types: Vec<_> = parameters.iter().map(|it| it.type_name.as_deref().unwrap_or_default()).collect();
        let named: Vec<_> =
            types.iter().zip(&parameters).map(|(written, it)| format!("{written} {}", it.name)).collect();
        lists.extend([types.join(","), named.join(",")]);
    }
    if let Some((signature, _)) = index.selector(node)? {
        lists.extend(signature.strip_suffix(')').and_then(|it| it.split_once('(')).map(|(_, types)| types.to_owned()));
    }
    Ok(lists)
}

/// Without spaces, and without the words that never tell one overload from another.
fn normalized(types: &str) -> String {
    let mut result = String::new();
    for piece in types.split_inclusive(|it| !is_word(it)) {
        let (word, rest) = piece.split_at(piece.trim_end_matches(|it| !is_word(it)).len());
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

fn is_word(character: char) -> bool {
    character.is_ascii_alphanumeric() || matches!(character, '_' | '$')
}

fn split_outside_brackets(text: &str, separator: char) -> Vec<&str> {
    let mut depth = 0;
    text.split(|character| {
        depth += i32::from(character == '(') - i32::from(character == ')');
        depth == 0 && character == separator
    })
    .collect()
}
