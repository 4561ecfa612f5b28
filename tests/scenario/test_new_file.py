"""A block that is given another file does not keep what described the old one."""

from itertools import permutations

import pytest
from farms import weather_file, write

import windsim
from windsim.inputs import bundled
from windsim.loading.load import load_and_check
from windsim.runs.results_builder import FRESH_ERRORS_NOTE
from windsim.scenario.loader import assemble

WEATHER = "sites.farm.weather"
LOST = "dropped: `wind_height: 50 m`, `shear: 0.22`"
SHORT = {"duration": "2 days", "replications": 1, "policies": {"p": {"type": "reactive"}}}


@pytest.fixture(autouse=True)
def mast(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    weather_file(tmp_path, [8] * 48, name="mast.csv")


def child(folder, weather, parent="starter", name="child.yaml"):
    return write(folder, f"extends: {parent}\nsites:\n  farm:\n    weather: {weather}\n", name)


def wind_and_notes(source, changes=()):
    loaded = load_and_check(source, SHORT | dict(changes))
    return loaded.case.climates[0].record.wind.mean(), "\n".join(loaded.notes)


def test_the_parents_height_and_shear_go_with_its_file(tmp_path):
    wind, notes = wind_and_notes(child(tmp_path, "{file: mast.csv}"))
    assert wind == 8
    assert f"child.yaml:4: {WEATHER}.file: " in notes and LOST in notes and "To keep" in notes


def test_a_height_given_again_is_kept_and_gets_the_default_shear(tmp_path):
    wind, notes = wind_and_notes(child(tmp_path, "{file: mast.csv, wind_height: 50 m}"))
    assert wind == pytest.approx(8 * 1.6**0.14)
    assert "dropped: `shear: 0.22`." in notes and "with no `shear`" in notes


@pytest.mark.parametrize(
    "weather",
    [
        "{file: mast.csv, wind_height: 10 m, shear: 0.1}",
        "{file: mast.csv, wind_height: null, shear: null}",
        "{file: west_texas}",
        "{file: [west_texas]}",
        "{wind_speed: 8 m/s}",
    ],
)
def test_no_note_where_nothing_is_lost_unasked(tmp_path, weather):
    assert "dropped" not in wind_and_notes(child(tmp_path, weather))[1]


def test_a_later_file_or_setting_may_give_the_keys_again(tmp_path):
    first = child(tmp_path, "{file: mast.csv}")
    second = child(tmp_path, "{wind_height: 80 m}", "child.yaml", "grandchild.yaml")
    assert "dropped: `shear: 0.22`." in wind_and_notes(second)[1]
    for change in ({WEATHER: {"file": "mast.csv"}}, {f"{WEATHER}.wind_speed": "8 m/s"}):
        assert "dropped" not in wind_and_notes(first, change)[1]


@pytest.mark.parametrize(("shear", "exponent"), [(0.3, 0.3), (None, 0.14)])
def test_settings_of_one_command_count_in_any_order(shear, exponent):
    given = {"file": "mast.csv", "wind_height": "40 m", "shear": shear}
    for keys in permutations(given):
        wind, notes = wind_and_notes("starter", {f"{WEATHER}.{k}": given[k] for k in keys})
        assert wind == pytest.approx(8 * 2**exponent) and "dropped" not in notes


def test_each_block_drops_its_meanings_and_keeps_its_selectors(tmp_path):
    stamps = {"time_zone": "UTC+1", "day_first": True}
    kept = {
        "sites.s.weather": {"column": "c", "station": "s", "wave_column": "w", "max_gap": "2 h"},
        "market": {"column": "c", "zone": "z", "max_gap": "2 h"},
        "turbines.t.power_curve": {"column": "c"},
    }
    weather, market, curve = ({"file": "a.csv", "unit": "u"} | keys for keys in kept.values())
    parent = {
        "sites": {"s": {"weather": weather | stamps | {"wind_height": "9 m", "shear": 0.1}}},
        "market": market | stamps,
        "turbines": {"t": {"power_curve": curve}},
    }
    document = assemble(write(tmp_path, parent), {f"{key}.file": "b.csv" for key in kept}, [])
    for key, selectors in kept.items():
        assert document.get(*key.split(".")) == {"file": str(tmp_path / "b.csv"), **selectors}
    assert ["`day_first: true`" in note for note in document.notes()] == [True, True, False]

    longer = assemble("farm.yaml", {"market.file": ["a.csv", "b.csv"]}, [])
    assert longer.get("market", "unit") == "u" and not list(longer.notes())


@pytest.mark.usefixtures("blank_figures")
def test_the_note_reaches_every_command(cli, tmp_path):
    file = child(tmp_path, "{file: mast.csv}")
    short = ("--set", "duration=2 days", "--set", "replications=1")
    quick = (*short, "--jobs", 1, "--policy", "reactive")
    assert LOST in cli("check", file, *short).err
    assert cli("run", file, *quick, "--out", "out").err.count(LOST) == 1
    assert LOST in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    vary = ("--vary", f"{WEATHER}.file=west_texas,mast.csv", "--no-report")
    (note,) = (n for n in cli("sweep", "starter", *quick, *vary).err.splitlines() if LOST in n)
    assert note.endswith(f"(at {WEATHER}.file=mast.csv)")
    again = ("--set", f"{WEATHER}.wind_height=50 m", "--vary", f"{WEATHER}.shear=0.2,null")
    status, _, err = cli("sweep", "starter", *quick, *vary, *again)
    assert status == 0 and "dropped" not in err


def test_the_note_reaches_results_in_python():
    results = windsim.run(windsim.load_scenario("starter", SHORT | {f"{WEATHER}.file": "mast.csv"}))
    assert LOST in results.summary["notes"][0]
    starter = windsim.load_scenario("starter", SHORT)
    assert LOST in windsim.sweep(starter, {f"{WEATHER}.file": ["mast.csv"]}).summary["notes"][0]
    assert windsim.run(starter).summary["notes"] == [FRESH_ERRORS_NOTE]


@pytest.mark.slow_except("starter", "west_texas", "offshore_ppa", "suite_jack_up")
@pytest.mark.parametrize("name", bundled.scenarios())
def test_no_bundled_scenario_loses_a_key(name):
    assert not assemble(name, {}, []).dropped
