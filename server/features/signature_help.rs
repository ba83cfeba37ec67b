//! Signature help for the innermost call or mapping key that the cursor is in.

use super::View;
use solidx::Code;
use solidx::present::describe::{Markup, paragraphs, summary};
use solidx::present::markdown;
use solidx::present::signature::{self, Label};
use solidx::sema::resolve::Verdict;
use solidx::sema::types::{Def, Function, Parameter, Type};
use solidx::syntax::body::{Argument, Call, ExprId, ExprKind};
use solidx::syntax::natspec::TagKind;
use solidx::syntax::outline::MappingName;
use solidx::syntax::{Kind, TokenId, TokenRange};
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
    let body = &*code.body;
    let last = body.token_from(offset).previous()?;
    let is_inside = |open: TokenId| open <= last && body.partner(open).is_none_or(|close| close > last);
    for expr in std::iter::successors(body.expr_of(last), |&it| body[it].parent) {
        match &body[expr].kind {
            ExprKind::Call(written) if is_inside(written.open) => return call(&code, expr, last, markup),
            ExprKind::Index { base, open, .. } if is_inside(*open) => match code.type_of(*base) {
                Type::Mapping(mapping) => return Some(key(&code, *base, mapping.written?, markup)),
                other if other.is_unknown() => return None,
                _ => {}
            },
            ExprKind::Options { callee, .. } if is_inside(body[*callee].tokens.end) => return None,
            _ => {}
        }
    }
    None
}

/// `last` is the token before the cursor.
fn call<'a>(code: &Code<'_, 'a>, expr: ExprId, last: TokenId, markup: Markup) -> Option<SignatureHelp> {
    let body = &*code.body;
    let call = body.call(expr)?;
    let is_own_comma = |&at: &TokenId| body.kind(at) == Kind::Comma && body.expr_of(at) == Some(expr);
    let index = TokenRange::new(call.open, last.next()).iter().filter(is_own_comma).count();
    let accepts = |function: &Rc<Function<'a>>| code.accepts(function, call) != Verdict::No;

    let mut overloads = code.overloads(expr);
    if overloads.len() > MAX_OVERLOADS && overloads.iter().any(accepts) {
        overloads.retain(accepts);
    }
    // Before the first argument is typed, `f()` is as likely to be the start of `f(x)`.
    let called = code.function_called(expr);
    let unlikeliness = |function: &Rc<Function<'a>>| {
        let is_called = called.as_ref().is_some_and(|it| it.def == function.def);
        let has_room = code.parameter_position(call, function, index).is_some();
        (!is_called, !accepts(function), !has_room, function.arguments().len())
    };
    let (active, _) = overloads.iter().enumerate().min_by_key(|(_, it)| unlikeliness(it))?;
    let name = body.name_of(body.without_options(call.callee)).map_or("", |it| body.word(it));
    let signatures =
        overloads.iter().map(|it| signature(code, it, name, active_parameter(code, call, it, index), markup));
    Some(SignatureHelp { signatures: signatures.collect(), active })
}

fn active_parameter<'a>(code: &Code<'_, 'a>, call: &Call, function: &Function<'a>, index: usize) -> usize {
    let position =
        code.parameter_position(call, function, index).or_else(|| first_not_given(code, call, function, index));
    position.map_or(function.parameters.len(), |it| it + function.skip)
}

/// Among named arguments, where the one at `index` has no name yet: the first parameter that none of them names.
fn first_not_given(code: &Code, call: &Call, function: &Function, index: usize) -> Option<usize> {
    let whole_name = |argument: &Argument| argument.name.filter(|name| code.body.kind(name.next()) == Kind::Colon);
    if !call.is_named || call.arguments.get(index).and_then(whole_name).is_some() {
        return None;
    }
    let given: Vec<&str> = call.arguments.iter().filter_map(whole_name).map(|name| code.body.word(name)).collect();
    function.arguments().iter().position(|parameter| !given.contains(&parameter.name))
}

fn signature<'a>(
    code: &Code<'_, 'a>,
    function: &Rc<Function<'a>>,
    name: &str,
    active_parameter: usize,
    markup: Markup,
) -> Signature {
    let docs = function.symbol().map_or(Vec::new(), |it| code.resolver.docs(it));
    let parameter_doc = |(position, parameter): (usize, &Parameter<'a>)| {
        if let Some(symbol) = parameter.symbol
            && !symbol.doc.is_empty()
        {
            return summary(&code.resolver.docs(symbol), markup);
        }
        let tag = docs.iter().find(|tag| tag.kind == TagKind::Param && tag.position == Some(position));
        tag.map(|it| paragraphs(&it.text, markup)).unwrap_or_default()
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

/// For the key of the mapping `base`.
fn key(code: &Code, base: ExprId, mapping: &MappingName, markup: Markup) -> SignatureHelp {
    let body = &*code.body;
    let mut indexed = base;
    while let ExprKind::Index { base, .. } = body[indexed].kind {
        indexed = base;
    }
    // The name, with the keys that are already given.
    let name = body.name_of(indexed);
    let written = name.map_or(String::new(), |name| body.one_line(TokenRange::new(name, body[base].tokens.end)));
    let value = format!("{} {}", mapping.value, mapping.value_name);
    let mut doc = match markup {
        Markup::Markdown => markdown::code_block("solidity", &format!("=> {}", value.trim_end())),
        Markup::Plain => format!("=> {}", value.trim_end()),
    };
    if let Some(variable) = name.and_then(|it| code.target(it)) {
        let notice = summary(&code.resolver.docs(variable), markup);
        if !notice.is_empty() {
            doc = format!("{doc}\n\n{notice}");
        }
    }
    let label = signature::of_mapping(&written, mapping);
    SignatureHelp {
        signatures: vec![Signature { label, doc, parameter_docs: vec![String::new()], active_parameter: 0 }],
        active: 0,
    }
}
