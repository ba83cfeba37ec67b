//! Each `sql` block gives the rows of the `text` block under it.

use super::pages;
use crate::Project;
use serde_json::Value;
use std::process::Command;

#[test]
fn queries_give_their_rows_in_sqlite3_and_in_solidx() {
    let project = Project::vault();
    let mut count = 0;
    for page in pages() {
        let blocks = page.blocks();
        for (position, sql) in blocks.iter().enumerate().filter(|(_, it)| it.language == "sql") {
            let location = page.location(sql.range.start);
            let rows = blocks.get(position + 1).filter(|it| it.language == "text" && !it.text.is_empty());
            let rows = rows.unwrap_or_else(|| panic!("{location}: a `text` block with its rows must follow"));
            check_rows(&project, sql.text, rows.text, &location);
            count += 1;
        }
    }
    assert!(count >= 12);
}

fn check_rows(project: &Project, sql: &str, rows: &str, location: &str) {
    let mut shell = Command::new("sqlite3");
    shell.args(["-batch", "-readonly", "-list", "-noheader"]).arg(project.path(".solidx.db")).arg(sql);
    shell.output().expect("this test needs the sqlite3 shell on PATH");
    assert_eq!(project.transcript(&mut shell).replace("\r\n", "\n"), rows, "{location}");

    let found = project.json(&["query", sql]);
    assert_eq!(found.as_array().map(Vec::len), Some(rows.lines().count()), "{location}");
    for (object, row) in found.as_array().unwrap().iter().zip(rows.lines()) {
        let cells = object.as_object().unwrap().values();
        let mut cells: Vec<_> = cells.map(|it| it.as_str().map_or_else(|| Value::to_string(it), Into::into)).collect();
        let mut expected: Vec<_> = row.split('|').collect();
        cells.sort();
        expected.sort();
        assert_eq!(cells, expected, "{location}");
    }
}
