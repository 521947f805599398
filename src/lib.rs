//! Runs SHOP command files and hydropower models on the open CBC solver.

mod catalog;
mod diagnostic;
mod model;
mod optimise;
