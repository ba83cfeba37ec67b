//! A git revision as BASE: submodules, installed packages, and what git is not let run.

use super::{failure, findings};
use crate::project::Project;
use expect_test::expect;

const DERIVED: &str = "import 'dep/D.sol'; contract C is D { uint a; }";
const OLD: &str = "contract D {}";
const NEW: &str = "contract D { uint d; }";
const MOVED: &str = "`a` moves from slot 0 to slot 1";

/// Runs each line as the arguments of git, in the project's root.
fn git(project: &Project, lines: &str) -> String {
    let run = |line: &str| {
        let mut git = project.program("git");
        let settings = [
            "user.name=test",
            "user.email=test@example.invalid",
            "protocol.file.allow=always",
            "init.defaultBranch=main",
        ];
        git.args(settings.iter().flat_map(|it| ["-c", it])).args(line.split_whitespace());
        project.outcome(&mut git).expect(0).stdout
    };
    lines.lines().map(run).collect()
}

fn commit(project: &Project, folder: &str) {
    git(project, &format!("-C {folder} init -q\n-C {folder} add -A\n-C {folder} commit -qm change"));
}

#[test]
fn a_revision_is_read_with_its_own_configuration_and_nothing_is_changed() {
    let project = Project::bare(&[
        ("contracts/foundry.toml", "[profile.default]\nsrc = 'code'\nremappings = ['dep/=../vendor/one/']"),
        ("contracts/code/A.sol", DERIVED),
        ("real/D.sol", OLD),
    ]);
    project.link("vendor/one", "../real");
    commit(&project, ".");
    git(&project, "mv contracts/code contracts/src");
    project.write("contracts/foundry.toml", "[profile.default]\nremappings = ['dep/=../vendor/two/']");
    project.write("vendor/two/D.sol", NEW);
    let status = git(&project, "status --porcelain --ignored");
    assert!(findings(&project, "main --root contracts").contains(MOVED));
    assert_eq!(git(&project, "status --porcelain --ignored"), status);

    // A hook runs with these set.
    let mut in_hook = project.command("diff HEAD --format github");
    in_hook.current_dir(project.root.join("contracts")).env("GIT_DIR", ".git").env("TMPDIR", project.outer.join("tmp"));
    std::fs::create_dir(project.outer.join("tmp")).unwrap();
    assert!(project.outcome(&mut in_hook).expect(1).stdout.contains("file=contracts/src/A.sol,line=1"));
    assert_eq!(project.outer.join("tmp").read_dir().unwrap().count(), 0);
}

