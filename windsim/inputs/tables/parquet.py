"""Reads the columns of a Parquet file as text, each only when it is asked for."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from windsim.arrays import Ints
from windsim.errors import InputError
from windsim.inputs.files import file_error, too_large
from windsim.inputs.tables.cells import ColumnCells


def is_parquet(data: bytes) -> bool:
    return data.startswith(b"PAR1") and b"\0" in data


def read_parquet(
    path: Path, data: bytes, limit: int
) -> tuple[list[str], int, Callable[[int, Ints | slice], ColumnCells]]:
    """The headings, the number of rows, and a way to get each column."""
    import pyarrow as pa
    import pyarrow.parquet as pq

    with _reading(path):
        file = pq.ParquetFile(pa.BufferReader(data))
        names, facts = list(file.schema_arrow.names), file.metadata
        packed = sum(facts.row_group(n).total_byte_size for n in range(facts.num_row_groups))
        # Text stays a dictionary until its size is known.
        file = pq.ParquetFile(pa.BufferReader(data), read_dictionary=names)
    # Repeated values take no room in the file, so each counts for 8 bytes.
    if max(packed, facts.num_rows * max(len(names), 3) * 8) > limit:
        raise file_error(path, f"{too_large(limit)} when unpacked")
    if facts.num_rows <= 0:
        raise file_error(path, "there are no rows under the header")

    @lru_cache(maxsize=2)
    def column(index: int) -> ColumnCells:
        with _reading(path):
            cells = _cells(file.read([names[index]]).column(0).combine_chunks())
        if len(cells.starts) != facts.num_rows:
            raise file_error(path, "cannot be read as Parquet: a column is cut short")
        return cells

    # pandas stores an index that has no name under this one.
    header = ["" if name.startswith("__index_level_") else name for name in names]
    return header, facts.num_rows, lambda index, rows: column(index)[rows]


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    import pyarrow as pa

    try:
        yield
    except InputError:
        raise
    except (pa.ArrowException, OSError, ValueError, IndexError) as error:
        raise file_error(path, f"cannot be read as Parquet: {error}") from None


def _cells(values: Any) -> ColumnCells:
    import pyarrow as pa
    import pyarrow.compute as pc

    if pa.types.is_dictionary(values.type):
        words = pa.concat_arrays([values.dictionary.cast(pa.string()), pa.array([""])])
        return _cells(words)[values.indices.cast(pa.int64()).fill_null(len(words) - 1).to_numpy()]
    if pa.types.is_timestamp(values.type):
        zone = "Z" if values.type.tz else ""
        seconds = values.cast(pa.timestamp(values.type.unit)).cast(pa.timestamp("s"), safe=False)
        values = pc.binary_join_element_wise(seconds.cast(pa.string()), zone, "")
    text = values.cast(pa.large_string()).fill_null("")
    _, offsets, letters = text.buffers()
    edges = np.frombuffer(offsets, np.int64)[text.offset :][: len(text) + 1]
    return ColumnCells(letters.to_pybytes() if letters else b"", edges[:-1], edges[1:])
