//! Joins the diagnostics of a file, and publishes them or answers a pull. No diagnostic is both published and pulled.

use super::super::backend::Backend;
use super::super::positions::Positions;
use super::super::state::{FileRequest, Output, State, file_path};
use super::{Published, Pulled};
use crate::features;
use crate::features::diagnostics::{self, Duplicates, Findings, Severity};
use crate::workspace::Home;
use std::collections::BTreeMap;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

const FIRST_RESULT_ID: u64 = 0;

/// How the diagnostics of open files reach the client. Those of closed files are always published.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Delivery {
    #[default]
    Push,
    /// It pulls after its own edits, and when it is told to.
    Pull,
    /// It pulls, but cannot be told to. What is found later than its pull is published.
    PullAndPush,
}

/// The diagnostics of an open file.
#[derive(Default)]
struct Shown {
    own: Vec<Diagnostic>,
    /// Those of solc and forge.
    others: Vec<Diagnostic>,
}

impl Backend {
    /// Checks and publishes all that is due.
    pub(super) async fn deliver_due(&self) {
        loop {
            let should_stop = self.inbox.turn().await;
            let has_worked = self.with_state(|state| state.deliver_next(&should_stop));
            // One is taken at a time and sent at once, so that they stay in order whoever sends them.
            while let Ok(Some(report)) = self.with_state(|state| state.diagnostics.outbox.pop_front()) {
                self.client.publish_diagnostics(report.uri, report.diagnostics, report.version).await;
            }
            if has_worked == Ok(false) {
                break;
            }
        }
        if self.with_state(|state| std::mem::take(&mut state.diagnostics.needs_refresh)) == Ok(true) {
            let client = self.client.clone();
            tokio::spawn(async move { client.workspace_diagnostic_refresh().await });
        }
    }

    pub async fn pull_diagnostics(&self, parameters: DocumentDiagnosticParams) -> Result<DocumentDiagnosticReport> {
        let uri = &parameters.text_document.uri;
        let previous = parameters.previous_result_id.as_deref();
        loop {
            let should_stop = self.inbox.urgent_turn().await;
            if let Some(report) = self.with_state(|state| state.pull(uri, previous, &should_stop))? {
                self.diagnostics_due.notify_one();
                return Ok(report);
            }
        }
    }
}

impl State {
    /// One step of the work that is due. False if there was none.
    fn deliver_next(&mut self, should_stop: &dyn Fn() -> bool) -> bool {
        if let Some(uri) = self.diagnostics.due.pop_front() {
            match self.shown(&uri, should_stop) {
                Some(shown) => self.deliver(uri, shown),
                None => self.diagnostics.due.push_front(uri),
            }
            return true;
        }
        let is_due = std::mem::take(&mut self.diagnostics.are_closed_files_due);
        if is_due {
            self.publish_closed_files();
        }
        is_due
    }

    fn deliver(&mut self, uri: Url, Shown { own, others }: Shown) {
        let Some(document) = self.documents.get(&uri) else { return };
        let version = document.version;
        let last_pull = document.diagnostics.pulled.as_ref();
        // Just after an edit a pull is on its way. Later it may never come, as for a file in a hidden tab.
        let is_just_changed = document.homes.iter().any(|home| self.diagnostics.changed.contains(home));
        let will_pull = is_just_changed && last_pull.is_none_or(|pull| pull.version != version);
        let pulled = last_pull.map_or(&[][..], |pull| &pull.items);
        let mut all = own;
        match self.client.diagnostics {
            Delivery::Push => all.extend(others),
            Delivery::Pull => {
                all.extend(others);
                self.diagnostics.needs_refresh |= pulled != all && !will_pull;
                all.clear();
            }
            Delivery::PullAndPush => {
                if will_pull {
                    all.clear();
                }
                remove_pulled(&mut all, pulled);
                all.extend(others);
            }
        }
        let last = self.diagnostics.published.get(&uri);
        let has_changed = match self.client.diagnostics {
            Delivery::Push if self.settings.diagnostics => {
                last.is_none_or(|last| last.version != Some(version) || last.items != all)
            }
            _ => last.map_or(&[][..], |it| &it.items) != all,
        };
        if has_changed {
            self.diagnostics.published.insert(uri.clone(), Published { version: Some(version), items: all.clone() });
            self.diagnostics.outbox.push_back(PublishDiagnosticsParams::new(uri, all, Some(version)));
        }
    }

