"""What may be reused from a folder, and what may be removed from it."""

from dataclasses import replace
from pathlib import Path

from farms import gearboxes, write
from pydantic import BaseModel, FilePath

from windsim import Policy
from windsim.loading.load import load_and_check
from windsim.runs.storage.result_files import RESULT_FILES
from windsim.runs.storage.study_result import StudyResult
from windsim.runs.workers import run_spec


class Source(BaseModel):
    table: FilePath


class Params(Policy.Params):
    tables: list[FilePath]
    source: Source
    output: Path


def test_a_stored_run_depends_on_every_input_file_and_on_the_solver(tmp_path, monkeypatch):
    loaded = load_and_check(write(tmp_path, gearboxes()), {})
    listed, nested, output = (write(tmp_path, "1", name) for name in "abc")
    params = Params(tables=[listed], source=Source(table=nested), output=output)

    def key():
        return (
            run_spec.PolicyPreparer()
            .prepare(loaded, replace(loaded.configured_policies[0], params=params))
            .key
        )

    keys = [key()]
    for file in (output, listed, nested):
        file.write_text("2")
        keys.append(key())
    monkeypatch.setattr(run_spec, "solver_version", lambda: "highspy 99")
    assert keys[0] == keys[1] and len({*keys, key()}) == 4


def test_a_plan_and_a_run_share_a_folder(cli, tmp_path):
    path = write(tmp_path, gearboxes(count=1, duration="30 days", replications=1))
    write(tmp_path, cli("state", path).out, "fleet.csv")
    run = ("run", path, "--out", "out", "--jobs", 1, "--no-report")
    for command in (run, ("plan", path, "--state", "fleet.csv", "--out", "out")):
        assert cli(*command).status == 0
    assert Path("out/summary.json").is_file()
    assert cli(*run).status == 0 and Path("out/orders.csv").is_file()


def test_a_new_result_outdates_all_of_an_old_one_but_its_presets():
    import windsim.report.saving  # noqa: F401

    names = {name for kind in StudyResult.__subclasses__() for name in kind.file_names()}
    assert names - set(RESULT_FILES) == {"preset.yaml", "presets.yaml"}
