//! Gives pairs of contracts to both solidx and OpenZeppelin's upgrades-core, which reads solc's layouts.

use crate::project::Project;
use crate::tools;
use serde_json::{Value, json};

const UPGRADES_CORE: &str = "1.46.0";

/// One that has `layout at`.
const SOLC: &str = "0.8.37";

const SCRIPT: &str = r#"
    const [core, solc] = process.argv.slice(1, 3).map((it) => require(it));
    const { sources, names } = JSON.parse(require("fs").readFileSync(process.argv[3], "utf8"));
    const compile = (input) => {
      const output = JSON.parse(solc.compile(JSON.stringify(input)));
      const errors = (output.errors ?? []).filter((it) => it.severity === "error");
      if (errors.length) throw new Error(errors.map((it) => it.formattedMessage).join(""));
      return output;
    };
    const outputSelection = { "*": { "*": ["storageLayout", "evm.bytecode"], "": ["ast"] } };
    const input = { language: "Solidity", sources, settings: { outputSelection } };
    const output = compile(input);
    const namespaced = compile(core.makeNamespacedInput(input, output));
    const version = solc.version().split("+")[0];
    const data = core.validate(output, core.solcInputOutputDecoder(input, output), version, input, namespaced);
    console.log(JSON.stringify(names.map((name) => {
      const [old, now] = ["old", "new"].map((side) => data[`${side}/${name}.sol:${name}`].layout);
      const lists = (it) => [it.storage, ...Object.values(it.namespaces ?? {})].flat();
      const stays = (a) => lists(now).every((b) => a.label !== b.label || (a.slot === b.slot && a.offset === b.offset));
      const report = core.getStorageUpgradeReport(old, now, core.withValidationDefaults({}));
      return { ok: report.ok, moved: !lists(old).every((it) => it.label.startsWith("__gap") || stays(it)) };
    })));
"#;

pub struct Verdict {
    pub upgrades_core_passes: bool,
    /// Whether solc gives some variable, or field of a namespace, another place.
    pub has_moved: bool,
    /// solidx's, sorted and each once.
    pub breaking: Vec<String>,
    pub warnings: Vec<String>,
}

/// Each text declares a contract `$C`.
pub fn judge(pairs: &[(String, String)]) -> Vec<Verdict> {
    let project = Project::new(&[("../old/foundry.toml", "")]);
    let mut sources = json!({});
    let names = Vec::from_iter((0..pairs.len()).map(|it| format!("C{it}")));
    for (name, (old, new)) in names.iter().zip(pairs) {
        for (side, folder, text) in [("old", "../old/src", old), ("new", "src", new)] {
            let text = format!("pragma solidity ^0.8.29;\n{}", text.replace("$C", name));
            project.write(format!("{folder}/{name}.sol"), &text);
            sources[format!("{side}/{name}.sol")] = json!({ "content": text });
        }
    }
    project.write("../request.json", json!({ "sources": sources, "names": names }).to_string());
    let mut node = project.program("node");
    node.args(["-e", SCRIPT]).arg(tools::package("@openzeppelin/upgrades-core", UPGRADES_CORE));
    node.arg(tools::solc(SOLC).with_file_name("node_modules/solc")).arg("../request.json");
    let theirs = project.outcome(&mut node).expect(0).json();
    let ours = project.run("diff ../old --only storage --json").expect(1).json();

    let verdict = |(name, theirs): (&String, &Value)| {
        let rules = |severity: &str| {
            let own =
                ours.as_array().unwrap().iter().filter(|it| it["contract"] == **name && it["severity"] == severity);
            let rules = std::collections::BTreeSet::from_iter(own.map(|it| it["rule"].as_str().unwrap().to_string()));
            Vec::from_iter(rules)
        };
        let upgrades_core_passes = theirs["ok"] == true;
        let has_moved = theirs["moved"] == true;
        Verdict { upgrades_core_passes, has_moved, breaking: rules("breaking"), warnings: rules("warning") }
    };
    names.iter().zip(theirs.as_array().unwrap()).map(verdict).collect()
}
