//! An edit that leaves every declaration of a file as it was: one of comments, of layout or of bodies.

use crate::syntax::TokenId;
use crate::syntax::body::Form;
use crate::syntax::natspec::namespace_id;
use crate::syntax::source::Source;

#[derive(Default)]
pub struct InnerEdit {
    pub moves: Moves,
    /// Where the functions and modifiers whose bodies differ were declared.
    pub bodies: Vec<u32>,
    /// Where the declarations whose NatSpec differs were.
    pub docs: Vec<u32>,
}

/// Where tokens were, and where they are. Each pair starts a run of tokens that moved alike.
#[derive(Clone, Default)]
pub struct Moves(Vec<(u32, u32)>);

impl Moves {
    /// It holds for each token that is in no changed body.
    pub fn forward(&self, offset: u32) -> u32 {
        let started = self.0.partition_point(|&(was, _)| was <= offset);
        self.0[..started].last().map_or(offset, |(was, is)| offset - was + is)
    }

    /// Nothing before this offset has moved.
    pub fn first(&self) -> Option<u32> {
        self.0.first().map(|&(was, _)| was)
    }

    fn add(&mut self, was: u32, is: u32) {
        if self.forward(was) != is {
            self.0.push((was, is));
        }
    }
}

impl InnerEdit {
    /// `None` if more has changed than that, or may have.
    pub fn between(old: &Source, new: &Source) -> Option<InnerEdit> {
        if old.outline.surface() != new.outline.surface() || old.first_gap().or(new.first_gap()).is_some() {
            return None;
        }
        let mut edit = InnerEdit::default();
        for (was, is) in old.outline.code_pieces().iter().zip(new.outline.code_pieces()) {
            if was.span.of(&old.text) == is.span.of(&new.text) {
                edit.moves.add(was.first, is.first);
                continue;
            }
            let before = old.body_of(was);
            let after = new.body_of(is);
            let shorter = before.tokens().iter().take(after.tokens().iter().len());
            let common: Vec<TokenId> = shorter.take_while(|&at| before.word(at) == after.word(at)).collect();
            for &at in &common {
                edit.moves.add(before.start(at), after.start(at));
            }

            let owners = old.symbols_in(was.span).next().zip(new.symbols_in(is.span).next());
            let has_same_tokens = before.tokens() == after.tokens() && common.len() == before.tokens().iter().len();
            // A guard is shown with the spaces that it is written with.
            let has_same_spaces =
                || common.iter().skip(1).all(|&at| before.gap_before(at).is_empty() == after.gap_before(at).is_empty());
            match (was.form, owners) {
                (Form::Callable, Some((was, is))) if was.has_body() == is.has_body() => {
                    let has_errors = !before.errors.is_empty() || !after.errors.is_empty();
                    if !has_same_tokens || !has_same_spaces() || has_errors {
                        edit.bodies.push(was.offset);
                    }
                }
                (Form::Variable, Some((variable, _))) if !variable.is_constant() => {}
                _ if has_same_tokens => {}
                _ => return None,
            }
            if let Some((was, is)) = owners.filter(|(was, is)| was.doc.of(&old.text) != is.doc.of(&new.text)) {
                // The namespace that a struct names decides its effects.
                if namespace_id(was) != namespace_id(is) {
                    return None;
                }
                edit.docs.push(was.offset);
            }
        }
        Some(edit)
    }
}
