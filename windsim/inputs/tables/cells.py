"""Cuts text into cells with array operations, so that millions of rows make no Python objects."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from windsim.arrays import Flags, Ints

Words = NDArray[np.bytes_]
_Bytes = NDArray[np.uint8]

SPACES = " "
"""The separator that stands for any run of white space."""
_NEWLINE, _QUOTE, _SPACE = b'\n" '
_CHUNK = 1 << 20
# No number or date is longer.
_LONGEST = 72


@dataclass(frozen=True)
class ColumnCells:
    """One column: where each of its cells starts and ends in `data`, which is UTF-8."""

    data: bytes
    starts: Ints
    ends: Ints

    @classmethod
    def of(cls, texts: Sequence[str]) -> Self:
        cells = [text.encode() for text in texts]
        lengths = np.array(list(map(len, cells)), np.int64)
        return cls(b"".join(cells), lengths.cumsum() - lengths, lengths.cumsum())

    def __getitem__(self, rows: Ints | Flags | slice) -> Self:
        return type(self)(self.data, self.starts[rows], self.ends[rows])

    def text(self) -> list[str]:
        spans = zip(self.starts.tolist(), self.ends.tolist(), strict=True)
        return [_unquoted(self.data[a:b].decode(errors="replace").strip()) for a, b in spans]

    def words(self) -> Words:
        """The cells at one width, without quotes or padding. One that is too long ends in `?`."""
        starts, rows = self.starts.copy(), np.flatnonzero(self.ends - self.starts > _LONGEST)
        for row in rows.tolist():
            starts[row] = self.ends[row] - len(self.data[starts[row] : self.ends[row]].lstrip())
        lengths = np.minimum(self.ends - starts, _LONGEST).astype(np.uint8)
        width = int(lengths.max(initial=1))
        letters = letters_of(_windows(self.data, starts, width))
        for place in range(int(lengths.min(initial=width)), width):
            letters[:, place] *= lengths > place
        for row in rows.tolist():
            if self.data[starts[row] + width : self.ends[row]].strip():
                letters[row, -1] = ord("?")
        words = letters.view(f"S{width}").ravel()
        return np.strings.strip(words, b' \t"')


def _windows(data: bytes, starts: Ints, width: int) -> Words:
    """The `width` bytes from each start."""
    last = len(data) - width
    if last < 0:
        return np.array([data[start:] for start in starts.tolist()], f"S{width}")
    every: Words = np.ndarray(last + 1, f"S{width}", data, strides=(1,))
    words = every[np.minimum(starts, last)]
    words[starts > last] = [data[start:] for start in starts[starts > last].tolist()]
    return words


def _unquoted(cell: str) -> str:
    is_quoted = len(cell) > 1 and cell[0] == cell[-1] == '"'
    return cell[1:-1].replace('""', '"').strip() if is_quoted else cell


def letters_of(words: Words) -> _Bytes:
    """The words' bytes, a row for each."""
    return np.ascontiguousarray(words).view(np.uint8).reshape(len(words), words.itemsize)


def distinct(words: Words) -> tuple[Ints, Ints]:
    """Numbers the words in order of first appearance: each row's number, and each one's first row.

    Hashing eight bytes at a time is ten times as fast as the sort in `np.unique`.
    """
    padded = words.astype(f"S{-(-words.itemsize // 8) * 8}")
    kinds = np.zeros(len(words), np.int64)
    for piece in letters_of(padded).view(np.uint64).T:
        if (piece != piece[:1]).any():
            codes, values = pd.factorize(piece, size_hint=1024)
            if kinds.any():
                codes = pd.factorize(kinds * len(values) + codes, size_hint=1024)[0]
            kinds = codes.astype(np.int64, copy=False)
    return kinds, np.flatnonzero(np.diff(np.maximum.accumulate(kinds), prepend=-1))


