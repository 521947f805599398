//! Pins, which hold an outlet to one side of its crest in each step, and their memory from one problem to the next.

use std::cell::LazyCell;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::formulation::Formulation;
use crate::model::ObjectId;
use crate::physics::{Conduit, Plan, State, simulate};
use crate::solver::Solution;
use crate::system::System;

/// By conduit: the state whose side of the crest the outlet must keep.
pub type Pins = Vec<Option<Arc<State>>>;

/// Further pins for the `outlets` that a solution lets run below their crests. Either that water has another way out,
/// and the levels can stay as they are, or it rises over the crest. The second guess is left out if it is the same.
pub fn guesses(
    formulation: &Formulation,
    (solution, plan): (&Solution, &Plan),
    pins: &Pins,
    outlets: &[usize],
) -> (Pins, Option<Pins>) {
    let risen = simulate(&formulation.system.water, plan, false);
    let same = formulation.at_planned_levels(solution, risen.clone());
    let differs = |&outlet: &usize| {
        same.plan.flow[outlet].iter().zip(&risen.plan.flow[outlet]).any(|(one, other)| (*one > 0.0) != (*other > 0.0))
    };
    let differ = outlets.iter().any(differs);
    let [same, risen] = [same, risen].map(Arc::new).map(|state| {
        let mut pins = pins.clone();
        outlets.iter().for_each(|&outlet| pins[outlet] = Some(Arc::clone(&state)));
        pins
    });
    if differ { (same, Some(risen)) } else { (risen, None) }
}

/// The outlets that had to be pinned. A pin that cost nothing is kept, with the stamp of its system.
#[derive(Clone, Default)]
pub struct Pinned(FxHashMap<ObjectId, Option<(u64, Arc<State>)>>);

impl Pinned {
    pub fn note(&mut self, system: &System, pins: &Pins, are_free: bool) {
        for (conduit, (data, pin)) in system.water.conduits.iter().zip(pins).enumerate() {
            // With binaries, a pin that costs something has to be weighed against them each time.
            if let Some(pin) = pin.as_ref().filter(|_| are_free || !system.has_crest_binaries(conduit)) {
                self.0.insert(data.object, are_free.then(|| (system.stamp, Arc::clone(pin))));
            }
        }
    }

    /// The pins to start with: those that were kept, and a dry one for each such outlet that is dry in `reference`.
    pub fn pins(&self, system: &System, reference: &State) -> Pins {
        let shared = LazyCell::new(|| Arc::new(reference.clone()));
        let pin = |(conduit, data): (usize, &Conduit)| match self.0.get(&data.object)? {
            _ if reference.plan.flow[conduit].iter().all(|&flow| flow == 0.0) => Some(Arc::clone(&shared)),
            kept => kept.as_ref().filter(|kept| kept.0 == system.stamp).map(|kept| Arc::clone(&kept.1)),
        };
        system.water.conduits.iter().enumerate().map(pin).collect()
    }
}
