//! The built-ins of inline assembly. Every value there is a word, so a slot is only a name.

use super::EvmVersion::*;
use super::{Builtin, function, value};
use crate::syntax::Keyword;

/// Whether some solc refuses `name` for a variable or function in assembly, or has announced that it will.
pub fn is_reserved(name: &str) -> bool {
    let is_numbered = |prefix: &str, first: u8, last: u8| {
        name.strip_prefix(prefix).is_some_and(|digits| (first..=last).any(|number| digits == number.to_string()))
    };
    OPCODES.iter().any(|it| it.name == name)
        || Keyword::parse(name).is_some_and(Keyword::is_yul)
        || UNCALLABLE.contains(&name)
        || is_numbered("push", 0, 32)
        || is_numbered("dup", 1, 16)
        || is_numbered("swap", 1, 16)
        || name.starts_with("verbatim")
}

/// Reserved, though inline assembly has no such function.
#[rustfmt::skip]
const UNCALLABLE: &[&str] = &[
    "jumpdest", "dupn", "swapn", "exchange",
    "datacopy", "dataoffset", "datasize", "linkersymbol", "loadimmutable", "setimmutable", "memoryguard",
    "hex", "this", "super", "_",
];

#[rustfmt::skip]
pub const OPCODES: &[Builtin] = &[
    function("stop", &[], &[], "Ends the call, successfully and with no data."),
    function("add", &["x", "y"], &["sum"], "`x + y`, wrapping."),
    function("sub", &["x", "y"], &["difference"], "`x - y`, wrapping."),
    function("mul", &["x", "y"], &["product"], "`x * y`, wrapping."),
    function("div", &["x", "y"], &["quotient"], "`x / y`, unsigned; 0 if `y` is 0."),
    function("sdiv", &["x", "y"], &["quotient"], "`x / y`, signed; 0 if `y` is 0."),
    function("mod", &["x", "y"], &["remainder"], "`x % y`, unsigned; 0 if `y` is 0."),
    function("smod", &["x", "y"], &["remainder"], "`x % y`, signed; 0 if `y` is 0."),
    function("exp", &["base", "exponent"], &["power"], "`base ** exponent`, wrapping."),
    function("not", &["x"], &["result"], "Flips every bit."),
    function("lt", &["x", "y"], &["result"], "1 if `x < y`, unsigned, else 0."),
    function("gt", &["x", "y"], &["result"], "1 if `x > y`, unsigned, else 0."),
    function("slt", &["x", "y"], &["result"], "1 if `x < y`, signed, else 0."),
    function("sgt", &["x", "y"], &["result"], "1 if `x > y`, signed, else 0."),
    function("eq", &["x", "y"], &["result"], "1 if the two are equal, else 0."),
    function("iszero", &["x"], &["result"], "1 if `x` is 0, else 0."),
    function("and", &["x", "y"], &["result"], "Bitwise AND."),
    function("or", &["x", "y"], &["result"], "Bitwise OR."),
    function("xor", &["x", "y"], &["result"], "Bitwise XOR."),
    function("byte", &["index", "word"], &["result"], "One byte of a word; index 0 is the most significant."),
    function("shl", &["bits", "value"], &["result"], "Shifts the value left.").since([0, 4, 21]).since_evm(Constantinople),
    function("shr", &["bits", "value"], &["result"], "Shifts the value right, filling with zeros.").since([0, 4, 21]).since_evm(Constantinople),
    function("sar", &["bits", "value"], &["result"], "Shifts the value right, keeping its sign.").since([0, 4, 21]).since_evm(Constantinople),
    function("clz", &["x"], &["count"], "The number of leading zero bits; 256 for 0.").since([0, 8, 31]).since_evm(Osaka),
    function("addmod", &["x", "y", "modulus"], &["result"], "`(x + y) % modulus`, where the sum cannot overflow; 0 if the modulus is 0."),
    function("mulmod", &["x", "y", "modulus"], &["result"], "`(x * y) % modulus`, where the product cannot overflow; 0 if the modulus is 0."),
    function("signextend", &["index", "value"], &["result"], "Extends the sign of a value that is `index + 1` bytes wide."),
    function("keccak256", &["offset", "size"], &["hash"], "The Keccak-256 hash of a range of memory.").since([0, 4, 12]),
    function("pop", &["value"], &[], "Discards a value."),
    function("mload", &["offset"], &["word"], "Reads 32 bytes of memory."),
    function("mstore", &["offset", "value"], &[], "Writes 32 bytes to memory."),
    function("mstore8", &["offset", "value"], &[], "Writes the value's lowest byte to memory."),
    function("mcopy", &["to", "from", "size"], &[], "Copies within memory; the ranges may overlap.").since([0, 8, 24]).since_evm(Cancun),
    function("msize", &[], &["size"], "The size of the memory touched so far."),
    function("sload", &["slot"], &["word"], "Reads a storage slot.").reads(),
    function("sstore", &["slot", "value"], &[], "Writes a storage slot.").writes(),
    function("tload", &["slot"], &["word"], "Reads a transient storage slot.").since([0, 8, 24]).since_evm(Cancun).reads(),
    function("tstore", &["slot", "value"], &[], "Writes a transient storage slot, which is cleared when the transaction ends.").since([0, 8, 24]).since_evm(Cancun).writes(),
    function("gas", &[], &["remaining"], "The gas that remains.").reads(),
    function("address", &[], &["account"], "The address of the running contract.").since([0, 4, 3]).reads(),
    function("balance", &["account"], &["amount"], "An account's balance in wei.").reads(),
    function("selfbalance", &[], &["amount"], "The running contract's balance in wei.").since([0, 5, 12]).since_evm(Istanbul).reads(),
    function("caller", &[], &["account"], "The account that made the call: `msg.sender`.").reads(),
    function("callvalue", &[], &["amount"], "The wei sent with the call: `msg.value`.").reads(),
    function("calldataload", &["offset"], &["word"], "Reads 32 bytes of calldata, with zeros past its end."),
    function("calldatasize", &[], &["size"], "The size of the calldata."),
    function("calldatacopy", &["to", "from", "size"], &[], "Copies calldata to memory."),
    function("codesize", &[], &["size"], "The size of the running code."),
    function("codecopy", &["to", "from", "size"], &[], "Copies the running code to memory."),
    function("extcodesize", &["account"], &["size"], "The size of an account's code.").reads(),
    function("extcodecopy", &["account", "to", "from", "size"], &[], "Copies an account's code to memory.").reads(),
    function("extcodehash", &["account"], &["hash"], "The hash of an account's code.").since([0, 5, 0]).since_evm(Constantinople).reads(),
    function("returndatasize", &[], &["size"], "The size of the data that the last call returned.").since([0, 4, 12]).since_evm(Byzantium),
    function("returndatacopy", &["to", "from", "size"], &[], "Copies the last call's data to memory. Fails on reading past its end.").since([0, 4, 12]).since_evm(Byzantium),
    function("create", &["value", "offset", "size"], &["account"], "Deploys the code in a range of memory; 0 on failure.").writes(),
    function("create2", &["value", "offset", "size", "salt"], &["account"], "Deploys at an address that follows from the salt and the code; 0 on failure.").since([0, 4, 12]).since_evm(Constantinople).writes(),
    function("call", &["gas", "target", "value", "input", "inputSize", "output", "outputSize"], &["success"], "Calls an account; 1 on success, else 0.").writes(),
    function("callcode", &["gas", "target", "value", "input", "inputSize", "output", "outputSize"], &["success"], "Runs an account's code on this contract's storage, with this contract as the sender; 1 on success, else 0.").writes(),
    function("delegatecall", &["gas", "target", "input", "inputSize", "output", "outputSize"], &["success"], "Runs an account's code on this contract's storage, keeping the sender and value; 1 on success, else 0.").writes(),
    function("staticcall", &["gas", "target", "input", "inputSize", "output", "outputSize"], &["success"], "Calls an account and forbids changes of state; 1 on success, else 0.").since([0, 4, 12]).since_evm(Byzantium).reads(),
    function("return", &["offset", "size"], &[], "Ends the whole call, successfully, with a range of memory as its data."),
    function("revert", &["offset", "size"], &[], "Ends the whole call and undoes its changes, with a range of memory as its data.").since([0, 4, 10]),
    function("selfdestruct", &["recipient"], &[], "Sends all Ether to the recipient and stops. Since Cancun it deletes the contract only in the transaction that created it.").since([0, 4, 3]).writes(),
    function("invalid", &[], &[], "Fails and uses up all gas.").since([0, 4, 9]),
    function("log0", &["offset", "size"], &[], "Logs a range of memory with no topic.").writes(),
    function("log1", &["offset", "size", "topic1"], &[], "Logs a range of memory with one topic.").writes(),
    function("log2", &["offset", "size", "topic1", "topic2"], &[], "Logs a range of memory with two topics.").writes(),
    function("log3", &["offset", "size", "topic1", "topic2", "topic3"], &[], "Logs a range of memory with three topics.").writes(),
    function("log4", &["offset", "size", "topic1", "topic2", "topic3", "topic4"], &[], "Logs a range of memory with four topics.").writes(),
    function("chainid", &[], &["id"], "The id of the chain.").since([0, 5, 12]).since_evm(Istanbul).reads(),
    function("basefee", &[], &["price"], "The block's base fee for a unit of gas.").since([0, 8, 7]).since_evm(London).reads(),
    function("blobbasefee", &[], &["price"], "The block's base fee for a unit of blob gas.").since([0, 8, 24]).since_evm(Cancun).reads(),
    function("origin", &[], &["account"], "The account that signed the transaction.").reads(),
    function("gasprice", &[], &["price"], "The price that the transaction pays for a unit of gas.").reads(),
    function("blockhash", &["blockNumber"], &["hash"], "The hash of one of the 256 blocks before this one, else 0.").reads(),
    function("blobhash", &["index"], &["hash"], "The versioned hash of one of the transaction's blobs, else 0.").since([0, 8, 24]).since_evm(Cancun).reads(),
    function("coinbase", &[], &["account"], "The account that receives the block's fees.").reads(),
    function("timestamp", &[], &["time"], "The block's time, in seconds since 1970.").reads(),
    function("number", &[], &["blockNumber"], "The block's number.").reads(),
    function("difficulty", &[], &["value"], "The block's difficulty. Since Paris, use `prevrandao`.").until_evm(London).reads(),
    function("prevrandao", &[], &["value"], "The beacon chain's random value.").since([0, 8, 18]).since_evm(Paris).reads(),
    function("gaslimit", &[], &["limit"], "The block's gas limit.").reads(),
    function("slotnum", &[], &["slot"], "The number of the beacon chain's slot that holds the block.").since([0, 8, 37]).since_evm(Amsterdam).reads(),
    function("pc", &[], &["position"], "The position of this instruction in the code.").until([0, 6, 12]),
    function("sha3", &["offset", "size"], &["hash"], "The old name of `keccak256`.").until([0, 4, 26]),
    function("suicide", &["recipient"], &[], "The old name of `selfdestruct`.").until([0, 4, 26]).writes(),
    function("jump", &["label"], &[], "Goes on at the label.").until([0, 4, 26]).writes(),
    function("jumpi", &["label", "condition"], &[], "Goes on at the label unless the condition is 0.").until([0, 4, 26]).writes(),
];

#[rustfmt::skip]
pub const SUFFIXES: &[Builtin] = &[
    value("slot", &["uint256"], "The storage slot of the variable.").since([0, 7, 0]),
    value("offset", &["uint256"], "The variable's byte offset in its storage slot, or where a calldata array's elements start.").since([0, 7, 0]),
    value("length", &["uint256"], "The number of elements of a calldata array.").since([0, 7, 5]),
    value("selector", &["uint256"], "The selector of an external function value, in the lowest four bytes.").since([0, 8, 10]),
    value("address", &["uint256"], "The address of an external function value.").since([0, 8, 10]),
];
