//! A model's series on its time grid.

use crate::catalog::{DataType, Direction, Kind};
use crate::model::{Grid, Model, Object, Series, Value};

pub struct Results<'a> {
    pub model: &'a Model,
    pub grid: Grid,
}

impl<'a> Results<'a> {
    /// `None` without a sound horizon.
    pub fn of(model: &'a Model) -> Option<Self> {
        Some(Self { model, grid: model.horizon.as_ref()?.grid().ok()? })
    }

    pub fn exist(&self) -> bool {
        let mut attributes = self.model.objects().flat_map(|(_, object)| object.entries()).map(|entry| entry.attribute);
        attributes.any(|attribute| attribute.direction == Direction::Output && attribute.data_type == DataType::Txy)
    }

    pub fn objects(&self, kind: Kind) -> impl Iterator<Item = &'a Object> + use<'a> {
        self.model.objects_of(kind).map(|(_, object)| object)
    }

    /// The objective of the whole run.
    pub fn mean_objective(&self) -> Option<&'a Object> {
        self.model.find(Kind::Objective, Model::MEAN_OBJECTIVE).map(|id| &self.model[id])
    }

    pub fn energy_markets(&self) -> impl Iterator<Item = &'a Object> + use<'a> {
        let product = |market: &'a Object| market.get("market_type").and_then(Value::as_text);
        self.objects(Kind::Market)
            .filter(move |market| product(market).is_none_or(|name| name.eq_ignore_ascii_case("energy")))
    }

    /// The mean in each step, if the object has the series.
    pub fn given(&self, object: &Object, attribute: &str) -> Option<Vec<f64>> {
        series(object, attribute).map(|series| self.grid.means(series))
    }

    /// The mean in each step; 0 where the series is missing or off.
    pub fn steps(&self, object: &Object, attribute: &str) -> Vec<f64> {
        self.sum([object], attribute)
    }

    pub fn sum<'b>(&self, objects: impl IntoIterator<Item = &'b Object>, attribute: &str) -> Vec<f64> {
        let mut sums = vec![0.0; self.grid.steps()];
        for values in objects.into_iter().filter_map(|object| self.given(object, attribute)) {
            sums.iter_mut().zip(values).filter(|(_, value)| !value.is_nan()).for_each(|(sum, value)| *sum += value);
        }
        sums
    }

    /// The value at each boundary, such as a level.
    pub fn boundaries(&self, object: &Object, attribute: &str) -> Vec<f64> {
        let series = series(object, attribute);
        self.grid.boundaries().iter().map(|&time| series.map_or(0.0, |series| series.at(time))).collect()
    }

    /// The sum of value times hours: MWh from MW.
    pub fn integral(&self, object: &Object, attribute: &str) -> f64 {
        self.steps(object, attribute).iter().enumerate().map(|(step, value)| value * self.grid.hours(step)).sum()
    }
}

fn series<'a>(object: &'a Object, attribute: &str) -> Option<&'a Series> {
    object.get(attribute).and_then(Value::as_series)
}
