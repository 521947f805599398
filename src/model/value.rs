//! Attribute values, one variant for each of the catalogue's data types.

use super::{Series, Time};
use crate::catalog::DataType;

/// A table of points. `x` and `y` have the same length.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Curve {
    /// What the table holds for, such as the head of an efficiency curve.
    pub reference: f64,
    pub x: Vec<f64>,
    pub y: Vec<f64>,
}

impl Curve {
    /// Whether the references alone tell these tables apart.
    pub fn have_distinct_references(curves: &[Self]) -> bool {
        let mut references: Vec<f64> = curves.iter().map(|curve| curve.reference).collect();
        references.sort_by(f64::total_cmp);
        references.windows(2).all(|pair| pair[0] < pair[1])
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Int(i64),
    Double(f64),
    String(String),
    IntArray(Vec<i64>),
    DoubleArray(Vec<f64>),
    StringArray(Vec<String>),
    Xy(Curve),
    XyArray(Vec<Curve>),
    /// Tables in time order; each holds until the next.
    Xyt(Vec<(Time, Curve)>),
    Sy(Vec<(String, f64)>),
    Txy(Series),
}

impl Value {
    pub fn data_type(&self) -> DataType {
        match self {
            Self::Int(_) => DataType::Int,
            Self::Double(_) => DataType::Double,
            Self::String(_) => DataType::String,
            Self::IntArray(_) => DataType::IntArray,
            Self::DoubleArray(_) => DataType::DoubleArray,
            Self::StringArray(_) => DataType::StringArray,
            Self::Xy(_) => DataType::Xy,
            Self::XyArray(_) => DataType::XyArray,
            Self::Xyt(_) => DataType::Xyt,
            Self::Sy(_) => DataType::Sy,
            Self::Txy(_) => DataType::Txy,
        }
    }

    /// Equality under which a series that is switched off equals itself.
    pub fn is_same(&self, other: &Self) -> bool {
        let (Self::Txy(one), Self::Txy(other)) = (self, other) else { return self == other };
        let comparable = |&(time, value): &(Time, f64)| (time, if value.is_nan() { None } else { Some(value) });
        let agree =
            |(one, other): (Series, Series)| one.points.iter().map(comparable).eq(other.points.iter().map(comparable));
        one.width() == other.width()
            && one.columns().zip(other.columns()).all(agree)
            && (one.interpolate, one.period) == (other.interpolate, other.period)
    }

    pub fn as_number(&self) -> Option<f64> {
        match *self {
            Self::Int(number) => Some(number as f64),
            Self::Double(number) => Some(number),
            _ => None,
        }
    }

    pub fn as_text(&self) -> Option<&str> {
        match self {
            Self::String(text) => Some(text),
            _ => None,
        }
    }

    pub fn as_series(&self) -> Option<&Series> {
        match self {
            Self::Txy(series) => Some(series),
            _ => None,
        }
    }

    /// `moved` must keep the order of the stamps. Of two that meet, the later one stays.
    pub fn move_stamps(&mut self, moved: impl Fn(Time) -> Time) {
        match self {
            Self::Txy(series) => series.move_stamps(moved),
            Self::Xyt(tables) => drop(super::series::move_rows(tables, moved)),
            _ => {}
        }
    }

    /// The tables of an `xy` or an `xy_array`; none for other types.
    pub fn as_curves(&self) -> &[Curve] {
        match self {
            Self::Xy(curve) => std::slice::from_ref(curve),
            Self::XyArray(curves) => curves,
            _ => &[],
        }
    }
}
