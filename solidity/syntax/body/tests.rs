use super::*;
use crate::syntax::Lexer;
use expect_test::{Expect, expect};

/// Valid code with every construct, and with names that are keywords elsewhere.
const SAMPLE: &str = r#"pragma solidity >=0.8.0 <0.9.0;
import {A as B, from} from "./a.sol"; import * as N from "./n.sol"; import "./m.sol" as M;
using {f as +, L.g} for P global;
type P is uint128;
struct error { uint256 code; mapping(address owner => N.S[2] held) m; }
enum E { One, Two }
error Low(uint256 have, error);
abstract contract D is B(1, g({a: 2}).a), N.C layout at 2 ** 8 + K {
    using L for *;
    error last;
    uint256 transient lock;
    uint256 transient;
    function(uint256) external view returns (bool) public hook = this.f;
    function(uint256) plain;
    address payable public immutable override(N.C, B) owner;
    event Paid(address indexed from, uint256) anonymous;
    constructor(uint256 a) payable B({a: a}) {}
    receive() external payable {}
    fallback(bytes calldata input) external returns (bytes memory) {}
    modifier only(uint256 a) virtual { require(a > 0, "a" 'b'); _; }
    function g() internal virtual;
    function f(uint256 a, N.S[] memory) external only(a) returns (uint256 b, function() c) {
        for (uint256 i; i < a; i++) { if (i == 1) continue; else if (!x) break; else { b += -i; } }
        for (;;) {}
        (uint256 c, , N.S memory d) = g{value: 1 ether, gas: 2}({x: 1, y: [1, 2]});
        (b, , s.t[0]) = (a ? 1 : 2, 3, data[1:][:2]);
        N.S[2][] storage e = m[a][b];
        do a--; while (a ** 2 ** 3 >> 1 | 4 & ~5 != 0 && true || false);
        while (a > 0) delete m[a];
        unchecked { b = new uint256[](type(uint8).max).length; }
        try new D{salt: hex"00"}(1) returns (D made) { emit N.Paid(payable(address(made)), 1); }
        catch Error(string memory reason) { revert Low(1, 2); } catch { revert("no"); }
        assembly "evmasm" ("memory-safe") {
            let y, z := h(1)
            function h(p) -> q, r { q := add(p, 0x20) if q { leave } } function old() - > s {}
            for { let i := 0 } lt(i, 2) { i := add(i, 1) } { continue }
            switch sload(e.slot) case "a" { y, z := h(true) } default { return(0, byte(0, address())) }
        }
        return (f.address.balance, g);
    }
}
function free() pure {}
"#;

fn pieces(text: &str) -> Vec<Body<'_>> {
    let next = |start: u32| ((start as usize) < text.len()).then(|| Body::parse(text, start));
    std::iter::successors(next(0), |body| next(body.span.end)).collect()
}

/// The tokens, with each statement in `⟨⟩` and each expression of several tokens, or of none, in `‹›`.
fn outline_of(body: &Body) -> String {
    fn write(body: &Body, node: Node, children: &dyn Fn(Node) -> Vec<Node>, out: &mut Vec<String>) {
        let tokens = body.tokens_of(node);
        let mut words = Vec::new();
        let mut at = tokens.start;
        for child in children(node) {
            words.extend(TokenRange::new(at, body.tokens_of(child).start).iter().map(|it| body.word(it).to_string()));
            write(body, child, children, &mut words);
            at = body.tokens_of(child).end;
        }
        words.extend(TokenRange::new(at, tokens.end).iter().map(|it| body.word(it).to_string()));
        out.push(match node {
            Node::Stmt(_) => format!("⟨{}⟩", words.join(" ")),
            Node::Expr(_) if tokens.iter().len() == 1 && words.len() == 1 => words.join(" "),
            Node::Expr(_) => format!("‹{}›", words.join(" ")),
        });
    }
    let nodes: Vec<Node> = body.exprs().map(Node::Expr).chain(body.stmts().map(Node::Stmt)).collect();
    let children = |parent: Node| {
        let mut found: Vec<Node> =
            nodes.iter().copied().filter(|&it| body.ancestors(it).nth(1) == Some(parent)).collect();
        found.sort_by_key(|&it| (body.tokens_of(it).start, body.tokens_of(it).end));
        found
    };
    let mut out = Vec::new();
    if let Some(&root) = nodes.last() {
        write(body, root, &children, &mut out);
    }
    out.join(" ")
}

/// The statements of a function with this body, a line each, and then its errors.
fn check(statements: &str, expected: Expect) {
    let text = format!("function f() {{\n{statements}\n}}");
    let [body] = &pieces(&text)[..] else { panic!("not one piece") };
    let tree = outline_of(body);
    let inner = tree.strip_prefix("⟨function f ( ) ⟨{ ").unwrap().strip_suffix(" }⟩⟩").unwrap();
    let errors = body.errors.iter().map(|it| format!("{:?} at `{}`\n", it.expected, it.span.of(&text)));
    expected.assert_eq(&format!("{}\n{}", inner.replace("⟩ ⟨", "⟩\n⟨"), errors.collect::<String>()));
}

