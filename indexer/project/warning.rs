//! What is wrong with a project, though a command can go on.

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Warning {
    /// As it is printed.
    pub message: String,
    /// The file that it is about, where that may belong to a project inside this one.
    pub path: Option<String>,
}

impl Warning {
    pub fn about(path: &str, message: String) -> Self {
        Warning { message, path: Some(path.into()) }
    }
}

impl From<String> for Warning {
    fn from(message: String) -> Self {
        Warning { message, path: None }
    }
}
