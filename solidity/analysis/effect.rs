//! Effects: the events of a run, under the names that people know.

use super::evaluate::{Event, EventKind, Run};
use super::names::Names;
use super::unknown::{Cause, Unknown};
use crate::ir::{CallKind, CallTarget, Callee, Instruction, InstructionKind, Log, Space, Unlowered};
use crate::syntax::outline::StateMutability;
use crate::syntax::source::Symbol;
use crate::syntax::text::Span;
use crate::syntax::{Lexer, spelled};

/// A receiver of more tokens is not spelled out in a call's name.
const MAX_TOKENS: usize = 12;

spelled! {
    /// Spelled as in `effects.kind`.
    EffectKind {
        Write = "write",
        Read = "read",
        /// An external call that may change state, a low-level one too.
        Call = "call",
        StaticCall = "staticcall",
        DelegateCall = "delegatecall",
        Create = "create",
        SelfDestruct = "selfdestruct",
        Emit = "emit",
        Unknown = "unknown",
        Modifier = "modifier",
        Guard = "guard",
    }
}

impl EffectKind {
    /// Whether it runs other code, or sends Ether.
    pub fn is_call(self) -> bool {
        matches!(self, Self::Call | Self::StaticCall | Self::DelegateCall | Self::Create | Self::SelfDestruct)
    }
}

