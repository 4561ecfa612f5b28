"""Where each row of a table stands in its file, kept apart so that the text can be let go."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from windsim.arrays import Ints
from windsim.errors import InputError, shown
from windsim.inputs.files import file_error


@dataclass(frozen=True, eq=False)
class RowPlaces:
    """The file and line of each row of a table, for error messages.

    In a workbook, `lines` count on through the `sheets`, each given as (lines before it, its name).
    """

    path: Path
    lines: Ints
    sheets: Sequence[tuple[int, str]] = ()

    def line(self, row: int) -> int:
        return int(self.lines[row]) - self._sheet(row)[0]

    def error(self, cause: str, row: int | None = None) -> InputError:
        if row is None:
            return file_error(self.path, cause)
        sheet = f"sheet {shown(self._sheet(row)[1])}: " if self.sheets else ""
        return file_error(self.path, sheet + cause, self.line(row))

    def _sheet(self, row: int) -> tuple[int, str]:
        after = bisect_left(self.sheets, self.lines[row], key=lambda sheet: sheet[0])
        return self.sheets[after - 1] if after else (0, "")
