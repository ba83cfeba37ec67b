//! Answers after edits that the index has not seen.

use crate::support::{Project, as_block};
use expect_test::expect;

const PROJECT: &str = r#"
    import "./Base.sol";
    contract Shop is Base {
        function buy(uint8 count) public {
            total += count;
            lo$0g(count);
        }
    }
    //- src/Base.sol
    contract Base {
        uint256 total;
        function log(uint256 amount) internal {}
        function log(bool flag) internal {}
    }
    //- src/Other.sol
    import "./Base.sol";
    contract Other is Base { function f() public { log(1); } }"#;

#[test]
fn bindings_follow_edits_that_move_them() {
    let project = Project::new(PROJECT);
    let mut editor = project.indexed().editor();
    editor.replace("src/A.sol", "total +=", "/* é✓𝑥 */ total\n\n +=");
    editor.replace("src/Base.sol", "function log(uint256 amount)", "/* 𝑥 */ function log( uint256 amount )");
    project.write(
        "src/Other.sol",
        "// é\nimport './Base.sol';\ncontract Other is Base { function f() public { /* ✓ */ log(1); log(2); } }",
    );
    expect!["src/Base.sol: /* 𝑥 */ function «log»( uint256 amount ) internal {}"].assert_eq(&editor.definition());
    expect![[r#"
        src/A.sol: «log»(count);
        src/Other.sol: contract Other is Base { function f() public { /* ✓ */ «log»(1); log(2); } }
        src/Other.sol: contract Other is Base { function f() public { /* ✓ */ log(1); «log»(2); } }
    "#]]
    .assert_eq(&as_block(&editor.references()));
}

#[test]
fn the_compilers_choice_outlives_a_reformatting() {
    // Only solc can choose among fixed-point types.
    let project = Project::new(
        "pragma solidity 0.8.26;
        contract C {
            function put(ufixed8x0 whole) internal {}
            function put(ufixed8x1 tenths) internal {}
            function f() public { pu$0t(0.5); }
        }",
    );
    let solc = crate::tools::solc(crate::tools::SOLC);
    let mut editor = project.index_with(&["--solc", solc.to_str().unwrap()]).editor();
    let chosen = "src/A.sol: function «put»(ufixed8x1 tenths) internal {}";
    assert_eq!(editor.definition(), chosen);
    editor.replace("src/A.sol", "{ put(0.5); }", "{\n  // Now.\n  pu$0t( 0.5 );\n}");
    assert_eq!(editor.definition(), chosen);
    editor.replace("src/A.sol", "put( 0.5 )", "pu$0t(1.5)");
    assert_eq!(editor.definition().lines().count(), 2, "an edited call has no binding to keep");
}

#[test]
fn a_new_local_shadows_the_indexed_meaning() {
    let project = Project::new(PROJECT);
    let mut editor = project.indexed().editor();
    assert_eq!(editor.go("src/A.sol", "to$0tal").definition(), "src/Base.sol: uint256 «total»;");
    editor.replace("src/A.sol", "public {", "public { uint64 total;");
    expect!["src/A.sol: function buy(uint8 count) public { uint64 «total»;"].assert_eq(&editor.definition());
    assert_eq!(editor.go("src/Base.sol", "to$0tal").references(), "");
}

#[test]
fn an_edit_in_another_file_changes_what_an_untouched_call_means() {
    let project = Project::new(PROJECT);
    let mut editor = project.indexed().editor();
    editor.replace("src/Base.sol", "uint256 amount", "int256 amount");
    editor.replace("src/Base.sol", "bool flag", "uint16 flag");
    expect!["src/Base.sol: function «log»(uint16 flag) internal {}"].assert_eq(&editor.definition());
    editor.close("src/Base.sol");
    expect!["src/Base.sol: function «log»(uint256 amount) internal {}"].assert_eq(&editor.definition());
    project.write("src/Base.sol", "contract Base {\n\n function log(uint8 exact) internal {} }");
    expect!["src/Base.sol: function «log»(uint8 exact) internal {} }"].assert_eq(&editor.definition());
    std::fs::remove_file(project.root.join("src/Base.sol")).unwrap();
    assert_eq!(editor.definition(), "");
}

#[test]
fn files_that_were_never_saved_are_resolved() {
    let project = Project::new(PROJECT);
    let mut editor = project.indexed().editor();
    editor.replace(
        "src/A.sol",
        "contract Shop is Base {",
        "import {Math as M} from './New.sol';\ncontract Shop is Base { using M for uint8;",
    );
    editor.replace("src/A.sol", "log(count);", "count.$0");
    assert_eq!(editor.labels(), "");
    editor.open_with("src/New.sol", "library Math { function twice(uint256 x) internal {} }");
    assert_eq!(editor.labels(), "twice");
    editor.open_with("untitled:Untitled-1", "import 'src/Base.sol'; contract D is Base { uint256 x = tot$0al; }");
    assert_eq!(editor.definition(), "src/Base.sol: uint256 «total»;");
    expect![[r#"
        src/A.sol: «total» += count;
        untitled:Untitled-1: import 'src/Base.sol'; contract D is Base { uint256 x = «total»; }
    "#]]
    .assert_eq(&as_block(&editor.references()));
}

#[test]
fn a_new_file_on_disk_counts_among_references() {
    let project = Project::new(PROJECT);
    let mut editor = project.indexed().editor();
    assert_eq!(editor.references().lines().count(), 2);
    project.write(
        "test/deep/T.sol",
        "import '../../src/Base.sol'; contract T is Base { function t() public { log(3); } }",
    );
    editor.client.notify(
        "workspace/didChangeWatchedFiles",
        serde_json::json!({ "changes": [{ "uri": editor.uri("test/deep/T.sol"), "type": 1 }] }),
    );
    assert_eq!(editor.references().lines().count(), 3);
}

#[test]
fn broken_code_harms_nothing_after_it() {
    let broken = [
        "log(",
        "log(total[",
        "log({amount: ",
        "total.",
        "total",
        "uint256 x =",
        "if (total > ",
        "for (uint256 i; i <",
        "if (true) {",
        "emit",
        "\"open",
        "assembly { let x := add(",
        "try this.",
        ") ]",
        "return new",
    ];
    let project = Project::new(
        "
        contract C {
            function f() public {
                HERE
                bool first = true;
                first = false;
            }
            uint256 total;
            function g() public { total = 1; }
        }",
    );
    let mut editor = project.indexed().editor();
    for statement in broken {
        editor.replace("src/A.sol", "HERE", &format!("{statement}/**/"));
        if !statement.contains("assembly") {
            assert_eq!(
                editor.go("src/A.sol", "fir$0st = false").definition(),
                "src/A.sol: bool «first» = true;",
                "{statement}"
            );
        }
        assert_eq!(editor.go("src/A.sol", "tot$0al = 1").definition(), "src/A.sol: uint256 «total»;", "{statement}");
        editor.replace("src/A.sol", &format!("{statement}/**/"), "HERE");
    }
}

#[test]
fn a_half_typed_declaration_harms_nothing_after_it() {
    let broken = [
        "function",
        "function f(uint256 a,",
        "function f() external returns (",
        "uint256 public",
        "mapping(address =>",
        "Other.",
        "event E(",
        "struct S {",
        "using L for",
        "modifier m() {",
        "uint256 x = f(",
    ];
    let project =
        Project::new("contract C {\n    HERE\n    uint256 public total;\n    function g() public { total = 1; }\n}");
    let mut editor = project.indexed().editor();
    for declaration in broken {
        editor.replace("src/A.sol", "HERE", &format!("{declaration}/**/"));
        assert_eq!(
            editor.go("src/A.sol", "tot$0al = 1").definition(),
            "src/A.sol: uint256 public «total»;",
            "{declaration}"
        );
        editor.replace("src/A.sol", &format!("{declaration}/**/"), "HERE");
    }
}
