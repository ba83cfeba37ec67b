//! Who can call an entry point, and the guards that say so.

use crate::facts::{check_marks, compiled, texts};

/// A mark is the access, and then the guards.
#[track_caller]
fn check(source: &str) {
    check_marks(source, |entry| {
        let access = entry["access"].as_str().unwrap();
        let guards = texts(&entry["guards"]).join("; ");
        if guards.is_empty() { access.into() } else { format!("{access}: {guards}") }
    });
}

#[test]
fn an_owner_is_checked_in_many_ways() {
    check(
        "contract Mill {
            address miller; address immutable founder = msg.sender; uint flour;
            modifier quietly() { if (msg.sender == miller) _; }
            function leaveIfMiller() internal view { if (msg.sender == miller) return; revert(); }
            // => restricted: msg.sender == miller
            function byRequire() external { require(msg.sender == miller); flour = 1; }
            // => restricted: msg.sender == founder
            function afterTheWrite() external { flour = 1; if (msg.sender != founder) revert(); }
            // => restricted: msg.sender == miller
            function bySkipping() external quietly { flour = 1; }
            // => restricted: msg.sender == miller
            function byErrorCode() external returns (uint) { if (msg.sender != miller) return 1; flour = 1; return 0; }
            // => restricted: msg.sender == miller
            function byHelper() external { leaveIfMiller(); flour = 1; }
            // => restricted: miller == tx.origin
            function byOrigin() external { require(miller == tx.origin); flour = 1; }
            // => restricted: eq(sload(miller.slot), caller()) == 1
            function bySwitch() external {
                assembly { switch eq(sload(miller.slot), caller()) case 1 {} default { revert(0, 0) } }
                flour = 1;
            }
        }",
    );
}

#[test]
fn roles_are_named_by_what_is_passed_through_modifiers_and_helpers() {
    check(
        "contract Mint {
            bytes32 constant COINER = keccak256('coiner');
            bytes32 constant ASSAYER = keccak256('assayer');
            mapping(bytes32 => mapping(address => bool)) members; uint coins;
            modifier only(bytes32 role) { demand(role, sender()); _; }
            function sender() internal view returns (address) { return msg.sender; }
            function holds(bytes32 role, address who) public view returns (bool) { return members[role][who]; }
            function demand(bytes32 role, address who) internal view { if (!holds(role, who)) revert(); }
            // => restricted: holds(COINER, msg.sender)
            function strike() external only(COINER) { coins++; }
            // => restricted: holds(ASSAYER, msg.sender)
            function appoint(address who) external only(ASSAYER) { members[COINER][who] = true; }
            // => restricted: holds(COINER, msg.sender); holds(ASSAYER, msg.sender)
            function melt() external only(COINER) only(ASSAYER) { coins--; }
            // => open
            function resign(bytes32 role) external { members[role][msg.sender] = false; }
            // => open
            function ofAnother(address who) external { demand(COINER, who); coins++; }
        }",
    );
}

#[test]
fn roles_may_be_bits_at_a_hashed_slot() {
    check(
        "contract Keep {
            uint constant GUARD = 4; uint gate;
            function bitsOf(address who) internal view returns (uint bits) {
                assembly { mstore(0, who) mstore(32, 0xb175) bits := sload(keccak256(0, 64)) }
            }
            // => restricted: bitsOf(msg.sender) & GUARD != 0
            function raise() external { require(bitsOf(msg.sender) & GUARD != 0); gate = 1; }
            // => restricted: and(sload(keccak256(0, 64)), 2)
            function lower() external {
                assembly {
                    mstore(0, caller()) mstore(32, 0xb175) if iszero(and(sload(keccak256(0, 64)), 2)) { revert(0, 0) }
                }
                gate = 0;
            }
            // => open
            function withAllOf(uint mask) external { require(bitsOf(msg.sender) & mask == mask); gate = 2; }
        }",
    );
}

#[test]
fn another_contract_decides_unless_the_caller_chooses_it() {
    check(
        "interface IWarden {
            function chief() external view returns (address);
            function admits(address who) external view returns (bool);
            function demand(address who) external view;
        }
        contract Park {
            IWarden warden; uint visits;
            // => restricted: msg.sender == warden.chief()
            function byChief() external { require(msg.sender == warden.chief()); visits++; }
            // => restricted: warden.admits(msg.sender)
            function byAnswer() external { require(warden.admits(msg.sender)); visits++; }
            // => unknown: warden.demand(msg.sender)
            function byRevert() external { warden.demand(msg.sender); visits++; }
            // => open
            function chosenChief(IWarden other) external { require(msg.sender == other.chief()); visits++; }
            // => open
            function chosenAnswer(bytes calldata data) external {
                require(abi.decode(data, (IWarden)).admits(msg.sender));
                visits++;
            }
            // => open
            function hisOwnAnswer() external { require(IWarden(msg.sender).chief() == msg.sender); visits++; }
            // => open
            function aboutAnother(address who) external { require(warden.admits(who)); visits++; }
        }",
    );
}

#[test]
fn balances_allowances_and_signatures_keep_nobody_out() {
    check(
        "contract Scrip {
            mapping(address => uint) held; mapping(address => mapping(address => uint)) allowed;
            // => open
            function buy() external payable { held[msg.sender] += msg.value; }
            // => open
            function sell() external { require(held[msg.sender] > 0); held[msg.sender] = 0; }
            // => open
            function allow(address spender, uint amount) external { allowed[msg.sender][spender] = amount; }
            // => open
            function spend(address from, uint amount) external {
                require(amount > 0 && allowed[from][msg.sender] >= amount);
                allowed[from][msg.sender] -= amount;
            }
            // => open
            function allowBySignature(address holder, uint8 v, bytes32 r, bytes32 s) external {
                require(ecrecover(keccak256(abi.encode(msg.sender)), v, r, s) == holder);
                allowed[holder][msg.sender] = 1;
            }
        }",
    );
}

