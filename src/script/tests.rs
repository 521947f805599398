//! The parser against the grammar's examples, the command table, and mangled input.

use super::action::Action;
use super::parser::{Step, parse_source};
use super::{COMMANDS, Operand};
use crate::catalog::Status;
use crate::diagnostic::{Diagnostics, Severity, Source};
use crate::model::{Model, Value};

/// The steps, and the gravest message above a note.
fn parse(text: &str) -> (Vec<Step>, Option<Severity>) {
    let mut diagnostics = Diagnostics::default();
    let steps = parse_source(&Source::new("test.cmd", text), &mut diagnostics);
    (steps, diagnostics.iter().map(|one| one.severity).filter(|&severity| severity > Severity::Note).max())
}

fn settings(line: &str) -> Vec<(&'static str, Value)> {
    match &parse(line).0[..] {
        [Step { action: Action::Set(values), .. }] => {
            values.iter().map(|(one, value)| (one.name, value.clone())).collect()
        }
        steps => panic!("{line} gives {steps:?}"),
    }
}

fn examples() -> Vec<(Option<Severity>, &'static str)> {
    let marks = [("valid:", None), ("skipped:", Some(Severity::Ignored)), ("invalid:", Some(Severity::Error))];
    let example = |line: &'static str| {
        let line = line.trim_start_matches(['(', '*', ' ']).trim_end_matches("*)");
        marks.iter().find_map(|(mark, severity)| Some((*severity, line.strip_prefix(mark)?)))
    };
    include_str!("../../grammar/commands.ebnf").lines().filter_map(example).collect()
}

#[test]
fn the_examples_in_the_grammar_parse_as_they_are_marked() {
    assert!(examples().len() > 30);
    for (severity, line) in examples() {
        assert_eq!(parse(line).1, severity, "{line}");
    }
}

#[test]
fn settings_have_shops_codes() {
    let text = |text: &str| Value::String(text.to_owned());
    for (line, attribute, value) in [
        ("set universal_mip /not_set", "universal_mip", Value::Int(-1)),
        ("set ramping /off", "ramp_code", Value::Int(-1)),
        ("set ramping /req", "ramp_code", Value::Int(0)),
        ("set merge /stop", "merge_blocks", Value::Int(2)),
        ("set code /off /head", "power_head_optimization", Value::Int(0)),
        ("set method /hybbaropt", "solver_algorithm", text("BARRIER")),
        ("set time_delay_unit minute", "time_delay_unit", text("MINUTE")),
        ("set mipgap 0.01", "mipgap_rel", Value::Double(0.01)),
        ("set mipgap 250 /abs", "mipgap_abs", Value::Double(250.0)),
        ("set nseg /down 5", "n_seg_down", Value::Int(5)),
        ("penalty cost /discharge 7", "production_ramp_penalty_cost", Value::Double(7.0)),
        ("penalty flag /off /gate /ramping", "gate_ramp_penalty_flag", Value::Int(0)),
        ("log file Night.LOG", "shop_log_name", text("Night.LOG")),
    ] {
        assert_eq!(settings(line), [(attribute, value)], "{line}");
    }
}

#[test]
fn every_form_sets_its_attributes_to_a_value_of_their_type() {
    for command in COMMANDS.iter() {
        for form in &command.forms {
            let value = match &form.operand {
                Operand::Constant(_) => "",
                Operand::Number(range) => {
                    if std::ops::RangeBounds::contains(range, &1.0) {
                        "1"
                    } else {
                        "0"
                    }
                }
                Operand::File { .. } => "name.txt",
                Operand::OneOf(words) => words[0],
            };
            let line = format!("{} {} {value}", command.name, form.spelling());
            let found: Vec<_> = settings(&line).iter().map(|(name, value)| (*name, value.data_type())).collect();
            assert_eq!(
                found,
                form.attributes.iter().map(|one| (one.name, one.data_type)).collect::<Vec<_>>(),
                "{line}"
            );
        }
    }
}

#[test]
fn a_command_is_skipped_with_a_warning_exactly_if_it_is_unsupported() {
    for command in COMMANDS.iter().filter(|command| command.forms.is_empty() && command.name != "data") {
        let (steps, severity) = parse(command.name);
        let is_skipped = matches!(steps[..], [Step { action: Action::Skip | Action::Nothing, .. }]);
        assert_eq!(is_skipped, command.status() != Status::Supported, "{}", command.name);
        assert_eq!(severity == Some(Severity::Ignored), command.status() == Status::Unsupported, "{}", command.name);
    }
}

#[test]
fn mangled_commands_give_messages_and_no_panic() {
    const PIECES: [&str; 16] = [
        "/",
        "\"",
        "#",
        ";",
        " ",
        "\n",
        "ø",
        "\u{a0}",
        "\0",
        "-",
        "1e999",
        ",",
        "from",
        "9999999999999999999h",
        "/data",
        "İ",
    ];
    let mut seeds: Vec<String> = examples().into_iter().map(|(_, line)| line.to_owned()).collect();
    seeds.extend(COMMANDS.iter().map(super::Command::usage));
    let mut model = Model::default();
    let sample = Source::new("sample", include_str!("../../testcases/samples/valley/watercourse.ascii"));
    crate::format::Reader::default().read(
        crate::format::Format::Ascii,
        &sample,
        &mut model,
        &mut Diagnostics::default(),
    );
    let mut random = fastrand::Rng::with_seed(2031);
    let (mut understood, mut refused) = (0, 0);
    for _ in 0..20_000 {
        let mut text: Vec<char> = seeds[random.usize(..seeds.len())].chars().collect();
        for _ in 0..random.usize(1..4) {
            let start = random.usize(..=text.len());
            let end = (start + random.usize(..4)).min(text.len());
            let other = &seeds[random.usize(..seeds.len())];
            let piece =
                [PIECES[random.usize(..PIECES.len())], other.rsplit(' ').next().unwrap(), ""][random.usize(..3)];
            text.splice(start..end, piece.chars());
        }
        let text: String = text.into_iter().collect();
        let mut diagnostics = Diagnostics::default();
        let steps = parse_source(&Source::new("fuzz.cmd", &text), &mut diagnostics);
        for step in &steps {
            if let Action::Edit(edit) = &step.action {
                edit.apply(&mut model).unwrap_or_else(|error| diagnostics.push(error));
            }
        }
        for error in diagnostics.iter().filter(|one| one.severity == Severity::Error) {
            assert!(error.to_string().contains("--> fuzz.cmd:"), "{text:?} gives {error}");
        }
        understood += steps.len();
        refused += diagnostics.error_count();
    }
    assert!(understood > 1000 && refused > 1000, "{understood} understood, {refused} refused");
}
