//! Warns that a list of uses may be incomplete because the code has names that do not resolve.
//!
//! Say `pay` has been renamed `settle`, and one call still says `pay`. That call has no row, so `solidx refs settle` would
//! lack it without a word. Nothing ties it to `settle` any more, so every such name in the project's own files that can
//! see the declaration counts. A name counts only if solidx's own checks report an error at it, and they never do that in
//! valid code.

use super::index::Index;
use super::node::Node;
use super::scope::Scope;
use crate::caller;
use crate::output::{Level, count, tell};
use anyhow::Result;
use solidx::check::{self, CleanPieces, Range};
use solidx::project::compiler::CompilerSettings;
use solidx::sema::builtins::Owner;
use solidx::sema::code::Meaning;
use solidx::syntax::body::{Context, ExprKind, Form};
use solidx::syntax::{Kind, TokenId};
use solidx::{Code, Resolver, Source, Span};
use std::collections::BTreeSet;

pub fn warn(index: &Index, declaration: &Node, scope: &Scope) -> Result<()> {
    // The MCP server puts all the project's errors before each answer.
    if caller::is_tool() {
        return Ok(());
    }
    let settings = index.compiler_settings()?;
    let mut found = Vec::new();
    for path in files_that_see(index, declaration)?.iter().filter(|it| scope.has(it)) {
        let source = index.indexed(path)?;
        found.extend(unresolved(index, source, &settings)?.into_iter().map(|span| (source, span)));
    }
    let Some((&(source, span), others)) = found.split_first() else { return Ok(()) };
    let name = span.of(&source.text);
    let place = format!("{}:{}", source.path, Range::new(source, span).start);
    let more = match others.len() {
        0 => String::new(),
        others => format!(", and {}", count(others as u64, "more name")),
    };
    let cause = format!("`{name}` at {place}{more} could not be resolved");
    tell(Level::Warning, &format!("some uses may be missing: {cause}; run `solidx check`"));
    Ok(())
}

/// The project's own files that hold the declaration or one that it overrides, or import such a file, directly or not.
fn files_that_see(index: &Index, declaration: &Node) -> Result<BTreeSet<String>> {
    let sql = "WITH RECURSIVE found(id) AS (
                   SELECT id FROM raw_file WHERE path = ? UNION SELECT file FROM raw_import JOIN found ON target = id
               ) SELECT path FROM raw_file JOIN found USING (id) WHERE NOT is_dependency";
    let mut paths = BTreeSet::new();
    for node in index.overridden(declaration)?.iter().chain([declaration]) {
        paths.extend(index.column::<String>(sql, [&node.path])?);
    }
    Ok(paths)
}

/// From the cheapest test to the costliest: it has no row, the resolver does not know it, and the checks report it.
fn unresolved(index: &Index, source: &Source, settings: &CompilerSettings) -> Result<Vec<Span>> {
    let sql = "SELECT offset FROM raw_ref WHERE file = (SELECT id FROM raw_file WHERE path = ?) ORDER BY offset";
    let offsets = index.column::<u32>(sql, [&source.path])?;
    let resolver = Resolver::new(index);
    let mut names = Vec::new();
    for code in resolver.all_code(source).filter(|it| it.body.form != Form::Pragma) {
        for at in code.body.tokens().iter().filter(|&at| code.body.kind(at) == Kind::Name) {
            let span = code.body.token_span(at);
            let has_row = offsets.binary_search(&span.start).is_ok();
            let is_unknown = || matches!(code.meaning(at), Meaning::Unknown | Meaning::Ambiguous(_));
            if !has_row && may_use_a_declaration(&code, at) && is_unknown() {
                names.push(span);
            }
        }
    }
    if !names.is_empty() {
        let found = check::check(index, source, settings, &mut CleanPieces::default());
        names.retain(|name| found.iter().any(|it| it.is_error() && it.span.contains(name.start)));
    }
    Ok(names)
}

/// False for the commonest built-ins too, which have no rows either. That spares inferring most expressions.
fn may_use_a_declaration(code: &Code, at: TokenId) -> bool {
    let body = &code.body;
    if body.form == Form::Import {
        return body.word(at) != "from";
    }
    let Some(expr) = body.named_by(at) else { return body.named_argument_of(at).is_some() };
    if let ExprKind::Member { base, .. } = body[expr].kind {
        let is_global_object = |name| matches!(body.word(name), "msg" | "block" | "tx" | "abi");
        return !body.name_of(base).is_some_and(is_global_object);
    }
    let owner = if body[expr].context == Context::Yul { Owner::Opcode } else { Owner::Global };
    owner.builtins().iter().all(|it| it.name != body.word(at))
}
