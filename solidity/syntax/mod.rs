//! Tokens, comments and the words of the language. `body` makes a tree of them.

mod comments;
mod lexer;
mod numbers;
mod spelled;
mod strings;
mod token;
pub mod words;

pub use comments::{Comment, comments, doc_comment};
pub(crate) use lexer::Lexer;
pub use numbers::{NumberFault, number_fault};
pub(crate) use spelled::spelled;
pub use strings::{is_closed_string, string_value};
pub use token::{BinaryOp, Keyword, Kind, Token, TokenId, TokenRange, UnaryOp};
