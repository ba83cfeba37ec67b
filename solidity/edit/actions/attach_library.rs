//! Adds `using L for T`, with its imports, for a member that a library would give a value.

use super::missing_import::compiles_with_import;
use super::shared::since;
use super::{Action, Context, Speller};
use crate::edit::imports::{Rank, import_path};
use crate::edit::verify::Trial;
use crate::edit::{Edit, View};
use crate::sema::resolve::{Place, Verdict, Via};
use crate::sema::types::{Length, Type};
use crate::syntax::body::{ExprKind, Form};
use crate::syntax::outline::DeclKind;
use crate::syntax::source::{Source, Symbol};
use crate::syntax::text::Span;

/// A directive that the file could have.
pub struct NewUsing<'a> {
    pub library: Symbol<'a>,
    /// Those that were asked for.
    pub functions: Vec<Symbol<'a>>,
    /// `using L for T`
    pub text: String,
    /// The path as its import spells it. `None` if the file can name the library already.
    pub imported_from: Option<String>,
    pub edits: Vec<Edit>,
}

/// Puts the directives for the unknown member that ends `span` before its other fixes, which take it for a typo.
pub fn put_before(context: &Context, span: Span, mut others: Vec<Action>) -> Vec<Action> {
    let mut actions = fixes(context, span).unwrap_or_default();
    if !actions.is_empty() {
        for other in &mut others {
            other.is_preferred = false;
        }
    }
    if let [only] = &mut actions[..] {
        only.is_preferred = !context.view.project.is_reading_libraries();
    }
    actions.extend(others);
    actions
}

fn fixes(context: &Context, span: Span) -> Option<Vec<Action>> {
    let view = context.view;
    // solidx marks the member's name, and solc the receiver too.
    let last_byte = span.end.checked_sub(1)?;
    let code = view.resolver.code_at(view.source, last_byte);
    let body = &*code.body;
    let at = body.token_at(last_byte)?;
    let member = body.named_by(at)?;
    let ExprKind::Member { base, .. } = body[member].kind else { return None };
    let name = body.word(at);
    let call = body.call_of(member).and_then(|it| body.call(it));
    let takes_arguments = |function| {
        call.is_none_or(|call| code.accepts(&view.resolver.function(function, Via::Attached), call) != Verdict::No)
    };

    let mut actions = Vec::new();
    for using in new_usings(view, code.place(at), code.type_of(base), &|it| it == name) {
        if !using.functions.iter().copied().any(takes_arguments) {
            continue;
        }
        let title = match &using.imported_from {
            Some(path) => format!("Add `{}`, from \"{path}\"", using.text),
            None => format!("Add `{}`", using.text),
        };
        let action = Action::new(title, view.source, using.edits);
        if Trial::new(view.project, &action.edits).adds_no_errors() {
            actions.push(action);
        }
    }
    Some(actions)
}

/// The directives that would give `receiver` a function whose name `is_wanted`, the likeliest first.
pub fn new_usings<'a>(
    view: View<'_, 'a>,
    place: Place<'a>,
    receiver: &Type<'a>,
    is_wanted: &dyn Fn(&str) -> bool,
) -> Vec<NewUsing<'a>> {
    let context = Context::new(view);
    if !is_attachable(receiver) || place.contract.is_none() && context.is_before(since::FILE_LEVEL_USING) {
        return Vec::new();
    }
    let type_names = names_of_supertypes(view, receiver);
    let may_fit = |function: &str, first_type: &str| {
        is_wanted(function) && (type_names.is_empty() || type_names.contains(&first_type))
    };
    let mut paths = view.project.files_with_libraries(&may_fit);
    paths.push(&view.source.path);
    paths.sort_unstable();
    paths.dedup();

    let mut found = Vec::new();
    for source in paths.into_iter().filter_map(|path| view.project.source(path)) {
        for library in source.top_level().filter(|it| it.kind == DeclKind::Library) {
            let mut functions = Vec::new();
            for function in library.children().filter(|it| is_wanted(&it.name)) {
                if takes(view, function, receiver) {
                    functions.push(function);
                }
            }
            if !functions.is_empty() && !clashes(view, place, library, receiver) {
                found.extend(new_using(&context, place, library, receiver, functions));
            }
        }
    }
    found.sort_by_cached_key(|it| (it.imported_from.is_some(), Rank::of(view, &it.library.source.path)));
    found
}

/// Whether it is the type of a value that a directive can name.
pub fn is_attachable(ty: &Type) -> bool {
    match ty {
        Type::Bool | Type::Int { .. } | Type::Address { .. } | Type::FixedBytes(_) => true,
        Type::Bytes(_) | Type::String(_) => true,
        Type::Struct(..) | Type::Enum(_) | Type::ValueType(_) | Type::Contract(_) => true,
        Type::Array(..) | Type::Mapping(_) => !ty.is_partly_unknown(),
        _ => false,
    }
}

/// The declared types that a value converts to. None for a type of the language.
fn names_of_supertypes<'a>(view: View<'_, 'a>, ty: &Type<'a>) -> Vec<&'a str> {
    let declared = match ty {
        Type::Contract(contract) => view.resolver.linearization(*contract).to_vec(),
        _ => Vec::from_iter(ty.symbol()),
    };
    declared.into_iter().map(|it| &*it.decl().name).collect()
}

