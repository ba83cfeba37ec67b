//! Calls: what can be called, with how many arguments and of which types.

use super::names::nearest;
use super::wording::{count, describe, list};
use super::{Checker, Diagnostic, codes};
use crate::present::signature;
use crate::sema::code::Problem;
use crate::sema::resolve::Verdict;
use crate::sema::types::{Function, FunctionKind, Parameter, Type};
use crate::syntax::body::{Call, Context, ExprId, ExprKind, Form, Node, StmtKind};
use crate::syntax::text::Span;
use rustc_hash::FxHashSet;

/// How many overloads a diagnostic points to.
const MAX_CANDIDATES: usize = 8;

fn are_missing(parameters: &[Parameter]) -> String {
    let names: Vec<String> = parameters.iter().map(Parameter::name_or_type).collect();
    let verb = if names.len() == 1 { "is" } else { "are" };
    format!("{} {verb} missing", list(&names, "and"))
}

impl<'a> Checker<'_, '_, 'a> {
    pub(super) fn call(&self, expr: ExprId) -> Option<Diagnostic> {
        let code = self.code;
        let body = &self.code.body;
        let Some(call) = body.call(expr) else { return self.bare_modifier(expr) };
        let callee = body.without_options(call.callee);
        if code.problem(expr) == Some(Problem::NotCallable) && !self.dialect.is_old() {
            let message = format!("{} cannot be called", describe(code.type_of(callee)));
            return Some(Diagnostic::error(codes::NOT_CALLABLE, body.name_span(callee), message));
        }
        if code.problem(callee).is_some() {
            return self.no_overload(expr, call, callee);
        }
        let function = code.function_called(expr)?;
        if function.symbol().is_some_and(|it| it.is_incomplete) {
            return None;
        }
        let is_old_builtin = self.dialect.is_old()
            && function.symbol().is_none()
            && (body[expr].context != Context::Yul || self.dialect.may_predate([0, 6, 0]));
        if is_old_builtin || self.dialect.may_predate([0, 5, 0]) || self.dialect.is_too_new() {
            return None;
        }
        if function.kind == FunctionKind::Cast {
            return self.cast(expr, call, &function);
        }
        let fault = (self.statement_of_call(expr, callee, &function))
            .or_else(|| self.argument_count(expr, call, &function))
            .or_else(|| self.argument_names(call, &function))
            .or_else(|| self.argument_types(expr, call, &function))
            .or_else(|| self.special_arguments(call, &function))?;
        // An overload that could not be read may take these arguments.
        let can_be_overloaded = function.symbol().is_some_and(|it| it.kind.overloads());
        if can_be_overloaded && !code.knows_overloads(callee) {
            return None;
        }
        Some(fault)
    }

    fn no_overload(&self, expr: ExprId, call: &Call, callee: ExprId) -> Option<Diagnostic> {
        let code = self.code;
        let overloads = self.code.overloads(expr);
        let has_other_count =
            |overload: &Function| overload.symbol().is_some() && overload.arguments().len() != call.arguments.len();
        let is_wrong_in_any_version = overloads.iter().all(|it| has_other_count(it))
            && matches!(code.body[callee].kind, ExprKind::Name(_))
            && !self.dialect.may_predate([0, 5, 0]);
        let is_certain = !self.dialect.is_old() || is_wrong_in_any_version;
        if code.problem(callee) != Some(Problem::NoOverload) || !is_certain || self.dialect.is_too_new() {
            return None;
        }
        let given: Vec<String> = call.arguments.iter().map(|it| describe(code.type_of(it.value))).collect();
        let given = if given.is_empty() { "no arguments".into() } else { given.join(", ") };
        let span = code.body.name_span(callee);
        let number = if matches!(code.body[callee].kind, ExprKind::Member { .. }) {
            codes::UNKNOWN_MEMBER
        } else {
            codes::NO_OVERLOAD
        };
        let message = format!("no overload of `{}` takes {given}", span.of(code.body.text));
        let mut diagnostic = Diagnostic::error(number, span, message);
        for overload in overloads.iter().filter_map(|it| it.symbol()).take(MAX_CANDIDATES) {
            diagnostic = diagnostic.with_declaration(Some(overload), &signature::of_symbol(overload).text);
        }
        Some(diagnostic)
    }

