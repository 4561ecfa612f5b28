"""Nothing is lost: kills, dead workers, damage and changed inputs."""

import importlib
import multiprocessing
import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import datetime

import numpy as np
import pytest
from farms import gearboxes, run, weather_file, write
from hypothesis import given
from hypothesis import strategies as st
from mishaps import MINE, Desk, assert_same, is_running, until

import windsim
from windsim.engine.world.fleet_state import FleetState
from windsim.loading.load import load_and_check
from windsim.runs.runner import ReplicationRunner
from windsim.runs.storage import fingerprint
from windsim.runs.storage.checkpoint import CHECKPOINT_FILE, CheckpointFile
from windsim.runs.storage.result_files import FILES
from windsim.runs.workers import run_spec

posix = pytest.mark.skipif(os.name != "posix", reason="sends signals")


@pytest.fixture
def desk(tmp_path):
    return Desk(tmp_path)


def stored(desk):
    path = desk.out / CHECKPOINT_FILE
    return path.read_bytes().count(b"\n") if path.exists() else 0


@pytest.fixture(params=["usual", pytest.param("spawn", marks=pytest.mark.slow)])
def each_start_method(request, tmp_path_factory, monkeypatch):
    """`spawn` is that of Windows and macOS. It is set here, and in any Python started from here."""
    usual = multiprocessing.get_start_method()
    if request.param == "spawn":
        multiprocessing.set_start_method("spawn", force=True)
        code = "import multiprocessing; multiprocessing.set_start_method('spawn', force=True)"
        folder = write(tmp_path_factory.mktemp("spawn"), code, "sitecustomize.py").parent
        monkeypatch.setenv("PYTHONPATH", str(folder), prepend=os.pathsep)
    yield
    multiprocessing.set_start_method(usual, force=True)


@pytest.mark.usefixtures("each_start_method")
@pytest.mark.slow_except("SIGINT-2-False")
@posix
@pytest.mark.parametrize(
    ("stop", "jobs", "stubborn"),
    [
        ("SIGKILL", 2, True),
        ("SIGINT", 2, False),
        *(
            pytest.param(*case, marks=pytest.mark.slow)
            for case in (("SIGKILL", 1, False), ("SIGINT", 2, True), ("SIGTERM", 1, False))
        ),
    ],
)
def test_a_stopped_run_leaves_no_worker_and_goes_on(cli, desk, stop, jobs, stubborn):
    hangs = desk.plant("hang", 3, 4)
    if stubborn:
        write(desk.home, "", "stubborn")
    process = desk.start("--jobs", jobs)
    try:
        until(lambda: len(desk.diary()) == 3 + jobs and stored(desk) == 6 + jobs)
        status, _, err = cli(*desk.command)
        assert status == 2 and "another windsim run is writing to this folder" in err
        process.send_signal(getattr(signal, stop))
        _, err = process.communicate(timeout=60)
        until(lambda: not any(is_running(pid) for pid, _ in desk.diary()))
    finally:
        process.kill()
        for hang in hangs:
            hang.unlink()
    assert process.returncode != 0 and "Traceback" not in err
    assert ("the same command goes on" in err) == (stop != "SIGKILL")

    desk.ran()
    status, _, err = cli(*desk.command, "--jobs", 3 - jobs)
    assert status == 0 and f"going on from the runs stored in out, where {6 + jobs}" in err
    assert sorted(desk.ran()) == sorted(desk.runs[3:])
    desk.assert_unbroken()
    assert {f.name for f in desk.out.iterdir()} == {*FILES, CHECKPOINT_FILE, ".windsim-files.json"}


@posix
@pytest.mark.usefixtures("each_start_method")
def test_a_dead_workers_run_is_repeated_and_no_other(cli, desk):
    desk.plant("die", 2)
    status, _, err = cli(*desk.command, "--jobs", 2)
    assert status == 0 and "died (signal 9) while running policy 'mine' in replication 3" in err
    assert sorted(desk.ran()) == sorted([*desk.runs, desk.runs[2]])
    desk.assert_unbroken()
    assert not multiprocessing.active_children()


