//! Calls: what is called, what it gives, and the call sites of declarations.

use super::Code;
use super::infer::{Binding, Facts, Inference, Problem, named};
use crate::sema::resolve::Via;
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
            (None, Binding::Overloads(members)) => {
                // Overloads that cannot be told apart may still agree on their result.
                let mut results =
                    members.iter().filter_map(|it| self.member_function(known, callee, it)).map(|it| it.result());
                let first = results.next().unwrap_or(Type::Unknown);
                let agree = results.all(|it| it.is_same(&first) && it.location() == first.location());
                if agree { first } else { Type::Unknown }.into()
            }
            _ if known[callee].ty.is_unknown() => known[callee].ty.clone().into(),
            _ => Problem::NotCallable.into(),
        }
    }

    fn result(&self, known: &Inference<'a>, call: &Call, function: &Function<'a>) -> Type<'a> {
        let argument = |index: usize| call.arguments.get(index).map(|it| &known[it.value].ty);
        let builtin = function.builtin().map(|it| it.name);
        match function.result() {
            // These gave the new length, and only whether the call succeeded.
            _ if builtin == Some("push") && self.source.predates(6) => Type::UINT256,
            _ if matches!(builtin, Some("call" | "delegatecall")) && self.source.predates(5) => Type::Bool,
            _ if function
                .symbol()
                .is_some_and(|it| it.is_incomplete && it.kind.is_callable() && function.returns.is_empty()) =>
            {
                Type::Unknown
            }
            _ if builtin == Some("decode") => {
                // What is decoded as an address can be paid.
                let decoded = |ty| match named(ty) {
                    Type::Address { .. } => Type::Address { payable: true },
                    other => other,
                };
                match argument(1) {
                    Some(Type::Tuple(types)) => Type::tuple(types.iter().map(decoded).collect()),
                    single => single.map_or(Type::Unknown, decoded),
                }
            }
            // `bytes(s)` and `string(b)` stay where their argument is.
            result if function.kind == FunctionKind::Cast && result.location().is_some() => match argument(0) {
                Some(unknown) if unknown.is_unknown() => unknown.clone(),
                value => result.at(value.and_then(|it| it.clone().mobile().location()).unwrap_or(Location::Memory)),
            },
            result => result,
        }
    }

    /// The function that the operator at `at` stands for on a value type.
    pub fn operator_function(&self, at: TokenId) -> Option<Symbol<'a>> {
        match self.facts(self.body.expr_of(at).filter(|_| self.body.kind(at).is_operator())?).binding {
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
        let kind = match function.kind {
            FunctionKind::Cast => return None,
            FunctionKind::Event => CallKind::Emit,
            FunctionKind::Error => CallKind::Revert,
            FunctionKind::Struct => CallKind::Struct,
            FunctionKind::Modifier => CallKind::Modifier,
            FunctionKind::Constructor
                if body[callee].parent.is_some_and(|it| matches!(body[it].kind, ExprKind::New(_))) =>
            {
                CallKind::New
            }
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
