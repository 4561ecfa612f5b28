"""One real-option valuation: its paths, and its value against the date."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from windsim.report.elements import Section
from windsim.report.plotting import BLUE, GREY, ORANGE, RED, is_narrow, legend, picture
from windsim.report.words import unit_for
from windsim.runs.results import Results


def sections(results: Results, records: Mapping[str, Mapping[str, Any]]) -> Iterator[Section]:
    policy, record = next(iter(records.items()))
    days, choice = np.array(record["days"]), record["choice"]
    size, suffix = unit_for(max(map(abs, record["value"])))
    unit = f"{suffix} {results.scenario.currency}".strip()
    # Past the last path's failure there is nothing to see.
    shown = min(max(choice + 4, *(len(path) + 2 for path in record["paths"])), len(days))

    def draw(figure: Figure) -> None:
        paths, value = figure.subplots(*((2, 1) if is_narrow(figure) else (1, 2)), sharex=True)
        for path in record["paths"]:
            scaled = np.array(path) / size
            paths.plot(days[: len(path)], scaled, ".-", color=GREY, lw=0.6, ms=2, alpha=0.7)
        handles = [Line2D([], [], color=GREY, lw=0.8)]
        for key, colour, width in (("value", BLUE, 4), ("committed", ORANGE, 1.5)):
            handles += value.plot(
                days[:shown], np.array(record[key][:shown]) / size, color=colour, lw=width
            )
        handles.append(value.axvline(days[choice], color=RED, linestyle="--"))
        paths.set(title="Each path's value, before the work's cost", ylabel=unit)
        value.set(title="Expected value, after it", ylabel=unit)
        figure.supxlabel(f"Days after {record['date']}", fontsize="medium")
        legend(figure, handles, ["Until it fails", "With hindsight", "Committed", "The choice"])

    yield Section(
        "A maintenance option",
        f"The first valuation in which {policy} chose a date for a {record['component']}. It "
        "revalues until that date cannot wait. The values rank dates and include a charge for the "
        "life thrown away; they are not money saved.",
        [picture(draw, 3.4, "Value paths, and the option's value against the date", 2.2)],
    )
