//! Direct effects, entry points, namespaces, and the values that `solidx selector` knows beside selectors.

use super::{Facts, line};
use crate::row;
use crate::store::Table;
use solidx::analysis::{EntryPoint, Namespace};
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
        for (position, it) in (0u32..).zip(self.analysis.direct_effects(function).iter()) {
            let ((file, target), site) = (self.world.place(it.target), it.span.start);
            let (kind, name, line) = (it.kind.as_str(), it.name.clone(), line(self.source, site));
            let row =
                row![function.offset, position, kind, name, file, target, site, line, it.is_transient, it.sends_value];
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
            let EntryPoint { function, abi, mutability, effects } = point;
            let (signature, selector) = abi.map(|it| (it.signature, it.selector.to_string())).unzip();
            let (offset, file) = (contract.offset, self.world.id(function.source));
            self.rows.add(
                Table::Entry,
                row![offset, entry, file, function.offset, signature, selector, mutability.as_str()],
            );
            for (position, it) in (0u32..).zip(effects) {
                let ((file, target), source) = (self.world.place(it.target), it.function.source);
                let (site_file, site, line) = (self.world.id(source), it.span.start, line(source, it.span.start));
                let (kind, name) = (it.kind.as_str(), it.name);
                let row = row![
                    offset,
                    entry,
                    position,
                    kind,
                    name,
                    file,
                    target,
                    site_file,
                    site,
                    line,
                    it.is_transient,
                    it.sends_value
                ];
                self.rows.add(Table::EntryEffect, row);
            }
        }
    }

    fn namespaces(&mut self, contract: Symbol<'a>) {
        for (position, it) in (0u32..).zip(self.analysis.namespaces(contract)) {
            let (accessor_file, accessor) = self.world.place(it.accessor.map(|it| it.function));
            let (file, slot) = (self.world.id(it.structure.source), it.slot.map(|it| format!("{it:#066x}")));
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
