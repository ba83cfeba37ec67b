//! Hardhat projects. Imports are compared with the resolvers of the real Hardhat 2 and 3.

use crate::project::{Project, assert_same, lines};
use crate::tools::{self, SOLC};
use expect_test::expect;
use serde_json::{Value, json};

const MODULE: &str = r#"{"name": "app", "version": "1.0.0", "type": "module"}"#;
const COMMON_JS: &str = r#"{"name": "app", "version": "1.0.0"}"#;

/// Prints `file | import | target` for each import that Hardhat meets from the files given, with real paths.
const WALK: &str = r#"
import { readFile } from "node:fs/promises";
import { realpathSync } from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
const [major, hardhat, ...files] = process.argv.slice(1);
const load = (file) => import(pathToFileURL(path.join(hardhat, file)));
const [root, read] = [process.cwd(), (file) => readFile(file, "utf8")];
let start, follow;
if (major === "3") {
  const folder = "dist/src/internal/builtin-plugins/solidity/build-system/resolver";
  const resolver = await (await load(`${folder}/dependency-resolver.js`)).ResolverImplementation.create(root, read);
  start = async (file) => (await resolver.resolveProjectFile(path.join(root, file))).value;
  follow = async (from, written) => (await resolver.resolveImport(from, written)).value?.file;
} else {
  const [{ Resolver }, { Parser }] = [await load("internal/solidity/resolver.js"), await load("internal/solidity/parse.js")];
  const resolver = new Resolver(root, new Parser(), {}, read, async (name) => name);
  start = (file) => resolver.resolveSourceName(file);
  follow = (from, written) => resolver.resolveImport(from, written).catch(() => undefined);
}
const real = (file) => realpathSync(file.fsPath ?? file.absolutePath);
const seen = new Set();
for (const file of files) seen.add(await start(file));
for (const from of seen) {
  for (const written of from.content.importPaths ?? from.content.imports) {
    const target = await follow(from, written);
    console.log(`${real(from)} | ${written} | ${target ? real(target) : "-"}`);
    if (target) seen.add(target);
  }
}
"#;

/// Indexes the project, and compares where each import leads with that Hardhat. Gives how many lead somewhere.
#[track_caller]
fn assert_resolved_as_hardhat(project: &Project, major: u32) -> usize {
    project.index("");
    let real =
        |path: &str| dunce::canonicalize(project.root.join(path)).map_or("-".into(), |it| it.display().to_string());
    let row = |row: &String| {
        let [path, written, target] = row.split(" | ").collect::<Vec<_>>()[..] else { panic!("{row}") };
        format!("{} | {written} | {}", real(path), real(target)).replace(project.outer.to_str().unwrap(), "$TMP")
    };
    let sorted = |rows: &mut dyn Iterator<Item = String>| Vec::from_iter(std::collections::BTreeSet::from_iter(rows));
    let ours = sorted(&mut project.rows("SELECT path, written, target_path FROM imports").iter().map(row));

    let mut node = project.program(tools::node());
    node.args(["--input-type=module", "-e", WALK, &major.to_string()]).arg(tools::hardhat(major));
    node.args(project.rows("SELECT path FROM files WHERE NOT is_dependency"));
    let theirs = sorted(&mut project.outcome(&mut node).expect(0).stdout.lines().map(String::from));
    assert_same(&ours, &theirs, &format!("Hardhat {major}"));
    ours.iter().filter(|it| !it.ends_with("| -")).count()
}

fn importing(paths: &[&str]) -> String {
    paths.iter().map(|it| format!("import \"{it}\";\n")).collect()
}

/// Installs a package in `folder`. Each file is given with its imports.
fn package(project: &Project, folder: &str, mut manifest: Value, files: &[(&str, &[&str])]) {
    manifest["name"] = folder.rsplit("node_modules/").next().into();
    project.write(format!("{folder}/package.json"), manifest.to_string());
    files.iter().for_each(|(path, imports)| project.write(format!("{folder}/{path}"), importing(imports)));
}

fn version(version: &str) -> Value {
    json!({ "version": version })
}

