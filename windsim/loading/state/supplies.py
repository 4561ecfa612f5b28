"""Reads the rows of a fleet state that are about spares and chartered vessels."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from datetime import datetime, timedelta

from windsim.engine.world.fleet_state import CharterRecord, Delivery, StockRecord
from windsim.errors import nearest
from windsim.inputs.tables.table import tidy
from windsim.loading.state.columns import FleetStateColumns
from windsim.scenario import limits
from windsim.scenario.logistics import OnDemand
from windsim.scenario.schema import Scenario

_DETAILS = {"spare": ("in_stock", "on_order", "delivery"), "vessel": ("hired_from", "hired_until")}


def is_supply(columns: FleetStateColumns, row: int) -> bool:
    return any(columns.cell(name, row) for name in _DETAILS)


def read_stocks(
    columns: FleetStateColumns, scenario: Scenario, today: datetime
) -> dict[str, StockRecord]:
    """A spare has a row for each delivery that it awaits. One with no date takes its lead time."""
    stocks = {}
    for name, rows in _rows_by_name(columns, "spare", scenario.spares).items():
        count, row = columns.only("in_stock", rows)
        if count is None:
            raise columns.error("spare", row, "needs its `in_stock`")
        deliveries = sorted(_deliveries(columns, rows, today, scenario.spares[name].lead_time))
        stocks[name] = StockRecord(_units(columns, "in_stock", row), tuple(deliveries))
    return stocks


def read_charters(
    columns: FleetStateColumns, scenario: Scenario, today: datetime
) -> dict[str, list[CharterRecord]]:
    """Each row is one vessel. With no `hired_until`, it stays for its charter's `length`."""
    charters = defaultdict(list)
    for name, rows in _rows_by_name(columns, "vessel", scenario.crews).items():
        crew = scenario.crews[name]
        if not isinstance(crew.charter, OnDemand):
            raise columns.error("vessel", rows[0], "has no `on_demand` charter in the scenario")
        if len(rows) > crew.count:
            raise columns.error("vessel", rows[-1], f"is one more than its `count`, {crew.count}")
        for row in rows:
            begins = _days(columns, "hired_from", row, today, 0.0)
            ends = _days(columns, "hired_until", row, today, begins + crew.charter.length)
            if ends < begins and columns.cell("hired_from", row):
                raise columns.error("hired_until", row, "is before `hired_from`")
            charters[name].append(CharterRecord(max(begins, 0.0), max(ends, 0.0)))
    return dict(charters)


def _rows_by_name(
    columns: FleetStateColumns, kind: str, defined: Collection[str]
) -> dict[str, list[int]]:
    rows, spelt = defaultdict(list), {tidy(name): name for name in defined}
    for row in range(len(columns.table)):
        if (word := columns.cell(kind, row)) is None:
            for detail in (d for d in _DETAILS[kind] if columns.cell(d, row) is not None):
                raise columns.error(detail, row, f"needs a `{kind}` in its row")
        elif name := word if word in defined else spelt.get(tidy(word)):
            rows[name].append(row)
        else:
            raise columns.error(kind, row, f"is not in the scenario; {nearest(word, defined)}")
    return rows


def _deliveries(
    columns: FleetStateColumns, rows: list[int], today: datetime, lead_time: float
) -> Iterator[Delivery]:
    for row in rows:
        is_counted = columns.cell("on_order", row) is not None
        units = (
            _units(columns, "on_order", row) if is_counted else bool(columns.cell("delivery", row))
        )
        if units:
            yield Delivery(max(_days(columns, "delivery", row, today, lead_time), 0.0), int(units))


def _units(columns: FleetStateColumns, name: str, row: int) -> int:
    units = columns.cell(name, row)
    if units % 1 or not 0 <= units <= limits.TURBINES:
        raise columns.error(name, row, f"is not a whole number from 0 to {limits.TURBINES:,}")
    return int(units)


def _days(columns: FleetStateColumns, name: str, row: int, today: datetime, usual: float) -> float:
    date: datetime | None = columns.cell(name, row)
    return usual if date is None else (date - today) / timedelta(days=1)
