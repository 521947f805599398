//! The scenarios of a model, and the model as one of them sees it. Column k of a series belongs to scenario k.

use std::collections::BTreeSet;

use chrono::TimeDelta;
use indexmap::IndexSet;

use super::{Model, Object, ObjectId, Series, Time, Value};
use crate::catalog::{Direction, Kind};
use crate::diagnostic::Diagnostic;

/// One scenario. Its number is its place in the list, counted from 1.
#[derive(Clone, Debug)]
pub struct Chance {
    /// The first scenario exists even if the model does not declare it.
    pub object: Option<ObjectId>,
    pub name: String,
    pub probability: f64,
}

fn complaint(object: &Object, attribute: &str, text: impl std::fmt::Display) -> Diagnostic {
    let span = object.entry(attribute).and_then(|entry| entry.span.as_ref()).or(object.span.as_ref());
    Diagnostic::error(format!("{object}: {text}")).at(span)
}

impl Series {
    pub fn width(&self) -> usize {
        self.further_scenarios.len() + 1
    }

    /// One scenario's series. A single column serves all.
    pub fn column(&self, scenario: usize) -> Self {
        let mut points = self.points.clone();
        if let Some(values) = scenario.checked_sub(1).and_then(|further| self.further_scenarios.get(further)) {
            points.iter_mut().zip(values).for_each(|(point, &value)| point.1 = value);
        }
        Self { points, further_scenarios: Vec::new(), ..*self }
    }

    pub fn columns(&self) -> impl Iterator<Item = Self> {
        (0..self.width()).map(|scenario| self.column(scenario))
    }

    /// Series side by side, on the stamps of them all. They slope and repeat as the first does.
    pub fn of_columns(columns: &[Self]) -> Self {
        let stamps: BTreeSet<Time> = columns.iter().flat_map(|column| &column.points).map(|point| point.0).collect();
        let values = |column: &Self| match column.points.len() == stamps.len() {
            true => column.points.iter().map(|point| point.1).collect::<Vec<f64>>(),
            false => stamps.iter().map(|&time| column.at(time)).collect(),
        };
        let points = stamps.iter().copied().zip(values(&columns[0])).collect();
        Self { points, further_scenarios: columns[1..].iter().map(values).collect(), ..columns[0] }
    }

    /// Every value of every scenario.
    pub fn values_mut(&mut self) -> impl Iterator<Item = &mut f64> {
        self.points.iter_mut().map(|point| &mut point.1).chain(self.further_scenarios.iter_mut().flatten())
    }

    /// The mean at each stamp, over the scenarios in which the series is on.
    pub fn expected(&self, chances: &[Chance]) -> Self {
        let mean = |(row, &(time, first)): (usize, &(Time, f64))| {
            let values = || [first].into_iter().chain(self.further_scenarios.iter().map(move |column| column[row]));
            if values().all(|value| value == first) {
                return (time, first);
            }
            let given = values().zip(chances).filter(|(value, _)| !value.is_nan());
            let (sum, weight) = given.fold((0.0, 0.0), |(sum, weight), (value, chance)| {
                (sum + value * chance.probability, weight + chance.probability)
            });
            (time, sum / weight)
        };
        Self { points: self.points.iter().enumerate().map(mean).collect(), further_scenarios: Vec::new(), ..*self }
    }
}

impl Model {
    /// How far probabilities may sum from one, as three of 0.333 do.
    pub const PROBABILITY_ROUNDING: f64 = 1.001e-3;
    /// The name of the `objective` that holds the weighted mean.
    pub const MEAN_OBJECTIVE: &str = "average_objective";

    /// The name of a scenario's `objective`.
    pub fn objective_name(scenario: usize) -> String {
        format!("scen_{}", scenario + 1)
    }

    /// The scenarios in the order of their numbers, with probabilities that sum to one. There is always one.
    pub fn scenarios(&self) -> Result<Vec<Chance>, Vec<Diagnostic>> {
        let objects = self.numbered_scenarios()?;
        let chance = |object: Option<ObjectId>, probability: f64| Chance {
            object,
            name: object.map_or("S1".to_owned(), |id| self[id].name.clone()),
            probability,
        };
        if let [only] = objects[..] {
            return Ok(vec![chance(only, 1.0)]);
        }
        let end = self.horizon.as_ref().map(|horizon| horizon.end - TimeDelta::seconds(1));
        let given = |(scenario, object): (usize, &Option<ObjectId>)| {
            let series = self[(*object)?].get("probability")?.as_series()?.column(scenario);
            Some(series.at(end.or(series.points.last().map(|point| point.0))?))
        };
        let given: Vec<Option<f64>> = objects.iter().enumerate().map(given).collect();
        let mut errors = Vec::new();
        for (scenario, (object, probability)) in objects.iter().zip(&given).enumerate() {
            let text = match probability {
                None if scenario > 0 => "`probability` is required".to_owned(),
                Some(odd) if !(0.0..=1.0).contains(odd) => format!("`probability` is {odd}; expected 0 to 1"),
                _ => continue,
            };
            errors.extend(object.map(|id| complaint(&self[id], "probability", text)));
        }
        let sum: f64 = given.iter().flatten().sum();
        let rest = if given[0].is_none() && sum < 1.0 - Self::PROBABILITY_ROUNDING { 1.0 - sum } else { 0.0 };
        if errors.is_empty() && rest == 0.0 && (given[0].is_none() || (sum - 1.0).abs() > Self::PROBABILITY_ROUNDING) {
            let sum = (sum * 1e6).round() / 1e6;
            let text = match given[0] {
                Some(_) => format!("the probabilities of the {} scenarios sum to {sum}; expected 1", objects.len()),
                None => format!("the probabilities sum to {sum}, which leaves nothing for scenario 1"),
            };
            errors.extend(objects[objects.len() - 1].map(|id| complaint(&self[id], "probability", text)));
        }
        let share =
            |(object, given): (Option<ObjectId>, Option<f64>)| chance(object, given.unwrap_or(rest) / (sum + rest));
        if errors.is_empty() { Ok(objects.into_iter().zip(given).map(share).collect()) } else { Err(errors) }
    }

