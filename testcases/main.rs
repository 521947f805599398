//! Tests of the real binary.

mod formats;
mod interface;
mod schedules;
mod support;
