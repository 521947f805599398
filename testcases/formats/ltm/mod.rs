//! LTM models whose schedules can be checked on paper.
//!
//! The tables here are like those in `schedules/paper`, but a row has `ltm` to lay over `base.yaml`
//! in place of `given`, `options` for `read ltm`, `files` to put beside the model, and `later` commands.
//! Objects stand by name instead of in lists, and a connection is written `from > to`.

use std::path::Path;

use rayon::prelude::*;
use serde_json::{Value, json};

use super::{succeed, value};
use crate::schedules::table::{Row, items, pairs, parse_yaml, rows};
use crate::support::Folder;

const FJORD: &str = include_str!("../../samples/ltm/fjord.json");
const SOLVE: &str = "start sim 3\nset code /incremental\nstart sim 3\n";

/// A list, an object of the model and an attribute are each one level.
fn lay_over(target: &mut Value, patch: &Value, levels: usize) {
    for (key, value) in pairs(patch) {
        match value {
            Value::Null => drop(target.as_object_mut().unwrap().remove(key)),
            Value::Object(_) if levels > 1 && target[key].is_object() => {
                lay_over(&mut target[key], value, if key == "global_settings" { 1 } else { levels - 1 })
            }
            _ => target[key] = value.clone(),
        }
    }
}

fn as_ltm(model: &Value) -> String {
    let part = |(key, value): (&String, &Value)| {
        let named = |(name, object): (&String, &Value)| {
            let mut object = object.clone();
            object["name"] = json!(name);
            object
        };
        let connection = |text: &Value| {
            let (from, to) = text.as_str().unwrap().split_once(" > ").unwrap();
            json!({"from": from, "to": to})
        };
        let value = match key.as_str() {
            "global_settings" => value.clone(),
            "connections" => items(value).map(connection).collect(),
            _ => pairs(value).map(named).collect(),
        };
        (key.clone(), value)
    };
    format!("{:#}", json!({"model": pairs(model).map(part).collect::<Value>()}))
}

fn assert_converts_to_the_same_value(folder: &Folder, source: &str) {
    let original = value(folder, source);
    for case in ["case.yaml", "case.ascii"] {
        succeed(folder, &["convert", source, "-o", case]);
        let converted = value(folder, case);
        assert!((converted - original).abs() <= 1e-9 * original.abs(), "{case}: {converted}, not {original}");
    }
}

fn failure(base: &Value, mut row: Row) -> Option<String> {
    let mut model = base.clone();
    lay_over(&mut model, &row.test["ltm"], 3);
    let folder =
        pairs(&row.test["files"]).fold(Folder::new(), |folder, (name, text)| folder.file(name, text.as_str().unwrap()));
    let folder = folder.file("model.json", as_ltm(&model));
    let text =
        |key: &str| row.test[key].as_str().unwrap_or_default().replace("FOLDER", &folder.root().to_string_lossy());
    let script =
        format!("read ltm {} \"{}\"\n{}\n{SOLVE}", text("options"), folder.path("model.json").display(), text("later"));
    row.test["given"] = json!({"commands": script.lines().filter(|line| !line.is_empty()).collect::<Vec<_>>()});
    let (output, mut faults) = row.run();
    faults.extend(row.message_faults(&output));
    if faults.is_empty() && output.status == Some(0) {
        assert_converts_to_the_same_value(&folder.file("run.cmd", script), "run.cmd");
    }
    (!faults.is_empty()).then(|| format!("{}\n  {}\n{}", row.name, faults.join("\n  "), output.stderr))
}

/// `HEADRACE_PAPER=text` runs only the rows with `text` in their name.
#[test]
fn imported_models_match_the_paper_and_convert_to_the_same_value() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("testcases/formats/ltm");
    let base = parse_yaml(&std::fs::read_to_string(folder.join("base.yaml")).unwrap());
    let filter = std::env::var("HEADRACE_PAPER").unwrap_or_default();
    let tables = ["modules", "time", "network", "errors"].map(|name| rows(&folder.join(format!("{name}.yaml"))));
    let rows: Vec<Row> = tables.into_iter().flatten().filter(|row| row.name.contains(&filter)).collect();
    let count = rows.len();
    let failures: Vec<String> = rows.into_par_iter().filter_map(|row| failure(&base, row)).collect();
    assert!(count > 0 && failures.is_empty(), "{} of {count} rows fail:\n\n{}", failures.len(), failures.join("\n"));
}

#[test]
fn run_check_and_convert_know_a_model_by_its_content() {
    let folder = Folder::new().file("fjord.txt", format!("// saved by a script\n{FJORD}"));
    assert!(succeed(&folder, &["check", "fjord.txt"]).stdout.starts_with("0 errors, 0 warnings"));
    assert_converts_to_the_same_value(&folder, "fjord.txt");
    let case = folder.read("case.yaml");
    for kept in ["pq_curves", "pump_capacity", "soft_min_vol", "reference_curve", "spill_energy_equivalent"] {
        assert!(case.contains(&format!(" {kept}:")), "{kept}");
    }
}

#[test]
fn commands_beside_a_model_take_the_place_of_the_usual_ones() {
    let folder = Folder::new().file("fjord.json", FJORD).file("once.yaml", "commands: [start sim 1]");
    succeed(&folder, &["convert", "fjord.json", "once.yaml", "-o", "case.yaml"]);
    assert_eq!(folder.read("case.yaml").matches("start sim").count(), 1);
}

#[test]
fn an_error_names_the_path_and_the_line() {
    let damaged = FJORD.replace(r#"["W01", "W52"], "scenarios": [[3, 3]]"#, r#"["W01"], "scenarios": [[3]]"#);
    let line = 1 + damaged.lines().position(|line| line.contains(r#"["W01"], "scenarios": [[3]]"#)).unwrap();
    let output = Folder::new().file("fjord.json", damaged).run(&["check", "fjord.json"]);
    let expected = format!(
        "error: $.model.reservoirs[2].reference_curve: a TxyLin needs at least two points, but this has one\n  --> fjord.json:{line}:28\n"
    );
    assert!(output.status == Some(2) && output.stderr.contains(&expected), "{}", output.stderr);
}

#[test]
fn a_csv_file_is_an_input_of_the_run() {
    let inline = r#"{"timestamps": ["W01", "W20", "W33"], "scenarios": [[1, 4, 1]]}"#;
    let model = FJORD.replace(inline, r#"{"external_reference": {"type": "csv", "filename": "pond.csv"}}"#);
    let folder = Folder::new().file("data/fjord.json", model).file("data/pond.csv", "0, 1\n");
    let folder = folder.file("run.cmd", "read ltm data/fjord.json /end 2031-W50\n");
    succeed(&folder, &["run", "run.cmd", "--summary", "summary.json"]);
    assert!(folder.read("summary.json").contains("pond.csv"));
}
