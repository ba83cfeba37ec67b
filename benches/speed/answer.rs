//! Reads servers' answers, in each of the forms that LSP allows.

use crate::text::Position;
use serde::Deserialize;
use serde_json::Value;
use std::collections::{BTreeMap, HashSet};

/// Where a range starts.
#[derive(PartialEq, Eq, Hash)]
pub struct Location {
    pub uri: String,
    pub position: Position,
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|letter: char| !(letter.is_alphanumeric() || letter == '_' || letter == '$'))
}

pub fn has_word(text: &str, word: &str) -> bool {
    words(text).any(|it| it == word)
}

pub fn offers(completion: &Value, name: &str) -> bool {
    items(completion).any(|item| name_of(item) == Some(name))
}

/// The name of each item, in the order in which an editor lists them.
pub fn names_in_order(completion: &Value) -> Vec<String> {
    let mut items: Vec<&Value> = items(completion).collect();
    items.sort_by_key(|item| item["sortText"].as_str().or(item["label"].as_str()));
    items.into_iter().filter_map(name_of).map(String::from).collect()
}

fn items(completion: &Value) -> impl Iterator<Item = &Value> {
    list(completion.get("items").unwrap_or(completion))
}

fn name_of(item: &Value) -> Option<&str> {
    words(item["label"].as_str()?).next()
}

/// Its label.
pub fn active_parameter(help: &Value) -> Option<&str> {
    let signature = &help["signatures"][help["activeSignature"].as_u64().unwrap_or(0) as usize];
    let active = signature["activeParameter"].as_u64().or(help["activeParameter"].as_u64())?;
    let label = &signature["parameters"][active as usize]["label"];
    if let Some(text) = label.as_str() {
        return Some(text);
    }
    let [start, end] = <[usize; 2]>::deserialize(label).ok()?;
    signature["label"].as_str()?.get(start..end)
}

/// Their labels.
pub fn hints_by_position(hints: &Value) -> BTreeMap<Position, &Value> {
    list(hints).filter_map(|hint| Some((Position::deserialize(&hint["position"]).ok()?, &hint["label"]))).collect()
}

/// From a list, or from a single one.
pub fn locations(answer: &Value) -> HashSet<Location> {
    match answer {
        Value::Array(items) => items.iter().filter_map(location).collect(),
        single => location(single).into_iter().collect(),
    }
}

pub fn symbol_locations(symbols: &Value) -> HashSet<Location> {
    list(symbols).filter_map(|symbol| location(&symbol["location"])).collect()
}

fn location(value: &Value) -> Option<Location> {
    let position = Position::deserialize(&value["range"]["start"]).ok()?;
    Some(Location { uri: value["uri"].as_str()?.into(), position })
}

fn list(value: &Value) -> impl Iterator<Item = &Value> {
    value.as_array().into_iter().flatten()
}
