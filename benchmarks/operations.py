"""`fit log` on long logs, and `plan` for the demo's hundred turbines. Start-up is included."""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from timing import command, cpu_seconds

HEADINGS = ["Forced outage", "Full Performance", "Scheduled Maintenance", "Technical Standby"]


def write_log(path, rows):
    """In pieces, or this process's size would count as the command's."""
    rng = np.random.default_rng(0)
    for piece in range(rows // 50_000):
        start = np.datetime64("2015-01-01T00:00:00") + rng.integers(315e6, size=50_000).astype(
            "m8[s]"
        )
        columns = {
            "Turbine": [f"WTG{n:03}" for n in rng.integers(100, size=50_000)],
            "Timestamp start": start,
            "Timestamp end": start + rng.exponential(1500, 50_000).astype("m8[s]"),
            "Component": [f"System {n}" for n in rng.integers(30, size=50_000)],
            "IEC category": rng.choice(HEADINGS, 50_000, p=[0.5, 0.3, 0.1, 0.1]),
        }
        pd.DataFrame(columns).to_csv(path, index=False, mode="a", header=not piece)
    return path


def write_week(folder):
    """A simulated fleet in its ninth year, and a forecast from that day on."""
    line = ["state", "typical_onshore", "--day", "3000", "--policy", "on_alarm"]
    with (folder / "fleet.csv").open("w") as out:
        subprocess.run([sys.executable, "-m", "windsim", *line], stdout=out, check=True)
    today = pd.read_csv(folder / "fleet.csv")["date"][0][:10]
    hours = pd.date_range(today, periods=240, freq="h", tz="UTC")
    wind = 8 + 6 * np.sin(np.arange(240) / 15)
    pd.DataFrame({"time": hours, "wind_speed_100m": wind}).to_csv(folder / "week.csv", index=False)


def measure():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for rows in (250_000, 500_000, 1_000_000):
            line = ("fit", "log", write_log(folder / f"{rows}.csv", rows), "--out", folder / "fit")
            seconds, (_, peak) = cpu_seconds(lambda line=line: command(*line))
            yield f"A log of {rows:,} rows, with its page", f"{seconds:.1f} CPU s, {peak:.0f} MB"
        write_week(folder)
        line = (
            "plan",
            "typical_onshore",
            "--state",
            folder / "fleet.csv",
            "--out",
            folder / "plan",
        )
        line += ("--forecast", folder / "week.csv")
        for label, chosen in (("lookahead", ("--policy", "lookahead")), ("all nine policies", ())):
            seconds, _ = command(*line, *chosen, repeats=3)
            yield f"A plan for 100 turbines, with its page: {label}", f"{seconds:.1f} s"