    fn numbered_scenarios(&self) -> Result<Vec<Option<ObjectId>>, Vec<Diagnostic>> {
        let (mut numbered, mut errors) = (Vec::new(), Vec::new());
        let is_lone = self.objects_of(Kind::Scenario).count() == 1;
        for (id, object) in self.objects_of(Kind::Scenario) {
            match object.get("scenario_id") {
                Some(&Value::Int(number)) if number > 1 || !is_lone => numbered.push((number, Some(id))),
                _ if is_lone || object.name == "S1" => numbered.push((1, Some(id))),
                _ => errors.push(complaint(object, "", "`scenario_id` is required")),
            }
        }
        if numbered.iter().all(|&(number, _)| number > 1) {
            numbered.push((1, None));
        }
        numbered.sort_by_key(|&(number, _)| number);
        let misfit = numbered.iter().zip(1..).find(|&(&(number, _), expected)| number != expected);
        if let Some((&(number, Some(id)), expected)) = misfit.filter(|_| errors.is_empty()) {
            let error = complaint(&self[id], "scenario_id", format!("`scenario_id` is {number}; expected {expected}"));
            errors.push(error.help("scenarios count from 1, with no gap and no number twice"));
        }
        if errors.is_empty() { Ok(numbered.into_iter().map(|(_, object)| object).collect()) } else { Err(errors) }
    }

    /// The scenarios, if there are several and they are sound.
    pub fn several_scenarios(&self) -> Option<Vec<Chance>> {
        self.scenarios().ok().filter(|chances| chances.len() > 1)
    }

    fn with_single_columns(&self, single: impl Fn(&Series) -> Series) -> Self {
        let mut model = self.clone();
        for value in model.values_mut() {
            if let Some(series) = value.as_series().filter(|series| series.width() > 1) {
                *value = Value::Txy(single(series));
            }
        }
        model
    }

    /// The model with one scenario's column of every series.
    pub fn in_scenario(&self, scenario: usize) -> Self {
        self.with_single_columns(|series| series.column(scenario))
    }

    /// The model with the weighted mean of every series, if it has several scenarios.
    pub fn expected(&self) -> Option<Self> {
        let chances = self.several_scenarios()?;
        Some(self.with_single_columns(|series| series.expected(&chances)))
    }

    /// Replaces the results by those of one copy of the model for each scenario. A series gets a column for each, a
    /// number becomes the weighted mean, and anything else is the first scenario's.
    pub fn gather_results(&mut self, copies: &[Self], chances: &[Chance]) {
        let results = |object: &Object| {
            let entries = object.entries().filter(|entry| entry.attribute.direction == Direction::Output);
            entries.map(|entry| entry.attribute.name).collect::<Vec<_>>()
        };
        self.clear_results();
        let own = Self::objective_name(0);
        for (id, first) in
            copies[0].objects().filter(|(_, object)| object.kind != Kind::Objective || object.name != own)
        {
            let target = self.declare(first.kind, &first.name, None);
            for name in copies.iter().flat_map(|copy| results(&copy[id])).collect::<IndexSet<_>>() {
                let values: Vec<Option<&Value>> = copies.iter().map(|copy| copy[id].get(name)).collect();
                gathered(&values, chances).into_iter().for_each(|value| self[target].set(name, value, None));
            }
        }
        for (scenario, copy) in copies.iter().enumerate() {
            let target = self.declare(Kind::Objective, &Self::objective_name(scenario), None);
            for entry in copy.find(Kind::Objective, &own).into_iter().flat_map(|id| copy[id].entries()) {
                self[target].set(entry.attribute.name, entry.value.clone(), None);
            }
        }
    }
}

/// A result that a scenario lacks is zero there.
fn gathered(values: &[Option<&Value>], chances: &[Chance]) -> Option<Value> {
    Some(match *values.iter().flatten().next()? {
        Value::Txy(series) => {
            let zero = Series::steps(series.points.iter().take(1).map(|&(time, _)| (time, 0.0)).collect());
            let column = |value: &Option<&Value>| value.and_then(Value::as_series).unwrap_or(&zero).clone();
            Value::Txy(Series::of_columns(&values.iter().map(column).collect::<Vec<_>>()))
        }
        Value::Double(_) => {
            let numbers = values.iter().map(|value| value.and_then(Value::as_number).unwrap_or(0.0));
            Value::Double(numbers.zip(chances).map(|(number, chance)| number * chance.probability).sum())
        }
        other => other.clone(),
    })
}
