"""Python as people write it: dicts, NumPy, pandas, classes and notebooks."""

import json
from datetime import date, timedelta
from pathlib import Path

import nbformat
import numpy as np
import pandas as pd
import pytest
from farms import farm, fixed_life, gearboxes, mean, write
from matplotlib.figure import Figure
from nbclient import NotebookClient

import windsim

NOTEBOOK = Path(__file__).parents[2] / "examples/own_policy.ipynb"
HOURS = pd.date_range("2001-01-01", periods=8760, freq="h")
CURVE = {"power_curve": {"wind_speed": [0, 20], "power_kw": [0, 2000]}}
NEVER = {"part": {"wear": {"model": "weibull", "rate": "0 / year"}}}
LIVES = pd.DataFrame({"age_days": [900, 1400, 1700, 2100, 2600], "failed": [1, 1, 1, 0, 1]})


def replacing_at(days):
    class AtAge(windsim.Policy):
        def decide(self, farm):
            old = farm.maintainable & (farm.age > days) & ~farm.has_order
            return [windsim.Maintain(part) for part in farm.parts(old)]

    return AtAge


def test_a_dict_is_a_file_by_other_means(tmp_path):
    data = gearboxes(name="mine")
    before = json.dumps(data)
    assert (
        windsim.load_scenario(data).model_dump()
        == windsim.load_scenario(write(tmp_path, data)).model_dump()
    )
    assert json.dumps(data) == before
    assert windsim.load_scenario({"extends": "starter", "seed": 4}).sites["farm"].count == 20
    with pytest.raises(windsim.InputError, match=r"sites\.site\.count"):
        windsim.load_scenario(gearboxes(count=-1))


def test_numpy_and_pandas_values():
    changes = {
        "sites.farm.count": np.int64(2),
        "market.price": np.float32(40),
        "duration": timedelta(days=30),
        "start": np.datetime64("2005-03-01"),
        "turbines.ge15.power_curve": {
            "wind_speed": np.arange(3, 6),
            "power_kw": pd.Series([0, 5.0, 9]),
        },
        "turbines.ge15.components.gearbox.corrective.visit": np.False_,
    }
    scenario = windsim.load_scenario("starter", changes)
    assert (scenario.duration, scenario.start.month, scenario.market.price) == (30, 3, 40)
    assert len(windsim.run(scenario, replications=np.int64(2), seed=np.uint8(3)).replications) == 6


@pytest.mark.parametrize("as_series", [False, True])
def test_tables_for_weather_and_prices(as_series, tmp_path):
    weather = pd.DataFrame({"time": HOURS, "wind_speed": np.where(HOURS.hour < 12, 5.0, 10.0)})
    prices = pd.Series(
        np.where(HOURS.hour < 12, 10.0, 30.0), HOURS.tz_localize("UTC"), name="price"
    )
    data = farm(NEVER, turbine=CURVE, duration="10 days", start=date(2001, 1, 1))
    data["sites"]["site"]["weather"] = (
        weather.set_index("time")["wind_speed"] if as_series else weather
    )
    changes = {"market.price": prices} if as_series else {"market": prices.reset_index()}
    results = windsim.run(windsim.load_scenario(data, changes))
    assert mean(results, "revenue") == 10 * 12 * (0.5 * 10 + 1.0 * 30)
    windsim.save(results, tmp_path, report=False)
    assert "windsim-" not in (tmp_path / "scenario.yaml").read_text().replace(str(tmp_path), "")
    assert mean(windsim.run(windsim.load_scenario(tmp_path)), "revenue") == mean(results, "revenue")


