//! Literals that depend on the old name: signatures, selectors, EIP-712 types and the names of build artifacts.
//!
//! None is ever edited. `"pay(uint256)"` may be meant for a contract that is deployed elsewhere, and a type string may
//! have to match what wallets already sign. So each is pointed out. A string that is hashed or encoded, and is the
//! signature of nothing else in the project, stops the rename.

use super::leftovers::{Leftover, Reason, TextSearch};
use super::subject::Subject;
use super::{Result, place, refuse};
use crate::edit::View;
use crate::sema::abi::Abi;
use crate::syntax::body::{Body, ExprId, ExprKind};
use crate::syntax::outline::DeclKind;
use crate::syntax::source::{Source, Symbol};
use crate::syntax::text::hex;
use crate::syntax::words::{find_word, is_name_char};

/// Parts of the names of the functions in forge-std and OpenZeppelin's upgrades library that take a contract's name.
const ARTIFACT_READERS: [&str; 6] = ["Code", "Proxy", "Beacon", "Upgrade", "Implementation", "Artifact"];

/// `sources` are all the files that spell the name or the selector.
pub fn check<'a>(
    view: View<'_, 'a>,
    subject: &Subject<'a>,
    search: &TextSearch,
    sources: &[&'a Source],
) -> Result<Vec<Leftover>> {
    let symbol = subject.symbol;
    let abi = view.resolver.abi(symbol);
    let is_only_declaration = abi.as_ref().is_some_and(|abi| !is_declared_again(view, subject, sources, abi));
    let mut leftovers = Vec::new();
    for &source in sources {
        let is_dependency = view.project.is_dependency(&source.path);
        // A dependency can call back into the project, but knows none of its types.
        if is_dependency && !has_signature(symbol) {
            continue;
        }
        for piece in &source.outline.pieces {
            if !search.matches(piece.span.of(&source.text)) {
                continue;
            }
            let body = source.body_of(piece);
            for literal in body.exprs() {
                let Some(reason) = dependence(&body, literal, symbol, search, abi.as_ref()) else { continue };
                let place = place(source, body.expr_span(literal).start);
                let is_whole_signature = reason == Reason::Signature
                    && abi.as_ref().is_some_and(|abi| body.string_bytes(literal) == abi.signature.as_bytes());
                if is_whole_signature && is_only_declaration && !is_dependency && is_hashed(&body, literal) {
                    let instead =
                        if symbol.is_externally_callable() { "`abi.encodeCall` or `.selector`" } else { "`.selector`" };
                    refuse!("The string at {place} is the signature of `{}`. Use {instead} there first.", subject.name);
                }
                leftovers.push(Leftover { reason, place });
            }
        }
    }
    Ok(leftovers)
}

pub fn has_signature(symbol: Symbol) -> bool {
    symbol.is_externally_callable() || matches!(symbol.kind, DeclKind::Event | DeclKind::Error)
}

/// Whether something that keeps its name has this signature too.
fn is_declared_again<'a>(view: View<'_, 'a>, subject: &Subject<'a>, sources: &[&'a Source], abi: &Abi) -> bool {
    let same_named = sources.iter().flat_map(|it| it.symbols()).filter(|it| it.name == subject.name);
    let mut others = same_named.filter(|it| !subject.family.contains(it));
    others.any(|other| view.resolver.abi(other).is_some_and(|theirs| theirs.signature == abi.signature))
}

/// How an expression may depend on the name of `symbol`.
fn dependence(body: &Body, literal: ExprId, symbol: Symbol, search: &TextSearch, abi: Option<&Abi>) -> Option<Reason> {
    match body[literal].kind {
        ExprKind::String => in_string(body, literal, symbol, abi),
        ExprKind::Number { literal, .. } => {
            is_selector(body.word(literal), search.selector_digits.as_ref()?).then_some(Reason::Selector)
        }
        _ => None,
    }
}

/// Whether a number is the selector, with any zeros before and after it.
fn is_selector(number: &str, selector_digits: &str) -> bool {
    let Some(digits) = number.strip_prefix("0x") else { return false };
    let digits = digits.replace('_', "").to_ascii_lowercase();
    let padding = digits.trim_start_matches('0').strip_prefix(selector_digits);
    padding.is_some_and(|padding| padding.bytes().all(|digit| digit == b'0'))
}

