//! What marks a file as an index, and as one of which format. `schema.sql` alone says so.

pub const SCHEMA: &str = include_str!("../../schema.sql");

pub fn application_id() -> u32 {
    pragma("application_id")
}

pub fn version() -> u32 {
    pragma("user_version")
}

fn pragma(name: &str) -> u32 {
    let value =
        SCHEMA.split_once(&format!("PRAGMA {name} = ")).and_then(|(_, rest)| rest.split(';').next()?.parse().ok());
    value.unwrap_or_default()
}
