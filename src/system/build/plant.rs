//! Plants: their place in the watercourse, and their losses.

use super::{Builder, role, unit};
use crate::catalog::Kind;
use crate::model::Role;
use crate::physics::{CurveLoss, Destination, Plant};
use crate::system::input::Item;

impl Builder<'_> {
    pub(super) fn plants(&mut self) {
        let numbers = self.input.all(Kind::Plant).enumerate().map(|(index, item)| (item.id, index));
        self.parts.plants = numbers.collect();
        for item in self.input.all(Kind::Plant) {
            let plant = self.plant(item);
            // It joins the water at the intake; a rule sees to it that none of it stays there.
            let unregulated = item.cost("unregulated_inflow", 0.0);
            self.water.nodes[plant.intake].inflow.iter_mut().zip(unregulated).for_each(|(sum, flow)| *sum += flow);
            if !item.has("outlet_line") && plant.tailwater.is_none() {
                self.check_fall_to_the_sea(item, &plant);
            }
            self.water.plants.push(plant);
        }
    }

    /// A forgotten outlet makes the head, and so the power, several times too large.
    fn check_fall_to_the_sea(&self, item: Item, plant: &Plant) {
        let Some(storage) = &self.water.nodes[plant.intake].storage else { return };
        let modes = plant.units.iter().flat_map(|&unit| &self.water.units[unit].modes);
        let rated = modes.flat_map(|mode| &mode.efficiency.references).copied().fold(0.0, f64::max);
        let head = storage.level.extended(storage.start_volume);
        if rated > 0.0 && head > 2.0 * rated {
            item.warn(
                "",
                format_args!(
                    "has no `outlet_line`, so its head is {head:.0} m; its turbine curves are for {rated} m at most"
                ),
            );
        }
    }

    fn plant(&mut self, item: Item) -> Plant {
        let index = self.parts.plants[&item.id];
        let tailwater = match self.destination(item) {
            Destination::Node(node) => Some(node),
            _ => None,
        };
        let mut penstock_loss = item.numbers("penstock_loss");
        let members = item.joined(&[Kind::Generator, Kind::Pump]);
        let mut units: Vec<_> =
            members.iter().map(|&member| unit::read(member, item, index, penstock_loss.len())).collect();
        penstock_loss.resize(penstock_loss.len().max(1), 0.0);
        for place in 0..units.len() {
            units[place].own_penstock =
                units.iter().filter(|other| other.penstock == units[place].penstock).count() == 1;
            self.parts.units.insert(units[place].object, self.water.units.len() + place);
        }
        if units.is_empty() {
            item.warn("", "has no generators or pumps");
        }
        let first = self.water.units.len();
        self.water.units.extend(units);

        let reservoirs = item.above().into_iter().filter(|above| above.kind() == Kind::Reservoir);
        let gates =
            reservoirs.flat_map(Item::below).filter(|&gate| gate.kind() == Kind::Gate && role(gate) == Role::Bypass);
        let bypasses =
            gates.filter_map(|gate| self.parts.ways.get(&gate.id)).flat_map(|way| way.conduits.clone()).collect();
        let curve_loss = |name: &str, default: bool| {
            Some(CurveLoss {
                curves: item.family(name)?,
                with_bypass: item.flag(&format!("{name}_from_bypass_flag"), default),
            })
        };
        let shared_outlet = |outlet: Item| {
            let others = outlet.joined(&[Kind::Plant]).into_iter().filter(|other| other.id != item.id);
            (
                outlet.not_negative("loss_factor").unwrap_or(0.0),
                others.map(|other| self.parts.plants[&other.id]).collect(),
            )
        };
        Plant {
            object: item.id,
            units: (first..self.water.units.len()).collect(),
            tailwater,
            outlet_line: item.number("outlet_line").unwrap_or(0.0),
            intake_line: item.series_or("intake_line", f64::NAN),
            tides: item.series_or("tides", 0.0),
            // The segments of a main tunnel lie in series.
            main_loss: item.numbers("main_loss").iter().sum(),
            penstock_loss,
            intake_loss: curve_loss("intake_loss", false),
            tailrace_loss: curve_loss("tailrace_loss", self.input.setting("bypass_loss") > 0.0),
            bypasses,
            shared_outlets: item.joined(&[Kind::PlantOutlet]).into_iter().map(shared_outlet).collect(),
            intake: self.inlet(item),
            outlet: self.delayed_destination(item),
        }
    }
}
