//! The questions, and what makes an answer right.

use crate::oracle::{Argument, Oracle, Place, Use};

/// How often the hints of a whole file are asked for.
const HINT_ROUNDS: usize = 20;

#[derive(Clone, Copy)]
pub struct Sample {
    pub size: usize,
    pub seed: u64,
}

#[derive(Clone, Copy)]
pub enum Question<'a> {
    Empty,
    /// Right if it has the declaration's name.
    Hover(&'a Use),
    /// Right if the active parameter has the name that solc binds.
    Signature(&'a Argument),
    /// Right if it offers the member that the author wrote.
    Completion(&'a Use),
    /// Right if it is one place, the declaration's name.
    Definition(&'a Use),
    /// Right if it has every use that solc knows.
    References(&'a Use),
    /// Right if a search for the declaration's name finds it.
    Symbols(&'a Use),
    /// Right if nine in ten last arguments have their parameter's name. Servers differ on which hints are noise.
    Hints(&'a str),
    /// As for completion, in a new statement that ends at the dot just typed.
    Keystroke(&'a Use),
}

/// Questions of one kind.
pub struct Batch<'a> {
    pub request: &'static str,
    pub questions: Vec<Question<'a>>,
}

impl<'a> Question<'a> {
    /// A batch of each kind, about these files.
    pub fn batches(oracle: &'a Oracle, files: &[&'a str], sample: Sample) -> Vec<Batch<'a>> {
        let mut random = fastrand::Rng::with_seed(sample.seed);
        let mut pick = |request, mut questions: Vec<Self>| {
            random.shuffle(&mut questions);
            questions.truncate(sample.size);
            Batch { request, questions }
        };
        let uses = oracle.uses.iter().filter(|it| files.contains(&it.place.path.as_str()));
        let members = uses.clone().filter(|it| it.receiver.is_some());
        let plain_uses = uses.clone().filter(|it| !it.may_construct);
        let arguments = oracle.arguments.iter().filter(|it| files.contains(&it.place.path.as_str()));
        vec![
            Batch { request: "empty request", questions: vec![Question::Empty; sample.size] },
            pick("hover", plain_uses.clone().map(Question::Hover).collect()),
            pick("signature help", arguments.map(Question::Signature).collect()),
            pick("completion after a dot", members.clone().map(Question::Completion).collect()),
            pick("definition", plain_uses.map(Question::Definition).collect()),
            pick("references", uses.map(Question::References).collect()),
            pick("inlay hints, whole file", files.repeat(HINT_ROUNDS).into_iter().map(Question::Hints).collect()),
            pick("keystroke, then completion", members.map(Question::Keystroke).collect()),
        ]
    }

    pub fn place(self) -> Option<&'a Place> {
        match self {
            Question::Empty | Question::Hints(_) => None,
            Question::Signature(argument) => Some(&argument.place),
            Question::Hover(name)
            | Question::Completion(name)
            | Question::Definition(name)
            | Question::References(name)
            | Question::Symbols(name)
            | Question::Keystroke(name) => Some(&name.place),
        }
    }
}
