//! `forge lint` insists on compiling first, though it uses nothing of the result. So this program stands in as a
//! compiler that reports nothing.

use serde_json::{Value, json};

/// The variable that asks for it.
pub const AS_COMPILER: &str = "SOLIDX_AS_EMPTY_COMPILER";

/// False, with nothing done, if it is not asked for.
pub fn act_as_compiler_if_asked() -> bool {
    if std::env::var_os(AS_COMPILER).is_none() {
        return false;
    }
    if std::env::args().any(|it| it == "--version") {
        println!("Version: 0.8.30+commit.00000000");
    } else {
        // forge lints only the files that gave some contract.
        let request: Value = serde_json::from_reader(std::io::stdin().lock()).unwrap_or_default();
        let mut output = json!({});
        for (id, path) in request["sources"].as_object().into_iter().flat_map(|it| it.keys()).enumerate() {
            output["sources"][path] = json!({ "id": id });
            output["contracts"][path] = json!({ "Empty": { "abi": [] } });
        }
        println!("{output}");
    }
    true
}
