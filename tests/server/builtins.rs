//! The tables of built-ins, against the real solc.

use crate::support::{Project, text};
use serde_json::json;
use solidx::sema::builtins::{Builtin, Owner, StateAccess, is_reserved_in_yul};
use solidx::syntax::versions::EvmVersion;
use std::collections::{BTreeMap, BTreeSet};

const NEWEST: [u32; 3] = [0, 8, 39];

/// The names of the sources in which solc finds an error. It stops after the first of its stages that finds one.
fn rejected(sources: impl Iterator<Item = (String, String)>, evm: EvmVersion) -> BTreeSet<String> {
    let settings = json!({ "evmVersion": evm.as_str(), "experimental": evm == EvmVersion::Amsterdam });
    let version = NEWEST.map(|it| it.to_string()).join(".");
    let reports = Project::compile_with(&version, &sources.collect::<BTreeMap<_, _>>(), settings);
    let errors = reports.iter().filter(|it| it["severity"] == "error");
    errors.map(|it| text(&it["sourceLocation"]["file"]).into()).collect()
}

/// A statement that gives the built-in as many arguments, and takes as many results, as the table says.
fn statement(owner: Owner, builtin: &Builtin) -> String {
    let Some(prefix) = owner.prefix() else {
        let arguments = vec!["0"; builtin.parameters.unwrap().len()].join(", ");
        let result = if builtin.results.is_empty() { "" } else { "let x := " };
        return format!("assembly {{ {result}{}({arguments}) }}", builtin.name);
    };
    format!("{} x = {prefix}.{};", builtin.results[0], builtin.name)
}

/// Each opcode and member of `block`, `msg` and `tx` that the newest solc has, with a name and a use.
fn uses() -> impl Iterator<Item = (String, &'static Builtin, String)> {
    [Owner::Opcode, Owner::Block, Owner::Msg, Owner::Tx].into_iter().flat_map(|owner| {
        let current = owner.builtins().iter().filter(|it| it.availability.has_solc(NEWEST));
        current.map(move |it| (format!("{owner:?}.{}", it.name), it, statement(owner, it)))
    })
}

#[test]
fn solc_agrees_on_what_reads_and_writes_state() {
    let uses = || uses().filter(|(_, it, _)| it.availability.has_evm(EvmVersion::Amsterdam));
    for (mutability, allowed) in [("pure", StateAccess::None), ("view", StateAccess::Read)] {
        let sources = uses().map(|(name, _, code)| (name, format!("function f() {mutability} {{ {code} }}")));
        let expected = uses().filter(|(_, it, _)| it.state_access > allowed).map(|(name, ..)| name).collect();
        assert_eq!(rejected(sources, EvmVersion::Amsterdam), expected, "{mutability}");
    }
}

#[test]
fn solc_agrees_on_the_versions_of_the_evm() {
    use EvmVersion::*;
    for evm in [SpuriousDragon, Byzantium, Petersburg, Berlin, London, Shanghai, Prague, Osaka] {
        let sources = uses().map(|(name, _, code)| (name, format!("function f() {{ {code} }}")));
        let expected = uses().filter(|(_, it, _)| !it.availability.has_evm(evm)).map(|(name, ..)| name).collect();
        assert_eq!(rejected(sources, evm), expected, "{evm:?}");
    }
}

#[test]
fn solc_agrees_on_the_reserved_names_that_are_no_functions() {
    let names = "jumpdest jump datasize dataoffset datacopy linkersymbol setimmutable loadimmutable \
        push0 push32 push33 push01 dup0 dup1 dup16 dup17 swap1 swap16 swap17 log5 data";
    let sources = names.split(' ').map(|it| (it.into(), format!("function f() {{ assembly {{ let {it} }} }}")));
    let reserved = names.split(' ').filter(|it| is_reserved_in_yul(it)).map(String::from).collect();
    assert_eq!(rejected(sources, EvmVersion::Osaka), reserved);
}
