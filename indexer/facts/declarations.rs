//! Nodes, selectors, docs, mapping levels and overrides.

use super::{Facts, line};
use crate::row;
use crate::store::Table;
use solidx::outline::{TypeName, Visibility};
use solidx::{Symbol, signature};

impl<'a> Facts<'_, 'a> {
    pub(super) fn declaration(&mut self, symbol: Symbol<'a>) {
        self.node(symbol);
        let offset = symbol.offset;
        for (depth, level) in (0u32..).zip(symbol.decl().type_name.iter().flat_map(TypeName::mapping_levels)) {
            let key_name = Some(level.key_name.as_str()).filter(|it| !it.is_empty());
            self.rows
                .add(Table::Mapping, row![offset, depth, level.key.to_string(), key_name, level.value.to_string()]);
        }
        if !symbol.is_global() {
            return;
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
            let name = Some(tag.name).filter(|it| !it.is_empty());
            self.rows.add(Table::Doc, row![symbol.offset, position, tag.kind.as_str().to_string(), name, tag.text]);
        }
    }

    fn node(&mut self, symbol: Symbol<'a>) {
        let (decl, parent) = (symbol.decl(), symbol.parent());
        let reach = parent.map_or(2, |it| u8::from(it.kind.is_contract()));
        let row = row![
            decl.offset,
            line(self.source, decl.offset),
            decl.name.as_str(),
            decl.kind.as_str(),
            parent.map(|it| it.decl().name.as_str()),
            parent.map(|it| it.offset),
            reach,
            symbol.visibility().map(Visibility::as_str),
            decl.mutability_word(),
            decl.type_name.as_ref().map(ToString::to_string),
            signature::of_symbol(symbol).text,
            decl.span.start,
            decl.span.end,
            decl.has_body(),
        ];
        self.rows.add(Table::Node, row);
    }
}
