//! Hover. Each case is asked on saved files and on unsaved buffers.

mod builtins;
mod declarations;
mod effects;
mod natspec;
mod uses;
mod variables;

use crate::support::{self, Editor};
use expect_test::Expect;

fn check(fixture: &str, expect: Expect) {
    support::check(fixture, Editor::hover, expect);
}
