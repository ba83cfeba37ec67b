//! Rename. It gives edits only when it is sure that it has every use and that no name changes its meaning.
//!
//! To rename `Till.pay` to `settle`, it gathers the *family* of `pay`: all that overrides it or that it overrides. Each
//! word `pay` in a file that could see one of them is resolved, and one that cannot be ends the rename. `clashes` then
//! looks for a `settle` in the same scopes, and `meanings` applies the edits in memory and resolves both names again.
//! Strings and tags are no names to the compiler: `literals` and `upgrade_tags` look for those that depend on `pay`.

mod clashes;
mod hierarchy;
mod leftovers;
mod literals;
mod meanings;
mod upgrade_tags;

use super::{Edit, Edits, View};
use crate::sema::builtins::{Owner, is_reserved_in_yul};
use crate::sema::code::Code;
use crate::sema::code::{Meaning, Target};
use crate::sema::resolve::{Member, Via};
use crate::syntax::body::Form;
use crate::syntax::outline::DeclKind;
use crate::syntax::source::Source;
use crate::syntax::source::Symbol;
use crate::syntax::text::Span;
use crate::syntax::{Kind, TokenId, words};
use leftovers::{Leftover, Needle};
use std::collections::{BTreeMap, BTreeSet};

#[derive(Default)]
pub struct Renamed {
    pub edits: Edits,
    /// What may depend on the old name, and is not edited.
    pub warning: Option<String>,
}

/// Why nothing is renamed.
pub struct Refusal(pub String);

type Result<T> = std::result::Result<T, Refusal>;

macro_rules! refuse {
    ($($message:tt)*) => { return Err($crate::edit::rename::Refusal(format!($($message)*))) };
}
use refuse;

/// What is renamed: a declaration with its family, or an import alias.
struct Subject<'a> {
    family: Vec<Symbol<'a>>,
    name: &'a str,
    /// Every file that could use it.
    sources: Vec<&'a Source>,
}

/// `path:line`
fn place(source: &Source, offset: u32) -> String {
    format!("{}:{}", source.path, source.lines().line_of(offset) + 1)
}

/// The name under the cursor, if it can be renamed.
pub fn prepare(view: View, offset: u32) -> Result<Span> {
    subject_at(view, offset).map(|(span, _)| span)
}

fn subject_at<'a>(view: View<'_, 'a>, offset: u32) -> Result<(Span, Vec<Symbol<'a>>)> {
    let Some(mention) = view.resolver.mention_at(view.source, offset) else {
        refuse!("There is no name here to rename.")
    };
    let word = mention.span.of(&view.source.text);
    let is_name = mention.token.is_none_or(|at| mention.code.body.kind(at) == Kind::Name);
    let in_inheritdoc = inheritdoc_names(&mention.code).into_iter().find(|(span, _)| *span == mention.span);
    let meaning = match (in_inheritdoc, mention.token, mention.meaning) {
        (Some((_, member)), ..) => Meaning::Uses((&member).into()),
        (_, Some(at), Meaning::Uses(member)) => Meaning::Uses(with_alias(&mention.code, at, member)),
        (.., meaning) => meaning,
    };
    let symbol = match &meaning {
        _ if !is_name => refuse!("`{word}` is part of the language, not a name that can be renamed."),
        Meaning::Declares(symbol) => *symbol,
        Meaning::Uses(member) => match member.alias.or(member.symbol()) {
            Some(symbol) => symbol,
            None => refuse!("`{word}` is a built-in and cannot be renamed."),
        },
        Meaning::Ambiguous(_) => refuse!("`{word}` is overloaded, and the code here does not say which one is meant."),
        Meaning::Unknown if mention.token.is_some_and(|at| mention.code.body.is_label(at)) => {
            refuse!("`{word}` only labels a part of a type, and such names are not followed. Edit it by hand.")
        }
        Meaning::Unknown => refuse!("The declaration of `{word}` was not found."),
    };
    // An old-style constructor is named by its contract.
    let symbol = symbol.contract().filter(|_| symbol.kind == DeclKind::Constructor).unwrap_or(symbol);
    view.project.recheck_files();
    let family = hierarchy::family(view, symbol);
    if let Some(foreign) = family.iter().find(|it| view.project.is_dependency(&it.source.path)) {
        refuse!("`{word}` is declared in a dependency, at {}.", place(foreign.source, foreign.offset));
    }
    Ok((mention.span, family))
}

/// The compiler's binding passes over an alias that is spelled as what it stands for.
fn with_alias<'a>(code: &Code<'_, 'a>, at: TokenId, member: Target<'a>) -> Target<'a> {
    let may_have_alias = member.alias.is_none() && member.symbol().is_some_and(|it| it.parent().is_none());
    let candidates = code.body.named_by(at).filter(|_| may_have_alias).map_or(Vec::new(), |it| code.candidates(it));
    candidates.iter().find(|it| it.def == member.def).map_or(member, Target::from)
}

