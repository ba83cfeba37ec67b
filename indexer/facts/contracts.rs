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
        let offset = contract.offset;
        let (order, direct) = (self.resolver.linearization(contract), self.resolver.direct_bases(contract));
        for (position, base) in (0u32..).zip(order.iter()).skip(1) {
            let row = row![offset, position, self.world.id(base.source), base.offset, direct.contains(base)];
            self.rows.add(Table::Inherit, row);
        }
        if self.resolver.inherits_from_itself(contract) {
            self.problem(contract.name_span(), format!("{} inherits from itself; remove a base", contract.name));
        }
        if order.len() > 1 {
            let kept: FxHashSet<Symbol> = self.resolver.all_members(contract).into_iter().collect();
            let inherited = order[1..].iter().flat_map(|base| base.children());
            let visible = inherited.filter(|it| it.kind != DeclKind::Constructor && !it.is_private());
            for member in visible.filter(|it| !kept.contains(it)) {
                self.rows.add(Table::Overridden, row![offset, self.world.id(member.source), member.offset]);
            }
        }
        let layout = self.resolver.storage_layout(contract);
        // Any other gap comes from an error, which is reported where it is.
        if let Some(gap @ Gap::Limit(_)) = layout.gap {
            self.problem(contract.name_span(), format!("the layout of `{}` is not known: {gap}", contract.name));
        }
        for (position, it) in (0u32..).zip(layout.slots) {
            let (file, slot, bytes) = (self.world.id(it.variable.source), it.slot.to_string(), it.bytes.to_string());
            let row = row![offset, position, file, it.variable.offset, it.is_transient, slot, it.offset, bytes];
            self.rows.add(Table::Slot, row);
        }
    }

    pub(super) fn usings(&mut self) {
        for using in &self.source.outline.usings {
            let target = using.target.as_ref().map_or("*".into(), ToString::to_string);
            let scope = self.source.contract_at(using.span.start).map(|it| it.offset);
            for it in self.resolver.attachments(self.source, using, None) {
                let (file, operator) =
                    (self.world.id(it.function.source), it.entry.operator.as_ref().map(ToString::to_string));
                let row =
                    row![it.entry.offset, file, it.function.offset, target.clone(), operator, using.is_global, scope];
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

    /// The contract's own function that solc spells so. What it inherits costs something else in each heir.
    fn estimated_function(&self, contract: Symbol<'a>, signature: &str) -> Option<Symbol<'a>> {
        let Some((name, parameters)) = signature.split_once('(') else {
            return contract.children().find(|it| it.kind == DeclKind::Fallback);
        };
        let same_named = self.resolver.most_derived(&self.resolver.linearization(contract), Some(name), |_| true);
        let by_abi = same_named.iter().find(|&&it| self.resolver.abi(it).is_some_and(|abi| abi.signature == signature));
        // An internal function is spelled with solc's names for types, so only their number is compared.
        let count = if parameters == ")" { 0 } else { parameters.matches(',').count() + 1 };
        let mut internal =
            same_named.iter().filter(|it| !it.is_externally_callable() && it.parameters().count() == count);
        let function = by_abi.or_else(|| internal.next().filter(|_| internal.next().is_none()));
        function.copied().filter(|it| it.parent() == Some(contract))
    }
}