    /// A modifier that takes arguments, named without any.
    fn bare_modifier(&self, expr: ExprId) -> Option<Diagnostic> {
        let code = self.code;
        let body = &self.code.body;
        let is_bare = body.form == Form::Callable && body[expr].parent.is_none() && body.is_invoked(expr);
        if !is_bare {
            return None;
        }
        let modifier = code.function_invoked(expr)?;
        if modifier.kind != FunctionKind::Modifier || modifier.parameters.is_empty() {
            return None;
        }
        let message = format!(
            "expected {}, found none; {}",
            count(modifier.parameters.len(), "argument"),
            are_missing(&modifier.parameters)
        );
        let diagnostic = Diagnostic::error(codes::MODIFIER_ARGUMENT_COUNT, self.span(expr), message);
        Some(diagnostic.with_declaration(modifier.symbol(), "it is declared here"))
    }

    /// An event goes with `emit`, and an error with `revert`.
    fn statement_of_call(&self, expr: ExprId, callee: ExprId, function: &Function<'a>) -> Option<Diagnostic> {
        let body = &self.code.body;
        let span = self.code.body.name_span(callee);
        let name = span.of(body.text);
        let is_root = body[expr].parent.is_none();
        let needs = |number, keyword: &str, what: &str| {
            let diagnostic = Diagnostic::error(number, span, format!("`{name}` is {what}, and needs `{keyword}`"));
            let start = self.span(expr).start;
            let is_statement = is_root && matches!(body[body.statement_of(Node::Expr(expr))].kind, StmtKind::Expr(_));
            if is_statement {
                diagnostic.with_fix(format!("Add `{keyword}`"), Span::new(start, start), format!("{keyword} "))
            } else {
                diagnostic
            }
        };
        Some(match (&body[body.statement_of(Node::Expr(expr))].kind, function.kind) {
            (StmtKind::Emit(_), FunctionKind::Event) if is_root => return None,
            (StmtKind::Emit(_), _) if is_root => {
                Diagnostic::error(codes::NOT_AN_EVENT, span, format!("`{name}` is not an event"))
            }
            (StmtKind::Revert(_), kind) if is_root && kind != FunctionKind::Error => {
                Diagnostic::error(codes::NOT_AN_ERROR, span, format!("`{name}` is not an error"))
            }
            (StmtKind::Expr(_), FunctionKind::Error) if is_root => {
                needs(codes::ERROR_WITHOUT_REVERT, "revert", "an error")
            }
            (_, FunctionKind::Event) => needs(codes::EVENT_WITHOUT_EMIT, "emit", "an event"),
            _ => return None,
        })
    }

    fn argument_count(&self, expr: ExprId, call: &Call, function: &Function<'a>) -> Option<Diagnostic> {
        let body = &self.code.body;
        let least = function.arguments().len() - usize::from(function.is_variadic);
        let given = call.arguments.len();
        if given == least || function.is_variadic && given > least {
            return None;
        }
        let number = match (function.kind, function.builtin().map_or("", |it| it.name)) {
            _ if body[expr].context == Context::Yul => codes::YUL_ARGUMENT_COUNT,
            _ if body.is_invoked(call.callee) && body.form == Form::Callable => codes::MODIFIER_ARGUMENT_COUNT,
            _ if body.is_invoked(call.callee) => codes::BASE_ARGUMENT_COUNT,
            _ if function.is_variadic => codes::VARIADIC_ARGUMENT_COUNT,
            (FunctionKind::Struct, _) => codes::STRUCT_ARGUMENT_COUNT,
            (_, "call" | "delegatecall" | "staticcall") if given == 0 => codes::LOW_LEVEL_CALL_WITHOUT_ARGUMENT,
            (_, "call" | "delegatecall" | "staticcall") => codes::LOW_LEVEL_CALL_ARGUMENT_COUNT,
            (_, "keccak256" | "sha256" | "ripemd160") => codes::HASH_ARGUMENT_COUNT,
            (_, "decode") => codes::DECODE_ARGUMENT_COUNT,
            (_, "encodeCall") => codes::ENCODE_CALL_ARGUMENT_COUNT,
            _ => codes::ARGUMENT_COUNT,
        };
        let at_least = if function.is_variadic { "at least " } else { "" };
        let mut message = format!("expected {at_least}{}, found {given}", count(least, "argument"));
        if given < least && function.symbol().is_some() {
            message += &format!("; {}", are_missing(&self.code.missing_parameters(call, function)));
        }
        let span = body.name_span(body.without_options(call.callee));
        Some(Diagnostic::error(number, span, message).with_declaration(function.symbol(), "it is declared here"))
    }

