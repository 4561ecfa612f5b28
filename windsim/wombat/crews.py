"""A library's vessels and its port, as crews."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime
from pathlib import PurePath
from typing import Any

from windsim.scenario.yaml_file import OneLine
from windsim.wombat.keys import Keys, Labour, Port, Vessel, WorkingTimes, plain_name, unused_name
from windsim.wombat.library import Library

_NO_LIMIT = 99


@dataclass
class _Kind:
    """Vessels that differ only in name."""

    keys: Vessel
    files: list[str]
    count: int
    belongs_to_port: bool


class Crews:
    """`blocks` is the scenario's `crews`, and `by_code` has the crews of each capability code."""

    def __init__(self, library: Library, days: tuple[date, date], *, has_waves: bool) -> None:
        self._library, self._notes, self._farm = library, library.notes, library.configuration
        self._days, self._has_waves = days, has_waves
        self.blocks: dict[str, dict[str, Any]] = {}
        self.by_code: dict[str, list[str]] = {}
        self._tugs: dict[str, Vessel] = {}
        port = library.optional("port", "project/port")
        self.port = port.read(Port) if port else None
        for kind in self._kinds():
            self._add(kind)
        if self.port:
            self._add_port(self.port)

    @property
    def yearly_fee(self) -> float:
        return (self.port.annual_fee or 12 * self.port.monthly_fee) if self.port else 0

    def _kinds(self) -> list[_Kind]:
        kinds: dict[str, _Kind] = {}
        owners: list[tuple[Keys, str]] = [(self._farm, "service_equipment")]
        for owner, key in owners + ([(self.port, "tugboats")] if self.port else []):
            for reference, count in getattr(owner, key):
                try:
                    vessel = self._library.block("vessels", reference).read(Vessel)
                except FileNotFoundError as error:
                    raise owner.error(key, str(error)) from None
                alike = key + vessel.model_dump_json(exclude={"name"})
                kind = kinds.setdefault(alike, _Kind(vessel, [], 0, owner is self.port))
                kind.files.append(PurePath(reference).stem)
                kind.count += count
        return list(kinds.values())

    def _add(self, kind: _Kind) -> None:
        vessel = kind.keys
        name = unused_name(_name(kind.files), self.blocks)
        self._notes.drop("vessels", *vessel.model_extra or (), *_without_effect(vessel))
        for code in vessel.capability:
            if code != "TOW":
                self.by_code.setdefault(code, []).append(name)
            elif kind.belongs_to_port:
                self._tugs[name] = vessel
        port = self.port if kind.belongs_to_port else None
        block = {"count": kind.count} | self._times(vessel, port or self._farm)
        block |= self._limits(vessel.max_windspeed_repair, vessel.max_waveheight_repair)
        rate = vessel.equipment_rate + self._salaries(vessel.crew, "vessels")
        charter = self._charter(name, vessel, is_tug=name in self._tugs)
        if rate or charter != "all_year" or vessel.capability != ["RMT"]:
            block |= self._passage(vessel, port, has_shift="shift" in block)
            block |= {"day_rate": round(rate, 2), "charter": charter}
        self.blocks[name] = block

    def _times(self, own: WorkingTimes, usual: WorkingTimes) -> dict[str, Any]:
        opens, closes = (
            next(
                hour
                for keys in (own, usual, self._farm)
                if (hour := getattr(keys, key)) >= 0 or keys is self._farm
            )
            for key in ("workday_start", "workday_end")
        )
        if not 0 <= opens < closes:
            raise own.error("workday_end", f"a working day cannot run from {opens} to {closes}")
        times: dict[str, Any] = {}
        if (closes - opens) % 24:
            times["shift"] = f"{opens:02}:00-{closes % 24:02}:00"
        if closed := dict.fromkeys(filter(None, map(_closed, (own, usual, self._farm)))):
            times["closed"] = list(closed)
        return times

    def _limits(self, wind: float, waves: float) -> dict[str, str]:
        if waves < _NO_LIMIT and not self._has_waves:
            self._notes.surprise(
                "The weather has no column `waveheight`, so no wave limit applies."
            )
        limits = {"max_wind": f"{wind:g} m/s"} if wind < _NO_LIMIT else {}
        return limits | (
            {"max_wave": f"{waves:g} m"} if self._has_waves and waves < _NO_LIMIT else {}
        )

    def _salaries(self, crew: Labour, kind: str) -> float:
        self._notes.drop(kind, *(f"crew.{key}" for key in crew.model_extra or ()))
        if crew.hourly_rate * crew.n_hourly_rate:
            self._notes.drop(kind, "crew.hourly_rate", "crew.n_hourly_rate")
        if salaries := crew.day_rate * crew.n_day_rate:
            self._notes.approximate("A salaried `crew` is part of its `day_rate`.")
        return salaries

    def _passage(self, vessel: Vessel, port: Port | None, *, has_shift: bool) -> dict[str, Any]:
        passage: dict[str, Any] = {"speed": f"{vessel.speed:g} km/h"}
        distance = vessel.port_distance or (port.site_distance if port else 0)
        if not has_shift and (distance or self._farm.port_distance):
            self._notes.approximate(
                "A vessel that works round the clock stays in the field, so its `distance` is "
                "0 km. Its one passage out is left out."
            )
            passage["distance"] = "0 km"
        elif distance:
            passage["distance"] = f"{distance:g} km"
        if vessel.crew_transfer_time:
            passage["transfer"] = f"{vessel.crew_transfer_time:g} h"
        sailing = self._limits(vessel.max_windspeed_transport, vessel.max_waveheight_transport)
        if sailing != self._limits(vessel.max_windspeed_repair, vessel.max_waveheight_repair):
            passage["sailing"] = OneLine(sailing)
        return passage

    def _charter(self, name: str, vessel: Vessel, *, is_tug: bool) -> str | OneLine:
        if vessel.strategy == "scheduled":
            return self._scheduled(name, vessel)
        charter = OneLine(model="on_demand", mobilisation=f"{vessel.mobilization_days:g} days")
        charter |= {"mobilisation_cost": vessel.mobilization_cost}
        charter |= {"length": f"{vessel.charter_days:g} days"}
        if not is_tug and vessel.charter_days >= 1:
            charter["fixed"] = True
        threshold = vessel.strategy_threshold
        if vessel.strategy == "downtime" and threshold > 1:
            raise vessel.error("strategy_threshold", "with `downtime`, this is a share up to 1")
        if is_tug and threshold != 1:
            self._notes.drop("tugs", "strategy_threshold")
        elif vessel.strategy == "downtime" and threshold < 1:
            charter["after_downtime"] = round(1 - threshold, 9)
        elif threshold > 1:
            charter["after_jobs"] = round(threshold)
        if charter.keys() & {"after_jobs", "after_downtime"}:
            self._notes.approximate(
                "`strategy_threshold`: where it can no longer be met, the vessel is called anyway."
            )
        return charter

    def _scheduled(self, name: str, vessel: Vessel) -> str | OneLine:
        (first, last), spans = self._days, list(_spans(vessel))
        if spans[-1][1].year < last.year:
            self._notes.surprise(f"The hire of {name} ends on {spans[-1][1]}, before the run does.")
        if spans[0][0].year > first.year:
            self._notes.surprise(f"The hire of {name} begins on {spans[0][0]}, after the run does.")
        cost = 0 if vessel.onsite else vessel.mobilization_cost
        if any(begins <= first and last <= ends for begins, ends in spans) and not cost:
            return "all_year"
        dates = [f"{a} to {b}" for a, b in spans if a <= last and b >= first]
        if len(spans) > 1 and vessel.start_year <= first.year and vessel.end_year >= last.year:
            dates = [f"{spans[0][0]:%m-%d} to {spans[0][1]:%m-%d}"]
        charter = OneLine(model="seasonal", dates=dates or [f"{spans[0][0]} to {spans[0][1]}"])
        return OneLine(charter | ({"mobilisation_cost": cost} if cost else {}))

    def _add_port(self, port: Port) -> None:
        self._notes.drop("the port", *port.model_extra or ())
        if not self._tugs:
            return
        (name, tug), *others = self._tugs.items()
        if not tug.tow_speed:
            raise tug.error("tow_speed", "a tug needs a `tow_speed` above 0")
        if others:
            self._notes.approximate(f"`tugboats` differ, and only those of kind {name} tow.")
        distance = tug.port_distance or port.site_distance or self._farm.port_distance
        terms = {
            "tug": name,
            "tow_speed": f"{tug.tow_speed:g} km/h",
            "distance": f"{distance:g} km",
            "berths": port.max_operations,
            "unmooring": f"{tug.unmoor_hours:g} h",
            "mooring": f"{tug.reconnection_hours:g} h",
        }
        fees = {"yearly_fee": self.yearly_fee, "berth_fee": port.daily_use_fee}
        block = {"count": port.n_crews} | self._times(port, self._farm)
        if salaries := self._salaries(port.crew, "the port"):
            block["day_rate"] = round(salaries, 2)
        self.by_code["TOW"] = [unused_name("port", self.blocks)]
        self.blocks[self.by_code["TOW"][0]] = block | {
            "port": terms | {kind: fee for kind, fee in fees.items() if fee}
        }


