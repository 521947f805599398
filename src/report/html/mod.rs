//! The report: one page with inline pictures, no script and nothing to fetch.

mod chart;
mod diagram;
mod layout;
mod order;
mod schedule;

use html_escape::encode_text;

pub use order::order_html;

use super::outcome::{self, Breach, Outcome};
use super::results::Results;
use super::text::{Table, counted, local_stamp};
use crate::catalog::Kind;
use crate::diagnostic::{Diagnostic, Severity};

/// Rows in the lists of penalties and warnings. The log has them all.
const MAX_ROWS: usize = 300;

pub fn html(results: &Results, outcome: &Outcome, messages: &[Diagnostic]) -> String {
    let grid = &results.grid;
    let clock = results.model.clock.as_ref();
    let stamp = |time| local_stamp(time, clock);
    let zone =
        clock.filter(|clock| !clock.changes.is_empty()).map(|clock| format!(". Times below are at {}", clock.offset));
    let period = format!("{} to {}", stamp(grid.boundaries()[0]), stamp(grid.boundaries()[grid.steps()]));
    let counts =
        [Kind::Reservoir, Kind::Plant].map(|kind| counted(results.objects(kind).count(), kind.name())).join(", ");
    let alert = outcome.stop.map(|stop| format!("<p class=\"alert\">{}.</p>\n", outcome::stop_notice(stop)));
    let sections = [
        section("Scenarios", scenarios(results)),
        section("Watercourse", diagram::diagram(results.model)),
        section("Price, production and pumping", schedule::power(results)),
        section("Reservoir levels", schedule::levels(results)),
        section("Unit commitment", schedule::commitment(results)),
        section("Reserves", schedule::reserves(results)),
        section("Convergence", chart::convergence(&outcome.records)),
    ];
    let steps = counted(grid.steps(), "step") + &zone.unwrap_or_default();
    let columns = section("Value", Some(value(results, outcome))) + &penalties(outcome) + &warnings(messages);
    let body = format!("<div class=\"columns\">\n{columns}</div>\n{}", sections.concat());
    page(&format!("Schedule {period}"), &format!("<p>{counts}, {steps}</p>\n{}", alert.unwrap_or_default()), &body)
}

/// All three are HTML.
fn page(title: &str, header: &str, body: &str) -> String {
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{title}</title>\n<style>\n{}</style>\n</head>\n<body>\n\
         <header>\n<h1>{title}</h1>\n{header}</header>\n\
         {body}<footer>headrace {}</footer>\n</body>\n</html>\n",
        include_str!("style.css"),
        env!("CARGO_PKG_VERSION"),
    )
}

/// Nothing, where the case has nothing to show.
fn section(title: &str, body: Option<String>) -> String {
    body.map(|body| format!("<section>\n<h2>{title}</h2>\n{body}</section>\n")).unwrap_or_default()
}

fn value(results: &Results, outcome: &Outcome) -> String {
    let parts = outcome::value_parts(&outcome.objective).filter(|(_, part)| part.abs() >= 0.5);
    let table = Table::new(["part", "amount"]).rows(parts.map(|(label, part)| [label, grouped(part)]));
    // Stored water often dwarfs the rest, and only its change is the schedule's doing.
    let drawn = results.mean_objective().and_then(|one| one.get("rsv_end_value_relative")?.as_number());
    let change = drawn.filter(|drawn| drawn.abs() >= 0.5).map(|drawn| {
        let direction = if drawn > 0.0 { "less" } else { "more" };
        note(&format!("The stored water is worth {} {direction} than at the start.", grouped(drawn.abs())))
    });
    let value = grouped(outcome::value(&outcome.objective));
    format!("<p class=\"value\">{value}</p>\n{}{}", table.html(), change.unwrap_or_default())
}

fn scenarios(results: &Results) -> Option<String> {
    let remark = "The value and the charts are weighted means over these scenarios. A mean is not itself a schedule.";
    Some(super::worth_table(results.model)?.html() + &note(remark))
}

/// Whole money, with a narrow space between the thousands.
fn grouped(amount: f64) -> String {
    let digits: Vec<char> = format!("{:.0}", amount.abs()).chars().collect();
    let groups: Vec<String> = digits.rchunks(3).rev().map(|group| group.iter().collect()).collect();
    format!("{}{}", if amount <= -0.5 { "-" } else { "" }, groups.join("\u{202f}"))
}

fn list<const COLUMNS: usize>(
    title: &str,
    if_empty: &str,
    header: [&str; COLUMNS],
    rows: Vec<[String; COLUMNS]>,
) -> String {
    let count = rows.len();
    if count == 0 {
        return section(title, Some(format!("<p class=\"good\">{if_empty}</p>\n")));
    }
    let table = Table::new(header).rows(rows.into_iter().take(MAX_ROWS)).html();
    let more =
        if count > MAX_ROWS { note(&format!("The log lists {} more.", count - MAX_ROWS)) } else { String::new() };
    format!(
        "<section class=\"wide\">\n<h2>{title} ({count})</h2>\n<div class=\"scroll\">\n{table}</div>\n{more}</section>\n"
    )
}

fn note(text: &str) -> String {
    format!("<p class=\"note\">{}</p>\n", encode_text(text))
}

fn penalties(outcome: &Outcome) -> String {
    let row = |breach: &Breach| {
        let first = breach.first();
        [
            breach.grade().to_owned(),
            first.object.clone(),
            first.limit.clone(),
            breach.when(),
            breach.how_much(),
            grouped(breach.cost()),
        ]
    };
    let rows = outcome::breaches(&outcome.objective).iter().map(row).collect();
    list("Penalties", "No limit is broken.", ["grade", "object", "limit", "when", "by", "cost"], rows)
}

fn warnings(messages: &[Diagnostic]) -> String {
    let warnings = messages.iter().filter(|message| matches!(message.severity, Severity::Warning | Severity::Ignored));
    let row = |warning: &Diagnostic| {
        [warning.message.clone(), warning.span.as_ref().map(ToString::to_string).unwrap_or_default()]
    };
    list("Warnings", "None. All input was honoured.", ["warning", "where"], warnings.map(row).collect())
}
