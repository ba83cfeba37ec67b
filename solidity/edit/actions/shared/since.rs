//! The first version of solc with each rule that the actions depend on.

pub const REVERT_FUNCTION: [u32; 3] = [0, 4, 10];
pub const VIEW_KEYWORD: [u32; 3] = [0, 4, 16];
pub const REVERT_REASONS: [u32; 3] = [0, 4, 22];
/// Every constructor is named `constructor`.
pub const CONSTRUCTOR_KEYWORD: [u32; 3] = [0, 5, 0];
pub const EXPLICIT_VISIBILITY: [u32; 3] = [0, 5, 0];
/// `virtual` and `override`.
pub const EXPLICIT_OVERRIDING: [u32; 3] = [0, 6, 0];
/// Any function may take calldata, and an external one memory.
pub const FREE_CALLDATA: [u32; 3] = [0, 6, 9];
/// A constructor needs no visibility, and that of an abstract contract may not be public.
pub const NO_CONSTRUCTOR_VISIBILITY: [u32; 3] = [0, 7, 0];
/// An override may have a stricter state mutability than its base.
pub const STRICTER_OVERRIDES: [u32; 3] = [0, 7, 0];
pub const ABI_CODER_V2_BY_DEFAULT: [u32; 3] = [0, 8, 0];
/// `address(0)` is not payable.
pub const EXPLICIT_PAYABLE: [u32; 3] = [0, 8, 0];
/// `super` passes over a function without a body, where solc used to crash.
pub const SUPER_SKIPS_DECLARATIONS: [u32; 3] = [0, 8, 4];
/// `using` outside a contract.
pub const FILE_LEVEL_USING: [u32; 3] = [0, 8, 13];
pub const USER_DEFINED_OPERATORS: [u32; 3] = [0, 8, 19];
/// `emit Other.Event()`, where `Other` is neither a base nor a library.
pub const FOREIGN_EVENTS: [u32; 3] = [0, 8, 21];
/// `payable(x)`.
pub const PAYABLE_CONVERSION: [u32; 3] = [0, 6, 0];
pub const CUSTOM_ERRORS: [u32; 3] = [0, 8, 4];
pub const FILE_LEVEL_EVENTS: [u32; 3] = [0, 8, 22];
