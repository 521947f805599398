//! `print pqcurves`: curves of power by flow as XML, in a layout of our own.

use html_escape::encode_double_quoted_attribute;

use super::text::{fixed, printable};
use crate::model::Model;
use crate::optimise::PqCurves;

const DECIMALS: usize = 6;

pub fn pq_curves_xml(model: &Model, all: &[PqCurves]) -> String {
    let mut text = String::from("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<pq_curves>\n");
    for PqCurves { object, form, steps } in all {
        let (kind, name) = (model[*object].kind, &model[*object].name);
        // XML cannot hold these two, nor most control characters.
        let name = printable(name).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
        let name = encode_double_quoted_attribute(&name);
        text += &format!("  <curves type=\"{kind}\" object=\"{name}\" form=\"{form}\">\n");
        for (time, curve) in steps.iter().filter(|(_, curve)| !curve.x.is_empty()) {
            text += &format!("    <curve time=\"{:#}\">\n", model.stamp(*time));
            for (&flow, &power) in curve.x.iter().zip(&curve.y) {
                let (flow, power) = (fixed(flow, DECIMALS), fixed(power, DECIMALS));
                text += &format!("      <point flow=\"{flow}\" power=\"{power}\"/>\n");
            }
            text += "    </curve>\n";
        }
        text += "  </curves>\n";
    }
    text + "</pq_curves>\n"
}
