//! Schedules whose optimum can be worked out on paper.

mod generated;
mod paper;
pub mod table;
