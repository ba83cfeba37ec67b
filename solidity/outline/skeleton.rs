//! The text that tree-sitter is given for a piece: what declares something, and nothing else.
//!
//! Expressions are left out and open brackets are closed, so a half-typed statement cannot derail the
//! parse. Each name is written `x`, since the grammar takes some legal names for keywords, and one
//! word stands for all of its class, so that many pieces have the same skeleton.

use crate::syntax::{Form, Kind, Tokens};
use crate::text::Span;
use std::ops::Range;

/// Where a word of the skeleton comes from.
#[derive(Clone, Copy)]
pub struct Origin {
    /// `None` for a word that was made up.
    pub token: Option<usize>,
    pub span: Span,
}

pub struct Skeleton<'p, 't> {
    tokens: &'p Tokens<'t>,
    pub text: String,
    /// One for each byte of `text`.
    origins: Vec<Origin>,
}

impl<'p, 't> Skeleton<'p, 't> {
    pub fn new(tokens: &'p Tokens<'t>) -> Self {
        let mut out = Skeleton { tokens, text: String::with_capacity(128), origins: Vec::with_capacity(128) };
        let (start, end) = (tokens.start(0), tokens.span_of(tokens.indices()).end);
        let is_wrapped = !matches!(tokens.form, Form::Import | Form::ContractHead);
        if is_wrapped {
            out.invent("contract x{", start);
        }
        out.declaration(end);
        if is_wrapped {
            out.invent("}", end);
        }
        out
    }

    pub fn origin(&self, byte: u32) -> Origin {
        self.origins.get(byte as usize).copied().unwrap_or(Origin { token: None, span: Span::default() })
    }

    fn push(&mut self, word: &str, origin: Origin) {
        self.text.push_str(word);
        self.text.push(' ');
        self.origins.resize(self.text.len(), origin);
    }

    fn invent(&mut self, word: &str, at: u32) {
        self.push(word, Origin { token: None, span: Span::new(at, at) });
    }

    fn copy(&mut self, at: usize) {
        let word = match (self.tokens.kind(at), self.tokens.word(at)) {
            (Kind::Name, _) => "x",
            (Kind::String, _) => "''",
            (Kind::Elementary, _) if self.tokens.word(at + 1) != "payable" => "bool",
            (_, "constant") if self.tokens.form == Form::Callable => "view",
            (_, "pure") => "view",
            (_, "storage" | "calldata") => "memory",
            (_, "private" | "internal") => "public",
            (_, word) => word,
        };
        self.push(word, Origin { token: Some(at), span: self.tokens[at].span });
    }

    fn close(&mut self, open: usize) {
        let end = self.tokens.inside(open).end;
        if !self.tokens[open].is_unclosed {
            return self.copy(end);
        }
        match self.tokens.kind(open) {
            Kind::OpenParen => self.invent(")", self.tokens[end - 1].span.end),
            Kind::OpenBracket => self.invent("]", self.tokens[end - 1].span.end),
            _ => self.invent("}", self.tokens.start(end)),
        }
    }

    /// Copies types and names. An array's length is read from the tokens later.
    fn copy_all(&mut self, range: Range<usize>) {
        let tokens = self.tokens;
        for at in tokens.level(range) {
            let is_dangling = match tokens.word(at) {
                "." | "as" if tokens.form != Form::Using => tokens.kind(at + 1) != Kind::Name,
                "is" => !matches!(tokens.kind(at + 1), Kind::Name | Kind::Elementary),
                "returns" => tokens.kind(at + 1) != Kind::OpenParen,
                _ => false,
            };
            if !is_dangling {
                self.copy(at);
            }
            if tokens.kind(at).opens() {
                if tokens.kind(at) != Kind::OpenBracket {
                    self.copy_all(tokens.inside(at));
                }
                self.close(at);
            }
        }
    }

