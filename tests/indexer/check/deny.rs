//! `deny` in `foundry.toml`

use super::{PINNED, UNTIDY, codes};
use crate::project::Project;
use crate::tools::{self, SOLC};

/// Lines of the configuration, a variable, and whether the warnings of `UNTIDY` then fail a build.
const CASES: [(&str, &str, bool); 17] = [
    ("", "", false),
    ("deny = 'never'", "", false),
    ("deny = 'warnings'", "", true),
    ("deny = 'Notes'", "", true),
    ("deny = true", "", true),
    ("deny_warnings = true", "", true),
    ("deny_warnings = true\ndeny = 'never'", "", false),
    ("deny = 'warnings'\nignored_error_codes = [1878, 2018, 'unused-var']", "", false),
    ("deny = 'warnings'\nignored_error_codes = [2018, 2072]", "", true),
    ("deny = 'warnings'\nignored_warnings_from = ['src']", "", false),
    ("[profile.ci]\ndeny = 'warnings'", "", false),
    ("deny = 'never'\n[profile.ci]\ndeny_warnings = true", "FOUNDRY_PROFILE=ci", true),
    ("deny = 'warnings'\n[profile.ci]\ndeny_warnings = false", "FOUNDRY_PROFILE=ci", false),
    ("", "FOUNDRY_DENY=warnings", true),
    ("deny_warnings = true", "FOUNDRY_DENY=never", false),
    ("deny = 'never'", "FOUNDRY_DENY_WARNINGS=true", true),
    ("", "FOUNDRY_DENY_WARNINGS=true", false),
];

#[test]
fn a_warning_fails_the_check_where_it_fails_forges_build() {
    let project = Project::new(&[("src/C.sol", UNTIDY)]).with_solc(&[SOLC]);
    for (lines, variable, fails) in CASES {
        project.write("foundry.toml", format!("{PINNED}{lines}"));
        let mut forge = project.program(tools::forge());
        forge.args(["build", "--force", "--offline"]).env("FOUNDRY_LINT_LINT_ON_BUILD", "false");
        for mut command in [forge, project.command("check")] {
            let outcome = project.outcome(command.envs(variable.split_once('=')));
            assert_eq!(outcome.code, i32::from(fails), "{command:?} with {lines}: {}", outcome.stderr);
        }
    }
}

#[test]
fn a_denied_warning_is_shown_also_in_an_import_and_without_solc() {
    let project = Project::new(&[
        ("foundry.toml", "[profile.default]\ndeny = 'warnings'"),
        ("src/A.sol", "import '../lib/c/C.sol';"),
        ("lib/c/C.sol", UNTIDY),
    ]);
    let report = project.run("check src/A.sol --json").expect(1).json();
    assert_eq!(codes(&report), ["lib/c/C.sol 2072"]);
    assert!(report["notes"].to_string().contains("`deny`"));

    project.replace("foundry.toml", "warnings", "all");
    assert!(project.run("check").expect(2).stderr.contains(r#"`deny` must be "never", "warnings" or "notes""#));
}
