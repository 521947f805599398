//! Seeded days with obligations, and what must hold of the search on each kind.

use rayon::prelude::*;
use serde_json::{Value, json};

use super::generated::{HOURS, cascade, seeds, series, solved};
use super::table::{pairs, solve};

const KINDS: [&str; 6] = ["prices", "load", "reserves", "minimum flow", "flood", "least times"];

fn names(case: &Value, kind: &str) -> Vec<String> {
    pairs(&case["model"][kind]).map(|(name, _)| name.clone()).collect()
}

fn join(case: &mut Value, from: &str, to: &str) {
    case["connections"].as_array_mut().unwrap().push(json!({"from": from, "to": to}));
}

fn day(kind: &str, seed: u64) -> Value {
    let mut case = cascade(seed, 1.0, false);
    let units = names(&case, "generator");
    let capacity: f64 = pairs(&case["model"]["generator"]).map(|(_, unit)| unit["p_max"].as_f64().unwrap()).sum();
    // With enough water, the obligations can be met.
    for lake in case["model"]["reservoir"].as_object_mut().unwrap().values_mut() {
        lake["start_vol"] = json!(lake["max_vol"].as_f64().unwrap() * if kind == "flood" { 0.98 } else { 0.8 });
        lake["inflow"] = json!(lake["inflow"].as_f64().unwrap().max(20.0) * if kind == "flood" { 4.0 } else { 1.0 });
    }
    match kind {
        "load" => {
            let loads: Vec<f64> = (0..HOURS).map(|hour| capacity * (0.4 + 0.2 * (hour as f64 / 3.0).sin())).collect();
            case["model"]["market"]["Spot"] = json!({"sale_price": 10, "buy_price": 80, "load": {"hourly": loads}});
        }
        "reserves" => {
            case["model"]["reserve_group"]["Pool"] =
                json!({"frr_up_obligation": 0.06 * capacity, "frr_down_obligation": 0.04 * capacity});
            for unit in &units {
                case["model"]["generator"][unit]["frr_up_min"] = json!(0.01 * capacity);
                join(&mut case, unit, "Pool");
            }
        }
        "minimum flow" => {
            case["model"]["discharge_group"]["River"] =
                json!({"min_discharge_m3s": 2, "min_discharge_penalty_cost": 5000});
            case["model"]["gate"]["Bypass0"] = json!({});
            join(&mut case, "Plant0", "River");
            join(&mut case, "Bypass0", "River");
        }
        "flood" => case["model"]["global_settings"]["global_settings"]["universal_overflow_mip"] = json!(1),
        "least times" => {
            for unit in &units {
                case["model"]["generator"][unit]["min_uptime"] = json!(180);
                case["model"]["generator"][unit]["min_downtime"] = json!(120);
            }
        }
        _ => {}
    }
    case
}

fn value(model: &Value) -> f64 {
    -model["objective"]["scen_1"]["grand_total"].as_f64().unwrap()
}

/// A share of the worth of all power that is produced, at the mean price.
fn share_of_sales(model: &Value, share: f64) -> f64 {
    share * 30.0 * pairs(&model["plant"]).flat_map(|(_, plant)| series(&plant["production"])).sum::<f64>() + 1.0
}

fn for_days(check: impl Fn(Value, u64) -> Result<(), String> + Sync) {
    let days: Vec<(&str, u64)> = KINDS.into_iter().flat_map(|kind| seeds().map(move |seed| (kind, seed))).collect();
    let fault =
        |(kind, seed): (&str, u64)| Some(format!("{kind}, seed {seed}: {}", check(day(kind, seed), seed).err()?));
    let faults: Vec<String> = days.into_par_iter().filter_map(fault).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

/// The gap is about the linearised problem, so the exact values get 0.2 % of the sales on top of it.
#[test]
fn fixing_a_decision_never_raises_the_value_by_more_than_the_gap() {
    for_days(|mut case, seed| {
        let (output, free) = solve(&case);
        let gap = |line: &str| line.split(", gap ").nth(1)?.split([' ', ',']).next()?.parse::<f64>().ok();
        let gap = output.stderr.lines().rev().find_map(gap).ok_or(output.stderr.clone())?;
        let (units, mut random) = (names(&case, "generator"), fastrand::Rng::with_seed(seed));
        let (unit, hour) = (&units[random.usize(..units.len())], random.usize(..HOURS));
        let runs = series(&free["generator"][unit]["production"])[hour] > 0.0;
        let orders: Vec<i32> = (0..HOURS).map(|other| if other == hour { i32::from(!runs) } else { -1 }).collect();
        case["model"]["generator"][unit]["committed_in"] = json!({"hourly": orders});
        let (free, fixed, margin) = (value(&free), value(&solved(&case)), gap + share_of_sales(&free, 2e-3));
        if fixed <= free + margin {
            Ok(())
        } else {
            Err(format!("{fixed} with {unit} turned at {hour}, {free} without:\n{}", output.stderr))
        }
    });
}

#[test]
fn a_result_given_back_as_schedules_costs_next_to_nothing() {
    for_days(|mut case, _| {
        let first = solved(&case);
        for plant in names(&case, "plant") {
            case["model"]["plant"][&plant]["production_schedule"] =
                json!({"hourly": series(&first["plant"][&plant]["production"])});
        }
        let (before, after, margin) = (value(&first), value(&solved(&case)), share_of_sales(&first, 1e-3));
        if after >= before - margin { Ok(()) } else { Err(format!("{after} as schedules, {before} before")) }
    });
}

/// Over four days the levels stray far from the start, at which the survey is linearised.
#[test]
fn a_long_result_given_back_as_schedules_costs_next_to_nothing() {
    const LONG: usize = 4 * HOURS;
    let by_hour = |values: Vec<f64>| -> Value {
        let stamp = |hour: usize| format!("2030-01-0{} {:02}:00:00", 1 + hour / HOURS, hour % HOURS);
        values.into_iter().enumerate().map(|(hour, value)| (stamp(hour), json!(value))).collect()
    };
    for seed in seeds() {
        let mut case = cascade(seed, 1.0, false);
        case["time"]["endtime"] = json!("2030-01-05 00:00:00");
        let prices = (0..LONG).map(|hour| 30.0 + 20.0 * (hour as f64 / 3.8).sin()).collect();
        case["model"]["market"]["Spot"] = json!({"sale_price": by_hour(prices), "buy_price": 100});
        let first = solved(&case);
        for plant in names(&case, "plant") {
            case["model"]["plant"][&plant]["production_schedule"] =
                by_hour(series(&first["plant"][&plant]["production"]));
        }
        let (before, after) = (value(&first), value(&solved(&case)));
        assert!(after >= before - share_of_sales(&first, 1e-3), "seed {seed}: {after} as schedules, {before} before");
    }
}
