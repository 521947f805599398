//! The flow in each conduit: free where it is controlled, and otherwise its law to first order,
//!
//! q = q0 + dq/dH_upper x change of upper head + dq/dH_lower x change of lower head + dq/dposition x change of position.

use super::{Formulation, Scope};
use crate::physics::{Conduit, Law, State};
use crate::solver::{Label, Linear};
use crate::system::Scale;

/// m3/s per metre. A tunnel with hardly any loss is given this much, which keeps its row well scaled.
const MOST_CONDUCTANCE: f64 = 1e4;
/// In a full problem a tunnel resists at least as it would at this share of the network's typical flow.
const TYPICAL_SHARE: f64 = 0.3;

impl Formulation<'_> {
    pub(super) fn add_conduits(&mut self) {
        let water = &self.system.water;
        let typical = water.typical_flow();
        for (index, conduit) in water.conduits.iter().enumerate() {
            self.conductances.push(vec![(0.0, 0.0); water.steps()]);
            self.positions.push(Vec::new());
            self.settings.push(Vec::new());
            let scale = self.network_flow(water.junctions[conduit.from].cell).unwrap_or(typical);
            let mut flows = Vec::with_capacity(water.steps());
            for step in 0..water.steps() {
                let label = Label::new("flow", conduit.object, step).numbered(index);
                if self.chooses_position(conduit, step) {
                    flows.push(self.add_position_choice(index, label, scale));
                    continue;
                }
                let by_position = self.add_position(index, label);
                flows.push(if conduit.is_controlled(step) {
                    self.add_controlled(index, label, typical)
                } else if let (Some(crest), true) =
                    (conduit.crest(self.position_constant(index, step)), by_position.terms.is_empty())
                {
                    self.add_crest_outlet(index, label, crest)
                } else {
                    self.add_law(index, label, scale, by_position)
                });
            }
            self.flows.push(flows);
        }
    }

    /// The least flow at which a full problem, or the trust region, takes a tunnel's slope.
    pub(super) fn flow_floor(&self, scale: f64) -> f64 {
        match self.scope {
            Scope::Full { .. } => TYPICAL_SHARE * scale,
            Scope::Near { radius, .. } => 0.1 * radius * scale,
        }
    }

    fn add_controlled(&mut self, index: usize, label: Label, typical: f64) -> Linear {
        let Scope::Near { radius, move_cost, .. } = self.scope else { return self.problem.slack(label, 0.0).into() };
        let step = label.step as usize;
        let (before, cost) = (self.reference.plan.flow[index][step], move_cost * self.system.water.grid.hours(step));
        let reach = radius * typical.max(before);
        let mut flow = Linear::from(before);
        flow.add(self.problem.column(label.renamed("flow_up"), 0.0, reach, cost), 1.0);
        if before > 0.0 {
            flow.add(self.problem.column(label.renamed("flow_down"), 0.0, reach.min(before), cost), -1.0);
        }
        flow
    }

    /// The change in the head that drives a conduit, at one of its nodes.
    pub(super) fn driving_change(&self, conduit: &Conduit, node: usize, step: usize) -> Linear {
        let mut change = Linear::default();
        change.add_scaled(&self.head_changes[node][step], 1.0 - conduit.end_weight());
        change.add_scaled(&self.head_changes[node][step + 1], conduit.end_weight());
        change
    }

    /// Where a reservoir gives less than the law asks because it is empty, it stays empty and gives what it has.
    pub(super) fn add_starved(&mut self, state: &State, index: usize, label: Label) -> Option<Linear> {
        let (water, step) = (&self.system.water, label.step as usize);
        let (asked, given) = (state.flow_by_law(water, index, step), state.plan.flow[index][step]);
        let giver = if asked > 0.0 { water.conduits[index].from } else { water.conduits[index].tail()? };
        let storage = water.nodes[giver].storage.as_ref()?;
        if asked.abs() <= given.abs() + 1e-3 || state.head[giver][step + 1] > storage.level.extended(0.0) + 1e-2 {
            return None;
        }
        let volume = self.volumes[giver][step + 1].clone();
        self.physical_row(
            label.renamed("stays_empty"),
            f64::NEG_INFINITY,
            volume,
            state.volume[giver][step + 1].max(0.0),
            Scale::Volume,
        );
        Some(self.problem.column(label, asked.min(0.0), asked.max(0.0), 0.0).into())
    }

    fn add_law(&mut self, index: usize, label: Label, scale: f64, by_position: Linear) -> Linear {
        if let Some(flow) = self.add_starved(self.reference, index, label) {
            return flow;
        }
        let (water, step) = (&self.system.water, label.step as usize);
        let conduit = &water.conduits[index];
        let (upper, lower) = self.reference.driving_heads(water, index, step);
        let position = self.position_constant(index, step);
        let law = conduit.flow(water.gravity, step, position, upper, lower);
        let is_moved = position != self.reference.plan.position[index][step];
        let before = if is_moved { law.value } else { self.reference.plan.flow[index][step] };
        let mut most = MOST_CONDUCTANCE;
        let mut bounds = (0.0, f64::INFINITY);
        match &conduit.law {
            Law::Tunnel(tunnel) => {
                let loss = tunnel.loss_factor / conduit.setting(position).unwrap_or(1.0);
                let is_submerged = law.by_upper > 0.0 && law.by_upper == -law.by_lower;
                if is_submerged {
                    most = most.min(0.5 / (loss * self.flow_floor(scale).max(before.abs())));
                }
                bounds = if is_submerged {
                    (f64::NEG_INFINITY, f64::INFINITY)
                } else if before < 0.0 {
                    (f64::NEG_INFINITY, 0.0)
                } else {
                    bounds
                };
                if law.by_upper > 0.0 || law.by_lower < 0.0 {
                    self.keep_wet(label, (conduit.from, upper, tunnel.start_height), before > 0.0 || is_submerged);
                    conduit.tail().into_iter().for_each(|tail| {
                        self.keep_wet(label.renamed("end_wet"), (tail, lower, tunnel.end_height), before < 0.0)
                    });
                }
            }
            Law::Channel { .. } => bounds.0 = f64::NEG_INFINITY,
            Law::Creek { height, inflow, .. } => {
                bounds.1 = inflow[step].max(before);
                if matches!(self.scope, Scope::Full { .. }) {
                    return before.into();
                } else if upper < *height && height.is_finite() && inflow[step] > 0.0 {
                    let change = self.driving_change(conduit, conduit.from, step);
                    let row = self.physical_row(
                        label.renamed("below_creek"),
                        f64::NEG_INFINITY,
                        change,
                        height - upper,
                        Scale::Level,
                    );
                    self.problem.make_lazy(row);
                }
            }
            _ => {}
        }
        let steepest = law.by_upper.abs().max(law.by_lower.abs());
        if steepest == 0.0 && by_position.terms.is_empty() {
            return before.into();
        }
        // The mean of several schedules has a flow that its heads would not give, so the flow sets the slope.
        let factor = if steepest > most || (most < MOST_CONDUCTANCE && steepest > 0.0) { most / steepest } else { 1.0 };
        let (by_upper, by_lower) = (law.by_upper * factor, law.by_lower * factor);
        self.conductances[index][step] = (by_upper, by_lower);
        let flow = self.problem.column(label, bounds.0, bounds.1, 0.0);
        let mut sum = by_position;
        sum.constant += before;
        sum.add(flow, -1.0);
        sum.add_scaled(&self.driving_change(conduit, conduit.from, step), by_upper);
        if let Some(tail) = conduit.tail() {
            sum.add_scaled(&self.driving_change(conduit, tail, step), by_lower);
        }
        let row = self.physical_row(label.renamed("flow_law"), 0.0, sum, 0.0, Scale::Flow);
        self.problem.pivot(row, flow);
        flow.into()
    }

    /// A tunnel that draws from a node keeps its mouth under water, or its law would change.
    fn keep_wet(&mut self, label: Label, (node, head, mouth): (usize, f64, f64), draws: bool) {
        const COVER: f64 = 1e-3;
        if draws && mouth.is_finite() && head > mouth + COVER / 2.0 {
            let label = if label.family == "flow" { label.renamed("start_wet") } else { label };
            let change = self.head_changes[node][label.step as usize + 1].clone();
            let row = self.physical_row(label, (mouth + COVER - head).min(0.0), change, f64::INFINITY, Scale::Level);
            self.problem.make_lazy(row);
        }
    }
}
