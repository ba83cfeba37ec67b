//! All that is known of a declaration or built-in, as hover and `solidx show` give it.

use super::Fact;
use super::effects::{field_fact, namespace_fact};
use crate::analysis::Analysis;
use crate::present::markdown;
use crate::present::signature;
use crate::sema::builtins::Builtin;
use crate::sema::resolve::Resolver;
use crate::sema::types::Type;
use crate::syntax::natspec::{Tag, TagKind};
use crate::syntax::outline::DeclKind;
use crate::syntax::source::Symbol;

/// A constant's value is shown up to this length.
const MAX_VALUE_BYTES: usize = 200;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Markup {
    #[default]
    Markdown,
    Plain,
}

#[derive(Clone, Debug, Default)]
pub struct Description {
    /// Solidity.
    pub code: String,
    pub facts: Vec<Fact>,
    pub docs: Vec<Tag>,
}

fn notice(text: impl Into<String>) -> Tag {
    Tag { kind: TagKind::Notice, name: String::new(), name_span: Default::default(), position: None, text: text.into() }
}

pub fn describe<'a>(resolver: &Resolver<'a>, symbol: Symbol<'a>) -> Description {
    let mut code = signature::of_symbol(symbol).text;
    let mut facts: Vec<Fact> = resolver.abi(symbol).map(|it| Fact::new("Selector", it.selector)).into_iter().collect();
    let body = |lines: Vec<String>| {
        if lines.is_empty() { " {}".into() } else { format!(" {{\n    {}\n}}", lines.join("\n    ")) }
    };
    match (symbol.kind, symbol.parent()) {
        (DeclKind::Struct, _) => {
            facts.extend(namespace_fact(&Analysis::new(resolver), symbol));
            code += &body(symbol.children().map(|it| signature::of_symbol(it).text + ";").collect())
        }
        (DeclKind::Enum, _) => {
            let names: Vec<&str> = symbol.children().map(|it| &*it.decl().name).collect();
            code += &body(names.join(",\n").lines().map(Into::into).collect());
        }
        (DeclKind::EnumValue, Some(owner)) => {
            facts.extend(owner.children().position(|it| it == symbol).map(|it| Fact::new("Value", it)));
        }
        (DeclKind::Interface, _) => facts.extend(resolver.interface_id(symbol).map(|it| Fact::new("Interface id", it))),
        _ if symbol.is_constant() => {
            let piece = resolver.code_declaring(symbol);
            let written = piece.initializer(symbol).map(|it| piece.body.one_line(piece.body[it].tokens));
            facts.extend(value_fact(resolver, symbol, written.as_deref()));
            if let Some(written) = written.filter(|it| (1..=MAX_VALUE_BYTES).contains(&it.len())) {
                code += &format!(" = {written}");
            }
        }
        (DeclKind::Field, Some(owner)) => facts.extend(field_fact(&Analysis::new(resolver), owner, symbol)),
        (DeclKind::StateVariable, Some(contract)) => facts.extend(slot_fact(resolver, contract, symbol)),
        _ => {}
    }
    let mut docs = resolver.docs(symbol);
    if docs.is_empty() {
        docs.extend(resolver.doc_in_owner(symbol).map(notice));
    }
    Description { code, facts, docs }
}

/// What a constant comes to, unless it is `written` as just that.
fn value_fact<'a>(resolver: &Resolver<'a>, constant: Symbol<'a>, written: Option<&str>) -> Option<Fact> {
    let value = super::value::of_constant(resolver, constant)?;
    if written.is_some_and(|it| it.replace('_', "").eq_ignore_ascii_case(&value.text)) {
        return None;
    }
    let hex = value.hex.filter(|it| Some(it.as_str()) != written);
    Some(Fact { note: hex.map(|it| format!(" ({it})")).unwrap_or_default(), ..Fact::new("Value", value.text) })
}

fn slot_fact<'a>(resolver: &Resolver<'a>, contract: Symbol<'a>, variable: Symbol<'a>) -> Option<Fact> {
    let place = resolver.storage_layout(contract).slots.into_iter().find(|it| it.variable == variable)?;
    Some(Fact {
        label: if place.is_transient { "Transient slot" } else { "Slot" },
        value: if place.slot.bits() > 64 { format!("{:#x}", place.slot) } else { place.slot.to_string() },
        // A contract that inherits the variable may put it elsewhere.
        note: format!(", offset {}, in {}", place.offset, contract.name),
    })
}