def _name(files: list[str]) -> str:
    """`ctv1` and `ctv2` are both `ctv`."""
    return plain_name(files[0].rstrip("0123456789") if files[1:] else files[0]) or "vessel"


def _without_effect(vessel: Vessel) -> list[str]:
    """Its keys that say something, but that its strategy has no use for."""
    unused = [
        "onsite",
        "start_month",
        "start_day",
        "start_year",
        "end_month",
        "end_day",
        "end_year",
    ]
    if vessel.strategy == "scheduled":
        unused = ["charter_days", "mobilization_days", "strategy_threshold"]
        unused += ["mobilization_cost"] * vessel.onsite
    usual = Vessel.model_fields
    return [key for key in (*unused, "n_crews") if getattr(vessel, key) != usual[key].default]


def _closed(keys: WorkingTimes) -> str | None:
    first, last = keys.non_operational_start, keys.non_operational_end
    if (first is None) != (last is None):
        raise keys.error("non_operational_start", "give both this and `non_operational_end`")
    return f"{first:%m-%d} to {last:%m-%d}" if first and last else None


def _spans(vessel: Vessel) -> Iterator[tuple[date, date]]:
    """The first and the last day of each unbroken hire."""

    def day(year: int, end: str) -> date:
        month, day = getattr(vessel, f"{end}_month"), getattr(vessel, f"{end}_day")
        try:
            return datetime(year, month, day - ((month, day) == (2, 29))).date()
        except ValueError:
            raise vessel.error(f"{end}_day", f"month {month} has no day {day}") from None

    first, last = day(vessel.start_year, "start"), day(vessel.end_year, "end")
    is_unbroken = vessel.onsite or f"{first:%m-%d} {last:%m-%d}" == "01-01 12-31"
    if last < first or (not is_unbroken and day(first.year, "end") < first):
        raise vessel.error("end_month", "the hire ends before it begins")
    if is_unbroken:
        yield first, last
    else:
        yield from ((day(y, "start"), day(y, "end")) for y in range(first.year, last.year + 1))
