//! `run`, `check`, `convert` and `describe`.

use std::fs::File;

use super::*;

#[test]
fn piped_commands_run_with_or_without_a_dash() {
    let folder = mill("show Lake max_vol\n");
    for arguments in [&[][..], &["-"], &["run", "-"]] {
        let output = folder.command(arguments).stdin(File::open(folder.path("run.cmd")).unwrap()).output().unwrap();
        assert_eq!((output.status.code(), &*output.stdout), (Some(0), &b"reservoir Lake max_vol: 1000 MM3\n"[..]));
    }
}

#[test]
fn a_missing_file_or_a_mistyped_call_is_bad_input() {
    let folder = Folder::new();
    assert_eq!(run(&folder, &["gone.cmd"], 2).stderr, "error: cannot read `gone.cmd`: no such file or directory\n");
    let expected = "error: `chekc` is neither a file nor a subcommand\n  = help: did you mean `check`?\n";
    assert_eq!(run(&folder, &["chekc", "run.cmd"], 2).stderr, expected);
}

#[test]
fn cases_side_by_side_are_read_before_their_commands_run() {
    let folder = mill("").file("commands.yaml", "commands:\n  - start sim 1\n");
    run(&folder, &["commands.yaml", "mill.yaml", "--summary", "summary.json"], 0);
    assert_near(&json(&folder, "summary.json")["value"], 1400.0);
    assert_eq!(run(&folder, &["mill.yaml"], 0).stderr, "warning: the case has no `start sim`, so nothing was solved\n");
}

#[test]
fn check_follows_a_script_without_solving_or_writing() {
    let folder = mill("set extra_file in.txt\nstart sim 1\nprint yaml out.yaml\n");
    let output = run(&folder, &["check", "run.cmd"], 0);
    assert_eq!(output.stdout, "0 errors, 1 warning, 1 of them about input that would be ignored\n");
    assert_eq!(folder.root().read_dir().unwrap().count(), 2);
    assert_eq!(run(&folder, &["check", "--strict", "run.cmd"], 2).stdout, "1 error, 0 warnings\n");
}

#[test]
fn check_validates_a_case_that_has_no_commands() {
    let folder = mill("").file("bad.yaml", MILL.replace("x: [0, 1000]", "x: [1000, 0]"));
    assert_eq!(run(&folder, &["check", "mill.yaml"], 0).stdout, "0 errors, 0 warnings; no input would be ignored\n");
    assert_contains(&run(&folder, &["check", "bad.yaml"], 2).stderr, "--> bad.yaml:8:");
}

#[test]
fn check_shows_faults_in_the_script_and_in_the_model_together() {
    let folder =
        mill("strat sim 1\nreturn simres out.txt\n").file("mill.yaml", MILL.replace("x: [0, 1000]", "x: [1000, 0]"));
    let stderr = run(&folder, &["check", "run.cmd"], 2).stderr;
    assert!(
        stderr.contains("--> run.cmd:2:") && stderr.contains("--> mill.yaml:8:") && !stderr.contains("run.cmd:3"),
        "{stderr}"
    );
}

#[test]
fn a_converted_command_file_does_the_same_job() {
    let folder =
        mill("change /scale Spot sale_price 2\nset extra_file in.txt\nstart sim 1\nreturn simres out.txt\nquit\n");
    for case in ["case.yaml", "case.json", "case.ascii"] {
        run(&folder, &["convert", "run.cmd", "-o", case], 0);
        assert_contains(&folder.read(case), "extra_file");
        assert!(!folder.read(case).contains("mill.yaml") && !folder.path("out.txt").exists());
        run(&folder, &[case, "--summary", "summary.json"], 0);
        assert_near(&json(&folder, "summary.json")["value"], 2800.0);
        std::fs::remove_file(folder.path("out.txt")).unwrap();
    }
}

#[test]
fn convert_never_overwrites_an_input() {
    let folder = mill("");
    for input in ["mill.yaml", "run.cmd"] {
        let output = run(&folder, &["convert", input, "-o", "./mill.yaml"], 2);
        assert_eq!(output.stderr, "error: `./mill.yaml` is one of the inputs, so it is not overwritten\n");
    }
    assert_eq!(folder.read("mill.yaml"), MILL);
    let expected =
        "error: cannot tell which format `out.txt` should have\n  = help: end its name in .ascii, .yaml or .json\n";
    assert_eq!(run(&folder, &["convert", "mill.yaml", "-o", "out.txt"], 2).stderr, expected);
}

#[test]
fn describe_lists_every_status_as_json() {
    let all: Value = serde_json::from_str(&run(&Folder::new(), &["describe", "--json"], 0).stdout).unwrap();
    let has = |list: &str, item: Value| all[list].as_array().unwrap().contains(&item);
    assert!(has(
        "attributes",
        serde_json::json!({"object": "reservoir", "attribute": "inflow", "status": "supported"})
    ));
    for (command, status) in [
        ("start sim", "supported"),
        ("set mipgap", "supported"),
        ("set password", "no_effect"),
        ("set xmllog", "unsupported"),
    ] {
        assert!(has("commands", serde_json::json!({"command": command, "status": status})), "{command}");
    }
}

#[test]
fn describe_explains_attributes_and_commands() {
    let describe = |topic: &[&str], status| run(&Folder::new(), &[&["describe"], topic].concat(), status);
    assert_contains(&describe(&["OPTIMIZATION", "gravity"], 0).stdout, "  default: 9.81\n  set by: set gravity\n");
    assert_contains(&describe(&["set", "merge"], 0).stdout, "/stop    merge_blocks   2");
    assert_contains(&describe(&["reservoir"], 0).stdout, "max_vol");
    let expected = "error: reservoir has no attribute `inflwo`\n  = help: did you mean `inflow`?\n";
    assert_eq!(describe(&["reservoir", "inflwo"], 2).stderr, expected);
}
