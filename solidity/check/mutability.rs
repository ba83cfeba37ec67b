//! A `view` function that changes state, a `pure` one that reads it, and `msg.value` where no Ether can come.

use super::dialect::Dialect;
use super::{Checker, Diagnostic, codes};
use crate::sema::builtins::{Owner, StateAccess};
use crate::sema::code::Code;
use crate::sema::resolve::{Resolver, Via};
use crate::sema::types::{Def, FunctionKind, Length, Type};
use crate::syntax::body::{Context, ExprId, ExprKind, Form, FullExprId, StmtKind};
use crate::syntax::outline::{DeclKind, Mutability, StateMutability, Visibility};
use crate::syntax::source::{Source, Symbol};
use crate::syntax::text::Span;
use rustc_hash::FxHashMap;

/// What an expression does by itself, the expressions inside it aside.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Need {
    Read,
    /// It reads `msg.value`.
    Value,
    Write,
}

/// Whether it is itself the target of an assignment, of `++` or of `delete`.
fn is_assigned(code: &Code, mut expr: ExprId) -> bool {
    while let Some(parent) = code.body[expr].parent {
        match code.body[parent].kind {
            ExprKind::Tuple(_) => expr = parent,
            ExprKind::Assign { target, .. } => return target == expr,
            ExprKind::Unary { op, .. } => return op.writes(),
            _ => return false,
        }
    }
    false
}

/// `this.f.selector` is a constant.
fn is_in_selector(code: &Code, this: ExprId) -> bool {
    let body = &code.body;
    let mut members = std::iter::successors(body[this].parent, |&it| body[it].parent).map_while(|it| body.name_of(it));
    members.nth(1).is_some_and(|it| body.word(it) == "selector")
}

/// solc lets a `pure` function read an immutable that is given a number where it is declared.
fn has_literal_value<'a>(resolver: &Resolver<'a>, variable: Symbol<'a>) -> bool {
    let code = resolver.code_declaring(variable);
    let Some(value) = code.initializer(variable) else { return false };
    let ty = code.type_of(value);
    ty.is_unknown() || matches!(ty, Type::Number(_))
}

fn need_of_call(code: &Code, call: ExprId) -> Option<Need> {
    let function = code.function_called(call)?;
    let context = code.body[call].context;
    let runs_no_code = matches!(function.kind, FunctionKind::Struct | FunctionKind::Error | FunctionKind::Modifier);
    // What an assembly function does is found in its own body.
    let is_yul_function = context == Context::Yul && function.symbol().is_some();
    let is_incomplete = function.symbol().is_some_and(|it| it.is_incomplete);
    if runs_no_code || context == Context::Path || is_yul_function || is_incomplete {
        return None;
    }
    match function.mutability {
        StateMutability::Pure => None,
        StateMutability::View => Some(Need::Read),
        StateMutability::Nonpayable | StateMutability::Payable => Some(Need::Write),
    }
}

fn need(code: &Code, expr: ExprId) -> Option<Need> {
    let body = &code.body;
    let in_storage = || Some(if is_assigned(code, expr) { Need::Write } else { Need::Read });
    let receiver = match body[expr].kind {
        ExprKind::Call(_) => return need_of_call(code, expr),
        _ if body[expr].context != Context::Value => return None,
        ExprKind::Index { base, .. } if code.type_of(base).is_in_storage() => return in_storage(),
        ExprKind::Member { base, .. } => Some(code.type_of(base)),
        _ => None,
    };
    let member = code.member(expr)?;
    match (member.def, receiver) {
        (Def::Symbol(field), Some(receiver)) if field.kind == DeclKind::Field && receiver.is_in_storage() => {
            in_storage()
        }
        (Def::Symbol(variable), _) if variable.kind == DeclKind::StateVariable && member.via == Via::Scope => {
            match variable.mutability? {
                Mutability::Constant => None,
                Mutability::Immutable if has_literal_value(code.resolver, variable) => None,
                Mutability::Immutable => Some(Need::Read),
                Mutability::Mutable | Mutability::Transient => in_storage(),
            }
        }
        (Def::Symbol(_), _) => None,
        (Def::Builtin(builtin), Some(Type::Magic(Owner::Msg))) if builtin.name == "value" => Some(Need::Value),
        (Def::Builtin(builtin), _) => {
            let reads = match (builtin.name, receiver) {
                ("length", Some(ty @ Type::Array(array, _))) => ty.is_in_storage() && array.length == Length::Dynamic,
                ("this", None) => !is_in_selector(code, expr),
                ("super", _) => false,
                _ => builtin.parameters.is_none() && builtin.state_access != StateAccess::None,
            };
            reads.then_some(Need::Read)
        }
    }
}

/// solc's code, and what is wrong, if the function may not do this.
fn violation(function: Symbol, need: Need) -> Option<(u32, String)> {
    let name = &function.name;
    let declared = function.state_mutability?;
    let is_exposed = function.written_visibility >= Some(Visibility::Public) && !function.is_in_library();
    match (declared, need) {
        (StateMutability::Pure | StateMutability::View, Need::Write) => {
            Some((codes::WRITES_STATE, format!("changes state, but `{name}` is `{}`", declared.as_str())))
        }
        (StateMutability::Pure, _) => {
            Some((codes::READS_STATE, format!("reads state or the environment, but `{name}` is `pure`")))
        }
        (StateMutability::View | StateMutability::Nonpayable, Need::Value)
            if is_exposed || function.kind == DeclKind::Constructor =>
        {
            Some((codes::VALUE_NEEDS_PAYABLE, format!("reads `msg.value`, but `{name}` is not `payable`")))
        }
        _ => None,
    }
}

