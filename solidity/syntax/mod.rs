//! What the text says: tokens, the tree of each piece, and the outline of a file. Nothing here looks at another file.

pub mod body;
mod comments;
pub mod compare;
mod lexer;
pub mod natspec;
mod numbers;
pub mod outline;
pub mod source;
mod spelled;
mod strings;
pub mod text;
mod token;
mod trees;
pub mod versions;
mod whitespace;
pub mod words;

pub use comments::{Comment, comments, doc_comment};
pub(crate) use lexer::Lexer;
pub use numbers::{NumberFault, number_fault};
pub(crate) use spelled::spelled;
pub use strings::{is_closed_string, string_value};
pub use token::{BinaryOp, Keyword, Kind, Token, TokenId, TokenRange, UnaryOp};
