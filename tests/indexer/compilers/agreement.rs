//! On the fixtures, the embedded compiler's rows, selectors and docs are those of solc.

use super::OLD;
use crate::project::{Project, assert_same, fixtures, lines, public_rows};
use crate::tools::{self, SOLC};
use serde_json::{Value, json};
use std::fs::File;

const NEWEST: &str = "0.8.37";

fn each_fixture(check: impl Fn(&str, Project)) {
    let versions = [&OLD[..], &[SOLC, NEWEST]].concat();
    let folders =
        fixtures().read_dir().unwrap().map(Result::unwrap).filter(|it| it.path().join("foundry.toml").exists());
    let names: Vec<String> = folders.map(|it| it.file_name().into_string().unwrap()).collect();
    assert!(names.len() >= 4);
    names.iter().for_each(|name| check(name, Project::fixture(name).with_solc(&versions)));
}

#[test]
fn both_compilers_give_the_same_rows_for_every_fixture() {
    each_fixture(|name, project| {
        project.index("--compiler embedded --strict");
        let embedded = public_rows(&project.db());
        let report = project.index("--compiler solc --strict --force");
        assert_eq!(lines(&report["notes"]), "");
        assert_eq!(project.rows("SELECT DISTINCT effort FROM raw_build"), ["1"], "solc must have run");
        assert_same(&embedded, &public_rows(&project.db()), name);
    });
}

/// What solc itself says of each contract in these files, as `(path, name, output)`.
fn ask_solc(project: &Project, version: &str, paths: &[String]) -> Vec<(String, String, Value)> {
    let sources: Value = paths.iter().map(|path| (path.clone(), json!({ "content": project.read(path) }))).collect();
    let selection = json!({ "*": { "*": ["evm.methodIdentifiers", "userdoc", "devdoc"] } });
    let remappings = project.forge("remappings", "default");
    let settings = json!({ "remappings": remappings.lines().collect::<Vec<_>>(), "outputSelection": selection });
    project
        .write("input.json", json!({ "language": "Solidity", "sources": sources, "settings": settings }).to_string());
    let mut solc = project.program(tools::solc(version));
    let output =
        project.outcome(solc.arg("--standard-json").stdin(File::open(project.root.join("input.json")).unwrap())).json();
    let files = output["contracts"].as_object().unwrap_or_else(|| panic!("{}", output["errors"]));
    let contracts = files.iter().flat_map(|(path, it)| it.as_object().unwrap().iter().map(move |it| (path, it)));
    contracts.map(|(path, (name, output))| (path.clone(), name.clone(), output.clone())).collect()
}

/// `signature | tag | name | text` for each tag in `userdoc` and `devdoc`. The contract's own have no signature.
fn documented(output: &Value) -> Vec<String> {
    let mut rows = Vec::new();
    for doc in [&output["userdoc"], &output["devdoc"]] {
        let members = ["methods", "events", "errors"].into_iter().filter_map(|it| doc[it].as_object()).flatten();
        let getters = doc["stateVariables"].as_object().into_iter().flatten().filter_map(|(name, entry)| {
            let mut signatures = output["evm"]["methodIdentifiers"].as_object()?.keys();
            Some((signatures.find(|it| it.starts_with(&format!("{name}(")))?, entry))
        });
        for (signature, entry) in members.chain(getters).map(|(key, entry)| (key.as_str(), entry)).chain([("", doc)]) {
            let entry = entry.get(0).unwrap_or(entry);
            let mut add = |tag: &str, name: &str, text: &Value| {
                let name = if tag == "return" && name.starts_with('_') { "" } else { name };
                rows.extend(text.as_str().map(|text| format!("{signature} | {tag} | {name} | {text}")));
            };
            for (key, value) in entry.as_object().into_iter().flatten() {
                match key.as_str() {
                    "params" | "returns" => {
                        value
                            .as_object()
                            .unwrap()
                            .iter()
                            .for_each(|(name, it)| add(key.trim_end_matches('s'), name, it));
                    }
                    "details" => add("dev", "", value),
                    "kind" => {}
                    // A getter has it twice.
                    "return" if entry.get("returns").is_some() => {}
                    tag => add(tag, "", value),
                }
            }
        }
    }
    rows
}

/// solc joins the lines of a comment.
fn squeezed(rows: Vec<String>) -> Vec<String> {
    let mut rows: Vec<String> = rows.iter().map(|it| it.split_whitespace().collect()).collect();
    rows.sort();
    rows
}

/// Compares one contract with solc's output for it, and gives the number of selectors and of tags.
fn compare_contract(project: &Project, path: &str, name: &str, output: &Value) -> [usize; 2] {
    let own =
        format!("(SELECT path, offset FROM nodes WHERE path = '{path}' AND name = '{name}' AND container ISNULL)");
    let members = format!(
        "{own} JOIN members m USING (path, offset)
         JOIN selectors s ON (s.path, s.offset) = (member_path, member_offset)
         JOIN nodes n ON (n.path, n.offset) = (s.path, s.offset)"
    );
    let ours = project.rows(&format!("SELECT s.signature, selector FROM {members} WHERE s.kind = 'function'"));
    let identifiers = output["evm"]["methodIdentifiers"].as_object().unwrap();
    let theirs = identifiers.iter().map(|(it, hex)| format!("{it} | 0x{}", hex.as_str().unwrap()));
    assert_same(&squeezed(ours), &squeezed(theirs.collect()), &format!("selectors of {path}:{name}"));

    // solc has only the notice of an inherited getter, and adds what a contract emits or raises from elsewhere.
    let tags = "tag, coalesce(d.name, ''), text";
    let ours = squeezed(project.rows(&format!(
        "SELECT s.signature, {tags} FROM {members} JOIN docs d ON (d.path, d.offset) = (s.path, s.offset)
         WHERE NOT (inherited AND n.kind = 'state_variable' AND tag <> 'notice')
         UNION ALL SELECT '', {tags} FROM {own} JOIN docs d USING (path, offset)"
    )));
    let known = project.rows(&format!("SELECT s.signature || ' |' FROM {members} UNION SELECT ' |'"));
    let theirs = documented(output).into_iter().filter(|it| known.iter().any(|key| it.starts_with(key)));
    assert_same(&ours, &squeezed(theirs.collect()), &format!("docs of {path}:{name}"));
    [identifiers.len(), ours.len()]
}

#[test]
fn selectors_and_docs_are_those_of_solc() {
    each_fixture(|fixture, project| {
        project.index("--compiler embedded");
        let one_each = OLD.into_iter().zip(["Four", "Five", "Six", "Seven"].map(|it| vec![format!("src/{it}.sol")]));
        let groups = match fixture {
            "legacy" => {
                one_each.map(|(version, paths)| (version, [paths, vec!["src/Sums.sol".into()]].concat())).collect()
            }
            _ => vec![(if fixture == "newest" { NEWEST } else { SOLC }, project.rows("SELECT path FROM files"))],
        };
        let contracts = groups.iter().flat_map(|(version, paths)| ask_solc(&project, version, paths));
        let counts: Vec<_> = contracts.map(|(path, name, it)| compare_contract(&project, &path, &name, &it)).collect();
        assert!(counts.iter().any(|it| it[0] > 0) && counts.iter().any(|it| it[1] > 0), "{fixture}");
    });
}
