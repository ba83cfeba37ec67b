//! Adds all the imports that a file lacks. An editor may run this on save, so a name that is in doubt is left alone.
//!
//! It works in rounds, each on a copy of the file with the imports so far. In `contract T is Test { … vm … }`, the
//! first round imports only `Test`, since a base that is not known may declare anything. The second then finds that
//! `vm` is inherited. Names that one file alone offers go first, because what they import tells the others apart.

use super::missing_import::{compiles_with_import, undeclared_names};
use super::{Action, Context};
use crate::edit::imports::{NewImports, add_imports, exported, exporters, is_test_support};
use crate::edit::verify::Trial;
use crate::edit::{Edits, Exporter, View};
use crate::sema::reachable::import_closure;
use crate::sema::resolve::{Resolver, World};
use crate::syntax::source::Source;
use std::collections::BTreeMap;

/// For each undeclared name, the files that fit all its uses.
type Candidates<'a> = BTreeMap<String, Vec<Exporter<'a>>>;

pub fn add_missing(view: View) -> Option<Action> {
    let imports = plan(&Context::new(view));
    (!imports.is_empty()).then(|| action(view, &imports))
}

/// Nothing for a single name, which has its own fix.
pub fn if_several(context: &Context) -> Option<Action> {
    let imports = plan(context);
    (imports.values().flatten().count() > 1).then(|| action(context.view, &imports))
}

fn action(view: View, imports: &NewImports) -> Action {
    Action::new("Add all missing imports", view.source, add_imports(view, imports))
}

fn trial<'a>(view: View<'_, 'a>, imports: &NewImports) -> Trial<'a> {
    Trial::new(view.project, &Edits::from([(view.source.path.clone(), add_imports(view, imports))]))
}

fn plan<'a>(context: &Context<'_, 'a>) -> NewImports<'a> {
    let view = context.view;
    let mut imports = NewImports::new();
    loop {
        let found = next_round(context, &imports);
        // A file that is not read yet may have the same name.
        if view.project.is_reading_libraries() {
            return NewImports::new();
        }
        if found.is_empty() {
            return imports;
        }
        for (name, path) in found {
            imports.entry(path).or_default().insert(name);
        }
    }
}

/// More names to import, each with its file.
fn next_round<'a>(context: &Context<'_, 'a>, imports: &NewImports<'a>) -> Vec<(String, &'a str)> {
    let view = context.view;
    let so_far = trial(view, imports);
    let world = so_far.edited();
    let Some(copy) = world.source(&view.source.path) else { return Vec::new() };
    let mut candidates = candidates(context, world, copy);
    candidates.retain(|name, _| !imports.values().any(|names| names.contains(name)));

    let mut found = Vec::new();
    for (name, files) in &candidates {
        if let [only] = &files[..] {
            found.push((name.clone(), only.path));
        }
    }
    if !found.is_empty() {
        return found;
    }
    let reached = import_closure(world, copy);
    for (name, files) in &candidates {
        if let Some(path) = choose(view, imports, &reached, name, files) {
            found.push((name.clone(), path));
        }
    }
    found
}

fn candidates<'a, 'c>(context: &Context<'_, 'a>, world: &'c dyn World, copy: &'c Source) -> Candidates<'a> {
    let resolver = Resolver::without_bindings(world);
    let mut candidates = Candidates::new();
    for code in resolver.all_code(copy) {
        for undeclared in undeclared_names(&code, |_| true).iter().filter(|it| it.is_certain(&code)) {
            let files = candidates.entry(undeclared.name.into()).or_insert_with_key(|name| importable(context, name));
            files.retain(|exporter| undeclared.may_be(&code, exporter));
        }
    }
    candidates
}

/// One file for each declaration that `name` can be imported as.
fn importable<'a>(context: &Context<'_, 'a>, name: &str) -> Vec<Exporter<'a>> {
    let mut declarations = Vec::new();
    let mut files = Vec::new();
    for exporter in exporters(context.view, name) {
        let declared = exported(context.view, exporter.path, name);
        if !declarations.contains(&declared) && compiles_with_import(context, name, exporter.path) {
            declarations.push(declared);
            files.push(exporter);
        }
    }
    files
}

/// The file that the code and the project single out, if they do. `reached` is what the file imports, directly or not.
fn choose<'a>(
    view: View<'_, 'a>,
    imports: &NewImports<'a>,
    reached: &[&Source],
    name: &str,
    files: &[Exporter<'a>],
) -> Option<&'a str> {
    let project = view.project;
    let mut paths: Vec<&str> = files.iter().map(|it| it.path).collect();
    // What such a file lacks is unknown, and would hide errors.
    keep_least(&mut paths, |path| lacks_an_import(view, path));
    keep_least(&mut paths, |path| {
        let mut with_it = imports.clone();
        with_it.entry(path).or_default().insert(name.into());
        trial(view, &with_it).errors_left()
    });
    let is_in_test = is_test_support(project, &view.source.path);
    keep_least(&mut paths, |path| is_test_support(project, path) && (project.is_dependency(path) || !is_in_test));
    keep_least(&mut paths, |path| !is_own_or_used(view, name, path));
    keep_least(&mut paths, |path| !reached.iter().any(|it| it.path == path));
    keep_least(&mut paths, |path| project.customary_spellings(view.source, path).is_empty());
    // A library, rather than the copy of it that another library holds.
    keep_least(&mut paths, |path| nesting(view, path));
    match paths[..] {
        [only] => Some(only),
        _ => None,
    }
}

fn keep_least<'a, Cost: Ord>(paths: &mut Vec<&'a str>, cost: impl Fn(&'a str) -> Cost) {
    if paths.len() < 2 {
        return;
    }
    let mut by_cost: BTreeMap<Cost, Vec<&str>> = BTreeMap::new();
    for &path in paths.iter() {
        by_cost.entry(cost(path)).or_default().push(path);
    }
    *paths = by_cost.into_values().next().unwrap_or_default();
}

fn lacks_an_import(view: View, path: &str) -> bool {
    let Some(source) = view.project.source(path) else { return true };
    import_closure(view.project, source).iter().any(|file| file.imports().any(|(_, target)| target.is_none()))
}

fn is_own_or_used(view: View, name: &str, path: &str) -> bool {
    let project = view.project;
    if !project.is_dependency(path) {
        return true;
    }
    let mut uses = exported(view, path, name).into_iter().flat_map(|it| project.uses(view.resolver, it));
    uses.any(|site| !project.is_dependency(site.path))
}

/// How many libraries lie around the one that has this file.
fn nesting(view: View, path: &str) -> usize {
    let rules = view.project.import_rules();
    let package = rules.package_folder(path);
    let holders = package.split('/').filter(|folder| rules.map.libraries.iter().any(|it| it == folder));
    holders.count().saturating_sub(1)
}
