//! Charts as inline SVG, drawn by `plotters`. The horizontal axis is hours from the start.

use std::ops::Range;

use chrono::{Datelike, TimeDelta, Timelike};
use html_escape::encode_text;
use plotters::chart::MeshStyle;
use plotters::coord::Shift;
use plotters::coord::ranged1d::{DefaultFormatting, KeyPointHint};
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use crate::model::{Grid, Time};
use crate::optimise::Mode;
use crate::report::outcome::Record;
use crate::report::plot::extent;
use crate::report::text::short;

pub const WIDE: u32 = 1100;
pub const NARROW: u32 = 360;
pub const BLUE: RGBColor = RGBColor(49, 114, 181);
pub const ORANGE: RGBColor = RGBColor(224, 123, 26);
pub const RED: RGBColor = RGBColor(192, 57, 43);
pub const GREY: RGBColor = RGBColor(138, 151, 165);
pub const INK: RGBColor = RGBColor(28, 39, 51);
const FAINT: RGBColor = RGBColor(93, 107, 122);
const RULE: RGBColor = RGBColor(228, 233, 239);

/// More columns than this are finer than the eye or the screen.
const MAX_COLUMNS: usize = 400;

type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;
type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
pub type Points = Vec<(f64, f64)>;

/// The horizon in columns: one for each step, or on a long horizon for each whole number of hours or days.
pub struct Timeline<'a> {
    grid: &'a Grid,
    columns: Vec<Range<usize>>,
    /// The hours in a column that holds several steps.
    pub pooled: Option<f64>,
}

impl<'a> Timeline<'a> {
    pub fn new(grid: &'a Grid) -> Self {
        let least = grid.elapsed_hours(grid.steps()) / MAX_COLUMNS as f64;
        let round = [0.25, 0.5, 1.0, 2.0, 3.0, 6.0, 12.0].into_iter().find(|&hours| hours >= least);
        let pooled = (grid.steps() > 2 * MAX_COLUMNS).then(|| round.unwrap_or((least / 24.0).ceil() * 24.0));
        let column = |step: usize| pooled.map_or(step, |hours| (grid.elapsed_hours(step) / hours + 1e-9) as usize);
        let steps: Vec<usize> = (0..grid.steps()).collect();
        let columns = steps.chunk_by(|&one, &next| column(one) == column(next)).map(|run| run[0]..run[0] + run.len());
        Self { grid, columns: columns.collect(), pooled }
    }

    fn hours(&self, steps: &Range<usize>) -> Range<f64> {
        self.grid.elapsed_hours(steps.start)..self.grid.elapsed_hours(steps.end)
    }

    /// The mean of each column.
    pub fn means(&self, values: &[f64]) -> Vec<f64> {
        let mean = |steps: &Range<usize>| {
            let given = steps.clone().filter(|&step| values[step].is_finite());
            let weighted = given.map(|step| (values[step] * self.grid.hours(step), self.grid.hours(step)));
            let (sum, hours) = weighted.fold((0.0, 0.0), |total, step| (total.0 + step.0, total.1 + step.1));
            sum / hours
        };
        self.columns.iter().map(mean).collect()
    }

    /// Each stretch of hours over which the columns have one value.
    pub fn runs(&self, means: &[f64]) -> Vec<(Range<f64>, f64)> {
        let mut runs: Vec<(Range<f64>, f64)> = Vec::new();
        for (steps, &mean) in self.columns.iter().zip(means) {
            match runs.last_mut() {
                Some((hours, value)) if (*value - mean).abs() < 1e-9 => hours.end = self.hours(steps).end,
                _ => runs.push((self.hours(steps), mean)),
            }
        }
        runs
    }

    /// A line that holds each column's mean.
    pub fn stairs(&self, values: &[f64]) -> Points {
        self.runs(&self.means(values)).into_iter().flat_map(|(hours, y)| [(hours.start, y), (hours.end, y)]).collect()
    }

