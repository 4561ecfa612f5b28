"""The monitor `alarm`: a CMS that misses some failures, and raises some alarms in vain."""

import math
from dataclasses import dataclass, field

import numpy as np

from windsim import random_streams
from windsim.arrays import Floats
from windsim.health.alarm_evidence import AlarmModel, AlarmPosterior
from windsim.health.knowledge import Alarm, Knowledge, draw_life_given_evidence
from windsim.health.monitors import Monitor
from windsim.health.prognosis import Prognosis
from windsim.health.wear import Life, Wear

# Branches of a life's key that no wear model and no other monitor uses.
_TRUE_STREAM, _FALSE_STREAM, _SHOWN_STREAM = -6, -7, -8


@dataclass
class _PartAlarms:
    """The truth about one part's alarms, as ages in days."""

    false_key: int
    next_true: float
    next_false: float = math.inf
    false_draws: int = 0
    standing: list[tuple[Alarm, float]] = field(default_factory=list)
    """Each alarm that has been raised, and when it clears. A true one never does."""

    def uniform(self) -> float:
        self.false_draws += 1
        return _uniform(self.false_key, self.false_draws)

    def shown_at(self, age: float) -> tuple[Alarm, ...]:
        self.standing = [(alarm, clears) for alarm, clears in self.standing if clears > age]
        return tuple(alarm for alarm, _ in self.standing)


class AlarmRaiser(Monitor):
    """A CMS that shows nothing but alarms, as `AlarmModel` describes. A check is its inspection."""

    is_continuous = raises_alarms = True

    def __init__(self, wear: Wear, model: AlarmModel) -> None:
        self._wear, self._model = wear, model
        self._parts: dict[int, _PartAlarms] = {}
        self._alarmed: set[int] = set()
        """The slots that may have a standing alarm, so that a reading need not visit the rest."""

    def install(self, slot: int, life: Life) -> None:
        self._begin(slot, life, 0.0)

    def next_alarm(self, slot: int) -> float:
        return min(self._parts[slot].next_true, self._parts[slot].next_false)

    def raise_alarm(self, slot: int) -> bool:
        part, age = self._parts[slot], self.next_alarm(slot)
        if is_true := age == part.next_true:
            part.next_true = clears = math.inf
        else:
            clears = age + self._model.draw_warning(part.uniform())
            part.next_false = age + self._days_to_false_alarm(part)
        part.standing.append((Alarm(age), clears))
        self._alarmed.add(slot)
        return is_true

    def inspect(self, slot: int, age: float) -> None:
        """Clears the false alarms and confirms a true one. It says nothing of a silent part."""
        part = self._parts[slot]
        true_alarms = (alarm for alarm, clears in part.standing if clears == math.inf)
        part.standing = [(Alarm(alarm.age, is_confirmed=True), math.inf) for alarm in true_alarms]

    def read(self, age: Floats) -> AlarmPosterior:
        shown = {slot: self._parts[slot].shown_at(age[slot]) for slot in self._alarmed}
        standing = {slot: alarms for slot, alarms in shown.items() if alarms}
        self._alarmed = set(standing)
        return AlarmPosterior(self._wear, self._model, age, standing)

    def knowledge(self, slot: int, age: Floats, prognosis: Prognosis) -> Knowledge:
        return Knowledge(float(age[slot]), alarms=self._parts[slot].shown_at(age[slot]))

    def can_show(self, known: Knowledge) -> bool:
        return known.alarms is not None

    def life_showing(self, slot: int, wear: Wear, key: int, known: Knowledge) -> Life:
        if wear.mean_life == math.inf:
            return wear.draw(key, known.age)
        edges = self._model.edges
        by_cell = np.log(self._model.explanations(known.age, known.alarms or ()).sum(axis=0))
        return draw_life_given_evidence(
            wear,
            key,
            known.age,
            (0.0, edges[-1]),
            lambda left: by_cell[np.searchsorted(edges, left, side="right") - 1],
        )

    def show(self, slot: int, life: Life, known: Knowledge) -> None:
        """Draws which of the known alarms is the true one, if any is, given the part's life."""
        model, alarms = self._model, known.alarms or ()
        key = random_streams.branch(life.key, _SHOWN_STREAM)
        cell = np.searchsorted(model.edges, life.span - known.age, side="right") - 1
        weights = np.cumsum(model.explanations(known.age, alarms)[:, cell])
        true_one = int(np.searchsorted(weights, _uniform(key, 0) * weights[-1]))
        part = self._begin(slot, life, known.age)
        part.next_true = math.inf if true_one < len(alarms) else self._later(life, known.age, key)
        for n, alarm in enumerate(alarms):
            stood = float(model.exceeds(np.array(known.age - alarm.age)))
            lasts = model.draw_warning(max(stood * part.uniform(), 1e-300))
            # However long it has stood, a false alarm is still shown today.
            clears = max(alarm.age + lasts, known.age + 1e-3)
            part.standing.append((alarm, math.inf if n == true_one else clears))
        self._alarmed.add(slot)

    def _begin(self, slot: int, life: Life, age: float) -> _PartAlarms:
        true_key, false_key = (
            random_streams.branch(life.key, stream) for stream in (_TRUE_STREAM, _FALSE_STREAM)
        )
        part = self._parts[slot] = _PartAlarms(false_key, self._true_alarm(life, true_key))
        part.next_false = age + self._days_to_false_alarm(part)
        return part

    def _true_alarm(self, life: Life, key: int) -> float:
        """The age at the alarm that precedes this life's failure. Infinite if that is missed."""
        if _uniform(key, 0) > self._model.detects:
            return math.inf
        age = life.span - self._model.draw_warning(_uniform(key, 1))
        return age if age > 0 else life.span * _uniform(key, 2)

    def _later(self, life: Life, age: float, key: int) -> float:
        """`_true_alarm`, given that it has not come by `age`; at once, if it is overdue."""
        draws = (self._true_alarm(life, random_streams.branch(key, n)) for n in range(1, 200))
        return next((alarm for alarm in draws if alarm > age), age + 1e-3)

    def _days_to_false_alarm(self, part: _PartAlarms) -> float:
        rate = self._model.false_per_day
        return -math.log(part.uniform()) / rate if rate else math.inf


def _uniform(key: int, n: int) -> float:
    return random_streams.uniform(random_streams.branch(key, n))
