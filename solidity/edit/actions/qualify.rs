//! Qualifies an unknown name that a contract or an enum declares: `SoldOut` becomes `IShop.SoldOut`.

use super::shared::since;
use super::shared::spelling::Speller;
use super::{Action, Context};
use crate::edit::verify::Trial;
use crate::edit::{Edit, View};
use crate::sema::code::{Code, Meaning};
use crate::sema::reachable::import_closure;
use crate::sema::types::Type;
use crate::syntax::body::{self, Body, ExprId, ExprKind, Node, StmtKind};
use crate::syntax::outline::DeclKind;
use crate::syntax::source::{Source, Symbol};
use crate::syntax::words::find_word;

/// Each costs a trial.
const MAX_CANDIDATES: usize = 8;

/// Puts the qualifications of the name at `offset` before its other fixes. A name that exists as it is written is no
/// typo, and needs no second declaration.
pub fn put_before(context: &Context, offset: u32, mut others: Vec<Action>) -> Vec<Action> {
    let mut actions = fixes(context, offset).unwrap_or_default();
    if !actions.is_empty() {
        for other in &mut others {
            other.is_preferred = false;
        }
    }
    actions.extend(others);
    actions
}

/// Whether the file's compiler lets it emit an event of a contract that it does not inherit from.
pub fn can_emit_foreign_events(view: View) -> bool {
    !Context::new(view).is_before(since::FOREIGN_EVENTS)
}

fn fixes(context: &Context, offset: u32) -> Option<Vec<Action>> {
    let view = context.view;
    let code = view.resolver.code_at(view.source, offset + 1);
    let body = &*code.body;
    let at = body.token_at(offset)?;
    let expr = body.named_by(at)?;
    if !matches!(body[expr].kind, ExprKind::Name(_)) || !matches!(code.meaning(at), Meaning::Unknown) {
        return None;
    }
    let name = body.word(at);
    let mut candidates = declared_in(&import_closure(view.project, view.source), name);
    // The search reads every file, and what it looks for has a capital by convention.
    if candidates.is_empty() && name.starts_with(char::is_uppercase) {
        let mut sources = view.project.search_text(&|text| find_word(text.as_bytes(), name).next().is_some());
        sources
            .retain(|it| !view.project.is_dependency(&it.path) && context.allowed_by_pragmas(it).meets(context.solc()));
        candidates = declared_in(&sources, name);
    }
    candidates.retain(|&it| may_stand_at(body, expr, it.kind) && is_reachable(view, it));
    if let Some(expected) = expected_enum(&code, expr)
        && candidates.iter().any(|it| it.parent() == Some(expected))
    {
        candidates.retain(|it| it.parent() == Some(expected));
    }

    let mut actions = Vec::new();
    for candidate in candidates.iter().take(MAX_CANDIDATES) {
        let mut speller = Speller::new(view, code.place(at));
        let Some(owner) = candidate.parent().and_then(|it| speller.name(it)) else { continue };
        let mut edits = speller.into_edits();
        let origin = if edits.is_empty() { String::new() } else { format!(", from {}", candidate.source.path) };
        edits.push(Edit::insert(body.start(at), format!("{owner}.")));
        let action = Action::new(format!("Change it to `{owner}.{name}`{origin}"), view.source, edits);
        if Trial::new(view.project, &action.edits).removes_errors() {
            actions.push(action);
        }
    }
    if let [only] = &mut actions[..] {
        only.is_preferred = candidates.len() <= MAX_CANDIDATES;
    }
    Some(actions)
}

/// What the contracts and enums of `sources` declare under this name. One stands for all its overloads.
fn declared_in<'a>(sources: &[&'a Source], name: &str) -> Vec<Symbol<'a>> {
    let mut found = Vec::new();
    for source in sources {
        let owners = source.symbols().filter(|it| it.kind.is_contract() || it.kind == DeclKind::Enum);
        found.extend(owners.filter_map(|owner| owner.children().find(|it| it.name == name)));
    }
    found
}

fn may_stand_at(body: &Body, name: ExprId, kind: DeclKind) -> bool {
    match body[name].context {
        body::Context::Yul => return false,
        body::Context::Path => return kind.is_type() && !body.is_invoked(name),
        body::Context::Value => {}
    }
    let call = body.call_of(name);
    match body[body.statement_of(Node::Expr(name))].kind {
        StmtKind::Emit(emitted) if call == Some(emitted) => kind == DeclKind::Event,
        StmtKind::Revert(error) if call == Some(error) => kind == DeclKind::Error,
        _ => kind.is_type() || matches!(kind, DeclKind::Event | DeclKind::Error | DeclKind::EnumValue),
    }
}

fn is_reachable(view: View, member: Symbol) -> bool {
    member.kind != DeclKind::Event || member.is_in_library() || can_emit_foreign_events(view)
}

fn expected_enum<'a>(code: &Code<'_, 'a>, expr: ExprId) -> Option<Symbol<'a>> {
    match code.expected(expr)?.ty {
        Type::Enum(declared) => Some(declared),
        _ => None,
    }
}
