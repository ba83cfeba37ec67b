//! What another program found in a text, carried along while that text is edited.

use super::{Diagnostic, Fix};
use crate::features::Edit;
use solidx::check::codes;
use solidx::edit::text_diff::{self, Shifts};
use solidx::syntax::body::Form;
use solidx::syntax::words::is_name_char;
use solidx::{Source, Span};

/// solc's codes for an unused local, an unused parameter and unreachable code.
const UNNECESSARY: [u32; 3] = [codes::UNUSED_LOCAL, codes::UNUSED_PARAMETER, codes::UNREACHABLE_CODE];

#[derive(Clone, Default)]
pub struct Findings {
    /// The text that was checked. It is empty where nothing was found.
    text: String,
    found: Vec<Finding>,
}

#[derive(Clone)]
struct Finding {
    diagnostic: Diagnostic,
    /// The code that it is about, of which the diagnostic may mark only the start.
    extent: Span,
}

impl Findings {
    pub fn new(checked: &Source, diagnostics: Vec<Diagnostic>) -> Self {
        let found: Vec<Finding> = diagnostics.into_iter().map(|it| Finding::new(checked, it)).collect();
        Findings { text: if found.is_empty() { String::new() } else { checked.text.clone() }, found }
    }

    pub fn is_empty(&self) -> bool {
        self.found.is_empty()
    }

    /// Those whose code is still in `text`, at the places that it has there.
    pub fn in_text(&self, text: &str) -> Vec<Diagnostic> {
        if self.is_empty() || self.text == text {
            return self.found.iter().map(|it| it.diagnostic.clone()).collect();
        }
        let edits = text_diff::edits(&self.text, text);
        let shifts = Shifts::new(&edits);
        let carry = |span: Span| {
            let before = edits.partition_point(|it| it.span.end < span.start);
            let mut touching = edits[before..].iter().take_while(|it| it.span.start <= span.end);
            if touching.any(|it| alters(it, span)) {
                return None;
            }
            shifts.carry(span)
        };
        let carried = self.found.iter().filter_map(|Finding { diagnostic, extent }| {
            if diagnostic.span.end == 0 {
                return edits.iter().all(|it| it.span.start >= extent.end).then(|| diagnostic.clone());
            }
            carry(*extent)?;
            let fixes = diagnostic.fixes.iter().filter_map(|it| Some(Fix { span: carry(it.span)?, ..it.clone() }));
            let (span, fixes) = (carry(diagnostic.span)?, fixes.collect());
            Some(Diagnostic { span, fixes, related: Vec::new(), ..diagnostic.clone() })
        });
        carried.collect()
    }
}

impl Finding {
    fn new(source: &Source, mut diagnostic: Diagnostic) -> Self {
        let mut extent = diagnostic.span;
        let declared = source.symbols_in(extent).next().filter(|it| it.span == extent);
        if let Some(declared) = declared.filter(|it| it.kind.is_contract() || it.kind.is_callable()) {
            diagnostic.span.end = declared.name_span().end.max(extent.start + 1);
            // It would otherwise go and come back with each keystroke anywhere in the contract.
            if declared.kind.is_contract() && declared.has_body() {
                extent.end = declared.scope.start;
            }
        }
        // What solc says of a whole file is about its licence or its pragmas.
        if diagnostic.span.end == 0 && diagnostic.code.is_some() {
            let first = source.outline.code_pieces().iter().find(|it| it.form != Form::Pragma);
            extent.end = first.map_or(u32::MAX, |it| it.first + 1);
        }
        let is_unnecessary = diagnostic.number().is_some_and(|it| UNNECESSARY.contains(&it));
        let is_unnecessary = !diagnostic.is_error() && is_unnecessary || diagnostic.is_unused_import();
        Finding { diagnostic: if is_unnecessary { diagnostic.faded() } else { diagnostic }, extent }
    }
}

/// Whether an edit changes the code in `span`, or makes its first or last word longer.
fn alters(edit: &Edit, span: Span) -> bool {
    edit.span.start < span.end && span.start < edit.span.end
        || edit.span.start == span.end && edit.text.starts_with(is_name_char)
        || edit.span.end == span.start && edit.text.ends_with(is_name_char)
}
