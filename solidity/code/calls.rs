//! Calls: what is called, and which overload the arguments pick.

use super::{Code, Meaning};
use crate::outline::{DeclKind, Location};
use crate::resolve::{Member, Via};
use crate::source::Symbol;
use crate::syntax::{Form, Kind};
use crate::types::{Function, FunctionKind, Parameter, Type};
use std::cell::OnceCell;
use std::ops::Range;
use std::rc::Rc;

/// The arguments of one call.
pub struct Arguments<'a> {
    /// The tokens of each value.
    pub values: Vec<Range<usize>>,
    /// In `f({a: 1})`, the name before each value.
    pub names: Option<Vec<&'a str>>,
    /// More may follow: a bracket is missing, or the list ends with a comma.
    pub is_open: bool,
    types: Vec<OnceCell<Type<'a>>>,
}

impl<'a> Arguments<'a> {
    /// Which of the function's `arguments()` the value at `index` is for.
    pub fn position(&self, function: &Function<'a>, index: usize) -> Option<usize> {
        let parameters = function.arguments();
        match &self.names {
            Some(names) => parameters.iter().position(|it| !it.name.is_empty() && Some(&it.name) == names.get(index)),
            None if function.is_variadic => Some(index.min(parameters.len().checked_sub(1)?)),
            None => (index < parameters.len()).then_some(index),
        }
    }

    /// Whether a function with this many parameters can take them.
    fn count_fits(&self, parameters: usize) -> bool {
        parameters == self.values.len() || self.is_open && parameters > self.values.len()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CallKind {
    Call,
    Emit,
    Revert,
    Struct,
    New,
    Modifier,
    BaseConstructor,
    Operator,
}

impl CallKind {
    /// As in `call_sites.kind`.
    pub fn as_str(self) -> &'static str {
        match self {
            CallKind::Call => "call",
            CallKind::Emit => "emit",
            CallKind::Revert => "revert",
            CallKind::Struct => "struct",
            CallKind::New => "new",
            CallKind::Modifier => "modifier",
            CallKind::BaseConstructor => "base_constructor",
            CallKind::Operator => "operator",
        }
    }
}

/// A call of something declared in source.
#[derive(Clone, Copy, Debug)]
pub struct CallSite<'a> {
    /// The callee's name, or the operator.
    pub span: crate::text::Span,
    pub kind: CallKind,
    pub caller: Option<Symbol<'a>>,
    pub callee: Symbol<'a>,
    /// 1 where the receiver is the first argument.
    pub skip: usize,
}

