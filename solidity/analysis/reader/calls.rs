//! Calls in Solidity: those that stay on this storage, those that leave it, and the built-ins.

use super::expressions::{Category, Operand, Operands};
use super::{Reader, joined};
use crate::analysis::summary::{Aborts, Condition, InternalCall, Passed, Root, Value};
use crate::analysis::taint::{Origin, Taint};
use crate::analysis::{Dispatch, Effect, EffectKind, UNKNOWN_OVERLOAD, UNRESOLVED};
use crate::sema::types::{Function, FunctionKind, Type};
use crate::syntax::body::{Call, Context, ExprId, ExprKind};
use crate::syntax::outline::{DeclKind, StateMutability};
use crate::syntax::source::Symbol;

/// An argument of more tokens is not put in the place of its parameter in a guard, nor a receiver in a call's name.
const MAX_PHRASE_TOKENS: usize = 12;

impl<'a> Reader<'_, '_, 'a> {
    /// A modifier, or the constructor of a base.
    pub(super) fn invocation(&mut self, invocation: ExprId) {
        let callee = self.body.without_arguments(invocation);
        let Some(function) = self.code.function_invoked(callee) else {
            let span = self.body.expr_span(callee);
            return self.unknown(format!("the modifier `{}`, {UNRESOLVED}", span.of(self.body.text)), span);
        };
        match (self.body.call(invocation), function.symbol()) {
            (Some(_), _) => drop(self.value_of(invocation)),
            (None, Some(modifier)) if modifier.kind == DeclKind::Modifier => {
                _ = self.internal_call(callee, modifier, Vec::new())
            }
            (None, _) => {}
        }
    }

    pub(super) fn expression_statement(&mut self, expr: ExprId) -> Aborts {
        let before = self.out.calls.len();
        self.value_of(expr);
        let Some((call, function)) = self.body.call(expr).zip(self.code.function_called(expr)) else {
            return Aborts::default();
        };
        let is_false = |it: &crate::syntax::body::Argument| self.body.expr_span(it.value).of(self.body.text) == "false";
        let always = match function.builtin().map(|it| it.name) {
            Some("revert" | "invalid") => true,
            Some("require" | "assert") => call.arguments.first().is_some_and(is_false),
            _ => false,
        };
        let is_own = |&last: &usize| last >= before && Some(self.out.calls[last].callee) == function.symbol();
        Aborts { always, calls: self.out.calls.len().checked_sub(1).filter(is_own).into_iter().collect() }
    }