@pytest.mark.parametrize(("name", "price"), [(None, 20), ("DE-LU", 20), ("USD/kWh", 20_000)])
def test_a_series_holds_what_its_key_says(name, price):
    changes = {
        "sites.site.weather.wind_height": "10 m",
        "sites.site.weather.shear": 0.5,
        "sites.site.weather": pd.Series(5.0, HOURS.to_period("h")),
        "market.price": pd.Series(20.0, HOURS, name=name),
    }
    data = farm(NEVER, turbine=CURVE | {"hub_height": "40 m"}, duration="10 days")
    results = windsim.run(windsim.load_scenario(data, changes))
    assert mean(results, "revenue") == pytest.approx(240 * price)


def test_a_table_that_cannot_be_used_is_not_named_by_its_temporary_file():
    with pytest.raises(windsim.InputError, match=r"weather\.file: the pandas table: found no"):
        windsim.load_scenario("starter", {"sites.farm.weather": pd.DataFrame({"wind": [1, 2]})})
    with pytest.raises(windsim.InputError, match="a DataFrame with the columns"):
        windsim.load_scenario("starter", {"turbines.ge15.power_curve": pd.Series([0, 5.0])})


def test_notes_and_titles_do_not_name_a_table_by_its_temporary_file(tmp_path):
    state = pd.DataFrame({"turbine": [1], "age_days": [10], "colour": ["red"]})
    scenario = windsim.load_scenario(farm({"part": {"wear": fixed_life("900 days")}}, count=2))
    plan = windsim.plan(scenario, state, today="2001-01-01").as_json()
    assert "the pandas table: column 'colour' is not used" in plan and "table_" not in plan
    windsim.save(windsim.fit("weibull", LIVES), tmp_path)
    assert "Weibull fit of the pandas table" in (tmp_path / "fit.html").read_text("utf-8")


def test_fit_takes_spans_of_time_and_a_dict_of_conditions():
    ages = pd.to_timedelta(LIVES["age_days"], unit="D")
    own = pd.DataFrame({"age": ages, "failed": LIVES["failed"], "part": "gearbox"})
    both = pd.concat([own, own.assign(age=2 * ages, part="blade")])
    found = windsim.fit("weibull", both, where={"part": "gearbox"})
    assert found.block == windsim.fit("weibull", LIVES).block
    with pytest.raises(windsim.InputError, match="name comes first"):
        windsim.fit(LIVES, "weibull")


def test_a_stored_class_that_is_gone_says_where_to_put_it():
    with pytest.raises(windsim.InputError, match="put it in a file"):
        windsim.load_scenario("starter", {"policies.mine.type": "__main__:Gone#7"})


def test_a_policys_component_settings_reach_workers():
    own = {"type": "scheduled", "interval": "90 days", "components": ["gearbox"]}
    scenario = windsim.load_scenario("starter", {"duration": "1 year", "policies.own": own})
    one, two = (windsim.run(scenario, policies=["own"], replications=2, jobs=n) for n in (1, 2))
    pd.testing.assert_frame_equal(one.replications, two.replications)


def test_two_classes_of_one_name_stay_apart_in_workers_and_in_a_folder(tmp_path):
    policies = {
        "early": replacing_at(100),
        "late": {"type": replacing_at(250), "decide_every": "1 day"},
    }
    scenario = windsim.load_scenario(gearboxes(policies=policies, replications=1))
    results = windsim.run(scenario, jobs=2, folder=tmp_path)
    assert (
        mean(results, "preventive_jobs", "early") > 2 * mean(results, "preventive_jobs", "late") > 0
    )
    windsim.save(results, tmp_path, report=False)
    assert windsim.load_results(tmp_path).ranked == results.ranked


@pytest.mark.parametrize(
    ("entry", "message"), [(replacing_at(1)(), "not an instance"), (dict, "subclass")]
)
def test_what_is_no_policy_class_is_refused(entry, message):
    with pytest.raises(windsim.InputError, match=message):
        windsim.load_scenario("starter", {"policies.mine": entry})


