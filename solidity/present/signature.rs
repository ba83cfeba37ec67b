//! Declarations written out on one line, for people.

use crate::sema::builtins::{Builtin, Owner};
use crate::sema::types::{Def, Function, FunctionKind, Parameter, Type};
use crate::syntax::outline::{DeclKind, MappingName, Mutability, StateMutability};
use crate::syntax::source::Symbol;
use std::fmt::Write;
use std::ops::Range;

/// A signature, and where each of its parameters is in it.
#[derive(Clone, Debug, Default)]
pub struct Label {
    pub text: String,
    pub parameters: Vec<Range<usize>>,
}

impl Label {
    fn word(&mut self, word: impl AsRef<str>) {
        let word = word.as_ref();
        if word.is_empty() {
            return;
        }
        if !self.text.is_empty() {
            self.text.push(' ');
        }
        self.text.push_str(word);
    }

    fn word_if(&mut self, condition: bool, word: &str) {
        if condition {
            self.word(word);
        }
    }

    /// Visibility, mutability, `virtual` and `override`, as far as they are written.
    fn attributes(&mut self, symbol: Symbol) {
        if let Some(visibility) = symbol.written_visibility {
            self.word(visibility.as_str());
        }
        if let Some(mutability) = symbol.state_mutability {
            self.word_if(mutability != StateMutability::Nonpayable, mutability.as_str());
        }
        if let Some(mutability) = symbol.mutability {
            self.word_if(mutability != Mutability::Mutable, mutability.as_str());
        }
        self.word_if(symbol.is_virtual, "virtual");
        self.word_if(symbol.is_override, "override");
        let overrides = &symbol.clauses().overrides;
        if !overrides.is_empty() {
            let _ = write!(self.text, "({})", joined(overrides));
        }
    }

    fn parameters(&mut self, brackets: [char; 2], parameters: impl Iterator<Item = String>) {
        self.text.push(brackets[0]);
        for parameter in parameters {
            self.text.push_str(if self.parameters.is_empty() { "" } else { ", " });
            self.parameters.push(self.text.len()..self.text.len() + parameter.len());
            self.text.push_str(&parameter);
        }
        self.text.push(brackets[1]);
    }

    fn results(&mut self, is_yul: bool, results: impl Iterator<Item = String>) {
        match results.collect::<Vec<_>>().join(", ") {
            list if list.is_empty() => {}
            list if is_yul => self.word(format!("-> {list}")),
            list => self.word(format!("returns ({list})")),
        }
    }
}

fn joined(items: &[impl ToString]) -> String {
    items.iter().map(ToString::to_string).collect::<Vec<_>>().join(", ")
}

/// As in `nodes.signature`: without body, members or value.
pub fn of_symbol(symbol: Symbol) -> Label {
    let mut label = Label::default();
    let kind = symbol.kind;
    let clauses = symbol.clauses();
    let written_type = symbol.type_name.as_ref().map(ToString::to_string).unwrap_or_default();
    match kind {
        DeclKind::Contract | DeclKind::Interface | DeclKind::Library | DeclKind::Struct | DeclKind::Enum => {
            label.word_if(symbol.is_abstract, "abstract");
            label.word(format!("{} {}", kind.as_str(), symbol.name));
            if !clauses.bases.is_empty() {
                label.word(format!("is {}", joined(&clauses.bases)));
            }
        }
        DeclKind::EnumValue => {
            label.word(format!("{}.{}", symbol.parent().map_or("", |it| &it.decl().name), symbol.name))
        }
        DeclKind::ValueType => label.word(format!("type {} is {written_type}", symbol.name)),
        DeclKind::YulVariable => label.word(format!("let {}", symbol.name)),
        DeclKind::Namespace | DeclKind::Alias => {
            if let Some(import) = symbol.source.outline.imports.iter().find(|it| it.span.contains(symbol.offset)) {
                let path = import.path_span.of(&symbol.source.text);
                label.text = match import.listed().iter().find(|it| it.span.contains(symbol.offset)) {
                    Some(listed) => format!("import {{{} as {}}} from {path}", listed.name, symbol.name),
                    None => format!("import {path} as {}", symbol.name),
                };
            }
        }
        _ if kind.is_variable() => {
            label.text = written_type;
            label.text.reserve(32);
            label.attributes(symbol);
            label.word(symbol.location.map_or("", |it| it.as_str()));
            label.word_if(symbol.is_indexed, "indexed");
            label.word(&symbol.name);
        }
        _ => {
            let is_named_by_keyword =
                symbol.name == kind.as_str() && kind.is_special_function() || symbol.name == "function";
            match kind {
                _ if is_named_by_keyword => {}
                DeclKind::YulFunction | DeclKind::Constructor => label.word("function"),
                _ => label.word(kind.as_str()),
            }
            label.word(&symbol.name);
            label.parameters(['(', ')'], symbol.parameters().map(|it| of_symbol(it).text));
            label.attributes(symbol);
            for modifier in &clauses.modifiers {
                label.word(modifier);
            }
            label.word_if(symbol.is_anonymous, "anonymous");
            label.results(kind == DeclKind::YulFunction, symbol.returns().map(|it| of_symbol(it).text));
        }
    }
    label
}

