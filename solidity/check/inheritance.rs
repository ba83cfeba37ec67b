//! What a contract owes its bases: a valid order, bodies, a choice where two of them disagree, and constructor arguments.

use super::wording::list;
use super::{Checker, Diagnostic, codes};
use crate::sema::resolve::Resolver;
use crate::syntax::body::StmtKind;
use crate::syntax::outline::DeclKind;
use crate::syntax::source::Symbol;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::hash_map::Entry;

/// How many of the members that are missing a message names.
const MAX_NAMED: usize = 4;

/// How many of them a diagnostic points to.
const MAX_POINTED_TO: usize = 8;

impl<'a> Checker<'_, '_, 'a> {
    pub(super) fn inheritance(&mut self, contract: Symbol<'a>) {
        let resolver = self.code.resolver;
        if !contract.kind.is_contract() || !resolver.knows_bases(contract) {
            return;
        }
        if !resolver.can_merge_bases(contract) {
            self.found.extend(misordered(resolver, contract));
            return;
        }
        let faults = self.missing_members(contract);
        // What is missing rests on the order of the bases. This test is slow, so it comes last.
        if !faults.is_empty() && resolver.is_linearizable(contract) {
            self.found.extend(faults);
        }
    }

    fn missing_members(&self, contract: Symbol<'a>) -> Vec<Diagnostic> {
        let resolver = self.code.resolver;
        let mut faults = Vec::new();
        let order = resolver.linearization(contract);
        if self.dialect.may_predate([0, 6, 0]) || order.iter().any(|it| it.source.first_gap().is_some()) {
            return faults;
        }
        let mut by_name: FxHashMap<&str, Vec<Symbol<'a>>> = FxHashMap::default();
        let can_be_overridden =
            |it: &Symbol| it.kind.is_callable() && it.kind != DeclKind::Constructor || it.is_externally_callable();
        for member in order.iter().flat_map(|it| it.children()).filter(can_be_overridden) {
            by_name.entry(&member.decl().name).or_default().push(member);
        }
        if resolver.direct_bases(contract).len() > 1 {
            let mut conflicts: Vec<_> =
                by_name.values().filter_map(|same_named| self.conflict(contract, same_named)).collect();
            conflicts.sort_by(|a, b| a.message.cmp(&b.message));
            faults.extend(conflicts);
        }
        if contract.kind == DeclKind::Contract && !contract.is_abstract {
            faults.extend(self.unimplemented(contract, &by_name));
            faults.extend(self.missing_base_arguments(contract));
        }
        faults
    }

    fn unimplemented(&self, contract: Symbol<'a>, by_name: &FxHashMap<&str, Vec<Symbol<'a>>>) -> Option<Diagnostic> {
        let mut missing: Vec<Symbol> = Vec::new();
        let lacks_body = |member: Symbol| member.kind.is_callable() && !member.has_body();
        for (name, same_named) in by_name {
            for (index, &member) in same_named.iter().enumerate() {
                // Another settles it by having a body, or by coming earlier and so being listed in its place.
                let settles = |(position, &other): (usize, &Symbol<'a>)| {
                    (position < index || !lacks_body(other))
                        && (other == member || self.code.resolver.could_override(other, member))
                };
                if lacks_body(member)
                    && !same_named.iter().enumerate().any(settles)
                    && self.knows_same_named(contract, name)
                {
                    missing.push(member);
                }
            }
        }
        missing.sort_by_key(|it| it.place());
        let names: Vec<&str> = missing.iter().take(MAX_NAMED).map(|it| &*it.decl().name).collect();
        let named = match missing.len() {
            0 => return None,
            count if count <= MAX_NAMED => list(&names, "and"),
            count => format!("{}, and {} more", list(&names, "and"), count - MAX_NAMED),
        };
        let message = format!("`{}` must implement {named}, or be `abstract`", contract.name);
        let mut diagnostic = Diagnostic::error(codes::MUST_BE_ABSTRACT, contract.name_span(), message);
        for &member in missing.iter().take(MAX_POINTED_TO) {
            diagnostic = diagnostic.with_declaration(Some(member), "this has no body");
        }
        Some(diagnostic)
    }

