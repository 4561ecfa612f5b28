"""The workbook, the policies' colours, and folders that were saved again or partly copied."""

import shutil

import openpyxl
import pandas as pd
import pytest
from farms import gearboxes, mean, run

import windsim
from windsim.report.plotting import policy_colours
from windsim.runs.results import TABLES

FORMULA = '=HYPERLINK("x")'


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    data = gearboxes(uncertain={"market.price": 0.2}, description=FORMULA)
    data["policies"][FORMULA] = data["policies"].pop("tian")
    results, folder = run(data), tmp_path_factory.mktemp("stored")
    windsim.save(results, folder, report=False)
    return results, folder


@pytest.fixture
def copied(stored, tmp_path):
    return shutil.copytree(stored[1], tmp_path / "copy")


@pytest.mark.usefixtures("blank_figures")
def test_the_workbook_has_units_in_its_headings_and_keeps_text_as_text(cli, stored, copied):
    assert cli("report", copied, "--xlsx").status == 0
    book = openpyxl.load_workbook(copied / "results.xlsx")
    assert book.sheetnames == ["Ranking", "Years", "Components", "Inputs", "Notes"]
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert {cell.data_type for cell in cells if cell.value == FORMULA} == {"s"}
    for sheet in book.worksheets[:3]:
        numeric = [
            top.value for top, cell in zip(*sheet[1:2], strict=True) if cell.data_type == "n"
        ]
        assert [heading for heading in numeric if not heading.endswith((")", "run"))] == []
    sheets = pd.read_excel(copied / "results.xlsx", None, engine="openpyxl")
    yearly = mean(stored[0], "om_cost") / 3
    for name, column, total in (
        ("Ranking", "O&M cost", 1),
        ("Years", "O&M cost", 3),
        ("Components", "Cost", 1),
    ):
        own = sheets[name].query("Policy == 'reactive'")[f"{column} (USD per year)"]
        assert own.sum() == pytest.approx(yearly * total)


def test_a_policys_colour_does_not_depend_on_the_others_on_its_page():
    few, many = policy_colours(["aomo", "mine"]), policy_colours(["reactive", "mine", "aomo", "x"])
    assert few.items() <= many.items() and len(set(many.values())) == 4


DAMAGE = {
    "removed": lambda path: path.unlink(),
    "emptied": lambda path: path.write_text(""),
    "cut": lambda path: path.write_bytes(path.read_bytes()[: path.stat().st_size // 2]),
    "semicolons": lambda path: pd.read_csv(path).to_csv(path, sep=";", decimal=",", index=False),
    "utf16": lambda path: path.write_text(path.read_text(), encoding="utf-16"),
}


@pytest.mark.parametrize("how", DAMAGE)
@pytest.mark.parametrize("name", ["replications", "events", "yearly", "components", "draws"])
def test_a_damaged_table_is_named(cli, copied, name, how):
    DAMAGE[how](copied / f"{name}.csv")
    done = cli("report", copied)
    assert done.status == 2 and f"{name}.csv" in done.err


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("replications", {"float_format": "%.3g"}),
        ("yearly", {"float_format": "%.2E"}),
        ("events", {"date_format": "%d/%m/%Y %H:%M"}),
    ],
)
def test_numbers_or_dates_that_a_spreadsheet_has_changed_are_found(copied, name, options):
    path = copied / f"{name}.csv"
    pd.read_csv(path, parse_dates=["time"] * (name == "events")).to_csv(
        path, index=False, **options
    )
    with pytest.raises(windsim.InputError, match=rf"{name}\.csv.*saved again"):
        windsim.load_results(copied)


def test_tables_that_were_saved_again_unharmed_still_open(stored, copied):
    for path in (copied / f"{name}.csv" for name in TABLES):
        path.write_text(path.read_text(), encoding="utf-8-sig", newline="\r\n")
    assert windsim.load_results(copied).summary == stored[0].summary
