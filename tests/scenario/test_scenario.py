"""Loading scenarios, and what a user is told when one is wrong."""

import json

import jsonschema
import pytest
from farms import weather_file, write
from hypothesis import given
from hypothesis import strategies as st
from property_tests import given_examples

from windsim import Duration, InputError, load_scenario
from windsim.inputs import bundled
from windsim.scenario.yaml_file import dump_yaml, parse_value, read_yaml

GOOD = """\
version: 1
duration: 2 years
sites:
  mesa:
    turbine: ge
    count: 3
    weather: {wind_speed: 9 m/s}
turbines:
  ge:
    power_curve: DOE_GE_1.5MW_77
    components:
      gearbox:
        wear: {model: weibull, scale: 300 days, shape: 3}
        monitor: {model: life_prediction, error: 0.1}
        corrective: {cost: 100, work: 4 h, crew: crane}
        preventive: {cost: 10}
crews:
  crane: {count: 1, shift: 7:00-19:00, max_wind: 10 m/s}
policies:
  no: {type: reactive}
  tian: {type: tian_thresholds, d2: 1e-6}
"""


def test_yaml_keeps_no_surprises(tmp_path):
    scenario = load_scenario(write(tmp_path, GOOD + "name: 7:00\nseed: 010\n"))
    assert (scenario.name, scenario.seed, list(scenario.policies)) == ("7:00", 10, ["no", "tian"])
    assert scenario.policies["tian"].parameters == {"d2": 1e-6}


@given(st.text() | st.sampled_from(["1e6", "no", "null", "010", "7:00"]) | st.floats(-1e300, 1e300))
def test_what_is_written_is_read_back(value):
    assert parse_value(dump_yaml({"key": value}), "test") == {"key": value}


@pytest.mark.parametrize(("text", "days"), [("36 h", 1.5), ("2weeks", 14), ("1e1 Years", 3652.5)])
def test_durations(text, days):
    assert Duration(text) == days


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ("count: 3", "cuont: 3", 6, ["sites.mesa.cuont", "unknown key", "'count'"]),
        ("error:", "eror:", 14, ["gearbox.monitor.eror", "'error'"]),
        ("cost: 10}", "cots: 10}", 16, ["preventive.cots", "'cost'"]),
        ("d2:", "d3:", 21, ["policies.tian.d3", "unknown key"]),
        ("    count: 3", "    count: 3\n    count: 4", 7, ["repeated", "farm.yaml:6"]),
        ("2 years", "2", 2, ["duration", "needs a unit"]),
        ("4 h", "4 huors", 15, ["work", "'hours'"]),
        ("10 m/s", "10 m", 18, ["max_wind", "unknown unit"]),
        ("count: 3", "count: many", 6, ["whole number", "'many'"]),
        ("count: 3", "count: true", 6, ["whole number"]),
        ("count: 3", "count: 0", 6, ["at least 1"]),
        ("count: 3", "count: 1e9", 6, ["at most 100,000"]),
        ("cost: 100", "cost: -1", 15, ["at least 0"]),
        ("cost: 100", "cost: .nan", 15, ["a number"]),
        ("2 years", "1e6 years", 2, ["limit of 5,000 years"]),
        ("version: 1", "replications: 1e9", 1, ["at most 100,000"]),
        ("version: 1", "version: 2", 1, ["format version 1"]),
        ("version: 1", "start: 2004-13-01", 1, ["a date"]),
        ("crew: crane", "crew: crain", 15, ["unknown crew", "'crane'"]),
        ("turbine: ge", "turbine: gee", 5, ["unknown turbine", "'ge'"]),
        ("type: reactive", "type: reactiv", 20, ["unknown policy type", "'reactive'"]),
        ("type: reactive", "type: 'gone.py:P'", 20, ["no file", "gone.py"]),
        ("type: reactive", "type: scheduled", 20, ["`interval` or `dates`"]),
        ("type: reactive", "type: scheduled, dates: [02-30]", 20, ["dates[0]", "04-15"]),
        (
            "type: reactive",
            "type: scheduled, dates: [02-03], components: [gear]",
            20,
            ["'gearbox'"],
        ),
        ("type: reactive", "type: reactive, monitors: {gerbox: none}", 20, ["'gearbox'"]),
        ("type: reactive", "preset: schedulde", 20, ["unknown preset", "'scheduled'"]),
        ("d2: 1e-6", "d2: 0.5", 21, ["must not be above d1"]),
        ("model: weibull", "model: weibul", 13, ["wear.model", "'weibull'"]),
        (", shape: 3", "", 13, ["`scale` and `shape`"]),
        ("7:00-19:00", "7-19", 18, ["07:00-19:00"]),
        ("1.5MW_77", "1.5MW", 10, ["'DOE_GE_1.5MW_77'"]),
        ("wind_speed: 9 m/s", "file: west_texs", 7, ["no file", "'west_texas'"]),
        ("wind_speed: 9 m/s", "file: west_texas, wind_height: 50 m", 9, ["hub_height", "needed"]),
        ("    components:", "    cut_in: 9 m/s\n    cut_out: 3 m/s\n    components:", 9, ["above"]),
        ("9 m/s", "11 m/s", 15, ["can never be done", "10 m/s"]),
        ("max_wind: 10 m/s", "max_wave: 1 m", 15, ["no wave heights"]),
        ("count: 3", "count: 3\n    age: [1 year]", 7, ["1 ages for 3 turbines"]),
        ("version: 1", "version:\xa01", 2, ["line 1 has a no-break space"]),
        ("    count: 3", "\tcount: 3", 6, ["tab"]),
        ("count: 3", "count: !!python/object/apply:os.getpid []", 6, ["tags"]),
        ("version: 1", "extends: farm.yaml", 1, ["circle"]),
        ("version: 1", "name: " + "[" * 500 + "]" * 500, 1, ["nested deeper"]),
        ("version: 1", "name: &a [*a]", 1, ["nested deeper"]),
        ("version: 1", 'name: "a\\e[2J"', 1, ["control characters"]),
    ],
)
def test_each_fault_has_its_place_and_cause(cli, tmp_path, old, new, line, words):
    write(tmp_path, GOOD.replace(old, new))
    status, out, err = cli("check", "farm.yaml")
    assert (status, out, err.count("error:")) == (2, "", 1), err
    for word in (f"farm.yaml:{line}:", *words):
        assert word in err


