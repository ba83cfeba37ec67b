//! A recursive-descent parser that never gives up. This file has its state, and how the rules of the grammar make nodes
//! and report errors. They read through `tokens.rs` and `groups.rs`, and `progress.rs` says why they always end.
//!
//! Valid code is read by the grammar alone, whatever its layout. Line breaks and indentation matter only once the
//! tokens cannot be valid: `cut.rs` then says where the statement or the piece ends.

mod cut;
mod declarations;
mod directives;
mod expressions;
mod groups;
mod progress;
mod statements;
mod tokens;
mod types;
mod yul;

use super::error::{Expected, SyntaxError};
use super::tree::*;
use super::{Body, Tree};
use crate::syntax::text::{MAX_FILE_BYTES, Refusal, Span};
use crate::syntax::{Kind, Lexer, TokenId, TokenRange, comments};
use progress::Budget;

/// How deep the rules may recurse, as in a chain of `else if` or of `?:`. solc gives up far sooner.
const MAX_DEPTH: u32 = 8000;

/// About right for dense code.
const BYTES_PER_TOKEN: usize = 5;

impl<'t> Body<'t> {
    /// Parses the piece that starts at `start`. The text before it makes no difference.
    pub fn parse(text: &'t str, start: u32) -> Self {
        Body::parse_again(text, Span::new(start, start))
    }

    /// As `parse`, where the piece's end is known too. Its tree then need not grow step by step.
    pub fn parse_again(text: &'t str, piece: Span) -> Self {
        Parser::new(text, piece, None).run()
    }

    /// Parses as if a name stood at `cursor`, which is in or after `piece`: the word that ends there, the member
    /// that starts there, or an empty one.
    /// What the tree makes of that name, `Body::cursor`, tells completion what may be written there.
    pub fn parse_at_cursor(text: &'t str, piece: Span, cursor: u32) -> Self {
        // With the name, the piece may end sooner than it did. The cursor is then in one of those after it.
        let mut body = Parser::new(text, piece, Some(cursor)).run();
        for _ in piece.start..=cursor {
            if body.cursor.is_some() || body.tokens.is_empty() {
                break;
            }
            let start = body.span_of(body.tokens()).end;
            body = Parser::new(text, Span::new(start, piece.end), Some(cursor)).run();
        }
        body
    }
}

/// What ends before the current token, which the rules then see as `Kind::End`.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Cut {
    Statement,
    Piece,
}

/// Where a node starts.
#[derive(Clone, Copy)]
struct Mark {
    token: TokenId,
    expr: ExprId,
    orphans: usize,
}

struct Parser<'t> {
    lexer: Lexer<'t>,
    budget: Budget,
    /// Its tokens run ahead of `at` until the end.
    body: Body<'t, Box<Tree>>,
    at: TokenId,
    cut: Option<Cut>,
    /// Where the cursor is, until the lexer gets there.
    cursor: Option<u32>,
    /// The tokens and the nodes that are not part of a node yet.
    loose_tokens: Vec<TokenId>,
    orphans: Vec<Node>,
    /// The open brackets of the current statement, outermost first.
    groups: Vec<TokenId>,
    blocks: usize,
    depth: u32,
    context: Context,
    /// A block follows the current expression, so a `{` is unlikely to start call options.
    is_before_block: bool,
    is_in_for_head: bool,
    statement_indent: u32,
    /// The open brackets were already seen to close by this token.
    balanced_until: TokenId,
    /// The function's block was already seen to close.
    is_block_closed: bool,
    /// An error was reported, and what follows from it is not.
    is_recovering: bool,
    /// A token of each statement that has an error, reported or not.
    broken: Vec<TokenId>,
}