/// Each name of the path after `@inheritdoc`, with the alias through which it is seen.
fn inheritdoc_names<'a>(code: &Code<'_, 'a>) -> Vec<(Span, Member<'a>)> {
    let mut names = Vec::new();
    let mut file = code.source;
    let mut previous_end = None;
    for named in code.doc_uses().iter().filter(|it| is_in_path(it.target)) {
        if previous_end.replace(named.span.end) != named.span.start.checked_sub(1) {
            file = code.source;
        }
        let seen = code.resolver.file_scope(file, Some(named.span.of(&code.source.text)));
        let member = seen.into_iter().find(|it| it.symbol() == Some(named.target));
        names.push((named.span, member.unwrap_or(Member::new(named.target, Via::Scope))));
        file = code.resolver.namespace_source(named.target).unwrap_or(file);
    }
    names
}

/// Whether NatSpec can name it only after `@inheritdoc`.
fn is_in_path(symbol: Symbol) -> bool {
    symbol.kind.is_contract() || symbol.kind == DeclKind::Namespace
}

/// For a caller that cannot show a warning, which then becomes a refusal.
pub fn rename(view: View, offset: u32, new_name: &str) -> Result<Edits> {
    let renamed = rename_or_warn(view, offset, new_name)?;
    match renamed.warning {
        Some(warning) => Err(Refusal(warning)),
        None => Ok(renamed.edits),
    }
}

pub fn rename_or_warn(view: View, offset: u32, new_name: &str) -> Result<Renamed> {
    let (_, family) = subject_at(view, offset)?;
    if !words::is_identifier(new_name) {
        refuse!("`{new_name}` is not a valid name: use letters, digits, `_` and `$`, and start with no digit.");
    }
    if words::is_reserved(new_name) || family[0].kind == DeclKind::Error && matches!(new_name, "Error" | "Panic") {
        refuse!("`{new_name}` is a keyword or reserved word of Solidity.");
    }
    let name = &*family[0].decl().name;
    if name == new_name {
        return Ok(Renamed::default());
    }
    let subject = Subject { sources: sources_seeing(view, &family)?, family, name };
    let mut by_path: BTreeMap<&str, BTreeSet<Span>> = BTreeMap::new();
    for &source in &subject.sources {
        let spans = by_path.entry(&source.path).or_default();
        for code in view.resolver.code_with(source, &[name, &format!("{name}_slot"), &format!("{name}_offset")]) {
            spans.extend(mentions(&subject, &code, new_name)?);
        }
        let Some(first) = spans.first() else { continue };
        if view.project.is_dependency(&source.path) {
            refuse!("`{name}` is used in a dependency, at {}.", place(source, first.start));
        }
        if source.predates(7) && words::unit_value(new_name).is_some() {
            refuse!("`{new_name}` is a unit in the Solidity of {}.", source.path);
        }
    }
    let leftovers = outside_code(view, &subject, &mut by_path)?;

    let mut edits = Edits::new();
    for (path, spans) in by_path.into_iter().filter(|(_, spans)| !spans.is_empty()) {
        if let Some(other) = view.project.linked_paths(path).first() {
            refuse!("{path} and {other} are one file, through a symbolic link, and would be edited twice.");
        }
        edits.insert(path.into(), spans.into_iter().map(|span| Edit::replace(span, new_name)).collect());
    }
    clashes::check(view, &subject, new_name)?;
    meanings::check(view, &subject, &edits, new_name)?;
    Ok(Renamed { edits, warning: leftovers::warning(name, leftovers) })
}

/// Adds the tags that name the subject to `by_path`, and gives what else may depend on its name.
fn outside_code<'a>(
    view: View<'_, 'a>,
    subject: &Subject<'a>,
    by_path: &mut BTreeMap<&'a str, BTreeSet<Span>>,
) -> Result<Vec<Leftover>> {
    let symbol = subject.family[0];
    let is_in_literals = literals::has_signature(symbol) || symbol.kind.is_type() || symbol.kind == DeclKind::Field;
    if !is_in_literals && !symbol.is_stored() {
        return Ok(Vec::new());
    }
    let needle = Needle::new(view, symbol);
    let sources = needle.sources(view);
    let mut leftovers = if is_in_literals { literals::check(view, subject, &needle, &sources)? } else { Vec::new() };
    let tags = upgrade_tags::check(view, symbol, &sources)?;
    for (source, span) in tags.mentions {
        by_path.entry(&source.path).or_default().insert(span);
    }
    leftovers.extend(tags.leftovers);
    Ok(leftovers)
}

