//! Stubs for what a contract must still implement.

use super::check_first;
use expect_test::expect;

#[test]
fn stubs_are_written_with_the_imports_that_they_need() {
    check_first(
        "
        import {Base, IOther} from './B.sol';

        contract Sh$0op is Base, IOther {
          uint256 public total;
        }
        //- src/B.sol
        import {Key, Pool as P} from './Types.sol';
        interface IBase {
            function total() external view returns (uint256);
            function both() external payable;
        }
        interface IOther { function both() external payable; }
        abstract contract Base is IBase {
            struct Own { uint256 a; }
            uint256 private constant N = 2;
            modifier open() virtual;
            function swap(Key calldata key, P.State[N] memory, Own memory own) internal view virtual returns (bool ok);
        }
        //- src/Types.sol
        struct Key { uint256 a; }
        library Pool { struct State { uint256 a; } }",
        expect![[r#"
            Write the missing functions of `Shop`
            import {Base, IOther, IBase} from './B.sol';
            import {Key, Pool} from './Types.sol';

            contract Shop is Base, IOther {
              uint256 public total;

              function both() external payable override(IBase, IOther) {
                revert("not implemented");
              }

              modifier open() override {
                require(false, "not implemented");
                _;
              }

              function swap(Key calldata key, Pool.State[2] memory, Own memory own) internal view override returns (bool ok) {
                revert("not implemented");
              }
            }
        "#]],
    );
}

#[test]
fn stubs_take_the_strictest_mutability_and_names_that_are_free() {
    check_first(
        r#"
        import "./I.sol" as X;
        import {B} from "./B.sol";
        struct S { bool mine; }
        struct T { bool mine; }
        contract C$0 is X.I, B {}
        //- src/I.sol
        struct S { uint a; }
        interface I { function both(S calldata s) external view; }
        //- src/B.sol
        import {S} from "./I.sol";
        struct T { uint a; }
        abstract contract B { function both(S calldata s) public virtual; function own(T memory t) internal virtual; }"#,
        expect![[r#"
            Write the missing functions of `C`
            import "./I.sol" as X;
            import {B, T as T_} from "./B.sol";
            struct S { bool mine; }
            struct T { bool mine; }
            contract C is X.I, B {
                function both(X.S calldata s) public view override(X.I, B) {
                    revert("not implemented");
                }

                function own(T_ memory t) internal override {
                    revert("not implemented");
                }
            }
        "#]],
    );
}

#[test]
fn a_copied_body_keeps_its_layout() {
    check_first(
        "
        interface I { function pay(uint256) external; }
        contract B {
            uint256 paid;
            function pay(uint256 sum) external virtual {
                // Nothing is free.
                if (sum == 0) {
                    revert();
                }

                paid += sum;
            }
        }
        contract C$0 is I, B {}",
        expect![[r#"
            Write the missing functions of `C`
            interface I { function pay(uint256) external; }
            contract B {
                uint256 paid;
                function pay(uint256 sum) external virtual {
                    // Nothing is free.
                    if (sum == 0) {
                        revert();
                    }

                    paid += sum;
                }
            }
            contract C is I, B {
                function pay(uint256 sum) external override(I, B) {
                    // Copied from `B.pay`, which `super` cannot call.
                    // Nothing is free.
                    if (sum == 0) {
                        revert();
                    }

                    paid += sum;
                }
            }
        "#]],
    );
}