impl Checker<'_, '_, '_> {
    /// The gravest thing in a full expression that its function may not do.
    pub(super) fn mutability(&mut self, full: FullExprId) {
        let code = self.code;
        let body = &self.code.body;
        let Some(function) = code.owner() else { return };
        if body.form != Form::Callable || function.is_incomplete || self.dialect.is_old() || self.dialect.is_too_new() {
            return;
        }
        let root = body[full].root;
        if body.subtree(root).any(|expr| code.problem(expr).is_some()) {
            return;
        }
        // Most functions may do anything but read `msg.value`.
        let is_restricted = function.state_mutability < Some(StateMutability::Nonpayable);
        let is_named_value = |expr| body.name_of(expr).is_some_and(|name| body.word(name) == "value");
        let mut gravest: Option<(Need, Diagnostic)> = None;
        for expr in body.subtree(root).filter(|&expr| is_restricted || is_named_value(expr)) {
            let Some(need) = need(code, expr) else { continue };
            let Some((number, fault)) = violation(function, need) else { continue };
            if gravest.as_ref().is_none_or(|&(so_far, _)| need > so_far) {
                let span =
                    body.call(expr).map_or(self.span(expr), |call| body.name_span(body.without_options(call.callee)));
                gravest = Some((need, Diagnostic::error(number, span, format!("this {fault}"))));
            }
        }
        if let Some((_, diagnostic)) = gravest {
            self.report(diagnostic);
        }
    }
}

/// Each need of a modifier's body, the gravest first, with the first place that has it. None if the body has an error.
fn needs_of<'a>(resolver: &Resolver<'a>, modifier: Symbol<'a>) -> Vec<(Need, Span)> {
    let code = resolver.code_declaring(modifier);
    if !code.body.errors.is_empty() || code.body.exprs().any(|it| code.problem(it).is_some()) {
        return Vec::new();
    }
    let mut needs: Vec<_> =
        code.body.exprs().filter_map(|it| Some((need(&code, it)?, code.body.expr_span(it)))).collect();
    needs.sort_by_key(|&(need, _)| std::cmp::Reverse(need));
    needs.dedup_by_key(|&mut (need, _)| need);
    needs
}

/// The functions of a file whose modifiers do what they may not.
pub fn through_modifiers<'a>(resolver: &Resolver<'a>, source: &'a Source, dialect: &Dialect) -> Vec<Diagnostic> {
    if dialect.is_old() || dialect.is_too_new() {
        return Vec::new();
    }
    let mut found = Vec::new();
    let mut needs = FxHashMap::default();
    let members = source.top_level().flat_map(Symbol::children);
    let is_restricted = |it: &Symbol| it.state_mutability.is_some_and(|it| it < StateMutability::Nonpayable);
    for function in members.filter(|it| !it.clauses().modifiers.is_empty()).filter(is_restricted) {
        let code = resolver.code_declaring(function);
        for statement in code.body.stmts() {
            let StmtKind::Invocation(invocation) = code.body[statement].kind else { continue };
            let path = code.body.without_arguments(invocation);
            let Some(modifier) = code.member(path).and_then(|it| it.symbol()) else { continue };
            if modifier.kind != DeclKind::Modifier {
                continue;
            }
            for &(need, place) in needs.entry(modifier).or_insert_with(|| needs_of(resolver, modifier)).iter() {
                let Some((number, fault)) = violation(function, need) else { continue };
                let number =
                    if number == codes::VALUE_NEEDS_PAYABLE { codes::MODIFIER_VALUE_NEEDS_PAYABLE } else { number };
                let diagnostic = Diagnostic::error(number, code.body.expr_span(path), format!("this modifier {fault}"));
                found.push(diagnostic.with_place(modifier.source, place, "it does so here"));
                break;
            }
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use crate::check::testing::check_diagnostics;

    #[test]
    fn what_view_and_pure_forbid() {
        check_diagnostics(
            r#"
            contract Shop {
                struct S { uint256 a; }
                uint256 total;
                uint256 constant FEE = 1;
                event E();
                modifier counts() { total++; _; }
                function a(S storage s) internal view {
                    total = total + 1;
                 // ^^^^^ error 8961: this changes state, but `a` is `view`
                    delete s.a;
                        // ^^^ error 8961
                    emit E();
                      // ^ error 8961
                    assembly { sstore(0, sload(0)) }
                            // ^^^^^^ error 8961
                    s = s;
                }
                function b(S storage s) internal pure {
                    FEE + total;
                       // ^^^^^ error 2527
                    msg.sender;
                 // ^^^^^^^^^^ error 2527
                    a(s);
                 // ^ error 2527
                    (this.c.selector, msg.data, new uint256[](1), S(1));
                }
                function c() external view counts {}
                                        // ^^^^^^ error 8961: this modifier changes state, but `c` is `view`
                function d() external { total = msg.value; }
                                             // ^^^^^^^^^ error 5887
            }
        "#,
        );
    }
}
