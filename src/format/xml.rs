//! Result series as XML, in a layout of our own.

use std::fmt::{self, Display, Formatter, Write};

use super::number::Exact;
use super::view::Case;

pub fn write(case: &Case) -> String {
    Xml(case).to_string()
}

struct Xml<'a>(&'a Case<'a>);

impl Display for Xml<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        writeln!(out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<results>")?;
        let columns = self.0.series().flat_map(|(type_name, item, field, series)| {
            let scenario =
                |place: usize| if series.width() > 1 { format!(" scenario=\"{}\"", place + 1) } else { String::new() };
            series.columns().enumerate().map(move |(place, column)| (type_name, item, field, scenario(place), column))
        });
        for (type_name, item, field, scenario, series) in columns {
            let (name, unit) = (Escaped(item.name), Escaped(field.attribute.map_or("", |attribute| attribute.y_unit)));
            writeln!(
                out,
                "  <series type=\"{type_name}\" object=\"{name}\" attribute=\"{}\" unit=\"{unit}\"{scenario}>",
                field.name
            )?;
            for &(time, value) in &series.points {
                writeln!(out, "    <point time=\"{:#}\" value=\"{}\"/>", self.0.stamp(time), Exact(value))?;
            }
            writeln!(out, "  </series>")?;
        }
        writeln!(out, "</results>")
    }
}

/// Text for an attribute in double quotes.
struct Escaped<'a>(&'a str);

impl Display for Escaped<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|character| match character {
            '&' => out.write_str("&amp;"),
            '<' => out.write_str("&lt;"),
            '>' => out.write_str("&gt;"),
            '"' => out.write_str("&quot;"),
            '\t' | '\n' | '\r' => write!(out, "&#{};", u32::from(character)),
            // XML cannot hold these at all.
            '\0'..='\x1f' | '\u{fffe}' | '\u{ffff}' => out.write_char(char::REPLACEMENT_CHARACTER),
            _ => out.write_char(character),
        })
    }
}
