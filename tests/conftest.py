import sys
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings

from windsim.cli import main

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


class Finished(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def cli(tmp_path, monkeypatch, capsys):
    """Runs a command in an empty folder. A traceback fails the test."""
    monkeypatch.chdir(tmp_path)

    def command(*arguments):
        monkeypatch.setattr(sys, "argv", ["windsim", *map(str, arguments)])
        with pytest.raises(SystemExit) as stopped:
            main()
        return Finished(stopped.value.code, *capsys.readouterr())

    return command


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    """Of a real scheduler and two worker processes, each in a folder of its own."""
    distributed = pytest.importorskip("distributed")
    from dask_processes import scheduler, worker

    home = tmp_path_factory.mktemp("cluster")
    with (
        scheduler(home / "scheduler") as (address, _),
        worker(home / "first", address),
        worker(home / "second", address),
        distributed.Client(address, set_as_default=False) as client,
    ):
        client.wait_for_workers(2, timeout=120)
        yield client
