"""Times headrace on generated watercourses and on folders of cases, and prints a Markdown table.

A case is PLANTSxHOURS or PLANTSxHOURSxUNITS, or a folder with a `run.cmd`, or a folder of such folders.
"""

import argparse
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import generate

RIVALS = Path(__file__).resolve().with_name("rivals.py")
COLUMNS = ["Case", "Seconds", "Read", "Full", "Incremental", "Write", "MiB", "Value", "Last gap"]
RIVAL_COLUMNS = ["PyPSA seconds", "PyPSA value", "First iteration", "HiGHS on that MIP"]


def measure(command: list[str], folder: Path) -> tuple[float, float]:
    """Wall seconds and peak MiB of a command that must succeed."""
    with (folder / "messages.txt").open("w+", encoding="utf-8") as messages:
        started = time.monotonic()
        child = subprocess.Popen(command, cwd=folder, stdin=subprocess.DEVNULL, stdout=messages, stderr=messages)
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.monotonic() - started
        if status != 0:
            messages.seek(0)
            sys.exit(f"{' '.join(command)} failed:\n{messages.read()[-2000:]}")
    return seconds, usage.ru_maxrss / (1024**2 if sys.platform == "darwin" else 1024)


def solve(program: str, folder: Path, script: str) -> dict[str, Any]:
    seconds, memory = measure([program, "run", script, "--summary", "summary.json"], folder)
    summary: dict[str, Any] = json.loads((folder / "summary.json").read_text(encoding="utf-8"))
    return summary | {"seconds": seconds, "memory": memory}


def own_cells(summary: dict[str, Any]) -> list[str]:
    iterations, timings = summary["iterations"], summary["timings"]
    modes = [sum(each["seconds"] for each in iterations if each["mode"] == mode) for mode in ("full", "incremental")]
    gaps = [each["gap"] for each in iterations if each["gap"] is not None]
    times = [f"{seconds:.2f}" for seconds in (summary["seconds"], timings["read"], *modes, timings["write"])]
    return [*times, f"{summary['memory']:.0f}", f"{summary['value']:,.0f}", f"{gaps[-1]:.4%}" if gaps else ""]


def rival_cells(program: str, folder: Path, case: generate.Case, first_seconds: float, limit: float) -> list[str]:
    def ask(rival: str, source: str) -> Any:
        measure([sys.executable, str(RIVALS), rival, source, "answer.json", str(limit)], folder)
        return json.loads((folder / "answer.json").read_text(encoding="utf-8"))

    pypsa = ask("pypsa", "result.yaml")
    # PyPSA's flows become schedules. Where the true heads forbid one, the nearest flow is taken, free of charge.
    for name, flows in pypsa["flows"].items():
        case["model"]["generator"][name]["discharge_schedule"] = generate.series(flows)
    (folder / "replay.yaml").write_text(generate.dump(case), encoding="utf-8")
    replay = solve(program, folder, "replay.yaml")
    value = replay["value"] + replay["objective"]["parts"].get("gen_schedule_penalty", 0)

    (folder / "problem.cmd").write_text("print model problem.lp\nread yaml case.yaml\n", encoding="utf-8")
    solve(program, folder, "problem.cmd")
    highs = ask("highs", "problem.lp")
    highs_cell = f"{highs['seconds']:.1f} s, gap {highs['gap']:.4%}"
    return [f"{pypsa['seconds']:.1f}", f"{value:,.0f}", f"{first_seconds:.2f} s", highs_cell]


def row(program: str, name: str, seed: int, rivals: float | None) -> list[str]:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        if not re.fullmatch(r"\d+x\d+(x\d+)?", name):
            shutil.copytree(name, folder, dirs_exist_ok=True, copy_function=shutil.copyfile)
            folder.chmod(0o700)
            return [Path(name).name, *own_cells(solve(program, folder, "run.cmd"))]
        plants, hours, *units = map(int, name.split("x"))
        case = generate.generate(plants, hours, next(iter(units), None), seed)
        (folder / "case.yaml").write_text(generate.dump(case), encoding="utf-8")
        (folder / "run.cmd").write_text("read yaml case.yaml\nprint yaml result.yaml\n", encoding="utf-8")
        summary = solve(program, folder, "run.cmd")
        others = rival_cells(program, folder, case, summary["iterations"][0]["seconds"], rivals) if rivals else []
        return [name, *own_cells(summary), *others]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", help="a release build of headrace")
    parser.add_argument("cases", nargs="+")
    parser.add_argument("--rivals", type=float, metavar="SECONDS", help="also run PyPSA and HiGHS, each for so long")
    parser.add_argument("--seed", type=int, default=1, help="of the generated cases")
    arguments = parser.parse_args()
    program = str(Path(shutil.which(arguments.program) or arguments.program).resolve())
    columns = COLUMNS + (RIVAL_COLUMNS if arguments.rivals else [])
    print("| " + " | ".join(columns) + " |\n|" + "---|" * len(columns))
    for given in arguments.cases:
        for name in sorted(str(script.parent) for script in Path(given).glob("*/run.cmd")) or [given]:
            cells = row(program, name, arguments.seed, arguments.rivals)
            print("| " + " | ".join(cells + [""] * (len(columns) - len(cells))) + " |", flush=True)


if __name__ == "__main__":
    main()