    fn declaration(&mut self, end: u32) {
        let tokens = self.tokens;
        let ends_head = |&at: &usize| tokens[at].is_block || matches!(tokens.word(at), ";" | "=");
        let head = tokens.level(tokens.indices()).find(ends_head).unwrap_or(tokens.indices().end);
        match tokens.form {
            Form::Callable | Form::ContractHead => self.head(head),
            _ => self.copy_all(0..head),
        }
        match tokens.form {
            Form::ContractHead => self.invent("{}", end),
            Form::Enum if tokens.kind(2) == Kind::OpenBrace => {}
            Form::Struct if tokens[head].is_block => {
                self.copy(head);
                // The grammar wants at least one field.
                self.invent("x x;", tokens.start(head));
                self.statements(head);
                self.close(head);
            }
            Form::Callable if tokens[head].is_block => {
                self.copy(head);
                self.statements(head);
                self.close(head);
            }
            Form::Callable if tokens.word(0) == "constructor" => self.invent("{}", end),
            // The value tells a variable of function type from a fallback function.
            Form::Variable => self.invent("=0;", end),
            _ => self.invent(";", end),
        }
    }

    /// The head of a function or contract, without the arguments of modifiers and bases.
    fn head(&mut self, end: usize) {
        let tokens = self.tokens;
        let mut in_layout = false;
        for at in tokens.level(0..end) {
            let is_arguments = at > 2 && tokens.kind(at) == Kind::OpenParen && tokens.kind(at - 1) == Kind::Name;
            in_layout =
                tokens.kind(at) == Kind::Keyword && tokens.word(at) == "layout" || in_layout && tokens.word(at) != "is";
            if !is_arguments && !in_layout {
                self.copy_all(at..at + 1);
            }
            if at == 1 && tokens.word(0) == "function" && tokens.kind(1) == Kind::Name && tokens.word(2) != "(" {
                self.invent("()", tokens[1].span.end);
            }
        }
    }

    /// A block, unless nothing is declared in it.
    fn block(&mut self, open: usize, content: fn(&mut Self, usize)) {
        let before = self.text.len();
        self.copy(open);
        let empty = self.text.len();
        content(self, open);
        if self.text.len() == empty {
            self.text.truncate(before);
            self.origins.truncate(before);
        } else {
            self.close(open);
        }
    }

    /// What a `for`, `try` or `catch` declares is put in a block made up around the statement.
    fn statements(&mut self, open: usize) {
        let (tokens, inside) = (self.tokens, self.tokens.inside(open));
        // For each made-up block, whether an `else` or `catch` could still belong inside it.
        let mut made_up: Vec<bool> = Vec::new();
        let mut at = inside.start;
        while at < inside.end {
            let end = if tokens[at].is_block { tokens.skip(at) } else { tokens.statement_end(at) };
            let mut is_whole = false;
            match tokens.word(at) {
                "{" => {
                    self.block(at, Self::statements);
                    is_whole = true;
                }
                "assembly" if tokens[end].is_block && end < inside.end => {
                    self.invent("assembly", tokens.start(at));
                    self.copy(end);
                    self.yul(end);
                    self.close(end);
                    at = tokens.skip(end);
                    self.end_made_up(&mut made_up, at, inside.end);
                    continue;
                }
                "for" if tokens.kind(at + 1) == Kind::OpenParen => {
                    let head = tokens.inside(at + 1);
                    let semicolon = tokens.level(head.clone()).find(|&it| tokens.kind(it) == Kind::Semicolon);
                    self.invent("{", tokens.start(at));
                    made_up.push(false);
                    self.simple_statement(head.start..semicolon.map_or(head.end, |it| it + 1));
                    is_whole = tokens[at + 1].is_unclosed && !tokens[end].is_block;
                }
                "try" | "catch" if tokens[end].is_block && end < inside.end => {
                    let list = tokens.opener(end - 1);
                    self.invent("{", tokens.start(at));
                    if let Some(list) =
                        list.filter(|&it| tokens.word(at) == "catch" || tokens.word(it - 1) == "returns")
                    {
                        tokens.parts(list).into_iter().for_each(|part| self.variable(part, tokens.start(end)));
                    }
                    self.block(end, Self::statements);
                    at = tokens.skip(end);
                    self.invent("}", tokens.start(tokens.inside(end).end));
                    if tokens.word(at) != "catch" {
                        self.end_made_up(&mut made_up, at, inside.end);
                    }
                    continue;
                }
                "if" => made_up.iter_mut().for_each(|takes_else| *takes_else = true),
                "else" | "do" | "unchecked" | "while" => {}
                _ => {
                    self.simple_statement(at..end);
                    is_whole = true;
                }
            }
            at = end;
            if is_whole {
                self.end_made_up(&mut made_up, at, inside.end);
            }
        }
        made_up.iter().for_each(|_| self.invent("}", tokens.start(inside.end)));
    }