    fn argument_names(&self, call: &Call, function: &Function<'a>) -> Option<Diagnostic> {
        let body = &self.code.body;
        let mut seen = FxHashSet::default();
        for (index, argument) in call.arguments.iter().enumerate() {
            let Some(at) = argument.name else { continue };
            let name = body.word(at);
            let span = body.token_span(at);
            if !seen.insert(name) {
                return Some(Diagnostic::error(
                    codes::DUPLICATE_NAMED_ARGUMENT,
                    span,
                    format!("`{name}` is given twice"),
                ));
            }
            if function.symbol().is_some() && self.code.parameter_position(call, function, index).is_none() {
                let meant = nearest(name, function.arguments().iter().map(|it| it.name));
                let message = format!("there is no parameter `{name}`");
                return Some(Diagnostic::error(codes::UNKNOWN_NAMED_ARGUMENT, span, message).suggesting(meant));
            }
        }
        None
    }

    fn argument_types(&self, expr: ExprId, call: &Call, function: &Function<'a>) -> Option<Diagnostic> {
        let code = self.code;
        let body = &self.code.body;
        let number = match function.builtin().map_or("", |it| it.name) {
            _ if body[expr].context == Context::Yul => return None,
            _ if body.is_invoked(call.callee) && body.form == Form::Callable => codes::MODIFIER_ARGUMENT_TYPE,
            _ if body.is_invoked(call.callee) => codes::BASE_ARGUMENT_TYPE,
            "keccak256" | "sha256" | "ripemd160" => codes::HASH_ARGUMENT_TYPE,
            "call" | "delegatecall" | "staticcall" => codes::LOW_LEVEL_CALL_ARGUMENT_TYPE,
            "decode" => codes::DECODE_ARGUMENT_TYPE,
            _ => codes::ARGUMENT_TYPE,
        };
        for (index, argument) in call.arguments.iter().enumerate() {
            let Some(position) = code.parameter_position(call, function, index) else { continue };
            let found = code.type_of(argument.value);
            let parameter = &function.arguments()[position];
            if code.passes(found, function, position) == Verdict::No && self.is_certain_mismatch(found, &parameter.ty) {
                let diagnostic = self.mismatch(number, argument.value, found, &parameter.ty);
                return Some(diagnostic.with_declaration(parameter.symbol, "the parameter"));
            }
        }
        None
    }

