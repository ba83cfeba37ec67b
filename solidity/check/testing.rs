//! Runs the checks on source that marks what they must say.

use super::{CleanPieces, Diagnostic, Severity, check};
use crate::project::compiler::CompilerSettings;
use crate::syntax::text::Span;
use crate::testing::Files;

/// The text of the first file, and its diagnostics. See [`Files::new`].
pub fn diagnose(text: &str, settings: &CompilerSettings) -> (String, Vec<Diagnostic>) {
    let world = Files::new(text);
    let mut clean = CleanPieces::default();
    let found = check(&world, world.first(), settings, &mut clean);
    assert_eq!(check(&world, world.first(), settings, &mut clean), found, "with the clean pieces passed over");
    (world.first().text.clone(), found)
}

/// A comment such as `// ^^^ error 8961` marks the line above. `: text` after the code is the whole message.
/// All of the first file's errors must be marked, and its other diagnostics too if any of them is.
#[track_caller]
pub fn check_with(settings: &CompilerSettings, text: &str) {
    let (text, mut found) = diagnose(text, settings);
    let marks = marks(&text);
    let marks_others = marks.iter().any(|mark| !mark.note.starts_with("error"));
    found.retain(|it| it.severity == Severity::Error || marks_others);
    let show = |span: Span, note: &str| {
        let line = text[..span.start as usize].lines().count();
        format!("  line {line}, offset {}: `{}` {note}\n", span.start, span.of(&text))
    };
    let mut actual = String::new();
    for (index, diagnostic) in found.iter().enumerate() {
        let mut note = diagnostic.severity.to_string();
        if let Some(code) = diagnostic.number() {
            note += &format!(" {code}");
        }
        if marks.get(index).is_none_or(|mark| mark.note.contains(": ")) {
            note += &format!(": {}", diagnostic.message);
        }
        actual += &show(diagnostic.span, &note);
    }
    let expected: String = marks.iter().map(|mark| show(mark.span, &mark.note)).collect();
    assert!(actual == expected, "found\n{actual}expected\n{expected}");
}

/// What a line of carets marks, and what follows them.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Mark {
    span: Span,
    note: String,
}

fn marks(text: &str) -> Vec<Mark> {
    let mut marks = Vec::new();
    let mut line_start = 0;
    let mut code_start = 0;
    for line in text.split_inclusive('\n') {
        if line.trim_start().starts_with("//")
            && let Some(column) = line.find('^')
        {
            let (carets, note) = line[column..].trim_end().split_once(' ').unwrap();
            let start = code_start + column as u32;
            marks.push(Mark { span: Span::new(start, start + carets.len() as u32), note: note.into() });
        } else {
            code_start = line_start;
        }
        line_start += line.len() as u32;
    }
    marks.sort();
    marks
}

#[track_caller]
pub fn check_diagnostics(text: &str) {
    check_with(&CompilerSettings::default(), text);
}

/// The first diagnostic's first fix turns `before` into `after`, which has no error.
#[track_caller]
pub fn check_fix(before: &str, after: &str) {
    let (mut text, found) = diagnose(before, &CompilerSettings::default());
    let fix = &found[0].fixes[0];
    text.replace_range(fix.span.start as usize..fix.span.end as usize, &fix.text);
    assert_eq!(text, after);
    check_diagnostics(after);
}
