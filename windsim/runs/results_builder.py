"""Gathers the engine's outcomes into `Results`."""

from array import array
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from windsim._version import __version__
from windsim.arrays import Floats
from windsim.engine.core.downtime import CAUSES
from windsim.engine.core.ledger import LongWait
from windsim.engine.outcome import Outcome
from windsim.errors import counted
from windsim.loading.load import LoadedScenario
from windsim.loading.mistakes.mistake import components
from windsim.loading.variants import with_inputs
from windsim.runs.results import Results
from windsim.scenario.schema import PolicyEntry, Scenario
from windsim.scenario.units import DAY, DAYS_PER_YEAR

_MOST_WAIT_NOTES = 2
FRESH_ERRORS_NOTE = (
    "A `life_prediction` monitor's errors are all fresh (`persistence` is 0), so they average "
    "away. A real monitor's errors last, so expect smaller gains; try `persistence: 0.8`."
)


class ResultsBuilder:
    """A collector of one scenario's outcomes, which it turns into the tables of `Results`.

    An outcome is what one policy did in one replication. They must be added in order: every policy
    of the first replication, then every policy of the second, and so on.
    """

    def __init__(self, loaded: LoadedScenario) -> None:
        self.loaded = loaded
        self._policy_names = [configured.name for configured in loaded.configured_policies]
        self._metrics: list[str] = []
        self._integer_metrics: set[str] = set()
        self._values = array("d")
        """Every metric of the first run, then of the second, and so on."""
        self._runs = 0
        self._decisions: list[dict[str, Any]] = []
        self._contract_years: list[dict[str, Any]] = []
        self._vessels: list[dict[str, Any]] = []
        self._yearly = array("d")
        """By run, by metric and by year."""
        self._yearly_metrics: list[str] = []
        self._components: dict[tuple[str, str, str], Counter[str]] = defaultdict(Counter)
        """By policy, site and component, the sums over the replications."""
        self._event_logs: list[pd.DataFrame] = []
        self._records: dict[str, dict[str, Any]] = {}
        self._notes = dict.fromkeys(loaded.notes)
        self._long_waits: dict[str, list[LongWait]] = defaultdict(list)
        """By policy, the longest in each replication that had any."""
        self._downtime_shares_by_month = np.zeros((len(self._policy_names), 12, len(CAUSES)))

    @property
    def replications(self) -> int:
        """How many replications are complete."""
        return self._runs // len(self._policy_names)

    def add(self, outcome: Outcome) -> None:
        replication, policy = divmod(self._runs, len(self._policy_names))
        name = self._policy_names[policy]
        labels = {"policy": name, "replication": replication + 1}
        if not self._runs:
            self._metrics, self._integer_metrics = list(outcome.metrics), set(outcome.metrics)
        self._runs += 1
        self._values.extend(outcome.metrics[metric] for metric in self._metrics)
        self._integer_metrics = {
            m for m in self._integer_metrics if isinstance(outcome.metrics[m], int)
        }
        self._decisions += [labels | row | labels for row in outcome.decisions]
        self._contract_years += [labels | row for row in outcome.contract_years]
        self._vessels += [labels | row for row in outcome.vessels]
        self._yearly_metrics = list(outcome.yearly)
        for values in outcome.yearly.values():
            self._yearly.extend(values)
        for row in outcome.components:
            self._components[name, row.pop("site"), row.pop("component")].update(row)
        self._notes |= dict.fromkeys(f"{name}: {warning}" for warning in outcome.warnings)
        if outcome.long_waits:
            self._long_waits[name].append(max(outcome.long_waits))
        self._downtime_shares_by_month[policy] += outcome.monthly
        if replication == 0:
            self._event_logs.append(_event_log(self._as_first_drawn, name, outcome.events))
            self._records[name] = outcome.records

    @cached_property
    def _as_first_drawn(self) -> LoadedScenario:
        """The first replication's farm, in which even the number of turbines may differ."""
        loaded, seed = self.loaded, self.loaded.case.scenario.seed
        return (
            with_inputs(loaded, loaded.uncertainty.draw(seed, 0)) if loaded.uncertainty else loaded
        )

    def samples(self, metric: str) -> Floats:
        """A metric's values so far: a row for each policy, and a column for each replication."""
        values = self._values[self._metrics.index(metric) :: len(self._metrics)]
        return np.array(values).reshape(-1, len(self._policy_names)).T

    def results(self, notes: Iterable[str] = (), **provenance: Any) -> Results:
        """The results so far, with further `notes` and further keys of their `provenance`."""
        loaded, names = self.loaded, self._policy_names
        down = self._downtime_shares_by_month.reshape(-1, len(CAUSES)) / self.replications
        monthly = {
            "policy": np.repeat(names, 12),
            "month": np.tile(np.arange(1, 13), len(names)),
            "time_availability": 1 - down.sum(axis=1),
            **{f"down_{cause}": shares for cause, shares in zip(CAUSES, down.T, strict=True)},
        }
        if yardsticks := [c.name for c in loaded.configured_policies if c.is_yardstick]:
            provenance["yardsticks"] = yardsticks
        every_note = [*self._notes, *self._wait_notes(), *notes, *_fresh_error_notes(loaded)]
        provenance |= {"descriptions": _descriptions(loaded), "sites": loaded.sites}
        return Results(
            _with_defaults(loaded).model_copy(update={"replications": self.replications}),
            self._replications_table(),
            pd.concat(self._event_logs, ignore_index=True),
            pd.DataFrame(monthly),
            _table(self._decisions),
            _table(self._contract_years),
            _table(self._vessels),
            self._records,
            {"windsim": __version__, "inputs": loaded.inputs, "notes": every_note, **provenance},
            self._yearly_table(),
            self._components_table(),
            self._draws_table(),
        )

    def _yearly_table(self) -> pd.DataFrame:
        metrics = self._yearly_metrics
        values = np.array(self._yearly).reshape(self._runs, len(metrics), -1).transpose(0, 2, 1)
        years, rows = values.shape[1], pd.DataFrame(np.vstack(list(values)), columns=metrics)
        rows.insert(0, "policy", np.repeat(self._policy_names * self.replications, years))
        rows.insert(1, "replication", np.arange(len(rows)) // (years * len(self._policy_names)) + 1)
        rows.insert(2, "year", np.arange(len(rows)) % years + 1)
        return rows.astype({m: "int64" for m in metrics if m in self._integer_metrics})

    def _components_table(self) -> pd.DataFrame:
        return pd.DataFrame(
            {"policy": policy, "site": site, "component": component}
            | {metric: total / self.replications for metric, total in sums.items()}
            for (policy, site, component), sums in self._components.items()
        )

    def _draws_table(self) -> pd.DataFrame:
        uncertainty, seed = self.loaded.uncertainty, self.loaded.case.scenario.seed
        rows = [
            (n + 1, each.key, value, each.unit)
            for n in range(self.replications)
            for each, value in (uncertainty.draw(seed, n).items() if uncertainty else ())
        ]
        return pd.DataFrame(rows, columns=["replication", "key", "value", "unit"])

    def _wait_notes(self) -> Iterator[str]:
        """One for each policy, or one for all if they are so many that they would fill a page."""
        by_policy, runs = self._long_waits, self.replications
        unit = "replication"
        if len(by_policy) > _MOST_WAIT_NOTES:
            runs, unit = runs * len(by_policy), "run"
            by_policy = {", ".join(by_policy): [w for own in by_policy.values() for w in own]}
        sites = list(self.loaded.case.scenario.sites)
        for policy, waits in by_policy.items():
            longest = max(waits)
            yield (
                f"{policy}: in {len(waits)} of {counted(runs, unit)}, a job "
                "waited over a year for a crew, a charter, a spare or the weather. The longest "
                f"wait was {longest.days / DAYS_PER_YEAR:.1f} years, for {longest.task} work on "
                f"{longest.component} at {sites[longest.site]}."
            )

    def _replications_table(self) -> pd.DataFrame:
        rows = pd.DataFrame(np.array(self._values).reshape(self._runs, -1), columns=self._metrics)
        rows.insert(0, "policy", self._policy_names * self.replications)
        rows.insert(1, "replication", np.arange(self._runs) // len(self._policy_names) + 1)
        return rows.astype(dict.fromkeys(self._integer_metrics, "int64"))


def _fresh_error_notes(loaded: LoadedScenario) -> list[str]:
    """One note, if any policy has a monitor whose errors are drawn anew for each prediction."""
    monitors = (
        configured.entry.monitor(key[-1], component)
        for configured in loaded.configured_policies
        if not configured.is_yardstick
        for key, component in components(loaded.case.scenario)
    )
    fresh = (m.model == "life_prediction" and m.error > 0 and not m.persistence for m in monitors)
    return [FRESH_ERRORS_NOTE] if any(fresh) else []


def _descriptions(loaded: LoadedScenario) -> dict[str, str]:
    """The first line of each policy's class docstring, for those that have one."""
    docstrings = {c.name: (c.policy.__doc__ or "").strip() for c in loaded.configured_policies}
    return {name: text.splitlines()[0].strip() for name, text in docstrings.items() if text}


def _table(rows: list[dict[str, Any]]) -> pd.DataFrame:
    return pd.DataFrame(rows, columns=None if rows else ["policy", "replication"])


def _with_defaults(loaded: LoadedScenario) -> Scenario:
    """The scenario with its start and every policy's defaults written out."""
    entries = {
        c.name: PolicyEntry.model_validate(
            c.entry.model_dump(mode="json", exclude_none=True)
            | c.params.model_dump(mode="json", exclude_none=True, by_alias=True, fallback=str)
        )
        for c in loaded.configured_policies
    }
    update = {"policies": entries, "start": loaded.case.span.start}
    return loaded.case.scenario.model_copy(update=update)


def _event_log(
    loaded: LoadedScenario, policy: str, events: Mapping[str, Sequence[Any]]
) -> pd.DataFrame:
    """The engine's events as a table, with dates for its seconds and names for its indices."""
    span = loaded.case.span
    fleet = loaded.case.fleet(loaded.configured_policies[0].entry)
    log = pd.DataFrame({name: np.array(column, object) for name, column in events.items()})
    time = log["time"].to_numpy(np.float64)
    # A cable or a substation is numbered after the turbines, and is logged by its name alone.
    known = {turbine: fleet.number(turbine) for turbine in range(fleet.shape[0])}
    log["time"] = np.datetime64(span.origin, "s") + time.astype("timedelta64[s]")
    log["site"] = log["site"].map(dict(enumerate(fleet.sites))).fillna("").astype(str)
    log["turbine"] = log["turbine"].map(known).astype("Int64")
    log.insert(0, "policy", policy)
    log.insert(2, "day", (time - span.warm_up) / DAY)
    return log.astype({"cost": float})
