//! Schedules whose optimum can be worked out on paper.

mod generated;
mod networks;
mod paper;
mod random_network;
mod simulator;
pub mod table;
