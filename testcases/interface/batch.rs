//! Many cases at once.

use super::*;

fn cases(scripts: &[(&str, &str)]) -> Folder {
    let case =
        |folder: Folder, (name, commands): &(&str, &str)| folder.file(name, format!("read yaml mill.yaml\n{commands}"));
    scripts.iter().fold(mill(""), case)
}

/// The first `count` words of each row.
fn rows(table: &str, count: usize) -> Vec<String> {
    table.lines().skip(1).map(|row| row.split_whitespace().take(count).collect::<Vec<_>>().join(" ")).collect()
}

#[test]
fn one_failure_does_not_stop_the_rest() {
    let good = "start sim 1\nreturn simres out.txt\n";
    let short = format!("{OVERLOAD}start sim 1\n");
    let folder =
        cases(&[("bad.cmd", "start sim many\n"), ("a/run.cmd", good), ("short.cmd", &short), ("b/a/run.cmd", good)]);
    let arguments =
        ["batch", "bad.cmd", "a/run.cmd", "short.cmd", "b/a/run.cmd", "--jobs", "2", "--fail-on-penalty", "--csv"];
    let table = run(&folder, &arguments, 2).stdout;
    let expected = ["bad.cmd bad_input", "a/run.cmd done", "short.cmd major_penalties", "b/a/run.cmd done", "4 cases,"];
    assert_eq!(rows(&table, 2), expected);
    assert_eq!(rows(&table, 4)[1], "a/run.cmd done 1400.00 0.00");
    assert!(rows(&table, 4)[2].ends_with(" 50000.00"));
    assert!(table.contains("expected a number, found `many`") && table.ends_with("4 cases, 2 failed\n"));
    for name in ["a-run/out.txt", "a-run-2/out.txt", "a-run/csv/plants.csv", "bad/shop.log", "short/summary.json"] {
        assert!(folder.path("batch").join(name).exists(), "{name}");
    }
}

#[test]
fn shards_share_the_cases_between_them() {
    let folder = cases(&[("a.cmd", ""), ("b.cmd", ""), ("c.cmd", "")]);
    let shard = |part, status| run(&folder, &["batch", "a.cmd", "b.cmd", "c.cmd", "--shard", part], status);
    assert_eq!(rows(&shard("1/2", 0).stdout, 1), ["a.cmd", "c.cmd", "2"]);
    assert_eq!(rows(&shard("2/2", 0).stdout, 1), ["b.cmd", "1"]);
    assert_eq!(rows(&shard("4/4", 0).stdout, 4), ["0 cases, 0 failed"]);
    assert_contains(&shard("0/2", 2).stderr, "expected K/N with K from 1 to N");
}

#[test]
fn each_case_has_its_own_time_limit() {
    let folder = cases(&[("slow.cmd", ENDLESS), ("quick.cmd", "start sim 1\n")]);
    let table = run(&folder, &["batch", "slow.cmd", "quick.cmd", "--jobs", "1", "--time-limit", "2"], 0).stdout;
    assert_eq!(rows(&table, 3)[..2], ["slow.cmd time_limit 1400.00", "quick.cmd done 1400.00"]);
}

#[test]
fn sigterm_reaches_the_running_case_and_starts_no_more() {
    let folder = cases(&[("a.cmd", ENDLESS), ("b.cmd", ENDLESS)]);
    let child = start_solving(&folder, &["batch", "a.cmd", "b.cmd", "--jobs", "1"], "batch/a/shop.log");
    terminate(&child);
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(130));
    assert_eq!(
        rows(&String::from_utf8(output.stdout).unwrap(), 3)[..2],
        ["a.cmd interrupted 1400.00", "b.cmd not_started batch/b"]
    );
}

#[test]
fn a_case_that_crashes_is_not_judged_by_its_old_summary() {
    let folder = cases(&[("big.cmd", "start sim 1\nsave report out.html\n"), ("small.cmd", "start sim 1\n")]);
    run(&folder, &["batch", "big.cmd"], 0);
    // The system kills a process that writes past this cap, and only the report is that large.
    let script = format!("ulimit -c 0; ulimit -f 8; exec '{}' batch big.cmd small.cmd", env!("CARGO_BIN_EXE_headrace"));
    let output = std::process::Command::new("sh").args(["-c", &script]).current_dir(folder.root()).output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert_eq!(rows(&String::from_utf8(output.stdout).unwrap(), 2)[..2], ["big.cmd crashed", "small.cmd done"]);
    assert!(folder.read("batch/big/out.html").ends_with("</html>\n"));
}
