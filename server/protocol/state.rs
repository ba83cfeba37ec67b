//! What the server holds, and how a request gets from a URI to a feature and back.

use super::activity::Activities;
use super::capabilities::ClientFeatures;
use super::diagnostics::{Diagnostics, OfDocument};
use super::positions::{LastPosition, Positions};
use crate::features::{self, Edit, Edits, PieceCache, View};
use crate::project::{Hit, Project};
use crate::settings::Settings;
use crate::workspace::{Home, Workspace};
use solidx::{Resolver, Source, Span, World};
use std::collections::HashMap;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use tower_lsp::lsp_types::*;

/// So many locations are about one step of work, with their JSON.
const HITS_PER_STEP: usize = 32;

pub struct State {
    pub workspace: Workspace,
    pub documents: HashMap<Url, Document>,
    pub diagnostics: Diagnostics,
    pub activities: Activities,
    pub settings: Settings,
    /// Counts the settings that the client has sent unasked.
    pub settings_version: u64,
    pub client: ClientFeatures,
    pub is_shut_down: bool,
}

pub struct Document {
    /// Never empty. The first answers for it.
    pub homes: Vec<Home>,
    pub version: i32,
    /// The text of a view, such as an old revision under `git:`. Its project is shown it only for a request about it,
    /// so that no search or rename from another file finds it.
    pub read_only_text: Option<String>,
    /// At its last check, an import of it or of what it imports was not found.
    pub had_missing_import: bool,
    pub diagnostics: OfDocument,
    pub sent_tokens: SentTokens,
    pub caches: Caches,
}

/// The semantic tokens that the client was given last.
#[derive(Default)]
pub struct SentTokens {
    pub id: u64,
    pub data: Vec<SemanticToken>,
}

#[derive(Default)]
pub struct Caches {
    pub hovers: features::hover::HoverCache,
    pub labels: features::completion::LabelCache,
    pub hints: PieceCache<features::inlay_hints::Hint>,
    pub tokens: PieceCache<features::semantic_tokens::Token>,
}

/// Turns a project's paths and offsets into what the client understands.
#[derive(Clone, Copy)]
pub struct Output<'a> {
    pub project: &'a Project,
    pub project_id: usize,
    pub settings: &'a Settings,
    pub client: ClientFeatures,
    documents: &'a HashMap<Url, Document>,
    last_position: &'a LastPosition,
}

/// A request about one document.
#[derive(Clone, Copy)]
pub struct FileRequest<'r, 'a> {
    pub view: View<'r, 'a>,
    pub positions: Positions<'a>,
    pub output: Output<'a>,
    pub caches: &'r Caches,
}

impl State {
    pub fn home(&mut self, uri: &Url) -> Option<Home> {
        match self.documents.get(uri) {
            Some(document) => document.homes.first().cloned(),
            None => self.workspace.homes(&file_path(uri)?).into_iter().next(),
        }
    }

    /// The files that are open for editing in these projects.
    pub fn open_in(&self, is_wanted: impl Fn(usize) -> bool) -> Vec<Url> {
        let mut open = Vec::new();
        for (uri, document) in &self.documents {
            if document.read_only_text.is_none() && document.homes.iter().any(|home| is_wanted(home.project)) {
                open.push(uri.clone());
            }
        }
        open
    }

    /// `request` may be run twice: see `Project::answer`. `None` if there is no such project.
    pub fn in_project<T>(&mut self, project_id: usize, mut request: impl FnMut(Output) -> T) -> Option<T> {
        let mut answer = None;
        self.visit_project(project_id, &mut |output| answer = Some(request(output)));
        answer
    }

    pub fn in_file<T>(&mut self, home: &Home, mut request: impl FnMut(FileRequest) -> Option<T>) -> Option<T> {
        let mut answer = None;
        self.visit_file(home, &mut |asked| answer = request(asked))?;
        answer
    }

    pub fn in_document<T>(&mut self, uri: &Url, mut request: impl FnMut(FileRequest) -> Option<T>) -> Option<T> {
        let mut answer = None;
        self.visit_document(uri, &mut |asked| answer = request(asked))?;
        answer
    }

    // The `visit_` methods take `dyn` closures, so that they are compiled once and not for each kind of request.

    fn visit_project(&mut self, project_id: usize, visit: &mut dyn FnMut(Output)) {
        let Some(project) = self.workspace.projects.get_mut(project_id) else { return };
        project.answer(|project| {
            visit(Output {
                project,
                project_id,
                settings: &self.settings,
                client: self.client,
                documents: &self.documents,
                last_position: &LastPosition::default(),
            });
        });
    }

    /// `None` if the file cannot be read.
    fn visit_file(&mut self, home: &Home, visit: &mut dyn FnMut(FileRequest)) -> Option<()> {
        self.in_project(home.project, |output| {
            let source = output.project.source(&home.path)?;
            let view = View { project: output.project, resolver: &Resolver::new(output.project), source };
            let unkept = Caches::default();
            let caches = output.document(&home.path).map_or(&unkept, |(_, document)| &document.caches);
            visit(FileRequest { view, positions: output.positions(source), output, caches });
            Some(())
        })?
    }

    /// As `visit_file`. A read-only document is shown to its project for just this long.
    fn visit_document(&mut self, uri: &Url, visit: &mut dyn FnMut(FileRequest)) -> Option<()> {
        let home = self.home(uri)?;
        let Some(text) = self.documents.get(uri).and_then(|it| it.read_only_text.clone()) else {
            return self.visit_file(&home, visit);
        };
        self.workspace.projects[home.project].open(&home.path, text);
        let outcome = catch_unwind(AssertUnwindSafe(|| self.visit_file(&home, visit)));
        self.workspace.projects[home.project].close(&home.path);
        outcome.unwrap_or_else(|panic| resume_unwind(panic))
    }