#[test]
fn operators_bind_as_in_solidity() {
    check(
        "    x = a + b.c(d) * -e ** f ** g < h ? i : j = k++;",
        expect![[r#"
        ⟨‹x = ‹‹‹a + ‹‹‹b . c› ( d )› * ‹‹- e› ** ‹f ** g›››› < h› ? i : ‹j = ‹k ++›››› ;⟩
    "#]],
    );
}

#[test]
fn an_open_bracket_ends_with_its_statement() {
    check(
        "    token.transfer(owner,\n    total += fee;\n    m[g(1\n    uint256 x = 2;",
        expect![[r#"
        ⟨‹‹token . transfer› ( owner , ‹››⟩
        ⟨‹total += fee› ;⟩
        ⟨‹m [ ‹g ( 1››⟩
        ⟨uint256 x = 2 ;⟩
        Expression at `,`
        Closer(TokenId(18)) at `1`
    "#]],
    );
}

#[test]
fn a_line_that_ends_too_soon_leaves_the_next_whole() {
    check(
        "    key.\n    return 1;\n    x =\n    uint256 y = 2;\n    g()\n    h();\n    if (a\n    i();",
        expect![[r#"
        ⟨‹key .›⟩
        ⟨return 1 ;⟩
        ⟨‹x = ‹››⟩
        ⟨uint256 y = 2 ;⟩
        ⟨‹g ( )›⟩
        ⟨‹h ( )› ;⟩
        ⟨if ( a ⟨⟩⟩
        ⟨‹i ( )› ;⟩
        Token(Name) at `.`
        Expression at `=`
        Token(Semicolon) at `)`
        Closer(TokenId(25)) at `a`
    "#]],
    );
}

#[test]
fn a_yul_statement_without_its_value_leaves_the_next_whole() {
    check(
        "    assembly {\n    x :=\n    y := 1\n    let z :=\n    a, b := g()\n    if\n    p.slot := 2\n    }",
        expect![[r#"
            ⟨assembly ⟨{ ⟨x := ‹›⟩
            ⟨y := 1⟩
            ⟨let z := ‹›⟩
            ⟨a , b := ‹g ( )›⟩
            ⟨if ‹› ⟨⟩⟩
            ⟨‹p . slot› := 2⟩ }⟩⟩
            Expression at `:=`
            Expression at `:=`
            Expression at `if`
        "#]],
    );
}

#[test]
fn a_tuple_on_the_next_line_is_no_list_of_arguments() {
    check(
        "    g(1)\n    (uint256 a, ) = h();\n    x =\n    (, S memory b) = h();\n    x = y\n    (a, b) = h();\n    g\n    (a, b);",
        expect![[r#"
            ⟨‹g ( 1 )›⟩
            ⟨( uint256 a , ) = ‹h ( )› ;⟩
            ⟨‹x = ‹››⟩
            ⟨( , S memory b ) = ‹h ( )› ;⟩
            ⟨‹x = y›⟩
            ⟨‹‹( a , b )› = ‹h ( )›› ;⟩
            ⟨‹g ( a , b )› ;⟩
            Token(Semicolon) at `)`
            Expression at `=`
            Token(Semicolon) at `y`
        "#]],
    );
}

#[test]
fn one_mistake_is_one_error() {
    check(
        "    g(a b, c));\n    x = = y.z;\n    h 1,\n        2,\n        3);\n    assembly { let := add(1 }",
        expect![[r#"
        ⟨‹g ( a b , c )› ) ;⟩
        ⟨‹x = ‹‹› = ‹y . z››› ;⟩
        ⟨h 1 ,⟩
        ⟨2 ,⟩
        ⟨3 ) ;⟩
        ⟨assembly ⟨{ ⟨let := ‹add ( 1›⟩ }⟩⟩
        CommaOrCloser(TokenId(6)) at `b`
        Expression at `=`
        Token(Semicolon) at `1`
        Token(Name) at `:=`
    "#]],
    );
}

#[test]
fn a_function_without_its_brace_ends_at_the_next_declaration() {
    let text = "contract C {\n    function f() {\n        g(1,\n    uint256 public a;\n    function h() {\n        assembly {\n    event E();\n}";
    let forms: Vec<Form> = pieces(text).iter().map(|it| it.form).collect();
    assert_eq!(
        forms,
        [Form::ContractHead, Form::Callable, Form::Variable, Form::Callable, Form::Event, Form::ContractEnd]
    );
}

fn words_of(text: &str) -> Vec<&str> {
    let mut lexer = Lexer::new(text, 0);
    std::iter::repeat_with(|| lexer.next_token())
        .take_while(|it| it.kind != Kind::End)
        .map(|it| it.span.of(text))
        .collect()
}

/// `SOLIDX_FUZZ=1000` makes the random tests that many times as long.
fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("SOLIDX_FUZZ").map_or(1, |it| it.parse().unwrap())
}

#[test]
fn valid_code_has_no_error_and_the_same_tree_in_any_layout() {
    let trees = |text: &str| {
        let pieces = pieces(text).into_iter().filter(|it| !it.tokens().is_empty());
        pieces.map(|it| (outline_of(&it), it.form, it.is_finished, it.errors.clone())).collect::<Vec<_>>()
    };
    let expected = trees(SAMPLE);
    assert_eq!(expected.iter().find(|(_, _, is_finished, errors)| !is_finished || !errors.is_empty()), None);
    assert_eq!(expected.len(), 26);
    for seed in seeds(40) {
        let mut random = fastrand::Rng::with_seed(seed);
        let gaps = [" ", " ", " ", "\n", "\n  ", "\n    ", "\r\n\t\t", " /* } */ ", " // {\n"];
        let spaces = random.usize(..30);
        let mut gap = || gaps.get(random.usize(..gaps.len() + spaces)).copied().unwrap_or(" ");
        let text: String = words_of(SAMPLE).into_iter().flat_map(|word| [word, gap()]).collect();
        assert_eq!(trees(&text).iter().zip(&expected).find(|(a, b)| a != b), None, "seed {seed}:\n{text}");
    }
}

/// Each node's tokens are those of its parts and its own, with none left out and none twice.
fn assert_whole(body: &Body) {
    let mut held = vec![0; body.tokens().iter().len()];
    for node in body.exprs().map(Node::Expr).chain(body.stmts().map(Node::Stmt)) {
        let tokens = body.tokens_of(node);
        match body.ancestors(node).nth(1).map(|it| body.tokens_of(it)) {
            Some(outer) => assert!(outer.start <= tokens.start && tokens.end <= outer.end),
            None => assert_eq!(tokens, body.tokens()),
        }
        for at in tokens.iter() {
            held[at.index()] += 1;
        }
    }
    for at in body.tokens().iter() {
        let around: Vec<Node> = body.ancestors(body.owner(at).unwrap()).collect();
        assert!(around.iter().all(|&it| body.tokens_of(it).contains(at)) && around.len() == held[at.index()]);
    }
}

#[test]
fn any_text_gives_a_tree_that_holds_each_token_once() {
    let words = words_of(SAMPLE);
    for seed in seeds(150) {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut text = SAMPLE.to_string();
        for _ in 0..1 << random.u32(..8) {
            let start = text.floor_char_boundary(random.usize(..=text.len()));
            let end = text.floor_char_boundary(start + random.choice([0, 0, 1, 4, 30]).unwrap());
            let scraps = ["(", ")", "{", "}", "[", "\n", "\n    ", "\"", "é", "/*", ";", ".", ",", " ", ""];
            let scrap = if random.bool() { random.choice(scraps).unwrap() } else { random.choice(&words).unwrap() };
            text.replace_range(start..end, scrap);
        }
        let outcome = std::panic::catch_unwind(|| {
            let pieces = pieces(&text);
            for piece in &pieces {
                assert_whole(piece);
            }
            let read: Vec<&str> = pieces.iter().flat_map(|it| it.tokens().iter().map(|at| it.word(at))).collect();
            assert_eq!(read, words_of(&text));
            for piece in &pieces {
                let cursor = text.floor_char_boundary(random.clone().u32(piece.span.start..=piece.span.end) as usize);
                let body = Body::parse_at_cursor(&text, piece.span, cursor as u32);
                assert_whole(&body);
                assert!(body.cursor.is_some());
            }
            assert!(crate::Outline::parse(&text).decls.is_sorted_by_key(|it| (it.offset, it.span.start)));
        });
        assert!(outcome.is_ok(), "seed {seed}:\n{text}");
    }
}

#[test]
fn code_that_nests_too_deep_is_refused() {
    let parse = |part: &'static str| {
        let text = format!("function f() {{ {} }}", part.repeat(9000));
        std::thread::Builder::new()
            .stack_size(64 << 20)
            .spawn(move || Body::parse(&text, 0).refusal)
            .unwrap()
            .join()
            .unwrap()
    };
    for part in ["(", "{", "mapping(a => ", "assembly { f(", "g({a: "] {
        assert_eq!(parse(part), Some(Refusal::TooDeep), "{part}");
    }
    for part in ["- ", "a = ", "a ** ", "a ? b : ", "if (a) ", "if (a) {} else "] {
        assert_eq!(parse(part), Some(Refusal::ChainTooLong), "{part}");
    }
    assert_eq!(parse("a.b[1] + "), None);
}
