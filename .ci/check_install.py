"""Installs windsim as users do, and runs it in empty folders.

The wheel goes with the lowest versions that pyproject.toml allows, and the git URL with the newest.
"""

import re
import subprocess
import sys
import tempfile
import tomllib
import venv
import zipfile
from pathlib import Path

PROJECT = Path(__file__).resolve().parent.parent
SHORT = ("--set", "duration=2 years")
LIVES = "age_days,failed\n900,1\n1400,1\n1700,1\n2100,0\n2600,1\n"
MAIN_COMMANDS = [
    ("--help",),
    ("init", "mine"),
    ("check", "mine/scenario.yaml"),
    ("run", "typical_onshore", *SHORT, "--replications", 2, "--xlsx", "--out", "demo"),
    ("report", "demo"),
    ("run", "aomo_by_cbc", "--no-report"),
    ("sweep", "starter", *SHORT, "--vary", "market.price=40,60"),
    ("tune", "starter", *SHORT, "--policy", "scheduled", "--budget", 8),
    ("fit", "weibull", "lives.csv"),
    ("plan", "starter", "--state", "fleet.csv"),
]


def call(*command, folder=None):
    subprocess.run(list(map(str, command)), cwd=folder, check=True)


def check_contents(wheel):
    names = zipfile.ZipFile(wheel).namelist()
    tops = {name.split("/")[0] for name in names if ".dist-info/" not in name}
    assert tops == {"windsim"}, f"the wheel installs {tops}"
    for folder in ("scenarios", "policies", "power_curves", "weather_data"):
        for file in (PROJECT / folder).rglob("*.*"):
            name = f"windsim/bundled/{file.relative_to(PROJECT).as_posix()}"
            assert name in names or file.suffix == ".pyc", f"the wheel lacks {name}"


def lowest_versions():
    """`numpy>=2.0,<3` becomes `numpy==2.0`."""
    project = tomllib.loads((PROJECT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    return [
        re.sub(r">=([\d.]+)(,<[\d.]+)?(?=;|$)", r"==\1", own) for own in project["dependencies"]
    ]


def installed(folder, *requirements):
    """The `windsim` command of a new environment in this folder."""
    venv.create(folder / "env", with_pip=True)
    pip = (folder / "env/bin/python", "-m", "pip", "--quiet", "--disable-pip-version-check")
    call(*pip, "install", "--no-compile", *requirements)
    return folder / "env/bin/windsim"


def check_main_commands(windsim, folder):
    (folder / "lives.csv").write_text(LIVES)
    (folder / "fleet.csv").write_bytes(subprocess.check_output([windsim, "state", "starter"]))
    for command in MAIN_COMMANDS:
        call(windsim, *command, folder=folder)
    assert (folder / "demo/report.html").stat().st_size > 10_000


def check_demo(windsim, folder):
    call(windsim, "run", "typical_onshore", folder=folder)
    assert (folder / "reports/typical_onshore/report.html").stat().st_size > 10_000


with tempfile.TemporaryDirectory() as name:
    scratch = Path(name)
    call(sys.executable, "-m", "build", "--outdir", scratch, PROJECT)
    (wheel,) = scratch.glob("*.whl")
    check_contents(wheel)
    # The lowest versions have no builds for later Pythons.
    lowest = lowest_versions() if sys.version_info[:2] == (3, 11) else []
    check_main_commands(installed(scratch / "wheel", wheel, *lowest), scratch / "wheel")
    check_demo(installed(scratch / "git", f"git+{PROJECT.as_uri()}"), scratch / "git")
print("The wheel and the git URL both install and run.")
