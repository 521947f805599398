//! The worth of the water that is left at the end.
//!
//! global value = local value per MWh x conversion factor + global value below the plant.
//! end value = the integral of the marginal value up to the end volume, or the least of the cuts.

use rustc_hash::{FxHashMap, FxHashSet};

use super::market::owned_share;
use super::{Case, cuts};
use crate::catalog::Kind;
use crate::model::{Role, Value};
use crate::physics::{Bounds, Running, State, Station, Table, VOLUME_PER_FLOW_HOUR};
use crate::system::build::role;
use crate::system::input::Item;
use crate::system::{Expression, Price, Program, Quantity, Rule, Scale};

/// Each reservoir's marginal value at its start volume, by node.
pub type Marginals = FxHashMap<usize, f64>;

pub fn write(case: Case, program: &mut Program) {
    let rest = State::at_rest(case.water, 1);
    for item in case.all(Kind::Reservoir) {
        let (factor, below) =
            first_plant(item, item, &mut FxHashSet::default()).map_or((0.0, None), |(plant, above)| {
                let index = case.parts.plants[&plant.id];
                let below = next_reservoir(plant).map(|below| case.parts.nodes[&below.id]);
                (conversion_factor(case, &rest, plant, index, case.parts.nodes[&above.id]), below)
            });
        program.conversions.insert(case.parts.nodes[&item.id], (factor, below));
        program.constant(item.id, "energy_conversion_factor", Value::Double(factor));
    }
    for item in case.all(Kind::Junction) {
        let below = next_reservoir(item).map(|below| case.parts.nodes[&below.id]);
        program.conversions.insert(case.parts.nodes[&item.id], (0.0, below));
    }
    let mut marginals = cuts::write(case, program);
    for (node, _) in case.water.reservoirs() {
        value_reservoir(case, program, &mut marginals, node);
    }
    value_transit(case, program, &marginals);
}

/// The ways out of an object, the main one first.
fn outlets(item: Item) -> Vec<Item> {
    let rank = |next: &Item| match next.kind() {
        // Water does not run down through a pumping station.
        Kind::Plant if next.joined(&[Kind::Generator]).is_empty() => 6,
        Kind::Plant => 0,
        Kind::River if next.number("main_river") == Some(1.0) => 1,
        Kind::River => 3,
        Kind::Gate => match role(*next) {
            Role::Standard => 3,
            Role::Bypass => 4,
            Role::Spill => 5,
        },
        _ => 2,
    };
    let mut outlets = item.below();
    outlets.sort_by_cached_key(rank);
    outlets
}

/// The first plant downstream, and the last reservoir on the way to it.
fn first_plant<'a>(
    item: Item<'a>,
    above: Item<'a>,
    seen: &mut FxHashSet<crate::model::ObjectId>,
) -> Option<(Item<'a>, Item<'a>)> {
    if item.kind() == Kind::Plant {
        return Some((item, above));
    }
    let above = if item.kind() == Kind::Reservoir { item } else { above };
    seen.insert(item.id).then(|| outlets(item).into_iter().find_map(|next| first_plant(next, above, seen)))?
}

/// The reservoir that water reaches next on its main way down.
fn next_reservoir(item: Item) -> Option<Item> {
    let mut seen = FxHashSet::default();
    let route = std::iter::successors(Some(item), |&item| outlets(item).into_iter().find(|next| seen.insert(next.id)));
    route.skip(1).find(|next| next.kind() == Kind::Reservoir)
}

/// MWh per Mm3 with the most efficient unit alone at its best point, at the start levels.
fn conversion_factor(case: Case, rest: &State, item: Item, plant: usize, above: usize) -> f64 {
    const MWH_PER_MM3_AT_ONE_KWH_PER_M3: f64 = 1000.0;
    let water = case.water;
    let share = owned_share(item);
    if let Some(factor) = item.not_negative("prod_factor").filter(|&factor| factor > 0.0) {
        return factor * MWH_PER_MM3_AT_ONE_KWH_PER_M3 * share;
    }
    let mut station = Station::new(water, rest, plant, 0);
    station.upper = rest.head[above][0];
    // Efficiency, then factor: the second breaks ties, so that the order of the units does not matter.
    let mut best = (0.0, 0.0);
    for &unit in water.plants[plant].units.iter().filter(|&&unit| !water.units[unit].pump) {
        for (mode, data) in water.units[unit].modes.iter().enumerate() {
            let points = data.efficiency.tables.iter().flat_map(Table::points);
            for (flow, efficiency) in points.filter(|point| point.0 > 0.0) {
                let mut alone = [Running { bounds: Bounds::NONE, ..station.running(unit, mode, flow) }];
                let point = (efficiency, station.power_at(&mut alone, 0, flow) / flow / VOLUME_PER_FLOW_HOUR);
                best = if point > best { point } else { best };
            }
        }
    }
    (best.1 * share).max(0.0)
}

/// The attributes in which a reservoir has a local value. Dumps write a zero where there is none.
pub fn local_values(reservoir: Item) -> impl Iterator<Item = &'static str> {
    let is_given = move |name: &&str| reservoir.value(name).is_some_and(|value| value.as_number() != Some(0.0));
    ["energy_value_table", "energy_value_input"].into_iter().filter(is_given)
}

