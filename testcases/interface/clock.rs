//! Days on which the clock is set. The mill makes 10 MW in every hour.

use super::*;

/// The mill with another horizon and other prices.
fn day(start: &str, end: &str, prices: &str, commands: &str) -> Folder {
    let line = |line: &str| match line.trim_start() {
        text if text.starts_with("time:") => format!("time: {{starttime: {start}, endtime: {end}}}\n"),
        text if text.starts_with("sale_price:") => format!("      sale_price: {prices}\n"),
        _ => format!("{line}\n"),
    };
    mill(commands).file("mill.yaml", MILL.lines().map(line).collect::<String>())
}

/// Two hours at 60, one at 30 and 22 at 50 earn 12500.
const AUTUMN: &str = "{2031-10-26T00:00:00+02:00: 60, 2031-10-26T02:00:00+02:00: 30, 2031-10-26T02:00:00+01:00: 50}";

fn autumn(commands: &str) -> Folder {
    day("2031-10-26T00:00:00+02:00", "2031-10-27T00:00:00+01:00", AUTUMN, commands)
}

#[track_caller]
fn assert_earns(folder: &Folder, value: f64) {
    assert_near(&summarised(folder, &["--fail-on-warning"], 0).1["value"], value);
}

#[test]
fn an_autumn_day_has_25_hours_and_its_results_have_offsets() {
    let folder = autumn("start sim 1\nprint yaml out.yaml\nsave csv csv\nsave xmlseries out.xml\n");
    assert_earns(&folder, 12500.0);
    assert_eq!(folder.read("csv/plants.csv").lines().count(), 1 + 25);
    for (file, separator) in [("out.yaml", ' '), ("csv/plants.csv", ' '), ("out.xml", 'T')] {
        for time in ["02:00:00+02:00", "02:00:00+01:00", "23:00:00+01:00"] {
            assert_contains(&folder.read(file), &format!("2031-10-26{separator}{time}"));
        }
    }
}

/// From midnight to 03:00 are two hours at 20, and 21 at 40 follow.
#[test]
fn a_spring_day_has_23_hours() {
    for prices in
        ["{2031-03-30T00:00+01:00: 20, 2031-03-30T03:00+02:00: 40}", "{2031-03-30 00:00: 20, 2031-03-30 03:00: 40}"]
    {
        assert_earns(&day("2031-03-30T00:00:00+01:00", "2031-03-31T00:00:00+02:00", prices, "start sim 1\n"), 8800.0);
    }
}

#[test]
fn the_prices_alone_may_show_the_change() {
    assert_earns(&day("2031-10-26 00:00", "2031-10-27 00:00", AUTUMN, "start sim 1\n"), 12500.0);
    let later = format!("model: {{market: {{Spot: {{sale_price: {AUTUMN}}}}}}}");
    let folder = day("2031-10-26 00:00", "2031-10-27 00:00", "1", "add model later.yaml\nstart sim 1\n");
    assert_earns(&folder.file("later.yaml", later), 12500.0);
}

/// A stop from 22:00 by the wall clock loses the last two hours, at 50.
#[test]
fn stamps_without_an_offset_follow_the_wall_clock() {
    let outage = "PLANT maintenance_flag Mill\n0 0 2031102600 HOUR 0 -1 NO_UNIT 2\n2031102600 0\n2031102622 1\n";
    for change in ["add model outage.ascii", "change Mill maintenance_flag 1 from 2031-10-26T22:00"] {
        assert_earns(&autumn(&format!("{change}\nstart sim 1\n")).file("outage.ascii", outage), 11500.0);
    }
}

#[test]
fn every_format_keeps_the_change() {
    let folder = autumn("start sim 1\nsave csv csv\n");
    for case in ["case.ascii", "case.json", "case.yaml"] {
        run(&folder, &["convert", "run.cmd", "-o", case], 0);
        run(&folder, &[case, "--summary", "summary.json", "--fail-on-warning"], 0);
        assert_near(&json(&folder, "summary.json")["value"], 12500.0);
        assert_contains(&folder.read("csv/markets.csv"), "2031-10-26 02:00:00+01:00,1,Spot,50,");
    }
}

/// 00:00 UTC is 02:00 at the horizon's offset, so two hours earn 20 and two earn 40.
#[test]
fn another_zone_is_moved_to_that_of_the_horizon() {
    let prices = "{2031-05-04T22:00:00Z: 20, 2031-05-05T00:00:00Z: 40}";
    let folder = day("2031-05-05T00:00:00+02:00", "2031-05-05T04:00:00+02:00", prices, "start sim 1\nsave csv csv\n");
    let (output, summary) = summarised(&folder, &[], 0);
    assert_near(&summary["value"], 1200.0);
    assert_contains(&output.stderr, "warning: stamps in UTC are moved");
    assert_contains(&folder.read("csv/markets.csv"), "2031-05-05 02:00:00,1,Spot,40,");
}

#[test]
fn two_zones_on_an_ordinary_day_are_no_clock_change() {
    let prices = "{2031-05-05T00:00:00+02:00: 20, 2031-05-05T01:00:00+01:00: 40}";
    let (output, summary) = summarised(&day("2031-05-05 00:00", "2031-05-05 04:00", prices, "start sim 1\n"), &[], 0);
    assert_near(&summary["value"], 1400.0);
    assert_contains(&output.stderr, "warning: the zones of this file's stamps are left aside");
}

#[test]
fn the_summary_gives_a_penalty_its_offset() {
    let summary = summarised(&autumn("change Spot load 15 from 2h to 4h\nstart sim 1\n"), &[], 0).1;
    let penalty = &summary["penalties"][0];
    assert_eq!([&penalty["first"], &penalty["last"]], ["2031-10-26T02:00:00+02:00", "2031-10-26T02:00:00+01:00"]);
}