#[test]
fn a_revision_that_cannot_be_read() {
    let project = Project::new(&[("src/A.sol", "contract C { uint a }")]);
    let mut said = failure(&project, "main").split(" (or any").next().unwrap().to_string() + "\n";
    commit(&project, ".");
    project.write("src/A.sol", "contract C { uint a; }");
    said += &["mian", "main", "-- --help"].map(|it| failure(&project, it)).concat();
    commit(&project, ".");
    git(&project, "branch src\nupdate-ref refs/remotes/origin/next HEAD");
    said += &["src", "next"].map(|it| failure(&project, it)).concat();
    assert_eq!(findings(&project, "src~0"), "");
    git(&project, &format!("clone -q --depth 1 file://{} ../shallow", project.root.display()));
    said += &failure(&project, "HEAD~1 --root ../shallow");
    expect![[r#"
        error: there is no folder or file `main`, and it cannot be read as a git revision: not a git repository
        error: there is no git revision, folder or file `mian`; check the spelling, or fetch it
        error: the comparison could not be made:
          at main: src/A.sol:1:21: expected `;` after this
        error: there is no git revision, folder or file `--help`; check the spelling, or fetch it
        error: `src` is both a path and a git revision; write `./src` for the one, or `src~0` for the other
        error: there is no git revision, folder or file `next`; did you mean `origin/next`?
        error: there is no git revision, folder or file `HEAD~1`; this clone is shallow, so run `git fetch --unshallow`, or give actions/checkout `fetch-depth: 0`
    "#]].assert_eq(&said);
}

/// `lib/dep` has a submodule of its own, which holds the base contract. Nothing imports `lib/unused`.
fn with_submodules() -> Project {
    let project = Project::new(&[
        ("src/A.sol", DERIVED),
        ("../inner/src/D.sol", OLD),
        ("../dep/src/D.sol", "import '../lib/inner/src/D.sol';"),
        ("../unused/src/U.sol", ""),
    ]);
    let add = |to: &str, name: &str| {
        let url = project.outer.join(name);
        git(
            &project,
            &format!("-C {to} init -q\n-C {to} submodule add -q --name {name}-x {} lib/{name}", url.display()),
        );
        commit(&project, to);
    };
    ["../inner", "../unused"].iter().for_each(|it| commit(&project, it));
    [("../dep", "inner"), (".", "dep"), (".", "unused")].iter().for_each(|(to, name)| add(to, name));
    git(&project, "submodule update -q --init --recursive\ntag old");
    project
}

#[test]
fn submodules_are_read_at_the_recorded_commits() {
    let project = with_submodules();
    assert_eq!(findings(&project, "old"), "");
    project.write("lib/dep/lib/inner/src/D.sol", NEW);
    ["lib/dep/lib/inner", "lib/dep", "."].iter().for_each(|it| commit(&project, it));
    assert!(findings(&project, "old").contains(MOVED));

    // git keeps the objects of one that has been removed.
    git(&project, "rm -qf lib/dep");
    project.write("lib/dep/src/D.sol", NEW);
    assert!(findings(&project, "old").contains(MOVED));
}

#[test]
fn a_submodule_that_git_lacks_matters_if_it_is_imported() {
    let project = with_submodules();
    git(&project, "clone -q . ../clone\n-C ../clone submodule update -q --init --recursive lib/dep");
    assert_eq!(findings(&project, "old --root ../clone"), "");

    git(&project, "clone -q . ../bare");
    project.write("../bare/lib/dep/src/D.sol", OLD);
    expect![[r#"
        error: old records a commit of the submodule lib/dep that git does not have; run `git submodule update --init --recursive`, then `git -C lib/dep fetch` (with `--unshallow` in a shallow clone); if the submodule has been removed since, check the revision out in another folder, install its dependencies there, and give that folder or its index as BASE
    "#]].assert_eq(&failure(&project, "old --root ../bare"));
}

fn lock(dep: u32, other: u32) -> String {
    let packages =
        serde_json::json!({ "node_modules/dep": { "version": dep }, "node_modules/other": { "version": other } });
    format!("{:#}", serde_json::json!({ "packages": packages }))
}

#[test]
fn installed_packages_serve_while_the_lock_file_agrees() {
    for (config, folder) in [("foundry.toml", "src"), ("hardhat.config.js", "contracts")] {
        let project = Project::bare(&[
            (config, ""),
            (&format!("{folder}/A.sol"), DERIVED),
            (".gitignore", "node_modules"),
            ("node_modules/dep/D.sol", OLD),
            ("node_modules/dep/package.json", "{}"),
            ("package-lock.json", &lock(1, 1)),
        ]);
        commit(&project, ".");
        project.write("package-lock.json", lock(1, 2));
        let outcome = project.run("diff main --json").expect(0);
        assert_eq!(outcome.stdout + &outcome.stderr, "[]\n");
        project.write("package-lock.json", lock(2, 2));
        project.write("node_modules/dep/D.sol", NEW);
        let said = failure(&project, "main");
        assert!(
            said.starts_with("error: package-lock.json has changed since main, so the installed dep may"),
            "{said}"
        );
        assert!(said.ends_with("and give that folder or its index as BASE\n"), "{said}");
    }
}

#[test]
fn a_library_that_nothing_records_serves_with_a_note() {
    let project = Project::new(&[("src/A.sol", DERIVED), (".gitignore", "lib"), ("lib/dep/src/D.sol", OLD)]);
    commit(&project, ".");
    expect![[r#"
        note: no lock file at main gives the version of dep, so what is installed serves for both sides
    "#]]
    .assert_eq(&project.run("diff main").expect(0).stderr);
}

#[test]
fn the_work_tree_never_stands_in_for_the_revision() {
    let project = Project::bare(&[
        ("app/hardhat.config.js", ""),
        ("app/contracts/A.sol", DERIVED),
        ("packages/dep/D.sol", OLD),
        ("packages/dep/package.json", "{}"),
        (".gitignore", "node_modules"),
    ]);
    project.link("node_modules/dep", "../packages/dep");
    commit(&project, ".");
    project.write("packages/dep/D.sol", NEW);
    assert!(findings(&project, "main --root app").contains(MOVED));

    let project = Project::new(&[("src/A.sol", DERIVED), ("vendor/D.sol", OLD)]);
    project.write("remappings.txt", format!("dep/={}/vendor/", project.root.display()));
    commit(&project, ".");
    project.write("vendor/D.sol", NEW);
    expect![[r#"
        error: main imports $TMP/project/vendor/D.sol, which is no part of it; check the revision out in another folder, install its dependencies there, and give that folder or its index as BASE
    "#]].assert_eq(&failure(&project, "main"));
}

#[test]
fn no_program_of_the_repository_is_run() {
    let project = Project::new(&[("src/A.sol", "contract C { uint a; }"), (".gitattributes", "*.sol filter=x diff=x")]);
    commit(&project, ".");
    git(&project, "config uploadpack.allowFilter true");
    git(&project, &format!("clone -q --filter=blob:none --no-checkout file://{} ../partial", project.root.display()));
    ["foundry.toml", "src/A.sol"].iter().for_each(|it| project.write(format!("../partial/{it}"), project.read(it)));

    let mark = project.outer.join("ran");
    let spy = project.outer.join("spy");
    for path in ["../spy", "bin/git", ".git/hooks/post-checkout", ".git/hooks/reference-transaction"] {
        project.script(path, &format!("echo \"$0\" >> {}", mark.display()));
    }
    let keys = [
        "core.fsmonitor",
        "core.pager",
        "filter.x.smudge",
        "filter.x.clean",
        "diff.x.textconv",
        "remote.origin.uploadpack",
    ];
    for folder in [".", "../partial"] {
        keys.iter().for_each(|key| drop(git(&project, &format!("-C {folder} config {key} {}", spy.display()))));
    }
    let path = format!("{}/bin:{}", project.root.display(), std::env::var("PATH").unwrap());
    project.outcome(project.command("diff main").env("PATH", path)).expect(0);
    failure(&project, ":src/A.sol");
    expect![[r#"
        error: cannot read main: git does not have the content of foundry.toml; in a partial clone, get it with `git fetch --refetch --no-filter`
    "#]].assert_eq(&failure(&project, "main --root ../partial"));
    assert_eq!(std::fs::read_to_string(&mark).ok(), None);

    // Left to itself, git does run it.
    project.outcome(project.program("git").args(["-C", "../partial", "cat-file", "-p", "main:src/A.sol"]));
    assert!(mark.exists());
}
