//! Every use of a declaration in a piece, NatSpec and operators included.

use super::{Code, Meaning, Target};
use crate::sema::resolve::Place;
use crate::syntax::body::{Context, Form};
use crate::syntax::natspec::{Tag, TagKind, own_tags};
use crate::syntax::outline::{DeclKind, Path};
use crate::syntax::source::Symbol;
use crate::syntax::text::Span;
use crate::syntax::words::is_name_char;
use crate::syntax::{Kind, TokenId};
use rustc_hash::FxHashSet;

/// Numbered as in `raw_ref.access`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    Read = 0,
    Write = 1,
    /// A name after `@param`, `@return` or `@inheritdoc`.
    Doc = 2,
    Operator = 3,
}

#[derive(Clone, Copy, Debug)]
pub struct Use<'a> {
    pub span: Span,
    pub target: Symbol<'a>,
    pub access: Access,
}

impl<'a> Code<'_, 'a> {
    /// The use that this token is. A write counts as a read here: `analysis::Accesses` tells them apart.
    pub fn reference_at(&self, at: TokenId) -> Option<Use<'a>> {
        let (target, access) = match self.body.kind(at) {
            Kind::Name => (self.target(at)?, Access::Read),
            _ => (self.operator_function(at)?, Access::Operator),
        };
        Some(Use { span: self.body.token_span(at), target, access })
    }

    /// The uses in the piece's NatSpec, then those in its code.
    pub fn references(&self) -> impl Iterator<Item = Use<'a>> {
        self.doc_uses().into_iter().chain(self.body.tokens().iter().filter_map(|at| self.reference_at(at)))
    }

    /// Those of `names` that the piece may take from the top level of its file, in code or after `@inheritdoc`.
    /// A field, a parameter or a member of the contract that merely has such a name does not count.
    pub fn file_level_names(&self, names: &FxHashSet<&str>) -> FxHashSet<&'a str> {
        let body = &*self.body;
        let mut found = FxHashSet::default();
        if matches!(body.form, Form::Import | Form::Pragma) {
            return found;
        }
        for at in body.tokens().iter() {
            let word = body.word(at);
            if names.contains(word) && !found.contains(word) && self.may_be_file_level(at) {
                found.insert(word);
            }
        }
        let inherited = body.gap_before(TokenId::FIRST).of(body.text).split("@inheritdoc").skip(1);
        let bases = inherited.filter_map(|rest| rest.trim_start().split(|c| !is_name_char(c)).next());
        found.extend(bases.filter(|base| names.contains(base)));
        found
    }

    fn may_be_file_level(&self, at: TokenId) -> bool {
        let body = &*self.body;
        if body.kind(at) != Kind::Name || body.kind_before(at) == Kind::Dot {
            return false;
        }
        // In half-typed code, a use can look like a declaration.
        if !body.errors.is_empty() {
            return true;
        }
        let Some(expr) = body.named_by(at) else { return false };
        // In `Token Token`, the first is never meant as the variable.
        let is_path = body[expr].context == Context::Path;
        let hides = |symbol: Symbol| symbol.parent().is_some() && !(is_path && symbol.kind.is_variable());
        let is_inner = |target: &Target| target.symbol().is_some_and(hides);
        match self.meaning(at) {
            Meaning::Uses(target) => !is_inner(&target),
            Meaning::Ambiguous(targets) => !targets.iter().all(is_inner),
            Meaning::Declares(_) | Meaning::Unknown => true,
        }
    }

    pub fn doc_uses(&self) -> Vec<Use<'a>> {
        let Some(owner) = self.owner() else { return Vec::new() };
        let mut uses = Vec::new();
        for tag in own_tags(owner) {
            let target = match (&tag.kind, tag.position) {
                (TagKind::Return, _) if owner.kind == DeclKind::StateVariable => {
                    uses.extend(self.returned_field(owner, &tag));
                    continue;
                }
                _ if tag.name.is_empty() => continue,
                (TagKind::Inheritdoc, _) => {
                    uses.extend(self.inheritdoc_uses(owner, &tag));
                    continue;
                }
                (TagKind::Param, Some(position)) if !owner.kind.is_contract() => {
                    owner.children().nth(position).filter(|it| it.name == tag.name)
                }
                (TagKind::Return, Some(position)) => owner.returns().nth(position),
                _ => None,
            };
            if let Some(target) = target {
                uses.push(Use { span: tag.name_span, target, access: Access::Doc });
            }
        }
        uses
    }

    /// The getter of a struct returns its fields, and `@return` names them.
    fn returned_field(&self, variable: Symbol<'a>, tag: &Tag) -> Option<Use<'a>> {
        let returned = self.resolver.variable_type(variable).innermost().symbol()?;
        if returned.kind != DeclKind::Struct {
            return None;
        }
        let name = tag.text.split(|c| !is_name_char(c)).next().unwrap_or_default();
        let field = returned.children().find(|it| it.name == name)?;
        let start = tag.name_span.start;
        Some(Use { span: Span::new(start, start + name.len() as u32), target: field, access: Access::Doc })
    }

    /// One for each name of the path in `@inheritdoc Tokens.IERC20`.
    fn inheritdoc_uses(&self, owner: Symbol<'a>, tag: &Tag) -> Vec<Use<'a>> {
        let mut uses = Vec::new();
        let mut path = Vec::new();
        let mut start = tag.name_span.start;
        for name in tag.name.split('.') {
            path.push(name.into());
            let span = Span::new(start, start + name.len() as u32);
            if let Some(target) = self.resolver.resolve_one(Place::of(owner), &Path(path.clone().into()))
                && (target.kind.is_contract() || target.kind == DeclKind::Namespace)
            {
                uses.push(Use { span, target, access: Access::Doc });
            }
            start = span.end + ".".len() as u32;
        }
        uses
    }
}
