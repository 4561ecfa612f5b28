"""What monitors are worth: the best policy with them against the best policy without."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from typing import Any, Literal, NamedTuple

from windsim.arrays import Floats
from windsim.market.inflation import mean_cost_index
from windsim.runs.statistics import Estimate, estimate
from windsim.scenario.monitors import Monitor
from windsim.scenario.schema import Scenario

# The built-in types that act alike with any monitor. What they gain is not a monitor's doing.
_READ_NO_MONITOR = ("reactive", "scheduled")

YearlySample = Callable[[str, str], Floats]
"""Given a policy and a metric, its value a year in each replication."""
Finding = Literal["pays", "does_not_pay", "unclear"]


class FittedMonitor(NamedTuple):
    """A monitor on one component of every turbine at a site."""

    site: str
    component: str
    monitor: Monitor


@dataclass(frozen=True)
class MonitorWorth:
    """The worth of one set of monitors. Money is a year, and prices are for each of `parts`.

    gain       = net profit of `policy` − net profit of `against`, paired by replication
    break_even = (gain + price · parts) / parts
    """

    policy: str
    against: str
    components: list[str]
    parts: int
    turbines: int
    price: float
    gain: Estimate
    break_even: Estimate
    finding: Finding
    comparisons: int
    is_bound: bool
    has_inspections: bool

    def as_summary(self) -> dict[str, Any]:
        """Its entry in `summary.json`."""
        estimates = {"gain": self.gain._asdict(), "break_even": self.break_even._asdict()}
        return asdict(self) | estimates


class MonitorComparison:
    """A run's policies, sorted by the monitors that they have.

    Monitors that all policies share are part of the farm, and only further ones are valued.

    Args:
        ranked: The policies' names, the highest net profit first, with no yardstick.
    """

    def __init__(self, scenario: Scenario, ranked: Sequence[str], sample: YearlySample) -> None:
        self._scenario, self._sample = scenario, sample
        fitted = {policy: _fitted(scenario, policy) for policy in ranked}
        real = [monitors for monitors in fitted.values() if not _is_bound(monitors)]
        self._further = {
            policy: [m for m in monitors if not (real and all(m in others for others in real))]
            for policy, monitors in fitted.items()
        }
        self.without = [policy for policy in ranked if not self._further[policy]]
        """The policies with no further monitor, the best first."""
        monitored = [policy for policy in ranked if self._further[policy]]
        self.not_reading = [p for p in monitored if scenario.policies[p].type in _READ_NO_MONITOR]
        """The policies that have further monitors and read none. They are on neither side."""
        self._reading = [policy for policy in monitored if policy not in self.not_reading]
        self.paying = [p for p in ranked if any(m.monitor.yearly_cost for m in fitted[p])]
        """The policies that pay a yearly cost for some monitor."""

    def worths(self) -> list[MonitorWorth]:
        """One for each set of monitors: the best first, and perfect ones last."""
        if not self.without:
            return []
        alike = {
            tuple(p for p in self._reading if self._further[p] == self._further[policy]): None
            for policy in self._reading
        }
        return sorted(map(self._worth, alike), key=lambda worth: worth.is_bound)

    def _worth(self, policies: Sequence[str]) -> MonitorWorth:
        """The worth of the monitors that these policies have, of which the first is the best."""
        best, against, sites = policies[0], self.without[0], self._scenario.sites
        monitors = self._further[best]
        priced = [m for m in monitors if not _is_paid_by_visit(m.monitor)] or monitors
        parts = sum(sites[m.site].count for m in priced)
        gain = self._difference(best, against, "net_profit")
        cost = self._difference(best, against, "cost_monitoring")
        # Prices are stated for the first year, and rise with all other costs.
        priced_parts = parts * mean_cost_index(self._scenario)
        rivals = [p for p in self._reading if _is_bound(self._further[p]) == _is_bound(monitors)]
        comparisons = len(rivals) * len(self.without)
        return MonitorWorth(
            policy=best,
            against=against,
            components=list(dict.fromkeys(m.component for m in monitors)),
            parts=parts,
            turbines=sum(sites[site].count for site in {m.site for m in priced}),
            price=float(cost.mean()) / priced_parts,
            gain=estimate(gain),
            break_even=estimate((gain + cost) / priced_parts),
            finding=self._finding(policies, comparisons),
            comparisons=comparisons,
            is_bound=_is_bound(monitors),
            has_inspections=any(m.monitor.model == "inspection" for m in monitors),
        )

    def _finding(self, policies: Sequence[str], comparisons: int) -> Finding:
        """Whether the best of one side is surely ahead of all of the other side.

        The best were picked on these same replications, so the intervals are widened for every
        pair that could have been picked.
        """

        def beats_all(policy: str, rivals: Sequence[str]) -> bool:
            leads = (self._difference(policy, rival, "net_profit") for rival in rivals)
            return all(estimate(lead, comparisons).is_above_zero for lead in leads)

        if beats_all(policies[0], self.without):
            return "pays"
        return "does_not_pay" if beats_all(self.without[0], policies) else "unclear"

    def _difference(self, policy: str, rival: str, metric: str) -> Floats:
        return self._sample(policy, metric) - self._sample(rival, metric)


def _fitted(scenario: Scenario, policy: str) -> list[FittedMonitor]:
    entry = scenario.policies[policy]
    every = (
        FittedMonitor(name, part, entry.monitor(part, component))
        for name, site in scenario.sites.items()
        for part, component in scenario.turbines[site.turbine].components.items()
    )
    return [fitted for fitted in every if fitted.monitor.model != "none"]


def _is_bound(monitors: Sequence[FittedMonitor]) -> bool:
    return any(fitted.monitor.model == "perfect" for fitted in monitors)


def _is_paid_by_visit(monitor: Monitor) -> bool:
    return monitor.model == "inspection" and not monitor.yearly_cost
