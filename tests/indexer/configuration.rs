//! The configuration is read as forge reads it.

use crate::project::{Project, assert_same, lines};
use crate::tools::SOLC;
use expect_test::expect;
use serde_json::{Value, json};
use solidx::project::imports::{ImportMap, normalize};

fn setting(project: &Project, key: &str) -> Value {
    serde_json::from_str(&project.rows(&format!("SELECT value FROM raw_setting WHERE key = '{key}'"))[0]).unwrap()
}

/// Indexes the project, and compares its folders and remappings with `forge config`.
#[track_caller]
fn assert_configured_as_forge(project: &Project, profile: &str) {
    project.index(&format!("--profile {profile}"));
    let forge: Value = serde_json::from_str(&project.forge("config --json", profile)).unwrap();
    let folder = |it: &Value| normalize(it.as_str().unwrap());
    assert_eq!(setting(project, "folders"), json!(["src", "test", "script"].map(|it| folder(&forge[it]))));
    assert_eq!(setting(project, "libraries"), forge["libs"].as_array().unwrap().iter().map(folder).collect::<Value>());
    let map: ImportMap = serde_json::from_value(setting(project, "import_map")).unwrap();
    let ours: Vec<String> = map.remappings.iter().map(ToString::to_string).collect();
    let theirs: Vec<String> = lines(&forge["remappings"]).lines().map(Into::into).collect();
    assert_same(&ours, &theirs, &project.read("foundry.toml"));
}

/// Also builds it with forge, and checks that we have read each file that forge lists.
#[track_caller]
fn assert_built_as_forge(project: &Project) {
    assert_configured_as_forge(project, "default");
    project.index("--strict");
    project.forge("build --use 0.8.26", "default");
    let build = project.root.join("out/build-info").read_dir().unwrap().next().unwrap().unwrap().path();
    let build: Value = serde_json::from_slice(&std::fs::read(build).unwrap()).unwrap();
    let root = project.root.to_str().unwrap();
    let outside = |path: &str| normalize(&path.replace(root, ".").replace(project.outer.to_str().unwrap(), ".."));
    let ours = project.rows("SELECT path FROM files");
    for path in build["source_id_to_path"].as_object().unwrap().values().map(|it| outside(it.as_str().unwrap())) {
        assert!(ours.contains(&path), "{path}");
    }
}

