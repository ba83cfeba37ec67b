//! forge's rules, which are solc's with a few more places to look.

use crate::project::imports::{
    ImportMap, Remapping, best_remapping, is_inside, is_relative, join, normalize, unit_name,
};

/// `in_packages` gives the candidates in npm packages, which come after those at the root.
pub fn candidates(map: &ImportMap, from: &str, written: &str, in_packages: impl Fn() -> Vec<String>) -> Vec<String> {
    let unit = unit_name(from, written);
    let name = normalize(&map.remap(from, &unit));
    if is_relative(written) || name.starts_with('/') {
        return vec![name];
    }
    let remapped = |remapping: &Remapping| Some(normalize(&remapping.apply(&unit)?));
    let mut all = Vec::from_iter(map.scoped_remapping(from, &unit).and_then(remapped));
    all.push(name.clone());
    all.extend(in_packages());
    let library = map.libraries.iter().find(|library| is_inside(from, library));
    let above = from.rmatch_indices('/').map(|(at, _)| &from[..at]);
    let above = above.take_while(|folder| library.is_some_and(|library| folder.len() > library.len()));
    all.extend(map.search.iter().map(String::as_str).chain(above).map(|folder| join(folder, &name)));
    if best_remapping(&map.remappings, from, &unit).is_none() {
        all.extend(best_remapping(&map.fallbacks, from, &unit).and_then(remapped));
    }
    all
}
