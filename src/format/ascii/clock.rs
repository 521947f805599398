//! The marked comment that says that a file's stamps are all at one offset, though the wall clock changes.

use std::fmt::{self, Formatter};

use super::write::Digits;
use crate::format::{MARK, stamp};
use crate::model::Clock;

/// The offset of the stamps, and then a stamp and the new offset for each change.
pub fn parse(text: &str) -> Option<Clock> {
    let words: Vec<&str> = text.split([' ', '\t', ';']).filter(|word| !word.is_empty()).collect();
    let (first, rest) = words.split_first()?;
    let (pairs, []) = rest.as_chunks::<2>() else { return None };
    let changes = pairs.iter().map(|[from, offset]| stamp::from_digits(from).zip(stamp::offset(offset)));
    let clock = Clock { offset: stamp::offset(first)?, changes: changes.collect::<Option<_>>()? };
    clock.changes.is_sorted_by_key(|&(from, _)| from).then_some(clock)
}

pub fn write(out: &mut Formatter, clock: Option<&Clock>) -> fmt::Result {
    let Some(clock) = clock.filter(|clock| !clock.changes.is_empty()) else { return Ok(()) };
    write!(out, "{MARK} clock {}", clock.offset)?;
    clock.changes.iter().try_for_each(|&(from, offset)| write!(out, " {} {offset}", Digits(from)))?;
    writeln!(out, "\n")
}
