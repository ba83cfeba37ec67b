//! Finds the words of a file that are the subject's name, and refuses where one cannot be told from another name.

use super::subject::{Subject, with_alias};
use super::{Result, place, refuse, yul};
use crate::edit::inheritdoc::{inheritdoc_names, is_only_in_inheritdoc};
use crate::sema::code::{Code, Meaning};
use crate::sema::resolve::Resolver;
use crate::syntax::body::Form;
use crate::syntax::outline::DeclKind;
use crate::syntax::source::{Source, Symbol};
use crate::syntax::text::Span;
use crate::syntax::words::is_name_char;
use crate::syntax::{Kind, TokenId};
use std::collections::BTreeSet;

pub fn in_file<'a>(
    resolver: &Resolver<'a>,
    subject: &Subject<'a>,
    source: &'a Source,
    new_name: &str,
) -> Result<BTreeSet<Span>> {
    let [slot, offset] = yul::OLD_SUFFIXES.map(|suffix| format!("{}{suffix}", subject.name));
    let mut spans = BTreeSet::new();
    for code in resolver.code_with(source, &[subject.name, &slot, &offset]) {
        if subject.symbol.is_local() && !code.body.span.contains(subject.symbol.offset) {
            continue;
        }
        spans.extend(in_docs(subject, &code));
        check_unclosed(subject.name, &code)?;
        spans.extend(in_tokens(subject, &code, new_name)?);
    }
    Ok(spans)
}

fn in_docs<'a>(subject: &Subject<'a>, code: &Code<'_, 'a>) -> Vec<Span> {
    let mut spans = Vec::new();
    for named in code.doc_uses() {
        if !is_only_in_inheritdoc(named.target) && subject.family.contains(&named.target) {
            spans.push(named.span);
        }
    }
    for name in inheritdoc_names(code) {
        if subject.is_named_by(&(&name.member).into()) {
            spans.push(name.span);
        }
    }
    spans.retain(|span| span.of(code.body.text) == subject.name);
    spans
}

/// What a missing quote or `*/` hides may be code.
fn check_unclosed(name: &str, code: &Code) -> Result<()> {
    let body = &code.body;
    // A cursor at the end of a string or comment is inside it only if that is not closed.
    let strings = body.tokens().iter().filter_map(|at| body.string_at(body.token_span(at).end));
    let comment = body.comment_at(body.span.end).filter(|it| it.is_block);
    for span in strings.map(|at| body.token_span(at)).chain(comment.map(|it| it.span)) {
        if span.of(body.text).split(|c| !is_name_char(c)).any(|word| word == name) {
            let place = place(code.source, span.start);
            refuse!("The string or comment at {place} is not closed, and may hide a use of `{name}`.");
        }
    }
    Ok(())
}

fn in_tokens<'a>(subject: &Subject<'a>, code: &Code<'_, 'a>, new_name: &str) -> Result<Vec<Span>> {
    let body = &code.body;
    let name = subject.name;
    let mut spans = Vec::new();
    for at in body.tokens().iter().filter(|&at| body.kind(at) == Kind::Name) {
        let Some(suffix) = body.word(at).strip_prefix(name) else { continue };
        let start = body.start(at);
        if yul::OLD_SUFFIXES.contains(&suffix) && body.is_in_yul(at) && code.target(at) == Some(subject.symbol) {
            spans.push(Span::new(start, start + name.len() as u32));
        }
        if !suffix.is_empty() || body.form == Form::Pragma || !means_subject(subject, code, at)? {
            continue;
        }
        if body.is_in_yul(at) && yul::is_taken(code.source, subject.symbol, new_name) {
            refuse!("`{new_name}` is reserved in assembly, where `{name}` stands at {}.", place(code.source, start));
        }
        spans.push(body.token_span(at));
    }
    Ok(spans)
}

/// For a token that is spelled as the subject.
fn means_subject<'a>(subject: &Subject<'a>, code: &Code<'_, 'a>, at: TokenId) -> Result<bool> {
    let name = subject.name;
    let here = || place(code.source, code.body.start(at));
    Ok(match code.meaning(at) {
        Meaning::Declares(declared) => {
            let is_its_constructor =
                declared.kind == DeclKind::Constructor && declared.parent() == Some(subject.symbol);
            subject.family.contains(&declared) || is_its_constructor
        }
        Meaning::Uses(target) => subject.is_named_by(&with_alias(code, at, target)),
        Meaning::Ambiguous(targets) if targets.iter().all(|it| subject.is_named_by(it)) => true,
        Meaning::Ambiguous(targets) if targets.iter().any(|it| subject.is_named_by(it)) => {
            refuse!("`{name}` at {} may be this or another overload.", here())
        }
        Meaning::Unknown if could_be(code, at, subject.symbol) => {
            refuse!("`{name}` at {} cannot be resolved, and may be a use.", here())
        }
        Meaning::Ambiguous(_) | Meaning::Unknown => false,
    })
}

/// Whether a name that was not resolved could still be `symbol`.
fn could_be<'a>(code: &Code<'_, 'a>, at: TokenId, symbol: Symbol<'a>) -> bool {
    if code.body.is_label(at) {
        return false;
    }
    let is_member = code.body.kind_before(at) == Kind::Dot;
    match symbol.kind {
        DeclKind::Parameter | DeclKind::Field if code.body.named_argument_of(at).is_some() => true,
        DeclKind::Field | DeclKind::EnumValue => is_member,
        _ if symbol.is_global() => true,
        _ => !is_member && std::ptr::eq(code.source, symbol.source) && code.body.span.contains(symbol.offset),
    }
}
