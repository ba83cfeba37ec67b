//! Runs each `console` and `sh` block in a copy of `fixtures/vault` that is indexed, and committed to the branch `main`.

use super::{Block, Page, pages};
use crate::{Project, tools};
use std::fs;
use std::path::Path;
use std::process::Command;
use tempfile::TempDir;

/// Lines of an `sh` block that start with one of these are not run: they build or install solidx, or set up another tool.
const NOT_RUN: &[&str] = &[
    "cargo ",
    "UPDATE_EXPECT=1 cargo ",
    "npm ",
    "pip ",
    "python3 -m venv ",
    "packaging/build.py ",
    "fuzz/run ",
    "code ",
    "claude ",
    "codex ",
];

/// Blocks that hold no commands.
const OTHER_LANGUAGES: &[&str] = &["elisp", "json", "lua", "rust", "solidity", "sql", "toml", "yaml"];

struct Shell {
    project: Project,
    home: TempDir,
}

impl Shell {
    fn new() -> Self {
        let shell = Shell { project: Project::vault(), home: tempfile::tempdir().unwrap() };
        shell.succeed(
            "git init -q -b main && git add '*.sol' '*.toml' && git -c user.name=a -c user.email=a commit -q -m a",
            "the set-up",
        );
        shell
    }

    /// What a terminal shows, and whether the script succeeded.
    fn run(&self, script: &str) -> (String, bool) {
        let programs = Path::new(env!("CARGO_BIN_EXE_solidx")).parent().unwrap();
        let mut shell = Command::new("sh");
        shell.args(["-ec", &format!("exec 2>&1\n{script}")]).current_dir(&self.project.0).env_clear();
        shell.env("PATH", format!("{}:{}", programs.display(), std::env::var("PATH").unwrap()));
        shell.env("HOME", self.home.path()).env("SVM_HOME", tools::home(&[tools::SOLC]).join(".svm"));
        let output = shell.output().unwrap();
        (String::from_utf8(output.stdout).unwrap(), output.status.success())
    }

    fn succeed(&self, script: &str, location: &str) {
        let (output, is_success) = self.run(script);
        assert!(is_success, "{location}:\n{output}");
    }

    /// Makes the edit of a `diff` block, in the one source that has its old lines.
    fn apply(&self, diff: &str, location: &str) {
        let without = |mark| -> String {
            diff.lines().filter(|it| !it.starts_with(mark)).map(|it| format!("{}\n", &it[1..])).collect()
        };
        let old = without('+');
        let new = without('-');
        let files = fs::read_dir(self.project.path("src")).unwrap().map(|it| it.unwrap().path());
        let sources = files.map(|file| (fs::read_to_string(&file).unwrap(), file));
        let [(text, file)] = &sources.filter(|(text, _)| text.contains(&old)).collect::<Vec<_>>()[..] else {
            panic!("{location}: exactly one source must have the old lines");
        };
        fs::write(file, text.replacen(&old, &new, 1)).unwrap();
    }

    /// A `console` block, with the real output under each command.
    fn replay(&self, shown: &str, location: &str) -> String {
        assert!(shown.starts_with("$ "), "{location}: a console block starts with a command");
        let mut real = String::new();
        for command in shown.lines().filter_map(|it| it.strip_prefix("$ ")) {
            real += &format!("$ {command}\n");
            if command == "cd fixtures/vault" {
                // The reader has just arrived, and has no index yet.
                fs::remove_file(self.project.path(".solidx.db")).unwrap();
            } else {
                real += &self.run(command).0;
            }
        }
        let is_as_shown = real.lines().map(without_time).eq(shown.lines().map(without_time));
        if is_as_shown { shown.into() } else { real }
    }
}

/// `6 files in 0.04 s` is `6 files`.
fn without_time(line: &str) -> &str {
    let parts = line.strip_suffix(" s").and_then(|it| it.rsplit_once(" in "));
    parts.filter(|(_, seconds)| seconds.parse::<f64>().is_ok()).map_or(line, |(rest, _)| rest)
}

/// Each block of a page, with the one before it.
fn with_previous<'a>(
    blocks: &'a [Block<'a>],
) -> impl DoubleEndedIterator<Item = (Option<&'a Block<'a>>, &'a Block<'a>)> {
    blocks.iter().enumerate().map(|(position, block)| (blocks[..position].last(), block))
}

fn replayed(page: &Page) -> String {
    let mut text = page.text.clone();
    for (previous, block) in with_previous(&page.blocks()).rev().filter(|(_, it)| it.language == "console") {
        let shell = Shell::new();
        let location = page.location(block.range.start);
        if let Some(edit) = previous.filter(|it| it.language == "diff") {
            shell.apply(edit.text, &location);
        }
        text.replace_range(block.range.clone(), &shell.replay(block.text, &location));
    }
    text
}

#[test]
fn console_blocks_show_the_real_output() {
    let pages: Vec<_> = pages().into_iter().filter(|it| it.text.contains("```console")).collect();
    assert!(pages.len() >= 4);
    for page in pages {
        expect_test::expect_file![page.path.clone()].assert_eq(&replayed(&page));
    }
}

#[test]
fn sh_blocks_succeed() {
    let mut count = 0;
    for page in pages() {
        for block in page.blocks().iter().filter(|it| it.language == "sh") {
            let is_run = |line: &&str| !NOT_RUN.iter().any(|it| line.starts_with(it));
            let script: Vec<_> = block.text.lines().filter(is_run).collect();
            if !script.is_empty() {
                Shell::new().succeed(&script.join("\n"), &page.location(block.range.start));
                count += 1;
            }
        }
    }
    assert!(count >= 3);
}

/// So that no example escapes the tests under another name, such as `bash` or `text`.
#[test]
fn every_block_is_of_a_known_kind() {
    for page in pages() {
        for (previous, block) in with_previous(&page.blocks()) {
            let is_known = match block.language.as_str() {
                "console" | "sh" | "diff" => true,
                "text" => previous.is_some_and(|it| it.language == "sql"),
                // A drawing.
                "" => block.text.contains('─'),
                language => OTHER_LANGUAGES.contains(&language),
            };
            assert!(is_known, "{}: no test runs a `{}` block here", page.location(block.range.start), block.language);
        }
    }
}