/// `T` and `U` are spelled out from `ty`, the type that the built-in has where it is used.
pub fn of_builtin(builtin: &Builtin, ty: &Type) -> Label {
    let owner = builtin.marked_owner().unwrap_or(Owner::Global);
    let spell = |written: &&str, ty: Option<&Type>| match (written.split_at(1), ty) {
        (("T" | "U", rest), Some(ty)) if !ty.is_unknown() => format!("{ty}{rest}"),
        _ => written.to_string(),
    };
    let name = owner.prefix().map_or(builtin.name.to_string(), |prefix| format!("{prefix}.{}", builtin.name));
    let mut label = Label::default();
    match (builtin.parameters, ty) {
        (Some(parameters), Type::Function(function)) => {
            label.text = if owner == Owner::Opcode { name } else { format!("function {name}") };
            let parameters = parameters.iter().zip(&function.parameters);
            label.parameters(['(', ')'], parameters.map(|(written, it)| spell(written, Some(&it.ty))));
            let results = builtin.results.iter().zip(&function.returns).map(|(written, ty)| spell(written, Some(ty)));
            label.results(owner == Owner::Opcode, results);
        }
        (_, Type::Magic(_)) => label.text = name,
        _ if owner == Owner::YulSuffix => label.text = format!(".{name}"),
        _ => label.text = format!("{} {name}", builtin.results.first().map_or(String::new(), |it| spell(it, Some(ty)))),
    }
    label
}

/// A type as a parameter has it.
fn located(ty: &Type) -> String {
    ty.location().map_or(ty.to_string(), |location| format!("{ty} {}", location.as_str()))
}

/// What is called, with a range for each of `function.parameters`. `name` stands in where nothing is declared.
pub fn of_function(function: &std::rc::Rc<Function>, name: &str) -> Label {
    let parameter = |it: &Parameter| match it.symbol {
        Some(symbol) => of_symbol(symbol).text,
        None if it.ty.is_unknown() => it.name.to_string(),
        None => format!("{} {}", located(&it.ty), it.name).trim_end().to_string(),
    };
    let text = match function.def {
        Some(Def::Builtin(builtin)) => return of_builtin(builtin, &Type::Function(function.clone())),
        Some(Def::Symbol(symbol)) => match symbol.kind {
            DeclKind::Struct => format!("struct {}", symbol.name),
            DeclKind::StateVariable => format!("function {}", symbol.name),
            kind if kind.is_contract() => "constructor".into(),
            _ => return of_symbol(symbol),
        },
        None if function.kind == FunctionKind::Cast => function.result().to_string(),
        None if function.kind == FunctionKind::Constructor => format!("new {}", function.result()),
        None => format!("function {name}").trim_end().into(),
    };
    let mut label = Label { text, parameters: Vec::new() };
    label.parameters(['(', ')'], function.parameters.iter().map(parameter));
    if matches!(function.kind, FunctionKind::Internal | FunctionKind::External) {
        label.word_if(function.kind == FunctionKind::External, "external");
        label.word_if(function.mutability != StateMutability::Nonpayable, function.mutability.as_str());
        label.results(false, function.returns.iter().map(located));
    }
    label
}

/// `_pools[PoolId id]`, where `name` is what stands before the bracket.
pub fn of_mapping(name: &str, mapping: &MappingName) -> Label {
    let mut label = Label { text: name.into(), parameters: Vec::new() };
    label.parameters(['[', ']'], [format!("{} {}", mapping.key, mapping.key_name).trim_end().to_string()].into_iter());
    label
}
