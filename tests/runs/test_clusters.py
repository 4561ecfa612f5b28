"""Executors and Dask give the numbers of a local run. Dask listens on 127.0.0.1 alone."""

import gc
import multiprocessing
import os
import shutil
import socket
import sys
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path

import pytest
from dask_processes import scheduler, worker
from farms import write
from mishaps import MINE, Desk, assert_same, until

import windsim
from windsim.loading.load import load_and_check
from windsim.runs.results_builder import FRESH_ERRORS_NOTE
from windsim.runs.runner import ReplicationRunner
from windsim.runs.workers import cluster

distributed = pytest.importorskip("distributed")
WEATHER = {
    "turbines.t.hub_height": "50 m",
    "sites.site.weather": {"file": "west_texas", "column": "wind_speed_50m"},
}


@pytest.fixture
def desk(tmp_path):
    return Desk(tmp_path)


@pytest.mark.slow
def test_a_users_policy_file_gives_the_same_numbers_on_dask(cli, desk, client):
    status, _, err = cli(*desk.command, "--scheduler", client.scheduler.address)
    assert (status, err) == (0, f"note: {FRESH_ERRORS_NOTE}\n")
    assert str(os.getpid()) not in {pid for pid, _ in desk.diary()}
    desk.assert_unbroken()


@pytest.mark.slow
def test_workers_need_no_files_and_are_sent_each_thing_once(desk, client, monkeypatch):
    inputs = desk.home / "inputs"
    inputs.mkdir()
    for file in (desk.file, desk.home / "mine.py", windsim.inputs.bundled.weather()["west_texas"]):
        shutil.copy(file, inputs)
    write(inputs, "LIMIT = 0.8\n", "limits_of_mine.py")
    weather = WEATHER | {"sites.site.weather.file": str(inputs / "west_texas.csv.gz")}
    studies = [load_and_check(inputs / "farm.yaml", weather | {"seed": seed}) for seed in (1, 2, 3)]
    with ReplicationRunner() as runner:
        local = runner.run(studies)
    shutil.rmtree(inputs)

    sizes, submit = [], client.submit

    def watched(function, *arguments, **options):
        sizes.extend(len(argument) for argument in arguments if isinstance(argument, bytes))
        return submit(function, *arguments, **options)

    monkeypatch.setattr(client, "submit", watched)
    desk.ran()
    with ReplicationRunner(executor=client) as runner:
        for results, expected in zip(runner.run(studies), local, strict=True):
            assert_same(results, expected)
    assert len({pid for pid, _ in desk.diary()}) == 2
    assert sum(size > 100_000 for size in sizes) == 1
    fetched = client.run(lambda dask_worker: list(dask_worker.transfer_incoming_log))
    for log in fetched.values():
        assert sum(size > 100_000 for entry in log for size in entry["keys"].values()) <= 1


@pytest.mark.slow
def test_a_cluster_that_outlives_an_edit_runs_the_new_code(desk, client):
    for limit in (0.9, 0.1, 0.9):
        write(desk.home, f"LIMIT = {limit}\n", "limits_of_mine.py")
        assert_same(desk.run(executor=client), desk.run())


@pytest.mark.slow
def test_a_notebooks_class_runs_on_dask(desk, client, monkeypatch):
    main = type(sys)("__main__")
    monkeypatch.setitem(sys.modules, "__main__", main)
    exec(MINE.replace("from limits_of_mine import LIMIT", "LIMIT = 0.9"), vars(main))
    results = desk.run(
        {"policies.mine": desk.data["policies"]["mine"] | {"type": "__main__:Mine"}},
        executor=client,
    )
    assert results.replications.equals(desk.unbroken.replications)


@pytest.mark.slow
def test_a_policys_error_comes_back_with_its_line(cli, desk, client):
    write(desk.home, MINE.replace("days=60", "days=-1"), "mine.py")
    status, _, err = cli(*desk.command, "--scheduler", client.scheduler.address)
    assert status == 2 and "policy 'mine'" in err and "farm.survival(days=-1)" in err


