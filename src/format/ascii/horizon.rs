//! `OPTIMIZATION time` and the step lengths.

use nom::Parser;
use nom::combinator::opt;

use super::Reading;
use super::blocks::Block;
use super::fields::{number, time, word};
use super::values::{TIME_UNITS, Txy};
use crate::catalog::Kind;
use crate::diagnostic::Diagnostic;
use crate::format::Parsed;
use crate::model::{Horizon, TimeUnit};

pub fn is_period(block: &Block) -> bool {
    block.second_is(&["time"]) && block.kind() == Some(Kind::GlobalSettings)
}

/// The old spelling has an iteration count and an accuracy, which SHOP no longer uses, in place of the attribute.
pub fn is_resolution(block: &Block) -> bool {
    let spelt = block.second_is(&["time_resolution"]) || block.header.get(1).is_some_and(|token| token.is_numeric());
    spelt && block.kind() == Some(Kind::GlobalSettings)
}

impl Reading<'_, '_> {
    pub(super) fn period(&mut self) -> Parsed<()> {
        self.header(|line| (word("`time`"), opt(word("a name"))).parse(line))?;
        let span = Some(self.body.here());
        let start = self.body.take(|line| time("the start time")(line))?;
        let end = self.body.take(|line| time("the end time")(line))?;
        let [start, end] = [start, end].map(|time| self.intake.time_of(time));
        let (unit, resolution) =
            self.intake.model.horizon.clone().map(|old| (old.unit, old.resolution)).unwrap_or_default();
        self.intake.set_horizon(Horizon { start, end, unit, resolution, span });
        Ok(())
    }

    pub(super) fn resolution(&mut self) -> Parsed<()> {
        if !self.block.second_is(&["time_resolution"]) {
            self.header(|line| (number("the iteration count"), opt(number("the accuracy"))).parse(line))?;
            if self.body.is_done() {
                return Ok(());
            }
        }
        let Txy { mut series, unit_seconds, y_unit } = self.body.series(Some(self.intake.stamp()))?;
        series.move_stamps(|time| self.intake.time_of(time));
        let Some(horizon) = &mut self.intake.model.horizon else {
            return Err(Diagnostic::error("expected `OPTIMIZATION time` before the step lengths").at(&self.span));
        };
        let units = [TimeUnit::Second, TimeUnit::Minute];
        horizon.unit = units.into_iter().find(|unit| unit.seconds() == unit_seconds).unwrap_or(TimeUnit::Hour);
        series.points.iter_mut().for_each(|(_, length)| *length *= unit_seconds / horizon.unit.seconds());
        // SINTEF's own files ask for interpolation here, but a step has one length or the next.
        series.interpolate = false;
        horizon.resolution = Some(series).filter(|series| !series.points.is_empty());
        if TIME_UNITS.iter().any(|&(word, seconds)| y_unit.is(word) && seconds != unit_seconds) {
            let message = format!("the step lengths count in the series' time unit, not in {}", y_unit.word());
            self.intake.report(Diagnostic::warning(message).at(&self.body.span(y_unit)));
        }
        Ok(())
    }
}
