//! The globals of Solidity, and the members of its built-in types.

use super::EvmVersion::*;
use super::{Builtin, Owner, function, value};

#[rustfmt::skip]
pub fn members(owner: Owner) -> &'static [Builtin] {
    match owner {
        Owner::Global => const { &[
            value("msg", &["msg"], "The current call: its sender, value and data."),
            value("block", &["block"], "The block that holds the current transaction."),
            value("tx", &["tx"], "The current transaction."),
            value("abi", &["abi"], "Encodes and decodes values by the contract ABI.").since([0, 4, 22]),
            value("this", &["T"], "The current contract. A call through it is an external call.").reads(),
            value("super", &["T"], "The contracts after this one in the inheritance order of the deployed contract."),
            function("require", &["bool condition"], &[], "Reverts, with no data, unless the condition holds.").since([0, 4, 10]),
            function("require", &["bool condition", "string memory message"], &[], "Reverts with `Error(message)` unless the condition holds.").since([0, 4, 22]),
            function("require", &["bool condition", "error reason"], &[], "Reverts with a custom error unless the condition holds. The error's arguments are evaluated either way.").since([0, 8, 26]),
            function("assert", &["bool condition"], &[], "Reverts with `Panic(0x01)` unless the condition holds. For what should never happen.").since([0, 4, 10]),
            function("revert", &[], &[], "Undoes the call's changes and returns no data.").since([0, 4, 10]),
            function("revert", &["string memory reason"], &[], "Undoes the call's changes and returns `Error(reason)`.").since([0, 4, 22]),
            function("keccak256", &["bytes memory data"], &["bytes32"], "The Keccak-256 hash of the data.").since([0, 4, 3]),
            function("sha256", &["bytes memory data"], &["bytes32"], "The SHA-256 hash of the data, from a precompile."),
            function("ripemd160", &["bytes memory data"], &["bytes20"], "The RIPEMD-160 hash of the data, from a precompile."),
            function("ecrecover", &["bytes32 hash", "uint8 v", "bytes32 r", "bytes32 s"], &["address"], "The signer of a hash, or the zero address if the signature is invalid. It accepts both of a signature's two forms."),
            function("addmod", &["uint256 x", "uint256 y", "uint256 k"], &["uint256"], "`(x + y) % k`, where the sum cannot overflow. Reverts if `k` is 0."),
            function("mulmod", &["uint256 x", "uint256 y", "uint256 k"], &["uint256"], "`(x * y) % k`, where the product cannot overflow. Reverts if `k` is 0."),
            function("blockhash", &["uint256 blockNumber"], &["bytes32"], "The hash of one of the 256 blocks before this one, else zero.").since([0, 4, 22]).reads(),
            function("blobhash", &["uint256 index"], &["bytes32"], "The versioned hash of one of the transaction's blobs, or zero if there is no such blob.").since([0, 8, 24]).since_evm(Cancun).reads(),
            function("gasleft", &[], &["uint256"], "The gas that remains.").since([0, 4, 21]).reads(),
            function("erc7201", &["string memory id"], &["uint256"], "The base slot of the ERC-7201 storage namespace with this id.").since([0, 8, 35]),
            value("now", &["uint256"], "The old name of `block.timestamp`.").until([0, 6, 12]).reads(),
            function("sha3", &["... values"], &["bytes32"], "The old name of `keccak256`.").until([0, 4, 26]),
            function("suicide", &["address recipient"], &[], "The old name of `selfdestruct`.").until([0, 4, 26]).writes(),
            function("log0", &["bytes32 data"], &[], "Logs one word with no topic.").until([0, 7, 6]).writes(),
            function("log1", &["bytes32 data", "bytes32 topic1"], &[], "Logs one word with one topic.").until([0, 7, 6]).writes(),
            function("log2", &["bytes32 data", "bytes32 topic1", "bytes32 topic2"], &[], "Logs one word with two topics.").until([0, 7, 6]).writes(),
            function("log3", &["bytes32 data", "bytes32 topic1", "bytes32 topic2", "bytes32 topic3"], &[], "Logs one word with three topics.").until([0, 7, 6]).writes(),
            function("log4", &["bytes32 data", "bytes32 topic1", "bytes32 topic2", "bytes32 topic3", "bytes32 topic4"], &[], "Logs one word with four topics.").until([0, 7, 6]).writes(),
            function("selfdestruct", &["address payable recipient"], &[], "Sends all Ether to the recipient and stops. Since Cancun it deletes the contract only in the transaction that created it. Deprecated.").writes(),
        ] },
        Owner::Msg => const { &[
            value("sender", &["address"], "The account that made the current call.").reads(),
            value("value", &["uint256"], "The wei sent with the current call.").reads(),
            value("data", &["bytes calldata"], "The whole calldata."),
            value("gas", &["uint256"], "The old name of `gasleft()`.").until([0, 4, 26]).reads(),
            value("sig", &["bytes4"], "The first four bytes of the calldata: the selector."),
        ] },
        Owner::Block => const { &[
            value("basefee", &["uint256"], "The block's base fee for a unit of gas.").since([0, 8, 7]).since_evm(London).reads(),
            value("blobbasefee", &["uint256"], "The block's base fee for a unit of blob gas.").since([0, 8, 24]).since_evm(Cancun).reads(),
            function("blockhash", &["uint256 blockNumber"], &["bytes32"], "The old name of `blockhash`.").until([0, 4, 26]).reads(),
            value("chainid", &["uint256"], "The id of the chain.").since([0, 8, 0]).since_evm(Istanbul).reads(),
            value("coinbase", &["address payable"], "The account that receives the block's fees.").reads(),
            value("difficulty", &["uint256"], "The block's difficulty. Since Paris it gives `block.prevrandao`.").reads(),
            value("gaslimit", &["uint256"], "The block's gas limit.").reads(),
            value("number", &["uint256"], "The block's number.").reads(),
            value("prevrandao", &["uint256"], "The beacon chain's random value. Proposers can bias it.").since([0, 8, 18]).reads(),
            value("slotnum", &["uint64"], "The number of the beacon chain's slot that holds the block.").since([0, 8, 37]).since_evm(Amsterdam).reads(),
            value("timestamp", &["uint256"], "The block's time, in seconds since 1970.").reads(),
        ] },
        Owner::Tx => const { &[
            value("gasprice", &["uint256"], "The price that the transaction pays for a unit of gas.").reads(),
            value("origin", &["address"], "The account that signed the transaction. Unsafe for authorisation.").reads(),
        ] },
        Owner::Abi => const { &[
            function("encode", &["... values"], &["bytes memory"], "The ABI encoding of the values.").since([0, 4, 22]),
            function("encodePacked", &["... values"], &["bytes memory"], "The values joined without padding or lengths. Different values can give the same bytes.").since([0, 4, 22]),
            function("encodeWithSelector", &["bytes4 selector", "... arguments"], &["bytes memory"], "The selector, then the ABI encoding of the arguments. Their types are not checked.").since([0, 4, 22]),
            function("encodeWithSignature", &["string memory signature", "... arguments"], &["bytes memory"], "The signature's selector, then the ABI encoding of the arguments. Their types are not checked.").since([0, 4, 22]),
            function("encodeCall", &["function callee", "tuple arguments"], &["bytes memory"], "The calldata for a call of the function. The arguments are checked against its parameters.").since([0, 8, 11]),
            function("decode", &["bytes memory data", "tuple types"], &["..."], "The values that the data encodes, read as the given types.").since([0, 5, 0]),
        ] },
        Owner::Address => const { &[
            value("balance", &["uint256"], "The account's balance in wei.").reads(),
            value("code", &["bytes memory"], "The account's code; empty while its constructor runs.").since([0, 8, 0]).reads(),
            value("codehash", &["bytes32"], "The hash of the account's code.").since([0, 8, 0]).since_evm(Constantinople).reads(),
            function("call", &["bytes memory payload"], &["bool success", "bytes memory data"], "Calls the account. A failure does not revert the caller: check `success`.").writes(),
            function("callcode", &["... arguments"], &["bool success"], "Runs the account's code on this contract's storage, with this contract as the sender.").until([0, 4, 26]).writes(),
            function("delegatecall", &["bytes memory payload"], &["bool success", "bytes memory data"], "Runs the account's code on this contract's storage and balance. A failure does not revert the caller: check `success`.").writes(),
            function("staticcall", &["bytes memory payload"], &["bool success", "bytes memory data"], "Calls the account and forbids changes of state. A failure does not revert the caller: check `success`.").since([0, 5, 0]).since_evm(Byzantium).reads(),
        ] },
        Owner::PayableAddress => const { &[
            function("transfer", &["uint256 amount"], &[], "Sends wei with 2,300 gas, and reverts on failure.").since([0, 4, 10]).writes(),
            function("send", &["uint256 amount"], &["bool success"], "Sends wei with 2,300 gas. A failure does not revert the caller: check `success`.").writes(),
        ] },
        Owner::Sequence => const { &[
            value("length", &["uint256"], "The number of elements."),
        ] },
        Owner::Growable => const { &[
            function("push", &[], &["T"], "Appends a zeroed element and gives a reference to it.").since([0, 6, 0]).writes(),
            function("push", &["T value"], &[], "Appends the value.").writes(),
            function("pop", &[], &[], "Removes and clears the last element. Reverts if there is none.").since([0, 5, 0]).writes(),
        ] },
        Owner::Selectable => const { &[
            value("selector", &["bytes4"], "The first four bytes of the Keccak-256 hash of the canonical signature.").since([0, 4, 17]),
        ] },
        Owner::Event => const { &[
            value("selector", &["bytes32"], "The Keccak-256 hash of the canonical signature: the event's first topic.").since([0, 8, 15]),
        ] },
        Owner::ExternalFunction => const { &[
            value("address", &["address"], "The contract that the function belongs to.").since([0, 6, 0]),
        ] },
        Owner::OldCallOption => const { &[
            function("value", &["uint256 amount"], &["T"], "The same function, called with this many wei.").until([0, 6, 12]),
            function("gas", &["uint256 limit"], &["T"], "The same function, called with at most this much gas.").until([0, 6, 12]),
        ] },
        Owner::Concatenable => const { &[
            function("concat", &["... parts"], &["T memory"], "The parts joined, without padding.").since([0, 8, 4]),
        ] },
        Owner::ValueTypeName => const { &[
            function("wrap", &["U value"], &["T"], "The value as this type. Nothing is checked or converted.").since([0, 8, 8]),
            function("unwrap", &["T value"], &["U"], "The value as the underlying type.").since([0, 8, 8]),
        ] },
        Owner::ContractInfo => const { &[
            value("name", &["string memory"], "The contract's name.").since([0, 5, 5]),
        ] },
        Owner::DeployableInfo => const { &[
            value("creationCode", &["bytes memory"], "The bytecode that deploys the contract, without constructor arguments.").since([0, 5, 3]),
            value("runtimeCode", &["bytes memory"], "The bytecode that the constructor usually leaves at the address.").since([0, 5, 3]),
        ] },
        Owner::InterfaceInfo => const { &[
            value("interfaceId", &["bytes4"], "The ERC-165 id: the XOR of the selectors of its own functions, without inherited ones.").since([0, 6, 7]),
        ] },
        Owner::RangeInfo => const { &[
            value("min", &["T"], "The smallest value of the type.").since([0, 6, 8]),
            value("max", &["T"], "The largest value of the type.").since([0, 6, 8]),
        ] },
        Owner::CallOption => const { &[
            value("value", &["uint256"], "The wei to send with the call.").since([0, 6, 2]),
            value("gas", &["uint256"], "The most gas that the call may use.").since([0, 6, 2]),
            value("salt", &["bytes32"], "Deploys with `CREATE2`, at an address that follows from this salt and the creation code.").since([0, 6, 2]).since_evm(Constantinople),
        ] },
        Owner::Opcode | Owner::YulSuffix => &[],
    }
}