/// Values a reservoir that no cut covers, after the one below it. Returns its marginal value at the start.
fn value_reservoir(case: Case, program: &mut Program, marginals: &mut Marginals, node: usize) -> f64 {
    if let Some(&marginal) = marginals.get(&node) {
        return marginal;
    }
    marginals.insert(node, 0.0);
    let (item, storage) = (case.input.item(case.water.nodes[node].object), case.water.nodes[node].storage.as_ref());
    let start = storage.map_or(0.0, |storage| storage.start_volume);
    let (factor, below) = program.conversions[&node];
    let global = item.table("water_value_input");
    let given: Vec<&str> = global.iter().map(|_| "water_value_input").chain(local_values(item)).collect();
    for name in given.iter().skip(1) {
        item.ignore(name, &format!("`{}` values this reservoir", given[0]));
    }
    let table = global.unwrap_or_else(|| {
        let local = item.table("energy_value_table").unwrap_or_else(|| {
            let value = item.number("energy_value_input");
            if value.is_none() {
                item.warn("", "has no water value; its local value is taken to be 0");
            }
            Table { x: vec![0.0], y: vec![value.unwrap_or(0.0)] }
        });
        let below = below.map_or(0.0, |below| value_reservoir(case, program, marginals, below));
        Table { y: local.y.iter().map(|value| value * factor + below).collect(), ..local }
    });
    let marginal = table.y[table.x.partition_point(|&from| from <= start).saturating_sub(1)];
    marginals.insert(node, marginal);
    if table.x.len() == 1 {
        program.constant(item.id, "calc_global_water_value", Value::Double(marginal));
    }
    let end = Quantity::Volume(node, case.water.steps());
    let rule = program.rule(Rule::new(item.id, "end_value", Scale::Volume).part("rsv_end_value"));
    let worth = if table.x.len() == 1 { end * marginal } else { tabulated(case, program, item, end, &table) };
    program.cost(rule, case.last_step(), worth, -1.0);
    let start_value = integral(&table, start);
    program.start_value += start_value;
    let change = table.clone();
    program.at_end(item.id, "end_value", move |solved| -integral(&table, solved.value(end)));
    program.at_end(item.id, "change_in_end_value", move |solved| start_value - integral(&change, solved.value(end)));
    marginal
}

/// Each marginal value holds from its volume to the next; the first from zero, the last without end.
fn pieces(table: &Table) -> impl Iterator<Item = (f64, f64, f64)> {
    let edge =
        |place: usize| if place == 0 { 0.0 } else { table.x.get(place).map_or(f64::INFINITY, |edge| edge.max(0.0)) };
    table.y.iter().enumerate().map(move |(place, &marginal)| (edge(place), edge(place + 1), marginal))
}

fn integral(table: &Table, volume: f64) -> f64 {
    pieces(table).map(|(from, to, marginal)| marginal * (volume.clamp(from, to) - from)).sum::<f64>()
        + table.y[0] * volume.min(0.0)
}

fn tabulated(case: Case, program: &mut Program, item: Item, end: Quantity, table: &Table) -> Expression {
    let step = case.last_step();
    let rule = program.rule(Rule::new(item.id, "water_value_piece", Scale::Volume));
    // Falling values fill their pieces in order by themselves; others need a switch between each two.
    let falls = table.y.is_sorted_by(|one, next| one >= next);
    let ceiling = 2.0 * table.last_x().max(item.number("max_vol").unwrap_or(0.0));
    let (mut sum, mut worth) = (Expression::default(), Expression::default());
    let mut before: Option<(Quantity, f64)> = None;
    for (from, to, marginal) in pieces(table) {
        let piece = program.decision(rule, step, if before.is_none() { f64::NEG_INFINITY } else { 0.0 }, to - from);
        if let (false, Some((earlier, width))) = (falls, before) {
            let reached = program.binary(rule, step);
            program.at_most(rule, step, piece - reached * (to - from).min(ceiling), 0.0, Price::Hard);
            program.at_least(rule, step, earlier - reached * (width + ceiling), -ceiling, Price::Hard);
        }
        (sum, worth, before) = (sum + piece, worth + piece * marginal, Some((piece, to - from)));
    }
    program.equal(rule, step, sum - end, 0.0, Price::Exact);
    worth
}

/// Water still on its way is worth what it will be worth in the reservoir that it runs to.
fn value_transit(case: Case, program: &mut Program, marginals: &Marginals) {
    let mut arriving: FxHashMap<usize, Expression> = FxHashMap::default();
    for (index, reach) in case.water.reaches.iter().enumerate().filter(|(_, reach)| reach.delay.longest() > 0.0) {
        let item = case.input.item(reach.object);
        let own = (item.kind() == Kind::River).then(|| item.number("delayed_water_energy_value")).flatten();
        let Some(node) = case.water.final_node(reach.to) else {
            if own.is_some() {
                item.ignore("delayed_water_energy_value", "the river leads to no reservoir");
            }
            continue;
        };
        // Water that runs into a junction joins that of the network's reservoirs.
        let cell = case.water.cells[case.water.junctions[node].cell].iter().copied();
        let Some(node) = [node].into_iter().chain(cell).find(|node| marginals.contains_key(node)) else { continue };
        let marginal = own.map_or(marginals[&node], |value| value * program.conversions[&node].0);
        let rule = program.rule(Rule::new(item.id, "in_transit", Scale::Volume).part("vow_in_transit"));
        program.cost(rule, case.last_step(), Quantity::InTransit(index), -marginal);
        arriving.entry(node).or_default().terms.push((Quantity::InTransit(index), -marginal));
    }
    for (node, _) in case.water.reservoirs() {
        if let Some(worth) = arriving.remove(&node) {
            program.at_end(case.water.nodes[node].object, "vow_in_transit", move |solved| solved.of(&worth));
        }
    }
}
