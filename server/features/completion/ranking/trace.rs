//! Writes down the signals of each ranking, for `cargo bench -- weights` to fit the weights to.

use super::Signal;
use super::usage::Region;
use serde::Serialize;
use std::fs::File;
use std::io::Write;
use std::path::PathBuf;
use std::sync::LazyLock;

/// The file that gets a line of JSON for each ranking, if the environment names one.
static FILE: LazyLock<Option<PathBuf>> = LazyLock::new(|| std::env::var_os("SOLIDX_RANKING_TRACE").map(Into::into));

#[derive(Serialize)]
pub struct TracedItem {
    label: String,
    signals: Vec<TracedSignal>,
}

#[derive(Serialize)]
struct TracedSignal {
    name: String,
    amount: f32,
    weight: f32,
    is_from_other_functions: bool,
}

impl TracedItem {
    pub fn new(label: &str) -> Self {
        TracedItem { label: label.into(), signals: Vec::new() }
    }

    pub(super) fn add(&mut self, signal: Signal, amount: f32) {
        let is_from_other_functions = match signal {
            Signal::Count(region, _) | Signal::Share(region, _) => !matches!(region, Region::Piece),
            other => matches!(other, Signal::Uses),
        };
        let name = format!("{signal:?}");
        self.signals.push(TracedSignal { name, amount, weight: signal.weight(), is_from_other_functions });
    }
}

pub fn is_on() -> bool {
    FILE.is_some()
}

pub fn write(items: &[TracedItem]) {
    let Some(path) = &*FILE else { return };
    let append = || {
        let mut line = serde_json::to_vec(items)?;
        line.push(b'\n');
        File::options().append(true).create(true).open(path)?.write_all(&line)
    };
    if let Err(error) = append() {
        eprintln!("The ranking's trace was not written to {}: {error}", path.display());
    }
}
