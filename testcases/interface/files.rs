//! Finding inputs, nesting command files, and writing outputs.

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};

use super::*;

#[test]
fn an_input_is_found_beside_the_command_file_in_any_letter_case() {
    let folder =
        Folder::new().file("case/Data/mill.yaml", MILL).file("case/run.cmd", "read yaml data\\MILL.yaml\nlist\n");
    let output = run(&folder, &["case/run.cmd"], 0);
    assert!(output.stderr.starts_with("warning: there is no `data\\MILL.yaml`, so `case/Data/mill.yaml` is read\n"));
    assert_contains(&output.stdout, "Lake");
}

#[test]
fn the_working_folder_comes_first_with_a_warning() {
    let folder = mill("")
        .file("case/mill.yaml", MILL.replace("Lake", "Pond"))
        .file("case/run.cmd", "read yaml mill.yaml\nlist\n");
    let output = run(&folder, &["case/run.cmd"], 0);
    assert!(output.stderr.starts_with("warning: `mill.yaml` is taken from the working folder, not `case/mill.yaml`\n"));
    assert_contains(&output.stdout, "Lake");
}

#[test]
fn a_command_file_from_windows_runs() {
    let text = "\u{feff}READ YAML \"mill.yaml\"\r\nStart\u{a0}Sim\t1;;\r\n\u{1a}";
    let folder = mill("").file("run.cmd", text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>());
    assert_near(&summarised(&folder, &[], 0).1["value"], 1400.0);
}

#[test]
fn a_file_that_runs_itself_is_an_error() {
    let folder = Folder::new().file("a.cmd", "run b.cmd\n").file("b.cmd", "run ./a.cmd\n");
    let expected = "error: `./a.cmd` runs itself\n --> b.cmd:1:5\n1 | run ./a.cmd\n  |     ^^^^^^^\n";
    assert_eq!(run(&folder, &["a.cmd"], 2).stderr, expected);
    let folder = folder.file("case.yaml", "commands:\n  - read yaml case.yaml\n");
    assert!(run(&folder, &["case.yaml"], 2).stderr.starts_with("error: `case.yaml` runs itself\n"));
}

/// Each file runs the next one `times` times.
fn chain(depth: usize, times: usize) -> Folder {
    let link =
        |folder: Folder, level| folder.file(&format!("{level}.cmd"), format!("run {}.cmd\n", level + 1).repeat(times));
    (1..depth).fold(Folder::new(), link).file(&format!("{depth}.cmd"), "list\n")
}

#[test]
fn nesting_has_a_limit_in_depth_and_in_all() {
    assert_eq!(run(&chain(16, 1), &["1.cmd"], 0).stdout, "The model is empty.\n");
    assert!(
        run(&chain(17, 1), &["1.cmd"], 2).stderr.starts_with("error: command files are nested more than 16 deep\n")
    );
    assert_eq!(run(&chain(15, 10), &["1.cmd"], 2).stderr, "error: the run reads more than 10000 files\n");
}

#[test]
fn quit_ends_only_the_file_that_it_stands_in() {
    let folder = Folder::new().file("run.cmd", "run inner.cmd\nlist\n").file("inner.cmd", "quit\n");
    assert_eq!(run(&folder, &["run.cmd"], 0).stdout, "The model is empty.\n");
}

#[test]
fn a_second_model_replaces_the_first_and_keeps_the_commanded_settings() {
    let commands = "set gravity 9\nread model mill.yaml\nstart sim 1\nread model other.yaml\nlist reservoir\nshow settings gravity\n";
    let folder = mill("").file("other.yaml", MILL.replace("Lake", "Pond")).file("run.cmd", commands);
    let expected = "reservoir  connections\nPond       to plant Mill\nglobal_settings gravity: 9\n";
    assert_eq!(run(&folder, &["run.cmd", "--strict"], 0).stdout, expected);
}

#[test]
fn running_a_case_again_starts_afresh() {
    let folder = Folder::new()
        .file("case.yaml", format!("{MILL}commands: [start sim 2, set code /inc, start sim 1]\n"))
        .file("run.cmd", "run case.yaml\nchange Mill max_p_constr 5\nrun case.yaml\n");
    let summary = summarised(&folder, &["--strict"], 0).1;
    assert_near(&summary["value"], 1400.0);
    assert_eq!(summary["iterations"][1]["mode"], "full");
}

