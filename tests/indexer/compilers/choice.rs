//! Which version and options each file is compiled with. forge is the judge.

mod files;
mod hardhat;

use crate::project::{Project, lines};
use crate::tools::{self, SOLC};
use expect_test::expect;
use solidx::project::compiler::{CompilerSettings, Evm};
use solidx::syntax::versions::{Version, Versions};
use std::collections::BTreeMap;

const PINNED: &str = "[profile.default]\nsolc = '0.8.26'\n";

/// Valid from cancun on.
const TRANSIENT: &str = "contract Lock { function f() external { assembly { tstore(0, 1) } } }";

/// The first solc with `experimental` and amsterdam that the tests use.
const NEWEST: &str = "0.8.37";

/// A project whose home holds these versions and no other.
fn with_only(versions: &[&str], files: &[(&str, &str)]) -> Project {
    let project = Project::new(files);
    for version in versions {
        project.link(&format!("../home/.svm/{version}/solc-{version}"), tools::solc(version));
    }
    project
}

fn compiler(project: &Project, file: &str) -> String {
    project.run(&format!("check --json {file}")).expect(0).json()["compiler"].as_str().unwrap().into()
}

/// The version with which forge builds each contract, as `check` spells it.
fn forge_versions(project: &Project) -> BTreeMap<String, String> {
    project.forge("build --force", "default");
    let cache: serde_json::Value = serde_json::from_str(&project.read("cache/solidity-files-cache.json")).unwrap();
    let files = cache["files"].as_object().unwrap().iter();
    let version = |file: &serde_json::Value| {
        let versions = file["artifacts"].as_object().unwrap().values().next().unwrap().as_object().unwrap();
        format!("solc {}", versions.keys().next().unwrap())
    };
    files.map(|(path, file)| (path.clone(), version(file))).collect()
}

#[test]
fn a_file_gets_the_version_that_forge_gives_it_also_when_checked_alone() {
    let restricted =
        "[profile.default]\ncompilation_restrictions = [{ paths = 'src/B.sol', version = '>=0.6.0, <0.7.0' }]";
    for (config, pragmas, expected) in [
        ("", &[">=0.7.0", "0.7.6"][..], &["0.7.6", "0.7.6"][..]),
        ("", &[">=0.6.0", "0.6.12", ">=0.6.0 <0.8.0", "^0.8.0"], &[SOLC, "0.6.12", "0.6.12", SOLC]),
        (restricted, &[">=0.6.0", ">=0.6.0"], &["0.6.12", "0.6.12"]),
    ] {
        let project = with_only(&["0.6.12", "0.7.6", SOLC], &[("foundry.toml", config)]);
        for (name, pragma) in ('A'..).zip(pragmas) {
            project.write(format!("src/{name}.sol"), format!("pragma solidity {pragma}; contract {name} {{}}"));
        }
        let by_forge = forge_versions(&project);
        assert!(by_forge.values().cloned().eq(expected.iter().map(|it| format!("solc {it}"))), "{by_forge:?}");
        for (path, version) in by_forge {
            assert_eq!(compiler(&project, &path), version, "{path} of {pragmas:?}");
        }
    }
}