class CellIndex:
    """An index of where the cells lie in the rows of `data[start:end]` that are not blank.

    `data[start - 1]` and `data[end - 1]` are line ends. For each row, `counts` is its number of
    cells, `lines` its line from 0 at `start`, and `spills` whether it has anything past `width`
    cells.
    """

    def __init__(self, data: bytes, start: int, end: int, separator: str, width: int) -> None:
        self._data, self._separator, self._width = data, ord(separator), width
        self._cut_count = self._line_count = 0
        chunks = [self._rows(a, b) for a, b in _chunks(data, start, end)]
        cuts, *by_row = zip(*chunks, strict=True)
        self._cuts = np.concatenate((np.array([start - 1], np.int32), *cuts))
        self._firsts, self.counts, self.lines, self.spills = map(np.concatenate, by_row)

    def keep(self, rows: int) -> None:
        """Drops the rows after these."""
        self._firsts, self.counts = self._firsts[:rows], self.counts[:rows]
        self.lines, self.spills = self.lines[:rows], self.spills[:rows]

    def column(self, column: int, rows: Ints | slice) -> ColumnCells:
        counts = self.counts[rows]
        cut = self._firsts[rows] + np.minimum(column, counts - 1)
        ends = self._cuts[cut + 1].astype(np.int64)
        return ColumnCells(self._data, np.where(column < counts, self._cuts[cut] + 1, ends), ends)

    def _rows(self, start: int, end: int) -> tuple[NDArray[np.int32], Ints, Ints, Ints, Flags]:
        text = np.frombuffer(self._data, np.uint8, end - start, start)
        newline, printed = text == _NEWLINE, text > _SPACE
        if self._separator == _SPACE:
            cuts = np.flatnonzero(newline | (~printed & np.concatenate(([False], printed[:-1]))))
        else:
            cuts = np.flatnonzero(newline | (separator := text == self._separator))
            printed &= ~separator
        if self._data.find(b'"', start, end) >= 0:
            cuts = cuts[self._quotes(text).searchsorted(cuts) % 2 == 0]
            printed &= text != _QUOTE
        lasts = np.flatnonzero(newline[cuts])
        firsts = np.concatenate(([0], lasts[:-1] + 1))
        begins = np.concatenate(([0], cuts[lasts[:-1]] + 1))
        counts = lasts - firsts + 1
        if self._separator == _SPACE:
            counts -= text[cuts[lasts] - 1] <= _SPACE
        past = cuts[np.minimum(firsts + self._width - 1, lasts)]
        has_print = np.logical_or.reduceat(printed, np.column_stack((begins, past)).ravel())
        spills = has_print[1::2]
        filled = has_print[::2] | spills
        breaks = np.flatnonzero(newline)
        lines = self._line_count + breaks.searchsorted(begins)
        firsts += self._cut_count
        self._cut_count += len(cuts)
        self._line_count += len(breaks)
        places = (cuts + start).astype(np.int32)
        return places, firsts[filled], counts[filled], lines[filled], spills[filled]

    def _quotes(self, text: _Bytes) -> Ints:
        """Where quoted text opens and closes. A stray quote, as in 5" bolt, is just a letter."""
        quotes = np.flatnonzero(text == _QUOTE)
        edges = [self._separator, _NEWLINE, _QUOTE, _SPACE]
        beside = np.concatenate((text[quotes[::2] - 1], text[quotes[1::2] + 1]))
        if len(quotes) % 2 == 0 and np.isin(beside, edges).all():
            return quotes
        edge = re.escape(bytes([self._separator])) + rb"\n"
        quoted = re.finditer(
            rb'(?<![^%b ])"(?:[^"]|"")*+"(?= *[%b])' % (edge, edge), text.tobytes()
        )
        return np.array([at for m in quoted for at in (m.start(), m.end() - 1)], np.int64)


def _chunks(data: bytes, start: int, end: int) -> Iterator[tuple[int, int]]:
    """Runs of whole rows, small enough to stay in the processor's cache."""
    while start < end:
        stop = data.find(b"\n", min(start + _CHUNK, end - 1)) + 1
        open_quotes = data.count(b'"', start, stop) if data.find(b'"', start, stop) >= 0 else 0
        for _ in range(100):  # a quoted cell may hold line ends
            if open_quotes % 2 == 0 or stop == end:
                break
            line, stop = stop, data.find(b"\n", stop) + 1
            open_quotes += data.count(b'"', line, stop)
        yield start, stop
        start = stop
