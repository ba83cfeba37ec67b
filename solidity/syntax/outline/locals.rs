//! The locals, Yul variables and Yul functions of a body, each with the span in which it can be named.

use super::decl::{Decl, DeclKind, Location};
use super::type_names::type_name;
use crate::syntax::body::{Body, StmtId, StmtKind, Variable};
use crate::syntax::text::Span;
use crate::syntax::{Kind, TokenId};

/// Appends what the block of a function declares. `function` is that function's position in `decls`.
pub fn read(body: &Body, block: StmtId, decls: &mut Vec<Decl>, function: usize) {
    Locals { body, decls, parent: function }.statement(block, Span::default());
}

struct Locals<'r, 't> {
    body: &'r Body<'t>,
    decls: &'r mut Vec<Decl>,
    parent: usize,
}

impl Locals<'_, '_> {
    /// From the start of a statement to its last token if that ends it, else to whatever comes next.
    fn scope_of(&self, statement: StmtId) -> Span {
        let body = self.body;
        let tokens = self.body[statement].tokens;
        let ends = |&last: &TokenId| match body[statement].kind {
            StmtKind::Block(_) => body.partner(tokens.start) == Some(last),
            _ => matches!(body.kind(last), Kind::Semicolon | Kind::CloseBrace),
        };
        Span::new(body.start(tokens.start), body.start(tokens.last().filter(ends).unwrap_or(tokens.end)))
    }

    /// A variable can be named only after its statement, which runs up to the next one while it is unfinished.
    fn after(&self, statement: StmtId) -> u32 {
        let body = self.body;
        let tokens = self.body[statement].tokens;
        let last = body.kind_before(tokens.end);
        let next = body.kind(tokens.end);
        let is_whole_yul = matches!(body[statement].kind, StmtKind::YulLet { .. }) && !body[statement].is_broken;
        if last == Kind::Semicolon || is_whole_yul {
            // A cursor at the end of a word is still in that word.
            return body.span_of(tokens).end + u32::from(last != Kind::Semicolon && last != Kind::CloseParen);
        }
        body.start(tokens.end) + u32::from(next.closes() || next == Kind::End)
    }

    /// `scope` is that of the block around the statement.
    fn statement(&mut self, id: StmtId, scope: Span) {
        match &self.body[id].kind {
            StmtKind::Block(statements) => self.each(statements, self.scope_of(id)),
            StmtKind::Unchecked(inner) | StmtKind::Assembly(inner) | StmtKind::While { body: inner, .. } => {
                self.statement(*inner, scope);
            }
            StmtKind::If { then, otherwise, .. } => {
                self.statement(*then, scope);
                self.each(otherwise.as_slice(), scope);
            }
            StmtKind::For { start, body, .. } => {
                self.each(start.as_slice(), self.scope_of(id));
                self.statement(*body, self.scope_of(id));
            }
            StmtKind::Locals { variables, .. } => {
                let scope = Span::new(self.after(id), scope.end);
                for variable in variables.iter().flatten() {
                    self.local(variable, scope);
                }
            }
            StmtKind::Try { returns, body, catches, .. } => {
                self.clause(returns, *body);
                self.each(catches, scope);
            }
            StmtKind::Catch { parameters, body } => self.clause(parameters, *body),
            StmtKind::YulLet { names, .. } => {
                self.names(names, DeclKind::YulVariable, Span::new(self.after(id), scope.end))
            }
            StmtKind::YulFor { start, step, body, .. } => {
                // What the first block declares reaches to the end of the last.
                if let StmtKind::Block(statements) = &self.body[*start].kind {
                    self.each(statements, self.scope_of(id));
                }
                self.each(&[*step, *body], scope);
            }
            StmtKind::YulSwitch { cases, .. } => self.each(cases, scope),
            StmtKind::YulFunction { name: Some(name), parameters, returns, body } => {
                let index = self.decls.len();
                let span = self.body.span_of(self.body[id].tokens);
                let end = span.end.max(self.scope_of(*body).end);
                self.push(Decl { span: Span::new(span.start, end), ..self.named(DeclKind::YulFunction, *name, scope) });
                let outer = std::mem::replace(&mut self.parent, index);
                self.names(parameters, DeclKind::Parameter, self.scope_of(*body));
                self.names(returns, DeclKind::Return, self.scope_of(*body));
                self.statement(*body, scope);
                self.parent = outer;
                self.decls[index].descendants = (self.decls.len() - index - 1) as u32;
            }
            StmtKind::YulFunction { name: None, body, .. } => self.statement(*body, scope),
            _ => {}
        }
    }

    fn each(&mut self, statements: &[StmtId], scope: Span) {
        for &statement in statements {
            self.statement(statement, scope);
        }
    }

    /// The variables after `returns` or `catch`, and their block.
    fn clause(&mut self, variables: &[Variable], block: StmtId) {
        let scope = self.scope_of(block);
        for variable in variables {
            self.local(variable, scope);
        }
        self.statement(block, scope);
    }

    fn local(&mut self, variable: &Variable, scope: Span) {
        let Some(name) = variable.name else { return };
        let body = self.body;
        let mut decl = self.named(DeclKind::Local, name, scope);
        // The names in `var (a, b)` share one type, which is part of neither.
        if body.kind(body[variable.ty].tokens.end) != Kind::OpenParen {
            decl.span.start = body.expr_span(variable.ty).start;
        }
        decl.type_name = type_name(body, variable.ty, decl.span.start);
        decl.location = Location::of(body, variable);
        self.push(decl);
    }

    fn names(&mut self, names: &[TokenId], kind: DeclKind, scope: Span) {
        for &name in names {
            self.push(self.named(kind, name, scope));
        }
    }

    fn named(&self, kind: DeclKind, name: TokenId, scope: Span) -> Decl {
        Decl { name: self.body.word(name).into(), ..Decl::new(kind, self.body.token_span(name), scope) }
    }

    fn push(&mut self, decl: Decl) {
        self.decls.push(Decl { up: (self.decls.len() - self.parent) as u32, ..decl });
    }
}
