//! Fixes for the common diagnostics, solidx's own and solc's, told apart by their codes.

use super::directives::{pragma_at_top, top};
use super::heads::{Attribute, set};
use super::spelling::Speller;
use super::{
    Action, Context, Diagnostic, Usage, base_arguments, base_order, imports, locations, mutability, stubs, unused,
    visibility,
};
use crate::check::codes;
use crate::edit::{Edit, Edits, View};
use crate::sema::hash::keccak;
use crate::sema::resolve::Place;
use crate::syntax::body::ExprKind;
use crate::syntax::outline::DeclKind;
use crate::syntax::outline::{StateMutability, Visibility};
use crate::syntax::source::Symbol;
use crate::syntax::text::Span;
use crate::syntax::text::hex;

pub fn for_diagnostic(context: &Context, diagnostic: &Diagnostic) -> Option<Vec<Action>> {
    let (view, start) = (context.view, diagnostic.span.start);
    let member =
        view.source.symbols_around(start).find(|it| it.kind.is_callable() || it.kind == DeclKind::StateVariable);
    let make = |wanted| mutability::fix(context, member?, wanted);
    if diagnostic.is_unused_import() {
        return Some(vec![imports::remove_name(view, diagnostic.span)?]);
    }
    let one = match diagnostic.number()? {
        codes::MISSING_LICENSE => add_licence(view),
        codes::MISSING_PRAGMA => add_pragma(view, diagnostic.message.as_str())?,
        codes::MISSING_VISIBILITY | codes::INTERFACE_FUNCTION_NOT_EXTERNAL | codes::OVERRIDE_CHANGES_VISIBILITY => {
            return Some(visibility::fixes(context, member?));
        }
        codes::UNUSED_LOCAL | codes::UNUSED_PARAMETER => return unused::fixes(context, diagnostic.span),
        // solidx marks the name of the function that overrides.
        codes::BASE_NOT_VIRTUAL if member?.name_span() == diagnostic.span => {
            let bases = view.resolver.overridden(member?).into_iter();
            add_virtual(&Vec::from_iter(bases.filter(|it| !it.is_virtual && it.has_body())))?
        }
        // A base that is overridden, and a function or modifier without a body.
        codes::BASE_NOT_VIRTUAL | codes::BODILESS_FUNCTION_NOT_VIRTUAL | codes::BODILESS_MODIFIER_NOT_VIRTUAL => {
            add_virtual(&[member?])?
        }
        codes::MISSING_OVERRIDE | codes::OVERRIDE_LACKS_BASE | codes::OVERRIDE_LISTS_WRONG_BASE => {
            set_override(view, member?)?
        }
        codes::OVERRIDES_NOTHING => {
            Action::new("Remove `override`", view.source, vec![set(member?, Attribute::Override(None))?])
        }
        codes::BASE_ORDER => base_order::fix(context, view.source.symbols_around(start).last()?)?,
        codes::CONFLICTING_BASE_FUNCTIONS => stubs::implement(context, start)?,
        // Before 0.8.16, a base without arguments had the first code too.
        codes::MUST_BE_ABSTRACT | codes::MISSING_BASE_ARGUMENTS => {
            let contract = view.source.symbols_around(start).last().filter(|it| it.kind == DeclKind::Contract)?;
            let mut fixes = Vec::new();
            if diagnostic.number() == Some(codes::MUST_BE_ABSTRACT) {
                fixes.extend(stubs::implement(context, contract.offset));
            }
            fixes.extend(base_arguments::fixes(context, contract));
            fixes.extend(add_abstract(context, contract));
            return Some(fixes);
        }
        codes::DATA_LOCATION => return locations::fixes(context, diagnostic.span),
        codes::MUTABILITY_CAN_BE_RESTRICTED if diagnostic.message.contains("pure") => make(StateMutability::Pure)?,
        // `view` is not enough for `msg.value` in a function that can be called from outside.
        codes::READS_STATE if diagnostic.span.of(&view.source.text) == "msg.value" && takes_ether(member?) => {
            make(StateMutability::Payable)?
        }
        codes::MUTABILITY_CAN_BE_RESTRICTED | codes::READS_STATE => make(StateMutability::View)?,
        codes::WRITES_STATE => make(StateMutability::Nonpayable)?,
        codes::VALUE_NEEDS_PAYABLE | codes::MODIFIER_VALUE_NEEDS_PAYABLE | codes::RECEIVE_NOT_PAYABLE => {
            make(StateMutability::Payable)?
        }
        codes::ADDRESS_CHECKSUM => add_checksum(view, diagnostic.span)?,
        _ => return None,
    };
    Some(vec![one])
}

