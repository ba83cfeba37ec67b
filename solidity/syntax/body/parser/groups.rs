//! Groups: what stands between a pair of brackets, blocks aside.

use super::Parser;
use super::progress::Progress;
use crate::syntax::body::error::Expected;
use crate::syntax::body::tree::Context;
use crate::syntax::text::{MAX_NESTING, Refusal};
use crate::syntax::{Keyword, Kind, TokenId};

/// The items of a group.
pub(super) struct List<T> {
    pub items: Vec<T>,
    /// The closing bracket was there.
    pub is_closed: bool,
}

impl Parser<'_> {
    pub(super) fn open_group(&mut self) -> TokenId {
        self.groups.push(self.at);
        if self.groups.len() + self.blocks > MAX_NESTING {
            self.refuse(Refusal::TooDeep);
            return self.at;
        }
        self.bump()
    }

    /// Takes the partner of the innermost open bracket, if it is there.
    pub(super) fn close_group(&mut self) -> bool {
        let Some(open) = self.groups.pop() else { return false };
        self.close(open)
    }

    pub(super) fn close(&mut self, open: TokenId) -> bool {
        if self.body.kind(open).closer() != Some(self.kind()) {
            self.error(Expected::Closer(open));
            return false;
        }
        let close = self.bump();
        self.body.partners[open.index()] = Some(close);
        self.body.partners[close.index()] = Some(open);
        true
    }

    /// Whether nothing more can belong to the innermost open bracket.
    pub(super) fn is_at_group_end(&self) -> bool {
        match self.kind() {
            Kind::End | Kind::Semicolon | Kind::OpenBrace | Kind::CloseBrace => true,
            kind if kind.closes() => self.groups.iter().rev().any(|&open| self.body.kind(open).closer() == Some(kind)),
            Kind::Keyword(keyword) if self.context == Context::Yul => {
                !matches!(keyword, Keyword::True | Keyword::False)
            }
            kind => kind.is(Keyword::starts_statement) && !self.is_at_name(),
        }
    }

    pub(super) fn is_at_item_end(&self) -> bool {
        self.is_at(Kind::Comma) || self.is_at_group_end()
    }

    /// Passes over what stands between the last part of a group and its end.
    pub(super) fn skip_to_group_end(&mut self) {
        if self.is_at_group_end() {
            return;
        }
        if let Some(&open) = self.groups.last() {
            self.error(Expected::Closer(open));
        }
        let mut progress = Progress::default();
        while !self.is_at_group_end() && progress.is_made(self) {
            self.skip();
        }
    }

    /// A list in brackets, with commas. `starts_item` says whether an item is next where a comma is missing.
    pub(super) fn list<T>(&mut self, starts_item: fn(&Self) -> bool, mut item: impl FnMut(&mut Self) -> T) -> List<T> {
        let open = self.open_group();
        let mut items = Vec::new();
        let mut has_more = !self.is_at_group_end();
        let mut progress = Progress::default();
        while has_more && progress.is_made(self) {
            let item_start = self.at;
            items.push(item(self));
            if !self.is_at_item_end() {
                self.error(Expected::CommaOrCloser(open));
                self.skip_to_next_item(item_start, starts_item);
            }
            has_more = self.eat(Kind::Comma).is_some() || !self.is_at_group_end();
        }
        let is_closed = self.close_group();
        List { items, is_closed }
    }

    /// The token at which the last item started does not start the next one too.
    fn skip_to_next_item(&mut self, last_start: TokenId, starts_item: fn(&Self) -> bool) {
        let mut progress = Progress::default();
        while !self.is_at_item_end() && (self.at == last_start || !starts_item(self)) && progress.is_made(self) {
            self.bump();
        }
    }
}
