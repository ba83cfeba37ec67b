//! Semantic tokens: what each name is. Keywords, literals and comments are left to the editor's grammar.

use super::{PieceCache, View};
use solidx::sema::code::Meaning;
use solidx::sema::types::Def;
use solidx::syntax::outline::Mutability;
use solidx::syntax::{Kind, TokenId};
use solidx::{Code, DeclKind, Span};

pub const TYPES: [&str; 14] = [
    "namespace",
    "type",
    "class",
    "enum",
    "interface",
    "struct",
    "parameter",
    "variable",
    "property",
    "enumMember",
    "event",
    "function",
    "method",
    "decorator",
];

pub const MODIFIERS: [&str; 5] = ["declaration", "readonly", "static", "modification", "defaultLibrary"];

const DECLARATION: u32 = 1;
const READONLY: u32 = 1 << 1;
const STATIC: u32 = 1 << 2;
const MODIFICATION: u32 = 1 << 3;
const DEFAULT_LIBRARY: u32 = 1 << 4;

#[derive(Clone)]
pub struct Token {
    pub len: u32,
    /// An index into `TYPES`.
    pub kind: u32,
    /// A bit for each of `MODIFIERS`.
    pub modifiers: u32,
}

/// Each with the offset where it starts.
pub fn semantic_tokens(view: View, span: Span, cache: &PieceCache<Token>) -> Vec<(u32, Token)> {
    let mut found = cache.collect(view, span, |code| {
        let names = code.body.tokens().iter().filter(|&at| code.body.kind(at) == Kind::Name);
        names.filter_map(|at| Some((code.body.start(at), token(code, at)?))).collect()
    });
    found.retain(|(start, token)| start + token.len > span.start && *start < span.end);
    found
}

fn token(code: &Code, at: TokenId) -> Option<Token> {
    let (def, role) = match code.meaning(at) {
        Meaning::Declares(alias) if alias.kind == DeclKind::Alias => {
            (Def::Symbol(code.resolver.aliased(alias).pop()?), DECLARATION)
        }
        Meaning::Declares(symbol) => (Def::Symbol(symbol), DECLARATION),
        Meaning::Uses(member) if member.symbol().is_some_and(|it| it.kind.is_variable()) && code.is_assigned(at) => {
            (member.def, MODIFICATION)
        }
        Meaning::Uses(member) => (member.def, 0),
        Meaning::Ambiguous(members) => (members.first()?.def, 0),
        Meaning::Unknown => return None,
    };
    let (name, modifiers) = match def {
        Def::Builtin(builtin) => (if builtin.parameters.is_some() { "function" } else { "variable" }, DEFAULT_LIBRARY),
        Def::Symbol(symbol) => match (symbol.kind, symbol.mutability) {
            (_, Some(Mutability::Constant)) => ("variable", STATIC | READONLY),
            (_, Some(Mutability::Immutable)) => ("property", STATIC | READONLY),
            (DeclKind::StateVariable | DeclKind::Constant, _) => ("property", STATIC),
            (DeclKind::Field, _) => ("property", 0),
            (DeclKind::Parameter | DeclKind::Return, _) => ("parameter", 0),
            (DeclKind::Local | DeclKind::YulVariable, _) => ("variable", 0),
            (DeclKind::Contract, _) => ("class", 0),
            (DeclKind::Interface, _) => ("interface", 0),
            (DeclKind::Library | DeclKind::Namespace | DeclKind::Alias, _) => ("namespace", 0),
            (DeclKind::Struct, _) => ("struct", 0),
            (DeclKind::Enum, _) => ("enum", 0),
            (DeclKind::EnumValue, _) => ("enumMember", 0),
            (DeclKind::ValueType | DeclKind::Error, _) => ("type", 0),
            (DeclKind::Event, _) => ("event", 0),
            (DeclKind::Modifier, _) => ("decorator", 0),
            _ if symbol.contract().is_some() => ("method", 0),
            _ => ("function", 0),
        },
    };
    let kind = TYPES.iter().position(|&it| it == name)? as u32;
    Some(Token { len: code.body.word(at).len() as u32, kind, modifiers: modifiers | role })
}
