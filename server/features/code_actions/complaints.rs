//! Mends for solc's common complaints, told apart by its error codes.

use super::heads::{Attribute, set};
use super::{Action, Complaint};
use crate::features::{Edit, View};
use crate::project::closure;
use solidx::abi::keccak;
use solidx::outline::{Location, Mutability, Visibility};
use solidx::syntax::{Kind, words};
use solidx::text::hex;
use solidx::types::Type;
use solidx::{DeclKind, Span, Symbol};

pub fn mends<'a>(view: View<'_, 'a>, complaint: &Complaint) -> Option<Vec<Action>> {
    let (source, message, start) = (view.source, complaint.message, complaint.span.start);
    let member = || source.symbols_around(start).find(|it| it.kind.is_callable() || it.kind == DeclKind::StateVariable);
    let make = |symbol: Symbol<'a>, attribute, word: &str| {
        let title = if word.is_empty() {
            format!("Let `{}` change state", symbol.name)
        } else {
            format!("Make `{}` {word}", symbol.qualified_name())
        };
        fits(view, symbol, attribute, word).then_some(())?;
        Some(Action::new(title, symbol.source, vec![set(symbol, attribute, word)?]))
    };
    let here = |title: String, edit| Action::new(title, source, vec![edit]);
    let top = if source.text.starts_with('\u{feff}') { 3 } else { 0 };
    let eol = view.line_break();
    Some(match &*complaint.code {
        // The licence is the user's to choose: this grants none.
        "1878" => vec![here(
            "Add an SPDX line".into(),
            Edit::insert(top, format!("// SPDX-License-Identifier: UNLICENSED{eol}")),
        )],
        "3420" => {
            let pragma = message.split('"').find(|it| it.starts_with("pragma solidity") && it.ends_with(';'))?;
            let first_line = view.line_at(top);
            let edit = match first_line.of(&source.text).contains("// SPDX-") {
                true => Edit::insert(first_line.end, format!("{eol}{pragma}")),
                false => Edit::insert(top, format!("{pragma}{eol}")),
            };
            vec![here(format!("Add `{pragma}`"), edit)]
        }
        "4937" | "1560" => {
            let function = member()?;
            let is_external = function.kind.is_special_function() || function.parent()?.kind == DeclKind::Interface;
            let choices = if is_external { &["external"][..] } else { &["public", "external", "internal", "private"] };
            choices.iter().filter_map(|word| make(function, Attribute::Visibility, word)).collect()
        }
        "9098" => {
            let function = member()?;
            vec![make(
                function,
                Attribute::Visibility,
                view.resolver.overridden(function).first()?.visibility()?.as_str(),
            )?]
        }
        // The base that is not virtual, and the function without a body.
        "4334" | "5424" | "8063" => vec![make(member()?, Attribute::Virtual, "virtual")?],
        "9456" | "4327" | "2353" => {
            let function = member()?;
            let bases = view.resolver.overridden(function);
            let names: Vec<&str> = bases.iter().filter_map(|it| it.contract()).map(|it| &*it.decl().name).collect();
            let specifier = if names.len() > 1 { format!("override({})", names.join(", ")) } else { "override".into() };
            let scope = solidx::resolve::Place::of(function);
            let unseen = bases
                .iter()
                .filter_map(|it| it.contract())
                .filter(|it| names.len() > 1 && view.resolver.lookup(scope, &it.name).is_empty());
            let mut edits: Vec<Edit> = unseen
                .map(|it| crate::features::shared::import_edits::add_import(view, &it.name, &it.source.path))
                .collect();
            edits.push(set(function, Attribute::Override, &specifier)?);
            vec![Action::new(format!("Mark `{}` as `{specifier}`", function.name), source, edits)]
        }
        "6480" => vec![super::stubs::implement(view, start)?],
        "7792" => vec![here("Remove `override`".into(), set(member()?, Attribute::Override, "")?)],
        "3656" => {
            let contract =
                source.symbols_around(start).last().filter(|it| it.kind == DeclKind::Contract && !it.is_virtual)?;
            let stubs = super::stubs::implement(view, contract.offset);
            stubs
                .into_iter()
                .chain([here(
                    format!("Make `{}` abstract", contract.name),
                    Edit::insert(contract.span.start, "abstract "),
                )])
                .collect()
        }
        "6651" => locations(view, complaint)?,
        "2018" => vec![make(member()?, Attribute::Mutability, if message.contains("pure") { "pure" } else { "view" })?],
        "2527" => vec![make(member()?, Attribute::Mutability, "view")?],
        "8961" => vec![make(member()?, Attribute::Mutability, "")?],
        "5887" | "4006" | "7793" => {
            let function = member().filter(|it| it.visibility() >= Some(Visibility::Public))?;
            vec![make(function, Attribute::Mutability, "payable")?]
        }
        "9429" => {
            let digits = complaint.span.of(&source.text).strip_prefix("0x").filter(|it| it.len() == 40)?;
            let address = checksummed(digits);
            vec![here(format!("Write the address as {address}"), Edit::replace(complaint.span, address))]
        }
        _ => return None,
    })
}

