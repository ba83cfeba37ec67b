//! Parses skeletons with tree-sitter. Most of a project's have been seen before, so the trees are kept.

use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::rc::Rc;
use tree_sitter::{Parser, TreeCursor};

/// How much skeleton text a thread keeps the trees of. A tree takes about 20 times its text.
const KEPT_BYTES: usize = 64 << 10;

/// Deeper than any declaration's tree. Only errors nest further.
const MAX_DEPTH: usize = 32;

/// A node of tree-sitter's tree, with its offsets in the skeleton.
pub struct Node {
    pub kind: &'static str,
    pub start: u32,
    pub end: u32,
    /// The parser made it up to get past an error.
    pub is_missing: bool,
    pub children: Box<[Node]>,
}

struct Parsing {
    parser: Parser,
    kept: FxHashMap<String, Rc<Node>>,
    kept_bytes: usize,
}

thread_local! {
    static PARSING: RefCell<Parsing> = RefCell::new({
        let mut parser = Parser::new();
        parser.set_language(&tree_sitter_solidity::LANGUAGE.into()).expect("the grammar fits the linked tree-sitter");
        Parsing { parser, kept: FxHashMap::default(), kept_bytes: 0 }
    });
}

pub fn parse(skeleton: &str) -> Option<Rc<Node>> {
    PARSING.with_borrow_mut(|parsing| {
        if let Some(tree) = parsing.kept.get(skeleton) {
            return Some(tree.clone());
        }
        let tree = Rc::new(copy(&mut parsing.parser.parse(skeleton, None)?.walk(), 0));
        if parsing.kept_bytes > KEPT_BYTES {
            parsing.kept = FxHashMap::default();
            parsing.kept_bytes = 0;
        }
        parsing.kept_bytes += skeleton.len();
        parsing.kept.insert(skeleton.into(), tree.clone());
        Some(tree)
    })
}

fn kind_name(id: u16) -> &'static str {
    static NAMES: std::sync::LazyLock<Vec<String>> = std::sync::LazyLock::new(|| {
        let language = tree_sitter::Language::from(tree_sitter_solidity::LANGUAGE);
        (0..language.node_kind_count() as u16)
            .map(|id| language.node_kind_for_id(id).unwrap_or_default().into())
            .collect()
    });
    NAMES.get(usize::from(id)).map_or("ERROR", String::as_str)
}

fn copy(cursor: &mut TreeCursor, depth: usize) -> Node {
    let node = cursor.node();
    let mut children = Vec::new();
    if depth < MAX_DEPTH && cursor.goto_first_child() {
        children.push(copy(cursor, depth + 1));
        while cursor.goto_next_sibling() {
            children.push(copy(cursor, depth + 1));
        }
        cursor.goto_parent();
    }
    let start = node.start_byte() as u32;
    let end = node.end_byte() as u32;
    Node { kind: kind_name(node.kind_id()), start, end, is_missing: node.is_missing(), children: children.into() }
}
