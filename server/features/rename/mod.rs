//! Rename. It gives edits only when it is sure that it has every use and that no name changes its meaning.

mod clashes;
mod trial;

use super::{Edit, Edits, View};
use crate::project::code_with;
use solidx::builtins::is_reserved_in_yul;
use solidx::code::Meaning;
use solidx::syntax::{Form, Kind, string_value, words};
use solidx::{Code, DeclKind, Source, Span, Symbol, World};
use std::collections::BTreeSet;

/// Why nothing is renamed.
pub struct Refusal(pub String);

type Result<T> = std::result::Result<T, Refusal>;

macro_rules! refuse {
    ($($message:tt)*) => { return Err($crate::features::rename::Refusal(format!($($message)*))) };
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
    let Some(mention) = view.mention_at(offset) else { refuse!("There is no name here to rename.") };
    let word = mention.span.of(&view.source.text);
    let is_name = mention.token.is_none_or(|at| mention.code.tokens.kind(at) == Kind::Name);
    let symbol = match &mention.meaning {
        _ if !is_name => refuse!("`{word}` is part of the language, not a name that can be renamed."),
        Meaning::Declares(symbol) => *symbol,
        Meaning::Uses(member) => match member.alias.or(member.symbol()) {
            Some(symbol) => symbol,
            None => refuse!("`{word}` is a built-in and cannot be renamed."),
        },
        Meaning::Ambiguous(_) => refuse!("`{word}` is overloaded, and the code here does not say which one is meant."),
        Meaning::Unknown if mention.token.is_some_and(|at| mention.code.is_label(at)) => {
            refuse!("`{word}` only labels a part of a type, and such names are not followed. Edit it by hand.")
        }
        Meaning::Unknown => refuse!("The declaration of `{word}` was not found."),
    };
    // An old-style constructor is named by its contract.
    let symbol = symbol.contract().filter(|_| symbol.kind == DeclKind::Constructor).unwrap_or(symbol);
    view.project.distrust_survey();
    let family = view.project.family(view.resolver, symbol);
    if let Some(foreign) = family.iter().find(|it| view.project.is_dependency(&it.source.path)) {
        refuse!("`{word}` is declared in a dependency, at {}.", place(foreign.source, foreign.offset));
    }
    Ok((mention.span, family))
}

pub fn rename(view: View, offset: u32, new_name: &str) -> Result<Edits> {
    let (_, family) = subject_at(view, offset)?;
    if !words::is_identifier(new_name) {
        refuse!("`{new_name}` is not a valid name: use letters, digits, `_` and `$`, and start with no digit.");
    }
    if words::is_reserved(new_name) || family[0].kind == DeclKind::Error && matches!(new_name, "Error" | "Panic") {
        refuse!("`{new_name}` is a keyword or reserved word of Solidity.");
    }
    let name = &*family[0].decl().name;
    if name == new_name {
        return Ok(Edits::new());
    }
    let subject = Subject { sources: sources_seeing(view, &family)?, family, name };
    let mut edits = Edits::new();
    for &source in &subject.sources {
        let mut spans = BTreeSet::new();
        for code in code_with(view.resolver, source, &[name, &format!("{name}_slot"), &format!("{name}_offset")]) {
            spans.extend(mentions(view, &subject, &code, new_name)?);
        }
        if let Some(span) = spans.first().filter(|_| view.project.is_dependency(&source.path)) {
            refuse!("`{name}` is used in a dependency, at {}.", place(source, span.start));
        }
        if let Some(other) = view.project.linked_paths(&source.path).first().filter(|_| !spans.is_empty()) {
            refuse!("{} and {other} are one file, through a symbolic link, and would be edited twice.", source.path);
        }
        if !spans.is_empty() {
            edits.insert(source.path.clone(), spans.into_iter().map(|span| Edit::replace(span, new_name)).collect());
        }
    }
    clashes::check(view, &subject, new_name)?;
    trial::check(view, &subject, &edits, new_name)?;
    Ok(edits)
}

fn sources_seeing<'a>(view: View<'_, 'a>, family: &[Symbol<'a>]) -> Result<Vec<&'a Source>> {
    let project = view.project;
    if family[0].is_local() {
        return Ok(vec![family[0].source]);
    }
    if project.index.is_none() {
        refuse!("There is no index yet, so uses in other files cannot be found. Run `solidx index`.");
    }
    let mut paths: BTreeSet<String> = family.iter().flat_map(|it| project.files_seeing(&it.source.path)).collect();
    paths.extend(project.files_with_gaps());
    let mut sources = Vec::new();
    for path in &paths {
        match project.source(path) {
            Some(source) if source.outline.refusal().is_none() => sources.push(source),
            None if !project.absolute(path).exists() => {}
            _ => refuse!("{path} cannot be read, so it may hold a use that would be missed."),
        }
    }
    Ok(sources)
}

