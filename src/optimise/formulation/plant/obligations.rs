//! What a plant owes by itself in a full problem: a schedule, a least production, a minimum flow below it.
//!
//! The relaxation would meet such a limit with a mix of one configuration that gives too little and one that gives too
//! much. So the limit gets a second row, in which a point counts only up to the limit. Each point then pays for its own
//! shortfall, whether as a penalty or as water through a bypass.

use rustc_hash::FxHashMap;

use super::configurations::Curves;
use super::{Load, Piece};
use crate::optimise::formulation::{Formulation, Scope};
use crate::optimise::limits::label;
use crate::physics::Target;
use crate::solver::{Elastic, Label, Linear, Problem, Solution};
use crate::system::{Limit, Measure, Price, Quantity, Scale, Solved};

/// The share of a schedule by which a full problem may miss it cheaply, and the share of the penalty that it then pays.
const LEEWAY: f64 = 3e-5;
const LEEWAY_PRICE: f64 = 0.1;

/// A limit on the power or the flow of one plant or one unit.
#[derive(Clone, Copy)]
pub struct Owed {
    plant: usize,
    step: usize,
    /// `None` for the sum over the plant's generators, or its pumps.
    unit: Option<usize>,
    pump: bool,
    measure: Measure,
    bounds: [f64; 2],
}

impl Owed {
    fn is_power_schedule(&self) -> bool {
        self.measure == Measure::Power && self.bounds[0] == self.bounds[1] && self.bounds[0] > 0.0
    }
}

