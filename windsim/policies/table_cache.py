"""Keeps solved tables for the life of the process, so that replications share them."""

from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

_Table = TypeVar("_Table")


class TableCache(Generic[_Table]):
    """A cache of at most `most` solved tables, which is emptied when it is full.

    A key must hold all that its table depends on, or results would depend on what ran before.
    """

    def __init__(self, most: int) -> None:
        self._most = most
        self._tables: dict[Hashable, _Table] = {}

    def get(self, key: Hashable, solve: Callable[[], _Table]) -> _Table:
        # Looked up once, since another thread may clear the tables at any moment.
        table = self._tables.get(key)
        if table is None:
            if len(self._tables) >= self._most:
                self._tables.clear()
            table = self._tables[key] = solve()
        return table
