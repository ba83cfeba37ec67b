//! Selectors, docs and overrides.

use super::Facts;
use crate::row;
use crate::store::Table;
use solidx::sema::layout::Gap;
use solidx::{DeclKind, Symbol};

impl<'a> Facts<'_, 'a> {
    pub(super) fn declaration(&mut self, symbol: Symbol<'a>) {
        let offset = symbol.offset;
        if !symbol.is_global() {
            return;
        }
        if symbol.kind == DeclKind::Struct
            && let Some(Gap::UnknownSize(_)) = self.resolver.struct_layout(symbol).gap
            && self.resolver.holds_itself(symbol)
        {
            let message = format!("{} holds itself; put that field in a mapping or a dynamic array", symbol.name);
            self.problem(symbol.name_span(), message);
        }
        let (abi, outcome) = self.resolver.watch_limit(|| self.resolver.abi(symbol));
        if abi.is_none() && outcome.is_err() {
            let cause = "its types rest on too long a chain of constants or structs";
            self.problem(symbol.name_span(), format!("the selector of `{}` is not known: {cause}", symbol.name));
        }
        if let Some(abi) = abi {
            self.rows.add(Table::Selector, row![offset, abi.selector.kind(), abi.signature, abi.selector.to_string()]);
        }
        self.docs(symbol);
        for base in self.resolver.overridden(symbol) {
            self.rows.add(Table::Override, row![offset, self.world.id(base.source), base.offset]);
        }
    }

    pub(super) fn docs(&mut self, symbol: Symbol<'a>) {
        for (position, tag) in (0u32..).zip(self.resolver.docs(symbol)) {
            let name = if tag.name.is_empty() { None } else { Some(tag.name) };
            self.rows.add(Table::Doc, row![symbol.offset, position, tag.kind.as_str().to_string(), name, tag.text]);
        }
    }
}
