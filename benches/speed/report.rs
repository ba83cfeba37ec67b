//! Percentiles, units and Markdown tables.

use std::io::Write;
use std::time::Duration;

/// By nearest rank. `None` if there are no times.
pub fn percentile(times: &[Duration], percent: usize) -> Option<Duration> {
    let mut sorted = times.to_vec();
    sorted.sort();
    let rank = (sorted.len() * percent).div_ceil(100);
    sorted.get(rank.checked_sub(1)?).copied()
}

/// The cells for the median and the 95th percentile.
pub fn median_and_p95(times: &[Duration]) -> [String; 2] {
    [50, 95].map(|percent| milliseconds(percentile(times, percent)))
}

/// The cells for the median and the slowest.
pub fn median_and_slowest(times: &[Duration]) -> [String; 2] {
    [50, 100].map(|percent| milliseconds(percentile(times, percent)))
}

pub fn milliseconds(time: Option<Duration>) -> String {
    match time.map(|time| time.as_secs_f64() * 1000.0) {
        None => "-".into(),
        Some(time) if time < 1.0 => format!("{time:.3} ms"),
        Some(time) if time < 100.0 => format!("{time:.1} ms"),
        Some(time) => format!("{time:.0} ms"),
    }
}

pub fn megabytes(bytes: u64) -> String {
    format!("{:.1} MB", bytes as f64 / 1e6)
}

/// How many times as long `time` is as `base`.
pub fn ratio(time: Option<Duration>, base: Option<Duration>) -> String {
    match (time, base) {
        (Some(time), Some(base)) => format!("{:.2}x", time.div_duration_f64(base)),
        _ => "-".into(),
    }
}

/// The lines under a table: each server's name, and its peak in bytes.
pub fn peak_memory<'a>(peaks: impl IntoIterator<Item = (&'a String, u64)>) {
    println!();
    for (name, bytes) in peaks {
        println!("Peak memory of {name}, without its children: {}", megabytes(bytes));
    }
}

pub fn table(title: &str, header: &[impl AsRef<str>], rows: &[Vec<String>]) -> std::io::Result<()> {
    let header: Vec<String> = header.iter().map(|cell| cell.as_ref().into()).collect();
    let rule = vec!["---".to_owned(); header.len()];
    let mut out = tabwriter::TabWriter::new(std::io::stdout()).padding(1);
    writeln!(out, "\n## {title}\n")?;
    for row in [&header, &rule].into_iter().chain(rows) {
        writeln!(out, "| {}\t|", row.join("\t| "))?;
    }
    out.flush()
}
