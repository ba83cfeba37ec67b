//! A data location that is missing, or not allowed where it stands.

use super::wording::list;
use super::{Checker, Diagnostic, codes};
use crate::sema::code::Code;
use crate::sema::types::Type;
use crate::syntax::TokenRange;
use crate::syntax::body::{Body, ExprKind, Form, Node, StmtKind, Variable};
use crate::syntax::outline::{DeclKind, Location, Visibility};
use crate::syntax::source::Symbol;

const ANY: &[Location] = &[Location::Memory, Location::Calldata, Location::Storage];
const NOT_STORAGE: &[Location] = &[Location::Memory, Location::Calldata];

/// Each variable of a piece, with the locations that it may have if it is of a reference type.
fn variables<'a>(code: &Code<'_, 'a>) -> Vec<(Variable, &'static [Location])> {
    let body = &*code.body;
    let mut found = Vec::new();
    let of_head = code.owner().map_or(&[][..], in_head);
    for statement in body.stmts().map(|it| &body[it]).filter(|it| !it.is_broken) {
        match &statement.kind {
            StmtKind::Slot(variable) if body.form != Form::Struct => found.push((*variable, of_head)),
            StmtKind::Locals { variables, .. } => found.extend(variables.iter().flatten().map(|&it| (it, ANY))),
            StmtKind::Try { returns: variables, .. } | StmtKind::Catch { parameters: variables, .. } => {
                found.extend(variables.iter().map(|&it| (it, &[Location::Memory][..])));
            }
            _ => {}
        }
    }
    for expr in body.exprs().filter(|&it| !body[body.statement_of(Node::Expr(it))].is_broken) {
        if let ExprKind::FunctionType(function) = &body[expr].kind {
            let allowed = if body.is_external(function) { NOT_STORAGE } else { ANY };
            found.extend(function.parameters.iter().chain(&function.returns).map(|&it| (it, allowed)));
        }
    }
    found
}

fn in_head(owner: Symbol) -> &'static [Location] {
    match owner.kind {
        DeclKind::Event | DeclKind::Error => &[],
        DeclKind::Constructor => &[Location::Memory, Location::Storage],
        _ if owner.is_in_library() || owner.written_visibility < Some(Visibility::Public) => ANY,
        _ => NOT_STORAGE,
    }
}

/// `None` if its type is not known.
fn allowed(code: &Code, variable: &Variable, for_references: &'static [Location]) -> Option<&'static [Location]> {
    let Type::Name(ty) = code.type_of(variable.ty) else { return None };
    if ty.is_unknown() {
        return None;
    }
    Some(if ty.location().is_some() { for_references } else { &[] })
}

/// The data locations that 0.8 allows the variable which starts at `offset`. With none, it must have none.
pub fn allowed_locations(code: &Code, offset: u32) -> Option<&'static [Location]> {
    let starts_there = |variable: &Variable| code.body.expr_span(variable.ty).start == offset;
    let (variable, for_references) = variables(code).into_iter().find(|(variable, _)| starts_there(variable))?;
    allowed(code, &variable, for_references)
}

fn tokens_of(body: &Body, variable: &Variable) -> TokenRange {
    let ty = body[variable.ty].tokens;
    TokenRange::new(ty.start, variable.name.or(variable.location).map_or(ty.end, |it| it.next()))
}

impl Checker<'_, '_, '_> {
    pub(super) fn locations(&mut self) {
        let code = self.code;
        let body = &*self.code.body;
        if self.dialect.may_predate([0, 5, 0])
            || self.dialect.is_too_new()
            || code.owner().is_none_or(|it| it.is_incomplete)
        {
            return;
        }
        for (variable, for_references) in variables(code) {
            let Some(allowed) = allowed(code, &variable, for_references) else { continue };
            let choices = list(&allowed.iter().map(|it| it.as_str()).collect::<Vec<_>>(), "or");
            let message = match Location::of(body, &variable) {
                None if allowed.is_empty() || variable.name.is_some_and(|it| body.starts_line(it)) => continue,
                None => format!("this needs a data location: {choices}"),
                // Older versions allowed fewer in some places, and more in others.
                Some(given) if allowed.contains(&given) || self.dialect.is_old() => continue,
                Some(_) if allowed.is_empty() => "this takes no data location".into(),
                Some(given) => format!("the data location here is {choices}, not `{}`", given.as_str()),
            };
            self.report(Diagnostic::error(codes::DATA_LOCATION, body.span_of(tokens_of(body, &variable)), message));
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::check::testing::check_diagnostics;

    #[test]
    fn locations_that_are_missing_or_not_allowed() {
        check_diagnostics(
            r#"
            contract C {
                event E(string memory s);
                     // ^^^^^^^^^^^^^^^ error 6651: this takes no data location
                constructor(bytes calldata b) {}
                         // ^^^^^^^^^^^^^^^^ error 6651
                function f(string s) external pure returns (uint256 memory) {}
                        // ^^^^^^^^ error 6651: this needs a data location: `memory` or `calldata`
                                                         // ^^^^^^^^^^^^^^ error 6651
                function g(bytes storage b) internal pure { bytes copy = b; copy[0] = 0; }
                                                         // ^^^^^^^^^^ error 6651
                function h(bytes storage b) public {}
                        // ^^^^^^^^^^^^^^^ error 6651
            }
            library L { function f(bytes storage b) public {} }
        "#,
        );
    }
}
