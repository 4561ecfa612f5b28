"""Uncertain inputs, against their percentiles and a case with a closed form."""

import json
import math

import numpy as np
import pytest
import yaml
from farms import farm, fixed_life, gearboxes, run, scripted, write
from scipy import stats

import windsim
from windsim.fitting.weibull import Lifetimes, fit_weibull
from windsim.runs.input_effects import InputEffects
from windsim.scenario.uncertainty import uncertainty_of

PART = "turbines.t.components.gearbox"


def uncertainty(block, **changes):
    return uncertainty_of(windsim.Scenario.model_validate(gearboxes(uncertain=block, **changes)))


def sample(block):
    found = uncertainty(block)
    return np.array([list(found.draw(1, n).values()) for n in range(3000)])


def test_draws_have_the_stated_percentiles_median_and_correlation():
    scale = {"low": "4800 h", "high": "600 days", "correlation": {f"{PART}.wear.shape": -0.7}}
    block = {f"{PART}.wear.scale": scale, f"{PART}.wear.shape": "20%"}
    drawn = sample(block | {"market.price": {"low": -3, "high": 5}})
    expected = [[200, 2.4, -3], [300, 3, 1], [600, 3.6, 5]]
    assert np.quantile(drawn, [0.05, 0.5, 0.95], axis=0) == pytest.approx(
        np.array(expected), rel=0.04, abs=0.15
    )
    assert stats.spearmanr(drawn)[0][0, 1:] == pytest.approx(
        [6 / math.pi * math.asin(-0.35), 0], abs=0.04
    )


def test_draws_keep_within_a_keys_limits_and_counts_stay_whole():
    block = {f"{PART}.output_when_failed": {"low": 0, "high": "95%"}}
    shares, crews = sample(block | {"crews.crane.count": {"low": 1, "high": 4}}).T
    assert (
        (shares.min(), shares.max()) == (0, 1) and set(crews) >= {1, 2, 3, 4} and crews.min() == 1
    )


def test_an_inputs_draws_do_not_depend_on_the_others():
    alone, beside = (
        sample({"market.price": 0.2}),
        sample({f"{PART}.wear.shape": 0.1, "market.price": 0.2}),
    )
    assert alone[:, 0] == pytest.approx(beside[:, 1])


def test_all_policies_meet_the_drawn_world_and_are_told_the_stated_wear(tmp_path):
    told = set()
    policies = {"a": scripted(lambda view: told.add(round(view.mean_life[0, 0])), every="1 year")}
    policies["b"] = {"type": "reactive"}
    block = {f"{PART}.wear.scale": "20%", "sites.site.weather.wind_speed": "10%"}
    data = farm({"gearbox": {"wear": fixed_life("200 days")}}, policies=policies, uncertain=block)
    results = run(data | {"replications": 4}, folder=tmp_path)
    failures = results.events[results.events["event"] == "failure"].groupby("policy")["day"].min()
    assert failures.tolist() == pytest.approx([results.draws["value"][0]] * 2, abs=0.01)
    assert told == {200} and results.draws["value"].nunique() == 8
    longer = run(data | {"replications": 6}, folder=tmp_path)
    assert longer.replications[:8].equals(results.replications)
    by_workers = run(data | {"replications": 4}, policies=["b"], jobs=2).replications
    assert by_workers.equals(results.replications.query("policy == 'b'").reset_index(drop=True))


def test_a_monitor_that_one_policy_has_can_be_uncertain_too():
    monitor = {"model": "alarm", "detects": 1, "warning": "20 days", "warning_spread": 0}
    told = set()
    entry = scripted(lambda view: told.add(str(view.groups[0].monitor.warning)), every="1 year")
    policies = {"p": entry | {"monitors": {"gearbox": monitor}}}
    block = {"policies.p.monitors.gearbox.warning": "50%"}
    results = run(
        farm({"gearbox": {"wear": fixed_life("200 days")}}, policies=policies, uncertain=block)
    )
    alarm = results.events.query("event == 'alarm'")["day"].min()
    assert 200 - alarm == pytest.approx(results.draws["value"][0], abs=0.01) and told == {"20 days"}


