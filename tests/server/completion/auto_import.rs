//! The import that comes with an item: which file it names, and how it spells that.

use super::insertion::accepted;
use super::item;
use crate::support::{Project, list, text};
use serde_json::json;

const ACME: &str = "
//- remappings.txt
@acme/contracts/=lib/acme/src/
//- lib/acme/src/Owned.sol
contract Owned {}
//- lib/acme/src/utils/Halting.sol
contract Halting {}
//- lib/other/src/Other.sol
contract Other {}";

/// The path with which `Halting` is imported at the cursor. Completion and the quick fix must agree on it.
#[track_caller]
fn assert_spelled(fixture: &str, path: &str) {
    let project = Project::new(fixture);
    let mut editor = project.indexed().editor();
    let completed = item(&mut editor, "Halting")["additionalTextEdits"][0]["newText"].take();
    assert_eq!(text(&completed).trim(), format!("import {{Halting}} from \"{path}\";"));
    let actions = editor.ask_with("codeAction", json!({ "context": { "diagnostics": [] } }));
    assert_eq!(text(&actions[0]["title"]), format!("Import `Halting` from \"{path}\""));
}

#[test]
fn a_declared_remapping_beats_a_shorter_one_that_was_detected() {
    assert_spelled(&format!("contract A is Halting$0 {{}}{ACME}"), "@acme/contracts/utils/Halting.sol");
}

#[test]
fn a_package_is_spelled_as_the_file_and_else_the_project_spells_it() {
    let project_has = "
//- src/B.sol
import 'acme/Owned.sol';
//- src/C.sol
import 'acme/Owned.sol';
//- src/D.sol
import '@acme/contracts/Owned.sol';";
    for (import, path) in [
        ("@acme/contracts/Owned.sol", "@acme/contracts/utils/Halting.sol"),
        ("lib/acme/src/Owned.sol", "lib/acme/src/utils/Halting.sol"),
        ("../lib/acme/src/Owned.sol", "../lib/acme/src/utils/Halting.sol"),
        // Another package is no example.
        ("lib/other/src/Other.sol", "acme/utils/Halting.sol"),
    ] {
        assert_spelled(&format!("import \"{import}\";\ncontract A is Halting$0 {{}}{project_has}{ACME}"), path);
    }
}

#[test]
fn the_sources_are_spelled_as_others_outside_or_inside_them_do() {
    let others = "
//- src/Halting.sol
contract Halting {}
//- src/Pool.sol
contract Pool {}
//- test/Pool.t.sol
import 'src/Pool.sol';";
    assert_spelled(&format!("//- test/A.t.sol\ncontract A is Halting$0 {{}}{others}"), "src/Halting.sol");
    assert_spelled(&format!("contract A is Halting$0 {{}}{others}"), "./Halting.sol");
}

const KIT: &str = "
//- lib/kit/src/printer.sol
library printer { function say() internal pure {} }
//- lib/kit/src/printer2.sol
import {printer as printer2} from './printer.sol';
import './printer.sol' as printers;
//- src/B.sol
import {printer as printer2, printer as speaker} from 'kit/printer.sol';
contract B {}";

/// The first line once the item is accepted.
fn import_of(body: &str, label: &str) -> String {
    let project = Project::new(&format!("function f() pure {{ {body} }}{KIT}"));
    let buffer = accepted(&mut project.indexed().editor(), label);
    buffer.lines().next().unwrap().into()
}

#[test]
fn a_name_that_an_alias_exports() {
    assert_eq!(import_of("prin$0", "printer2"), "import {printer2} from \"kit/printer2.sol\";");
    assert_eq!(import_of("printer2.$0", "say"), "import {printer2} from \"kit/printer2.sol\";");
    assert_eq!(import_of("printers.$0", "printer"), "import {printers} from \"kit/printer2.sol\";");
    assert_eq!(import_of("spea$0", "speaker"), "import {speaker} from \"./B.sol\";");
}

#[test]
fn an_alias_is_imported_by_a_fix_although_an_importer_has_it_too() {
    let importer = "\n//- src/C.sol\nimport './A.sol'; import 'kit/printer2.sol';";
    let project = Project::new(&format!("function f() pure {{ printer2$0.say(); }}{importer}{KIT}"));
    let mut editor = project.indexed().editor();
    let actions = editor.ask_with("codeAction", json!({ "context": { "diagnostics": [] } }));
    let titles: Vec<&str> = list(&actions).iter().map(|it| text(&it["title"])).collect();
    assert_eq!(titles, ["Import `printer2` from \"kit/printer2.sol\""]);
    editor.apply(&actions[0]["edit"]);
    let files = project.files.keys().map(|path| (path.clone(), editor.text(path))).collect();
    Project::assert_compiles(&files, &["kit/=lib/kit/src/"]);
}

#[test]
fn inheritdoc_names_a_base_as_the_file_can() {
    for (imports, label) in [
        ("import {Meter} from './Meter.sol';", "IMeter"),
        ("import {Meter, IMeter as IGauge} from './Meter.sol';", "IGauge"),
        ("import {Meter} from './Meter.sol'; import './Meter.sol' as Meters;", "Meters.IMeter"),
        ("import {Meter} from './Meter.sol'; interface IMeter {}", "IMeter_"),
    ] {
        let project = Project::new(&format!(
            "{imports}
contract Gas is Meter {{
    /// @inheritdoc $0
    function read() external {{}}
}}
//- src/Meter.sol
interface IMeter {{ function read() external; }}
abstract contract Meter is IMeter {{}}"
        ));
        let mut editor = project.indexed().editor();
        assert_eq!(editor.labels(), label);
        let mut files = project.files.clone();
        files.insert("src/A.sol".into(), accepted(&mut editor, label));
        Project::assert_compiles(&files, &[]);
    }
}
