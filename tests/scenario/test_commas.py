"""A number with a comma in it gets a message about the comma, however it is written."""

import pytest
from farms import write

from windsim import load_scenario
from windsim.scenario.yaml_file import parse_value

GEARBOX = "turbines.ge15.components.gearbox"
FLOW = (
    "extends: starter\nturbines: {ge15: {components: {gearbox: {corrective: {%s, crew: crane}}}}}"
)
BLOCK = (
    "extends: starter\nturbines:\n ge15:\n  components:\n   gearbox:\n    corrective:\n     %s\n"
)


@pytest.mark.parametrize("style", ["block", "flow", "--set", "--set in flow"])
@pytest.mark.parametrize(
    ("key", "written", "advice"),
    [
        ("cost", "152,000", "152000"),
        ("cost", "152, 000", "152000"),
        ("cost", "1,250,000", "1250000"),
        ("cost", "1,000,000", "1000000"),
        ("cost", "1,250.50", "1250.50"),
        ("cost", "1.250,50", "1250.50"),
        ("cost", "0,12", "0.12"),
        ("cost", "0,125", "0.125"),
        ("cost", "1,125", "1125, or 1.125 if the comma is a decimal mark"),
        ("technicians", "1,000", "1000"),
        ("lead_time", "2,400 days", "2400 days"),
        ("max_wind", "12,5 m/s", "12.5 m/s"),
    ],
)
def test_the_one_message_names_the_key_and_what_to_write(
    cli, tmp_path, style, key, written, advice
):
    arguments = {
        "block": [write(tmp_path, BLOCK % f"{key}: {written}", "block.yaml")],
        "flow": [write(tmp_path, FLOW % f"{key}: {written}", "flow.yaml")],
        "--set": ["starter", "--set", f"{GEARBOX}.corrective.{key}={written}"],
        "--set in flow": ["starter", "--set", f"{GEARBOX}.corrective={{{key}: {written}}}"],
    }
    status, _, err = cli("check", *arguments[style])
    (line,) = err.splitlines()
    place = {"block": "block.yaml:7", "flow": "flow.yaml:2"}.get(style, "--set")
    assert status == 2 and line.startswith(f"error: {place}: {GEARBOX}.corrective.{key}: ")
    assert "cannot hold a comma" in line and line.endswith(f"write {advice}")


@pytest.mark.parametrize(
    "setting",
    [
        "turbines.ge15.power_curve={wind_speed: [3, 12, 25], power_kw: [0, 1,000, 1,050]}",
        "sites.farm={turbine: ge15, count: 1, weather: {wind_speed: 9 m/s}, age: [2,400 days]}",
        "policies.tian_thresholds={type: tian_thresholds, d1: 0,2}",
    ],
)
def test_in_lists_and_in_a_policys_parameters(cli, setting):
    status, _, err = cli("check", "starter", "--set", setting)
    assert status == 2 and "cannot hold a comma" in err and "unknown key" not in err


def test_a_sweep_does_not_take_a_thousands_comma_for_two_values(cli):
    status, _, err = cli("sweep", "starter", "--vary", f"{GEARBOX}.corrective.cost=152,000")
    assert status == 2 and "'152,000' would be two" in err


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("[0,500,1000]", [0, 500, 1000]),
        ("[1,100, 200]", [1, 100, 200]),
        ("[30 days,100 days]", ["30 days", "100 days"]),
        ("[04-15,10-15]", ["04-15", "10-15"]),
        ("{a: 1,2: 3}", {"a": 1, "2": 3}),
        ("{a: 1, b}", {"a": 1, "b": None}),
    ],
)
def test_commas_that_part_values_still_do(text, value):
    assert parse_value(text, "--set") == value


def test_turbine_numbers_need_no_quotes_in_braces():
    cable = parse_value("{turbines: 1-8, 12, wear: {model: weibull, rate: 1 / year}}", "--set")
    scenario = load_scenario("starter", {"sites.farm.grid.cable": cable})
    assert scenario.sites["farm"].grid["cable"].turbines == "1-8,12"
