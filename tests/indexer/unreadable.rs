//! What cannot be read never passes for what is not there.

use crate::project::{Outcome, Project};
use expect_test::expect;
use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::CommandExt;

const A: (&str, &str) = ("src/A.sol", "contract A {}");

/// The capabilities with which root reads a folder whatever its mode: `CAP_DAC_OVERRIDE` and `CAP_DAC_READ_SEARCH`.
const READ_ANYTHING: [libc::c_ulong; 2] = [1, 2];

/// Runs solidx while nobody may enter `folder`.
fn run_without(project: &Project, folder: &str, arguments: &str) -> Outcome {
    let set_mode = |mode| fs::set_permissions(project.root.join(folder), Permissions::from_mode(mode)).unwrap();
    let mut command = project.command(arguments);
    // SAFETY: `prctl` takes no pointer here, and allocates nothing. It fails for other users, who have nothing to drop.
    unsafe {
        command.pre_exec(|| {
            for capability in READ_ANYTHING {
                libc::prctl(libc::PR_CAPBSET_DROP, capability);
            }
            Ok(())
        });
    }
    set_mode(0o000);
    let outcome = project.outcome(&mut command);
    set_mode(0o755);
    outcome
}

/// What a run says that must give no result.
#[track_caller]
fn failure(project: &Project, folder: &str, arguments: &str) -> String {
    let outcome = run_without(project, folder, arguments).expect(2);
    assert_eq!(outcome.stdout, "");
    outcome.stderr
}

#[test]
fn diff_needs_every_folder_of_both_sides() {
    let project = Project::new(&[
        A,
        ("src/core/Pool.sol", "contract Pool { address admin; uint256 fee; }"),
        ("../old/foundry.toml", ""),
        ("../old/src/A.sol", A.1),
        ("../old/src/core/Pool.sol", "contract Pool { uint256 fee; }"),
    ]);
    project.run("diff ../old").expect(1);
    run_without(&project, "../old/src/core", "index ../old").expect(0);
    let failures = [
        failure(&project, "../old/src/core", "diff ../old"),
        failure(&project, "../old/src/core", "diff ../old --upgrade A A"),
        failure(&project, "src/core", "diff ../old"),
        failure(&project, "../old", "diff ../old/.solidx.db"),
        project.run("diff ../old/.solidx.db").expect(2).stderr,
    ];
    expect![[r#"
        error: in ../old: src/core: not listed: Permission denied (os error 13); make it readable, or move it out of the project
        error: in ../old: src/core: not listed: Permission denied (os error 13); make it readable, or move it out of the project
        error: src/core: not listed: Permission denied (os error 13); make it readable, or move it out of the project
        error: cannot open ../old/.solidx.db: Permission denied (os error 13)
        error: ../old/.solidx.db lacks src/core, which could not be listed; run `solidx index` where it was made
    "#]].assert_eq(&failures.concat());
    project.index("../old");
    project.run("diff ../old/.solidx.db").expect(1);
}

#[test]
fn check_needs_every_folder_unless_files_are_named() {
    let project = Project::new(&[A, ("src/core/B.sol", "contract B {"), ("lib/math/src/M.sol", "")]);
    for arguments in ["check", "check src", "check --root . src --format sarif"] {
        assert!(failure(&project, "src/core", arguments).contains("src/core: not listed: Permission denied"));
    }
    assert!(failure(&project, "src/core", "check src/core").contains("src/core: Permission denied"));
    run_without(&project, "src/core", "check src/A.sol").expect(0);
    project.write("lib/math/foundry.toml", "");
    for closed in ["lib", "lib/math/src", "lib/math/foundry.toml"] {
        assert!(failure(&project, closed, "check src/A.sol").starts_with("error: lib"));
    }
}

#[test]
fn a_monorepo_and_a_linked_source_folder() {
    let project = Project::bare(&[("one/foundry.toml", ""), ("two/B.sol", ""), ("../real/src/A.sol", A.1)]);
    project.link("one/src", "../../real/src");
    project.link(".hidden", "../real/src");
    expect![[r#"
        error: two: not listed: Permission denied (os error 13); make it readable, or move it out of the project
        error: one/src: not listed: Permission denied (os error 13); make it readable, or move it out of the project
    "#]]
    .assert_eq(&["two", "../real"].map(|it| failure(&project, it, "check")).concat());
}

#[test]
fn index_warns_and_so_do_its_readers() {
    let project = Project::new(&[A, ("src/core/B.sol", "contract B {}")]);
    expect![[r#"
        warning: src/core: not listed: Permission denied (os error 13)
    "#]]
    .assert_eq(&run_without(&project, "src/core", "index --strict").expect(1).stderr);
    assert!(run_without(&project, "src/core", "show A").expect(0).stderr.contains("may be incomplete"));
    assert!(failure(&project, "src/core", "index --check").contains("src/core: not listed"));
}

#[test]
fn an_import_that_is_out_of_reach_is_not_taken_from_elsewhere() {
    let project = Project::bare(&[
        ("A.sol", "import 'kit/B.sol';"),
        ("node_modules/kit/package.json", "{}"),
        ("node_modules/kit/B.sol", "contract Near {}"),
        ("../node_modules/kit/package.json", "{}"),
        ("../node_modules/kit/B.sol", "contract Far {}"),
    ]);
    let report = run_without(&project, "node_modules/kit", "check").expect(1).stdout;
    assert!(report.contains("node_modules/kit/B.sol:1:1: error: not read: Permission denied"), "{report}");
}

#[test]
fn any_other_cause_counts_too() {
    let project = Project::new(&[A, ("deep/B.sol", "")]);
    // Built from the inside, as no call takes so long a path.
    for _ in 0..20 {
        fs::create_dir(project.root.join("outer")).unwrap();
        fs::rename(project.root.join("deep"), project.root.join("outer").join("d".repeat(250))).unwrap();
        fs::rename(project.root.join("outer"), project.root.join("deep")).unwrap();
    }
    fs::rename(project.root.join("deep"), project.root.join("lib")).unwrap();
    assert!(project.run("check").expect(2).stderr.contains("not listed: File name too long"));
}

#[test]
fn a_link_that_dangles_or_loops_hides_nothing() {
    let project = Project::new(&[A]);
    for folder in ["src", "lib"] {
        project.link(&format!("{folder}/gone"), "nowhere");
        project.link(&format!("{folder}/itself"), "itself");
        project.link(&format!("{folder}/up"), ".");
    }
    project.run("check").expect(0);
}
