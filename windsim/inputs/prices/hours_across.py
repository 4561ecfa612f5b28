"""Turns a day's prices with a column for each hour, as OMIE writes them, into rows by time."""

import re
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np

from windsim.inputs.choices import Choices
from windsim.inputs.tables.layout import SEPARATORS, TableLayout, split
from windsim.inputs.tables.stamps import parse_stamps
from windsim.inputs.tables.table import InputTable

_LEAST_HOURS = 23


def across_layout(lines: list[str]) -> TableLayout | None:
    for number, line in enumerate(lines[:10]):
        for separator in SEPARATORS:
            if is_across(header := split(line, separator)):
                return TableLayout(separator, header, number + 1)
    return None


def is_across(header: list[str]) -> bool:
    """Whether the headings count a day's hours from 1, or its quarters from H1Q1."""
    periods = [cell for cell in header[1:] if cell]
    hours = [str(n + 1) for n in range(len(periods))]
    quarters = [f"H{n // 4 + 1}Q{n % 4 + 1}" for n in range(len(periods))]
    return len(periods) >= _LEAST_HOURS and periods in (hours, quarters)


def by_time(table: InputTable, choices: Choices) -> InputTable:
    """A row for each period, and a column for each row that is a price. The title has the day."""
    titles = [c for line in table.body.preamble for c in split(line, table.body.layout.separator)]
    days = [cell for cell in titles if re.fullmatch(r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}", cell)]
    prices = [row for row, name in enumerate(table.text(0)) if re.search("(?i)/[km]wh", name)]
    if not (days and prices):
        raise table.error(
            "this layout has a column for each hour. As in OMIE's daily files, it needs the day in "
            "its title and a row for each zone, such as 'North (EUR/MWh)'; or save it with a row "
            "for each hour"
        )
    with table.reading(0):
        day = parse_stamps(np.array([days[-1].encode()]), choices.date_order(True)).clock[0]
    midnight: datetime = day.item()
    # Periods count on through a clock change, so a day has 23 to 25 hours.
    if "OMIE" in "".join(titles) or "OMEL" in "".join(titles):
        midnight = midnight.replace(tzinfo=ZoneInfo("Europe/Madrid")).astimezone(UTC)
    periods = [n for n, heading in enumerate(table.header) if n and heading]
    step = timedelta(minutes=15 if "Q" in table.header[periods[0]] else 60)
    cells = np.array([table.text(n).tolist() for n in periods])
    columns = {"time": [(midnight + n * step).isoformat() for n in range(len(periods))]}
    columns |= {table.text(0).iloc[row]: cells[:, row].tolist() for row in prices}
    return table.rebuilt(columns, np.full(len(periods), prices[0]))
