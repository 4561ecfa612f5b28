"""Installs windsim from a built wheel and from a git URL, and runs the demo in an empty folder."""

import subprocess
import sys
import tempfile
import venv
import zipfile
from pathlib import Path

PROJECT = Path(__file__).resolve().parent.parent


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


def check_demo(scripts, source, folder):
    pip = (scripts / "python", "-m", "pip", "--quiet", "--disable-pip-version-check")
    call(*pip, "install", source)
    folder.mkdir()
    call(scripts / "windsim", "run", "west_texas", "--replications", 2, folder=folder)
    assert (folder / "reports/west_texas/report.html").stat().st_size > 10_000
    call(scripts / "windsim", "init", "mine", folder=folder)
    call(scripts / "windsim", "check", "mine/scenario.yaml", folder=folder)
    call(*pip, "uninstall", "--yes", "windsim")


with tempfile.TemporaryDirectory() as name:
    scratch = Path(name)
    call(sys.executable, "-m", "build", "--outdir", scratch, PROJECT)
    (wheel,) = scratch.glob("*.whl")
    check_contents(wheel)
    venv.create(scratch / "env", with_pip=True)
    check_demo(scratch / "env/bin", wheel, scratch / "from-wheel")
    check_demo(scratch / "env/bin", f"git+{PROJECT.as_uri()}", scratch / "from-git")
print("The wheel and the git URL both install and run.")
