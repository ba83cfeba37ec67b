//! Calls: what is called, what it gives, and the call sites of declarations.

use super::Code;
use super::infer::{Binding, Facts, Inference, Problem, named};
use crate::sema::resolve::{Member, Via};
use crate::sema::types::{Function, FunctionKind, Parameter, Type};
use crate::syntax::body::{Call, Context, ExprId, ExprKind, Form};
use crate::syntax::outline::{DeclKind, Location, StateMutability};
use crate::syntax::source::Symbol;
use crate::syntax::text::Span;
use crate::syntax::{Kind, TokenId, spelled};
use std::rc::Rc;

spelled! {
    /// Spelled as in `call_sites.kind`.
    CallKind {
        Call = "call",
        Emit = "emit",
        Revert = "revert",
        Struct = "struct",
        New = "new",
        Modifier = "modifier",
        BaseConstructor = "base_constructor",
        Operator = "operator",
    }
}

/// A call of something declared in source.
#[derive(Clone, Copy, Debug)]
pub struct CallSite<'a> {
    /// The callee's name, or the operator.
    pub span: Span,
    pub kind: CallKind,
    pub caller: Option<Symbol<'a>>,
    pub callee: Symbol<'a>,
    /// 1 where the receiver is the first argument.
    pub skip: usize,
}

