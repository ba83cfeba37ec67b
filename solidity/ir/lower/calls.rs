//! Calls in Solidity, but for those of built-ins.

use super::{Lowered, Lowering};
use crate::ir::*;
use crate::sema::resolve::Dispatch;
use crate::sema::types::{Function, FunctionKind, Type};
use crate::syntax::body::{self, Context, ExprId, ExprKind};
use crate::syntax::outline::{DeclKind, Location, StateMutability};
use crate::syntax::text::Span;

/// A call, taken apart.
pub(super) struct Parts<'b> {
    pub expr: ExprId,
    pub call: &'b body::Call,
    /// Without parentheses and options.
    pub callee: ExprId,
    /// What `{value: …}` sends, or `.value(…)` before 0.7.
    pub value: Option<ExprId>,
    /// The gas and the salt.
    pub other_options: Vec<ExprId>,
}

impl<'c, 'a> Lowering<'c, '_, 'a> {
    /// A modifier that is not spliced in, or the constructor of a base.
    pub(super) fn invocation(&mut self, invocation: ExprId) {
        let path = self.body.without_arguments(invocation);
        let span = self.body.name_span(path);
        let Some(function) = self.code.function_invoked(path) else {
            self.unknown(Unlowered::UnresolvedModifier, self.body.expr_span(path));
            return;
        };
        let arguments = self.modifier_arguments(invocation).into();
        // A base without a constructor has nothing to run.
        if let Some(symbol) = function.symbol().filter(|symbol| !symbol.kind.is_contract()) {
            let dispatch = if symbol.kind == DeclKind::Modifier { self.code.dispatch(path) } else { Dispatch::Static };
            let callee = Callee::Declared(symbol, dispatch);
            let invoke = Invoke {
                callee,
                arguments,
                results: Box::default(),
                may_write: true,
                written: self.body.expr_span(path),
            };
            self.builder.push(InstructionKind::Invoke(Box::new(invoke)), Some(invocation), span);
        }
    }

    pub(super) fn modifier_arguments(&mut self, invocation: ExprId) -> Vec<Argument> {
        let function = self.code.function_invoked(self.body.without_arguments(invocation));
        match (self.body.call(invocation), function) {
            (Some(call), Some(function)) => self.arguments(call, &function, None),
            _ => Vec::new(),
        }
    }

    pub(super) fn call(&mut self, expr: ExprId, call: &'c body::Call) -> Lowered {
        let parts = self.parts(expr, call);
        if let Some(function) = self.code.function_called(expr) {
            return self.call_of(&parts, &function);
        }
        let span = self.body.name_span(parts.callee);
        let overloads = self.code.overloads_of(parts.callee);
        if overloads.is_empty() {
            // A name that means nothing is an instruction of its own already.
            let is_reported =
                matches!(self.body[parts.callee].kind, ExprKind::Name(_)) && self.code.member(parts.callee).is_none();
            self.derive(expr, std::iter::once(call.callee).chain(call.arguments.iter().map(|it| it.value)));
            return if is_reported {
                Lowered::Value(Operand::Opaque)
            } else {
                self.unknown(Unlowered::UnresolvedName, span)
            };
        }
        // Overloads that cannot be told apart may each be the one.
        let end = self.builder.label();
        for overload in &overloads {
            if self.builder.size > super::MAX_SIZE_TO_SPLICE {
                break;
            }
            let [taken, next] = [(); 2].map(|()| self.builder.label());
            self.builder.branch(Operand::Opaque, Test::Unwritten, taken, next);
            self.builder.place(taken);
            self.call_of(&parts, overload);
            self.builder.goto(end);
            self.builder.place(next);
        }
        self.builder.place(end);
        self.unknown(Unlowered::UncertainOverload, span)
    }

    fn parts(&self, expr: ExprId, call: &'c body::Call) -> Parts<'c> {
        let body = self.body;
        let mut parts = Parts { expr, call, callee: call.callee, value: None, other_options: Vec::new() };
        let mut note = |name: &str, option: ExprId| match name {
            "value" => parts.value = Some(option),
            _ => parts.other_options.push(option),
        };
        let mut callee = body.without_parentheses(call.callee);
        loop {
            let inner = match &body[callee].kind {
                ExprKind::Options { callee: inner, options } => {
                    options.iter().for_each(|it| note(it.name.map_or("", |name| body.word(name)), it.value));
                    *inner
                }
                ExprKind::Call(setter)
                    if let Some(builtin) = self.code.function_called(callee).and_then(|it| it.builtin())
                        && matches!(builtin.name, "value" | "gas")
                        && let ExprKind::Member { base, .. } = body[setter.callee].kind =>
                {
                    setter.arguments.iter().for_each(|it| note(builtin.name, it.value));
                    base
                }
                _ => break,
            };
            callee = body.without_parentheses(inner);
        }
        Parts { callee, ..parts }
    }

    fn call_of(&mut self, parts: &Parts<'c>, function: &Function<'a>) -> Lowered {
        // The type of `c ? f : g` is that of `f`, so a declaration counts only where the callee names it.
        let named = self.code.member(parts.callee).and_then(|member| member.symbol());
        let is_name = matches!(self.body[parts.callee].kind, ExprKind::Name(_) | ExprKind::Member { .. });
        let declared = function.symbol().filter(|&symbol| is_name && named.is_none_or(|named| named == symbol));
        match (function.kind, declared) {
            (FunctionKind::Cast, _) => self.cast(parts),
            (FunctionKind::Builtin, _) => self.builtin_call(parts, function),
            (FunctionKind::Struct, _) => self.struct_value(parts, function),
            (FunctionKind::Event, _) => self.emit(parts, function),
            (FunctionKind::Constructor, _) => self.creation(parts, function),
            (FunctionKind::Error | FunctionKind::Declaration | FunctionKind::Modifier, _) => {
                Lowered::Value(self.derive(parts.expr, parts.call.arguments.iter().map(|it| it.value)))
            }
            (FunctionKind::External, declared) => self.external_call(parts, function, declared),
            // Inside its library, a public function is called like any other.
            (FunctionKind::Library, Some(declared)) if self.receiver_of(parts.callee).is_some() => {
                self.invoke(parts, function, Callee::Linked(declared))
            }
            (FunctionKind::Internal | FunctionKind::Library, Some(declared)) => {
                self.invoke(parts, function, Callee::Declared(declared, self.code.dispatch(parts.callee)))
            }
            (FunctionKind::Internal | FunctionKind::Library, None) => {
                let callee = self.value(parts.callee);
                self.invoke(parts, function, Callee::Value(callee))
            }
        }
    }

    pub(super) fn receiver_of(&self, callee: ExprId) -> Option<ExprId> {
        match self.body[callee].kind {
            ExprKind::Member { base, .. } => Some(base),
            _ => None,
        }
    }

    /// One for each parameter. `attached` is the receiver of a function that `using` attaches.
    fn arguments(&mut self, call: &body::Call, function: &Function<'a>, attached: Option<ExprId>) -> Vec<Argument> {
        let mut arguments = vec![Argument::unwritten(Operand::Opaque); function.parameters.len()];
        let skipped = usize::from(attached.is_some());
        let exprs: Vec<ExprId> = attached.into_iter().chain(call.arguments.iter().map(|it| it.value)).collect();
        self.in_either_order(&exprs, |lowering, index, expr| {
            let position = match index.checked_sub(skipped) {
                Some(index) => lowering.code.parameter_position(call, function, index).map(|it| it + function.skip),
                None => Some(0),
            };
            let lowered = lowering.expression(expr);
            let Some(position) = position.filter(|&position| position < arguments.len()) else {
                return lowering.read(lowered);
            };
            let ty = &function.parameters[position].ty;
            let value = lowering.pass(lowered, ty);
            arguments[position] = Argument { is_pointer: ty.is_in_storage(), ..lowering.argument(value, expr) };
            value
        });
        arguments
    }

    fn invoke(&mut self, parts: &Parts, function: &Function<'a>, callee: Callee<'a>) -> Lowered {
        let attached = if function.skip > 0 { self.receiver_of(parts.callee) } else { None };
        let arguments = self.arguments(parts.call, function, attached).into();
        let results = self.temporaries(function.returns.len());
        let lowered = results_of(&results, function, parts.expr);
        let may_write = function.mutability > StateMutability::View;
        self.effects += usize::from(may_write);
        let invoke = Invoke { callee, arguments, results, may_write, written: self.body.expr_span(parts.callee) };
        self.builder.push(
            InstructionKind::Invoke(Box::new(invoke)),
            Some(parts.expr),
            self.body.name_span(parts.callee),
        );
        lowered
    }

    fn external_call(&mut self, parts: &Parts, function: &Function<'a>, declared: Option<Symbol<'a>>) -> Lowered {
        let receiver = declared.and(self.receiver_of(parts.callee)).unwrap_or(parts.callee);
        let kind = if function.mutability <= StateMutability::View { CallKind::StaticCall } else { CallKind::Call };
        let target = declared.map_or(CallTarget::Value, CallTarget::Declared);
        let mut call = self.start_call(parts, kind, target, Some(receiver));
        call.arguments = self.arguments(parts.call, function, None).into();
        call.results = self.temporaries(function.returns.len());
        let lowered = results_of(&call.results, function, parts.expr);
        self.finish_call(call, parts.expr, self.body.name_span(parts.callee));
        lowered
    }

    /// Evaluates the receiver and the options.
    pub(super) fn start_call(
        &mut self,
        parts: &Parts,
        kind: CallKind,
        target: CallTarget<'a>,
        receiver: Option<ExprId>,
    ) -> Call<'a> {
        let receiver = receiver.map_or(Argument::unwritten(Operand::Opaque), |receiver| {
            let value = self.value(receiver);
            self.argument(value, receiver)
        });
        let value = parts.value.map(|value| self.value(value));
        parts.other_options.iter().for_each(|&option| _ = self.value(option));
        let is_tried = self.tried == Some(parts.expr);
        let written = self.body.expr_span(parts.callee);
        Call { kind, target, receiver, arguments: Box::default(), value, results: Box::default(), is_tried, written }
    }

    pub(super) fn finish_call(&mut self, call: Call<'a>, expr: ExprId, span: Span) {
        let kind = call.kind;
        if kind != CallKind::StaticCall {
            self.effects += 1;
        }
        self.builder.push(InstructionKind::Call(Box::new(call)), Some(expr), span);
        if kind == CallKind::SelfDestruct {
            self.builder.end_block(Terminator::Halt);
        }
    }

    /// `new C(…)`, or a new array.
    fn creation(&mut self, parts: &Parts, function: &Function<'a>) -> Lowered {
        let is_value = self.body[parts.callee].context == Context::Value;
        let created = if is_value { function.symbol() } else { None };
        let Some(created) = created else {
            parts.call.arguments.iter().for_each(|argument| _ = self.value(argument.value));
            return Lowered::Value(Operand::Opaque);
        };
        let target = CallTarget::Declared(created.contract().unwrap_or(created));
        let mut call = self.start_call(parts, CallKind::Create, target, None);
        call.arguments = self.arguments(parts.call, function, None).into();
        let address = self.builder.temporary();
        call.results = [address].into();
        self.finish_call(call, parts.expr, self.body.name_span(parts.callee));
        Lowered::Value(address.into())
    }

    fn emit(&mut self, parts: &Parts, function: &Function<'a>) -> Lowered {
        self.arguments(parts.call, function, None);
        if let Some(event) = function.symbol() {
            self.builder.push(
                InstructionKind::Emit(Log::Event(event)),
                Some(parts.expr),
                self.body.name_span(parts.callee),
            );
        }
        Lowered::Tuple(Vec::new())
    }

    fn struct_value(&mut self, parts: &Parts, function: &Function<'a>) -> Lowered {
        let arguments = self.arguments(parts.call, function, None);
        let fields = function.parameters.iter().zip(arguments);
        let fields = fields.filter_map(|(parameter, argument)| Some((parameter.symbol?, argument.value))).collect();
        Lowered::Value(self.compute(Expression::Struct(fields), parts.expr))
    }

    /// Also `wrap` and `unwrap`.
    pub(super) fn cast(&mut self, parts: &Parts) -> Lowered {
        let [argument] = *parts.call.arguments else {
            return Lowered::Value(self.derive(parts.expr, parts.call.arguments.iter().map(|it| it.value)));
        };
        let to = self.code.type_of(parts.expr);
        let lowered = self.expression(argument.value);
        let value = self.pass(lowered, to);
        let arithmetic = match (self.code.type_of(argument.value), to.location()) {
            // `bytes(text)` is the same place.
            (_, Some(Location::Storage)) => {
                return Lowered::Stored {
                    pointer: self.compute(Expression::Copy(value), parts.expr),
                    expr: parts.expr,
                };
            }
            (_, Some(Location::Memory | Location::Calldata)) => return Lowered::Value(value),
            (Type::StringLiteral { .. }, _) => self.arithmetic(to),
            (from, _) if self.arithmetic(from) == Arithmetic::Other => Arithmetic::Other,
            _ => self.arithmetic(to),
        };
        let converted = self.compute(Expression::Unary(Unary::Convert(arithmetic), value), parts.expr);
        // These types are not computed with, but one that is shorter than an address still loses a part of it.
        let bits = match self.underlying(to) {
            Type::FixedBytes(bytes) => u16::from(bytes) * 8,
            Type::Int { signed: true, bits } => bits,
            _ => return Lowered::Value(converted),
        };
        if bits >= ADDRESS_BITS {
            return Lowered::Value(converted);
        }
        let shortened = Expression::Unary(Unary::Convert(Arithmetic::Unsigned(bits)), converted);
        Lowered::Value(self.compute(shortened, parts.expr))
    }
}

fn results_of(results: &[TemporaryId], function: &Function, expr: ExprId) -> Lowered {
    let typed = results.iter().zip(&function.returns);
    Lowered::tuple(typed.map(|(&result, ty)| Lowered::of_type(result.into(), ty, expr)).collect())
}
