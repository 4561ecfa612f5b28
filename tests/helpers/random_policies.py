"""Policies that try the engine, and not to earn anything."""

import random

import numpy as np

from windsim import Cancel, Duration, Inspect, Maintain, Part, Policy, Prioritise, Repair


def by_name(farm):
    """Each part with its group, in an order that the scenario's keys do not change."""
    for group in sorted(farm.groups, key=lambda group: (farm.sites[group.site], group.name)):
        for turbine in range(group.rows.start, group.rows.stop):
            yield Part(turbine, group.column), group


class Erratic(Policy):
    """Gives every kind of valid order, at random."""

    class Params(Policy.Params):
        decide_every: Duration = Duration("131 h")
        holds: bool = False

    wakes_on = ("failure",)

    def start(self, farm):
        self.dice = random.Random(int(self.rng.integers(2**32)))

    def holds_repairs(self, farm):
        return self.params.holds

    def decide(self, farm):
        for part, group in by_name(farm):
            if self.dice.random() > (0.5 if farm.failed[part] else 0.12):
                continue
            if not farm.has_order[part]:
                yield from self._new_order(farm, part, group)
            elif farm.under_way[part] or self.dice.random() < 0.5:
                yield Prioritise(part, self.dice.randint(0, 5))
            else:
                yield Cancel(part)
                if self.dice.random() < 0.6:
                    yield from self._new_order(farm, part, group)

    def _new_order(self, farm, part, group):
        day = self.dice.choice([None, None, farm.day + 0.5, farm.day + 9, farm.day + 60])
        if farm.failed[part]:
            yield Repair(part, day)
        elif (group.inspection or group.check) and self.dice.random() < 0.6:
            yield Inspect(part, day)
        elif group.levels:
            yield Maintain(part, day, self.dice.choice(list(group.levels)) or None)


class OnlyInspects(Policy):
    """Inspects all that it can, and never acts on what it finds."""

    def decide(self, farm):
        free = farm.inspectable & ~farm.has_order & ~farm.failed
        return [Inspect(part) for part, _ in by_name(farm) if free[part]]


class NeverFollowsThrough(Policy):
    """Keeps a preventive order on every part, and cancels each before it is ready."""

    def start(self, farm):
        self.is_first = True

    def decide(self, farm):
        day = farm.day + self.params.decide_every + 0.5
        for part, group in by_name(farm):
            if not group.levels or farm.failed[part]:
                continue
            # Until it is cancelled, a first order cannot be told from one that is meant.
            if self.is_first and not farm.has_order[part]:
                yield Maintain(part, day)
            if self.is_first or farm.has_order[part]:
                yield Cancel(part)
            yield Maintain(part, day)
        self.is_first = False


class Watches(Policy):
    """Orders nothing. Logs the forecast above normal, and how far any prediction has moved."""

    def start(self, farm):
        self.last = farm.age, farm.predictions().life

    def decide(self, farm):
        (age, life), self.last = self.last, (farm.age, farm.predictions().life)
        # A part that was replaced has not aged by the whole day.
        is_same_part = np.isclose(farm.age - age, 1) & (age > 1)
        revision = np.nan_to_num(np.abs(self.last[1] - life) * is_same_part)
        normal = farm.forecast(16, 1, normals_from=farm.date).energy[0]
        above = farm.forecast(16, 1).energy[0] - normal
        row = {"in_14_days": above[14], "in_15_days": above[15]}
        self.log.append(row | {"largest_revision": revision.max()})
        return []
