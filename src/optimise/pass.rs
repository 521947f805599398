//! One LP or MIP at a time: formulate it, solve it, carry out its plan, and mend what the linearisation got wrong.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::account::{Expected, Schedule};
use super::formulation::{Formulation, Scope};
use super::{Gap, Request, Size, Stop, conflicts};
use crate::model::ObjectId;
use crate::physics::{Plan, State, simulate};
use crate::solver::{
    Control, Effort, Failure, Label, Problem, Relaxation, Searched, Solution, WarmStart, dive, improve, lp_file,
};
use crate::system::{Limit, System};

/// How often a full problem is solved again with outlets held to the side of their crest that they were on.
const CREST_ROUNDS: usize = 3;
const MENDING_PASSES: usize = 10;
const MENDING_RADIUS: f64 = 0.3;
const MENDING_SHRINK: f64 = 0.4;

/// What speeds up the next problem: the basis of the last full one, and of the last of any kind.
#[derive(Clone, Default)]
pub struct Bases {
    full: Arc<WarmStart>,
    last: Arc<WarmStart>,
    searched: Arc<Searched>,
    /// Objects with an outlet that had to be pinned. While it stays dry, it is pinned from the start.
    dry: FxHashSet<ObjectId>,
    /// The stamp of a system in which the proof of the gap was tried in vain, and is not tried again.
    unprovable: Option<u64>,
}

#[derive(Default)]
pub struct Report {
    pub gap: Option<Gap>,
    pub size: Size,
    pub stop: Option<Stop>,
    pub problem: Option<String>,
    /// The hard limits that the last commitment could not meet, and those that stood in their way.
    pub conflicts: Vec<String>,
}

/// The passes of one iteration.
pub struct Passes<'a> {
    pub system: &'a System,
    request: &'a Request<'a>,
    control: Control<'a>,
    carried: &'a [Limit],
    bases: &'a mut Bases,
    /// Plants and steps where less power pays, so that a bent curve would be used from its wrong end.
    straight: FxHashSet<(usize, usize)>,
    count: usize,
    report: Report,
}

impl<'a> Passes<'a> {
    pub fn new(
        system: &'a System,
        request: &'a Request,
        control: Control<'a>,
        carried: &'a [Limit],
        bases: &'a mut Bases,
    ) -> Self {
        Self {
            system,
            request,
            control,
            carried,
            bases,
            straight: FxHashSet::default(),
            count: 0,
            report: Report::default(),
        }
    }

    pub fn finish(self) -> Report {
        self.report
    }

    fn note_stop<T>(&mut self, result: Result<T, Failure>) -> Result<T, Failure> {
        match result {
            Err(Failure::Interrupted) => self.report.stop = Some(Stop::Interrupted),
            Err(Failure::TimeLimit) => self.report.stop = Some(Stop::TimeLimit),
            _ => {}
        }
        result
    }

    /// Keeps the size, and the text if it is wanted, of the iteration's first real problem.
    fn note_problem(&mut self, problem: &Problem) {
        if self.report.size.columns > 0 {
            return;
        }
        self.report.size = Size {
            columns: problem.column_count(),
            rows: problem.row_count(),
            elements: problem.element_count(),
            integers: problem.binary_count(),
        };
        self.report.problem = self.request.keep_problem.then(|| lp_file(problem, &|object| self.system.name(object)));
    }