    /// As `in_document`, with the offset of the position.
    pub fn at<T>(
        &mut self,
        place: &TextDocumentPositionParams,
        mut request: impl FnMut(FileRequest, u32) -> Option<T>,
    ) -> Option<T> {
        self.in_document(&place.text_document.uri, |asked| request(asked, asked.positions.offset(place.position)))
    }
}

pub fn file_path(uri: &Url) -> Option<std::path::PathBuf> {
    if uri.scheme() == "file" { uri.to_file_path().ok() } else { None }
}

impl<'a> Output<'a> {
    pub fn document(self, path: &str) -> Option<(&'a Url, &'a Document)> {
        self.project.buffer(path)?;
        let is_this_file = |home: &Home| home.project == self.project_id && home.path == path;
        self.documents.iter().find(|(_, document)| document.homes.iter().any(is_this_file))
    }

    /// An open file keeps the URI as the client spells it.
    pub fn uri(self, path: &str) -> Option<Url> {
        match self.document(path) {
            Some((uri, _)) => Some(uri.clone()),
            None => Url::from_file_path(self.project.shown(path)).ok(),
        }
    }

    pub fn positions(self, source: &'a Source) -> Positions<'a> {
        let is_buffer = self.project.buffer(&source.path).is_some();
        Positions::new(&source.text, source.lines(), self.client.encoding, is_buffer, self.last_position)
    }

    fn with_positions<T>(self, path: &str, convert: impl FnOnce(Url, Positions) -> T) -> Option<T> {
        let text = self.project.text(path)?;
        let uri = self.uri(path)?;
        let is_buffer = self.project.buffer(path).is_some();
        let last = LastPosition::default();
        Some(convert(uri, Positions::new(text.as_str(), text.lines(), self.client.encoding, is_buffer, &last)))
    }

    pub fn location(self, location: features::Location) -> Option<Location> {
        self.with_positions(location.path, |uri, positions| Location::new(uri, positions.range(location.span)))
    }

    /// The ranges of names in a file on disk, if they can be told without reading it.
    fn plain_ranges(self, path: &str, names: impl Iterator<Item = Option<Span>>) -> Option<Vec<Range>> {
        self.project.with_line_table(path, |table| {
            let range = |name: Span| {
                let (line, column) = table.place(name)?;
                Some(Range::new(Position::new(line, column), Position::new(line, column + name.end - name.start)))
            };
            names.map(|it| range(it?)).collect()
        })
    }

    /// As `location`, for the span of one name.
    pub fn name_location(self, name: features::Location) -> Option<Location> {
        match self.plain_ranges(name.path, [Some(name.span)].into_iter()).as_deref() {
            Some(&[range]) => Some(Location::new(self.uri(name.path)?, range)),
            _ => self.location(name),
        }
    }

    /// `hits` are in the order of their paths.
    pub fn hit_locations(self, hits: &[Hit]) -> Vec<Location> {
        let mut locations = Vec::with_capacity(hits.len());
        for hits in hits.chunk_by(|a, b| a.path == b.path) {
            self.project.interrupt.step(1 + hits.len() / HITS_PER_STEP);
            let path = hits[0].path;
            let found = match self.plain_ranges(path, hits.iter().map(Hit::known_span)) {
                Some(ranges) => self.uri(path).map(|uri| (uri, ranges)),
                None => self.with_positions(path, |uri, positions| {
                    (uri, hits.iter().map(|hit| positions.range(hit.span_in(positions.text))).collect())
                }),
            };
            if let Some((uri, ranges)) = found {
                locations.extend(ranges.into_iter().map(|range| Location::new(uri.clone(), range)));
            }
        }
        locations
    }

    /// `None` if a file has gone, since half an edit is worse than none.
    pub fn workspace_edit(self, edits: &Edits) -> Option<WorkspaceEdit> {
        Some(workspace_edit(self.client, self.document_edits(edits)?))
    }

    /// As `workspace_edit`, to be joined with those of other projects.
    pub fn document_edits(self, edits: &Edits) -> Option<Vec<TextDocumentEdit>> {
        let files = edits.iter().map(|(path, edits)| {
            let version = self.document(path).map(|(_, document)| document.version);
            self.with_positions(path, |uri, positions| TextDocumentEdit {
                text_document: OptionalVersionedTextDocumentIdentifier { uri, version },
                edits: text_edits(positions, edits).into_iter().map(OneOf::Left).collect(),
            })
        });
        files.collect()
    }
}

/// In the form that the client takes.
pub fn workspace_edit(client: ClientFeatures, files: Vec<TextDocumentEdit>) -> WorkspaceEdit {
    if client.versioned_edits {
        return WorkspaceEdit { document_changes: Some(DocumentChanges::Edits(files)), ..WorkspaceEdit::default() };
    }
    let plain = |edit: OneOf<TextEdit, AnnotatedTextEdit>| match edit {
        OneOf::Left(edit) => edit,
        OneOf::Right(annotated) => annotated.text_edit,
    };
    let mut changes = HashMap::new();
    for file in files {
        changes.insert(file.text_document.uri, file.edits.into_iter().map(plain).collect());
    }
    WorkspaceEdit::new(changes)
}

pub fn text_edits(positions: Positions, edits: &[Edit]) -> Vec<TextEdit> {
    edits.iter().map(|edit| TextEdit::new(positions.range(edit.span), edit.text.clone())).collect()
}
