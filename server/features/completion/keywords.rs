//! The keywords, built-in types and units that fit a place.

use super::context::{Context, Expect};
use super::item::{Item, ItemKind};
use solidx::DeclKind;
use solidx::syntax::{Form, Kind, words};
use solidx::types::Type;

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
    let sized = (1..=32).flat_map(|n| [format!("uint{}", 8 * n), format!("int{}", 8 * n), format!("bytes{n}")]);
    items("address bool string bytes uint int mapping").chain(sized.map(|it| Item::new(it, ItemKind::Keyword)))
}

pub fn units<'a>() -> impl Iterator<Item = Item<'a>> {
    words::UNITS.into_iter().map(|it| Item::new(it, ItemKind::Unit))
}

/// Where a name of something new comes next, or a unit: the few words that can stand there instead.
pub fn instead_of_names<'a>(context: &Context<'_, '_, 'a>) -> Option<Vec<Item<'a>>> {
    let (tokens, before) = (&context.code.tokens, context.before);
    let word = tokens.word(before);
    // A word at the start of a line begins something new, even if the line above lacks its `;`.
    let is_new_line = solidx::Span::new(tokens[before].span.end, context.place.offset).of(tokens.text).contains('\n');
    let is_after_type = (tokens.ends_operand(before) || words::is_attribute(word)) && word != "revert" && !is_new_line;
    let is_reference_type = || match context.code.type_ending_at(before) {
        Type::Name(named) => named.location().is_some(),
        _ => tokens.opener(before).is_some_and(|open| tokens.word(tokens.before(open)) == "mapping"),
    };
    let list = match (word, context.form) {
        ("pragma", _) => "solidity abicoder",
        ("abstract", _) => "contract",
        ("catch", _) => "Error Panic",
        ("contract" | "interface" | "library" | "function" | "modifier" | "event" | "struct" | "enum" | "let", _) => "",
        ("error" | "type", _) if before == 0 => "",
        _ if context.before_kind() == Kind::Number && !context.is_in_yul() => return Some(units().collect()),
        _ if !is_after_type || context.is_in_yul() || context.expect() == Expect::Modifier => return None,
        (_, Form::ContractHead) => "is layout",
        (_, Form::Using) => "for as global",
        (_, Form::Prototype) if tokens.word(0) == "event" && context.bracket.is_some() => "indexed",
        (_, Form::Prototype) if tokens.word(0) == "event" => "anonymous",
        (_, Form::Prototype) if tokens.word(0) == "type" => "is",
        (")", Form::Variable) if tokens.word(0) == "function" => {
            "external internal pure view payable returns public private"
        }
        (_, Form::Variable) if context.bracket.is_none() => STATE_VARIABLE,
        (_, Form::Callable)
            if tokens.word(tokens.statement_start(before)) == "try" && context.before_kind() == Kind::CloseParen =>
        {
            "returns"
        }
        (_, Form::Callable) if is_reference_type() => "memory storage calldata",
        _ => "",
    };
    Some(items(list).chain(items(if word == "address" { "payable" } else { "" })).collect())
}

pub fn beside_names<'a>(context: &Context<'_, '_, 'a>) -> Vec<Item<'a>> {
    let starts = context.before_kind() == Kind::Nothing;
    let (lists, has_types): (&[&str], bool) = match context.expect() {
        Expect::Anything if starts => (&[STATEMENT, EXPRESSION, jumps(context), sequels(context)], true),
        Expect::Anything => (&[EXPRESSION], true),
        Expect::Type
            if starts
                && context.bracket.is_none()
                && let Some(contract) = context.place.contract =>
        {
            match contract.kind {
                DeclKind::Interface => (&[MEMBER, "receive fallback"], false),
                DeclKind::Library => (&[MEMBER, "modifier using"], true),
                _ => (&[MEMBER, "modifier using constructor receive fallback"], true),
            }
        }
        Expect::Type if starts && context.bracket.is_none() => (&[FILE], true),
        Expect::Type => (&["function"], true),
        Expect::Creatable => (&[], true),
        Expect::Modifier if context.code.tokens.word(0) == "modifier" => (&["virtual override"], false),
        Expect::Modifier => (&[FUNCTION_HEAD], false),
        _ => (&[], false),
    };
    let has_units = context.expect() == Expect::Anything;
    let keywords = lists.iter().flat_map(|list| items(list));
    let types = types().filter(|it| has_types && (it.label != "mapping" || context.expect() != Expect::Creatable));
    keywords.chain(types).chain(units().filter(|_| has_units)).collect()
}

/// `break` and `continue`, if the cursor is in the body of a loop.
fn jumps(context: &Context) -> &'static str {
    let tokens = &context.code.tokens;
    let next = tokens.count_before(context.place.offset);
    let mut starts = std::iter::successors(context.bracket, |&it| tokens.parent(it)).chain([next]);
    let is_loop_body =
        |at: usize| matches!(tokens.word(tokens.statement_start(at.wrapping_sub(1))), "for" | "while" | "do");
    if starts.any(is_loop_body) { "break continue" } else { "" }
}

/// `else` or `catch`, if the statement before the cursor can go on with it.
fn sequels(context: &Context) -> &'static str {
    let tokens = &context.code.tokens;
    let last = tokens.count_before(context.place.offset).wrapping_sub(1);
    let body = match tokens.kind(last) {
        Kind::CloseBrace => tokens.opener(last),
        Kind::Semicolon => Some(tokens.statement_start(last)),
        _ => None,
    };
    match body
        .and_then(|it| it.checked_sub(1))
        .filter(|&it| tokens.kind(it) != Kind::Semicolon)
        .map(|it| tokens.word(tokens.statement_start(it)))
    {
        Some("if") => "else",
        Some("try" | "catch") => "catch",
        _ => "",
    }
}
