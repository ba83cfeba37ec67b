//! The manual's queries and commands give what is printed under them.

use crate::{Project, repository};
use serde_json::Value;
use std::process::Command;

fn page(name: &str) -> String {
    std::fs::read_to_string(repository().join(format!("docs/{name}.md"))).unwrap().replace("\r\n", "\n")
}

#[test]
fn queries_give_their_rows_in_sqlite3_and_in_solidx() {
    let project = Project::vault();
    let page = page("queries");
    let sections: Vec<_> = page.split("\n## ").skip(1).collect();
    assert!(sections.len() >= 12);
    for section in sections {
        let block = |language| section.split_once(&format!("```{language}\n")).unwrap().1.split_once("```").unwrap().0;
        let (title, sql, rows) = (section.lines().next().unwrap(), block("sql"), block("text"));
        assert!(!rows.is_empty(), "{title}: the fixture gives it nothing to find");

        let mut shell = Command::new("sqlite3");
        shell.args(["-batch", "-readonly", "-list", "-noheader"]).arg(project.path(".solidx.db")).arg(sql);
        shell.output().expect("this test needs the sqlite3 shell on PATH");
        assert_eq!(project.transcript(&mut shell).replace("\r\n", "\n"), rows, "{title}");

        let found = project.json(&["query", sql]);
        assert_eq!(found.as_array().map(Vec::len), Some(rows.lines().count()), "{title}");
        for (object, row) in found.as_array().unwrap().iter().zip(rows.lines()) {
            let cells = object.as_object().unwrap().values();
            let mut cells: Vec<_> =
                cells.map(|it| it.as_str().map_or_else(|| Value::to_string(it), Into::into)).collect();
            let mut expected: Vec<_> = row.split('|').collect();
            cells.sort();
            expected.sort();
            assert_eq!(cells, expected, "{title}");
        }
    }
}

#[cfg(unix)]
#[test]
fn commands_print_what_the_manual_shows() {
    let (project, page) = (Project::vault(), page("commands") + &page("effects"));
    let examples: Vec<_> = page.split("```console\n$ solidx ").skip(1).collect();
    assert!(examples.len() >= 8);
    for example in examples {
        let (arguments, shown) = example.split_once("```").unwrap().0.split_once('\n').unwrap();
        let mut shell = Command::new("sh");
        shell.args(["-c", &format!("\"$0\" {arguments}"), env!("CARGO_BIN_EXE_solidx")]).current_dir(&project.0);
        assert_eq!(String::from_utf8(shell.output().unwrap().stdout).unwrap(), shown, "{arguments}");
    }
}
