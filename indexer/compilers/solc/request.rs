//! The input of `solc --standard-json`.

use super::choice::Build;
use crate::project::Project;
use crate::sources::{FileId, Sources};
use serde_json::{Map, Value, json};
use solidx::project::imports::{Remapping, unit_name};
use solidx::syntax::versions::Version;

const FIRST_WITH_VIA_IR: Version = Version([0, 7, 5]);
const FIRST_WITH_EXPERIMENTAL: Version = Version([0, 8, 35]);

/// What solc is asked for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ask {
    Diagnostics,
    Bindings,
    /// Bindings too.
    Gas,
}

/// All but the sources, for `files`, which hold all that they import. Code is generated only for the gas of `wanted`.
pub fn build(
    project: &Project,
    sources: &Sources,
    build: &Build,
    files: &[FileId],
    wanted: &[FileId],
    ask: Ask,
) -> Value {
    let mut selection = Map::new();
    if ask != Ask::Diagnostics {
        selection.insert("*".into(), json!({ "": ["ast"] }));
    }
    if ask == Ask::Gas {
        for &file in wanted {
            selection.insert(sources[file].path.clone(), json!({ "": ["ast"], "*": ["evm.gasEstimates"] }));
        }
    }
    let version = build.solc.version;
    let options = &build.options;
    let mut settings = json!({
        "remappings": remappings(project, sources, files),
        "optimizer": { "enabled": options.optimizer, "runs": options.optimizer_runs },
        "outputSelection": selection,
    });
    if let Some(evm_version) = options.evm_version.as_ref().and_then(|it| it.for_solc(version)) {
        settings["evmVersion"] = json!(evm_version);
    }
    if options.via_ir && version >= FIRST_WITH_VIA_IR {
        settings["viaIR"] = true.into();
    }
    if build.is_experimental && version >= FIRST_WITH_EXPERIMENTAL {
        settings["experimental"] = true.into();
    }
    json!({ "language": "Solidity", "settings": settings })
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
                    let remapping =
                        Remapping { context: source.path.clone(), prefix: prefix.into(), target: target.into() };
                    remappings.push(remapping.to_string());
                }
            }
        }
    }
    remappings.dedup();
    remappings
}

/// Whether solc might find something for an import of this file that solidx has refused: one of the other sources, by
/// a rule that the project's build tool lacks, or a file outside solc's folder. The native program does not read
/// there, but a launcher of the WebAssembly build may.
pub fn may_misresolve(project: &Project, sources: &Sources, file: FileId) -> bool {
    let source = &sources[file];
    source.imports().filter(|(_, target)| target.is_none()).any(|(import, _)| {
        let name = project.import_map.remap(&source.path, &unit_name(&source.path, &import.path));
        let is_absolute = name.starts_with(['/', '\\']) || name.contains(':');
        sources.id(&name).is_some() || is_absolute || name.split(['/', '\\']).any(|step| step == "..")
    })
}
