//! The names after `@inheritdoc`. Unlike the other names in NatSpec, they can go through aliases and namespaces.

use crate::sema::code::Code;
use crate::sema::resolve::{Member, Via};
use crate::syntax::outline::DeclKind;
use crate::syntax::source::Symbol;
use crate::syntax::text::Span;

/// `Lib` or `Base` in `@inheritdoc Lib.Base`.
pub struct InheritdocName<'a> {
    pub span: Span,
    /// With the alias through which it is seen.
    pub member: Member<'a>,
}

pub fn inheritdoc_names<'a>(code: &Code<'_, 'a>) -> Vec<InheritdocName<'a>> {
    let mut names: Vec<InheritdocName> = Vec::new();
    let mut file = code.source;
    for named in code.doc_uses().iter().filter(|it| is_only_in_inheritdoc(it.target)) {
        let follows_dot = names.last().is_some_and(|previous| previous.span.end + ".".len() as u32 == named.span.start);
        if !follows_dot {
            file = code.source;
        }
        let visible = code.resolver.file_scope(file, Some(named.span.of(&code.source.text)));
        let member = visible.into_iter().find(|it| it.symbol() == Some(named.target));
        let member = member.unwrap_or(Member::new(named.target, Via::Scope));
        names.push(InheritdocName { span: named.span, member });
        file = code.resolver.namespace_source(named.target).unwrap_or(file);
    }
    names
}

/// Whether NatSpec can name it only after `@inheritdoc`.
pub fn is_only_in_inheritdoc(symbol: Symbol) -> bool {
    symbol.kind.is_contract() || symbol.kind == DeclKind::Namespace
}
