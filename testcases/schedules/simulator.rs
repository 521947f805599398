//! The simulator's files.

use super::table::{pairs, parse_yaml};
use crate::support::Folder;

/// 1 m3/s gives 1 MW. The plant runs in the first hour, and the three waterways each carry their minimum.
const CASE: &str = "
time: {starttime: 2030-01-01 00:00:00, endtime: 2030-01-01 02:00:00, timeunit: hour}
model:
  global_settings: {global_settings: {gravity: 10}}
  reservoir:
    Lake: {max_vol: 100, vol_head: {ref: 0, x: [0, 100], y: [99.99995, 100.00005]}, start_vol: 50, energy_value_input: 30}
  plant: {Mill: {outlet_line: 0}}
  generator:
    Big one: {p_min: 20, p_max: 100, turb_eff_curves: [{ref: 100, x: [10, 120], y: [100, 100]}]}
  gate: {Sluice: {min_flow: 5}}
  river: {Brook: {upstream_elevation: 90, min_flow: 9, inflow: 2}}
  tunnel:
    Bore: {loss_factor: 0.01, end_height: 96, min_flow: 8, gate_opening_curve: {ref: 0, x: [0, 1], y: [0, 1]}, continuous_gate: 1}
  market:
    Spot: {sale_price: {2030-01-01 00:00:00: 40, 2030-01-01 01:00:00: 20}, buy_price: 50}
connections:
  - {from: Lake, to: Mill}
  - {from: Big one, to: Mill}
  - {from: Lake, to: Sluice}
  - {from: Lake, to: Brook}
  - {from: Lake, to: Bore}
";

fn run(folder: Folder, commands: &str) -> Folder {
    let folder = folder.file("case.yaml", CASE).file("run.cmd", format!("read yaml case.yaml\n{commands}\n"));
    let output = folder.run(&["run", "run.cmd", "--strict"]);
    assert_eq!(output.status, Some(0), "{}", output.stderr);
    folder
}

#[test]
fn a_saved_result_reads_back_and_simulates_in_another_run() {
    for (option, attribute) in [("", "production_schedule"), ("/m3s", "discharge_schedule")] {
        let folder = run(Folder::new(), &format!("start sim 2\nsave optres_for_shopsim {option} plan.ascii"));
        assert!(folder.read("plan.ascii").contains(attribute));
        let folder = run(folder, "add model plan.ascii\nstart shopsim\nprint yaml result.yaml");
        let result = parse_yaml(&folder.read("result.yaml"));
        // 20 m3/s leave by the waterways in both hours.
        let storage = pairs(&result["model"]["reservoir"]["Lake"]["sim_storage"]).map(|pair| pair.1.as_f64().unwrap());
        let storage: Vec<f64> = storage.map(|volume| (volume * 1e4).round() / 1e4).collect();
        assert_eq!(storage, [50.0, 49.568, 49.496]);
    }
}

#[test]
fn the_files_hold_the_simulation_and_not_the_optimised_schedule() {
    let folder = run(
        Folder::new().file("order.yaml", "model: {generator: {Big one: {production_schedule: 61.25}}}"),
        "start sim 1\nadd model order.yaml\nstart shopsim\nreturn shopsimres all.txt\nreturn shopsimres /generator units.txt\n\
         save shopsimseries series.ascii\nsave xmlshopsimseries series.xml",
    );
    assert_eq!(folder.read("units.txt").matches("61.25").count(), 8);
    // The lake gives 81.25 m3/s for two hours.
    assert!(folder.read("all.txt").contains("49.4150"));
    let series = folder.read("series.ascii");
    assert!(series.contains("PLANT sim_production Mill") && !series.contains("PLANT production Mill"));
    assert!(folder.read("series.xml").contains("attribute=\"sim_flow\""));
}

#[test]
fn a_file_needs_a_simulation_after_the_last_solve() {
    for commands in ["start sim 1", "start shopsim\nstart sim 1"] {
        let script = format!("read yaml case.yaml\n{commands}\nsave shopsimseries series.ascii\n");
        let folder = Folder::new().file("case.yaml", CASE).file("run.cmd", script);
        let output = folder.run(&["run", "run.cmd"]);
        assert_eq!(output.status, Some(2));
        assert!(output.stderr.contains("there is no simulation to write") && !folder.path("series.ascii").exists());
    }
}

#[test]
fn options_choose_a_part_of_the_simulated_series() {
    let values = |options: &str, attribute: &str| -> Vec<f64> {
        let commands = format!("start sim 2\nstart shopsim\nsave xmlshopsimseries {options} part.xml");
        let text = run(Folder::new(), &commands).read("part.xml");
        let series =
            text.split_once(&format!("attribute=\"{attribute}\"")).unwrap().1.split_once("</series>").unwrap().0;
        let numbers =
            series.split("value=\"").skip(1).map(|rest| rest.split_once('"').unwrap().0.parse::<f64>().unwrap());
        numbers.map(|number| (number * 1e3).round() / 1e3).collect()
    };
    for options in ["/start 1", "/start 1h /end 9", "/end /start 2030010102 2030-01-01T01:30"] {
        assert_eq!(values(options, "sim_production"), [0.0], "{options}");
        assert_eq!(values(options, "sim_storage"), [49.568, 49.496], "{options}");
    }
    assert_eq!(values("/end 1", "sim_production"), [100.0]);
    assert_eq!(values("", "sim_inflow"), [0.0, 0.0]);
    assert_eq!(values("/removeequal", "sim_inflow"), [0.0]);
}

#[test]
fn a_stretch_that_is_missing_or_empty_is_reported() {
    for (options, status, message) in [
        ("/start", 0, "`/start` has no step number or time"),
        ("/start 2", 2, "this stretch holds none of the horizon"),
    ] {
        let script = format!("read yaml case.yaml\nstart shopsim\nsave shopsimseries {options} part.ascii\n");
        let folder = Folder::new().file("case.yaml", CASE).file("run.cmd", script);
        let output = folder.run(&["run", "run.cmd"]);
        assert_eq!((output.status, folder.path("part.ascii").exists()), (Some(status), status == 0));
        assert!(output.stderr.contains(message), "{}", output.stderr);
    }
}
