//! Brings a value from the shape in which it was given to the catalogue's type.

use super::number::{same, whole};
use crate::catalog::DataType;
use crate::model::{Curve, Series, Time, Value};

/// `None` if the value has no meaning as that type. A constant that becomes a series gets `stamp`.
pub fn coerce(value: Value, wanted: DataType, stamp: Time) -> Option<Value> {
    if value.data_type() == wanted {
        return Some(value);
    }
    Some(match (value, wanted) {
        (Value::Xy(curve), DataType::XyArray) => Value::XyArray(vec![curve]),
        (Value::XyArray(mut curves), DataType::Xy) if curves.len() == 1 => Value::Xy(curves.pop()?),
        (Value::Xy(curve), DataType::Xyt) => Value::Xyt(vec![(stamp, curve)]),
        (Value::Int(number), DataType::IntArray) => Value::IntArray(vec![number]),
        (Value::IntArray(numbers), DataType::DoubleArray) => {
            Value::DoubleArray(numbers.into_iter().map(|number| number as f64).collect())
        }
        (Value::DoubleArray(numbers), DataType::IntArray) => {
            Value::IntArray(numbers.into_iter().map(whole).collect::<Option<_>>()?)
        }
        (Value::DoubleArray(numbers), DataType::XyArray) if numbers.is_empty() => Value::XyArray(Vec::new()),
        (value, _) => {
            let number = constant(&value)?;
            match wanted {
                DataType::Int => Value::Int(whole(number)?),
                DataType::Double => Value::Double(number),
                DataType::IntArray => Value::IntArray(vec![whole(number)?]),
                DataType::DoubleArray => Value::DoubleArray(vec![number]),
                DataType::Txy => Value::Txy(Series::steps(vec![(stamp, number)])),
                _ => return None,
            }
        }
    })
}

/// The one number that a value comes down to, if it does.
pub fn constant(value: &Value) -> Option<f64> {
    match value {
        Value::Txy(Series { points, further_scenarios, .. }) if further_scenarios.is_empty() => {
            points.first().map(|&(_, first)| first).filter(|&first| points.iter().all(|&(_, other)| same(first, other)))
        }
        Value::IntArray(numbers) if numbers.len() == 1 => Some(numbers[0] as f64),
        Value::DoubleArray(numbers) if numbers.len() == 1 => Some(numbers[0]),
        _ => match value.as_curves() {
            [Curve { y, .. }] if y.len() == 1 => Some(y[0]),
            _ => value.as_number(),
        },
    }
}

/// A type in the words of a message.
pub fn described(data_type: DataType) -> &'static str {
    match data_type {
        DataType::Int => "a whole number",
        DataType::Double => "a number",
        DataType::String => "text",
        DataType::IntArray => "a list of whole numbers",
        DataType::DoubleArray => "a list of numbers",
        DataType::StringArray => "a list of names",
        DataType::Xy => "an XY table",
        DataType::XyArray => "a list of XY tables",
        DataType::Xyt => "XY tables by time",
        DataType::Sy => "numbers by name",
        DataType::Txy => "a time series",
    }
}
