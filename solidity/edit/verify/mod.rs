//! The one verifier: applies edits to copies of the files, and judges the result.
//!
//! Make a [`Trial`], and ask it what your edits must keep true:
//!
//! ```text
//! let trial = Trial::new(view.project, &edits);
//! trial.adds_no_errors();                          // for most fixes and refactorings
//! trial.removes_errors();                          // for a fix that is only a guess
//! trial.changed_meaning(&files, &["fee", "rate"]); // where a name comes or goes, and may hide another
//! trial.count_mismatches(&pieces);                 // to choose among edits of code that has errors anyway
//! ```
//!
//! A trial takes no help from the compiler's bindings, so the old text and the new are judged by the same rules.

mod copies;
mod meanings;

use super::{Edits, Project};
use crate::check::{self, CleanPieces, Severity};
use crate::project::compiler::CompilerSettings;
use crate::sema::code::{Code, Meaning};
use crate::sema::resolve::{Resolver, Verdict, World};
use crate::syntax::body::ExprId;
use crate::syntax::source::Source;
use copies::Copies;
use std::collections::BTreeSet;

pub struct Trial<'a> {
    original: &'a dyn World,
    edited: Copies<'a>,
    settings: &'a CompilerSettings,
}

/// A place in a file as it is before the edits.
pub struct Site<'a> {
    pub source: &'a Source,
    pub offset: u32,
}

impl<'a> Trial<'a> {
    pub fn new(project: &'a dyn Project, edits: &Edits) -> Self {
        let settings = project.compiler_settings();
        let edited = Copies::new(project, edits, settings, &|from, written| project.resolve_import(from, written));
        Trial { original: project, edited, settings }
    }

    /// Whether solidx's own checks find no more errors in the edited files than before.
    pub fn adds_no_errors(&self) -> bool {
        self.errors_gained() <= 0
    }

    /// Whether they find fewer.
    pub fn removes_errors(&self) -> bool {
        self.errors_gained() < 0
    }

    /// How many errors they find in the edited files.
    pub fn errors_left(&self) -> isize {
        self.edited.changed().map(|copy| self.count_errors(&self.edited, &copy.path, &mut CleanPieces::default())).sum()
    }

    /// The project with the edits made, for a change that takes several steps.
    pub fn edited(&self) -> &dyn World {
        &self.edited
    }

    /// The first place in `sources` where one of `names` would stand for something else than it does.
    ///
    /// A word that an edit replaces with another word must keep its meaning. Other new text is not looked at.
    pub fn changed_meaning<'s>(&self, sources: &[&'s Source], names: &[&str]) -> Option<Site<'s>> {
        meanings::first_change(&Copies::unedited(self.original), &self.edited, sources, names)
    }

    /// How many names would mean nothing, and how many calls would not take their arguments, in the pieces around
    /// `sites`. The edits must add and remove no piece.
    pub fn count_mismatches(&self, sites: &[Site]) -> usize {
        let pieces: BTreeSet<(&str, usize)> =
            sites.iter().map(|it| (&*it.source.path, it.source.outline.piece_index(it.offset))).collect();
        let resolver = Resolver::new(&self.edited);
        let mut count = 0;
        for (path, index) in pieces {
            if let Some(source) = self.edited.source(path)
                && let Some(piece) = source.outline.pieces.get(index)
            {
                let code = resolver.code_of(source, piece);
                count += code.body.exprs().filter(|&expr| is_mismatch(&code, expr)).count();
            }
        }
        count
    }

    fn errors_gained(&self) -> isize {
        let surface_before = |copy: &Source| self.original.source(&copy.path).map(|it| it.outline.surface());
        let keeps_declarations = self.edited.changed().all(|copy| surface_before(copy) == Some(copy.outline.surface()));
        let mut gained = 0;
        for copy in self.edited.changed() {
            // A piece that was clean is checked again only if it or a declaration has changed.
            let mut clean = CleanPieces::default();
            gained -= self.count_errors(self.original, &copy.path, &mut clean);
            if !keeps_declarations {
                clean = CleanPieces::default();
            }
            gained += self.count_errors(&self.edited, &copy.path, &mut clean);
        }
        gained
    }

    fn count_errors(&self, world: &dyn World, path: &str, clean: &mut CleanPieces) -> isize {
        let Some(source) = world.source(path) else { return 0 };
        let found = check::check(world, source, self.settings, clean);
        found.iter().filter(|it| it.severity == Severity::Error).count() as isize
    }
}

