//! Interlocks. A member is a tunnel, or another interlock, which is open while any of its own members is.
//!
//! With open(t) for each member:  min_open <= the sum of open(t) <= max_open,
//! and the plants below stand for the switch time after a member closes.

use rustc_hash::FxHashMap;

use super::Case;
use super::shapes::{Side, change};
use super::tunnel::initial_opening;
use crate::catalog::Kind;
use crate::model::ObjectId;
use crate::system::input::Item;
use crate::system::{Expression, Measure, Price, Program, Quantity, Rule, Scale};

/// A continuous gate counts as open from this opening factor.
const AJAR: f64 = 0.01;

#[derive(Clone)]
struct Member {
    /// By step, one or zero.
    open: Vec<Expression>,
    initially_open: Option<bool>,
    /// The units that it feeds.
    units: Vec<usize>,
}

/// The members of each interlock that is written, and `None` for one that waits for its sub-groups.
type Written = FxHashMap<ObjectId, Option<Vec<Member>>>;

pub fn write(case: Case, program: &mut Program) {
    let mut written = Written::default();
    for item in case.all(Kind::InterlockConstraint) {
        interlock(case, program, &mut written, item);
    }
}

/// An interlock's members, each with whether it is connected to the interlock rather than from it.
///
/// Of two interlocks, the one that the connection comes from is the member, unless it would be left with none itself.
fn members(item: Item) -> Vec<(Item, bool)> {
    let has_members =
        |lock: Item| !lock.joined(&[Kind::Tunnel]).is_empty() || lock.connections().any(|link| link.to == lock.id);
    let member = |link: &crate::model::Connection| {
        let is_forward = link.to == item.id;
        let other = item.input.item(if is_forward { link.from } else { link.to });
        let belongs = other.kind() == Kind::Tunnel || has_members(item.input.item(link.from)) == is_forward;
        belongs.then_some((other, is_forward))
    };
    item.connections().filter_map(member).collect()
}

fn interlock(case: Case, program: &mut Program, written: &mut Written, item: Item) -> Vec<Member> {
    if let Some(known) = written.get(&item.id) {
        if known.is_none() {
            item.error("", "is a member of itself, by way of other interlocks");
        }
        return known.clone().unwrap_or_default();
    }
    written.insert(item.id, None);
    let times =
        ["backward_switch_time", "forward_switch_time"].map(|name| (name, item.not_negative(name).unwrap_or(0.0)));
    let mut all = Vec::new();
    for (other, is_forward) in members(item) {
        let member = if other.kind() == Kind::Tunnel {
            tunnel(case, program, item, other)
        } else {
            let inner = interlock(case, program, written, other);
            sub_group(case, program, other, &inner)
        };
        switch_time(case, program, item, &member, times[usize::from(is_forward)]);
        all.push(member);
    }
    for (name, side) in [("min_open", Side::Min), ("max_open", Side::Max)] {
        let rule = Rule::new(item.id, name, Scale::Count);
        program.bound(rule, side, item.series(name), |step| open_count(&all, step), |_| Price::Hard);
    }
    written.insert(item.id, Some(all.clone()));
    all
}

fn open_count(members: &[Member], step: usize) -> Expression {
    members.iter().map(|member| member.open[step].clone()).sum()
}

fn tunnel(case: Case, program: &mut Program, lock: Item, tunnel: Item) -> Member {
    let (conduit, units) = (case.parts.ways[&tunnel.id].conduits[0], units_below(case, tunnel));
    let Some(gate) = &case.water.conduits[conduit].gate else {
        tunnel.warn("", format_args!("has no `gate_opening_curve`, so {} counts it as always open", lock.object));
        return Member { open: vec![1.0.into(); case.water.steps()], initially_open: Some(true), units };
    };
    let narrowest = gate.setting.y.iter().copied().filter(|&opening| opening > 0.0).fold(1.0, f64::min);
    let least = if gate.discrete { narrowest } else { narrowest.min(AJAR) };
    let rule = program.rule(Rule::new(tunnel.id, "interlocked", Scale::Count));
    let open: Vec<Quantity> = case.steps().map(|step| program.binary(rule, step)).collect();
    for step in case.steps() {
        program.at_most(rule, step, Quantity::Setting(conduit, step) - open[step], 0.0, Price::Hard);
        program.at_least(rule, step, Quantity::Setting(conduit, step) - open[step] * least, 0.0, Price::Hard);
    }
    let initially_open = initial_opening(tunnel, gate).map(|opening| opening > 0.0);
    Member { open: open.into_iter().map(Expression::from).collect(), initially_open, units }
}

/// each member's open(t) <= open(t) <= their sum.
fn sub_group(case: Case, program: &mut Program, item: Item, members: &[Member]) -> Member {
    let rule = program.rule(Rule::new(item.id, "any_open", Scale::Count));
    let any_open = |step: usize| {
        let open = program.decision(rule, step, 0.0, 1.0);
        for member in members {
            program.at_least(rule, step, open - member.open[step].clone(), 0.0, Price::Exact);
        }
        program.at_most(rule, step, open - open_count(members, step), 0.0, Price::Exact);
        open.into()
    };
    let states = || members.iter().map(|member| member.initially_open);
    let was_open = states().any(|open| open == Some(true));
    let initially_open = (was_open || states().all(|open| open.is_some())).then_some(was_open);
    let mut units: Vec<usize> = members.iter().flat_map(|member| member.units.clone()).collect();
    units.sort_unstable();
    units.dedup();
    Member { open: case.steps().map(any_open).collect(), initially_open, units }
}

fn switch_time(case: Case, program: &mut Program, item: Item, member: &Member, (name, hours): (&'static str, f64)) {
    let rule = program.rule(Rule::new(item.id, name, Scale::Count).shared());
    let elapsed = |step: usize| case.water.grid.elapsed_hours(step);
    for step in case.steps() {
        let opened = change(|step| member.open[step].clone(), member.initially_open.map(f64::from), step);
        let Some(opened) = opened else { continue };
        for later in (step..case.water.steps()).take_while(|&later| elapsed(later) - elapsed(step) < hours) {
            for &unit in &member.units {
                let running = Quantity::unit(unit, Measure::Running, later);
                program.at_most(rule, later, running - opened.clone(), 1.0, Price::Hard);
            }
        }
    }
}

/// The units of the plants that a tunnel feeds with no reservoir between.
fn units_below(case: Case, tunnel: Item) -> Vec<usize> {
    let mut reached = vec![tunnel];
    let mut place = 0;
    while let Some(&item) = reached.get(place) {
        for next in if item.kind() == Kind::Tunnel { item.below() } else { Vec::new() } {
            if reached.iter().all(|seen| seen.id != next.id) {
                reached.push(next);
            }
        }
        place += 1;
    }
    reached
        .iter()
        .filter_map(|item| case.parts.plants.get(&item.id))
        .flat_map(|&plant| case.water.plants[plant].units.clone())
        .collect()
}
