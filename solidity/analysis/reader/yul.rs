//! Inline assembly: where the slots of `sload` and `sstore` come from, and the instructions that call out.

use super::expressions::{Category, Operand, Operands};
use super::{Reader, joined};
use crate::analysis::EffectKind;
use crate::analysis::summary::{Place, Root, Value};
use crate::analysis::taint::{Origin, Taint};
use crate::sema::types::{Number, Type};
use crate::syntax::body::{Body, Call, ExprId, ExprKind, StmtId, StmtKind};
use crate::syntax::outline::DeclKind;
use num_traits::Zero;

impl<'a> Reader<'_, '_, 'a> {
    pub(super) fn yul_statement(&mut self, id: StmtId) {
        let body = self.body;
        match &body[id].kind {
            StmtKind::YulLet { names, value } => {
                let value = value.map(|it| self.yul_value(it, names.len())).unwrap_or_default();
                for symbol in names.iter().filter_map(|&name| self.code.declared_at(name)) {
                    self.locals.insert(symbol, value.clone());
                }
            }
            StmtKind::YulAssign { targets, value } => {
                let value = self.yul_value(*value, targets.len());
                targets.iter().for_each(|&target| self.yul_assign(target, value.clone()));
            }
            StmtKind::YulFor { start, condition, step, body: inner } => {
                self.statement(*start);
                self.repeat(body.span_of(body[*step].tokens), |reader| {
                    reader.value_of(*condition);
                    reader.statement(*inner);
                    reader.statement(*step);
                });
            }
            StmtKind::YulSwitch { value, cases } => {
                self.value_of(*value);
                self.alternatives(&cases.iter().map(|&it| Some(it)).chain([None]).collect::<Vec<_>>());
            }
            // Its parameters are not followed, so a slot that comes through one is unknown.
            StmtKind::YulFunction { body: inner, .. } => drop(self.branch(|reader| reader.statement(*inner))),
            _ => {}
        }
    }