#[test]
fn an_entry_that_a_stranger_can_make_opens_what_rests_on_it() {
    check(
        "contract Club {
            mapping(address => bool) applied; mapping(address => bool) joined;
            mapping(uint => address) hosts; uint parties;
            function applyToJoin() external { applied[msg.sender] = true; }
            // => open: applied[msg.sender]
            function join() external { require(applied[msg.sender]); joined[msg.sender] = true; }
            // => open: joined[msg.sender]
            function host(uint party) external { require(joined[msg.sender]); hosts[party] = msg.sender; }
            // => open: hosts[party] == msg.sender
            function cancel(uint party) external { require(hosts[party] == msg.sender); parties--; }
        }",
    );
}

#[test]
fn an_initializer_is_open_and_opens_nothing_else() {
    check(
        "contract Clone {
            bool isSetUp; mapping(address => bool) admins; uint fee;
            // => open
            function initialize(address admin) external { require(!isSetUp); isSetUp = true; admins[admin] = true; }
            // => restricted: admins[msg.sender]
            function setFee(uint to) external { require(admins[msg.sender]); fee = to; }
        }",
    );
}

#[test]
fn guards_keep_their_alternatives_and_what_encloses_them() {
    check(
        "contract Ferry {
            address pilot; address purser; bool isMoored; uint fare; uint trips;
            // => restricted: msg.sender == pilot || msg.sender == purser
            function either() external { require(msg.sender == pilot || msg.sender == purser); trips++; }
            // => restricted: msg.sender == pilot || msg.sender == purser
            function nested() external { if (msg.sender != pilot) { require(msg.sender == purser); } trips++; }
            // => open: msg.sender == pilot || msg.value >= fare
            function orPays() external payable { require(msg.sender == pilot || msg.value >= fare); trips++; }
            // => open: !isMoored || msg.sender == pilot
            function whileMoored() external { if (isMoored) require(msg.sender == pilot); trips++; }
            // => open: i >= stops || msg.sender == pilot
            function inALoop(uint stops) external {
                for (uint i; i < stops; i++) require(msg.sender == pilot); trips++;
            }
            // => open
            function writesFirst() external { trips++; if (msg.sender != pilot) return; fare = 0; }
            // => open: msg.sender == pilot || isMoored
            function returnsBeforeTheRevert() external {
                if (msg.sender != pilot) { if (isMoored) { trips++; return; } revert(); }
                trips++;
            }
        }",
    );
}

#[test]
fn a_check_that_a_stranger_passes_is_no_guard() {
    check(
        "contract Kiosk {
            address clerk; uint sales;
            struct Sale { address buyer; }
            function record(Sale memory sale) internal { require(sale.buyer != address(0)); sales++; }
            function demandClerk(address who, address proxy) internal view {
                if (proxy != address(0)) who = proxy;
                require(who == clerk);
            }
            // => open
            function notZero(address buyer) external { record(Sale(buyer == address(0) ? msg.sender : buyer)); }
            // => open
            function noContracts() external { require(msg.sender == tx.origin); sales++; }
            // => open
            function namesHimself(address who) external { require(msg.sender == who); sales++; }
            // => open
            function replaced(address proxy) external { demandClerk(msg.sender, proxy); sales++; }
            // => open
            function throughAnAlias() external {
                Sale memory sale = Sale(clerk);
                Sale memory same = sale;
                same.buyer = msg.sender;
                require(sale.buyer == msg.sender);
                sales++;
            }
        }",
    );
}

#[test]
fn a_call_of_itself_changes_the_sender() {
    check(
        "contract Relay {
            uint hops;
            // => restricted: msg.sender == address(this)
            function inner() external { require(msg.sender == address(this)); hops++; }
            // => open
            function outer() external { this.inner(); }
        }",
    );
}

#[test]
fn a_guard_holds_under_recursion() {
    check(
        "contract Maze {
            address keeper; uint turns;
            function left(uint depth) internal { require(msg.sender == keeper); if (depth > 0) right(depth - 1); }
            function right(uint depth) internal { turns++; left(depth); }
            // => restricted: msg.sender == keeper
            function fromRight(uint depth) external { right(depth); }
            // => restricted: msg.sender == keeper
            function fromLeft(uint depth) external { left(depth); }
        }",
    );
}

#[test]
fn every_path_of_a_view_function_counts() {
    check(
        "contract Diary {
            address author; uint pages;
            // => restricted: msg.sender == author
            function read() external view returns (uint) { require(msg.sender == author); return pages; }
            // => open
            function count() external view returns (uint) { return pages; }
            // => open
            function peek() external view returns (uint) { if (msg.sender != author) return 0; return pages; }
        }",
    );
}

#[test]
fn what_cannot_be_followed_is_not_called_restricted() {
    check(
        "contract Front {
            address logic; function() internal check; uint hits;
            // => open
            fallback() external { (bool ok,) = logic.delegatecall(msg.data); require(ok); }
            // => unknown
            function byStoredFunction() external { check(); hits++; }
        }",
    );
}

#[test]
fn open_lists_what_a_stranger_can_do() {
    let project = compiled(
        "contract Well {
            address digger; uint depth;
            function dig() external { require(msg.sender == digger); depth++; }
            function fill() external { depth--; }
        }",
    );
    let entries = project.json(&["entrypoints", "--open"]);
    let names: Vec<_> = entries.as_array().unwrap().iter().map(|entry| &entry["name"]).collect();
    assert_eq!(names, ["fill"]);
}