#[test]
fn profiles() {
    let config = "[profile.default]\nsrc = './code/'\nlibs = ['deps']\nremappings = ['a=deps/a']\n\
                  [profile.ci]\ntest = 'checks'\nremappings = ['b/=deps/b/']\n[legacy]\nscript = 'ops'\nautoDetectRemappings = false";
    let project = Project::new(&[("foundry.toml", config), ("deps/c/src/C.sol", ""), ("checks/T.sol", "")]);
    for profile in ["default", "ci", "CI", "legacy", "absent"] {
        assert_configured_as_forge(&project, profile);
    }
    expect![[r#"
        foundry.toml: there is no profile `absent`, so the default one is used
        foundry.toml: `src` is code, and there is no such folder; correct it
        there is no .sol file to index in code, test, script; check the source folders in the configuration
    "#]]
    .assert_eq(&lines(&project.index("--profile absent")["warnings"]));

    project.outcome(project.command("index").env("FOUNDRY_PROFILE", "ci")).expect(0);
    assert_eq!(project.rows("SELECT path FROM files"), ["checks/T.sol"]);
    project
        .outcome(project.command("index --profile default").env("FOUNDRY_PROFILE", "ci").env("FOUNDRY_SRC", "deps/c"))
        .expect(0);
    assert_eq!(project.rows("SELECT path FROM files"), ["deps/c/src/C.sol"]);
}

#[test]
fn extends() {
    let base = "[profile.default]\nsrc = 's'\nlibs = ['b']\nremappings = ['x/=b/x/']\n[profile.ci]\ntest = 't'";
    let project = Project::new(&[("shared/base.toml", base)]);
    for config in [
        "[profile.default]\nextends = 'shared/base.toml'\nlibs = ['l']\nremappings = ['x/=l/x/', 'y/=l/y/']\n[profile.ci]",
        "[profile.default]\nextends = { path = 'shared/base.toml', strategy = 'replace-arrays' }\nlibs = ['l']",
        "[profile.default]\nsrc = 'own'\n[profile.ci]\nextends = 'shared/base.toml'",
    ] {
        project.write("foundry.toml", config);
        assert_configured_as_forge(&project, "default");
        assert_configured_as_forge(&project, "ci");
    }
}

#[test]
fn remappings_txt_beats_foundry_toml_beats_detection() {
    let project = Project::new(&[
        ("foundry.toml", "[profile.default]\nremappings = ['a/=toml/a/', 'b/=toml/b/']"),
        ("remappings.txt", "a/=text/a/\r\n\r\n  One.sol=text/One.sol\n"),
        ("lib/a/src/A.sol", ""),
        ("lib/b/src/B.sol", ""),
        ("lib/c/src/C.sol", ""),
    ]);
    assert_configured_as_forge(&project, "default");
    project.write("foundry.toml", "[profile.default]\nremappings = []");
    assert_configured_as_forge(&project, "default");
    project.write("remappings.txt", "@x/=x/\n@x/inner/=y/\n@y/inner/=y/\n@y/=x/\nsrc/=other/");
    assert_configured_as_forge(&project, "default");
}

#[test]
fn dependencies_bring_their_own_remappings() {
    let project = Project::new(&[
        ("foundry.toml", "[profile.default]\nlibs = ['lib', 'node_modules', 'dependencies']"),
        ("src/A.sol", "import 'core/Core.sol'; import '@scope/npm/contracts/N.sol'; import 'sold-1.2.0/S.sol'; import 'odd/code/O.sol';"),
        ("lib/core/foundry.toml", "[profile.default]\nremappings = ['src/=src/']"),
        ("lib/core/remappings.txt", "@math/=lib/math/contracts/"),
        ("lib/core/src/Core.sol", "import '@math/Math.sol'; import 'src/Own.sol'; import 'deep/Deep.sol';"),
        ("lib/core/src/Own.sol", "contract Own {}"),
        ("lib/core/lib/math/contracts/Math.sol", "contract Math {}"),
        ("lib/core/lib/math/lib/deep/src/Deep.sol", "contract Deep {}"),
        ("lib/odd/foundry.toml", "[profile.default]\nsrc = 'code'"),
        ("lib/odd/code/O.sol", "contract O {}"),
        ("node_modules/@scope/npm/contracts/N.sol", "contract N {}"),
        ("dependencies/sold-1.2.0/src/S.sol", "contract S {}"),
    ])
    .with_solc(&[SOLC]);
    assert_built_as_forge(&project);
    project.index("--compiler solc --strict");
}

#[test]
fn contexts_parents_include_paths_and_skip() {
    let config = "[profile.default]\ninclude_paths = ['extra']\nskip = ['test/slow/**', '*/drafts/*', 'Old', './script/No*.sol']\n\
                  remappings = ['v/=lib/v1/', 'test/:v/=lib/v2/', 'up/=../sibling/']";
    let project = Project::new(&[
        ("foundry.toml", config),
        ("src/A.sol", "import 'v/V.sol'; import 'up/Up.sol'; import 'Extra.sol'; import './drafts/Used.sol';"),
        ("src/Folder.sol/Inner.sol", "import '../A.sol';"),
        ("src/drafts/Used.sol", "contract Used {}"),
        ("src/drafts/Unused.sol", "nonsense"),
        ("src/AnOldOne.sol", "nonsense"),
        ("script/Nope.sol", "nonsense"),
        ("test/slow/deep/Slow.sol", "nonsense"),
        ("test/T.sol", "import {V2} from 'v/V.sol';"),
        ("lib/v1/V.sol", "contract V {}"),
        ("lib/v2/V.sol", "contract V2 {}"),
        ("extra/Extra.sol", "contract Extra {}"),
        ("../sibling/Up.sol", "import './Next.sol';"),
        ("../sibling/Next.sol", "contract Next {}"),
    ])
    .with_solc(&[SOLC]);
    assert_built_as_forge(&project);
    project.index("--compiler solc --strict");
    expect![[r#"
        ../sibling/Up.sol | ../sibling/Next.sol
        src/A.sol | lib/v1/V.sol
        src/A.sol | ../sibling/Up.sol
        src/A.sol | extra/Extra.sol
        src/A.sol | src/drafts/Used.sol
        src/Folder.sol/Inner.sol | src/A.sol
        test/T.sol | lib/v2/V.sol
    "#]]
    .assert_eq(&project.table("SELECT path, target_path FROM imports ORDER BY path, offset"));
}

#[cfg(unix)]
#[test]
fn symbolic_links_and_their_loops() {
    let project = Project::new(&[
        ("src/A.sol", "import 'linked/L.sol'; contract A is L {}"),
        ("../elsewhere/src/L.sol", "contract L {}"),
        ("lib/loop/src/X.sol", ""),
    ]);
    project.link("lib/linked", "../../elsewhere");
    project.link("lib/loop/src/again", ".");
    project.link("src/self", ".");
    project.link("src/Dangling.sol", "nowhere");
    assert_configured_as_forge(&project, "default");
    assert_eq!(project.bindings("src/A.sol"), ["L -> lib/linked/src/L.sol:1"]);

    project.link("src/other", ".");
    project.link("src/top", "../..");
    project.write("src/B.sol", "import './self/B.sol'; import './other/B.sol';");
    assert!(project.index("")["files"].as_u64().unwrap() < 10);
}

#[test]
fn detection_agrees_with_forge_on_random_layouts() {
    let names = ["src", "src", "contracts", "lib", "lib", "node_modules", "test", "a", "b", "c", "d"];
    for seed in 60..100 {
        let mut random = fastrand::Rng::with_seed(seed);
        let project = Project::new(&[]);
        project.write("foundry.toml", format!("# seed {seed}"));
        for _ in 0..random.usize(2..14) {
            let top = format!(
                "{}/{}",
                random.choice(["lib", "lib", "node_modules"]).unwrap(),
                random.choice(["p", "q", "r"]).unwrap()
            );
            let below: Vec<_> = (0..random.usize(0..5)).map(|_| random.choice(names).unwrap()).collect();
            project.write(format!("{top}/{}/F.sol", below.join("/")), "");
            // Between two projects that tie, forge takes whichever the file system lists first.
            if top == "lib/p" && random.bool() {
                project.write(format!("{top}/foundry.toml"), "");
                project
                    .write(format!("{top}/remappings.txt"), format!("{}/=lib/x{seed}/", random.choice(names).unwrap()));
            }
        }
        assert_configured_as_forge(&project, "default");
    }
}

#[test]
fn the_root_is_found_from_any_folder() {
    let project = Project::fixture("shop");
    project.outcome(project.command("index").current_dir(project.root.join("src/types"))).expect(0);
    assert_eq!(project.index("test/Shop.t.sol")["current"], true);
    project.index("--db ../elsewhere.db");
    let root =
        crate::project::query(&project.outer.join("elsewhere.db"), "SELECT value FROM raw_setting WHERE key = 'root'");
    assert_eq!(root, ["project"]);
}

#[test]
fn hardhat_and_plain_folders() {
    let hardhat = Project::bare(&[
        ("hardhat.config.ts", ""),
        ("contracts/A.sol", "import '@scope/npm/N.sol'; import 'hoisted/H.sol'; contract A is N, H {}"),
        ("artifacts/contracts/A.sol/Copy.sol", ""),
        ("node_modules/@scope/npm/N.sol", "contract N {}"),
        ("node_modules/unused/U.sol", ""),
        ("../node_modules/hoisted/H.sol", "contract H {}"),
    ]);
    hardhat.index("contracts --strict");
    expect![[r#"
        ../node_modules/hoisted/H.sol | 1
        contracts/A.sol | 0
        node_modules/@scope/npm/N.sol | 1
    "#]]
    .assert_eq(&hardhat.table("SELECT path, is_dependency FROM files ORDER BY path"));

    let plain =
        Project::bare(&[("A.sol", "import './more/B.sol'; contract A is B {}"), ("more/B.sol", "contract B {}")]);
    plain.index("--strict");
    assert_eq!(plain.bindings("A.sol"), ["B -> more/B.sol:1"]);
}

#[test]
fn a_bad_configuration_is_refused_with_the_cause() {
    let project = Project::new(&[("src/A.sol", "")]);
    let configs: [&[u8]; 4] = [
        b"[profile.default\n",
        b"[profile.default]\nlibs = 'lib'",
        b"[profile.default]\nextends = 'gone.toml'",
        b"\xff\xfe[\0",
    ];
    let errors = configs.map(|config| {
        project.write("foundry.toml", config);
        project.run("index").expect(2).stderr
    });
    expect![[r#"
        error: $TMP/project/foundry.toml:1: this is not valid TOML (unclosed table, expected `]`); correct it
        error: $TMP/project/foundry.toml: `libs` must be a list of strings; correct it
        error: $TMP/project/foundry.toml extends another file: cannot read $TMP/project/gone.toml: No such file or directory (os error 2)
        error: cannot read $TMP/project/foundry.toml: it is UTF-16, which Solidity compilers do not read; save it as UTF-8
    "#]].assert_eq(&errors.concat());
    assert_eq!(project.index_files(), [""; 0]);
    expect![[r#"
        error: no project at $TMP/project: there is no foundry.toml in or above it, and no .sol file under it; run this inside a project, or name one
    "#]].assert_eq(&Project::bare(&[]).run("index").expect(2).stderr);
}

#[test]
fn a_bad_remapping_is_left_out_with_a_warning() {
    let project = Project::new(&[
        ("remappings.txt", "\u{feff}a/=x/\nnonsense"),
        ("src/A.sol", "import 'a/X.sol';"),
        ("x/X.sol", ""),
    ]);
    expect![[r#"
        remappings.txt:2: left out, since it is not `[context:]prefix=target`
    "#]]
    .assert_eq(&lines(&project.index("")["warnings"]));
}

#[test]
fn secrets_reach_neither_the_index_nor_the_output() {
    let config =
        "[profile.default]\netherscan_api_key = 'hunter2'\n[rpc_endpoints]\nmain = 'https://rpc.example/hunter2'";
    let project = Project::new(&[("foundry.toml", config), ("src/A.sol", "import '../foundry.toml';")]);
    let mut seen = Vec::new();
    for config in
        [config.to_string(), config.replace("2'", "2"), format!("{config}\n[profile.default.libs]\na = 'hunter2'")]
    {
        project.write("foundry.toml", config);
        seen.extend(["index", "index --json", "check"].map(|it| project.run(it)).map(|it| it.stdout + &it.stderr));
        seen.push(String::from_utf8_lossy(&std::fs::read(project.db()).unwrap()).into());
    }
    assert!(seen.iter().all(|it| !it.is_empty() && !it.contains("hunter2")));
}