    /// `None` if `should_stop` has put the check off.
    fn pull(
        &mut self,
        uri: &Url,
        previous: Option<&str>,
        should_stop: &dyn Fn() -> bool,
    ) -> Option<DocumentDiagnosticReport> {
        self.follow_changes();
        let Shown { own: mut items, others } = self.shown(uri, should_stop)?;
        if self.client.diagnostics != Delivery::PullAndPush {
            items.extend(others);
        }
        let Some(document) = self.documents.get_mut(uri) else { return Some(full_report(None, items)) };
        let id = match &document.diagnostics.pulled {
            None => FIRST_RESULT_ID,
            Some(last) if last.items == items => last.id,
            Some(last) => last.id + 1,
        };
        document.diagnostics.pulled = Some(Pulled { id, version: document.version, items: items.clone() });
        self.diagnostics.make_due(uri);
        let result_id = id.to_string();
        // The numbers start again when a file is opened again, so the first says nothing of what the client has.
        if id != FIRST_RESULT_ID && previous == Some(&result_id) {
            return Some(unchanged_report(result_id));
        }
        Some(full_report(Some(result_id), items))
    }

    /// `None` if `should_stop` has put the check off.
    fn shown(&mut self, uri: &Url, should_stop: &dyn Fn() -> bool) -> Option<Shown> {
        if !self.settings.diagnostics || self.documents.get(uri).is_none_or(|it| it.read_only_text.is_some()) {
            return Some(Shown::default());
        }
        if !self.update_own(uri, should_stop) {
            return None;
        }
        let shown = self.in_document(uri, |request @ FileRequest { positions, output, .. }| {
            let convert = |all: &[_]| all.iter().map(|found| lsp_diagnostic(output, positions, found)).collect();
            let (own, others) = request.diagnostics();
            Some(Shown { own: convert(own), others: convert(&others) })
        });
        Some(shown.unwrap_or_default())
    }

    /// A closed file shows the errors that a save has left in it, or else those found for an open file that imports it.
    fn stored_errors(&self) -> BTreeMap<Home, Vec<Findings>> {
        let mut sources: BTreeMap<Home, Vec<Findings>> = BTreeMap::new();
        for (home, broken) in &self.diagnostics.broken {
            sources.insert(home.clone(), vec![broken.own.clone(), broken.compiled.clone()]);
        }
        for (uri, Home { project, .. }) in self.editable() {
            for (path, findings) in &self.documents[&uri].diagnostics.imported {
                sources.entry(Home { project, path: path.clone() }).or_insert_with(|| vec![findings.clone()]);
            }
        }
        sources
    }

    fn closed_file_report(&mut self, home: &Home, stored: &[Findings]) -> Option<(Url, Vec<Diagnostic>)> {
        self.in_file(home, |FileRequest { view, positions, output, .. }| {
            let errors = stored.iter().flat_map(|findings| findings.in_text(&view.source.text));
            let items = errors.map(|error| lsp_diagnostic(output, positions, &error)).collect();
            Some((output.uri(&home.path)?, items))
        })
    }

    fn publish_closed_files(&mut self) {
        let mut reports: BTreeMap<Url, Vec<Diagnostic>> = BTreeMap::new();
        if self.settings.diagnostics {
            for (home, stored) in self.stored_errors() {
                reports.extend(self.closed_file_report(&home, &stored));
            }
        }
        for uri in self.diagnostics.published.keys() {
            reports.entry(uri.clone()).or_default();
        }
        let mut reports = Vec::from_iter(reports.into_iter().filter(|(uri, _)| !self.documents.contains_key(uri)));
        // A client may take two spellings of a URI for one file, so the one that is cleared goes first.
        reports.sort_by_key(|(_, items)| !items.is_empty());
        for (uri, items) in reports {
            let last = self.diagnostics.published.remove(&uri).unwrap_or_default();
            if !items.is_empty() {
                self.diagnostics.published.insert(uri.clone(), Published { version: None, items: items.clone() });
            }
            if last.version.is_some() || last.items != items {
                let is_cleared = items.is_empty();
                self.diagnostics.outbox.push_back(PublishDiagnosticsParams::new(uri.clone(), items, None));
                if is_cleared {
                    self.publish_other_spellings(&uri);
                }
            }
        }
    }