    /// Solves the full problem: `roughly`, only its relaxation. Outlets that a solution lets run below their crest
    /// are pinned to the side that they are really on, and the problem is solved again.
    fn solve_full(&mut self, reference: &State, roughly: bool) -> Result<(Plan, Expected), Failure> {
        let water = &self.system.water;
        let stays_dry = |conduit: usize| {
            self.bases.dry.contains(&water.conduits[conduit].object)
                && reference.plan.flow[conduit].iter().all(|&flow| flow == 0.0)
        };
        let shared = (!self.bases.dry.is_empty()).then(|| Arc::new(reference.clone()));
        let mut pinned: Vec<_> =
            (0..water.conduits.len()).map(|conduit| shared.clone().filter(|_| stays_dry(conduit))).collect();
        let mut rounds = 0..CREST_ROUNDS;
        loop {
            (self.request.progress)("building power curves");
            let formulation =
                Formulation::new(self.system, reference, Scope::Full { pinned: &pinned, roughly }, self.carried);
            let may_repeat = rounds.next().is_some();
            let is_physical = |solution: &Solution| !may_repeat || formulation.unphysical_outlets(solution).is_empty();
            let solution = self.solve_formulation(&formulation, roughly, is_physical)?;
            let planned = formulation.plan(&solution);
            if is_physical(&solution) {
                return Ok(planned);
            }
            let state = Arc::new(simulate(water, &planned.0, false));
            for conduit in formulation.unphysical_outlets(&solution) {
                pinned[conduit] = Some(Arc::clone(&state));
                self.bases.dry.insert(water.conduits[conduit].object);
            }
        }
    }

    /// Goes from the relaxation to a whole commitment, but stops at the first solution that is not physical.
    fn solve_formulation(
        &mut self,
        formulation: &Formulation,
        roughly: bool,
        is_physical: impl Fn(&Solution) -> bool,
    ) -> Result<Solution, Failure> {
        (self.request.progress)("solving the relaxation");
        let mut relaxation = Relaxation::new(&formulation.problem, &self.bases.full);
        let root = relaxation.solve(&self.control)?;
        self.bases.full = Arc::new(relaxation.warm_start(&root));
        self.bases.last = Arc::clone(&self.bases.full);
        if roughly || !is_physical(&root) {
            return Ok(root);
        }
        self.note_problem(&formulation.problem);
        (self.request.progress)("committing units");
        let rounded = dive(&mut relaxation, &root, &self.control)?;
        if !is_physical(&rounded) {
            return Ok(rounded);
        }
        let settings = &self.system.settings;
        // Stored water can dwarf a week's trade, and a share of that would hide any fault in the commitment.
        let gap = |of: f64| (settings.relative_gap * of).max(settings.absolute_gap).max(1e-4);
        let (whole, turnover) = (root.objective.abs(), root.of(&formulation.stated.turnover));
        let prove_to = if self.bases.unprovable == Some(self.system.stamp) { f64::INFINITY } else { gap(whole) };
        let effort = Effort { improve_above: gap(whole.min(turnover)), prove_to };
        let found = improve(&mut relaxation, &root, rounded, (effort, &self.bases.searched), &self.control);
        self.bases.searched = Arc::new(found.searched);
        self.bases.unprovable = found.exhausted.then_some(self.system.stamp).or(self.bases.unprovable);
        self.report.gap = Some(Gap { incumbent: found.solution.objective, bound: found.bound });
        self.report.conflicts = conflicts::name(formulation, &found.solution);
        self.note_stop(found.stop.map_or(Ok(()), Err)).ok();
        Ok(found.solution)
    }

    /// A rough schedule, so that even the first commitment is made at likely heads.
    pub fn survey(&mut self, reference: &State) -> Result<State, Failure> {
        let planned = self.solve_full(reference, true);
        Ok(simulate(&self.system.water, &self.note_stop(planned)?.0, true))
    }

    /// Decides which units run.
    pub fn commit(&mut self, reference: &State) -> Result<Schedule, Failure> {
        let planned = self.solve_full(reference, false);
        let (plan, expected) = self.note_stop(planned)?;
        let schedule =
            Schedule::judge(self.system, self.carried, simulate(&self.system.water, &plan, false), expected)?;
        self.mend(schedule, MENDING_RADIUS)
    }

    /// Improves the flows within `radius` of a schedule.
    pub fn refine(&mut self, from: &Schedule, radius: f64) -> Result<Schedule, Failure> {
        (self.request.progress)("refining flows");
        let trial = self.near(from, radius, 0.0);
        let trial = self.note_stop(trial)?;
        self.mend(trial, radius * MENDING_SHRINK)
    }

