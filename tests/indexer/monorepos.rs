//! Workspaces, links, and libraries of which there are several copies.

use crate::project::{Project, assert_same, lines, public_rows};
use crate::tools::SOLC;
use expect_test::expect;

fn said(project: &Project) -> String {
    let report = project.index("");
    lines(&report["warnings"]) + &lines(&report["notes"])
}

#[cfg(unix)]
#[test]
fn a_file_under_several_paths_is_one_file() {
    let project = Project::new(&[
        ("foundry.toml", "[profile.default]\nremappings = ['@acme/=../node_modules/@acme/']"),
        ("src/Pool.sol", "import './Fee.sol'; contract Pool { function set(Fee f) public {} }"),
        ("src/Fee.sol", "type Fee is uint256;"),
        (
            "test/T.sol",
            "import '@acme/core/src/Pool.sol'; contract T { function t(Pool p, Fee f) public { p.set(f); } }",
        ),
        ("test/U.sol", "import '@acme/utils/U.sol' as A; import '../../utils/U.sol' as B;"),
        ("test/Copy.sol", "type Fee is uint256;"),
        ("../utils/U.sol", "contract U {}"),
    ])
    .with_solc(&[SOLC]);
    project.link("../node_modules/@acme/core", "../../project");
    project.link("../node_modules/@acme/utils", "../../utils");
    project.link("src/Alias.sol", "Pool.sol");
    project.index("--strict");
    expect![[r#"
        ../utils/U.sol
        src/Fee.sol
        src/Pool.sol
        test/Copy.sol
        test/T.sol
        test/U.sol
    "#]]
    .assert_eq(&project.table("SELECT path FROM files ORDER BY path"));
    assert!(project.run("callers Pool.set").expect(0).stdout.contains("test/T.sol"));
    assert_eq!(project.index("")["current"], true);

    project.replace("src/Pool.sol", "contract", "\ncontract");
    project.index("--strict");
    let rows = public_rows(&project.db());
    project.index("--strict --force --compiler solc");
    assert_same(&public_rows(&project.db()), &rows, "an update, against solc from scratch");
}

#[cfg(unix)]
#[test]
fn paths_stay_apart_where_the_imports_differ_and_for_check() {
    let project = Project::new(&[
        ("remappings.txt", "v/=lib/v1/\nlib/again/:v/=lib/v2/"),
        ("src/A.sol", "import 'lib/real/R.sol' as R; import 'lib/again/R.sol' as S;"),
        ("lib/real/R.sol", "import 'v/V.sol'; contract R is V {}"),
        ("lib/real/Same.sol", "contract Same {}"),
        ("lib/v1/V.sol", "contract V { uint256 one; }"),
        ("lib/v2/V.sol", "contract V { uint256 two; }"),
    ])
    .with_solc(&[SOLC]);
    project.link("lib/again", "real");
    assert_eq!(project.index("--strict")["files"], 5);
    // forge hands solc two files, and solc rejects that.
    project.write("src/A.sol", "import 'lib/real/Same.sol'; import 'lib/again/Same.sol';");
    assert_eq!(project.index("")["files"], 2);
    assert!(project.run("check").expect(1).stdout.contains("2333"));
}

#[test]
fn the_top_of_a_monorepo_names_its_projects_and_reads_each_by_its_own_rules() {
    let project = Project::bare(&[
        ("tools/Loose.sol", "import './Gone.sol';"),
        ("pkg/core/foundry.toml", ""),
        ("pkg/core/src/A.sol", "import 'kit/Kit.sol'; import 'src/B.sol';"),
        ("pkg/core/src/B.sol", ""),
        ("pkg/core/lib/kit/src/Kit.sol", ""),
        ("pkg/core/lib/kit/test/Unused.sol", "import 'gone/G.sol';"),
        ("pkg/web/hardhat.config.cjs", "module.exports = { solidity: '0.8.26' };"),
        ("pkg/web/contracts/W.sol", "import 'kit/Kit.sol'; import 'gone/G.sol'; import 'gone/H.sol';"),
        ("pkg/bad/foundry.toml", "[profile"),
        ("node_modules/kit/Kit.sol", ""),
    ]);
    expect![[r#"
        pkg/bad: left out: $TMP/project/pkg/bad/foundry.toml:1: this is not valid TOML (unclosed table, expected `]`); correct it
        tools/Loose.sol:1:8: cannot import "./Gone.sol": no readable file is there; check the path and the remappings
        pkg/web: 2 problems; `solidx index pkg/web` lists them
        this folder is no project, and these inside it are: pkg/bad, pkg/core, pkg/web; each is read by its own configuration, and `solidx index pkg/bad` indexes one alone
    "#]].assert_eq(&said(&project));
    expect![[r#"
        node_modules/kit/Kit.sol | 1
        pkg/core/lib/kit/src/Kit.sol | 1
        pkg/core/src/A.sol | 0
        pkg/core/src/B.sol | 0
        pkg/web/contracts/W.sol | 0
        tools/Loose.sol | 0
    "#]]
    .assert_eq(&project.table("SELECT path, is_dependency FROM files ORDER BY path"));
    project.write("foundry.toml", "");
    expect![[r#"
        there is no .sol file to index in src, test, script; the projects inside are pkg/bad, pkg/core, pkg/web; run `solidx index pkg/bad`
    "#]].assert_eq(&said(&project));
}

#[cfg(unix)]
#[test]
fn from_the_top_a_linked_package_keeps_its_own_remappings() {
    let project = Project::bare(&[
        ("app/foundry.toml", "[profile.default]\nremappings = ['core/=../node_modules/core/']"),
        ("app/src/A.sol", "import 'core/src/C.sol';"),
        ("core/foundry.toml", "[profile.default]\nremappings = ['own/=src/']"),
        ("core/src/C.sol", "import 'own/D.sol';"),
        ("core/src/D.sol", ""),
    ]);
    project.link("node_modules/core", "../core");
    assert_eq!(project.index("--strict")["files"], 3);
}

#[test]
fn a_missing_source_folder_is_a_warning() {
    let project = Project::new(&[("test/T.sol", "")]);
    assert_eq!(said(&project), "");
    project.write("foundry.toml", "[profile.default]\nsrc = 'src'\nscript = 'deploy'");
    expect![[r#"
        foundry.toml: `src` is src, and there is no such folder; correct it
        foundry.toml: `script` is deploy, and there is no such folder
    "#]]
    .assert_eq(&said(&project));
    project.run("index --strict").expect(1);
}

/// `lib/one` and `lib/two` each hold a `lib/base`, and `src/A.sol` is `own`.
fn with_two_copies(own: &str) -> Project {
    let project = Project::new(&[("foundry.toml", "[profile.default]\nsolc = '0.8.26'"), ("src/A.sol", own)]);
    for name in ["One", "Two"] {
        let folder = format!("lib/{}", name.to_lowercase());
        let text = format!(
            "import {{Base}} from 'base/Base.sol'; contract {name} is Base {{ function f{name}(Base b) public {{}} }}"
        );
        project.write(format!("{folder}/src/{name}.sol"), text);
        project.write(format!("{folder}/lib/base/src/Base.sol"), format!("contract Base {{ uint256 of{name}; }}"));
    }
    project.with_solc(&[SOLC])
}

fn base_of_two(project: &Project) -> String {
    project.table("SELECT target_path FROM imports WHERE path = 'lib/two/src/Two.sol'").trim().into()
}

#[test]
fn a_dependency_gets_its_own_copy_of_a_library() {
    let project =
        with_two_copies("import {One} from 'one/One.sol'; import {Two} from 'two/Two.sol'; contract A is Two {}");
    expect![[r#"
        lib/two takes `base/` from lib/two/lib/base/src/, as with forge 1.8, not from lib/one/lib/base/src/; a remapping settles it
    "#]].assert_eq(&said(&project));
    assert_eq!(base_of_two(&project), "lib/two/lib/base/src/Base.sol");
    project.index("--strict --compiler solc");
    assert!(project.run("layout A").expect(0).stdout.contains("ofTwo"));
    // forge needs no configuration.
    std::fs::remove_file(project.root.join("foundry.toml")).unwrap();
    project.index("--strict --force");
    assert_eq!(base_of_two(&project), "lib/two/lib/base/src/Base.sol");

    project.write("remappings.txt", "base/=lib/one/lib/base/src/");
    assert_eq!(said(&project), "");
    assert_eq!(base_of_two(&project), "lib/one/lib/base/src/Base.sol");
}

#[test]
fn own_copies_do_not_break_what_forge_1_7_builds() {
    for own in [
        "import 'one/One.sol'; import 'two/Two.sol';",
        "import {Base} from 'base/Base.sol'; import {Two} from 'two/Two.sol'; function g(Two t, Base b) { t.fTwo(b); }",
    ] {
        let project = with_two_copies(own);
        project.forge("build", "default");
        project.run("check").expect(0);
        assert!(said(&project).contains("as with forge 1.7"));
        assert_eq!(base_of_two(&project), "lib/one/lib/base/src/Base.sol");
    }
}

#[test]
fn a_prefix_that_two_dependencies_claim_is_a_warning_if_it_matters() {
    let project =
        Project::new(&[("src/A.sol", "import 'two/Two.sol';"), ("lib/two/src/Two.sol", "import '@oz/O.sol';")]);
    for name in ["one", "two"] {
        project.write(format!("lib/{name}/foundry.toml"), "");
        project.write(format!("lib/{name}/remappings.txt"), "@oz/=lib/oz/");
        project.write(format!("lib/{name}/lib/oz/O.sol"), "contract O {}");
    }
    assert_eq!(said(&project), "");
    project.write("lib/two/lib/oz/O.sol", "contract O { uint256 more; }");
    expect![[r#"
        two dependencies claim `@oz/`, for lib/one/lib/oz/ and lib/two/lib/oz/, and forge's choice is arbitrary; solidx takes the first; add a remapping
    "#]].assert_eq(&said(&project));
    project.write("remappings.txt", "@oz/=lib/two/lib/oz/");
    assert_eq!(said(&project), "");
}

#[test]
fn a_broad_remapping_after_a_narrow_one_serves_what_nothing_else_does() {
    let project = Project::new(&[
        ("remappings.txt", "oz/extra/=vendor/extra/\noz/=vendor/oz/"),
        ("src/A.sol", "import 'oz/extra/E.sol'; import 'oz/O.sol'; import 'oz/Both.sol';"),
        ("vendor/extra/E.sol", ""),
        ("vendor/oz/O.sol", ""),
        ("vendor/oz/Both.sol", ""),
        ("oz/Both.sol", ""),
    ])
    .with_solc(&[SOLC]);
    project.index("--strict --compiler solc");
    let targets = project.rows("SELECT target_path FROM imports ORDER BY offset");
    assert_eq!(targets, ["vendor/extra/E.sol", "vendor/oz/O.sol", "oz/Both.sol"]);
}
