//! Hover, completion, signature help and inlay hints, in LSP's terms.

use super::capabilities::{ClientFeatures, SHOW_SIGNATURE};
use super::state::{FileRequest, State, text_edits};
use crate::features::completion::{self, Handle, Item, ItemKind};
use crate::features::{hover, inlay_hints, signature_help};
use crate::workspace::Home;
use serde_json::{Value, json};
use smol_str::SmolStr;
use solidx::DeclKind;
use solidx::describe::{Description, Markup, paragraphs};
use tower_lsp::lsp_types::*;

fn content(value: String, markup: Markup) -> MarkupContent {
    MarkupContent { kind: if markup == Markup::Markdown { MarkupKind::Markdown } else { MarkupKind::PlainText }, value }
}

fn documentation(text: String, markup: Markup) -> Option<Documentation> {
    let text = Some(text).filter(|it| !it.is_empty())?;
    Some(if markup == Markup::Markdown {
        Documentation::MarkupContent(content(text, markup))
    } else {
        Documentation::String(text)
    })
}

impl State {
    pub fn hover(&mut self, parameters: HoverParams) -> Option<Hover> {
        let markup = self.client.hover_markup;
        self.at(&parameters.text_document_position_params, |asked, offset| {
            let (span, text) = hover::hover(asked.view, offset, markup, &asked.caches.hovers)?;
            Some(Hover {
                contents: HoverContents::Markup(content(text, markup)),
                range: Some(asked.positions.range(span)),
            })
        })
    }

    pub fn completion(&mut self, parameters: CompletionParams) -> Option<CompletionResponse> {
        let trigger = parameters.context.and_then(|it| it.trigger_character);
        self.at(&parameters.text_document_position, |asked, offset| {
            let found = completion::completion(asked.view, offset, asked.output.settings, trigger.as_deref());
            let items = found.items.into_iter().map(|item| completion_item(asked, item)).collect();
            Some(CompletionResponse::List(CompletionList { is_incomplete: found.is_incomplete, items }))
        })
    }

    pub fn resolve_completion(&mut self, mut item: CompletionItem) -> CompletionItem {
        let markup = self.client.completion_markup;
        let name = item.label.trim_end_matches("[]");
        let text = match item.data.clone().unwrap_or_default() {
            Value::String(doc) => Some(paragraphs(&doc, markup)),
            data => serde_json::from_value::<(usize, String, u32, u32)>(data).ok().and_then(
                |(project, path, offset, tail)| {
                    self.in_file(&Home { project, path }, |FileRequest { view, .. }| {
                        // Typing has gone on since, either before the declaration or after it.
                        let places = [offset, (view.source.text.len() as u32).saturating_sub(tail)];
                        let mut found: Vec<_> = places.into_iter().filter_map(|it| view.source.symbol_at(it)).collect();
                        found.extend(view.source.named(None, Some(name)));
                        let symbol = found
                            .iter()
                            .find(|it| it.name == name)
                            .or(found.first().filter(|_| places[0] == places[1]))?;
                        Some(Description::render(&hover::describe(view, *symbol), markup))
                    })
                },
            ),
        };
        item.documentation = text.and_then(|it| documentation(it, markup)).or(item.documentation);
        item
    }

    pub fn signature_help(&mut self, parameters: SignatureHelpParams) -> Option<SignatureHelp> {
        let client = self.client;
        self.at(&parameters.text_document_position_params, |asked, offset| {
            let help = signature_help::signature_help(asked.view, offset, client.signature_markup)?;
            Some(SignatureHelp {
                active_signature: Some(help.active as u32),
                active_parameter: Some(help.signatures.get(help.active)?.active_parameter as u32),
                signatures: help.signatures.into_iter().map(|it| signature_information(it, client)).collect(),
            })
        })
    }

    pub fn inlay_hints(&mut self, parameters: InlayHintParams) -> Option<Vec<(Position, SmolStr)>> {
        self.in_document(&parameters.text_document.uri, |FileRequest { view, positions, output, caches }| {
            let hints = output.settings.inlay_hints.then(|| {
                inlay_hints::inlay_hints(
                    view,
                    positions.span(parameters.range),
                    output.settings.all_hints,
                    &caches.hints,
                )
            });
            Some(hints.into_iter().flatten().map(|(offset, name)| (positions.position(offset), name)).collect())
        })
    }
}

fn signature_information(signature: signature_help::Signature, client: ClientFeatures) -> SignatureInformation {
    let (text, markup) = (signature.label.text, client.signature_markup);
    let parameters =
        signature.label.parameters.into_iter().zip(signature.parameter_docs).map(|(range, doc)| ParameterInformation {
            label: match client.label_offsets {
                true => {
                    ParameterLabel::LabelOffsets([range.start, range.end].map(|at| client.encoding.len(&text[..at])))
                }
                false => ParameterLabel::Simple(text[range].into()),
            },
            documentation: documentation(doc, markup),
        });
    SignatureInformation {
        parameters: Some(parameters.collect()),
        label: text,
        documentation: documentation(signature.doc, markup),
        active_parameter: client.active_parameter_per_signature.then_some(signature.active_parameter as u32),
    }
}

fn completion_item(asked: FileRequest, item: Item) -> CompletionItem {
    let client = asked.output.client;
    let snippet = item.snippet.filter(|_| client.snippets);
    // An editor prints this straight after the label.
    let selector = item.selector.map(|it| format!(" {it}"));
    let (detail, label_details) = match (selector, item.description) {
        (detail, description) if client.label_details && (detail.is_some() || description.is_some()) => {
            (item.detail, Some(CompletionItemLabelDetails { detail, description }))
        }
        (Some(selector), _) => (item.detail.map(|it| format!("{it} //{selector}")), None),
        (None, _) => (item.detail, None),
    };
    let shows_signature = item.opens_call && snippet.is_some() && client.signature_command;
    let insert_text_format = snippet.as_ref().map(|_| InsertTextFormat::SNIPPET);
    let (text_edit, insert_text) = match (item.replaces, snippet.or(item.insert)) {
        (Some(span), text) => {
            let edit = TextEdit::new(asked.positions.range(span), text.unwrap_or_else(|| item.label.to_string()));
            (Some(CompletionTextEdit::Edit(edit)), None)
        }
        (None, text) => (None, text),
    };
    CompletionItem {
        kind: Some(completion_kind(item.kind, client.all_completion_kinds)),
        detail,
        label_details,
        sort_text: item.rank.map(|rank| format!("{rank:05}")),
        // With the whole of `function …`, the item would still match once `function ` is typed.
        filter_text: item.label.split_once(' ').filter(|_| item.kind == ItemKind::Snippet).map(|it| it.0.into()),
        insert_text_mode: item.is_indented.then_some(InsertTextMode::AS_IS),
        additional_text_edits: (!item.imports.is_empty()).then(|| text_edits(asked.positions, &item.imports)),
        command: shows_signature.then(|| Command::new("Show the signature".into(), SHOW_SIGNATURE.into(), None)),
        data: item.handle.map(|handle| match handle {
            Handle::Symbol(it) => {
                json!([asked.output.project_id, it.source.path, it.offset, it.source.text.len() as u32 - it.offset])
            }
            Handle::Export(path) => json!([asked.output.project_id, path, u32::MAX, 0]),
            Handle::Builtin(builtin) => builtin.doc.into(),
        }),
        label: item.label.into_owned(),
        text_edit,
        insert_text,
        insert_text_format,
        ..CompletionItem::default()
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
