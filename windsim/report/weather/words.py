"""A weather summary in words, for the screen and the page alike."""

import math
from typing import Any

from windsim.errors import counted
from windsim.loading.record_padding import NEARLY_A_YEAR_HOURS


def headline(summary: dict[str, Any]) -> str:
    height = f"at {summary['height']:g} m" if summary["height"] else "(height not stated)"
    records = counted(summary["records"], "record")
    return f"{records}, with a mean wind speed of {summary['mean_wind_speed']:.3f} m/s {height}."


def facts(summary: dict[str, Any]) -> list[tuple[str, str]]:
    zones = list(dict.fromkeys(map(_zone, summary["files"])))
    period = f"{summary['start']} to {summary['end']}, a row every {summary['step_minutes']:g} min"
    waves = "none"
    if own := summary["waves"]:
        waves = f"{counted(own['records'], 'record')}, mean {own['mean']:.2f} m; {_coverage(own)}"
    return [
        *(("File", _file(file)) for file in summary["files"]),
        ("Period", period),
        ("Clock", "; ".join(zones)),
        ("Wind", _coverage(summary)),
        ("Waves", waves),
    ]


def verdict(summary: dict[str, Any]) -> str:
    if summary["refusal"]:
        return f"A run would refuse this weather: {summary['refusal']}."
    if summary["wave_refusal"]:
        return f"A run can use the wind, but not the waves: {summary['wave_refusal']}."
    if summary["hours"] < NEARLY_A_YEAR_HOURS:
        return "This is less than a year, so a run can use it only for these dates."
    return "A run can use this weather."


def _file(file: dict[str, Any]) -> str:
    wind = f"{counted(file['records'], 'record')} in {file['column']}"
    return f"{file['file']} ({file['format']}): {wind if file['column'] else 'waves only'}"


def _zone(file: dict[str, Any]) -> str:
    if file["time_zone"] is None:
        return "no time zone is stated, so stamps are taken as UTC (see --time-zone)"
    return "UTC" if file["time_zone"] == "UTC" else f"turned to UTC from {file['time_zone']}"


def _coverage(series: dict[str, Any]) -> str:
    if not series["gaps"]:
        return f"all {counted(series['hours'], 'hour')} covered"
    longest, share = series["longest_gaps"][0], math.floor(1000 * series["coverage"]) / 10
    return (
        f"{share:g}% of {series['hours']:,} hours covered; {counted(series['gaps'], 'gap')}, "
        f"the longest {longest['hours']:,} h from {longest['start']}"
    )
