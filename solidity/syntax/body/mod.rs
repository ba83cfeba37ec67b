//! The tree of one piece of a file: its statements, expressions, types and Yul.
//!
//! A *piece* is one directive, one declaration, the head of a contract or its closing brace. Pieces tile the file, and
//! each is parsed alone, so a mistake harms nothing beyond its statement and an edit is followed by parsing one piece.
//! The parser accepts any text. For the half-typed
//!
//! ```text
//! function pay(uint256 fee) external {
//!     token.transfer(owner,
//!     total += fee;
//! }
//! ```
//!
//! it gives a block of two statements. The first is a call whose second argument is `Missing`, with one syntax error;
//! the second is whole. Every token belongs to exactly one node, so a feature goes from a cursor to a token, and from
//! there to its expression or statement.

mod error;
mod parser;
#[cfg(test)]
mod tests;
mod tree;

pub use error::{Expected, SyntaxError};
pub use tree::*;

use crate::syntax::text::{Refusal, Span};
use crate::syntax::{Comment, Keyword, Kind, Token, TokenId, TokenRange, comments, is_closed_string, string_value};
use std::ops::{Deref, DerefMut, Index};
use std::sync::Arc;

/// A [`Tree`], to which it derefs, with the text of its file. Only the parser holds the tree in another way.
pub struct Body<'t, T = Arc<Tree>> {
    pub text: &'t str,
    pub(crate) tree: T,
}

/// It borrows nothing, so a buffer can keep it between requests.
pub struct Tree {
    pub form: Form,
    /// With the comments before it. An unfinished piece also has the white space after it.
    pub span: Span,
    /// It ends with its own `;` or brace.
    pub is_finished: bool,
    /// How far past its end the text was read to find that end.
    pub lookahead: u32,
    /// Why it has no tokens, and runs to the end of the text.
    pub refusal: Option<Refusal>,
    pub errors: Vec<SyntaxError>,
    /// The name that it declares.
    pub name: Option<TokenId>,
    /// The statements of a function or modifier.
    pub block: Option<StmtId>,
    /// See [`Body::parse_at_cursor`].
    pub cursor: Option<TokenId>,
    tokens: Vec<Token>,
    /// For each token, the node that it is a direct part of.
    owners: Vec<Node>,
    /// For each token that is one of a pair of brackets, the other.
    partners: Vec<Option<TokenId>>,
    exprs: Vec<Expr>,
    full_exprs: Vec<FullExpr>,
    stmts: Vec<Stmt>,
}

impl<T: Deref<Target = Tree>> Deref for Body<'_, T> {
    type Target = Tree;

    fn deref(&self) -> &Tree {
        &self.tree
    }
}

impl DerefMut for Body<'_, Box<Tree>> {
    fn deref_mut(&mut self) -> &mut Tree {
        &mut self.tree
    }
}

impl Index<ExprId> for Tree {
    type Output = Expr;

    fn index(&self, id: ExprId) -> &Expr {
        &self.exprs[id.0 as usize]
    }
}

impl Index<FullExprId> for Tree {
    type Output = FullExpr;

    fn index(&self, id: FullExprId) -> &FullExpr {
        &self.full_exprs[id.0 as usize]
    }
}

impl Index<StmtId> for Tree {
    type Output = Stmt;

    fn index(&self, id: StmtId) -> &Stmt {
        &self.stmts[id.0 as usize]
    }
}

impl Tree {
    /// Every expression, each after those inside it.
    pub fn exprs(&self) -> impl Iterator<Item = ExprId> + use<> {
        (0..self.exprs.len() as u32).map(ExprId)
    }

    /// Every statement and clause, each after those inside it.
    pub fn stmts(&self) -> impl DoubleEndedIterator<Item = StmtId> + use<> {
        (0..self.stmts.len() as u32).map(StmtId)
    }

    pub fn full_exprs(&self) -> impl ExactSizeIterator<Item = FullExprId> + use<> {
        (0..self.full_exprs.len() as u32).map(FullExprId)
    }