/// Whether the attribute agrees with the function's other attributes, and with what it overrides.
fn fits<'a>(view: View<'_, 'a>, symbol: Symbol<'a>, attribute: Attribute, word: &str) -> bool {
    let bases = view.resolver.overridden(symbol);
    match (attribute, Visibility::parse(word)) {
        (Attribute::Visibility, Some(new)) => {
            let follows = |base: &Symbol| {
                base.visibility() == Some(new)
                    || (base.visibility(), new) == (Some(Visibility::External), Visibility::Public)
            };
            bases.iter().all(follows)
                && (new >= Visibility::Public || symbol.mutability != Some(Mutability::Payable))
                && (new > Visibility::Private || !symbol.is_virtual)
        }
        (Attribute::Mutability, _) => {
            let new = Mutability::parse(word).unwrap_or(Mutability::Nonpayable);
            bases
                .iter()
                .filter_map(|it| it.mutability)
                .all(|base| new == base || new < base && base != Mutability::Payable)
        }
        _ => true,
    }
}

/// Whether a value of the type can only be in storage.
fn holds_mapping<'a>(view: View<'_, 'a>, ty: Type<'a>) -> bool {
    let is_mapping = |it: &Symbol| it.type_name.as_ref().is_some_and(|it| it.mapping_levels().next().is_some());
    let inner = |it: Symbol<'a>| {
        it.children()
            .filter_map(|field| view.resolver.variable_type(field).innermost().symbol())
            .filter(|it| it.kind == DeclKind::Struct)
            .collect()
    };
    matches!(ty, Type::Mapping(_))
        || ty
            .innermost()
            .symbol()
            .filter(|it| it.kind == DeclKind::Struct)
            .is_some_and(|it| closure(it, inner).iter().any(|it| it.children().any(|it| is_mapping(&it))))
}

/// solc names the locations that are allowed before it says which was given.
fn locations(view: View, complaint: &Complaint) -> Option<Vec<Action>> {
    let variable = view.source.symbols_in(complaint.span).next().filter(|it| it.kind.is_variable())?;
    let code = view.resolver.code_at(view.source, variable.offset + 1);
    let tokens = &code.tokens;
    let written = tokens.count_before(variable.span.start)..tokens.count_before(variable.span.end);
    let given = tokens
        .level(written.clone())
        .find(|&at| tokens.kind(at) == Kind::Keyword && words::is_location(tokens.word(at)));
    let type_end =
        tokens[given.unwrap_or(written.end - usize::from(!variable.name.is_empty())).checked_sub(1)?].span.end;
    let span = Span::new(type_end, given.map_or(type_end, |at| tokens[at].span.end));
    let allowed = complaint.message.split(", but").next()?;
    let choices: Vec<&str> =
        ["memory", "calldata", "storage"].into_iter().filter(|it| allowed.contains(&format!("\"{it}\""))).collect();
    let (ty, value) = (view.resolver.variable_type(variable), code.initializer(variable).map(|it| code.type_of(it)));
    let is_deployed = variable
        .parent()
        .filter(|it| it.kind == DeclKind::Constructor)
        .and_then(Symbol::contract)
        .is_some_and(|it| !it.is_virtual);
    let compiles = |word: &&&str| match Location::parse(word) {
        Some(Location::Storage) if is_deployed => false,
        Some(location) if location == Location::Storage || !holds_mapping(view, ty.clone()) => {
            value.as_ref().is_none_or(|value| view.resolver.converts(value, &ty.clone().at(location)))
        }
        _ => false,
    };
    let action = |title: String, text: String| Action::new(title, view.source, vec![Edit::replace(span, text)]);
    Some(match choices[..] {
        [] => vec![action("Remove the data location".into(), String::new())],
        _ => choices.iter().filter(compiles).map(|it| action(format!("Put it in {it}"), format!(" {it}"))).collect(),
    })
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
