//! What must hold for any input. There is a function for each fuzz target, and `tests/library` calls them too.
//! Beside what they assert, they must not panic, hang or take much memory.

use solidx::analysis::{Accesses, Analysis};
use solidx::check::{CleanPieces, check};
use solidx::present::describe::{Markup, describe};
use solidx::project::compiler::CompilerSettings;
use solidx::project::imports::{ImportMap, Rules};
use solidx::project::resolution::ImportResolver;
use solidx::project::{locks, remappings};
use solidx::syntax::body::{Body, Node};
use solidx::syntax::natspec::own_tags;
use solidx::{Outline, Resolver, Source, Span, Symbol, World};
use std::path::Path;

/// A whole file.
pub fn bodies(text: &str) {
    let outline = Outline::parse(text);
    for piece in &outline.pieces {
        assert_whole(&Body::parse(text, piece.span.start));
    }
    let middle = text.floor_char_boundary(text.len() / 2);
    assert_edit_is_followed(text, middle, &outline);

    let world = OneFile::new(text, outline);
    let source = &world.source;
    for diagnostic in check(&world, source, &CompilerSettings::default(), &mut CleanPieces::default()) {
        assert_is_in(text, diagnostic.span);
    }
    let resolver = Resolver::new(&world);
    assert_whole(&resolver.code_at_cursor(source, middle as u32).body);
    let analysis = Analysis::new(&resolver);
    for code in resolver.all_code(source) {
        for found in Accesses::new(&analysis, &code).uses() {
            assert_is_in(text, found.span);
        }
    }
    for contract in source.top_level().filter(|symbol| symbol.kind.is_contract()) {
        analysis.entry_points(contract);
    }
}

/// The inside of an `assembly` block.
pub fn yul(text: &str) {
    bodies(&format!(
        "contract C {{\nuint s;\nfunction f(uint a) public returns (uint b) {{\nassembly {{\n{text}\n}}\n}}\n}}"
    ));
}

/// The comment above a function.
pub fn natspec(comment: &str) {
    let base = "interface I { /** @param a A. */ function f(uint a) external returns (uint b); }";
    let text = format!("{base}\ncontract C is I {{\n{comment}\nfunction f(uint a) public returns (uint b) {{}}\n}}");
    let world = OneFile::new(&text, Outline::parse(&text));
    let resolver = Resolver::new(&world);
    for symbol in world.source.symbols().filter(|symbol| symbol.is_global()) {
        for tag in own_tags(symbol).iter().filter(|tag| !tag.name.is_empty()) {
            assert_eq!(tag.name_span.of(&text), tag.name);
        }
        for found in resolver.code_declaring(symbol).doc_uses() {
            assert_is_in(&text, found.span);
        }
        let description = describe(&resolver, symbol);
        assert!(description.render(Markup::Plain).starts_with(&description.code));
        assert!(description.render(Markup::Markdown).starts_with("```"));
    }
}

/// A `remappings.txt`. Each remapping is then used to resolve an import, and to spell one.
pub fn remappings(text: &str) {
    let root = Path::new("/no such project");
    let parsed: Vec<_> = remappings::lines(text).filter_map(|line| remappings::parse(root, "", line)).collect();
    let map = ImportMap { remappings: parsed.clone(), rules: Rules::Forge, ..ImportMap::default() };
    let resolver = ImportResolver::new(root, map);
    for remapping in parsed.iter().take(8) {
        assert!(!remapping.prefix.is_empty() && !remapping.target.is_empty());
        let importer = format!("{}A.sol", remapping.context);
        if let Ok(target) = resolver.resolve(&importer, &format!("{}B.sol", remapping.prefix), &|_| true) {
            resolver.named_spellings(&importer, &target);
        }
    }
}

/// The name of a package on the first line, and then a lock file, which is read in both kinds of format.
pub fn lock_files(input: &str) {
    let Some((package, text)) = input.split_once('\n') else { return };
    locks::entries(locks::SOLDEER, text, package);
    let entries = locks::entries("yarn.lock", text, package);
    assert!(entries.iter().all(|entry| text.contains(entry)));
    assert!(entries.is_empty() || text.contains(package));
}

/// Each node's tokens are those of its parts and its own, with none left out and none twice.
pub fn assert_whole(body: &Body) {
    let mut tokens_held = 0;
    for node in body.exprs().map(Node::Expr).chain(body.stmts().map(Node::Stmt)) {
        let tokens = body.tokens_of(node);
        match body.ancestors(node).nth(1).map(|parent| body.tokens_of(parent)) {
            Some(outer) => assert!(outer.start <= tokens.start && tokens.end <= outer.end),
            None => assert_eq!(tokens, body.tokens()),
        }
        tokens_held += tokens.iter().len();
    }
    let mut holders = 0;
    for token in body.tokens().iter() {
        let owner = body.owner(token).expect("each token has an owner");
        assert!(body.tokens_of(owner).contains(token));
        holders += body.ancestors(owner).count();
    }
    assert_eq!(holders, tokens_held);
}

/// Typing the character at `offset` into the text without it gives the outline of the whole text.
fn assert_edit_is_followed(text: &str, offset: usize, whole: &Outline) {
    let mut before = text.to_string();
    if offset == text.len() {
        return;
    }
    let typed = before.remove(offset);
    let mut edited = Outline::parse(&before);
    edited.edit(text, Span::new(offset as u32, offset as u32), typed.len_utf8() as u32);
    assert!(edited == *whole, "the edit at {offset} is not followed");
}

fn assert_is_in(text: &str, span: Span) {
    assert!(text.get(span.start as usize..span.end as usize).is_some(), "{span:?} is no part of the text");
}

struct OneFile {
    source: Source,
}

impl OneFile {
    fn new(text: &str, outline: Outline) -> Self {
        OneFile { source: Source::new("A.sol".into(), text.into(), outline, |_| None) }
    }
}

impl World for OneFile {
    fn source(&self, path: &str) -> Option<&Source> {
        (path == self.source.path).then_some(&self.source)
    }

    fn binding(&self, _: &Source, _: u32) -> Option<Symbol<'_>> {
        None
    }
}