@posix
@pytest.mark.usefixtures("each_start_method")
def test_a_run_that_kills_every_worker_is_given_up(cli, desk):
    desk.plant("die", 2)
    write(desk.home, "", "always")
    status, _, err = cli(*desk.command, "--jobs", 2)
    assert status == 1 and "3 workers in a row died" in err and "replication 3" in err
    assert desk.ran().count(desk.runs[2]) == 3
    assert not multiprocessing.active_children()


@pytest.mark.slow
def test_a_stop_in_the_middle_of_a_long_reply_does_not_hang(desk):
    """Workers that share a pipe leave their parent waiting for the rest of such a reply."""
    talkative = "    def records(self):\n        return {'noise': os.urandom(300_000).hex()}\n"
    write(desk.home, MINE + talkative, "mine.py")
    entry = desk.data["policies"]["mine"] | {"type": f"{desk.home}/mine.py:Mine"}
    policies = {f"policies.p{n}": entry | {"decide_every": f"{31 + n} days"} for n in range(3)}

    def interrupt(done, total):
        if done == 2:
            raise KeyboardInterrupt

    for _ in range(3):
        with pytest.raises(KeyboardInterrupt):
            desk.run(policies, jobs=3, progress=interrupt)
        assert not multiprocessing.active_children()


@pytest.mark.slow_except("flip")
@pytest.mark.parametrize("damage", ["cut", "flip"])
def test_a_damaged_piece_is_redone_and_no_other(cli, desk, damage):
    cli(*desk.command, "--jobs", 1)
    desk.ran()
    data = bytearray((desk.out / CHECKPOINT_FILE).read_bytes())
    if damage == "cut":
        del data[-40:]
    else:
        data[data.index(b"\n", data.index(b"\n") + 1) - 99] ^= 1
    (desk.out / CHECKPOINT_FILE).write_bytes(data)
    status, _, err = cli(*desk.command, "--jobs", 1)
    assert status == 0 and "cut short or damaged" in err and "11 of the 12" in err
    assert desk.ran() == [desk.runs[-1 if damage == "cut" else 0]]
    desk.assert_unbroken()
    assert stored(desk) == 12


@pytest.mark.slow_except("summary.json")
@pytest.mark.parametrize("name", ["replications.csv", "summary.json", ".windsim-files.json"])
def test_a_result_file_cut_short_is_written_again(cli, desk, name):
    cli(*desk.command, "--jobs", 1)
    desk.ran()
    os.truncate(desk.out / name, 200)
    assert (cli(*desk.command).status, desk.ran()) == (0, [])
    desk.assert_unbroken()


@given(st.lists(st.binary(max_size=30), min_size=1, max_size=5), st.data())
def test_a_journal_cut_anywhere_keeps_exactly_its_whole_pieces(tmp_path_factory, pieces, data):
    folder, ends = tmp_path_factory.mktemp("cut"), []
    journal = CheckpointFile(folder)
    for n, piece in enumerate(pieces):
        journal.add(str(n), piece)
        ends.append((folder / CHECKPOINT_FILE).stat().st_size)
    journal.close()
    os.truncate(folder / CHECKPOINT_FILE, cut := data.draw(st.integers(0, ends[-1])))
    for _ in range(2):
        journal = CheckpointFile(folder)
        journal.add("later", b"!")
        kept = [journal.read(key) for key in (*"01234", "later") if key in journal]
        journal.close()
        assert kept == [*(p for p, end in zip(pieces, ends, strict=True) if end <= cut), b"!"]


@pytest.mark.slow
@posix
def test_a_full_disk_is_named_and_what_fitted_is_kept(cli, desk):
    import resource

    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    limited = f"import resource; resource.setrlimit({resource.RLIMIT_FSIZE}, (9000, {before[1]}))"
    code = f"{limited}; import windsim.cli; windsim.cli.main()"
    line = [sys.executable, "-B", "-c", code, *map(str, desk.command)]
    ended = subprocess.run(line, capture_output=True, text=True)
    assert ended.returncode == 1 and "out: the disk is full" in ended.stderr
    assert "Traceback" not in ended.stderr and 0 < (kept := stored(desk)) < 12
    assert f"{kept} of the 12" in cli(*desk.command).err
    desk.assert_unbroken()