fn takes_ether(function: Symbol) -> bool {
    function.visibility() >= Some(Visibility::Public) && !function.is_in_library()
}

/// The licence is the user's to choose: this grants none.
fn add_licence(view: View) -> Action {
    let line = format!("// SPDX-License-Identifier: UNLICENSED{}", view.source.line_break());
    Action::new("Add an SPDX line", view.source, vec![Edit::insert(top(view), line)])
}

fn add_pragma(view: View, message: &str) -> Option<Action> {
    let pragma = message.split('"').find(|it| it.starts_with("pragma solidity") && it.ends_with(';'))?;
    Some(Action::new(format!("Add `{pragma}`"), view.source, vec![pragma_at_top(view, pragma)]))
}

fn add_virtual(members: &[Symbol]) -> Option<Action> {
    let mut edits = Edits::new();
    for &member in members {
        let is_inheritable = member.contract()?.kind == DeclKind::Contract && !member.is_private();
        if !is_inheritable || matches!(member.kind, DeclKind::Constructor | DeclKind::StateVariable) {
            return None;
        }
        edits.entry(member.source.path.clone()).or_default().push(set(member, Attribute::Virtual)?);
    }
    let names = Vec::from_iter(members.iter().map(|it| format!("`{}`", it.qualified_name()))).join(" and ");
    (!members.is_empty()).then(|| Action::across_files(format!("Make {names} virtual"), edits))
}

fn set_override<'a>(view: View<'_, 'a>, member: Symbol<'a>) -> Option<Action> {
    let bases = Some(view.resolver.overridden(member)).filter(|it| !it.is_empty())?;
    let mut speller = Speller::new(view, Place::of(member));
    let specifier = speller.override_specifier(&bases)?;
    let mut edits = speller.into_edits();
    edits.push(set(member, Attribute::Override(Some(&specifier)))?);
    Some(Action::new(format!("Mark `{}` as `{specifier}`", member.name), view.source, edits))
}

fn add_abstract<'a>(context: &Context<'_, 'a>, contract: Symbol<'a>) -> Option<Action> {
    let needs_code = |Usage { code, expr, .. }: &Usage| {
        let (body, parent) = (&code.body, code.body[*expr].parent);
        let member = || body.name_of(body[parent?].parent?).map(|it| body.word(it));
        match parent.map(|it| &body[it].kind) {
            Some(ExprKind::New(_)) => true,
            Some(ExprKind::TypeInfo(_)) => matches!(member(), Some("creationCode" | "runtimeCode")),
            _ => false,
        }
    };
    if contract.is_abstract || context.usages(contract).iter().any(needs_code) {
        return None;
    }
    let mut edits = vec![Edit::insert(contract.span.start, "abstract ")];
    let constructor = contract.constructor().filter(|it| it.written_visibility == Some(Visibility::Public));
    if let Some(constructor) = constructor.filter(|_| !context.is_before([0, 7, 0])) {
        edits.push(set(constructor, Attribute::Visibility(None))?);
    }
    Some(Action::new(format!("Make `{}` abstract", contract.name), contract.source, edits))
}

fn add_checksum(view: View, literal: Span) -> Option<Action> {
    let digits = literal.of(&view.source.text).strip_prefix("0x").filter(|it| it.len() == 40)?;
    let address = checksummed(digits);
    let had_checksum = digits.contains(char::is_uppercase) && digits.contains(char::is_lowercase);
    let caution = if had_checksum { " (check its digits first: a wrong checksum often means a typo)" } else { "" };
    let title = format!("Write the address as {address}{caution}");
    Some(Action::new(title, view.source, vec![Edit::replace(literal, address)]))
}

/// EIP-55: a letter is upper case where the hash of the lower-case digits has a high digit.
fn checksummed(digits: &str) -> String {
    let lower = digits.to_ascii_lowercase();
    let hash = hex(&keccak(lower.as_bytes()));
    let cased = lower
        .chars()
        .zip(hash.chars())
        .map(|(digit, of_hash)| if of_hash >= '8' { digit.to_ascii_uppercase() } else { digit });
    format!("0x{}", cased.collect::<String>())
}
