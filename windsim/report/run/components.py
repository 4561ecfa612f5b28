"""Which components cost most, and stop the turbines longest."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from windsim.engine.breakdowns import SHARED
from windsim.engine.plant.services import ON_TIME
from windsim.report.elements import Picture, Section, TextTable
from windsim.report.plotting import COLOURS, is_narrow, legend, picture, shortened
from windsim.report.words import labelled, number, unit_for
from windsim.runs.results import Results
from windsim.scenario.units import DAY

_MOST_BARS = 15
_TASKS = {
    "corrective": ("Repair", "corrective_jobs"),
    "preventive": ("Preventive", "preventive_jobs"),
    "service": ("Service", "services"),
    "inspection": ("Inspection", "inspections"),
}
_OTHER_COSTS = {"cost_crews": "Crew day rates", "cost_monitoring": "Monitoring"}


def sections(results: Results) -> Iterator[Section]:
    """For the leader. `components.csv` has every policy."""
    if not len(results.components):
        return
    policy, currency = results.ranked[0], results.scenario.currency
    own = results.components[results.components["policy"] == policy]
    totals = own.drop(columns=["policy", "site"]).groupby("component", sort=False).sum()
    yearly = (totals / results.years).sort_values("cost", ascending=False, kind="stable")
    shared, yearly = float(yearly["cost"][SHARED]), yearly.drop(SHARED)
    rest = f" Visits, stops, vessels, staff and fixed costs add {number(shared)}." * bool(shared)
    yield Section(
        "By component and task",
        f"Under {labelled(policy, results.yardsticks)}, for the whole farm in a mean year. Money "
        f"is in {currency}.{rest} Time to repair is from a failure to the end of its repair.",
        [_bars(yearly.head(_MOST_BARS), currency)],
        _table(yearly),
    )
    if results.components["services_due"].any():
        yield _services(results)


def _table(yearly: pd.DataFrame) -> TextTable:
    rows = []
    for component, own in yearly.iterrows():
        for task, (name, jobs) in _TASKS.items():
            failures = own["failures"] if task == "corrective" else 0.0
            if own[jobs] or failures:
                repaired = own["repairs_finished"] * (task == "corrective")
                amounts = own[jobs], own[f"cost_{task}"], own[f"downtime_{task}_days"]
                time = number(own["repair_days"] / repaired) if repaired else "–"
                counts = number(failures) if failures else "–", *map(number, amounts)
                rows.append([str(component), name, *counts, time])
    header = ["Failures", "Jobs", "Tasks' cost", "Downtime, days", "Time to repair, days"]
    return TextTable(["Component", "Task", *header], rows)


def _services(results: Results) -> Section:
    totals = results.components.groupby("policy")[["services_on_time", "services_due"]].sum()
    shares = totals["services_on_time"] / totals["services_due"].clip(lower=1e-9)
    rows = [[labelled(p, results.yardsticks), f"{shares[p]:.1%}"] for p in results.ranked]
    caption = f"A service is on time if it is finished within {ON_TIME / DAY:g} days of its date."
    return Section("Services on time", caption, table=TextTable(["Policy", "On time"], rows))


def _bars(yearly: pd.DataFrame, currency: str) -> Picture:
    costs = {f"cost_{task}": name for task, (name, _) in _TASKS.items()} | _OTHER_COSTS
    days = {f"downtime_{task}_days": name for task, (name, _) in _TASKS.items()}
    size, suffix = unit_for(float(yearly["cost"].max()))
    panels = (
        (costs, size, f"Cost,{suffix} {currency} a year"),
        (days, 1.0, "Downtime, days a year"),
    )

    def draw(figure: Figure) -> None:
        shape, bars = (2, 1) if is_narrow(figure) else (1, 2), {}
        for axes, (columns, unit, title) in zip(
            figure.subplots(*shape, sharey=True), panels, strict=True
        ):
            left = np.zeros(len(yearly))
            for (column, name), colour in zip(columns.items(), COLOURS, strict=False):
                if (values := yearly[column].to_numpy(float) / unit).any():
                    bars[name] = axes.barh(range(len(yearly)), values, 0.62, left, color=colour)
                    left = left + values
            axes.set_yticks(range(len(yearly)), [shortened(str(n), figure) for n in yearly.index])
            axes.set(xlabel=title, ylim=(len(yearly) - 0.4, -0.6))
            axes.tick_params(axis="y", length=0)
            axes.locator_params(axis="x", nbins=4)
            axes.grid(axis="x")
        legend(figure, list(bars.values()), list(bars))

    height = 1.3 + 0.3 * len(yearly)
    return picture(draw, height, "Each component's cost and downtime, by task", height - 0.4)
