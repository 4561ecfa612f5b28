"""Turns one part's rows of a fleet state into what is known of that part."""

import math
from datetime import datetime, timedelta
from typing import Any

from windsim.agent.group import Group
from windsim.engine.core.jobs import WorkKind
from windsim.engine.world.fleet_state import OpenOrder, PartRecord
from windsim.errors import InputError, nearest
from windsim.health.bands import STATES
from windsim.health.knowledge import Alarm, Knowledge
from windsim.health.signal import Signal
from windsim.loading.state.columns import FAILED_WORDS, QUIET, Cycles, FleetStateColumns

ORDERS = {
    "repair": WorkKind.CORRECTIVE,
    "preventive": WorkKind.PREVENTIVE,
    "inspection": WorkKind.INSPECTION,
}
ALARM_STATUSES = (QUIET, "raised", "confirmed")
_YES = ("yes", "y", "true", "1", "1.0", "x", *FAILED_WORDS)
_NO = (
    "no",
    "n",
    "false",
    "0",
    "0.0",
    "-",
    "none",
    "ok",
    "running",
    "operating",
    "working",
    "healthy",
    "operational",
    "active",
    "online",
    "in service",
    "in operation",
)


def state_names(group: Group) -> list[str]:
    """What an inspection of the group can find."""
    return group.spec.states or list(STATES)


