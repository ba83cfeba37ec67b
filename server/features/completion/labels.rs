//! What is shown beside a declaration's name. `vm.` alone has hundreds, each with a selector to hash, so they are kept.

use crate::features::View;
use rustc_hash::FxHashMap;
use smol_str::{SmolStr, ToSmolStr};
use solidx::present::signature;
use solidx::sema::resolve::Via;
use solidx::{DeclKind, Resolver, Symbol};
use std::cell::RefCell;

const MAX_KEPT: usize = 2048;

#[derive(Clone, Debug, Default)]
pub struct Labels {
    pub detail: Option<SmolStr>,
    pub selector: Option<SmolStr>,
    pub description: Option<SmolStr>,
}

impl Labels {
    pub fn with_detail(detail: impl Into<SmolStr>) -> Self {
        Labels { detail: Some(detail.into()), ..Labels::default() }
    }

    pub fn of<'a>(resolver: &Resolver<'a>, symbol: Symbol<'a>, is_getter: bool) -> Self {
        let readable = match is_getter {
            true => signature::of_function(&resolver.function(symbol, Via::Instance), &symbol.name).text,
            false => signature::of_symbol(symbol).text,
        };
        let abi = (is_getter || symbol.kind == DeclKind::Function).then(|| resolver.abi(symbol)).flatten();
        Labels {
            description: abi.is_some().then(|| readable.strip_prefix("function ").unwrap_or(&readable).into()),
            selector: abi.map(|it| it.selector.to_smolstr()),
            detail: Some(readable.into()),
        }
    }
}

/// Labels hold until their own file is edited, or a declaration changes anywhere.
#[derive(Default)]
pub struct LabelCache(RefCell<Held>);

#[derive(Default)]
struct Held {
    generation: u64,
    count: usize,
    by_path: FxHashMap<String, OfFile>,
}

#[derive(Default)]
struct OfFile {
    last_edit: u64,
    /// By offset, and whether it is shown as a getter.
    labels: FxHashMap<(u32, bool), Labels>,
}

impl LabelCache {
    /// Call it at the start of each request.
    pub fn follow(&self, view: View) {
        let (generation, mut held) = (view.project.generation(), self.0.borrow_mut());
        if held.generation != generation || held.count > MAX_KEPT {
            *held = Held { generation, ..Held::default() };
        }
        held.by_path.retain(|path, it| it.last_edit == view.project.last_edit(path));
        held.count = held.by_path.values().map(|it| it.labels.len()).sum();
    }

    pub fn get<'a>(&self, view: View<'_, 'a>, symbol: Symbol<'a>, is_getter: bool) -> Labels {
        let (path, key, mut held) = (&symbol.source.path, (symbol.offset, is_getter), self.0.borrow_mut());
        if let Some(known) = held.by_path.get(path).and_then(|it| it.labels.get(&key)) {
            return known.clone();
        }
        let (labels, outcome) = view.resolver.watch_limit(|| Labels::of(view.resolver, symbol, is_getter));
        if outcome.is_ok() {
            let new = || OfFile { last_edit: view.project.last_edit(path), ..OfFile::default() };
            held.by_path.entry(path.clone()).or_insert_with(new).labels.insert(key, labels.clone());
        }
        labels
    }
}
