//! Bases, overridden members, storage, `using` directives and gas.

use super::Facts;
use crate::compilers::Gas;
use crate::row;
use crate::store::Table;
use rustc_hash::FxHashSet;
use solidx::sema::layout::Gap;
use solidx::{DeclKind, Symbol};

impl<'a> Facts<'_, 'a> {
    pub(super) fn contract(&mut self, contract: Symbol<'a>) {
        self.bases(contract);
        self.overridden_members(contract);
        self.slots(contract);
    }

    fn bases(&mut self, contract: Symbol<'a>) {
        let order = self.resolver.linearization(contract);
        let direct = self.resolver.direct_bases(contract);
        for (position, base) in (0u32..).zip(order.iter()).skip(1) {
            let row = row![contract.offset, position, self.world.id(base.source), base.offset, direct.contains(base)];
            self.rows.add(Table::Inherit, row);
        }
        if self.resolver.inherits_from_itself(contract) {
            self.problem(contract.name_span(), format!("{} inherits from itself; remove a base", contract.name));
        }
    }

    /// The members of its bases that the contract does not have, since others take their place.
    fn overridden_members(&mut self, contract: Symbol<'a>) {
        let order = self.resolver.linearization(contract);
        if order.len() <= 1 {
            return;
        }
        let kept: FxHashSet<Symbol> = self.resolver.all_members(contract).into_iter().collect();
        for member in order[1..].iter().flat_map(|base| base.children()) {
            let is_inherited = member.kind != DeclKind::Constructor && !member.is_private();
            if is_inherited && !kept.contains(&member) {
                self.rows.add(Table::Overridden, row![contract.offset, self.world.id(member.source), member.offset]);
            }
        }
    }

    fn slots(&mut self, contract: Symbol<'a>) {
        let layout = self.resolver.storage_layout(contract);
        // Any other gap comes from an error, which is reported where it is.
        if let Some(gap @ Gap::Limit(variable)) = layout.gap {
            let message = format!("the layout of `{}` is not known: {gap}", contract.name);
            self.problem_quoting(contract.name_span(), message, variable.source);
        }
        for (position, placed) in (0u32..).zip(layout.slots) {
            let row = row![
                contract.offset,
                position,
                self.world.id(placed.variable.source),
                placed.variable.offset,
                placed.is_transient,
                placed.slot.to_string(),
                placed.offset,
                placed.bytes.to_string(),
            ];
            self.rows.add(Table::Slot, row);
        }
    }

    pub(super) fn usings(&mut self) {
        for using in &self.source.outline.usings {
            let target = using.target.as_ref().map_or("*".into(), ToString::to_string);
            let scope = self.source.contract_at(using.span.start).map(|it| it.offset);
            for attached in self.resolver.attachments(self.source, using, None) {
                let row = row![
                    attached.entry.offset,
                    self.world.id(attached.function.source),
                    attached.function.offset,
                    target.clone(),
                    attached.entry.operator.as_ref().map(ToString::to_string),
                    using.is_global,
                    scope,
                ];
                self.rows.add(Table::Using, row);
            }
        }
    }

    pub(super) fn gas(&mut self, estimates: &'a [Gas]) {
        for gas in estimates {
            let contract = self.source.named(None, Some(&gas.contract)).pop();
            let symbol = match &gas.function {
                Some(signature) => contract.and_then(|it| self.estimated_function(it, signature)),
                None => contract,
            };
            if let Some(symbol) = symbol {
                self.rows.add(Table::Gas, row![symbol.offset, gas.cost.clone()]);
            }
        }
    }

    /// The contract's own function that solc spells so. What it inherits costs something else in each derived contract.
    fn estimated_function(&self, contract: Symbol<'a>, signature: &str) -> Option<Symbol<'a>> {
        let Some((name, parameters)) = signature.split_once('(') else {
            return contract.children().find(|it| it.kind == DeclKind::Fallback);
        };
        let same_named = self.resolver.most_derived(&self.resolver.linearization(contract), Some(name), |_| true);
        let by_abi = same_named.iter().find(|&&it| self.resolver.abi(it).is_some_and(|abi| abi.signature == signature));
        // An internal function is spelled with solc's names for types, so only their number is compared.
        let count = if parameters == ")" { 0 } else { parameters.matches(',').count() + 1 };
        let internal: Vec<&Symbol> =
            same_named.iter().filter(|it| !it.is_externally_callable() && it.parameters().count() == count).collect();
        let function = match (by_abi, &internal[..]) {
            (Some(&function), _) | (None, &[&function]) => function,
            _ => return None,
        };
        (function.parent() == Some(contract)).then_some(function)
    }
}
