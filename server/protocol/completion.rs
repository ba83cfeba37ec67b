//! Completion, in LSP's terms.

use super::capabilities::SHOW_SIGNATURE;
use super::json::Written;
use super::state::{FileRequest, State, text_edits};
use super::while_typing::documentation;
use crate::features::completion::{self, Handle, Item, ItemKind};
use crate::features::hover;
use crate::workspace::Home;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use solidx::present::describe::{Description, paragraphs};
use solidx::{DeclKind, Source, Symbol};
use std::io::Write;
use tower_lsp::lsp_types::*;

/// The `data` of an item that stands for a declaration: its project, its path, and its place if the file was read.
/// It has no field names, since each of hundreds of items carries it.
#[derive(Serialize, Deserialize)]
struct Declared<Path>(usize, Path, Option<Place>);

/// The distance of a name from the start of its file, and from the end. Typing on one side of it leaves one unchanged.
#[derive(Clone, Copy, Serialize, Deserialize)]
struct Place(u32, u32);

/// The declaration that an item was made for. The file may have been edited since.
fn find_again<'a>(source: &'a Source, name: &str, place: Option<Place>) -> Option<Symbol<'a>> {
    let len = source.text.len() as u32;
    let offsets = place.map(|Place(from_start, from_end)| [from_start, len.saturating_sub(from_end)]);
    let mut found: Vec<_> = offsets.into_iter().flatten().filter_map(|it| source.symbol_at(it)).collect();
    found.extend(source.named(None, Some(name)));
    // An item may be labelled with an alias. Then only a place that has not moved can be trusted.
    let is_unmoved = offsets.is_some_and(|[one, other]| one == other);
    found.iter().find(|it| it.name == name).or(found.first().filter(|_| is_unmoved)).copied()
}

impl State {
    /// A `CompletionList`, as JSON.
    pub fn completion(&mut self, parameters: CompletionParams) -> Option<Written> {
        let trigger = parameters.context.and_then(|it| it.trigger_character);
        self.at(&parameters.text_document_position, |asked, offset| {
            let FileRequest { view, output, caches, .. } = asked;
            let found = completion::completion(view, offset, output.settings, trigger.as_deref(), &caches.labels);
            let mut out = Vec::with_capacity(64 + 384 * found.items.len());
            let head = write!(out, r#"{{"isIncomplete":{},"items":["#, found.is_incomplete);
            let items = found.items.iter().enumerate().try_for_each(|(at, item)| {
                out.extend((at > 0).then_some(b','));
                write_item(&mut out, asked, item)
            });
            out.extend_from_slice(b"]}");
            Some(head.map_err(serde_json::Error::io).and(items).map(|()| out))
        })
    }

    pub fn resolve_completion(&mut self, mut item: CompletionItem) -> CompletionItem {
        let markup = self.client.completion_markup;
        let name = item.label.trim_end_matches("[]");
        let text = match item.data.clone().unwrap_or_default() {
            Value::String(doc) => Some(paragraphs(&doc, markup)),
            data => serde_json::from_value(data).ok().and_then(|Declared(project, path, place)| {
                self.in_file(&Home { project, path }, |FileRequest { view, .. }| {
                    let symbol = find_again(view.source, name, place)?;
                    Some(Description::render(&hover::describe(view, symbol), markup))
                })
            }),
        };
        item.documentation = text.and_then(|it| documentation(it, markup)).or(item.documentation);
        item
    }
}

/// Adds a field to an object that has one already. `name` needs no escapes.
fn field(out: &mut Vec<u8>, name: &str, value: Option<impl Serialize>) -> serde_json::Result<()> {
    let Some(value) = value else { return Ok(()) };
    [",\"", name, "\":"].iter().for_each(|it| out.extend_from_slice(it.as_bytes()));
    serde_json::to_writer(out, &value)
}

/// Writes a `CompletionItem`. To build one first, with its own copy of each text, takes longer than finding the items.
fn write_item(out: &mut Vec<u8>, asked: FileRequest, item: &Item) -> serde_json::Result<()> {
    let (client, project) = (asked.output.client, asked.output.project_id);
    out.extend_from_slice(br#"{"label":"#);
    serde_json::to_writer(&mut *out, &item.label)?;
    field(out, "kind", Some(completion_kind(item.kind, client.all_completion_kinds)))?;
    write_labels(out, item, client.label_details)?;
    if let Some(rank) = item.rank {
        write!(out, r#","sortText":"{rank:05}""#).map_err(serde_json::Error::io)?;
    }
    if item.kind == ItemKind::Snippet {
        // With the whole of `function …`, the item would still match once `function ` is typed.
        field(out, "filterText", item.label.split_once(' ').map(|it| it.0))?;
    }
    let snippet = item.snippet.as_deref().filter(|_| client.snippets);
    let text = snippet.or(item.insert.as_deref());
    let edit = |span| TextEdit::new(asked.positions.range(span), text.unwrap_or(&item.label).into());
    field(out, "textEdit", item.replaces.map(edit))?;
    field(out, "insertText", text.filter(|_| item.replaces.is_none()))?;
    field(out, "insertTextFormat", snippet.map(|_| InsertTextFormat::SNIPPET))?;
    if text.is_some_and(|it| it.contains('\n')) {
        // Editors that know no modes do the same: they indent a snippet, and leave plain text alone.
        let mode = if snippet.is_some() { InsertTextMode::ADJUST_INDENTATION } else { InsertTextMode::AS_IS };
        field(out, "insertTextMode", Some(mode))?;
    }
    field(out, "additionalTextEdits", (!item.imports.is_empty()).then(|| text_edits(asked.positions, &item.imports)))?;
    let shows_signature = item.opens_call && snippet.is_some() && client.signature_command;
    field(
        out,
        "command",
        shows_signature.then(|| Command::new("Show the signature".into(), SHOW_SIGNATURE.into(), None)),
    )?;
    match item.handle {
        Some(Handle::Symbol(it)) => {
            let place = Place(it.offset, it.source.text.len() as u32 - it.offset);
            field(out, "data", Some(Declared(project, &it.source.path, Some(place))))?
        }
        Some(Handle::Export(path)) => field(out, "data", Some(Declared(project, path, None)))?,
        Some(Handle::Builtin(builtin)) => field(out, "data", Some(builtin.doc))?,
        None => {}
    }
    out.push(b'}');
    Ok(())
}

fn write_labels(out: &mut Vec<u8>, Item { labels, .. }: &Item, knows_details: bool) -> serde_json::Result<()> {
    let detail = labels.detail.as_deref();
    match (labels.selector.as_deref(), labels.description.as_deref()) {
        (selector, Some(description)) if knows_details => {
            field(out, "detail", detail)?;
            out.extend_from_slice(br#","labelDetails":{"description":"#);
            serde_json::to_writer(&mut *out, description)?;
            // An editor prints this straight after the label.
            field(out, "detail", selector.map(|it| [" ", it].concat()))?;
            out.push(b'}');
            Ok(())
        }
        (Some(selector), _) => field(out, "detail", detail.map(|it| [it, " // ", selector].concat())),
        (None, _) => field(out, "detail", detail),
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
