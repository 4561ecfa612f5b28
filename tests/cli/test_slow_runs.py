"""A run that takes long is named by its policy, on the progress line and after Ctrl-C."""

import os
import select
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from farms import farm, write

import windsim
from windsim.loading.load import load_and_check
from windsim.runs.runner import ReplicationRunner
from windsim.runs.workers import active_runs

STUCK = """
import time
from pathlib import Path

from windsim import Policy


class Stuck(Policy):
    def decide(self, farm):
        deadline = time.monotonic() + 60
        while not Path(__file__).with_name("go").exists() and time.monotonic() < deadline:
            time.sleep(0.01)
        return []
"""


@pytest.fixture
def scenario(tmp_path):
    write(tmp_path, STUCK, "stuck.py")
    policies = {"quick": {"type": "reactive"}, "[slow]": {"type": "stuck.py:Stuck"}}
    part = {"wear": {"model": "weibull", "rate": "1 / year"}}
    yield write(tmp_path, farm({"p": part}, policies=policies, duration="1 day"))
    (tmp_path / "go").touch()


@pytest.fixture(params=["here", "processes", "threads", "dask"])
def workers(request):
    if request.param == "threads":
        with ThreadPoolExecutor(1) as pool:
            yield {"executor": pool}
    elif request.param == "dask":
        distributed = pytest.importorskip("distributed")
        local = {"processes": False, "n_workers": 1, "dashboard_address": None, "host": "127.0.0.1"}
        with distributed.Client(**local, threads_per_worker=2, protocol="tcp://") as client:
            yield {"executor": client}
    else:
        yield {"jobs": 1 if request.param == "here" else 2}


def test_the_slow_policy_is_reported_until_it_ends(scenario, workers, monkeypatch):
    monkeypatch.setattr(active_runs, "SLOW_SECONDS", 0.5)
    reports = []

    def on_slow(seconds):
        reports.append(seconds)
        if list(seconds) == ["[slow]"]:
            scenario.with_name("go").touch()

    with ReplicationRunner(on_slow=on_slow, **workers) as runner:
        runner.run([load_and_check(scenario, {})])
    assert reports[-2]["[slow]"] >= 0.5 and reports[-1] == {}


def test_no_thread_outlives_its_run(scenario):
    scenario.with_name("go").touch()
    before, counts = threading.active_count(), []
    with ReplicationRunner(
        on_slow=print, progress=lambda *_: counts.append(threading.active_count())
    ) as runner:
        runner.run([load_and_check(scenario, {})])
    assert len(counts) == 2 and max(counts) <= before


def test_an_interrupt_between_runs_names_no_policy(scenario, capsys):
    def interrupt(done, total):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        windsim.run(windsim.load_scenario(scenario), progress=interrupt)
    assert "running" not in capsys.readouterr().err


def read_until(terminal, words):
    seen = b""
    while words.encode() not in seen:
        assert select.select([terminal], [], [], 60)[0], seen
        seen += os.read(terminal, 4096)


@pytest.mark.slow
@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
@pytest.mark.parametrize("jobs", ["1", "2"])
def test_in_a_terminal_the_line_and_ctrl_c_name_the_policy(scenario, jobs):
    ours, theirs = os.openpty()
    process = subprocess.Popen(
        [sys.executable, "-m", "windsim", "run", scenario.name, "--jobs", jobs],
        cwd=scenario.parent,
        env=os.environ | {"TERM": "xterm", "COLUMNS": "80"},
        stderr=theirs,
        # A test runner in the background ignores the signal, and its children would too.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    try:
        read_until(ours, "running [slow] (")
        process.send_signal(signal.SIGINT)
        read_until(ours, "Stopped while running [slow]. Finished runs are stored")
    finally:
        process.kill()
        process.wait()
        os.close(ours)
        os.close(theirs)
