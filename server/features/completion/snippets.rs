//! Snippets: a file's header, a contract, a function, a Foundry test, and the head of an override.

use super::context::Context;
use super::item::{Handle, Item, ItemKind, escaped};
use super::labels::Labels;
use crate::features::View;
use solidx::edit::actions;
use solidx::project::imports::file_name;
use solidx::syntax::body::Form;
use solidx::syntax::words::is_identifier;
use solidx::syntax::{Comment, Keyword, Kind, TokenId};
use solidx::{DeclKind, Span, World};

const LICENCE_TAG: &str = "SPDX-License-Identifier:";

/// How many of the project's other files are asked for their licence and pragma.
const MAX_EXAMPLES: usize = 8;

/// `text` has its tab stops as `${1:default}` and `$0`.
fn snippet<'a>(label: &'a str, detail: &str, text: String) -> Item<'a> {
    Item {
        labels: Labels::with_detail(detail),
        insert: Some(without_tab_stops(&text)),
        snippet: Some(text),
        ..Item::new(label, ItemKind::Snippet)
    }
}

fn without_tab_stops(snippet: &str) -> String {
    let mut text = String::new();
    let mut chars = snippet.chars();
    let mut is_in_stop = false;
    while let Some(c) = chars.next() {
        match c {
            '\\' => text.extend(chars.next()),
            // `$0` is dropped whole. Of `${1:default}`, the default stays.
            '$' => {
                let after_dollar = chars.next();
                if after_dollar == Some('{') {
                    let colon = chars.find(|&it| it == ':');
                    is_in_stop = colon.is_some();
                }
            }
            '}' if is_in_stop => is_in_stop = false,
            _ => text.push(c),
        }
    }
    text
}

/// What `find` gives most often for the project's other files, of which those in the same top folder come first.
fn usual(view: View, find: impl Fn(&str) -> Option<String>) -> Option<String> {
    let index = view.project.index.as_ref()?;
    let top = view.source.path.split('/').next();
    let mut others: Vec<_> = index.files.iter().filter(|it| !it.is_dependency && it.path != view.source.path).collect();
    others.sort_by_key(|it| it.path.split('/').next() != top);
    let found: Vec<String> = others.iter().take(MAX_EXAMPLES).filter_map(|it| find(&index.text(it.id)?)).collect();
    let occurrences = |value: &String| found.iter().filter(|&other| other == value).count();
    // Reversed, so that the first wins a tie.
    found.iter().rev().max_by_key(|&value| occurrences(value)).cloned()
}

/// The rest of the first line that has `marker`, up to `end`, if it has only such characters as a licence or version.
fn after(text: &str, marker: &str, end: char) -> Option<String> {
    let (_, rest) = text.split_once(marker)?;
    let value = rest.split([end, '\n']).next()?.trim();
    let is_plain = value.chars().all(|it| it.is_ascii_alphanumeric() || " .+-()^~<>=|".contains(it));
    (is_plain && !value.is_empty()).then(|| value.into())
}

fn licence<'a>(view: View<'_, 'a>, lead: &str) -> Option<Item<'a>> {
    if view.source.text.contains(LICENCE_TAG) {
        return None;
    }
    let name = usual(view, |text| after(text, LICENCE_TAG, '*')).unwrap_or("${1:MIT}".into());
    Some(snippet("SPDX-License-Identifier", &without_tab_stops(&name), format!("{lead}{LICENCE_TAG} {name}")))
}

/// In a comment that has no more than the start of the licence's tag.
pub fn in_comment<'a>(view: View<'_, 'a>, comment: Comment, offset: u32) -> Vec<Item<'a>> {
    let written = Span::new(comment.span.start + "//".len() as u32, offset).of(&view.source.text);
    let typed = written.trim_start();
    let is_at_top = view.source.top_level().next().is_none_or(|it| offset <= it.span.start);
    if !is_at_top || !LICENCE_TAG.get(..typed.len()).is_some_and(|it| it.eq_ignore_ascii_case(typed)) {
        return Vec::new();
    }
    let replaces = Some(Span::new(offset - typed.len() as u32, offset));
    let lead = if written.is_empty() { " " } else { "" };
    Vec::from_iter(licence(view, lead).map(|it| Item { replaces, ..it }))
}

/// What the project's other files ask for, then the compilers that its configuration names.
fn version_ranges(view: View) -> Vec<String> {
    let mut ranges = Vec::from_iter(usual(view, |text| after(text, "pragma solidity", ';')));
    for range in view.project.compiler.named_versions().flat_map(|it| [format!("^{it}"), it.to_string()]) {
        if !ranges.contains(&range) {
            ranges.push(range);
        }
    }
    if ranges.is_empty() { vec!["^0.8.0".into()] } else { ranges }
}

