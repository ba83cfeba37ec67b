//! An index of each released format, written by that release from `project/`, still opens whole.
//! Neither the indexes nor the project may ever change.

#[path = "../server/support/client.rs"]
#[expect(dead_code, reason = "only a part of the client is needed here")]
mod client;

use serde_json::json;
use std::path::Path;
use std::process::Command;
use tower_lsp::lsp_types::Url;

const FORMATS: [(&str, &[u8]); 3] =
    [("1", include_bytes!("1.db")), ("2", include_bytes!("2.db")), ("3", include_bytes!("3.db"))];

/// Each view, with the number of its rows.
const ROWS: [(&str, usize); 14] = [
    ("files", 2),
    ("imports", 1),
    ("nodes", 11),
    ("selectors", 3),
    ("docs", 4),
    ("mapping_signatures", 1),
    ("members", 4),
    ("inherits", 1),
    ("overrides", 1),
    ("storage_layout", 1),
    ("gas_estimates", 5),
    ("using_for", 1),
    ("refs", 8),
    ("call_sites", 1),
];

fn checkout(index: &[u8]) -> tempfile::TempDir {
    let (folder, project) =
        (tempfile::tempdir().unwrap(), Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/formats/project"));
    std::fs::create_dir(folder.path().join("src")).unwrap();
    for path in ["foundry.toml", "src/Base.sol", "src/Till.sol"] {
        std::fs::copy(project.join(path), folder.path().join(path)).unwrap();
    }
    std::fs::write(folder.path().join(".solidx.db"), index).unwrap();
    folder
}

fn solidx(folder: &Path, arguments: &[&str]) -> String {
    let output = Command::new(env!("CARGO_BIN_EXE_solidx")).args(arguments).current_dir(folder).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// The message of a command that cannot answer.
fn failure(folder: &Path, arguments: &[&str]) -> String {
    let output = Command::new(env!("CARGO_BIN_EXE_solidx")).args(arguments).current_dir(folder).output().unwrap();
    assert_eq!(output.status.code(), Some(2), "{arguments:?}");
    String::from_utf8(output.stderr).unwrap()
}

#[test]
fn the_current_format_is_among_them() {
    let schema = include_str!("../../schema.sql");
    assert!(FORMATS.iter().any(|(format, _)| schema.contains(&format!("PRAGMA user_version = {format};"))));
}

#[test]
fn every_view_has_all_its_rows_before_and_after_an_update() {
    for (format, index) in FORMATS {
        let folder = checkout(index);
        let counts = || {
            ROWS.map(|(view, _)| {
                (
                    view,
                    solidx(folder.path(), &["query", "--csv", &format!("SELECT path FROM {view}")]).lines().count() - 1,
                )
            })
        };
        assert_eq!(counts(), ROWS, "format {format}");
        assert!(solidx(folder.path(), &["show", "Till.pay"]).contains("Takes a payment."), "format {format}");
        solidx(folder.path(), &["index"]);
        assert_eq!(counts(), ROWS, "format {format}");
    }
}

#[test]
fn format_1_answers_every_older_command_and_says_what_it_lacks() {
    let folder = checkout(FORMATS[0].1);
    for arguments in
        ["refs Till.pay --no-tests", "callers Till.pay", "layout Till", "graph calls Till", "graph inheritance Till"]
    {
        assert!(!solidx(folder.path(), &arguments.split(' ').collect::<Vec<_>>()).is_empty(), "{arguments}");
    }
    let newer: [&[&str]; 3] = [&["entrypoints"], &["query", "SELECT role FROM files"], &["selector", "0x12345678"]];
    for arguments in newer {
        let message = failure(folder.path(), arguments);
        assert!(message.ends_with("as it has format 1; run `solidx index` to upgrade it\n"), "{message}");
    }
    assert_eq!(std::fs::read(folder.path().join(".solidx.db")).unwrap(), FORMATS[0].1);
    solidx(folder.path(), &["index"]);
    assert!(solidx(folder.path(), &["entrypoints"]).contains("pay("));
}

#[test]
fn format_2_gives_the_entry_points_that_its_upgrade_gives() {
    let folder = checkout(FORMATS[1].1);
    let questions: [&[&str]; 4] = [
        &["entrypoints", "--all", "--json"],
        &["entrypoints", "Till.pay"],
        &["entrypoints", "--open", "--brief"],
        &["entrypoints", "--writes", "paid"],
    ];
    let answers = || questions.map(|arguments| solidx(folder.path(), arguments));
    let before = answers();
    assert!(before.iter().all(|answer| answer.contains("pay(uint256)") && answer.contains("open")), "{before:?}");
    let writes = solidx(folder.path(), &["query", "--csv", "SELECT name FROM entry_effects WHERE kind = 'write'"]);
    assert_eq!(writes.lines().collect::<Vec<_>>(), ["name", "Till.paid"]);
    assert_eq!(std::fs::read(folder.path().join(".solidx.db")).unwrap(), FORMATS[1].1);
    solidx(folder.path(), &["index"]);
    assert_eq!(answers(), before);
}

#[test]
fn a_query_of_what_format_3_added_says_to_upgrade() {
    let queries = [
        "SELECT written FROM entry_calls",
        "SELECT access FROM entry_points",
        "SELECT e.lock FROM entry_points e",
        "SELECT name FROM entry_effects WHERE after_call",
        "SELECT cause FROM entry_effects",
        "SELECT field FROM effects",
    ];
    for (format, index) in &FORMATS[..2] {
        let folder = checkout(index);
        let advice = format!("as it has format {format}; run `solidx index` to upgrade it\n");
        for query in queries {
            let message = failure(folder.path(), &["query", query]);
            assert!(message.ends_with(&advice), "{query}: {message}");
        }
        let message = failure(folder.path(), &["query", "SELECT nothing_of_the_kind FROM nodes"]);
        assert!(!message.contains("upgrade"), "{message}");
        solidx(folder.path(), &["index"]);
        for query in queries {
            solidx(folder.path(), &["query", query]);
        }
    }
}

#[test]
fn the_server_answers_from_it() {
    for (format, index) in FORMATS {
        let folder = checkout(index);
        let uri = |path: &str| Url::from_file_path(folder.path().join(path)).unwrap();
        let mut server = client::Client::start(&mut Command::new(env!("CARGO_BIN_EXE_solidx-lsp")));
        server.request("initialize", json!({ "rootUri": uri(""), "capabilities": {} }));
        // Only the index knows the remapping that leads to this use.
        let (document, position) = (json!({ "uri": uri("src/Base.sol") }), json!({ "line": 10, "character": 14 }));
        let parameters =
            json!({ "textDocument": document, "position": position, "context": { "includeDeclaration": false } });
        let range = json!({ "start": { "line": 12, "character": 35 }, "end": { "line": 12, "character": 38 } });
        assert_eq!(
            server.request("textDocument/references", parameters),
            json!([{ "uri": uri("src/Till.sol"), "range": range }]),
            "format {format}"
        );
        let position = json!({ "line": 11, "character": 14 });
        let parameters = json!({ "textDocument": { "uri": uri("src/Till.sol") }, "position": position });
        let hover = server.request("textDocument/hover", parameters).to_string();
        assert!(hover.contains("writes paid") && hover.contains("Access"), "format {format}: {hover}");
    }
}

/// The server would otherwise parse each file that it reads.
#[test]
fn an_update_renews_outlines_of_an_earlier_encoding() {
    for (format, index) in &FORMATS[..2] {
        let folder = checkout(index);
        let query = "SELECT DISTINCT CAST(substr(outline, 1, 10) AS TEXT) FROM raw_source";
        let encodings = || -> Vec<String> {
            let index = rusqlite::Connection::open(folder.path().join(".solidx.db")).unwrap();
            index.prepare(query).unwrap().query_map([], |row| row.get(0)).unwrap().map(Result::unwrap).collect()
        };
        assert_ne!(encodings(), [solidx::syntax::outline::ENCODING], "format {format}");
        solidx(folder.path(), &["index"]);
        assert_eq!(encodings(), [solidx::syntax::outline::ENCODING], "format {format}");
    }
}
