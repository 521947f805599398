//! Stochastic runs: their formats, results and bid matrices.

use super::*;

/// The mill's water is worth 25 a MWh, so it runs in the last three hours of the first scenario, for
/// 10 x (30 + 40 + 50) = 1200, and in the first and last of the second, for 10 x (60 + 70) = 1300.
const FUTURES: &str = "\
model:
  scenario:
    S1: {scenario_id: 1, probability: 0.25}
    =Dear: {scenario_id: 2, probability: 0.75}
  reservoir:
    Lake: {energy_value_input: 25}
  market:
    Spot:
      sale_price:
        '         Scenario #': 1 2
        2031-05-05 00:00:00: 20 60
        2031-05-05 01:00:00: 30 10
        2031-05-05 02:00:00: 40 10
        2031-05-05 03:00:00: 50 70
";

const BIDS: &str = "change Spot bid_flag 1 from 0h to 2h\nset bid_aggregation_level /system\nstart sim 2\n";

fn futures(commands: &str) -> Folder {
    mill(&format!("add model futures.yaml\n{commands}")).file("futures.yaml", FUTURES)
}

fn sales(summary: &Value) -> &Value {
    &summary["objective"]["parts"]["market_sale_buy"]
}

#[test]
fn identical_scenarios_give_the_deterministic_value() {
    let folder = checkout();
    let value = |scenarios: &str| {
        let script = folder.read(VALLEY).replacen("set universal_mip", "add model more.yaml\nset universal_mip", 1);
        std::fs::write(folder.path("testcases/samples/valley/more.cmd"), script).unwrap();
        std::fs::write(folder.path("testcases/samples/valley/more.yaml"), format!("model: {{scenario: {scenarios}}}"))
            .unwrap();
        let output = run(&folder, &["testcases/samples/valley/more.cmd", "--quiet", "--summary", "-"], 0);
        serde_json::from_str::<Value>(&output.stdout).unwrap()["value"].as_f64().unwrap()
    };
    let alone = value("{S1: {}}");
    for common in [1, 2] {
        let twins = value(&format!(
            "{{S1: {{probability: 0.3}}, S2: {{scenario_id: 2, probability: 0.7, common_scenario: {common}}}}}"
        ));
        // The search accepts 0.01 % of the sales of 280,000.
        assert!((twins - alone).abs() < 28.0, "{twins} is not {alone}");
    }
}

#[test]
fn results_have_each_scenario_and_the_weighted_mean() {
    let folder = futures(
        "start sim 2\nshow objective\nshow Mill production\nreturn scenario_result_table all.txt\nsave xmlseries all.xml\n",
    );
    let (output, summary) = summarised(&folder, &["--csv", "csv", "--report", "out.html"], 0);
    assert_near(sales(&summary), -1275.0);
    let value = |scenario: usize| summary["scenarios"][scenario]["value"].as_f64().unwrap();
    assert_near(&summary["value"], 0.25 * value(0) + 0.75 * value(1));
    // The second sells for 100 more, and keeps 10 MWh more at 25.
    assert!((value(1) - value(0) - 350.0).abs() < 0.1, "{summary}");
    assert_contains(&output.stdout, "from              mean     1     2\n2031-05-05 00:00   7.5     0    10\n");
    assert_contains(&output.stdout, "2  =Dear         0.75");
    assert_contains(&folder.read("csv/scenarios.csv"), "\n2,'=Dear,0.75,");
    assert_contains(
        &folder.read("csv/scenario_series.csv"),
        "\n2031-05-05 00:00:00,2,market,Spot,sale_price,60,NOK/MWH\n",
    );
    assert_contains(&folder.read("csv/markets.csv"), "\n2031-05-05 00:00:00,1,Spot,50,100,");
    assert_contains(&folder.read("out.html"), "<td>=Dear</td>");
    assert_contains(&folder.read("all.xml"), "attribute=\"production\" unit=\"MW\" scenario=\"2\">");
    let tables = folder.read("all.txt");
    let (first, second) = tables.split_once("Scenario 2: =Dear, probability 0.75").unwrap();
    assert!(first.starts_with("Scenario 1: S1, probability 0.25") && first.lines().count() == second.lines().count());
}

