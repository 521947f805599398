//! The curves of one plant in one step.

use super::combinations::{self, MOST_SUBSETS};
use super::generator::NO_POWER;
use super::hull;
use super::situation::Situation;
use super::table::{Combination, CostTable, Point};
use super::walk::{Choices, Offer};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Sets {
    #[default]
    Nested,
    Running,
    All,
}

/// How a best-profit curve is made.
#[derive(Clone, Copy, Debug, Default)]
pub struct Method {
    pub sets: Sets,
    pub most_profitable: bool,
    pub from_zero: bool,
    pub market_reference: bool,
    pub no_vertical_steps: bool,
}

/// Which tables of marginal cost are made, besides that of the running units.
#[derive(Clone, Copy, Debug, Default)]
pub struct Selection {
    pub up: bool,
    pub down: bool,
    pub convex: bool,
}

/// What one generator does at a point of a curve.
#[derive(Clone, Copy, Default)]
pub struct Share {
    pub power: f64,
    pub flow: f64,
    /// Counted from 1; 0 while it stands.
    pub mode: usize,
}

pub struct Bid {
    pub price: f64,
    pub power: f64,
    pub flow: f64,
    pub average_cost: f64,
    /// The starts and stops that lead here from the reference point.
    pub commitment_cost: f64,
    /// By generator.
    pub shares: Vec<Share>,
}

#[derive(Default)]
pub struct StepCurves {
    pub step: usize,
    /// By generator: its output at the reference point, and the reserves that it holds.
    pub generators: Vec<(f64, [f64; 8])>,
    /// MW per m3/s if nothing were lost.
    pub ideal_yield: f64,
    pub tables: Vec<CostTable>,
    pub bids: Vec<Bid>,
    /// What the user should know of these curves.
    pub remarks: Vec<String>,
}

impl StepCurves {
    fn new(situation: &Situation, step: usize) -> Self {
        let generators = situation.generators.iter().map(|generator| (generator.reference, generator.reserves));
        let pumping = "its pumps are held as planned, and no generator starts beside them";
        Self {
            step,
            generators: generators.collect(),
            ideal_yield: situation.ideal_yield(),
            remarks: situation.is_pumping().then(|| pumping.to_owned()).into_iter().collect(),
            ..Self::default()
        }
    }

    pub(super) fn marginal_costs(situation: &Situation, step: usize, selection: Selection, pieces: [usize; 2]) -> Self {
        let running = combinations::running(situation).len();
        let is_wanted = |set: &Vec<usize>| {
            !set.is_empty() && (set.len() <= running || selection.up) && (set.len() >= running || selection.down)
        };
        let sets = combinations::nested(situation).into_iter().filter(is_wanted);
        let mut tables: Vec<CostTable> =
            sets.map(|set| Combination::new(situation, set).coarse_table(pieces)).collect();
        tables.iter_mut().filter(|_| selection.convex).for_each(hull::make_convex);
        Self { tables, ..Self::new(situation, step) }
    }

    pub(super) fn best_profit(situation: &Situation, step: usize, method: Method, fewest_points: usize) -> Self {
        let mut curves = Self::new(situation, step);
        let sets = curves.sets(situation, method.sets);
        let running =
            if method.from_zero { combinations::obligatory(situation) } else { combinations::running(situation) };
        let wanted: f64 = curves.generators.iter().map(|generator| generator.0).filter(|_| !method.from_zero).sum();
        let combinations: Vec<Combination> = sets.iter().map(|set| Combination::new(situation, set.clone())).collect();
        let reachable = combinations.iter().enumerate().filter_map(|(set, one)| Some((set, one.nearest(wanted)?)));
        let distance = |&(set, power): &(usize, f64)| if sets[set] == running { -1.0 } else { (power - wanted).abs() };
        let start = reachable.min_by(|one, other| distance(one).total_cmp(&distance(other)));
        let table = |(set, combination): (usize, &Combination)| {
            combination.even_table(fewest_points, start.filter(|start| start.0 == set).map(|start| start.1))
        };
        let mut tables: Vec<CostTable> = combinations.iter().enumerate().map(table).collect();
        let place = start.and_then(|(set, power)| {
            let off = |point: &usize| (tables[set].points[*point].power - power).abs();
            Some((set, (0..tables[set].points.len()).min_by(|one, other| off(one).total_cmp(&off(other)))?))
        });
        let Some(place) = place else {
            curves.remarks.push("no output meets all of its limits, so it has no curve".to_owned());
            return curves;
        };
        const NEAR: f64 = 0.1;
        if !method.from_zero
            && (sets[place.0] != running || (tables[place.0].points[place.1].power - wanted).abs() > NEAR)
        {
            curves
                .remarks
                .push("the reference output is out of reach, so the curve starts as near it as it can".to_owned());
        }
        let paid: Vec<f64> = sets.iter().map(|set| commitment_cost(situation, &sets[place.0], set)).collect();
        let choices = Choices {
            tables: &tables,
            switching: paid.iter().map(|cost| cost / situation.sold_hours).collect(),
            reference: Offer { place, price: curves.reference_price(situation, method, &tables, place) },
            vertical_steps: !method.no_vertical_steps,
        };
        let offers = if method.most_profitable { hull::most_profitable(&choices) } else { choices.walk() };
        curves.bids = offers
            .iter()
            .map(|offer| bid(situation, choices.point(offer.place), offer.price, paid[offer.place.0]))
            .collect();
        curves.check(offers.iter().map(|&offer| choices.profit(offer)));
        tables.iter_mut().flat_map(|table| &mut table.points).for_each(|point| point.loads = Vec::new());
        tables.retain(|table| !table.members.is_empty() && !table.points.is_empty());
        if method.from_zero {
            let shares = &curves.bids[0].shares;
            curves.generators.iter_mut().zip(shares).for_each(|(generator, share)| generator.0 = share.power);
        }
        Self { tables, ..curves }
    }