impl Tree {
    /// With room for about so many tokens.
    fn empty(start: u32, tokens: usize) -> Self {
        Tree {
            form: Form::Variable,
            span: Span::new(start, start),
            is_finished: false,
            lookahead: 0,
            refusal: None,
            errors: Vec::new(),
            name: None,
            block: None,
            cursor: None,
            tokens: Vec::with_capacity(tokens),
            owners: Vec::with_capacity(tokens),
            partners: Vec::with_capacity(tokens),
            exprs: Vec::with_capacity(tokens / 3),
            full_exprs: Vec::with_capacity(tokens / 8),
            stmts: Vec::with_capacity(tokens / 8),
        }
    }
}

impl<'t> Parser<'t> {
    fn new(text: &'t str, Span { start, end }: Span, cursor: Option<u32>) -> Self {
        let tokens = (end.saturating_sub(start) as usize / BYTES_PER_TOKEN).clamp(64, 4096);
        let tree = Tree::empty(start, tokens);
        let mut parser = Parser {
            lexer: Lexer::new(text, start),
            budget: Budget::new(),
            body: Body { text, tree: Box::new(tree) },
            at: TokenId::FIRST,
            cut: None,
            cursor,
            loose_tokens: Vec::with_capacity(16),
            orphans: Vec::with_capacity(16),
            groups: Vec::new(),
            blocks: 0,
            depth: 0,
            context: Context::Value,
            is_before_block: false,
            is_in_for_head: false,
            statement_indent: 0,
            balanced_until: TokenId::FIRST,
            is_block_closed: false,
            is_recovering: false,
            broken: Vec::new(),
        };
        parser.read_ahead(tokens::LOOKAHEAD);
        parser
    }

