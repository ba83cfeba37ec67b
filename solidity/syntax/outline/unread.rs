//! Notices a declaration that the outline lacks, or has only in part.

use super::decl::{Decl, DeclKind};
use crate::syntax::Kind;
use crate::syntax::body::{Body, Expected, Form, StmtKind};

/// Whether `decls`, which were read from a piece, may not be all that its head declares.
pub fn is_unread(body: &Body, decls: &[Decl]) -> bool {
    match body.form {
        _ if body.tokens().is_empty() => body.refusal.is_some(),
        Form::Pragma | Form::ContractEnd => false,
        Form::Import | Form::Using => has_error_in_head(body),
        _ => has_error_in_head(body) || !agrees(body, decls),
    }
}

/// Whether tree-sitter found the name and the parameters or fields that the piece's own parser did.
fn agrees(body: &Body, decls: &[Decl]) -> bool {
    let Some((owner, inner)) = decls.split_first() else { return false };
    let is_parameter_or_field =
        |it: &&Decl| matches!(it.kind, DeclKind::Parameter | DeclKind::Return | DeclKind::Field);
    let is_child = |(index, decl): &(usize, &Decl)| decl.up as usize == index + 1;
    let own = inner.iter().enumerate().filter(is_child).map(|(_, decl)| decl);
    let parsed = body.stmts().filter(|&it| matches!(body[it].kind, StmtKind::Slot(_)));
    body.name.is_none_or(|name| body.start(name) == owner.offset)
        && (body.form != Form::Variable || owner.type_name.is_some())
        && own.filter(is_parameter_or_field).filter(|it| it.type_name.is_some()).count() == parsed.count()
}

/// A missing `;` or body at the very end hides nothing, and nor does an error in a value or a body.
fn has_error_in_head(body: &Body) -> bool {
    let end = body.equals_sign().unwrap_or(body.head().end);
    body.errors.iter().any(|error| match error.expected {
        Expected::Token(Kind::Semicolon) | Expected::BodyOrSemicolon => error.found < end,
        _ => error.found <= end,
    })
}