    /// A line through the boundaries. Of a pooled column it keeps the lowest and the highest, so no breach is hidden.
    pub fn trace(&self, values: &[f64]) -> Points {
        let order = |&one: &usize, &other: &usize| values[one].total_cmp(&values[other]);
        let extremes = self.columns.iter().flat_map(|steps| [steps.clone().min_by(order), steps.clone().max_by(order)]);
        let kept: std::collections::BTreeSet<usize> = extremes.flatten().chain([0, self.grid.steps()]).collect();
        kept.into_iter().map(|boundary| (self.grid.elapsed_hours(boundary), values[boundary])).collect()
    }

    fn axis(&self, width: u32) -> TimeAxis {
        let (start, hours) = (self.grid.boundaries()[0], self.grid.elapsed_hours(self.grid.steps()));
        let least = hours / f64::from(width / 85);
        let spacing = [1, 2, 3, 6, 12, 24, 48, 96, 168, 336].into_iter().find(|&spacing| f64::from(spacing) >= least);
        let months = [1, 2, 3, 6].into_iter().find(|&months| f64::from(months) * 730.0 >= least);
        let months = months.unwrap_or(12 * (least / 8760.0).ceil() as i32);
        let is_tick = |time: &Time| match spacing {
            // The count of days begins on a Monday, so weekly ticks fall on Mondays.
            Some(spacing) => {
                (i64::from(time.num_days_from_ce() - 1) * 24 + i64::from(time.hour())) % i64::from(spacing) == 0
            }
            None => time.day() == 1 && (time.year() * 12 + time.month0() as i32) % months == 0,
        };
        let stride = TimeDelta::hours(if spacing.is_some() { 1 } else { 24 });
        let candidates = std::iter::successors(Some(Time::from(start.date())), |time| time.checked_add_signed(stride));
        let within =
            candidates.map(|time| (time, (time - start).as_seconds_f64() / 3600.0)).take_while(|&(_, x)| x <= hours);
        let ticks = within.filter(|(time, x)| *x >= 0.0 && is_tick(time)).map(|(_, x)| x).collect();
        TimeAxis { start, hours, ticks, in_months: spacing.is_none() }
    }
}

/// Hours from the start, with ticks on round times of the clock and the calendar.
#[derive(Clone)]
struct TimeAxis {
    start: Time,
    hours: f64,
    ticks: Vec<f64>,
    in_months: bool,
}

impl TimeAxis {
    fn label(&self, x: f64) -> String {
        let time = self.start + TimeDelta::seconds((x * 3600.0).round() as i64);
        let layout = if time.hour() > 0 {
            "%H:%M"
        } else if self.in_months {
            "%b %Y"
        } else {
            "%-d %b"
        };
        time.format(layout).to_string()
    }
}

impl Ranged for TimeAxis {
    type FormatOption = DefaultFormatting;
    type ValueType = f64;

    fn map(&self, x: &f64, pixels: (i32, i32)) -> i32 {
        RangedCoordf64::from(self.range()).map(x, pixels)
    }

    fn key_points<Hint: KeyPointHint>(&self, _: Hint) -> Vec<f64> {
        self.ticks.clone()
    }

    fn range(&self) -> Range<f64> {
        0.0..self.hours
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stroke {
    Line,
    Thin,
    /// Filled to zero. A later layer lies on top of an earlier one.
    Area,
}

pub struct Layer {
    /// For the legend. Without a name the layer is left out of it.
    pub name: String,
    pub colour: RGBColor,
    pub stroke: Stroke,
    /// A value that is not finite breaks the line.
    pub points: Points,
}

impl Layer {
    pub fn new(name: impl Into<String>, colour: RGBColor, stroke: Stroke, points: Points) -> Self {
        Self { name: name.into(), colour, stroke, points }
    }
}

pub fn legend<'a>(entries: impl IntoIterator<Item = (&'a str, RGBColor)>) -> String {
    let entry = |(name, RGBColor(red, green, blue)): (&str, _)| {
        format!("<span><i style=\"background:#{red:02x}{green:02x}{blue:02x}\"></i>{}</span>", encode_text(name))
    };
    format!("<p class=\"legend\">{}</p>\n", entries.into_iter().map(entry).collect::<String>())
}

