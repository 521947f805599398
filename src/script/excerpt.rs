//! The part of the simulated series that `/start`, `/end` and `/removeequal` ask for.

use super::arguments::{Arguments, Word};
use super::moment::Moment;
use crate::catalog::Direction;
use crate::diagnostic::{Diagnostic, Span};
use crate::model::{Grid, Model, ObjectId, Series, Time, Value};

#[derive(Clone, Copy, Debug)]
enum Edge {
    /// The start of the step with this number, counted from 0.
    Step(usize),
    At(Moment),
}

impl Edge {
    fn parse(word: &Word) -> Option<Self> {
        Moment::parse(word).map(Self::At).ok().or_else(|| word.text.parse().ok().map(Self::Step))
    }

    fn time(self, model: &Model, grid: &Grid) -> Time {
        match self {
            Self::Step(step) => grid.boundaries()[step.min(grid.steps())],
            Self::At(moment) => moment.time(model, grid.boundaries()[0]),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Excerpt {
    start: Option<Edge>,
    end: Option<Edge>,
    without_repeats: bool,
    span: Span,
}

impl Excerpt {
    /// Takes the options, and their values in the same order from wherever they stand. The file's name is left.
    pub fn bind(arguments: &mut Arguments) -> Self {
        let mut excerpt = Self { start: None, end: None, without_repeats: false, span: arguments.span.clone() };
        for option in arguments.flags() {
            if option == "removeequal" {
                excerpt.without_repeats = true;
                continue;
            }
            let place = arguments.values.iter().position(|word| Edge::parse(word).is_some());
            let word = place.filter(|_| arguments.values.len() > 1).and_then(|place| arguments.values.remove(place));
            let edge = word.as_ref().and_then(Edge::parse);
            if edge.is_none() {
                let warning = Diagnostic::ignored(format!("`/{option}` has no step number or time, so it is left out"));
                arguments.diagnostics.push(warning.at(&arguments.span));
            }
            *(if option == "start" { &mut excerpt.start } else { &mut excerpt.end }) = edge;
        }
        excerpt
    }

    /// Keeps the steps that overlap the stretch in each simulated series, and the level at the end of the last.
    pub fn apply(&self, model: &mut Model, grid: &Grid) -> Result<(), Diagnostic> {
        let times = grid.boundaries();
        let (start, end) = (times[0], times[grid.steps()]);
        let from = self.start.map_or(start, |edge| edge.time(model, grid)).max(start);
        let to = self.end.map_or(end, |edge| edge.time(model, grid)).min(end);
        if from >= to {
            let message = format!("this stretch holds none of the horizon, {start} to {end}");
            return Err(Diagnostic::error(message).at(&self.span));
        }
        let (first, last) = (times.partition_point(|&time| time <= from) - 1, times.partition_point(|&time| time < to));
        let cut = |series: &Series| {
            let is_level = series.points.len() > grid.steps();
            let mut points: Vec<_> =
                series.points.iter().copied().take(last + usize::from(is_level)).skip(first).collect();
            if self.without_repeats {
                points.dedup_by_key(|point| point.1);
            }
            Value::Txy(Series::steps(points))
        };
        let mut parts: Vec<(ObjectId, &str, Value)> = Vec::new();
        for (id, object) in model.objects() {
            let results = object.entries().filter(|entry| entry.attribute.direction == Direction::Output);
            parts.extend(results.filter_map(|entry| Some((id, entry.attribute.name, cut(entry.value.as_series()?)))));
        }
        parts.into_iter().for_each(|(id, name, value)| model[id].set(name, value, None));
        Ok(())
    }
}
