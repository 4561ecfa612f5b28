"""Each policy's share of the possible gain, and how a challenger stands to the published ones."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from windsim.arrays import Floats
from windsim.study.results import Results
from windsim.study.statistics import Estimate, estimate
from windsim.study.suite.entrants import BASELINE, PUBLISHED, YARDSTICK

Scores = dict[str, Any]


def world_scores(results: Results) -> Scores:
    """Money is for the whole run. A share is of the yardstick's gain on the baseline."""
    profit = {name: _sample(results, name, "net_profit") for name in results.ranked}
    best = next(name for name in results.ranked if name in (BASELINE, *PUBLISHED))
    possible, gap = profit[YARDSTICK] - profit[BASELINE], profit[YARDSTICK] - profit[best]
    gains = {name: own - profit[BASELINE] for name, own in profit.items()}
    return {
        "title": results.scenario.name,
        "description": results.scenario.description,
        **{key: results.summary[key] for key in ("years", "currency", "replications")},
        "ranking": results.ranked,
        "best_published": best,
        "policies": {
            name: {"gain": estimate(gain)._asdict(), "share": _share(gain, possible)}
            for name, gain in gains.items()
        },
        "challengers": {
            name: _challenge(results, name, best, gap)
            for name in results.ranked
            if name not in (BASELINE, YARDSTICK, *PUBLISHED)
        },
    }


def overall_scores(worlds: Sequence[Scores]) -> Scores:
    """Means over the worlds, each with the same weight. Policies are in order of their share."""
    shares = {
        name: _mean_of([world["policies"][name]["share"] for world in worlds])
        for name in worlds[0]["policies"]
    }
    challengers = {}
    for name in worlds[0]["challengers"]:
        own = [world["challengers"][name] for world in worlds]
        counts = {v: sum(c["verdict"] == v for c in own) for v in ("better", "level", "worse")}
        challengers[name] = counts | {"gap_closed": _mean_of([c["gap_closed"] for c in own])}
    ranked = sorted(shares, key=lambda name: -(shares[name] or {"mean": 0})["mean"])
    return {"share": {name: shares[name] for name in ranked}, "challengers": challengers}


def _challenge(results: Results, name: str, best: str, gap: Floats) -> Scores:
    def lead(metric: str) -> Floats:
        return _sample(results, name, metric) - _sample(results, best, metric)

    ahead = estimate(lead("net_profit"))
    is_behind = ahead.scaled(-1).is_above_zero
    return {
        "lead": ahead._asdict(),
        "lead_with_life_left": estimate(lead("net_profit") + lead("life_left_value"))._asdict(),
        "verdict": "better" if ahead.is_above_zero else "worse" if is_behind else "level",
        "gap_closed": _share(lead("net_profit"), gap),
    }


def _sample(results: Results, policy: str, metric: str) -> Floats:
    rows = results.replications
    return np.asarray(rows.loc[rows["policy"] == policy, metric], dtype=np.float64)


def _share(part: Floats, whole: Floats) -> Scores | None:
    """A ratio of means, with its interval by the delta method. None if the whole is nothing."""
    if not (total := float(whole.mean())) > 0:
        return None
    ratio = float(part.mean()) / total
    return estimate(ratio + (part - ratio * whole) / total)._asdict()


def _mean_of(estimates: Sequence[Scores | None]) -> Scores | None:
    """The worlds' errors are taken to be independent."""
    given = [Estimate(**each) for each in estimates if each]
    if not given:
        return None
    mean = float(np.mean([each.mean for each in given]))
    if any(each.high is None for each in given):
        return Estimate(mean, None, None)._asdict()
    half = math.hypot(*((each.high or 0.0) - each.mean for each in given)) / len(given)
    return Estimate(mean, mean - half, mean + half)._asdict()
