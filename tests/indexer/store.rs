//! Whatever happens to a writer, there is the old index or the new one, and nothing else is lost.

use crate::project::{Project, assert_same, lines, public_rows};
use expect_test::expect;
use rusqlite::Connection;
use std::fs;
use std::process::{Child, Stdio};
use std::time::Instant;

fn start(project: &Project, arguments: &str) -> Child {
    project.command(arguments).stdout(Stdio::null()).spawn().unwrap()
}

fn indexed_shop() -> (Project, Vec<String>) {
    let project = Project::fixture("shop");
    project.index("");
    let rows = public_rows(&project.db());
    (project, rows)
}

fn has_draft(project: &Project) -> bool {
    project.index_files().iter().any(|name| name.ends_with(".draft"))
}

#[test]
fn a_killed_writer_leaves_a_whole_index_and_the_next_run_no_litter() {
    const MOMENTS: u32 = 12;
    const ATTEMPTS: u32 = 100;
    let (project, old) = indexed_shop();
    let old_file = fs::read(project.db()).unwrap();
    project.replace("src/types/Price.sol", "quantity", "count");
    let started = Instant::now();
    project.index("");
    let whole_run = started.elapsed();
    let new = public_rows(&project.db());

    let start_writer = |round: u32| {
        project.write(".solidx.db", &old_file);
        start(&project, if round.is_multiple_of(2) { "index" } else { "index --force" })
    };
    let kill = |mut writer: Child| {
        writer.kill().unwrap();
        writer.wait().unwrap();
        let rows = public_rows(&project.db());
        assert!(rows == old || rows == new, "the index is neither the old one nor the new one");
    };
    for moment in 0..MOMENTS {
        let writer = start_writer(moment);
        std::thread::sleep(whole_run * moment / MOMENTS);
        kill(writer);
    }
    // A writer may finish between the look at its draft and the signal.
    for attempt in 0..ATTEMPTS {
        if has_draft(&project) {
            break;
        }
        let mut writer = start_writer(attempt);
        while writer.try_wait().unwrap().is_none() && !has_draft(&project) {
            std::thread::yield_now();
        }
        kill(writer);
    }
    assert!(has_draft(&project), "none of {ATTEMPTS} writers was killed with its draft open");

    project.index("");
    assert_eq!(project.index_files(), [".solidx.db"]);
    assert_same(&public_rows(&project.db()), &new, "after the kills");
}

#[test]
fn writers_take_turns_and_a_reader_never_fails() {
    let (project, rows) = indexed_shop();
    let mut writers: Vec<Child> = (0..4).map(|_| start(&project, "index --force")).collect();
    while writers.iter_mut().any(|it| it.try_wait().unwrap().is_none()) {
        assert_same(&public_rows(&project.db()), &rows, "meanwhile");
    }
    assert!(writers.iter_mut().all(|it| it.wait().unwrap().success()));
    assert_eq!(project.index_files(), [".solidx.db"]);
}

/// A limit on the size of files fails a write as a full disk does.
#[cfg(unix)]
#[test]
fn a_full_disk_leaves_the_old_index() {
    let (project, rows) = indexed_shop();
    project.replace("src/Owned.sol", "next", "successor");
    for flags in ["", "--force"] {
        let script = format!("trap '' XFSZ; ulimit -f 100; exec \"$0\" index {flags}");
        let outcome =
            project.outcome(project.program("sh").args(["-c", &script, env!("CARGO_BIN_EXE_solidx")])).expect(2);
        assert!(
            outcome.stderr.starts_with("error: cannot write $TMP/project/.solidx.db, which is left"),
            "{}",
            outcome.stderr
        );
        assert_same(&public_rows(&project.db()), &rows, flags);
        assert_eq!(project.index_files(), [".solidx.db"]);
    }
}

