"""The files that the manual's reader is taken to have, made up in their providers' layouts."""

import gzip
import random
from datetime import date, datetime, timedelta

import numpy as np
import pandas as pd
import records
from scipy.signal import lfilter

TODAY = date(2026, 3, 1)
_OPEN_METEO = (
    "latitude,longitude,elevation,utc_offset_seconds,timezone,timezone_abbreviation\n"
    "54.5,9.0,5.0,0,GMT,GMT\n\ntime,wind_speed_10m (km/h),wind_speed_100m (km/h)"
)


def wind(hours):
    """Rayleigh speeds that last for days, and are higher in winter."""
    gusts = np.random.default_rng(1).normal(size=(2, len(hours)))
    speed = np.hypot(*lfilter([1.5], [1, -0.97], gusts))
    return speed * (1 + 0.15 * np.cos(2 * np.pi * hours.day_of_year.to_numpy() / 365))


def own_farm(folder):
    hours = pd.date_range("2024-01-01", "2024-12-31 23:00", freq="h")
    speeds = wind(hours) * 3.6
    columns = hours.strftime("%Y-%m-%dT%H:%M"), (0.7 * speeds).round(1), speeds.round(1)
    records.table(folder, _OPEN_METEO, zip(*columns, strict=True), "open-meteo.csv")

    zones = (f"{z} [€/MWh] Originalauflösungen" for z in ("Deutschland/Luxemburg", "Dänemark 1"))
    local = pd.date_range("2024-01-01", periods=len(hours) + 1, freq="h", tz="Europe/Berlin")
    stamps = local.strftime("%d.%m.%Y %H:%M")
    lines = [
        f"{start};{end};{120 - 1.5 * speed:.2f};-".replace(".", ",").replace(",", ".", 4)
        for start, end, speed in zip(stamps, stamps[1:], speeds, strict=False)
    ]
    head = ";".join(("\ufeffDatum von", "Datum bis", *zones))
    (folder / "smard.csv").write_text("\n".join([head, *lines]), encoding="utf-8")

    _status_log(folder)
    coming = pd.date_range(TODAY, periods=240, freq="h")
    columns = coming.strftime("%Y-%m-%dT%H:%M"), *(np.round([[2.5], [3.6]] * wind(coming), 1))
    records.table(folder, _OPEN_METEO, zip(*columns, strict=True), "forecast.csv")

    lives = list(_lives())
    records.table(folder, "Turbine,Component,Installed,Removed,Status", lives, "failures.csv")
    fleet = [
        (*life[:3], "yes" * (life[:2] == ("WTG07", "generator")), TODAY)
        for life in lives
        if life[-1] == "running"
    ]
    records.table(folder, "Turbine,Component,Installed,Failed,Date", fleet, "fleet.csv")


def _status_log(folder):
    rng, rows, form = random.Random(2), [], "%Y-%m-%d %H:%M"
    kinds = [("converter", "Forced outage", 20), *[("pitch", "Forced outage", 8)] * 2]
    kinds += [("", "Scheduled Maintenance", 9), ("", "Out of Environmental Specification", 5)]
    for turbine in range(1, 13):
        end = datetime(2023, 3, 1)
        while (start := end + timedelta(rng.expovariate(1 / 60))).date() < TODAY - timedelta(7):
            component, category, hours = rng.choice(kinds)
            end = start + timedelta(hours=rng.uniform(0.2, 1.8) * hours)
            rows.append(
                (f"WTG{turbine:02}", f"{start:{form}}", f"{end:{form}}", component, category)
            )
    head = "Turbine,Timestamp start,Timestamp end,Component,IEC category"
    records.table(folder, head, rows, "status_log.csv")


def _lives():
    rng = random.Random(1)
    for turbine in range(1, 13):
        for component, scale, shape in (("gearbox", 2400, 3), ("generator", 3300, 2.5)):
            part, installed = (f"WTG{turbine:02}", component), date(2011, 6, 1)
            while (end := installed + timedelta(int(rng.weibullvariate(scale, shape)))) < TODAY:
                yield *part, installed, end, "failed"
                installed = end
            yield *part, installed, "", "running"


def buoy_years(folder):
    for year in (2015, 2016):
        hours = pd.date_range(f"{year}-01-01", f"{year}-12-31 23:00", freq="h")
        lines = [
            f"{stamp} 50 120 {speed:4.1f} 99.0 {speed / 6:5.2f}\n"
            for stamp, speed in zip(hours.strftime("%Y %m %d %H"), wind(hours), strict=True)
        ]
        head = "#YY  MM DD hh mm WDIR WSPD GST  WVHT\n#yr  mo dy hr mn degT m/s  m/s     m\n"
        data = gzip.compress("".join([head, *lines]).encode())
        (folder / f"44014h{year}.txt.gz").write_bytes(data)


def maintenance_records(folder):
    _status_log(folder)
    spans = records.spans(records.WEIBULL, 1, 20)
    rows = [("gearbox", round(span), "failed") for span in spans]
    records.table(folder, "component,days,status", rows, "failures.csv")
    rows = records.track_rows(records.tracks(1, 6))
    records.table(folder, "turbine,days,rms", rows, "vibration.csv")
    names = records.STATES + records.MODES
    rows = [(unit, age, names[int(s)]) for unit, age, s in records.inspections(1, 30, exact=True)]
    records.table(folder, "unit,days,state", rows, "inspections.csv")
    rows = [(*row, 60 + row[1] / 500) for row in records.history_rows(records.histories(1, 8))]
    records.table(folder, "unit,days,rms,oil_temperature", rows, "sensors.csv")