    fn run(mut self) -> Body<'t> {
        if self.body.text.len() > MAX_FILE_BYTES {
            return self.refused(Refusal::TooLarge);
        }
        self.statement_indent = self.token().indent;
        let mark = self.mark();
        self.piece();
        // The next piece starts where this one ends, so an empty one would be read for ever.
        if self.at == TokenId::FIRST && !self.is_at(Kind::End) {
            self.error(Expected::Declaration);
            self.bump();
        }
        self.finish_stmt(mark, StmtKind::Piece);
        if self.budget.is_spent() {
            return self.refused(Refusal::TooTangled);
        }
        if let Some(refusal) = self.body.refusal {
            return self.refused(refusal);
        }
        self.body.span.end = self.piece_end();
        let mut body = self.body;
        body.lookahead = self.lexer.offset().saturating_sub(body.span.end);
        body.tokens.truncate(self.at.index());
        body.cursor = body.cursor.filter(|&cursor| cursor < self.at);
        for token in self.broken {
            if let Some(statement) = body.statement_at(token) {
                body.stmts[statement.0 as usize].is_broken = true;
            }
        }
        Body { text: body.text, tree: body.tree.into() }
    }

    fn refused(self, refusal: Refusal) -> Body<'t> {
        let text = self.body.text;
        let mut tree = Tree::empty(self.body.span.start, 0);
        tree.refusal = Some(refusal);
        tree.span.end = text.len() as u32;
        Body { text, tree: tree.into() }
    }

    /// NatSpec after an unfinished piece belongs to the next one.
    fn piece_end(&self) -> u32 {
        let gap = self.body.gap_before(self.at);
        if self.body.is_finished {
            return gap.start;
        }
        let doc = comments(self.body.text, gap).find(|it| it.is_doc && self.token().kind != Kind::End);
        doc.map_or(gap.end, |it| it.span.start)
    }

    // Nodes

    fn mark(&self) -> Mark {
        Mark { token: self.at, expr: ExprId(self.body.exprs.len() as u32), orphans: self.orphans.len() }
    }

    /// Makes an expression of all that was read since `mark`.
    fn finish_expr(&mut self, mark: Mark, kind: ExprKind) -> ExprId {
        let id = ExprId(self.body.exprs.len() as u32);
        for orphan in self.orphans.drain(mark.orphans..) {
            if let Node::Expr(child) = orphan {
                self.body.exprs[child.0 as usize].parent = Some(id);
            }
        }
        let tokens = self.adopt_tokens(mark, Node::Expr(id));
        let context = self.context;
        self.body.exprs.push(Expr { kind, tokens, context, parent: None, full: FullExprId(0), first: mark.expr });
        id
    }

    fn finish_stmt(&mut self, mark: Mark, kind: StmtKind) -> StmtId {
        let id = StmtId(self.body.stmts.len() as u32);
        let body = &mut self.body;
        for orphan in self.orphans.drain(mark.orphans..) {
            match orphan {
                Node::Stmt(child) => body.stmts[child.0 as usize].parent = Some(id),
                Node::Expr(root) => {
                    let full = FullExprId(body.full_exprs.len() as u32);
                    body.full_exprs.push(FullExpr { root, statement: id });
                    for expr in body.subtree(root) {
                        body.exprs[expr.0 as usize].full = full;
                    }
                }
            }
        }
        let tokens = self.adopt_tokens(mark, Node::Stmt(id));
        let is_broken = matches!(kind, StmtKind::Missing);
        self.body.stmts.push(Stmt { kind, tokens, parent: None, is_broken });
        id
    }

    fn adopt_tokens(&mut self, mark: Mark, node: Node) -> TokenRange {
        let first = self.loose_tokens.partition_point(|&token| token < mark.token);
        for token in self.loose_tokens.drain(first..) {
            self.body.owners[token.index()] = node;
        }
        self.orphans.push(node);
        TokenRange::new(mark.token, self.at)
    }

    /// Reads a clause that is one expression.
    fn clause(&mut self, kind: fn(ExprId) -> StmtKind, read: fn(&mut Self) -> ExprId) {
        let mark = self.mark();
        let expr = read(self);
        self.finish_stmt(mark, kind(expr));
    }

    fn in_context<T>(&mut self, context: Context, read: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.context, context);
        let result = read(self);
        self.context = outer;
        result
    }

    /// Runs a rule that may lead back to itself.
    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            self.refuse(Refusal::ChainTooLong);
        }
        let result = read(self);
        self.depth -= 1;
        result
    }

    // Errors

    fn refuse(&mut self, refusal: Refusal) {
        self.body.refusal = Some(refusal);
        self.cut = Some(Cut::Piece);
    }

    /// Whether the piece will be refused, so that what the rules still make of it is of no use.
    fn has_given_up(&self) -> bool {
        self.body.refusal.is_some() || self.budget.is_spent()
    }

    fn error(&mut self, expected: Expected) {
        let token = self.token();
        let previous = self.at.previous().unwrap_or(self.at);
        let is_about_token = !self.is_at(Kind::End)
            && matches!(
                expected,
                Expected::Statement | Expected::Declaration | Expected::ClosingQuote | Expected::NoAttribute
            );
        self.broken.push(if is_about_token { self.at } else { previous });
        if self.is_recovering {
            return;
        }
        self.is_recovering = true;

        // What starts a line is most likely right, and the line above unfinished.
        let ends_too_soon = self.is_at(Kind::End) || token.starts_line && token.kind != Kind::Semicolon;
        let marked = if ends_too_soon && !is_about_token { previous } else { self.at };
        let span = self.body.token_span(marked);
        let in_yul = self.context == Context::Yul;
        self.body.errors.push(SyntaxError { expected, span, found: self.at, in_yul });
    }

    fn missing(&mut self, expected: Expected) -> ExprId {
        self.error(expected);
        self.finish_expr(self.mark(), ExprKind::Missing)
    }

    /// Passes over an expression or a token that fits nowhere. Its names still get their meanings.
    fn skip(&mut self) {
        match self.context {
            Context::Yul if self.starts_yul_expression() => _ = self.yul_expression(),
            Context::Value | Context::Path if self.starts_expression() => _ = self.expression(),
            _ => _ = self.bump(),
        }
    }
}