def test_more_replications_and_other_policies_reuse_what_is_stored(desk):
    desk.run(folder=desk.out, policies=["mine"], replications=4)
    desk.run(folder=desk.out, policies=["reactive"])
    desk.ran()
    desk.data["policies"]["tian"] = {"type": "tian_thresholds", "monitors": "perfect"}
    write(desk.home, desk.data | {"name": "Renamed"})
    resumed = desk.run(folder=desk.out)
    assert desk.ran() == desk.runs[4:]
    assert_same(resumed, desk.run())


def test_from_a_state_another_policys_monitors_count(desk):
    def key(state, **other):
        loaded = load_and_check(desk.file, {"policies.other": {"type": "reactive", **other}})
        loaded = replace(loaded, case=replace(loaded.case, state=state))
        return run_spec.PolicyPreparer().prepare(loaded, loaded.configured_policies[0]).key

    state = FleetState(datetime(2000, 1, 1), {})
    assert key(None) == key(None, monitors="perfect")
    assert key(state) == key(state) != key(state, monitors="perfect")


def edit(path, old, new):
    """Keeps the size and the time, which is all that a lazy check would look at."""
    before = path.stat()
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))


@pytest.mark.slow_except("9000", "limits_of_mine.py")
@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        ("farm.yaml", "9000", "9001"),
        ("farm.yaml", "30 days", "31 days"),
        ("mine.py", "days=60", "days=90"),
        ("limits_of_mine.py", "0.9", "0.1"),
    ],
)
def test_nothing_stale_is_reused(desk, file, old, new):
    desk.run(folder=desk.out)
    desk.ran()
    edit(desk.home / file, old, new)
    changed = desk.run(folder=desk.out)
    assert desk.ran() == desk.runs
    assert not changed.replications.equals(desk.unbroken.replications)
    assert_same(changed, desk.run())
    assert stored(desk) == (18 if old == "30 days" else 12)


def test_changed_weather_or_windsim_starts_afresh(cli, desk, monkeypatch):
    def note():
        return cli(*desk.command, "--jobs", 1, "--set", "duration=2 days").err

    desk.data["sites"]["site"]["weather"] = {"file": "weather.csv"}
    write(desk.home, desk.data)
    weather_file(desk.home, [8] * 48)
    assert "stored" not in note() and "Resuming" in note()
    weather_file(desk.home, [8] * 47 + [10])
    assert "Starting afresh" in note() and "Resuming" in note()
    monkeypatch.setattr(run_spec, "software_version", lambda: "another")
    assert "Starting afresh" in note()


def test_windsims_own_text_is_part_of_its_build(tmp_path, monkeypatch):
    monkeypatch.setattr(fingerprint, "__file__", str(tmp_path / "runs/storage/fingerprint.py"))
    builds = []
    for text in (b"x = 1\n", b"x = 1\r\n", b"x = 2\n"):
        (tmp_path / "luck.py").write_bytes(text)
        builds.append(fingerprint.software_version.__wrapped__())
    assert builds[0] == builds[1] != builds[2]


PACKAGED = """
from pydantic import FilePath
from windsim import Policy

class Mine(Policy):
    class Params(Policy.Params):
        table: FilePath | None = None

    def decide(self, farm):
        from ..rules import late
        self.log.append({"seen": late.N + int(self.params.table.read_text())})
        return []
"""


