"""Limits, silence, missing solvers, and what an interrupted CBC leaves behind."""

import os
import signal
import subprocess
import sys
import tempfile
import threading
from types import SimpleNamespace

import pulp
import pytest
from scheduling_cases import SOLVERS, farm, fleet, small_visits
from scheduling_checks import visit_plan_cost

import windsim
from windsim.errors import InputError
from windsim.solvers.scheduling import Settings, SolverError, backends, solve_renewals, solve_visits


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    """The folder in which temporary files are made, and the working folder too."""
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_solve_prints_nothing_and_leaves_nothing(solver, scratch, capfd):
    solve_visits(farm(0, (6, 3, 3), visit=0, periods=10), Settings(solver, gap=0))
    assert capfd.readouterr() == ("", "")
    assert not list(scratch.iterdir())


@pytest.mark.slow_except("KeyboardInterrupt")
@pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")
@pytest.mark.parametrize(
    ("number", "raised"), [(signal.SIGINT, KeyboardInterrupt), (signal.SIGTERM, SystemExit)]
)
def test_an_interrupted_cbc_is_ended_and_its_files_removed(number, raised, scratch, monkeypatch):
    started = []

    class Interrupted(subprocess.Popen):
        def __init__(self, *arguments, **options):
            super().__init__(*arguments, **options)
            started.append(self)
            threading.Timer(0.2, signal.pthread_kill, (threading.get_ident(), number)).start()

    def interrupt(*_):
        raise raised

    monkeypatch.setattr(subprocess, "Popen", Interrupted)
    before = signal.signal(number, interrupt)
    try:
        with pytest.raises(raised):
            solve_visits(farm(0, capacity=10), Settings("cbc", gap=0))
    finally:
        signal.signal(number, before)
    assert [process.returncode for process in started] == [-signal.SIGKILL]
    assert not list(scratch.iterdir())


@pytest.mark.parametrize("program", ["no-such-cbc", sys.executable])
def test_a_cbc_that_fails_is_an_error(program, scratch, monkeypatch):
    monkeypatch.setattr(backends, "_cbc_program", lambda: program)
    with pytest.raises(SolverError, match="CBC"):
        solve_visits(farm(0, (3,), periods=5), Settings("cbc"))
    assert not list(scratch.iterdir())


def test_a_cbc_on_the_path_stands_in_for_one_that_cannot_run(tmp_path, monkeypatch):
    """As on Apple Silicon, where the bundled program is for another processor."""
    working, find = backends._cbc_program(), backends._cbc_program.__wrapped__
    (foreign := tmp_path / "foreign").write_bytes(b"\xcf\xfa\xed\xfe")
    foreign.chmod(0o755)
    monkeypatch.setattr(pulp, "PULP_CBC_CMD", SimpleNamespace(pulp_cbc_path=foreign), raising=False)
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(InputError, match="no `cbc` on the path"):
        find()
    (tmp_path / "cbc").symlink_to(working)
    assert find() == str(tmp_path / "cbc")


def test_the_bundled_scenario_has_the_same_cost_by_cbc_as_by_auto():
    results = windsim.run(windsim.load_scenario("aomo_by_cbc"), replications=1)
    auto, cbc = (own for _, own in results.decisions.groupby("policy"))
    assert set(cbc["method"]) == {"cbc"} and "cbc" not in set(auto["method"])
    assert cbc["objective"].tolist() == pytest.approx(auto["objective"].tolist(), rel=1e-6)


def test_missing_highspy_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "highspy", None)
    with pytest.raises(InputError, match="pip install highspy"):
        solve_visits(small_visits(0), Settings("highs"))
    with pytest.raises(InputError, match="pip install highspy"):
        solve_renewals(fleet(0), Settings("highs"))


@pytest.mark.slow_except("auto")
@pytest.mark.parametrize("solver", SOLVERS)
def test_the_node_limit_gives_a_sound_plan_and_says_so(solver):
    problem = farm(1, (30,), capacity=7, periods=40)
    plan = solve_visits(problem, Settings(solver, gap=0, node_limit=1))
    assert plan.solve.status == "node_limit"
    assert visit_plan_cost(problem, plan.period) == pytest.approx(plan.solve.objective)
    assert plan.solve.bound <= solve_visits(problem).solve.objective


def test_the_clock_limit_gives_a_sound_plan_and_says_so():
    problem = farm(0, capacity=10)
    plan = solve_visits(problem, Settings(time_limit=1e-9))
    assert plan.solve.status == "time_limit"
    assert visit_plan_cost(problem, plan.period) == pytest.approx(plan.solve.objective)


@pytest.mark.parametrize("solver", SOLVERS)
def test_running_out_of_time_with_no_plan_is_an_error(solver):
    problem = fleet(0, labour=2, duration=3, periods=60)
    with pytest.raises(SolverError, match="time_limit"):
        solve_renewals(problem, Settings(solver, time_limit=1e-9))


@pytest.mark.parametrize(
    "setting", [{"solver": "cbcc"}, {"gap": -1}, {"gap": 1}, {"node_limit": 0}, {"time_limit": 0}]
)
def test_senseless_settings_are_refused(setting):
    with pytest.raises(InputError, match=next(iter(setting))):
        Settings(**setting)
