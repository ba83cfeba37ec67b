//! Completion, in LSP's terms.

use super::capabilities::{ClientFeatures, SHOW_SIGNATURE};
use super::hover_and_hints::documentation;
use super::reply::{Encoded, Reply};
use super::state::{FileRequest, State, text_edits};
use crate::features::completion::{self, Handle, Item, ItemKind};
use crate::features::hover;
use crate::workspace::Home;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use smol_str::{SmolStr, format_smolstr};
use solidx::present::describe::{Description, paragraphs};
use solidx::{DeclKind, Source, Symbol};
use std::borrow::Cow;
use tower_lsp::lsp_types::*;

/// LSP's `CompletionList`.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct BorrowedList<'a> {
    is_incomplete: bool,
    items: Vec<BorrowedItem<'a>>,
}

/// LSP's `CompletionItem`. That of lsp-types owns its texts, and to copy them takes longer than finding the items.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct BorrowedItem<'a> {
    label: &'a str,
    kind: CompletionItemKind,
    #[serde(skip_serializing_if = "Option::is_none")]
    detail: Option<Cow<'a, str>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    label_details: Option<LabelDetails<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    sort_text: Option<SmolStr>,
    #[serde(skip_serializing_if = "Option::is_none")]
    filter_text: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    text_edit: Option<TextEdit>,
    #[serde(skip_serializing_if = "Option::is_none")]
    insert_text: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    insert_text_format: Option<InsertTextFormat>,
    #[serde(skip_serializing_if = "Option::is_none")]
    insert_text_mode: Option<InsertTextMode>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    additional_text_edits: Vec<TextEdit>,
    #[serde(skip_serializing_if = "Option::is_none")]
    command: Option<&'a Command>,
    #[serde(skip_serializing_if = "Option::is_none")]
    data: Option<Data<'a>>,
}

#[derive(Serialize)]
struct LabelDetails<'a> {
    description: &'a str,
    /// An editor prints this straight after the label.
    #[serde(skip_serializing_if = "Option::is_none")]
    detail: Option<String>,
}

/// What `completionItem/resolve` makes an item's documentation from.
#[derive(Serialize)]
#[serde(untagged)]
enum Data<'a> {
    Declared(Declared<&'a str>),
    BuiltinDoc(&'a str),
}

/// A declaration: its project, its path, and its place if the file was read.
/// It has no field names, since each of hundreds of items carries it.
#[derive(Serialize, Deserialize)]
struct Declared<Path>(usize, Path, Option<Place>);

/// The distance of a name from the start of its file, and from the end. Typing on one side of it leaves one unchanged.
#[derive(Clone, Copy, Serialize, Deserialize)]
struct Place(u32, u32);

impl State {
    /// The result is a `CompletionList`.
    pub fn completion(&mut self, parameters: CompletionParams, reply: &Reply) -> Option<Encoded> {
        let trigger = parameters.context.and_then(|it| it.trigger_character);
        let show_signature = Command::new("Show the signature".into(), SHOW_SIGNATURE.into(), None);
        self.at(&parameters.text_document_position, |asked, offset| {
            let FileRequest { view, output, caches, .. } = asked;
            let found = completion::completion(view, offset, output.settings, trigger.as_deref(), &caches.labels);
            let items = found.items.iter().map(|item| borrowed_item(asked, item, &show_signature)).collect();
            Some(reply.encode(&BorrowedList { is_incomplete: found.is_incomplete, items }))
        })
    }

    pub fn resolve_completion(&mut self, mut item: CompletionItem) -> CompletionItem {
        let markup = self.client.completion_markup;
        if let Some(text) = self.documentation_text(&item) {
            item.documentation = documentation(text, markup).or(item.documentation);
        }
        item
    }

    fn documentation_text(&mut self, item: &CompletionItem) -> Option<String> {
        let markup = self.client.completion_markup;
        let Declared(project, path, place) = match item.data.clone()? {
            Value::String(builtin_doc) => return Some(paragraphs(&builtin_doc, markup)),
            declared => serde_json::from_value(declared).ok()?,
        };
        let name = item.label.trim_end_matches("[]").rsplit('.').next()?;
        self.in_file(&Home { project, path }, |FileRequest { view, .. }| {
            let symbol = find_again(view.source, name, place)?;
            Some(Description::render(&hover::describe(view, symbol), markup))
        })
    }
}

/// The declaration that an item was made for. The file may have been edited since.
fn find_again<'a>(source: &'a Source, name: &str, place: Option<Place>) -> Option<Symbol<'a>> {
    let mut candidates = Vec::new();
    let mut is_unmoved = false;
    if let Some(Place(from_start, from_end)) = place {
        let counted_back = (source.text.len() as u32).saturating_sub(from_end);
        candidates.extend(source.symbol_at(from_start));
        candidates.extend(source.symbol_at(counted_back));
        is_unmoved = from_start == counted_back;
    }
    candidates.extend(source.named(None, Some(name)));
    match candidates.iter().find(|it| it.name == name) {
        Some(&same_named) => Some(same_named),
        // An item may be labelled with an alias. Then only a place that has not moved can be trusted.
        None if is_unmoved => candidates.first().copied(),
        None => None,
    }
}

