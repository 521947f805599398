//! Lakes just above their tunnel mouths, with narrow creek shafts on the way to the plant. The heads there are as
//! hard to find as any, and they must still obey the tunnels' law.

use rayon::prelude::*;
use serde_json::{Value, json};

use super::generated::{series, solved};

const MOUTH: f64 = 300.0;
const FLOOR: f64 = 270.0;

/// Each tunnel with what lies above it. Those from a lake begin at its bottom.
const TUNNELS: [(&str, &str, &str); 6] = [
    ("Large", "FromLarge", "Middle"),
    ("Small", "FromSmall", "Middle"),
    ("UpperShaft", "FromUpper", "Middle"),
    ("", "Middle", "Last"),
    ("LowerShaft", "FromLower", "Last"),
    ("", "Last", "Mill"),
];

fn case(seed: u64) -> Value {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut between = move |low: f64, high: f64| low + (high - low) * random.f64();
    let prices: Vec<f64> = (0..24).map(|_| between(10.0, 90.0)).collect();
    let mut model = json!({
        "market": {"Spot": {"sale_price": {"hourly": prices}, "buy_price": 100}},
        "plant": {"Mill": {"outlet_line": 0}},
    });
    let mut connections = Vec::new();
    for (name, volume, bottom, depth) in [
        ("Large", between(20.0, 200.0), MOUTH, 25.0),
        ("Small", between(0.5, 6.0), MOUTH, 25.0),
        ("UpperShaft", between(0.002, 0.01), FLOOR + 5.0, 55.0),
        ("LowerShaft", between(0.002, 0.01), FLOOR + 5.0, 55.0),
    ] {
        model["reservoir"][name] = json!({
            "max_vol": volume, "start_head": MOUTH + between(0.02, 0.4), "inflow": between(0.5, 5.0),
            "vol_head": {"ref": 0, "x": [0.0, 0.15 * volume, volume], "y": [bottom, bottom + 0.22 * depth, bottom + depth]},
            "flow_descr": {"ref": 0, "x": [bottom + depth, bottom + depth + 1.0], "y": [0, 100]},
            "water_value_input": [{"ref": 0, "x": [0], "y": [15000]}],
        });
    }
    for (source, tunnel, target) in TUNNELS {
        let start = if matches!(source, "Large" | "Small") { MOUTH } else { FLOOR };
        model["tunnel"][tunnel] =
            json!({"loss_factor": between(0.0005, 0.003), "start_height": start, "end_height": FLOOR});
        connections.extend((!source.is_empty()).then(|| json!({"from": source, "to": tunnel})));
        connections.push(json!({"from": tunnel, "to": target}));
    }
    for unit in ["One", "Two"] {
        model["generator"][unit] = json!({
            "p_min": 30, "p_max": between(70.0, 90.0),
            "turb_eff_curves": [{"ref": 300, "x": [12, 24, 31], "y": [82, 93, 91]}],
        });
        connections.push(json!({"from": unit, "to": "Mill"}));
    }
    json!({
        "time": {"starttime": "2030-01-01 00:00:00", "endtime": "2030-01-02 00:00:00", "timeunit": "hour"},
        "model": model,
        "connections": connections,
        "commands": ["start sim 2", "set code /incremental", "start sim 2"],
    })
}

#[test]
fn flows_match_the_pressure_drops_behind_nearly_dry_mouths() {
    let count = std::env::var("HEADRACE_SEEDS").map_or(16, |count| count.parse().unwrap());
    let check = |seed: u64| {
        let model = solved(&case(seed));
        let result = |tunnel: &str, name: &str| series(&model["tunnel"][tunnel][name]);
        let mut dry_steps = 0;
        for (source, tunnel, _) in TUNNELS {
            let upper = match (source, tunnel) {
                ("", "Middle") => result("FromLarge", "end_pressure"),
                ("", _) => result("Middle", "end_pressure"),
                _ => series(&model["reservoir"][source]["head"])[1..].to_vec(),
            };
            let [factor, start] =
                ["loss_factor", "start_height"].map(|name| model["tunnel"][tunnel][name].as_f64().unwrap());
            for (step, (flow, lower)) in
                result(tunnel, "flow").into_iter().zip(result(tunnel, "end_pressure")).enumerate()
            {
                if upper[step] < start + 1e-3 || lower < FLOOR + 1e-3 {
                    dry_steps += 1;
                    continue;
                }
                let error = upper[step] - lower - factor * flow * flow.abs();
                assert!(error.abs() < 1e-3, "seed {seed}: {tunnel} is off by {error} m in step {step}");
            }
        }
        dry_steps
    };
    assert!((0..count).into_par_iter().map(check).sum::<u64>() >= count, "the mouths hardly ever fall dry");
}
