//! SHOP's YAML.

mod parse;
mod write;

pub use parse::parse;
pub use write::write;
