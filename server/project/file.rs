//! A source that the server holds, and how it compares with what was indexed.

use super::{FileStamp, Project};
use crate::cache::{Basis, Cached, Clock, Done, Stamp};
use crate::index::Binding;
use solidx::syntax::compare::Alignment;
use solidx::syntax::text::Lines;
use solidx::{Outline, Source};
use std::cell::OnceCell;

/// How a file differs from what was indexed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Difference {
    None,
    /// Only in what other files cannot see: bodies, comments, layout.
    Inside,
    /// In its declarations or directives; also a file that is new or gone.
    Surface,
}

pub struct File {
    pub source: Source,
    /// `None` for a buffer.
    pub stamp: Option<FileStamp>,
    /// Done at its first use in each request.
    pub imports_checked: Done,
    /// Done at its first use after the disk was touched.
    pub stamp_checked: Done,
    /// Rests on its text and the index.
    comparison: Cached<Comparison>,
    /// Rests on the index.
    rows: Cached<Rows>,
}

#[derive(Default)]
struct Comparison {
    is_indexed_text: OnceCell<bool>,
    difference: OnceCell<Difference>,
    alignment: OnceCell<Alignment>,
}

/// What the index has of the file.
#[derive(Default)]
struct Rows {
    source: OnceCell<Option<Source>>,
    bindings: OnceCell<Vec<Binding>>,
}

fn stored_text(project: &Project, path: &str) -> Option<String> {
    let index = project.index.as_ref()?;
    index.text(index.file(path)?.id)
}

fn stored_outline(project: &Project, path: &str, text: &str) -> Option<Outline> {
    let index = project.index.as_ref()?;
    Outline::decode(&index.outline(index.file(path)?.id)?, text)
}

fn comparison_stamp(clock: &Clock, path: &str) -> Stamp {
    clock.stamp(&[Basis::Buffer(path), Basis::Index])
}

impl File {
    pub fn new(project: &Project, path: &str, text: String, stamp: Option<FileStamp>) -> File {
        let is_indexed_text = stamp.is_some_and(|stamp| project.was_found_same(path, stamp))
            || stored_text(project, path).is_some_and(|stored| stored == text);
        let stored = if is_indexed_text { stored_outline(project, path, &text) } else { None };
        let outline = stored.unwrap_or_else(|| Outline::parse(&text));
        let mut source = Source::new(path.into(), text, outline, |written| project.resolve_import(path, written));
        project.compiler.apply_to(&mut source);

        let clock = project.clock.borrow();
        let comparison = Comparison { is_indexed_text: is_indexed_text.into(), ..Comparison::default() };
        File {
            source,
            stamp,
            imports_checked: Done::at(clock.stamp(&[Basis::Request])),
            stamp_checked: Done::at(clock.stamp(&[Basis::Disk])),
            comparison: Cached::new(comparison_stamp(&clock, path), comparison),
            rows: Cached::new(clock.stamp(&[Basis::Index]), Rows::default()),
        }
    }

    /// Only a buffer needs this. A closed file is dropped when its text or the index changes.
    pub fn renew(&mut self, clock: &Clock) {
        self.comparison.renew(comparison_stamp(clock, &self.source.path));
        self.rows.renew(clock.stamp(&[Basis::Index]));
    }

    pub fn is_indexed_text(&self, project: &Project) -> bool {
        let compare = || self.stored(project).is_some_and(|stored| stored.text == self.source.text);
        *self.comparison.latest().is_indexed_text.get_or_init(compare)
    }

    /// The file as it was indexed.
    pub fn indexed(&self, project: &Project) -> Option<&Source> {
        if self.is_indexed_text(project) { Some(&self.source) } else { self.stored(project) }
    }

    fn stored(&self, project: &Project) -> Option<&Source> {
        let load = || {
            let path = &self.source.path;
            let text = stored_text(project, path)?;
            let outline = stored_outline(project, path, &text).unwrap_or_else(|| Outline::parse(&text));
            Some(Source::new(path.clone(), text, outline, |_| None))
        };
        self.rows.latest().source.get_or_init(load).as_ref()
    }

    pub fn difference(&self, project: &Project) -> Difference {
        *self.comparison.latest().difference.get_or_init(|| match self.indexed(project) {
            Some(_) if self.is_indexed_text(project) => Difference::None,
            Some(indexed) if indexed.outline.surface() == self.source.outline.surface() => Difference::Inside,
            _ => Difference::Surface,
        })
    }

    /// The pieces whose rows can still hold.
    pub fn alignment(&self, project: &Project) -> &Alignment {
        self.comparison.latest().alignment.get_or_init(|| match self.indexed(project) {
            Some(indexed) if self.difference(project) < Difference::Surface => Alignment::new(indexed, &self.source),
            _ => Alignment::default(),
        })
    }

    /// Where the byte at `offset` was when the file was indexed, if its piece is as it was.
    pub fn indexed_offset(&self, project: &Project, offset: u32) -> Option<u32> {
        // Just after a keystroke, the piece has mostly changed its length. That spares comparing all the others.
        if self.comparison.latest().alignment.get().is_none() {
            let position = self.source.outline.piece_index(offset);
            let length = |source: &Source| {
                let span = source.outline.pieces.get(position)?.span;
                Some(span.end - span.start)
            };
            if length(self.indexed(project)?) != length(&self.source) {
                return None;
            }
        }
        self.alignment(project).back(offset)
    }

    /// The binding of the use that was at `offset` when the file was indexed.
    pub fn binding(&self, project: &Project, offset: u32) -> Option<&Binding> {
        let index = project.index.as_ref()?;
        let load = || index.file(&self.source.path).map_or(Vec::new(), |file| index.bindings(file.id));
        let bindings = self.rows.latest().bindings.get_or_init(load);
        let position = bindings.binary_search_by_key(&offset, |binding| binding.offset).ok()?;
        bindings.get(position)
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
