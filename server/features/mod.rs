//! One module for each feature. They take and give byte offsets, and know nothing of LSP.

pub mod call_hierarchy;
pub mod code_actions;
pub mod code_lenses;
pub mod completion;
pub mod diagnostics;
pub mod document_links;
pub mod document_symbols;
pub mod folding_ranges;
pub mod foundry_tests;
pub mod goto;
pub mod highlights;
pub mod hover;
pub mod inlay_hints;
pub mod move_files;
pub mod references;
pub mod rename;
pub mod selection_ranges;
pub mod semantic_tokens;
pub mod shared;
pub mod signature_help;
pub mod type_hierarchy;
pub mod workspace_symbols;

pub use shared::piece_cache::PieceCache;

use crate::project::Project;
use solidx::sema::code::{Meaning, Target};
use solidx::syntax::TokenId;
use solidx::{Code, Resolver, Source, Span, Symbol};

/// What a request is asked of.
#[derive(Clone, Copy)]
pub struct View<'r, 'a> {
    pub project: &'a Project,
    pub resolver: &'r Resolver<'a>,
    pub source: &'a Source,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Location<'a> {
    pub path: &'a str,
    pub span: Span,
}

impl<'a> From<Symbol<'a>> for Location<'a> {
    fn from(symbol: Symbol<'a>) -> Self {
        Location { path: &symbol.source.path, span: symbol.name_span() }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub span: Span,
    pub text: String,
}

impl Edit {
    pub fn replace(span: Span, text: impl Into<String>) -> Self {
        Edit { span, text: text.into() }
    }

    pub fn insert(offset: u32, text: impl Into<String>) -> Self {
        Edit::replace(Span::new(offset, offset), text)
    }
}

/// Edits by path.
pub type Edits = std::collections::BTreeMap<String, Vec<Edit>>;

/// The word, operator or NatSpec name under the cursor.
pub struct Mention<'r, 'a> {
    pub code: Code<'r, 'a>,
    /// `None` in NatSpec.
    pub token: Option<TokenId>,
    pub span: Span,
    pub meaning: Meaning<'a>,
}

impl<'a> Mention<'_, 'a> {
    /// The declaration that it is or uses; for an alias, what that stands for.
    pub fn symbol(&self) -> Option<Symbol<'a>> {
        if let [only] = self.symbols()[..] { Some(only) } else { None }
    }

    /// As `symbol`, or the overloads that it may be.
    pub fn symbols(&self) -> Vec<Symbol<'a>> {
        match &self.meaning {
            Meaning::Declares(alias) if alias.kind == solidx::DeclKind::Alias => self.code.resolver.aliased(*alias),
            Meaning::Declares(symbol) => vec![*symbol],
            Meaning::Uses(member) => member.symbol().into_iter().collect(),
            Meaning::Ambiguous(members) => members.iter().filter_map(Target::symbol).collect(),
            Meaning::Unknown => Vec::new(),
        }
    }
}

impl<'r, 'a> View<'r, 'a> {
    pub fn mention_at(self, offset: u32) -> Option<Mention<'r, 'a>> {
        let code = self.resolver.code_at(self.source, offset);
        let body = &code.body;
        let operator = body.token_at(offset).and_then(|at| Some((at, code.operator_function(at)?)));
        let (token, span, meaning) = if let Some((at, function)) = operator {
            (Some(at), body.token_span(at), Meaning::Uses(function.into()))
        } else if let Some(at) = body.word_at(offset) {
            (Some(at), body.token_span(at), code.meaning(at))
        } else {
            body.comment_at(offset)?;
            let named = code.doc_uses().into_iter().find(|it| it.span.touches(offset))?;
            let name = named.span.of(&self.source.text);
            let member =
                self.resolver.file_scope(self.source, Some(name)).pop().filter(|it| it.symbol() == Some(named.target));
            (None, named.span, Meaning::Uses(member.as_ref().map_or(named.target.into(), Target::from)))
        };
        Some(Mention { code, token, span, meaning })
    }

    pub fn symbol_at(self, offset: u32) -> Option<Symbol<'a>> {
        self.mention_at(offset)?.symbol()
    }

    /// The line break that the file uses.
    pub fn line_break(self) -> &'static str {
        let first = self.source.text.find('\n');
        if first.is_some_and(|at| self.source.text[..at].ends_with('\r')) { "\r\n" } else { "\n" }
    }

    /// The line that holds `offset`, without its break.
    pub fn line_at(self, offset: u32) -> Span {
        let lines = self.source.lines();
        lines.span(&self.source.text, lines.line_of(offset)).unwrap_or_default()
    }

    /// Where to insert after code that ends at `offset`: there, or past a `//` comment that follows it on its line.
    pub fn after_trailing_comment(self, offset: u32) -> u32 {
        let rest = Span::new(offset, self.line_at(offset).end);
        if rest.of(&self.source.text).trim_start().starts_with("//") { rest.end } else { offset }
    }

    /// The white space that starts the line of `offset`.
    pub fn indent_at(self, offset: u32) -> &'a str {
        let line = self.line_at(offset).of(&self.source.text);
        &line[..line.len() - line.trim_start().len()]
    }
}
