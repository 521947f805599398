//! Reading, writing and converting cases.

mod ltm;

use crate::support::{Folder, Output};

const WATERCOURSE: &str = include_str!("../samples/valley/watercourse.ascii");
const FORECAST: &str = include_str!("../samples/valley/forecast.ascii");
const SCRIPT: &str =
    "read model watercourse.ascii\nadd model forecast.ascii\nstart sim 2\nset code /incremental\nstart sim 1\n";

fn valley() -> Folder {
    Folder::new().file("watercourse.ascii", WATERCOURSE).file("forecast.ascii", FORECAST).file("run.cmd", SCRIPT)
}

fn succeed(folder: &Folder, arguments: &[&str]) -> Output {
    let output = folder.run(arguments);
    assert_eq!(output.status, Some(0), "{}", output.stderr);
    output
}

fn value(folder: &Folder, case: &str) -> f64 {
    succeed(folder, &["run", case, "--summary", "summary.json"]);
    let summary: serde_json::Value = serde_json::from_str(&folder.read("summary.json")).unwrap();
    summary["value"].as_f64().unwrap()
}

#[test]
fn a_converted_case_solves_to_the_same_value() {
    let folder = valley();
    let original = value(&folder, "run.cmd");
    for step in ["run.cmd", "case.yaml", "case.json", "case.ascii", "again.yaml"].windows(2) {
        succeed(&folder, &["convert", step[0], "-o", step[1]]);
        let converted = value(&folder, step[1]);
        assert!((converted - original).abs() <= 1e-9 * original.abs(), "{}: {converted}, not {original}", step[1]);
    }
    assert_eq!(folder.read("again.yaml"), folder.read("case.yaml"));
}

#[test]
fn files_from_windows_convert_like_clean_ones() {
    let clean = "RESERVOIR attributes Øvre(12)\n0 0 0 12.5 90 100\n";
    let spreadsheet = b"reservoir;attributes;\xd8vre(12);;;\r\n0;0;0;12,5;90;1,0D+02\r\n;;;;;\r\n\x1a";
    let wide: Vec<u8> = format!("\u{feff}{clean}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [clean.as_bytes(), spreadsheet, &wide] {
        let folder = Folder::new().file("lake.txt", bytes);
        succeed(&folder, &["convert", "lake.txt", "-o", "lake.yaml"]);
        let expected = "model:\n  reservoir:\n    Øvre(12):\n      max_vol: 12.5\n      lrl: 90.0\n      hrl: 100.0\n";
        assert_eq!(folder.read("lake.yaml"), expected);
    }
}

#[test]
fn a_bad_file_gets_each_error_with_its_line_and_is_not_converted() {
    let text = "RESERVOIR attributes Tarn\n0 0 0 12 90\nRESERVOIR start_vol Tran\n4\n";
    let folder = Folder::new().file("bad.ascii", text);
    let output = folder.run(&["convert", "bad.ascii", "-o", "case.json"]);
    assert_eq!((output.status, folder.path("case.json").exists()), (Some(2), false));
    for expected in [
        "error: expected hrl, found the end of the line\n --> bad.ascii:2:12\n2 | 0 0 0 12 90\n  |            ^\n",
        "error: there is no reservoir `Tran`\n --> bad.ascii:3:21\n",
        "help: did you mean `Tarn`?",
    ] {
        assert!(output.stderr.contains(expected), "{}", output.stderr);
    }
}

#[test]
fn saved_series_can_be_added_to_the_model() {
    let folder = valley().file("save.cmd", format!("{SCRIPT}save series results.ascii\nprint yaml solved.yaml\n"));
    succeed(&folder, &["run", "save.cmd"]);
    succeed(&folder, &["convert", "watercourse.ascii", "forecast.ascii", "results.ascii", "-o", "read.json"]);
    succeed(&folder, &["convert", "solved.yaml", "-o", "solved.json"]);
    let storage = |file: &str| -> Vec<String> {
        folder
            .read(file)
            .lines()
            .filter(|line| line.contains("\"storage\""))
            .map(|line| line.trim_end_matches(',').into())
            .collect()
    };
    assert_eq!(storage("read.json").len(), 3);
    assert_eq!(storage("read.json"), storage("solved.json"));
}

/// The address space is capped at 1 GiB, so that a reader that trusts its input dies instead of answering.
#[cfg(target_os = "linux")]
#[test]
fn oversized_input_is_refused_under_a_memory_cap() {
    let level = |level: usize| format!("k{level}: &a{level} [{}]\n", format!("*a{}, ", level - 1).repeat(10));
    let horizon = |start: &str, end: &str| {
        format!("time: {{starttime: {start} 00:00:00, endtime: {end} 00:00:00, timeunit: hour}}\n")
    };
    let lakes: String = (0..5000).map(|number| format!("    Lake{number}: {{max_vol: 1}}\n")).collect();
    let folder = Folder::new()
        .file("aliases.yaml", format!("k: &a0 x\n{}", (1..20).map(level).collect::<String>()))
        .file("long.yaml", horizon("2030-01-01", "2230-01-01"))
        .file("wide.yaml", horizon("2030-01-01", "2040-01-01") + "model:\n  reservoir:\n" + &lakes)
        .file("deep.json", "[".repeat(1_000_000))
        .file("count.ascii", "MARKET 1\n999999999999\n");
    std::fs::File::create(folder.path("huge.ascii")).unwrap().set_len(1 << 32).unwrap();
    for (file, expected) in [
        ("aliases.yaml", "the limit of 5000000 values"),
        ("long.yaml", "more than 200000 steps"),
        ("wide.yaml", "5000 objects over 87648 steps are too many"),
        ("deep.json", "the limit of 64 levels"),
        ("count.ascii", "the count says 999999999999 tables"),
        ("huge.ascii", "the limit of 256 MiB"),
    ] {
        let output = std::process::Command::new("sh")
            .args(["-c", "ulimit -v 1048576 && exec \"$0\" check \"$1\"", env!("CARGO_BIN_EXE_headrace"), file])
            .current_dir(folder.root())
            .output()
            .unwrap();
        let stderr = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(2) && stderr.contains(expected), "{file}: {stderr}");
    }
}
