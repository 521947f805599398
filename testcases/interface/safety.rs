//! What keeps an unattended run from doing harm.

use std::process::Command;

use super::*;

const OLD_PRICES: &str = "model: {market: {Spot: {sale_price: {2031-04-28: 20, 2031-04-29: 30}}}}\n";

#[test]
fn fail_on_warning_stops_before_the_first_solve() {
    let folder =
        mill("start sim 1\nreturn simres out.txt\nadd model old.yaml\nstart sim 1\n").file("old.yaml", OLD_PRICES);
    let (output, summary) = summarised(&folder, &["--fail-on-warning"], 2);
    assert_contains(&output.stderr, "error: market Spot: `sale_price` ends at 2031-04-29");
    assert_eq!(summary["status"], "bad_input");
    assert!(!output.stderr.contains("Iteration") && !folder.path("out.txt").exists());
    run(&folder, &["check", "run.cmd", "--fail-on-warning"], 2);
    assert_contains(&run(&folder, &["batch", "run.cmd", "--fail-on-warning"], 2).stdout, "bad_input");
    run(&folder, &["run.cmd", "--strict"], 0);
}

#[test]
fn fail_on_warning_covers_ignored_input_and_old_results_but_not_penalties() {
    for commands in
        ["set extra_file in.txt\nstart sim 1\n", "start sim 1\nchange Spot sale_price 5\nreturn simres out.txt\n"]
    {
        assert!(!run(&mill(commands), &["run.cmd", "--fail-on-warning"], 2).stderr.contains("Iteration"));
    }
    let output = run(&mill(&format!("{OVERLOAD}start sim 1\n")), &["run.cmd", "--fail-on-warning"], 0);
    assert_contains(&output.stderr, "warning: the schedule breaks limits");
}

#[test]
fn no_output_replaces_an_input() {
    for (commands, options) in [
        ("start sim 1\nreturn simres mill.yaml\n", &[][..]),
        ("start sim 1\nsave report new/../link.yaml\n", &[]),
        ("start sim 1\nprint ascii mill.yaml\n", &[]),
        ("start sim 1\nprint yaml /output_only mill.yaml\n", &[]),
        ("start sim 1\nprint yaml run.cmd\n", &[]),
        ("print model mill.yaml\nstart sim 1\n", &[]),
        ("log file later.yaml\nstart sim 1\nadd model later.yaml\n", &[]),
        ("start sim 1\n", &["--report", "run.cmd"]),
        ("start sim 1\n", &["--summary", "./mill.yaml"]),
        ("start sim 1\n", &["--logfile", "run.cmd"]),
    ] {
        let folder = mill(commands).file("later.yaml", OLD_PRICES);
        std::os::unix::fs::symlink("mill.yaml", folder.path("link.yaml")).unwrap();
        let contents = || ["mill.yaml", "run.cmd", "later.yaml"].map(|name| folder.read(name));
        let before = contents();
        let output = run(&folder, &[&["run.cmd"], options].concat(), 1);
        assert_contains(&output.stderr, "is one of the inputs, so it is not overwritten");
        assert_eq!(contents(), before, "{commands}");
    }
    let check = run(&mill("start sim 1\nreturn simres mill.yaml\n"), &["check", "run.cmd"], 0);
    assert_contains(&check.stderr, "warning: `mill.yaml` is one of the inputs");
}

#[test]
fn a_dump_may_replace_its_case_and_a_run_its_own_files() {
    let folder = mill(
        "start sim 1\nprint yaml mill.yaml\nsave series own.ascii\nadd model own.ascii\nstart sim 1\nsave series own.ascii\n",
    );
    for _ in 0..2 {
        run(&folder, &["run.cmd"], 0);
    }
    assert_contains(&folder.read("mill.yaml"), "grand_total");
}

#[test]
fn a_second_run_in_the_folder_gets_a_log_of_its_own() {
    let folder = mill(ENDLESS).file("short.cmd", "read yaml mill.yaml\nstart sim 1\n");
    let mut first = start_solving(&folder, &["run.cmd"], "shop.log");
    let second = folder.run(&["short.cmd"]);
    terminate(&first);
    first.wait().unwrap();
    assert_contains(&second.stderr, "another run is writing `shop.log`, so the log is `shop.2.log`");
    for (log, status) in [("shop.log", "Status: interrupted"), ("shop.2.log", "Status: done")] {
        let text = folder.read(log);
        assert!(text.matches("Status: ").count() == 1 && text.contains(status) && !text.contains('\0'), "{text}");
    }
    run(&folder, &["short.cmd"], 0);
    assert_contains(&folder.read("shop.log"), "Status: done");
}

#[test]
fn a_case_that_cannot_fit_in_memory_is_refused_with_a_summary() {
    let folder = checkout();
    let capped = |end: &str| {
        let file = "testcases/samples/valley/watercourse.ascii";
        std::fs::write(
            folder.path(file),
            folder.read(file).replace("2031050500 2031050800", &format!("2031050500 {end}")),
        )
        .unwrap();
        let call = [
            "-c",
            "ulimit -v 2000000 && exec \"$0\" \"$@\"",
            env!("CARGO_BIN_EXE_headrace"),
            VALLEY,
            "--summary",
            "summary.json",
        ];
        Command::new("sh")
            .args(call)
            .env("RAYON_NUM_THREADS", "2")
            .current_dir(folder.root())
            .output()
            .unwrap()
            .status
            .code()
    };
    assert_eq!([capped("2031050800"), capped("2041050500")], [Some(0), Some(2)]);
    assert_contains(
        json(&folder, "summary.json")["errors"][0]["message"].as_str().unwrap(),
        "the process is limited to 1953 MiB",
    );
}
