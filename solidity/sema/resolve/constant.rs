//! The values of constant expressions, as array lengths and `layout at` need them.

use super::{Place, Resolver};
use crate::sema::hash::erc7201;
use crate::sema::types::{Number, Type};
use crate::syntax::body::{Body, ExprId, ExprKind};
use crate::syntax::outline::path_of;
use crate::syntax::source::{Source, Symbol};
use num_bigint::BigInt;
use std::rc::Rc;

impl<'a> Resolver<'a> {
    /// The tree of the piece that holds `offset`, which is parsed once however many constants it has.
    pub(crate) fn shared_body(&self, source: &'a Source, offset: u32) -> Rc<Body<'a>> {
        let start = source.piece_at(offset).map_or(0, |it| it.span.start);
        let mut bodies = self.memos.bodies.borrow_mut();
        bodies.entry((source, start)).or_insert_with(|| Rc::new(source.body_at(offset))).clone()
    }

    /// The value of a constant of an integer type.
    pub fn constant_value(&self, variable: Symbol<'a>) -> Option<Rc<Number>> {
        let evaluate = || {
            let (body, value) = self.initializer_of_constant(variable)?;
            let value = self.constant(Place::of(variable), &body, value)?;
            let fits = matches!(self.variable_type(variable), Type::Int { signed, bits } if value.fits(signed, bits));
            fits.then(|| Rc::new(Number { is_typed: true, ..(*value).clone() }))
        };
        self.remember(&self.memos.constants, variable, Option::default, evaluate).ok()?
    }

    fn initializer_of_constant(&self, variable: Symbol<'a>) -> Option<(Rc<Body<'a>>, ExprId)> {
        if !variable.is_constant() {
            return None;
        }
        let body = self.shared_body(variable.source, variable.offset);
        let value = body.initializer(body.token_from(variable.offset))?;
        Some((body, value))
    }

    /// The number that an expression of literals and constants comes to.
    pub fn constant(&self, place: Place<'a>, body: &Body<'a>, root: ExprId) -> Option<Rc<Number>> {
        let mut values: Vec<Option<Rc<Number>>> = Vec::new();
        for expr in body.subtree(root) {
            let value = |expr| values[body.position_in(root, expr)].clone();
            let evaluate = || match &body[expr].kind {
                ExprKind::Number { literal, unit } => {
                    Number::with_unit(body.word(*literal), unit.map(|it| body.word(it))).map(Rc::new)
                }
                ExprKind::Name(_) | ExprKind::Member { .. } => {
                    self.constant_value(self.named_constant(place, body, expr)?)
                }
                ExprKind::Tuple(parts) if let [Some(inner)] = parts[..] => value(inner),
                ExprKind::Unary { op, operand, .. } => value(*operand)?.unary(*op).map(Rc::new),
                ExprKind::Binary { op, left, right, .. } => value(*left)?.binary(*op, &*value(*right)?).map(Rc::new),
                ExprKind::Call(call) if let [id] = call.arguments[..] => {
                    let ExprKind::Name(name) = body[call.callee].kind else { return None };
                    let is_builtin =
                        self.lookup(place, body.word(name)).first().is_some_and(|it| it.symbol().is_none());
                    if !is_builtin || body.word(name) != "erc7201" {
                        return None;
                    }
                    let id = self.constant_string(place, body, id.value)?;
                    Some(Rc::new(Number { is_typed: true, ..Number::new(BigInt::from(erc7201(&id))) }))
                }
                _ => None,
            };
            values.push(evaluate());
        }
        values.pop()?
    }

    fn named_constant(&self, place: Place<'a>, body: &Body<'a>, expr: ExprId) -> Option<Symbol<'a>> {
        // Only the whole of `a.b.c` is looked up, not its qualifiers.
        let is_qualifier = body[expr].parent.is_some_and(|it| matches!(body[it].kind, ExprKind::Member { .. }));
        if is_qualifier { None } else { self.resolve_one(place, &path_of(body, expr)?) }
    }

    /// The bytes of a string literal, or of a constant that is one.
    pub fn constant_string(&self, place: Place<'a>, body: &Body<'a>, expr: ExprId) -> Option<Vec<u8>> {
        let expr = body.without_parentheses(expr);
        if matches!(body[expr].kind, ExprKind::String) {
            return Some(body.string_bytes(expr));
        }
        body.name_of(expr)?;
        let variable = self.named_constant(place, body, expr)?;
        let (body, value) = self.initializer_of_constant(variable)?;
        self.deeper(|| self.constant_string(Place::of(variable), &body, value)).ok()?
    }
}
