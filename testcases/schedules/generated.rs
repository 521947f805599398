//! Seeded cascades, and what must hold of any schedule for them.

use serde_json::{Value, json};

use super::table::{pairs, solve};

pub const HOURS: usize = 24;
const VOLUME_PER_FLOW_HOUR: f64 = 0.0036;

/// `HEADRACE_SEEDS` sets how many cases each property is tried on.
pub fn seeds() -> std::ops::Range<u64> {
    0..std::env::var("HEADRACE_SEEDS").map_or(6, |count| count.parse().unwrap())
}

/// A chain of reservoirs, each with a plant, a bypass and a spillway. `money` scales every price and cost, and
/// `reversed` names the objects so that they come in the opposite order.
pub fn cascade(seed: u64, money: f64, reversed: bool) -> Value {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut between = move |low: f64, high: f64| low + (high - low) * random.f64();
    let prices: Vec<f64> =
        (0..HOURS).map(|hour| money * (35.0 + 15.0 * (hour as f64 / 3.8).sin() + between(-25.0, 10.0))).collect();
    let buy_prices: Vec<f64> = prices.iter().map(|price| price + 0.01 * money).collect();
    let mut model = json!({
        "market": {"Spot": {"sale_price": {"hourly": prices}, "buy_price": {"hourly": buy_prices}}},
        "global_settings": {"global_settings": {
            "universal_mip": 1, "overflow_cost": 50_000.0 * money, "bypass_cost": 0.01 * money,
        }},
    });
    let mut connections = Vec::new();
    let count = 1 + seed as usize % 3;
    let name = |kind: &str, number: usize| format!("{kind}{}", if reversed { 9 - number } else { number });
    for place in 0..count {
        let [lake, plant, bypass, spill] = ["Lake", "Plant", "Bypass", "Spill"].map(|kind| name(kind, place));
        let (bottom, head, volume) = (300.0 * (count - place) as f64, between(40.0, 250.0), between(0.5, 20.0));
        let flow = between(10.0, 40.0);
        model["reservoir"][&lake] = json!({
            "max_vol": volume, "start_vol": volume * between(0.02, 0.99), "inflow": between(0.0, 1.5) * flow,
            "vol_head": {"ref": 0, "x": [0.0, 0.3 * volume, volume, 1.2 * volume], "y": [bottom, bottom + 5.0, bottom + 10.0, bottom + 11.0]},
            "flow_descr": {"ref": 0, "x": [bottom + 10.0, bottom + 11.0], "y": [0, 400]},
            "energy_value_input": money * between(15.0, 35.0),
        });
        model["plant"][&plant] = json!({"outlet_line": bottom - head, "main_loss": [between(0.0, 0.3) / flow / flow], "penstock_loss": [1.0 / flow / flow]});
        for number in 0..between(1.0, 3.9) as usize {
            let (unit, size) = (format!("{plant}_{}", name("G", number)), flow * between(0.6, 1.4));
            let rated = 9.81e-3 * 0.9 * size * head;
            model["generator"][&unit] = json!({
                "p_min": 0.4 * rated, "p_max": rated, "startcost": money * between(0.0, 8.0) * rated,
                "gen_eff_curve": {"ref": 0, "x": [0.0, rated], "y": [96, 98]},
                "turb_eff_curves": [{"ref": head, "x": [0.3 * size, 0.55 * size, 0.8 * size, 1.1 * size], "y": [80, 90, 94, 91]}],
            });
            connections.push(json!({"from": unit, "to": plant}));
        }
        model["gate"][&bypass] = json!({"max_flow": between(0.0, 0.5) * flow});
        model["gate"][&spill] = json!({});
        connections.push(json!({"from": lake, "to": plant}));
        connections.push(json!({"from": lake, "to": bypass, "connection_type": "connection_bypass"}));
        connections.push(json!({"from": lake, "to": spill, "connection_type": "connection_spill"}));
        if place + 1 < count {
            connections.extend([plant, bypass, spill].map(|way| json!({"from": way, "to": name("Lake", place + 1)})));
        }
    }
    json!({
        "time": {"starttime": "2030-01-01 00:00:00", "endtime": "2030-01-02 00:00:00", "timeunit": "hour"},
        "model": model,
        "connections": connections,
        "commands": ["start sim 4", "set code /incremental", "start sim 3"],
    })
}

pub fn solved(case: &Value) -> Value {
    let (output, model) = solve(case);
    assert_eq!(output.status, Some(0), "{}", output.stderr);
    model
}

pub fn series(values: &Value) -> Vec<f64> {
    pairs(values).map(|pair| pair.1.as_f64().unwrap()).collect()
}

/// The value, and the margin within which two searches for it count as agreeing: 0.1 % of the sales.
fn value(case: &Value) -> (f64, f64) {
    let objective = &solved(case)["objective"]["scen_1"];
    (-objective["grand_total"].as_f64().unwrap(), 1e-3 * objective["market_sale_buy"].as_f64().unwrap().abs() + 1.0)
}

fn interpolate(table: &Value, x: f64) -> f64 {
    let [xs, ys] = ["x", "y"]
        .map(|axis| table[axis].as_array().unwrap().iter().map(|number| number.as_f64().unwrap()).collect::<Vec<_>>());
    let end = xs.partition_point(|&point| point < x).clamp(1, xs.len() - 1);
    ys[end - 1] + (ys[end] - ys[end - 1]) * (x - xs[end - 1]) / (xs[end] - xs[end - 1])
}