impl<'a> Code<'_, 'a> {
    pub fn arguments(&self, open: usize) -> Arguments<'a> {
        let tokens = &self.tokens;
        let is_named = tokens.kind(tokens.after(open)) == Kind::OpenBrace && !tokens[open + 1].is_block;
        let list = open + usize::from(is_named);
        let mut values = tokens.parts(list);
        let is_open = tokens[list].is_unclosed || values.last().is_some_and(Range::is_empty);
        let names = is_named.then(|| {
            let name = |value: &mut Range<usize>| {
                let is_whole = value.len() >= 2 && tokens.word(value.start + 1) == ":";
                let name = if is_whole { tokens.word(value.start) } else { "" };
                value.start = (value.start + 2).min(value.end);
                name
            };
            values.iter_mut().map(name).collect()
        });
        Arguments { types: values.iter().map(|_| OnceCell::new()).collect(), values, names, is_open }
    }

    /// The last token of what is called at `open`, before any call options.
    pub fn callee_end(&self, open: usize) -> Option<usize> {
        let (tokens, mut end) = (&self.tokens, self.tokens.before(open));
        while tokens.kind(end) == Kind::CloseBrace && tokens.ends_operand(end) {
            end = tokens.before(tokens.opener(end)?);
        }
        (tokens.kind(open) == Kind::OpenParen && tokens.ends_operand(end)).then_some(end)
    }

    /// The parenthesis of the call whose callee ends with this token.
    pub fn call_after(&self, end: usize) -> Option<usize> {
        let (tokens, mut next) = (&self.tokens, self.tokens.after(end));
        while tokens.kind(next) == Kind::OpenBrace && !tokens[next].is_block {
            next = tokens.after(tokens.skip(next) - 1);
        }
        (tokens.kind(next) == Kind::OpenParen).then_some(next)
    }

    /// What the call at `open` calls, if that is certain.
    pub fn function_called(&self, open: usize) -> Option<Rc<Function<'a>>> {
        let end = self.callee_end(open)?;
        self.as_function(end, self.type_ending_at(end))
    }

    /// Every overload that the name before `open` has there, whatever the arguments.
    pub fn overloads(&self, open: usize) -> Vec<Rc<Function<'a>>> {
        let Some(end) = self.callee_end(open) else { return Vec::new() };
        let candidates = self.candidates(end);
        if candidates.len() < 2 || matches!(self.meaning(end), Meaning::Declares(_)) {
            return self.function_called(open).into_iter().collect();
        }
        candidates.iter().filter_map(|it| self.member_function(end, it)).collect()
    }

    /// The overloads that the arguments leave.
    pub(super) fn possible_callees(&self, open: usize) -> Vec<Rc<Function<'a>>> {
        match self.callee_end(open).map(|end| (end, self.meaning(end))) {
            Some((end, Meaning::Ambiguous(members))) => {
                members.iter().filter_map(|it| self.member_function(end, it)).collect()
            }
            _ => Vec::new(),
        }
    }

    fn member_function(&self, at: usize, member: &Member<'a>) -> Option<Rc<Function<'a>>> {
        self.as_function(at, self.resolver.member_type(self.place(at), self.receiver(at).as_ref(), member))
    }

    fn follows_new(&self, end: usize) -> bool {
        self.tokens.word(self.tokens.before(self.tokens.chain_start(end))) == "new"
    }

    /// What calling the expression that ends at `end` means, given its type.
    fn as_function(&self, end: usize, ty: Type<'a>) -> Option<Rc<Function<'a>>> {
        let named = match ty {
            Type::Function(function) => return Some(function),
            Type::Name(named) => (*named).clone(),
            _ => return None,
        };
        Some(match named {
            Type::Struct(declared, _) => self.resolver.function(declared, Via::Scope),
            Type::Contract(contract) if self.is_in_head(end) || self.follows_new(end) => {
                self.resolver.function(contract.constructor().unwrap_or(contract), Via::Scope)
            }
            array if array.location().is_some() && self.follows_new(end) => {
                let length = Parameter { name: "length", ty: Type::UINT256, symbol: None };
                Function::new(FunctionKind::Constructor, vec![length], vec![array.at(Location::Memory)]).into()
            }
            target => {
                let value = Parameter { name: "value", ty: Type::Unknown, symbol: None };
                Function::new(FunctionKind::Cast, vec![value], vec![target]).into()
            }
        })
    }

    /// Whether each argument so far has a parameter that takes it.
    pub fn accepts(&self, function: &Function<'a>, arguments: &Arguments<'a>) -> bool {
        arguments.values.iter().enumerate().all(|(index, value)| {
            let Some(position) = arguments.position(function, index) else {
                return arguments.names.as_ref().is_some_and(|names| names[index].is_empty());
            };
            let parameter = &function.arguments()[position].ty;
            let ty = arguments.types[index].get_or_init(|| self.type_of(value.clone()));
            match (ty, parameter) {
                // Only a custom error's call is an empty tuple, and only `require`'s error has no known type.
                (Type::Unknown, _) => true,
                (_, Type::Unknown)
                    if function.kind == FunctionKind::Builtin && function.arguments()[position].name == "reason" =>
                {
                    matches!(ty, Type::Tuple(_))
                }
                // `push` copies its argument into storage, from anywhere.
                _ if function.kind == FunctionKind::Builtin => {
                    self.resolver.converts(ty, &parameter.clone().at(Location::Memory))
                }
                _ => self.resolver.converts(ty, parameter),
            }
        })
    }

    /// The overloads of the name at `at` that its arguments leave. As in solc, they rule out no plain value.
    pub(super) fn narrow(&self, at: usize, mut candidates: Vec<Member<'a>>) -> Vec<Member<'a>> {
        let keep = |candidates: &mut Vec<Member<'a>>, test: &dyn Fn(&Member<'a>) -> bool| {
            let kept: Vec<_> = candidates.iter().copied().filter(test).collect();
            if !kept.is_empty() {
                *candidates = kept;
            }
        };
        let Some(open) = self.call_after(at) else { return candidates };
        let arguments = self.arguments(open);
        keep(&mut candidates, &|member| match member.symbol().filter(|it| it.kind.overloads()) {
            Some(it) => {
                arguments.count_fits(it.parameters().count().saturating_sub(usize::from(member.via == Via::Attached)))
            }
            None => self
                .member_function(at, member)
                .is_none_or(|it| it.is_variadic || arguments.count_fits(it.arguments().len())),
        });
        if candidates.len() > 1 {
            keep(&mut candidates, &|it| self.member_function(at, it).is_none_or(|it| self.accepts(&it, &arguments)));
        }
        candidates
    }

    /// The function that the operator at `at` stands for on a value type.
    pub fn operator_function(&self, at: usize) -> Option<Symbol<'a>> {
        let (tokens, operator) = (&self.tokens, self.tokens.word(at));
        let is_definable = matches!(operator, "+" | "-" | "*" | "/" | "%" | "&" | "|" | "^" | "~")
            || matches!(operator, "==" | "!=" | "<" | "<=" | ">" | ">=");
        if !is_definable || tokens[at].in_yul || matches!(tokens.form, Form::Using | Form::Pragma | Form::Import) {
            return None;
        }
        let value_type = |end: usize| match tokens.kind(end) {
            Kind::Number | Kind::String | Kind::Unit => None,
            _ => self.type_ending_at(end).symbol().filter(|it| it.kind == DeclKind::ValueType),
        };
        // An operator that binds tighter leaves a value type as it is, so the nearest operands decide.
        let right = (at + 1..).take(crate::text::MAX_NESTING).find(|&it| !matches!(tokens.word(it), "-" | "~"))?;
        let is_binary = tokens.ends_operand(tokens.before(at));
        let left = if is_binary { Some(value_type(at - 1)?) } else { None };
        let ty = value_type(tokens.chain_end(right) - 1).filter(|&it| left.is_none_or(|left| left == it))?;
        self.resolver.operator(ty, operator, 1 + usize::from(is_binary))
    }

    /// The call whose callee's name, or operator, is this token.
    pub fn call_site(&self, at: usize) -> Option<CallSite<'a>> {
        let tokens = &self.tokens;
        let site = |kind, callee, skip| {
            let yul = self.source.symbols_around(tokens.start(at)).find(|it| it.kind == DeclKind::YulFunction);
            Some(CallSite { span: tokens[at].span, kind, caller: yul.or(self.owner()), callee, skip })
        };
        if tokens.kind(at) == Kind::Operator {
            return site(CallKind::Operator, self.operator_function(at)?, 0);
        }
        let is_called = self.call_after(at).is_some();
        let is_invoked = self.is_in_head(at) && tokens.form == Form::Callable && tokens.kind(at + 1) != Kind::Dot;
        if tokens.kind(at) != Kind::Name || !is_called && !is_invoked {
            return None;
        }
        let target = self.target(at)?;
        let function = self.as_function(at, self.type_ending_at(at))?;
        let kind = match function.kind {
            FunctionKind::Cast => return None,
            FunctionKind::Event => CallKind::Emit,
            FunctionKind::Error => CallKind::Revert,
            FunctionKind::Struct => CallKind::Struct,
            FunctionKind::Modifier => CallKind::Modifier,
            FunctionKind::Constructor if self.is_in_head(at) => CallKind::BaseConstructor,
            FunctionKind::Constructor => CallKind::New,
            _ => CallKind::Call,
        };
        site(kind, function.symbol().unwrap_or(target), function.skip)
    }

    /// Every call in the piece of something declared in source.
    pub fn call_sites(&self) -> impl Iterator<Item = CallSite<'a>> {
        self.tokens.indices().filter_map(|at| self.call_site(at))
    }
}