fn sources_seeing<'a>(view: View<'_, 'a>, family: &[Symbol<'a>]) -> Result<Vec<&'a Source>> {
    let project = view.project;
    if family[0].is_local() {
        return Ok(vec![family[0].source]);
    }
    if !project.has_index() {
        refuse!("There is no index yet, so uses in other files cannot be found. Run `solidx index`.");
    }
    let mut paths: BTreeSet<String> = family.iter().flat_map(|it| project.files_seeing(&it.source.path)).collect();
    paths.extend(project.files_lacking_imports());
    let mut sources = Vec::new();
    for path in &paths {
        match project.source(path) {
            Some(source) if source.outline.refusal().is_none() => sources.push(source),
            None if !project.exists(path) => {}
            _ => refuse!("{path} cannot be read, so it may hold a use that would be missed."),
        }
    }
    Ok(sources)
}

/// The words in one piece that are the subject's name.
fn mentions<'a>(subject: &Subject<'a>, code: &Code<'_, 'a>, new_name: &str) -> Result<Vec<Span>> {
    let (body, source, name, first) = (&*code.body, code.source, subject.name, subject.family[0]);
    if first.is_local() && !body.span.contains(first.offset) {
        return Ok(Vec::new());
    }
    let is_subject =
        |member: &Target<'a>| member.alias.or(member.symbol()).is_some_and(|it| subject.family.contains(&it));
    let variables =
        code.doc_uses().into_iter().filter(|it| !is_in_path(it.target) && subject.family.contains(&it.target));
    let paths = inheritdoc_names(code).into_iter().filter(|(_, member)| is_subject(&member.into()));
    let in_docs = variables.map(|it| it.span).chain(paths.map(|(span, _)| span));
    let mut spans: Vec<Span> = in_docs.filter(|it| it.of(body.text) == name).collect();
    // What a missing quote or `*/` hides may be code.
    let end = body.span.end;
    let unclosed =
        body.tokens().iter().filter_map(|at| body.string_at(body.token_span(at).end)).map(|at| body.token_span(at));
    let mut unclosed = unclosed.chain(body.comment_at(end).filter(|it| it.is_block).map(|it| it.span));
    if let Some(span) = unclosed.find(|it| it.of(body.text).split(|c| !words::is_name_char(c)).any(|it| it == name)) {
        refuse!(
            "The string or comment at {} is not closed, and may hide a use of `{name}`.",
            place(source, span.start)
        );
    }
    for at in body.tokens().iter() {
        let here = || place(source, body.start(at));
        let is_suffixed =
            || matches!(body.word(at).strip_prefix(name), Some("_slot" | "_offset")) && body.is_in_yul(at);
        if body.kind(at) == Kind::Name && is_suffixed() && code.target(at) == Some(first) {
            spans.push(Span::new(body.start(at), body.start(at) + name.len() as u32));
        }
        if body.kind(at) != Kind::Name || body.word(at) != name || body.form == Form::Pragma {
            continue;
        }
        let is_mention = match code.meaning(at) {
            Meaning::Declares(it) => {
                subject.family.contains(&it) || it.kind == DeclKind::Constructor && it.parent() == Some(first)
            }
            Meaning::Uses(member) => is_subject(&with_alias(code, at, member)),
            Meaning::Ambiguous(members) if members.iter().all(is_subject) => true,
            Meaning::Ambiguous(members) if members.iter().any(is_subject) => {
                refuse!("`{name}` at {} may be this or another overload.", here())
            }
            Meaning::Unknown if could_be(code, at, first) => {
                refuse!("`{name}` at {} cannot be resolved, and may be a use.", here())
            }
            _ => false,
        };
        if is_mention && body.is_in_yul(at) && is_taken_in_yul(source, first, new_name) {
            refuse!("`{new_name}` is reserved in assembly, where `{name}` stands at {}.", here());
        }
        spans.extend(is_mention.then_some(body.token_span(at)));
    }
    Ok(spans)
}

/// Whether a name that was not resolved could still be `symbol`.
fn could_be<'a>(code: &Code<'_, 'a>, at: TokenId, symbol: Symbol<'a>) -> bool {
    let is_member = code.body.kind_before(at) == Kind::Dot;
    match symbol.kind {
        _ if code.body.is_label(at) => false,
        DeclKind::Parameter | DeclKind::Field if code.body.named_argument_of(at).is_some() => true,
        DeclKind::Field | DeclKind::EnumValue => is_member,
        _ if symbol.is_global() => true,
        _ => !is_member && std::ptr::eq(code.source, symbol.source) && code.body.span.contains(symbol.offset),
    }
}

/// Whether assembly would refuse `symbol` under this name, or take the name for something else.
fn is_taken_in_yul(source: &Source, symbol: Symbol, name: &str) -> bool {
    let hides_global = is_declared_in_yul(symbol) && Owner::Global.builtins().iter().any(|it| it.name == name);
    let has_old_suffix = source.predates(7) && (name.ends_with("_slot") || name.ends_with("_offset"));
    is_reserved_in_yul(name) || hides_global || has_old_suffix
}

fn is_declared_in_yul(symbol: Symbol) -> bool {
    let is_yul = |it: Symbol| matches!(it.kind, DeclKind::YulVariable | DeclKind::YulFunction);
    is_yul(symbol) || symbol.parent().is_some_and(is_yul)
}
