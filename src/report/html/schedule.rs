//! Which series go into which chart.

use html_escape::encode_text;
use plotters::style::RGBColor;

use super::chart::{self, BLUE, Band, GREY, INK, Layer, NARROW, ORANGE, RED, Stroke, Timeline, WIDE};
use super::note;
use crate::catalog::Kind;
use crate::model::{Object, Value};
use crate::report::results::Results;
use crate::report::text::{abbreviated, fixed, short};

/// The largest plants get one each, and the last is for the rest together.
const PALETTE: [RGBColor; 8] = [
    BLUE,
    RGBColor(126, 186, 228),
    RGBColor(58, 153, 124),
    RGBColor(160, 212, 160),
    RGBColor(128, 100, 170),
    RGBColor(198, 178, 222),
    RGBColor(232, 200, 96),
    GREY,
];

const RESERVES: [(&str, &str); 8] = [
    ("fcr_n_up", "FCR-N up"),
    ("fcr_n_down", "FCR-N down"),
    ("fcr_d_up", "FCR-D up"),
    ("fcr_d_down", "FCR-D down"),
    ("frr_up", "FRR up"),
    ("frr_down", "FRR down"),
    ("rr_up", "RR up"),
    ("rr_down", "RR down"),
];

/// Smaller than this, a flow or a power is the solver's rounding.
const NOTHING: f64 = 1e-6;

fn is_used(values: &[f64]) -> bool {
    values.iter().any(|value| value.abs() > NOTHING)
}

fn pooling_note(timeline: &Timeline) -> String {
    timeline.pooled.map(|hours| note(&format!("Means over {} hours.", short(hours)))).unwrap_or_default()
}

pub fn small_charts(charts: impl Iterator<Item = (String, String)>) -> Option<String> {
    let figures: String =
        charts.map(|(title, chart)| format!("<div>\n<h3>{}</h3>\n{chart}</div>\n", encode_text(&title))).collect();
    (!figures.is_empty()).then(|| format!("<div class=\"small-charts\">\n{figures}</div>\n"))
}

/// Prices above, and on the same time axis the production, stacked by plant, with pumping below zero.
pub fn power(results: &Results) -> Option<String> {
    let timeline = Timeline::new(&results.grid);
    let priced = results.energy_markets().filter_map(|market| Some((market, results.given(market, "sale_price")?)));
    let prices: Vec<Layer> = (priced.zip([INK, RED, GREY].into_iter().chain(PALETTE)))
        .map(|((market, prices), colour)| {
            Layer::new(format!("sale price, {market}"), colour, Stroke::Line, timeline.stairs(&prices))
        })
        .collect();

    let mut plants: Vec<(f64, &Object)> =
        results.objects(Kind::Plant).map(|plant| (results.integral(plant, "production"), plant)).collect();
    plants.sort_by(|one, other| other.0.total_cmp(&one.0));
    let plants: Vec<&Object> =
        plants.into_iter().filter(|(energy, _)| *energy > NOTHING).map(|(_, plant)| plant).collect();
    // The whole stack is drawn first, and each lower part on top of it.
    let count = plants.len().min(PALETTE.len());
    let stack = (0..count).rev().map(|index| {
        let others = if index + 1 == count { plants.len() - count } else { 0 };
        let name = if others > 0 { format!("{} other plants", others + 1) } else { plants[index].name.clone() };
        let top = results.sum(plants[..=index + others].iter().copied(), "production");
        Layer::new(name, PALETTE[index], Stroke::Area, timeline.stairs(&top))
    });
    let pumping: Vec<f64> =
        results.sum(results.objects(Kind::Plant), "consumption").iter().map(|power| -power).collect();
    let load = results.sum(results.energy_markets(), "load");
    let extras = [("pumping", ORANGE, Stroke::Area, pumping), ("load", INK, Stroke::Thin, load)];
    let extras = extras.into_iter().filter(|(.., values)| is_used(values));
    let power: Vec<Layer> = stack
        .chain(extras.map(|(name, colour, stroke, values)| Layer::new(name, colour, stroke, timeline.stairs(&values))))
        .collect();

    let charts =
        [(150, "price per MWh", prices), (240, "MW", power)].into_iter().filter(|(.., layers)| !layers.is_empty());
    let charts: String =
        charts.map(|(height, unit, layers)| chart::over_time(&timeline, (WIDE, height), unit, &layers)).collect();
    (!charts.is_empty()).then(|| charts + &pooling_note(&timeline))
}

