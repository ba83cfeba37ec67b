//! The keywords, built-in types and units that fit a place.

use super::context::{Context, Expect};
use super::item::{Item, ItemKind};
use solidx::DeclKind;
use solidx::sema::types::Type;
use solidx::syntax::body::{Body, Form, StmtId, StmtKind};
use solidx::syntax::{Keyword, Kind, TokenId, words};
use std::sync::LazyLock;

const FILE: &str = "pragma import abstract contract interface library function struct enum event error type using";
const MEMBER: &str = "function struct enum event error type";
const STATEMENT: &str = "if for while do return emit revert try unchecked assembly";
const EXPRESSION: &str = "new delete type payable true false";
const FUNCTION_HEAD: &str = "external public internal private pure view payable virtual override returns";
const STATE_VARIABLE: &str = "public internal private constant immutable transient override";

pub fn items<'a>(list: &'static str) -> impl Iterator<Item = Item<'a>> {
    list.split_whitespace().map(|word| Item::new(word, ItemKind::Keyword))
}

pub fn types<'a>() -> impl Iterator<Item = Item<'a>> {
    static SIZED: LazyLock<String> = LazyLock::new(|| {
        (1..=32).rev().map(|bytes| format!("uint{bits} int{bits} bytes{bytes} ", bits = 8 * bytes)).collect()
    });
    items("address bool string bytes uint int mapping").chain(items(&SIZED))
}

pub fn units<'a>() -> impl Iterator<Item = Item<'a>> {
    words::UNITS.into_iter().map(|it| Item::new(it, ItemKind::Unit))
}

/// Where a name of something new comes next, or a unit: the few words that can stand there instead.
pub fn instead_of_names<'a>(context: &Context<'_, '_, 'a>) -> Option<Vec<Item<'a>>> {
    let body = context.body;
    let before = context.before?;
    let kind = body.kind(before);
    // A word at the start of a line begins something new, even if the line above lacks its `;`.
    let is_after_type =
        (ends_operand(body, before) || kind.is(Keyword::is_attribute)) && !body.starts_line(context.word);
    let is_reference_type = || {
        let ty = body.expr_of(before).map(|it| context.code.type_of(it));
        matches!(ty, Some(Type::Name(named)) if named.location().is_some())
    };
    let list = match (kind.keyword(), body.form, context.statement_kind()) {
        (Some(Keyword::Pragma), ..) => "solidity abicoder",
        (Some(Keyword::Abstract), ..) => "contract",
        (Some(Keyword::Catch), ..) => "Error Panic",
        (Some(Keyword::Function | Keyword::Let), ..) => "",
        (Some(_), _, StmtKind::Piece) if body.name == Some(context.word) => "",
        (_, Form::ContractHead, _) if opens_layout(body, before) => "at",
        _ if context.is_in_yul() => return None,
        _ if kind == Kind::Number => return Some(units().collect()),
        _ if !is_after_type || context.expect() == Expect::Modifier => return None,
        (_, Form::ContractHead, _) => "is layout",
        (_, Form::Using, _) => "for as global",
        (_, Form::Event, StmtKind::Slot(_)) => "indexed",
        (_, Form::Event, _) => "anonymous",
        (_, Form::ValueType, _) => "is",
        (_, Form::Variable, _) if kind == Kind::CloseParen && context.first_kind() == Keyword::Function.into() => {
            "external internal pure view payable returns public private"
        }
        (_, Form::Variable, _) if body.name == Some(context.word) => STATE_VARIABLE,
        (_, _, StmtKind::Try { .. }) if kind == Kind::CloseParen => "returns",
        (_, Form::Callable, _) if is_reference_type() => "memory storage calldata",
        _ => "",
    };
    let mut offered: Vec<Item> = items(list).collect();
    if body.word(before) == "address" {
        offered.extend(items("payable"));
    }
    Some(offered)
}

/// In the head of a contract. `layout` is not reserved, so the contract or a base may be named that.
fn opens_layout(body: &Body, at: TokenId) -> bool {
    let is_name =
        body.name == Some(at) || matches!(body.kind_before(at), Kind::Comma | Kind::Dot | Kind::Keyword(Keyword::Is));
    body.word(at) == Keyword::Layout.as_str() && !is_name
}

fn ends_operand(body: &Body, at: TokenId) -> bool {
    match body.kind(at) {
        Kind::Name | Kind::CloseParen => true,
        _ => body.expr_of(at).is_some_and(|it| body[it].tokens.last() == Some(at)),
    }
}

/// The words that are offered together with the names in scope.
pub fn beside_names<'a>(context: &Context<'_, '_, 'a>) -> Vec<Item<'a>> {
    let expect = context.expect();
    let lists: &[&str] = match expect {
        Expect::Anything if context.before.is_none() => &[STATEMENT, EXPRESSION, jumps(context), continuation(context)],
        Expect::Anything => &[EXPRESSION],
        Expect::Type if context.starts_piece() => match context.place.member_scope().map(|it| it.kind) {
            Some(DeclKind::Interface) => &[MEMBER, "receive fallback"],
            Some(DeclKind::Library) => &[MEMBER, "modifier using"],
            Some(_) => &[MEMBER, "modifier using constructor receive fallback"],
            None => &[FILE],
        },
        Expect::Type => &["function"],
        Expect::Modifier if context.first_kind() == Keyword::Modifier.into() => &["virtual override"],
        Expect::Modifier => &[FUNCTION_HEAD],
        _ => &[],
    };
    let mut offered: Vec<Item> = lists.iter().flat_map(|list| items(list)).collect();
    let is_in_interface = || context.place.member_scope().is_some_and(|it| it.kind == DeclKind::Interface);
    match expect {
        Expect::Anything => offered.extend(types().chain(units())),
        // An interface has no variables.
        Expect::Type if context.starts_piece() && is_in_interface() => {}
        Expect::Type => offered.extend(types()),
        Expect::Creatable => offered.extend(types().filter(|it| it.label != "mapping")),
        _ => {}
    }
    offered
}

/// `break` and `continue`, if the cursor is in the body of a loop.
fn jumps(context: &Context) -> &'static str {
    let body = context.body;
    let is_loop = |it: StmtId| matches!(body[it].kind, StmtKind::For { .. } | StmtKind::While { .. });
    if body.enclosing(context.statement).any(is_loop) { "break continue" } else { "" }
}

/// `else` or `catch`, if the statement before the cursor can go on with it.
fn continuation(context: &Context) -> &'static str {
    let body = context.body;
    let Some(last) = context.word.previous().and_then(|it| body.statement_at(it)) else { return "" };
    for ended in body.enclosing(last).take_while(|&it| body[it].tokens.end == context.word) {
        match body[ended].kind {
            StmtKind::If { otherwise: None, .. } => return "else",
            StmtKind::Try { .. } => return "catch",
            _ => {}
        }
    }
    ""
}
