//! Whether solc could add anything to a file that the embedded compiler does not know the form of.

use crate::sources::{FileId, Sources};
use rayon::prelude::*;
use solidx::body::Form;
use solidx::code::Meaning;
use solidx::syntax::Kind;
use solidx::{Code, Resolver};

/// Those of `files` that parse, and in which the resolver alone knows what each name means.
pub fn wholly_bound(sources: &Sources, files: &[FileId]) -> Vec<FileId> {
    let is_bound = |&file: &FileId| {
        sources[file].first_gap().is_none() && Resolver::new(sources).all_code(&sources[file]).all(|it| is_bound(&it))
    };
    files.par_iter().copied().filter(is_bound).collect()
}

fn is_bound(code: &Code) -> bool {
    let body = &code.body;
    let mut names = body.tokens().iter().filter(|&at| body.kind(at) == Kind::Name && body.form != Form::Pragma);
    let is_use = |at| body.named_by(at).is_some() || body.named_argument_of(at).is_some();
    body.errors.is_empty() && names.all(|at| !is_use(at) || matches!(code.meaning(at), Meaning::Uses(_)))
}
