//! Legacy gates. A spill gate only says where an overflow goes; any other gate is a conduit of its own.

use super::river::{flow_curves, scheduled_gate};
use super::{Builder, Way};
use crate::catalog::Kind;
use crate::model::Role;
use crate::physics::{Conduit, Destination, Family, Gate, Law, Table, VOLUME_PER_FLOW_HOUR};
use crate::system::input::Item;

pub fn role(gate: Item) -> Role {
    let from_creek = gate.above().iter().any(|above| above.kind() == Kind::CreekIntake);
    let given = gate.connections().map(|link| link.role).find(|&role| role != Role::Standard);
    if from_creek { Role::Spill } else { given.unwrap_or_default() }
}

impl Builder<'_> {
    pub(super) fn gates(&mut self) {
        let mut routed = Vec::new();
        for item in self.input.all(Kind::Gate) {
            let Some(&source) = item.above().first() else { continue };
            let from = self.parts.nodes[&source.id];
            let is_spill = role(item) == Role::Spill;
            let channel = self.channel(item);
            let to = match (
                is_spill && source.kind() == Kind::Reservoir && source.number("lose_spill") == Some(1.0),
                &channel,
            ) {
                (true, _) => Destination::Sea,
                (false, Some(_)) => self.destination(item),
                (false, None) => self.delayed_destination(item),
            };
            let conduits = match channel.map(|law| (law, None)).or_else(|| self.level_law(item, from)) {
                Some((law, gate)) => {
                    let steered = item.fill(item.plain_series("schedule_flag"), 1.0).into_iter();
                    let scheduled = item.fill(item.plain_series("schedule_m3s"), f64::NAN);
                    let steered = steered.zip(scheduled).map(|(code, flow)| code == 1.0 && !flow.is_nan()).collect();
                    vec![self.push_conduit(Conduit { gate, steered, ..Conduit::new(item.id, from, to, law) })]
                }
                None if is_spill && routed.contains(&from) => {
                    item.warn(
                        "",
                        format_args!("carries nothing: another spill gate takes the overflow of {}", source.object),
                    );
                    Vec::new()
                }
                None if is_spill => {
                    routed.push(from);
                    let storage = self.water.nodes[from].storage.as_ref();
                    let overflow =
                        storage.map_or_else(|| self.parts.creek_spills[&source.id], |storage| storage.overflow);
                    self.water.conduits[overflow].to = to;
                    vec![overflow]
                }
                None => vec![self.push_conduit(Conduit::new(item.id, from, to, Law::Controlled))],
            };
            self.parts.ways.insert(item.id, Way { conduits, ..Way::default() });
        }
    }

    fn channel(&self, item: Item) -> Option<Law> {
        let between_reservoirs =
            [item.above(), item.below()].iter().all(|end| end.iter().any(|end| end.kind() == Kind::Reservoir));
        let curves = between_reservoirs.then(|| flow_curves(item, "functions_deltameter_m3s"))??;
        Some(Law::Channel { curves, by_upper: true })
    }

    fn level_law(&self, item: Item, from: usize) -> Option<(Law, Option<Gate>)> {
        let storage = self.water.nodes[from].storage.as_ref()?;
        if let Some(curves) = flow_curves(item, "functions_meter_m3s") {
            let positions = Table { x: curves.references.clone(), y: curves.references.clone() };
            let (first, last) = (positions.first_x(), positions.last_x());
            let by_percent = || {
                let percent = item.flagged("schedule_percent", "schedule_flag")?;
                Some(percent.iter().map(|percent| first + (last - first) * percent / 100.0).collect())
            };
            let gate = (last > first)
                .then(|| scheduled_gate(item, positions, item.series("setting").or_else(by_percent), "setting", last));
            if gate.is_none() {
                // With one table there is one setting, whatever its number.
                item.accept(&["setting"]);
            }
            return Some((Law::Rating(curves), gate));
        }
        let (per_volume, constant) =
            (item.not_negative("lin_rel_a").unwrap_or(0.0), item.number("lin_rel_b").unwrap_or(0.0));
        if per_volume == 0.0 && constant == 0.0 {
            return None;
        }
        let dry = (constant < 0.0 && per_volume > 0.0).then(|| -constant / per_volume);
        let wet = storage.level.x.iter().copied().filter(|&volume| dry.is_none_or(|dry| volume > dry));
        let volumes: Vec<f64> = dry.into_iter().chain(wet).collect();
        let flow = |volume: &f64| (per_volume * volume + constant).max(0.0) / VOLUME_PER_FLOW_HOUR;
        let table = Table {
            x: volumes.iter().map(|&volume| storage.level.extended(volume)).collect(),
            y: volumes.iter().map(flow).collect(),
        };
        Some((Law::Rating(Family { references: vec![0.0], tables: vec![table] }), None))
    }
}
