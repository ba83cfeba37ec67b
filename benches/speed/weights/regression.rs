//! Softmax regression with an L2 penalty, by Adagrad.
//!
//! A candidate's score is the sum of its features, each times its weight, and its probability is the softmax of the
//! scores in its choice. The fit looks for the weights under which the right candidates are likeliest.

const EPOCHS: usize = 10;
const LEARNING_RATE: f32 = 0.3;

/// Half of this, times the sum of the squared weights, is added to the loss of all the choices together.
const PENALTY: f32 = 1.0;

#[derive(Clone, Copy)]
pub struct Feature {
    /// The position of its weight.
    pub index: usize,
    pub amount: f32,
}

pub struct Candidate {
    pub features: Vec<Feature>,
    pub is_right: bool,
}

/// At least one candidate is right. Several are where a function has overloads.
pub struct Choice {
    pub candidates: Vec<Candidate>,
}

impl Candidate {
    fn score(&self, weights: &[f32]) -> f32 {
        self.features.iter().map(|feature| weights[feature.index] * feature.amount).sum()
    }
}

impl Choice {
    /// Whether a right candidate scores highest. The earlier one wins a tie.
    pub fn is_won(&self, weights: &[f32]) -> bool {
        let best = self.candidates.iter().rev().max_by(|a, b| a.score(weights).total_cmp(&b.score(weights)));
        best.is_some_and(|candidate| candidate.is_right)
    }

    /// Adds the gradient of its loss, the negative logarithm of the probability of the right candidates.
    fn add_gradient(&self, weights: &[f32], gradient: &mut [f32]) {
        let odds: Vec<f64> = self.candidates.iter().map(|it| f64::from(it.score(weights)).exp()).collect();
        let total: f64 = odds.iter().sum();
        let of_right: f64 = self.candidates.iter().zip(&odds).filter(|(it, _)| it.is_right).map(|(_, odds)| odds).sum();
        for (candidate, odds) in self.candidates.iter().zip(odds) {
            let target = if candidate.is_right { odds / of_right } else { 0.0 };
            let excess = (odds / total - target) as f32;
            for feature in &candidate.features {
                gradient[feature.index] += excess * feature.amount;
            }
        }
    }
}

/// Gives `count` weights, starting from zeros.
pub fn fit(mut choices: Vec<Choice>, count: usize, random: &mut fastrand::Rng) -> Vec<f32> {
    let penalty_per_choice = PENALTY / choices.len() as f32;
    let mut weights = vec![0.0; count];
    let mut squared_gradients = vec![f32::EPSILON; count];
    for _ in 0..EPOCHS {
        random.shuffle(&mut choices);
        for choice in &choices {
            let mut gradient: Vec<f32> = weights.iter().map(|weight| penalty_per_choice * weight).collect();
            choice.add_gradient(&weights, &mut gradient);
            for index in 0..count {
                squared_gradients[index] += gradient[index].powi(2);
                weights[index] -= LEARNING_RATE * gradient[index] / squared_gradients[index].sqrt();
            }
        }
    }
    weights
}