    /// The expressions inside `expr`, each after those inside it, and then `expr`.
    pub fn subtree(&self, expr: ExprId) -> impl DoubleEndedIterator<Item = ExprId> + ExactSizeIterator + use<> {
        (self[expr].first.0..expr.0 + 1).map(ExprId)
    }
}

/// Tokens. One past the last is of the kind `End`, and stands where the piece ends.
impl<'t, T: Deref<Target = Tree>> Body<'t, T> {
    pub fn tokens(&self) -> TokenRange {
        TokenRange::new(TokenId::FIRST, TokenId::new(self.tokens.len()))
    }

    pub fn kind(&self, at: TokenId) -> Kind {
        self.tokens.get(at.index()).map_or(Kind::End, |it| it.kind)
    }

    pub fn kind_before(&self, at: TokenId) -> Kind {
        at.previous().map_or(Kind::End, |it| self.kind(it))
    }

    pub fn token_span(&self, at: TokenId) -> Span {
        self.tokens.get(at.index()).map_or(Span::new(self.span.end, self.span.end), |it| it.span)
    }

    pub fn start(&self, at: TokenId) -> u32 {
        self.token_span(at).start
    }

    pub fn word(&self, at: TokenId) -> &'t str {
        self.token_span(at).of(self.text)
    }

    pub fn starts_line(&self, at: TokenId) -> bool {
        self.tokens.get(at.index()).is_some_and(|it| it.starts_line)
    }

    /// The width of the white space that starts the token's line.
    pub fn indent(&self, at: TokenId) -> u32 {
        self.tokens.get(at.index()).map_or(0, |it| it.indent)
    }

    /// The other bracket of a pair.
    pub fn partner(&self, at: TokenId) -> Option<TokenId> {
        *self.partners.get(at.index())?
    }

    pub fn span_of(&self, tokens: TokenRange) -> Span {
        let start = self.start(tokens.start);
        Span::new(start, tokens.last().map_or(start, |last| self.token_span(last).end))
    }

    /// The white space and comments before a token.
    pub fn gap_before(&self, at: TokenId) -> Span {
        Span::new(at.previous().map_or(self.span.start, |before| self.token_span(before).end), self.start(at))
    }

    /// The first token that starts at or after `offset`.
    pub fn token_from(&self, offset: u32) -> TokenId {
        TokenId::new(self.tokens.partition_point(|token| token.span.start < offset))
    }

    /// The token that holds the byte at `offset`.
    pub fn token_at(&self, offset: u32) -> Option<TokenId> {
        self.token_from(offset.saturating_add(1)).previous().filter(|&at| self.token_span(at).contains(offset))
    }

    /// The word that a cursor at `offset` is in or touches.
    pub fn word_at(&self, offset: u32) -> Option<TokenId> {
        let next = self.token_from(offset);
        let mut nearest = [Some(next), next.previous()].into_iter().flatten();
        nearest.find(|&at| self.kind(at).is_word() && self.token_span(at).touches(offset))
    }

    /// The comment that a cursor at `offset` is inside.
    pub fn comment_at(&self, offset: u32) -> Option<Comment> {
        comments(self.text, self.gap_before(self.token_from(offset))).find(|it| {
            let is_open = !it.is_block || !it.span.of(self.text).ends_with("*/");
            it.span.start < offset && (offset < it.span.end || offset == it.span.end && is_open)
        })
    }

    /// The string that a cursor at `offset` is inside.
    pub fn string_at(&self, offset: u32) -> Option<TokenId> {
        let at = self.token_from(offset).previous().filter(|&at| self.kind(at) == Kind::String)?;
        let end = self.token_span(at).end;
        (offset < end || offset == end && !is_closed_string(self.word(at))).then_some(at)
    }

    /// The tokens on one line, without comments.
    pub fn one_line(&self, tokens: TokenRange) -> String {
        self.one_line_with(tokens, |_| None)
    }

    /// As `one_line`. `replace` may give the text for the tokens from one up to another.
    pub fn one_line_with(
        &self,
        tokens: TokenRange,
        mut replace: impl FnMut(TokenId) -> Option<(TokenId, String)>,
    ) -> String {
        let mut line = String::new();
        let mut at = tokens.start;
        while at < tokens.end {
            let hugs = at == tokens.start || self.kind_before(at).opens() || self.kind(at).closes();
            if !hugs && !self.gap_before(at).is_empty() {
                line.push(' ');
            }
            let next = match replace(at) {
                Some((end, text)) => {
                    line.push_str(&text);
                    end
                }
                None => {
                    line.extend(self.word(at).chars().filter(|c| !matches!(c, '\n' | '\r')));
                    at
                }
            };
            at = next.max(at.next());
        }
        line
    }
}

