//! Completion: finds what kind of place the cursor is in, and offers what can compile there.
//!
//! For `token.tr‸`, `context` parses the function as if a whole name stood at the cursor, and finds that it follows a
//! dot. `members` makes an item for each member of the type of `token`, `ranking` puts them in order, and `calls` gives
//! the functions their parentheses. The editor then keeps those that match `tr`.

mod arguments;
mod calls;
mod context;
mod imports;
mod indentation;
mod item;
mod keywords;
mod labels;
mod members;
mod names;
mod natspec;
mod not_attached;
mod not_imported;
mod qualified;
mod ranking;
mod selectors;
mod set_up;
mod snippets;

pub use item::{Handle, Item, ItemKind};
pub use labels::LabelCache;

use super::View;
use crate::settings::Settings;
use context::Context;
use ranking::Wanted;
use solidx::Span;
use solidx::sema::types::Type;
use solidx::syntax::body::Form;
use solidx::syntax::{Kind, TokenId};

#[derive(Default)]
pub struct Completions<'a> {
    pub items: Vec<Item<'a>>,
    /// More typing may bring other items.
    pub is_incomplete: bool,
}

/// `trigger` is the character that made the editor ask, if one did.
pub fn completion<'a>(
    view: View<'_, 'a>,
    offset: u32,
    settings: &Settings,
    trigger: Option<&str>,
    labels: &LabelCache,
) -> Completions<'a> {
    let mut completions = at_cursor(view, offset, settings, trigger, labels);
    for text in completions.items.iter_mut().filter_map(|it| it.insert.as_mut()) {
        indentation::fit_to_file(view, offset, text);
    }
    completions
}

fn at_cursor<'a>(
    view: View<'_, 'a>,
    offset: u32,
    settings: &Settings,
    trigger: Option<&str>,
    labels: &LabelCache,
) -> Completions<'a> {
    let start = view.source.piece_at(offset).map_or(0, |it| it.span.start);
    if may_be_in_comment_or_string(Span::new(start, offset).of(&view.source.text))
        && let Some(items) = in_comment_or_string(view, offset, trigger)
    {
        return Completions { items, is_incomplete: false };
    }
    // The other trigger characters are for comments and paths.
    if trigger.is_some_and(|it| it != ".") {
        return Completions::default();
    }
    if let Some(items) = snippets::versions(view, offset) {
        return Completions { items, is_incomplete: false };
    }
    let code = view.resolver.code_at_cursor(view.source, offset);
    let mut completions = match Context::new(view, &code, offset, labels) {
        Some(context) => in_code(&context, settings),
        None => Completions::default(),
    };
    completions.is_incomplete |= view.project.index.is_none();
    completions
}

/// Whether the end of `text` may be, going by its last line and its last `/*`. It spares most requests a second parse.
fn may_be_in_comment_or_string(text: &str) -> bool {
    let (above, line) = text.rsplit_once(['\n', '\r']).unwrap_or(("", text));
    // A backslash continues a string on the next line.
    let is_continued = above.trim_end_matches('\r').ends_with('\\');
    let last_block = memchr::memmem::rfind(above.as_bytes(), b"/*").and_then(|at| above.get(at + "/*".len()..));
    is_continued || line.contains(['/', '"', '\'']) || last_block.is_some_and(|it| !it.contains("*/"))
}

fn in_comment_or_string<'a>(view: View<'_, 'a>, offset: u32, trigger: Option<&str>) -> Option<Vec<Item<'a>>> {
    let written = view.resolver.code_at(view.source, offset);
    if let Some(comment) = written.body.comment_at(offset) {
        return Some(match trigger {
            // A list that the last slash of `///` opened would take the Enter that is meant for a blank line.
            Some(typed) if typed != "@" => Vec::new(),
            _ if comment.is_doc => natspec::items(view, &written, comment, offset),
            _ => snippets::in_comment(view, comment, offset),
        });
    }
    let string = written.body.token_span(written.body.string_at(offset)?);
    Some(if written.body.form == Form::Import { imports::paths(view, string, offset) } else { Vec::new() })
}

fn in_code<'a>(context: &Context<'_, '_, 'a>, settings: &Settings) -> Completions<'a> {
    let body = context.body;
    let touches_number = context.before_kind() == Kind::Number && body.gap_before(context.word).is_empty();
    let items = match (body.form, context.receiver(), body.named_argument_of(context.word)) {
        _ if touches_number => Vec::new(),
        (Form::Pragma, ..) if context.before != Some(TokenId::FIRST) => Vec::new(),
        (Form::Enum, ..) => Vec::new(),
        (Form::Import, ..) => return imports::symbols(context),
        (_, Some(receiver), _) => {
            let members = members::items(context, settings, receiver);
            return not_attached::after(context, settings, receiver, members);
        }
        _ if context.before_kind() == Kind::Dot => Vec::new(),
        (.., Some(list)) => arguments::names(context, list),
        _ if let Some(items) = snippets::overrides(context) => set_up::item(context).into_iter().chain(items).collect(),
        _ => return names::items(context, settings),
    };
    Completions { items, is_incomplete: false }
}

/// Puts names in order, and gives calls their parentheses.
fn finish<'a>(context: &Context<'_, '_, 'a>, settings: &Settings, receiver: Option<&Type<'a>>, items: &mut [Item<'a>]) {
    let wanted = Wanted::at(context);
    ranking::rank(context, &wanted, receiver, items);
    not_imported::put_mocks_last(context, items);
    if receiver.is_some() {
        selectors::put_errors_first(context, items);
    }
    selectors::add_to_errors(context, &wanted, items);
    if settings.call_parentheses {
        calls::add_parentheses(context, &wanted, receiver, items);
    }
}
