//! Which scenarios share their decisions in each step, and the checks that they can.

use super::complain;
use crate::catalog::{Direction, Kind, Status};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::model::{Chance, Grid, Model, ObjectId, Series, Time, Value};
use crate::system::System;

const COMMON: &str = "common_scenario";

/// By step and scenario: the first scenario that it goes with, which may be itself.
pub type Leaders = Vec<Vec<usize>>;

pub struct Tree {
    /// All decisions are common.
    pub leaders: Leaders,
    /// By market: its trade is common.
    pub markets: Vec<(ObjectId, Leaders)>,
    /// The first so many steps have common production.
    pub common_steps: usize,
    /// A boundary that all scenarios reach in one state.
    pub common_state: Option<usize>,
}

/// `numbers` is by scenario and step. NaN goes with no other.
fn leaders(numbers: &[Vec<f64>], steps: usize) -> Leaders {
    let leader = |step: usize, own: usize| (0..own).find(|&other| numbers[other][step] == numbers[own][step]);
    (0..steps).map(|step| (0..numbers.len()).map(|own| leader(step, own).unwrap_or(own)).collect()).collect()
}

fn common(model: &Model, id: ObjectId) -> Option<&Series> {
    model[id].get(COMMON)?.as_series().filter(|series| !series.points.is_empty())
}

impl Tree {
    pub fn read(model: &Model, chances: &[Chance], systems: &[System], diagnostics: &mut Diagnostics) -> Option<Self> {
        let grid = &systems[0].water.grid;
        let numbers = |(scenario, chance): (usize, &Chance)| match chance.object.and_then(|id| common(model, id)) {
            Some(series) => grid.starts(&series.column(scenario)),
            None => vec![(scenario + 1) as f64; grid.steps()],
        };
        let market = |(id, _)| {
            let series = common(model, id)?;
            let numbers: Vec<_> = (0..chances.len()).map(|scenario| grid.starts(&series.column(scenario))).collect();
            Some((id, leaders(&numbers, grid.steps())))
        };
        let last = model.settings().and_then(|settings| settings.get("com_dec_period")).and_then(Value::as_number);
        let tree = Self {
            leaders: leaders(&chances.iter().enumerate().map(numbers).collect::<Vec<_>>(), grid.steps()),
            markets: model.objects_of(Kind::Market).filter_map(market).collect(),
            common_steps: last.map_or(0, |last| (last + 1.0) as usize).min(grid.steps()),
            common_state: model.common_state.and_then(|time| grid.boundaries().binary_search(&time).ok()),
        };
        let mut errors: Vec<Diagnostic> = tree.rejoining(model, chances, grid).into_iter().collect();
        if errors.is_empty() {
            errors.extend(tree.differing_inputs(model, grid));
        }
        errors.extend(differing_layouts(model, systems));
        let is_sound = errors.is_empty();
        errors.into_iter().for_each(|error| diagnostics.push(error));
        is_sound.then_some(tree)
    }

    /// Each step in which a scenario follows another, with the two.
    pub fn pairs(leaders: &Leaders) -> impl Iterator<Item = (usize, [usize; 2])> {
        let all = leaders.iter().enumerate();
        let all = all.flat_map(|(step, row)| row.iter().enumerate().map(move |(own, &leader)| (step, [leader, own])));
        all.filter(|(_, [leader, own])| leader != own)
    }

    fn rejoining(&self, model: &Model, chances: &[Chance], grid: &Grid) -> Option<Diagnostic> {
        let were_apart = |&(step, [leader, own]): &(usize, [usize; 2])| {
            step > 0 && self.leaders[step - 1][leader] != self.leaders[step - 1][own]
        };
        let (step, [leader, own]) = Self::pairs(&self.leaders).find(were_apart)?;
        let id =
            [own, leader].into_iter().filter_map(|one| chances[one].object).find(|&id| common(model, id).is_some());
        let time = grid.boundaries()[step];
        let text =
            format_args!("`{COMMON}` joins scenarios {} and {} at {time}, after they were apart", leader + 1, own + 1);
        Some(complain(model, (id?, COMMON), text).help("scenarios may only split"))
    }

    fn differing_inputs(&self, model: &Model, grid: &Grid) -> Vec<Diagnostic> {
        let differ = |one: f64, other: f64| one.is_nan() != other.is_nan() || (one - other).abs() > 1e-9 * one.abs();
        let start = grid.boundaries()[0];
        let mut errors = Vec::new();
        for (id, object) in model.objects().filter(|(_, object)| object.kind != Kind::Scenario) {
            for entry in object.entries().filter(|entry| entry.attribute.name != COMMON) {
                let (attribute, name) = (entry.attribute, entry.attribute.name);
                let is_used = attribute.direction == Direction::Input && attribute.status == Status::Supported;
                let Some(series) = entry.value.as_series().filter(|series| is_used && series.width() > 1) else {
                    continue;
                };
                let columns: Vec<Series> = series.columns().collect();
                let on_grid =
                    |column| if attribute.y_unit.is_empty() { grid.starts(column) } else { grid.means(column) };
                let values: Vec<Vec<f64>> = columns.iter().map(on_grid).collect();
                let is_history = name.starts_with("historical_") || name.starts_with("past_");
                let difference = |(step, pair @ [leader, own]): (usize, [usize; 2])| -> Option<(Time, [usize; 2])> {
                    if !is_history {
                        return differ(values[leader][step], values[own][step])
                            .then(|| (grid.boundaries()[step], pair));
                    }
                    let mut rows = columns[leader].points.iter().zip(&columns[own].points);
                    rows.find(|(one, other)| one.0 < start && differ(one.1, other.1)).map(|(one, _)| (one.0, pair))
                };
                if let Some((time, [leader, own])) = Self::pairs(&self.leaders).find_map(difference) {
                    let (leader, own) = (leader + 1, own + 1);
                    let text = format_args!("`{name}` differs between scenarios {leader} and {own} at {time}");
                    let help = "scenarios need the same input while `common_scenario` gives them the same number";
                    errors.push(complain(model, (id, name), text).help(help));
                }
            }
        }
        errors
    }
}

/// Ties pair the scenarios' waterways and bids by their places.
fn differing_layouts(model: &Model, systems: &[System]) -> Option<Diagnostic> {
    let layout = |system: &System| {
        let water = &system.water;
        let conduits = water.conduits.iter().map(|conduit| conduit.object);
        conduits.chain(water.units.iter().map(|unit| unit.object)).collect::<Vec<_>>()
    };
    let first = &systems[0];
    for (system, number) in systems.iter().zip(1..).skip(1) {
        if layout(system) != layout(first) {
            return Some(Diagnostic::error(format!(
                "the series of scenario {number} give it other waterways than scenario 1"
            )));
        }
        let lacks = |one: &System, other: &System| {
            let unmatched = one.auctions.iter().find(|own| !other.auctions.iter().any(|theirs| own.is_like(theirs)));
            unmatched.map(|auction| auction.market)
        };
        if let Some(market) = lacks(first, system).or_else(|| lacks(system, first)) {
            let text = format_args!("`bid_flag` or the plants that bid differ between scenarios 1 and {number}");
            return Some(complain(model, (market, "bid_flag"), text));
        }
    }
    None
}