def yearly_failures(path):
    """In this seed's sample, where three are expected."""
    return (
        windsim.run(windsim.load_scenario(path), policies=["without"])
        .estimate("without", "failures")
        .mean
        / 10
    )


def closed_form(fee, **top):
    """Failures are Poisson, 30 in all. A monitor saves each one's cost less 1,000, for a fee."""
    part = {"wear": {"model": "weibull", "rate": "3 / year"}, "preventive": {"cost": 1000}}
    part |= {"corrective": {"cost": 3000}}
    part["monitor"] = {"model": "alarm", "detects": 1, "warning": "1 h", "yearly_cost": fee}
    policies = {"without": {"type": "reactive", "monitors": "none"}, "with": {"type": "on_alarm"}}
    return farm({"gearbox": part}, duration="10 years", policies=policies, **top)


@pytest.mark.slow
def test_the_chance_of_being_best_and_the_gains_range_are_those_of_the_closed_form():
    block = {f"{PART}.corrective.cost": {"low": 2500, "high": 3600}}
    results = run(closed_form(5100, uncertain=block, replications=400))
    sigma = math.log(1.2) / stats.norm.ppf(0.95)
    exact = stats.norm.sf(math.log(2700 / 3000) / sigma)
    assert results.summary["chance_best"]["with"] == pytest.approx(exact, abs=0.045)
    gains = [30 * (cost - 1000) - 51_000 for cost in (2500, 3600)]
    assert list(results.summary["gain_range"]["with"].values()) == pytest.approx(gains, abs=2500)
    profits = results.replications.pivot_table("net_profit", "replication", "policy")
    assert (profits["with"] > profits["without"]).mean() < exact - 0.06, "counting wins would do"


@pytest.mark.parametrize("count", [1, 2, 5, 200])
def test_luck_alone_does_not_lower_the_chance_and_equal_policies_share_theirs(count):
    found, rng = uncertainty({"market.price": 0.2}), np.random.default_rng(0)
    gain = 1 + 2 * rng.standard_normal(count)
    effects = InputEffects(found, found.values(rng.standard_normal((count, 1))))
    chances = effects.chance_best({"none": 0 * gain, "a": gain, "copy": gain})
    assert sum(chances.values()) == pytest.approx(1) and chances["a"] == chances["copy"]
    assert count < 200 or chances["none"] < 0.03


@pytest.mark.usefixtures("blank_figures")
def test_the_tornado_has_the_order_and_the_winners_of_the_closed_form(cli, tmp_path):
    block = {f"{PART}.corrective.cost": {"low": 2000, "high": 4000}, "market.price": "10%"}
    block |= {f"{PART}.preventive.cost": "20%", f"{PART}.monitor.yearly_cost": "50%"}
    path = write(tmp_path, closed_form(4500, uncertain=block, replications=8))
    failures = yearly_failures(path)
    found = json.loads(cli("sensitivity", path, "--json", "--jobs", 1).out)
    rows = [(row["key"].removeprefix(f"{PART}."), row["changes_winner"]) for row in found["inputs"]]
    assert rows == [
        ("monitor.yearly_cost", True),
        ("market.price", False),
        ("preventive.cost", False),
        ("corrective.cost", True),
    ]
    assert [row["swing"] for row in found["inputs"]] == pytest.approx(
        [4500, 1753.2, 400 * failures, 0], rel=0.01
    )
    assert found["inputs"][3]["lead_swing"] == pytest.approx(2000 * failures, rel=0.01)
    again = cli("sensitivity", path, "--jobs", 1)
    assert "Resuming" in again.err and "gearbox.monitor.yearly_cost matters most" in again.out
    assert cli("report", "reports/farm_sensitivity").status == 0


def test_with_no_uncertain_block_the_usual_inputs_are_varied_and_that_is_said(cli, tmp_path):
    path = write(tmp_path, closed_form(4500) | {"duration": "1 year"})
    done = cli(
        "sensitivity",
        path,
        "--json",
        "--no-report",
        "--jobs",
        1,
        "--set",
        f"{PART}.monitor.warning=2 h",
    )
    rows = {row["key"].removeprefix(f"{PART}."): row for row in json.loads(done.out)["inputs"]}
    assert "varied by 20%" in done.err and len(rows) == 7
    assert (rows["monitor.detects"]["high"], rows["wear.rate"]["low"]) == (1, "2.4 / year")


