//! Direct effects, entry points, namespaces, and the values that `solidx selector` knows beside selectors.

use super::{Facts, line};
use crate::row;
use crate::store::Table;
use solidx::analysis::{Cause, Effect, EntryPoint, Namespace, WrittenCall};
use solidx::project::role::Role;
use solidx::sema::types::Type;
use solidx::{DeclKind, Symbol};

impl<'a> Facts<'_, 'a> {
    pub(super) fn effects(&mut self, symbol: Symbol<'a>) {
        match symbol.kind {
            kind if kind.is_callable() && symbol.has_body() => self.direct_effects(symbol),
            DeclKind::Contract | DeclKind::Library => self.contract_effects(symbol),
            _ => self.value(symbol),
        }
    }

    pub(super) fn contract_effects(&mut self, symbol: Symbol<'a>) {
        if matches!(symbol.kind, DeclKind::Contract | DeclKind::Library) && !self.role.is_test_or_script() {
            self.namespaces(symbol);
            if self.role == Role::Source && self.resolver.is_deployable(symbol) {
                self.entry_points(symbol);
            }
        }
    }

    fn direct_effects(&mut self, function: Symbol<'a>) {
        for (position, effect) in (0u32..).zip(self.analysis.direct_effects(function)) {
            let (target_file, target) = self.world.place(effect.target);
            let site = effect.span.start;
            let field = effect.field.and_then(|field| Some(format!("{}.{}", field.parent()?.name, field.name)));
            let row = row![
                function.offset,
                position,
                effect.kind.as_str(),
                effect.name,
                target_file,
                target,
                site,
                line(self.source, site),
                effect.is_transient,
                effect.sends_value,
                field,
                effect.cause.map(Cause::as_str),
            ];
            self.rows.add(Table::Effect, row);
        }
        for namespace in self.analysis.placed_by(function) {
            if let Some((accessor, message)) = namespace.accessor.zip(namespace.disagreement_in_words()) {
                self.problem(accessor.span, message);
            }
        }
    }

    fn entry_points(&mut self, contract: Symbol<'a>) {
        for (entry, point) in (0u32..).zip(self.analysis.entry_points(contract)) {
            let EntryPoint { function, abi, mutability, access, lock, effects, calls, .. } = point;
            let (signature, selector) = abi.map(|abi| (abi.signature, abi.selector.to_string())).unzip();
            let file = self.world.id(function.source);
            let row = row![
                contract.offset,
                entry,
                file,
                function.offset,
                signature,
                selector,
                mutability.as_str(),
                access.as_str(),
                lock
            ];
            self.rows.add(Table::Entry, row);
            for (position, effect) in (0u32..).zip(effects) {
                self.entry_effect([contract.offset, entry, position], effect);
            }
            for (position, call) in (0u32..).zip(calls) {
                self.entry_call([contract.offset, entry, position], call);
            }
        }
    }

    fn entry_effect(&mut self, [contract, entry, position]: [u32; 3], effect: Effect<'a>) {
        let (target_file, target) = self.world.place(effect.target);
        let source = effect.function.source;
        let site = effect.span.start;
        let row = row![
            contract,
            entry,
            position,
            effect.kind.as_str(),
            effect.name,
            target_file,
            target,
            self.world.id(source),
            site,
            line(source, site),
            effect.is_transient,
            effect.sends_value,
            effect.is_after_call,
            effect.cause.map(Cause::as_str),
        ];
        self.rows.add(Table::EntryEffect, row);
    }

    fn entry_call(&mut self, [contract, entry, position]: [u32; 3], call: WrittenCall<'a>) {
        let WrittenCall { effect, written, receiver, receiver_from } = call;
        let (target_file, target) = self.world.place(effect.target);
        let source = effect.function.source;
        let site = effect.span.start;
        let origins: Vec<&str> = receiver_from.iter().map(|origin| origin.as_str()).collect();
        let origins = (!origins.is_empty()).then(|| origins.join(","));
        let row = row![
            contract,
            entry,
            position,
            effect.kind.as_str(),
            written,
            receiver,
            origins,
            target_file,
            target,
            self.world.id(source),
            site,
            line(source, site),
            effect.sends_value,
        ];
        self.rows.add(Table::EntryCall, row);
    }

    fn namespaces(&mut self, contract: Symbol<'a>) {
        for (position, it) in (0u32..).zip(self.analysis.namespaces(contract)) {
            let (accessor_file, accessor) = self.world.place(it.accessor.map(|it| it.function));
            let file = self.world.id(it.structure.source);
            let slot = it.slot.map(|it| format!("{it:#066x}"));
            self.rows.add(
                Table::Namespace,
                row![contract.offset, position, file, it.structure.offset, it.id, slot, accessor_file, accessor],
            );
        }
    }

    fn value(&mut self, symbol: Symbol<'a>) {
        let word = || self.resolver.constant_word(symbol);
        let (kind, value) = match symbol.kind {
            DeclKind::Interface => {
                ("interface", self.resolver.interface_id(symbol).filter(|it| it.0 != [0; 4]).map(|it| it.to_string()))
            }
            DeclKind::Struct => {
                ("namespace", Namespace::annotated(symbol).and_then(|it| it.slot).map(|it| format!("{it:#066x}")))
            }
            _ if !symbol.is_constant() => return,
            _ => match self.resolver.variable_type(symbol) {
                Type::FixedBytes(4) => ("constant", word().map(|it| format!("{it:#010x}"))),
                // A small number is no hash, and nobody would look it up.
                Type::FixedBytes(32) | Type::Int { bits: 256, .. } | Type::ValueType(_) => {
                    ("constant", word().filter(|it| it.bits() > 64).map(|it| format!("{it:#066x}")))
                }
                _ => return,
            },
        };
        if let Some(value) = value {
            self.rows.add(Table::Value, row![symbol.offset, kind, value]);
        }
    }
}
