//! The rules of `solidx diff`. Their names are public, and docs/diff-rules.md lists each.

use clap::ValueEnum;
use clap::builder::PossibleValue;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    Breaking,
    Warning,
    Info,
}

impl Severity {
    pub fn as_str(self) -> &'static str {
        match self {
            Severity::Breaking => "breaking",
            Severity::Warning => "warning",
            Severity::Info => "info",
        }
    }
}

macro_rules! rules {
    ($($rule:ident = $name:literal, $severity:ident, $description:literal;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Rule { $($rule,)* }

        impl Rule {
            pub const ALL: &[Rule] = &[$(Rule::$rule,)*];

            pub fn name(self) -> &'static str {
                match self { $(Rule::$rule => $name,)* }
            }

            pub fn severity(self) -> Severity {
                match self { $(Rule::$rule => Severity::$severity,)* }
            }

            pub fn description(self) -> &'static str {
                match self { $(Rule::$rule => $description,)* }
            }
        }
    };
}

rules! {
    ContractRemoved = "contract-removed", Breaking, "A deployable contract or an interface is gone";
    ContractAdded = "contract-added", Info, "A deployable contract or an interface is new";

    StorageInserted = "storage-inserted", Breaking, "A new variable lies on the data of an old one";
    StorageDeleted = "storage-deleted", Breaking, "A variable is gone, and its data stays";
    StorageMoved = "storage-moved", Breaking, "A variable has another slot or offset";
    StorageRenamed = "storage-renamed", Breaking, "A variable has another name, and no tag says so";
    StorageRetyped = "storage-retyped", Breaking, "A variable reads its data as another type";
    StorageResized = "storage-resized", Breaking, "The elements of an array have another size";
    EnumChanged = "enum-changed", Breaking, "A stored number stands for another member of its enum";
    ValueTypeChanged = "value-type-changed", Breaking, "A stored value type has another underlying type";
    GapMoved = "gap-moved", Breaking, "A storage gap ends at another slot";
    LayoutMoved = "layout-moved", Breaking, "The whole layout starts at another slot";
    NamespaceRemoved = "namespace-removed", Breaking, "A namespace is gone, and its data stays";
    NamespaceMoved = "namespace-moved", Breaking, "An accessor puts a namespace at another slot";
    StorageRelabelled = "storage-relabelled", Warning, "A variable has another type that reads its data alike";
    StorageGrown = "storage-grown", Warning, "A struct or an array grows where it lies";
    NamespaceUnused = "namespace-unused", Warning, "A contract no longer reaches a namespace that is still declared";
    StorageAdded = "storage-added", Info, "A variable or a namespace is new, in unused storage";

    FunctionRemoved = "function-removed", Breaking, "A function is gone";
    EventRemoved = "event-removed", Breaking, "An event is gone";
    ParametersChanged = "parameters-changed", Breaking, "A function or an event takes other types";
    ReturnsChanged = "returns-changed", Breaking, "A function returns other types";
    IndexedChanged = "indexed-changed", Breaking, "An event has other topics";
    PayableRemoved = "payable-removed", Breaking, "A function no longer takes ether";
    ViewRemoved = "view-removed", Breaking, "A view or pure function may now change state";
    ErrorRemoved = "error-removed", Warning, "An error is gone, or takes other types";
    ParameterRenamed = "parameter-renamed", Warning, "A parameter, a return value or a part of one has another name";
    InterfaceIdChanged = "interface-id-changed", Warning, "An interface has another ERC-165 id";
    MutabilityChanged = "mutability-changed", Info, "A function's mutability changes in a way that breaks no call";
    AbiAdded = "abi-added", Info, "A function, an event or an error is new";

    ModifierRemoved = "modifier-removed", Warning, "An entry point has lost a modifier";
    GuardRemoved = "guard-removed", Warning, "An entry point has lost a condition on msg.sender";
    AccessOpened = "access-opened", Warning, "An entry point that was restricted is no longer";
    DelegatecallAdded = "delegatecall-added", Warning, "An entry point has gained a delegatecall";
    UnguardedWrite = "unguarded-write", Warning, "A new entry point that a stranger can call writes state";
}

impl ValueEnum for Rule {
    fn value_variants<'a>() -> &'a [Self] {
        Rule::ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(self.name()).help(self.description()))
    }
}

#[cfg(test)]
mod tests {
    use super::Rule;

    #[test]
    fn the_manual_lists_each_rule_with_its_severity() {
        let manual = include_str!("../../docs/diff-rules.md");
        for rule in Rule::ALL {
            let row = format!("\n| `{}` | {} |", rule.name(), rule.severity().as_str());
            assert!(manual.contains(&row), "{row}");
        }
    }
}