/// Nodes.
impl<'t, T: Deref<Target = Tree>> Body<'t, T> {
    /// The position of `expr` in the `subtree` of `root`.
    pub(crate) fn position_in(&self, root: ExprId, expr: ExprId) -> usize {
        (expr.0 - self[root].first.0) as usize
    }

    pub fn owner(&self, at: TokenId) -> Option<Node> {
        self.owners.get(at.index()).copied()
    }

    /// The expression that a token is a direct part of: for a name the whole `a.name`, for a bracket the whole call.
    pub fn expr_of(&self, at: TokenId) -> Option<ExprId> {
        match self.owner(at)? {
            Node::Expr(expr) => Some(expr),
            Node::Stmt(_) => None,
        }
    }

    /// The innermost statement or clause that holds a node.
    pub fn statement_of(&self, node: Node) -> StmtId {
        match node {
            Node::Expr(expr) => self[self[expr].full].statement,
            Node::Stmt(statement) => statement,
        }
    }

    pub fn statement_at(&self, at: TokenId) -> Option<StmtId> {
        self.owner(at).map(|it| self.statement_of(it))
    }

    /// A node, then those around it.
    pub fn ancestors(&self, node: Node) -> impl Iterator<Item = Node> {
        std::iter::successors(Some(node), |&node| match node {
            Node::Expr(expr) => Some(self[expr].parent.map_or(Node::Stmt(self.statement_of(node)), Node::Expr)),
            Node::Stmt(statement) => self[statement].parent.map(Node::Stmt),
        })
    }

    /// A statement, then those around it.
    pub fn enclosing(&self, statement: StmtId) -> impl Iterator<Item = StmtId> {
        std::iter::successors(Some(statement), |&it| self[it].parent)
    }

    /// A statement and those inside it, at any depth.
    pub fn substatements(&self, statement: StmtId) -> impl Iterator<Item = StmtId> {
        let start = self[statement].tokens.start;
        (0..=statement.0).rev().map(StmtId).take_while(move |&it| self[it].tokens.start >= start)
    }

    pub fn tokens_of(&self, node: Node) -> TokenRange {
        match node {
            Node::Expr(expr) => self[expr].tokens,
            Node::Stmt(statement) => self[statement].tokens,
        }
    }

    pub fn expr_span(&self, expr: ExprId) -> Span {
        self.span_of(self[expr].tokens)
    }

    /// The tokens before a function's block, or all.
    pub fn head(&self) -> TokenRange {
        TokenRange::new(TokenId::FIRST, self.block.map_or(self.tokens().end, |block| self[block].tokens.start))
    }

    /// The name that an expression is, or ends with after a dot.
    pub fn name_of(&self, expr: ExprId) -> Option<TokenId> {
        match self[expr].kind {
            ExprKind::Name(name) => Some(name),
            ExprKind::Member { name, .. } => name,
            _ => None,
        }
    }

    /// That name, or all of an expression that has none.
    pub fn name_span(&self, expr: ExprId) -> Span {
        self.name_of(expr).map_or_else(|| self.expr_span(expr), |name| self.token_span(name))
    }

    /// The bytes of a string literal, whose parts are joined.
    pub fn string_bytes(&self, literal: ExprId) -> Vec<u8> {
        self[literal].tokens.iter().flat_map(|at| string_value(self.word(at))).collect()
    }

