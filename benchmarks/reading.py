"""Reading long records of ten-minute weather, and refusing files past the size limit."""

import gzip
import io
import json
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path

from timing import command, cpu_seconds, peak_megabytes

ROWS_A_YEAR = 52_596
_NDBC_HEADER = (
    "#YY  MM DD hh mm WDIR WSPD GST  WVHT   DPD   APD MWD   PRES  ATMP  WTMP  DEWP  VIS  TIDE\n"
    "#yr  mo dy hr mn degT m/s  m/s     m   sec   sec degT   hPa  degC  degC  degC   mi    ft\n"
)
_NDBC_REST = " 7.14  4.30  98 1026.8   5.6  11.2  -1.4 99.0 99.00"


def write_files(folder):
    import numpy as np
    import pandas as pd

    def frame(years):
        random_streams, rows = np.random.default_rng(1), years * ROWS_A_YEAR
        times = pd.date_range("1990-01-01", periods=rows, freq="10min", unit="s")
        wind, waves = (
            (9 * random_streams.weibull(2, rows)).round(2),
            random_streams.gamma(3, 0.5, rows).round(2),
        )
        wind[1:-1][random_streams.random(rows - 2) < 0.01] = np.nan
        return pd.DataFrame({"time": times, "wind_speed (m/s)": wind, "wave_height (m)": waves})

    for years in (3, 60, 30):
        weather = frame(years)
        weather.to_csv(folder / f"{years}.csv", index=False)
    weather.to_parquet(folder / "30.parquet")
    (folder / "30.csv.gz").write_bytes(gzip.compress((folder / "30.csv").read_bytes(), 1))
    local = weather["time"].dt.tz_localize("UTC").dt.tz_convert("Europe/Berlin")
    iso = np.datetime_as_string(local.dt.tz_localize(None).to_numpy(), "m").tolist()
    german = weather.assign(time=[f"{t[8:10]}.{t[5:7]}.{t[:4]} {t[11:]}" for t in iso])
    german = german.rename(columns={"time": "Zeit (CET/CEST)"})
    german.to_csv(folder / "german.csv", index=False, sep=";", decimal=",", encoding="utf-16")
    stamps = np.datetime_as_string(weather["time"].to_numpy(), "m").tolist()
    rows = zip(stamps, weather.iloc[:, 1].fillna(99), weather.iloc[:, 2], strict=True)
    spaces = str.maketrans("-T:", "   ")
    lines = (f"{t.translate(spaces)} 322 {v:4.1f} 99.0 {h:5.2f} {_NDBC_REST}\n" for t, v, h in rows)
    (folder / "ndbc.txt").write_text(_NDBC_HEADER + "".join(lines))
    write_large_files(folder, pd.DataFrame({"ws": np.zeros(40_000_000, np.int8)}))


def write_large_files(folder, constant):
    large = b"2020-01-01 00:00,5.0\n" * 15_000_000
    (folder / "large.csv").write_bytes(large)
    (folder / "large.gz").write_bytes(gzip.compress(large, 1))
    for name, members in (("zip", ["a.csv"]), ("xlsx", ["xl/sheet1.xml", "[Content_Types].xml"])):
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            for member, content in zip(members, (large, b""), strict=False):
                archive.writestr(member, content)
        (folder / f"large.{name}").write_bytes(packed.getvalue())
    constant.to_parquet(folder / "large.parquet")


def read(path):
    """Prints the CPU and wall seconds from the file to an hourly record, or to its refusal."""
    from windsim import InputError
    from windsim.inputs.choices import Choices
    from windsim.inputs.weather.record import Observations

    def work():
        try:
            return f"{len(Observations([path], Choices(), near=80).record().wind):,} hours"
        except InputError as error:
            return "refused" if "larger than the limit" in str(error) else str(error)

    began = time.perf_counter()
    seconds, outcome = cpu_seconds(work)
    print(json.dumps([seconds, time.perf_counter() - began, outcome]))


def in_a_new_process(path):
    with tempfile.TemporaryFile() as out:
        peak = peak_megabytes([sys.executable, __file__, "read", str(path)], out)
        out.seek(0)
        cpu, wall, outcome = json.load(out)
    size = f"{path.stat().st_size / 1e6:.1f} MB file"
    return f"{cpu:.2f} CPU s, {wall:.2f} s, peak {peak:.0f} MB ({size}, {outcome})"


def measure():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        # In another process, so that this one stays small: its size is the floor of each peak.
        subprocess.run([sys.executable, __file__, "write", name], check=True)
        for label, file in (
            ("3 years of ten-minute wind and waves, CSV", "3.csv"),
            ("30 years", "30.csv"),
            ("60 years", "60.csv"),
            ("30 years, gzip", "30.csv.gz"),
            ("30 years, Parquet", "30.parquet"),
            ("30 years, UTF-16, day first, decimal commas, local time", "german.csv"),
            ("30 years in NDBC's 18 columns", "ndbc.txt"),
            *((f"Past the limit: {kind}", f"large.{kind}") for kind in ("csv", "gz", "zip")),
            ("Past the limit: workbook", "large.xlsx"),
            ("Past the limit: Parquet", "large.parquet"),
        ):
            yield label, in_a_new_process(folder / file)
        seconds, peak = command("weather", folder / "30.csv", "--out", folder / "plots")
        yield "windsim weather on 30 years, with its plots", f"{seconds:.1f} s, peak {peak:.0f} MB"
    yield "The bundled west_texas", in_a_new_process(_bundled() / "west_texas.csv.gz")


def _bundled():
    return Path(__file__).parent.parent / "weather_data"


if __name__ == "__main__":
    {"read": read, "write": write_files}[sys.argv[1]](Path(sys.argv[2]))
