//! Compares two versions of one file.

use crate::outline::{DeclKind, Mutability};
use crate::source::{Source, Symbol};
use crate::syntax::{Form, Tokens};

/// The types that tell overloads apart, as written.
fn parameter_types(symbol: Symbol) -> Vec<String> {
    let written = |it: Symbol| {
        format!("{} {:?}", it.type_name.as_ref().map(ToString::to_string).unwrap_or_default(), it.location)
    };
    symbol.parameters().map(written).collect()
}

impl Source {
    /// The declaration here that `symbol`, of another version of this file, is. Locals have none.
    pub fn counterpart<'a>(&'a self, symbol: Symbol) -> Option<Symbol<'a>> {
        if std::ptr::eq(self, symbol.source) {
            return self.symbol_at(symbol.offset);
        }
        let owner = match symbol.parent() {
            _ if matches!(symbol.kind, DeclKind::Local | DeclKind::YulVariable | DeclKind::YulFunction) => return None,
            Some(parent) => Some(self.counterpart(parent)?),
            None => None,
        };
        let mut same = self.named(owner, Some(&symbol.name));
        same.retain(|it| it.kind == symbol.kind && it.parameters().count() == symbol.parameters().count());
        same.retain(|&it| !it.kind.overloads() || parameter_types(it) == parameter_types(symbol));
        same.pop().filter(|_| same.is_empty())
    }

    /// Whether other files would see no difference: the two differ at most in bodies, comments and layout.
    pub fn has_surface_of(&self, other: &Source) -> bool {
        fn surface(source: &Source) -> impl Iterator<Item = &str> {
            source.outline.pieces.iter().map(|piece| {
                let owner = source.symbols_in(piece.span).next();
                let end = match owner {
                    Some(it) if piece.form == Form::Callable && it.has_body() => it.scope.start,
                    Some(it) if piece.form == Form::Variable && it.mutability != Some(Mutability::Constant) => {
                        it.name_span().end
                    }
                    _ => piece.span.end,
                };
                crate::Span::new(piece.first, end).of(&source.text)
            })
        }
        let words = |text| {
            let tokens = Tokens::scan(text, 0);
            tokens.indices().map(move |at| tokens.word(at))
        };
        let (mut own, mut others) =
            (surface(self).filter(|it| !it.is_empty()), surface(other).filter(|it| !it.is_empty()));
        loop {
            match (own.next(), others.next()) {
                (Some(a), Some(b)) if a == b || words(a).eq(words(b)) => {}
                ends => return ends == (None, None),
            }
        }
    }
}
