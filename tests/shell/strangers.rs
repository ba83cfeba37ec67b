//! Checks that look like access control and are none. An auditor skips what is called restricted, so these must not be.

use crate::facts::check_marks;

#[track_caller]
fn check(source: &str) {
    check_marks(source, |entry| if entry["access"] == "restricted" { "kept out" } else { "may pass" }.into());
}

#[test]
fn a_part_of_his_address_does_not_name_him() {
    check(
        "contract C {
            uint n;
            // => may pass
            function lowByte() external { require(uint8(uint160(msg.sender)) == 7); n = 1; }
            // => may pass
            function highByte() external { require(bytes1(bytes20(msg.sender)) == 0); n = 1; }
            // => may pass
            function byIndex() external { require(bytes20(msg.sender)[0] == 0); n = 1; }
            // => kept out
            function whole() external { require(uint160(msg.sender) == 7); n = 1; }
        }",
    );
}

#[test]
fn a_key_that_is_computed_from_his_address_is_not_his() {
    check(
        "contract C {
            mapping(uint => bool) lucky; uint n;
            // => may pass
            function remainder() external { require(lucky[uint160(msg.sender) % 10]); n = 1; }
            // => may pass
            function shifted(uint by) external { require(lucky[uint160(msg.sender) + by]); n = 1; }
            // => may pass
            function masked(uint160 mask) external { require(lucky[uint160(msg.sender) ^ mask]); n = 1; }
            // => kept out
            function whole() external { require(lucky[uint160(msg.sender)]); n = 1; }
        }",
    );
}

#[test]
fn a_variable_that_he_can_set_does_not_keep_him_out() {
    check(
        "interface IJudge { function admits(address who) external view returns (bool); function run() external; }
        contract C {
            address payee; address owner; IJudge judge; uint n;
            function appoint(IJudge to) external { judge = to; }
            function pay(IJudge to) external { payee = address(to); to.run(); payee = address(0); }
            // => may pass
            function plead() external { require(judge.admits(msg.sender)); n = 1; }
            // => may pass
            function callback() external { require(msg.sender == payee); n = 1; }
            // => kept out
            function own() external { require(msg.sender == owner); n = 1; }
        }",
    );
}

#[test]
fn an_entry_is_his_however_he_makes_it() {
    check(
        "contract Pushed {
            mapping(address => uint[]) tickets; uint n;
            function take() external { tickets[msg.sender].push(0); }
            // => may pass
            function enter() external { require(tickets[msg.sender].length > 0); n = 1; }
        }
        contract ByNumber {
            uint n; mapping(address => uint) tickets;
            function take() external { tickets[msg.sender] = 1; }
            // => may pass
            function enter() external {
                assembly { mstore(0, caller()) mstore(32, 1) if iszero(sload(keccak256(0, 64))) { revert(0, 0) } }
                n = 1;
            }
        }",
    );
}

#[test]
fn a_contract_that_he_makes_answers_as_he_likes() {
    check(
        "contract Pet { address public keeper; constructor(address first) { keeper = first; } }
        contract C {
            uint n;
            // => may pass
            function byNew() external { require(new Pet(msg.sender).keeper() == msg.sender); n = 1; }
            // => may pass
            function byCode(bytes memory code) external {
                Pet pet;
                assembly { pet := create(0, add(code, 32), mload(code)) }
                require(pet.keeper() == msg.sender);
                n = 1;
            }
            // => may pass
            function byHash(bytes32 salt) external {
                require(Pet(address(uint160(uint(keccak256(abi.encode(salt)))))).keeper() == msg.sender);
                n = 1;
            }
        }",
    );
}

#[test]
fn an_answer_need_not_come_from_what_is_stored() {
    check(
        "interface IOffice {
            function echo(address who) external pure returns (address);
            function holder(uint id) external view returns (address);
        }
        contract C {
            IOffice office; uint n;
            // => may pass
            function ofAPureFunction(address who) external { require(office.echo(who) == msg.sender); n = 1; }
            // => kept out
            function issuedBefore(uint id) external { require(office.holder(id) == msg.sender); n = 1; }
        }",
    );
}

#[test]
fn a_struct_in_memory_can_be_changed_by_another_name() {
    check(
        "contract C {
            struct Pass { address holder; }
            address owner; uint n;
            function same(Pass memory pass) internal pure returns (Pass memory) { return pass; }
            // => may pass
            function byResult() external {
                Pass memory pass = Pass(owner);
                same(pass).holder = msg.sender;
                require(pass.holder == msg.sender);
                n = 1;
            }
            // => may pass
            function byAssembly() external {
                Pass memory pass = Pass(owner);
                assembly { mstore(pass, caller()) }
                require(pass.holder == msg.sender);
                n = 1;
            }
        }",
    );
}

#[test]
fn a_check_may_be_overridden_away() {
    check(
        "abstract contract Base {
            address owner; uint n;
            modifier onlyOwner() virtual { require(msg.sender == owner); _; }
            function check() internal view virtual { require(msg.sender == owner); }
            // => may pass
            function byModifier() external onlyOwner { n = 1; }
            // => may pass
            function byHelper() external { check(); n = 1; }
        }
        contract C is Base {
            modifier onlyOwner() override { _; }
            function check() internal view override {}
        }",
    );
}
