//! Finds where a piece and each of its statements end, in finished and in half-typed code.
//!
//! Valid code is never cut, however it is laid out. Where the tokens cannot be one statement, line breaks
//! and indentation say where the next one starts.

use super::lexer::{Kind, Lexeme, Lexer, comments};
use super::piece::{Form, NO_TOKEN, NOTHING, Token, Tokens};
use super::words;
use crate::text::{MAX_FILE_BYTES, MAX_NESTING, Refusal, Span};
use std::cell::Cell;

impl<'t> Tokens<'t> {
    /// Reads the piece that starts at `start`. The text before it makes no difference.
    pub fn scan(text: &'t str, start: u32) -> Self {
        let (list, span) = (Vec::with_capacity(64), Span::new(start, start));
        let reach = Cell::new(start);
        let mut scanner = Scanner {
            out: Tokens { text, list, form: Form::Variable, span, is_finished: false, lookahead: 0, refusal: None },
            lexer: Lexer::new(text, start, &reach),
            open: Vec::new(),
            blocks: 0,
            yul: None,
            is_fresh: true,
            statement: "",
            statement_indent: 0,
            piece_indent: 0,
            balanced_until: 0,
        };
        scanner.run();
        Tokens { lookahead: reach.get().saturating_sub(scanner.out.span.end), ..scanner.out }
    }
}

struct Scanner<'t, 'r> {
    out: Tokens<'t>,
    lexer: Lexer<'t, 'r>,
    /// The brackets that are open, outermost first.
    open: Vec<usize>,
    /// How many of them are blocks.
    blocks: usize,
    /// Inside `assembly`: its brace, and the indent of its line.
    yul: Option<(usize, u32)>,
    /// The next token starts a statement.
    is_fresh: bool,
    /// The first word of the current statement.
    statement: &'t str,
    statement_indent: u32,
    piece_indent: u32,
    /// The open brackets were already seen to close by this offset.
    balanced_until: u32,
}

