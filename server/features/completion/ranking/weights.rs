//! How much each signal counts, in log-odds.
//!
//! They are the coefficients of a softmax regression with an L2 penalty, rounded. An eighth of the functions of Uniswap
//! v4-core, OpenZeppelin and Solady were emptied before indexing and typed again; each name, keyword, type and Yul word
//! that their authors wrote was a choice among all the items there, and among those with its first letter.
//! Two fifths were counted again without the signals from other functions, as in a project that is just begun.

use super::Signal;
use super::candidate::Class;
use crate::project::habits::CONTEXTS;

/// A column for each `Position`.
#[rustfmt::skip]
fn of_class(class: Class) -> [f32; 6] {
    match class {
        Class::Local =>           [ 1.1,  2.4,  1.5,  1.5,  1.5,  1.5],
        Class::Parameter =>       [ 0.3,  1.9,  0.9,  0.9,  0.9,  0.7],
        Class::Result =>          [ 1.3,  0.9,  0.9,  0.9,  0.9,  0.8],
        Class::Stored =>          [ 1.7,  0.9,  1.7,  1.2,  1.3,  1.3],
        Class::Constant =>        [ 1.2,  0.2, -0.5,  0.2,  0.2, -0.2],
        Class::Procedure =>       [ 0.9, -3.0,  0.8, -1.2, -0.6, -0.6],
        Class::Action =>          [-0.7, -0.7,  0.8, -0.7, -0.3, -0.1],
        Class::Query =>           [-1.4, -0.2, -2.1, -0.4, -0.9, -0.9],
        Class::Contract =>        [ 0.9,  0.9,  0.7,  0.7,  0.6,  0.7],
        Class::Library =>         [ 0.1,  2.6,  0.8,  0.8,  0.0,  0.8],
        Class::Type =>            [-0.1, -0.2, -0.3, -0.7, -0.1, -0.3],
        Class::Signal =>          [-0.4, -0.8, -0.9,  0.2,  0.7, -0.2],
        Class::BuiltinValue =>    [-1.2,  0.7, -1.1,  0.4, -0.3, -0.3],
        Class::BuiltinFunction => [-1.3, -1.7, -0.2, -0.8, -0.7,  0.4],
        Class::Keyword =>         [ 1.3,  0.4,  0.2,  0.2, -0.4, -0.5],
        Class::Elementary =>      [-0.9, -0.9, -0.6, -0.6, -0.3, -0.6],
        Class::Other =>           [-3.0, -3.2, -2.7, -2.7, -2.7, -2.7],
    }
}

/// A row for each `Demand`, and a column for each `Fit`.
#[rustfmt::skip]
const FIT: [[f32; 5]; 4] = [
    [ 2.8,  0.8,  1.9,  1.2,  0.8], // Condition
    [ 2.3,  0.3,  0.9,  2.7, -1.4], // OneType
    [ 2.3,  1.0,  0.7,  2.4, -0.6], // SeveralTypes
    [ 2.2,  1.5,  1.0,  1.9, -0.6], // Cast
];

/// Here and in `SHARE`, a row for each `Region`, and a column for each context.
#[rustfmt::skip]
const COUNT: [[f32; CONTEXTS]; 4] = [
    [ 0.8, -0.7,  0.3, -1.1,  0.8, -0.9], // Piece
    [ 0.0,  0.0,  0.0,  0.0,  0.3,  0.0], // Near
    [ 0.0,  0.0,  0.0,  0.0,  0.0,  0.1], // File
    [ 0.0,  0.0,  0.0,  0.5,  0.2,  0.0], // Project
];

#[rustfmt::skip]
const SHARE: [[f32; CONTEXTS]; 4] = [
    [ 0.0,  0.8,  0.5,  1.8,  0.0,  1.3], // Piece
    [ 0.0,  1.5,  1.6,  1.2,  0.6,  0.8], // Near
    [ 0.0,  0.3,  1.0,  1.3,  0.5,  1.2], // File
    [ 0.0,  1.1,  0.6,  0.0,  0.4,  1.1], // Project
];

impl Signal {
    pub(super) fn weight(self) -> f32 {
        match self {
            Signal::Class(position, class) => of_class(class)[position as usize],
            Signal::Fit(demand, fit) => FIT[demand as usize][fit as usize],
            Signal::Count(region, context) => COUNT[region as usize][context],
            Signal::Share(region, context) => SHARE[region as usize][context],
            Signal::Everyday => 0.8,
            Signal::OwnContract => 0.6,
            Signal::Inherited => 0.0,
            Signal::InDependency => -0.9,
            // This one is not fitted: the sample had its imports.
            Signal::NotImported => -2.0,
            Signal::Attached => 0.7,
            Signal::Uses => 0.2,
            Signal::SameName => 1.5,
            Signal::LikeName => 1.4,
            Signal::SameAsNeighbour => -1.7,
            Signal::LikeNeighbour => 1.3,
            Signal::Itself => -1.1,
            Signal::NamedAsFunction => 2.8,
            Signal::LikeFunction => 1.2,
            Signal::Mentioned => 0.2,
            Signal::Recent => 0.8,
            Signal::InThisStatement => -0.5,
            Signal::InThisCall => -1.2,
            Signal::UnusedVariable => 0.1,
            Signal::FirstUnusedVariable => 1.2,
            Signal::NextInOrder => 0.9,
            Signal::PassedOn => 0.5,
        }
    }
}
