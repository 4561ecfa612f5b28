"""What `windsim.run` gives: every policy's metrics in every replication, and their statistics."""

from dataclasses import dataclass, field
from functools import cached_property
from html import escape
from typing import Any

import pandas as pd

from windsim.arrays import Floats
from windsim.errors import counted
from windsim.runs.bad_years import by_policy
from windsim.runs.input_effects import InputEffects
from windsim.runs.monitor_worth import MonitorComparison
from windsim.runs.present_value import ahead_on_npv, npv_leader
from windsim.runs.statistics import Estimate, estimate
from windsim.scenario.schema import Scenario
from windsim.scenario.uncertainty import uncertainty_of
from windsim.scenario.units import DAYS_PER_YEAR

FORMAT = 1
FIRST_TABLES = ("replications", "events", "monthly", "decisions", "contract_years", "vessels")
TABLES = (*FIRST_TABLES, "yearly", "components", "draws")


@dataclass(frozen=True, eq=False, repr=False)
class Results:
    """The results of a scenario's policies over its replications, from `run` or `load_results`.

    Every metric covers the whole fleet over the scenario's whole duration.
    """

    scenario: Scenario
    """As it was run, with every default filled in."""
    replications: pd.DataFrame
    """A row for each policy and replication, and a column for each metric."""
    events: pd.DataFrame
    """Each policy's event log of the first replication."""
    monthly: pd.DataFrame
    """Each policy's mean time availability in each calendar month, and time down by cause."""
    decisions: pd.DataFrame
    """What policies logged in every replication, such as each solve's status, gap and time."""
    contract_years: pd.DataFrame
    """Under a power purchase agreement, each year's target, delivery and revenue."""
    vessels: pd.DataFrame
    """Each kind of vessel's charters, trips, days and costs."""
    records: dict[str, dict[str, Any]]
    """What each policy recorded of the first replication."""
    provenance: dict[str, Any]
    """The `windsim` version, the `inputs`' hashes, `notes`, `descriptions` and any `precision`."""
    yearly: pd.DataFrame = field(default_factory=pd.DataFrame)
    """The main metrics in each year of each replication. Empty in older folders."""
    components: pd.DataFrame = field(default_factory=pd.DataFrame)
    """Each component's mean failures, jobs, cost and downtime. Empty in older folders."""
    draws: pd.DataFrame = field(default_factory=pd.DataFrame)
    """The value that each replication drew for each uncertain input."""

    def __repr__(self) -> str:
        runs = counted(self.scenario.replications, "replication")
        return f"<Results of {self.scenario.name!r}, {runs}: {', '.join(self.ranked)}>"

    def _repr_html_(self) -> str:
        """What a notebook shows."""
        table = self.ranking()
        shown = table[["net_profit", "gain", "gain_low", "gain_high", "om_cost"]] / self.years
        shown = shown.map(lambda money: "" if pd.isna(money) else f"{money:,.0f}")
        shown["time_availability"] = table["time_availability"].map("{:.2%}".format)
        labels = {name: f"{name} (yardstick)" for name in self.yardsticks}
        runs = counted(self.scenario.replications, "replication")
        about = (
            f"{self.scenario.name}: {runs}. Money is in {self.scenario.currency} a year. Gains are "
            f"on {self.baseline}, with their 95% intervals."
        )
        return f"<p>{escape(about)}</p>{shown.rename(index=labels).to_html(index_names=False)}"

    @property
    def years(self) -> float:
        """The scenario's duration in years, without any warm-up."""
        return self.scenario.duration / DAYS_PER_YEAR

    @property
    def baseline(self) -> str:
        """The name of the first policy, against which the others' gains are measured."""
        return next(iter(self.scenario.policies))

    @cached_property
    def ranked(self) -> list[str]:
        """The policies' names, highest net profit first, and then any yardsticks."""
        return sorted(
            self.scenario.policies,
            key=lambda p: (p in self.yardsticks, -self.estimate(p, "net_profit").mean),
        )

    @property
    def yardsticks(self) -> list[str]:
        """The names of the entries that knew the true failure times. They never win."""
        return list(self.provenance.get("yardsticks", ()))

    @property
    def _competing(self) -> list[str]:
        return [policy for policy in self.ranked if policy not in self.yardsticks] or self.ranked

    def estimate(self, policy: str, metric: str, *, minus: str | None = None) -> Estimate:
        """A metric's mean over the replications, with its 95% confidence interval.

        Args:
            policy: A policy's name in the scenario.
            metric: A column of `replications`, such as `"net_profit"`.
            minus: Another policy, to estimate the difference from it. The two are paired by
                replication, in which they faced the same random draws.

        Returns:
            `mean`, `low` and `high`, for the whole duration. With one replication, `low` and
            `high` are None.

        Raises:
            KeyError: If there is no such policy or metric.

        Example:
            import windsim

            scenario = windsim.load_scenario("starter", {"duration": "5 years"})
            results = windsim.run(scenario, policies=["reactive", "scheduled"], replications=3)
            print(results.estimate("scheduled", "net_profit", minus="reactive"))
        """
        return estimate(sample_of(self, policy, metric, minus))

    @cached_property
    def close_rivals(self) -> list[str]:
        """The policies that the leader is not surely ahead of, at 95% over all of them together."""
        leader, *rivals = self._competing
        leads = {r: estimate(sample_of(self, leader, "net_profit", r), len(rivals)) for r in rivals}
        return [rival for rival, lead in leads.items() if not lead.is_above_zero]

    def ranking(self) -> pd.DataFrame:
        """The policies' mean results as a table, the highest net profit first.

        Returns:
            A row for each policy, with each metric's mean. `gain` is its net profit minus the
            baseline's, and `gain_low` and `gain_high` are the ends of that gain's 95% interval.

        Example:
            import windsim

            scenario = windsim.load_scenario("starter", {"duration": "2 years"})
            results = windsim.run(scenario, replications=2)
            print(results.ranking()[["net_profit", "gain", "gain_low", "gain_high"]])
        """
        means = self.replications.drop(columns="replication").groupby("policy").mean()
        gains = [self.estimate(p, "net_profit", minus=self.baseline) for p in self.ranked]
        table = means.loc[self.ranked]
        for position, name in enumerate(("gain", "gain_low", "gain_high")):
            table.insert(position + 1, name, [gain[position] for gain in gains])
        return table

    @cached_property
    def summary(self) -> dict[str, Any]:
        """What `summary.json` holds."""
        scenario = self.scenario
        rivals = [policy for policy in scenario.policies if policy != self.baseline]
        is_contest = len(scenario.policies) - len(self.yardsticks) > 1
        return {
            "format": FORMAT,
            "scenario": scenario.name,
            "replications": scenario.replications,
            "years": self.years,
            "currency": scenario.currency,
            "seed": scenario.seed,
            "baseline": self.baseline,
            "ranking": self._competing,
            "winner": self.ranked[0] if is_contest and not self.close_rivals else None,
            **self._npv_leader(),
            **self._over_uncertain_inputs(),
            **self._of_newer_tables(),
            "monitor_worth": [worth.as_summary() for worth in monitor_comparison(self).worths()],
            "policies": {policy: self._estimates(policy, None) for policy in scenario.policies},
            "differences": {policy: self._estimates(policy, self.baseline) for policy in rivals},
            **self.provenance,
        }

    def _over_uncertain_inputs(self) -> dict[str, Any]:
        if not len(self.draws) or not (uncertainty := uncertainty_of(self.scenario)):
            return {}
        drew = self.draws["value"].to_numpy(float).reshape(-1, len(uncertainty.inputs))
        effects, names = InputEffects(uncertainty, drew), self._competing
        gains = {p: sample_of(self, p, "net_profit", self.baseline) for p in self.ranked}
        return {
            "chance_best": effects.chance_best(
                {p: sample_of(self, p, "net_profit") for p in names}
            ),
            "gain_range": {p: effects.range_of(gain)._asdict() for p, gain in gains.items()},
        }

    def _of_newer_tables(self) -> dict[str, Any]:
        """What folders of the first release lack."""
        if "sites" not in self.provenance:
            return {}
        return {
            "capacity_mw": sum(site["capacity_mw"] for site in self.provenance["sites"].values()),
            "percentiles": {
                policy: {metric: pair._asdict() for metric, pair in own.items()}
                for policy, own in by_policy(self.yearly).items()
            },
            "rows": {f"{name}.csv": len(getattr(self, name)) for name in TABLES},
        }

    def _npv_leader(self) -> dict[str, Any]:
        if not self.scenario.market.discount_rate:
            return {}
        winner = self._competing[0]
        leader = ahead_on_npv({p: sample_of(self, p, "npv") for p in self._competing}, winner)
        if leader is None:
            return {}
        return npv_leader(self.estimate(leader, "npv", minus=winner), policy=leader)

    def _estimates(self, policy: str, minus: str | None) -> dict[str, Any]:
        metrics = self.replications.columns.drop(["policy", "replication"])
        return {m: self.estimate(policy, m, minus=minus)._asdict() for m in metrics}

    @cached_property
    def _by_policy(self) -> dict[str, pd.DataFrame]:
        return {str(policy): rows for policy, rows in self.replications.groupby("policy")}


def sample_of(results: Results, policy: str, metric: str, minus: str | None = None) -> Floats:
    """A metric in each replication, or its paired difference from the policy `minus`.

    A function and not a method of `Results`, to keep it out of the public interface.
    """
    sample: Floats = results._by_policy[policy][metric].to_numpy(float)
    return sample if minus is None else sample - sample_of(results, minus, metric)


def monitor_comparison(results: Results) -> MonitorComparison:
    """The policies with monitors against those without. Yardsticks are on neither side."""
    return MonitorComparison(
        results.scenario,
        [policy for policy in results.ranked if policy not in results.yardsticks],
        lambda policy, metric: sample_of(results, policy, metric) / results.years,
    )


def are_discounted_alike(first: Results, second: Results) -> bool:
    """Whether both have net present values, at one rate and over one length of time."""
    rate, other = (run.scenario.market.discount_rate for run in (first, second))
    return bool(rate) and rate == other and first.years == second.years
