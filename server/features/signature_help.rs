//! Signature help for the innermost call or mapping key that the cursor is in.

use super::View;
use solidx::code::Arguments;
use solidx::describe::{Markup, paragraphs, summary};
use solidx::natspec::TagKind;
use solidx::signature::{self, Label};
use solidx::syntax::Kind;
use solidx::types::{Def, Function, Type};
use solidx::{Code, markdown};
use std::rc::Rc;

/// Past this many overloads (`console.log` has hundreds) only those that the arguments allow are listed.
const MAX_OVERLOADS: usize = 40;

pub struct SignatureHelp {
    pub signatures: Vec<Signature>,
    pub active: usize,
}

pub struct Signature {
    pub label: Label,
    pub doc: String,
    /// One for each of the label's parameters.
    pub parameter_docs: Vec<String>,
    /// Past the last parameter where the argument has none.
    pub active_parameter: usize,
}

pub fn signature_help(view: View, offset: u32, markup: Markup) -> Option<SignatureHelp> {
    let code = view.resolver.code_at(view.source, offset);
    let tokens = &code.tokens;
    let brackets = std::iter::successors(tokens.bracket_around(offset), |&open| tokens.parent(open));
    for open in brackets.take_while(|&open| !tokens[open].is_block) {
        let before = tokens.before(open);
        match tokens.kind(open) {
            Kind::OpenParen if code.callee_end(open).is_some() && tokens.word(before) != "type" => {
                return call(&code, open, offset, markup);
            }
            Kind::OpenBracket => match code.type_ending_at(before) {
                Type::Mapping(mapping) => return Some(key(&code, open, mapping.written, markup)),
                Type::Unknown if tokens.ends_operand(before) => return None,
                _ => {}
            },
            Kind::OpenBrace if tokens.kind(before) != Kind::OpenParen => return None,
            _ => {}
        }
    }
    None
}

fn call<'a>(code: &Code<'_, 'a>, open: usize, offset: u32, markup: Markup) -> Option<SignatureHelp> {
    let (tokens, arguments) = (&code.tokens, code.arguments(open));
    let list = open + usize::from(arguments.names.is_some());
    let is_passed = |&at: &usize| tokens.kind(at) == Kind::Comma && tokens.start(at) < offset;
    let index = tokens.level(tokens.inside(list)).filter(is_passed).count();

    let mut overloads = code.overloads(open);
    if overloads.len() > MAX_OVERLOADS && overloads.iter().any(|it| code.accepts(it, &arguments)) {
        overloads.retain(|it| code.accepts(it, &arguments));
    }
    // Before the first argument is typed, `f()` is as likely to be the start of `f(x)`.
    let called = code.function_called(open);
    let unlikeliness = |function: &Rc<Function<'a>>| {
        let is_called = called.as_ref().is_some_and(|it| it.def == function.def);
        let has_room = arguments.position(function, index).is_some();
        (!is_called, !code.accepts(function, &arguments), !has_room, function.arguments().len())
    };
    let (active, _) = overloads.iter().enumerate().min_by_key(|(_, it)| unlikeliness(it))?;
    let name = code.callee_end(open).filter(|&end| tokens.kind(end) == Kind::Name).map_or("", |end| tokens.word(end));
    let signatures =
        overloads.iter().map(|it| signature(code, it, name, active_parameter(it, &arguments, index), markup));
    Some(SignatureHelp { signatures: signatures.collect(), active })
}

fn active_parameter<'a>(function: &Function<'a>, arguments: &Arguments<'a>, index: usize) -> usize {
    // Among named arguments, where no name is typed yet, it is the first that is not given.
    let not_given = || {
        let names = arguments.names.as_ref().filter(|names| names.get(index).is_none_or(|it| it.is_empty()))?;
        function.arguments().iter().position(|it| !names.contains(&it.name))
    };
    arguments.position(function, index).or_else(not_given).map_or(function.parameters.len(), |it| it + function.skip)
}

fn signature<'a>(
    code: &Code<'_, 'a>,
    function: &Rc<Function<'a>>,
    name: &str,
    active_parameter: usize,
    markup: Markup,
) -> Signature {
    let docs = function.symbol().map_or(Vec::new(), |it| code.resolver.docs(it));
    let parameter_doc = |(position, parameter): (usize, &solidx::types::Parameter<'a>)| {
        let own = parameter.symbol.filter(|it| !it.doc.is_empty()).map(|it| summary(&code.resolver.docs(it), markup));
        let tag = docs.iter().find(|tag| tag.kind == TagKind::Param && tag.position == Some(position));
        own.or(tag.map(|it| paragraphs(&it.text, markup))).unwrap_or_default()
    };
    Signature {
        label: signature::of_function(function, name),
        doc: match function.def {
            Some(Def::Builtin(builtin)) => paragraphs(builtin.doc, markup),
            _ => summary(&docs, markup),
        },
        parameter_docs: function.parameters.iter().enumerate().map(parameter_doc).collect(),
        active_parameter,
    }
}

fn key(code: &Code, open: usize, mapping: &solidx::outline::MappingName, markup: Markup) -> SignatureHelp {
    let tokens = &code.tokens;
    // The name, with the keys that are already given.
    let mut name = open - 1;
    while let Some(earlier) = tokens.opener(name).filter(|&it| tokens.kind(it) == Kind::OpenBracket && it > 0) {
        name = earlier - 1;
    }
    let written = if tokens.kind(name) == Kind::Name { tokens.one_line(name..open) } else { String::new() };
    let value = format!("{} {}", mapping.value, mapping.value_name);
    let mut doc = match markup {
        Markup::Markdown => markdown::code_block("solidity", &format!("=> {}", value.trim_end())),
        Markup::Plain => format!("=> {}", value.trim_end()),
    };
    let notice = code.target(name).map(|it| summary(&code.resolver.docs(it), markup));
    doc.extend(notice.filter(|it| !it.is_empty()).map(|it| format!("\n\n{it}")));
    let label = signature::of_mapping(&written, mapping);
    SignatureHelp {
        signatures: vec![Signature { label, doc, parameter_docs: vec![String::new()], active_parameter: 0 }],
        active: 0,
    }
}
