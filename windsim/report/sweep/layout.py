"""A stored sweep, arranged for drawing."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from functools import partial
from itertools import product
from typing import Any

import numpy as np

from windsim.agent.tunable import written
from windsim.arrays import Ints
from windsim.report.words import labelled
from windsim.runs.statistics import Estimate
from windsim.runs.storage.study_result import is_cumulative
from windsim.study.sweep.crossings import as_numbers
from windsim.study.sweep.sweeper import Sweep

_NO_ESTIMATE = Estimate(math.nan, None, None)


class VariedKey:
    """A scenario key that the sweep varied: one axis of its grid.

    `numbers` are its values in `unit`, or None if they are not all numbers or like quantities.
    """

    def __init__(self, path: str, values: list[Any], others: list[str]) -> None:
        self.path = path
        self.labels = [_label(value) for value in values]
        self.numbers, self.unit = as_numbers(values)
        words = path.split(".")
        tails = (".".join(words[n:]) for n in reversed(range(len(words))))
        unique = (t for t in tails if not any(f".{other}".endswith(f".{t}") for other in others))
        self.name = (
            path if len(path) <= 28 else max(next(unique, path), ".".join(words[-3:]), key=len)
        )
        """The path, or as much of its end as tells it from the others."""


class SweepLayout:
    """A sweep's summary, arranged by grid point for tables and figures.

    Points are numbered from 0, and `point_numbers` holds them with an axis for each varied key.
    Every policy goes by its name on the page, which is labelled if it is a yardstick's.
    """

    def __init__(self, sweep: Sweep) -> None:
        summary = sweep.summary
        vary = summary["vary"]
        self.currency: str = summary["currency"]
        self.points = [_with_labels(point) for point in summary["points"]]
        self.policies = list(dict.fromkeys(p for point in self.points for p in point["policies"]))
        self.yardsticks = list(dict.fromkeys(p for at in self.points for p in at["yardsticks"]))
        best = summary["best"]
        at_best = summary["points"][best["point"] - 1]
        self.best_policy = labelled(best["policy"], at_best.get("yardsticks", ()))
        self._points_led = Counter(point["ranking"][0] for point in self.points)
        # A key with one value is a setting, and not a dimension.
        varied = [path for path, values in vary.items() if len(values) > 1] or list(vary)[:1]
        self.keys = [VariedKey(path, vary[path], [p for p in vary if p != path]) for path in varied]
        self.point_numbers = np.arange(len(self.points)).reshape([len(k.labels) for k in self.keys])

    def yearly(self, point: int, policy: str, metric: str, block: str = "policies") -> Estimate:
        """A metric at a point: per year, if it adds up over time. NaN if the policy is not there.

        `block` is "policies" for the metric itself, or "differences" for its gain on the baseline.
        """
        at = self.points[point]
        if block == "differences" and policy == at["baseline"]:
            return Estimate(0.0, 0.0, 0.0)
        if policy not in at[block]:
            return _NO_ESTIMATE
        return Estimate(**at[block][policy][metric]).scaled(
            1 / at["years"] if is_cumulative(metric) else 1
        )

    def leader(self, point: int) -> str:
        return self.ranking(point)[0]

    def ranking(self, point: int) -> list[str]:
        """Of policies that tie exactly, the one that leads at more points comes first."""
        at = self.points[point]
        profit = {policy: at["policies"][policy]["net_profit"]["mean"] for policy in at["ranking"]}
        return sorted(profit, key=lambda policy: (-profit[policy], -self._points_led[policy]))

    def is_tie(self, point: int) -> bool:
        return self.lead(point).mean == 0

    def is_clear(self, point: int) -> bool:
        return self.points[point]["winner"] is not None

    def lead(self, point: int) -> Estimate:
        """The leader's yearly net profit less that of the next best."""
        at = self.points[point]
        return Estimate(**at["lead"]).scaled(1 / at["years"]) if at["lead"] else _NO_ESTIMATE

    def labels(self, point: int) -> list[str]:
        place = np.unravel_index(point, self.point_numbers.shape)
        return [key.labels[n] for key, n in zip(self.keys, place, strict=True)]

    def where(self, point: int) -> str:
        return _as_text(dict(zip((key.name for key in self.keys), self.labels(point), strict=True)))

    def slices(self) -> Iterator[tuple[str, Ints]]:
        """The plane of the first two keys, at each combination of the others."""
        rest = self.keys[2:]
        for place in product(*(range(len(key.labels)) for key in rest)):
            held = {key.name: key.labels[n] for key, n in zip(rest, place, strict=True)}
            yield _as_text(held), np.moveaxis(self.point_numbers, (0, 1), (-2, -1))[place]


def _with_labels(point: Mapping[str, Any]) -> dict[str, Any]:
    name = partial(labelled, yardsticks=point.get("yardsticks", ()))
    return {
        **point,
        "baseline": name(point["baseline"]),
        "ranking": list(map(name, point["ranking"])),
        "yardsticks": list(map(name, point.get("yardsticks", ()))),
        **{
            key: {name(p): own for p, own in point[key].items()}
            for key in ("policies", "differences")
        },
    }


def _as_text(values: Mapping[str, str]) -> str:
    return ", ".join(f"{name} = {label}" for name, label in values.items())


def _label(value: Any) -> str:
    return f"{value:,}" if type(value) is int and abs(value) >= 10_000 else written(value)
