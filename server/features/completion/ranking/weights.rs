//! How much each signal counts, in log-odds.
//!
//! They are the rounded coefficients of a softmax regression on the words that the authors of Uniswap v4-core,
//! OpenZeppelin and Solady wrote. `cargo bench -- weights` fits such a regression anew, and prints its weights beside
//! these. They are not the same numbers: the sample differs, and signals that go together can trade weight.

use super::Signal;
use super::candidate::Class;
use crate::project::usage_counts::CONTEXTS;

/// A column for each `Position`.
#[rustfmt::skip]
fn of_class(class: Class) -> [f32; 6] {
    match class {
        Class::Local =>           [ 1.3,  2.5,  1.7,  1.7,  1.7,  1.8],
        Class::Parameter =>       [ 0.2,  2.1,  0.9,  0.9,  0.9,  0.6],
        Class::Result =>          [ 1.5,  1.2,  1.0,  1.0,  1.0,  0.7],
        Class::Stored =>          [ 2.1,  0.9,  2.0,  1.4,  1.5,  1.5],
        Class::Constant =>        [-1.0,  0.1, -0.9, -0.2, -0.5, -0.7],
        Class::Procedure =>       [ 1.1, -3.1,  0.5, -1.7, -0.7, -0.7],
        Class::Action =>          [-0.6, -0.7,  0.6, -1.0, -0.3, -0.1],
        Class::Query =>           [-1.2, -0.2, -2.5, -0.6, -1.1, -1.1],
        Class::Contract =>        [ 1.2,  0.7,  0.7,  0.7,  0.5,  0.7],
        Class::Library =>         [ 0.5,  2.5,  1.0,  1.0,  0.3,  1.0],
        Class::Type =>            [-0.5, -0.2, -0.4, -0.7, -0.3, -0.4],
        Class::EventLike =>       [-0.3, -1.0, -0.5,  0.3,  0.8, -0.1],
        Class::BuiltinValue =>    [-0.9,  0.6, -1.0,  0.7, -0.1, -0.1],
        Class::BuiltinFunction => [-1.0, -1.6, -0.1, -0.6, -0.5,  0.6],
        Class::Keyword =>         [ 1.4,  0.4,  0.3,  0.3, -0.2, -0.2],
        Class::Elementary =>      [-0.9, -1.2, -0.7, -0.7, -0.2, -0.7],
        Class::Other =>           [-2.9, -3.1, -2.6, -2.6, -2.6, -2.6],
    }
}

/// A row for each `Demand`, and a column for each `Fit`.
#[rustfmt::skip]
const FIT: [[f32; 5]; 4] = [
    [ 2.6,  0.7,  2.0,  1.5,  0.7], // Condition
    [ 2.2,  0.3,  1.2,  3.1, -1.2], // OneType
    [ 2.4,  0.7,  1.2,  2.4, -0.4], // SeveralTypes
    [ 2.1,  1.2,  1.3,  2.1, -0.6], // Cast
];

/// Here and in `SHARE`, a row for each `Region`, and a column for each context.
#[rustfmt::skip]
const COUNT: [[f32; CONTEXTS]; 4] = [
    [ 0.6, -0.2,  0.0, -0.9,  0.8, -0.7], // Piece
    [ 0.0,  0.0,  0.0,  0.0,  0.2,  0.0], // Near
    [ 0.0,  0.0,  0.0,  0.0,  0.0,  0.1], // File
    [ 0.0,  0.0,  0.0,  0.5,  0.3,  0.0], // Project
];

#[rustfmt::skip]
const SHARE: [[f32; CONTEXTS]; 4] = [
    [ 0.0,  0.5,  0.8,  1.6,  0.0,  1.1], // Piece
    [ 0.0,  1.5,  1.8,  1.2,  0.6,  0.9], // Near
    [ 0.0,  0.3,  0.7,  1.5,  0.5,  1.4], // File
    [ 0.0,  1.0,  0.6,  0.0,  0.3,  1.3], // Project
];

impl Signal {
    pub(super) fn weight(self) -> f32 {
        match self {
            Signal::Class(position, class) => of_class(class)[position as usize],
            Signal::Fit(demand, fit) => FIT[demand as usize][fit as usize],
            Signal::Count(region, context) => COUNT[region as usize][context],
            Signal::Share(region, context) => SHARE[region as usize][context],
            Signal::Everyday => 0.6,
            // This one is not fitted: it has faded in projects as large as those.
            Signal::Prior => 4.0,
            Signal::OwnContract => 0.6,
            Signal::Inherited => 0.0,
            Signal::InDependency => -0.9,
            // This one is not fitted: the sample had its imports.
            Signal::NotImported => -2.0,
            Signal::Attached => 0.5,
            Signal::Uses => 0.2,
            Signal::SameName => 1.6,
            Signal::LikeName => 1.5,
            Signal::SameAsNeighbour => -1.9,
            Signal::LikeNeighbour => 1.3,
            Signal::Itself => -1.3,
            Signal::NamedAsFunction => 2.7,
            Signal::LikeFunction => 1.0,
            Signal::Mentioned => 0.4,
            Signal::Recent => 0.9,
            Signal::InThisStatement => -0.5,
            Signal::InThisCall => -1.4,
            Signal::UnusedVariable => 0.0,
            Signal::FirstUnusedVariable => 1.1,
            Signal::NextInOrder => 0.9,
            Signal::PassedOn => 0.6,
        }
    }
}