def test_results_show_themselves():
    results = windsim.run(windsim.load_scenario(gearboxes(name="<b>", duration="1 year")))
    assert len(repr(results)) < 80 and results.ranked[0] in repr(results)
    table = results._repr_html_()
    assert "<b>" not in table and table.index(f"<th>{results.ranked[0]}") < table.index(
        f"<th>{results.ranked[1]}"
    )
    figures = windsim.figures(results)
    assert all(isinstance(figure, Figure) for figure in figures.values())
    assert [
        label.get_text() for label in figures["Cost by kind"].axes[0].get_yticklabels()
    ] == results.ranked


def test_fit_agrees_with_its_command(cli, tmp_path):
    LIVES.to_csv(tmp_path / "lives.csv", index=False)
    found, printed = (
        windsim.fit("weibull", LIVES),
        json.loads(cli("fit", "weibull", "lives.csv", "--json").out),
    )
    assert (
        found.estimates.loc["shape", "value"]
        == printed["shape"]
        == json.loads(found.as_json())["shape"]
    )
    scenario = windsim.load_scenario(
        "starter", {"turbines.ge15.components.gearbox.wear": found.block["wear"]}
    )
    assert scenario.turbines["ge15"].components["gearbox"].wear.shape == pytest.approx(
        printed["shape"], rel=0.01
    )
    windsim.save(found, tmp_path / "fit")
    assert (tmp_path / "fit/fit.json").exists() and list(windsim.figures(found)) == ["Fit"]


@pytest.mark.parametrize(
    ("model", "options", "message"),
    [
        ("wiebull", {}, "'weibull'"),
        ("weibull", {"stats": "a"}, "'status'"),
        ("weibull", {"time": "t"}, "no column"),
    ],
)
def test_a_fit_that_is_asked_for_wrongly(model, options, message):
    with pytest.raises(windsim.InputError, match=message):
        windsim.fit(model, LIVES, **options)


@pytest.mark.parametrize("given", [[], [900, 1400], {"age_days": [900]}])
def test_what_is_neither_a_file_nor_a_table_is_refused(given):
    with pytest.raises(
        windsim.InputError, match="records: expected a file's path or a pandas table"
    ):
        windsim.fit("weibull", given)
    with pytest.raises(windsim.InputError, match="state: expected"):
        windsim.plan(windsim.load_scenario(gearboxes()), given)


def test_plan_from_tables(tmp_path):
    part = {"wear": fixed_life("900 days"), "preventive": {"work": "2 h", "max_wind": "12 m/s"}}
    policy = {"type": "scheduled", "interval": "500 days", "mode": "age"}
    scenario = windsim.load_scenario(farm({"part": part}, count=2, policies={"age": policy}))
    state = pd.DataFrame({"turbine": [1, 2], "age_days": [10, 600]})
    forecast = pd.Series(np.where(np.arange(96) < 30, 20.0, 5.0), HOURS[:96], name="wind_speed")
    found = windsim.plan(scenario, state, forecast=forecast, today="2001-01-01")
    assert found.orders[["turbine", "expected_start"]].to_numpy().tolist() == [["2", HOURS[30]]]
    assert (
        "no `date`" in found.as_json()
        and windsim.plan(scenario, state, policies="reactive").orders.empty
    )
    windsim.save(found, tmp_path)
    assert {"orders.csv", "plan.html"} <= {file.name for file in tmp_path.iterdir()}
    assert "The coming days" in windsim.figures(found)


@pytest.mark.slow
def test_the_example_notebook_runs_with_the_start_method_of_windows(tmp_path):
    notebook = nbformat.read(NOTEBOOK, 4)
    spawn = "import multiprocessing; multiprocessing.set_start_method('spawn')"
    notebook.cells.insert(0, nbformat.v4.new_code_cell(spawn))
    NotebookClient(notebook, timeout=600, resources={"metadata": {"path": tmp_path}}).execute()
    shown = [
        output.data
        for cell in notebook.cells
        for output in cell.get("outputs", ())
        if "data" in output
    ]
    assert "risk_limit" in shown[1]["text/html"]
    assert ["image/png" in data for data in shown] == [False, False, True, True, True]