#[test]
fn read_model_without_a_horizon_adds_to_the_model() {
    let folder =
        mill("read model more.ascii\nshow Lake start_vol\n").file("more.ascii", "RESERVOIR start_vol Lake\n400\n");
    assert_eq!(run(&folder, &["run.cmd", "--strict"], 0).stdout, "reservoir Lake start_vol: 400 MM3\n");
}

#[test]
fn ignore_data_drops_blocks_of_later_reads() {
    let folder = mill("ignore data reservoir start_vol\nadd model more.ascii\nshow Lake start_vol\n");
    let folder = folder.file("more.ascii", "RESERVOIR start_vol Lake\n400\n");
    assert_eq!(run(&folder, &["run.cmd"], 0).stdout, "reservoir Lake start_vol: 500 MM3\n");
}

#[test]
fn the_log_and_the_problem_are_named_by_commands_or_by_attributes() {
    let attributes =
        "model:\n  global_settings:\n    global_settings: {shop_log_name: own.log, model_file_name: own.lp}\n";
    for commands in ["log file own.log\nprint model own.lp\n", "read yaml names.yaml\n"] {
        let folder = mill(&format!("{commands}start sim 1\n")).file("names.yaml", attributes);
        run(&folder, &["run.cmd", "--out-dir", "out"], 0);
        assert_contains(&folder.read("out/own.log"), "> read yaml mill.yaml\n");
        assert_contains(&folder.read("out/own.log"), "Iteration 1 (full): value 1400.00");
        assert_contains(&folder.read("out/own.lp"), "Lake");
        assert!(!folder.path("out/shop.log").exists() && !folder.path("shop.log").exists());
    }
}

#[test]
fn a_dump_has_a_default_name_that_a_setting_changes() {
    let folder = mill("print yaml\nprint ascii\nchange settings shop_yaml_log_name own.yaml\nprint yaml\n");
    run(&folder, &["run.cmd"], 0);
    for name in ["shop_yaml.yaml", "shop_ascii.ascii", "own.yaml"] {
        assert_contains(&folder.read(name), "Lake");
    }
}

#[test]
fn a_case_saved_before_the_first_solve_holds_all_that_is_solved() {
    let folder = mill("save case case.ascii\nchange /scale Spot sale_price 2\nstart sim 1\n");
    run(&folder, &["run.cmd"], 0);
    let folder = folder.file("run.cmd", "read model case.ascii\nstart sim 1\n");
    assert_near(&summarised(&folder, &["--strict"], 0).1["value"], 2800.0);
}

#[test]
fn a_file_that_cannot_be_written_does_not_stop_the_others() {
    let folder = mill("start sim 1\nreturn simres taken\nreturn simres new\\tables.txt\n").file("taken/keep", "");
    let (output, summary) = summarised(&folder, &["--quiet"], 1);
    assert_eq!(output.stderr, "error: cannot write `taken`: is a directory\n");
    assert_eq!((&summary["status"], &summary["outputs"][0]), (&"write_failed".into(), &"new/tables.txt".into()));
}

#[test]
fn a_write_that_runs_out_of_room_leaves_the_old_file() {
    let folder = mill("start sim 1\nsave report out.html\n").file("out.html", "yesterday");
    // A cap on the size of files fails a write half-way, as a full disk does.
    let script = format!("trap '' XFSZ; ulimit -f 8; exec '{}' --quiet run.cmd", env!("CARGO_BIN_EXE_headrace"));
    let output = std::process::Command::new("sh").args(["-c", &script]).current_dir(folder.root()).output().unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stderr), "error: cannot write `out.html`: file too large\n");
    assert_eq!((output.status.code(), folder.read("out.html")), (Some(1), "yesterday".to_owned()));
    assert_eq!(folder.root().read_dir().unwrap().count(), 4, "a draft is left over");
}

#[test]
fn a_replaced_file_keeps_its_link_and_its_permissions() {
    let folder = mill("print yaml link.yaml\n").file("real.yaml", "old");
    fs::set_permissions(folder.path("real.yaml"), fs::Permissions::from_mode(0o640)).unwrap();
    symlink("real.yaml", folder.path("link.yaml")).unwrap();
    run(&folder, &["run.cmd"], 0);
    assert_contains(&folder.read("real.yaml"), "Lake");
    assert_eq!(fs::metadata(folder.path("real.yaml")).unwrap().permissions().mode() & 0o777, 0o640);
}
