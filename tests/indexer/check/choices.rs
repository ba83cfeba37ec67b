//! Which files are checked, and by what.

use super::{PINNED, UNTIDY, codes};
use crate::project::{Project, lines};
use crate::tools::SOLC;
use expect_test::expect;

const WRONG: &str = "contract W { uint n = true; }";

fn checked(project: &Project, arguments: &str) -> Vec<String> {
    let report = project.run(&format!("check --json {arguments}")).expect(1).json();
    codes(&report).iter().map(|it| it.trim_end_matches(" 7407").into()).collect()
}

#[test]
fn a_folder_stands_for_the_files_in_it() {
    let paths = ["src/A.sol", "src/deep/B.sol", "src/Skipped.sol", "src2/C.sol", "test/T.sol", "lib/dep/src/D.sol"];
    let project = Project::new(&paths.map(|path| (path, WRONG)));
    project.write("foundry.toml", "[profile.default]\nskip = ['Skipped.sol', 'src/Skipped.sol']");
    project.write("docs/README.md", "");
    assert_eq!(checked(&project, "src"), ["src/A.sol", "src/deep/B.sol"]);
    assert_eq!(checked(&project, "./src/deep/ test src/deep/B.sol"), ["src/deep/B.sol", "test/T.sol"]);
    assert_eq!(checked(&project, "."), checked(&project, ""));
    assert_eq!(checked(&project, "src2 lib/dep"), ["lib/dep/src/D.sol", "src2/C.sol"]);
    assert_eq!(checked(&project, "--root . src/deep src2"), ["src/deep/B.sol", "src2/C.sol"]);
    for arguments in ["check docs", "check src docs", "check --root . docs"] {
        assert_eq!(project.run(arguments).expect(2).stderr, "error: there is no .sol file to check in docs\n");
    }
}

#[test]
fn a_folder_of_projects_stands_for_each_of_them() {
    let project = Project::bare(&[("all/Loose.sol", WRONG)]);
    for name in ["one", "two"] {
        project.write(format!("all/{name}/foundry.toml"), "");
        project.write(format!("all/{name}/src/A.sol"), WRONG);
        project.write(format!("all/{name}/lib/dep/Unused.sol"), WRONG);
    }
    let expected = ["all/Loose.sol", "all/one/src/A.sol", "all/two/src/A.sol"];
    assert_eq!(checked(&project, "all"), expected);
    project.write("foundry.toml", "");
    assert_eq!(checked(&project, "all"), expected);
    project.write("all/three/foundry.toml", "not TOML");
    assert!(project.run("check all").expect(2).stderr.contains("this is not valid TOML"));
}

#[test]
fn the_compiler_can_be_chosen() {
    let project = Project::new(&[("foundry.toml", PINNED), ("src/A.sol", UNTIDY)]);
    let missing = project.run("check --compiler solc").expect(2);
    expect![[r#"
        error: cannot check src/A.sol: solc 0.8.26 is not installed; get it with `forge build` or `svm install 0.8.26`, or pass --solc FILE
    "#]].assert_eq(&(missing.stdout + &missing.stderr));

    let project = project.with_solc(&[SOLC]);
    let by_solc = project.run("check --json --compiler solc").expect(0).json();
    assert_eq!(codes(&by_solc), ["src/A.sol 2018", "src/A.sol 2072"]);
    let own = project.run("check --json --compiler embedded").expect(0).json();
    assert_eq!((codes(&own), own["compiler"].as_str()), (vec!["src/A.sol 2072".into()], Some("embedded")));
    expect![[r#"
        src/A.sol got only solidx's own checks, a subset of solc's: solc was not run, because of `--compiler embedded`
    "#]]
    .assert_eq(&lines(&own["notes"]));

    project.write("foundry.toml", format!("{PINNED}ignored_error_codes = ['unused-var']"));
    assert_eq!(codes(&project.run("check --json --compiler embedded").expect(0).json()), [""; 0]);
}

#[test]
fn own_checks_reach_the_errors_of_imports_and_name_related_places() {
    let project = Project::new(&[
        (
            "src/A.sol",
            "import {Base, Spare} from './Base.sol';\ncontract A is Base { function f() public override {} }",
        ),
        ("src/Base.sol", "contract Base { function f() public { uint unused; } }\ncontract Spare { uint a; bool a; }"),
    ]);
    expect![[r#"
        src/A.sol:2:31: error[4334]: `Base.f` is not `virtual`, so it cannot be overridden
            2 | contract A is Base { function f() public override {} }
              |                               ^
              = src/Base.sol:1:26: the one that it overrides
        src/Base.sol:2:31: error[2333]: `a` is already declared
            2 | contract Spare { uint a; bool a; }
              |                               ^
              = src/Base.sol:2:23: the other declaration
        2 errors, 0 warnings in 1 file (embedded)
    "#]]
    .assert_eq(&project.run("check --compiler embedded src/A.sol").expect(1).stdout);
}

#[test]
fn a_file_that_solc_has_read_is_not_reported_twice() {
    let project = Project::new(&[
        ("src/Shared.sol", "pragma solidity >=0.8.0; contract S { uint n = true; }"),
        ("src/Built.sol", "pragma solidity 0.8.26; import './Shared.sol';"),
        ("src/Unbuilt.sol", "pragma solidity 0.8.1; import './Shared.sol'; contract U { bool b = 1; }"),
    ]);
    let report = project.with_solc(&[SOLC]).run("check --json").expect(1).json();
    assert_eq!(codes(&report), ["src/Shared.sol 7407", "src/Unbuilt.sol 7407"]);
}