pub fn levels(results: &Results) -> Option<String> {
    let timeline = Timeline::new(&results.grid);
    let mut used = Vec::new();
    let chart = |reservoir: &Object| {
        let mut layers = Vec::new();
        for level in ["lrl", "hrl"].iter().filter_map(|name| reservoir.get(name)?.as_number()) {
            layers.push(Layer::new("", GREY, Stroke::Thin, timeline.stairs(&vec![level; results.grid.steps()])));
        }
        for (colour, volume, level) in [
            (RED, "min_vol_constr", "min_head_constr"),
            (RED, "max_vol_constr", "max_head_constr"),
            (ORANGE, "tactical_limit_min", ""),
            (ORANGE, "tactical_limit_max", ""),
        ] {
            let limit = limit_level(results, reservoir, volume, level);
            layers.extend(limit.map(|levels| Layer::new("", colour, Stroke::Thin, timeline.stairs(&levels))));
        }
        let levels = results.boundaries(reservoir, "head");
        layers.push(Layer::new("", BLUE, Stroke::Line, timeline.trace(&levels)));
        let drawn = layers.iter().filter(|layer| layer.points.iter().any(|(_, level)| level.is_finite()));
        used.extend(drawn.map(|layer| layer.colour));
        let [start, end] = [0, results.grid.steps()].map(|boundary| fixed(levels[boundary], 2));
        (format!("{}: {start} to {end} m", reservoir.name), chart::over_time(&timeline, (NARROW, 170), "m", &layers))
    };
    let legend =
        [("level", BLUE), ("lowest and highest regulated level", GREY), ("limit", RED), ("tactical limit", ORANGE)];
    let charts = small_charts(results.objects(Kind::Reservoir).map(chart))?;
    Some(chart::legend(legend.into_iter().filter(|(_, colour)| used.contains(colour))) + &charts)
}

/// A limit on volume or on level, as a level in each step in which it is switched on.
fn limit_level(results: &Results, reservoir: &Object, volume: &str, level: &str) -> Option<Vec<f64>> {
    let curve =
        reservoir.get("vol_head").map(Value::as_curves).and_then(<[_]>::first).filter(|curve| curve.x.len() > 1)?;
    let level_at = |volume: f64| {
        let next = curve.x.partition_point(|&x| x < volume).clamp(1, curve.x.len() - 1);
        let share = (volume - curve.x[next - 1]) / (curve.x[next] - curve.x[next - 1]);
        curve.y[next - 1] + share * (curve.y[next] - curve.y[next - 1])
    };
    let (name, mut levels) = match results.given(reservoir, volume) {
        Some(volumes) => (volume, volumes.into_iter().map(level_at).collect()),
        None => (level, results.given(reservoir, level)?),
    };
    let flags = results.given(reservoir, &format!("{name}_flag")).unwrap_or_default();
    // A limit far outside the curve binds nothing, and would squeeze the chart flat.
    let reach = curve.y[0] - NOTHING..=curve.y[curve.y.len() - 1] + NOTHING;
    for (step, level) in levels.iter_mut().enumerate() {
        if flags.get(step) == Some(&0.0) || !reach.contains(level) {
            *level = f64::NAN;
        }
    }
    Some(levels)
}

pub fn commitment(results: &Results) -> Option<String> {
    const LONGEST_NAME: usize = 32;
    let model = results.model;
    let mut bands = Vec::new();
    for (plant, _) in model.objects_of(Kind::Plant) {
        for (kind, attribute, colour) in [(Kind::Generator, "production", BLUE), (Kind::Pump, "consumption", ORANGE)] {
            for unit in model.joined(plant, kind).into_iter().map(|unit| &model[unit]) {
                let power = results.steps(unit, attribute);
                let rated = unit.get("p_max").and_then(Value::as_number).unwrap_or(0.0);
                let full = power.iter().copied().fold(rated.max(NOTHING), f64::max);
                bands.push(Band {
                    name: abbreviated(&unit.name, LONGEST_NAME),
                    colour,
                    shares: power.iter().map(|power| power / full).collect(),
                });
            }
        }
    }
    let timeline = Timeline::new(&results.grid);
    let legend = [("generating; darker is nearer the maximum", BLUE), ("pumping", ORANGE)];
    let legend =
        chart::legend(legend.into_iter().filter(|(_, colour)| bands.iter().any(|band| band.colour == *colour)));
    (!bands.is_empty()).then(|| chart::bands(&timeline, &bands) + &legend + &pooling_note(&timeline))
}

pub fn reserves(results: &Results) -> Option<String> {
    let timeline = Timeline::new(&results.grid);
    let chart = |&(product, title): &(&str, &str)| {
        let units = results.objects(Kind::Generator).chain(results.objects(Kind::Pump));
        let delivery = results.sum(units, &format!("{product}_delivery"));
        let obligation = results.sum(results.objects(Kind::ReserveGroup), &format!("{product}_obligation"));
        let layers = [
            Layer::new("", PALETTE[1], Stroke::Area, timeline.stairs(&delivery)),
            Layer::new("", INK, Stroke::Line, timeline.stairs(&obligation)),
        ];
        let shown = is_used(&delivery) || is_used(&obligation);
        shown.then(|| (title.to_owned(), chart::over_time(&timeline, (NARROW, 150), "MW", &layers)))
    };
    let charts = small_charts(RESERVES.iter().filter_map(chart))?;
    Some(
        chart::legend([("delivered by all units", PALETTE[1]), ("obligation of all groups", INK)])
            + &charts
            + &pooling_note(&timeline),
    )
}