    /// The built-ins whose parameters have no one type.
    fn special_arguments(&self, call: &Call, function: &Function<'a>) -> Option<Diagnostic> {
        let code = self.code;
        let first_wrong = |number, what: &str, is_right: &dyn Fn(&Type<'a>) -> bool| {
            let mut values = call.arguments.iter().map(|it| (it.value, code.type_of(it.value)));
            let (value, found) = values.find(|(_, ty)| !ty.is_partly_unknown() && !is_right(ty))?;
            Some(Diagnostic::error(number, self.span(value), format!("expected {what}, found {}", describe(found))))
        };
        let converts = |ty: &Type<'a>| code.resolver.converts(ty, &function.result()) != Verdict::No;
        match (function.builtin()?.name, function.result()) {
            ("concat", Type::String(_)) => first_wrong(codes::STRING_CONCAT_ARGUMENT, "a string", &converts),
            ("concat", _) => first_wrong(codes::BYTES_CONCAT_ARGUMENT, "bytes", &|ty| {
                converts(ty) || matches!(ty, Type::FixedBytes(_))
            }),
            ("encodePacked", _) => first_wrong(codes::PACKED_LITERAL, "a value whose type has a size", &|ty| {
                !matches!(ty, Type::Number(_))
            }),
            ("encodeCall", _) => self.encoded_call(call.arguments.first()?.value, call.arguments.get(1)?.value),
            ("decode", _) => {
                let types = call.arguments.get(1)?.value;
                let is_type = |ty: &Type| ty.is_unknown() || matches!(ty, Type::Name(_));
                let is_right = if let Type::Tuple(parts) = code.type_of(types) {
                    parts.iter().all(is_type)
                } else {
                    is_type(code.type_of(types))
                };
                (!is_right).then(|| {
                    Diagnostic::error(codes::DECODE_NEEDS_TYPES, self.span(types), "expected types in parentheses")
                })
            }
            _ => None,
        }
    }

    /// `abi.encodeCall(callee, values)`
    fn encoded_call(&self, callee: ExprId, values: ExprId) -> Option<Diagnostic> {
        let code = self.code;
        let function = match code.type_of(callee) {
            Type::Function(function) => function,
            unknown if unknown.is_unknown() => return None,
            other => {
                let message = format!("expected a function, found {}", describe(other));
                return Some(Diagnostic::error(codes::ENCODE_CALL_NEEDS_FUNCTION, self.span(callee), message));
            }
        };
        let given = match code.type_of(values) {
            _ if function.is_partly_unknown() || code.type_of(values).is_unknown() => return None,
            Type::Tuple(parts) => parts,
            single => std::slice::from_ref(single),
        };
        if given.len() != function.arguments().len() {
            let message = format!("expected {}, found {}", count(function.arguments().len(), "argument"), given.len());
            return Some(Diagnostic::error(codes::ENCODE_CALL_VALUE_COUNT, self.span(values), message));
        }
        let index = (0..given.len()).find(|&it| code.passes(&given[it], function, it) == Verdict::No)?;
        Some(self.mismatch(
            codes::ENCODE_CALL_VALUE_TYPE,
            self.part(values, index),
            &given[index],
            &function.arguments()[index].ty,
        ))
    }
}

#[cfg(test)]
mod tests {
    use crate::check::testing::{check_diagnostics, check_fix};

    #[test]
    fn arguments_that_do_not_fit() {
        check_diagnostics(
            r#"
            contract Base { constructor(uint256) {} }
            contract C is Base(true) {
                            // ^^^^ error 9827
                struct S { uint256 a; }
                event Paid(address to);
                error Low(uint256 have);
                modifier only(address who) { _; }
                function two(uint256) internal {}
                function two(bool) internal {}
                function f(uint256 amount) public only {
                                               // ^^^^ error 2973
                    f(1, 2);
                 // ^ error 6160: expected 1 argument, found 2
                    f("1");
                   // ^^^ error 9553: expected `uint256`, found a string literal of 1 byte
                    f({amont: 1});
                    // ^^^^^ error 4974
                    two(msg.sender);
                 // ^^^ error 9322: no overload of `two` takes `address`
                    S();
                 // ^ error 9755
                    emit Paid(amount);
                           // ^^^^^^ error 9553
                    Paid(msg.sender);
                 // ^^^^ error 3132
                    require(amount > 0, Low(amount));
                    amount();
                 // ^^^^^^ error 5704
                    keccak256(amount);
                           // ^^^^^^ error 7556
                    abi.encodeCall(this.f, (true));
                                         // ^^^^ error 5407
                    string.concat("a", amount);
                                    // ^^^^^^ error 9977
                    assembly { mstore(0) }
                            // ^^^^^^ error 7000
                }
            }
        "#,
        );
    }

    #[test]
    fn emit_and_revert_are_added() {
        check_fix("event E(); function f() { E(); }", "event E(); function f() { emit E(); }");
        check_fix("error E(); function f() pure { E(); }", "error E(); function f() pure { revert E(); }");
    }
}
