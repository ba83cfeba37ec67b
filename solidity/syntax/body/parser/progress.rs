//! Why the parser always ends, in time that is linear in the text.
//!
//! A rule may take no token: it reports what is missing, and returns. A loop around such a rule would never end. So each
//! loop of the parser asks one of two guards before it goes round, which a test checks in the source:
//!
//! ```text
//! while self.is_at(Kind::Dot) && progress.is_made(self) { … }   // takes tokens
//! while let Some(token) = scan.next(self) { … }                 // only looks ahead
//! ```
//!
//! Behind those stands a [`Budget`] of steps, against rules that look at the same tokens again and again.

use super::Parser;
use crate::syntax::{Kind, Token, TokenId};
use std::cell::Cell;

/// Ends a loop whose last round took no token.
#[derive(Default)]
pub(super) struct Progress {
    round_start: Option<TokenId>,
}

impl Progress {
    pub fn is_made(&mut self, parser: &Parser) -> bool {
        let is_made = self.round_start != Some(parser.at);
        self.round_start = Some(parser.at);
        // Users get a syntax error. Tests and fuzzers fail, since the rule can recover better than by stopping here.
        debug_assert!(is_made || parser.has_given_up(), "a rule took no token at {:?}", parser.token().span);
        is_made
    }
}

/// Gives the tokens ahead of the parser, each once, until the text ends.
pub(super) struct Scan {
    next: usize,
}

impl Scan {
    /// The parser's current token is at distance 0.
    pub fn from(distance: usize) -> Self {
        Scan { next: distance }
    }

    pub fn next(&mut self, parser: &mut Parser) -> Option<Token> {
        let token = parser.ahead(self.next);
        self.next += 1;
        (token.kind != Kind::End).then_some(token)
    }

    /// How far ahead the token that was given last is.
    pub fn distance(&self) -> usize {
        self.next.saturating_sub(1)
    }
}

/// Real code takes some twenty. A token inside the deepest brackets is looked at a few times from each of them.
const STEPS_PER_TOKEN: u64 = 1000;

/// A look at a token is a step, and each new token earns more steps. Once they are spent, the rules see only
/// `Kind::End`, and the piece is refused.
pub(super) struct Budget {
    steps: Cell<u64>,
}

impl Budget {
    pub fn new() -> Self {
        Budget { steps: Cell::new(STEPS_PER_TOKEN) }
    }

    pub fn is_spent(&self) -> bool {
        self.steps.get() == 0
    }

    pub fn take_step(&self) {
        self.steps.set(self.steps.get().saturating_sub(1));
    }

    pub fn earn_for_token(&mut self) {
        if !self.is_spent() {
            *self.steps.get_mut() += STEPS_PER_TOKEN;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::body::Body;
    use crate::syntax::text::{Refusal, Span};
    use std::path::Path;

    #[test]
    fn every_loop_of_the_parser_has_a_guard() {
        let folder = Path::new(file!()).parent().unwrap();
        let mut guarded = 0;
        for file in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            let text = std::fs::read_to_string(&file).unwrap();
            let code = text.split("#[cfg(test)]").next().unwrap();
            let lines: Vec<&str> = code.lines().map(str::trim).filter(|line| !line.starts_with("//")).collect();
            for (index, line) in lines.iter().enumerate() {
                let is_endless_range = line.starts_with("for ") && line.ends_with(".. {");
                if !line.starts_with("while ") && !line.ends_with("loop {") && !is_endless_range {
                    continue;
                }
                let last = lines[index..].iter().position(|line| line.ends_with(['{', '}'])).unwrap();
                let head = lines[index..=index + last].concat();
                let has_guard = head.contains("progress.is_made(") || head.contains("scan.next(");
                assert!(has_guard, "{}: {head}", file.display());
                guarded += 1;
            }
        }
        assert!(guarded > 20, "only {guarded} loops were found");
    }

    #[test]
    fn a_loop_without_a_guard_runs_out_of_steps() {
        let parser = Parser::new("name", Span::default(), None);
        let rounds = (0..1_000_000).take_while(|_| parser.is_at(Kind::Name)).count();
        assert!((1..10_000).contains(&rounds), "{rounds}");
    }

    #[test]
    fn text_that_has_each_token_look_at_all_the_others_is_refused() {
        let text = format!("function f() {{ x y z {} }}", "a public . ".repeat(5000));
        assert_eq!(Body::parse(&text, 0).refusal, Some(Refusal::TooTangled));
    }
}