#[test]
fn every_schedule_is_physical() {
    for seed in seeds() {
        let model = solved(&cascade(seed, 1.0, false));
        let mut from_above = [0.0; HOURS];
        for (place, (_, lake)) in pairs(&model["reservoir"]).enumerate() {
            let plant = &model["plant"][format!("Plant{place}")];
            let [bypass, spill] =
                ["Bypass", "Spill"].map(|kind| series(&model["gate"][format!("{kind}{place}")]["discharge"]));
            let (volume, flow) = (series(&lake["storage"]), series(&plant["discharge"]));
            let level = |boundary: usize| interpolate(&lake["vol_head"], volume[boundary]);
            for step in 0..HOURS {
                let leaving = flow[step] + bypass[step] + spill[step];
                let net = series(&lake["inflow"])[0] + std::mem::replace(&mut from_above[step], leaving) - leaving;
                assert!(
                    (volume[step + 1] - volume[step] - net * VOLUME_PER_FLOW_HOUR).abs() < 2e-6,
                    "seed {seed}: balance"
                );
                assert!(volume[step + 1] >= 0.0, "seed {seed}: negative volume");
                assert!(
                    (spill[step] - interpolate(&lake["flow_descr"], level(step + 1)).max(0.0)).abs() < 1e-3,
                    "seed {seed}: spill"
                );
                let loss = plant["main_loss"][0].as_f64().unwrap() + plant["penstock_loss"][0].as_f64().unwrap();
                let head = level(step) - plant["outlet_line"].as_f64().unwrap() - loss * flow[step] * flow[step];
                for (_, unit) in
                    pairs(&model["generator"]).filter(|(name, _)| name.starts_with(&format!("Plant{place}")))
                {
                    let (flow, power) = (series(&unit["discharge"])[step], series(&unit["production"])[step]);
                    let efficiency = interpolate(&unit["turb_eff_curves"][0], flow)
                        * interpolate(&unit["gen_eff_curve"], power)
                        / 1e4;
                    assert!((power - 9.81e-3 * flow * head * efficiency).abs() < 1e-4, "seed {seed}: power");
                    let range = unit["p_min"].as_f64().unwrap() - 1e-5..unit["p_max"].as_f64().unwrap() + 1e-5;
                    assert!(flow == 0.0 || range.contains(&power), "seed {seed}: {power} MW is outside {range:?}");
                }
            }
        }
    }
}

#[test]
fn a_tighter_limit_never_raises_the_value() {
    for seed in seeds() {
        let mut case = cascade(seed, 1.0, false);
        let (free, margin) = value(&case);
        case["model"]["plant"]["Plant0"]["max_p_constr"] =
            json!(0.8 * case["model"]["generator"]["Plant0_G0"]["p_max"].as_f64().unwrap());
        let (limited, _) = value(&case);
        assert!(limited <= free + margin, "seed {seed}: {limited} with the limit, {free} without");
    }
}

#[test]
fn doubling_all_money_doubles_the_value() {
    for seed in seeds() {
        let ((single, _), (double, margin)) = (value(&cascade(seed, 1.0, false)), value(&cascade(seed, 2.0, false)));
        assert!((double - 2.0 * single).abs() <= margin, "seed {seed}: {single} and {double}");
    }
}

#[test]
fn the_order_of_the_objects_does_not_matter() {
    for seed in seeds() {
        let ((forwards, margin), (backwards, _)) =
            (value(&cascade(seed, 1.0, false)), value(&cascade(seed, 1.0, true)));
        assert!((forwards - backwards).abs() <= margin, "seed {seed}: {forwards} and {backwards}");
    }
}

#[test]
fn every_lp_method_reaches_the_same_value() {
    let mut case = cascade(1, 1.0, false);
    let (by_default, margin) = value(&case);
    for method in ["PRIMAL", "BARRIER"] {
        case["model"]["global_settings"]["global_settings"]["solver_algorithm"] = json!(method);
        assert!((value(&case).0 - by_default).abs() <= margin, "{method}");
    }
}

/// With water for only a few hours, rounding alone misses the best of them in some of the cases.
#[test]
fn a_wide_gap_ends_the_search_at_a_poorer_schedule() {
    let scarce = |seed: u64, setting: Value| {
        let mut case = cascade(seed, 1.0, false);
        for lake in case["model"]["reservoir"].as_object_mut().unwrap().values_mut() {
            (lake["start_vol"], lake["inflow"], lake["energy_value_input"]) = (json!(0.2), json!(0), json!(1));
        }
        pairs(&setting).for_each(|(name, gap)| case["model"]["global_settings"]["global_settings"][name] = gap.clone());
        case["commands"] = json!(["start sim 1"]);
        value(&case)
    };
    let searched = [0, 3, 6, 9].map(|seed| (seed, scarce(seed, json!({}))));
    for wide in [json!({"mipgap_rel": 0.9}), json!({"mipgap_abs": 1e6})] {
        assert!(searched.iter().any(|&(seed, (best, margin))| scarce(seed, wide.clone()).0 < best - margin), "{wide}");
    }
}