impl Formulation<'_> {
    fn owed_under(&self, quantity: Quantity, bounds: [f64; 2]) -> Option<Owed> {
        let units = &self.system.water.units;
        let owed = match quantity {
            Quantity::Plant { plant, pump, measure, step } => Owed { plant, step, unit: None, pump, measure, bounds },
            Quantity::Unit { unit, mode: None, measure, step } => {
                Owed { plant: units[unit].plant, step, unit: Some(unit), pump: units[unit].pump, measure, bounds }
            }
            _ => return None,
        };
        matches!(owed.measure, Measure::Power | Measure::Flow).then_some(owed)
    }

    fn owed_alone(&self, limit: &Limit) -> Option<Owed> {
        let [(quantity, 1.0)] = limit.sum.terms[..] else { return None };
        self.owed_under(quantity, [limit.lower, limit.upper].map(|bound| bound - limit.sum.constant))
    }

    /// By plant and step.
    pub(super) fn owed(&self) -> FxHashMap<(usize, usize), Vec<Owed>> {
        let mut all: FxHashMap<_, Vec<Owed>> = FxHashMap::default();
        let limits = self.system.program.limits.iter().filter(|_| matches!(self.scope, Scope::Full { .. }));
        for owed in limits.filter_map(|limit| self.owed_alone(limit)) {
            all.entry((owed.plant, owed.step)).or_default().push(owed);
        }
        all
    }

    /// What a point's loads add to the sum that is owed.
    fn read(&self, owed: &Owed, groups: &[Vec<usize>], loads: &[Load]) -> f64 {
        let share = |group: &Vec<usize>| match owed.unit {
            Some(unit) => f64::from(group.contains(&unit)) / group.len() as f64,
            None => f64::from(self.system.water.units[group[0]].pump == owed.pump),
        };
        groups.iter().zip(loads).map(|(group, load)| share(group) * load.get(owed.measure)).sum()
    }

    fn has_head_term(&self, owed: &Owed) -> bool {
        let settings = &self.system.settings;
        owed.measure == Measure::Power && settings.head_optimisation && (settings.pump_head_optimisation || !owed.pump)
    }

    fn net_head(&self, owed: &Owed) -> f64 {
        let unit = owed.unit.unwrap_or(self.system.water.plants[owed.plant].units[0]);
        self.reference.unit_head[unit][owed.step].max(1.0)
    }

    /// The bounds, each moved out by as much as a change of head could add to the sum or take from it.
    fn band(&self, owed: &Owed) -> [f64; 2] {
        if !self.has_head_term(owed) {
            return owed.bounds;
        }
        let water = &self.system.water;
        let swing = |node: usize| {
            // The level strays by what the plant could have drawn since the start. In a narrower band the LP would
            // spill water to stay near the reference.
            let (low, high) = self.head_range(node, owed.step, water.capacity(owed.plant) / 2.0, f64::INFINITY);
            let head = self.reference.head[node][owed.step + 1];
            (head - low).max(high - head)
        };
        let plant = &water.plants[owed.plant];
        let tailwater = plant.tailwater.filter(|&node| self.reference.head[node][owed.step] >= plant.outlet_line);
        let share = ((swing(plant.intake) + tailwater.map_or(0.0, swing)) / self.net_head(owed)).min(0.5);
        [owed.bounds[0] * (1.0 - share), owed.bounds[1] * (1.0 + share)]
    }

    /// Gives each curve a point where it crosses an edge of what the whole plant owes. Returns whether that could be
    /// done, which takes one curve for each configuration.
    pub(super) fn cut_curves(&self, curves: &mut Curves, plant: usize, all: &[Owed]) -> bool {
        const SAME: f64 = 1e-7;
        if self.system.commitment.plants[plant].individual {
            return false;
        }
        let Piece { groups, loads, slopes, .. } = &mut curves.piece;
        let size = groups.len();
        for (owed, edge) in all.iter().flat_map(|owed| self.band(owed).map(|edge| (owed, edge))) {
            let mut end = 0;
            for (_, points) in &mut curves.options {
                end += *points;
                let beyond = |point: usize| self.read(owed, groups, &loads[point * size..]) - edge;
                let crosses = |&point: &usize| {
                    let sides = [beyond(point - 1), beyond(point)];
                    sides[0].min(sides[1]) < -SAME && sides[0].max(sides[1]) > SAME
                };
                let Some(point) = (end - *points + 1..end).find(crosses) else { continue };
                let share = beyond(point - 1) / (beyond(point - 1) - beyond(point));
                for table in [&mut *loads, &mut *slopes] {
                    let pairs = table[(point - 1) * size..].iter().zip(&table[point * size..][..size]);
                    let between: Vec<Load> = pairs.map(|(from, to)| from.moved(&from.slope(to, 1.0), share)).collect();
                    table.splice(point * size..point * size, between);
                }
                (*points, end) = (*points + 1, end + 1);
            }
        }
        true
    }

    /// MW per metre of head, where the power stands at a bound.
    ///
    /// Near the end of a configuration's range, what matters is how that end moves. One that a flow sets rises with
    /// the head, and one that a rated power sets does not. Reserves are measured to the upper end, so with them it always
    /// matters.
    fn slope_at_bound(&self, owed: &Owed) -> f64 {
        let side = usize::from(!owed.bounds[0].is_finite() || owed.bounds[0] <= 0.0 && owed.bounds[1].is_finite());
        let bound = owed.bounds[side].max(0.0);
        let (reach, in_proportion) = ((self.band(owed)[side] - bound).abs(), bound / self.net_head(owed));
        let [piece @ Piece { choice: Some(choice), .. }] = &self.plants[owed.plant][owed.step].pieces[..] else {
            return in_proportion;
        };
        let read = |table: &[Load], point: usize| self.read(owed, &piece.groups, &table[point * piece.groups.len()..]);
        let holds_reserves = self.system.commitment.plants[owed.plant].needs_range;
        let mut ends = Vec::new();
        for span in (0..choice.option_count()).map(|option| choice.span(option)) {
            let beyond = span.map(|point| (read(&piece.loads, point) - bound, point));
            let by_power = |one: &(f64, usize), other: &(f64, usize)| one.0.total_cmp(&other.0);
            ends.extend(beyond.clone().min_by(by_power).filter(|bottom| !holds_reserves && bottom.0.abs() < reach));
            ends.extend(beyond.max_by(by_power).filter(|top| top.0 > -reach && (holds_reserves || top.0 < reach)));
        }
        let nearest = ends.into_iter().min_by(|one, other| one.0.abs().total_cmp(&other.0.abs()));
        nearest.map_or(in_proportion, |(_, point)| read(&piece.slopes, point))
    }

    /// Adds  dP/dH x (H - H0)  to a limit on the power of a plant, a unit or a group of them.
    ///
    /// The slope holds only while the power is near the bound. So ramps and reserves, which tie the power to
    /// something that moves, get none.
    pub(in crate::optimise::formulation) fn add_head_term(&self, limit: &Limit, sum: &mut Linear) {
        if !matches!(self.scope, Scope::Full { .. }) {
            return;
        }
        let head = |owed: &Owed| &self.plants[owed.plant][owed.step].head;
        if let Some(owed) = self.owed_alone(limit) {
            if self.has_head_term(&owed) {
                sum.add_scaled(head(&owed), self.slope_at_bound(&owed));
            }
            return;
        }
        let power = |&(quantity, factor): &(Quantity, f64)| {
            self.owed_under(quantity, [0.0; 2]).filter(|owed| factor > 0.0 && self.has_head_term(owed))
        };
        if limit.sum.terms.iter().all(|term| power(term).is_some()) {
            let reference = Solved { system: self.system, state: self.reference, decisions: &[] };
            for (term, owed) in limit.sum.terms.iter().filter_map(|term| Some((term, power(term)?))) {
                sum.add_scaled(head(&owed), term.1 * reference.value(term.0) / self.net_head(&owed));
            }
        }
    }

    /// Lets a schedule of power be missed by a hair, at a small share of its penalty.
    ///
    /// A schedule that an earlier run made lies at the very end of what its units and heads can give. The curves of a
    /// full problem run just under the true ones, and would put it out of reach. An incremental problem gets only the
    /// miss that the exact schedule counts as none.
    pub(in crate::optimise::formulation) fn add_leeway(&self, problem: &mut Problem, limit: &Limit, sum: &mut Linear) {
        let Some(owed) = self.owed_alone(limit).filter(Owed::is_power_schedule) else { return };
        let width = match self.scope {
            Scope::Full { .. } => LEEWAY * owed.bounds[0],
            Scope::Near { .. } => 0.8 * Scale::Power.tolerance(),
        };
        for (side, (sign, price)) in [1.0, -1.0].into_iter().zip(limit.prices).enumerate() {
            if let Price::Penalty(penalty) = price {
                let label = Label::new("leeway", self.system.program[limit.place.rule].object, owed.step)
                    .numbered(2 * usize::from(owed.pump) + side);
                sum.add(problem.column(label, 0.0, width, LEEWAY_PRICE * penalty), sign);
            }
        }
    }

    /// By step, whether there is a load for which nothing can be bought.
    pub(super) fn firm_loads(&self) -> Vec<bool> {
        let (program, mut is_firm) = (&self.system.program, vec![false; self.system.water.steps()]);
        for limit in program.limits.iter().filter(|limit| program[limit.place.rule].name == "power_balance") {
            let buys = |term: &(Quantity, f64)| matches!(term.0, Quantity::Decision(_)) && term.1 > 0.0;
            is_firm[limit.place.step] |= limit.sum.constant < 0.0 && !limit.sum.terms.iter().any(buys);
        }
        is_firm
    }

    /// More head saves such a unit water. To count that as power is fair where power can be traded, but it does not
    /// help to meet a firm load.
    pub(super) fn is_at_rated_power(&self, unit: usize, step: usize) -> bool {
        const NEARLY: f64 = 0.999;
        let data = &self.system.water.units[unit];
        let rated = |mode: usize| data.modes[mode].max_power.min(data.bounds[step].max_power);
        let mode = self.reference.plan.unit_mode[unit][step];
        mode.is_some_and(|mode| self.reference.unit_power[unit][step] > NEARLY * rated(mode))
    }

    /// Whether schedules leave the plants little to choose but which units are to meet them.
    pub(in crate::optimise::formulation) fn is_mostly_scheduled(&self) -> bool {
        let is_scheduled =
            |all: &&Vec<Owed>| all.iter().any(|owed| owed.unit.is_none() && owed.bounds[0] == owed.bounds[1]);
        3 * self.owed().values().filter(is_scheduled).count() > 2 * self.plants.len() * self.system.water.steps()
    }

    /// The schedules of power that a solution meets.
    pub(in crate::optimise::formulation) fn targets(&self, solution: &Solution) -> Vec<Target> {
        const MET: f64 = 1e-6;
        let water = &self.system.water;
        let target = |(limit, elastic): (&Limit, &Option<Elastic>)| {
            let Owed { plant, step, unit, pump, bounds, .. } =
                self.owed_alone(limit).filter(Owed::is_power_schedule)?;
            let is_met = elastic.as_ref()?.slacks.iter().flatten().all(|&slack| solution.value(slack) < MET);
            let counts = |other: &usize| unit.map_or(water.units[*other].pump == pump, |unit| unit == *other);
            let units = water.plants[plant].units.iter().copied().filter(counts).collect();
            // An incremental problem may have used its leeway.
            let mut planned = Linear::default();
            self.express(limit.sum.terms[0].0, 1.0, &mut planned);
            let power = if matches!(self.scope, Scope::Near { .. }) { solution.of(&planned) } else { bounds[0] };
            is_met.then_some(Target { plant, step, units, power })
        };
        let mut targets: Vec<Target> =
            self.system.program.limits.iter().zip(&self.stated.rows).filter_map(target).collect();
        // A unit's own schedule has the last word.
        targets.sort_by_key(|target| (target.step, std::cmp::Reverse(target.units.len())));
        targets
    }

    /// Adds the second rows.
    pub(in crate::optimise::formulation) fn tighten(&self, problem: &mut Problem) {
        /// Keeps their labels apart from those of the limits themselves.
        const SECOND_ROWS: usize = 2_000;
        let program = &self.system.program;
        if !matches!(self.scope, Scope::Full { .. }) {
            return;
        }
        for (limit, elastic) in program.limits.iter().zip(&self.stated.rows) {
            let Some(elastic) = elastic else { continue };
            let (mut sum, mut edges, mut is_cut) =
                (Linear::default(), [limit.lower - limit.sum.constant, f64::INFINITY], false);
            if let Some(owed) = self.owed_alone(limit) {
                self.express(limit.sum.terms[0].0, 1.0, &mut sum);
                (edges, is_cut) = (self.band(&owed), self.plants[owed.plant][owed.step].is_cut);
                if limit.lower == limit.upper {
                    problem.keep_between(&sum, edges);
                }
            } else if limit.lower.is_finite() && limit.sum.terms.iter().all(|&term| self.is_outflow(term)) {
                for &(quantity, factor) in &limit.sum.terms {
                    match quantity {
                        Quantity::ReachFlow(reach, step) => sum.add_scaled(&self.reach_supplies[reach][step], factor),
                        _ => self.express(quantity, factor, &mut sum),
                    }
                }
            } else {
                continue;
            }
            for side in (0..2).filter(|&side| edges[side].is_finite()) {
                let label = label(program, limit.place);
                let label = label.numbered(SECOND_ROWS + 2 * label.index as usize + side);
                let row = problem.count_up_to(label, &sum, (edges[side], side == 1), elastic.slacks[side], is_cut);
                row.filter(|_| program[limit.place.rule].lazy).into_iter().for_each(|row| problem.make_lazy(row));
            }
        }
    }

    fn is_outflow(&self, (quantity, factor): (Quantity, f64)) -> bool {
        let is_flow = matches!(quantity, Quantity::Flow(..) | Quantity::ReachFlow(..));
        factor > 0.0
            && (is_flow || self.owed_under(quantity, [0.0; 2]).is_some_and(|owed| owed.measure == Measure::Flow))
    }
}
