//! Each test compares a whole graph, as it is printed.

use super::{Modifiers, lower};
use crate::sema::resolve::{Dispatcher, Resolver};
use crate::testing::Files;
use expect_test::{Expect, expect};

/// The graph of the last function called `f` in `source`, which is run by the last contract there.
fn graph(source: &str, splices_modifiers: bool) -> String {
    let world = Files::new(source);
    let resolver = Resolver::new(&world);
    let function = world.first().symbols().filter(|symbol| symbol.name == "f").last().unwrap();
    let dispatcher = Dispatcher::new(&resolver, world.first().top_level().last().unwrap());
    let modifiers = if splices_modifiers { Modifiers::Spliced(&dispatcher) } else { Modifiers::Invoked };
    lower(&resolver.code_declaring(function), function, modifiers).to_string()
}

#[track_caller]
fn check_file(source: &str, expected: Expect) {
    expected.assert_eq(&graph(source, true));
}

/// `members` are those of a contract `C`.
#[track_caller]
fn check(members: &str, expected: Expect) {
    check_file(&format!("contract C {{\n{members}\n}}"), expected);
}

#[test]
fn the_example_in_the_module_comment_is_what_is_printed() {
    let comment = include_str!("mod.rs");
    let function = comment.split('`').find(|code| code.starts_with("function pay")).unwrap();
    let source = format!("contract Till {{ address owner; uint256 total; {} }}", function.replace("pay", "f"));
    let lines = comment.lines().skip_while(|line| *line != "//! ```text").skip(1);
    let example = lines.take_while(|line| *line != "//! ```").map(|line| line.replacen("//! ", "", 1) + "\n");
    assert_eq!(graph(&source, true), String::from_iter(example));
}

