//! Reentrancy locks, which are known by what they do.

use crate::facts::check_marks;

#[track_caller]
fn check(source: &str) {
    check_marks(source, |entry| entry["lock"].as_str().unwrap_or("none").into());
}

#[test]
fn a_lock_is_found_whatever_its_name_and_place() {
    check(
        "interface IPeer { function poke() external; }
        contract C {
            IPeer peer; uint phase = 1; bool transient inside; address visitor;
            struct Door { bool isShut; uint uses; }
            Door door;
            modifier politely() { enter(); _; phase = 1; }
            function enter() internal { if (phase == 2) revert(); phase = 2; }
            // => C.phase
            function byModifier() external politely { peer.poke(); }
            // => C.inside
            function byTransient() external { require(!inside); inside = true; peer.poke(); delete inside; }
            // => C.visitor
            function bySender() external {
                require(visitor == address(0)); visitor = msg.sender; peer.poke(); visitor = address(0);
            }
            // => C.door
            function byField() external { require(!door.isShut); door.isShut = true; peer.poke(); door.isShut = false; }
            // => slot 0x77
            function byAssembly() external {
                assembly { if tload(0x77) { revert(0, 0) } tstore(0x77, 1) }
                peer.poke();
                assembly { tstore(0x77, 0) }
            }
        }",
    );
}

#[test]
fn what_does_not_stop_a_second_entry_is_no_lock() {
    check(
        "interface IPeer { function poke() external; }
        contract C {
            IPeer peer; bool locked; address owner; mapping(address => bool) busy; function() internal hook;
            modifier nonReentrant() { locked = true; _; locked = false; }
            // => none
            function neverChecked() external nonReentrant { peer.poke(); }
            // => none
            function neverSet() external { require(!locked); peer.poke(); locked = false; }
            // => none
            function releasedEarly() external { require(!locked); locked = true; locked = false; peer.poke(); }
            // => none
            function takenLate() external { peer.poke(); require(!locked); locked = true; peer.poke(); locked = false; }
            // => none
            function unfollowed() external { hook(); require(!locked); locked = true; peer.poke(); locked = false; }
            // => none
            function setOnOnePath(bool on) external {
                require(!locked); if (on) locked = true; peer.poke(); locked = false;
            }
            // => none
            function ownerMayEnter() external {
                require(!locked || msg.sender == owner); locked = true; peer.poke(); locked = false;
            }
            // => none
            function releasedInALoop(uint rounds) external {
                require(!locked);
                locked = true;
                for (uint i; i < rounds; i++) { peer.poke(); locked = false; }
                locked = false;
            }
            // => none
            function forEachCaller() external {
                require(!busy[msg.sender]); busy[msg.sender] = true; peer.poke(); busy[msg.sender] = false;
            }
            // => none
            function checksTheOtherSpace() external {
                assembly { if sload(0x77) { revert(0, 0) } tstore(0x77, 1) }
                peer.poke();
                assembly { tstore(0x77, 0) }
            }
        }",
    );
}
