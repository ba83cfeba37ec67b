//! Finds what a lock file says of one package, so that an update of any other changes nothing.

pub const SOLDEER: &str = "soldeer.lock";

/// The parts of the lock file at `path` that are about the package `name`.
pub fn entries(path: &str, text: &str, name: &str) -> Vec<String> {
    if path.ends_with(SOLDEER) { soldeer_entries(text, name) } else { indented_entries(text, name) }
}

/// soldeer installs a package in the folder `NAME-VERSION`.
fn soldeer_entries(text: &str, folder: &str) -> Vec<String> {
    let table: toml::Table = text.parse().unwrap_or_default();
    let dependencies = table.get("dependencies").and_then(toml::Value::as_array).into_iter().flatten();
    let folder_of = |dependency: &toml::Value| {
        let name = dependency.get("name")?.as_str()?;
        let version = dependency.get("version")?.as_str()?;
        Some(format!("{name}-{version}"))
    };
    dependencies.filter(|it| folder_of(it).as_deref() == Some(folder)).map(ToString::to_string).collect()
}

/// The lines that name the package, with those that are indented under them. This serves JSON, YAML and Yarn's format.
fn indented_entries(text: &str, name: &str) -> Vec<String> {
    let mut found = Vec::new();
    let mut entry_indent = None;
    for line in text.lines().filter(|line| !line.trim().is_empty()) {
        let indent = line.len() - line.trim_start().len();
        if entry_indent.is_none_or(|entry_indent| indent <= entry_indent) {
            entry_indent = mentions(line, name).then_some(indent);
        }
        if entry_indent.is_some() {
            found.push(line.trim().trim_end_matches(',').to_string());
        }
    }
    found
}

/// Whether a line has this name, and not just a longer one that starts with it.
fn mentions(line: &str, name: &str) -> bool {
    let goes_on = |rest: &str| rest.starts_with(|it: char| it.is_alphanumeric() || it == '-' || it == '_');
    line.split(name).skip(1).any(|rest| !goes_on(rest))
}

#[cfg(test)]
mod tests {
    use super::entries;

    #[test]
    fn only_the_entry_of_the_package_counts() {
        let npm = "{\n \"node_modules/kit\": {\n  \"version\": \"KIT\"\n },\n \"node_modules/kit-x\": {\n  \"version\": \"OTHER\"\n }\n}";
        let yarn = "kit@^1:\n  version \"KIT\"\n\nkit-x@^1:\n  version \"OTHER\"\n";
        let pnpm = "packages:\n\n  kit@KIT:\n    resolution: {}\n\n  other@OTHER:\n    resolution: {}\n";
        let soldeer = "[[dependencies]]\nname = 'kit'\nversion = '1'\nrev = 'KIT'\n\
                       [[dependencies]]\nname = 'kit'\nversion = '2'\nrev = 'OTHER'";
        for (path, text, name) in [
            ("package-lock.json", npm, "kit"),
            ("yarn.lock", yarn, "kit"),
            ("pnpm-lock.yaml", pnpm, "kit"),
            ("soldeer.lock", soldeer, "kit-1"),
        ] {
            let with = |old, new| entries(path, &text.replace(old, new), name);
            assert_ne!(with("KIT", "1"), with("KIT", "2"), "{path}");
            assert_eq!(with("OTHER", "1"), with("OTHER", "2"), "{path}");
        }
    }
}
