use super::Outline;
use crate::syntax::body::Body;
use crate::syntax::source::{Source, Symbol};
use crate::syntax::text::{Lines, Span};

const SAMPLE: &str = r#"// SPDX-License-Identifier: MIT
pragma solidity ^0.8.0;
import {A as B, C} from "./a.sol";
using {f as +} for P global;

/// Docs.
abstract contract D is B(1), C {
    mapping(address owner => uint256[2]) public held;
    struct S { uint a; }
    event E(uint indexed a);
    function f(uint a) external only(a) returns (uint b) {
        for (uint i; i < a; i++) {
            (uint c, , bool d) = g({x: 1});
        }
        assembly { let y, z := h(1) function h(p) -> q, r {} }
    }
    D.S later;
    modifier only(uint a) { _; }
}
function g() {}
"#;

const SCRAPS: [&str; 28] = [
    "(",
    ")",
    "[",
    "]",
    "{",
    "}",
    ".",
    ",",
    ";",
    " ",
    "\n",
    "\r",
    "\n    ",
    "é",
    "/",
    "/*",
    "*/",
    "///",
    "\"",
    "x",
    "=",
    "",
    "function ",
    "uint a",
    "contract ",
    "assembly {",
    "error ",
    "for (",
];

/// A span of `text`, and what replaces it.
fn random_edit(random: &mut fastrand::Rng, text: &str) -> (Span, &'static str) {
    let start = text.floor_char_boundary(random.usize(..=text.len()));
    let end = text.floor_char_boundary(start + random.choice([0, 0, 1, 3, 20]).unwrap());
    (Span::new(start as u32, end as u32), random.choice(SCRAPS).unwrap())
}

#[test]
fn following_edits_gives_what_reading_afresh_gives() {
    for seed in 0..120 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut text = SAMPLE.to_string();
        let mut outline = Outline::parse(&text);
        let mut lines = Lines::new(&text);
        for _ in 0..12 {
            let (old, new) = random_edit(&mut random, &text);
            text.replace_range(old.start as usize..old.end as usize, new);
            let before = outline.clone();
            let edited = outline.edit(&text, old, new.len() as u32);
            lines.edit(&text, old, new.len() as u32);
            let fresh = Outline::parse(&text);
            assert!(outline == fresh && lines == Lines::new(&text), "seed {seed}, {new:?} at {old:?}:\n{text}");
            let kept =
                |it: &Outline| Vec::from_iter(it.pieces.iter().copied().take_while(|it| it.span.start < edited.from));
            assert!(kept(&before) == kept(&fresh), "seed {seed}:\n{text}");
            let shape = |it: &Outline| Vec::from_iter(it.decls.iter().map(|it| (it.name.clone(), it.up)));
            assert!(!edited.keeps_declarations || shape(&before) == shape(&fresh), "seed {seed}:\n{text}");
            assert!(fresh.decls.is_sorted_by_key(|it| (it.offset, it.span.start)), "seed {seed}:\n{text}");
            assert!(Outline::decode(&fresh.encode(), &text) == Some(fresh), "seed {seed}:\n{text}");
        }
    }
}

#[test]
fn what_a_source_keeps_across_edits_is_what_a_fresh_one_has() {
    let source = |text: &str| Source::new("A.sol".into(), text.into(), Outline::parse(text), |_| None);
    let kept = |it: &Source| {
        let tree = |piece| {
            let body = it.body_of(piece);
            let tokens = body.tokens().iter().map(|at| (body.kind(at), body.token_span(at), body.owner(at)));
            (body.span, body.errors.clone(), Vec::from_iter(tokens))
        };
        let same_named =
            |symbol: Symbol| Vec::from_iter(it.named(symbol.parent(), Some(&symbol.name)).iter().map(|it| it.offset));
        let names = Vec::from_iter(it.symbols().map(same_named));
        (Vec::from_iter(it.outline.pieces.iter().map(tree)), names, it.versions().clone(), it.first_gap())
    };
    for seed in 0..120 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut edited = source(SAMPLE);
        edited.trees = Some(Default::default());
        for _ in 0..8 {
            assert!(kept(&edited) == kept(&source(&edited.text)), "seed {seed}:\n{}", edited.text);
            let (old, new) = random_edit(&mut random, &edited.text);
            edited.edit(old, new, |_| None);
        }
    }
}

#[test]
fn a_space_in_a_pragma_is_followed() {
    let source = |text: &str| Source::new("A.sol".into(), text.into(), Outline::parse(text), |_| None);
    let mut edited = source("pragma solidity 0.8 .20;");
    assert_ne!(edited.versions().to_string(), "0.8.20");
    edited.edit(Span::new(19, 20), "", |_| None);
    assert_eq!(edited.versions().to_string(), "0.8.20");
}

#[test]
fn an_outline_of_another_text_or_encoding_is_not_taken() {
    let bytes = Outline::parse(SAMPLE).encode();
    assert!(Outline::decode(&bytes, &SAMPLE.replace("held", "hold")).is_none());
    assert!(Outline::decode(&bytes[1..], SAMPLE).is_none());
    assert!(Outline::decode(&bytes[..bytes.len() / 2], SAMPLE).is_none());
}

#[test]
fn layout_makes_no_difference_to_valid_code() {
    let declared =
        |text: &str| Outline::parse(text).decls.into_iter().map(|it| (it.kind, it.name, it.up)).collect::<Vec<_>>();
    let code = &SAMPLE[SAMPLE.find("pragma").unwrap()..].replace("/// Docs.", "");
    let unindented: Vec<&str> = code.lines().map(str::trim).collect();
    assert_eq!(declared(code).len(), 23);
    let pieces = Outline::parse(code).pieces.into_iter().map(|it| Body::parse(code, it.span.start));
    let words: Vec<&str> = pieces.flat_map(|tokens| tokens.tokens().iter().map(move |at| tokens.word(at))).collect();
    for other in [unindented.join("\n"), unindented.join(" "), words.join("\n"), words.join("\n  ")] {
        assert_eq!(declared(&other), declared(code), "{other}");
    }
}
