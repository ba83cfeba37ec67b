//! What is shown beside a declaration's name. `vm.` alone has hundreds, each with a selector to hash, so they are kept.

use crate::cache::{Basis, Cached};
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
        let readable = if is_getter {
            signature::of_function(&resolver.function(symbol, Via::Instance), &symbol.name).text
        } else {
            signature::of_symbol(symbol).text
        };
        let abi = if is_getter || symbol.kind == DeclKind::Function { resolver.abi(symbol) } else { None };
        Labels {
            description: abi.is_some().then(|| readable.strip_prefix("function ").unwrap_or(&readable).into()),
            selector: abi.map(|it| it.selector.to_smolstr()),
            detail: Some(readable.into()),
        }
    }
}

/// Labels hold until their own file is edited, or a declaration changes anywhere.
#[derive(Default)]
pub struct LabelCache(RefCell<Cached<FxHashMap<String, Cached<LabelsOfFile>>>>);

type LabelsOfFile = FxHashMap<Key, Labels>;

#[derive(PartialEq, Eq, Hash)]
struct Key {
    offset: u32,
    is_getter: bool,
}

impl LabelCache {
    /// Call it at the start of each request, so that `get` need not compare stamps for each item.
    pub fn follow(&self, view: View) {
        let mut cached = self.0.borrow_mut();
        let by_path = cached.current(view.project.stamp(&[Basis::Names]));
        by_path.retain(|path, labels| labels.get(&view.project.stamp(&[Basis::Buffer(path)])).is_some());
        let count: usize = by_path.values().map(|labels| labels.latest().len()).sum();
        if count > MAX_KEPT {
            by_path.clear();
        }
    }

    pub fn get<'a>(&self, view: View<'_, 'a>, symbol: Symbol<'a>, is_getter: bool) -> Labels {
        let path = &symbol.source.path;
        let key = Key { offset: symbol.offset, is_getter };
        let mut cached = self.0.borrow_mut();
        if let Some(known) = cached.latest().get(path).and_then(|labels| labels.latest().get(&key)) {
            return known.clone();
        }
        let (labels, outcome) = view.resolver.watch_limit(|| Labels::of(view.resolver, symbol, is_getter));
        if outcome.is_ok() {
            let of_file = cached.latest_mut().entry(path.clone()).or_default();
            of_file.current(view.project.stamp(&[Basis::Buffer(path)])).insert(key, labels.clone());
        }
        labels
    }
}
