//! Which parameters the arguments of a call go to. The compiler's binding of the callee mostly tells, and so spares
//! inferring the statement and reading the file of every type in it.

use super::Code;
use crate::sema::builtins::Owner;
use crate::syntax::body::{ExprId, ExprKind};
use crate::syntax::outline::DeclKind;
use crate::syntax::source::Symbol;

/// Those whose built-in functions most code calls.
const COMMON_OWNERS: [Owner; 5] = [Owner::Global, Owner::Abi, Owner::ValueTypeName, Owner::Growable, Owner::Opcode];

impl<'a> Code<'_, 'a> {
    /// A name for each argument, if the call is of something declared. Casts and built-ins have none.
    pub fn parameter_names(&self, call: ExprId) -> Option<Vec<&'a str>> {
        let inferred = || {
            let function = self.function_called(call).filter(|it| it.symbol().is_some())?;
            Some(function.arguments().iter().map(|it| it.name).collect())
        };
        self.bound_parameter_names(call).or_else(inferred)
    }

    /// `None` if it takes inference to tell.
    fn bound_parameter_names(&self, call: ExprId) -> Option<Vec<&'a str>> {
        let callee = self.body.call(call)?.callee;
        if matches!(self.body[callee].kind, ExprKind::Elementary(_) | ExprKind::PayableAddress) {
            return Some(Vec::new());
        }
        let name = self.body.name_of(callee)?;
        let Some(bound) = self.compiler_binding(name) else {
            let is_builtin =
                || COMMON_OWNERS.iter().flat_map(|it| it.builtins()).any(|it| it.name == self.body.word(name));
            return (self.has_bindings() && is_builtin()).then(Vec::new);
        };
        let skipped = match bound.kind {
            DeclKind::Event | DeclKind::Error => 0,
            DeclKind::Function => usize::from(self.is_attached(callee, bound)?),
            kind if kind.is_contract() && !self.body.is_invoked(callee) => return Some(Vec::new()),
            _ => return None,
        };
        Some(bound.parameters().skip(skipped).map(|it| &*it.decl().name).collect())
    }

    /// Whether the compiler's bindings apply to this piece. A name without one is then no declaration's.
    fn has_bindings(&self) -> bool {
        *self.has_bindings.get_or_init(|| self.body.tokens().iter().any(|at| self.compiler_binding(at).is_some()))
    }

    /// Whether what stands before the dot is the first argument of `function`.
    fn is_attached(&self, callee: ExprId, function: Symbol) -> Option<bool> {
        let ExprKind::Member { base, .. } = self.body[callee].kind else { return Some(false) };
        if !function.is_in_library() && function.parent().is_some() {
            return Some(false);
        }
        let qualifier = self.compiler_binding(self.body.name_of(base)?)?;
        Some(!matches!(qualifier.kind, DeclKind::Library | DeclKind::Namespace))
    }
}
