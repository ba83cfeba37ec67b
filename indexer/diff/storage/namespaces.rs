//! Structs at slots of their own: ERC-7201 namespaces, and the storage of a diamond's facets.

use super::fields::{self, Field};
use super::{Scope, Slots, Storage};
use crate::diff::finding::{Finding, place, spell_slot};
use crate::diff::rules::Rule;
use crate::diff::{Options, Version, take_pairs};
use anyhow::Result;
use solidx::Symbol;
use solidx::analysis::Namespace;
use solidx::syntax::outline::Location;

impl<'a> Storage<'_, '_, 'a> {
    pub(super) fn namespaces(&mut self, options: &Options) -> Result<()> {
        let all_old = self.old.analysis.namespaces(self.old.contract);
        let mut new = self.new.analysis.namespaces(self.new.contract);
        if !options.allowed.contains(&Rule::NamespaceMoved) {
            for namespace in &all_old {
                ensure_slot_known(self.old, namespace)?;
            }
            for namespace in &new {
                ensure_slot_known(self.new, namespace)?;
            }
        }
        let mut old = all_old.clone();
        let pairs = take_namespace_pairs(&mut old, &mut new);

        for (old, new) in &pairs {
            self.namespace(old, new)?;
        }
        for removed in &old {
            self.namespace_removed(removed);
        }
        for added in &new {
            let kept =
                pairs.iter().find(|(old, new)| new.structure == added.structure && self.was_placed_by(old, added));
            if let Some((old, _)) = kept {
                self.namespace_moved(old, added);
            } else {
                let under = all_old.iter().find(|old| is_at(old, added) && added.id.is_some());
                self.namespace_added(added, under);
            }
        }
        Ok(())
    }

    fn namespace(&mut self, old: &Namespace<'a>, new: &Namespace<'a>) -> Result<()> {
        if old.slot.is_some() && new.slot.is_some() && old.slot != new.slot {
            self.namespace_moved(old, new);
        } else if old.id.is_some() && old.id != new.id {
            let message = format!("{} is now {}, while its accessor keeps it at {}", title(old), title(new), slot(old));
            let finding = Finding::new(Rule::StorageRelabelled, new.structure, &*new.structure.name, message);
            self.findings.push(Finding { slot: old.slot.clone(), ..finding.was(title(old)).now(title(new)) });
        }
        self.placed_structs(
            old.structure,
            new.structure,
            title(new),
            old.slot.clone().map_or(Slots::Computed, Slots::From),
        )
    }

    /// Such as one at the hash of an id. Its fields can be compared, though its slot cannot.
    pub(super) fn structs_at_computed_slots(&mut self) -> Result<()> {
        let placed =
            |version: &Version<'_, 'a>| Vec::from_iter(version.reached().iter().flat_map(|&it| placed_by(version, it)));
        let mut old = placed(self.old);
        let mut new = placed(self.new);
        let mut pairs =
            take_pairs(&mut old, &mut new, |a, b| a.structure.qualified_name() == b.structure.qualified_name());
        pairs.extend(take_pairs(&mut old, &mut new, |a, b| a.accessor.qualified_name() == b.accessor.qualified_name()));
        for (old, new) in pairs {
            let title = format!("struct {}", new.structure.qualified_name());
            self.placed_structs(old.structure, new.structure, title, Slots::Computed)?;
        }
        Ok(())
    }

    fn placed_structs(&mut self, old: Symbol<'a>, new: Symbol<'a>, title: String, slots: Slots) -> Result<()> {
        if !self.compared.insert((old, new)) {
            return Ok(());
        }
        let fields = |version: &Version<'_, 'a>, it| fields::of(version, version.resolver.struct_layout(it));
        let scope = Scope { title: Some(title), prefix: format!("{}.", new.name), holder: new, slots };
        self.layouts(&scope, &fields(self.old, old)?, &fields(self.new, new)?)
    }

    fn namespace_moved(&mut self, old: &Namespace<'a>, new: &Namespace<'a>) {
        let at = new.accessor.map_or(new.structure, |it| it.function);
        let name = &*new.structure.name;
        let by = if new.accessor.is_some() { format!("`{}`", at.name) } else { "its annotation".into() };
        let message = format!("{by} puts `{name}` at {} instead of {}, where its data stays", slot(new), slot(old));
        let finding = Finding::new(Rule::NamespaceMoved, at, name, message).was(slot(old)).now(slot(new));
        self.findings.push(Finding { slot: old.slot.clone(), ..finding });
    }

    fn namespace_removed(&mut self, old: &Namespace<'a>) {
        let order = self.old.resolver.linearization(self.old.contract);
        let was_inherited = old.id.is_some() && old.structure.contract().is_some_and(|it| order.contains(&it));
        let (rule, change) = if !was_inherited && self.new.side.same_named(old.structure).next().is_some() {
            (Rule::NamespaceUnused, "is no longer used")
        } else {
            (Rule::NamespaceRemoved, "is gone")
        };
        let message =
            format!("{} {change}, and its data stays at {}; it was at {}", title(old), slot(old), place(old.structure));
        let finding = Finding::new(rule, self.new.contract, &*old.structure.name, message).was(title(old));
        self.findings.push(Finding { slot: old.slot.clone(), ..finding });
    }

