//! Warnings for data that are legal but plainly not meant. None of them changes a result.

mod heights;
mod late_start;
mod machines;
mod ramps;

pub use late_start::{is_harmless, is_restriction};
pub use ramps::check_ramps;

use super::input::{Input, Item};
use crate::model::Value;

pub fn check(input: &Input) {
    for (id, _) in input.model.objects() {
        late_start::check(input.item(id));
    }
    heights::check(input);
    machines::check(input);
}

/// A number as given. Looking at it here does not count as using it.
fn given(item: Item, name: &str) -> Option<f64> {
    item.object.get(name).and_then(Value::as_number).filter(|number| number.abs() < 1e20)
}
