"""Sweeps and searches that are killed, or sent to a cluster, end with the same files."""

import os

import pytest
from mishaps import Desk, is_running, until

COMMANDS = {
    "sweep": ("--vary", "market.price=1,5", "--vary", "crews.crane.count=1,2", "--replications", 3),
    "tune": ("--policy", "mine", "--range", "decide_every=10 days..90 days", "--budget", 24),
}


class Study(Desk):
    def __init__(self, home, kind):
        super().__init__(home)
        self.arguments = (kind, self.file, *COMMANDS[kind], "--no-report")

    @property
    def command(self):
        return *self.arguments, "--out", self.out

    def files(self, name="out"):
        return {file.name: file.read_bytes() for file in (self.home / name).glob("[!.]*")}


@pytest.fixture(params=COMMANDS)
def study(request, tmp_path, cli):
    study = Study(tmp_path, request.param)
    assert cli(*study.arguments, "--out", "whole", "--jobs", 1).status == 0
    study.runs = study.ran()
    return study


@pytest.mark.skipif(os.name != "posix", reason="sends signals")
@pytest.mark.slow
def test_a_killed_study_goes_on_to_the_same_numbers(cli, study):
    # The first replication of all that is reached only after others are finished.
    reached = next(
        n for n, run in enumerate(study.runs) if run == list(dict.fromkeys(study.runs))[2]
    )
    (hang,) = study.plant("hang", reached)
    process = study.start("--jobs", 1)
    try:
        until(lambda: len(study.diary()) == reached + 1)
    finally:
        process.kill()
        process.communicate()
    until(lambda: not any(is_running(pid) for pid, _ in study.diary()))
    hang.unlink()
    assert not study.files() and len(study.ran()) == reached + 1

    status, _, err = cli(*study.command, "--jobs", 2)
    assert status == 0 and "Resuming" in err
    assert sorted(study.ran()) == sorted(study.runs[reached:])
    assert study.files() == study.files("whole")


@pytest.mark.slow
def test_a_study_on_dask_gives_the_same_numbers(cli, study, client):
    assert cli(*study.command, "--scheduler", client.scheduler.address).status == 0
    assert str(os.getpid()) not in {pid for pid, _ in study.diary()}
    assert study.files() == study.files("whole")


def test_a_policy_that_a_sweep_does_not_touch_is_run_once(cli, tmp_path):
    desk = Desk(tmp_path)
    vary = ("--vary", "policies.reactive.monitors=none,perfect", "--no-report", "--jobs", 1)
    assert cli("sweep", desk.file, *vary).status == 0
    assert desk.ran() == desk.runs
