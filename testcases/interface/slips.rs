//! Data that are legal but plainly not meant. Each gets the same warning from `run` and from `check`.

use super::*;

/// The mill, with one more file read before the solve.
fn adding(name: &str, text: &str) -> Folder {
    mill(&format!("add model {name}\nstart sim 1\n")).file(name, text)
}

fn adding_yaml(model: &str) -> Folder {
    adding("more.yaml", &format!("model: {{{model}}}\n"))
}

fn series(header: &str, unit: &str, rows: &[&str]) -> String {
    format!("{header}\n0 0 2031050500 HOUR 0 -1 {unit} {}\n{}\n", rows.len(), rows.join("\n"))
}

#[track_caller]
fn assert_warns(folder: &Folder, message: &str, place: &str) {
    for call in ["run", "check"] {
        let stderr = run(folder, &[call, "run.cmd"], 0).stderr;
        let mut from_warning =
            stderr.lines().skip_while(|line| !(line.starts_with("warning: ") && line.contains(message)));
        assert!(
            from_warning.nth(1).is_some_and(|line| line.contains(place)),
            "no {message:?} at {place} in:\n{stderr}"
        );
    }
}

#[track_caller]
fn assert_clean(folder: &Folder) {
    run(folder, &["check", "run.cmd", "--fail-on-warning"], 0);
}

#[test]
fn a_flag_or_limit_that_begins_late_gets_a_warning() {
    for (model, name) in [
        ("plant: {Mill: {maintenance_flag: {2031-06-01: 1, 2031-06-08: 0}}}", "maintenance_flag"),
        ("generator: {Mill_G1: {max_p_constr: {2031-05-05 02:00: 4}}}", "max_p_constr"),
        ("generator: {Mill_G1: {committed_in: {2031-05-05 02:00: 0}}}", "committed_in"),
        ("plant: {Mill: {min_q_constr: 5, min_q_constr_flag: {2031-05-05 02:00: 1}}}", "min_q_constr_flag"),
        ("plant: {Mill: {max_p_constr: 4, max_p_constr_flag: {2031-06-01: 0}}}", "max_p_constr_flag"),
        ("market: {Spot: {load: {2031-05-05 02:00: 5}}}", "load"),
        ("reservoir: {Lake: {min_vol_constr: {2031-06-01: 400, 2031-09-01: 0}}}", "min_vol_constr"),
    ] {
        assert_warns(&adding_yaml(model), &format!("`{name}` begins at 2031"), "more.yaml:1");
    }
}

#[test]
fn a_late_start_that_changes_nothing_passes() {
    for model in [
        "plant: {Mill: {maintenance_flag: {2031-06-01: 0, 2031-06-08: 1}}}",
        "plant: {Mill: {max_p_constr: {2031-06-01: 10, 2031-06-08: 4}}}",
        "plant: {Mill: {max_p_constr: {2031-04-01: 4, 2031-04-08: .nan}}}",
        "plant: {Mill: {max_p_constr: {2031-06-01: 4}, max_p_constr_flag: {2031-05-05: 0, 2031-06-01: 1}}}",
        "plant: {Mill: {min_q_constr: {2031-05-05: .nan, 2031-06-01: 5}, min_q_constr_flag: {2031-06-01: 1}}}",
        "reservoir: {Lake: {schedule: {2031-05-05 04:00: 499.9}, schedule_flag: {2031-05-05 04:00: 1}}}",
    ] {
        assert_clean(&adding_yaml(model));
    }
    // The mill's `max_buy` is a constant, whichever horizon comes later.
    assert_clean(&adding("more.yaml", "time: {starttime: 2031-05-04 22:00, endtime: 2031-05-05 04:00}"));
}