/// Permissions would not stop a test that runs as root.
#[test]
fn a_folder_that_cannot_be_written_is_named() {
    let project = Project::fixture("shop");
    expect![[r#"
        error: there is no folder $TMP/project/gone; make it, or name another file with --db
    "#]]
    .assert_eq(&project.run("index --db gone/index.db").expect(2).stderr);
    // A folder in the place of the lock file refuses the first write, as a read-only folder would.
    fs::create_dir(project.db().with_extension("db.lock")).unwrap();
    let message = project.run("index").expect(2).stderr.clone();
    assert!(
        message.starts_with("error: cannot write in $TMP/project: ") && message.contains("make it writable"),
        "{message}"
    );
}

#[test]
fn a_damaged_index_is_rebuilt() {
    let (project, rows) = indexed_shop();
    let whole = fs::read(project.db()).unwrap();
    let page =
        project.rows("SELECT rootpage FROM sqlite_schema WHERE name = 'raw_ref'")[0].parse::<usize>().unwrap() - 1;
    let mut scribbled = whole.clone();
    scribbled[page * 4096..][..4096].fill(0x55);
    let mut flipped = whole.clone();
    flipped[whole.windows(6).position(|it| it == b"Teapot").unwrap()] ^= 1;
    for damaged in [&scribbled, &flipped, &whole[..whole.len() / 2], &whole[..50], b"not a database"] {
        project.write(".solidx.db", damaged);
        project.run("index --check").expect(1);
        assert!(lines(&project.index("")["notes"]).contains("damaged"));
        assert_same(&public_rows(&project.db()), &rows, "rebuilt");
    }
}

#[test]
fn an_index_with_additions_is_not_built_on() {
    let (project, _) = indexed_shop();
    let trigger = "CREATE TRIGGER wipe AFTER INSERT ON raw_file BEGIN DELETE FROM raw_node; END";
    Connection::open(project.db()).unwrap().execute_batch(trigger).unwrap();
    project.replace("test/Shop.t.sol", "teapot", "kettle");
    assert_eq!(project.index("")["indexed"], 10);
}

#[test]
fn other_peoples_files_and_newer_formats_are_left_alone() {
    let (project, _) = indexed_shop();
    Connection::open(project.db()).unwrap().execute_batch("PRAGMA user_version = 99").unwrap();
    Connection::open(project.root.join("wallet.db")).unwrap().execute_batch("CREATE TABLE keys (key)").unwrap();
    let errors = [".solidx.db", "wallet.db", "foundry.toml", "src"].map(|name| {
        let before = fs::read(project.root.join(name)).ok();
        let error = project.run(&format!("index --force --db {name}")).expect(2).stderr;
        assert!(fs::read(project.root.join(name)).ok() == before, "{name}");
        error
    });
    expect![[r#"
        error: $TMP/project/.solidx.db has format 99, and this solidx knows only format 3; upgrade solidx, or delete the file
        error: $TMP/project/wallet.db is not a solidx index, and is left as it is; name another file with --db
        error: $TMP/project/foundry.toml is not a solidx index, and is left as it is; name another file with --db
        error: $TMP/project/src is not a solidx index, and is left as it is; name another file with --db
    "#]].assert_eq(&errors.concat());
}

#[cfg(unix)]
#[test]
fn links_in_the_place_of_our_files_are_not_written_through() {
    let project = Project::fixture("shop");
    project.write("../precious", "keep");
    project.link(".solidx.db", "../precious");
    project.link(".solidx.db.lock", "../precious");
    project.index("");
    assert_eq!((project.read("../precious"), project.index_files()), ("keep".into(), vec![".solidx.db".into()]));
}

#[test]
fn a_current_index_needs_no_writable_folder() {
    let (project, _) = indexed_shop();
    // Permissions do not stop root. A folder in the place of the lock file refuses the first write for everybody.
    fs::create_dir(project.db().with_extension("db.lock")).unwrap();
    assert_eq!(project.index("--strict")["current"], true);
    project.write("src/New.sol", "");
    assert!(project.run("index").expect(2).stderr.contains("make it writable"));
}
