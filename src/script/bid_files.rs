//! What `print bid_matrix` and `interpolate bid_matrix` ask for.

use std::ops::Bound;

use super::arguments::{Arguments, Word};
use crate::diagnostic::Diagnostic;

const DEFAULT_COLUMNS: f64 = 64.0;

/// Whose bids are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bidders {
    Groups,
    System,
    Plants,
}

#[derive(Clone, Debug)]
pub enum BidFiles {
    /// With at most so many prices, and in full.
    Thinned(Vec<Bidders>, usize),
    /// At these prices, which rise.
    Interpolated(Vec<f64>),
}

impl BidFiles {
    pub fn thinned(arguments: &mut Arguments) -> Result<Self, Diagnostic> {
        let whose = |option: &str| if option == "system" { Bidders::System } else { Bidders::Plants };
        let bidders: Vec<Bidders> = arguments.flags().into_iter().map(whose).collect();
        let count = |word: Word| word.number_in((Bound::Included(2.0), Bound::Unbounded), true);
        let columns = arguments.values.pop_front().map_or(Ok(DEFAULT_COLUMNS), count)?;
        Ok(Self::Thinned(if bidders.is_empty() { vec![Bidders::Groups] } else { bidders }, columns as usize))
    }

    pub fn interpolated(arguments: &mut Arguments) -> Result<Self, Diagnostic> {
        let words: Vec<Word> = [arguments.value("a price")?].into_iter().chain(arguments.rest()).collect();
        let mut prices = words.iter().map(Word::number).collect::<Result<Vec<f64>, _>>()?;
        prices.sort_by(f64::total_cmp);
        prices.dedup();
        Ok(Self::Interpolated(prices))
    }
}
