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
        let changes = Changes { edits: &edits, shifts: Shifts::new(&edits) };
        self.found.iter().filter_map(|finding| finding.after(&changes)).collect()
    }
}

/// How the checked text became the present one.
struct Changes<'e> {
    edits: &'e [Edit],
    shifts: Shifts,
}

impl Changes<'_> {
    /// Where `span` is now. `None` if its code has changed.
    fn carry(&self, span: Span) -> Option<Span> {
        let before = self.edits.partition_point(|it| it.span.end < span.start);
        let mut touching = self.edits[before..].iter().take_while(|it| it.span.start <= span.end);
        if touching.any(|edit| alters(edit, span)) {
            return None;
        }
        self.shifts.carry(span)
    }
}

impl Finding {
    fn new(source: &Source, mut diagnostic: Diagnostic) -> Self {
        let mut extent = diagnostic.span;
        // Of a whole contract or function, only the part up to its name is marked.
        if let Some(declared) = source.symbols_in(extent).next()
            && declared.span == extent
            && (declared.kind.is_contract() || declared.kind.is_callable())
        {
            diagnostic.span.end = declared.name_span().end.max(extent.start + 1);
            // It would otherwise go and come back with each keystroke anywhere in the contract.
            if declared.kind.is_contract() && declared.has_body() {
                extent.end = declared.scope.start;
            }
        }
        // What solc says of a whole file is about its licence or its pragmas.
        if is_about_whole_file(&diagnostic) && diagnostic.code.is_some() {
            let first = source.outline.code_pieces().iter().find(|it| it.form != Form::Pragma);
            extent.end = first.map_or(u32::MAX, |it| it.first + 1);
        }
        let is_about_unused_code = diagnostic.number().is_some_and(|it| UNNECESSARY.contains(&it));
        if is_about_unused_code && !diagnostic.is_error() || diagnostic.is_unused_import() {
            diagnostic = diagnostic.faded();
        }
        Finding { diagnostic, extent }
    }

    /// `None` if the code that it is about has changed.
    fn after(&self, changes: &Changes) -> Option<Diagnostic> {
        let Finding { diagnostic, extent } = self;
        if is_about_whole_file(diagnostic) {
            let is_untouched = changes.edits.iter().all(|edit| edit.span.start >= extent.end);
            return is_untouched.then(|| diagnostic.clone());
        }
        changes.carry(*extent)?;
        let span = changes.carry(diagnostic.span)?;
        let carry_fix = |fix: &Fix| Some(Fix { span: changes.carry(fix.span)?, ..fix.clone() });
        let fixes = diagnostic.fixes.iter().filter_map(carry_fix).collect();
        Some(Diagnostic { span, fixes, related: Vec::new(), ..diagnostic.clone() })
    }
}

fn is_about_whole_file(diagnostic: &Diagnostic) -> bool {
    diagnostic.span.end == 0
}

/// Whether an edit changes the code in `span`, or makes its first or last word longer.
fn alters(edit: &Edit, span: Span) -> bool {
    edit.span.start < span.end && span.start < edit.span.end
        || edit.span.start == span.end && edit.text.starts_with(is_name_char)
        || edit.span.end == span.start && edit.text.ends_with(is_name_char)
}
