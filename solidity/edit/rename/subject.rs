//! What is renamed, and which files could use it.

use super::{Result, hierarchy, place, refuse};
use crate::edit::View;
use crate::edit::inheritdoc::inheritdoc_names;
use crate::sema::code::{Code, Meaning, Mention, Target};
use crate::syntax::outline::DeclKind;
use crate::syntax::source::{Source, Symbol};
use crate::syntax::text::Span;
use crate::syntax::{Kind, TokenId};
use std::collections::BTreeSet;

/// A name under the cursor that can be renamed.
pub struct Selection<'a> {
    pub span: Span,
    /// Its declaration, or its import alias.
    pub symbol: Symbol<'a>,
    family: Vec<Symbol<'a>>,
}

pub struct Subject<'a> {
    pub symbol: Symbol<'a>,
    /// `symbol` first, then all that must keep one name with it.
    pub family: Vec<Symbol<'a>>,
    pub name: &'a str,
    /// Every file that could use it.
    pub sources: Vec<&'a Source>,
}

impl<'a> Subject<'a> {
    pub fn new(view: View<'_, 'a>, selection: Selection<'a>) -> Result<Self> {
        let Selection { symbol, family, .. } = selection;
        let sources = if symbol.is_local() { vec![symbol.source] } else { sources_seeing(view, &family)? };
        Ok(Subject { symbol, family, name: &symbol.decl().name, sources })
    }

    /// Whether a use of `target` is written with the subject's name, and not with an alias for it.
    pub fn is_named_by(&self, target: &Target<'a>) -> bool {
        target.alias.or(target.symbol()).is_some_and(|named| self.family.contains(&named))
    }
}

pub fn select<'a>(view: View<'_, 'a>, offset: u32) -> Result<Selection<'a>> {
    let Some(mention) = view.resolver.mention_at(view.source, offset) else {
        refuse!("There is no name here to rename.")
    };
    let span = mention.span;
    let mut symbol = declaration_of(mention)?;
    // An old-style constructor is named by its contract.
    if symbol.kind == DeclKind::Constructor {
        symbol = symbol.contract().unwrap_or(symbol);
    }
    view.project.recheck_files();
    let family = hierarchy::family(view, symbol);
    if let Some(foreign) = family.iter().find(|it| view.project.is_dependency(&it.source.path)) {
        let word = span.of(&view.source.text);
        refuse!("`{word}` is declared in a dependency, at {}.", place(foreign.source, foreign.offset));
    }
    Ok(Selection { span, symbol, family })
}

/// The declaration or the import alias that gives the word its name.
fn declaration_of<'a>(mention: Mention<'_, 'a>) -> Result<Symbol<'a>> {
    let Mention { code, token, span, meaning } = mention;
    let word = span.of(&code.source.text);
    if token.is_some_and(|at| code.body.kind(at) != Kind::Name) {
        refuse!("`{word}` is part of the language, not a name that can be renamed.");
    }
    let in_inheritdoc = inheritdoc_names(&code).into_iter().find(|it| it.span == span);
    let target = match (in_inheritdoc, meaning) {
        (Some(name), _) => Target::from(&name.member),
        (None, Meaning::Declares(symbol)) => return Ok(symbol),
        (None, Meaning::Uses(target)) => match token {
            Some(at) => with_alias(&code, at, target),
            None => target,
        },
        (None, Meaning::Ambiguous(_)) => {
            refuse!("`{word}` is overloaded, and the code here does not say which one is meant.")
        }
        (None, Meaning::Unknown) if token.is_some_and(|at| code.body.is_label(at)) => {
            refuse!("`{word}` only labels a part of a type, and such names are not followed. Edit it by hand.")
        }
        (None, Meaning::Unknown) => refuse!("The declaration of `{word}` was not found."),
    };
    match target.alias.or(target.symbol()) {
        Some(symbol) => Ok(symbol),
        None => refuse!("`{word}` is a built-in and cannot be renamed."),
    }
}

/// The compiler's binding passes over an alias that is spelled as what it stands for.
pub fn with_alias<'a>(code: &Code<'_, 'a>, at: TokenId, target: Target<'a>) -> Target<'a> {
    let is_at_file_level = target.symbol().is_some_and(|it| it.parent().is_none());
    if target.alias.is_some() || !is_at_file_level {
        return target;
    }
    let Some(expr) = code.body.named_by(at) else { return target };
    code.candidates(expr).iter().find(|it| it.def == target.def).map_or(target, Target::from)
}

fn sources_seeing<'a>(view: View<'_, 'a>, family: &[Symbol<'a>]) -> Result<Vec<&'a Source>> {
    let project = view.project;
    if !project.has_index() {
        refuse!("There is no index yet, so uses in other files cannot be found. Run `solidx index`.");
    }
    let mut paths: BTreeSet<String> = family.iter().flat_map(|it| project.files_seeing(&it.source.path)).collect();
    paths.extend(project.files_lacking_imports());
    let mut sources = Vec::new();
    for path in &paths {
        match project.source(path) {
            Some(source) if source.outline.refusal().is_none() => sources.push(source),
            None if !project.exists(path) => {}
            _ => refuse!("{path} cannot be read, so it may hold a use that would be missed."),
        }
    }
    Ok(sources)
}
