"""Turns what Python users hand over into the plain values that a scenario file would hold."""

import hashlib
import os
import re
import tempfile
from collections.abc import Mapping
from datetime import date, timedelta
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from pydantic import BaseModel

from windsim.agent.policy import Policy
from windsim.errors import InputError, shown
from windsim.inputs.files import GIVEN_TABLES
from windsim.policies.registry import type_of
from windsim.scenario import limits
from windsim.scenario.units import Quantity

# The keys whose table stands under their own `file`.
_WITH_FILE = ("weather", "market")
_BY_TIME = (pd.DatetimeIndex, pd.PeriodIndex)


def plain(value: Any, key: str = "", depth: int = 0) -> Any:
    """A copy with no NumPy, pandas or classes in it. `key` is the dotted key that it is for."""
    name = key.rpartition(".")[2]
    if depth > limits.YAML_DEPTH:
        raise InputError(f"{key[:60]}: nested deeper than the limit of {limits.YAML_DEPTH} levels")
    if isinstance(value, Mapping):
        keys = {str(k): plain(v, f"{key}.{k}".lstrip("."), depth + 1) for k, v in value.items()}
        if name == "market" and _is_table(value.get("price")):
            keys["file"] = keys.pop("price")
        return keys
    if _is_table(value):
        file = table_file(_headed(value, key))
        return {"file": file} if name in _WITH_FILE else file
    if name == "power_curve" and isinstance(value, pd.Series | np.ndarray):
        raise InputError(f"{key}: give a DataFrame with the columns `wind_speed` and `power_kw`")
    if isinstance(value, pd.Series | pd.Index | np.ndarray):
        return plain(value.tolist(), key, depth)
    if isinstance(value, list | tuple | range):
        return [plain(item, key, depth + 1) for item in value]
    return _plain_single(value, key)


def plain_overrides(overrides: Mapping[str, Any]) -> dict[str, Any]:
    """A table of prices replaces the scenario's one price, and leaves the rest of `market`."""
    # A table replaces a whole block, so it goes first, and keys such as `wind_height` then stand.
    found = plain(dict(sorted(overrides.items(), key=lambda item: not _is_table(item[1]))))
    if _is_table(overrides.get("market.price")):
        found |= {"market.price": None, "market.file": found["market.price"]}
    return dict(found)


def file_of(given: Any, argument: str) -> str:
    """The path of an argument that is a file or a table."""
    if isinstance(given, pd.DataFrame | pd.Series):
        return table_file(_headed(given, argument))
    if isinstance(given, str | os.PathLike):
        return os.fspath(given)
    raise InputError(f"{argument}: expected a file's path or a pandas table, not {shown(given)}")


def table_file(table: "pd.DataFrame | pd.Series[Any]") -> str:
    """The table as a file, which is read as any other is. It lasts as long as this process."""
    frame = table.to_frame(table.name or "value") if isinstance(table, pd.Series) else table
    if isinstance(frame.index, pd.PeriodIndex):
        frame = frame.to_timestamp()
    for name in frame.select_dtypes("timedelta"):
        in_days = frame.assign(**{str(name): frame[name].to_numpy() / np.timedelta64(1, "D")})
        frame = in_days.rename(columns={name: f"{name} (days)"})
    if isinstance(frame.index, pd.DatetimeIndex):
        frame = frame.rename_axis(str(frame.index.name or "time"))
    data = frame.to_csv(index=any(frame.index.names), lineterminator="\n").encode()
    file = Path(_folder().name, f"table_{hashlib.sha256(data).hexdigest()[:12]}.csv")
    if not file.exists():
        file.write_bytes(data)
    return str(file)


def with_given_tables(files: Mapping[str, str | bytes]) -> dict[str, str | bytes]:
    """A result's files, and a copy of each table that its scenario was given, which that names."""
    text = files.get("scenario.yaml")
    if not (isinstance(text, str) and _folder.cache_info().currsize):
        return dict(files)
    folder = Path(_folder().name)
    tables = {file.name: file.read_bytes() for file in folder.iterdir() if file.name in text}
    # YAML may have broken a line at a space.
    prefix = r"\s+".join(map(re.escape, f"{folder}{os.sep}".split()))
    return {**files, **tables, "scenario.yaml": re.sub(prefix, "", text)}


def _headed(table: Any, key: str) -> Any:
    """Heads a Series by what its key says it holds. A name of its own may give its unit."""
    if not isinstance(table, pd.Series):
        return table
    if key.startswith("market"):
        is_headed = "price" in str(table.name).lower()
        return table if is_headed else table.rename(f"price {table.name or ''}".strip())
    is_wind = "weather" in key.split(".") or key == "forecast"
    return table.rename("wind_speed") if is_wind and table.name is None else table


def _is_table(value: Any) -> bool:
    is_by_time = isinstance(value, pd.Series) and isinstance(value.index, _BY_TIME)
    return is_by_time or isinstance(value, pd.DataFrame)


def _plain_single(value: Any, key: str) -> Any:
    if isinstance(value, Policy):
        hint = f"{{'type': {type(value).__name__}, ...}} with its parameters"
        raise InputError(f"{key}: give the class, or {hint}, and not an instance of it")
    if isinstance(value, type):
        return type_of(value) if key.endswith(".type") else {"type": type_of(value)}
    if isinstance(value, BaseModel):
        return value.model_dump(mode="json", exclude_none=True)
    if isinstance(value, timedelta | np.timedelta64):
        return f"{pd.Timedelta(value) / pd.Timedelta(hours=1):.12g} h"
    if isinstance(value, Quantity | date | os.PathLike):
        return str(value)
    if isinstance(value, np.datetime64):
        return str(pd.Timestamp(value))
    return value.item() if isinstance(value, np.generic) else value


@cache
def _folder() -> tempfile.TemporaryDirectory[str]:
    return tempfile.TemporaryDirectory(prefix=GIVEN_TABLES)
