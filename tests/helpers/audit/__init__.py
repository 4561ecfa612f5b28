"""An independent recount of a replication, from its scenario and its event log alone.

It is slow and plain, and imports nothing from windsim. `replay` follows the log, `rules` holds each
instant to the manual's rules, and `books` adds up what the results should say.
"""

import pytest

from audit import rules
from audit.books import Books
from audit.inputs import Inputs
from audit.replay import Replay


def audit(scenario, events, metrics, vessels, *, has_monitors=True):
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
