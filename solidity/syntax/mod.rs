//! Tokens, comments and the words of the language. `body` makes a tree of them.

mod lexer;
mod spelled;
mod token;
pub mod words;

pub(crate) use lexer::Lexer;
pub use lexer::{Comment, comments, doc_comment, is_closed_string, string_value};
pub(crate) use spelled::spelled;
pub use token::{BinaryOp, Keyword, Kind, Token, TokenId, TokenRange, UnaryOp};
