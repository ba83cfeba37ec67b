//! Gets the user's settings from the client, which may send them or wait to be asked.

use super::backend::Backend;
use super::state::State;
use crate::settings::Settings;
use serde_json::{Value, json};
use std::time::Duration;
use tower_lsp::lsp_types::*;

const WATCHED: [&str; 5] = ["**/*.sol", "**/foundry.toml", "**/hardhat.config.*", "**/remappings.txt", "**/.solidx.db"];

/// How long background work waits for the first answer. A later one still counts.
const FIRST_ANSWER_WAIT: Duration = Duration::from_secs(5);

impl Backend {
    pub fn configure(&self, state: &mut State, sent: &Value) {
        let before = state.settings.clone();
        for fault in state.settings.update(sent) {
            self.warn_once(fault);
        }
        if state.settings != before && !state.workspace.projects.is_empty() {
            let projects = (0..state.workspace.projects.len()).collect();
            self.refresh_projects(state, projects);
            self.refresh_client(state.client);
        }
    }

    /// Nothing should be run under settings that the user may have changed.
    pub async fn await_first_settings(&self) {
        let backend = self.clone();
        // tower-lsp panics on the answer to a request that was given up, so the request runs on by itself.
        let request = tokio::spawn(async move { backend.pull_settings().await });
        let _ = tokio::time::timeout(FIRST_ANSWER_WAIT, request).await;
    }

    pub async fn settings_changed(&self, sent: &Value) {
        // Some clients only say that something has changed.
        if !Settings::are_in(sent) {
            return self.pull_settings().await;
        }
        let _ = self.with_state(|state| {
            state.settings_version += 1;
            self.configure(state, sent);
        });
    }

    async fn pull_settings(&self) {
        let version = self.with_state(|state| state.client.configuration.then_some(state.settings_version));
        let Ok(Some(version)) = version else { return };
        let item = ConfigurationItem { scope_uri: None, section: Some("solidx".into()) };
        for answer in self.client.configuration(vec![item]).await.unwrap_or_default() {
            let _ = self.with_state(|state| {
                // Settings that were sent meanwhile are newer.
                if state.settings_version == version {
                    self.configure(state, &answer);
                }
            });
        }
    }

    /// Asks to be told of changes to files and to settings.
    pub fn register_for_changes(&self) {
        let Ok(features) = self.with_state(|state| state.client) else { return };
        if features.file_watching {
            let watchers = WATCHED.map(|glob| json!({ "globPattern": glob }));
            self.register("workspace/didChangeWatchedFiles", json!({ "watchers": watchers }));
        }
        if features.settings_watching {
            self.register("workspace/didChangeConfiguration", json!({}));
        }
    }

    fn register(&self, method: &str, options: Value) {
        let registration = Registration { id: method.into(), method: method.into(), register_options: Some(options) };
        let client = self.client.clone();
        tokio::spawn(async move { client.register_capability(vec![registration]).await });
    }
}
