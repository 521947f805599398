"""Seeded watercourses of any size and horizon, as SHOP YAML cases.

Usage: generate.py PLANTS HOURS [UNITS] [SEED] > case.yaml
"""

import math
import random
import sys
from datetime import datetime, timedelta
from typing import Any

import yaml

Case = dict[str, Any]

START = datetime(2030, 1, 7)
MW_PER_FLOW_AND_HEAD = 9.81e-3
PLANTS_PER_RIVER = 4
COMMANDS = ["set universal_mip /on", "start sim 3", "set code /incremental", "start sim 3"]


def series(values: list[float], hours_apart: int = 1) -> dict[datetime, float]:
    return {START + timedelta(hours=step * hours_apart): round(value, 4) for step, value in enumerate(values)}


def prices(chance: random.Random, hours: int) -> list[float]:
    """Morning and evening peaks, cheap weekends, and weather that lasts for days."""
    weather, values = 0.0, []
    for hour in range(hours):
        weather = 0.97 * weather + chance.gauss(0, 1.2)
        peaks = sum(height * math.exp(-(((hour % 24 - at) / 2.5) ** 2)) for at, height in ((8, 22), (18, 16)))
        values.append(34 + weather + peaks - (6 if hour // 24 % 7 >= 5 else 0))
    return values


def unit(chance: random.Random, head: float, flow: float, penstock: int) -> Case:
    """A Francis turbine whose best point is at `flow`."""
    rated = MW_PER_FLOW_AND_HEAD * 0.92 * 1.2 * flow * head
    peak, shares = chance.uniform(92, 95), [0.45 + 0.1 * point for point in range(9)]
    curves = [
        {
            "ref": round(head * share, 2),
            "x": [round(flow * load, 3) for load in shares],
            "y": [round(peak - drop - 38 * (load - 1) ** 2, 3) for load in shares],
        }
        for share, drop in ((0.9, 0.6), (1.0, 0.0), (1.1, 0.3))
    ]
    return {
        "penstock": penstock,
        "p_min": round(0.45 * rated, 2),
        "p_max": round(rated, 2),
        "startcost": round(chance.uniform(2, 6) * rated),
        "gen_eff_curve": {"ref": 0, "x": [0, round(rated, 2)], "y": [96, 98.5]},
        "turb_eff_curves": curves,
    }


def reservoir(chance: random.Random, bottom: float, depth: float, capacity: float, hours: int) -> Case:
    """Holds from a day to two months of the plant's full flow."""
    volume = round(capacity * 0.0036 * 24 * math.exp(chance.uniform(0, math.log(60))), 3)
    shares = [0, 0.1, 0.3, 0.6, 1, 1.15]
    top = bottom + depth
    return {
        "max_vol": volume,
        "lrl": bottom,
        "hrl": top,
        "vol_head": {
            "ref": 0,
            "x": [round(volume * share, 4) for share in shares],
            "y": [round(bottom + depth * share**0.7, 3) for share in shares],
        },
        "flow_descr": {"ref": 0, "x": [top, top + 1], "y": [0, round(6 * capacity)]},
        "start_vol": round(volume * chance.uniform(0.4, 0.9), 4),
        "inflow": series([capacity * chance.uniform(0.05, 0.2) for _ in range(hours // 24 + 1)], 24),
        "energy_value_input": round(chance.uniform(32, 42), 2),
    }


def generate(plants: int, hours: int, units: int | None = None, seed: int = 1) -> Case:
    """Rivers of four plants in cascade. Each plant has `units` unlike units, or one to four."""
    chance = random.Random(seed)
    price = prices(random.Random(seed), hours)
    model: Case = {"reservoir": {}, "plant": {}, "generator": {}, "gate": {}}
    model["market"] = {"Spot": {"sale_price": series(price), "buy_price": series([value + 0.01 for value in price])}}
    links: list[Case] = []
    for number in range(plants):
        place = number % PLANTS_PER_RIVER
        lake, plant, bypass, spill = (f"{kind}{number}" for kind in ("Lake", "Plant", "Bypass", "Spill"))
        bottom, head, depth = 400 * (PLANTS_PER_RIVER - place), chance.uniform(60, 350), chance.randint(5, 25)
        capacity, count = chance.uniform(30, 60) * (1 + 0.3 * place), units or chance.randint(1, 4)
        # The inflow has its own stream of numbers, so that a longer horizon keeps the same plants.
        model["reservoir"][lake] = reservoir(random.Random(chance.random()), bottom, depth, capacity, hours)
        model["plant"][plant] = {
            "outlet_line": round(bottom + depth / 2 - head, 1),
            "main_loss": [round(0.015 * head / capacity**2, 7)],
            "penstock_loss": [round(0.04 * head / capacity**2, 7)] * ((count + 1) // 2),
        }
        for index in range(count):
            flow = capacity / count / 1.2 * chance.uniform(0.8, 1.2)
            model["generator"][f"{plant}_G{index + 1}"] = unit(chance, head, flow, index // 2 + 1)
            links.append({"from": f"{plant}_G{index + 1}", "to": plant})
        model["gate"] |= {bypass: {"max_discharge": round(capacity)}, spill: {}}
        links.append({"from": lake, "to": plant})
        links.append({"from": lake, "to": bypass, "connection_type": "connection_bypass"})
        links.append({"from": lake, "to": spill, "connection_type": "connection_spill"})
        if place + 1 < PLANTS_PER_RIVER and number + 1 < plants:
            links += [{"from": way, "to": f"Lake{number + 1}"} for way in (plant, bypass, spill)]
    time = {"starttime": START, "endtime": START + timedelta(hours=hours), "timeunit": "hour"}
    return {"time": time, "model": model, "connections": links, "commands": list(COMMANDS)}


class Dumper(yaml.SafeDumper):
    """Writes every value out; SHOP's own files have no aliases."""

    def ignore_aliases(self, data: object) -> bool:
        return True


def dump(case: Case) -> str:
    return yaml.dump(case, Dumper=Dumper, sort_keys=False)


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    numbers = [int(word) for word in sys.argv[1:]]
    print(dump(generate(numbers[0], numbers[1], *numbers[2:4])), end="")
