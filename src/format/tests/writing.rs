//! What the writers put out.

use saphyr::{LoadableYamlNode, Yaml};

use super::*;
use crate::format::{series_ascii, series_xml};

const CASE: &str = "\
OPTIMIZATION time\n2031050600 2031050604
OPTIMIZATION time_resolution\n0 0 20310506 HOUR 0 -1 HOUR 1\n20310506 2
RESERVOIR declaration \"A&<B>\"
RESERVOIR inflow \"A&<B>\"\n0 0 20310505 HOUR 0 -1 M3/S 4\n20310505 1\n2031050600 10\n2031050601 20\n2031050609 7
RESERVOIR schedule \"A&<B>\"\n0 0 20310506 HOUR 0 0 MM3 2\n2031050600 0\n2031050608 8
RESERVOIR schedule_flag \"A&<B>\"\n0 0 20310506 HOUR 0 -1 NO_UNIT 1\n2031050604 1
PLANT declaration 12
PLANT mip_flag 12\n0 0 20310506 HOUR 3 -1 NO_UNIT 2\n2031050600 0\n2031050601 1
CONNECT RESERVOIR/PLANT \"A&<B>\" 12
";

fn solved() -> Loaded {
    let mut case = load(&[CASE]);
    let storage = case.model.horizon.as_ref().unwrap().grid().unwrap().series([5.0, 5.0, 0.00001]);
    let id = case.model.find(Kind::Reservoir, "A&<B>").unwrap();
    case.model[id].set("storage", Value::Txy(storage), None);
    case
}

fn dump(case: &Loaded, options: WriteOptions) -> String {
    write(&case.model, Format::Yaml, &options, &mut Diagnostics::default())
}

fn values(case: &Loaded, path: &str) -> Vec<f64> {
    case.series(path).points.iter().map(|&(_, value)| value).collect()
}

#[test]
fn a_dump_with_results_shows_inputs_as_the_optimiser_saw_them() {
    let seen = load(&[&dump(&solved(), WriteOptions::default())]);
    assert_eq!(values(&seen, "reservoir/A&<B>/inflow"), [1.0, 15.0, 20.0, 7.0]);
    assert_eq!(values(&seen, "reservoir/A&<B>/schedule"), [0.0, 2.0, 4.0, 8.0]);
    assert_eq!(values(&seen, "plant/12/mip_flag"), [0.0, 1.0]);
    assert_eq!(seen.series("reservoir/A&<B>/schedule_flag").points, [(time("2031050604"), 1.0)]);
    assert_eq!(
        dump(&solved(), WriteOptions { input_only: true, ..WriteOptions::default() }),
        load(&[CASE]).written(Format::Yaml)
    );
}

#[test]
fn the_options_leave_out_inputs_repeats_and_types() {
    let results = dump(&solved(), WriteOptions { output_only: true, compress_txy: true, ..WriteOptions::default() });
    let expected = "model:\n  reservoir:\n    \"A&<B>\":\n      storage:\n        2031-05-06 00:00:00: 5.0\n        2031-05-06 04:00:00: 1.0e-05\n";
    assert!(results.ends_with(expected), "{results}");
    let compact = WriteOptions { compress_connection: true, ..WriteOptions::default() };
    assert!(dump(&solved(), compact).ends_with("  - from: \"A&<B>\"\n    to: \"12\"\n"));
    assert!(dump(&solved().read("RIVER declaration 12\n"), compact).ends_with("    to: \"12\"\n    to_type: plant\n"));
}

#[test]
fn a_periodic_series_is_written_out_for_readers_that_know_no_period() {
    let yaml = load(&[CASE]).written(Format::Yaml);
    let flag = &Yaml::load_from_str(&yaml).unwrap()[0]["model"]["plant"]["12"]["mip_flag"];
    let plain: Vec<_> = flag.as_mapping().unwrap().values().map(|value| value.as_floating_point().unwrap()).collect();
    assert_eq!(plain, [0.0, 1.0, 0.0, 1.0]);
    assert_eq!(values(&load(&[&yaml]), "plant/12/mip_flag"), [0.0, 1.0]);

    let edited = load(&[&yaml.replace("03:00:00: 0.0", "03:00:00: 2.0")]);
    assert_eq!(values(&edited, "plant/12/mip_flag"), [0.0, 1.0, 2.0, 1.0]);
    assert_eq!(edited.series("plant/12/mip_flag").period, None);
}

#[test]
fn saved_series_read_back_and_stay_text_in_xml() {
    let case = solved();
    assert_eq!(values(&load(&[CASE, &series_ascii(&case.model)]), "reservoir/A&<B>/storage"), [5.0, 5.0, 0.00001]);
    let expected = r#"<?xml version="1.0" encoding="UTF-8"?>
<results>
  <series type="reservoir" object="A&amp;&lt;B&gt;" attribute="storage" unit="MM3">
    <point time="2031-05-06T00:00:00" value="5.0"/>
    <point time="2031-05-06T02:00:00" value="5.0"/>
    <point time="2031-05-06T04:00:00" value="1.0e-05"/>
  </series>
</results>
"#;
    assert_eq!(series_xml(&case.model), expected);
}

#[test]
fn ascii_keeps_shops_own_blocks() {
    let ascii = load(&[WATERCOURSE]).written(Format::Ascii);
    for block in [
        "GENERATOR attributes Alder 1\n# id type penstock p_nom p_min p_max startcost\n0 0 1 60 20 66 850\n",
        "NEEDLE_COMB attributes Alder 2 1\n",
        "CONNECT RESERVOIR/BYPASS Øvre(12) Sluice\n",
    ] {
        assert!(ascii.contains(block), "{block}");
    }
    assert!(!ascii.contains("CONNECT GENERATOR"));
}