    /// What is loaded by the sender's key is most likely an amount, and loses its taint in a variable.
    fn yul_value(&mut self, expr: ExprId, count: usize) -> Value<'a> {
        let loads = self.body.subtree(expr).any(|it| self.opcode(it).is_some_and(|it| matches!(it, "sload" | "tload")));
        let value = self.value_of(expr);
        let taint = if loads { Taint::default() } else { value.taint.clone() };
        Value { taint, ..if count == 1 { value } else { Value::computed() } }
    }

    fn opcode(&self, call: ExprId) -> Option<&'static str> {
        self.body.call(call)?;
        Some(self.code.function_called(call)?.builtin()?.name)
    }

    /// For `x.slot`, or `x_slot` before 0.7, the name `x`.
    fn slot_of(&self, expr: ExprId) -> Option<ExprId> {
        let word = self.body.word(self.body.name_of(expr)?);
        match self.body[expr].kind {
            ExprKind::Member { base, .. } => (word == "slot").then_some(base),
            _ => self.code.member(expr).filter(|it| word.strip_suffix("_slot") == Some(it.name)).map(|_| expr),
        }
    }

    fn yul_assign(&mut self, target: ExprId, mut value: Value<'a>) {
        let Some(local) = self.local(self.slot_of(target).unwrap_or(target)) else { return };
        if let Type::Struct(view, _) = self.code.resolver.variable_type(local)
            && self.slot_of(target).is_some()
        {
            let is_open =
                |it: &&mut Place| !matches!(it.root, Root::Variable(_)) && it.view.is_none() && it.field.is_none();
            value.places.iter_mut().filter(is_open).for_each(|place| place.view = Some(view));
            self.out.placements.push((value.clone(), self.body.expr_span(target)));
        }
        self.assign(local, value);
    }

    pub(super) fn yul_operand(&mut self, expr: ExprId, operands: &mut Operands<'a>) -> Operand<'a> {
        let value = match &self.body[expr].kind {
            ExprKind::Number { .. } => return self.combine(expr, []),
            ExprKind::Call(call) => self.yul_call(expr, call, operands),
            ExprKind::Name(_) | ExprKind::Member { .. } if let Some(variable) = self.slot_of(expr) => {
                let Operand { mut value, category, .. } = self.name(variable);
                value.sites.extend(matches!(category, Category::Stored).then_some(variable));
                value
            }
            ExprKind::Name(_) if self.body.call_of(expr).is_none() => match self.name(expr) {
                operand if operand.is_stored() => Value::computed(),
                operand => operand.value,
            },
            _ => Value::computed(),
        };
        Operand::plain(expr, value)
    }

    fn yul_call(&mut self, expr: ExprId, call: &Call, operands: &mut Operands<'a>) -> Value<'a> {
        let arguments: Vec<Value> = call.arguments.iter().map(|it| self.read(operands.take(it.value))).collect();
        let body = self.body;
        let is_nonzero = |position: usize| call.arguments.get(position).is_some_and(|it| !is_zero(body, it.value));
        let (name, all) = (self.opcode(expr), arguments.iter().fold(Value::computed(), joined));
        let label = || format!("{} in assembly", name.unwrap_or_default());
        match name {
            Some(name @ ("sload" | "tload" | "sstore" | "tstore")) => {
                let kind = if name.ends_with("load") { EffectKind::Read } else { EffectKind::Write };
                self.access(
                    kind,
                    arguments.into_iter().next().unwrap_or_else(Value::computed),
                    expr,
                    name.starts_with('t'),
                );
            }
            Some("caller") => {
                return Value { taint: Origin::Sender.into(), ..Value::computed() };
            }
            Some("mstore") => {
                let stored = self.derived(arguments.into_iter().nth(1).unwrap_or_default());
                self.memory.join(&stored);
            }
            Some("keccak256") => return Value { is_computed: true, ..self.memory.clone() },
            Some("add" | "sub" | "mul" | "and" | "or" | "xor" | "not" | "shl" | "shr") => return self.derived(all),
            Some("call") => self.effect(EffectKind::Call, label(), call.callee).sends_value = is_nonzero(2),
            Some("staticcall") => _ = self.effect(EffectKind::StaticCall, label(), call.callee),
            Some("delegatecall" | "callcode") => self.delegation(label(), call.callee),
            Some("create" | "create2") => {
                self.effect(EffectKind::Create, label(), call.callee).sends_value = is_nonzero(0)
            }
            Some("selfdestruct") => self.effect(EffectKind::SelfDestruct, label(), call.callee).sends_value = true,
            Some("log0" | "log1" | "log2" | "log3" | "log4") => _ = self.effect(EffectKind::Emit, label(), call.callee),
            None if self
                .code
                .member(call.callee)
                .and_then(|it| it.symbol())
                .is_none_or(|it| it.kind != DeclKind::YulFunction) =>
            {
                self.unresolved(self.body.expr_span(call.callee));
            }
            _ => {}
        }
        // Whether a call went through says nothing of who made it.
        let acts = matches!(name, Some("call" | "delegatecall" | "callcode" | "create" | "create2"));
        Value { taint: if acts { Taint::default() } else { all.taint }, ..Value::computed() }
    }
}

fn is_zero(body: &Body, expr: ExprId) -> bool {
    let ExprKind::Number { literal, .. } = body[expr].kind else { return false };
    Number::parse(body.word(literal)).is_some_and(|it| it.value.is_zero())
}

#[cfg(test)]
mod tests {
    use crate::sema::resolve::Resolver;
    use crate::testing::Files;

    #[test]
    fn a_call_with_zero_sends_nothing_however_that_is_written() {
        for (value, sends) in [("0", false), ("0x00", false), ("0x0000", false), ("0x10", true), ("gas()", true)] {
            let world = Files::new(&format!("function f() {{ assembly {{ pop(call(0, 0, {value}, 0, 0, 0, 0)) }} }}"));
            let resolver = Resolver::new(&world);
            let effects =
                crate::analysis::Analysis::new(&resolver).direct_effects(world.first().top_level().next().unwrap());
            assert_eq!(Vec::from_iter(effects.iter().map(|it| it.sends_value)), [sends], "{value}");
        }
    }
}
