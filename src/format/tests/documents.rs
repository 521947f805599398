//! What YAML and JSON cases mean, and what bad ones say.

use super::*;
use crate::model::Role;

const CASE: &str = "\
connections:
  - {from: Lake, to: 007}
  - {from: '007', to: Unit}
  - {from: Lake, to: Weir, connection_type: connection_spill}
  - {from: Lake, to: Beck, order: 1}
  - {from: Beck, to: Weir}
model:
  reservoir:
    Lake:
      start_vol: 0
      start_head: 95
      inflow: 4
      endpoint_desc_nok_mwh: {ref: 0, x: [0], y: [31]}
      min_constr: {2031-05-07: 2, 2031-05-06 00:00:00: .nan}
  plant:
    007: {main_loss: 1e-05}
  generator:
    Unit: &unit {p_max: 50, p_min: 5}
    Twin: {<<: *unit, p_min: 6}
  gate:
    Weir:
  junction: {Beck: {}}
  creek_intake: {Beck: {}}
time: {starttime: 2031-05-06, endtime: 2031-05-08 00:00:00, timeunit: minute, timeresolution: 30}
commands:
  - start sim 3
";

#[test]
fn yaml_is_read_as_people_write_it() {
    let case = load(&[CASE]);
    assert_eq!(case.model.horizon.as_ref().unwrap().grid().unwrap().steps(), 96);
    assert_eq!(case.series("reservoir/Lake/inflow").points, [(time("20310506"), 4.0)]);
    assert_eq!([case.number("reservoir/Lake/start_vol"), case.number("reservoir/Lake/start_head")], [0.0, 95.0]);
    assert_eq!(case.number("reservoir/Lake/energy_value_input"), 31.0);
    assert!(case.at("reservoir/Lake/min_vol_constr", "2031050612").is_nan());
    assert_eq!(case.at("reservoir/Lake/min_vol_constr", "2031050712"), 2.0);
    assert_eq!(case.get("plant/007/main_loss"), Some(&Value::DoubleArray(vec![0.00001])));
    assert_eq!([case.number("generator/Twin/p_min"), case.number("generator/Twin/p_max")], [6.0, 50.0]);
    assert_eq!(case.model.connections().filter(|connection| connection.role == Role::Spill).count(), 1);
    assert_eq!(case.joined(Kind::Junction, "Beck", Kind::Reservoir), ["Lake"]);
    assert_eq!(case.joined(Kind::CreekIntake, "Beck", Kind::Gate), ["Weir"]);
    assert_eq!(case.model.commands[0].span.as_ref().unwrap().line(), 26);
}

#[test]
fn a_case_may_be_split_over_files_with_or_without_their_keys() {
    let case = load(&[
        "starttime: 2031-05-06\nendtime: 2031-05-07\ntimeunit: hour\n",
        "reservoir:\n  Lake: {start_vol: 3}\nplant:\n  Mill:\n",
        "- from: Lake\n  to: Mill\n",
        "model:\n  reservoir:\n    Lake: {start_head: 95}\n",
        "- start sim 1\n",
    ]);
    assert_eq!(case.joined(Kind::Plant, "Mill", Kind::Reservoir), ["Lake"]);
    assert_eq!((case.get("reservoir/Lake/start_vol"), case.number("reservoir/Lake/start_head")), (None, 95.0));
    assert_eq!((case.model.commands.len(), case.model.horizon.is_some()), (1, true));
}

