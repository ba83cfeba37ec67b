//! Finds the files with a `library` that `using` could attach, without parsing each installed one.

use super::Project;
use smol_str::SmolStr;
use solidx::DeclKind;
use solidx::syntax::words::is_name_char;

/// How a function starts.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct FunctionHead {
    name: SmolStr,
    /// The last name in the type of its first parameter: `Set` for `Sets.Set storage`.
    first_type: SmolStr,
}

/// Those of the functions with a parameter. It goes by the text, so a comment may add one that does not exist.
pub(super) fn function_heads(text: &str) -> Vec<FunctionHead> {
    let mut heads: Vec<FunctionHead> = text.split("function").skip(1).filter_map(function_head).collect();
    heads.sort();
    heads.dedup();
    heads
}

fn function_head(after_keyword: &str) -> Option<FunctionHead> {
    let (name, parameters) = after_keyword.split_once('(')?;
    let name = name.trim();
    let path = parameters.trim_start().split(|c| !is_name_char(c) && c != '.').next()?;
    let first_type = path.rsplit('.').next()?;
    if first_type.is_empty() || !name.chars().all(is_name_char) {
        return None;
    }
    Some(FunctionHead { name: name.into(), first_type: first_type.into() })
}

impl Project {
    /// From the buffers, the index and the installed libraries. `may_fit` gets the parts of a [`FunctionHead`].
    pub(super) fn files_with_libraries(&self, may_fit: &dyn Fn(&str, &str) -> bool) -> Vec<&str> {
        let mut paths: Vec<&str> = self.open_sources().map(|it| &*it.path).collect();
        let mut installed = rustc_hash::FxHashSet::default();
        for (path, exports) in self.installed_exports() {
            for library in exports.iter().filter(|it| it.kind == DeclKind::Library) {
                installed.insert(path);
                if library.functions.iter().any(|it| may_fit(&it.name, &it.first_type)) {
                    paths.push(self.indexed_path(path).unwrap_or(path));
                }
            }
        }
        let indexed = self.index.iter().flat_map(|index| index.files_with_libraries());
        paths.extend(indexed.map(|file| &*file.path).filter(|path| !installed.contains(path)));
        paths
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn heads_are_read_from_the_text() {
        let text = "/// A function that adds (one).\nfunction add(\n  Sets.Set storage s) {} function none() {}";
        assert_eq!(function_heads(text), [FunctionHead { name: "add".into(), first_type: "Set".into() }]);
    }
}
