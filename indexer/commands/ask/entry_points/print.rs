//! Entry points for a terminal: a block for each, with a line for each kind of effect.

use super::entry::{CallSite, Entry};
use crate::commands::ask::index::Index;
use crate::output;
use anyhow::Result;
use solidx::DeclKind;
use solidx::analysis::Effect;
use solidx::project::printable::one_line;
use textwrap::{Options, WordSeparator, WordSplitter, WrapAlgorithm};

const WIDTH: usize = 120;

/// Where the text after a label starts.
const MARGIN: &str = "                ";

pub fn print(index: &Index, entries: &[Entry], is_brief: bool) -> Result<()> {
    let mut lines = Vec::new();
    let is_same_contract =
        |a: &Entry, b: &Entry| a.contract_path == b.contract_path && a.contract_offset == b.contract_offset;
    for of_contract in entries.chunk_by(is_same_contract) {
        let contract = index.node(&of_contract[0].contract_path, of_contract[0].contract_offset)?;
        if !lines.is_empty() {
            lines.push(String::new());
        }
        lines.push(one_line(&format!("{}  {}:{}", contract.name, contract.path, contract.line)).to_string());
        for entry in of_contract {
            let head = head(index, entry)?;
            if is_brief {
                lines.push(brief(entry, &head));
                continue;
            }
            lines.push(String::new());
            lines.extend(wrapped("  ", "      ", &format!("{head}  {}:{}", entry.path, entry.line)));
            lines.extend(effects(entry));
        }
    }
    output::write(&lines.iter().flat_map(|line| [line, "\n"]).collect::<String>()).map(drop)
}

/// Who can call it, and its guards as far as the line has room.
fn brief(entry: &Entry, head: &str) -> String {
    let guards = if entry.guards.is_empty() { String::new() } else { format!("  if {}", entry.guards.join("; ")) };
    let line = one_line(&format!("  {:10}  {head}{guards}", entry.access)).to_string();
    if line.chars().count() <= WIDTH { line } else { line.chars().take(WIDTH - 1).chain(['…']).collect() }
}

fn wrapped(first: &str, rest: &str, text: &str) -> Vec<String> {
    let options = Options::new(WIDTH).initial_indent(first).subsequent_indent(rest);
    let options = options.word_separator(WordSeparator::AsciiSpace).word_splitter(WordSplitter::NoHyphenation);
    textwrap::wrap(&one_line(text), options.wrap_algorithm(WrapAlgorithm::FirstFit))
        .into_iter()
        .map(Into::into)
        .collect()
}

fn head(index: &Index, entry: &Entry) -> Result<String> {
    let signature = match &entry.signature {
        // The ABI spells out a struct, which takes lines and hides its name.
        Some(signature) if signature.matches('(').count() > 1 => {
            let parameters = index.children(&index.node(&entry.path, entry.offset)?)?;
            let types =
                parameters.into_iter().filter(|it| it.kind == DeclKind::Parameter).filter_map(|it| it.type_name);
            format!("{}({})", entry.name, types.collect::<Vec<_>>().join(", "))
        }
        Some(signature) => signature.replace(',', ", "),
        None => format!("{}()", entry.name),
    };
    let mutability = if entry.mutability == "nonpayable" { String::new() } else { format!(" {}", entry.mutability) };
    Ok(signature + &mutability)
}

fn effects(entry: &Entry) -> Vec<String> {
    let mut rows = vec![("access", entry.access.clone()), ("modifiers", entry.modifiers.join(", "))];
    rows.extend(one_to_a_row("guards", &entry.guards));
    let mut calls: Vec<String> = Vec::new();
    for call in entry.call_sites.iter().map(call) {
        if !calls.contains(&call) {
            calls.push(call);
        }
    }
    rows.extend([
        ("lock", entry.lock.clone().unwrap_or_default()),
        ("writes", entry.writes.join(", ")),
        ("reads", entry.reads.join(", ")),
    ]);
    rows.extend(one_to_a_row("calls", &calls));
    rows.extend([
        ("after call", entry.writes_after_calls.join(", ")),
        ("emits", entry.emits.join(", ")),
        ("unknown", entry.unknown.join("; ")),
    ]);
    let filled = rows.iter().filter(|(_, text)| !text.is_empty());
    filled.flat_map(|(label, text)| wrapped(&format!("    {label:12}"), MARGIN, text)).collect()
}

/// For items that are code, and may have commas of their own. Only the first row has the label.
fn one_to_a_row<'l>(label: &'l str, items: &[String]) -> impl Iterator<Item = (&'l str, String)> {
    std::iter::once(label).chain(std::iter::repeat("")).zip(items.iter().cloned())
}

/// `token.transfer [storage]`
fn call(call: &CallSite) -> String {
    let label = Effect::label(&call.written, call.sends_value);
    if call.receiver_from.is_empty() { label } else { format!("{label} [{}]", call.receiver_from.join(" or ")) }
}
