//! Runs SHOP command files and hydropower models on the open CBC solver.

mod catalog;
mod diagnostic;
mod format;
mod model;
mod optimise;
mod physics;
mod solver;
mod system;
