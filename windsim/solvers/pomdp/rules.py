"""The closed-form preference rules (Table 2), and Algorithms 1 and 2 that adapt them to weather."""

from dataclasses import dataclass

import numpy as np

from windsim.arrays import Flags, Floats, Ints
from windsim.solvers.pomdp.model import INSPECT, KNOWN, MAINTAIN, WAIT, PartModel, WeatherTerms
from windsim.solvers.pomdp.steady import GainAndBias, downtime, downtime_with_lead, solve


@dataclass(frozen=True)
class Rule:
    """A decision rule from belief to action, which compares waiting, inspection and maintenance.

    Table 2's three conditions are all linear in the belief, so a rule is one small matrix.
    """

    level: int
    conditions: Floats
    restored_rank: float
    can_inspect: bool

    def actions(self, beliefs: Floats) -> Ints:
        over_waiting, over_inspecting, inspect, rank = (beliefs @ self.conditions).T
        # A state that is known needs no inspection, nor work that would not improve it.
        unsure = beliefs.max(axis=1) < KNOWN
        maintain = (over_waiting > 0) & (unsure | (rank > self.restored_rank))
        if not self.can_inspect:
            return np.where(maintain, MAINTAIN + self.level, WAIT)
        inspect = unsure & np.where(maintain, over_inspecting <= 0, inspect >= 0)
        return np.where(inspect, INSPECT, np.where(maintain, MAINTAIN + self.level, WAIT))


def rule(model: PartModel, values: GainAndBias, outlay: Floats, stop: Floats) -> Rule:
    """Table 2's rule for the given g and b.

    `outlay` is each task's cost with lost revenue, and `stop` its periods of downtime. Tasks are
    compared by their relative cost: outlay − g × stop + b(the state that they leave).
    """
    stay, fail = model.chain.stay, model.chain.fail
    gain, bias = values.gain, values.bias[1:]
    relative = outlay - gain * stop + values.bias[model.leads_to]  # equations 11, 12, 15 and 16
    level = int(relative[model.modes :].argmin())  # equation 14
    best, hazard = relative[model.modes + level], fail.sum(axis=1)
    failing = fail @ relative[: model.modes] - gain
    can_inspect = model.inspection < np.inf
    inspection = model.inspection if can_inspect else 0.0
    ranks = np.arange(len(bias), dtype=np.float64)
    conditions = (
        failing - best * hazard,
        inspection + bias - best,
        failing - inspection * hazard + stay @ bias - bias,
        ranks,
    )
    return Rule(level, np.array(conditions).T, model.restores[level] @ ranks + 1e-9, can_inspect)


def steady_rule(model: PartModel, terms: WeatherTerms, values: GainAndBias) -> Rule:
    """The rule for weather that never changes."""
    stop = downtime_with_lead(model, terms.blocked_chance)
    return rule(model, values, terms.cost + stop * terms.lost_revenue, stop)


def periods_needed(model: PartModel) -> int:
    """How many periods of terms, from the present one on, Algorithm 1 looks at."""
    return int(model.lead_time.max()) + 2


def as_ordered_now(model: PartModel, coming: WeatherTerms) -> WeatherTerms:
    """Constant terms under which each task would cost what it does if it is called for now.

    A repair meets the weather after its lead time, and preventive work meets today's (equations
    15 and 16). Each task's own lost revenue is folded into its cost.
    """
    levels = np.zeros(len(model.work) - model.modes, dtype=np.int64)
    when, tasks = np.concatenate((model.lead_time + 1, levels)), np.arange(len(model.work))
    blocked, lost = coming.blocked_chance[when, tasks], coming.lost_revenue
    cost = coming.cost[when, tasks] + downtime(model, blocked) * lost[when]
    cost[: model.modes] += (np.cumsum(lost) - lost[0])[model.lead_time]
    return WeatherTerms(np.zeros(()), blocked, cost)


def basic_rule(model: PartModel, coming: WeatherTerms) -> Rule:
    """Algorithm 1."""
    terms = as_ordered_now(model, coming)
    return steady_rule(model, terms, solve(model, terms))


def adjusted_rule(model: PartModel, year: WeatherTerms) -> Rule:
    """Algorithm 2: repairs as in the year's best weather, and preventive work as in its worst."""
    is_repair = np.arange(len(model.work)) < model.modes

    def extreme(array: Floats) -> Floats:
        return np.asarray(np.where(is_repair, array.min(axis=0), array.max(axis=0)))

    terms = WeatherTerms(year.lost_revenue.max(), extreme(year.blocked_chance), extreme(year.cost))
    return steady_rule(
        model, terms._replace(lost_revenue=extreme(year.lost_revenue)), solve(model, terms)
    )


def five_week_mean(year: Floats) -> Floats:
    """The centred moving average of weekly values, round the year."""
    return np.asarray(np.mean([np.roll(year, shift) for shift in range(-2, 3)], axis=0))


def easing(blocked_chance: Floats) -> Flags:
    """The periods of a year's downward transition, in which Algorithm 2 applies.

    They run from the peak of the smoothed chance to its trough, in the middle two thirds of its
    range.
    """
    smooth = five_week_mean(blocked_chance)
    since_peak = (np.arange(len(smooth)) - smooth.argmax()) % len(smooth)
    margin = np.ptp(smooth) / 6
    in_band = (smooth >= smooth.min() + margin) & (smooth <= smooth.max() - margin)
    return np.asarray(in_band & (since_peak < since_peak[smooth.argmin()]) & (margin > 1e-9))