impl From<CallKind> for EffectKind {
    fn from(kind: CallKind) -> Self {
        match kind {
            CallKind::Call => EffectKind::Call,
            CallKind::StaticCall => EffectKind::StaticCall,
            CallKind::DelegateCall => EffectKind::DelegateCall,
            CallKind::Create => EffectKind::Create,
            CallKind::SelfDestruct => EffectKind::SelfDestruct,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Effect<'a> {
    pub kind: EffectKind,
    /// `Vault.total`, `IERC20.transfer`, `Paid`, or words that say what is unknown.
    pub name: String,
    /// The variable, field, constant, function, contract, event or modifier, where one is named.
    pub target: Option<Symbol<'a>>,
    /// The innermost field of a struct that is read or written.
    pub field: Option<Symbol<'a>>,
    /// The function or modifier that has it, and where.
    pub function: Symbol<'a>,
    pub span: Span,
    pub is_transient: bool,
    pub sends_value: bool,
    /// It can happen after control has left the contract. Known only for an entry point.
    pub is_after_call: bool,
    /// Of an unknown effect.
    pub cause: Option<Cause>,
}

impl<'a> Effect<'a> {
    pub(super) fn new(kind: EffectKind, name: impl Into<String>, function: Symbol<'a>, span: Span) -> Self {
        Effect {
            kind,
            name: name.into(),
            target: None,
            field: None,
            function,
            span,
            is_transient: false,
            sends_value: false,
            is_after_call: false,
            cause: None,
        }
    }

    /// `written` is where the name or the callee stands that it is about.
    pub(super) fn unknown(unknown: Unknown<'a>, function: Symbol<'a>, span: Span, written: Span) -> Self {
        let words = unknown.in_words(|| short_text(function, written).unwrap_or("a function".into()));
        Effect {
            is_transient: matches!(unknown, Unknown::ComputedSlot { space: Space::Transient, .. }),
            cause: Some(unknown.cause()),
            ..Effect::new(EffectKind::Unknown, words, function, span)
        }
    }

    /// That of a run which was not evaluated to its end.
    pub(super) fn abandoned(function: Symbol<'a>) -> Self {
        Effect::unknown(Unknown::Unlowered(Unlowered::TooLarge), function, function.name_span(), Span::default())
    }

    /// Its name, with `{value}` if it sends Ether.
    pub fn label(name: &str, sends_value: bool) -> String {
        format!("{name}{}", if sends_value { "{value}" } else { "" })
    }
}

/// Adds the effects of one event. A call is named as the instruction itself has it.
pub fn add_effects<'a>(run: &Run<'a>, event: &Event<'a>, names: &Names<'_, 'a>, effects: &mut Vec<Effect<'a>>) {
    let function = run.graph[event.at.block].owner;
    let instruction = &run.graph[event.at];
    let span = instruction.span;
    match &event.kind {
        EventKind::Read(access) | EventKind::Write(access, _) => {
            let kind = if access.is_write { EffectKind::Write } else { EffectKind::Read };
            let named = names.of(access);
            effects.extend(named.names.iter().map(|name| Effect {
                target: name.target,
                field: name.field,
                is_transient: name.space == Space::Transient,
                ..Effect::new(kind, name.text.clone(), function, span)
            }));
            if let Some(space) = named.computed {
                let unknown = Unknown::ComputedSlot { is_write: access.is_write, space };
                effects.push(Effect::unknown(unknown, function, span, span));
            }
        }
        EventKind::Call(_) => effects.extend(call_effect(function, instruction)),
        EventKind::Emit(log) => effects.push(match *log {
            Log::Event(event) => {
                Effect { target: Some(event), ..Effect::new(EffectKind::Emit, &*event.name, function, span) }
            }
            Log::Builtin(name) => Effect::new(EffectKind::Emit, name, function, span),
            Log::Opcode(name) => Effect::new(EffectKind::Emit, format!("{name} in assembly"), function, span),
        }),
        &EventKind::Unknown(unknown) => {
            let written = match &instruction.kind {
                InstructionKind::Invoke(invoke) => invoke.written,
                InstructionKind::Call(call) => call.written,
                _ => span,
            };
            effects.push(Effect::unknown(unknown, function, span, written));
        }
        EventKind::Invoke(_) | EventKind::Placement(_) | EventKind::Doubt(_) => {}
    }
}

/// The text at `span` on one line, unless it is long.
pub fn short_text(owner: Symbol, span: Span) -> Option<String> {
    let text = span.of(&owner.source.text);
    let mut lexer = Lexer::new(text, 0);
    let mut line = String::new();
    let mut previous = lexer.next_token();
    for _ in 0..MAX_TOKENS {
        line.extend(previous.span.of(text).chars().filter(|c| !matches!(c, '\n' | '\r')));
        let token = lexer.next_token();
        if token.span.is_empty() {
            return (!line.is_empty()).then_some(line);
        }
        if previous.span.end < token.span.start && !previous.kind.opens() && !token.kind.closes() && !token.starts_line
        {
            line.push(' ');
        }
        previous = token;
    }
    None
}

/// The effect of an instruction that calls, named by what it calls itself.
pub fn call_effect<'a>(owner: Symbol<'a>, instruction: &Instruction<'a>) -> Option<Effect<'a>> {
    let call = match &instruction.kind {
        InstructionKind::Call(call) => call,
        InstructionKind::Invoke(invoke) if let Callee::Linked(function) = invoke.callee => {
            let is_static = function.state_mutability.is_some_and(|it| it <= StateMutability::View);
            let kind = if is_static { EffectKind::StaticCall } else { EffectKind::Call };
            return Some(Effect {
                target: Some(function),
                ..Effect::new(kind, function.qualified_name(), owner, instruction.span)
            });
        }
        _ => return None,
    };
    let name = match (call.target, call.kind) {
        (CallTarget::Declared(contract), CallKind::Create) => format!("new {}", contract.name),
        (CallTarget::Declared(function), _) => function.qualified_name(),
        (CallTarget::Value, _) => short_text(owner, call.written).unwrap_or("a function".into()),
        (CallTarget::Builtin(name), CallKind::SelfDestruct) => name.into(),
        (CallTarget::Builtin(name), _) => {
            format!("{}.{name}", short_text(owner, call.receiver.span).unwrap_or("address".into()))
        }
        (CallTarget::Opcode(name), _) => format!("{name} in assembly"),
    };
    let target = if let CallTarget::Declared(declared) = call.target { Some(declared) } else { None };
    Some(Effect {
        target,
        sends_value: call.value.is_some(),
        ..Effect::new(call.kind.into(), name, owner, instruction.span)
    })
}
