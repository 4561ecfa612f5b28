"""Turns `Results` into the files of their folder, and reads them back."""

import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from windsim.errors import InputError, InputProblem, shown
from windsim.inputs.files import file_error
from windsim.runs.results import FIRST_TABLES, FORMAT, TABLES, Results
from windsim.runs.storage.formats import SUMMARY, check_format, csv_text, read_csv, read_json
from windsim.runs.storage.table_checks import check_table
from windsim.scenario.messages import validate
from windsim.scenario.schema import Scenario
from windsim.scenario.yaml_file import dump_yaml, read_yaml

# What `windsim run` writes, besides its report.
FILES = ("scenario.yaml", *(f"{name}.csv" for name in TABLES), "records.json", SUMMARY)

REPORT, WORKBOOK = "report.html", "results.xlsx"
# The files that a new result of any kind replaces or removes. A tuned preset is not among them,
# since a scenario may name it.
RESULT_FILES = (
    *FILES,
    *(REPORT, WORKBOOK, "sweep.csv", "trials.csv", "comparison.csv", "sensitivity.csv"),
    "worlds.yaml",
)


def as_files(results: Results) -> dict[str, str]:
    """The text of each of `FILES`, by its name. Results of the first release have fewer."""
    tables = {
        f"{name}.csv": csv_text(getattr(results, name)) for name in _tables_of(results.summary)
    }
    return {
        "scenario.yaml": dump_yaml(results.scenario.as_document().data),
        **tables,
        "records.json": json.dumps(results.records) + "\n",
        SUMMARY: summary_json(results),
    }


def _tables_of(summary: Mapping[str, Any]) -> tuple[str, ...]:
    return TABLES if "rows" in summary else FIRST_TABLES


def summary_json(results: Results) -> str:
    return json.dumps(results.summary, indent=2, allow_nan=False) + "\n"


def load_results(folder: str | os.PathLike[str]) -> Results:
    """Reads the results that `windsim run` or `windsim.save` wrote into a folder.

    It needs none of the scenario's input files, and runs no policy's code.

    Args:
        folder: The folder that holds `summary.json` and the CSV files.

    Returns:
        The results, as `run` gave them.

    Raises:
        InputError: If a file is missing or damaged, or if the folder holds a sweep, a tuning or a
            comparison.

    Example:
        import tempfile
        import windsim

        scenario = windsim.load_scenario("starter", {"duration": "2 years"})
        with tempfile.TemporaryDirectory() as folder:
            windsim.save(windsim.run(scenario, replications=2), folder, report=False)
            print(windsim.load_results(folder).ranked)
    """
    path = Path(folder).absolute()
    summary = read_json(path / SUMMARY)
    if "kind" in summary:
        raise file_error(path, f"these are the results of {shown(summary['kind'])}, not of a run")
    try:
        check_format(path / SUMMARY, summary["format"], FORMAT)
        provenance = {key: summary[key] for key in ("windsim", "inputs", "notes")}
        policies, _ = summary["policies"], summary["replications"]
        optional = ("precision", "yardsticks", "descriptions", "sites")
        provenance |= {key: summary[key] for key in optional if key in summary}
    except KeyError as error:
        raise file_error(path / SUMMARY, f"this file is damaged: {error!r}") from None
    problems: list[InputProblem] = []
    document = read_yaml(path / "scenario.yaml", problems)
    if problems:
        raise InputError(*problems)
    scenario = validate(Scenario, document.data, document)
    if (scenario.replications, set(scenario.policies)) != (summary["replications"], set(policies)):
        raise file_error(path / "scenario.yaml", "this is not the scenario of these results")
    tables = {name: read_csv(path / f"{name}.csv") for name in _tables_of(summary)}
    for name, table in tables.items():
        check_table(path / f"{name}.csv", table, summary)
    tables["events"] = tables["events"].astype({"time": "datetime64[s]", "turbine": "Int64"})
    records = read_json(path / "records.json")
    return Results(scenario, records=records, provenance=provenance, **tables)
