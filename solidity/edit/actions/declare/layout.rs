//! Puts a new declaration after the last of its kind, or else where the style guide orders that kind.

use super::homes::Home;
use crate::edit::Edit;
use crate::syntax::outline::{DeclKind, Visibility};
use crate::syntax::source::Symbol;
use crate::syntax::text::Span;

const DEFAULT_INDENT: &str = "    ";

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Section {
    Types,
    Variables,
    Events,
    Errors,
    Code,
}

impl Section {
    fn of(kind: DeclKind) -> Self {
        match kind {
            DeclKind::Struct | DeclKind::Enum | DeclKind::ValueType => Section::Types,
            DeclKind::StateVariable | DeclKind::Constant => Section::Variables,
            DeclKind::Event => Section::Events,
            DeclKind::Error => Section::Errors,
            _ => Section::Code,
        }
    }
}

/// One level of indentation, as the home has it.
pub fn indent_step(home: Home<'_>) -> &str {
    let source = home.source();
    let Some(contract) = home.contract() else { return DEFAULT_INDENT };
    let outer = source.indent_at(contract.span.start);
    let step = contract.children().next().and_then(|it| source.indent_at(it.span.start).strip_prefix(outer));
    step.filter(|it| !it.is_empty()).unwrap_or(DEFAULT_INDENT)
}

/// `None` if the home is not closed, or is a file with nothing to go by.
pub fn insert(home: Home, kind: DeclKind, lines: &[String]) -> Option<Edit> {
    let source = home.source();
    let eol = source.line_break();
    let outer = home.contract().map_or("", |it| source.indent_at(it.span.start));
    let indent = if home.contract().is_some() { format!("{outer}{}", indent_step(home)) } else { String::new() };
    let text = lines.join(&format!("{eol}{indent}"));
    let after = |end: u32, is_set_off: bool| {
        let blank_line = if is_set_off { eol } else { "" };
        Edit::insert(source.after_trailing_comment(end), format!("{blank_line}{eol}{indent}{text}"))
    };
    if home.contract().is_some_and(|it| !it.scope.of(&source.text).ends_with('}')) {
        return None;
    }
    let members = home.members();
    if let Some(previous) = predecessor(&members, kind) {
        let is_set_off = previous.kind != kind || lines.len() > 1 || !previous.doc.is_empty();
        return Some(after(previous.span.end, is_set_off));
    }
    let Some(contract) = home.contract() else {
        let first = members.first()?;
        let start = if first.doc.is_empty() { first.span.start } else { first.doc.start };
        return Some(Edit::insert(start, format!("{text}{eol}{eol}")));
    };
    let head = Span::new(contract.scope.start, members.first().map_or(contract.scope.end, |it| it.span.start));
    if let Some(using) = source.outline.usings.iter().rfind(|it| head.contains(it.span.start)) {
        return Some(after(using.span.end, true));
    }
    let start = source.after_trailing_comment(contract.scope.start + "{".len() as u32);
    let rest = Span::new(start, contract.scope.end).of(&source.text).trim_start();
    let space = Span::new(start, contract.scope.end - rest.len() as u32);
    let before_rest = if rest == "}" { outer.to_string() } else { format!("{eol}{indent}") };
    Some(Edit::replace(space, format!("{eol}{indent}{text}{eol}{before_rest}")))
}

fn predecessor<'a>(members: &[Symbol<'a>], kind: DeclKind) -> Option<Symbol<'a>> {
    let last = |test: &dyn Fn(Symbol) -> bool| members.iter().copied().rfind(|&it| test(it));
    let like_it = match kind {
        // Anywhere else it would move the slots of the contract's other variables.
        DeclKind::StateVariable => last(&|it| it.is_stored()).or_else(|| last(&|it| it.kind == kind)),
        DeclKind::Function => last(&|it| it.kind == kind && it.visibility() <= Some(Visibility::Internal)),
        _ => last(&|it| it.kind == kind),
    };
    like_it.or_else(|| members.iter().copied().take_while(|it| Section::of(it.kind) <= Section::of(kind)).last())
}