impl Description {
    /// `ty` is the type that the built-in has where it is used.
    pub fn of_builtin(builtin: &Builtin, ty: &Type) -> Self {
        Description {
            code: signature::of_builtin(builtin, ty).text,
            facts: Vec::new(),
            docs: vec![notice(builtin.doc)],
        }
    }

    /// A built-in type or a unit.
    pub fn of_word(word: &str) -> Option<Self> {
        let text = match Type::elementary(word) {
            Type::Bool => "`true` or `false`.".into(),
            Type::Int { signed: false, bits } => format!("An integer from 0 to `2**{bits} - 1`."),
            Type::Int { signed: true, bits } => format!("An integer from `-2**{0}` to `2**{0} - 1`.", bits - 1),
            Type::Address { .. } => "The 20-byte address of an account.".into(),
            Type::FixedBytes(len) => {
                let unit = if len == 1 { "byte" } else { "bytes" };
                format!("{len} {unit}, aligned left in a word.")
            }
            Type::Bytes(_) => "Any number of bytes.".into(),
            Type::String(_) => "UTF-8 text of any length.".into(),
            _ => format!("Multiplies the number before it by {}.", crate::syntax::words::unit_value(word)?),
        };
        Some(Description { code: word.into(), facts: Vec::new(), docs: vec![notice(text)] })
    }

    pub fn render(&self, markup: Markup) -> String {
        let is_markdown = markup == Markup::Markdown;
        let mut blocks =
            vec![if is_markdown { markdown::code_block("solidity", &self.code) } else { self.code.clone() }];
        blocks.extend(self.facts.iter().map(|Fact { label, value, note }| match markup {
            Markup::Markdown if value.is_empty() => format!("{label}: {}", markdown::inline(note)),
            Markup::Markdown => format!("{label}: `{value}`{}", markdown::inline(note)),
            Markup::Plain => format!("{label}: {value}{note}"),
        }));
        blocks.push(summary(&self.docs, markup));
        for (kind, title) in [(TagKind::Param, "Parameters:"), (TagKind::Return, "Returns:")] {
            let mut tags: Vec<&Tag> = self.docs.iter().filter(|tag| tag.kind == kind).collect();
            tags.sort_by_key(|tag| tag.position);
            let items: String =
                tags.into_iter().map(|tag| format!("\n- {}", item(&tag.name, &tag.text, markup))).collect();
            if !items.is_empty() {
                blocks.push(if is_markdown { format!("**{title}**{items}") } else { format!("{title}{items}") });
            }
        }
        let others = self.docs.iter().filter(|tag| matches!(tag.kind, TagKind::Other(_)));
        blocks.extend(others.map(|tag| item(&format!("@{}", tag.kind.as_str()), &tag.text, markup)));
        blocks.retain(|block| !block.is_empty());
        blocks.join("\n\n")
    }
}

fn item(name: &str, text: &str, markup: Markup) -> String {
    let lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
    let lines: Vec<String> =
        lines.map(|it| if markup == Markup::Markdown { markdown::inline(it) } else { it.into() }).collect();
    let name = match markup {
        Markup::Markdown if name.contains(['`', '|']) => markdown::inline(name),
        Markup::Markdown if !name.is_empty() => format!("`{name}`"),
        _ => name.into(),
    };
    let separator = if name.is_empty() || lines.is_empty() { "" } else { ": " };
    format!("{name}{separator}{}", lines.join("\n  "))
}

/// One text of the docs.
pub fn paragraphs(text: &str, markup: Markup) -> String {
    if markup == Markup::Markdown { markdown::paragraphs(text, false) } else { text.into() }
}

/// The title, `@notice` and `@dev`.
pub fn summary(docs: &[Tag], markup: Markup) -> String {
    let block = |tag: &Tag| match (&tag.kind, markup) {
        (TagKind::Inheritdoc, Markup::Markdown) => format!("Inherits its documentation from `{}`.", tag.name),
        (TagKind::Inheritdoc, Markup::Plain) => format!("Inherits its documentation from {}.", tag.name),
        (TagKind::Title, Markup::Markdown) if !tag.text.is_empty() => format!("**{}**", markdown::inline(&tag.text)),
        (TagKind::Dev, Markup::Markdown) => markdown::paragraphs(&tag.text, true),
        _ => paragraphs(&tag.text, markup),
    };
    let kinds = [TagKind::Title, TagKind::Notice, TagKind::Dev, TagKind::Inheritdoc];
    let blocks = kinds.iter().flat_map(|kind| docs.iter().filter(move |tag| tag.kind == *kind)).map(block);
    blocks.filter(|it| !it.is_empty()).collect::<Vec<_>>().join("\n\n")
}
