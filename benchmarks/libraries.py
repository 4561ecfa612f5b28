"""WOMBAT's own libraries, run in WOMBAT and, imported and untuned, in windsim.

WOMBAT takes over an hour for these. Its results are kept in the folder WOMBAT_RESULTS, if set.
"""

import json
import os
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import yaml
from scipy import stats
from wombat_runs import library, run_wombat

import windsim
from windsim.loading.load import load_and_check
from windsim.wombat.importer import import_library

SEEDS, REPLICATIONS = range(1, 6), 20
IEA_26 = "code_comparison/iea26"
CASES = [
    ("code_comparison/dinwoodie", "base"),
    (IEA_26, "requests"),
    *(("default", name) for name in ("base_lbw", "base_osw_fixed", "base_osw_floating")),
]
NO_EXPORT_FAULTS = {"sites.farm.grid.oss1_export_cable_replacement": None}
# The code comparison's case, as its slides differ from the library.
AS_COMPARED = NO_EXPORT_FAULTS | {"crews.ctv.count": 3, "sites.farm.distance": "40 km"}


def with_teams(file):
    """Four teams of three on each CTV, which is assumed. WOMBAT's vessels have one."""
    keys = pd.json_normalize(yaml.safe_load(file.read_text())).iloc[0]
    tasks = (
        key.removesuffix(".crew")
        for key, value in keys.items()
        if key.endswith(".crew") and value == "ctv"
    )
    return {"crews.ctv.seats": 12} | {f"{task}.technicians": 3 for task in tasks}


def interval(values, scale, unit):
    half = stats.t.ppf(0.975, len(values) - 1) * stats.sem(values)
    return f"{np.mean(values) * scale:.1f} ± {half * scale:.1f}{unit}"


def described(availability, costs):
    return f"{interval(availability, 100, '%')}, {interval(costs, 1e-6, ' M')}"


def theirs(scratch, name, configuration):
    runs = []
    for seed in SEEDS:
        kept = Path(os.environ.get("WOMBAT_RESULTS", scratch), f"{configuration}_{seed}.json")
        if not kept.exists():
            kept.write_text(json.dumps(run_wombat(scratch, name, configuration, seed)[0]))
        runs.append(json.loads(kept.read_text()))
    return described([run["time"] for run in runs], [run["costs"]["OpEx"] for run in runs])


def imported(scratch, folder, configuration):
    out = scratch / folder.name / configuration
    import_library(str(folder), configuration, out, None)
    return out / "scenario.yaml"


def ours(file, changes=None):
    scenario = windsim.load_scenario(file, changes)
    table = windsim.run(scenario, replications=REPLICATIONS, jobs=2).replications
    years = scenario.duration / 365.25
    fixed = interval((table["om_cost"] - table["cost_fixed"]) / years, 1e-6, " M")
    return f"{described(table['time_availability'], table['om_cost'] / years)}; {fixed} not fixed"


def measure():
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        files = sorted(library(scratch, "").glob("**/project/config/*.yaml"))
        files = [file for file in files if "fixed_costs" not in file.name]
        for file in files:
            load_and_check(imported(scratch, file.parents[2], file.stem), {})
        yield "Configurations that import and pass `check`", f"all {len(files)}"
        for name, configuration in CASES:
            file = imported(scratch, library(scratch, name), configuration)
            yield f"{name}, {configuration}: WOMBAT", theirs(scratch, name, configuration)
            yield f"{name}, {configuration}: windsim", ours(file)
            if name == IEA_26:
                yield "  with no faults of the export cable", ours(file, NO_EXPORT_FAULTS)
        file = imported(scratch, library(scratch, IEA_26), "requests_100pct_reduction")
        yield "IEA 26 nearer to the code comparison: windsim", ours(file, AS_COMPARED)
        yield "  with several teams on a CTV", ours(file, AS_COMPARED | with_teams(file))
