//! `ignore data`.

use super::*;

fn ignoring(patterns: &[&str], files: &[&str]) -> Loaded {
    let mut case = Loaded::default();
    for pattern in patterns {
        let words: Vec<String> = pattern.split(' ').map(String::from).collect();
        case.reader.ignore(&words, None, &mut case.diagnostics);
    }
    let mut case = files.iter().fold(case, |case, text| case.read(text));
    case.reader.report_unused_patterns(&mut case.diagnostics);
    assert_eq!(case.count(Severity::Error), 0, "{:#?}", case.messages());
    case
}

#[test]
fn a_pattern_drops_the_same_data_in_every_format() {
    let whole = load(&[WATERCOURSE, DATA]);
    let patterns =
        ["generator maintenance Alder 2", "RESERVOIR * Market", "reservoir endpoint_desc", "CONNECT reservoir/spill"];
    let expected = ignoring(&patterns, &[WATERCOURSE, DATA]);
    assert_eq!(expected.get("generator/Alder_G2/maintenance_flag"), None);
    assert_eq!(expected.get("reservoir/Øvre(12)/energy_value_input"), None);
    assert_eq!(expected.model.find(Kind::Reservoir, "Market"), None);
    assert_eq!(expected.joined(Kind::Reservoir, "Øvre(12)", Kind::Gate), ["Sluice"]);
    assert_eq!(expected.number("reservoir/Øvre(12)/start_head"), 712.5);
    for format in FORMATS {
        let case = ignoring(&patterns, &[&whole.written(format)]);
        assert_eq!(case.written(Format::Yaml), expected.written(Format::Yaml), "{format:?}");
        assert_eq!(case.count(Severity::Warning), 0);
    }
}

#[test]
fn a_plant_takes_its_units_and_connections_with_it() {
    let options = WriteOptions { compress_connection: true, ..WriteOptions::default() };
    let yaml = write(&load(&[WATERCOURSE, DATA]).model, Format::Yaml, &options, &mut Diagnostics::default());
    for files in [&[WATERCOURSE, DATA][..], &[&yaml]] {
        let case = ignoring(&["PLANT attributes Alder"], files);
        assert!(!case.written(Format::Yaml).contains("Alder"));
        assert_eq!(case.joined(Kind::ProductionGroup, "Feeder", Kind::Plant), ["Birch"]);
    }
}

#[test]
fn each_drop_is_logged_and_an_idle_pattern_is_a_warning() {
    let case = ignoring(&["generator maintenance_flag", "reservoir inflwo"], &[WATERCOURSE, DATA]);
    let expected = [
        "Note 48:1 `ignore data generator maintenance_flag` drops this block",
        "Warning `ignore data reservoir inflwo` matched nothing (did you mean `inflow`?)",
    ];
    assert_eq!(case.messages(), expected);
}