@pytest.mark.parametrize("kind", ["kit_of_mine.deep.policy:Mine", "clever"])
def test_a_packages_late_imports_and_its_input_files_count(tmp_path, monkeypatch, kind):
    home = tmp_path / "site-packages"
    for name, text in {
        "kit_of_mine/__init__.py": "",
        "kit_of_mine/deep/policy.py": PACKAGED,
        "kit_of_mine/rules/late.py": "N = 1",
        "kit-1.0.dist-info/METADATA": "Name: kit\nVersion: 1.0\n",
        "kit-1.0.dist-info/entry_points.txt": "[windsim.policies]\n"
        "clever = kit_of_mine.deep.policy:Mine\n",
        "table": "10",
    }.items():
        (home / name).parent.mkdir(parents=True, exist_ok=True)
        write(home, text, name)
    monkeypatch.syspath_prepend(home)
    policies = {"p": {"type": kind, "table": str(home / "table")}}
    file = write(tmp_path, gearboxes(policies=policies, replications=1, duration="1 day"))

    def seen():
        return windsim.run(windsim.load_scenario(file), folder=tmp_path / "out").decisions["seen"][
            0
        ]

    assert seen() == 11
    edit(home / "kit_of_mine/rules/late.py", "1", "2")
    assert seen() == 12
    edit(home / "table", "10", "20")
    assert seen() == 22
    (home / "kit_of_mine/__init__.py").unlink()


def test_a_module_edited_after_the_user_imported_it_is_not_stored_as_new(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "dont_write_bytecode", False)
    monkeypatch.syspath_prepend(tmp_path)
    code = PACKAGED[: PACKAGED.index("        from ..rules")] + "        self.log += [{'n': N}]\n"
    write(tmp_path, f"{code}        return []\nN = 1", "early_of_mine.py")
    importlib.import_module("early_of_mine")
    write(tmp_path, f"{code}        return []\nN = 22", "early_of_mine.py")
    data = gearboxes(policies={"p": {"type": "early_of_mine:Mine"}}, duration="1 day")
    for running in (1, 22):
        assert set(run(data, folder=tmp_path / "out").decisions["n"]) == {running}
        del sys.modules["early_of_mine"]


@pytest.mark.slow
def test_two_policies_may_each_have_a_neighbour_of_one_name(desk):
    (other := desk.home / "other").mkdir()
    write(other, MINE, "mine.py")
    write(other, "LIMIT = 0.0\n", "limits_of_mine.py")
    idle = desk.data["policies"]["mine"] | {"type": f"{other}/mine.py:Mine"}
    results = desk.run({"policies.idle": idle}, jobs=2)
    jobs = [results.estimate(p, "preventive_jobs").mean for p in ("mine", "idle")]
    assert jobs[0] > jobs[1] == 0


def test_saving_refuses_a_folder_in_use(desk):
    with ReplicationRunner(folder=desk.out), ThreadPoolExecutor(1) as elsewhere:
        refused = elsewhere.submit(windsim.save, desk.unbroken, desk.out, report=False)
        assert "another windsim run" in str(refused.exception())
    assert not desk.out.exists()


def test_candidates_share_the_store_and_the_luck_of_a_run(desk):
    loaded = load_and_check(desk.file, {})
    changes = ({"policies.mine.decide_every": days} for days in ("90 days", "30 days"))
    candidates = [load_and_check(desk.file, change).configured_policies[1] for change in changes]
    for expected in (4, 0):
        with ReplicationRunner(jobs=2, folder=desk.out) as runner:
            seldom, same = runner.metrics(loaded, candidates, [4, 1])
        assert len(desk.ran()) == expected
    rows = desk.unbroken.replications.query("policy == 'mine'")
    assert same["net_profit"].tolist() == rows["net_profit"].iloc[[4, 1]].tolist()
    assert not np.array_equal(seldom["net_profit"], same["net_profit"])


@pytest.mark.slow
def test_a_case_has_the_same_key_in_another_process():
    """A case that could not be hashed would run, but would never resume."""
    names = ["west_texas", "offshore_ppa"]
    code = (
        "import sys; from windsim.loading.load import load_and_check as load;"
        "from windsim.runs.workers.run_spec import PolicyPreparer;"
        "print([PolicyPreparer().prepare(s, c).key for n in sys.argv[1:] for s in [load(n, {})]"
        " for c in s.configured_policies])"
    )
    line = [sys.executable, "-c", code, *names]
    theirs = subprocess.run(line, capture_output=True, text=True, check=True)
    studies = [load_and_check(name, {}) for name in names]
    ours = [
        run_spec.PolicyPreparer().prepare(s, c).key for s in studies for c in s.configured_policies
    ]
    assert theirs.stdout.strip() == str(ours)
