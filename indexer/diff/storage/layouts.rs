//! Compares two lists of fields: a contract's variables, a namespace, or a struct inside either.

use super::fields::{self, Field};
use super::{Scope, Storage};
use crate::diff::finding::{Finding, Row, SideBySide, place};
use crate::diff::rules::Rule;
use anyhow::Result;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

impl<'a> Storage<'_, '_, 'a> {
    pub(super) fn layouts(&mut self, scope: &Scope<'a>, old: &[Field<'a>], new: &[Field<'a>]) -> Result<()> {
        let first = self.findings.len();
        let continuations = fields::continuations(old, new);
        let continued: BTreeSet<usize> = continuations.iter().flatten().copied().collect();
        // The places that the table marks.
        let mut broken = BTreeSet::new();
        let mut mark = |findings: &[Finding], fields: &[&Field]| {
            if findings.iter().any(Finding::is_breaking) {
                broken.extend(fields.iter().map(|it| it.start()));
            }
        };
        // Causes come before the moves that follow from them.
        for (index, field) in new.iter().enumerate() {
            if continued.contains(&index) || field.is_gap() {
                continue;
            }
            let before = self.findings.len();
            self.added(scope, field, old);
            mark(&self.findings[before..], &[field]);
        }
        if let Some((gap, finding)) = super::gaps::first_moved(scope, old, new, &continuations) {
            let before = self.findings.len();
            self.report(scope, gap, finding);
            mark(&self.findings[before..], &[gap]);
        }
        for (field, continuation) in old.iter().zip(&continuations).filter(|(it, _)| !it.is_gap()) {
            let before = self.findings.len();
            let continuation = continuation.map(|index| &new[index]);
            match continuation {
                Some(continuation) => self.continued(scope, field, continuation)?,
                None => self.deleted(scope, field),
            }
            mark(&self.findings[before..], &[field, continuation.unwrap_or(field)]);
        }

        let mut lacking =
            self.findings[first..].iter_mut().filter(|it| it.is_breaking() && it.layout.is_none()).peekable();
        if lacking.peek().is_some() {
            let table = Arc::new(side_by_side(scope, old, new, &|it| broken.contains(&it.start())));
            for finding in lacking {
                finding.layout = Some(table.clone());
            }
        }
        Ok(())
    }

    fn added(&mut self, scope: &Scope<'a>, field: &Field<'a>, old: &[Field<'a>]) {
        let name = scope.name(field);
        let position = scope.position(field);
        let after = old.iter().skip(old.partition_point(|it| it.end() <= field.start()));
        let finding = match after.take_while(|it| it.start() < field.end()).find(|it| !it.is_gap()) {
            Some(under) => {
                let message = format!(
                    "`{name}` is inserted at {position}, on the data of `{}`; declare it after the last, or in a gap",
                    under.declaration()
                );
                Finding::new(Rule::StorageInserted, field.symbol, name, message).was(under.declaration())
            }
            None => {
                let message = format!("`{name}` ({}) is added at {position}", field.ty);
                Finding::new(Rule::StorageAdded, field.symbol, name, message)
            }
        };
        self.report(scope, field, finding.now(field.declaration()));
    }

    fn deleted(&mut self, scope: &Scope<'a>, field: &Field<'a>) {
        let name = scope.name(field);
        let remedy = match self.successor_in_namespace(scope, field) {
            Some(successor) => format!(
                "`{}` at {} is in a namespace and starts empty; keep the old version of {} for a deployed proxy",
                successor.qualified_name(),
                place(successor),
                successor.contract().or(field.symbol.parent()).map_or("the contract", |it| &it.decl().name),
            ),
            None => "its data stays there, so keep it declared".into(),
        };
        let message = format!("`{name}` ({}) is gone from {}; {remedy}", field.ty, scope.position(field));
        self.report(
            scope,
            field,
            Finding::new(Rule::StorageDeleted, scope.holder, name, message).was(field.declaration()),
        );
    }

    fn continued(&mut self, scope: &Scope<'a>, old: &Field<'a>, new: &Field<'a>) -> Result<()> {
        let name = scope.name(new);
        if !new.is_at(old) {
            let message = format!("`{name}` moves from {} to {}", old.position(), scope.position(new));
            let finding = Finding::new(Rule::StorageMoved, new.symbol, &name, message);
            self.report(scope, old, finding.was(old.position()).now(new.position()));
        }
        if old.name() != new.name() && new.renamed_from().as_deref() != Some(old.name()) {
            let message = format!(
                "`{name}` takes the place of `{0}` at {1}; if it is the same variable, tag it `@custom:oz-renamed-from {0}`",
                old.name(),
                scope.position(old)
            );
            let finding = Finding::new(Rule::StorageRenamed, new.symbol, &name, message);
            self.report(scope, old, finding.was(old.name()).now(new.name()));
        }
        self.field_types(scope, old, new)
    }
}

pub(super) fn side_by_side(
    scope: &Scope,
    old: &[Field],
    new: &[Field],
    is_broken: &dyn Fn(&Field) -> bool,
) -> SideBySide {
    let mut rows: BTreeMap<_, Row> = BTreeMap::new();
    for field in old.iter().chain(new) {
        rows.entry(field.start()).or_insert_with(|| Row {
            slot: field.slot.clone(),
            offset: field.offset,
            old: None,
            new: None,
            is_broken: is_broken(field),
        });
    }
    for field in old {
        rows.entry(field.start()).and_modify(|row| row.old = Some(cell(field)));
    }
    for field in new {
        rows.entry(field.start()).and_modify(|row| row.new = Some(cell(field)));
    }
    SideBySide { title: scope.title.clone().unwrap_or("storage".into()), rows: rows.into_values().collect() }
}

/// `Vault.total: uint256`
fn cell(field: &Field) -> String {
    let name = if field.symbol.contract().is_some() { field.symbol.qualified_name() } else { field.name().into() };
    format!("{name}: {}", field.ty)
}
