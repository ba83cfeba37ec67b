//! npm packages: Hardhat's imports as they are typed, and the projects of a workspace.

use crate::support::{Editor, Project, lines, list, text};
use expect_test::expect;
use serde_json::json;

fn without_forge(fixture: &str) -> Project {
    let project = Project::new(fixture);
    std::fs::remove_file(project.root.join("foundry.toml")).unwrap();
    project
}

fn hardhat(manifest: &str) -> Project {
    let project = without_forge(
        r#"
        //- hardhat.config.ts
        export default {};
        //- remappings.txt
        kit/=vendor/kit/
        //- contracts/A.sol
        contract A {}
        //- contracts/Uses.sol
        import "../vendor/kit/Kit.sol"; import "coin/Coin.sol"; import "pool/Pool.sol";
        import "@acme/tokens/Token.sol"; import "@acme/tokens/src/Token.sol";
        //- vendor/kit/Kit.sol
        contract Kit {}
        //- ../node_modules/coin/Coin.sol
        contract Coin {}
        //- node_modules/@acme/tokens/package.json
        {"name": "@acme/tokens", "version": "1.0.0", "exports": {"./*.sol": "./src/*.sol", "./private/*.sol": null}}
        //- node_modules/@acme/tokens/src/Token.sol
        contract Token {}
        //- node_modules/@acme/tokens/src/private/Hidden.sol
        contract Hidden {}
        //- node_modules/pool/Pool.sol
        import "base/Base.sol"; contract Pool is Base {}
        //- node_modules/pool/node_modules/base/Base.sol
        contract Base { function nested() public {} }
        //- node_modules/base/Base.sol
        contract Base { function top() public {} }"#,
    );
    project.write("package.json", manifest);
    project.indexed();
    project
}

const HARDHAT_2: &str = r#"{"devDependencies": {"hardhat": "^2.22.0"}}"#;
const HARDHAT_3: &str = r#"{"devDependencies": {"hardhat": "^3.0.0"}}"#;

#[test]
fn an_unsaved_import_resolves_as_hardhat_does() {
    let inherited = |manifest| {
        let project = hardhat(manifest);
        let mut editor = project.editor();
        editor
            .open_with("contracts/A.sol", "import 'pool/Pool.sol'; contract A { function f(Pool p) public { p.$0 } }");
        editor.labels()
    };
    assert_eq!([HARDHAT_2, HARDHAT_3].map(inherited), ["top", "nested"]);
}

