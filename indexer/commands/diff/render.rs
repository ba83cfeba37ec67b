//! The findings as a person, a program and a CI service read them.

use super::Compared;
use crate::diff::pairs::Pair;
use crate::diff::{Finding, Row, Rule, Severity, SideBySide, spell_slot};
use crate::formats::{self, Annotation, Checkout};
use crate::output::{self, count};
use anyhow::Result;
use serde_json::json;
use solidx::check;
use solidx::project::printable::one_line;
use std::io::Write;
use std::sync::Arc;
use tabwriter::TabWriter;

/// How many sound rows are shown on each side of a broken one.
const CONTEXT_ROWS: usize = 2;

/// Two cells of this many characters fit a terminal beside the slot.
const CELL_CHARS: usize = 52;

impl Compared<'_> {
    fn contract(&self) -> &str {
        let (Pair::Both { new: contract, .. } | Pair::Removed(contract) | Pair::Added(contract)) = &self.pair;
        &contract.symbol.name
    }

    /// `Vault`, or `VaultV1 -> VaultV2`
    fn title(&self) -> String {
        match self.pair {
            Pair::Both { old, new } if old.symbol.name != new.symbol.name => {
                format!("{} -> {}", old.symbol.name, new.symbol.name)
            }
            _ => self.contract().into(),
        }
    }

    /// Each once, however many findings it explains.
    fn layouts(&self) -> Vec<&Arc<SideBySide>> {
        let mut layouts: Vec<&Arc<SideBySide>> = Vec::new();
        for layout in self.findings.iter().filter_map(|it| it.layout.as_ref()) {
            if !layouts.iter().any(|it| Arc::ptr_eq(it, layout)) {
                layouts.push(layout);
            }
        }
        layouts
    }

    fn print_layouts(&self) -> Result<()> {
        for layout in self.layouts() {
            let title = one_line(&format!("  {}, {}:", self.title(), layout.title));
            output::print_lines(&format!("\n{title}\n{}", table(layout)?))?;
        }
        if self.layouts().is_empty() { Ok(()) } else { output::print_line("") }
    }

    fn annotations(&self, checkout: &Checkout) -> Vec<Annotation> {
        let is_removed = matches!(self.pair, Pair::Removed(_));
        let annotation = |finding: &Finding| Annotation {
            severity: match finding.rule.severity() {
                Severity::Breaking => check::Severity::Error,
                Severity::Warning => check::Severity::Warning,
                Severity::Info => check::Severity::Info,
            },
            rule: Some(finding.rule.name().into()),
            message: format!("{}: {}", self.title(), finding.message),
            location: checkout.locate(&finding.path, if is_removed { None } else { Some(finding.range) }),
            related: Vec::new(),
        };
        self.findings.iter().map(annotation).collect()
    }
}

pub fn print_text(all: &[Compared]) -> Result<()> {
    for compared in all {
        for Finding { rule, message, path, range, .. } in &compared.findings {
            let line = range.start.line;
            let severity = rule.severity().as_str();
            let title = compared.title();
            output::print_line(&format!("{path}:{line}: {severity}[{}]: {title}: {message}", rule.name()))?;
        }
        compared.print_layouts()?;
    }
    Ok(())
}

pub fn print_github(all: &[Compared], checkout: &Checkout) -> Result<()> {
    for compared in all {
        formats::print_github(&compared.annotations(checkout))?;
        compared.print_layouts()?;
    }
    Ok(())
}

pub fn print_sarif(all: &[Compared], checkout: &Checkout, notes: &[String]) -> Result<()> {
    let annotations: Vec<_> = all.iter().flat_map(|it| it.annotations(checkout)).collect();
    let rules = Rule::ALL.iter().map(|it| (it.name(), it.description().to_string())).collect();
    formats::print_sarif(&formats::category("diff", Some(checkout)), &annotations, &rules, notes)
}

pub fn print_json(all: &[Compared]) -> Result<()> {
    let object = |compared: &Compared, Finding { rule, name, message, path, range, slot, old, new, .. }: &Finding| {
        json!({
            "rule": rule.name(), "severity": rule.severity().as_str(), "contract": compared.contract(), "name": name,
            "message": message, "path": path, "line": range.start.line,
            "slot": slot.as_ref().map(ToString::to_string), "old": old, "new": new,
        })
    };
    let mut objects = Vec::new();
    for compared in all {
        objects.extend(compared.findings.iter().map(|finding| object(compared, finding)));
    }
    output::print_json(&objects)
}

pub fn print_count(all: &[Compared]) -> Result<()> {
    let with =
        |severity| all.iter().flat_map(|it| &it.findings).filter(|it| it.rule.severity() == severity).count() as u64;
    output::print_line(&format!(
        "{}, {}, {} in {}",
        count(with(Severity::Breaking), "breaking change"),
        count(with(Severity::Warning), "warning"),
        count(with(Severity::Info), "other change"),
        count(all.len() as u64, "contract")
    ))
}

fn table(layout: &SideBySide) -> Result<String> {
    let cell = |text: &Option<String>| {
        let text = one_line(text.as_deref().unwrap_or("-"));
        if text.chars().count() <= CELL_CHARS {
            text
        } else {
            text.chars().take(CELL_CHARS - 1).chain(['…']).collect()
        }
    };
    let is_shown = |at: usize| {
        let mut near = layout.rows.iter().take(at + CONTEXT_ROWS + 1).skip(at.saturating_sub(CONTEXT_ROWS));
        near.any(|it| it.is_broken || it.old != it.new)
    };
    let mut writer = TabWriter::new(Vec::new()).minwidth(0);
    writeln!(writer, "    slot\toffset\told\tnew")?;
    for (at, Row { slot, offset, old, new, is_broken }) in layout.rows.iter().enumerate() {
        if is_shown(at) {
            let mark = if *is_broken { '!' } else { ' ' };
            writeln!(writer, "  {mark} {}\t{offset}\t{}\t{}", spell_slot(slot), cell(old), cell(new))?;
        } else if at == 0 || is_shown(at - 1) {
            writeln!(writer, "    …\t\t\t(unchanged)")?;
        }
    }
    Ok(String::from_utf8(writer.into_inner()?)?)
}