def test_all_faults_are_reported_at_once(cli, tmp_path):
    text = GOOD + "duration: 1 year\n"
    for old, new in {
        "count: 3": "count: -3",
        "4 h": "4",
        "crew: crane": "crew: barge",
        "wind_speed: 9 m/s": "file: gone.csv",
        "d2: 1e-6": "d2: low",
        "type: reactive": "type: idle",
    }.items():
        text = text.replace(old, new)
    assert "7 problems" in cli("check", write(tmp_path, text)).err


def test_alias_expansion_and_file_size_are_limited(tmp_path):
    lines = [f"a{n + 1}: &a{n + 1} [{', '.join([f'*a{n}'] * 10)}]" for n in range(12)]
    with pytest.raises(InputError, match="aliases expanded"):
        load_scenario(write(tmp_path, "\n".join(["a0: &a0 x", *lines])))
    with pytest.raises(InputError, match="larger than the limit of 2 MB"):
        load_scenario(write(tmp_path, GOOD + "#" * 2_000_000))


def test_a_short_record_must_cover_the_run(tmp_path):
    weather_file(tmp_path, [5] * 100)
    with pytest.raises(InputError, match="neither covers the run"):
        load_scenario(write(tmp_path, GOOD.replace("wind_speed: 9 m/s", "file: weather.csv")))


def test_extends_merges_and_paths_belong_to_the_file_that_names_them(tmp_path):
    (tmp_path / "base").mkdir()
    file = weather_file(tmp_path / "base", [5] * 8760)
    write(tmp_path / "base", GOOD.replace("wind_speed: 9 m/s", "file: weather.csv"))
    child = {
        "extends": "base/farm.yaml",
        "sites": {"mesa": {"count": 9}},
        "policies": {"no": None, "tian": {"type": "reactive"}},
    }
    scenario = load_scenario(write(tmp_path, child, "child.yaml"))
    assert (scenario.name, scenario.sites["mesa"].count) == ("child", 9)
    assert scenario.sites["mesa"].weather.file == str(file)
    assert {name: entry.parameters for name, entry in scenario.policies.items()} == {"tian": {}}