#[test]
fn every_format_keeps_the_scenarios() {
    let folder = futures("start sim 2\nprint yaml dump.yaml\n");
    run(&folder, &["run.cmd"], 0);
    for name in ["case.ascii", "case.json", "case.yaml"] {
        run(&folder, &["convert", "dump.yaml", "-o", name], 0);
        std::fs::write(folder.path("run.cmd"), format!("run {name}\nstart sim 1\n")).unwrap();
        assert_near(sales(&summarised(&folder, &["--fail-on-warning"], 0).1), -1275.0);
    }
}

#[test]
fn a_dump_has_each_scenario_as_the_steps_saw_it() {
    let folder = futures("start sim 1\nprint yaml dump.yaml\n")
        .file("futures.yaml", format!("{FUTURES}        2031-05-05 03:30:00: 50 90\n"));
    run(&folder, &["run.cmd"], 0);
    let dump = folder.read("dump.yaml");
    assert!(dump.contains("50.0 80.0") && !dump.contains("03:30"), "{dump}");
}

#[test]
fn a_change_reaches_every_scenario() {
    // The first hour now fetches 40 and 120, which adds 400 and 600.
    let folder = futures("change /scale Spot sale_price 2 from 0h to 1h\nchange Spot buy_price 200\nstart sim 2\n");
    assert_near(sales(&summarised(&folder, &[], 0).1), -(0.25 * 1600.0 + 0.75 * 1900.0));
}

#[test]
fn the_simulator_takes_the_first_scenario_and_says_so() {
    let folder = futures("start sim 2\nstart shopsim /gen_mw_result\nshow Mill sim_production\n");
    let output = run(&folder, &["run.cmd"], 0);
    assert_contains(&output.stderr, "of the first scenario only");
    assert_contains(&output.stdout, "2031-05-05 00:00   0\n2031-05-05 01:00  10\n");
}

#[test]
fn bid_matrices_are_written_thinned_in_full_and_at_given_prices() {
    let folder =
        futures(&format!("{BIDS}print bid_matrix 3\nprint bid_matrix /plant\ninterpolate bid_matrix 50 -5 15\n"));
    run(&folder, &["run.cmd", "--fail-on-warning"], 0);
    let matrix =
        |name: &str| folder.read(&format!("{name}_bid_matrix.txt")).replace("2031-05-05 ", "").replace('\t', "|");
    let full = "time|10|20|30|60\n00:00:00|0.000|0.000|2.500|10.000\n01:00:00|0.000|5.000|10.000|10.000\n";
    assert_eq!([matrix("unreduced_system"), matrix("Mill"), matrix("unreduced_Mill")], [full; 3]);
    assert_eq!(matrix("system"), "time|10|30|60\n00:00:00|0.000|2.500|10.000\n01:00:00|0.000|10.000|10.000\n");
    assert_eq!(
        matrix("interpolated_system"),
        "time|-5|15|50\n00:00:00|0.000|0.000|7.500\n01:00:00|0.000|2.500|10.000\n"
    );
}

#[test]
fn a_name_does_not_lead_a_bid_matrix_out_of_the_folder() {
    let group = "model: {bid_group: {../up: {}}}\nconnections: [{from: ../up, to: Mill}]\n";
    let commands = "add model group.yaml\nchange Spot bid_flag 1\nstart sim 1\nprint bid_matrix\n";
    let folder = futures(commands).file("group.yaml", group);
    run(&folder, &["run.cmd", "--out-dir", "out"], 0);
    assert!(folder.path("out/___up_bid_matrix.txt").exists());
}

#[test]
fn a_missing_bid_matrix_is_said_in_a_check_as_in_a_run() {
    for call in ["check", "run"] {
        let output = run(&futures("start sim 1\nprint bid_matrix\n"), &[call, "run.cmd"], 0);
        assert_contains(&output.stderr, "there is no bid matrix");
        run(&futures(&format!("{BIDS}print bid_matrix\n")), &[call, "run.cmd", "--strict"], 0);
    }
}
