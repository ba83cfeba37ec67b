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
    let (mut expected, mut line_start, mut code_start) = (Vec::new(), 0, 0);
    for line in text.split_inclusive('\n') {
        match line.find('^').filter(|_| line.trim_start().starts_with("//")) {
            Some(column) => {
                let (carets, note) = line[column..].trim_end().split_once(' ').unwrap();
                let start = code_start + column as u32;
                expected.push((Span::new(start, start + carets.len() as u32), note.to_string()));
            }
            None => code_start = line_start,
        }
        line_start += line.len() as u32;
    }
    let marks_others = expected.iter().any(|it| !it.1.starts_with("error"));
    found.retain(|it| it.severity == Severity::Error || marks_others);
    expected.sort();
    let show = |span: Span, note: &str| {
        format!("{}: `{}` {note}", text[..span.start as usize].lines().count(), span.of(&text))
    };
    let found = found.iter().enumerate().map(|(index, it)| {
        let code = it.number().map_or(String::new(), |code| format!(" {code}"));
        let has_message = expected.get(index).is_none_or(|it| it.1.contains(": "));
        let message = if has_message { format!(": {}", it.message) } else { String::new() };
        (it.span.start, show(it.span, &format!("{}{code}{message}", format!("{:?}", it.severity).to_lowercase())))
    });
    let expected: Vec<_> = expected.iter().map(|(span, note)| (span.start, show(*span, note))).collect();
    let found: Vec<_> = found.collect();
    let lines = |all: &[(u32, String)]| all.iter().map(|it| format!("  {}\n", it.1)).collect::<String>();
    assert!(found == expected, "found\n{}expected\n{}", lines(&found), lines(&expected));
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