class PartRows:
    """The rows of a fleet state that are about one part: one, or one for each of its checks."""

    def __init__(
        self, columns: FleetStateColumns, rows: list[int], group: Group, today: datetime
    ) -> None:
        self._columns, self._rows, self._group, self._today = columns, rows, group, today

    def record(self) -> PartRecord:
        age, mode = self._age(), self._failure_mode()
        if mode is not None:
            return PartRecord(Knowledge(age), mode, self._order(is_failed=True))
        predicted = self._predicted_life(age)
        inspections = [
            (self._age_at_check(row, age), self._state_found(row))
            for row in self._rows_with("found")
        ]
        readings = [
            (self._age_at_check(r, age), self._signal_level(r))
            for r in self._rows_with("reading", "raw_reading")
        ]
        checks = tuple(sorted(inspections)), tuple(sorted(readings))
        known = Knowledge(
            age, predicted, *checks, self._pooled_predictions(predicted), self._alarms(age)
        )
        return PartRecord(known, None, self._order(is_failed=False))

    def _rows_with(self, *names: str) -> list[int]:
        cell = self._columns.cell
        return [row for row in self._rows if any(cell(name, row) is not None for name in names)]

    def _value(self, name: str) -> Any:
        return self._columns.only(name, self._rows)[0]

    def _error(self, name: str, cause: str) -> InputError:
        return self._columns.error(name, self._columns.only(name, self._rows)[1], cause)

    def _days(self, name: str, row: int | None = None) -> float | None:
        row = self._columns.only(name, self._rows)[1] if row is None else row
        duration: float | None = self._columns.cell(name, row)
        if not isinstance(duration, Cycles):
            return duration
        if not self._group.cycles_per_day:
            raise self._columns.error(name, row, "is in cycles, but this wear is not by `usage`")
        return duration / self._group.cycles_per_day

    def _days_since(self, name: str, row: int) -> float:
        days: float = (self._today - self._columns.cell(name, row)) / timedelta(days=1)
        if days < -1:
            raise self._columns.error(name, row, f"is after the state's date, {self._today:%F}")
        return max(days, 0.0)

    def _age(self) -> float:
        if (age := self._days("age")) is not None:
            if not 0 <= age < 1e6:
                raise self._error("age", "is not an age")
            return age
        installed, row = self._columns.only("installed", self._rows)
        if installed is None:
            hint = "; if a column holds one, name it as with --column installed=HEADING"
            hint *= "age" not in self._columns and "installed" not in self._columns
            raise self._columns.table.error(
                f"this part has neither `age` nor `installed`{hint}", row
            )
        return self._days_since("installed", row)

    def _failure_mode(self) -> int | None:
        """The index of the mode in which the part has failed, or None if it works."""
        said = {name: self._mode_in(name) for name in ("failed", "status") if self._value(name)}
        if len(said) > 1 and (said["failed"] is None) != (said["status"] is None):
            raise self._error("status", "does not agree with `failed`")
        return next(iter(said.values()), None)

    def _mode_in(self, column: str) -> int | None:
        word, modes = self._value(column).casefold(), self._group.spec.modes
        if column == "status" and word in (*_YES[:6], *_NO[:5]):
            raise self._error(column, "could mean running or failed; write one of those words")
        if column == "status" and word in _YES and self._value("failed") and len(modes) > 1:
            return 0  # `failed` says how
        if word in (folded := [mode.casefold() for mode in modes]):
            return folded.index(word)
        if word in _NO or (word in _YES and len(modes) == 1):
            return None if word in _NO else 0
        choices = ["running", "failed"] if column == "status" else ["no", "yes"]
        choices = choices if len(modes) == 1 else [choices[0], *modes]
        raise self._error(column, f"does not say how; {nearest(word, choices)}")

    def _order(self, *, is_failed: bool) -> OpenOrder | None:
        word, ready = (self._value("order") or "no").casefold(), self._value("ready")
        days = ready and (ready - self._today) / timedelta(days=1)
        if word in _NO:
            if ready and not is_failed:
                raise self._error("ready", "needs an `order`")
            return OpenOrder(WorkKind.CORRECTIVE, None, days) if ready else None
        possible = {"repair": None} if is_failed else self._orders_for_working_part()
        if word not in possible:
            cause = f"cannot be ordered for this {'failed ' * is_failed}part"
            raise self._error("order", f"{cause}; {nearest(word, possible)}")
        level = possible[word]
        return OpenOrder(WorkKind.PREVENTIVE if level else ORDERS[word], level, days)

    def _orders_for_working_part(self) -> dict[str, str | None]:
        """Each word that `order` may hold, with the level of preventive work that it names."""
        levels: dict[str, str | None] = {n.casefold(): n for n in self._group.levels if n}
        return dict.fromkeys(["inspection", *["preventive"] * bool(self._group.levels)]) | levels

    def _predicted_life(self, age: float) -> float | None:
        life, remaining = self._days("predicted_life"), self._days("remaining_life")
        if life is not None and remaining is not None:
            raise self._error(
                "remaining_life", "and `predicted_life` are two ways to say one thing"
            )
        predicted = life if remaining is None else age + remaining
        if predicted is not None and predicted <= 0:
            name = "predicted_life" if remaining is None else "remaining_life"
            raise self._error(name, "puts the failure before the part was installed")
        return predicted

    def _pooled_predictions(self, predicted: float | None) -> tuple[float, int] | None:
        """The mean in days of all the predictions of its life so far, and their number."""
        mean, number = self._days("mean_predicted_life"), self._value("predictions")
        if mean is None:
            return None
        if predicted is None or not 0 < mean < math.inf or not number or number < 1:
            cause = "must be above zero, and needs `predicted_life` and a number of `predictions`"
            raise self._error("mean_predicted_life", cause)
        return mean, round(number)

    def _alarms(self, age: float) -> tuple[Alarm, ...] | None:
        """Its standing alarms, one for each row that has any. None if no row says."""
        alarms, rows = [], self._rows_with("alarm_status", "alarm_age", "alarm_raised")
        for row in rows:
            word = (self._columns.cell("alarm_status", row) or "raised").casefold()
            if word not in ALARM_STATUSES:
                cause = f"is no status; {nearest(word, ALARM_STATUSES)}"
                raise self._columns.error("alarm_status", row, cause)
            if word != QUIET:
                then = self._age_then(row, age, "alarm_age", "alarm_raised")
                alarms.append(Alarm(then, is_confirmed=word == "confirmed"))
            elif len(rows) > 1 or self._rows_with("alarm_age", "alarm_raised"):
                raise self._columns.error("alarm_status", row, "is of a part that has an alarm too")
        return tuple(sorted(alarms)) if rows else None

    def _age_at_check(self, row: int, age: float) -> float:
        return self._age_then(row, age, "checked_age", "checked")

    def _age_then(self, row: int, age: float, age_column: str, date_column: str) -> float:
        """The part's age in days at what this row records. With no date, that is today's."""
        then, name = self._days(age_column, row), age_column
        if then is None and self._columns.cell(date_column, row) is not None:
            then, name = age - self._days_since(date_column, row), date_column
        if then is not None and not -1 < then < age + 1e-3:
            raise self._columns.error(
                name, row, f"is not within the part's {age:,.0f} days of life"
            )
        return age if then is None else min(max(then, 0.0), age)

    def _state_found(self, row: int) -> int:
        word, names = self._columns.cell("found", row).casefold(), state_names(self._group)
        if word not in (folded := [name.casefold() for name in names]):
            raise self._columns.error("found", row, f"is no state; {nearest(word, names)}")
        return folded.index(word)

    def _signal_level(self, row: int) -> float:
        name = "raw_reading" if self._columns.cell("reading", row) is None else "reading"
        value, wear = self._columns.cell(name, row), self._group.wear
        if not isinstance(wear, Signal):
            raise self._columns.error(name, row, "is of a part whose wear is not `signal`")
        if name == "raw_reading" and value <= 0:
            raise self._columns.error(name, row, "has no logarithm")
        level = float(value if name == "reading" else math.log(value))
        if level >= wear.threshold:
            cause = f"is not below the threshold of {wear.threshold:g}, yet the part has not failed"
            hint = "; under the heading `raw_reading`, its log is taken" * (name == "reading")
            raise self._columns.error(name, row, cause + hint)
        return level
