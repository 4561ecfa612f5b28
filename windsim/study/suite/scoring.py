"""Each policy's share of the possible gain, and how each challenger does against the published.

A challenger is a policy that is neither the baseline, a yardstick nor one of the published ones.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from windsim.runs.present_value import ahead_on_npv, npv_leader
from windsim.runs.results import Results, sample_of
from windsim.runs.statistics import Estimate, estimate
from windsim.study.suite.published import BASELINE, PUBLISHED, YARDSTICK

Scores = dict[str, Any]


def world_scores(results: Results) -> Scores:
    """Money is for the whole run. A share is of the yardstick's gain on the baseline."""
    best = next(name for name in results.ranked if name in (BASELINE, *PUBLISHED))
    return {
        "title": results.scenario.name,
        "description": results.scenario.description,
        **{key: results.summary[key] for key in ("years", "currency", "replications")},
        "ranking": results.ranked,
        "best_published": best,
        "yardsticks": results.yardsticks,
        "policies": {
            name: {
                "gain": results.estimate(name, "net_profit", minus=BASELINE)._asdict(),
                "share": _share(results, name, BASELINE),
            }
            for name in results.ranked
        },
        "challengers": {
            name: _challenge(results, name, best)
            for name in results.ranked
            if name not in (BASELINE, YARDSTICK, *results.yardsticks, *PUBLISHED)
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


def _challenge(results: Results, name: str, best: str) -> Scores:
    ahead = results.estimate(name, "net_profit", minus=best)
    profit, life = (sample_of(results, name, m, best) for m in ("net_profit", "life_left_value"))
    is_behind = ahead.scaled(-1).is_above_zero
    return {
        "lead": ahead._asdict(),
        "lead_with_life_left": estimate(profit + life)._asdict(),
        "verdict": "better" if ahead.is_above_zero else "worse" if is_behind else "level",
        "gap_closed": _share(results, name, best),
        **(_on_npv(results, name, best) if ahead.is_above_zero else {}),
        **(_on_npv(results, best, name) if is_behind else {}),
    }


def _on_npv(results: Results, winner: str, loser: str) -> Scores:
    """Empty unless net present value turns the verdict round."""
    if not results.scenario.market.discount_rate:
        return {}
    if ahead_on_npv({p: sample_of(results, p, "npv") for p in (winner, loser)}, winner) is None:
        return {}
    return npv_leader(results.estimate(loser, "npv", minus=winner), policy=loser, over=winner)


def _share(results: Results, policy: str, rival: str) -> Scores | None:
    """A policy's lead on a rival, as a share of the yardstick's lead. None if that has no lead.

    With a and b the two leads in each replication, the share is R = mean(a) / mean(b). Its interval
    is that of the mean of R + (a − R · b) / mean(b): the delta method for a ratio of means.
    """
    lead, possible = (sample_of(results, name, "net_profit", rival) for name in (policy, YARDSTICK))
    if not (mean_possible := float(possible.mean())) > 0:
        return None
    ratio = float(lead.mean()) / mean_possible
    return estimate(ratio + (lead - ratio * possible) / mean_possible)._asdict()


def _mean_of(estimates: Sequence[Scores | None]) -> Scores | None:
    """The mean of k estimates. Taken as independent, their half-widths h give √(Σ h²) / k."""
    given = [Estimate(**each) for each in estimates if each]
    if not given:
        return None
    mean = float(np.mean([each.mean for each in given]))
    if any(each.high is None for each in given):
        return Estimate(mean, None, None)._asdict()
    half = math.hypot(*((each.high or 0.0) - each.mean for each in given)) / len(given)
    return Estimate(mean, mean - half, mean + half)._asdict()