    /// `under` is the old namespace at its slot.
    fn namespace_added(&mut self, new: &Namespace<'a>, under: Option<&Namespace<'a>>) {
        let added = format!("{} is added at {}", title(new), slot(new));
        let (rule, message) = match under {
            Some(old) => (Rule::StorageInserted, format!("{added}, on the data of {}", title(old))),
            None => (Rule::StorageAdded, added),
        };
        let finding = Finding::new(rule, new.structure, &*new.structure.name, message).now(title(new));
        self.findings.push(Finding { slot: new.slot.clone(), old: under.map(title), ..finding });
        self.new_namespaces.push(new.structure);
    }

    /// Whether a further accessor of a struct should agree with the old slot: it did, or the struct has an annotation.
    fn was_placed_by(&self, old: &Namespace<'a>, new: &Namespace<'a>) -> bool {
        let Some(accessor) = new.accessor else { return false };
        if new.slot.is_none() {
            return false;
        }
        let mut placed = self.old.side.same_named(accessor.function).flat_map(|it| self.old.analysis.placed_by(it));
        new.disagreement().is_some() || placed.any(|it| it.structure == old.structure && it.slot == old.slot)
    }

    /// The field of a new namespace that a state variable seems to have become.
    pub(super) fn successor_in_namespace(&self, scope: &Scope, field: &Field) -> Option<Symbol<'a>> {
        if !scope.is_contract() {
            return None;
        }
        let mut fields = self.new_namespaces.iter().flat_map(|it| it.children());
        let owner = |symbol: Symbol| symbol.contract().map(|it| it.name.clone());
        let has_its_name = |it: &Symbol| it.name.trim_start_matches('_') == field.name().trim_start_matches('_');
        let of_its_contract =
            fields.clone().filter(has_its_name).find(|it| it.parent().and_then(owner) == owner(field.symbol));
        of_its_contract.or_else(|| fields.find(has_its_name))
    }
}

/// Takes the pairs out of the two lists, by the surest sign first.
fn take_namespace_pairs<'a>(
    old: &mut Vec<Namespace<'a>>,
    new: &mut Vec<Namespace<'a>>,
) -> Vec<(Namespace<'a>, Namespace<'a>)> {
    let all_old = old.clone();
    let all_new = new.clone();
    let is_same_named = |a: &Namespace, b: &Namespace| a.structure.name == b.structure.name;
    let has_id = |a: &Namespace, b: &Namespace| a.id.is_some() && a.id == b.id;
    let accessor = |namespace: &Namespace| namespace.accessor.map(|it| it.function.qualified_name());
    // A struct such as `AddressSlot` lies at many slots, so its name alone says nothing.
    let is_single = |all: &[Namespace], one: &Namespace| all.iter().filter(|it| is_same_named(it, one)).count() == 1;
    let mut pairs = take_pairs(old, new, |a, b| is_at(a, b) && is_same_named(a, b));
    pairs.extend(take_pairs(old, new, has_id));
    pairs.extend(take_pairs(old, new, |a, b| is_same_named(a, b) && is_single(&all_old, a) && is_single(&all_new, b)));
    pairs.extend(take_pairs(old, new, is_at));
    pairs.extend(take_pairs(old, new, |a, b| a.accessor.is_some() && accessor(a) == accessor(b)));
    pairs
}

fn is_at(one: &Namespace, other: &Namespace) -> bool {
    one.slot.is_some() && one.slot == other.slot
}

/// A struct that a function may lay over a slot in assembly, and return.
struct Placed<'a> {
    accessor: Symbol<'a>,
    structure: Symbol<'a>,
}

fn placed_by<'a>(version: &Version<'_, 'a>, function: Symbol<'a>) -> Vec<Placed<'a>> {
    let body = function.scope.of(&function.source.text);
    // Before 0.7 it was `name_slot`.
    let is_placed =
        |it: &Symbol| [".slot", "_slot"].iter().any(|suffix| body.contains(&format!("{}{suffix}", it.name)));
    let returned = function.returns().filter(|it| it.location == Some(Location::Storage)).filter(is_placed);
    let structs = returned.filter_map(|it| version.resolver.variable_type(it).symbol());
    structs.map(|structure| Placed { accessor: function, structure }).collect()
}

/// An annotation says where a struct should be. Only an accessor says where it is.
fn ensure_slot_known<'a>(version: &Version<'_, 'a>, namespace: &Namespace<'a>) -> Result<()> {
    let resolver = version.resolver;
    let structure = namespace.structure;
    let is_accessor = |function: &Symbol<'a>| {
        function.parameters().next().is_none()
            && placed_by(version, *function).iter().any(|it| it.structure == structure)
    };
    let unread = match namespace.accessor {
        Some(accessor) => namespace.slot.is_none().then_some(accessor.function),
        None => resolver.linearization(version.contract).iter().flat_map(|it| it.children()).find(is_accessor),
    };
    let Some(function) = unread else { return Ok(()) };
    Err(version.unknown(format!(
        "the slot at which `{}` ({}) puts `{}` could not be worked out; make it a constant, or compare only the \
         fields with `--allow namespace-moved`",
        function.name,
        place(function),
        structure.name
    )))
}

fn title(namespace: &Namespace) -> String {
    match &namespace.id {
        Some(id) => format!("namespace erc7201:{id}"),
        None => format!("struct {}", namespace.structure.qualified_name()),
    }
}

fn slot(namespace: &Namespace) -> String {
    namespace.slot.as_ref().map_or("an unknown slot".into(), |it| format!("slot {}", spell_slot(it)))
}
