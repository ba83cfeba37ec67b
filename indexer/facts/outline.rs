//! The rows that a file's outline gives by itself: its text, imports, nodes and mapping levels.

use super::line;
use crate::row;
use crate::sources::{FileId, Sources};
use crate::store::{Rows, Table};
use solidx::Symbol;
use solidx::present::signature;
use solidx::syntax::outline::{TypeName, Visibility};

/// The values of `raw_node.reach`: what a declaration is directly in.
enum Reach {
    Local = 0,
    Contract = 1,
    File = 2,
}

/// `ids` has each file's `raw_file.id`.
pub fn outline<'a>(sources: &'a Sources, ids: &[i64], file: FileId) -> Rows<'a> {
    let source = &sources[file];
    let mut rows = Rows::new(ids[file]);
    rows.add(Table::Source, row![source.outline.encode(), source.text.as_str()]);
    for (import, target) in source.imports() {
        let offset = import.span.start;
        let target = target.and_then(|path| sources.id(path)).map(|file| ids[file]);
        rows.add(Table::Import, row![offset, line(source, offset), import.path.as_str(), target]);
    }
    for symbol in source.symbols() {
        node(symbol, &mut rows);
        for (depth, level) in (0u32..).zip(symbol.decl().type_name.iter().flat_map(TypeName::mapping_levels)) {
            let key_name = if level.key_name.is_empty() { None } else { Some(level.key_name.as_str()) };
            rows.add(
                Table::Mapping,
                row![symbol.offset, depth, level.key.to_string(), key_name, level.value.to_string()],
            );
        }
    }
    rows
}

fn node<'a>(symbol: Symbol<'a>, rows: &mut Rows<'a>) {
    let decl = symbol.decl();
    let parent = symbol.parent();
    let reach = match parent {
        None => Reach::File,
        Some(parent) if parent.kind.is_contract() => Reach::Contract,
        Some(_) => Reach::Local,
    };
    let row = row![
        decl.offset,
        line(symbol.source, decl.offset),
        decl.name.as_str(),
        decl.kind.as_str(),
        parent.map(|it| it.decl().name.as_str()),
        parent.map(|it| it.offset),
        reach as u8,
        symbol.visibility().map(Visibility::as_str),
        decl.mutability_word(),
        decl.type_name.as_ref().map(ToString::to_string),
        signature::of_symbol(symbol).text,
        decl.span.start,
        decl.span.end,
        decl.has_body(),
    ];
    rows.add(Table::Node, row);
}
