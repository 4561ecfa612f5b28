"""The engine's CPU time against a released commit's, through the public interface of each."""

import subprocess
import sys
import tarfile
import tempfile
from io import BytesIO
from pathlib import Path

RELEASE, ROOT = "be42e60", Path(__file__).parents[1]
CASES = [
    ("west_texas", "reactive"),
    ("west_texas", "tian_thresholds"),
    ("byon_2013", "dynamic"),
    ("dinwoodie_2015", "reactive"),
    ("offshore_monitored", "tian_thresholds"),
]
# The first replication builds tables and writes the log, so those after it are timed.
TIMED = """
import sys, time, windsim
ends = []
windsim.run(
    windsim.load_scenario(sys.argv[1]), policies=[sys.argv[2]], replications=4,
    progress=lambda *_: ends.append(time.process_time()),
)
print((ends[-1] - ends[0]) / 3)
"""


def seconds(checkout, case):
    line = [sys.executable, "-c", TIMED, *case]
    return float(subprocess.run(line, cwd=checkout, capture_output=True, check=True).stdout)


def measure():
    archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True, check=True)
    with tempfile.TemporaryDirectory() as released:
        tarfile.open(fileobj=BytesIO(archive.stdout)).extractall(released, filter="data")  # noqa: SIM115
        # The release read its power curves from this package.
        pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--target", released]
        subprocess.run([*pip, "--ignore-requires-python", "turbine-models==0.2.2"], check=True)
        for case in CASES:
            # In turn, so that other load on the machine falls on both alike.
            rounds = [[seconds(checkout, case) for checkout in (released, ROOT)] for _ in range(5)]
            then, now = map(min, zip(*rounds, strict=True))
            yield " under ".join(case), f"{then:.3f} to {now:.3f} CPU s: {now / then - 1:+.0%}"
