//! Convex costs: the curve that earns the most at every price, and tables without the points that never pay.

use super::generator::NO_POWER;
use super::table::CostTable;
use super::walk::{Choices, Offer, Place};

/// The corners of the lower hull of points (x, y), each with the slopes before and after it.
fn corners<T: Copy>(mut items: Vec<T>, position: impl Fn(T) -> (f64, f64)) -> Vec<(T, [f64; 2])> {
    // Points on a straight stretch stay, whatever the rounding.
    const STRAIGHT: f64 = 1e-7;
    let slope = |from: T, to: T| (position(to).1 - position(from).1) / (position(to).0 - position(from).0);
    items.sort_by(|&one, &other| position(one).0.total_cmp(&position(other).0));
    items.dedup_by(|next, kept| {
        let is_same = position(*next).0 - position(*kept).0 < NO_POWER;
        *kept = if is_same && position(*next).1 < position(*kept).1 { *next } else { *kept };
        is_same
    });
    let mut hull: Vec<T> = Vec::new();
    for item in items {
        while matches!(hull[..], [.., before, last] if slope(before, last) > slope(last, item) + STRAIGHT) {
            hull.pop();
        }
        hull.push(item);
    }
    let mut slopes = vec![f64::NEG_INFINITY];
    hull.windows(2).for_each(|pair| slopes.push(slope(pair[0], pair[1]).max(slopes[slopes.len() - 1])));
    slopes.push(f64::INFINITY);
    hull.into_iter().zip(slopes.windows(2)).map(|(item, slopes)| (item, [slopes[0], slopes[1]])).collect()
}

pub fn most_profitable(choices: &Choices) -> Vec<Offer> {
    let tables = choices.tables.iter().enumerate();
    let places = tables.flat_map(|(index, table)| (0..table.points.len()).map(move |point| (index, point))).collect();
    let corners = corners(places, |place: Place| (choices.point(place).power, choices.cost(place)));
    let mut offers: Vec<Offer> = Vec::new();
    for (index, &(place, [before, after])) in corners.iter().enumerate() {
        let neighbours = [index.checked_sub(1), Some(index + 1)].map(|index| Some(corners.get(index?)?.0));
        let [jumps_in, jumps_out] =
            neighbours.map(|other| other.is_some_and(|other| !choices.are_neighbours(place, other)));
        let is_smooth = neighbours.iter().flatten().any(|&other| choices.are_neighbours(place, other));
        let own = (is_smooth || corners.len() == 1).then(|| choices.point(place).marginal_cost.clamp(before, after));
        let mut prices: Vec<f64> =
            [jumps_in.then_some(before), own, jumps_out.then_some(after)].into_iter().flatten().collect();
        prices.dedup_by(|next, kept| *next - *kept < 1e-7);
        prices.truncate(if choices.vertical_steps || !jumps_out { 3 } else { (prices.len() - 1).max(1) });
        offers.extend(prices.into_iter().map(|price| Offer { place, price }));
    }
    offers
}

/// Drops the points above the hull of flow by output. No marginal cost then lies below the one before it.
pub fn make_convex(table: &mut CostTable) {
    let points = std::mem::take(&mut table.points);
    let kept = corners((0..points.len()).collect(), |place| (points[place].power, points[place].flow));
    let cost = |place: usize| points[place].average_cost * points[place].power;
    let chord = |pair: &[(usize, [f64; 2])]| {
        (cost(pair[1].0) - cost(pair[0].0)) / (points[pair[1].0].power - points[pair[0].0].power)
    };
    let chords: Vec<f64> =
        [f64::NEG_INFINITY].into_iter().chain(kept.windows(2).map(chord)).chain([f64::INFINITY]).collect();
    for (&(place, _), chords) in kept.iter().zip(chords.windows(2)) {
        let mut point = points[place].clone();
        point.marginal_cost = point.marginal_cost.min(chords[1]).max(chords[0]);
        table.points.push(point);
    }
}
