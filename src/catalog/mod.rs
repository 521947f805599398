//! What a model may hold: object types, their attributes, and the legal connections.

mod attribute;
mod connection;
mod kind;

pub use attribute::{Attribute, DataType, Direction, Status};
pub use connection::{Link, link};
pub use kind::Kind;
