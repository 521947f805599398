//! The user's own price scenarios: a CSV file with a column of times and one of prices for each scenario.

use std::sync::Arc;

use chrono::TimeDelta;

use super::{Day, Exchange, PriceScenario};
use crate::diagnostic::{Diagnostic, Diagnostics, Source, Span};
use crate::format::parse_stamp;
use crate::model::{Model, Series, Time};

struct Row {
    cells: csv::StringRecord,
    span: Span,
}

impl Row {
    fn error(&self, text: impl Into<String>) -> Diagnostic {
        Diagnostic::error(text).at(&self.span)
    }

    fn numbers(&self, count: usize) -> Result<Vec<f64>, Diagnostic> {
        if self.cells.len() != count + 1 {
            return Err(
                self.error(format!("expected {count} values after the first cell, found {}", self.cells.len() - 1))
            );
        }
        let number = |cell: &str| {
            let number = cell.parse().ok().filter(|number: &f64| number.is_finite());
            number.ok_or_else(|| self.error(format!("expected a number, found `{cell}`")))
        };
        self.cells.iter().skip(1).map(number).collect()
    }

    fn probabilities(&self, count: usize) -> Result<Vec<f64>, Diagnostic> {
        let numbers = self.numbers(count)?;
        let sum: f64 = numbers.iter().sum();
        if numbers.iter().any(|&number| number < 0.0) || (sum - 1.0).abs() > Model::PROBABILITY_ROUNDING {
            return Err(self.error("expected probabilities from 0 to 1 that sum to 1"));
        }
        Ok(numbers.into_iter().map(|number| number / sum).collect())
    }

    fn time(&self, model: &Model) -> Result<Time, Diagnostic> {
        let expected = || self.error(format!("expected a time such as 2031-05-06 13:00, found `{}`", &self.cells[0]));
        let stamp = parse_stamp(&self.cells[0]).ok_or_else(expected)?;
        match (stamp.offset, &model.clock) {
            (None, _) => Ok(model.time_of(stamp.shown)),
            (Some(offset), Some(clock)) => Ok(stamp.shown - clock.lead(offset)),
            (Some(_), None) => Err(self.error("this time has an offset, but the case's times have none")),
        }
    }
}

fn rows(source: &Arc<Source>) -> Result<Vec<Row>, Diagnostic> {
    let text = source.text();
    let reader =
        csv::ReaderBuilder::new().has_headers(false).flexible(true).trim(csv::Trim::All).from_reader(text.as_bytes());
    let row = |record: csv::Result<csv::StringRecord>| {
        let cells = record.map_err(|error| Diagnostic::error(error.to_string()).at(&source.span(0..0)))?;
        let after = cells.position().map_or(0, |position| position.byte() as usize);
        let start = text.len() - text.get(after..).unwrap_or_default().trim_start_matches('\n').len();
        Ok(Row { cells, span: source.span(start..text.len()) })
    };
    reader.into_records().map(row).collect()
}

pub fn read_prices(
    source: &Arc<Source>,
    model: &Model,
    (day, exchange): (&Day, &Exchange),
    diagnostics: &mut Diagnostics,
) -> Result<Vec<PriceScenario>, Diagnostic> {
    let rows = rows(source)?;
    let is_heading = |row: &&Row| row.cells[0].eq_ignore_ascii_case("time") && row.cells.len() > 2;
    let Some(heading) = rows.first().filter(is_heading) else {
        let text = "expected the heading `time` and the names of two or more scenarios, with commas between";
        return Err(Diagnostic::error(text).at(&source.span(0..source.text().len())));
    };
    let count = heading.cells.len() - 1;
    let (probabilities, rows) = match &rows[1..] {
        [first, rest @ ..] if first.cells[0].eq_ignore_ascii_case("probability") => (first.probabilities(count)?, rest),
        rest => (vec![1.0 / count as f64; count], rest),
    };
    let (mut columns, times) = (vec![Series::default(); count], day.times());
    let (mut before, mut unused) = (None, None);
    for row in rows {
        let (time, prices) = (row.time(model)?, row.numbers(count)?);
        if let Some(before) = before.replace(time).filter(|&before| before >= time) {
            return Err(row.error(format!("expected a time after {}", model.stamp(before))));
        }
        if !times.contains(&time) {
            unused.get_or_insert(&row.span);
        } else if let Some(price) = prices.iter().find(|&&price| !exchange.allows(price)) {
            return Err(
                row.error(format!("the price {price} is outside {} to {}", exchange.min_price, exchange.max_price))
            );
        } else {
            columns.iter_mut().zip(prices).for_each(|(column, price)| column.points.push((time, price)));
        }
    }
    // A price holds until the next, but not for ever: a file that was cut short must not pass.
    let given = || columns[0].points.iter().map(|point| point.0);
    let step_end = |time: Time| day.grid.boundaries()[day.grid.boundaries().partition_point(|&one| one <= time)];
    let reaches = given().map(|time| step_end(time).max(time + TimeDelta::hours(1)));
    if let Some((gap, _)) =
        [times.start].into_iter().chain(reaches).zip(given().chain([times.end])).find(|(reach, next)| reach < next)
    {
        let error = heading.error(format!("the file has no prices for {}", model.stamp(gap)));
        return Err(error.help("give a row at least every hour of the delivery day, or one for each longer step"));
    }
    if let Some(span) = unused {
        diagnostics
            .push(Diagnostic::ignored(format!("prices outside the delivery day {} are not used", day.date)).at(span));
    }
    let scenario = |((name, probability), column): ((&str, f64), &Series)| {
        let prices = day.grid.means(column)[day.steps.clone()].iter().map(|&price| exchange.on_tick(price)).collect();
        PriceScenario { name: name.to_owned(), probability, prices }
    };
    Ok(heading.cells.iter().skip(1).zip(probabilities).zip(&columns).map(scenario).collect())
}
