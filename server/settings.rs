//! What the user can set in the editor.

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use std::path::{Path, PathBuf};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum CompletionMode {
    /// The project's names, whatever the scope
    Fast,
    /// What is in scope, ranked
    Full,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Settings {
    pub auto_index: bool,
    pub completion_mode: CompletionMode,
    pub call_parentheses: bool,
    pub inlay_hints: bool,
    pub all_hints: bool,
    pub references_lens: bool,
    pub implementations_lens: bool,
    pub test_lens: bool,
    pub diagnostics: bool,
    pub lint: bool,
    pub profile: Option<String>,
    pub solc: Option<String>,
    pub forge: Option<String>,
    pub trusted_projects: Vec<PathBuf>,
}

impl Default for Settings {
    fn default() -> Self {
        Settings {
            auto_index: true,
            completion_mode: CompletionMode::Full,
            call_parentheses: true,
            inlay_hints: true,
            all_hints: false,
            references_lens: true,
            implementations_lens: true,
            test_lens: true,
            diagnostics: true,
            lint: true,
            profile: None,
            solc: None,
            forge: None,
            trusted_projects: Vec::new(),
        }
    }
}

/// A client sends the settings bare, or under `solidx`.
fn table_in(sent: &Value) -> Option<&Map<String, Value>> {
    sent.get("solidx").unwrap_or(sent).as_object()
}

impl Settings {
    /// Whether `sent` has any of them.
    pub fn are_in(sent: &Value) -> bool {
        let Some(sent) = table_in(sent) else { return false };
        let known = serde_json::to_value(Settings::default()).unwrap_or_default();
        sent.keys().any(|key| known.get(key).is_some())
    }

    /// Takes the settings that `sent` has, and says what is wrong with any that it cannot.
    pub fn update(&mut self, sent: &Value) -> Vec<String> {
        let Some(sent) = table_in(sent) else { return Vec::new() };
        let mut faults = Vec::new();
        for (key, value) in sent {
            let mut all = serde_json::to_value(&*self).unwrap_or_default();
            let Some(slot) = all.get_mut(key) else { continue };
            *slot = match value {
                // Editors send an unset text as "", and Lua cannot tell an empty list from an empty table.
                Value::String(text) if text.is_empty() => Value::Null,
                Value::Object(table) if table.is_empty() => Value::Array(Vec::new()),
                other => other.clone(),
            };
            match serde_json::from_value(all) {
                Ok(updated) => *self = updated,
                Err(_) if value.is_null() => {}
                Err(error) => faults.push(format!("The setting `{key}` is ignored: {error}.")),
            }
        }
        faults
    }

    /// The Foundry profile. Empty for the default one.
    pub fn profile_name(&self) -> String {
        self.profile.clone().or_else(|| std::env::var("FOUNDRY_PROFILE").ok()).unwrap_or_default()
    }

    /// Whether a compiler that the project at `root` names may run.
    pub fn trusts(&self, root: &Path) -> bool {
        let Ok(root) = dunce::canonicalize(root) else { return false };
        let folders = self.trusted_projects.iter().filter(|it| it.is_absolute());
        folders.filter_map(|it| dunce::canonicalize(it).ok()).any(|it| it == root)
    }
}
