//! The globals of Solidity, and the members of its built-in types.

use super::{Builtin, Owner, function, value};

#[rustfmt::skip]
pub fn members(owner: Owner) -> &'static [Builtin] {
    match owner {
        Owner::Global => const { &[
            value("msg", &["msg"], "The current call: its sender, value and data."),
            value("block", &["block"], "The block that holds the current transaction."),
            value("tx", &["tx"], "The current transaction."),
            value("abi", &["abi"], "Encodes and decodes values by the contract ABI."),
            value("this", &["T"], "The current contract. A call through it is an external call."),
            value("super", &["T"], "The contracts after this one in the inheritance order of the deployed contract."),
            function("require", &["bool condition"], &[], "Reverts, with no data, unless the condition holds."),
            function("require", &["bool condition", "string memory message"], &[], "Reverts with `Error(message)` unless the condition holds."),
            function("require", &["bool condition", "error reason"], &[], "Reverts with a custom error unless the condition holds. The error's arguments are evaluated either way."),
            function("assert", &["bool condition"], &[], "Reverts with `Panic(0x01)` unless the condition holds. For what should never happen."),
            function("revert", &[], &[], "Undoes the call's changes and returns no data."),
            function("revert", &["string memory reason"], &[], "Undoes the call's changes and returns `Error(reason)`."),
            function("keccak256", &["bytes memory data"], &["bytes32"], "The Keccak-256 hash of the data."),
            function("sha256", &["bytes memory data"], &["bytes32"], "The SHA-256 hash of the data, from a precompile."),
            function("ripemd160", &["bytes memory data"], &["bytes20"], "The RIPEMD-160 hash of the data, from a precompile."),
            function("ecrecover", &["bytes32 hash", "uint8 v", "bytes32 r", "bytes32 s"], &["address"], "The signer of a hash, or the zero address if the signature is invalid. It accepts both of a signature's two forms."),
            function("addmod", &["uint256 x", "uint256 y", "uint256 k"], &["uint256"], "`(x + y) % k`, where the sum cannot overflow. Reverts if `k` is 0."),
            function("mulmod", &["uint256 x", "uint256 y", "uint256 k"], &["uint256"], "`(x * y) % k`, where the product cannot overflow. Reverts if `k` is 0."),
            function("blockhash", &["uint256 blockNumber"], &["bytes32"], "The hash of one of the 256 blocks before this one, else zero."),
            function("blobhash", &["uint256 index"], &["bytes32"], "The versioned hash of one of the transaction's blobs, or zero if there is no such blob."),
            function("gasleft", &[], &["uint256"], "The gas that remains."),
            function("erc7201", &["string memory id"], &["uint256"], "The base slot of the ERC-7201 storage namespace with this id."),
            value("now", &["uint256"], "The old name of `block.timestamp`."),
            function("sha3", &["... values"], &["bytes32"], "The old name of `keccak256`."),
            function("suicide", &["address recipient"], &[], "The old name of `selfdestruct`."),
            function("selfdestruct", &["address payable recipient"], &[], "Sends all Ether to the recipient and stops. Since Cancun it deletes the contract only in the transaction that created it. Deprecated."),
        ] },
        Owner::Msg => const { &[
            value("sender", &["address"], "The account that made the current call."),
            value("value", &["uint256"], "The wei sent with the current call."),
            value("data", &["bytes calldata"], "The whole calldata."),
            value("sig", &["bytes4"], "The first four bytes of the calldata: the selector."),
        ] },
        Owner::Block => const { &[
            value("basefee", &["uint256"], "The block's base fee for a unit of gas."),
            value("blobbasefee", &["uint256"], "The block's base fee for a unit of blob gas."),
            value("chainid", &["uint256"], "The id of the chain."),
            value("coinbase", &["address payable"], "The account that receives the block's fees."),
            value("difficulty", &["uint256"], "The block's difficulty. Since Paris it gives `block.prevrandao`."),
            value("gaslimit", &["uint256"], "The block's gas limit."),
            value("number", &["uint256"], "The block's number."),
            value("prevrandao", &["uint256"], "The beacon chain's random value. Proposers can bias it."),
            value("timestamp", &["uint256"], "The block's time, in seconds since 1970."),
        ] },
        Owner::Tx => const { &[
            value("gasprice", &["uint256"], "The price that the transaction pays for a unit of gas."),
            value("origin", &["address"], "The account that signed the transaction. Unsafe for authorisation."),
        ] },
        Owner::Abi => const { &[
            function("encode", &["... values"], &["bytes memory"], "The ABI encoding of the values."),
            function("encodePacked", &["... values"], &["bytes memory"], "The values joined without padding or lengths. Different values can give the same bytes."),
            function("encodeWithSelector", &["bytes4 selector", "... arguments"], &["bytes memory"], "The selector, then the ABI encoding of the arguments. Their types are not checked."),
            function("encodeWithSignature", &["string memory signature", "... arguments"], &["bytes memory"], "The signature's selector, then the ABI encoding of the arguments. Their types are not checked."),
            function("encodeCall", &["function callee", "tuple arguments"], &["bytes memory"], "The calldata for a call of the function. The arguments are checked against its parameters."),
            function("decode", &["bytes memory data", "tuple types"], &["..."], "The values that the data encodes, read as the given types."),
        ] },
        Owner::Address => const { &[
            value("balance", &["uint256"], "The account's balance in wei."),
            value("code", &["bytes memory"], "The account's code; empty while its constructor runs."),
            value("codehash", &["bytes32"], "The hash of the account's code."),
            function("call", &["bytes memory payload"], &["bool success", "bytes memory data"], "Calls the account. A failure does not revert the caller: check `success`."),
            function("delegatecall", &["bytes memory payload"], &["bool success", "bytes memory data"], "Runs the account's code on this contract's storage and balance. A failure does not revert the caller: check `success`."),
            function("staticcall", &["bytes memory payload"], &["bool success", "bytes memory data"], "Calls the account and forbids changes of state. A failure does not revert the caller: check `success`."),
        ] },
        Owner::PayableAddress => const { &[
            function("transfer", &["uint256 amount"], &[], "Sends wei with 2,300 gas, and reverts on failure."),
            function("send", &["uint256 amount"], &["bool success"], "Sends wei with 2,300 gas. A failure does not revert the caller: check `success`."),
        ] },
        Owner::Sequence => const { &[
            value("length", &["uint256"], "The number of elements."),
        ] },
        Owner::Growable => const { &[
            function("push", &[], &["T"], "Appends a zeroed element and gives a reference to it."),
            function("push", &["T value"], &[], "Appends the value."),
            function("pop", &[], &[], "Removes and clears the last element. Reverts if there is none."),
        ] },
        Owner::Selectable => const { &[
            value("selector", &["bytes4"], "The first four bytes of the Keccak-256 hash of the canonical signature."),
        ] },
        Owner::Event => const { &[
            value("selector", &["bytes32"], "The Keccak-256 hash of the canonical signature: the event's first topic."),
        ] },
        Owner::ExternalFunction => const { &[
            value("address", &["address"], "The contract that the function belongs to."),
        ] },
        Owner::OldCallOption => const { &[
            function("value", &["uint256 amount"], &["T"], "The same function, called with this many wei."),
            function("gas", &["uint256 limit"], &["T"], "The same function, called with at most this much gas."),
        ] },
        Owner::Concatenable => const { &[
            function("concat", &["... parts"], &["T memory"], "The parts joined, without padding."),
        ] },
        Owner::ValueTypeName => const { &[
            function("wrap", &["U value"], &["T"], "The value as this type. Nothing is checked or converted."),
            function("unwrap", &["T value"], &["U"], "The value as the underlying type."),
        ] },
        Owner::ContractInfo => const { &[
            value("name", &["string memory"], "The contract's name."),
        ] },
        Owner::DeployableInfo => const { &[
            value("creationCode", &["bytes memory"], "The bytecode that deploys the contract, without constructor arguments."),
            value("runtimeCode", &["bytes memory"], "The bytecode that the constructor usually leaves at the address."),
        ] },
        Owner::InterfaceInfo => const { &[
            value("interfaceId", &["bytes4"], "The ERC-165 id: the XOR of the selectors of its own functions, without inherited ones."),
        ] },
        Owner::RangeInfo => const { &[
            value("min", &["T"], "The smallest value of the type."),
            value("max", &["T"], "The largest value of the type."),
        ] },
        Owner::CallOption => const { &[
            value("value", &["uint256"], "The wei to send with the call."),
            value("gas", &["uint256"], "The most gas that the call may use."),
            value("salt", &["bytes32"], "Deploys with `CREATE2`, at an address that follows from this salt and the creation code."),
        ] },
        Owner::Opcode | Owner::YulSuffix => &[],
    }
}
