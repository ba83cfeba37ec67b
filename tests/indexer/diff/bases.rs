//! A folder or an index file as BASE.

use super::{failure, findings, versions};
use crate::project::Project;
use expect_test::expect;
use std::path::Path;

#[test]
fn an_index_stands_for_the_texts_in_it() {
    let project = Project::new(&[
        ("src/A.sol", "import 'dep/D.sol'; contract C is D { uint a; }"),
        ("lib/dep/src/D.sol", "contract D {}"),
        ("test/T.sol", "contract T {}"),
    ]);
    project.index("--db ../old.db");
    assert_eq!(findings(&project, "../old.db"), "");
    project.write("lib/dep/src/D.sol", "contract D { uint d; }");
    assert!(findings(&project, "../old.db").contains("`a` moves from slot 0 to slot 1"));

    let mut bytes = std::fs::read(project.outer.join("old.db")).unwrap();
    let at = bytes.windows(6).position(|it| it == b"uint a").unwrap();
    bytes[at + 5] = b'b';
    project.write("../old.db", bytes);
    expect![[r#"
        error: ../old.db is damaged or altered; run `solidx index` where it was made
        error: src/A.sol is no index; BASE must be a git revision, a folder or an index file
        error: . is the project itself; name an older copy of it
    "#]]
    .assert_eq(&["../old.db", "src/A.sol", "."].map(|it| failure(&project, it)).concat());
}

#[test]
fn an_index_of_each_released_format() {
    let formats = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/formats");
    let indexes =
        formats.read_dir().unwrap().map(|it| it.unwrap().path()).filter(|it| it.extension() == Some("db".as_ref()));
    let indexes: Vec<_> = indexes.collect();
    assert!(!indexes.is_empty());
    for index in indexes {
        let project = Project::copy_of(&formats.join("project"));
        project.write("../old.db", std::fs::read(&index).unwrap());
        assert_eq!(findings(&project, "../old.db"), "", "{index:?}");
        let text = project.read("src/Till.sol");
        let body = text.find("contract Till").and_then(|at| Some(at + text[at..].find('{')? + 1)).unwrap();
        project.write("src/Till.sol", format!("{}uint first;{}", &text[..body], &text[body..]));
        assert!(findings(&project, "../old.db").contains("breaking[storage-moved]: Till"), "{index:?}");
    }
}

#[test]
fn a_folder_inside_the_project_is_not_taken_for_the_project() {
    let project = Project::new(&[
        ("src/A.sol", "contract C { int a; }"),
        ("audited/A.sol", "contract C { uint a; }"),
        ("empty/x", ""),
    ]);
    assert!(findings(&project, "audited").starts_with("breaking[storage-retyped]"));
    expect![[r#"
        note: in empty: there is no .sol file to index in .; check the source folders in the configuration
        error: in empty: there is no source file to compare; check the source folders in the configuration
    "#]]
    .assert_eq(&failure(&project, "empty"));
}

#[test]
fn a_side_that_does_not_parse_is_no_pass() {
    let sound = "contract C { uint a; function f() external { a = 1; } }";
    let broken = [
        sound.replace("uint a;", "uint a"),
        sound.replace("a = 1", "a = "),
        sound.replace("} }", "}"),
        format!("import './Gone.sol'; {sound}"),
    ];
    let said = broken.each_ref().map(|old| failure(&versions(old, sound), "../old")).concat();
    let project = versions(sound, sound);
    project.write("src/Wide.sol", [0xff, 0xfe, b'a', 0]);
    expect![[r#"
        error: the comparison could not be made:
          in ../old: src/A.sol:1:19: expected `;` after this
        error: the comparison could not be made:
          in ../old: src/A.sol:1:50: expected a value, found `;`
        error: the comparison could not be made:
          in ../old: src/A.sol:1:12: this `{` has no `}`
        error: the comparison could not be made:
          in ../old: src/A.sol:1:8: cannot import "./Gone.sol": no readable file is there; check the path and the remappings
        error: the comparison could not be made:
          src/A.sol:1:19: expected `;` after this
        error: the comparison could not be made:
          src/Wide.sol: not read: it is UTF-16, which Solidity compilers do not read; save it as UTF-8
    "#]].assert_eq(&(said + &failure(&versions(sound, &broken[0]), "../old") + &failure(&project, "../old")));
}
