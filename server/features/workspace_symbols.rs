//! Fuzzy search among the declarations at file and contract level.

use crate::project::Project;
use fuzzy_matcher::FuzzyMatcher;
use fuzzy_matcher::skim::SkimMatcherV2;
use solidx::{DeclKind, Span, World};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

const MAX_RESULTS: usize = 200;

pub struct Found<'a> {
    pub name: &'a str,
    pub kind: DeclKind,
    pub container: Option<String>,
    pub path: &'a str,
    pub span: Span,
}

/// Whether the letters of `query` stand in `name` in their order. It spares the matcher most names.
fn has_letters(name: &str, query: &str) -> bool {
    let mut letters = name.bytes();
    query.bytes().all(|wanted| letters.any(|it| it.eq_ignore_ascii_case(&wanted)))
}

/// Best first. `Pool.swap` looks for `swap` in what matches `Pool`.
pub fn workspace_symbols<'a>(project: &'a Project, query: &str) -> Vec<Found<'a>> {
    let (outer, query) =
        query.trim().rsplit_once('.').map_or((None, query.trim()), |(outer, name)| (Some(outer), name));
    let matcher = SkimMatcherV2::default().ignore_case();
    let rank = |name: &str| {
        let score = has_letters(name, query).then(|| matcher.fuzzy_match(name, query))??;
        Some((!name.eq_ignore_ascii_case(query), Reverse(score), name.len()))
    };
    let is_wanted = |it: &Found| {
        let is_inside = |outer| it.container.as_ref().is_some_and(|name| matcher.fuzzy_match(name, outer).is_some());
        !matches!(it.kind, DeclKind::Alias | DeclKind::Namespace) && outer.is_none_or(is_inside)
    };

    let changed = project.changed_files();
    let live = changed
        .keys()
        .inspect(|_| project.interrupt.step(1))
        .filter_map(|path| project.source(path))
        .flat_map(|it| it.symbols());
    let live = live.filter(|it| it.parent().is_none() || it.contract().is_some()).filter(|it| rank(&it.name).is_some());
    let mut found: Vec<Found> = live
        .map(|it| Found {
            name: &it.decl().name,
            kind: it.kind,
            container: it.parent().map(|it| it.name.to_string()),
            path: &it.source.path,
            span: it.name_span(),
        })
        .filter(is_wanted)
        .collect();

    if let Some(index) = &project.index {
        // The names are in order, so a position breaks ties as the text would. Only the first few are ever needed.
        let ranked = index.names().iter().enumerate().filter_map(|(at, it)| Some(Reverse((rank(&it.text)?, at))));
        let mut ranked: BinaryHeap<_> = ranked.collect();
        let indexed = std::iter::from_fn(|| ranked.pop()).flat_map(|Reverse((_, at))| {
            let name = &*index.names()[at].text;
            let mut rows = index.named(name);
            rows.retain(|it| !changed.contains_key(&it.file.path));
            rows.sort_by_key(|it| it.file.is_dependency);
            rows.into_iter().map(move |it| {
                let span = Span::new(it.offset, it.offset.saturating_add(name.len() as u32));
                Found { name, kind: it.kind, container: it.container, path: &it.file.path, span }
            })
        });
        found.extend(indexed.filter(is_wanted).take(MAX_RESULTS));
    }
    found.sort_by_cached_key(|it| (rank(it.name), project.is_dependency(it.path), it.name, it.path, it.span));
    found.truncate(MAX_RESULTS);
    found
}