def test_a_fault_in_an_extended_file_is_placed_there(tmp_path):
    write(tmp_path, GOOD.replace("count: 3", "count: x"), "base.yaml")
    with pytest.raises(InputError, match=r"base\.yaml:6"):
        load_scenario(write(tmp_path, "extends: base.yaml"))


def test_overrides_change_add_and_displace(tmp_path):
    overrides = {
        "market.price": 40,
        "sites.mesa.visit_cost": 5,
        "turbines.ge.components.gearbox.wear.rate": "2 / year",
        "policies.v1": {"preset": "scheduled", "interval": "1 year"},
    }
    scenario = load_scenario(write(tmp_path, GOOD), overrides)
    assert (scenario.market.price, scenario.sites["mesa"].visit_cost) == (40, 5)
    assert scenario.turbines["ge"].components["gearbox"].wear.scale is None
    assert scenario.policies["v1"].parameters == {"interval": "1 year"}


def test_a_fault_in_a_setting_names_the_option(cli):
    err = cli("check", "starter", "--set", "sites.farm.cont=3").err
    assert "--set: sites.farm.cont: unknown key; did you mean 'count'?" in err
    assert cli("check", "starter", "--set", "seed").status == 2


def test_a_preset_beside_the_scenario_is_found(tmp_path):
    (tmp_path / "policies").mkdir()
    write(tmp_path / "policies", "type: tian_thresholds\nd1: 0.3\n", "bold.yaml")
    scenario = load_scenario(write(tmp_path, GOOD + "  mine: bold\n"))
    assert scenario.policies["mine"].parameters == {"d1": 0.3}


@pytest.mark.parametrize("name", bundled.presets())
def test_each_preset_loads(tmp_path, name):
    assert load_scenario(write(tmp_path, GOOD + f"  mine: {name}\n")).policies["mine"].type == name


def test_the_json_schema_accepts_the_bundled_scenarios_and_refuses_mistakes(cli):
    validator = jsonschema.Draft202012Validator(json.loads(cli("schema").out))
    validator.check_schema(validator.schema)
    for file in bundled.scenarios().values():
        validator.validate(read_yaml(file, []).data)
    counts = (("count: 3", "cuont: 3"), ("count: 3", "count: 0"))
    for old, new in (*counts, ("2 years", "2"), ("d2:", "d3:")):
        assert not validator.is_valid(parse_value(GOOD.replace(old, new), "test"))


def paths(data, path=()):
    for key, value in data.items():
        yield (*path, key)
        if isinstance(value, dict):
            yield from paths(value, (*path, key))


@given_examples(
    st.sampled_from(list(paths(parse_value(GOOD, "test")))),
    st.sampled_from(
        [None, True, -1, 0, 1e308, 10**30, "", "x", "a:b", "\0", [], [[1]], {}, {"x": {}}]
    ),
    quick=30,
    slow=300,
)
def test_no_value_anywhere_gives_a_traceback(tmp_path, path, junk):
    data = block = parse_value(GOOD, "test")
    for key in path[:-1]:
        block = block[key]
    block[path[-1]] = junk
    try:
        assert load_scenario(write(tmp_path, data)).sites
    except InputError as error:
        assert all(fault.place for fault in error.faults)


def test_a_crew_that_no_task_names_is_pointed_out(cli):
    assert (
        "No task names the crew 'crnae'"
        in cli("check", "starter", "--set", "crews.crnae.count=2").err
    )


def test_a_bad_item_of_a_list_is_one_problem():
    with pytest.raises(InputError) as raised:
        load_scenario("starter", {"crews.late.working_days": ["Monday"]})
    assert "'mon'" in str(raised.value) and "at least" not in str(raised.value)


def test_the_turbines_behind_a_cable_may_be_a_list():
    cable = {"turbines": [1, "4-6"], "wear": {"model": "weibull", "rate": "0.1 / year"}}
    scenario = load_scenario("starter", {"sites.farm.grid.cable": cable})
    site = scenario.sites["farm"]
    assert site.behind(site.grid["cable"]) == [1, 4, 5, 6]
