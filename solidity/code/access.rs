//! Tells a write of a variable from a read.

use super::Code;
use super::expressions::is_assignment;
use crate::outline::{Location, Mutability};
use crate::syntax::Kind;
use crate::types::{Def, Function, FunctionKind};

impl<'a> Code<'_, 'a> {
    /// Whether the variable named at `at`, or a part of it, is assigned, deleted, grown or shrunk, or is
    /// handed as a storage reference to a function that may change state.
    pub fn is_write(&self, at: usize) -> bool {
        let tokens = &self.tokens;
        if tokens[at].in_yul {
            return self.is_yul_write(at);
        }
        let mut end = at;
        loop {
            let next = tokens.after(end);
            end = match tokens.kind(next) {
                Kind::OpenBracket => tokens.skip(next) - 1,
                Kind::Dot if tokens.kind(tokens.after(next)) == Kind::Name => match self.call_after(next + 1) {
                    Some(open) => return self.function_called(open).is_some_and(|it| changes_receiver(&it)),
                    None => next + 1,
                },
                _ => break,
            };
        }
        let mut start = tokens.chain_start(at);
        loop {
            let (before, after) = (tokens.word(tokens.before(start)), tokens.word(tokens.after(end)));
            if is_assignment(after) || matches!(after, "++" | "--") || matches!(before, "delete" | "++" | "--") {
                return true;
            }
            let is_whole_part = matches!(before, "(" | ",") && matches!(after, "," | ")");
            let Some(open) = tokens.parent(start).filter(|_| is_whole_part) else { return false };
            if self.callee_end(open).is_some() {
                return self.is_storage_argument(open, start);
            }
            (start, end) = (open, tokens.skip(open) - 1);
        }
    }

    fn is_storage_argument(&self, open: usize, start: usize) -> bool {
        let is_stored = self.type_ending_at(self.tokens.chain_end(start) - 1).location() == Some(Location::Storage);
        let Some(function) = is_stored.then(|| self.function_called(open)).flatten() else { return false };
        let index = self.tokens.parts(open).iter().position(|part| part.start == start);
        index.is_some_and(|index| may_change(&function, index + function.skip))
    }

    fn is_yul_write(&self, at: usize) -> bool {
        let tokens = &self.tokens;
        let stores_slot = tokens.kind(at + 1) == Kind::Dot
            && tokens.parent(at) == Some(at - 1)
            && matches!(tokens.word(at.wrapping_sub(2)), "sstore" | "tstore");
        let mut next = at + 1;
        while matches!(tokens.kind(next), Kind::Dot | Kind::Comma) && tokens.kind(next + 1) == Kind::Name {
            next += 2;
        }
        stores_slot || tokens.word(next) == ":="
    }
}

fn changes_receiver(function: &Function) -> bool {
    match function.def {
        Some(Def::Builtin(builtin)) => matches!(builtin.name, "push" | "pop"),
        _ => function.skip == 1 && may_change(function, 0),
    }
}

fn may_change(function: &Function, parameter: usize) -> bool {
    matches!(function.kind, FunctionKind::Internal | FunctionKind::Library)
        && function.mutability >= Mutability::Nonpayable
        && function.parameters.get(parameter).is_some_and(|it| it.ty.location() == Some(Location::Storage))
}
