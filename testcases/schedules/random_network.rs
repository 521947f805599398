//! A seeded watercourse: lakes joined by tunnels with branches, loops and high mouths, above a plant. Below it a
//! tunnel or a slow river leads to a pond with a plant of its own. All water ends in a lake, so none leaves.

use fastrand::Rng;
use serde_json::{Value, json};

/// What a Mm3 is worth below the first plant, and so in every river.
pub const LOW_VALUE: f64 = 500.0;

/// A lake's name, or that of a point where tunnels meet.
pub type End = String;

pub struct Network {
    pub case: Value,
    pub hours: Vec<f64>,
    pub tunnels: Vec<(String, End, End)>,
    /// The plants that draw from a point or discharge into one.
    pub taps: Vec<(&'static str, End, f64)>,
    random: Rng,
}

impl Network {
    pub fn new(seed: u64) -> Self {
        let mut random = Rng::with_seed(seed);
        let (short, switch) = (random.choice([0.5, 1.0]).unwrap(), random.choice([2.0, 4.0]).unwrap());
        let hours = [vec![short; (switch / short) as usize], vec![2.0; (12.0 - switch) as usize / 2]].concat();
        let prices: Vec<u32> = (0..12).map(|_| random.u32(15..60)).collect();
        let case = json!({
            "time": {
                "starttime": "2030-01-01 00:00:00", "endtime": "2030-01-01 12:00:00", "timeunit": "minute",
                "timeresolution": {"2030-01-01 00:00:00": short * 60.0, format!("2030-01-01 0{switch}:00:00"): 120},
            },
            "model": {"market": {"Spot": {"sale_price": {"hourly": prices}, "buy_price": 100}}},
            "connections": [],
        });
        let mut network = Self { case, hours, tunnels: Vec::new(), taps: Vec::new(), random };
        network.lay_out();
        network
    }

    fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.random.f64()
    }

    fn connect(&mut self, from: &str, to: &str) {
        self.case["connections"].as_array_mut().unwrap().push(json!({"from": from, "to": to}));
    }

    fn lake(&mut self, name: &str, bottom: f64, size: f64, value: f64) {
        self.case["model"]["reservoir"][name] = json!({
            "max_vol": size, "start_vol": size * self.between(0.3, 0.9), "inflow": self.between(0.0, 15.0),
            "vol_head": {"ref": 0, "x": [0, 0.4 * size, size], "y": [bottom, bottom + 10.0, bottom + 20.0]},
            "water_value_input": [{"ref": 0, "x": [0], "y": [value]}],
        });
        if name != "Sink" {
            let gate = format!("{name}Spill");
            self.case["model"]["gate"][&gate] = json!({});
            let spill = json!({"from": name, "to": gate, "connection_type": "connection_spill"});
            self.case["connections"].as_array_mut().unwrap().push(spill);
            self.connect(&gate, "Sink");
        }
    }

    fn plant(&mut self, name: &str, outlet: f64, head: f64) {
        self.case["model"]["plant"][name] = json!({"outlet_line": outlet, "main_loss": [0.0002]});
        for number in 1..=self.random.usize(1..=2) {
            let unit = format!("{name}_G{number}");
            self.case["model"]["generator"][&unit] = json!({
                "p_min": 0.08 * head, "p_max": 0.3 * head,
                "turb_eff_curves": [{"ref": head, "x": [8, 25, 35], "y": [82, 93, 90]}],
            });
            self.connect(&unit, name);
        }
    }

    fn tunnel(&mut self, from: &str, to: &str, floor: f64) {
        let name = format!("T{}", self.tunnels.len());
        let mut tunnel = json!({"loss_factor": self.between(0.0002, 0.004)});
        for (end, attribute) in [(from, "start_height"), (to, "end_height")] {
            let is_high = end.starts_with("Lake") && self.random.u8(..3) == 0;
            tunnel[attribute] = json!(if is_high { self.between(98.0, 108.0) } else { floor });
        }
        self.case["model"]["tunnel"][&name] = tunnel;
        self.tunnels.push((name, from.to_owned(), to.to_owned()));
    }

