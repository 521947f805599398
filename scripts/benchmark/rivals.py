"""The two other ways to a schedule that the benchmark runs beside headrace.

Usage: rivals.py pypsa RESULT.yaml FLOWS.json SECONDS    a generated case as a planner would model it in PyPSA
       rivals.py highs PROBLEM.lp ANSWER.json SECONDS    the first MIP, as `print model` writes it

RESULT.yaml is headrace's dump of the case. Only its inputs, water values and start heads are read.
"""

import json
import logging
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np
import yaml

Attributes = dict[str, Any]

RELATIVE_GAP = 1e-4
VOLUME_PER_FLOW_HOUR = 0.0036
OVERFLOW_COST = 50_000


def power_per_flow(unit: Attributes, plant: Attributes, level: float, capacity: float) -> float:
    """MW per m3/s at the best point, at the start level, with the plant at two thirds of its capacity."""
    curve = unit["turb_eff_curves"][1]
    best = int(np.argmax(curve["y"]))
    losses = plant["main_loss"][0] * (capacity * 2 / 3) ** 2 + plant["penstock_loss"][0] * curve["x"][best] ** 2
    efficiency = curve["y"][best] * np.mean(unit["gen_eff_curve"]["y"]) / 1e4
    return float(9.81e-3 * (level - plant["outlet_line"] - losses) * efficiency)


def pypsa_schedule(dump: Attributes, seconds: float) -> Attributes:
    """Water is a carrier in m3/s for an hour; each unit is a committable link with a constant efficiency."""
    import pandas as pd
    import pypsa

    logging.disable(logging.WARNING)
    started, model = time.monotonic(), dump["model"]
    hours = pd.date_range(dump["time"]["starttime"], dump["time"]["endtime"], freq="h", inclusive="left")
    below = {link["from"]: link["to"] for link in dump["connections"]}

    def hourly(values: Attributes) -> Any:
        return pd.Series(values).reindex(hours, method="ffill")

    network = pypsa.Network(snapshots=hours)
    network.add("Bus", ["power", "sea", *model["reservoir"]])
    price = hourly(model["market"]["Spot"]["sale_price"])
    network.add("Generator", "market", bus="power", p_nom=1e5, p_min_pu=-1, p_max_pu=0, marginal_cost=price)
    network.add("Generator", "sea", bus="sea", p_nom=1e5, p_min_pu=-1, p_max_pu=0)
    for name, lake in model["reservoir"].items():
        number, inflow = name.removeprefix("Lake"), hourly(lake["inflow"])
        plant, bypass, spill = (kind + number for kind in ("Plant", "Bypass", "Spill"))
        outlet = below.get(plant, "sea")
        end_value = pd.Series(0.0, hours)
        end_value.iloc[-1] = -lake["calc_global_water_value"] * VOLUME_PER_FLOW_HOUR
        full, start = lake["max_vol"] / VOLUME_PER_FLOW_HOUR, lake["start_vol"] / VOLUME_PER_FLOW_HOUR
        network.add("Store", name, bus=name, e_nom=full, e_initial=start, marginal_cost_storage=end_value)
        network.add("Load", f"inflow{number}", bus=name, p_set=-inflow)
        network.add("Link", bypass, bus0=name, bus1=outlet, p_nom=model["gate"][bypass]["max_discharge"])
        overflow_cost = OVERFLOW_COST * VOLUME_PER_FLOW_HOUR
        network.add("Link", spill, bus0=name, bus1=outlet, p_nom=1e4, marginal_cost=overflow_cost)
        units = {key: unit for key, unit in model["generator"].items() if below[key] == plant}
        capacity = sum(unit["turb_eff_curves"][1]["x"][-1] for unit in units.values())
        for key, unit in units.items():
            rate = power_per_flow(unit, model["plant"][plant], next(iter(lake["head"].values())), capacity)
            flows = unit["turb_eff_curves"][1]["x"]
            least, most = max(flows[0], unit["p_min"] / rate), min(flows[-1], unit["p_max"] / rate)
            network.add(
                "Link", key, bus0=name, bus1="power", efficiency=rate, bus2=outlet, efficiency2=1.0, p_nom=most,
                p_min_pu=least / most, committable=True, start_up_cost=next(iter(unit["startcost"].values())),
            )  # fmt: skip
    options = {"mip_rel_gap": RELATIVE_GAP, "time_limit": seconds, "output_flag": False}
    network.optimize(solver_name="highs", solver_options=options)
    flows = network.links_t.p0.clip(lower=0).round(6)
    return {"seconds": time.monotonic() - started, "flows": {key: flows[key].tolist() for key in model["generator"]}}


def highs_answer(problem: str, seconds: float) -> Attributes:
    import highspy

    solver = highspy.Highs()
    # Stored water dwarfs the sales, of which headrace's gap is a share, so HiGHS's own is set ten times as fine.
    options = {"output_flag": False, "mip_rel_gap": RELATIVE_GAP / 10, "time_limit": seconds}
    for option, value in options.items():
        solver.setOptionValue(option, value)
    if solver.readModel(problem) == highspy.HighsStatus.kError:
        sys.exit(f"HiGHS cannot read {problem}")
    started = time.monotonic()
    solver.run()
    info = solver.getInfo()
    return {"seconds": time.monotonic() - started, "value": -info.objective_function_value, "gap": info.mip_gap}


def main(rival: str, source: str, target: str, seconds: str) -> None:
    if rival == "pypsa":
        answer = pypsa_schedule(yaml.safe_load(Path(source).read_text(encoding="utf-8")), float(seconds))
    else:
        answer = highs_answer(source, float(seconds))
    Path(target).write_text(json.dumps(answer), encoding="utf-8")


if __name__ == "__main__":
    if len(sys.argv) != 5:
        sys.exit(__doc__)
    main(*sys.argv[1:])