#[test]
fn one_file_that_gives_two_values_gets_a_warning_with_both_places() {
    let value = |number: u8| format!("RESERVOIR energy_value_input Lake\n{number}\n");
    let curve = |best: u8| format!("GENERATOR turb_eff_curves Mill 1\n0 0 100 2 M3/S %\n1 90\n20 {best}\n");
    let (fields, cost) = ("GENERATOR attributes Mill 1\n0 0 1 10 2 10 0\n", "GENERATOR startcost Mill 1\n5\n");
    for (text, what, place) in [
        (value(4) + &value(5), "`energy_value_input`", "more.ascii:3"),
        (curve(91) + &curve(92), "for the reference 100", "more.ascii:5"),
        (format!("{cost}{fields}"), "`startcost`", "more.ascii:3"),
        (
            "OPTIMIZATION time\n2031050500 2031050502\nOPTIMIZATION time\n2031050500 2031050503\n".into(),
            "horizon",
            "more.ascii:4",
        ),
    ] {
        let message = format!("{what} is given twice in this file, and this replaces the value at more.ascii:");
        assert_warns(&adding("more.ascii", &text), &message, place);
    }
    let both = "STARTRES 1 METER\nLake 100\nSTARTRES 1 MM3\nLake 400\n";
    assert_warns(&adding("more.ascii", both), "`start_vol` replaces `start_head`", "more.ascii:4");
    let two_names = "generator: {Mill_G1: {maintenance: 1, maintenance_flag: 0}}";
    assert_warns(&adding_yaml(two_names), "`maintenance_flag` is given twice", "more.yaml:1");
    for text in [value(4) + &value(4), format!("{fields}{cost}")] {
        assert_clean(&adding("more.ascii", &text));
    }
}

#[test]
fn a_block_with_too_few_rows_gets_a_warning() {
    let block = |count: u8| {
        format!("RESERVOIR inflow Lake\n0 0 2031050500 HOUR 0 -1 M3/S {count}\n2031050500 1\n2031050501 2\n")
    };
    assert_warns(&adding("more.ascii", &block(3)), "the count says 3 points, but the block has 2", "more.ascii:2");
    assert_clean(&adding("more.ascii", &block(1)));
}

#[test]
fn a_unit_word_that_contradicts_its_attribute_gets_a_warning() {
    let with = |header, unit| adding("more.ascii", &series(header, unit, &["2031050500 1"]));
    assert_warns(
        &with("RESERVOIR inflow Lake", "MM3"),
        "`inflow` is labelled MM3, but is read as M3/S",
        "more.ascii:2",
    );
    assert_warns(&with("MARKET sale_price Spot", "øre/kWh"), "`sale_price` is labelled øre/kWh", "more.ascii:2");
    assert_clean(&with("MARKET sale_price Spot", "M3/S"));
    assert_clean(&with("MARKET sale_price Spot", "EUR_MWH"));
    let table = "reservoir: {Lake: {vol_head: {x: [0, 1000], y: [99, 101], x_unit: GWh}}}";
    assert_warns(&adding_yaml(table), "`vol_head` is labelled GWh, but is read as MM3", "more.yaml:1");
}

#[test]
fn an_outlet_above_its_reservoir_gets_a_warning() {
    let message = "`outlet_line` is 400 m, but reservoir Lake is full at 101 m";
    assert_warns(&adding_yaml("plant: {Mill: {outlet_line: 400}}"), message, "more.yaml:1");
    let uphill = "model: {reservoir: {Tarn: {max_vol: 1, vol_head: {x: [0, 1], y: [300, 301]}, start_vol: 0, energy_value_input: 0}}}
connections: [{from: Mill, to: Tarn}]";
    assert_warns(&adding("more.yaml", uphill), "plant Mill: runs uphill", "mill.yaml:12");
    let river = "model: {river: {Spill: {upstream_elevation: 1010}}}\nconnections: [{from: Lake, to: Spill}]";
    assert_warns(&adding("more.yaml", river), "`upstream_elevation` is 1010 m", "more.yaml:1");
}

#[test]
fn an_efficiency_far_from_its_neighbours_gets_a_warning() {
    let with = |curves: &str| adding_yaml(&format!("generator: {{Mill_G1: {{turb_eff_curves: [{curves}]}}}}"));
    for (values, stray) in [("86, 39, 91", "39 at 15"), ("8.6, 93, 91", "8.6 at 8"), ("86, 93, 19", "19 at 20")] {
        assert_warns(
            &with(&format!("{{ref: 100, x: [8, 15, 20], y: [{values}]}}")),
            &format!("efficiency {stray}, far"),
            "more.yaml:1",
        );
    }
    let two = "{ref: 90, x: [1, 20], y: [9, 9.3]}, {ref: 100, x: [1, 20], y: [90, 93]}";
    assert_warns(&with(two), "reaches only 9.3 for the head 90", "more.yaml:1");
    assert_clean(&with("{ref: 100, x: [2, 15, 20], y: [35, 93, 75]}"));
}

