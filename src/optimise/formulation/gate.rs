//! Movable gates. A continuous gate's position enters its conduit's law to first order. A tunnel gate with fixed
//! positions is a choice: shut, with any head difference and no flow, or at a position, with its own loss.

use super::{Formulation, Scope};
use crate::physics::{Conduit, Gate, Law};
use crate::solver::{Label, Linear};
use crate::system::Scale;

/// The nearest position that a gate can take.
pub fn allowed(gate: &Gate, position: f64) -> f64 {
    let nearest =
        gate.setting.x.iter().copied().min_by(|one, other| (one - position).abs().total_cmp(&(other - position).abs()));
    nearest
        .filter(|stop| gate.discrete || (stop - position).abs() < 1e-7)
        .unwrap_or(position.clamp(gate.setting.first_x(), gate.setting.last_x()))
}

impl Formulation<'_> {
    /// The position at which a conduit is linearised: its schedule, or else the reference's.
    pub(super) fn position_constant(&self, index: usize, step: usize) -> f64 {
        let scheduled = self.system.water.conduits[index].gate.as_ref().map(|gate| gate.schedule[step]);
        scheduled.filter(|position| !position.is_nan()).unwrap_or(self.reference.plan.position[index][step])
    }

    /// Behind a shut gate a junction's pressure says nothing of what opening it would do, so that is a choice too.
    pub(super) fn chooses_position(&self, conduit: &Conduit, step: usize) -> bool {
        let nodes = &self.system.water.nodes;
        let at_junction =
            [Some(conduit.from), conduit.tail()].into_iter().flatten().any(|node| nodes[node].storage.is_none());
        let is_free =
            conduit.gate.as_ref().is_some_and(|gate| gate.schedule[step].is_nan() && (gate.discrete || at_junction));
        is_free && matches!((self.scope, &conduit.law), (Scope::Full { .. }, Law::Tunnel(_)))
    }

    /// Returns the change in flow that the gate's movement brings.
    pub(super) fn add_position(&mut self, index: usize, label: Label) -> Linear {
        let (water, step) = (&self.system.water, label.step as usize);
        let conduit = &water.conduits[index];
        let Some(gate) = &conduit.gate else { return Linear::default() };
        let before = self.position_constant(index, step);
        let (mut position, mut setting, mut flow) =
            (Linear::from(before), Linear::from(gate.setting.at(before)), Linear::default());
        let (first, last) = (gate.setting.first_x(), gate.setting.last_x());
        let (reach, move_cost) = match self.scope {
            Scope::Full { .. } => (last - first, 0.0),
            Scope::Near { radius, move_cost, .. } => (radius * (last - first), move_cost * water.grid.hours(step)),
        };
        let (low, high) = ((before - reach).max(first), (before + reach).min(last));
        if gate.schedule[step].is_nan() && !gate.discrete && high > low && !conduit.is_controlled(step) {
            let (upper, lower) = self.reference.driving_heads(water, index, step);
            let flow_at = |position: f64| conduit.flow(water.gravity, step, position, upper, lower).value;
            let slope = (flow_at(high) - flow_at(low)) / (high - low);
            // The token cost keeps a gate still where moving it changes nothing.
            let cost = move_cost * slope.abs() + 1e-4 / (last - first);
            for (name, end) in [("gate_down", low), ("gate_up", high)].into_iter().filter(|end| end.1 != before) {
                let moved = self.problem.column(label.renamed(name), 0.0, (end - before).abs(), cost);
                let sign = (end - before).signum();
                position.add(moved, sign);
                setting.add(moved, sign * (gate.setting.at(high) - gate.setting.at(low)) / (high - low));
                flow.terms.push((moved, sign * slope));
            }
        }
        self.positions[index].push(position);
        self.settings[index].push(setting);
        flow
    }

    /// Each position is a line through the origin of flow against head difference, given by its two ends.
    pub(super) fn add_position_choice(&mut self, index: usize, label: Label, scale: f64) -> Linear {
        let (water, step) = (&self.system.water, label.step as usize);
        let conduit = &water.conduits[index];
        let (Some(gate), Law::Tunnel(tunnel)) = (&conduit.gate, &conduit.law) else { return Linear::default() };
        let (upper, lower) = self.reference.driving_heads(water, index, step);
        let tail = conduit.tail().filter(|_| lower >= tunnel.end_height || lower > upper || lower == upper);
        let mut drop = self.driving_change(conduit, conduit.from, step);
        drop.constant += upper - tail.map_or(tunnel.end_height, |_| lower);
        tail.into_iter().for_each(|tail| drop.add_scaled(&self.driving_change(conduit, tail, step), -1.0));
        let before = upper - tail.map_or(tunnel.end_height, |_| lower);

        let levels = water.cells[water.junctions[conduit.from].cell]
            .iter()
            .filter_map(|&node| water.nodes[node].storage.as_ref());
        let (bottom, top) = levels
            .fold((upper.min(upper - before), upper.max(upper - before)), |(bottom, top), storage| {
                (bottom.min(storage.volume.first_x()), top.max(storage.volume.last_x()))
            });
        let widest_drop = 1.2 * (top - bottom) + 1.0;
        let between_reservoirs =
            [Some(conduit.from), conduit.tail()].into_iter().flatten().all(|node| water.nodes[node].storage.is_some());
        let is_dry = between_reservoirs && before > 0.0 && upper < tunnel.start_height;

        // The resting position comes first: it is the one that always has a solution.
        let mut stops: Vec<(f64, f64)> = gate.setting.points().take(900).collect();
        stops.sort_by_key(|stop| stop.0 != gate.resting);
        let options: Vec<(usize, usize)> = (0..stops.len()).map(|stop| (stop, 2)).collect();
        let (choice, _) = self.problem.choice(label.renamed("gate_position"), &options, true);
        let (mut flow, mut position, mut setting) = (Linear::default(), Linear::default(), Linear::default());
        for (option, &(stop, opening)) in stops.iter().enumerate() {
            let mut ends = [(0.0, -widest_drop), (0.0, widest_drop)];
            if opening > 0.0 && !is_dry {
                let loss = (tunnel.loss_factor / opening).max(1e-7);
                let free = conduit.flow(water.gravity, step, stop, upper, lower).value.abs();
                let anchor = if between_reservoirs {
                    free.max(0.1 * (widest_drop / loss).sqrt().min(scale))
                } else {
                    free.min(scale).max(self.flow_floor(scale))
                };
                let resistance = if between_reservoirs && free > 1e-6 {
                    (before.abs() / free).max(loss * anchor)
                } else {
                    loss * anchor
                };
                let most = (widest_drop / resistance).min(4.0 * anchor.max(scale));
                ends = [if tail.is_some() { -most } else { 0.0 }, most].map(|flow| (flow, flow * resistance));
                if stop == allowed(gate, self.reference.plan.position[index][step]) {
                    self.conductances[index][step] =
                        (1.0 / resistance, if tail.is_some() { -1.0 / resistance } else { 0.0 });
                }
            }
            for (weight, (at_flow, at_drop)) in choice.columns(option).zip(ends) {
                flow.add(weight, at_flow);
                drop.add(weight, -at_drop);
                position.add(weight, stop);
                setting.add(weight, opening);
            }
        }
        self.physical_row(label.renamed("gate_drop"), 0.0, drop, 0.0, Scale::Level);
        self.positions[index].push(position);
        self.settings[index].push(setting);
        flow
    }
}
