//! However a file was saved, it gives the same answers, with offsets into the bytes on disk.

use crate::project::{Project, assert_same, lines};
use crate::tools::SOLC;
use expect_test::expect;

/// The rows that hold no offset.
fn answers(project: &Project) -> Vec<String> {
    project.rows(
        "SELECT path, line, kind, signature FROM nodes
         UNION ALL SELECT r.path, r.line, n.path, n.line || n.name FROM refs r
                   JOIN nodes n ON (n.path, n.offset) = (target_path, target_offset)
         UNION ALL SELECT path, tag, name, text FROM docs
         UNION ALL SELECT path, kind, signature, selector FROM selectors ORDER BY 1, 2, 3, 4",
    )
}

#[track_caller]
fn check(flags: &str, save: impl Fn(String) -> Vec<u8>) {
    let project = Project::fixture("language").with_solc(&[SOLC]);
    project.index("");
    let clean = answers(&project);
    let paths = project.rows("SELECT path FROM files");
    paths.iter().for_each(|path| project.write(path, save(project.read(path))));
    project.index(&format!("--strict {flags}"));
    assert_same(&answers(&project), &clean, "answers");

    for row in project.rows("SELECT path, offset, name FROM nodes WHERE name <> ''") {
        let [path, offset, name] = row.split(" | ").collect::<Vec<_>>()[..] else { panic!("{row}") };
        let bytes = std::fs::read(project.root.join(path)).unwrap();
        assert!(bytes[offset.parse().unwrap()..].starts_with(name.as_bytes()), "{row}");
    }
}

#[test]
fn crlf() {
    check("", |text| text.replace('\n', "\r\n").into());
}

#[test]
fn byte_order_mark() {
    check("", |text| format!("\u{feff}{text}").into());
}

#[test]
fn no_final_newline() {
    check("", |text| text.trim_end().into());
}

#[test]
fn text_that_is_not_ascii() {
    check("", |text| format!("/* 价格 🪙 é */ {text}").into());
}

#[test]
fn latin_1_in_a_comment() {
    check("", |text| [b"/* caf\xe9 */ ", text.as_bytes()].concat());
}

#[test]
fn all_at_once_through_solc() {
    check("--compiler solc", |text| {
        [b"\xef\xbb\xbf/* \xe9 \xf0\x9f\xaa\x99 */ ", text.trim_end().replace('\n', "\r\n").as_bytes()].concat()
    });
}

#[test]
fn odd_paths_and_empty_files() {
    let project = Project::new(&[
        ("foundry.toml", "[profile.default]\nsolc = '0.8.26'"),
        ("src/A.sol", "import \"./100% caf\\xc3\\xa9/it's.sol\"; import './Empty.sol'; contract A is B {}"),
        ("src/100% café/it's.sol", "contract B {}"),
        ("src/Empty.sol", ""),
    ])
    .with_solc(&[SOLC]);
    for flags in ["", "--compiler solc"] {
        assert_eq!(project.index(&format!("--strict {flags}"))["files"], 3);
        assert_eq!(project.bindings("src/A.sol"), ["B -> src/100% café/it's.sol:1"]);
    }
    project.outcome(project.command("index --db").arg("a b%20é?.db")).expect(0);
    project.outcome(project.command("index --check --db").arg("a b%20é?.db")).expect(0);
}

#[test]
fn utf_16_is_refused_by_name() {
    let project = Project::new(&[("src/Good.sol", "contract Good {}")]);
    project.write(
        "src/Wide.sol",
        "\u{feff}contract Wide {}".encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>(),
    );
    expect![[r#"
        src/Wide.sol: not read: it is UTF-16, which Solidity compilers do not read; save it as UTF-8
    "#]]
    .assert_eq(&lines(&project.index("")["warnings"]));
    assert_eq!(project.rows("SELECT name FROM nodes"), ["Good"]);
    assert!(project.run("check").expect(1).stdout.contains("UTF-16"));
}
