//! solc: which one is run, and that its answers are ours.

#[cfg(unix)]
mod choice;

use crate::project::{Project, assert_same, fixtures, lines, public_rows};
use crate::tools::{self, SOLC};
use expect_test::expect;
use serde_json::{Value, json};
use std::fs::File;

const OLD: [&str; 4] = ["0.4.26", "0.5.17", "0.6.12", "0.7.6"];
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

#[test]
fn auto_uses_solc_only_for_old_files_with_something_unbound_and_says_what_it_lacks() {
    let project = Project::fixture("legacy");
    assert_eq!(lines(&project.index("--strict")["notes"]), "");
    project
        .write("src/Odd.sol", "pragma solidity ^0.4.24; contract Odd { function f() { assembly { 1 =: x } uint x; } }");
    expect![[r#"
        some uses in src/Odd.sol may be missing, since the embedded compiler does not know that form of Solidity: solc ^0.4.24 is not installed; get it with `forge build` or `svm install 0.4.24`, or pass --solc FILE
    "#]].assert_eq(&lines(&project.index("--strict")["notes"]));

    let project = project.with_solc(&OLD);
    let report = project.index("");
    assert_eq!((lines(&report["notes"]), &report["indexed"]), (String::new(), &json!(1)));
    let by_solc = project.rows("SELECT path FROM raw_file JOIN raw_build ON file = id WHERE effort = 1 ORDER BY 1");
    assert_eq!(by_solc, ["src/Odd.sol"]);
}

#[test]
fn solc_binds_what_only_old_compilers_know() {
    let old = "pragma solidity ^0.4.24;\ncontract A {\nstruct S { uint field; }\nS state;\n\
               function f() { var s = state; s.field; assembly { sstore(state_slot, 0) } } }";
    let project = Project::new(&[("src/A.sol", old)]).with_solc(&OLD);
    project.index("--strict");
    assert_eq!(
        project.bindings("src/A.sol")[2..],
        ["s -> src/A.sol:5", "field -> src/A.sol:3", "state -> src/A.sol:4"]
    );
}

#[test]
fn solc_takes_megabytes_of_source() {
    let long =
        |version: &str| format!("pragma solidity {version}; contract C {{ C next; }} // {}", "x".repeat(2 << 20));
    let project =
        Project::new(&[("src/Old.sol", &long("0.4.26")), ("src/New.sol", &long(SOLC))]).with_solc(&["0.4.26", SOLC]);
    assert_eq!(lines(&project.index("--compiler solc --strict")["notes"]), "");
}

#[test]
fn a_missing_solc_is_named_with_the_way_to_get_it() {
    let project = Project::fixture("shop");
    expect![[r#"
        error: cannot compile lib/tokens/src/IERC20.sol: solc 0.8.26 is not installed; get it with `forge build` or `svm install 0.8.26`, or pass --solc FILE
    "#]].assert_eq(&project.run("index --compiler solc").expect(2).stderr);
    expect![[r#"
        error: --solc nowhere is not a solc that runs: No such file or directory (os error 2)
    "#]]
    .assert_eq(&project.run("index --solc nowhere").expect(2).stderr);
    assert_eq!(project.index_files(), [""; 0]);
}

#[cfg(unix)]
#[test]
fn solc_comes_from_the_flag_the_path_or_svm() {
    let project = Project::new(&[("src/A.sol", "pragma solidity >=0.5.0 <0.8.0; contract A {}")]);
    let compiler = |command: &mut std::process::Command| project.outcome(command).expect(0).json()["compiler"].clone();
    let check = || project.command("check --json");
    assert_eq!(compiler(&mut check()), "embedded");
    assert_eq!(compiler(check().arg("--solc").arg(tools::solc("0.5.17"))), "solc 0.5.17");

    project.link("../bin/solc", tools::solc("0.6.12"));
    let path = format!("{}/bin:{}", project.outer.display(), std::env::var("PATH").unwrap());
    assert_eq!(compiler(check().env("PATH", path)), "solc 0.6.12");

    let home = tools::home(&OLD);
    assert_eq!(compiler(check().env("HOME", &home)), "solc 0.7.6", "the newest that the pragma allows");
    project.write("foundry.toml", "[profile.default]\nsolc_version = '0.5.17'");
    assert_eq!(compiler(check().env("HOME", &home)), "solc 0.5.17");
}

#[test]
fn gas_is_stored_on_request_and_kept_for_unchanged_files() {
    let project = Project::new(&[
        ("foundry.toml", "[profile.default]\nsolc = '0.8.26'"),
        ("src/A.sol", "contract A { uint public n; function f(uint) external {} function f(string memory) external {} function g(A) internal {} }"),
        ("src/B.sol", "contract B { fallback() external {} }"),
    ])
    .with_solc(&[SOLC]);
    let gas = || {
        project.table("SELECT signature, gas FROM gas_estimates JOIN nodes USING (path, offset) ORDER BY path, offset")
    };
    project.index("--compiler solc");
    assert_eq!(gas(), "");
    project.index("--gas");
    let estimates = gas();
    expect![[r#"
        contract A | 151394
        uint public n | 2402
        function f(uint) external | 423
        function f(string memory) external | infinite
        function g(A) internal | infinite
        contract B | 14067
        fallback() external | 44
    "#]]
    .assert_eq(&estimates);

    project.write("src/B.sol", "contract B {}");
    expect![[r#"
        the gas estimates of src/B.sol were out of date and are dropped; --gas renews them
    "#]]
    .assert_eq(&lines(&project.index("")["notes"]));
    assert_eq!(gas(), estimates[..estimates.find("contract B").unwrap()]);

    project.write("foundry.toml", "[profile.default]\nsolc = '0.8.26'\noptimizer = true");
    assert_eq!(project.index("--gas")["indexed"], 2);
    assert_ne!(gas().lines().next(), estimates.lines().next(), "the optimizer makes it cheaper");
}

#[test]
fn via_ir_and_the_evm_version_reach_solc() {
    let parameters: Vec<String> = (0..18).map(|it| format!("uint a{it}")).collect();
    let deep = format!(
        "contract A {{ function f({}) external pure returns (uint) {{ return a0 + a17; }} }}",
        parameters.join(",")
    );
    let config = "[profile.default]\nsolc = '0.8.26'\n[profile.ir]\nvia_ir = true\noptimizer = true\n[profile.old]\nevm_version = 'paris'";
    let project = Project::new(&[("foundry.toml", config), ("src/A.sol", &deep)]).with_solc(&[SOLC]);
    let said = |report: Value| lines(&report["warnings"]) + &lines(&report["notes"]);
    assert!(said(project.index("--gas")).contains("Stack too deep"));
    assert_eq!(said(project.index("--gas --profile ir")), "");

    project.write("src/A.sol", "contract A { function f() external { assembly { tstore(0, 1) } } }");
    project.run("check").expect(0);
    assert!(project.run("check --profile old").expect(1).stdout.contains("tstore"));
}

#[test]
fn an_error_under_solc_costs_only_that_file_its_solc_run() {
    let chain = format!(
        "contract Deep {{ uint n; function f() public {{ if (n == 0) {{}} {} }} }}",
        "else if (n == 1) {}".repeat(150)
    );
    let project = Project::new(&[
        ("foundry.toml", "[profile.default]\nsolc = '0.8.26'"),
        ("src/Bad.sol", "contract Bad { uint n; function f() public { n = true; } }"),
        ("src/Deep.sol", &chain),
    ])
    .with_solc(&[SOLC]);
    expect![[r#"
        src/Bad.sol:1:50: Type bool is not implicitly convertible to expected type uint256.
    "#]]
    .assert_eq(&lines(&project.index("--gas")["warnings"]));
    assert_eq!(project.bindings("src/Bad.sol"), ["n -> src/Bad.sol:1"]);
    assert_eq!(project.bindings("src/Deep.sol").len(), 151);
    assert_eq!(project.rows("SELECT DISTINCT path FROM gas_estimates"), ["src/Deep.sol"]);
}
