//! The NatSpec that applies to a declaration, with what it inherits.

use super::{Place, Resolver};
use crate::syntax::natspec::{Tag, TagKind, own_tags};
use crate::syntax::outline::{DeclKind, Path};
use crate::syntax::source::Symbol;
use rustc_hash::FxHashSet;

impl<'a> Resolver<'a> {
    /// Its own tags, then those that it inherits and lacks. An `@inheritdoc` stays only if it leads nowhere.
    pub fn docs(&self, symbol: Symbol<'a>) -> Vec<Tag> {
        // Go up to the declaration that inherits no docs, then hand its tags back down.
        let mut overrides = Vec::new();
        let mut seen = FxHashSet::default();
        let mut current = symbol;
        let mut tags = own_tags(symbol);
        while let Some(base) = self.doc_source(current, &tags) {
            if base == symbol || !seen.insert(base) {
                break;
            }
            overrides.push((current, tags));
            current = base;
            tags = own_tags(base);
        }
        for (derived, own) in overrides.into_iter().rev() {
            tags = Self::inherit_docs(derived, own, tags);
        }
        tags
    }

    fn doc_source(&self, symbol: Symbol<'a>, tags: &[Tag]) -> Option<Symbol<'a>> {
        match tags.iter().find(|tag| tag.kind == TagKind::Inheritdoc) {
            Some(tag) => self.inheritdoc_source(symbol, &tag.name),
            None if tags.is_empty() => self.implicit_source(symbol),
            None => None,
        }
    }

    fn inherit_docs(symbol: Symbol<'a>, mut tags: Vec<Tag>, inherited: Vec<Tag>) -> Vec<Tag> {
        tags.retain(|tag| tag.kind != TagKind::Inheritdoc);
        let own = tags.len();
        for mut tag in inherited {
            let is_own = tags[..own].iter().any(|it| it.kind == tag.kind && it.position == tag.position);
            if is_own || matches!(tag.kind, TagKind::Other(_)) {
                continue;
            }
            let renamed = match (&tag.kind, tag.position) {
                (TagKind::Param, Some(position)) => symbol.parameters().nth(position),
                (TagKind::Return, Some(position)) => symbol.returns().nth(position),
                _ => None,
            };
            // An unnamed parameter keeps the base's name, the only way to tell which one is meant.
            if let Some(renamed) = renamed.filter(|it| !it.name.is_empty() || it.kind == DeclKind::Return) {
                tag.name = renamed.name.to_string();
            }
            tags.push(tag);
        }
        tags
    }

    /// What the docs say of one parameter, return value, field or enum value in its owner's comment.
    pub fn doc_in_owner(&self, symbol: Symbol<'a>) -> Option<String> {
        let owner = symbol.parent()?;
        let (kind, position) = match symbol.kind {
            DeclKind::Return => (TagKind::Return, owner.returns().position(|it| it == symbol)?),
            DeclKind::Parameter | DeclKind::Field | DeclKind::EnumValue => {
                (TagKind::Param, owner.children().position(|it| it == symbol)?)
            }
            _ => return None,
        };
        let tag = self.docs(owner).into_iter().find(|tag| tag.kind == kind && tag.position == Some(position))?;
        if tag.text.is_empty() { None } else { Some(tag.text) }
    }

    /// The contract that `@inheritdoc name` on `symbol` names.
    pub fn inheritdoc_contract(&self, symbol: Symbol<'a>, name: &str) -> Option<Symbol<'a>> {
        let path = Path(name.split('.').map(Into::into).collect());
        self.resolve_one(Place::of(symbol), &path).filter(|it| it.kind.is_contract())
    }

    fn inheritdoc_source(&self, symbol: Symbol<'a>, name: &str) -> Option<Symbol<'a>> {
        let named = self.inheritdoc_contract(symbol, name)?;
        if !self.linearization(symbol.contract()?)[1..].contains(&named) {
            return None;
        }
        let name = if symbol.kind.is_special_function() { None } else { Some(&*symbol.name) };
        let order = self.linearization(named);
        order.iter().flat_map(|&it| it.source.named(Some(it), name)).find(|&it| self.could_override(symbol, it))
    }

    /// solc's rule for a declaration with no docs: it overrides just one, whose parameters have the same names.
    fn implicit_source(&self, symbol: Symbol<'a>) -> Option<Symbol<'a>> {
        let [base] = self.overridden(symbol)[..] else { return None };
        let names = |it: Symbol<'a>| it.parameters().map(|it| &it.decl().name);
        (symbol.kind == DeclKind::StateVariable || names(symbol).eq(names(base))).then_some(base)
    }
}
