//! The output of `solc --standard-json`.

use crate::compilers::results::Gas;
use serde::Deserialize;
use serde_json::Value;
use serde_json::value::RawValue;
use solidx::Span;
use solidx::check::{Diagnostic, DiagnosticCode, Origin, Severity};
use std::collections::BTreeMap;

#[derive(Deserialize)]
pub struct Response<'a> {
    #[serde(default)]
    pub errors: Vec<Message>,
    #[serde(default, borrow)]
    pub sources: BTreeMap<String, Tree<'a>>,
    #[serde(default)]
    pub contracts: BTreeMap<String, BTreeMap<String, Value>>,
}

#[derive(Deserialize)]
pub struct Tree<'a> {
    #[serde(borrow)]
    pub ast: Option<&'a RawValue>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Message {
    pub severity: Severity,
    pub r#type: String,
    pub message: String,
    pub error_code: Option<String>,
    pub source_location: Option<Location>,
}

impl Message {
    pub fn to_diagnostic(&self) -> Diagnostic {
        let offset = |given: i64| u32::try_from(given).unwrap_or_default();
        let span = self.source_location.as_ref().map(|it| Span::new(offset(it.start), offset(it.end)));
        let code = self.error_code.as_deref().map(DiagnosticCode::from);
        Diagnostic::new(Origin::Solc, self.severity, code, span.unwrap_or_default(), self.message.clone())
    }
}

/// An offset is -1 where the whole file is meant.
#[derive(Deserialize)]
pub struct Location {
    pub file: String,
    pub start: i64,
    pub end: i64,
}

/// `estimates` is a contract's `evm.gasEstimates`.
pub fn read_gas(contract: &str, estimates: &Value) -> Vec<Gas> {
    let mut all = Vec::new();
    let mut add = |function: Option<&String>, cost: &Value| {
        if let Some(cost) = cost.as_str() {
            all.push(Gas { contract: contract.into(), function: function.cloned(), cost: cost.into() });
        }
    };
    for visibility in ["external", "internal"] {
        for (signature, cost) in estimates[visibility].as_object().into_iter().flatten() {
            add(Some(signature), cost);
        }
    }
    add(None, &estimates["creation"]["totalCost"]);
    all
}
