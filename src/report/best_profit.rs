//! Best-profit and marginal-cost curves in SHOP's XML layouts, and their bid matrices as text.

use std::fmt::Display;

use html_escape::encode_text;

use super::text::{fixed, printable};
use crate::best_profit::{Curves, Matrix, PRODUCTS, PlantCurves, StepCurves};
use crate::model::Model;

const DECIMALS: usize = 6;

#[derive(Clone, Copy)]
pub enum CurveLayout {
    /// With `flows`, each generator at each point also has its discharge.
    BestProfit { flows: bool },
    /// Without `costs`, only output and flow.
    MarginalCost { costs: bool },
}

/// XML that is indented by tabs.
struct Xml {
    text: String,
    depth: usize,
}

impl Xml {
    fn line(&mut self, content: &str) {
        self.text.extend(std::iter::repeat_n("\t", self.depth).chain([content, "\n"]));
    }

    fn leaf(&mut self, tag: &str, content: impl Display) {
        self.line(&format!("<{tag}>{content}</{tag}>"));
    }

    /// `opening` is the tag with its attributes.
    fn within(&mut self, opening: &str, content: impl FnOnce(&mut Self)) {
        self.line(&format!("<{opening}>"));
        self.depth += 1;
        content(self);
        self.depth -= 1;
        self.line(&format!("</{}>", opening.split(' ').next().unwrap_or(opening)));
    }
}

fn number(tag: &str, value: f64) -> String {
    format!("<{tag}>{}</{tag}>", fixed(value, DECIMALS))
}

/// The file of one plant, or with `None` of all plants under one root.
pub fn curves_xml(model: &Model, curves: &Curves, plant: Option<&PlantCurves>, layout: CurveLayout) -> String {
    let mut xml = Xml { text: String::from("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"), depth: 0 };
    match plant {
        Some(plant) => write_plant(&mut xml, model, curves, plant, layout),
        None => xml.within("plants", |xml| {
            curves.plants.iter().for_each(|plant| write_plant(xml, model, curves, plant, layout))
        }),
    }
    xml.text
}

fn write_plant(xml: &mut Xml, model: &Model, curves: &Curves, plant: &PlantCurves, layout: CurveLayout) {
    // XML cannot hold these two, nor most control characters.
    let name = printable(&model[plant.object].name).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
    let created = chrono::Local::now().format("%Y-%m-%dT%H:%M:%S");
    let stamp =
        |xml: &mut Xml, step: &StepCurves| xml.leaf("shoptime", format_args!("{:#}", model.stamp(curves.start(step))));
    xml.within("plant", |xml| match layout {
        CurveLayout::BestProfit { flows } => {
            xml.leaf("id", plant.number);
            xml.leaf("name", encode_text(&name));
            xml.leaf("created", created);
            xml.within("curves", |xml| {
                for step in &plant.steps {
                    xml.within("curve", |xml| {
                        stamp(xml, step);
                        write_bids(xml, step, flows);
                    });
                }
            });
        }
        CurveLayout::MarginalCost { costs } => {
            xml.leaf("created", created);
            xml.leaf("id", plant.number);
            xml.leaf("name", encode_text(&name));
            for step in &plant.steps {
                xml.within("curves", |xml| {
                    stamp(xml, step);
                    write_tables(xml, step, costs);
                });
            }
        }
    });
}

fn write_bids(xml: &mut Xml, step: &StepCurves, flows: bool) {
    xml.within("runningCombination", |xml| {
        for (place, (power, reserves)) in step.generators.iter().enumerate() {
            xml.within(&format!("gen nr=\"{}\"", place + 1), |xml| {
                xml.line(&number("running", *power));
                PRODUCTS.iter().zip(reserves).for_each(|(product, &held)| xml.line(&number(product, held)));
            });
        }
    });
    xml.within("points", |xml| {
        for bid in &step.bids {
            let sums =
                [("price", bid.price), ("ac", bid.average_cost), ("sumdischarge", bid.flow), ("sumprod", bid.power)];
            let mut point: String = sums.into_iter().map(|(tag, value)| number(tag, value)).collect();
            for (place, share) in bid.shares.iter().enumerate() {
                let flow =
                    if flows { format!(" discharge=\"{}\"", fixed(share.flow, DECIMALS)) } else { String::new() };
                point += &format!("<gen nr=\"{}\"{flow}>{}</gen>", place + 1, fixed(share.power, DECIMALS));
            }
            xml.leaf("point", point);
        }
    });
}

fn write_tables(xml: &mut Xml, step: &StepCurves, costs: bool) {
    const MW_PER_FLOW_AT_ONE_KWH_PER_M3: f64 = 3.6;
    for table in step.tables.iter().filter(|table| !table.points.is_empty()) {
        xml.within("curve", |xml| {
            xml.within("Comb_units", |xml| {
                table.members.iter().for_each(|place| xml.leaf("Name", format_args!("G{}", place + 1)))
            });
            for point in &table.points {
                let per_flow = if point.flow > 0.0 { point.power / point.flow } else { 0.0 };
                let values = [
                    ("p", point.power),
                    ("q", point.flow),
                    ("eff", 100.0 * per_flow / step.ideal_yield),
                    ("mc", point.marginal_cost),
                    ("ac", point.average_cost),
                    ("en_eqv", per_flow / MW_PER_FLOW_AT_ONE_KWH_PER_M3),
                ];
                let values = &values[..if costs { values.len() } else { 2 }];
                xml.within("step", |xml| values.iter().for_each(|&(tag, value)| xml.line(&number(tag, value))));
            }
        });
    }
}

/// Prices across and one row of MW for each step, with tabs between.
pub fn curve_matrix(model: &Model, matrix: &Matrix) -> String {
    let cells = |values: &[f64], decimals| {
        values.iter().map(|&value| format!("\t{}", fixed(value, decimals))).collect::<String>()
    };
    let rows = matrix.rows.iter().map(|(time, volumes)| format!("{:#}{}\n", model.stamp(*time), cells(volumes, 3)));
    [format!("time{}\n", cells(&matrix.prices, 2))].into_iter().chain(rows).collect()
}