impl<'t> Scanner<'t, '_> {
    fn run(&mut self) {
        if self.out.text.len() > MAX_FILE_BYTES {
            return self.refuse(Refusal::TooLarge);
        }
        loop {
            let mut next = self.lexer.next();
            let is_first = self.out.list.is_empty();
            if next.kind == Kind::Nothing || !is_first && (self.starts_piece(next) || self.is_state_variable(next)) {
                return self.stop_before(next);
            }
            next.kind = self.kind_in_context(next);
            if is_first {
                self.piece_indent = next.indent;
                self.out.form = form_of(next);
            } else if self.starts_statement(next) {
                if self.blocks == 0 {
                    return self.stop_before(next);
                }
                self.abandon_groups();
                self.is_fresh = true;
            }
            if next.kind == Kind::CloseBrace && !is_first && !self.has_open_brace() {
                return self.stop_before(next);
            }
            if self.take(next) {
                self.out.is_finished = true;
                self.out.span.end = next.span.end;
                return self.settle_form();
            }
            if self.open.len() > MAX_NESTING {
                return self.refuse(Refusal::TooDeep);
            }
        }
    }

    fn refuse(&mut self, refusal: Refusal) {
        (self.out.list, self.out.form, self.out.refusal) = (Vec::new(), Form::Variable, Some(refusal));
        self.out.span.end = self.out.text.len() as u32;
    }

    fn last(&self) -> usize {
        self.out.list.len().wrapping_sub(1)
    }

    fn has_open_brace(&self) -> bool {
        self.open.iter().any(|&at| self.out.kind(at) == Kind::OpenBrace)
    }

    fn has_open_group(&self) -> bool {
        self.open.last().is_some_and(|&at| !self.out[at].is_block)
    }

    /// Ends an unfinished piece. NatSpec after it belongs to the next one.
    fn stop_before(&mut self, next: Lexeme) {
        while !self.open.is_empty() {
            self.abandon();
        }
        let gap = Span::new(self.out[self.last()].span.end.max(self.out.span.start), next.span.start);
        let doc = comments(self.out.text, gap).find(|it| it.is_doc && next.kind != Kind::Nothing);
        self.out.span.end = doc.map_or(gap.end, |it| it.span.start);
        self.settle_form();
    }

    /// `function (` starts a variable of function type as well as an old fallback function.
    fn settle_form(&mut self) {
        let out = &mut self.out;
        if out.word(0) == "function" && out.kind(1) == Kind::OpenParen {
            let has = |test: &dyn Fn(&Token) -> bool| out.level(out.indices()).any(|at| test(&out[at]));
            if !has(&|it| it.is_block) && has(&|it| it.kind == Kind::Name) {
                out.form = Form::Variable;
            }
        }
    }

    fn kind_in_context(&self, next: Lexeme) -> Kind {
        let (last, is_first) = (self.last(), self.out.list.is_empty());
        if !next.kind.is_word() {
            return next.kind;
        }
        if self.out.kind(last) == Kind::Dot && !next.first_on_line {
            return Kind::Name;
        }
        if self.yul.is_some() {
            return if words::YUL_KEYWORDS.contains(&next.text) { Kind::Keyword } else { Kind::Name };
        }
        if self.out.kind(last) == Kind::Number && words::unit_value(next.text).is_some() {
            return Kind::Unit;
        }
        let (form, following) = (self.out.form, || self.lexer.peek());
        let is_keyword = match next.text {
            "error" => is_first && following().kind == Kind::Name,
            "receive" | "fallback" => is_first && following().kind == Kind::OpenParen,
            "revert" => following().kind == Kind::Name,
            "from" => form == Form::Import && following().kind == Kind::String,
            "global" => form == Form::Using && self.open.is_empty() && self.out.kind(last) != Kind::Keyword,
            "transient" => form == Form::Variable && !is_first && following().kind.is_word(),
            "layout" => form == Form::ContractHead && following().text == "at",
            "at" => form == Form::ContractHead && self.out.word(last) == "layout",
            "address" | "byte" | "var" if self.out.kind(last) == Kind::Dot && following().kind == Kind::Semicolon => {
                return Kind::Name;
            }
            // These were names in older versions.
            "virtual" | "override" | "immutable" | "abstract" if !self.open.is_empty() => return Kind::Name,
            "unchecked" if following().kind != Kind::OpenBrace => return Kind::Name,
            _ => false,
        };
        if is_keyword { Kind::Keyword } else { next.kind }
    }

    /// Whether `next` starts a declaration that cannot be inside this piece.
    fn starts_piece(&self, next: Lexeme) -> bool {
        let is_outdented = next.first_on_line && next.indent <= self.piece_indent;
        if !next.kind.is_word() || self.out.kind(self.last()) == Kind::Dot && !next.first_on_line {
            return false;
        }
        if self.yul.is_some_and(|(_, indent)| !is_outdented || indent <= self.piece_indent) {
            return false;
        }
        let named = || self.lexer.peek().kind == Kind::Name;
        match next.text {
            "contract" | "interface" | "library" => self.out.word(self.last()) != "abstract" && named(),
            "abstract" => self.lexer.peek().text == "contract",
            "function" | "modifier" | "event" | "struct" | "enum" | "type" | "pragma" => named(),
            "import" | "using" => next.first_on_line,
            "constructor" => self.out.word(self.last()) != "function" && self.lexer.peek().kind == Kind::OpenParen,
            "error" => is_outdented && named(),
            "receive" | "fallback" => {
                is_outdented
                    && self.blocks == 0
                    && self.out.word(self.last()) != "function"
                    && self.lexer.peek().kind == Kind::OpenParen
            }
            _ => false,
        }
    }

    /// Whether `next` starts a variable after a body whose closing brace is missing.
    fn is_state_variable(&self, next: Lexeme) -> bool {
        let is_outdented = next.first_on_line && next.indent <= self.piece_indent;
        if !is_outdented || self.blocks == 0 || self.yul.is_some() || !self.declares(next) {
            return false;
        }
        // Code that is not indented at all says nothing by its indentation.
        let (mut lexer, mut depth) = (self.lexer.clone(), self.blocks);
        let is_marked = matches!(lexer.peek().text, "public" | "private" | "internal" | "constant" | "immutable");
        while depth > 0 && (is_marked || self.statement_indent > self.piece_indent) {
            let ahead = lexer.next();
            match ahead.text {
                "{" => depth += 1,
                "}" => depth -= 1,
                "assembly" => break,
                "" | "function" | "modifier" if lexer.peek().kind != Kind::OpenParen => return true,
                _ => {}
            }
        }
        false
    }

    /// Whether `next` starts a statement although the one before it has not ended.
    fn starts_statement(&mut self, next: Lexeme) -> bool {
        if self.is_fresh {
            return false;
        }
        if self.yul.is_some() && next.kind == Kind::Keyword && !matches!(next.text, "true" | "false") {
            return true;
        }
        if !next.first_on_line || next.kind == Kind::OpenBrace {
            return false;
        }
        let (last, is_outdented) = (self.last(), next.indent <= self.statement_indent);
        let is_new_declaration = self.out.kind(last) != Kind::Dot && self.declares(next);
        if self.has_open_group() {
            return (is_outdented || is_new_declaration) && !self.groups_close(next);
        }
        if self.yul.is_some() {
            return is_outdented
                && self.out.kind(last) != Kind::Comma
                && !matches!(self.out.word(last), "let" | "->" | ":=");
        }
        if self.blocks == 0 && self.out.form != Form::Variable {
            return is_new_declaration;
        }
        let is_operand = matches!(next.kind, Kind::Name | Kind::Elementary | Kind::Number);
        is_new_declaration
            || is_statement_keyword(next)
            || self.out.kind(last) == Kind::Dot && next.kind != Kind::Name
            || is_operand && self.out.ends_operand(last) && !self.is_declared_name(next)
    }

    /// Whether the statement so far is a type, and `next` the name of a variable of it.
    fn is_declared_name(&mut self, next: Lexeme) -> bool {
        let at = self.out.list.len();
        self.out.list.push(Token { kind: next.kind, span: next.span, ..NOTHING });
        let name = self.out.declared_name(self.out.statement_start(at)..at + 1);
        self.out.list.pop();
        name == Some(at) && matches!(self.lexer.peek().text, ";" | "=")
    }

    /// Whether the open parentheses and brackets close before the statement must end.
    fn groups_close(&mut self, next: Lexeme) -> bool {
        if next.span.start <= self.balanced_until {
            return true;
        }
        let groups = self.open.iter().rev().take_while(|&&at| !self.out[at].is_block);
        let mut awaited: Vec<bool> = groups.map(|&at| self.out.kind(at) == Kind::OpenBrace).collect();
        awaited.reverse();
        let (mut lexer, mut ahead) = (self.lexer.clone(), next);
        loop {
            match ahead.kind {
                Kind::Nothing => return false,
                _ if awaited.len() > MAX_NESTING => return false,
                Kind::Semicolon if self.statement != "for" => return false,
                Kind::Operator if ahead.text == ":=" => return false,
                Kind::Keyword if self.yul.is_none() && ahead.text != "unchecked" && is_statement_keyword(ahead) => {
                    return false;
                }
                Kind::CloseBrace if ahead.first_on_line && ahead.indent < self.statement_indent => return false,
                kind if kind.opens() => awaited.push(kind == Kind::OpenBrace),
                kind if kind.closes() && awaited.pop() != Some(kind == Kind::CloseBrace) => return false,
                _ if awaited.is_empty() => {
                    self.balanced_until = ahead.span.start;
                    return true;
                }
                _ => {}
            }
            ahead = lexer.next();
        }
    }

    /// Whether the line that starts with `next` declares a variable.
    fn declares(&self, next: Lexeme) -> bool {
        if !matches!(next.kind, Kind::Name | Kind::Elementary) {
            return next.text == "mapping";
        }
        let (mut lexer, mut previous, mut depth) = (self.lexer.clone(), next.kind, 0);
        loop {
            let ahead = lexer.next();
            match ahead.kind {
                _ if ahead.first_on_line => return false,
                Kind::Nothing => return false,
                Kind::OpenBracket => depth += 1,
                Kind::CloseBracket => depth -= 1,
                _ if depth > 0 => {}
                _ if words::is_attribute(ahead.text) => {}
                _ if ahead.text == "global" && self.out.form == Form::Using => return false,
                Kind::Name if previous != Kind::Dot => return matches!(lexer.next().text, ";" | "="),
                Kind::Name | Kind::Dot => {}
                _ => return false,
            }
            previous = ahead.kind;
        }
    }

    /// Gives up on the innermost open bracket.
    fn abandon(&mut self) {
        if let Some(open) = self.close(self.out.list.len()) {
            self.out.list[open].is_unclosed = true;
        }
    }

    fn abandon_groups(&mut self) {
        while self.has_open_group() {
            self.abandon();
        }
    }

    fn close(&mut self, at: usize) -> Option<usize> {
        let open = self.open.pop()?;
        self.out.list[open].partner = at as u32;
        self.blocks -= usize::from(self.out[open].is_block);
        self.yul = self.yul.filter(|&(brace, _)| brace != open);
        Some(open)
    }

    /// Closes the nearest bracket of this kind. Only a brace reaches past another brace's block.
    fn close_nearest(&mut self, kind: Kind) -> Option<usize> {
        let found = self.open.iter().rposition(|&at| self.out.kind(at) == kind || self.out[at].is_block);
        let depth = found.filter(|&depth| self.out.kind(self.open[depth]) == kind)?;
        while self.open.len() > depth + 1 {
            self.abandon();
        }
        self.close(self.out.list.len())
    }

    fn brace_is_block(&self) -> bool {
        if self.is_fresh || self.yul.is_some() {
            return true;
        }
        let mut lexer = self.lexer.clone();
        let (first, second) = (lexer.next(), lexer.next());
        let follows_paren = self.out.kind(self.last()) == Kind::OpenParen;
        if first.kind == Kind::Name && second.text == ":" && self.statement != "assembly"
            || follows_paren && !first.first_on_line
        {
            return false;
        }
        match self.blocks {
            0 => matches!(self.out.form, Form::Callable | Form::Struct | Form::ContractHead),
            // In `try a.f{`, call options come next.
            _ if self.statement == "try" => self.out.kind(self.last()) != Kind::Name || self.has_open_group(),
            _ => matches!(self.statement, "if" | "for" | "while" | "catch" | "assembly"),
        }
    }

    /// Adds a token, and says whether it ends the piece.
    fn take(&mut self, next: Lexeme<'t>) -> bool {
        let at = self.out.list.len();
        let mut token = Token { kind: next.kind, span: next.span, in_yul: self.yul.is_some(), ..NOTHING };
        token.is_block = next.kind == Kind::OpenBrace && self.brace_is_block();
        let in_for = || self.open.last().is_some_and(|&open| self.out.word(open.wrapping_sub(1)) == "for");
        if token.is_block {
            self.abandon_groups();
        } else if next.kind == Kind::Semicolon {
            let head = self.open.iter().rposition(|&open| self.out.word(open.wrapping_sub(1)) == "for");
            match head.filter(|&depth| self.statement == "for" && !self.out[self.open[depth]].is_block) {
                Some(depth) if !in_for() => (depth + 1..self.open.len()).for_each(|_| self.abandon()),
                Some(_) => {}
                None => self.abandon_groups(),
            }
        }
        let opener = match next.kind {
            Kind::CloseParen => self.close_nearest(Kind::OpenParen),
            Kind::CloseBracket => self.close_nearest(Kind::OpenBracket),
            Kind::CloseBrace => self.close_nearest(Kind::OpenBrace),
            _ => None,
        };
        token.partner = opener.map_or(NO_TOKEN, |open| open as u32);
        token.parent = self.open.last().map_or(NO_TOKEN, |&open| open as u32);
        let ends_block = opener.is_some_and(|open| self.out[open].is_block);
        token.starts_statement = self.is_fresh && !ends_block;
        if token.starts_statement {
            (self.statement, self.statement_indent) = (next.text, next.indent);
        }
        if token.is_block && self.out.form == Form::ContractHead {
            (token.partner, token.is_unclosed) = (at as u32 + 1, true);
            self.out.list.push(token);
            return true;
        }
        self.out.list.push(token);
        if next.kind.opens() {
            self.open.push(at);
            self.blocks += usize::from(token.is_block);
            if token.is_block && self.yul.is_none() && self.statement == "assembly" {
                self.yul = Some((at, self.statement_indent));
            }
        }
        let head = opener.map_or("", |open| self.out.word(open.wrapping_sub(1)));
        self.is_fresh = match next.kind {
            Kind::Semicolon => !self.has_open_group(),
            Kind::CloseParen => self.blocks > 0 && self.yul.is_none() && matches!(head, "if" | "for" | "while"),
            Kind::Keyword => self.blocks > 0 && matches!(next.text, "else" | "do" | "unchecked"),
            _ => token.is_block || ends_block,
        };
        let ends_braces = next.kind == Kind::CloseBrace && (ends_block || at == 0 || self.out.form == Form::Enum);
        self.open.is_empty() && (next.kind == Kind::Semicolon || ends_braces)
    }
}

fn is_statement_keyword(token: Lexeme) -> bool {
    matches!(token.text, "if" | "for" | "while" | "do" | "return" | "emit" | "break" | "continue" | "try")
        || matches!(token.text, "assembly" | "else")
        || matches!(token.text, "revert" | "unchecked") && token.kind == Kind::Keyword
}

fn form_of(first: Lexeme) -> Form {
    match (first.kind, first.text) {
        (Kind::CloseBrace, _) => Form::ContractEnd,
        (Kind::Keyword, "pragma") => Form::Pragma,
        (Kind::Keyword, "import") => Form::Import,
        (Kind::Keyword, "using") => Form::Using,
        (Kind::Keyword, "abstract" | "contract" | "interface" | "library") => Form::ContractHead,
        (Kind::Keyword, "function" | "modifier" | "constructor" | "receive" | "fallback") => Form::Callable,
        (Kind::Keyword, "struct") => Form::Struct,
        (Kind::Keyword, "enum") => Form::Enum,
        (Kind::Keyword, "event" | "error" | "type") => Form::Prototype,
        _ => Form::Variable,
    }
}
