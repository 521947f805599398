//! What must hold in any watercourse, tried on seeded ones. `HEADRACE_SEEDS=500` tries more of them.

use rayon::prelude::*;
use serde_json::{Value, json};

use super::random_network::{LOW_VALUE, Network};
use super::table::{pairs, solve};

const VOLUME_PER_FLOW_HOUR: f64 = 0.0036;

/// Runs `check` on each seed, and reports all that fail.
fn for_seeds(count: u64, check: impl Fn(u64) -> Result<(), String> + Sync) {
    let count = std::env::var("HEADRACE_SEEDS").map_or(count, |count| count.parse().unwrap());
    let faults: Vec<String> =
        (0..count).into_par_iter().filter_map(|seed| Some(format!("seed {seed}: {}", check(seed).err()?))).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

fn close(what: &str, found: f64, expected: f64, within: f64) -> Result<(), String> {
    if (found - expected).abs() <= within { Ok(()) } else { Err(format!("{what} is {found}, expected {expected}")) }
}

fn series(value: &Value) -> Vec<f64> {
    pairs(value).map(|pair| pair.1.as_f64().unwrap()).collect()
}

struct Solved<'a> {
    network: &'a Network,
    model: Value,
}

impl<'a> Solved<'a> {
    fn new(network: &'a Network) -> Result<Self, String> {
        let mut case = network.case.clone();
        case["commands"] =
            json!(["start sim 3", "set code /incremental", "start sim 3", "start shopsim /gen_m3s_result"]);
        let (output, model) = solve(&case);
        if output.status != Some(0) {
            return Err(output.stderr);
        }
        Ok(Self { network, model })
    }

    fn objective(&self, name: &str) -> f64 {
        self.model["objective"]["scen_1"][name].as_f64().unwrap_or(0.0)
    }

    fn given(&self, kind: &str) -> impl Iterator<Item = (&String, &Value)> {
        pairs(&self.network.case["model"][kind])
    }

    fn last(&self, lake: &str, name: &str) -> f64 {
        series(&self.model["reservoir"][lake][name]).pop().unwrap()
    }

    fn volume(&self, flows: &Value) -> f64 {
        series(flows).iter().zip(&self.network.hours).map(|(flow, hours)| flow * hours * VOLUME_PER_FLOW_HOUR).sum()
    }

    fn conserves_water(&self) -> Result<(), String> {
        let number = |object: &Value, name: &str| object[name].as_f64().unwrap();
        let inflow: f64 =
            self.given("reservoir").chain(self.given("river")).map(|(_, one)| number(one, "inflow")).sum();
        let start: f64 = self.given("reservoir").map(|(_, lake)| number(lake, "start_vol")).sum();
        let all = start + inflow * 12.0 * VOLUME_PER_FLOW_HOUR;
        let stored = |name: &str| self.given("reservoir").map(|(lake, _)| self.last(lake, name)).sum::<f64>();
        let in_transit = -self.objective("vow_in_transit") / LOW_VALUE;
        close("the water", stored("storage") + in_transit, all, 1e-5)?;
        let kept = |(_, river): (&String, &Value)| self.volume(&river["flow"]) - self.volume(&river["downstream_flow"]);
        close("the water in the rivers", pairs(&self.model["river"]).map(kept).sum(), in_transit, 1e-6)?;

        let worth = |(lake, given): (&String, &Value)| {
            given["water_value_input"][0]["y"][0].as_f64().unwrap() * self.last(lake, "sim_storage")
        };
        let end_value = self.given("reservoir").map(worth).sum();
        close("the simulated end value", self.objective("sim_rsv_end_value"), end_value, 1e-3)?;
        let in_transit = self.objective("sim_vow_in_transit") / LOW_VALUE;
        let added = self.objective("sim_rsv_penalty") / 1e7;
        close("the simulated water", stored("sim_storage") + in_transit, all + added, 1e-5)?;
        let lowest = self.given("reservoir").flat_map(|(lake, _)| series(&self.model["reservoir"][lake]["storage"]));
        close("the lowest storage", lowest.fold(0.0, f64::min), 0.0, 1e-6)
    }