/// Packages as npm, yarn and pnpm lay them out, and imports of every form, legal or not.
#[cfg(unix)]
fn with_every_form(config: &str, manifest: &str) -> Project {
    let project = Project::bare(&[(config, "module.exports = {};"), ("package.json", manifest)]);
    let exports = json!({
        ".": "./index.js", "./*.sol": "./src/*.sol", "./one": "./src/One.sol", "./private/*.sol": null,
        "./cond/*.sol": { "import": "./wrong/*.sol", "default": "./src/*.sol" }, "./old/": ["./src/"],
    });
    let exported: [(&str, &[&str]); 3] =
        [("src/One.sol", &["./Two.sol"]), ("src/Two.sol", &[]), ("src/private/P.sol", &[])];
    package(&project, "node_modules/@acme/tokens", json!({ "version": "1.0.0", "exports": exports }), &exported);
    package(&project, "node_modules/forge-std", version("1.9.0"), &[("src/Test.sol", &[])]);
    package(&project, "node_modules/hardhat", json!({ "version": "x" }), &[("console.sol", &[])]);
    package(&project, "node_modules/base", version("5.0.0"), &[("Base.sol", &[])]);
    package(&project, "node_modules/pool/node_modules/base", version("4.0.0"), &[("Base.sol", &[])]);
    let pool = ["base/Base.sol", "math/M.sol", "../../base/Base.sol", "src/Own.sol", "contracts/B.sol", "./Own.sol"];
    let files: [(&str, &[&str]); 3] =
        [("src/Pool.sol", &pool), ("src/Own.sol", &[]), ("lib/math/M.sol", &["kit/K.sol"])];
    package(&project, "node_modules/pool", version("1.0.0"), &files);
    project.write("node_modules/pool/remappings.txt", "# mine\r\nmath=lib/math\r\n");
    package(&project, "../node_modules/hoisted", version("1.0.0"), &[("H.sol", &["base/Base.sol"])]);
    package(&project, "node_modules/.pnpm/s@1/node_modules/stored", version("1.0.0"), &[("S.sol", &["inner/I.sol"])]);
    package(&project, "node_modules/.pnpm/i@1/node_modules/inner", version("1.0.0"), &[("I.sol", &[])]);
    project.link("node_modules/stored", ".pnpm/s@1/node_modules/stored");
    project.link("node_modules/.pnpm/s@1/node_modules/inner", "../../i@1/node_modules/inner");
    project.write("../sibling/package.json", r#"{"name": "sibling", "version": "1.0.0"}"#);
    project.write("../sibling/W.sol", importing(&["base/Base.sol", "hoisted/H.sol"]));
    package(&project, "../sibling/node_modules/base", version("3.0.0"), &[("Base.sol", &[])]);
    project.link("node_modules/sibling", "../../sibling");
    project.link("node_modules/app", "..");

    let remappings = "kit/=vendor/kit/\nkit/math/=vendor/math/\nkit/=nowhere/\ncontracts/deep/:kit/=vendor/math/\n\
                      tok/=node_modules/@acme/tokens/src/\nforge-std/=node_modules/forge-std/\nup/=../node_modules/hoisted/";
    project.write("remappings.txt", remappings);
    project.write("contracts/deep/remappings.txt", "near/=inner/");
    project
        .write("contracts/deep/D.sol", importing(&["kit/M.sol", "kit/K.sol", "near/N.sol", "../B.sol", "tok/Two.sol"]));
    for empty in [
        "contracts/B.sol",
        "contracts/deep/inner/N.sol",
        "vendor/kit/K.sol",
        "vendor/math/M.sol",
        "hardhat/console.sol",
    ] {
        project.write(empty, "");
    }
    let imports = "./B.sol contracts/B.sol app/contracts/B.sol ./Gone.sol gone/G.sol ../../sibling/W.sol sibling/W.sol \
        ../node_modules/base/Base.sol node_modules/base/Base.sol base/Base.sol pool/src/Pool.sol hoisted/H.sol stored/S.sol \
        inner/I.sol forge-std/Test.sol forge-std/src/Test.sol hardhat/console.sol @acme/tokens/One.sol @acme/tokens/one \
        @acme/tokens/src/One.sol @acme/tokens/private/P.sol @acme/tokens/cond/Two.sol @acme/tokens/old/Two.sol \
        kit/K.sol kit/math/M.sol tok/One.sol up/H.sol near/N.sol vendor/kit/K.sol B.sol";
    project.write("contracts/A.sol", importing(&imports.split(' ').collect::<Vec<_>>()));
    project
}

#[cfg(unix)]
#[test]
fn imports_resolve_as_in_hardhat_3() {
    let project = with_every_form("hardhat.config.ts", MODULE);
    assert!(assert_resolved_as_hardhat(&project, 3) > 25);
    expect![[r#"
        ../node_modules/hoisted/H.sol:1:8: cannot import "base/Base.sol": no npm package of that name is installed; install it, or correct the name
        contracts/A.sol:2:8: cannot import "contracts/B.sol": Hardhat 3 takes that for an npm package; start it with ./ or ../, or remap it
        contracts/A.sol:4:8: cannot import "./Gone.sol": no readable file is there; check the path and the remappings
        contracts/A.sol:5:8: cannot import "gone/G.sol": no npm package of that name is installed; install it, or correct the name
        contracts/A.sol:6:8: cannot import "../../sibling/W.sol": Hardhat lets no relative import leave its package; import by package name
        contracts/A.sol:8:8: cannot import "../node_modules/base/Base.sol": Hardhat 3 lets no relative import enter node_modules; import by package name
        contracts/A.sol:9:8: cannot import "node_modules/base/Base.sol": Hardhat 3 takes that for an npm package; start it with ./ or ../, or remap it
        contracts/A.sol:14:8: cannot import "inner/I.sol": no npm package of that name is installed; install it, or correct the name
        contracts/A.sol:20:8: cannot import "@acme/tokens/src/One.sol": no readable file is there; check the path and the remappings
        contracts/A.sol:21:8: cannot import "@acme/tokens/private/P.sol": the `exports` in the package's package.json do not have that path
        contracts/A.sol:23:8: cannot import "@acme/tokens/old/Two.sol": no readable file is there; check the path and the remappings
        contracts/A.sol:28:8: cannot import "near/N.sol": no npm package of that name is installed; install it, or correct the name
        contracts/A.sol:29:8: cannot import "vendor/kit/K.sol": Hardhat 3 takes that for an npm package; start it with ./ or ../, or remap it
        contracts/A.sol:30:8: cannot import "B.sol": no npm package of that name is installed; install it, or correct the name
        contracts/deep/D.sol:2:8: cannot import "kit/K.sol": no readable file is there; check the path and the remappings
        node_modules/pool/lib/math/M.sol:1:8: cannot import "kit/K.sol": no npm package of that name is installed; install it, or correct the name
        node_modules/pool/src/Pool.sol:3:8: cannot import "../../base/Base.sol": Hardhat lets no relative import leave its package; import by package name
        node_modules/pool/src/Pool.sol:4:8: cannot import "src/Own.sol": Hardhat 3 takes that for an npm package; start it with ./ or ../, or remap it
        node_modules/pool/src/Pool.sol:5:8: cannot import "contracts/B.sol": no npm package of that name is installed; install it, or correct the name
    "#]].assert_eq(&lines(&project.index("")["warnings"]));
}

#[cfg(unix)]
#[test]
fn imports_resolve_as_in_hardhat_2() {
    assert!(assert_resolved_as_hardhat(&with_every_form("hardhat.config.js", COMMON_JS), 2) > 15);
}

#[test]
fn a_nested_version_gives_its_own_slots_in_hardhat_3_only() {
    let project = Project::bare(&[
        ("hardhat.config.ts", "export default { solidity: '0.8.26' };"),
        ("package.json", MODULE),
        ("contracts/A.sol", "import {Pool} from 'pool/Pool.sol'; contract A is Pool {}"),
        ("node_modules/pool/Pool.sol", "import {Base} from 'base/Base.sol'; contract Pool is Base {}"),
        ("node_modules/pool/node_modules/base/Base.sol", "contract Base { uint256 nested; }"),
        ("node_modules/base/Base.sol", "contract Base { address top; }"),
    ])
    .with_solc(&[SOLC]);
    project.index("--strict --compiler solc");
    assert!(project.run("layout A").expect(0).stdout.contains("nested"));
    package(&project, "node_modules/hardhat", version("2.29.1"), &[]);
    project.index("--strict");
    assert!(project.run("layout A").expect(0).stdout.contains("top"));
}

#[test]
fn two_copies_of_one_version_are_one_package_in_hardhat_3() {
    let project = Project::bare(&[
        ("hardhat.config.ts", "export default { solidity: '0.8.26' };"),
        ("package.json", MODULE),
        ("contracts/A.sol", "import 'one/P.sol'; import 'two/P.sol'; contract A is Base {}"),
    ])
    .with_solc(&[SOLC]);
    for name in ["one", "two"] {
        package(&project, &format!("node_modules/{name}"), version("1.0.0"), &[("P.sol", &["base/Base.sol"])]);
        package(&project, &format!("node_modules/{name}/node_modules/base"), version("4.0.0"), &[]);
        project.write(format!("node_modules/{name}/node_modules/base/Base.sol"), "contract Base {}");
    }
    assert_eq!(project.index("--strict")["files"], 4);
    project.run("check").expect(0);
}

/// The indexed files, the compilers, and what `solidx index` says.
fn read(manifest: &str, config: &str) -> String {
    let folders = ["contracts", "src", "more", "test", "certora"];
    let project = Project::bare(&[("hardhat.config.ts", config), ("package.json", manifest)]);
    folders.iter().for_each(|folder| project.write(format!("{folder}/F.sol"), ""));
    let report = project.index("");
    let indexed = project.rows("SELECT replace(path, '/F.sol', '') FROM files ORDER BY path").join(" ");
    let compilers = project.rows(
        "SELECT (c.value ->> '$.version[1]') || '.' || (c.value ->> '$.version[2]') || ifnull(' ' || (c.value ->> 'evm_version'), '')
         FROM raw_setting s, json_each(s.value, '$.hardhat.compilers') c WHERE s.key = 'compiler'",
    );
    format!("{indexed} [{}]\n{}{}", compilers.join(", "), lines(&report["warnings"]), lines(&report["notes"]))
}

#[test]
fn plain_literals_are_read() {
    let hardhat_2 = [
        "module.exports = {};",
        "\u{feff}require('x');\r\nmodule.exports = { solidity: '0.8.26', paths: { sources: './src/' } } // paths: { sources: 'more' }",
        "const V = `0.7.6`; const settings = { evmVersion: 'cancun' }; const paths = { 'sources': 'more' } as const;
         const old = [{ version: V }];
         const config: HardhatUserConfig = { solidity: { compilers: [...old, { version: '0.8.26', settings }] }, paths };
         config.networks = secret(); export default config;",
        "module.exports = { paths: { sources: 'Contracts' } };",
    ];
    let hardhat_3 = [
        "export default defineConfig({ solidity: { profiles: { default: { version: '0.8.28' }, production: { version: '0.8.1' } } } });",
        "export default { solidity: ['0.8.26', '0.7.6'], paths: { sources: ['src', 'more'], tests: { mocha: 'x', solidity: 'certora' } } } satisfies C;",
        "export default { solidity: '0.8.26', paths: { sources: { solidity: 'src' }, tests: 'none' } };",
    ];
    let all = hardhat_2.map(|it| read(COMMON_JS, it)).concat() + &hardhat_3.map(|it| read(MODULE, it)).concat();
    expect![[r#"
        contracts [7.3]
        src [8.26 paris]
        more [7.6, 8.26 cancun]
         [7.3]
        hardhat.config.ts: the sources are in Contracts, and there is no such folder
        there is no .sol file to index in Contracts; check the source folders in the configuration
        contracts test [8.28]
        certora more src [8.26, 7.6]
        src [8.26]
    "#]]
    .assert_eq(&all);
}

#[test]
fn what_is_computed_is_guessed_with_a_note() {
    let configs = [
        "module.exports = { solidity: process.env.V || '0.8.26', paths: { sources: argv.src } };",
        "import base from '../base'; export default { solidity: '0.8.1', ...base };",
        "import base from '../base'; export default { ...base, solidity: { version: '0.8.26', settings: base.settings } };",
        "const c = { solidity: '0.8.26', paths: { sources: 'src' } }; if (ci) { c.paths.sources = 'more'; } module.exports = c;",
        "module.exports = { solidity: { compilers: [{ version: '0.8.26' }] } }; module.exports.solidity.compilers.push(more);",
        "module.exports = { solidity: {{{",
    ];
    expect![[r#"
        contracts []
        hardhat.config.ts: `paths.sources` cannot be told without running it, so it is taken to be `contracts`
        contracts []
        hardhat.config.ts: `paths.sources` cannot be told without running it, so it is taken to be `contracts`
        contracts [8.26]
        hardhat.config.ts: `settings.evmVersion` is not a plain literal, so the default is taken
        hardhat.config.ts: `paths.sources` cannot be told without running it, so it is taken to be `contracts`
        contracts [8.26 paris]
        hardhat.config.ts: `paths.sources` cannot be told without running it, so it is taken to be `contracts`
        contracts []
        contracts []
        hardhat.config.ts: `paths.sources` cannot be told without running it, so it is taken to be `contracts`
    "#]]
    .assert_eq(&configs.map(|it| read(COMMON_JS, it)).concat());
}

#[test]
fn a_hostile_configuration_is_neither_run_nor_quoted() {
    let doubling: String = (1..200).map(|it| format!("const a{it} = [...a{0}, ...a{0}, a{0}];", it - 1)).collect();
    let deep = format!("{}{}", "[".repeat(20_000), "]".repeat(20_000));
    let config = format!(
        "require('fs').writeFileSync('ran', ''); const a0 = ['hunter2']; {doubling}
         module.exports = {{ networks: a199, deep: {deep}, solidity: 'hunter2' }};"
    );
    let project =
        Project::bare(&[("hardhat.config.js", &config), ("package.json", COMMON_JS), ("contracts/A.sol", "")]);
    let said = project.index("--strict").to_string() + &String::from_utf8_lossy(&std::fs::read(project.db()).unwrap());
    assert!(!said.contains("hunter2") && !project.root.join("ran").exists());
}

#[test]
fn a_manifest_or_remappings_that_cannot_be_read_are_named() {
    let project = Project::bare(&[
        ("hardhat.config.ts", "export default { solidity: '0.8.26' };"),
        ("package.json", MODULE),
        ("remappings.txt", "\u{feff}nonsense\rkit/=node_modules/pool/\r"),
        ("contracts/A.sol", "import 'kit/P.sol';"),
        ("node_modules/pool/package.json", "{\n,}"),
        ("node_modules/pool/P.sol", ""),
    ]);
    project.write("contracts/remappings.txt", b"\xff\xfea\0");
    expect![[r#"
        contracts/remappings.txt: not read: it is UTF-16, which Solidity compilers do not read; save it as UTF-8
        node_modules/pool/package.json:2: not read, since this is not valid JSON; correct it
        remappings.txt:1: left out, since it is not `[context:]prefix=target`
    "#]]
    .assert_eq(&lines(&project.index("")["warnings"]));
}

#[test]
fn npm_files_to_build_are_indexed() {
    let config = "export default { solidity: { version: '0.8.26', npmFilesToBuild: ['proxy/P.sol'] } };";
    let project = Project::bare(&[("hardhat.config.ts", config), ("package.json", MODULE), ("contracts/A.sol", "")]);
    package(&project, "node_modules/proxy", version("1.0.0"), &[("P.sol", &[])]);
    project.index("--strict");
    assert_eq!(project.rows("SELECT path FROM files WHERE is_dependency"), ["node_modules/proxy/P.sol"]);
}

#[test]
fn hardhat_2_takes_remappings_if_its_configuration_brings_them_in() {
    let project = Project::bare(&[
        ("hardhat.config.cts", "module.exports = { preprocess: from('remappings.txt') };"),
        ("remappings.txt", "kit/=lib/kit/code/"),
        ("contracts/A.sol", "import 'kit/K.sol';"),
        ("lib/kit/code/K.sol", ""),
    ]);
    project.index("contracts --strict");
    assert_eq!(project.rows("SELECT target_path FROM imports"), ["lib/kit/code/K.sol"]);
}

#[test]
fn beside_a_foundry_toml_hardhat_finds_what_forge_does_not() {
    let project = Project::new(&[
        ("hardhat.config.ts", ""),
        ("package.json", MODULE),
        ("contracts/A.sol", "import 'hoisted/H.sol';"),
        ("../node_modules/hoisted/H.sol", ""),
    ]);
    project.index("--strict");
    assert_eq!(project.rows("SELECT target_path FROM imports"), ["../node_modules/hoisted/H.sol"]);
}