    /// One function that comes from several bases, none of which settles it.
    fn conflict(&self, contract: Symbol<'a>, same_named: &[Symbol<'a>]) -> Option<Diagnostic> {
        let resolver = self.code.resolver;
        if same_named.len() < 2 || same_named.iter().any(|it| it.kind == DeclKind::StateVariable) {
            return None;
        }
        let has_one_owner = same_named.iter().all(|it| it.contract() == same_named[0].contract());
        if has_one_owner {
            return None;
        }
        let own: Vec<_> = same_named.iter().copied().filter(|it| it.contract() == Some(contract)).collect();
        let is_settled = |member| own.iter().any(|&own| own == member || resolver.could_override(own, member));
        let unsettled = same_named.iter().copied().filter(|&member| !is_settled(member));
        let mut choices = unsettled.map(|member| conflicting(resolver, resolver.overridden_in(contract, member)));
        let functions = choices.find(|functions| functions.len() > 1)?;
        let name = &functions[0].name;
        if !self.knows_same_named(contract, name) {
            return None;
        }
        let bases: Vec<_> = functions.iter().filter_map(|it| it.contract()).map(|base| &*base.decl().name).collect();
        let message = format!("`{}` must override `{name}`, which it gets from {}", contract.name, list(&bases, "and"));
        let mut diagnostic = Diagnostic::error(codes::CONFLICTING_BASE_FUNCTIONS, contract.name_span(), message);
        for &function in &functions {
            diagnostic = diagnostic.with_declaration(Some(function), "one of them");
        }
        Some(diagnostic)
    }

    fn missing_base_arguments(&self, contract: Symbol<'a>) -> Option<Diagnostic> {
        let base = *bases_without_arguments(self.code.resolver, contract)?.first()?;
        let message =
            format!("`{}` must pass arguments to the constructor of `{}`, or be `abstract`", contract.name, base.name);
        let code =
            if self.dialect.predates([0, 8, 16]) { codes::MUST_BE_ABSTRACT } else { codes::MISSING_BASE_ARGUMENTS };
        Some(
            Diagnostic::error(code, contract.name_span(), message)
                .with_declaration(base.constructor(), "the constructor"),
        )
    }
}

/// Why the bases that a contract lists cannot be merged. `None` if the fault lies in one of them, or they form a cycle.
fn misordered<'a>(resolver: &Resolver<'a>, contract: Symbol<'a>) -> Option<Diagnostic> {
    let bases = resolver.direct_bases(contract);
    let is_in_cycle = resolver.linearization(contract).iter().any(|&it| resolver.direct_bases(it).contains(&contract));
    if is_in_cycle || !bases.iter().all(|&it| resolver.is_linearizable(it)) {
        return None;
    }
    let written = &contract.clauses().bases;
    let repeated = (0..bases.len()).find(|&position| bases[..position].contains(&bases[position]));
    let message = if let Some(position) = repeated {
        format!("`{}` lists the base `{}` twice", contract.name, written[position])
    } else if let Some(order) = resolver.valid_base_order(contract) {
        let names: Vec<String> = order.iter().map(|&position| written[position].to_string()).collect();
        format!(
            "`{}` must list its bases from the most basic to the most derived: `{}`",
            contract.name,
            names.join(", ")
        )
    } else {
        format!("the bases of `{}` inherit the same contracts in opposite orders", contract.name)
    };
    Some(Diagnostic::error(codes::BASE_ORDER, contract.name_span(), message))
}

