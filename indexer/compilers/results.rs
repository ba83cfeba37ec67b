//! What solidx keeps of solc's output.

/// The name at `offset` means the declaration whose name is at `target_offset` of a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Binding {
    pub offset: u32,
    pub target_file: u32,
    pub target_offset: u32,
}

pub struct Gas {
    pub contract: String,
    /// As solc spells it. `None` is the deployment, and an empty one the fallback function.
    pub function: Option<String>,
    pub cost: String,
}
