//! Puts the bases of a contract in an order that solc accepts. Each takes its arguments and comments along.

use super::{Action, Context, stubs};
use crate::edit::{Edit, View};
use crate::sema::resolve::Resolver;
use crate::syntax::body::{Body, StmtKind};
use crate::syntax::outline::DeclKind;
use crate::syntax::source::Symbol;
use crate::syntax::text::Span;
use crate::syntax::{Kind, TokenRange, comments};

/// One entry of the list after `is`.
struct Entry {
    /// The base with its arguments, and the comments before it.
    text: Span,
    /// The comments that end its line, with the space before them. Empty where they would go.
    trailing_comments: Span,
}

pub fn fix<'a>(context: &Context<'_, 'a>, contract: Symbol<'a>) -> Option<Action> {
    let view = context.view;
    let bases = view.resolver.direct_bases(contract);
    if !view.resolver.knows_bases(contract) || view.resolver.is_linearizable(contract) {
        return None;
    }
    let order = view.resolver.valid_base_order(contract)?;
    let mut edits = vec![reorder(view, contract, &order)?];
    let names: Vec<String> = order.iter().map(|&position| contract.clauses().bases[position].to_string()).collect();
    let mut title = format!("Reorder the bases as `{}`", names.join(", "));

    // solc says what the contract must override only once its bases have an order.
    let reordered = order.iter().map(|&position| bases[position]).collect();
    let resolver = Resolver::assuming_bases(view.project, contract, reordered);
    let mut missing = resolver.unimplemented(contract);
    if contract.is_abstract {
        // It need only settle what several bases declare.
        missing.retain(|&member| resolver.overridden_in(contract, member).len() > 1);
    }
    if contract.kind == DeclKind::Contract
        && let Some(overrides) = stubs::write(&context.with_resolver(&resolver), contract, missing)
    {
        edits.extend(overrides);
        edits.sort_by_key(|it| it.span);
        title += ", and write the missing functions";
    }
    Some(Action::new(title, view.source, edits))
}

/// `order` has, for each place in the list, the present position of the base that goes there.
fn reorder(view: View, contract: Symbol, order: &[usize]) -> Option<Edit> {
    let old = &view.source.text;
    let body = contract.piece_body();
    let entries = entries(view, &body);
    if entries.len() != order.len() || !body.errors.is_empty() {
        return None;
    }
    let start = entries.first()?.text.start;
    let mut text = String::new();
    let mut copied = start;
    for (entry, &position) in entries.iter().zip(order) {
        let moved = &entries[position];
        text += Span::new(copied, entry.text.start).of(old);
        text += moved.text.of(old);
        text += Span::new(entry.text.end, entry.trailing_comments.start).of(old);
        text += moved.trailing_comments.of(old);
        copied = entry.trailing_comments.end;
        let rest = view.source.line_after(copied);
        if !moved.trailing_comments.is_empty() && !rest.trim().is_empty() {
            text += view.source.line_break();
            text += view.source.indent_at(entry.text.start);
            copied += (rest.len() - rest.trim_start().len()) as u32;
        }
    }
    Some(Edit::replace(Span::new(start, copied), text))
}

fn entries(view: View, body: &Body) -> Vec<Entry> {
    let mut entries: Vec<Entry> = Vec::new();
    for statement in body.stmts() {
        let StmtKind::Invocation(invocation) = body[statement].kind else { continue };
        let tokens = body[invocation].tokens;
        let base = body.span_of(tokens);
        let previous_end = entries.last().map_or(0, |it| it.trailing_comments.end);
        let leading = comments(body.text, body.gap_before(tokens.start)).find(|it| it.span.start >= previous_end);
        let start = leading.map_or(base.start, |it| it.span.start);

        // A comment between a base and what follows on its line belongs to the base.
        let is_line_end = body.starts_line(tokens.end);
        let last_comment = comments(body.text, body.gap_before(tokens.end)).last();
        let end = if is_line_end { base.end } else { last_comment.map_or(base.end, |it| it.span.end) };
        entries
            .push(Entry { text: Span::new(start, end), trailing_comments: trailing_comments(view, body, tokens, end) });
    }
    entries
}

/// The comments that end the line of a base whose text ends at `end`. They follow its comma, if that is on the line.
fn trailing_comments(view: View, body: &Body, base: TokenRange, end: u32) -> Span {
    let has_comma = body.kind(base.end) == Kind::Comma && !body.starts_line(base.end);
    let next = if has_comma { base.end.next() } else { base.end };
    let start = if has_comma { body.token_span(base.end).end } else { end };
    if !body.starts_line(next) {
        return Span::new(start, start);
    }
    let line = view.source.line_at(start);
    let on_line = comments(body.text, body.gap_before(next)).take_while(|it| it.span.start < line.end);
    Span::new(start, on_line.last().map_or(start, |it| it.span.end))
}
