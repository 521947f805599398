//! Finds the results of an earlier run among the attributes that the catalogue lacks, so that a solve drops them.

use super::Intake;
use crate::catalog::{Direction, Kind};
use crate::model::{Entry, TypedName, Value};

/// Results of SHOP 16 to 19 that headrace does not compute.
const NEWER_RESULTS: [(Kind, &str); 5] = [
    (Kind::Reservoir, "energy_value_converted linearized_level sim_water_deficit sim_water_surplus"),
    (
        Kind::Plant,
        "consumption_penalty_cost incorrect_pq_uploading max_consumption_penalty max_prod_all max_prod_available \
         max_prod_reserve_violation max_prod_spinning max_upflow_penalty min_consumption_penalty \
         min_prod_reserve_violation min_prod_spinning min_upflow_penalty upflow_penalty_cost",
    ),
    (
        Kind::Generator,
        "best_profit_q_p fcr_binary_variable_result max_prod_all max_prod_available max_prod_individual \
         max_prod_spinning min_prod_individual min_prod_spinning solver_committed_fraction",
    ),
    (Kind::Pump, "solver_committed_fraction"),
    (Kind::Market, "sim_buy"),
];

/// Whether an attribute that the catalogue lacks is known to be a result. An `objective` holds nothing else.
pub fn is_newer_result(kind: Kind, word: &str) -> bool {
    let mut names = NEWER_RESULTS.iter().filter(|(owner, _)| *owner == kind).flat_map(|(_, names)| names.split(' '));
    kind == Kind::Objective || names.any(|name| name.eq_ignore_ascii_case(word))
}

impl Intake<'_> {
    pub fn note_foreign(&mut self, owner: TypedName, attribute: &str) {
        self.foreign.push((owner, attribute.to_lowercase()));
    }

    /// Call it once the file is read. In a file with results, any unknown series may be one more.
    pub fn mark_foreign_results(&mut self) {
        let is_result = |entry: &Entry| entry.attribute.direction == Direction::Output && self.gave(entry).is_some();
        let has_results = self.model.objects().any(|(_, object)| object.entries().any(is_result));
        for key in std::mem::take(&mut self.foreign) {
            let (owner, name) = &key;
            let value = self.model.foreign_attributes(owner).and_then(|attributes| attributes.get(name));
            let is_timed = matches!(value, Some(Value::Txy(_) | Value::Xyt(_)));
            if (has_results && is_timed) || Kind::find(&owner.0).is_some_and(|kind| is_newer_result(kind, name)) {
                self.model.foreign_results.insert(key);
            } else {
                self.model.foreign_results.swap_remove(&key);
            }
        }
    }
}
