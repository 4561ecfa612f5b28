"""`windsim weather`: what weather files hold, printed and then plotted."""

import json
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from windsim.cli import screen
from windsim.cli.options import DayFirst, Sheet, Where

if TYPE_CHECKING:
    from windsim.inputs.weather.record import Observations


def weather(
    files: Annotated[
        list[str],
        Argument(metavar="FILE...", help="Weather files as downloaded, or a bundled series."),
    ],
    height: Annotated[
        str | None,
        Option(metavar="M", help="The height to read, or at which the wind was measured."),
    ] = None,
    column: Annotated[str | None, Option(metavar="NAME", help="The wind speed column.")] = None,
    unit: Annotated[
        str | None, Option("--unit", metavar="UNIT", help="Of the wind: m/s, km/h, knots or mph.")
    ] = None,
    wave_column: Annotated[
        str | None, Option(metavar="NAME", help="The wave height column.")
    ] = None,
    station: Annotated[
        str | None, Option(metavar="NAME", help="The station or turbine, in a file of several.")
    ] = None,
    sheet: Sheet = None,
    where: Where = None,
    time_column: Annotated[
        str | None, Option(metavar="NAME", help="The column of time stamps.")
    ] = None,
    stamps: Annotated[
        str | None, Option(metavar="start|end", help="Which end of its period a stamp marks.")
    ] = None,
    day_first: DayFirst = None,
    time_zone: Annotated[
        str | None, Option(metavar="ZONE", help="Of the stamps, as Europe/Berlin or UTC+1.")
    ] = None,
    max_gap: Annotated[
        str | None, Option(metavar="TIME", help="The longest gap to fill. Default: 24 h.")
    ] = None,
    out: Annotated[Path, Option(metavar="DIR", help="Where to write the plots.")] = Path(
        "reports/weather"
    ),
    report: Annotated[bool, Option("--report/--no-report", help="Write the plots.")] = True,
    as_json: Annotated[bool, Option("--json", help="Print what was read as JSON.")] = False,
) -> None:
    """Say what weather files hold, and plot coverage, seasons and workable windows."""
    from windsim.loading.weather_summary import observe, summarise

    columns = {"wind_height": height, "column": column, "unit": unit, "wave_column": wave_column}
    clock = {"day_first": day_first, "time_zone": time_zone, "max_gap": max_gap}
    clock |= {"time_column": time_column, "stamps": stamps}
    rows = {"station": station, "sheet": sheet, "where": tuple(where) if where else None}
    observations = observe(files, {**columns, **clock, **rows})
    summary = summarise(observations)
    _show(summary, as_json=as_json)
    sys.stdout.flush()
    if report and (page := _plot(observations, summary, out)):
        print(f"Plots: {page}", file=sys.stderr if as_json else sys.stdout)


def _show(summary: dict[str, Any], *, as_json: bool) -> None:
    from windsim.report.weather import words

    screen.warn(summary["notes"])
    if as_json:
        print(json.dumps(summary, indent=2))
        if summary["refusal"] or summary["wave_refusal"]:
            screen.warn([words.verdict(summary)])
    else:
        screen.say(words.headline(summary), bold=True)
        for name, fact in words.facts(summary):
            screen.say(f"  {name:<8}{fact}")
        screen.say(words.verdict(summary))


def _plot(observations: "Observations", summary: dict[str, Any], folder: Path) -> Path | None:
    try:
        from windsim.report.weather.page import save

        return save(observations, summary, folder)
    except Exception as error:  # the answer is printed, and stands without its plots
        screen.warn([f"The plots were not written: {error}"])
        return None