#[test]
fn a_version_that_forge_would_not_take_is_called_a_guess() {
    let project =
        with_only(&[SOLC], &[("src/A.sol", "pragma solidity >=0.7.0;"), ("src/B.sol", "pragma solidity 0.7.6;")]);
    expect![[r#"
        solc 0.8.26 is a guess: solc 0.7.6 would fit every file, but is not installed
    "#]]
    .assert_eq(&lines(&project.run("check --json src/A.sol").expect(0).json()["notes"]));
}

#[test]
fn restrictions_choose_a_profile_for_a_file_and_its_importers() {
    let project = Project::new(&[
        ("src/locks/Lock.sol", TRANSIENT),
        ("src/User.sol", "import './locks/Lock.sol'; contract User is Lock {}"),
        // `tload` is a name like any other before cancun.
        ("src/Old.sol", "contract Old { function f() external pure { assembly { let tload := 1 } } }"),
    ])
    .with_solc(&[SOLC]);
    let builds = |profiles: &str, restrictions: &str| {
        let lists = format!("additional_compiler_profiles = [{profiles}]\ncompilation_restrictions = [{restrictions}]");
        project.write("foundry.toml", format!("{PINNED}evm_version = 'paris'\n{lists}"));
        let mut forge = project.program(tools::forge());
        let by_forge =
            project.outcome(forge.args(["build", "--offline", "--force"]).env("FOUNDRY_LINT_LINT_ON_BUILD", "false"));
        project.run("check").expect(by_forge.code).code == 0
    };
    let new = "{ name = 'new', evm_version = 'cancun', optimizer_runs = 999 }";
    assert!(builds(new, "{ paths = 'src/locks/**', min_evm_version = 'shanghai' }"));
    assert!(builds(new, "{ paths = 'Lock', optimizer_runs = 999 }, { paths = '*/Lock.sol', max_optimizer_runs = 1 }"));
    assert!(!builds(new, "{ paths = 'src/locks', evm_version = 'cancun' }"), "a folder's name is no glob");
    // Profiles are tried in the order of their names.
    let earlier = format!("{new}, {{ name = 'a', evm_version = 'shanghai' }}");
    assert!(!builds(&earlier, "{ paths = './src/locks/*', min_evm_version = 'shanghai' }"));

    assert!(!builds(new, "{ paths = 'src/locks/**', via_ir = true }"));
    expect![[r#"
        src/User.sol:1:1: error: no compiler profile meets the `compilation_restrictions` on this file and its imports; correct foundry.toml
            1 | import './locks/Lock.sol'; contract User is Lock {}
              | ^
        1 error, 0 warnings in 1 file (embedded)
    "#]].assert_eq(&project.run("check src/User.sol").stdout);
}

#[test]
fn experimental_and_the_evm_version_reach_the_compilers_that_take_them() {
    let project = Project::new(&[("src/A.sol", TRANSIENT)]).with_solc(&[SOLC, NEWEST]);
    let code = |solc: &str, settings: &str| {
        project.write("foundry.toml", format!("[profile.default]\nsolc = '{solc}'\n{settings}"));
        project.run("check").code
    };
    assert_eq!(code(NEWEST, "evm_version = 'Amsterdam'\nexperimental = true"), 0);
    assert_eq!(code(NEWEST, "evm_version = 'amsterdam'"), 2);
    assert_eq!(code(SOLC, "evm_version = 'amsterdam'\nexperimental = true"), 0, "lowered to cancun");
    assert_eq!(code(SOLC, "evm_version = 'tangerineWhistle'"), 1);
}

#[test]
fn the_index_holds_the_settings_and_follows_them() {
    let project = Project::new(&[("foundry.toml", PINNED), ("src/A.sol", "contract A {}")]);
    let stored = || -> CompilerSettings {
        project.index("");
        let sql = format!("SELECT value FROM raw_setting WHERE key = '{}'", CompilerSettings::KEY);
        serde_json::from_str(&project.rows(&sql)[0]).unwrap()
    };
    let evm = |settings: &CompilerSettings, path: &str| {
        let restrictions = settings.restrictions_on(&project.root, path);
        settings.options_for(path, &Versions::any(), &restrictions).unwrap().evm_version
    };
    let settings = stored();
    assert_eq!(settings.fixed_version("src/A.sol", &Versions::any()), Version::parse(SOLC));
    assert_eq!(evm(&settings, "src/A.sol"), Some(Evm::from("cancun".to_string())));
    assert!(settings.ignored.hides("src/A.sol", Some(1878)) && !settings.ignored.hides("src/A.sol", Some(2072)));

    let more = "ignored_error_codes_from = [['src', ['unused-var']]]
                additional_compiler_profiles = [{ name = 'old', evm_version = 'paris' }]
                compilation_restrictions = [{ paths = 'src/A.sol', max_evm_version = 'shanghai' }]";
    project.write("foundry.toml", format!("{PINNED}{more}"));
    project.run("index --check").expect(0);
    let settings = stored();
    assert_eq!(evm(&settings, "src/A.sol"), Some(Evm::from("paris".to_string())));
    assert!(settings.ignored.hides("src/A.sol", Some(2072)) && !settings.ignored.hides("test/A.sol", Some(2072)));
}