fn font() -> TextStyle<'static> {
    ("sans-serif", 14).into_font().color(&FAINT)
}

/// Faint rules and quiet labels, alike in every chart.
fn plain<'mesh, 'a, 'b, X: Ranged, Y: Ranged, Backend: DrawingBackend>(
    mesh: &'mesh mut MeshStyle<'a, 'b, X, Y, Backend>,
) -> &'mesh mut MeshStyle<'a, 'b, X, Y, Backend> {
    mesh.light_line_style(TRANSPARENT).max_light_lines(0).bold_line_style(RULE).axis_style(GREY).label_style(font())
}

fn svg(size: (u32, u32), draw: impl FnOnce(&Area) -> Drawn) -> String {
    let mut text = String::new();
    let area = SVGBackend::with_string(&mut text, size).into_drawing_area();
    draw(&area).and_then(|()| area.present()).expect("drawing into memory does not fail");
    drop(area);
    format!("<div class=\"chart\">{text}</div>\n")
}

/// The range of the values, with some air above and below.
fn span(values: impl Iterator<Item = f64>) -> Range<f64> {
    let (low, high) = extent(values.map(|value| value.clamp(-1e18, 1e18))).unwrap_or((0.0, 0.0));
    let air = if high - low > 1e-9 * high.abs().max(1.0) { (high - low) * 0.05 } else { (high.abs() * 0.01).max(1.0) };
    if low == 0.0 { 0.0..high + air } else { low - air..high + air }
}

pub fn over_time(timeline: &Timeline, size: (u32, u32), unit: &str, layers: &[Layer]) -> String {
    let floor = layers.iter().any(|layer| layer.stroke == Stroke::Area).then_some(0.0);
    let range = span(layers.iter().flat_map(|layer| &layer.points).map(|&(_, y)| y).chain(floor));
    let axis = timeline.axis(size.0);
    let picture = svg(size, |area| {
        let mut builder = ChartBuilder::on(area);
        builder.margin(8).margin_right(28).x_label_area_size(22).y_label_area_size(62);
        let mut chart = builder.build_cartesian_2d(axis.clone(), range)?;
        let mut mesh = chart.configure_mesh();
        plain(&mut mesh);
        mesh.y_labels(6)
            .y_desc(unit)
            .x_label_formatter(&|&x| axis.label(x))
            .y_label_formatter(&|&y| short(y))
            .draw()?;
        for layer in layers {
            for piece in layer.points.split(|(_, y)| !y.is_finite()).filter(|piece| !piece.is_empty()) {
                let (points, colour) = (piece.iter().copied(), layer.colour);
                match layer.stroke {
                    Stroke::Line => chart.draw_series(LineSeries::new(points, colour.stroke_width(2)))?,
                    Stroke::Thin => chart.draw_series(LineSeries::new(points, colour))?,
                    Stroke::Area => chart.draw_series(AreaSeries::new(points, 0.0, colour))?,
                };
            }
        }
        Ok(())
    });
    let named: Vec<_> =
        layers.iter().filter(|layer| !layer.name.is_empty()).map(|layer| (layer.name.as_str(), layer.colour)).collect();
    if named.is_empty() { picture } else { picture + &legend(named) }
}

/// MW by price.
pub fn bid_curve(points: Points) -> String {
    let (prices, volumes) = (span(points.iter().map(|point| point.0)), span(points.iter().map(|point| point.1)));
    svg((NARROW, 180), |area| {
        let mut builder = ChartBuilder::on(area);
        builder.margin(8).margin_right(20).x_label_area_size(22).y_label_area_size(52);
        let mut chart = builder.build_cartesian_2d(prices, volumes)?;
        let mut mesh = chart.configure_mesh();
        plain(&mut mesh).x_labels(6).y_labels(5).y_desc("MW");
        mesh.x_label_formatter(&|&x| short(x)).y_label_formatter(&|&y| short(y)).draw()?;
        chart.draw_series(LineSeries::new(points, BLUE.stroke_width(2)))?;
        Ok(())
    })
}

