"""Long tables are written by a quicker way than pandas', which must give the same text."""

import numpy as np
import pandas as pd

from windsim.runs.storage.formats import csv_text


def test_a_long_table_is_written_as_a_short_one_is():
    short = pd.DataFrame(
        {
            "text, too": ["Nordsø", 'a "b"', "c,d", "e\nf", "", None, "=1+1", " g"],
            "time": pd.to_datetime(["2001-01-01 00:00:00", "2001-01-01 05:06:07", None, None] * 2),
            "midnight": pd.to_datetime(["2001-01-01"] * 8),
            "number": [0.0, 1e-7, 1e22, np.nan, np.inf, 1 / 3, 5.0, -2.5],
            "turbine": pd.array([1, None, 3, 4] * 2, dtype="Int64"),
            "whole": range(8),
            "flag": [True, False] * 4,
            "mixed": [1, 1.0, True, "1", None, [1, 2], np.nan, "@x"],
        }
    )
    heading, rows = csv_text(short).split("\n", 1)
    is_same = csv_text(pd.concat([short] * 3000)) == f"{heading}\n{rows * 3000}"
    assert is_same