    fn sets(&mut self, situation: &Situation, sets: Sets) -> Vec<Vec<usize>> {
        match sets {
            Sets::Nested => combinations::nested(situation),
            Sets::Running => vec![combinations::running(situation)],
            Sets::All => combinations::all(situation).unwrap_or_else(|| {
                self.remarks.push(format!("it has more than {MOST_SUBSETS} combinations, so its units start in order"));
                combinations::nested(situation)
            }),
        }
    }

    fn reference_price(
        &mut self,
        situation: &Situation,
        method: Method,
        tables: &[CostTable],
        place: (usize, usize),
    ) -> f64 {
        if method.market_reference && situation.market_price.is_finite() {
            return situation.market_price;
        } else if method.market_reference {
            self.remarks.push("its market has no sale price, so the reference point is at its own cost".to_owned());
        }
        if !tables[place.0].members.is_empty() {
            return tables[place.0].points[place.1].marginal_cost;
        }
        // An idle plant starts at a price of zero, unless it is paid to run.
        let points = tables.iter().flat_map(|table| &table.points);
        points.map(|point| point.marginal_cost.min(point.average_cost)).fold(0.0, f64::min)
    }

    /// Bids go to the market unseen, so each finished curve is held to what it promises.
    fn check(&mut self, mut profits: impl Iterator<Item = f64>) {
        const ROUNDING: f64 = 0.01;
        let is_sound = |bid: &Bid| {
            let sum: f64 = bid.shares.iter().map(|share| share.power).sum();
            (bid.price + bid.average_cost + bid.flow).is_finite() && (sum - bid.power).abs() < ROUNDING
        };
        let rises = |one: &Bid, next: &Bid| one.price <= next.price + 1e-6 && one.power <= next.power + NO_POWER;
        for (holds, fault) in [
            (self.bids.iter().all(is_sound), "has a point that does not add up"),
            (self.bids.is_sorted_by(rises), "falls"),
            (profits.all(|profit| profit > -ROUNDING), "has a point that loses money"),
        ] {
            self.remarks.extend((!holds).then(|| format!("the curve {fault}; do not bid it")));
        }
    }
}

fn commitment_cost(situation: &Situation, from: &[usize], to: &[usize]) -> f64 {
    let starts = to.iter().filter(|place| !from.contains(place)).map(|&place| situation.generators[place].start_cost);
    let stops = from.iter().filter(|place| !to.contains(place)).map(|&place| situation.generators[place].stop_cost);
    starts.chain(stops).fold(0.0, |sum, cost| sum + cost)
}

fn bid(situation: &Situation, point: &Point, price: f64, commitment_cost: f64) -> Bid {
    let mut shares = vec![Share::default(); situation.generators.len()];
    for load in &point.loads {
        let mode = situation.generators[load.generator].zones[load.zone].mode + 1;
        shares[load.generator] = Share { power: load.power, flow: load.flow, mode };
    }
    Bid { price, power: point.power, flow: point.flow, average_cost: point.average_cost, commitment_cost, shares }
}