/// 20 m3/s at 100 m give 19.6 MW.
#[test]
fn a_rating_far_from_the_curves_gets_a_warning() {
    for rating in [1, 10_000] {
        let message = format!("`p_nom` is {rating} MW, but the turbine curves end at 19.6 MW");
        assert_warns(&adding_yaml(&format!("generator: {{Mill_G1: {{p_nom: {rating}}}}}")), &message, "more.yaml:1");
    }
}

/// 6 MW an hour are 1.5 MW a quarter, and the unit's minimum is 2.
#[test]
fn a_ramp_that_no_start_can_keep_gets_a_warning() {
    let with = |minutes: u8| {
        let steps = format!("timeunit: minute, timeresolution: {minutes}");
        mill_with("timeunit: hour", &steps, "change Mill power_ramping_up 6\nset ramping /on\nstart sim 1\n")
    };
    assert_warns(
        &with(15),
        "allows 1.50 MW in a step, but no unit runs below 2.00 MW, so every start breaks it",
        "run.cmd:2",
    );
    assert_clean(&with(60));
}

#[test]
fn incremental_iterations_after_a_change_get_a_warning() {
    let with = |then: &str| {
        mill(&format!("start sim 1\nset code /incremental\nchange Spot sale_price 5\n{then}start sim 1\n"))
    };
    assert_warns(&with(""), "incremental iterations cannot change which units run", "run.cmd:5");
    assert_clean(&with("set code /full\n"));
    assert_warns(&mill("set code /incremental\nstart sim 1\n"), "needs a full one before it", "run.cmd:3");
}

#[test]
fn a_drive_letter_gets_a_warning_and_the_file_beside_the_script_is_suggested() {
    assert_warns(&mill("start sim 1\nreturn simres D:\\out\\plan.txt\n"), "names a Windows drive", "run.cmd:3");
    let folder = Folder::new().file("case/mill.yaml", MILL).file("case/run.cmd", "read yaml C:\\data\\Mill.yaml\n");
    assert_contains(
        &run(&folder, &["case/run.cmd"], 2).stderr,
        "did you mean `mill.yaml`, which lies beside the script?",
    );
}

#[test]
fn a_decimal_comma_in_brackets_is_named() {
    for model in ["plant: {Mill: {main_loss: [0,0005]}}", "generator: {Mill_G1: {p_min: 2,5, p_max: 10}}"] {
        assert_contains(&run(&adding_yaml(model), &["run.cmd"], 2).stderr, "has a decimal comma");
    }
    assert_warns(&adding_yaml("plant: {Mill: {main_loss: [0,1, 0,2]}}"), "`0,1` is read as two numbers", "more.yaml:1");
    assert_clean(&adding_yaml("reservoir: {Lake: {vol_head: {x: [0,1000], y: [99,101]}}}"));
}

#[test]
fn the_same_warning_for_many_objects_is_given_once() {
    let lake = |number| {
        format!(
            "Pond{number}: {{max_vol: 1, vol_head: {{x: [0, 1], y: [0, 1]}}, start_vol: 0, energy_value_input: 0, inflow: {{2030-01-01: 1, 2030-01-02: 0}}}}"
        )
    };
    let folder = adding_yaml(&format!("reservoir: {{{}}}", (1..=20).map(lake).collect::<Vec<_>>().join(", ")));
    let (output, summary) = summarised(&folder, &[], 0);
    assert_eq!(output.stderr.matches("warning: ").count(), 1, "{}", output.stderr);
    assert_contains(summary["warnings"][0]["message"].as_str().unwrap(), "its last value is used (20 like this)");
    assert_contains(&output.stderr, "the others are reservoir Pond2, ");
    assert_contains(&folder.read("shop.log"), "reservoir Pond20: `inflow` ends at");
}