/// One band of a commitment chart: how hard a unit runs in each step, from 0 to 1.
pub struct Band {
    pub name: String,
    pub colour: RGBColor,
    pub shares: Vec<f64>,
}

pub fn bands(timeline: &Timeline, bands: &[Band]) -> String {
    const SHADES: f64 = 6.0;
    let axis = timeline.axis(WIDE - 150);
    let count = bands.len() as f64;
    let longest = bands.iter().map(|band| band.name.chars().count()).max().unwrap_or(0);
    svg((WIDE, 38 + 18 * bands.len() as u32), |area| {
        let mut builder = ChartBuilder::on(area);
        builder.margin(8).margin_right(28).margin_left((16 + 7 * longest as u32).max(70)).x_label_area_size(22);
        let mut chart = builder.build_cartesian_2d(axis.clone(), 0.0..count)?;
        let mut mesh = chart.configure_mesh();
        plain(&mut mesh).disable_y_mesh();
        mesh.x_label_formatter(&|&x| axis.label(x)).draw()?;
        for (index, band) in bands.iter().enumerate() {
            let middle = count - index as f64 - 0.5;
            let (x, y) = chart.backend_coord(&(0.0, middle));
            area.draw_text(&band.name, &font().pos(Pos::new(HPos::Right, VPos::Center)), (x - 6, y))?;
            let shades: Vec<f64> =
                timeline.means(&band.shares).iter().map(|share| (share * SHADES - 1e-6).ceil() / SHADES).collect();
            let block = |(hours, shade): (Range<f64>, f64)| {
                let style = band.colour.mix(0.1 + 0.9 * shade.min(1.0)).filled();
                Rectangle::new([(hours.start, middle - 0.4), (hours.end, middle + 0.4)], style)
            };
            chart.draw_series(timeline.runs(&shades).into_iter().filter(|&(_, shade)| shade > 0.0).map(block))?;
        }
        Ok(())
    })
}

/// The value of each iteration, and of the schedule that was kept.
pub fn convergence(records: &[Record]) -> Option<String> {
    let hidden = records.len().checked_sub(1)?.saturating_sub(MAX_COLUMNS);
    let numbered = || (1..).map(f64::from).zip(records);
    let kept = numbered().scan(f64::NAN, |best, (number, record)| {
        *best = if record.kept { record.value } else { *best };
        Some((number, *best))
    });
    // The labels are whole money, so the axis spans at least a few units of it.
    let values = span(records[hidden..].iter().flat_map(|record| [record.value - 3.0, record.value + 3.0]));
    let picture = svg((WIDE, 190), |area| {
        let mut builder = ChartBuilder::on(area);
        builder.margin(8).margin_right(28).x_label_area_size(38).y_label_area_size(100);
        let mut chart = builder.build_cartesian_2d(hidden as f64 + 0.5..records.len() as f64 + 0.5, values)?;
        let mut mesh = chart.configure_mesh();
        plain(&mut mesh).x_labels(records.len().min(20) + 1).y_labels(5).x_desc("iteration");
        mesh.x_label_formatter(&|&x| short(x)).y_label_formatter(&|&y| super::grouped(y)).draw()?;
        chart.draw_series(LineSeries::new(
            kept.skip(hidden).filter(|(_, best)| best.is_finite()),
            GREY.stroke_width(2),
        ))?;
        let colour = |record: &Record| if record.mode == Mode::Full { BLUE } else { ORANGE };
        let dot = |(number, record): (f64, &Record)| Circle::new((number, record.value), 4, colour(record).filled());
        chart.draw_series(numbered().skip(hidden).map(dot))?;
        Ok(())
    });
    Some(picture + &legend([("full iteration", BLUE), ("incremental iteration", ORANGE), ("best so far", GREY)]))
}