fn takes<'a>(view: View<'_, 'a>, function: Symbol<'a>, receiver: &Type<'a>) -> bool {
    if function.kind != DeclKind::Function || function.is_private() {
        return false;
    }
    let Some(parameter) = function.parameters().next() else { return false };
    let mut first = view.resolver.variable_type(parameter);
    if function.is_externally_callable() {
        first = first.for_caller();
    }
    !first.is_partly_unknown() && view.resolver.converts_in(view.source, receiver, &first) != Verdict::No
}

/// Whether the library is attached already, or would make ambiguous a member that the file uses.
fn clashes<'a>(view: View<'_, 'a>, place: Place<'a>, library: Symbol<'a>, receiver: &Type<'a>) -> bool {
    let resolver = view.resolver;
    for member in resolver.members(place, receiver, None) {
        if member.symbol().is_some_and(|it| it.parent() == Some(library)) {
            return true;
        }
        for function in library.source.named(Some(library), Some(member.name)) {
            if !takes(view, function, receiver) || !view.source.text.contains(&format!(".{}(", member.name)) {
                continue;
            }
            // Two functions are told apart only by their arguments.
            let Type::Function(existing) = resolver.member_type(place, Some(receiver), &member) else { return true };
            let attached = resolver.function(function, Via::Attached);
            let mut pairs = existing.arguments().iter().zip(attached.arguments());
            if existing.arguments().len() == attached.arguments().len() && pairs.all(|(a, b)| a.ty.is_same(&b.ty)) {
                return true;
            }
        }
    }
    false
}

fn new_using<'a>(
    context: &Context<'_, 'a>,
    place: Place<'a>,
    library: Symbol<'a>,
    receiver: &Type<'a>,
    functions: Vec<Symbol<'a>>,
) -> Option<NewUsing<'a>> {
    let view = context.view;
    let path = &library.source.path;
    let is_in_scope = view.resolver.file_scope(view.source, None).iter().any(|it| it.symbol() == Some(library));
    if !is_in_scope && !compiles_with_import(context, &library.name, path) {
        return None;
    }
    let mut speller = Speller::new(view, place);
    let library_name = speller.name(library)?;
    let target = spell_target(&mut speller, receiver)?;
    let text = format!("using {library_name} for {target}");
    let mut edits = speller.into_edits();
    let directive = match place.contract {
        Some(contract) => in_contract(contract, &text)?,
        None => at_file_level(view.source, place.offset, &text)?,
    };
    // Editors differ in how they order two edits at one place.
    match edits.iter_mut().find(|it| it.span == directive.span) {
        Some(import) => import.text += &directive.text,
        None => edits.push(directive),
    }
    let imported_from = (!is_in_scope).then(|| import_path(view, path));
    Some(NewUsing { library, functions, text, imported_from, edits })
}

fn spell_target<'a>(speller: &mut Speller<'_, 'a>, ty: &Type<'a>) -> Option<String> {
    match ty {
        Type::Array(array, _) => {
            let element = spell_target(speller, &array.element)?;
            match &array.length {
                Length::Dynamic => Some(format!("{element}[]")),
                Length::Fixed(length) => Some(format!("{element}[{length}]")),
                Length::Unknown => None,
            }
        }
        Type::Mapping(mapping) => {
            let key = spell_target(speller, &mapping.key)?;
            let value = spell_target(speller, &mapping.value)?;
            Some(format!("mapping({key} => {value})"))
        }
        _ if let Some(declared) = ty.symbol() => speller.name(declared),
        _ => is_attachable(ty).then(|| ty.to_string()),
    }
}

/// After the contract's last directive, or else as its first member.
fn in_contract(contract: Symbol, text: &str) -> Option<Edit> {
    let source = contract.source;
    let eol = source.line_break();
    let mut pieces = source.outline.pieces.iter().skip_while(|it| it.first < contract.span.start);
    let head = pieces.next().filter(|it| it.form == Form::ContractHead && it.is_finished)?;
    let first_member = pieces.next()?;
    let last_using = source.outline.usings.iter().rfind(|it| contract.span.contains(it.span.start));
    let (neighbour, after, blank_line) = match last_using {
        Some(using) => (using.span.start, using.span.end, ""),
        None => (first_member.first, head.span.end, eol),
    };
    if !source.line_before(neighbour).trim().is_empty() {
        return Some(Edit::insert(after, format!(" {text};")));
    }
    let offset = source.after_trailing_comment(after);
    let rest = source.text.get(offset as usize..)?;
    let blank_line = if rest.starts_with(&eol.repeat(2)) { "" } else { blank_line };
    Some(Edit::insert(offset, format!("{eol}{}{text};{blank_line}", source.indent_at(neighbour))))
}

/// Above the declaration at `offset`, and its NatSpec.
fn at_file_level(source: &Source, offset: u32, text: &str) -> Option<Edit> {
    let declaration = source.top_level().find(|it| it.span.touches(offset))?;
    let start = if declaration.doc.is_empty() { declaration.span.start } else { declaration.doc.start };
    let eol = source.line_break();
    Some(Edit::insert(start, format!("{text};{eol}{eol}")))
}
