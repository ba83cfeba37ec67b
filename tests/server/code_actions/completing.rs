//! Fixes that complete what is written: a qualifier, missing arguments, and the parameters that a base has gained.

use super::{actions, check_published};
use crate::support::{Project, list, text};
use expect_test::expect;
use serde_json::{Value, json};

const SHOP: &str = "\n//- IShop.sol
interface IShop { error SoldOut(); event Sold(uint n); struct Item { uint id; } enum State { Open, Shut } }";

#[test]
fn a_nested_name_is_qualified() {
    let imported = |code: &str| format!("import {{IShop}} from './IShop.sol';\n{code}{SHOP}");
    check_published(
        json!({ "diagnostics": true }),
        &[
            &imported("contract T { bytes4 expected = SoldOut.selector; IShop shop; }"),
            &imported("contract T { function f(IShop) external { emit Sold(1); } }"),
            &imported("contract T { Item item; IShop shop; }"),
            &imported("enum Door { Open }\ncontract T { IShop.State state = Open; }"),
            "function f() pure { revert Late(); }\n//- Errors.sol\nlibrary Errors { error Late(); }",
        ],
        expect![[r#"
            7576: the name `SoldOut` is not declared
              Change it to `IShop.SoldOut`
                import {IShop} from './IShop.sol';
                contract T { bytes4 expected = IShop.SoldOut.selector; IShop shop; }
            7576: the name `Sold` is not declared
              Change it to `IShop.Sold`
                import {IShop} from './IShop.sol';
                contract T { function f(IShop) external { emit IShop.Sold(1); } }
              Declare `event Sold(uint256 value)` in `T`
                import {IShop} from './IShop.sol';
                contract T {
                    event Sold(uint256 value);

                    function f(IShop) external { emit Sold(1); } }
            7920: the type `Item` is not declared
              Change it to `IShop.Item`
                import {IShop} from './IShop.sol';
                contract T { IShop.Item item; IShop shop; }
            7576: the name `Open` is not declared
              Change it to `IShop.State.Open`
                import {IShop} from './IShop.sol';
                enum Door { Open }
                contract T { IShop.State state = IShop.State.Open; }
            7576: the name `Late` is not declared
              Change it to `Errors.Late`, from src/04/Errors.sol
                import {Errors} from "./Errors.sol";

                function f() pure { revert Errors.Late(); }
              Declare `error Late()` in `src/04/A.sol`
                error Late();

                function f() pure { revert Late(); }
        "#]],
    );
}

#[test]
fn missing_arguments_are_named_and_filled_in() {
    check_published(
        json!({ "diagnostics": true }),
        &[
            "struct S { address to; uint amount; }\nfunction f(uint _amount) pure { S(); }",
            "struct S { address to; uint amount; }\nfunction f(uint amount) pure { S({}); }",
            "function g(uint a, bool b, uint c) pure {}\nfunction f(uint a, bool b) pure {\n  g({\n    c: 1\n  });\n}",
            "type P is uint8; struct S { P p; }\nfunction g(uint a, S memory) pure {}\nfunction f() pure { g(1); }",
            "contract C { modifier m(uint a, uint b) { _; } function f(uint b) external m() {} }",
            "function g(uint[] storage list) {}\nfunction f() { g(); }",
        ],
        expect![[r#"
            9755: expected 2 arguments, found 0; `to` and `amount` are missing
              Fill in `to`, `amount`, with zero values to be replaced
                struct S { address to; uint amount; }
                function f(uint _amount) pure { S({to: address(0), amount: _amount}); }
            9755: expected 2 arguments, found 0; `to` and `amount` are missing
              Fill in `to`, `amount`, with zero values to be replaced
                struct S { address to; uint amount; }
                function f(uint amount) pure { S({to: address(0), amount: amount}); }
            6160: expected 3 arguments, found 1; `a` and `b` are missing
              Fill in `a`, `b`
                function g(uint a, bool b, uint c) pure {}
                function f(uint a, bool b) pure {
                  g({
                    c: 1,
                    a: a,
                    b: b
                  });
                }
            6160: expected 2 arguments, found 1; `S` is missing
              Fill in `S`, with zero values to be replaced
                type P is uint8; struct S { P p; }
                function g(uint a, S memory) pure {}
                function f() pure { g(1, S({p: P.wrap(0)})); }
            2973: expected 2 arguments, found 0; `a` and `b` are missing
              Fill in `a`, `b`, with zero values to be replaced
                contract C { modifier m(uint a, uint b) { _; } function f(uint b) external m(0, b) {} }
            6160: expected 1 argument, found 0; `list` is missing
        "#]],
    );
}

#[test]
fn an_implementation_gets_the_parameters_that_its_base_gained() {
    check_published(
        json!({ "diagnostics": true }),
        &[
            "interface I { function f(uint fee, uint id, bytes calldata data) external; }
contract C is I { uint fee; function f(uint _id) external { fee = _id; } }",
            "import {I} from './I.sol';
abstract contract C is I { function f() public virtual override {} }
abstract contract D is C { function f() public override {} }
//- I.sol
struct S { uint a; }
interface I { function f(S calldata s) external; }",
            "interface I { function f(uint a, uint b) external; }
abstract contract C is I {
  function f(
    uint a
  ) public override {}
}",
            "interface I { function f(uint a, uint b) external; }\ncontract C is I { function f(bool a) external {} }",
        ],
        expect![[r#"
            3656: `C` must implement `f`, or be `abstract`
              Give `C.f` the new parameters of `I.f`
                interface I { function f(uint fee, uint id, bytes calldata data) external; }
                contract C is I { uint fee; function f(uint fee_, uint _id, bytes calldata data) external { fee = _id; } }
              Write the missing functions of `C`
                interface I { function f(uint fee, uint id, bytes calldata data) external; }
                contract C is I { uint fee; function f(uint _id) external { fee = _id; }

                    function f(uint fee, uint id, bytes calldata data) external override {
                        revert("not implemented");
                    }
                }
              Make `C` abstract
                interface I { function f(uint fee, uint id, bytes calldata data) external; }
                abstract contract C is I { uint fee; function f(uint _id) external { fee = _id; } }
            7792: `f` says `override`, but no base has a match for it
              Give `C.f` the new parameters of `I.f`
                import {I, S} from './I.sol';
                abstract contract C is I { function f(S calldata s) public virtual override {} }
                abstract contract D is C { function f(S calldata s) public override {} }
              Remove `override`
                import {I} from './I.sol';
                abstract contract C is I { function f() public virtual {} }
                abstract contract D is C { function f() public override {} }
            7792: `f` says `override`, but no base has a match for it
              Give `C.f` the new parameters of `I.f`
                interface I { function f(uint a, uint b) external; }
                abstract contract C is I {
                  function f(
                    uint a,
                    uint b
                  ) public override {}
                }
              Remove `override`
                interface I { function f(uint a, uint b) external; }
                abstract contract C is I {
                  function f(
                    uint a
                  ) public {}
                }
            3656: `C` must implement `f`, or be `abstract`
              Write the missing functions of `C`
                interface I { function f(uint a, uint b) external; }
                contract C is I { function f(bool a) external {}

                    function f(uint a, uint b) external override {
                        revert("not implemented");
                    }
                }
              Make `C` abstract
                interface I { function f(uint a, uint b) external; }
                abstract contract C is I { function f(bool a) external {} }
        "#]],
    );
}

/// The titles of the fixes for the first diagnostic, with a star on one that is preferred.
fn offered(source: &str) -> Vec<String> {
    let project = Project::new(&format!("$0{source}"));
    let mut editor = project.indexed().editor_with(json!({ "diagnostics": true }));
    editor.go("src/A.sol", "$0");
    let is_found = |it: &Value| !list(&it["diagnostics"]).is_empty();
    let diagnostic = editor.client.wait_for("textDocument/publishDiagnostics", is_found)["diagnostics"][0].take();
    let star = |action: &Value| if action["isPreferred"] == true { "*" } else { "" };
    let found = actions(&mut editor, &diagnostic["range"], json!([diagnostic]));
    found.iter().map(|it| format!("{}{}", star(it), text(&it["title"]))).collect()
}

#[test]
fn only_a_certain_fix_is_preferred() {
    let user = "function f() pure { revert Shut(); } interface I { error Shut(); }";
    assert_eq!(offered(user)[0], "*Change it to `I.Shut`");
    let ambiguous = offered(&format!("{user} interface J {{ error Shut(); }}"));
    assert_eq!(ambiguous[..2], ["Change it to `I.Shut`", "Change it to `J.Shut`"]);

    let first_fix = |members: &str| {
        let base = "interface I { function f(uint a, uint b) external; }";
        offered(&format!("{base} abstract contract C is I {{ {members} }}")).remove(0)
    };
    let title = "Give `C.f` the new parameters of `I.f`";
    assert_eq!(first_fix("function f(uint b) public override {}"), format!("*{title}"));
    assert_eq!(first_fix("function f(uint either) public override {}"), title);
    assert_eq!(
        first_fix("function f(uint a) public override {} function g() public { f(1); f(2); }"),
        format!("{title} (its callers need them too)")
    );
}
