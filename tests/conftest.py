import gc
import os
import sys
from functools import cache
from pathlib import Path
from typing import NamedTuple

import pytest
import typer.main
from hypothesis import HealthCheck, settings

from windsim.cli import main

# NumPy reads these as it is imported. Its idle threads would spin, and fight the other tests.
for library in ("OPENBLAS", "MKL", "OMP"):
    os.environ.setdefault(f"{library}_NUM_THREADS", "1")

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


# Typer would build its parser again for every command that a test runs.
build_parser_once = cache(typer.main.get_command)


@pytest.hookimpl(wrapper=True)
def pytest_collection():
    """Importing leaves little garbage, so looking for it then is wasted."""
    gc.disable()
    try:
        return (yield)
    finally:
        gc.freeze()
        gc.enable()


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    """Marks the cases that `slow_except` does not name. It names whole parts of a case's id."""
    wanted, matched = set(), set()
    for item in items:
        if mark := item.get_closest_marker("slow_except"):
            named = {(item.originalname, part) for part in mark.args}
            own = {(test, part) for test, part in named if f"-{part}-" in f"-{item.callspec.id}-"}
            wanted |= named
            matched |= own
            if not own:
                item.add_marker(pytest.mark.slow)
    has_every_case = not config.getoption("lf", False) and "[" not in "".join(config.args)
    if has_every_case and wanted - matched:
        raise pytest.UsageError(f"slow_except names no case: {sorted(wanted - matched)}")


@pytest.fixture(autouse=True, scope="module")
def _spare_the_garbage_collector():
    """What outlives a module, such as the libraries that it imported, is not searched again."""
    yield
    gc.collect()
    gc.freeze()


@pytest.fixture(autouse=True)
def _forget_users_policies(tmp_path_factory):
    """Loading a policy rereads the files of all earlier ones, which would slow each later test."""
    from windsim.policies import code, registry

    searched_before = set(registry._searched)
    yield
    temporary = tmp_path_factory.getbasetemp()
    code.forget(lambda source: Path(source.path).is_relative_to(temporary))
    code._current.clear()
    added = registry._searched - searched_before
    registry._searched -= added
    sys.path[:] = [folder for folder in sys.path if folder not in added]


@pytest.fixture(params=["blank", pytest.param("drawn", marks=pytest.mark.slow)])
def blank_figures(request, monkeypatch):
    """For a test that reads only a page's words. Figures are plotted, but not laid out or saved.

    A slow case of the same test draws them in full.
    """
    if request.param == "blank":
        monkeypatch.setattr(
            "matplotlib.figure.Figure.savefig", lambda _, file, **options: file.write(b"<svg/>")
        )


class Finished(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def cli(tmp_path, monkeypatch, capsys):
    """Runs a command in an empty folder. A traceback fails the test."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(typer.main, "get_command", build_parser_once)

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