/// After `pragma solidity `.
pub fn versions<'a>(view: View<'_, 'a>, offset: u32) -> Option<Vec<Item<'a>>> {
    let line = view.source.line_at(offset);
    let before = Span::new(line.start, offset).of(&view.source.text).trim_start();
    let typed = before.strip_prefix("pragma")?.trim_start().strip_prefix("solidity ")?.trim_start();
    if typed.contains([';', ' ']) {
        return None;
    }
    let end = if Span::new(offset, line.end).of(&view.source.text).contains(';') { "" } else { ";" };
    let item = |(rank, range): (usize, String)| Item {
        insert: Some(format!("{range}{end}")),
        replaces: Some(Span::new(offset - typed.len() as u32, offset)),
        ..Item::new(range, ItemKind::Keyword).ranked(rank)
    };
    Some(version_ranges(view).into_iter().enumerate().map(item).collect())
}

/// Where a declaration starts.
pub fn declarations<'a>(context: &Context<'_, '_, 'a>) -> Vec<Item<'a>> {
    let view = context.view;
    if !context.starts_piece() || !ends_line(context) {
        return Vec::new();
    }
    let Some(contract) = context.place.member_scope() else { return at_file_level(view) };
    let function = match contract.kind {
        DeclKind::Interface => "function ${1:name}($2) external$0;",
        DeclKind::Library => "function ${1:name}($2) ${3:internal} {\n\t$0\n}",
        _ => "function ${1:name}($2) ${3:external} {\n\t$0\n}",
    };
    let mut items = vec![snippet("function …", "A function", function.into())];
    if contract.kind == DeclKind::Contract && crate::features::foundry_tests::may_hold_tests(view, contract) {
        let fuzz = "function testFuzz_${1:name}(${2:uint256 amount}) public {\n\t$0\n}";
        items.push(snippet("test …", "A Foundry test", "function test_${1:name}() public {\n\t$0\n}".into()));
        items.push(snippet("testFuzz …", "A Foundry fuzz test", fuzz.into()));
    }
    items
}

fn at_file_level<'a>(view: View<'_, 'a>) -> Vec<Item<'a>> {
    let path = &view.source.path;
    let mut items = Vec::from_iter(licence(view, "// "));
    if view.source.outline.version_pragmas(&view.source.text).next().is_none() {
        let range = version_ranges(view).swap_remove(0);
        items.push(snippet("pragma solidity", &range, format!("pragma solidity {range};")));
    }
    let name = file_name(path).split('.').next().filter(|it| is_identifier(it)).map_or("Name".into(), escaped);
    for (label, detail) in [("contract …", "A contract"), ("interface …", "An interface"), ("library …", "A library")]
    {
        items.push(snippet(label, detail, format!("{}${{1:{name}}} {{\n\t$0\n}}", label.trim_end_matches('…'))));
    }
    if path.ends_with(".t.sol")
        && let Some(forge_std) = view.project.resolve_import(path, "forge-std/Test.sol")
        && view.project.source(&forge_std).is_some()
    {
        let has_base = !view.resolver.file_scope(view.source, Some("Test")).is_empty();
        let import = if has_base { "" } else { "import {Test} from \"forge-std/Test.sol\";\n\n" };
        let members = "\tfunction setUp() public {\n\t\t$2\n\t}\n\n\tfunction test_${3:name}() public {\n\t\t$0\n\t}";
        let text = format!("{import}contract ${{1:{name}Test}} is Test {{\n{members}\n}}");
        items.push(snippet("test contract …", "A Foundry test contract", text));
    }
    items
}

fn ends_line(context: &Context) -> bool {
    let view = context.view;
    let end = context.body.token_span(context.word).end;
    let rest = Span::new(end, view.source.line_at(end).end).of(&view.source.text).trim_start();
    rest.is_empty() || rest.starts_with('}') || rest.starts_with("//")
}

/// After `function ` or `modifier ` in a contract: what it can override. `None` elsewhere.
pub fn overrides<'a>(context: &Context<'_, '_, 'a>) -> Option<Vec<Item<'a>>> {
    let kind = match context.before_kind() {
        _ if context.before != Some(TokenId::FIRST) || context.body.form == Form::Import => return None,
        Kind::Keyword(Keyword::Function) => DeclKind::Function,
        Kind::Keyword(Keyword::Modifier) => DeclKind::Modifier,
        _ => return None,
    };
    let contract = context.place.member_scope()?;
    if contract.kind != DeclKind::Contract || !ends_line(context) {
        return None;
    }
    let overrides = actions::overrides(context.view.for_edits(), context.place, contract, kind);
    let items = overrides.into_iter().map(|stub| {
        // The keyword is already typed.
        let head = stub.head.split_once(' ').map_or(&*stub.head, |(_, rest)| rest);
        let base = stub.base.contract().map_or("", |it| &it.decl().name);
        let body = format!("\n\t{}", stub.body.join("\n\t"));
        let plain_body = if stub.body.is_empty() { String::new() } else { format!("{body}\n") };
        // What must be written comes before what may be.
        let rank = if stub.base.has_body() { 1 } else { 0 };
        Item {
            labels: Labels { description: Some(base.into()), ..Labels::with_detail(&stub.head) },
            insert: Some(format!("{head} {{{plain_body}}}")),
            snippet: Some(format!("{} {{{}$0\n}}", escaped(head), escaped(&body))),
            imports: stub.imports,
            handle: Some(Handle::Symbol(stub.base)),
            ..Item::new(&*stub.base.decl().name, ItemKind::Declared(kind)).ranked(rank)
        }
    });
    Some(items.collect())
}