#[test]
fn json_is_read_in_shops_layout() {
    let case = load(&[r#"{
	"time": {"start_time": "2031-05-06T00:00:00Z", "end_time": "2031-05-07T00:00:00Z", "time_unit": "hour",
		"time_resolution": {"timestamps": ["2031-05-06T00:00:00Z"], "values": [[2]]}},
	"model": {"generator": {"\u00d8st": {
		"turb_eff_curves": {"90": {"x_values": [5, 9], "y_values": [80, 91], "x_unit": "M3/S"}},
		"startcost": {"name": "cost", "timestamps": ["2031-05-06T00:00:00Z", "2031-05-06T09:00:00Z"], "values": [[4.5, null]]}
	}}, "plant": {"Mill": {}}},
	"connections": [{"from": "Mill", "from_type": "plant", "to": "Øst", "to_type": "generator",
		"relation_type": "default", "relation_direction": "both"}],
	"commands": [{"command": "set code", "options": ["incremental"], "values": []},
		{"command": "print yaml", "options": [], "values": ["my case.yaml"]}]
}"#]);
    assert_eq!(case.model.horizon.as_ref().unwrap().grid().unwrap().steps(), 12);
    assert_eq!(case.curves("generator/Øst/turb_eff_curves"), [curve(90.0, &[5.0, 9.0], &[80.0, 91.0])]);
    assert_eq!(case.at("generator/Øst/startcost", "2031050608"), 4.5);
    assert!(case.at("generator/Øst/startcost", "2031050609").is_nan());
    assert_eq!(case.joined(Kind::Plant, "Mill", Kind::Generator), ["Øst"]);
    let commands: Vec<_> = case.model.commands.iter().map(|command| command.text.as_str()).collect();
    assert_eq!(commands, ["set code /incremental", "print yaml \"my case.yaml\""]);
}

#[test]
fn every_bad_entry_is_reported_with_its_place() {
    let bad = "\
model:
  reservoir:
    Øvre: {lrl: høy, inflwo: 3, vol_head: {x: [0, 1], y: [2]}}
    Same: {}
  plant: {Same: {time_delay: 1.5}}
  genrator: {}
connections:
  - {from: Same, to: Same}
  - {from: Ovre, to: Same}
time: {starttime: 2031-05-06, endtime: 2031-05-07, timeresolution: 60}
";
    let expected = [
        "Error 10:7 `timeunit` is missing",
        "Error 3:17 expected a number, found `høy`",
        "Error 3:22 unknown reservoir attribute `inflwo` (did you mean `inflow`?)",
        "Error 3:43 expected as many y values as x values, found 1 and 2",
        "Error 5:18 expected a whole number for time_delay of plant Same, found `1.5`",
        "Error 6:3 unknown object type `genrator` (did you mean `generator`?)",
        "Error 8:12 the name `Same` is ambiguous: reservoir or plant (add `from_type` and `to_type`)",
        "Error 9:12 there is no object `Ovre` (did you mean `Øvre`?)",
    ];
    assert_eq!(attempt(&[bad]).messages(), expected);
}

#[test]
fn bad_syntax_has_a_line_and_a_column() {
    assert_eq!(
        attempt(&["{\"model\": {\n  \"plant\": {},\n}}"]).messages(),
        ["Error 3:1 invalid JSON: expected a key in double quotes, found `}`"]
    );
    let tabs = attempt(&["model:\n\tplant: {}\n"]).messages();
    assert!(
        tabs[0].starts_with("Error 2:") && tabs[0].ends_with("(YAML is indented with spaces, not tabs)"),
        "{tabs:?}"
    );
    let twice = attempt(&["model:\n  plant:\n    Mill: {ownership: 1, ownership: 2}\n"]).messages();
    assert_eq!(twice, ["Error 3:26 the key `ownership` comes twice in one map"]);
}

#[test]
fn a_zone_is_left_aside_with_a_warning_unless_the_horizon_has_one() {
    let prices = "model: {market: {Spot: {sale_price: {'2031-05-06T09:00:00+01:00': 5}}}}\n";
    let plain = attempt(&["time: {starttime: 2031-05-06, endtime: 2031-05-07}\n", prices]);
    assert_eq!(plain.count(Severity::Warning), 1);
    assert_eq!(plain.series("market/Spot/sale_price").points[0].0, time("2031050609"));
    let zoned = load(&["time: {starttime: '2031-05-06T00:00:00+02:00', endtime: 2031-05-07}\n", prices]);
    assert_eq!(zoned.series("market/Spot/sale_price").points[0].0, time("2031050610"));
    assert_eq!(zoned.model.horizon.unwrap().start, time("20310506"));
}

#[test]
fn content_decides_the_format_before_the_name() {
    let detect = |name: &str, text: &str| Format::detect(&Source::new(name, text));
    assert_eq!(detect("a.txt", "# note\nreservoir;attributes;Lake\n"), Some(Format::Ascii));
    assert_eq!(detect("a.ascii", "# note\nmodel:\n"), Some(Format::Yaml));
    assert_eq!(detect("a", " {\"model\": {}}"), Some(Format::Json));
    assert_eq!(detect("a.YML", ""), Some(Format::Yaml));
    assert_eq!(detect("a.txt", "read model C:\\case.ascii\nstart sim 1\n"), None);
}
