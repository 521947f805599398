//! The command language and its interpreter, which scripts and the prompt share.
//!
//! A line goes through `lexer`, `parser` and `action` to a step; a `Session` then carries the steps out.

mod action;
mod arguments;
mod bid_files;
mod edit;
mod excerpt;
pub mod help;
mod history;
mod input;
mod journal;
mod lexer;
mod log_file;
mod ltm;
mod memory;
mod moment;
mod originals;
mod parser;
#[cfg(test)]
mod reference;
mod session;
mod setting;
mod table;
pub mod target;
#[cfg(test)]
mod tests;

pub use action::Output;
pub use input::Input;
pub use journal::{Console, Failure};
pub use lexer::{Class, quote, tokens};
pub use parser::holds_password;
#[cfg(fuzzing)]
pub use parser::parse_source;
pub use session::{Interrupt, Options, Purpose, Session, Terms};
pub use table::{COMMANDS, Command, Operand};