    pub(super) fn effect(&mut self, kind: EffectKind, name: String, callee: ExprId) -> &mut Effect<'a> {
        let effect = Effect::new(kind, name, self.function, self.body.name_span(callee));
        self.out.effects.push_mut(effect)
    }

    pub(super) fn call(&mut self, expr: ExprId, call: &Call, operands: &mut Operands<'a>) -> Operand<'a> {
        let (code, callee) = (self.code, self.body.without_options(call.callee));
        let receiver = operands.take(call.callee);
        let arguments: Vec<_> = call.arguments.iter().map(|it| operands.take(it.value)).collect();
        if let Some(function) = code.function_called(expr) {
            return self.call_of(expr, call, &function, receiver, arguments);
        }
        // Overloads that cannot be told apart may each be the one.
        let overloads = code.overloads_of(callee);
        let results = overloads.iter().map(|it| self.call_of(expr, call, it, receiver.clone(), arguments.clone()));
        if let Some(result) = results.reduce(|a, b| Operand { value: joined(a.value, &b.value), ..a }) {
            let span = self.body.name_span(callee);
            self.unknown(format!("`{}`, {UNKNOWN_OVERLOAD}", span.of(self.body.text)), span);
            return result;
        }
        if !matches!(self.body[callee].kind, ExprKind::Name(_)) || code.member(callee).is_some() {
            self.unresolved(self.body.name_span(callee));
        }
        Operand { category: Category::Plain, ..self.combine(expr, [receiver].into_iter().chain(arguments)) }
    }

    fn call_of(
        &mut self,
        expr: ExprId,
        call: &Call,
        function: &Function<'a>,
        receiver: Operand<'a>,
        mut arguments: Vec<Operand<'a>>,
    ) -> Operand<'a> {
        let (body, callee) = (self.body, self.body.without_options(call.callee));
        let (symbol, dispatch) = (function.symbol(), self.code.dispatch(callee));
        let is_invoked = body[callee].context == Context::Path;
        let mut followed = None;
        match (function.kind, symbol) {
            (FunctionKind::Cast, _) if let [_] = &arguments[..] => {
                let only = arguments.remove(0);
                // `bytes(text)` is the same place, and `uint256(slot)` the same word.
                let keeps_category = !only.is_stored() || self.code.type_of(expr).is_in_storage();
                return if keeps_category { Operand { expr, ..only } } else { Operand::plain(expr, self.read(only)) };
            }
            (FunctionKind::Builtin, _) => return self.builtin_call(expr, call, function, receiver, arguments),
            (FunctionKind::Struct, Some(structure)) => {
                let mut taint = Taint::default();
                for (index, argument) in arguments.into_iter().enumerate() {
                    let (value, position) = (self.read(argument), self.code.parameter_position(call, function, index));
                    let parameter = position.and_then(|it| function.parameters.get(it));
                    if let Some((parameter, field)) =
                        parameter.and_then(|it| Some((it, structure.children().find(|field| field.name == it.name)?)))
                    {
                        taint.join(&super::kept(&parameter.ty, value).taint.in_field(field));
                    }
                }
                return Operand::plain(expr, Value { taint, ..Value::computed() });
            }
            (FunctionKind::Event, Some(event)) => {
                self.effect(EffectKind::Emit, event.name.to_string(), callee).target = symbol
            }
            (FunctionKind::Constructor, Some(created)) if !is_invoked => {
                let (contract, sends_value) = (created.contract().unwrap_or(created), self.sends_value(call));
                let effect = self.effect(EffectKind::Create, format!("new {}", contract.name), callee);
                (effect.target, effect.sends_value) = (Some(contract), sends_value);
            }
            (FunctionKind::Internal | FunctionKind::Modifier | FunctionKind::Constructor, Some(_)) => followed = symbol,
            (FunctionKind::Library | FunctionKind::External, Some(called)) => {
                let is_own_library =
                    function.kind == FunctionKind::Library && matches!(body[callee].kind, ExprKind::Name(_));
                if !is_own_library {
                    self.external_call(call, function, called.qualified_name()).target = symbol;
                }
                followed = symbol.filter(|_| function.kind == FunctionKind::Library || dispatch == Dispatch::This);
            }
            (FunctionKind::Internal | FunctionKind::External, None) => self.value_call(call, function, &mut arguments),
            _ => {}
        }
        let Some(followed) = followed.filter(|it| !it.kind.is_contract()) else {
            return self.result(expr, function, receiver, arguments);
        };

        let mut given: Vec<Option<Operand>> = vec![None; function.parameters.len()];
        match given.first_mut().filter(|_| function.skip == 1) {
            Some(first) => *first = Some(receiver),
            None => drop(self.read(receiver)),
        }
        for (index, argument) in arguments.into_iter().enumerate() {
            match self.code.parameter_position(call, function, index) {
                Some(position) => given[position + function.skip] = Some(argument),
                None => drop(self.read(argument)),
            }
        }
        let passed = given.into_iter().zip(&function.parameters).map(|(argument, parameter)| {
            let Some(argument) = argument else { return Passed { value: Value::computed(), phrase: None } };
            let is_short = body[argument.expr].tokens.iter().len() <= MAX_PHRASE_TOKENS;
            let phrase = is_short.then(|| self.phrase(argument.expr));
            Passed { value: super::kept(&parameter.ty, self.pass(argument, &parameter.ty)), phrase }
        });
        let passed = passed.collect();
        let index = self.internal_call(callee, followed, passed);
        let mut results = function.returns.iter().enumerate().map(|(position, ty)| {
            let value =
                Value { taint: Origin::Call(index).into(), ..Value::of(Root::Result { call: index, position }) };
            Operand { expr, value, category: if ty.is_in_storage() { Category::Stored } else { Category::Plain } }
        });
        match (function.returns.len(), results.next()) {
            (1, Some(only)) => only,
            (_, first) => Operand {
                expr,
                value: Value::default(),
                category: Category::Tuple(first.into_iter().chain(results).collect()),
            },
        }
    }

    fn internal_call(&mut self, callee: ExprId, symbol: Symbol<'a>, arguments: Vec<Passed<'a>>) -> usize {
        let dispatch = if symbol.kind == DeclKind::Constructor { Dispatch::Static } else { self.code.dispatch(callee) };
        self.out.calls.push(InternalCall { callee: symbol, dispatch, arguments, span: self.body.name_span(callee) });
        self.out.calls.len() - 1
    }

    fn external_call(&mut self, call: &Call, function: &Function<'a>, name: String) -> &mut Effect<'a> {
        let kind = if function.mutability <= StateMutability::View { EffectKind::StaticCall } else { EffectKind::Call };
        let sends_value = self.sends_value(call);
        let effect = self.effect(kind, name, self.body.without_options(call.callee));
        effect.sends_value = sends_value;
        effect
    }

    /// A call of a variable of function type. A pure one can touch nothing.
    fn value_call(&mut self, call: &Call, function: &Function<'a>, arguments: &mut [Operand<'a>]) {
        let callee = self.body.without_options(call.callee);
        let name = self.short_text(callee).unwrap_or("a function".into());
        if function.kind == FunctionKind::External {
            self.external_call(call, function, name.clone());
        }
        if function.mutability > StateMutability::Pure {
            self.effect(EffectKind::Unknown, format!("the function value `{name}`"), callee);
        }
        if function.mutability > StateMutability::View {
            let by_reference = arguments.iter().zip(&function.parameters).filter(|it| it.1.ty.is_in_storage());
            for (argument, parameter) in by_reference {
                let value = self.pass(argument.clone(), &parameter.ty);
                self.access(EffectKind::Write, value, argument.expr, false);
            }
        }
    }

    /// `{value: …}`, or `.value(…)` before 0.7.
    fn sends_value(&self, call: &Call) -> bool {
        let (body, mut callee) = (self.body, call.callee);
        loop {
            let is_value = |name| body.word(name) == "value";
            callee = match &body[callee].kind {
                ExprKind::Options { options, .. } if options.iter().filter_map(|it| it.name).any(is_value) => {
                    return true;
                }
                ExprKind::Call(inner) if body.name_of(inner.callee).is_some_and(is_value) => return true,
                ExprKind::Options { callee, .. } | ExprKind::Call(Call { callee, .. }) => *callee,
                ExprKind::Member { base, name: Some(name) } if body.word(*name) == "gas" => *base,
                _ => return false,
            };
        }
    }

    fn short_text(&self, expr: ExprId) -> Option<String> {
        let tokens = self.body[expr].tokens;
        (tokens.iter().len() <= MAX_PHRASE_TOKENS).then(|| self.body.one_line(tokens))
    }

    fn builtin_call(
        &mut self,
        expr: ExprId,
        call: &Call,
        function: &Function<'a>,
        receiver: Operand<'a>,
        mut arguments: Vec<Operand<'a>>,
    ) -> Operand<'a> {
        let (name, callee) = (function.builtin().map_or("", |it| it.name), self.body.without_options(call.callee));
        let on_receiver =
            |reader: &Self| format!("{}.{name}", reader.short_text(receiver.expr).unwrap_or("address".into()));
        match name {
            "push" | "pop" => {
                self.write(&receiver);
                self.combine(expr, arguments);
                // `push()` gives the new element, of which the array was written already.
                let is_reference = self.code.type_of(expr).is_in_storage();
                return if is_reference {
                    Operand { expr, ..receiver }
                } else {
                    Operand::plain(expr, Value::computed())
                };
            }
            "wrap" | "unwrap"
                if let [only] = &arguments[..]
                    && !only.is_stored() =>
            {
                return Operand { expr, ..arguments.remove(0) };
            }
            "require" | "assert" if !arguments.is_empty() => {
                let condition = arguments.remove(0);
                let (phrase, taint) = (self.phrase(condition.expr), self.read(condition).taint);
                let (when_true, when_false) = (Aborts::default(), Aborts::ALWAYS);
                self.out.conditions.extend((!taint.is_empty()).then_some(Condition {
                    early_return: None,
                    phrase,
                    taint,
                    when_true,
                    when_false,
                    is_yul: false,
                }));
            }
            "call" | "send" | "transfer" => {
                let sends_value = name != "call" || self.sends_value(call);
                self.effect(EffectKind::Call, on_receiver(self), callee).sends_value = sends_value;
            }
            "staticcall" => _ = self.effect(EffectKind::StaticCall, on_receiver(self), callee),
            "delegatecall" | "callcode" => self.delegation(on_receiver(self), callee),
            "selfdestruct" | "suicide" => {
                self.effect(EffectKind::SelfDestruct, "selfdestruct".into(), callee).sends_value = true
            }
            "log0" | "log1" | "log2" | "log3" | "log4" => _ = self.effect(EffectKind::Emit, name.into(), callee),
            // `f.value(1)` is still `f`, with its receiver.
            "value" | "gas" if matches!(self.code.type_of(expr), Type::Function(_)) => {
                self.combine(expr, arguments);
                return receiver;
            }
            _ => {}
        }
        self.result(expr, function, receiver, arguments)
    }

    /// That of a call which is not followed. Whether `token.transferFrom(msg.sender, …)` went through is no guard.
    fn result(
        &mut self,
        expr: ExprId,
        function: &Function<'a>,
        receiver: Operand<'a>,
        arguments: Vec<Operand<'a>>,
    ) -> Operand<'a> {
        let result = self.combine(expr, [receiver].into_iter().chain(arguments));
        match function.mutability {
            StateMutability::Pure if function.kind == FunctionKind::Builtin => result,
            StateMutability::Pure | StateMutability::View => {
                Operand::plain(expr, Value { taint: result.value.taint, ..Value::computed() })
            }
            _ => Operand::plain(expr, Value::computed()),
        }
    }

    pub(super) fn delegation(&mut self, name: String, callee: ExprId) {
        self.effect(EffectKind::DelegateCall, name, callee);
        self.effect(EffectKind::Unknown, crate::analysis::UNKNOWN_DELEGATE.into(), callee);
    }
}