#[test]
fn completed_paths_are_legal() {
    let offers = |manifest| {
        let project = hardhat(manifest);
        let mut editor = project.editor();
        lines(["", "@acme/", "@acme/tokens/", "@acme/tokens/private/", "kit/", "../", "../../", "contracts/"].map(
            |typed| {
                editor.open_with("contracts/A.sol", &format!("import \"{typed}$0\";"));
                format!("{typed:?}: {}", editor.labels()).trim().to_string()
            },
        ))
    };
    expect![[r#"
        "": ../ ./ @acme/ base/ coin/ contracts/ pool/ vendor/
        "@acme/": tokens/
        "@acme/tokens/": src/
        "@acme/tokens/private/":
        "kit/":
        "../": contracts/ vendor/
        "../../":
        "contracts/": Uses.sol"#]]
    .assert_eq(&offers(HARDHAT_2));
    expect![[r#"
        "": ../ ./ @acme/ base/ coin/ kit/ pool/
        "@acme/": tokens/
        "@acme/tokens/": Token.sol
        "@acme/tokens/private/":
        "kit/": Kit.sol
        "../": contracts/ vendor/
        "../../":
        "contracts/":"#]]
    .assert_eq(&offers(HARDHAT_3));
}

#[test]
fn written_imports_are_legal() {
    let offers = |manifest| {
        let project = hardhat(manifest);
        let mut editor = project.editor();
        lines(["Coin", "Token", "Kit", "Base"].into_iter().flat_map(|name| {
            editor.open_with("contracts/A.sol", &format!("contract A is $0{name} {{}}"));
            let at = editor.at_cursor(json!({}))["position"].clone();
            let more = json!({ "range": { "start": at, "end": at }, "context": { "diagnostics": [] } });
            let actions = editor.ask_with("codeAction", more);
            list(&actions).iter().map(|it| text(&it["title"]).to_string()).collect::<Vec<_>>()
        }))
    };
    expect![[r#"
        Import `Coin` from "coin/Coin.sol"
        Import `Token` from "@acme/tokens/src/Token.sol"
        Import `Kit` from "../vendor/kit/Kit.sol"
        Import `Base` from "base/Base.sol""#]]
    .assert_eq(&offers(HARDHAT_2));
    expect![[r#"
        Import `Coin` from "coin/Coin.sol"
        Import `Token` from "@acme/tokens/Token.sol"
        Import `Kit` from "../vendor/kit/Kit.sol""#]]
    .assert_eq(&offers(HARDHAT_3));
}

#[test]
fn a_moved_file_keeps_legal_imports() {
    let project = hardhat(HARDHAT_3);
    project.write("contracts/A.sol", "import 'kit/Kit.sol'; import '@acme/tokens/Token.sol'; import './Uses.sol';");
    let mut editor = project.indexed().editor();
    let moves = [("contracts/A.sol", "contracts/deep/A.sol"), ("vendor/kit/Kit.sol", "vendor/kit/v2/Kit.sol")];
    let files = moves.map(|(old, new)| json!({ "oldUri": editor.uri(old), "newUri": editor.uri(new) }));
    let edit = editor.client.request("workspace/willRenameFiles", json!({ "files": files }));
    editor.apply(&edit);
    let expected = "import 'kit/v2/Kit.sol'; import '@acme/tokens/Token.sol'; import '../Uses.sol';";
    assert_eq!(editor.text("contracts/A.sol"), expected);
}

/// `pkg/app` uses `pkg/utils` through its link, and that uses a hoisted package with a configuration of its own.
#[cfg(unix)]
fn workspace() -> Project {
    let project = without_forge(
        "
        //- pkg/app/src/App.sol
        import '@acme/utils/src/Utils.sol'; contract App is Utils { function run() public { help(); } }
        //- pkg/app/test/T.sol
        import '@acme/app/src/App.sol'; contract T { function t(App a) public { a.run(); } }
        //- pkg/utils/src/Utils.sol
        import 'kit/Kit.sol'; contract Utils is Kit { function help() public {} }
        //- node_modules/kit/foundry.toml
        [profile.default]
        //- node_modules/kit/src/Kit.sol
        import 'deep/Deep.sol'; contract Kit is Deep {}
        //- node_modules/kit/src/Unused.sol
        import 'deep/Deep.sol'; contract Unused is Deep {}
        //- node_modules/deep/Deep.sol
        contract Deep {}",
    );
    let remappings =
        "@acme/=../../node_modules/@acme/\nkit/=../../node_modules/kit/src/\ndeep/=../../node_modules/deep/";
    std::fs::create_dir(project.root.join("node_modules/@acme")).unwrap();
    for name in ["app", "utils"] {
        project.write(&format!("pkg/{name}/foundry.toml"), "");
        project.write(&format!("pkg/{name}/remappings.txt"), remappings);
        std::os::unix::fs::symlink(format!("../../pkg/{name}"), project.root.join("node_modules/@acme").join(name))
            .unwrap();
    }
    project
}

/// Asks until the indexer, which runs in the background, has made an answer possible.
fn eventually(editor: &mut Editor, ask: impl Fn(&mut Editor) -> String) -> String {
    for _ in 0..1200 {
        match ask(editor) {
            answer if answer.is_empty() => std::thread::sleep(std::time::Duration::from_millis(50)),
            answer => return answer,
        }
    }
    panic!("no answer came")
}

#[cfg(unix)]
#[test]
fn navigation_goes_on_through_linked_and_hoisted_packages() {
    let project = workspace();
    let mut editor = project.editor_with(json!({ "autoIndex": true }));
    let jumps = [
        ("pkg/app/src/App.sol", "is $0Utils"),
        ("pkg/utils/src/Utils.sol", "is $0Kit"),
        ("node_modules/kit/src/Kit.sol", "is $0Deep"),
        ("node_modules/kit/src/Unused.sol", "is $0Deep"),
    ];
    expect![[r#"
        pkg/utils/src/Utils.sol: import 'kit/Kit.sol'; contract «Utils» is Kit { function help() public {} }
        node_modules/kit/src/Kit.sol: import 'deep/Deep.sol'; contract «Kit» is Deep {}
        node_modules/deep/Deep.sol: contract «Deep» {}
        node_modules/deep/Deep.sol: contract «Deep» {}"#]]
    .assert_eq(&lines(jumps.map(|(path, at)| eventually(editor.go(path, at), Editor::definition))));
    let written = walkdir::WalkDir::new(&project.root).sort_by_file_name().into_iter().map(Result::unwrap);
    let written = written.filter(|it| it.file_name() == ".solidx.db").map(|it| it.path().to_path_buf());
    assert!(written.into_iter().all(|it| it.starts_with(project.root.join("pkg"))));
}

#[cfg(unix)]
#[test]
fn a_file_that_its_own_tests_reach_through_a_link_is_renamed_once() {
    let project = workspace();
    let mut editor = project.index_with(&["pkg/app"]).editor();
    editor.open("pkg/app/test/T.sol");
    editor.replace("pkg/app/test/T.sol", "contract T {", "contract T { uint256 unsaved;");
    let edit = editor.go("pkg/app/src/App.sol", "function $0run").ask_with("rename", json!({ "newName": "go" }));
    editor.apply(&edit);
    expect![[r#"
        pkg/app/src/App.sol: import '@acme/utils/src/Utils.sol'; contract App is Utils { function go() public { help(); } }
        pkg/app/test/T.sol: import '@acme/app/src/App.sol'; contract T { uint256 unsaved; function t(App a) public { a.go(); } }"#]].assert_eq(&lines(editor.buffers.iter().map(|(path, text)| format!("{path}: {}", text.trim()))));
}

#[cfg(unix)]
#[test]
fn a_use_in_another_open_project_is_a_reference_and_stops_a_rename() {
    let project = workspace();
    let mut editor = project.index_with(&["pkg/app"]).index_with(&["pkg/utils"]).editor();
    editor.open("pkg/app/test/T.sol");
    editor.open("pkg/utils/src/Utils.sol");
    editor.replace("pkg/utils/src/Utils.sol", "function help", "function spare() public {} function help");
    assert_eq!(
        editor.go("pkg/utils/src/Utils.sol", "function $0help").references(),
        "pkg/app/src/App.sol: import '@acme/utils/src/Utils.sol'; contract App is Utils { function run() public { «help»(); } }"
    );
    let rename = |editor: &mut Editor| {
        editor.client.try_request("textDocument/rename", editor.at_cursor(json!({ "newName": "other" })))
    };
    let refusal = rename(&mut editor).unwrap_err();
    assert!(refusal.contains("another project") && refusal.contains("App.sol:1"), "{refusal}");
    assert!(rename(editor.go("pkg/utils/src/Utils.sol", "function $0spare")).unwrap().is_object());
}

#[cfg(unix)]
#[test]
fn a_file_that_is_open_twice_keeps_both_texts() {
    let project = workspace();
    let mut editor = project.index_with(&["pkg/app"]).editor();
    let real = "pkg/app/src/App.sol";
    let linked = "node_modules/@acme/app/src/App.sol";
    editor.open(real);
    editor.replace(real, "contract App", "/// Unsaved.\ncontract App");
    editor.open(linked);
    editor.replace(linked, "import", "// Another edit.\nimport");
    assert!(editor.go(linked, "{ $0help").hover().contains("function help"));
    editor.close(linked);
    assert!(editor.go(real, "contract $0App").hover().contains("Unsaved."));
}

#[test]
fn a_dependency_installed_later_is_seen_through_a_closed_file() {
    let project = Project::new(
        "
        import './B.sol'; contract A is B { function f() public { $0deep(); } }
        //- src/B.sol
        import '../lib/c/C.sol'; contract B is C { function g() public { deep(); } }",
    );
    let mut editor = project.indexed().editor();
    assert_eq!(editor.definition(), "");
    project.write("lib/c/C.sol", "contract C { function deep() internal {} }");
    assert_eq!(editor.definition(), "lib/c/C.sol: contract C { function «deep»() internal {} }");
    expect![[r#"
        src/A.sol: import './B.sol'; contract A is B { function f() public { «deep»(); } }
        src/B.sol: import '../lib/c/C.sol'; contract B is C { function g() public { «deep»(); } }"#]]
    .assert_eq(&editor.references());
}

#[test]
fn a_removed_folder_is_forgotten_once_its_files_are_closed() {
    let project =
        Project::new("contract A {}\n//- ../other/foundry.toml\n\n//- ../other/src/Gone.sol\ncontract Gone {}");
    let mut editor = project.indexed().index_with(&["../other"]).editor();
    let other = json!([{ "uri": editor.uri("../other"), "name": "other" }]);
    let change = |editor: &mut Editor, event| {
        editor.client.notify("workspace/didChangeWorkspaceFolders", json!({ "event": event }));
    };
    let found =
        |editor: &mut Editor| list(&editor.client.request("workspace/symbol", json!({ "query": "Gone" }))).len();
    for _ in 0..2 {
        change(&mut editor, json!({ "added": other, "removed": [] }));
        assert_eq!(found(&mut editor), 1);
        editor.open("../other/src/Gone.sol");
        change(&mut editor, json!({ "added": [], "removed": other }));
        assert_eq!(found(&mut editor), 1);
        editor.close("../other/src/Gone.sol");
        assert_eq!(found(&mut editor), 0);
    }
}

#[cfg(unix)]
#[test]
fn a_root_behind_a_link_reaches_what_lies_above_the_real_folder() {
    let mut project = Project::new(
        "import 'dep/D.sol'; contract A is D$0 {}\n//- remappings.txt\ndep/=../dep/\n//- ../dep/D.sol\ncontract D {}",
    );
    let real = project.root.clone();
    let link = project.root.with_file_name("elsewhere").join("link");
    std::fs::create_dir(link.parent().unwrap()).unwrap();
    std::os::unix::fs::symlink(&real, &link).unwrap();
    project.root = link;
    let found = project.indexed().editor().ask("definition");
    let target = tower_lsp::lsp_types::Url::from_file_path(real.with_file_name("dep").join("D.sol")).unwrap();
    assert!(found.to_string().contains(target.as_str()), "{found}");
}

#[test]
fn an_import_of_what_is_not_solidity_is_not_read() {
    let project = Project::new("import {$0} from '../notes.txt';\n//- notes.txt\nKEY=1\ncontract Secret {}");
    assert_eq!(project.indexed().editor().labels(), "");
}

#[test]
fn no_stub_is_written_that_needs_an_illegal_import() {
    let titles = |owner: &str| {
        let project = hardhat(HARDHAT_3);
        project.write(&format!("node_modules/pool/{owner}"), "type Fee is uint24;");
        project.write(
            "node_modules/pool/Pool.sol",
            format!("import '{}'; interface Pool {{ function f(Fee) external; }}", owner.replace("node_modules/", "")),
        );
        let mut editor = project.indexed().editor();
        editor.open_with("contracts/A.sol", "import {Pool} from 'pool/Pool.sol'; contract $0A is Pool {}");
        let at = editor.at_cursor(json!({}))["position"].clone();
        let more = json!({ "range": { "start": at, "end": at }, "context": { "diagnostics": [] } });
        lines(list(&editor.ask_with("codeAction", more)).iter().map(|it| text(&it["title"]).to_string()))
    };
    assert_eq!(titles("node_modules/base/Base.sol"), "");
    assert_eq!(titles("./Fee.sol"), "Write the missing functions of `A`");
}
