//! A function, modifier or getter that overrides without saying so, or says so without overriding.

use super::wording::list;
use super::{Checker, Diagnostic, codes};
use crate::sema::resolve::{Place, Via};
use crate::syntax::outline::{DeclKind, StateMutability};
use crate::syntax::source::Symbol;

fn is_in_interface(member: Symbol) -> bool {
    member.contract().is_some_and(|it| it.kind == DeclKind::Interface)
}

impl<'a> Checker<'_, '_, 'a> {
    pub(super) fn overrides(&mut self, member: Symbol<'a>) {
        let resolver = self.code.resolver;
        let Some(contract) = member.contract() else { return };
        if self.dialect.may_predate([0, 6, 0]) {
            return;
        }
        let bases = resolver.overridden(member);
        if (member.is_override || !bases.is_empty()) && self.knows_same_named(contract, &member.name) {
            let fault = self.override_fault(member, &bases);
            if fault.is_some() && resolver.is_linearizable(contract) {
                self.found.extend(fault);
            }
        }
    }

    /// Whether every member of this name in a contract and its bases is known, with all its parameters.
    pub(super) fn knows_same_named(&self, contract: Symbol<'a>, name: &str) -> bool {
        let resolver = self.code.resolver;
        let order = self.code.resolver.linearization(contract);
        let mut same_named = order.iter().flat_map(|&it| it.source.named(Some(it), Some(name)));
        let has_known_parameters = |member| {
            let function = resolver.function(member, Via::Scope);
            function.parameters.iter().all(|it| !it.ty.is_partly_unknown())
        };
        resolver.knows_contract(contract, name) && same_named.all(has_known_parameters)
    }

    fn override_fault(&self, member: Symbol<'a>, bases: &[Symbol<'a>]) -> Option<Diagnostic> {
        let name = &member.name;
        let span = member.name_span();
        let about = |code, base: Symbol, message: String| {
            Diagnostic::error(code, span, message).with_declaration(Some(base), "the one that it overrides")
        };
        if bases.is_empty() {
            let message = format!("`{name}` says `override`, but no base has a match for it");
            return Some(Diagnostic::error(codes::OVERRIDES_NOTHING, span, message));
        }
        if let Some(&base) = bases.iter().find(|&&base| !base.is_virtual && !is_in_interface(base) && base.has_body()) {
            let message = format!("`{}` is not `virtual`, so it cannot be overridden", base.qualified_name());
            return Some(about(codes::BASE_NOT_VIRTUAL, base, message));
        }
        // Since 0.8.8, implementing an interface needs no `override`.
        let must_say_so = |&&base: &&Symbol| !is_in_interface(base) || self.dialect.predates([0, 8, 8]);
        if !member.is_override
            && let Some(&base) = bases.iter().find(must_say_so)
        {
            let message = format!("`{name}` overrides `{}`, and needs `override`", base.qualified_name());
            return Some(about(codes::MISSING_OVERRIDE, base, message));
        }
        let listed =
            member.clauses().overrides.iter().map(|path| self.code.resolver.resolve_one(Place::of(member), path));
        let listed: Vec<_> = listed.collect::<Option<_>>()?;
        let unlisted: Vec<_> = bases.iter().filter_map(|it| it.contract()).filter(|it| !listed.contains(it)).collect();
        if bases.len() > 1 && !unlisted.is_empty() && !self.dialect.is_old() {
            let names: Vec<&str> = unlisted.iter().map(|it| &*it.decl().name).collect();
            let message = format!("`{name}` needs an `override(…)` that lists {}", list(&names, "and"));
            return Some(Diagnostic::error(codes::OVERRIDE_LACKS_BASE, span, message));
        }
        let own = member.state_mutability?;
        // Stricter than `StateMutability::satisfies`: a payable function overrides only a payable one.
        let is_looser = |base: StateMutability| own != base && (own > base || base == StateMutability::Payable);
        let base = *bases.iter().find(|it| it.state_mutability.is_some_and(is_looser))?;
        let message = format!("`{name}` is {}, but overrides one that is {}", own.as_str(), base.mutability_word()?);
        Some(about(codes::OVERRIDE_CHANGES_MUTABILITY, base, message))
    }
}

#[cfg(test)]
mod tests {
    use crate::check::testing::check_diagnostics;

    #[test]
    fn override_and_virtual_must_agree() {
        check_diagnostics(
            r#"
            interface I { function i() external; function both() external; }
            contract B {
                function open() public virtual {}
                function closed() public {}
                function both() external virtual {}
                function reads() public view virtual {}
            }
            contract C is I, B {
                function i() external {}
                function open() public {}
                      // ^^^^ error 9456: `open` overrides `B.open`, and needs `override`
                function closed() public override {}
                      // ^^^^^^ error 4334
                function both() external override(B) {}
                      // ^^^^ error 4327
                function reads() public override {}
                      // ^^^^^ error 6959
                function fresh() public override {}
                      // ^^^^^ error 7792
            }
        "#,
        );
    }

    #[test]
    fn before_0_8_8_an_interface_needs_override_too() {
        check_diagnostics(
            r#"
            pragma solidity 0.8.7;
            interface I { function i() external; }
            contract C is I { function i() external {} }
                                    // ^ error 9456
        "#,
        );
    }
}
