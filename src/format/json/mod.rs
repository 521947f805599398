//! SHOP's JSON.

mod parse;
mod write;

pub use parse::{has_list, parse, parse_leniently};
pub use write::write;
