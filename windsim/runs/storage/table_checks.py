"""Finds stored tables that are not as they were written: saved again, edited or cut short."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.types import is_numeric_dtype

from windsim.errors import shown
from windsim.inputs.files import file_error
from windsim.runs.storage.formats import RESAVED, TEXT_COLUMNS

# The columns that pages need, and those that may have a blank cell or any text.
_NEEDED = {
    "replications": ("policy", "replication", "net_profit"),
    "events": ("policy", "time", "day", "event", "site", "turbine", "component", "task", "cost"),
    "monthly": ("policy", "month", "time_availability"),
    "yearly": (
        "policy",
        "replication",
        "year",
        "days",
        "net_profit",
        "om_cost",
        "opex_per_kw_year",
    ),
    "components": ("policy", "site", "component", "failures", "cost", "services_on_time"),
    "draws": ("replication", "key", "value"),
}
_MAY_HAVE_BLANKS = ("monthly", "decisions")
_NOT_NUMBERS = (*TEXT_COLUMNS, "time", "starts")
# What a spreadsheet's 15 digits keep.
_ROUNDING = 1e-9


def check_table(path: Path, table: pd.DataFrame, summary: Mapping[str, Any]) -> None:
    """Raises an error that names the file, unless the table agrees with `summary.json`."""
    name, rows = path.stem, summary.get("rows", {}).get(path.name, len(table))
    if name == "replications":
        rows = summary["replications"] * len(summary["policies"])
    cause = (
        _of_shape(name, table, rows) or _of_cells(name, table) or _of_values(name, table, summary)
    )
    if cause:
        raise file_error(path, f"this file is damaged: {cause}. {RESAVED}")


def _of_shape(name: str, table: pd.DataFrame, rows: int) -> str | None:
    if missing := [column for column in _NEEDED.get(name, ("policy",)) if column not in table]:
        return f"it has no column {missing[0]!r}"
    if len(table) != rows:
        return "rows are missing" if len(table) < rows else "it has more rows than were written"
    return None


def _of_cells(name: str, table: pd.DataFrame) -> str | None:
    if name == "decisions" or not len(table):
        return None
    for column in table.columns.difference(list(_NOT_NUMBERS)):
        if not is_numeric_dtype(table[column]):
            return f"the column {shown(column)} has text in place of numbers"
        if name not in _MAY_HAVE_BLANKS and column != "turbine" and table[column].isna().any():
            return f"rows are missing their {shown(column)}"
    if name == "events" and not table["time"].str.fullmatch(_STAMP).all():
        return "its times are not written as 2004-01-31 12:00:00"
    return None


def _of_values(name: str, table: pd.DataFrame, summary: Mapping[str, Any]) -> str | None:
    policies = summary["policies"]
    if "policy" in table and (unknown := set(table["policy"]) - set(policies)):
        return f"it names the policy {shown(min(unknown))}, which was not run"
    metric = {"replications": None, "yearly": "om_cost", "components": "cost"}.get(name, "")
    for policy, estimates in policies.items() if metric != "" else ():
        rows = table[table["policy"] == policy]
        pairs = {metric: "om_cost"} if metric else {each: each for each in estimates}
        for column, total in pairs.items():
            if column not in rows:
                return f"it has no column {column!r}"
            mean = rows[column].sum() / (1 if name == "components" else summary["replications"])
            size = float(rows[column].abs().max())
            if not np.isclose(mean, estimates[total]["mean"], 10 * _ROUNDING, _ROUNDING * size):
                return f"its {shown(column)} does not add up to what summary.json has"
    return None


_STAMP = re.compile(r"\d{4}-\d\d-\d\d(?: \d\d:\d\d:\d\d)?")