/// Of the functions that a contract inherits directly, those that it has to choose between. One that every path of
/// overriding passes through settles all that it overrides, and itself too if it has no body.
fn conflicting<'a>(resolver: &Resolver<'a>, inherited: Vec<Symbol<'a>>) -> Vec<Symbol<'a>> {
    if inherited.len() < 2 {
        return inherited;
    }
    let mut overridden = FxHashMap::default();
    let mut pending = inherited.clone();
    while let Some(function) = pending.pop() {
        if let Entry::Vacant(entry) = overridden.entry(function) {
            let bases = resolver.overridden(function);
            pending.extend(&bases);
            entry.insert(bases);
        }
    }
    let reach = |start: &[Symbol<'a>], without: Option<Symbol<'a>>| {
        let mut seen = FxHashSet::default();
        let mut pending = start.to_vec();
        while let Some(function) = pending.pop() {
            if Some(function) != without && seen.insert(function) {
                pending.extend(&overridden[&function]);
            }
        }
        seen
    };
    let mut settled = FxHashSet::default();
    for (&function, bases) in &overridden {
        let is_on_every_path = reach(&inherited, Some(function)).iter().all(|other| !overridden[other].is_empty());
        if is_on_every_path {
            settled.extend(reach(bases, None));
            if !function.has_body() {
                settled.insert(function);
            }
        }
    }
    inherited.into_iter().filter(|it| !settled.contains(it)).collect()
}

/// The bases whose constructors take arguments that nobody passes. `None` if that cannot be told.
pub fn bases_without_arguments<'a>(resolver: &Resolver<'a>, contract: Symbol<'a>) -> Option<Vec<Symbol<'a>>> {
    let order = resolver.linearization(contract);
    let takes_arguments = |base: &&Symbol| base.constructor().is_some_and(|it| it.parameters().next().is_some());
    let mut owed: Vec<Symbol> = order[1..].iter().filter(takes_arguments).copied().collect();
    for head in order.iter().flat_map(|&it| [Some(it), it.constructor()]).flatten() {
        if owed.is_empty() {
            break;
        }
        let code = resolver.code_declaring(head);
        for statement in code.body.stmts() {
            let StmtKind::Invocation(invocation) = code.body[statement].kind else { continue };
            let Some(call) = code.body.call(invocation) else { continue };
            let called = code.member(call.callee)?.symbol()?;
            owed.retain(|&it| it != called);
        }
    }
    Some(owed)
}

#[cfg(test)]
mod tests {
    use crate::check::testing::check_diagnostics;

    #[test]
    fn what_a_contract_owes_its_bases() {
        check_diagnostics(
            r#"
            interface I { function a() external; function b() external view returns (uint256); function c() external; }
            contract Lacks is I { uint256 public b; }
                  // ^^^^^ error 3656: `Lacks` must implement `a` and `c`, or be `abstract`
            abstract contract Leaves is I {}
            contract Paid { constructor(uint256) {} }
            contract Owes is Paid {}
                  // ^^^^ error 3415
            contract Pays is Paid { constructor() Paid(1) {} }
            contract Child is Pays {}
        "#,
        );
    }

    #[test]
    fn a_function_from_two_bases() {
        check_diagnostics(
            r#"
            interface I { function f() external; }
            contract A is I { function f() external virtual {} }
            contract B is I { function f() external virtual {} }
            contract Torn is A, B {}
                  // ^^^^ error 6480: `Torn` must override `f`, which it gets from `A` and `B`
            contract Settled is I, A {}
        "#,
        );
    }

    #[test]
    fn bases_without_an_order_get_no_other_error() {
        check_diagnostics(
            r#"
            contract Token { function f() public virtual {} }
            contract Shares is Token { function f() public virtual override {} }
            contract Other {}
            contract Pool is Shares, Other, Token {}
                  // ^^^^ error 5005: `Pool` must list its bases from the most basic to the most derived: `Token, Shares, Other`
            contract Derived is Pool, Other { function f() public override {} }
            contract Twice is Other, Other {}
                  // ^^^^^ error 5005: `Twice` lists the base `Other` twice
            contract Left is Token, Other {}
            contract Right is Other, Token {}
            contract Torn is Left, Right {}
                  // ^^^^ error 5005: the bases of `Torn` inherit the same contracts in opposite orders
            contract Unrelated is Other, Token, Left {}
                  // ^^^^^^^^^ error 5005: `Unrelated` must list its bases from the most basic to the most derived: `Token, Other, Left`
            contract Fine is Token, Other, Left {}
        "#,
        );
    }
}
