"""`windsim weather`."""

from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from windsim.cli.commands.options import DayFirst

app = typer.Typer()


@app.command()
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
    from windsim.cli import surveying

    options = {"wind_height": height, "column": column, "unit": unit, "wave_column": wave_column}
    clock = {"day_first": day_first, "time_zone": time_zone, "max_gap": max_gap}
    surveying.survey(
        files, {**options, **clock, "station": station}, out if report else None, as_json=as_json
    )