@pytest.mark.slow
def test_another_version_on_the_workers_is_refused(cli, desk, client, monkeypatch):
    monkeypatch.setattr(cluster, "software_version", lambda: "windsim 99")
    status, _, err = cli(*desk.command, "--scheduler", client.scheduler.address)
    assert status == 2 and "here:   windsim 99" in err
    assert f"worker: windsim {windsim.__version__}" in err


def test_a_scheduler_that_does_not_answer(cli, desk, monkeypatch):
    monkeypatch.setattr(cluster, "_SECONDS_TO_CONNECT", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        status, _, err = cli(*desk.command, "--scheduler", address)
    assert status == 2 and f"no Dask scheduler answers at '{address}'" in err
    assert not desk.out.exists()


def test_an_address_needs_a_host_and_a_port_and_dask(cli, desk, monkeypatch):
    for address in ("", "8786", "tcp://:8786"):
        assert "is not a host and a port" in cli(*desk.command, "--scheduler", address).err
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert "pip install 'windsim[dask]'" in cli(*desk.command, "--scheduler", "").err


@pytest.mark.slow
@pytest.mark.skipif(os.name != "posix", reason="sends signals")
def test_late_workers_a_dead_worker_and_a_lost_scheduler(cli, desk):
    desk.plant("die", 1)
    with scheduler(desk.home / "scheduler") as (address, head), ExitStack() as stack:
        first = desk.start("--scheduler", address)
        stack.callback(first.kill)
        assert "no workers" in first.stderr.readline()
        for name in "ab":
            stack.enter_context(worker(desk.home / name, address))
        first.communicate(timeout=120)
        assert first.returncode == 0 and desk.ran().count(desk.runs[1]) == 2
        desk.assert_unbroken()

        shutil.rmtree(desk.out)
        desk.plant("hang", 5)
        second = desk.start("--scheduler", address)
        stack.callback(second.kill)
        until(lambda: desk.runs[5] in str(desk.diary()))
        head.kill()
        _, err = second.communicate(timeout=120)
    assert second.returncode == 1 and "the Dask scheduler has gone" in err
    assert "Traceback" not in err, err


@pytest.mark.slow
def test_threads_give_the_same_numbers_under_every_built_in_policy():
    changes = {"sites.mesa.count": 4, "duration": "1 year", "replications": 3}
    scenario, before = windsim.load_scenario("west_texas", changes), gc.get_threshold()
    with ThreadPoolExecutor(4) as threads:
        assert_same(windsim.run(scenario, executor=threads), windsim.run(scenario))
    assert gc.get_threshold() == before


@pytest.mark.slow
def test_fresh_processes_are_sent_all_that_they_need(desk):
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        assert_same(desk.run(WEATHER, executor=pool), desk.run(WEATHER))
        assert pool.submit(Path.cwd).result() == Path.cwd()


@pytest.mark.slow
@pytest.mark.parametrize("method", sorted({*multiprocessing.get_all_start_methods()} - {"fork"}))
def test_local_workers_need_not_be_forked(desk, method):
    before = multiprocessing.get_start_method()
    multiprocessing.set_start_method(method, force=True)
    try:
        desk.assert_unbroken(desk.run(jobs=2, folder=desk.out))
    finally:
        multiprocessing.set_start_method(before, force=True)


@pytest.mark.skipif(os.name != "posix", reason="sends signals")
def test_an_executor_that_breaks_loses_nothing(desk):
    desk.plant("die", 4)
    with ProcessPoolExecutor(1) as pool, pytest.raises(BrokenExecutor):
        desk.run(executor=pool, folder=desk.out)
    desk.ran()
    desk.assert_unbroken(desk.run(folder=desk.out))
    assert desk.runs[0] not in desk.ran()


def test_a_scheduler_in_this_process_gives_the_same_numbers(cli, desk):
    with distributed.LocalCluster(
        n_workers=1,
        threads_per_worker=1,
        processes=False,
        protocol="tcp://",
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
    ) as local:
        assert cli(*desk.command, "--scheduler", local.scheduler_address).status == 0
    assert sorted(desk.ran()) == sorted(desk.runs)
    desk.assert_unbroken()
