//! Which parameter each argument is for, and which overloads the arguments leave.

use super::Code;
use super::infer::{Binding, Inference, Problem};
use crate::sema::resolve::{Member, Verdict, Via};
use crate::sema::types::{Function, FunctionKind, Type};
use crate::syntax::body::{Call, ExprId, ExprKind};
use std::rc::Rc;

impl<'a> Code<'_, 'a> {
    /// Which of the function's `arguments()` the argument at `index` is for.
    pub fn parameter_position(&self, call: &Call, function: &Function<'a>, index: usize) -> Option<usize> {
        let parameters = function.arguments();
        if call.is_named {
            let name = self.body.word(call.arguments.get(index)?.name?);
            // They are mostly in order.
            let in_place = parameters.get(index).filter(|it| it.name == name).map(|_| index);
            return in_place.or_else(|| parameters.iter().position(|it| it.name == name)).filter(|_| !name.is_empty());
        }
        if function.is_variadic {
            return Some(index.min(parameters.len().checked_sub(1)?));
        }
        (index < parameters.len()).then_some(index)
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
    fn once_accepted(&self, known: &Inference<'a>, function: &Function<'a>, call: &Call) -> bool {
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
        let count_fits = |parameters: usize| {
            parameters == call.arguments.len() || call.is_unfinished && parameters > call.arguments.len()
        };
        let by_count = kept(all, |member| match member.symbol().filter(|it| it.kind.overloads()) {
            Some(it) => count_fits(it.parameters().count().saturating_sub(usize::from(member.via == Via::Attached))),
            None => self
                .member_function(known, callee, member)
                .is_none_or(|it| it.is_variadic || count_fits(it.arguments().len())),
        });
        let by_type = kept(by_count.as_deref().unwrap_or(all), |member| {
            self.member_function(known, callee, member)
                .is_none_or(|it| self.accepts_in(known, &it, call) != Verdict::No)
        });
        // Older versions had more conversions. Code that compiles needs them only where nothing else fits.
        let by_type = by_type.or_else(|| {
            kept(by_count.as_deref()?, |member| {
                self.member_function(known, callee, member).is_some_and(|it| self.once_accepted(known, &it, call))
            })
        });
        let has_none = (by_count.is_none() || by_type.is_none())
            && self.knows_overloads_in(known, callee)
            && all.iter().all(|it| it.symbol().is_none_or(|it| !it.is_incomplete));
        let earlier = known[callee].problem;
        known[callee] = self.bind_one_of(known, callee, by_type.or(by_count).unwrap_or_else(|| all.to_vec()));
        known[callee].problem = earlier.or(has_none.then_some(Problem::NoOverload));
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

/// Those that pass `test`, if any do.
fn kept<'a>(members: &[Member<'a>], test: impl Fn(&Member<'a>) -> bool) -> Option<Vec<Member<'a>>> {
    Some(members.iter().copied().filter(test).collect::<Vec<_>>()).filter(|it| !it.is_empty())
}
