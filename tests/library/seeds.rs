//! The fuzzers' seeds, among which is each input that a fuzzer has found.

use crate::{files_under, properties};

fn check(target: &str, property: fn(&str)) {
    for path in files_under(&format!("fuzz/seeds/{target}")) {
        let text = std::fs::read_to_string(&path).unwrap();
        assert!(std::panic::catch_unwind(|| property(&text)).is_ok(), "{}", path.display());
    }
}

#[test]
fn every_seed_has_the_properties_of_its_target() {
    check("bodies", properties::bodies);
    check("yul", properties::yul);
    check("natspec", properties::natspec);
    check("remappings", properties::remappings);
    check("lock_files", properties::lock_files);
}
