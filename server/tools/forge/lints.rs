//! Reads what `forge lint --json` reports, which has the form of rustc's diagnostics.

use super::Copies;
use crate::features::diagnostics::{Diagnostic, Fix, Origin, Severity};
use serde_json::Value;
use solidx::Span;

/// A lint has a name for its code, which an error of forge's parser has not.
pub fn read(report: &Value, copies: &Copies) -> Option<Diagnostic> {
    let code = report["code"]["code"].as_str().filter(|it| it.starts_with(char::is_alphabetic))?;
    let primary = report["spans"].as_array()?.iter().find(|it| it["is_primary"] == true)?;
    let severity = if report["level"] == "warning" { Severity::Warning } else { Severity::Info };
    let message = report["message"].as_str()?;
    let lint =
        Diagnostic::new(Origin::ForgeLint, severity, Some(code.into()), span_of(primary, copies)?, message.into());

    let children = report["children"].as_array().map_or(&[][..], Vec::as_slice);
    let link = children.iter().filter_map(|it| it["message"].as_str()).find(|it| it.starts_with("https://"));
    let fixes = children.iter().filter_map(|it| suggestion(it, code, copies)).collect();
    Some(Diagnostic { link: link.map(String::from), fixes, ..lint })
}

fn suggestion(child: &Value, code: &str, copies: &Copies) -> Option<Fix> {
    let [place] = &child["spans"].as_array()?[..] else { return None };
    // The others are examples, or have placeholders.
    let is_complete =
        matches!(place["suggestion_applicability"].as_str(), None | Some("MachineApplicable" | "MaybeIncorrect"));
    let text = place["suggested_replacement"].as_str()?;
    if !is_complete || Copies::is_altered(text) {
        return None;
    }
    Some(Fix {
        title: format!("Apply forge's suggestion for `{code}`"),
        span: span_of(place, copies)?,
        text: text.into(),
    })
}

/// Its place in the original of the linted copy.
fn span_of(place: &Value, copies: &Copies) -> Option<Span> {
    let linted = copies.files.first()?;
    if !place["file_name"].as_str()?.replace('\\', "/").ends_with(&linted.name) {
        return None;
    }
    let offset = |key: &str| u32::try_from(place[key].as_u64()?).ok();
    copies.to_original.carry(Span::new(offset("byte_start")?, offset("byte_end")?))
}
