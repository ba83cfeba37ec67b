//! What all the actions of one request share.

use super::since;
use crate::edit::View;
use crate::sema::code::Code;
use crate::sema::reachable::import_closure;
use crate::sema::resolve::Resolver;
use crate::syntax::TokenId;
use crate::syntax::body::{ExprId, ExprKind};
use crate::syntax::source::{Source, Symbol};
use crate::syntax::versions::{Version, Versions};
use std::cell::OnceCell;
use std::rc::Rc;

pub struct Context<'r, 'a> {
    pub view: View<'r, 'a>,
    solc: OnceCell<Versions>,
}

/// An expression that names a declaration.
pub struct Usage<'r, 'a> {
    pub code: Rc<Code<'r, 'a>>,
    pub token: TokenId,
    pub expr: ExprId,
}

impl Usage<'_, '_> {
    /// Whether it is `C` in `new C`.
    pub fn is_creation(&self) -> bool {
        let body = &self.code.body;
        body[self.expr].parent.is_some_and(|parent| matches!(body[parent].kind, ExprKind::New(_)))
    }
}

impl<'r, 'a> Context<'r, 'a> {
    pub fn new(view: View<'r, 'a>) -> Self {
        Context { view, solc: OnceCell::new() }
    }

    pub fn with_resolver<'other>(&self, resolver: &'other Resolver<'a>) -> Context<'other, 'a> {
        let view = View { project: self.view.project, resolver, source: self.view.source };
        Context { view, solc: self.solc.clone() }
    }

    /// The compilers that the file is built with.
    pub fn solc(&self) -> &Versions {
        self.solc.get_or_init(|| {
            let allowed = self.allowed_by_pragmas(self.view.source);
            match self.view.project.compiler_settings().fixed_version(&self.view.source.path, &allowed) {
                Some(fixed) if allowed.contains(fixed) => Versions::exactly(fixed),
                _ => allowed,
            }
        })
    }

    /// Whether all of them are older than this.
    pub fn is_before(&self, version: [u32; 3]) -> bool {
        self.solc().is_before(Version(version))
    }

    /// Whether the parameters of external functions are in calldata, and no others.
    pub fn ties_calldata_to_external(&self) -> bool {
        self.is_before(since::FREE_CALLDATA)
    }

    /// What the pragmas of a file allow, with those of all that it imports.
    pub fn allowed_by_pragmas(&self, source: &'a Source) -> Versions {
        let sources = import_closure(self.view.project, source);
        Versions::of_pragmas(sources.iter().flat_map(|it| it.outline.version_pragmas(&it.text)))
    }

    /// The uses of a declaration in code, throughout the project.
    pub fn usages(&self, symbol: Symbol<'a>) -> Vec<Usage<'r, 'a>> {
        let View { project, resolver, .. } = self.view;
        let mut usages: Vec<Usage> = Vec::new();
        for site in project.uses(resolver, symbol) {
            let Some(source) = project.source(site.path) else { continue };
            // The uses in one piece share its inference.
            let code = match usages.last().map(|previous| &previous.code) {
                Some(code) if code.source.path == site.path && code.body.span.contains(site.offset) => code.clone(),
                // A cursor at the start of the word could still be in an unfinished piece above.
                _ => Rc::new(resolver.code_at(source, site.offset + 1)),
            };
            if let Some(token) = code.body.token_at(site.offset)
                && let Some(expr) = code.body.named_by(token)
            {
                usages.push(Usage { code, token, expr });
            }
        }
        usages
    }
}