    fn near(&mut self, from: &Schedule, radius: f64, move_cost: f64) -> Result<Schedule, Failure> {
        self.count += 1;
        loop {
            self.control.check()?;
            let scope = Scope::Near {
                radius,
                move_cost,
                decisions: &from.decisions,
                straight: &self.straight,
                wet: self.count.is_multiple_of(2),
            };
            let formulation = Formulation::new(self.system, &from.state, scope, self.carried);
            let mut relaxation = Relaxation::new(&formulation.problem, &self.bases.last);
            let solution = relaxation.solve(&self.control)?;
            // The next problem measures its moves from where these ended.
            let is_move = |label: Label| matches!(label.family, "less_flow" | "more_flow" | "flow_up" | "flow_down");
            self.bases.last = Arc::new(relaxation.warm_start(&solution).without(is_move));
            let bent = formulation.wrongly_loaded(&solution);
            let (plan, expected) = formulation.plan(&solution);
            drop(relaxation);
            let problem = formulation.problem;
            self.note_problem(&problem);
            if bent.is_empty() {
                return Schedule::judge(
                    self.system,
                    self.carried,
                    simulate(&self.system.water, &plan, false),
                    expected,
                );
            }
            self.straight.extend(bent);
        }
    }

    /// Removes breaches that the LP did not foresee, by the smallest moves that do it.
    fn mend(&mut self, schedule: Schedule, radius: f64) -> Result<Schedule, Failure> {
        let foreseen = schedule.expected.breach;
        let mut best = self.mend_flows(schedule, radius)?;
        if best.lacks_water && best.breach > foreseen * 1.001 {
            // No change of flows was enough, so some unit has to stop.
            let state = simulate(&self.system.water, &best.state.plan, true);
            let rationed = Schedule::judge(self.system, self.carried, state, best.expected.clone())?;
            let rationed = self.mend_flows(rationed, MENDING_RADIUS)?;
            if rationed.merit < best.merit {
                best = rationed;
            }
        }
        Ok(best)
    }

    fn mend_flows(&mut self, schedule: Schedule, mut radius: f64) -> Result<Schedule, Failure> {
        let surprised = |schedule: &Schedule| schedule.breach > schedule.expected.breach * (1.0 + 1e-5) + 1e-3;
        if !surprised(&schedule) {
            return Ok(schedule);
        }
        let (foreseen, water_value) = (schedule.expected.breach, schedule.expected.water_value.clone());
        let move_cost = move_cost(self.system, &schedule);
        let (mut best, mut last) = (schedule.clone(), schedule);
        let mut widened = false;
        for _ in 0..MENDING_PASSES {
            (self.request.progress)("mending small breaches");
            let next = self.near(&last, radius, move_cost);
            last = match self.note_stop(next) {
                Err(Failure::Interrupted | Failure::TimeLimit) => break,
                other => other?,
            };
            if last.merit < best.merit {
                best = last.clone();
            }
            if last.expected.breach > foreseen * 1.01 + 1.0 && !std::mem::replace(&mut widened, true) {
                radius = 1.0;
            } else if surprised(&last) {
                radius *= MENDING_SHRINK;
            } else {
                break;
            }
        }
        // The cost of moving would distort the duals.
        best.expected.water_value = water_value;
        Ok(best)
    }
}

/// Per m3/s and hour: more than a small move usually gains, and far less than a penalty.
fn move_cost(system: &System, schedule: &Schedule) -> f64 {
    const SHARE_OF_INCOME: f64 = 0.2;
    let grid = &system.water.grid;
    let flows = schedule.state.plan.unit_flow.iter().flat_map(|flows| flows.iter().enumerate());
    let flow_hours: f64 = flows.map(|(step, flow)| flow * grid.hours(step)).sum();
    let income = schedule.objective.parts.iter().filter(|part| matches!(part.0, "market_sale_buy" | "load_value"));
    (SHARE_OF_INCOME * income.map(|part| part.1.abs()).sum::<f64>() / flow_hours.max(1.0)).max(1e-3)
}
