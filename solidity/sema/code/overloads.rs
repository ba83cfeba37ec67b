//! Which parameter each argument is for, and which overloads the arguments leave.

use super::Code;
use super::infer::{Binding, Inference, Problem};
use crate::sema::resolve::{Member, Verdict, Via};
use crate::sema::types::{Function, FunctionKind, Parameter, Type};
use crate::syntax::body::{Call, ExprId, ExprKind};
use crate::syntax::outline::DeclKind;
use std::rc::Rc;

impl<'a> Code<'_, 'a> {
    /// Which of the function's `arguments()` the argument at `index` is for.
    pub fn parameter_position(&self, call: &Call, function: &Function<'a>, index: usize) -> Option<usize> {
        let parameters = function.arguments();
        if call.is_named {
            let name = self.body.word(call.arguments.get(index)?.name?);
            if name.is_empty() {
                return None;
            }
            // They are mostly in order.
            if parameters.get(index).is_some_and(|it| it.name == name) {
                return Some(index);
            }
            return parameters.iter().position(|it| it.name == name);
        }
        if function.is_variadic {
            return Some(index.min(parameters.len().checked_sub(1)?));
        }
        (index < parameters.len()).then_some(index)
    }

    /// Those of the function's `arguments()` that the call gives no value.
    pub fn missing_parameters(&self, call: &Call, function: &Function<'a>) -> Vec<Parameter<'a>> {
        let given: Vec<usize> =
            (0..call.arguments.len()).filter_map(|it| self.parameter_position(call, function, it)).collect();
        let missing = function.arguments().iter().enumerate().filter(|(position, _)| !given.contains(position));
        missing.map(|(_, parameter)| parameter.clone()).collect()
    }

    /// Whether each argument so far has a parameter that takes it.
    pub fn accepts(&self, function: &Function<'a>, call: &Call) -> Verdict {
        self.accepts_in(self.inference(call.callee), function, call)
    }

    fn accepts_in(&self, known: &Inference<'a>, function: &Function<'a>, call: &Call) -> Verdict {
        let mut verdict = Verdict::Yes;
        for (index, argument) in call.arguments.iter().enumerate() {
            let is_being_typed =
                call.is_named && (self.body[argument.value].tokens.is_empty() || argument.name == self.body.cursor);
            verdict = verdict.min(match self.parameter_position(call, function, index) {
                Some(position) => self.passes(&known[argument.value].ty, function, position),
                None if is_being_typed => Verdict::Unsure,
                None => Verdict::No,
            });
            if verdict == Verdict::No {
                break;
            }
        }
        verdict
    }

    /// Whether the function takes the arguments by the conversions of the file's own version.
    fn accepts_in_own_version(&self, known: &Inference<'a>, function: &Function<'a>, call: &Call) -> bool {
        call.arguments.iter().enumerate().all(|(index, argument)| {
            let parameter = self.parameter_position(call, function, index).and_then(|it| function.arguments().get(it));
            let given = &known[argument.value].ty;
            parameter.is_some_and(|it| self.resolver.converts_in(self.source, given, &it.ty) != Verdict::No)
        })
    }

    /// Whether a value of type `ty` can be one of a function's `arguments()`.
    pub fn passes(&self, ty: &Type<'a>, function: &Function<'a>, position: usize) -> Verdict {
        let Some(parameter) = function.arguments().get(position) else { return Verdict::No };
        // Only `push` has a parameter in storage, and copies into it.
        let copies = function.kind == FunctionKind::Builtin && parameter.ty.is_in_storage();
        if copies { self.resolver.copies(ty, &parameter.ty) } else { self.resolver.converts(ty, &parameter.ty) }
    }

    /// Every overload that the callee's name has, whatever the arguments.
    pub fn overloads(&self, call: ExprId) -> Vec<Rc<Function<'a>>> {
        let Some(callee) = self.body.call(call).map(|it| self.body.without_options(it.callee)) else {
            return Vec::new();
        };
        let candidates = self.candidates(callee);
        if candidates.len() < 2 {
            return self.function_called(call).into_iter().collect();
        }
        candidates.iter().filter_map(|it| self.member_function(self.inference(callee), callee, it)).collect()
    }

    /// The functions that a name may still stand for, where its arguments do not single one out.
    pub(crate) fn overloads_of(&self, callee: ExprId) -> Vec<Rc<Function<'a>>> {
        let known = self.inference(callee);
        let Binding::Overloads(left) = &known[callee].binding else { return Vec::new() };
        left.iter().filter_map(|it| self.member_function(known, callee, it)).collect()
    }

    pub(super) fn member_function(
        &self,
        known: &Inference<'a>,
        callee: ExprId,
        member: &Member<'a>,
    ) -> Option<Rc<Function<'a>>> {
        self.as_function(callee, &self.member_type(known, callee, member))
    }

    /// Binds an overloaded callee to what the arguments leave. Where they leave nothing, that is a problem, and the
    /// nearest fits stay, since the call is most likely being typed.
    pub(super) fn pick_overload(&self, known: &mut Inference<'a>, call: &Call, callee: ExprId, all: &[Member<'a>]) {
        let by_count = kept(all, |member| self.takes_argument_count(known, call, callee, member));
        let nearest = if by_count.is_empty() { all } else { &by_count };
        let function = |member: &Member<'a>| self.member_function(known, callee, member);
        let mut by_type = kept(nearest, |member| {
            function(member).is_none_or(|overload| self.accepts_in(known, &overload, call) != Verdict::No)
        });
        // Older versions had more conversions. Code that compiles needs them only where nothing else fits.
        if by_type.is_empty() {
            by_type = kept(&by_count, |member| {
                function(member).is_some_and(|overload| self.accepts_in_own_version(known, &overload, call))
            });
        }
        let certainly_none_fits = (by_count.is_empty() || by_type.is_empty())
            && self.knows_overloads_in(known, callee)
            && all.iter().filter_map(Member::symbol).all(|it| !it.is_incomplete);
        let problem = known[callee].problem.or(certainly_none_fits.then_some(Problem::NoOverload));
        let remaining = if by_type.is_empty() { nearest.to_vec() } else { by_type };
        known[callee] = self.bind_one_of(known, callee, remaining);
        known[callee].problem = problem;
    }

    fn takes_argument_count(&self, known: &Inference<'a>, call: &Call, callee: ExprId, member: &Member<'a>) -> bool {
        let given = call.arguments.len();
        let fits = |parameters: usize| parameters == given || call.is_unfinished && parameters > given;
        // Counting declared parameters needs none of their types.
        if let Some(declared) = member.symbol()
            && declared.kind.overloads()
        {
            let receivers = usize::from(member.via == Via::Attached);
            return fits(declared.parameters().count().saturating_sub(receivers));
        }
        let Some(function) = self.member_function(known, callee, member) else { return true };
        function.is_variadic || fits(function.arguments().len())
    }

    /// A name for each argument, if the call is of something declared. Casts and built-ins have none.
    pub fn parameter_names(&self, call: ExprId) -> Option<Vec<&'a str>> {
        let callee = self.body.without_options(self.body.call(call)?.callee);
        if matches!(self.body[callee].kind, ExprKind::Elementary(_) | ExprKind::PayableAddress) {
            return None;
        }
        if let Some(target) = self.target_before_typing(callee) {
            let declared = target.symbol()?;
            if declared.kind.is_contract() && !self.body.is_invoked(callee) {
                return None;
            }
            if matches!(declared.kind, DeclKind::Function | DeclKind::Event | DeclKind::Error) {
                let receivers = usize::from(self.is_attached(callee, declared));
                return Some(declared.parameters().skip(receivers).map(|it| &*it.decl().name).collect());
            }
        }
        let function = self.function_called(call)?;
        function.symbol()?;
        Some(function.arguments().iter().map(|it| it.name).collect())
    }

    /// Whether a callee certainly has no overloads beyond those that were found.
    pub fn knows_overloads(&self, callee: ExprId) -> bool {
        self.knows_overloads_in(self.inference(callee), callee)
    }

    fn knows_overloads_in(&self, known: &Inference<'a>, callee: ExprId) -> bool {
        let Some(at) = self.body.name_of(callee) else { return true };
        match self.body[callee].kind {
            ExprKind::Member { base, .. } => {
                self.resolver.knows_members(self.place(at), &known[base].ty, self.body.word(at))
            }
            _ => self.resolver.knows_scope(self.place(at), self.body.word(at)),
        }
    }
}

/// Those that pass `test`.
fn kept<'a>(members: &[Member<'a>], test: impl Fn(&Member<'a>) -> bool) -> Vec<Member<'a>> {
    members.iter().copied().filter(test).collect()
}