fn in_string(body: &Body, literal: ExprId, symbol: Symbol, abi: Option<&Abi>) -> Option<Reason> {
    let bytes = body.string_bytes(literal);
    if abi.is_some_and(|abi| format!("0x{}", hex(&bytes)).starts_with(&abi.selector.to_string())) {
        return Some(Reason::Selector);
    }
    let text = String::from_utf8_lossy(&bytes);
    for start in find_word(text.as_bytes(), &symbol.name) {
        let Some(before) = text.get(..start) else { continue };
        let Some(after) = text.get(start + symbol.name.len()..) else { continue };
        if has_signature(symbol) {
            if may_be_signature(after, abi) {
                return Some(Reason::Signature);
            }
            continue;
        }
        if symbol.kind.is_contract() && names_artifact(body, literal, before, after) {
            return Some(Reason::Artifact);
        }
        let is_in_type = match symbol.kind {
            DeclKind::Field => {
                is_field(before, after) && symbol.parent().is_some_and(|owner| spells_struct(body, &text, owner))
            }
            DeclKind::Struct if after.starts_with('(') => true,
            _ => is_type(before, after),
        };
        if is_in_type && is_made_of_types(&text) {
            return Some(Reason::TypeString);
        }
    }
    None
}

/// `after` follows the name. Only a whole list of other types shows that another overload is meant.
fn may_be_signature(after: &str, abi: Option<&Abi>) -> bool {
    if !after.starts_with('(') {
        return false;
    }
    let Some(abi) = abi else { return true };
    let is_canonical = after.ends_with(')') && after.chars().all(|it| is_name_char(it) || "()[],".contains(it));
    !is_canonical || abi.signature.trim_start_matches(is_name_char) == after
}

/// `"Pool.sol:Pool"`, `"out/Pool.sol/Pool.json"`, `"Pool.sol"`, or `"Pool"` where a contract's name is asked for.
fn names_artifact(body: &Body, literal: ExprId, before: &str, after: &str) -> bool {
    if after == ".json" {
        return before.ends_with(".sol/");
    }
    if after == ".sol" && before.is_empty() {
        return true;
    }
    let reads_artifact = |callee: &str| ARTIFACT_READERS.iter().any(|it| callee.contains(it));
    let is_asked_for = callees(body, literal).next().is_some_and(reads_artifact);
    if after == ".sol" {
        return is_asked_for;
    }
    // A compiler's version may follow.
    let ends_name = after.is_empty() || after.starts_with(':');
    let is_bare_name = before.is_empty() && is_asked_for;
    ends_name && (before.ends_with(".sol:") || is_bare_name)
}

/// Whether it reads like an EIP-712 type or the signature of a library's function, or a part of one.
fn is_made_of_types(text: &str) -> bool {
    let has_list = text.contains(['(', ')']) || text.ends_with(',');
    has_list && !text.contains(" (") && text.chars().all(|it| is_name_char(it) || "()[],. =>".contains(it))
}

/// As `Asset` in `Order(Asset asset)`, or either name in `fill(Book.Order storage)`.
fn is_type(before: &str, after: &str) -> bool {
    let starts_type = before.is_empty() || before.ends_with(['(', ',', '.']) || before.ends_with("=> ");
    starts_type && after.starts_with([' ', '[', ',', ')', '.'])
}

/// As `maker` in `Order(address maker)`.
fn is_field(before: &str, after: &str) -> bool {
    before.ends_with(' ') && after.starts_with([',', ')'])
}

/// Whether `text` has the type of this struct, or is a fragment in a declaration that has it.
fn spells_struct(body: &Body, text: &str, declared: Symbol) -> bool {
    let searched = if text.contains('(') { text } else { body.span.of(body.text) };
    let opens_list = |start| searched.as_bytes().get(start + declared.name.len()) == Some(&b'(');
    find_word(searched.as_bytes(), &declared.name).any(opens_list)
}

fn is_hashed(body: &Body, literal: ExprId) -> bool {
    let user = callees(body, literal).find(|it| !matches!(*it, "bytes" | "encodePacked"));
    matches!(user, Some("encodeWithSignature" | "keccak256" | "sha3"))
}

/// The last word of each callee, for the call that has `literal` as an argument and those directly around it.
fn callees<'b>(body: &'b Body, literal: ExprId) -> impl Iterator<Item = &'b str> {
    let parents = std::iter::successors(body[literal].parent, |&expr| body[expr].parent);
    let calls = parents.map_while(|expr| body.call(expr));
    calls.map(|call| body.name_span(call.callee).of(body.text))
}
