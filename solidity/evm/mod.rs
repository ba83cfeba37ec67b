//! How declarations appear to the EVM: as selectors, and as storage slots.

pub mod abi;
pub mod layout;