impl<'a> Code<'_, 'a> {
    /// What a call calls, if that is certain.
    pub fn function_called(&self, call: ExprId) -> Option<Rc<Function<'a>>> {
        match &self.facts(call).binding {
            Binding::Call(function) => Some(function.clone()),
            _ => None,
        }
    }

    pub(super) fn constructor(&self, contract: Symbol<'a>) -> Rc<Function<'a>> {
        self.resolver.function(contract.constructor().unwrap_or(contract), Via::Scope)
    }

    /// What calling `callee` means, given its type.
    pub(super) fn as_function(&self, callee: ExprId, ty: &Type<'a>) -> Option<Rc<Function<'a>>> {
        let named = match ty {
            Type::Function(function) => return Some(function.clone()),
            Type::Name(named) => (**named).clone(),
            _ => return None,
        };
        Some(match named {
            Type::Struct(declared, _) => self.resolver.function(declared, Via::Scope),
            Type::Contract(contract) if self.body.is_invoked(callee) => self.constructor(contract),
            target => {
                let value = Parameter { name: "value", ty: Type::Unknown, symbol: None };
                let cast = Function::new(FunctionKind::Cast, vec![value], vec![target]);
                Rc::new(Function { mutability: StateMutability::Pure, ..cast })
            }
        })
    }

    /// What a modifier or a base in a head calls, with or without arguments.
    pub fn function_invoked(&self, path: ExprId) -> Option<Rc<Function<'a>>> {
        self.as_function(path, self.type_of(path))
    }

    pub(super) fn infer_call(&self, known: &mut Inference<'a>, call: &Call) -> Facts<'a> {
        let callee = self.body.without_options(call.callee);
        if let Binding::Overloads(all) = known[callee].binding.clone() {
            self.pick_overload(known, call, callee, &all);
        }
        match (self.as_function(callee, &known[callee].ty), &known[callee].binding) {
            (Some(function), _) => {
                let is_yul = self.body[callee].context == Context::Yul;
                let ty = if is_yul { Type::UINT256 } else { self.result(known, call, &function) };
                Facts { binding: Binding::Call(function), ..ty.into() }
            }
            (None, Binding::Overloads(members)) => self.common_result(known, callee, members).into(),
            _ if known[callee].ty.is_unknown() => known[callee].ty.clone().into(),
            _ => Problem::NotCallable.into(),
        }
    }

    /// Overloads that cannot be told apart may still agree on their result.
    fn common_result(&self, known: &Inference<'a>, callee: ExprId, overloads: &[Member<'a>]) -> Type<'a> {
        let functions = overloads.iter().filter_map(|member| self.member_function(known, callee, member));
        let mut results = functions.map(|function| function.result());
        let first = results.next().unwrap_or(Type::Unknown);
        let all_agree = results.all(|result| result.is_same(&first) && result.location() == first.location());
        if all_agree { first } else { Type::Unknown }
    }

    fn result(&self, known: &Inference<'a>, call: &Call, function: &Function<'a>) -> Type<'a> {
        let argument = |index: usize| call.arguments.get(index).map(|it| &known[it.value].ty);
        match function.builtin().map(|it| it.name) {
            // It gave the new length.
            Some("push") if self.source.predates(6) => return Type::UINT256,
            // They gave only whether the call succeeded.
            Some("call" | "delegatecall") if self.source.predates(5) => return Type::Bool,
            Some("decode") => return argument(1).map_or(Type::Unknown, decoded_type),
            _ => {}
        }
        let has_unread_head = function.symbol().is_some_and(|it| it.is_incomplete && it.kind.is_callable());
        if has_unread_head && function.returns.is_empty() {
            return Type::Unknown;
        }
        let result = function.result();
        if function.kind != FunctionKind::Cast || result.location().is_none() {
            return result;
        }
        // `bytes(s)` and `string(b)` stay where their argument is.
        match argument(0) {
            Some(unknown) if unknown.is_unknown() => unknown.clone(),
            value => {
                let location = value.and_then(|ty| ty.clone().mobile().location());
                result.at(location.unwrap_or(Location::Memory))
            }
        }
    }

    /// The function that the operator at `at` stands for on a value type.
    pub fn operator_function(&self, at: TokenId) -> Option<Symbol<'a>> {
        if !self.body.kind(at).is_operator() {
            return None;
        }
        match self.facts(self.body.expr_of(at)?).binding {
            Binding::Operator(function) => Some(function),
            _ => None,
        }
    }

    /// The call whose callee's name, or operator, is this token.
    pub fn call_site(&self, at: TokenId) -> Option<CallSite<'a>> {
        let body = &*self.body;
        let site = |kind, callee, skip| {
            let yul = self.source.symbols_around(body.start(at)).find(|it| it.kind == DeclKind::YulFunction);
            Some(CallSite { span: body.token_span(at), kind, caller: yul.or(self.owner()), callee, skip })
        };
        if body.kind(at) != Kind::Name {
            return site(CallKind::Operator, self.operator_function(at)?, 0);
        }
        let callee = body.named_by(at)?;
        let function = match body.call_of(callee) {
            Some(call) => self.function_called(call)?,
            None if body.form == Form::Callable && body.is_invoked(callee) => self.function_invoked(callee)?,
            None => return None,
        };
        let target = self.member(callee)?.symbol()?;
        let is_after_new = body[callee].parent.is_some_and(|parent| matches!(body[parent].kind, ExprKind::New(_)));
        let kind = match function.kind {
            FunctionKind::Cast => return None,
            FunctionKind::Event => CallKind::Emit,
            FunctionKind::Error => CallKind::Revert,
            FunctionKind::Struct => CallKind::Struct,
            FunctionKind::Modifier => CallKind::Modifier,
            FunctionKind::Constructor if is_after_new => CallKind::New,
            FunctionKind::Constructor => CallKind::BaseConstructor,
            _ => CallKind::Call,
        };
        site(kind, function.symbol().unwrap_or(target), function.skip)
    }

    /// Every call in the piece of something declared in source.
    pub fn call_sites(&self) -> impl Iterator<Item = CallSite<'a>> {
        self.body.tokens().iter().filter_map(|at| self.call_site(at))
    }
}

/// What `abi.decode` gives, from the type of its second argument.
fn decoded_type<'a>(names: &Type<'a>) -> Type<'a> {
    // What is decoded as an address can be paid.
    let decoded = |name| match named(name) {
        Type::Address { .. } => Type::Address { payable: true },
        other => other,
    };
    match names {
        Type::Tuple(names) => Type::tuple(names.iter().map(decoded).collect()),
        single => decoded(single),
    }
}