    /// Whether a function type says `external`.
    pub fn is_external(&self, function: &FunctionType) -> bool {
        function.visibility.is_some_and(|it| self.kind(it) == Keyword::External.into())
    }

    /// The `=` before the value of a state variable or constant.
    pub(crate) fn equals_sign(&self) -> Option<TokenId> {
        let after_name = self.name?.next();
        (self.form == Form::Variable && self.kind(after_name) == Kind::Assign(None)).then_some(after_name)
    }

    /// The expression that this token is the name of.
    pub fn named_by(&self, at: TokenId) -> Option<ExprId> {
        self.expr_of(at).filter(|&expr| self.name_of(expr) == Some(at))
    }

    pub fn call(&self, expr: ExprId) -> Option<&Call> {
        match &self[expr].kind {
            ExprKind::Call(call) => Some(call),
            _ => None,
        }
    }

    /// `only` for both `only` and `only(1)`.
    pub fn without_arguments(&self, invocation: ExprId) -> ExprId {
        self.call(invocation).map_or(invocation, |call| call.callee)
    }

    /// What is called, without the options in braces.
    pub fn without_options(&self, mut callee: ExprId) -> ExprId {
        while let ExprKind::Options { callee: inner, .. } = self[callee].kind {
            callee = inner;
        }
        callee
    }

    pub fn without_parentheses(&self, mut expr: ExprId) -> ExprId {
        while let ExprKind::Tuple(parts) = &self[expr].kind
            && let [Some(inner)] = parts[..]
        {
            expr = inner;
        }
        expr
    }

    /// The call that `callee` is the callee of, with or without options or `new`.
    pub fn call_of(&self, mut callee: ExprId) -> Option<ExprId> {
        loop {
            let parent = self[callee].parent?;
            match &self[parent].kind {
                ExprKind::Call(call) if call.callee == callee => return Some(parent),
                ExprKind::Options { callee: inner, .. } | ExprKind::New(inner) if *inner == callee => callee = parent,
                _ => return None,
            }
        }
    }

    /// Whether `expr` is the modifier or base that a clause invokes, without its arguments.
    pub fn is_invoked(&self, expr: ExprId) -> bool {
        let StmtKind::Invocation(invocation) = self[self.statement_of(Node::Expr(expr))].kind else { return false };
        expr == self.without_arguments(invocation)
    }

    pub fn is_in_yul(&self, at: TokenId) -> bool {
        match self.owner(at) {
            Some(Node::Expr(expr)) => self[expr].context == Context::Yul,
            Some(Node::Stmt(statement)) => {
                self.enclosing(statement).skip(1).any(|outer| matches!(self[outer].kind, StmtKind::Assembly(_)))
            }
            None => false,
        }
    }

    /// Whether the token is a name that declares nothing and refers to nothing: that of a mapping's key or value, of a
    /// function type's parameter, or of a `catch` clause.
    pub fn is_label(&self, at: TokenId) -> bool {
        match self.owner(at) {
            Some(Node::Expr(expr)) => matches!(self[expr].kind, ExprKind::Mapping { .. } | ExprKind::FunctionType(_)),
            Some(Node::Stmt(clause)) => {
                matches!(self[clause].kind, StmtKind::Catch { .. }) && self[clause].tokens.start.next() == at
            }
            None => false,
        }
    }

    /// For `a` in `f({a: 1})` or `f{a: 1}`, that call or those options.
    pub fn named_argument_of(&self, at: TokenId) -> Option<ExprId> {
        if self.kind(at) != Kind::Name {
            return None;
        }
        self.expr_of(at).filter(|&expr| matches!(self[expr].kind, ExprKind::Call(_) | ExprKind::Options { .. }))
    }

    /// The value that the declaration with this name is given, if it is the only one of its statement.
    pub fn initializer(&self, name: TokenId) -> Option<ExprId> {
        match &self[self.statement_at(name)?].kind {
            StmtKind::StateVariable { value, .. } => *value,
            StmtKind::Locals { variables, value } if variables.len() == 1 => *value,
            _ => None,
        }
    }
}
