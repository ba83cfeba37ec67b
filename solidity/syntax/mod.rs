//! Tokens, and the cutting of a file into pieces.
//!
//! A piece is one directive, one declaration, the head of a contract or its closing brace. Pieces tile
//! the file, and each is read alone: an unclosed bracket harms nothing beyond its statement, and an
//! edit is followed by reading one piece again.

mod lexer;
mod piece;
mod scan;
pub mod words;

pub use lexer::{Comment, Kind, comments, doc_comment, string_value};
pub use piece::{Form, Token, Tokens};