fn borrowed_item<'a>(asked: FileRequest, item: &'a Item, show_signature: &'a Command) -> BorrowedItem<'a> {
    let client = asked.output.client;
    let snippet = if client.snippets { item.snippet.as_deref() } else { None };
    let text = snippet.or(item.insert.as_deref());
    let (detail, label_details) = details(item, client);
    let text_edit =
        item.replaces.map(|span| TextEdit::new(asked.positions.range(span), text.unwrap_or(&item.label).into()));
    // Editors that know no modes do the same: they indent a snippet, and leave plain text alone.
    let mode = if snippet.is_some() { InsertTextMode::ADJUST_INDENTATION } else { InsertTextMode::AS_IS };
    let has_several_lines = text.is_some_and(|it| it.contains('\n'));
    let shows_signature = item.opens_call && snippet.is_some() && client.signature_command;
    BorrowedItem {
        label: &item.label,
        kind: completion_kind(item.kind, client.all_completion_kinds),
        detail,
        label_details,
        sort_text: item.rank.map(|rank| format_smolstr!("{rank:05}")),
        filter_text: filter_text(item),
        insert_text: if text_edit.is_none() { text } else { None },
        text_edit,
        insert_text_format: snippet.is_some().then_some(InsertTextFormat::SNIPPET),
        insert_text_mode: has_several_lines.then_some(mode),
        additional_text_edits: text_edits(asked.positions, &item.imports),
        command: shows_signature.then_some(show_signature),
        data: item.handle.map(|handle| data(handle, asked.output.project_id)),
    }
}

/// An item's `detail` and `labelDetails`. For a client that does not know the latter, the selector goes in the former.
fn details<'a>(item: &'a Item, client: ClientFeatures) -> (Option<Cow<'a, str>>, Option<LabelDetails<'a>>) {
    let detail = item.labels.detail.as_deref();
    let selector = item.labels.selector.as_deref();
    if client.label_details
        && let Some(description) = &item.labels.description
    {
        let label_details = LabelDetails { description, detail: selector.map(|it| [" ", it].concat()) };
        return (detail.map(Cow::from), Some(label_details));
    }
    let detail = detail.map(|detail| match selector {
        Some(selector) => Cow::from([detail, " // ", selector].concat()),
        None => Cow::from(detail),
    });
    (detail, None)
}

/// A snippet is matched by its first word. With the whole of `function …`, it would still match once `function ` is typed.
fn filter_text<'a>(item: &'a Item) -> Option<&'a str> {
    if item.kind != ItemKind::Snippet {
        return item.filter;
    }
    let (first_word, _) = item.label.split_once(' ')?;
    Some(first_word)
}

fn data(handle: Handle<'_>, project: usize) -> Data<'_> {
    match handle {
        Handle::Symbol(symbol) => {
            let place = Place(symbol.offset, symbol.source.text.len() as u32 - symbol.offset);
            Data::Declared(Declared(project, &symbol.source.path, Some(place)))
        }
        Handle::Export(path) => Data::Declared(Declared(project, path, None)),
        Handle::Builtin(builtin) => Data::BuiltinDoc(builtin.doc),
    }
}

fn completion_kind(kind: ItemKind, knows_all: bool) -> CompletionItemKind {
    use CompletionItemKind as Lsp;
    let newer = |kind, older| if knows_all { kind } else { older };
    match kind {
        ItemKind::Keyword => Lsp::KEYWORD,
        ItemKind::Unit => Lsp::UNIT,
        ItemKind::File => Lsp::FILE,
        ItemKind::Folder => newer(Lsp::FOLDER, Lsp::FILE),
        ItemKind::Snippet => Lsp::SNIPPET,
        ItemKind::Declared(kind) => match kind {
            DeclKind::Contract | DeclKind::ValueType => Lsp::CLASS,
            DeclKind::Interface => Lsp::INTERFACE,
            DeclKind::Library | DeclKind::Namespace | DeclKind::Alias => Lsp::MODULE,
            DeclKind::Struct => newer(Lsp::STRUCT, Lsp::CLASS),
            DeclKind::Enum => Lsp::ENUM,
            DeclKind::EnumValue => newer(Lsp::ENUM_MEMBER, Lsp::VALUE),
            DeclKind::Field | DeclKind::StateVariable => Lsp::FIELD,
            DeclKind::Constant => newer(Lsp::CONSTANT, Lsp::VALUE),
            DeclKind::Event => newer(Lsp::EVENT, Lsp::FUNCTION),
            DeclKind::Error | DeclKind::Constructor => Lsp::CONSTRUCTOR,
            kind if kind.is_variable() => Lsp::VARIABLE,
            _ => Lsp::FUNCTION,
        },
    }
}
