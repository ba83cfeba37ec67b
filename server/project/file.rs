//! A source that the server holds, and how it compares with what was indexed.

use super::{Project, Stamp};
use crate::index::{Binding, FileId};
use solidx::syntax::compare::Alignment;
use solidx::syntax::text::Lines;
use solidx::{Outline, Source};
use std::cell::{Cell, OnceCell};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Change {
    None,
    /// Only in what other files cannot see: bodies, comments, layout.
    Inside,
    /// In its declarations or directives; also a file that is new or gone.
    Surface,
}

pub struct File {
    pub source: Source,
    /// `None` for a buffer.
    pub stamp: Option<Stamp>,
    /// The request that used it last.
    pub used_at: Cell<u64>,
    /// The epoch of the disk in which its stamp was last taken.
    pub checked_in: Cell<u64>,
    /// How many edits of the buffer have changed its surface.
    pub surface_edits: u64,
    /// The number of the buffer's last edit among all of the project's.
    pub last_edit: u64,
    is_indexed_text: OnceCell<bool>,
    change: OnceCell<Change>,
    alignment: OnceCell<Alignment>,
    indexed: OnceCell<Option<Source>>,
    bindings: OnceCell<Vec<Binding>>,
}

fn is_indexed_text(project: &Project, path: &str, text: &str) -> bool {
    let index = project.index.as_ref();
    index.and_then(|index| index.text(index.file(path)?.id)).is_some_and(|indexed| indexed == text)
}

fn stored_outline(project: &Project, path: &str, text: &str) -> Option<Outline> {
    let index = project.index.as_ref()?;
    Outline::decode(&index.outline(index.file(path)?.id)?, text)
}

impl File {
    pub fn new(project: &Project, path: &str, text: String, stamp: Option<Stamp>) -> File {
        let is_same = stamp.is_some_and(|it| project.was_found_same(path, it)) || is_indexed_text(project, path, &text);
        let outline = is_same.then(|| stored_outline(project, path, &text)).flatten();
        let outline = outline.unwrap_or_else(|| Outline::parse(&text));
        let mut source = Source::new(path.into(), text, outline, |written| project.resolve_import(path, written));
        project.compiler.apply_to(&mut source);
        let (change, alignment, indexed, bindings) = Default::default();
        File {
            source,
            stamp,
            used_at: project.request.into(),
            surface_edits: 0,
            last_edit: 0,
            checked_in: project.epoch.clone(),
            is_indexed_text: is_same.into(),
            change,
            alignment,
            indexed,
            bindings,
        }
    }

    pub fn forget_comparison(&mut self) {
        (self.is_indexed_text, self.change, self.alignment) = Default::default();
    }

    pub fn forget_index(&mut self) {
        self.forget_comparison();
        (self.indexed, self.bindings) = Default::default();
    }

    pub fn is_indexed_text(&self, project: &Project) -> bool {
        *self.is_indexed_text.get_or_init(|| self.stored(project).is_some_and(|it| it.text == self.source.text))
    }

    /// The file as it was indexed.
    pub fn indexed(&self, project: &Project) -> Option<&Source> {
        if self.is_indexed_text(project) { Some(&self.source) } else { self.stored(project) }
    }

    fn stored(&self, project: &Project) -> Option<&Source> {
        let load = || {
            let (index, path) = (project.index.as_ref()?, &self.source.path);
            let text = index.text(index.file(path)?.id)?;
            let outline = stored_outline(project, path, &text).unwrap_or_else(|| Outline::parse(&text));
            Some(Source::new(path.clone(), text, outline, |_| None))
        };
        self.indexed.get_or_init(load).as_ref()
    }

    pub fn change(&self, project: &Project) -> Change {
        *self.change.get_or_init(|| match self.indexed(project) {
            Some(_) if self.is_indexed_text(project) => Change::None,
            Some(indexed) if indexed.outline.surface() == self.source.outline.surface() => Change::Inside,
            _ => Change::Surface,
        })
    }

    /// The pieces whose rows can still hold.
    pub fn alignment(&self, project: &Project) -> &Alignment {
        self.alignment.get_or_init(|| match self.indexed(project) {
            Some(indexed) if self.change(project) < Change::Surface => Alignment::new(indexed, &self.source),
            _ => Alignment::default(),
        })
    }

    /// Where the byte at `offset` was when the file was indexed, if its piece is as it was.
    pub fn indexed_offset(&self, project: &Project, offset: u32) -> Option<u32> {
        // Just after a keystroke, the piece has mostly changed its length. That spares comparing all the others.
        if self.alignment.get().is_none() {
            let position = self.source.outline.piece_index(offset);
            let length = |source: &Source| source.outline.pieces.get(position).map(|it| it.span.end - it.span.start);
            if length(self.indexed(project)?) != length(&self.source) {
                return None;
            }
        }
        self.alignment(project).back(offset)
    }

    /// The target of the use that was at `offset` when the file was indexed.
    pub fn binding(&self, project: &Project, offset: u32) -> Option<(FileId, u32)> {
        let index = project.index.as_ref()?;
        let load = || index.file(&self.source.path).map_or(Vec::new(), |file| index.bindings(file.id));
        let bindings = self.bindings.get_or_init(load);
        let binding = &bindings[bindings.binary_search_by_key(&offset, |it| it.offset).ok()?];
        Some((binding.target_file, binding.target_offset))
    }
}

/// A file's text with its lines.
pub enum Text<'a> {
    Held(&'a Source),
    Read(String, OnceCell<Lines>),
}

impl Text<'_> {
    pub fn read(text: String) -> Self {
        Text::Read(text, OnceCell::new())
    }

    pub fn as_str(&self) -> &str {
        match self {
            Text::Held(source) => &source.text,
            Text::Read(text, _) => text,
        }
    }

    pub fn lines(&self) -> &Lines {
        match self {
            Text::Held(source) => source.lines(),
            Text::Read(text, lines) => lines.get_or_init(|| Lines::new(text)),
        }
    }
}
