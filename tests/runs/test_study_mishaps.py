"""Sweeps and searches that are killed, or sent to a cluster, end with the same files."""

import os

import pytest
from mishaps import Desk, is_running, until
from test_clusters import client  # noqa: F401

COMMANDS = {
    "sweep": ("--vary", "market.price=1,5", "--vary", "crews.crane.count=1,2", "--replications", 3),
    "tune": ("--policy", "mine", "--range", "decide_every=10 days..90 days", "--budget", 24),
}


class LoadedScenario(Desk):
    def __init__(self, home, kind):
        super().__init__(home)
        self.arguments = (kind, self.file, *COMMANDS[kind], "--no-report")

    @property
    def command(self):
        return *self.arguments, "--out", self.out

    def files(self, name="out"):
        return {file.name: file.read_bytes() for file in (self.home / name).glob("[!.]*")}


@pytest.fixture(params=COMMANDS)
def loaded(request, tmp_path, cli):
    loaded = LoadedScenario(tmp_path, request.param)
    assert cli(*loaded.arguments, "--out", "whole", "--jobs", 1).status == 0
    loaded.runs = loaded.ran()
    return loaded


@pytest.mark.skipif(os.name != "posix", reason="sends signals")
@pytest.mark.slow
def test_a_killed_study_goes_on_to_the_same_numbers(cli, loaded):
    # The first replication of all that is reached only after others are finished.
    reached = next(
        n for n, run in enumerate(loaded.runs) if run == list(dict.fromkeys(loaded.runs))[2]
    )
    (hang,) = loaded.plant("hang", reached)
    process = loaded.start("--jobs", 1)
    try:
        until(lambda: len(loaded.diary()) == reached + 1)
    finally:
        process.kill()
        process.communicate()
    until(lambda: not any(is_running(pid) for pid, _ in loaded.diary()))
    hang.unlink()
    assert not loaded.files() and len(loaded.ran()) == reached + 1

    status, _, err = cli(*loaded.command, "--jobs", 2)
    assert status == 0 and "Resuming" in err
    assert sorted(loaded.ran()) == sorted(loaded.runs[reached:])
    assert loaded.files() == loaded.files("whole")


@pytest.mark.slow
def test_a_study_on_dask_gives_the_same_numbers(cli, loaded, client):  # noqa: F811
    assert cli(*loaded.command, "--scheduler", client.scheduler.address).status == 0
    assert str(os.getpid()) not in {pid for pid, _ in loaded.diary()}
    assert loaded.files() == loaded.files("whole")


def test_a_policy_that_a_sweep_does_not_touch_is_run_once(cli, tmp_path):
    desk = Desk(tmp_path)
    vary = ("--vary", "policies.reactive.monitors=none,perfect", "--no-report", "--jobs", 1)
    assert cli("sweep", desk.file, *vary).status == 0
    assert desk.ran() == desk.runs
