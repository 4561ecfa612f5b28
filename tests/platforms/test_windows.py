"""Windows and macOS, imitated: their encodings, locked files, paths and ways to start a process."""

import multiprocessing
import os
import subprocess
import sys
import threading
from pathlib import Path

import pandas as pd
import pytest
from farms import gearboxes, run, write

import windsim
from windsim.runs.workers import processes
from windsim.streams import stdout_silenced, stdout_to_stderr

CASES = Path(__file__).parent / "cases"
SHORT = ("--set", "duration=1 year", "--replications", "2", "--jobs", "1", "--no-report")


def python(folder, *arguments, **environment):
    line = [sys.executable, *map(str, arguments)]
    return subprocess.run(line, cwd=folder, env=os.environ | environment, capture_output=True)


def in_cp1252(folder, *arguments):
    done = python(folder, "-m", "windsim", *arguments, PYTHONIOENCODING="cp1252")
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_a_file_that_excel_has_open_leaves_the_folder_as_it_was(cli, tmp_path):
    assert cli("run", "starter", *SHORT, "--out", "out").status == 0
    before = {file.name: file.read_bytes() for file in (tmp_path / "out").iterdir()}
    done = python(
        tmp_path,
        CASES / "excel_has_it_open.py",
        "run",
        "starter",
        *SHORT,
        "--seed",
        2,
        "--out",
        "out",
    )
    assert done.returncode == 2 and b"close events.csv" in done.stderr
    assert {file.name: file.read_bytes() for file in (tmp_path / "out").iterdir()} == before


def test_a_loss_keeps_its_minus_in_a_narrow_encoding(tmp_path):
    printed = in_cp1252(tmp_path, "run", "starter", *SHORT, "--set", "market.price=0").decode(
        "cp1252"
    )
    assert " -" in printed.partition("reactive")[2] and "?" not in printed and "\\u" not in printed


def test_a_redirected_state_keeps_its_names(cli, tmp_path):
    (tmp_path / "fleet.csv").write_bytes(in_cp1252(tmp_path, "state", CASES / "lodz.yaml"))
    assert "Łeba" in (tmp_path / "fleet.csv").read_text("utf-8-sig")
    assert cli("plan", CASES / "lodz.yaml", "--state", "fleet.csv", "--no-report").status == 0


def test_a_windows_path_in_double_quotes_gets_a_hint(cli, tmp_path):
    escapes = write(tmp_path, 'extends: starter\nstate: "c:\\temp\\new.csv"\n')
    for file in (CASES / "windows_path.yaml", escapes):
        status, _, err = cli("check", file)
        assert status == 2 and "single quotes" in err and "/" in err


def test_excel_is_told_that_a_table_with_foreign_names_is_utf_8(tmp_path):
    data = gearboxes(duration="200 days", replications=1)
    data["sites"] = {"Nordsø": data["sites"]["site"]}
    windsim.save(run(data), tmp_path, report=False)
    assert (tmp_path / "components.csv").read_bytes().startswith(b"\xef\xbb\xbfpolicy,")
    assert (tmp_path / "replications.csv").read_bytes().startswith(b"policy,")
    for table in (
        windsim.load_results(tmp_path).components,
        pd.read_csv(tmp_path / "components.csv"),
    ):
        assert table.columns[0] == "policy" and "Nordsø" in set(table["site"])


def test_results_are_staged_in_a_folder_with_the_usual_rights(tmp_path, monkeypatch):
    """Windows gives the files of a folder made with mode 700 rights that they keep when moved."""
    modes, mkdir = [], os.mkdir
    results = run(gearboxes(duration="1 day", replications=1))
    monkeypatch.setattr(
        os, "mkdir", lambda path, mode=0o777: modes.append(mode) or mkdir(path, mode)
    )
    windsim.save(results, tmp_path, report=False)
    assert set(modes) == {0o777}


def test_a_folder_on_an_absent_drive(cli, monkeypatch):
    monkeypatch.setattr(os.path, "lexists", lambda path: False)
    status, _, err = cli("run", "starter", "--out", "/z/results")
    assert status == 2 and "there is no drive" in err


def test_no_more_processes_than_windows_can_wait_for(monkeypatch):
    said = []
    with monkeypatch.context() as patched:
        patched.setattr(sys, "platform", "win32")
        workers = processes.LocalProcessWorkers(128, said.append)
    assert workers._most_processes == 61 and "61" in said[0]


def test_a_script_needs_no_main_guard(tmp_path):
    done = python(tmp_path, CASES / "no_main_guard.py")
    assert (done.returncode, done.stderr) == (0, b"") and done.stdout.count(b"tian_thresholds") == 1


@pytest.mark.slow_except("spawn")
@pytest.mark.parametrize("method", multiprocessing.get_all_start_methods())
def test_a_scripts_own_class_reaches_the_workers(method, tmp_path):
    script = f"""
import multiprocessing, windsim
multiprocessing.set_start_method("{method}")
LIMIT = 0.9
class Mine(windsim.Policy):
    def decide(self, farm):
        risky = (farm.survival(60) < LIMIT) & ~farm.has_order
        return [windsim.Maintain(part) for part in farm.parts(risky)]
scenario = windsim.load_scenario("starter", {{"duration": "4 years", "policies": {{"mine": Mine}}}})
alone, shared = (windsim.run(scenario, replications=2, jobs=n).replications for n in (1, 2))
print(alone.equals(shared), alone.preventive_jobs.sum() > 0)
"""
    done = python(tmp_path, write(tmp_path, script, "script.py"))
    assert done.stdout.split() == [b"True", b"True"], done.stderr


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="the case reads /proc")
def test_solves_in_threads_leave_standard_output_in_place(tmp_path):
    assert (
        b"THIS LINE SHOULD BE PRINTED" in python(tmp_path, CASES / "threads_lose_stdout.py").stdout
    )


@pytest.mark.parametrize("diverted", [stdout_silenced, stdout_to_stderr])
def test_two_threads_may_leave_a_diversion_in_the_order_in_which_they_came(diverted, capfd):
    first_is_in, second_is_in = threading.Event(), threading.Event()

    def first():
        with diverted():
            first_is_in.set()
            second_is_in.wait()

    (thread := threading.Thread(target=first)).start()
    first_is_in.wait()
    with diverted():
        second_is_in.set()
        thread.join()
    os.write(1, b"by descriptor, ")
    print("and by name", flush=True)
    assert capfd.readouterr().out == "by descriptor, and by name\n"
