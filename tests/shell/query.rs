use crate::Project;
use expect_test::expect;

#[test]
fn rows_come_aligned_as_json_and_as_csv() {
    let project = Project::vault();
    project.check(
        &["query", "-- modifiers\nSELECT path, name, line, type FROM nodes WHERE kind = 'modifier'"],
        expect![[r#"
            path:line         name       type
            src/Owned.sol:10  onlyOwner
        "#]],
    );
    project.check(
        &["query", "-- modifiers\nSELECT path, name, line, type FROM nodes WHERE kind = 'modifier'", "--json"],
        expect![[r#"
            [{"path":"src/Owned.sol","name":"onlyOwner","line":10,"type":null}]
        "#]],
    );
    project.check(
        &["query", "-- modifiers\nSELECT path, name, line, type FROM nodes WHERE kind = 'modifier'", "--csv"],
        expect![[r#"
            path,name,line,type
            src/Owned.sol,onlyOwner,10,
        "#]],
    );
}

#[test]
fn json_keeps_types_and_repeated_columns() {
    let project = Project::vault();
    project.check(
        &["query", "SELECT 1 AS a, 1.5 AS a, '1' AS a, x'ff' AS b", "--json"],
        expect![[r#"
        [{"a":1,"a:1":1.5,"a:2":"1","b":"0xff"}]
    "#]],
    );
}

#[test]
fn csv_cells_stay_text() {
    let project = Project::vault();
    project.check(
        &[
            "query",
            "SELECT '=1+1' AS \"@a\", ' +1' AS b, -1 AS c, 'x,\"y\"' AS d, '12345678901234567890' AS e",
            "--csv",
        ],
        expect![[r#"
            '@a,b,c,d,e
            '=1+1,' +1,-1,"x,""y""",'12345678901234567890
        "#]],
    );
    project.check(
        &["query", "SELECT '007' AS a, '1e5' AS b, 1234567890123456789 AS c, '7' AS d, '0x01' AS e", "--csv"],
        expect![[r#"
            a,b,c,d,e
            '007,'1e5,'1234567890123456789,7,0x01
        "#]],
    );
}

#[test]
fn a_cell_cannot_steer_the_terminal() {
    let project = Project::vault();
    project.check(
        &["query", "SELECT 'a' || char(27, 91, 50, 74, 9, 10, 8238) || 'b' AS text, 'é' AS more"],
        expect![[r#"
            text                     more
            a\u{1b}[2J\t\n\u{202e}b  é
        "#]],
    );
}

#[test]
fn bad_sql_is_explained() {
    let project = Project::vault();
    project.check(&["query", "SELECT * FROM missing"], expect![[r#"
        error: no such table: missing; to see the views, run: solidx query "SELECT name FROM sqlite_schema WHERE type = 'view'"
        exit 2
    "#]]);
    project.check(
        &["query", "SELECT 1; SELECT 2"],
        expect![[r#"
        error: there are several statements; give one at a time
        exit 2
    "#]],
    );
    project.check(&["query", ""], expect![[r#"
        error: SQL is empty or comment only; to see the views, run: solidx query "SELECT name FROM sqlite_schema WHERE type = 'view'"
        exit 2
    "#]]);
}

#[test]
fn nothing_is_written() {
    let project = Project::vault();
    let files = || std::fs::read_dir(&project.0).unwrap().count();
    let before = (std::fs::read(project.path(".solidx.db")).unwrap(), files());
    for sql in [
        "DELETE FROM raw_ref RETURNING *",
        "DROP VIEW refs",
        "PRAGMA user_version = 9",
        "PRAGMA journal_mode = WAL",
        "VACUUM INTO 'copy.db'",
        "ATTACH 'other.db' AS other",
    ] {
        assert_eq!(project.command(&["query", sql]).output().unwrap().status.code(), Some(2), "{sql}");
    }
    assert!(before == (std::fs::read(project.path(".solidx.db")).unwrap(), files()));
}
