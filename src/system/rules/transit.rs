//! The worth of the water that is still on its way at the end: a fixed price, taken from the reservoir that it runs to.

use std::collections::BTreeMap;

use super::Case;
use super::water_value::{Worth, Worths, receiver};
use crate::catalog::Kind;
use crate::system::input::Item;
use crate::system::{Expression, Program, Quantity, Rule, Scale};

pub fn write(case: Case, program: &mut Program, worths: &Worths) {
    let mut arriving: BTreeMap<usize, Expression> = BTreeMap::new();
    for (index, reach) in case.water.reaches.iter().enumerate().filter(|(_, reach)| reach.delay.longest() > 0.0) {
        let item = case.input.item(reach.object);
        let Some(node) = case.water.final_node(reach.to).and_then(|node| receiver(case, node)) else {
            if item.kind() == Kind::River && item.number("delayed_water_energy_value").is_some() {
                item.ignore("delayed_water_energy_value", "the river leads to no reservoir");
            }
            continue;
        };
        let price = price(item, &worths[&node], program.conversions[&node].0);
        // Water from before the horizon counts only as far as it arrives within it.
        let passing = reach.past.iter().map(|&pulse| reach.delay.under_way(pulse, case.total_hours()) * pulse.flow);
        let volume = Quantity::InTransit(index) - passing.sum::<f64>();
        let part = if worths[&node].table.is_some() { "vow_in_transit" } else { "rsv_end_value" };
        let rule = program.rule(Rule::new(item.id, "in_transit", Scale::Volume).part(part));
        program.cost(rule, case.last_step(), volume.clone(), -price);
        let sum = arriving.entry(node).or_default();
        *sum = std::mem::take(sum) - volume * price;
    }
    for (node, worth) in arriving {
        program.at_end(case.water.nodes[node].object, "vow_in_transit", move |solved| solved.of(&worth));
    }
}

/// Per Mm3 that a river, plant, gate or tunnel has under way. `factor` is the receiving reservoir's MWh per Mm3.
fn price(item: Item, below: &Worth, factor: f64) -> f64 {
    if item.kind() == Kind::River {
        return item.number("delayed_water_energy_value").map_or(below.at_start, |value| value * factor);
    }
    // The fee then stands for all that becomes of the water.
    if item.has("discharge_fee") && item.series_or("discharge_fee", 0.0).iter().any(|&fee| fee != 0.0) {
        return 0.0;
    }
    let takes_middle = item.input.setting("delay_valuation_mode") > 0.0;
    below.table.as_ref().map_or(below.at_start, |table| table.y[if takes_middle { table.y.len() / 2 } else { 0 }])
}