    fn river(&mut self, name: &str, from: &str, to: &str) {
        let mut river = json!({"upstream_elevation": 0, "inflow": self.between(0.0, 5.0)});
        let hours = self.between(0.2, 3.5);
        if self.random.bool() {
            river["time_delay_const"] = json!(hours);
        } else {
            let x = [hours, hours + 0.7, hours + 2.0];
            river["time_delay_curve"] =
                json!([{"ref": 0, "x": x, "y": [1, 3, 0]}, {"ref": 60, "x": x, "y": [3, 1, 0]}]);
        }
        self.case["model"]["river"][name] = river;
        self.connect(from, name);
        self.connect(name, to);
    }

    fn lay_out(&mut self) {
        let lakes = (0..self.random.usize(2..=4)).map(|number| format!("Lake{number}"));
        let mut ends: Vec<End> = lakes.collect();
        for lake in &ends {
            let (size, value) = (self.between(3.0, 30.0), self.between(6000.0, 9000.0));
            self.lake(lake, 90.0, size, value);
        }
        self.lake("Pond", 0.0, 10.0, LOW_VALUE);
        self.lake("Sink", -100.0, 1000.0, LOW_VALUE);
        for number in 0..self.random.usize(0..=2) {
            ends.insert(self.random.usize(1..=ends.len()), format!("Point{number}"));
        }
        ends.push("Intake".to_owned());
        // Every end has a way down, every point a way in, and the extra tunnels make loops.
        for place in 0..ends.len() - 1 {
            let next = self.random.usize(place + 1..ends.len());
            self.tunnel(&ends[place], &ends[next], 60.0);
            if !ends[place].starts_with("Lake") || (place > 0 && self.random.u8(..3) == 0) {
                let earlier = self.random.usize(..place);
                self.tunnel(&ends[earlier], &ends[place], 60.0);
            }
        }
        self.plant("Mill", 5.0, 90.0);
        self.taps.push(("Mill", "Intake".to_owned(), -1.0));
        if self.random.bool() {
            self.taps.push(("Mill", "Outlet".to_owned(), 1.0));
            (0..self.random.usize(1..=2)).for_each(|_| self.tunnel("Outlet", "Pond", -5.0));
        } else {
            self.river("Tailwater", "Mill", "Pond");
        }
        self.plant("Low", -60.0, 70.0);
        self.connect("Pond", "Low");
        self.river("Lowland", "Low", "Sink");
        if self.random.bool() {
            self.river("Rapids", "Lake0", "Lowland");
            self.case["model"]["river"]["Rapids"]["upstream_elevation"] = json!(self.between(104.0, 109.0));
            self.case["model"]["river"]["Rapids"]["width_depth_curve"] = json!({"ref": 0, "x": [1, 3], "y": [0, 6]});
        }
        for (name, from, to) in self.tunnels.clone() {
            let onward = self.tunnels.iter().filter(|next| next.1 == to).map(|next| next.0.clone());
            match to.as_str() {
                "Intake" => self.connect(&name, "Mill"),
                point if point.starts_with("Point") => {
                    onward.collect::<Vec<_>>().iter().for_each(|next| self.connect(&name, next));
                }
                lake => self.connect(&name, lake),
            }
            if !from.starts_with("Point") {
                self.connect(if from == "Outlet" { "Mill" } else { &from }, &name);
            }
        }
    }

    /// Gives one of the tunnels above the first plant a gate, and returns its name.
    pub fn add_gate(&mut self, continuous: bool) -> String {
        let above = self.tunnels.iter().filter(|tunnel| tunnel.1 != "Outlet").count();
        let name = self.tunnels[self.random.usize(..above)].0.clone();
        let tunnel = &mut self.case["model"]["tunnel"][&name];
        tunnel["gate_opening_curve"] = json!({"ref": 0, "x": [0, 1], "y": [0, 1]});
        tunnel["continuous_gate"] = json!(u8::from(continuous));
        name
    }
}
