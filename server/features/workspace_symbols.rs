//! Fuzzy search among the declarations at file and contract level.

use crate::index::Index;
use crate::project::Project;
use fuzzy_matcher::FuzzyMatcher;
use fuzzy_matcher::skim::SkimMatcherV2;
use solidx::{DeclKind, Source, Span, World};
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

/// How well a name matches. The least is the best.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    is_inexact: bool,
    score: Reverse<i64>,
    len: usize,
}

/// `Pool.swap` looks for the name `swap` in a container that matches `Pool`.
struct Query<'q> {
    container: Option<&'q str>,
    name: &'q str,
    matcher: SkimMatcherV2,
}

impl<'q> Query<'q> {
    fn new(text: &'q str) -> Self {
        let matcher = SkimMatcherV2::default().ignore_case();
        match text.trim().rsplit_once('.') {
            Some((container, name)) => Query { container: Some(container), name, matcher },
            None => Query { container: None, name: text.trim(), matcher },
        }
    }

    /// `None` if the name does not match.
    fn rank(&self, name: &str) -> Option<Rank> {
        if !has_letters(name, self.name) {
            return None;
        }
        let score = self.matcher.fuzzy_match(name, self.name)?;
        Some(Rank { is_inexact: !name.eq_ignore_ascii_case(self.name), score: Reverse(score), len: name.len() })
    }

    /// Whether a declaration whose name matches is of a kind that is listed, and in the container that is asked for.
    fn admits(&self, found: &Found) -> bool {
        match (self.container, &found.container) {
            _ if matches!(found.kind, DeclKind::Alias | DeclKind::Namespace) => false,
            (None, _) => true,
            (Some(_), None) => false,
            (Some(wanted), Some(container)) => self.matcher.fuzzy_match(container, wanted).is_some(),
        }
    }
}

/// Whether the letters of `query` stand in `name` in their order. It spares the matcher most names.
fn has_letters(name: &str, query: &str) -> bool {
    let mut letters = name.bytes();
    query.bytes().all(|wanted| letters.any(|it| it.eq_ignore_ascii_case(&wanted)))
}

/// Best first.
pub fn workspace_symbols<'a>(project: &'a Project, query: &str) -> Vec<Found<'a>> {
    let query = Query::new(query);
    let changed = project.changed_files();
    let mut found = Vec::new();
    for path in changed.keys() {
        project.interrupt.step(1);
        if let Some(source) = project.source(path) {
            found.extend(in_source(source, &query));
        }
    }
    if let Some(index) = &project.index {
        found.extend(best_in_index(index, &query, |path| changed.contains_key(path)));
    }
    found.sort_by_cached_key(|it| (query.rank(it.name), project.is_dependency(it.path), it.name, it.path, it.span));
    found.truncate(MAX_RESULTS);
    found
}

fn in_source<'a>(source: &'a Source, query: &Query) -> impl Iterator<Item = Found<'a>> {
    let listed = source.symbols().filter(|it| it.parent().is_none() || it.contract().is_some());
    let matching = listed.filter(|it| query.rank(&it.name).is_some()).map(|symbol| Found {
        name: &symbol.decl().name,
        kind: symbol.kind,
        container: symbol.parent().map(|it| it.name.to_string()),
        path: &symbol.source.path,
        span: symbol.name_span(),
    });
    matching.filter(|it| query.admits(it))
}

/// At most `MAX_RESULTS`, from the files that have not changed.
fn best_in_index<'a>(index: &'a Index, query: &Query, has_changed: impl Fn(&str) -> bool) -> Vec<Found<'a>> {
    // The names are in order, so a position breaks ties as the text would. Only the first few are ever needed.
    let names = index.names();
    let ranked = names.iter().enumerate().filter_map(|(at, name)| Some(Reverse((query.rank(&name.text)?, at))));
    let mut best_first: BinaryHeap<_> = ranked.collect();
    let mut found = Vec::new();
    while found.len() < MAX_RESULTS
        && let Some(Reverse((_, at))) = best_first.pop()
    {
        let name = &*names[at].text;
        let mut rows = index.named(name);
        rows.retain(|row| !has_changed(&row.file.path));
        rows.sort_by_key(|row| row.file.is_dependency);
        let declarations = rows.into_iter().map(|row| {
            let span = Span::new(row.offset, row.offset.saturating_add(name.len() as u32));
            Found { name, kind: row.kind, container: row.container, path: &row.file.path, span }
        });
        found.extend(declarations.filter(|it| query.admits(it)));
    }
    found.truncate(MAX_RESULTS);
    found
}
