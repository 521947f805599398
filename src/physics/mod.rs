//! The exact equations of a watercourse, written once for the optimiser, the post-calculation and the simulator.
//!
//! SHOP's many waterway objects reduce to four primitives: a [`Node`] holds water or pressure, a [`Conduit`] takes
//! water out of a node, a [`Reach`] carries it on with a delay, and a [`Plant`] passes it through its [`Unit`]s.

mod cell;
mod conduit;
mod delay;
mod linear_system;
mod plant;
mod routing;
mod state;
mod station;
mod table;
mod target;
mod watercourse;

pub use conduit::{Conduit, Gate, Law, STEEP, Tunnel};
pub use delay::{Delay, Pulse};
pub use linear_system::LinearSystem;
pub use plant::{Bounds, CurveLoss, Mode, Plant, Rating, Unit};
pub use routing::{Clock, Routing, simulate, simulate_to};
pub use state::{Plan, State, Unbalanced};
pub use station::{Running, Station};
pub use table::{Family, Table, root};
pub use target::Target;
pub use watercourse::{Destination, Node, Reach, Source, Storage, Watercourse};

/// Mm3 that one m3/s carries in an hour.
pub const VOLUME_PER_FLOW_HOUR: f64 = 0.0036;

/// Volumes closer than this, in Mm3, are the same.
pub const VOLUME_TOLERANCE: f64 = 5e-7;
