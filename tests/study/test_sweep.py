"""`windsim sweep`."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from farms import farm, fixed_life, gearboxes, weather_file, write

import windsim
from windsim.report.sweep import page as sweep_page
from windsim.report.sweep.layout import VariedKey
from windsim.study.arguments import parse_values

QUICK = ("--replications", 2, "--jobs", 1)
COST = "turbines.t.components.part.corrective.cost"


@pytest.fixture
def small(tmp_path):
    return write(tmp_path, gearboxes(count=3, duration="1 year"))


def clockwork():
    """In 1,000 days: nine failures, or twelve replacements at 1,000 each."""
    part = {"wear": fixed_life("101 days"), "corrective": {}, "preventive": {"cost": 1000}}
    policies = {"wait": {"type": "reactive"}, "early": {"type": "scheduled", "interval": "80 days"}}
    data = farm({"part": part}, duration="1000 days", replications=3, policies=policies)
    return windsim.Scenario.model_validate(data)


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("1, 2.5,1e-6", [1, 2.5, 1e-6]),
        ("5 years,18 m/s", ["5 years", "18 m/s"]),
        ("[04-15, 10-15],[06-01]", [["04-15", "10-15"], ["06-01"]]),
        (
            "{model: noisy, horizon: 3 days},perfect",
            [{"model": "noisy", "horizon": "3 days"}, "perfect"],
        ),
        ("07:00-19:00,null,true", ["07:00-19:00", None, True]),
        ("'a, b',it's,\"c]\"", ["a, b", "it's", "c]"]),
    ],
)
def test_values_are_read_as_a_scenario_would_give_them(text, values):
    assert parse_values(text, "--vary") == values


def test_each_point_is_exactly_the_run_with_those_settings(cli, small):
    vary = {"crews.crane.shift": "07:00-19:00,null", "policies.block.interval": "90 days,0.5 years"}
    options = [word for key, text in vary.items() for word in ("--vary", f"{key}={text}")]
    status, out, _ = cli("sweep", small, *options, *QUICK, "--seed", 5, "--json", "--no-report")
    summary = json.loads(out)
    assert status == 0 and (summary["format"], summary["kind"]) == (1, "sweep")
    table = pd.read_csv("reports/farm_sweep/sweep.csv")
    assert list(table.columns[:5]) == ["point", *vary, "policy", "replication"]
    assert len(summary["points"]) == 4 and len(table) == 4 * 3 * 2
    for number, point in enumerate(summary["points"], 1):
        run = windsim.run(windsim.load_scenario(small, point["values"]), replications=2, seed=5)
        assert point["policies"] == run.summary["policies"]
        assert point["differences"] == run.summary["differences"]
        profits = table.loc[table["point"] == number, "net_profit"]
        assert profits.tolist() == pytest.approx(run.replications["net_profit"].tolist(), rel=1e-12)


def test_points_share_their_luck_and_not_their_turbines(tmp_path):
    wind = np.random.default_rng(1).weibull(2, 2 * 8760) * 9
    data = gearboxes(count=2, duration="1 year", site={"weather": {"file": "weather.csv"}})
    weather_file(tmp_path, wind.round(1))
    scenario = windsim.load_scenario(write(tmp_path, data))
    vary = {
        "market.price": np.array([1, 3]),
        "turbines.t.power_curve.power_kw": [(0, 900), (0, 450)],
    }
    table = windsim.sweep(scenario, vary, policies=["reactive"]).table
    revenue = table.pivot(index="replication", columns="point", values="revenue").to_numpy()
    assert revenue / revenue[:, :1] == pytest.approx(np.tile([1, 0.5, 3, 1.5], (4, 1)))
    assert len(set(revenue[:, 0])) == 4


def test_the_leader_changes_where_the_arithmetic_says():
    found = windsim.sweep(clockwork(), {COST: [3000, 0, 1300, 1400]})
    assert [point["winner"] for point in found.summary["points"]] == [
        "early",
        "wait",
        "wait",
        "early",
    ]
    assert sweep_page.verdict(found).answer.endswith(
        "wait from 0 to 1300; early from 1400 to 3000."
    )


def test_a_tie_is_marked_and_an_idle_key_is_noted():
    vary = {
        COST: [1200],
        "turbines.t.components.part.preventive.cost": [900, 0],
        "description": ["a", "b"],
    }
    found = windsim.sweep(clockwork(), vary)
    assert [point["winner"] for point in found.summary["points"]] == [None, None, "early", "early"]
    assert "At 2 of 4 points the best two tie exactly." in sweep_page.verdict(found).details
    assert found.summary["notes"] == ["description changes no result between a, b."]


def test_a_sweep_of_one_policys_parameter_says_which_value_suits_it():
    found = windsim.sweep(
        clockwork(), {"policies.early.interval": ["50 days", "99 days", "60 days"]}
    )
    assert found.summary["best"] == {"point": 2, "policy": "early", "close_points": []}


def test_values_with_mixed_units_lie_on_one_line():
    key = VariedKey("duration", ["6 months", "730.5 days", "4 years"], [])
    assert (key.numbers, key.unit) == ([0.5, 2, 4], "years")
    assert VariedKey("forecast", ["perfect", "climatology"], []).numbers is None


@pytest.mark.parametrize(
    ("vary", "cause"),
    [
        (["sites.site.vist_cost=1,2"], "--vary: sites.site.vist_cost: unknown key; did you mean"),
        (["crews.cran.count=1,2"], "no 'cran' in crews; did you mean 'crane'"),
        (["policies.tian.d3=null,0.1"], "unknown key"),
        (["sites.site.vist_cost=null"], "no such key"),
        (["sites.site.count=1,2,0"], "must be at least 1, not 0 (at sites.site.count=0)"),
        (["duration=1,2 years"], "1 needs a unit"),
        (
            ["policies.tian.d1=0.5,0.1", "policies.tian.d2=0.01,0.2"],
            "d1=0.1, policies.tian.d2=0.2)",
        ),
        (["market.price=1,000,2,000"], "'1,000' would be two"),
        (["market.price=1,2,1"], "the value 1 is given more than once"),
        (["market.price=1", "market.price=2"], "given twice"),
        (["market.price=1,2", "market={price: 3}"], "would replace market.price"),
        (["market.price="], "expected key.path=a,b,c"),
        (["market.price=1,[2"], "not valid YAML"),
        ([f"{key}={','.join(map(str, range(50)))}" for key in ("seed", "market.price")], "limit"),
    ],
)
def test_a_bad_sweep_is_refused_before_the_first_replication(cli, small, monkeypatch, vary, cause):
    monkeypatch.setattr("windsim.engine.farm.Farm.run", lambda farm: pytest.fail("it ran"))
    options = [word for text in vary for word in ("--vary", text)]
    status, out, err = cli("sweep", small, *options, *QUICK)
    assert (status, out) == (2, "") and cause in err
    assert not Path("reports").exists()


@pytest.mark.slow_except("vary1")
@pytest.mark.usefixtures("blank_figures")
@pytest.mark.parametrize(
    ("vary", "headings"),
    [
        (["name=<b>$x$</b>,=1+1"], ["Gain on the baseline", "What lies behind it"]),
        (["market.price=1,50", "policies.tian=null,aomo"], ["Which policy wins where"]),
        (
            ["market.price=1,50", "seed=1,2", "duration=30 days,9 weeks"],
            ["a map for each duration"],
        ),
    ],
)
def test_the_page_is_rebuilt_from_the_folder_alone(cli, small, vary, headings):
    options = [word for text in vary for word in ("--vary", text)]
    quick = ("--set", "duration=60 days", "--replications", 1, "--jobs", 1)
    assert cli("sweep", small, *options, *quick, "--out", "s").status == 0
    page = Path("s/report.html").read_text()
    assert all(heading in page for heading in headings) and "<b>" not in page
    assert ",=1+1" not in Path("s/sweep.csv").read_text()
    small.unlink()
    assert cli("report", "s", "--out", "again").status == 0
    assert Path("again/report.html").read_text() == page


@pytest.mark.slow
def test_one_sweep_gives_aomos_figure_3():
    vary = {"sites.farm.visit_cost": [0, 48_000, 112_000]}
    table = windsim.sweep(windsim.load_scenario("aomo_2017"), vary, replications=3, jobs=2).table
    profit = table.pivot_table("net_profit", "sites.farm.visit_cost", "policy") / 1e6
    assert profit.loc[48_000, ["aomo", "periodic", "reactive"]].tolist() == pytest.approx(
        [9.87, 8.65, 8.16], rel=0.07
    )
    assert profit.max(axis=1).equals(profit["aomo"]) and (profit.diff()[1:] < 0).all(axis=None)
    assert profit.loc[0, "non_opportunistic"] == profit.loc[0, "aomo"]
    assert profit.loc[112_000].idxmin() == "non_opportunistic"


@pytest.mark.parametrize(("doubt", "is_noted"), [({"low": 500, "high": 2000}, True), (0.2, False)])
def test_a_varied_key_that_is_drawn_from_a_fixed_range_is_noted(doubt, is_noted):
    data = clockwork().as_document().data | {"uncertain": {COST: doubt}}
    data["turbines"]["t"]["components"]["part"]["corrective"]["cost"] = 1000
    found = windsim.sweep(windsim.load_scenario(data), {COST: [900, 1200]})
    assert any(f"{COST} is also uncertain" in note for note in found.summary["notes"]) == is_noted
