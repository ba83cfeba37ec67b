//! Which functions forge takes for tests, and how it is told to run one.

use super::View;
use solidx::project::foundry;
use solidx::{DeclKind, Symbol};

fn is_foundry_project(view: View) -> bool {
    view.project.root.join(foundry::FILE).is_file() && !view.project.is_dependency(&view.source.path)
}

pub fn is_test(function: Symbol) -> bool {
    function.kind == DeclKind::Function
        && function.is_externally_callable()
        && function.has_body()
        && ["test", "table", "invariant", "statefulFuzz"].iter().any(|it| function.name.starts_with(it))
}

/// Whether it is meant for tests, by its file's name or by forge-std's mark on a base.
pub fn may_hold_tests<'a>(view: View<'_, 'a>, contract: Symbol<'a>) -> bool {
    let is_marked = |base: &Symbol| !base.source.named(Some(*base), Some("IS_TEST")).is_empty();
    let path = &view.source.path;
    let is_test_file = path.ends_with(".t.sol") || path.starts_with("test/");
    let is_meant_for_tests = is_test_file || view.resolver.linearization(contract).iter().any(is_marked);
    is_meant_for_tests && is_foundry_project(view)
}

/// The arguments of forge that run one test of a contract, or all. An abstract contract's tests run in those derived from it.
pub fn arguments<'a>(view: View<'_, 'a>, contract: Symbol<'a>, test: Option<Symbol<'a>>) -> Option<Vec<String>> {
    let mut runners = vec![contract];
    if contract.is_abstract {
        runners = crate::project::closure(contract, |it| view.project.derived_contracts(view.resolver, it));
        runners.retain(|it| !it.is_abstract);
    }
    let pattern = |it: &Symbol| it.name.replace('$', "\\$");
    let names: Vec<String> = runners.iter().map(pattern).collect();
    let mut arguments = vec!["test".to_string()];
    // The names alone select it too, so a path that would read as a glob is left out.
    let is_plain = |path: &str| !path.contains(['*', '?', '[', ']', '{', '}', '\\', '!']);
    match runners[..] {
        [] => return None,
        [only] if is_plain(&only.source.path) => arguments.push(format!("--match-path={}", only.source.path)),
        _ => {}
    }
    arguments.push(format!("--match-contract=^({})$", names.join("|")));
    if let Some(test) = test {
        arguments.push(format!("--match-test=^{}(\\(|$)", pattern(&test)));
    }
    Some(arguments)
}