    /// The head at a lake or a point at the end of a step. No result shows that at the outlet of a plant.
    fn head(&self, end: &str, step: usize) -> Option<f64> {
        if self.model["reservoir"].get(end).is_some() {
            return Some(series(&self.model["reservoir"][end]["head"])[step + 1]);
        }
        let inlet = self.network.tunnels.iter().find(|tunnel| tunnel.2 == end)?;
        Some(series(&self.model["tunnel"][&inlet.0]["end_pressure"])[step])
    }

    fn obeys_tunnel_laws(&self, step: usize) -> Result<(), String> {
        let at = |name: &str, attribute: &str| series(&self.model["tunnel"][name][attribute])[step];
        for (name, from, to) in &self.network.tunnels {
            let (given, flow, opening) = (&self.model["tunnel"][name], at(name, "flow"), at(name, "gate_opening"));
            let what = format!("the flow in {name} in step {step}");
            close(&what, at(name, "physical_flow"), flow, 1e-6)?;
            let (Some(upper), Some(lower)) = (self.head(from, step), self.head(to, step)) else { continue };
            let [start, end, loss] =
                ["start_height", "end_height", "loss_factor"].map(|name| given[name].as_f64().unwrap());
            let (sign, high, inlet, low) =
                if upper >= lower { (1.0, upper, start, lower.max(end)) } else { (-1.0, lower, end, upper.max(start)) };
            // The law gives a range of flows for heads within a millimetre, which is wide where a mouth falls dry.
            let law = |high: f64| if high < inlet { 0.0 } else { ((high - low).max(0.0) * opening / loss).sqrt() };
            let (least, most) = (law(high - 1e-3), law(high + 1e-3));
            close(&what, flow, sign * (least + most) / 2.0, (most - least) / 2.0 + 1e-3)?;
        }
        for point in ["Point0", "Point1", "Intake", "Outlet"] {
            let tunnels = self.network.tunnels.iter();
            let net: f64 = tunnels
                .map(|(name, from, to)| (f64::from(to == point) - f64::from(from == point)) * at(name, "flow"))
                .sum();
            let taps = self.network.taps.iter().filter(|tap| tap.1 == point);
            let plants: f64 = taps.map(|tap| tap.2 * series(&self.model["plant"][tap.0]["discharge"])[step]).sum();
            close(&format!("the balance at {point} in step {step}"), net + plants, 0.0, 1e-3)?;
        }
        Ok(())
    }

    /// The two differ only by the length of their steps.
    fn agrees_with_simulator(&self) -> Result<(), String> {
        for (lake, given) in self.given("reservoir") {
            let within = 0.25 + 0.01 * given["max_vol"].as_f64().unwrap().min(30.0);
            close(
                &format!("{lake}'s simulated storage"),
                self.last(lake, "sim_storage"),
                self.last(lake, "storage"),
                within,
            )?;
        }
        let sales = -self.objective("market_sale_buy");
        close("the simulated income", self.objective("sim_market_sale_buy"), sales, 0.03 * sales)
    }
}

#[test]
fn random_networks_conserve_water_obey_their_laws_and_agree_with_the_simulator() {
    for_seeds(9, |seed| {
        let mut network = Network::new(seed);
        if seed % 3 > 0 {
            network.add_gate(seed % 3 == 1);
        }
        let solved = Solved::new(&network)?;
        solved.conserves_water()?;
        (0..network.hours.len()).try_for_each(|step| solved.obeys_tunnel_laws(step))?;
        solved.agrees_with_simulator()
    });
}

#[test]
fn a_free_continuous_gate_is_never_worse_than_an_open_one() {
    let gains = std::sync::Mutex::new(Vec::new());
    for_seeds(5, |seed| {
        let mut network = Network::new(seed);
        let tunnel = network.add_gate(true);
        let free = Solved::new(&network)?.objective("grand_total");
        network.case["model"]["tunnel"][tunnel]["gate_opening_schedule"] = json!(1);
        let gain = Solved::new(&network)?.objective("grand_total") - free;
        gains.lock().unwrap().push(gain);
        close("the loss by a free gate", gain.min(0.0), 0.0, 0.01)
    });
    assert!(gains.into_inner().unwrap().iter().any(|&gain| gain > 10.0), "no gate was put to use");
}
