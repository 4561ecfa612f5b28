"""`windsim weather`: prints what was read, and then draws it."""

import json
import sys
from pathlib import Path
from typing import Any

from windsim.cli import screen
from windsim.inputs.weather.record import Observations
from windsim.loading.weather_summary import observe, summarise
from windsim.report.weather import words as weather_words


def survey(
    files: list[str], options: dict[str, Any], folder: Path | None, *, as_json: bool
) -> None:
    weather = observe(files, options)
    summary = summarise(weather)
    screen.warn(summary["notes"])
    if as_json:
        print(json.dumps(summary, indent=2))
        if summary["refusal"] or summary["wave_refusal"]:
            screen.warn([weather_words.verdict(summary)])
    else:
        screen.say(weather_words.headline(summary), bold=True)
        for name, fact in weather_words.facts(summary):
            screen.say(f"  {name:<8}{fact}")
        screen.say(weather_words.verdict(summary))
    sys.stdout.flush()
    if folder is not None and (page := _plot(weather, summary, folder)):
        print(f"Plots: {page}", file=sys.stderr if as_json else sys.stdout)


def _plot(weather: Observations, summary: dict[str, Any], folder: Path) -> Path | None:
    try:
        from windsim.report.weather.page import save

        return save(weather, summary, folder)
    except Exception as error:  # the answer is printed, and stands without its plots
        screen.warn([f"The plots were not written: {error}"])
        return None
