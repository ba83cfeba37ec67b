//! Hover, signature help and inlay hints, in LSP's terms.

use super::capabilities::ClientFeatures;
use super::reply::{Encoded, Reply};
use super::state::{FileRequest, State};
use crate::features::{hover, inlay_hints, signature_help};
use serde::Serialize;
use solidx::present::describe::Markup;
use tower_lsp::lsp_types::*;

/// LSP's `InlayHint`. That of lsp-types owns its label, and a file has thousands.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct BorrowedHint<'a> {
    position: Position,
    label: &'a str,
    kind: InlayHintKind,
    padding_right: bool,
}

fn content(value: String, markup: Markup) -> MarkupContent {
    MarkupContent { kind: if markup == Markup::Markdown { MarkupKind::Markdown } else { MarkupKind::PlainText }, value }
}

pub fn documentation(text: String, markup: Markup) -> Option<Documentation> {
    if text.is_empty() {
        return None;
    }
    Some(match markup {
        Markup::Markdown => Documentation::MarkupContent(content(text, markup)),
        Markup::Plain => Documentation::String(text),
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

    /// The result is a list of `InlayHint`.
    pub fn inlay_hints(&mut self, parameters: InlayHintParams, reply: &Reply) -> Option<Encoded> {
        self.in_document(&parameters.text_document.uri, |FileRequest { view, positions, output, caches }| {
            let settings = output.settings;
            let found = if settings.inlay_hints {
                inlay_hints::inlay_hints(view, positions.span(parameters.range), settings.all_hints, &caches.hints)
            } else {
                Vec::new()
            };
            let hints = found.iter().map(|(offset, hint)| BorrowedHint {
                position: positions.position(*offset),
                label: &hint.label,
                kind: InlayHintKind::PARAMETER,
                padding_right: true,
            });
            Some(reply.encode(&hints.collect::<Vec<_>>()))
        })
    }
}

fn signature_information(signature: signature_help::Signature, client: ClientFeatures) -> SignatureInformation {
    let text = signature.label.text;
    let markup = client.signature_markup;
    let mut parameters = Vec::new();
    for (range, doc) in signature.label.parameters.into_iter().zip(signature.parameter_docs) {
        let label = if client.label_offsets {
            ParameterLabel::LabelOffsets([range.start, range.end].map(|at| client.encoding.len(&text[..at])))
        } else {
            ParameterLabel::Simple(text[range].into())
        };
        parameters.push(ParameterInformation { label, documentation: documentation(doc, markup) });
    }
    SignatureInformation {
        parameters: Some(parameters),
        label: text,
        documentation: documentation(signature.doc, markup),
        active_parameter: client.active_parameter_per_signature.then_some(signature.active_parameter as u32),
    }
}
