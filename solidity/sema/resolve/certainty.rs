//! Whether a name that was not found certainly does not exist, or may be declared in what could not be read.

use super::{Place, Resolver};
use crate::sema::types::Type;
use crate::syntax::body::Form;
use crate::syntax::outline::{DeclKind, ImportedNames};
use crate::syntax::source::{Source, Symbol};
use crate::syntax::text::Span;

impl<'a> Resolver<'a> {
    /// Whether a part of a declaration's head or fields is missing from the outline.
    pub fn is_unread(&self, symbol: Symbol<'a>) -> bool {
        symbol.is_incomplete
    }

    /// Where a contract may declare something that the outline lacks.
    pub fn first_unread(&self, contract: Symbol<'a>) -> Option<u32> {
        let source = contract.source;
        source.first_gap()?;
        let mut pieces = source.outline.pieces_in(contract.span);
        if let Some(piece) = pieces.find(|it| it.may_hide_declarations()) {
            return Some(piece.first);
        }
        // After a `}` too many, the rest of the contract stands outside it.
        let after = source.outline.pieces_in(Span::new(contract.span.end, u32::MAX));
        let mut before_next_contract = after.take_while(|it| it.form != Form::ContractHead);
        let stray_end = before_next_contract.find(|it| it.form == Form::ContractEnd)?;
        Some(stray_end.first)
    }

    /// Whether `name` may be declared in a part of `source` that was not read.
    pub(super) fn may_hide(&self, source: &Source, name: &str) -> bool {
        source.first_gap().is_some() && source.text.contains(name)
    }

    /// Whether every declaration of `name` at the top level of a file would be found.
    pub fn knows_file_scope(&self, source: &'a Source, name: &str) -> bool {
        let is_whole = |file: &&'a Source| {
            let mut imports = file.imports();
            !self.may_hide(file, name)
                && imports.all(|(import, target)| match &import.names {
                    ImportedNames::All => target.and_then(|path| self.world.source(path)).is_some(),
                    ImportedNames::Namespace => true,
                    // If such a name is not found, the import is at fault.
                    ImportedNames::Listed(names) => {
                        names.iter().all(|it| it.local() != name) || !self.file_scope(file, Some(name)).is_empty()
                    }
                })
        };
        self.opened_by(source).iter().all(is_whole)
    }

    /// Whether every member of a contract with this name would be found.
    pub fn knows_contract(&self, contract: Symbol<'a>, name: &str) -> bool {
        self.knows_bases(contract) && !self.linearization(contract).iter().any(|it| self.may_hide(it.source, name))
    }

    /// Whether every declaration of `name` that can be seen from `place` would be found.
    pub fn knows_scope(&self, place: Place<'a>, name: &str) -> bool {
        place.member_scope().is_none_or(|it| self.knows_contract(it, name)) && self.knows_file_scope(place.source, name)
    }

    /// Whether every member of `ty` with this name would be found at `place`.
    pub fn knows_members(&self, place: Place<'a>, ty: &Type<'a>, name: &str) -> bool {
        let knows_declared = |symbol: Symbol<'a>| match symbol.kind {
            DeclKind::Contract | DeclKind::Interface | DeclKind::Library => self.knows_contract(symbol, name),
            _ => !symbol.is_incomplete,
        };
        match ty {
            _ if ty.is_partly_unknown() => false,
            Type::Module(source) => self.knows_file_scope(source, name),
            Type::Super(contract) => knows_declared(*contract),
            Type::Name(named) | Type::Info(named) => {
                named.symbol().is_none_or(knows_declared) && place.contract.is_none_or(|it| self.knows_bases(it))
            }
            Type::Magic(_) => true,
            _ => ty.symbol().is_none_or(knows_declared) && !self.may_attach(place, ty, name),
        }
    }
}