/// The words in one piece that are the subject's name.
fn mentions<'a>(view: View<'_, 'a>, subject: &Subject<'a>, code: &Code<'_, 'a>, new_name: &str) -> Result<Vec<Span>> {
    let (tokens, source, name, first) = (&code.tokens, code.source, subject.name, subject.family[0]);
    if first.is_local() && !tokens.span.contains(first.offset) {
        return Ok(Vec::new());
    }
    let is_subject = |member: &solidx::resolve::Member<'a>| {
        member.alias.or(member.symbol()).is_some_and(|it| subject.family.contains(&it))
    };
    let in_docs = code.doc_uses().into_iter().filter(|it| it.span.of(tokens.text) == name);
    let in_docs = in_docs.filter(|it| {
        subject.family.contains(&it.target)
            || view
                .resolver
                .file_scope(source, Some(name))
                .iter()
                .any(|member| member.symbol() == Some(it.target) && is_subject(member))
    });
    let mut spans: Vec<Span> = in_docs.map(|it| it.span).collect();
    // What a missing quote or `*/` hides may be code.
    let end = tokens.span.end;
    let unclosed = tokens.indices().filter_map(|at| tokens.string_at(tokens[at].span.end)).map(|at| tokens[at].span);
    let mut unclosed = unclosed.chain(tokens.comment_at(end).filter(|it| it.is_block).map(|it| it.span));
    if let Some(span) = unclosed.find(|it| it.of(tokens.text).split(|c| !words::is_name_char(c)).any(|it| it == name)) {
        refuse!(
            "The string or comment at {} is not closed, and may hide a use of `{name}`.",
            place(source, span.start)
        );
    }
    for at in tokens.indices() {
        let here = || place(source, tokens.start(at));
        if tokens.kind(at) == Kind::String
            && !view.project.is_dependency(&source.path)
            && first.is_externally_callable()
        {
            let is_signature = |abi: solidx::abi::Abi| abi.signature.as_bytes() == string_value(tokens.word(at));
            if tokens.word(at.wrapping_sub(2)) == "encodeWithSignature"
                && view.resolver.abi(first).is_some_and(is_signature)
            {
                refuse!(
                    "The string at {} may call `{name}` by its signature. Use `abi.encodeCall` there first.",
                    here()
                );
            }
        }
        let is_suffixed =
            || tokens[at].in_yul && matches!(tokens.word(at).strip_prefix(name), Some("_slot" | "_offset"));
        if tokens.kind(at) == Kind::Name && is_suffixed() && code.target(at) == Some(first) {
            spans.push(Span::new(tokens.start(at), tokens.start(at) + name.len() as u32));
        }
        if tokens.kind(at) != Kind::Name || tokens.word(at) != name || tokens.form == Form::Pragma {
            continue;
        }
        let is_mention = match code.meaning(at) {
            Meaning::Declares(it) => {
                subject.family.contains(&it) || it.kind == DeclKind::Constructor && it.parent() == Some(first)
            }
            Meaning::Uses(member) => is_subject(&member),
            Meaning::Ambiguous(members) if members.iter().all(is_subject) => true,
            Meaning::Ambiguous(members) if members.iter().any(is_subject) => {
                refuse!("`{name}` at {} may be this or another overload.", here())
            }
            Meaning::Unknown if could_be(code, at, first) => {
                refuse!("`{name}` at {} cannot be resolved, and may be a use.", here())
            }
            _ => false,
        };
        if is_mention && tokens[at].in_yul && is_reserved_in_yul(new_name) {
            refuse!("`{new_name}` is reserved in assembly, where `{name}` stands at {}.", here());
        }
        spans.extend(is_mention.then_some(tokens[at].span));
    }
    Ok(spans)
}

/// Whether a name that was not resolved could still be `symbol`.
fn could_be<'a>(code: &Code<'_, 'a>, at: usize, symbol: Symbol<'a>) -> bool {
    let is_member = code.tokens.kind(code.tokens.before(at)) == Kind::Dot;
    match symbol.kind {
        _ if code.is_label(at) => false,
        DeclKind::Parameter | DeclKind::Field if code.argument_name_brace(at).is_some() => true,
        DeclKind::Field | DeclKind::EnumValue => is_member,
        _ if symbol.is_global() => true,
        _ => !is_member && std::ptr::eq(code.source, symbol.source) && code.tokens.span.contains(symbol.offset),
    }
}
