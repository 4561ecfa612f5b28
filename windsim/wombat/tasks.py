"""A library's failures and maintenance, as components, grid assets and services."""

from collections.abc import Mapping, Sequence
from datetime import datetime, timedelta
from typing import Any

from windsim.errors import InputError
from windsim.scenario.units import DAYS_PER_YEAR
from windsim.scenario.yaml_file import OneLine
from windsim.wombat.keys import (
    Failure,
    Maintenance,
    Subassembly,
    System,
    Work,
    plain_name,
    unused_name,
)
from windsim.wombat.library import Block, Library

_DAYS = {"days": 1.0, "months": DAYS_PER_YEAR / 12, "years": DAYS_PER_YEAR}
_CABLE = "cable"

Blocks = dict[str, dict[str, Any]]


class Tasks:
    """Converts subassemblies. `crews_used` gathers the crews that have any work."""

    def __init__(
        self, library: Library, by_code: Mapping[str, Sequence[str]], start: datetime
    ) -> None:
        self._notes, self._by_code, self._start = library.notes, by_code, start
        self._first_service = library.configuration.maintenance_start
        self.crews_used: set[str] = set()

    def of_system(self, block: Block, *, is_turbine: bool) -> tuple[Blocks, Blocks]:
        """A turbine's or a substation's failures and services, by name."""
        system, failures, services = block.read(System), Blocks(), Blocks()
        for key, given in (system.model_extra or {}).items():
            if isinstance(given, dict) and given.keys() & {"failures", "maintenance"}:
                self._add(block.within(key), key, system.value, (failures, services), is_turbine)
            else:
                self._notes.drop("turbines and substations", key)
        return failures, services

    def of_cable(self, block: Block, value: float) -> tuple[Blocks, Blocks]:
        """`value` is that of the turbine or substation on its seaward side."""
        found = Blocks(), Blocks()
        self._add(block, _CABLE, value, found, is_turbine=False)
        return found

    def _add(
        self, block: Block, key: str, value: float, into: tuple[Blocks, Blocks], is_turbine: bool
    ) -> None:
        keys, (failures, services), named = block.read(Subassembly), into, {}
        self._notes.drop("subassemblies", *keys.model_extra or ())
        for failure in (failure for failure in keys.failures if failure.scale):
            name = unused_name(_name(failure, key), failures | services)
            task = self._task(failure, value, block.within("failures"), is_turbine)
            failure = self._of_a_cable(failure) if key == _CABLE else failure
            failures[name], named[name] = self._failure(failure, task), failure
        for name in (name for name, own in named.items() if own.replacement and len(named) > 1):
            if is_turbine:
                others = [other for other in named if other != name]
                failures[name]["corrective"] = {**failures[name]["corrective"], "renews": others}
            else:
                self._notes.drop("cables and substations", "replacement")
        for work in (work for work in keys.maintenance if work.frequency):
            task = self._task(work, value, block.within("maintenance"), is_turbine)
            services[unused_name(_name(work, key), failures | services)] = self._service(work, task)

    def _of_a_cable(self, failure: Failure) -> Failure:
        """WOMBAT's cables are either whole or cut."""
        if 0 < failure.materials <= 1:
            self._notes.approximate("A cable's `materials` are a share of its seaward end's value.")
        if failure.replacement and failure.operation_reduction == 1:
            self._notes.surprise(
                "A cable that has been replaced can fail again. In WOMBAT 0.13 it cannot, if its "
                "failure has `replacement: true` and `operation_reduction: 1`: check its `scale`."
            )
        if not 0 < failure.operation_reduction < 1:
            return failure
        self._notes.surprise(
            "A cable's fault cuts off nothing unless its `operation_reduction` is 1. For a partial "
            "loss, lower its `output_when_failed`."
        )
        return failure.model_copy(update={"operation_reduction": 0})

    def _failure(self, failure: Failure, task: OneLine) -> dict[str, Any]:
        wear = OneLine(model="weibull", scale=f"{failure.scale:.9g} years", shape=failure.shape)
        block: dict[str, Any] = {"wear": wear, "corrective": task}
        self._notes.approximate("`scale` is in years of 8,766 hours, where WOMBAT's have 8,760.")
        if output := round(1 - failure.operation_reduction, 9):
            block["output_when_failed"] = output
            self._notes.approximate(
                "A part that has failed fails no more until its repair. In WOMBAT it goes on "
                "failing while its turbine runs, so long waits bring more repairs there."
            )
        if output == 1:
            self._notes.surprise(
                "Failures with `operation_reduction: 0` leave the turbines at full output until "
                "the crew arrives. A real major failure stops them: to say so, delete its "
                "`output_when_failed: 1`."
            )
        return block

    def _service(self, work: Maintenance, task: OneLine) -> OneLine:
        unit = work.frequency_basis.removeprefix("date-")
        if unit == work.frequency_basis:
            self._notes.approximate(
                "`frequency` goes by the calendar. In WOMBAT, downtime puts the next service off."
            )
        if work.operation_reduction:
            self._notes.drop("maintenance", "operation_reduction")
        first = work.start_date or self._first_service
        if first is None or first == self._start:
            first = self._start + timedelta(days=round(work.frequency * _DAYS[unit]))
            self._notes.surprise(
                "All turbines are due for a service on one day, and none in its first interval. "
                "Without `first`, windsim spreads them, over `months` if you give some."
            )
        return OneLine(task | {"every": f"{work.frequency:g} {unit}", "first": f"{first:%Y-%m-%d}"})

    def _task(self, work: Work, value: float, where: Block, is_turbine: bool) -> OneLine:
        self._notes.drop("failures and maintenance", *work.model_extra or ())
        cost = work.materials
        if 0 < cost <= 1 and not value:
            cause = f"`materials` of {cost:g} are a share of `capacity_kw` × `capex_kw`, which is 0"
            raise where.document.error(where.path, cause)
        if 0 < cost <= 1:
            cost = round(cost * value, 2)
            self._notes.surprise(
                "`materials` of at most 1 are a share of `capacity_kw` × `capex_kw`."
            )
        codes = [code for code in work.service_equipment if is_turbine or code != "TOW"]
        if len(codes) > 1 and "TOW" in codes:
            codes.remove("TOW")
            self._notes.approximate(
                "Work that may be done at the site or by `TOW` is done at the site."
            )
        crews = list(dict.fromkeys(crew for code in codes for crew in self._by_code.get(code, ())))
        if not crews:
            raise _no_equipment(work, where)
        self.crews_used.update(crews)
        task = OneLine(cost=cost, work=f"{work.time:g} h", crew=crews if crews[1:] else crews[0])
        return OneLine(task | {"priority": -work.level})


def _name(work: Work, subassembly: str) -> str:
    return plain_name(work.description) or plain_name(subassembly) or "part"


def _no_equipment(work: Work, where: Block) -> InputError:
    codes = " or ".join(work.service_equipment)
    needs = (
        "a `port` with a tug, and a turbine to tow"
        if codes == "TOW"
        else "a vessel with that `capability`"
    )
    cause = (
        f"{work.description or 'a task'!r} needs {codes}, and would never be done without {needs}"
    )
    return where.document.error(where.path, cause)