    fn end_made_up(&mut self, made_up: &mut Vec<bool>, next: usize, limit: usize) {
        let continues = next < limit && self.tokens.word(next) == "else";
        let last = self.tokens[next - 1];
        let is_ended = matches!(last.kind, Kind::Semicolon | Kind::CloseBrace);
        while made_up.pop_if(|takes_else| !(continues && *takes_else)).is_some() {
            self.invent("}", if is_ended { last.span.start } else { self.tokens.start(next) });
        }
    }

    fn simple_statement(&mut self, range: Range<usize>) {
        let tokens = self.tokens;
        if range.is_empty() {
            return;
        }
        // A variable can be named only after its statement, which runs up to the next one while it is unfinished.
        let end = match tokens.kind(range.end - 1) {
            Kind::Semicolon => tokens[range.end - 1].span.end,
            _ => tokens.start(range.end) + u32::from(!tokens[range.end].starts_statement),
        };
        if tokens.kind(range.start) == Kind::OpenParen {
            tokens.parts(range.start).into_iter().for_each(|part| self.variable(part, end));
        } else if tokens.word(range.start) == "var" && tokens.kind(range.start + 1) == Kind::OpenParen {
            for name in tokens.inside(range.start + 1).filter(|&at| tokens.kind(at) == Kind::Name) {
                self.push("bool", Origin { token: Some(range.start), span: tokens[name].span });
                self.copy(name);
                self.invent(";", end);
            }
        } else {
            self.variable(range, end);
        }
    }

    fn variable(&mut self, range: Range<usize>, visible_from: u32) {
        if let Some(name) = self.tokens.declared_name(range.clone()) {
            self.copy_all(range.start..name + 1);
            self.invent(";", visible_from);
        }
    }

    fn yul(&mut self, open: usize) {
        let tokens = self.tokens;
        // The blocks still to come of a `for`, whose first block's variables reach to the end of its last.
        let mut loop_blocks = 0;
        let mut is_body = false;
        for at in tokens.level(tokens.inside(open)) {
            match (tokens.kind(at), tokens.word(at)) {
                (Kind::Keyword, "let") if tokens.kind(tokens.after(at)) == Kind::Name => {
                    // One `let` for each name: the grammar wants a value after a list.
                    for name in (at + 1..).step_by(2).take_while(|&it| tokens.kind(it) == Kind::Name) {
                        self.copy(at);
                        self.copy(name);
                        if tokens.kind(name + 1) != Kind::Comma {
                            break;
                        }
                    }
                }
                (Kind::Keyword, "function") if tokens.kind(at + 1) == Kind::Name && tokens.word(at + 2) == "(" => {
                    self.copy_all(at..at + 2);
                    self.copy(at + 2);
                    self.yul_names(at + 3);
                    self.close(at + 2);
                    let mut next = tokens.skip(at + 2);
                    if tokens.word(next) == "->" && tokens.kind(next + 1) == Kind::Name {
                        self.copy(next);
                        next = self.yul_names(next + 1);
                    }
                    is_body = tokens[next].is_block && tokens.parent(next) == Some(open);
                    if !is_body {
                        self.invent("{}", tokens.start(next));
                    }
                }
                (Kind::Keyword, "for") if loop_blocks == 0 => {
                    self.invent("{", tokens.start(at));
                    loop_blocks = 3;
                }
                (Kind::OpenBrace, _) if std::mem::take(&mut is_body) => {
                    self.copy(at);
                    self.yul(at);
                    self.close(at);
                }
                (Kind::OpenBrace, _) => {
                    if loop_blocks == 3 {
                        self.yul(at)
                    } else {
                        self.block(at, Self::yul)
                    }
                    if loop_blocks == 1 {
                        self.invent("}", tokens.start(tokens.inside(at).end));
                    }
                    loop_blocks -= i32::from(loop_blocks > 0);
                }
                _ => {}
            }
        }
        if loop_blocks > 0 {
            self.invent("}", tokens.start(tokens.inside(open).end));
        }
    }

    /// Copies `a, b, c` and gives the index after it.
    fn yul_names(&mut self, mut at: usize) -> usize {
        while self.tokens.kind(at) == Kind::Name {
            self.copy(at);
            if self.tokens.kind(at + 1) != Kind::Comma || self.tokens.kind(at + 2) != Kind::Name {
                return at + 1;
            }
            self.copy(at + 1);
            at += 2;
        }
        at
    }
}
