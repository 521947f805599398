"""Days with obligations, each laid over a generated watercourse.

Usage: days.py PROGRAM KIND PLANTS HOURS [SEED] > case.yaml
"""

import math
import random
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from datetime import timedelta
from pathlib import Path

import yaml

import generate
from generate import START, Case, series

DAY = 24
QUARTERS = 4


@dataclass
class Day:
    case: Case
    hours: int
    chance: random.Random
    program: str

    def all(self, kind: str) -> Case:
        objects: Case = self.case["model"].setdefault(kind, {})
        return objects

    def join(self, source: str, target: str) -> None:
        self.case["connections"].append({"from": source, "to": target})

    def capacity(self) -> float:
        return float(sum(unit["p_max"] for unit in self.all("generator").values()))

    def results(self) -> Case:
        """The model that headrace writes for the case as it stands."""
        with tempfile.TemporaryDirectory() as scratch:
            folder = Path(scratch)
            (folder / "case.yaml").write_text(generate.dump(self.case), encoding="utf-8")
            (folder / "run.cmd").write_text("read yaml case.yaml\nprint yaml result.yaml\n", encoding="utf-8")
            subprocess.run([self.program, "run", "run.cmd"], cwd=folder, check=True, capture_output=True)
            model: Case = yaml.safe_load((folder / "result.yaml").read_text(encoding="utf-8"))["model"]
        return model


def load(day: Day) -> None:
    """The first day is sold in quarter-hours, and an imbalance costs 25 for each MWh."""
    end = START + timedelta(hours=DAY)
    day.case["time"] |= {"timeunit": "minute", "timeresolution": {START: 60 // QUARTERS, end: 60}}
    shares = [0.45 - 0.25 * math.cos(2 * math.pi * step / (DAY * QUARTERS)) for step in range(DAY * QUARTERS)]
    loads = [round(day.capacity() * (share + day.chance.uniform(-0.03, 0.03)), 1) for share in shares]
    market = day.all("market")["Spot"]
    market["load"] = {START + timedelta(hours=step / QUARTERS): value for step, value in enumerate(loads)} | {end: 0}
    for name, margin in (("sale_price", -25), ("buy_price", 25)):
        market[name] = {time: round(price + margin * (time < end), 4) for time, price in market[name].items()}


def schedules(day: Day, hours: int = DAY) -> None:
    """Each plant must produce on the first day what an earlier run gave it."""
    end = START + timedelta(hours=hours)
    for name, plant in day.results()["plant"].items():
        planned = {time: power for time, power in plant["production"].items() if time < end}
        day.all("plant")[name]["production_schedule"] = planned | {end: math.nan}


def replay(day: Day) -> None:
    """An earlier run's production, given back as schedules for the whole horizon."""
    schedules(day, day.hours)


def reserves(day: Day) -> None:
    """FCR-N and FRR that change every four hours, with a least delivery of 1 MW from each unit."""
    shares = {"fcr_n_up": 0.025, "fcr_n_down": 0.025, "frr_up": 0.05}
    blocks = [day.chance.uniform(0.7, 1.3) for _ in range(day.hours // 4 + 1)]
    day.all("reserve_group")["Area"] = {
        f"{product}_obligation": series([share * day.capacity() * block for block in blocks], 4)
        for product, share in shares.items()
    }
    for name, unit in day.all("generator").items():
        unit |= {f"{product}_min": 1 for product in shares}
        day.join(name, "Area")


def drought(day: Day) -> None:
    """Nearly empty reservoirs, and a minimum flow below the last plant that is less than any of its units can take."""
    for lake in day.all("reservoir").values():
        lake["start_vol"] = round(min(0.05 * lake["max_vol"], 1), 4)
        lake["inflow"] = {time: round(flow / 3, 4) for time, flow in lake["inflow"].items()}
    number = len(day.all("plant")) - 1
    units = [unit for name, unit in day.all("generator").items() if name.startswith(f"Plant{number}_")]
    least = min(unit["turb_eff_curves"][0]["x"][0] for unit in units)
    day.all("discharge_group")["River"] = {"min_discharge_m3s": round(least / 2, 2), "min_discharge_penalty_cost": 5000}
    day.join(f"Plant{number}", "River")
    day.join(f"Bypass{number}", "River")


def flood(day: Day) -> None:
    """Full reservoirs, more inflow than plants and bypasses can take, and overflow binaries."""
    for lake in day.all("reservoir").values():
        lake["start_vol"] = round(0.98 * lake["max_vol"], 4)
        lake["inflow"] = {time: round(flow * 8, 4) for time, flow in lake["inflow"].items()}
    day.case["commands"].insert(0, "set universal_overflow_mip /on")


def limits(day: Day) -> None:
    """Units that run and stand for three hours at least, in plants that ramp no faster than their largest unit."""
    for name, unit in day.all("generator").items():
        unit |= {"min_uptime": 180, "min_downtime": 180, "initial_state": 0}
        plant = day.all("plant")[name.split("_")[0]]
        rate = max(plant.get("power_ramping_up", 0), round(0.8 * unit["p_max"], 1))
        plant |= {"power_ramping_up": rate, "power_ramping_down": rate}
    day.case["commands"].insert(0, "set ramping /on")


def gates(day: Day) -> None:
    """The first plant draws from its own lake or from a twin, through on/off gates of which just one is open."""
    lake = day.all("reservoir")["Lake0"]
    day.all("reservoir")["Twin"] = lake | {"energy_value_input": round(0.9 * lake["energy_value_input"], 2)}
    day.case["connections"].remove({"from": "Lake0", "to": "Plant0"})
    tunnel = {"loss_factor": 0.001, "start_height": lake["lrl"] - 20, "end_height": lake["lrl"] - 20}
    day.all("tunnel")["Shaft"] = dict(tunnel)
    day.all("interlock_constraint")["Lock"] = {"min_open": 1, "max_open": 1, "forward_switch_time": 1}
    for source, opening in (("Lake0", 1), ("Twin", 0)):
        gate = f"{source}Gate"
        curve = {"ref": 0, "x": [0, 1], "y": [0, 1]}
        moves = {"gate_opening_curve": curve, "initial_opening": opening, "gate_adjustment_cost": 300}
        day.all("tunnel")[gate] = tunnel | moves
        for link in ((source, gate), (gate, "Shaft"), (gate, "Lock")):
            day.join(*link)
    day.join("Shaft", "Plant0")


KINDS: dict[str, Callable[[Day], None]] = {
    kind.__name__: kind for kind in (load, schedules, replay, reserves, drought, flood, limits, gates)
}


def oblige(case: Case, kinds: list[str], hours: int, seed: int, program: str) -> None:
    day = Day(case, hours, random.Random(seed), program)
    for kind in kinds:
        KINDS[kind](day)


if __name__ == "__main__":
    if len(sys.argv) < 5:
        sys.exit(__doc__)
    plants, hours, seed = [*map(int, sys.argv[3:6]), 1][:3]
    made = generate.generate(plants, hours, None, seed)
    oblige(made, sys.argv[2].split("+"), hours, seed, str(Path(sys.argv[1]).resolve()))
    print(generate.dump(made), end="")
