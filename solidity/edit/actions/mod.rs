//! Code actions: fixes for diagnostics, and assists, which the code at the cursor suggests.
//!
//! An action is offered only where its result compiles. One that cannot be completed is left out whole.

mod base_arguments;
mod base_order;
mod directives;
mod fixes;
mod heads;
mod imports;
mod locations;
mod mutability;
mod organize_imports;
mod overriding;
mod spelling;
mod stubs;
mod suggestions;
mod unused;
mod visibility;

pub use imports::is_selected as is_import_selected;
pub use organize_imports::organize as organize_imports;
pub use spelling::Speller;
pub use stubs::overrides;

use super::{Edit, Edits, View};
use crate::check::Diagnostic;
use crate::sema::code::Code;
use crate::sema::reachable::import_closure;
use crate::syntax::TokenId;
use crate::syntax::body::ExprId;
use crate::syntax::source::Source;
use crate::syntax::source::Symbol;
use crate::syntax::text::Span;
use crate::syntax::versions::{Version, Versions};
use rustc_hash::FxHashSet;
use std::cell::OnceCell;
use std::rc::Rc;

pub struct Action {
    pub title: String,
    pub edits: Edits,
    /// The position of the diagnostic that it fixes. An assist has none.
    pub fixes: Option<usize>,
    /// It is the one plain remedy, which an editor may take without asking.
    pub is_preferred: bool,
}

impl Action {
    fn new(title: impl Into<String>, source: &Source, edits: Vec<Edit>) -> Self {
        Action::across_files(title, [(source.path.clone(), edits)].into())
    }

    fn across_files(title: impl Into<String>, edits: Edits) -> Self {
        Action { title: title.into(), edits, fixes: None, is_preferred: false }
    }
}

pub fn code_actions(view: View, span: Span, diagnostics: &[Diagnostic]) -> Vec<Action> {
    let context = Context { view, solc: OnceCell::new() };
    let mut actions: Vec<Action> = Vec::new();
    for (position, diagnostic) in diagnostics.iter().enumerate() {
        let mut fixes = fixes::for_diagnostic(&context, diagnostic).unwrap_or_default();
        fixes.extend(suggestions::fixes(&context, diagnostic));
        imports::put_first(&context, diagnostic, &mut fixes);
        actions.extend(fixes.into_iter().map(|action| Action { fixes: Some(position), ..action }));
    }
    actions.extend(imports::add_missing(&context, span));
    actions.extend(imports::remove_unused(view, span));
    actions.extend(stubs::implement(&context, span.start));
    let mut seen = FxHashSet::default();
    actions.retain(|it| {
        it.edits.keys().all(|path| *path == view.source.path || !view.project.is_dependency(path))
            && seen.insert((it.title.clone(), it.edits.values().flatten().next().map(|it| it.span)))
    });
    actions
}

struct Context<'r, 'a> {
    view: View<'r, 'a>,
    solc: OnceCell<Versions>,
}

/// An expression that names a declaration.
struct Usage<'r, 'a> {
    code: Rc<Code<'r, 'a>>,
    token: TokenId,
    expr: ExprId,
}

impl<'r, 'a> Context<'r, 'a> {
    /// The compilers that the file is built with.
    fn solc(&self) -> &Versions {
        self.solc.get_or_init(|| {
            let allowed = self.allowed_by_pragmas(self.view.source);
            let fixed = self.view.project.compiler_settings().fixed_version(&self.view.source.path, &allowed);
            fixed.filter(|&it| allowed.contains(it)).map_or(allowed, Versions::exactly)
        })
    }

    /// Whether all of them are older than this.
    fn is_before(&self, version: [u32; 3]) -> bool {
        self.solc().is_before(Version(version))
    }

    /// Whether the parameters of external functions are in calldata, and no others, as they were until solc 0.6.9.
    fn ties_calldata_to_external(&self) -> bool {
        self.is_before([0, 6, 9])
    }

    /// What the pragmas of a file allow, with those of all that it imports.
    fn allowed_by_pragmas(&self, source: &'a Source) -> Versions {
        let sources = import_closure(self.view.project, source);
        Versions::of_pragmas(sources.iter().flat_map(|it| it.outline.version_pragmas(&it.text)))
    }

    /// The uses of a declaration in code, throughout the project.
    fn usages(&self, symbol: Symbol<'a>) -> Vec<Usage<'r, 'a>> {
        let View { project, resolver, .. } = self.view;
        let mut piece: Option<Rc<Code>> = None;
        let usages = project.uses(resolver, symbol).into_iter().filter_map(|hit| {
            let source = project.source(hit.path)?;
            piece.take_if(|it| it.source.path != hit.path || !it.body.span.contains(hit.offset));
            let code = piece.get_or_insert_with(|| resolver.code_at(source, hit.offset + 1).into()).clone();
            let token = code.body.token_at(hit.offset)?;
            Some(Usage { expr: code.body.named_by(token)?, code, token })
        });
        usages.collect()
    }
}
