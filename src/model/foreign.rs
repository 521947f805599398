//! What a newer SHOP writes and the catalogue lacks. It reaches no result; it is kept so that conversion loses nothing.

use indexmap::{IndexMap, IndexSet};

use super::Value;

pub type ForeignAttributes = IndexMap<String, Value>;

/// An object's type, in lower case, and its name.
pub type TypedName = (String, String);

#[derive(Clone, Debug, Default)]
pub struct Foreign {
    pub objects: IndexMap<TypedName, ForeignAttributes>,
    /// Connections with a foreign object at one end or both.
    pub connections: IndexSet<(TypedName, TypedName)>,
}
