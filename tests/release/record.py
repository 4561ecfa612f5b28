"""Records what a release writes, and its interface, for the tests beside this file.

    PYTHONPATH=CHECKOUT python tests/release/record.py tests/release/COMMIT

CHECKOUT is a checkout of the release. The folder must hold `inputs`, and the rest is replaced.
"""

import hashlib
import json
import re
import shutil
import sys
import tempfile
from contextlib import chdir
from pathlib import Path

import yaml
from test_released_interface import ALL_DUE, flags, names_inside, printed, scenario_keys, survey

import windsim

CHECKOUT = Path(windsim.__file__).parent.parent
# Results name their inputs by absolute paths. This stands in for the folder that they were made in.
HOME = "/farm"
RECEIPT = ".windsim-files.json"
# Pages and figures are large, and nothing reads them back.
LEFT_OUT = ("*.html", "*.svg", "__pycache__")
QUICK = ("--jobs", "1", "--no-report")
ONSHORE, OFFSHORE = "inputs/onshore.yaml", "inputs/offshore.yaml"
OWN_POLICY = "policies.mine={type: 'init/my_policy.py:MyPolicy'}"
STATE = ("--state", "states/onshore.csv")
PRECISION = ("--precision", "1%", "--max-replications", "4")
FOLDERS = {
    "run_offshore": ("run", OFFSHORE, *QUICK),
    "run_onshore": ("run", ONSHORE, *QUICK),
    "run_own_files": ("run", ONSHORE, *STATE, "--set", OWN_POLICY, *PRECISION, *QUICK),
    "sweep": ("sweep", ONSHORE, "--vary", "market.price=30,70", *QUICK),
    "tune": ("tune", ONSHORE, "--policy", "scheduled", "--budget", "8", *QUICK),
    "compare": ("compare", "run_onshore", "run_own_files", "--no-report"),
    "suite": ("suite", "small_fleet", "--replications", "2", *QUICK),
    "plan": ("plan", ONSHORE, *STATE, "--set", ALL_DUE),
    "fit_weibull": ("fit", "weibull", "inputs/weibull.csv"),
    "fit_signal": ("fit", "signal", "inputs/signal.csv", "--value", "rms", "--threshold", "12"),
    "fit_markov": ("fit", "markov", "inputs/markov.csv"),
    "fit_life": ("fit", "life", "inputs/signal.csv"),
}


def write_states():
    Path("states").mkdir()
    for farm, day, policy in ((ONSHORE, 297, "mine"), (OFFSHORE, 200, "aomo")):
        table = printed("state", farm, "--day", day, "--set", OWN_POLICY, "--policy", policy)
        Path("states", Path(farm).stem + ".csv").write_bytes(table.encode())


def write_folders():
    printed("init", "init")
    write_states()
    for name, command in FOLDERS.items():
        printed(*command, "--out", name)
        # One store of finished runs is enough to show that an old one does no harm.
        if name != "run_onshore":
            Path(name, ".windsim-runs").unlink(missing_ok=True)


def copy_scenarios():
    """The bundled scenarios that stand alone, and one that extends another."""
    Path("scenarios").mkdir()
    for file in (CHECKOUT / "scenarios").rglob("*.yaml"):
        if "extends" not in yaml.safe_load(file.read_bytes()) or file.stem == "offshore_monitored":
            shutil.copyfile(file, Path("scenarios", file.name))


def hide_paths(folder):
    """Makes a folder what it would be had it been written under `HOME`, hashes included."""
    receipt = json.loads((folder / RECEIPT).read_bytes())
    for name in receipt:
        data = (folder / name).read_bytes().replace(bytes(folder.parent), HOME.encode())
        (folder / name).write_bytes(data)
        receipt[name] = [hashlib.sha256(data).hexdigest(), f"{len(data)} bytes"]
    (folder / RECEIPT).write_bytes(json.dumps(receipt).encode())


def commands(command=""):
    """The flags of a command, and of each command under it."""
    listed = printed(*command.split(), "--help").partition("\nCommands:\n")[2]
    found = {command: flags(command)}
    for name in re.findall(r"^  (\S+)", listed, re.M):
        found |= commands(f"{command} {name}".strip())
    return found


def bundled(pattern):
    return {file.name.partition(".")[0]: file for file in sorted(CHECKOUT.glob(pattern))}


def interface(inputs):
    with tempfile.TemporaryDirectory() as scratch:
        surveyed = survey(inputs, scratch)
    presets = bundled("policies/*.yaml").items()
    return surveyed | {
        "commands": commands(),
        "scenario_keys": scenario_keys(),
        "scenarios": {name: names_inside(name) for name in bundled("scenarios/**/*.yaml")},
        "presets": {name: yaml.safe_load(file.read_bytes())["type"] for name, file in presets},
        "weather": list(bundled("weather_data/*.csv.gz")),
    }


def record(release):
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
        shutil.copytree(release / "inputs", "inputs")
        write_folders()
        copy_scenarios()
        for name in FOLDERS:
            hide_paths(Path.cwd() / name)
        found = interface(release / "inputs")
        Path("interface.json").write_bytes(json.dumps(found, indent=1).encode() + b"\n")
        shutil.rmtree(release)
        shutil.copytree(".", release, ignore=shutil.ignore_patterns(*LEFT_OUT))


if __name__ == "__main__":
    if len(sys.argv) != 2 or not Path(sys.argv[1], "inputs", "onshore.yaml").is_file():
        sys.exit(__doc__)
    print(f"Recording the windsim in {CHECKOUT}")
    record(Path(sys.argv[1]).resolve())
