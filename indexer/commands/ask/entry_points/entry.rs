//! An entry point with its effects, as it is printed.

use serde::Serialize;
use solidx::Symbol;
use solidx::analysis::{Access, Cause, Effect, EffectKind, EntryPoint, WrittenCall};

/// A declaration's path and offset.
pub type Place = (String, u32);

/// The fields are those of `--json`.
#[derive(Default, Serialize)]
pub struct Entry {
    pub contract: String,
    pub name: String,
    pub signature: Option<String>,
    pub selector: Option<String>,
    pub mutability: String,
    pub path: String,
    pub line: u32,
    pub contract_path: String,
    pub access: String,
    pub modifiers: Vec<String>,
    pub guards: Vec<String>,
    pub lock: Option<String>,
    pub writes: Vec<String>,
    pub writes_after_calls: Vec<String>,
    pub reads: Vec<String>,
    pub calls: Vec<String>,
    pub call_sites: Vec<CallSite>,
    pub emits: Vec<String>,
    pub unknown: Vec<String>,
    #[serde(skip)]
    pub offset: u32,
    #[serde(skip)]
    pub contract_offset: u32,
    /// The declarations behind `writes`.
    #[serde(skip)]
    pub written: Vec<Place>,
    /// What is behind `unknown`.
    #[serde(skip)]
    pub gaps: Vec<Gap>,
}

#[derive(Serialize)]
pub struct CallSite {
    pub kind: String,
    pub written: String,
    pub receiver: Option<String>,
    pub receiver_from: Vec<String>,
    pub sends_value: bool,
    pub path: String,
    pub line: u32,
}

pub struct Gap {
    pub cause: Cause,
    pub is_transient: bool,
}

/// What an entry needs of an effect, which the index and the analysis both have.
pub struct Fact {
    pub kind: EffectKind,
    pub name: String,
    pub target: Option<Place>,
    pub sends_value: bool,
    pub is_after_call: bool,
    pub gap: Option<Gap>,
}

impl Entry {
    pub fn new(contract: Symbol, point: EntryPoint) -> Self {
        let function = point.function;
        let (signature, selector) = point.abi.map(|abi| (abi.signature, abi.selector.to_string())).unzip();
        let mut entry = Entry {
            contract: contract.name.to_string(),
            name: function.name.to_string(),
            signature,
            selector,
            mutability: point.mutability.as_str().into(),
            path: function.source.path.clone(),
            line: line_of(function, function.offset),
            contract_path: contract.source.path.clone(),
            access: point.access.as_str().into(),
            lock: point.lock,
            call_sites: point.calls.into_iter().map(CallSite::from).collect(),
            offset: function.offset,
            contract_offset: contract.offset,
            ..Entry::default()
        };
        for effect in point.effects {
            entry.add(effect.into());
        }
        entry
    }

    pub fn add(&mut self, fact: Fact) {
        let label = Effect::label(&fact.name, fact.sends_value);
        if fact.kind == EffectKind::Write {
            self.written.extend(fact.target);
            if fact.is_after_call {
                push_new(&mut self.writes_after_calls, label.clone());
            }
        }
        self.gaps.extend(fact.gap);
        let list = match fact.kind {
            EffectKind::Write => &mut self.writes,
            EffectKind::Read => &mut self.reads,
            EffectKind::Emit => &mut self.emits,
            EffectKind::Unknown => &mut self.unknown,
            EffectKind::Modifier => &mut self.modifiers,
            EffectKind::Guard => &mut self.guards,
            _ if self.calls.contains(&label) => return,
            _ => &mut self.calls,
        };
        push_new(list, label);
    }

    pub fn has_access(&self, access: Access) -> bool {
        self.access == access.as_str()
    }

    pub fn can_change_state(&self) -> bool {
        !matches!(&*self.mutability, "view" | "pure") || self.is_fallback()
    }

    /// Or `receive`.
    pub fn is_fallback(&self) -> bool {
        matches!(&*self.name, "fallback" | "receive") && self.selector.is_none()
    }

    /// `Vault.withdraw`
    pub fn qualified_name(&self) -> String {
        format!("{}.{}", self.contract, self.name)
    }
}

/// The names come sorted. Two copies of a library can each have a variable or an event of one name.
fn push_new(list: &mut Vec<String>, name: String) {
    if list.last() != Some(&name) {
        list.push(name);
    }
}

fn line_of(function: Symbol, offset: u32) -> u32 {
    function.source.lines().line_of(offset) + 1
}

impl From<Effect<'_>> for Fact {
    fn from(effect: Effect) -> Self {
        Fact {
            kind: effect.kind,
            name: effect.name,
            target: effect.target.map(|target| (target.source.path.clone(), target.offset)),
            sends_value: effect.sends_value,
            is_after_call: effect.is_after_call,
            gap: effect.cause.map(|cause| Gap { cause, is_transient: effect.is_transient }),
        }
    }
}

impl From<WrittenCall<'_>> for CallSite {
    fn from(call: WrittenCall) -> Self {
        let Effect { kind, function, span, sends_value, .. } = call.effect;
        CallSite {
            kind: kind.as_str().into(),
            written: call.written,
            receiver: call.receiver,
            receiver_from: call.receiver_from.iter().map(|origin| origin.as_str().into()).collect(),
            sends_value,
            path: function.source.path.clone(),
            line: line_of(function, span.start),
        }
    }
}