    /// Sends again what was published for the same file under another URI, such as one with `%40` for `@`.
    fn publish_other_spellings(&mut self, cleared: &Url) {
        let Some(file) = file_path(cleared) else { return };
        for (uri, Published { version, items }) in &self.diagnostics.published {
            if !items.is_empty() && self.documents.contains_key(uri) && file_path(uri).as_ref() == Some(&file) {
                self.diagnostics.outbox.push_back(PublishDiagnosticsParams::new(uri.clone(), items.clone(), *version));
            }
        }
    }

    /// Makes `FileRequest::diagnostics` current.
    pub fn update_diagnostics(&mut self, uri: &Url) {
        self.follow_changes();
        self.update_own(uri, &|| false);
    }
}

impl<'a> FileRequest<'_, 'a> {
    /// solidx's own diagnostics of an open file, and those of the other programs that say something else.
    pub fn diagnostics(self) -> (&'a [diagnostics::Diagnostic], Vec<diagnostics::Diagnostic>) {
        let source = self.view.source;
        let Some((_, document)) = self.output.document(&source.path) else { return (&[], Vec::new()) };
        let held = &document.diagnostics;
        let own = self.own_diagnostics();
        let mut others = [&held.compiled, &held.linted].map(|findings| findings.in_text(&source.text)).concat();
        // Duplicates were dropped when they came. These are the ones that an edit has made since.
        if !others.is_empty() {
            let duplicates = Duplicates::new(source, own);
            others.retain(|other| duplicates.with_same_code(other).is_none());
        }
        (own, others)
    }

    pub fn own_diagnostics(self) -> &'a [diagnostics::Diagnostic] {
        let document = self.output.document(&self.view.source.path);
        document.and_then(|(_, document)| document.diagnostics.own.as_deref()).unwrap_or_default()
    }
}

fn full_report(result_id: Option<String>, items: Vec<Diagnostic>) -> DocumentDiagnosticReport {
    DocumentDiagnosticReport::Full(RelatedFullDocumentDiagnosticReport {
        related_documents: None,
        full_document_diagnostic_report: FullDocumentDiagnosticReport { result_id, items },
    })
}

fn unchanged_report(result_id: String) -> DocumentDiagnosticReport {
    DocumentDiagnosticReport::Unchanged(RelatedUnchangedDocumentDiagnosticReport {
        related_documents: None,
        unchanged_document_diagnostic_report: UnchangedDocumentDiagnosticReport { result_id },
    })
}

fn remove_pulled(all: &mut Vec<Diagnostic>, pulled: &[Diagnostic]) {
    let mut by_start: BTreeMap<Position, Vec<&Diagnostic>> = BTreeMap::new();
    for diagnostic in pulled {
        by_start.entry(diagnostic.range.start).or_default().push(diagnostic);
    }
    let was_pulled = |item: &Diagnostic| by_start.get(&item.range.start).is_some_and(|there| there.contains(&item));
    all.retain(|item| !was_pulled(item));
}

fn lsp_diagnostic(output: Output, positions: Positions, found: &diagnostics::Diagnostic) -> Diagnostic {
    let severity = match found.severity {
        Severity::Error => DiagnosticSeverity::ERROR,
        Severity::Warning => DiagnosticSeverity::WARNING,
        Severity::Info => DiagnosticSeverity::INFORMATION,
        Severity::Hint => DiagnosticSeverity::HINT,
    };
    let mut related = Vec::new();
    if output.client.related_information {
        for note in &found.related {
            if let Some(location) = output.location(features::Location { path: &note.path, span: note.span }) {
                related.push(DiagnosticRelatedInformation { location, message: note.message.clone() });
            }
        }
    }
    let link = found.link.as_ref().and_then(|link| link.parse().ok());
    Diagnostic {
        range: positions.range(found.span),
        severity: Some(severity),
        code: found.code.as_ref().map(|it| NumberOrString::String(it.to_string())),
        code_description: link.map(|href| CodeDescription { href }),
        source: Some(found.origin.as_str().into()),
        message: found.message.clone(),
        related_information: if related.is_empty() { None } else { Some(related) },
        tags: (found.is_unnecessary && output.client.diagnostic_tags).then(|| vec![DiagnosticTag::UNNECESSARY]),
        data: None,
    }
}