#[test]
fn a_modifier_that_is_not_spliced_is_invoked_before_the_body() {
    let source = "contract C { uint n; modifier above(uint least) { _; } function f() external above(3) { n = 1; } }";
    expect![[r#"
        b0: invoke Virtual C.above(3)
            %0 = &C.n
            store %0, 1
            goto b1
        b1: return
    "#]]
    .assert_eq(&graph(source, false));
}

#[test]
fn branches_join_unless_they_return() {
    check(
        "function f(uint a) external returns (uint r) {
            if (a == 1) return 10;
            if (a == 2) r = 20; else r = 30;
            r += 1;
        }",
        expect![[r#"
            b0: r = 0
                %0 = eq a, 1
                branch %0 ? b1 : b2
            b1: r = 10
                goto b6
            b2: %1 = eq a, 2
                branch %1 ? b3 : b4
            b3: r = 20
                goto b5
            b4: r = 30
                goto b5
            b5: %2 = add r, 1
                r = %2
                goto b6
            b6: return
        "#]],
    );
}

#[test]
fn the_right_side_of_a_short_circuit_may_be_skipped() {
    check(
        "function g() internal returns (bool) {}
        function f(bool a, bool b) external { if (a && !b || g()) revert(); }",
        expect![[r#"
            b0: branch a ? b1 : b2
            b1: branch b ? b2 : b3
            b2: %0 = invoke Virtual C.g()
                branch %0 ? b3 : b4
            b3: revert
            b4: goto b5
            b5: return
        "#]],
    );
    check(
        "function g() internal returns (bool) {}
        function f(bool a) external returns (bool) { return a && g(); }",
        expect![[r#"
            b0: $1 = 0
                %0 = a
                branch %0 ? b1 : b2
            b1: %1 = invoke Virtual C.g()
                goto b2
            b2: %2 = and_also %0, %1
                $1 = %2
                goto b3
            b3: return
        "#]],
    );
}

#[test]
fn a_conditional_runs_one_of_its_sides() {
    check(
        "uint n;
        function f(bool a) external returns (uint) { return a ? n++ : 7; }",
        expect![[r#"
            b0: $1 = 0
                %0 = a
                branch %0 ? b1 : b2
            b1: %1 = &C.n
                %2 = load %1
                %3 = add %2, 1
                store %1, %3
                goto b3
            b2: goto b3
            b3: %4 = select %0, %2, 7
                $1 = %4
                goto b4
            b4: return
        "#]],
    );
}

#[test]
fn a_conditional_callee_is_either_function() {
    check(
        "function up() internal {}
        function down() internal {}
        function f(bool a) external { (a ? up : down)(); }",
        expect![[r#"
            b0: %0 = a
                branch %0 ? b1 : b2
            b1: %1 = function C.up
                goto b3
            b2: %2 = function C.down
                goto b3
            b3: %3 = select %0, %1, %2
                invoke %3()
                goto b4
            b4: return
        "#]],
    );
}

#[test]
fn continue_goes_to_the_step_of_a_for_and_break_past_it() {
    check(
        "function f(uint n) external returns (uint sum) {
            for (uint i; i < n; i++) {
                if (i == 3) continue;
                if (i == 5) break;
                sum += i;
            }
        }",
        expect![[r#"
            b0: sum = 0
                i = 0
                goto b1
            b1: %0 = lt i, n
                branch %0 ? b2 : b8
            b2: %1 = eq i, 3
                branch %1 ? b3 : b4
            b3: goto b7
            b4: %2 = eq i, 5
                branch %2 ? b5 : b6
            b5: goto b8
            b6: %3 = add sum, i
                sum = %3
                goto b7
            b7: %4 = i
                %5 = add %4, 1
                i = %5
                goto b1
            b8: goto b9
            b9: return
        "#]],
    );
}

#[test]
fn continue_in_a_do_while_goes_to_the_condition() {
    check(
        "function f(bool a, bool b) external { uint n; do { if (a) continue; n = 1; } while (b); }",
        expect![[r#"
            b0: n = 0
                goto b1
            b1: branch a ? b2 : b3
            b2: goto b4
            b3: n = 1
                goto b4
            b4: branch b ? b1 : b5
            b5: goto b6
            b6: return
        "#]],
    );
}

#[test]
fn break_leaves_only_the_inner_loop() {
    check(
        "function f(bool a, bool b) external { uint n; while (a) { while (b) { break; } n = 1; } }",
        expect![[r#"
            b0: n = 0
                goto b1
            b1: branch a ? b2 : b8
            b2: goto b3
            b3: branch b ? b4 : b6
            b4: goto b6
            b5: goto b3
            b6: n = 1
                goto b7
            b7: goto b1
            b8: goto b9
            b9: return
        "#]],
    );
}

#[test]
fn try_goes_to_its_body_or_to_a_catch_clause() {
    check_file(
        "interface I { function get() external returns (uint); }
        contract C {
            function f(I other) external returns (uint r) {
                try other.get() returns (uint got) { r = got; } catch Error(string memory) { r = 1; } catch { r = 2; }
            }
        }",
        expect![[r#"
            b0: r = 0
                %0 = call I.get() at other
                branch ? ? b1 : b2
            b1: got = %0
                r = got
                goto b7
            b2: branch ? ? b3 : b4
            b3: r = 1
                goto b7
            b4: branch ? ? b5 : b6
            b5: r = 2
                goto b7
            b6: revert
            b7: goto b8
            b8: return
        "#]],
    );
    check_file(
        "interface I { function run() external; }
        contract C { function f(I other) external { try other.run() {} catch Panic(uint) {} } }",
        expect![[r#"
            b0: call I.run() at other
                branch ? ? b1 : b2
            b1: goto b5
            b2: branch ? ? b3 : b4
            b3: goto b5
            b4: revert
            b5: goto b6
            b6: return
        "#]],
    );
}

#[test]
fn require_evaluates_its_message_even_when_it_holds() {
    check(
        "function why() internal returns (string memory) {}
        function f(bool a) external { require(a, why()); }",
        expect![[r#"
            b0: %0 = a
                %1 = invoke Virtual C.why()
                branch %0 ? b2 : b1
            b1: revert
            b2: goto b3
            b3: return
        "#]],
    );
}

#[test]
fn assert_and_revert_end_a_path() {
    check(
        "error No(uint n);
        function f(bool a, bool b) external { assert(a); if (b) revert No(1); revert('never'); }",
        expect![[r#"
            b0: branch a ? b2 : b1
            b1: revert
            b2: branch b ? b3 : b4
            b3: %0 = derive 1
                revert
            b4: revert
            b5: return
        "#]],
    );
}

#[test]
fn modifiers_nest_and_a_return_resumes_after_the_placeholder() {
    check(
        "uint n;
        modifier outer(uint first) { n = first; _; n = 4; }
        modifier inner() { n = 2; _; }
        function f(bool a) external outer(1) inner { if (a) return; n = 3; }",
        expect![[r#"
            b0: goto b1
            b1: first = 1
                %0 = &C.n
                store %0, first
                goto b2
            b2: goto b3
            b3: %1 = &C.n
                store %1, 2
                goto b4
            b4: branch a ? b5 : b6
            b5: goto b7
            b6: %2 = &C.n
                store %2, 3
                goto b7
            b7: goto b8
            b8: goto b9
            b9: goto b10
            b10: %3 = &C.n
                store %3, 4
                goto b11
            b11: goto b12
            b12: return
        "#]],
    );
}

#[test]
fn the_body_is_run_at_each_placeholder() {
    check(
        "uint n;
        modifier twice(bool again) { _; if (again) _; }
        function f(bool a) external twice(a) { n = 1; }",
        expect![[r#"
            b0: goto b1
            b1: again = a
                goto b2
            b2: %0 = &C.n
                store %0, 1
                goto b3
            b3: goto b4
            b4: branch again ? b5 : b9
            b5: goto b6
            b6: %1 = &C.n
                store %1, 1
                goto b7
            b7: goto b8
            b8: goto b9
            b9: goto b10
            b10: goto b11
            b11: return
        "#]],
    );
}

#[test]
fn a_modifier_is_spliced_as_the_deployed_contract_overrides_it() {
    check_file(
        "contract Base { uint n; modifier m() virtual { n = 1; _; } function f() external m {} }
        contract Derived is Base { modifier m() override { _; n = 2; } }",
        expect![[r#"
            b0: goto b1
            b1: goto b2
            b2: goto b3
            b3: goto b4
            b4: %0 = &Base.n
                store %0, 2
                goto b5
            b5: goto b6
            b6: return
        "#]],
    );
}

#[test]
fn a_tuple_is_read_whole_before_it_is_assigned() {
    check(
        "function f(uint a, uint b) external { (a, b) = (b, a); }",
        expect![[r#"
            b0: %0 = b
                %1 = a
                b = %1
                a = %0
                goto b1
            b1: return
        "#]],
    );
    check(
        "uint n;
        function three() internal returns (uint, uint, uint) {}
        function f() external { (uint a, , uint c) = three(); (, n, ) = three(); }",
        expect![[r#"
            b0: %0, %1, %2 = invoke Virtual C.three()
                a = %0
                c = %2
                %3, %4, %5 = invoke Virtual C.three()
                %6 = &C.n
                store %6, %4
                goto b1
            b1: return
        "#]],
    );
}

#[test]
fn storage_is_reached_through_pointers() {
    check(
        "struct Order { uint size; uint[] fills; }
        mapping(address => Order) orders;
        function f(address who) external {
            Order storage order = orders[who];
            order.size = order.fills[2];
            delete orders[who];
        }",
        expect![[r#"
            b0: %0 = &C.orders
                %1 = &%0[who]
                order = %1
                %2 = order
                %3 = &%2.fills
                %4 = &%3[2]
                %5 = load %4
                %6 = order
                %7 = &%6.size
                store %7, %5
                %8 = &C.orders
                %9 = &%8[who]
                store %9, 0
                goto b1
            b1: return
        "#]],
    );
}

#[test]
fn push_and_pop_are_stores() {
    check(
        "uint[] list;
        function f() external { list.push(5); list.pop(); }",
        expect![[r#"
            b0: %0 = &C.list
                %1 = &%0[?]
                store %1, 5
                store %0, ?
                %2 = &C.list
                %3 = &%2[?]
                store %3, 0
                goto b1
            b1: return
        "#]],
    );
}

#[test]
fn a_copy_in_memory_is_not_a_pointer() {
    check(
        "struct Order { uint size; }
        Order last;
        function f() external { Order memory copy = last; copy.size = 1; }",
        expect![[r#"
            b0: %0 = &C.last
                %1 = load %0
                copy = %1
                %2 = copy.size
                copy.size = 1
                goto b1
            b1: return
        "#]],
    );
}

#[test]
fn constants_and_immutables_are_not_loaded() {
    check(
        "uint constant FEE = 3;
        uint immutable start;
        function f() external returns (uint) { return start + FEE; }",
        expect![[r#"
            b0: $0 = 0
                %0 = C.start
                %1 = add %0, FEE
                $0 = %1
                goto b1
            b1: return
        "#]],
    );
}

#[test]
fn internal_calls_say_how_they_are_dispatched() {
    check_file(
        "function free(uint a) {}
        library L { function inside(uint a) internal {} function linked(uint a) public {} }
        contract Base { function g(uint a, uint b) internal virtual {} }
        contract C is Base {
            using L for uint;
            function g(uint a, uint b) internal override {}
            function f(uint x) external {
                g({b: 2, a: 1}); super.g(1, 2); Base.g(1, 2);
                free(x); x.inside(); L.linked(x);
            }
        }",
        expect![[r#"
            b0: invoke Virtual C.g(1, 2)
                invoke Super Base.g(1, 2)
                invoke Static Base.g(1, 2)
                invoke Virtual free(x)
                invoke Static L.inside(x)
                invoke Linked L.linked(x)
                goto b1
            b1: return
        "#]],
    );
}

#[test]
fn external_calls_keep_their_receiver_and_value() {
    check_file(
        "interface I { function pay(uint a) external payable; function look() external view returns (uint); }
        contract Child { constructor(uint a) payable {} }
        contract C {
            function g() external {}
            function f(I other, function(uint) external callback) external {
                other.pay{value: 1}(2); other.look(); this.g(); callback(3); new Child{value: 4}(5);
            }
        }",
        expect![[r#"
            b0: call I.pay(2) at other with 1
                %0 = staticcall I.look() at other
                %1 = this
                call C.g() at %1
                call(3) at callback
                %2 = create Child(5) at ? with 4
                goto b1
            b1: return
        "#]],
    );
}

#[test]
fn low_level_calls_have_their_kind() {
    check(
        "function f(address payable to, bytes memory data) external {
            to.call{value: 1}(data); to.staticcall(data); to.delegatecall(data);
            to.transfer(2); to.send(3);
            selfdestruct(to);
        }",
        expect![[r#"
            b0: %0, %1 = call(data) at to with 1
                %2, %3 = staticcall(data) at to
                %4, %5 = delegatecall(data) at to
                %6, %7 = call() at to with 2
                %8, %9 = call() at to with 3
                selfdestruct() at to with ?
                halt
            b1: return
        "#]],
    );
}

#[test]
fn a_user_defined_operator_is_a_call() {
    check_file(
        "type Price is uint;
        using {plus as +} for Price global;
        function plus(Price a, Price b) pure returns (Price) {}
        contract C { event Sum(Price sum); function f(Price a, Price b) external { emit Sum(a + b); } }",
        expect![[r#"
            b0: %0 = invoke Static plus(a, b)
                emit Sum
                goto b1
            b1: return
        "#]],
    );
}

#[test]
fn yul_reaches_slots_of_both_spaces() {
    check(
        "uint n;
        function f() external {
            assembly { let old := sload(n.slot) sstore(add(n.slot, 1), old) tstore(7, tload(8)) }
        }",
        expect![[r#"
            b0: %0 = &C.n
                %1 = sload %0
                old = %1
                %2 = &C.n
                %3 = add %2, 1
                sstore %3, old
                %4 = tload 8
                tstore 7, %4
                goto b1
            b1: return
        "#]],
    );
}

#[test]
fn yul_moves_a_storage_pointer() {
    check(
        "struct Cell { uint word; }
        function f(bytes32 at) internal { Cell storage cell; assembly { cell.slot := at } cell.word = 1; }",
        expect![[r#"
            b0: %0 = overlay at
                cell = %0
                %1 = cell
                %2 = &%1.word
                store %2, 1
                goto b1
            b1: return
        "#]],
    );
}

#[test]
fn yul_evaluates_arguments_from_the_right() {
    check(
        "function f() external { assembly { sstore(sload(1), sload(2)) } }",
        expect![[r#"
            b0: %0 = sload 2
                %1 = sload 1
                sstore %1, %0
                goto b1
            b1: return
        "#]],
    );
}

#[test]
fn yul_if_and_switch_are_branches() {
    check(
        "function f(uint a) external {
            assembly {
                if iszero(a) { revert(0, 0) }
                switch a case 1 { sstore(1, 1) } case 2 { return(0, 0) } default { sstore(3, 3) }
            }
        }",
        expect![[r#"
            b0: branch a ? b2 : b1
            b1: revert
            b2: %0 = eq a, 1
                branch %0 ? b3 : b4
            b3: sstore 1, 1
                goto b8
            b4: %1 = eq a, 2
                branch %1 ? b5 : b6
            b5: halt
            b6: sstore 3, 3
                goto b8
            b7: goto b8
            b8: goto b9
            b9: return
        "#]],
    );
}

#[test]
fn yul_loops_have_break_and_continue() {
    check(
        "function f(uint a, uint b) external {
            assembly {
                for { let i := 0 } lt(i, 9) { i := add(i, 1) } { if a { continue } if b { break } sstore(i, 1) }
            }
        }",
        expect![[r#"
            b0: i = 0
                goto b1
            b1: %0 = lt i, 9
                branch %0 ? b2 : b8
            b2: branch a ? b3 : b4
            b3: goto b7
            b4: branch b ? b5 : b6
            b5: goto b8
            b6: sstore i, 1
                goto b7
            b7: %1 = add i, 1
                i = %1
                goto b1
            b8: goto b9
            b9: return
        "#]],
    );
}

#[test]
fn a_yul_function_is_spliced_where_it_is_called_and_nowhere_else() {
    check(
        "function f(uint a) external {
            assembly {
                function unused() { sstore(9, 9) }
                function pick(x) -> y { if x { leave } y := 5 }
                sstore(pick(a), 1)
            }
        }",
        expect![[r#"
            b0: x = a
                y = 0
                branch x ? b1 : b2
            b1: goto b3
            b2: y = 5
                goto b3
            b3: %0 = y
                sstore %0, 1
                goto b4
            b4: return
        "#]],
    );
}

#[test]
fn a_recursive_yul_function_is_not_spliced_for_ever() {
    check(
        "function f(uint a) external {
            assembly { function down(x) { if x { down(sub(x, 1)) } sstore(x, 1) } down(a) }
        }",
        expect![[r#"
            b0: x = a
                branch x ? b1 : b2
            b1: %0 = sub x, 1
                unknown RecursiveYul `down(sub(x, 1))`
                goto b2
            b2: sstore x, 1
                goto b3
            b3: goto b4
            b4: return
        "#]],
    );
}

#[test]
fn yul_calls_and_logs() {
    check(
        "function f(address to) external {
            assembly { mstore(0, caller()) pop(call(gas(), to, 5, 0, 32, 0, 0)) log0(0, 0) stop() }
        }",
        expect![[r#"
            b0: %0 = msg.sender
                poke 0, 32, %0
                %1 = peek 0, 32
                %2, %3 = call(%1) at to with 5
                poke 0, 0, %3
                emit log0
                halt
            b1: return
        "#]],
    );
}

#[test]
fn what_cannot_be_lowered_is_unknown() {
    check(
        "uint n;
        function f() external { missing(n); absent = 1; n = 2; }",
        expect![[r#"
            b0: unknown UnresolvedName `missing`
                %0 = &C.n
                %1 = load %0
                %2 = derive ?, %1
                unknown UnresolvedName `absent`
                _[_] = 1
                %3 = &C.n
                store %3, 2
                goto b1
            b1: return
        "#]],
    );
    check(
        "function f() external undeclared { assembly { nonsense(1) } }",
        expect![[r#"
            b0: unknown UnresolvedModifier `undeclared`
                unknown UnresolvedName `nonsense`
                goto b1
            b1: return
        "#]],
    );
}

#[test]
fn half_typed_code_keeps_the_statements_around_it() {
    check(
        "uint n;
        function f(bool a) external {
            n = 1;
            if (a) { n = ; }
            msg.;
            n = 2;
        }",
        expect![[r#"
            b0: unknown SyntaxError `;`
                %0 = &C.n
                store %0, 1
                branch a ? b1 : b2
            b1: %1 = &C.n
                store %1, ?
                goto b2
            b2: %2 = derive ?
                %3 = &C.n
                store %3, 2
                goto b3
            b3: return
        "#]],
    );
}
