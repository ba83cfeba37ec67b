//! Fits completion's weights anew, and prints them beside those that the server has.
//!
//! The server writes down the signals of each item. Each word that an author wrote is then two choices: among all the
//! items, and among those with its first letter.

mod regression;
mod retyping;

use crate::client::Server;
use crate::question::Sample;
use crate::report;
use anyhow::{Result, ensure};
use regression::{Candidate, Choice, Feature, fit};
use retyping::{CORPORA, Corpus, retype};
use serde::Deserialize;
use std::collections::BTreeMap;
use std::fs;

/// This share of the words is counted again without the signals from other functions, as in a project that is just begun.
const NEW_PROJECT_SHARE: f32 = 0.4;

#[derive(Deserialize)]
struct TracedItem {
    label: String,
    signals: Vec<TracedSignal>,
}

#[derive(Deserialize)]
struct TracedSignal {
    name: String,
    amount: f32,
    weight: f32,
    is_from_other_functions: bool,
}

/// The signals that were seen.
#[derive(Default)]
struct Signals {
    index_by_name: BTreeMap<String, usize>,
    /// This and the next are by index.
    current_weights: Vec<f32>,
    is_from_other_functions: Vec<bool>,
}

impl Signals {
    fn feature(&mut self, signal: TracedSignal) -> Feature {
        let next = self.current_weights.len();
        let index = *self.index_by_name.entry(signal.name).or_insert(next);
        if index == next {
            self.current_weights.push(signal.weight);
            self.is_from_other_functions.push(signal.is_from_other_functions);
        }
        Feature { index, amount: signal.amount }
    }
}

/// One answer of the server, which has the word that was written.
struct Ranking {
    written: String,
    items: Vec<Item>,
}

struct Item {
    word: String,
    features: Vec<Feature>,
}

#[derive(Clone, Copy)]
enum Typed {
    Nothing,
    FirstLetter,
}

impl Ranking {
    fn choice(&self, typed: Typed, keeps: impl Fn(&Feature) -> bool) -> Choice {
        let offered = self.items.iter().filter(|item| match typed {
            Typed::Nothing => true,
            Typed::FirstLetter => has_same_first_letter(&item.word, &self.written),
        });
        let candidates = offered.map(|item| Candidate {
            features: item.features.iter().copied().filter(&keeps).collect(),
            is_right: item.word == self.written,
        });
        Choice { candidates: candidates.collect() }
    }
}

pub fn refit(sample: Sample) -> Result<()> {
    let mut signals = Signals::default();
    let mut random = fastrand::Rng::with_seed(sample.seed);
    let mut by_corpus = Vec::new();
    let mut choices = Vec::new();
    for corpus in &CORPORA {
        let rankings = trace(corpus, sample, &mut signals)?;
        if corpus.is_fitted_to {
            choices.extend(training_choices(&rankings, &signals, &mut random));
        }
        by_corpus.push(rankings);
    }
    let fitted = fit(choices, signals.current_weights.len(), &mut random);

    let mut rows = Vec::new();
    for (name, &index) in &signals.index_by_name {
        rows.push(vec![
            name.clone(),
            format!("{:.1}", signals.current_weights[index]),
            format!("{:.1}", fitted[index]),
        ]);
    }
    report::table("Completion's weights", &["signal", "now", "fitted"], &rows)?;

    let mut rows = Vec::new();
    for (corpus, rankings) in CORPORA.iter().zip(&by_corpus) {
        let won = |typed, weights| percent(rankings.iter().map(|it| it.choice(typed, |_| true).is_won(weights)));
        let mut row = vec![format!("{}{}", corpus.name, if corpus.is_fitted_to { "" } else { ", not fitted to" })];
        for typed in [Typed::Nothing, Typed::FirstLetter] {
            row.extend([won(typed, &signals.current_weights), won(typed, &fitted)]);
        }
        rows.push(row);
    }
    let header = ["", "nothing typed, now", "fitted", "first letter typed, now", "fitted"];
    Ok(report::table("How often the word that was written scores highest", &header, &rows)?)
}

fn trace(corpus: &Corpus, sample: Sample, signals: &mut Signals) -> Result<Vec<Ranking>> {
    let scratch = tempfile::tempdir()?;
    let file = scratch.path().join("trace.json");
    let server = Server::solidx().with_variable("SOLIDX_RANKING_TRACE", &file);
    let mut rankings = Vec::new();
    retype(&server, corpus, sample, |written| {
        // Nothing is ranked where there is only one item.
        if !file.exists() {
            return Ok(());
        }
        let lines = fs::read_to_string(&file)?;
        fs::remove_file(&file)?;
        // The server answers anew if it finds that a file has changed, and the last answer is the one that it sends.
        let traced: Vec<TracedItem> = serde_json::from_str(lines.lines().last().unwrap_or_default())?;
        let mut items = Vec::new();
        for TracedItem { label, signals: of_item } in traced {
            let features = of_item.into_iter().map(|signal| signals.feature(signal)).collect();
            items.push(Item { word: word_of(&label).into(), features });
        }
        if items.iter().any(|item| item.word == written) {
            rankings.push(Ranking { written: written.into(), items });
        }
        Ok(())
    })?;
    ensure!(!rankings.is_empty(), "the server traced no ranking for {}", corpus.name);
    Ok(rankings)
}

fn training_choices(rankings: &[Ranking], signals: &Signals, random: &mut fastrand::Rng) -> Vec<Choice> {
    let mut choices = Vec::new();
    for ranking in rankings {
        let is_counted_again = random.f32() < NEW_PROJECT_SHARE;
        for typed in [Typed::Nothing, Typed::FirstLetter] {
            choices.push(ranking.choice(typed, |_| true));
            if is_counted_again {
                choices.push(ranking.choice(typed, |feature| !signals.is_from_other_functions[feature.index]));
            }
        }
    }
    choices
}

/// The word that an item stands for: `Order` for the label `Order[]`, and `function` for `function …`.
fn word_of(label: &str) -> &str {
    label.split([' ', '[']).next().unwrap_or(label)
}

fn has_same_first_letter(word: &str, other: &str) -> bool {
    word.chars().next() == other.chars().next()
}

fn percent(outcomes: impl Iterator<Item = bool>) -> String {
    let outcomes: Vec<bool> = outcomes.collect();
    if outcomes.is_empty() {
        return "-".into();
    }
    let successes = outcomes.iter().filter(|&&is_success| is_success).count();
    format!("{:.0}%", 100.0 * successes as f64 / outcomes.len() as f64)
}
