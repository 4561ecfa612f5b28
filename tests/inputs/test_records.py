"""A table whose headings are not known in advance is found under whatever surrounds it."""

import datetime

import numpy as np
import pytest
from table_forms import FORMS

from windsim import InputError
from windsim.inputs.tables.table import read_records


def read(folder, content):
    path = folder / "records.csv"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return read_records(path)


@pytest.mark.parametrize("form", FORMS)
def test_forms_of_one_table(tmp_path, form):
    table = read(tmp_path, FORMS[form])
    assert table.numbers(table.column("HOURS")).tolist() == [1200.5, 800, 64.25]
    assert table.text(table.column("unit")).tolist() == ["T1", "T2", "T3"]
    assert table.find("status", "event") == len(table.header) - 1


@pytest.mark.parametrize("separator", [",", ";", "\t", "  "])
@pytest.mark.parametrize("title", ["", "Engine runs\n"])
def test_without_a_header_columns_go_by_number(tmp_path, separator, title):
    table = read(tmp_path, title + "1,1,0.5 \n1,2,0.75 \n2,1,1e-3 \n".replace(",", separator))
    assert (table.has_header, table.header, len(table)) == (False, ["1", "2", "3"], 3)
    assert table.numbers(table.column(3)).tolist() == [0.5, 0.75, 0.001]
    with pytest.raises(InputError, match="numbered from 1 to 3"):
        table.column("4")


def test_missing_values_and_their_places(tmp_path):
    table = read(tmp_path, 'Age (days),note\n5,"two\nlines, ""quoted"""\n\n,5" bolt\n-999,x\n')
    assert (table.find("age"), table.unit(0)) == (0, "days")
    assert table.text(1).tolist() == ['two\nlines, "quoted"', '5" bolt', "x"]
    assert np.isnan(table.numbers(0, codes=[-999])).tolist() == [False, True, True]
    with pytest.raises(InputError, match=r"records.csv:5: column 'Age \(days\)': '' is not a"):
        table.numbers(0, required=True)


@pytest.mark.parametrize("row", [0, 1, 2])
def test_a_damaged_row_is_never_taken_for_the_header(tmp_path, row):
    lines = ["10,failed", "20,failed", "30,failed", "40,running", "50,running"]
    lines[row] = "oops,failed"
    table = read(tmp_path, "\n".join(["hours,event", *lines]))
    with pytest.raises(InputError, match=f":{row + 2}: column 'hours': 'oops' is not a number"):
        table.numbers(0)


def test_numbers_as_people_write_them(tmp_path):
    cells = ["(4.5)", "4.5-", "−4.5", "$1,200.50", "1 200.5", "1'200.5", "７"]
    table = read(tmp_path, "name\tcost\n" + "".join(f"a\t{cell}\n" for cell in cells))
    assert table.numbers(1).tolist() == [-4.5] * 3 + [1200.5] * 3 + [7]


def test_dates(tmp_path):
    table = read(tmp_path, "unit,failed on\na,01/02/2020\nb,\nc,3 Mar 2021 2:30 PM\n")
    with pytest.raises(InputError, match=r":2: .* day or the month first; say which"):
        table.dates(1, remedy="say which")
    dates = table.dates(1, day_first=True).tolist()
    assert dates == [datetime.datetime(2020, 2, 1), None, datetime.datetime(2021, 3, 3, 14, 30)]
