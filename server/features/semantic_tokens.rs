//! Semantic tokens: what each name is. Keywords, literals and comments are left to the editor's grammar.

use super::{PieceCache, View};
use solidx::sema::code::Meaning;
use solidx::sema::types::Def;
use solidx::syntax::outline::Mutability;
use solidx::syntax::{Kind, TokenId};
use solidx::{Code, DeclKind, Span};

/// In the order of `TYPES`.
#[derive(Clone, Copy)]
enum TokenType {
    Namespace,
    Type,
    Class,
    Enum,
    Interface,
    Struct,
    Parameter,
    Variable,
    Property,
    EnumMember,
    Event,
    Function,
    Method,
    Decorator,
}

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
    let len = code.body.word(at).len() as u32;
    Some(Token { len, kind: token_type(def) as u32, modifiers: modifiers(def) | role })
}

fn token_type(def: Def) -> TokenType {
    let symbol = match def {
        Def::Builtin(builtin) if builtin.parameters.is_some() => return TokenType::Function,
        Def::Builtin(_) => return TokenType::Variable,
        Def::Symbol(symbol) => symbol,
    };
    match symbol.kind {
        _ if symbol.mutability == Some(Mutability::Constant) => TokenType::Variable,
        _ if symbol.mutability == Some(Mutability::Immutable) => TokenType::Property,
        DeclKind::StateVariable | DeclKind::Constant | DeclKind::Field => TokenType::Property,
        DeclKind::Parameter | DeclKind::Return => TokenType::Parameter,
        DeclKind::Local | DeclKind::YulVariable => TokenType::Variable,
        DeclKind::Contract => TokenType::Class,
        DeclKind::Interface => TokenType::Interface,
        DeclKind::Library | DeclKind::Namespace | DeclKind::Alias => TokenType::Namespace,
        DeclKind::Struct => TokenType::Struct,
        DeclKind::Enum => TokenType::Enum,
        DeclKind::EnumValue => TokenType::EnumMember,
        DeclKind::ValueType | DeclKind::Error => TokenType::Type,
        DeclKind::Event => TokenType::Event,
        DeclKind::Modifier => TokenType::Decorator,
        _ if symbol.contract().is_some() => TokenType::Method,
        _ => TokenType::Function,
    }
}

/// Those that every mention of `def` has.
fn modifiers(def: Def) -> u32 {
    let Def::Symbol(symbol) = def else { return DEFAULT_LIBRARY };
    match (symbol.kind, symbol.mutability) {
        (_, Some(Mutability::Constant | Mutability::Immutable)) => STATIC | READONLY,
        (DeclKind::StateVariable | DeclKind::Constant, _) => STATIC,
        _ => 0,
    }
}
