//! The input of `solc --standard-json`.

use super::Ask;
use crate::project::Project;
use crate::sources::{FileId, Sources};
use serde_json::{Map, Value, json};
use solidx::project::imports::{Remapping, unit_name};
use solidx::project::versions::Version;

/// Each EVM version, with the first solc that takes it. The last is forge's default.
const EVM_VERSIONS: [(&str, [u32; 3]); 11] = [
    ("byzantium", [0, 4, 21]),
    ("constantinople", [0, 4, 22]),
    ("petersburg", [0, 5, 5]),
    ("istanbul", [0, 5, 14]),
    ("berlin", [0, 8, 5]),
    ("london", [0, 8, 7]),
    ("paris", [0, 8, 18]),
    ("shanghai", [0, 8, 20]),
    ("cancun", [0, 8, 24]),
    ("prague", [0, 8, 27]),
    ("osaka", [0, 8, 29]),
];

const FIRST_WITH_VIA_IR: Version = Version([0, 7, 5]);

/// All but the sources, for `files`, which hold all that they import. Code is generated only for the gas of `wanted`.
pub fn build(
    project: &Project,
    sources: &Sources,
    version: Version,
    files: &[FileId],
    wanted: &[FileId],
    ask: Ask,
) -> Value {
    let mut selection = Map::new();
    if ask != Ask::Diagnostics {
        selection.insert("*".into(), json!({ "": ["ast"] }));
    }
    for &file in wanted.iter().filter(|_| ask == Ask::Gas) {
        selection.insert(sources[file].path.clone(), json!({ "": ["ast"], "*": ["evm.gasEstimates"] }));
    }
    let config = &project.config.solc;
    let mut settings = json!({
        "remappings": remappings(project, sources, files),
        "optimizer": { "enabled": config.optimizer, "runs": config.optimizer_runs },
        "outputSelection": selection,
    });
    if let Some(evm_version) = evm_version(config.evm_version.as_deref(), version) {
        settings["evmVersion"] = evm_version.into();
    }
    if config.via_ir && version >= FIRST_WITH_VIA_IR {
        settings["viaIR"] = true.into();
    }
    json!({ "language": "Solidity", "settings": settings })
}

/// As forge does, this lowers a version that the compiler does not have to the newest that it has.
fn evm_version(configured: Option<&str>, solc: Version) -> Option<&str> {
    let known = EVM_VERSIONS.iter().take_while(|it| Version(it.1) <= solc).count();
    match configured {
        Some(name) if EVM_VERSIONS[known..].iter().all(|it| it.0 != name) => Some(name),
        _ => Some(EVM_VERSIONS[..known].last()?.0),
    }
}

/// The project's remappings, and one for each import that they alone do not lead to the file that we
/// found, as with `include_paths`. So solc has to read nothing.
fn remappings(project: &Project, sources: &Sources, files: &[FileId]) -> Vec<String> {
    let map = &project.import_map;
    let mut remappings: Vec<String> = map.remappings.iter().map(Remapping::to_string).collect();
    for source in files.iter().map(|&file| &sources[file]) {
        for (import, target) in source.imports() {
            let name = unit_name(&source.path, &import.path);
            // solc drops the leading `../` of a file outside the root when it resolves a relative import.
            let leaves_root = name.starts_with("../") && import.path.starts_with('.');
            if let Some(target) = target.filter(|it| leaves_root || **it != map.remap(&source.path, &name)) {
                for prefix in [name.as_str(), name.trim_start_matches("../")] {
                    let (context, prefix, target) = (source.path.clone(), prefix.into(), target.into());
                    remappings.push(Remapping { context, prefix, target }.to_string());
                }
            }
        }
    }
    remappings.dedup();
    remappings
}
