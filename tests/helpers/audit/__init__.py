"""An independent recount of a replication, from its scenario and its event log alone.

It is slow and plain, and imports nothing from windsim. `replay` follows the log, `rules` holds each
instant to the manual's rules, and `books` adds up what the results should say.
"""

import pytest

from audit import rules
from audit.books import Books
from audit.inputs import Inputs
from audit.replay import Replay

_SUMMED_BY_YEAR = (
    *("net_profit", "revenue", "lost_revenue", "om_cost", "energy_mwh", "downtime_days"),
    *("failures", "corrective_jobs", "preventive_jobs"),
)
_SUMMED_BY_COMPONENT = (
    *("failures", "corrective_jobs", "preventive_jobs", "services", "inspections", "cost"),
    *("cost_corrective", "cost_preventive", "cost_service", "cost_monitoring", "downtime_days"),
)


def audit(scenario, events, metrics, vessels, yearly, components, *, has_monitors=True):
    """Raises AssertionError at the first broken rule or wrong figure. `events` has the warm-up."""
    farm = Replay(Inputs(scenario), has_monitors)
    books = Books(farm)
    for rows, until in farm.instants(events):
        try:
            for row in rows:
                farm.follow(row)
                books.enter(row)
            for rule in rules.AT_EACH_INSTANT:
                rule(farm, rows, until)
            books.close_instant(rows, until)
            farm.wear(until)
        except AssertionError as error:
            error.add_note(f"At {farm.now / 3600} h, after:\n" + "\n".join(map(str, rows)))
            raise
    for rule in rules.AT_THE_END:
        rule(farm)
    for metric, recounted in books.metrics().items():
        assert metrics[metric] == recounted, f"{metric} is {metrics[metric]}, not {recounted}"
    causes = metrics.filter(regex=r"^downtime_\w+_days$")
    assert causes.min() > -1e-9 and causes.sum() == pytest.approx(metrics["downtime_days"])
    for use in vessels.to_dict("records"):
        recounted = books.vessels[use["vessel"]]
        assert {key: use[key] for key in recounted} == pytest.approx(recounted), use
    _audit_breakdowns(books, metrics, yearly, components)


def _audit_breakdowns(books, metrics, yearly, components):
    for table, columns in ((yearly, _SUMMED_BY_YEAR), (components, _SUMMED_BY_COMPONENT)):
        for column in columns:
            total = metrics["om_cost" if column == "cost" else column]
            assert table[column].sum() == pytest.approx(total, abs=1e-3), column
    for row in yearly.to_dict("records"):
        recounted = books.years[row["year"] - 1]
        assert {key: row[key] for key in recounted} == pytest.approx(recounted, abs=1e-4), row
    for row in components.to_dict("records"):
        own = books.components[row["site"], row["component"]]
        # Where several things stop a turbine at once, the manual's rule picks one of them.
        least, most = own.pop("down_at_least", 0), own.pop("down_at_most", 0)
        assert least - 1e-6 <= row["downtime_days"] <= most + 1e-6, row
        assert {key: row[key] for key in own} == pytest.approx(own), row
