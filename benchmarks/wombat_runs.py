"""Runs WOMBAT 0.13.5 in an environment of its own, which is kept in WOMBAT_VENV if that is set."""

import json
import os
import subprocess
import venv
from pathlib import Path

from timing import peak_megabytes


def environment(scratch):
    home = Path(os.environ.get("WOMBAT_VENV", scratch / "venv"))
    if not home.exists():
        venv.create(home, with_pip=True)
        subprocess.run([home / "bin/pip", "install", "--quiet", "wombat==0.13.5"], check=True)
    return home


def library(scratch, name):
    """The folder of one of the libraries that come with it."""
    return next(environment(scratch).glob("lib/*/site-packages/library")) / name


def run_wombat(scratch, name, configuration, seed):
    """What `wombat_case.py` prints, and its peak megabytes."""
    line = [environment(scratch) / "bin/python", Path(__file__).with_name("wombat_case.py")]
    with (scratch / "out.json").open("w") as out:
        peak = peak_megabytes([*line, library(scratch, name), configuration, str(seed)], out)
    return json.loads((scratch / "out.json").read_text()), peak
