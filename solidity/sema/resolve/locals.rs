//! Parameters, locals, and the variables and functions of Yul.

use super::{Place, Resolver};
use crate::syntax::outline::DeclKind;
use crate::syntax::source::Symbol;
use crate::syntax::text::Span;
use std::rc::Rc;

/// The function around a place, and what decides which of its declarations can be named there.
#[derive(Clone, Copy)]
struct Frame<'a> {
    function: Symbol<'a>,
    /// Yul functions see no variable from outside.
    yul_function: Option<Symbol<'a>>,
    offset: u32,
    /// Before 0.5 a local was seen in its whole function.
    is_hoisted: bool,
}

impl<'a> Frame<'a> {
    fn at(Place { source, offset, .. }: Place<'a>) -> Option<Self> {
        let mut yul_function = None;
        for around in source.symbols_around(offset) {
            if around.kind == DeclKind::YulFunction && yul_function.is_none() {
                yul_function = Some(around);
            }
            if around.kind.is_callable() {
                return Some(Frame { function: around, yul_function, offset, is_hoisted: source.hoists_locals() });
            }
        }
        None
    }

    fn declarations(self) -> impl DoubleEndedIterator<Item = Symbol<'a>> {
        let Span { start, end } = self.function.span;
        self.function.source.symbols_in(Span::new(start + 1, end)).filter(|it| !it.name.is_empty())
    }

    fn sees(self, local: Symbol<'a>) -> bool {
        let is_in_scope = local.scope.touches(self.offset) || self.is_hoisted && local.kind == DeclKind::Local;
        let is_reachable =
            self.yul_function.is_none() || local.kind == DeclKind::YulFunction || local.parent() == self.yul_function;
        is_in_scope && is_reachable
    }
}

impl<'a> Resolver<'a> {
    /// The parameters, locals and Yul functions that can be named at `place`, innermost first.
    pub fn locals(&self, place: Place<'a>) -> impl Iterator<Item = Symbol<'a>> {
        let visible =
            Frame::at(place).into_iter().flat_map(|frame| frame.declarations().rev().filter(move |&it| frame.sees(it)));
        visible.filter(|&it| !self.is_spurious(it))
    }

    /// The innermost of those with this name that passes `test`.
    pub fn local(&self, place: Place<'a>, name: &str, test: impl Fn(Symbol<'a>) -> bool) -> Option<Symbol<'a>> {
        let frame = Frame::at(place)?;
        let sorted = || {
            let mut all: Vec<_> = frame.declarations().collect();
            all.sort_by_key(|it| (&it.decl().name, it.scope.start));
            all.into()
        };
        let all = self.remember(&self.memos.locals, frame.function, Rc::default, sorted).ok()?;
        let in_scope_by_now = all.partition_point(|local| (&*local.name, local.scope.start) <= (name, place.offset));
        let (before, after) = all.split_at(in_scope_by_now);
        let hoisted = if frame.is_hoisted { after } else { &[] };
        let has_name = |local: &&Symbol| local.name == name;
        let earlier = before.iter().rev().take_while(has_name);
        let later = hoisted.iter().take_while(has_name);
        let mut nearest = earlier.chain(later).copied();
        nearest.find(|&it| frame.sees(it) && test(it) && !self.is_spurious(it))
    }

    /// Whether a local is only a half-typed word, which is no type, above a line such as `total = 1;`.
    pub fn is_spurious(&self, variable: Symbol<'a>) -> bool {
        if variable.kind != DeclKind::Local || variable.location.is_some() {
            return false;
        }
        let before_name = Span::new(variable.span.start, variable.offset).of(&variable.source.text);
        let name_starts_line = before_name.trim_end_matches([' ', '\t']).ends_with(['\n', '\r']);
        name_starts_line && self.variable_type(variable).is_partly_unknown()
    }
}
