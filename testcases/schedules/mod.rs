//! Schedules whose optimum can be worked out on paper.

mod paper;
pub mod table;