@pytest.mark.usefixtures("blank_figures")
def test_a_sweep_gives_the_value_at_which_the_winner_changes(cli, tmp_path):
    path = write(tmp_path, closed_form(0, replications=8))
    done = cli("sweep", path, "--vary", f"{PART}.monitor.yearly_cost=9000,0,3000", "--jobs", 1)
    (crossing,) = json.loads((tmp_path / "reports/farm_sweep/summary.json").read_text())[
        "crossings"
    ]
    assert crossing["value"] == pytest.approx(2000 * yearly_failures(path), rel=0.01)
    assert "without passes with as" in done.out


@pytest.mark.parametrize(
    ("entry", "says"),
    [
        ("market.prise: 20%", "did you mean 'price'"),
        ("market.price: {low: 60, high: 40}", "`low` (60) is above `high` (40)"),
        ("market.price: {low: 3 days, high: 40}", "expected a number"),
        ("market.price: {low: [3], high: 40}", "must be a number"),
        ("market.price: 120%", "at most 1"),
        ("market.discount_rate: 20%", "states no value"),
        ("duration: 20%", "no fact about the farm"),
        ("sites.farm.turbine: 20%", "only a number"),
        ("crews.crane.count: {low: 0, high: 2}", "reaches 0, but it must be at least 1"),
        ("crews.crane.max_wind: {low: 5, high: 12 m/s}", "needs a unit"),
        ("turbines.ge15.components.gearbox.monitor.persistence: 20%", "a share of zero"),
        ("market.price: {low: 1, high: 90, correlation: {seed: 0.5}}", "no other key"),
    ],
)
def test_a_range_that_cannot_be_used_is_refused_with_its_line(tmp_path, entry, says):
    with pytest.raises(windsim.InputError, match=r"farm\.yaml:3") as error:
        windsim.load_scenario(write(tmp_path, f"extends: starter\nuncertain:\n  {entry}\n"))
    assert says in str(error.value)


def test_a_range_in_which_work_could_become_impossible_is_refused_before_any_run(tmp_path):
    block = {"crews.crane.max_wind": {"low": "8 m/s", "high": "12 m/s"}}
    data = gearboxes(uncertain=block, crews={"crane": {"max_wind": "10 m/s"}})
    with pytest.raises(
        windsim.InputError, match=r"can never be done.*at the least that it can draw"
    ):
        windsim.load_scenario(write(tmp_path, data))


@pytest.mark.usefixtures("blank_figures")
def test_a_fits_doubt_loads_and_has_the_spread_and_the_link_of_repeated_fits(cli, tmp_path):
    rng = np.random.default_rng(0)
    samples = [np.minimum(1000 * rng.weibull(2, 200), 600) for _ in range(150)]
    fits = [fit_weibull(Lifetimes(s, s < 600, np.ones(200), np.zeros(200))) for s in samples]
    logs = np.log([[fit.scale.value, fit.shape.value] for fit in fits])
    usual = samples[np.abs(logs - np.log([1000, 2])).sum(axis=1).argmin()]
    rows = "".join(f"{age:.2f},{'failed' if age < 600 else 'running'}\n" for age in usual)
    path = write(tmp_path, f"age_days,status\n{rows}", "lives.csv")
    found = json.loads(cli("fit", "weibull", path, "--json").out)
    part = yaml.safe_load(found["block"] + found["uncertain"])
    doubt = uncertainty_of(windsim.Scenario.model_validate(farm({"gearbox": part})))
    drawn = np.log(doubt.values(rng.standard_normal((4000, 2))))
    assert drawn.std(axis=0) == pytest.approx(logs.std(axis=0), rel=0.3)
    assert np.corrcoef(drawn.T)[0, 1] == pytest.approx(np.corrcoef(logs.T)[0, 1], abs=0.12)
