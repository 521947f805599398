//! No unit need deliver more than is asked of it:  delivery <= what is wanted x running.
//!
//! That takes nothing from a schedule. But without it the relaxation meets a small obligation with a small share of a
//! large unit, and says little about which units must run.

use super::{Case, Family, PRODUCTS, Provider, limits};
use crate::system::input::Item;
use crate::system::{Measure, Price, Program, Quantity, Rule, Scale};

impl Provider<'_> {
    /// Adds an obligation or a schedule, by step, to what the unit may have to deliver of a product.
    pub(super) fn want(&mut self, product: usize, amounts: impl ExactSizeIterator<Item = f64>) {
        self.wanted[product].resize(amounts.len(), 0.0);
        self.wanted[product].iter_mut().zip(amounts).for_each(|(wanted, amount)| *wanted += amount.max(0.0));
    }

    pub(super) fn most(&self, product: usize, step: usize) -> f64 {
        self.delivery(product, step).map_or(0.0, |_| self.wanted[product][step].min(self.ceiling))
    }
}

/// Raises what is wanted by every other reason to deliver, and states the limit.
pub fn write(case: Case, program: &mut Program, provider: &mut Provider) {
    if provider.deliveries.iter().all(Vec::is_empty) {
        return;
    }
    let (item, unit) = (provider.item, provider.unit);
    let plant = case.input.item(case.water.plants[case.water.units[unit].plant].object);
    let pays_for_changes =
        PRODUCTS.map(|product| limits::ramping_costs(case, provider, product).iter().flatten().any(|&cost| cost > 0.0));
    for ((product, wanted), pays_for_changes) in PRODUCTS.into_iter().zip(&mut provider.wanted).zip(pays_for_changes) {
        wanted.resize(case.water.steps(), 0.0);
        let given = |owner: Item, suffix: &str| {
            let name = format!("{}_{suffix}", product.name);
            owner.has(&name).then(|| owner.series(&name)).flatten().unwrap_or_default()
        };
        for least in [given(item, "min"), given(plant, "min")] {
            wanted.iter_mut().zip(least).for_each(|(wanted, least)| *wanted = wanted.max(least));
        }
        // RR may come from a start or a stop, which gives all or nothing.
        if product.family == Family::Rr || given(item, "cost").iter().any(|&cost| cost < 0.0) {
            wanted.fill(f64::INFINITY);
        } else if pays_for_changes {
            let most = wanted.iter().copied().fold(0.0, f64::max);
            wanted.fill(most);
        }
    }
    // The products come in pairs, up and down.
    for (pair, products) in provider.wanted.chunks_mut(2).zip(PRODUCTS.chunks(2)) {
        if let ([up, down], true) = (pair, provider.is_symmetric[products[0].family as usize]) {
            up.iter_mut().zip(down).for_each(|(up, down)| (*up, *down) = (up.max(*down), up.max(*down)));
        }
    }
    let rule = program.rule(Rule::new(item.id, "headroom", Scale::Power).shared().lazy());
    for product in (0..PRODUCTS.len()).filter(|&product| !provider.deliveries[product].is_empty()) {
        for step in case.steps().filter(|&step| provider.wanted[product][step] < provider.ceiling) {
            if let Some(delivery) = provider.delivery(product, step) {
                let most = Quantity::unit(unit, Measure::Running, step) * provider.wanted[product][step];
                program.at_most(rule, step, delivery - most, 0.0, Price::Exact);
            }
        }
    }
}
