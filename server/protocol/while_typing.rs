//! Hover, signature help and inlay hints, in LSP's terms.

use super::capabilities::ClientFeatures;
use super::json::{self, Written};
use super::state::{FileRequest, State};
use crate::features::{hover, inlay_hints, signature_help};
use solidx::present::describe::Markup;
use tower_lsp::lsp_types::*;

fn content(value: String, markup: Markup) -> MarkupContent {
    MarkupContent { kind: if markup == Markup::Markdown { MarkupKind::Markdown } else { MarkupKind::PlainText }, value }
}

pub fn documentation(text: String, markup: Markup) -> Option<Documentation> {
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

    pub fn inlay_hints(&mut self, parameters: InlayHintParams) -> Option<Written> {
        self.in_document(&parameters.text_document.uri, |FileRequest { view, positions, output, caches }| {
            let hints = output.settings.inlay_hints.then(|| {
                inlay_hints::inlay_hints(
                    view,
                    positions.span(parameters.range),
                    output.settings.all_hints,
                    &caches.hints,
                )
            });
            Some(json::parameter_hints(&hints.unwrap_or_default(), positions))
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
