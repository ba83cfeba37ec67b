//! Which configuration is read, and which files it leaves out.

use super::{PINNED, forge_versions};
use crate::project::Project;
use crate::tools::SOLC;
use expect_test::expect;
use std::fs;

#[test]
fn foundry_config_names_the_configuration() {
    let other = "[profile.default]\nextends = 'base.toml'";
    let project = Project::new(&[
        ("ci/other.toml", other),
        ("ci/base.toml", "[profile.default]\nsrc = 'core'"),
        ("core/A.sol", "contract A {}"),
        ("src/B.sol", "contract B {}"),
    ]);
    let index = |file: &str| project.outcome(project.command("index").env("FOUNDRY_CONFIG", file));
    for _ in ["with a foundry.toml", "without"] {
        index("ci/other.toml").expect(0);
        assert_eq!(project.rows("SELECT path FROM files"), ["core/A.sol"]);
        let _ = fs::remove_file(project.root.join("foundry.toml"));
    }
    expect![[r#"
        error: FOUNDRY_CONFIG names gone.toml, which is not there; correct or unset it
    "#]]
    .assert_eq(&index("gone.toml").expect(2).stderr);
}

#[test]
fn skip_leaves_out_what_forge_does() {
    let paths = ["src/A.sol", "src/Mock.sol", "src/old/B.sol", "src/old/deep/C.sol", "test/D.t.sol"];
    let project = Project::new(&[]).with_solc(&[SOLC]);
    for (at, path) in paths.iter().enumerate() {
        project.write(path, format!("contract C{at} {{}}"));
    }
    for skip in ["'src/old'", "'./src/old/*.sol', 'Mock'", "'*/project/test/*', 'src/{A,Z}.sol', '**/deep/**'"] {
        project.write("foundry.toml", format!("{PINNED}skip = [{skip}]"));
        project.index("--strict");
        let built: Vec<String> = forge_versions(&project).into_keys().collect();
        assert_eq!(project.rows("SELECT path FROM files ORDER BY path"), built, "{skip}");
    }
}
