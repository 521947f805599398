//! The scenarios of a stochastic run side by side, and its bid matrices as text.

use super::outcome::stop_notice;
use super::results::Results;
use super::simres::tables;
use super::text::{Table, fixed, money, printable, short};
use crate::bid::Matrix;
use crate::catalog::Kind;
use crate::model::{Chance, Model};
use crate::optimise::Stop;

/// What one scenario's schedule is worth.
pub struct Worth {
    pub number: usize,
    pub name: String,
    pub probability: f64,
    pub value: f64,
    pub penalties: f64,
}

/// One for each scenario that has been solved, so one in a deterministic run.
pub fn worths(model: &Model) -> Vec<Worth> {
    let worth = |(scenario, chance): (usize, Chance)| {
        let objective = &model[model.find(Kind::Objective, &Model::objective_name(scenario))?];
        let number = |name: &str| objective.get(name)?.as_number();
        let (value, penalties) = (0.0 - number("grand_total")?, number("sum_penalties")?);
        Some(Worth { number: scenario + 1, name: chance.name, probability: chance.probability, value, penalties })
    };
    model.scenarios().unwrap_or_default().into_iter().enumerate().filter_map(worth).collect()
}

/// `None` unless there are several scenarios.
pub fn worth_table(model: &Model) -> Option<Table<5>> {
    let row = |one: &Worth| {
        [one.number.to_string(), one.name.clone(), short(one.probability), money(one.value), money(one.penalties)]
    };
    let worths = worths(model);
    (worths.len() > 1)
        .then(|| Table::new(["scenario", "name", "probability", "value", "penalties"]).rows(worths.iter().map(row)))
}

/// `return scenario_result_table`: the tables of `return simres` under a heading for each scenario.
pub fn scenario_tables(model: &Model, stop: Option<Stop>) -> Option<String> {
    let mut text = String::new();
    for (scenario, chance) in model.scenarios().ok()?.iter().enumerate() {
        let (name, probability) = (printable(&chance.name), short(chance.probability));
        text += &format!("Scenario {}: {name}, probability {probability}", scenario + 1);
        text += &tables(&Results::of(&model.in_scenario(scenario))?, false, None);
        text += "\n";
    }
    Some(text + &stop.map(|stop| format!("{}\n", stop_notice(stop))).unwrap_or_default())
}

/// Prices across and a stamped row for each step, with tabs between.
pub fn bid_matrix(model: &Model, matrix: &Matrix) -> String {
    let prices: String = matrix.prices.iter().map(|price| format!("\t{}", price + 0.0)).collect();
    let row = |(&time, volumes): (_, &Vec<f64>)| {
        let volumes: String = volumes.iter().map(|&volume| format!("\t{}", fixed(volume, 3))).collect();
        format!("{}{volumes}\n", model.stamp(time))
    };
    format!("time{prices}\n{}", matrix.times.iter().zip(&matrix.rows).map(row).collect::<String>())
}
