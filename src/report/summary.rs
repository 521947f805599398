//! `--summary`: one JSON object that tells a scheduler how the run went.

use std::path::PathBuf;
use std::time::Duration;

use serde_json::{Value, json};

use super::outcome::{self, Breach, Outcome, Record};
use super::scenarios::{Worth, worths};
use crate::diagnostic::{Diagnostic, Severity};
use crate::model::{Clock, Model, Stamp, Time};
use crate::optimise::Stop;

#[derive(Clone, Copy, Debug, Default)]
pub struct Timings {
    pub read: Duration,
    pub solve: Duration,
    pub write: Duration,
}

pub struct Summary<'a> {
    pub status: &'a str,
    pub exit_status: u8,
    pub outcome: Option<&'a Outcome>,
    pub model: &'a Model,
    pub messages: &'a [Diagnostic],
    pub timings: Timings,
    pub total: Duration,
    /// Each input with its SHA-256, which a pipe does not have.
    pub inputs: Vec<(&'a String, &'a Option<String>)>,
    pub outputs: Vec<&'a PathBuf>,
}

impl Summary<'_> {
    pub fn json(&self) -> String {
        let objective = self.outcome.map(|outcome| &outcome.objective);
        let messages = |wanted: &[Severity]| -> Vec<Value> {
            self.messages.iter().filter(|one| wanted.contains(&one.severity)).map(message).collect()
        };
        let summary = json!({
            "version": env!("CARGO_PKG_VERSION"),
            "status": self.status,
            "exit_status": self.exit_status,
            "stopped": self.outcome.and_then(|outcome| outcome.stop).map(stop),
            "value": objective.map(outcome::value),
            "objective": objective.map(|objective| json!({
                "grand_total": objective.grand_total(),
                "total": objective.total,
                "sum_penalties": objective.sum_penalties(),
                "minor_penalties": objective.minor_penalties,
                "major_penalties": objective.major_penalties,
                "parts": objective.parts.iter().copied().collect::<Value>(),
            })),
            "penalties": objective.into_iter().flat_map(outcome::breaches).map(|one| breach(&one, self.model.clock.as_ref())).collect::<Value>(),
            "scenarios": self.outcome.iter().flat_map(|_| worths(self.model)).map(scenario).collect::<Value>(),
            "iterations": self.outcome.iter().flat_map(|outcome| &outcome.records).map(iteration).collect::<Value>(),
            "errors": messages(&[Severity::Error]),
            "warnings": messages(&[Severity::Warning, Severity::Ignored]),
            "timings": {
                "read": seconds(self.timings.read),
                "solve": seconds(self.timings.solve),
                "write": seconds(self.timings.write),
                "total": seconds(self.total),
            },
            "inputs": self.inputs.iter().map(|(file, sha256)| json!({"file": file, "sha256": sha256})).collect::<Value>(),
            "outputs": self.outputs.iter().map(|path| path.to_string_lossy()).collect::<Value>(),
        });
        format!("{summary:#}\n")
    }
}

fn stop(stop: Stop) -> &'static str {
    match stop {
        Stop::TimeLimit => "time_limit",
        Stop::Interrupted => "interrupted",
    }
}

fn seconds(duration: Duration) -> f64 {
    duration.as_millis() as f64 / 1000.0
}

fn message(message: &Diagnostic) -> Value {
    let span = message.span.as_ref();
    json!({
        "message": message.message,
        "ignored_input": message.severity == Severity::Ignored,
        "file": span.map(|span| span.source().name()),
        "line": span.map(|span| span.line()),
    })
}

fn breach(breach: &Breach, clock: Option<&Clock>) -> Value {
    let time = |time: Time| format!("{:#}", Stamp::new(time, clock));
    let first = breach.first();
    json!({
        "object": first.object,
        "limit": first.limit,
        "part": first.part,
        "major": first.major,
        "steps": breach.steps.len(),
        "first": time(first.time),
        "last": time(breach.last().time),
        "largest": breach.largest(),
        "unit": first.unit,
        "cost": breach.cost(),
    })
}

fn scenario(Worth { number, name, probability, value, penalties }: Worth) -> Value {
    json!({"scenario": number, "name": name, "probability": probability, "value": value, "penalties": penalties})
}

fn iteration(record: &Record) -> Value {
    json!({
        "mode": record.mode_name(),
        "value": record.value,
        "gap": record.gap.map(crate::optimise::Gap::relative),
        "kept": record.kept,
        "stopped": record.stop.map(stop),
        "seconds": seconds(record.duration),
    })
}