fn is_mismatch(code: &Code, expr: ExprId) -> bool {
    if let Some(name) = code.body.name_of(expr) {
        return matches!(code.meaning(name), Meaning::Unknown);
    }
    let Some(call) = code.body.call(expr) else { return false };
    code.function_called(expr).is_some_and(|function| code.accepts(&function, call) == Verdict::No)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::edit::Edit;
    use crate::project::imports::unit_name;
    use crate::syntax::text::Span;
    use crate::testing::Files;

    const TILL: &str = "contract Till {
    uint fee;
    function pay(uint amount) public view returns (uint) {
        uint total = amount;
        return total + fee;
    }
}";

    /// Each change replaces all places of a text in the first file.
    fn with_trial<T>(text: &str, changes: &[(&str, &str)], ask: impl Fn(&Trial, &Source) -> T) -> T {
        let files = Files::new(text);
        let source = files.first();
        let mut edits = Vec::new();
        for &(old, new) in changes {
            assert!(source.text.contains(old));
            for (start, _) in source.text.match_indices(old) {
                edits.push(Edit::replace(Span::new(start as u32, (start + old.len()) as u32), new));
            }
        }
        let edits = Edits::from([(source.path.clone(), edits)]);
        let settings = CompilerSettings::default();
        let edited = Copies::new(&files, &edits, &settings, &|from, written| Some(unit_name(from, written)));
        ask(&Trial { original: &files, edited, settings: &settings }, source)
    }

    fn line_of_changed_meaning(changes: &[(&str, &str)]) -> Option<String> {
        with_trial(TILL, changes, |trial, source| {
            let changed = trial.changed_meaning(&[source], &["fee", "total", "sum"])?;
            Some(source.line_at(changed.offset).of(&source.text).trim().to_string())
        })
    }

    #[test]
    fn errors_are_compared_with_those_before() {
        let judge = |text: &str, old, new| {
            with_trial(text, &[(old, new)], |trial, _| (trial.adds_no_errors(), trial.removes_errors()))
        };
        assert_eq!(judge(TILL, "+ fee", "- fee"), (true, false));
        assert_eq!(judge(TILL, "+ fee", "+ tip"), (false, false));
        assert_eq!(judge(&TILL.replace("+ fee", "+ tip"), "tip", "fee"), (true, true));
        // The error is in a piece that is not edited.
        assert_eq!(judge(TILL, "uint fee;", "uint tip;"), (false, false));
    }

    #[test]
    fn a_renamed_word_must_keep_its_meaning() {
        assert_eq!(line_of_changed_meaning(&[("total", "sum")]), None);
        assert_eq!(line_of_changed_meaning(&[("total", "fee")]).unwrap(), "return total + fee;");
    }

    #[test]
    fn declarations_may_come_and_go_unless_they_change_a_meaning() {
        let declare = |name| format!("uint {name} = 1; uint total = {name};");
        assert_eq!(line_of_changed_meaning(&[("uint total = amount;", &declare("sum")), ("total + ", "")]), None);
        assert_eq!(line_of_changed_meaning(&[("Till {", "Till { uint sum;")]), None);
        let hiding = line_of_changed_meaning(&[("= amount;", "= amount; uint fee = 1;")]);
        assert_eq!(hiding.unwrap(), "return total + fee;");
        assert_eq!(line_of_changed_meaning(&[("uint fee;", "")]).unwrap(), "return total + fee;");
    }

    #[test]
    fn mismatches_are_counted_only_in_the_pieces_asked_for() {
        let count = |word: &str| {
            with_trial(TILL, &[("+ fee", "+ tip + pay(true)")], |trial, source| {
                trial.count_mismatches(&[Site { source, offset: source.text.find(word).unwrap() as u32 }])
            })
        };
        assert_eq!(count("total"), 2);
        assert_eq!(count("fee"), 0);
    }
}
