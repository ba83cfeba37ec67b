//! The declarations of a file as a tree.

use solidx::{DeclKind, Source, Symbol};

pub struct Node<'a> {
    pub symbol: Symbol<'a>,
    pub children: Vec<Node<'a>>,
}

pub fn document_symbols(source: &Source) -> Vec<Node<'_>> {
    source.top_level().filter(|it| !matches!(it.kind, DeclKind::Alias | DeclKind::Namespace)).map(node).collect()
}

fn node(symbol: Symbol) -> Node {
    Node { symbol, children: symbol.children().filter(|it| it.is_global()).map(node).collect() }
}
