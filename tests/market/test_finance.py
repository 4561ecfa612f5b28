"""Fixed costs, inflation, capex and the tables by year and component, worked by hand."""

import math

import pytest
from farms import farm, fixed_life, mean, run, write

import windsim

HOURS = 8766


@pytest.fixture(scope="module")
def worked():
    """Two turbines of 1 MW, at 50 a MWh. Each fails once, half-way through the second year."""
    wear = fixed_life("1.5 years") | {"clock": "calendar"}
    parts = {"gearbox": {"wear": wear, "corrective": {"cost": 100_000}}}
    market = {"price": 50, "discount_rate": "7%", "cost_inflation": "10%"}
    fixed = {"insurance": {"per_kw_year": 15}, "office": {"per_year": 20_000}}
    keys = {"market": market, "fixed_costs": fixed, "capex": {"per_kw": 1500}}
    return run(farm(parts, count=2, duration="2 years", **keys))


def test_opex_npv_and_lcoe_are_those_worked_by_hand(worked):
    first = (1 - 1 / 1.07) / math.log(1.07)  # of money that flows evenly through the first year
    second = first / 1.07
    cost = 50_000 * (first + 1.1 * second) + 220_000 / 1.07**1.5
    energy = 2 * HOURS * (first + second)
    assert mean(worked, "cost_fixed") == pytest.approx(105_000)
    assert mean(worked, "opex_per_kw_year") == pytest.approx(325_000 / 2000 / 2)
    assert mean(worked, "npv") == pytest.approx(50 * energy - cost - 3e6, abs=0.1)
    assert mean(worked, "lcoe") == pytest.approx((3e6 + cost) / energy, rel=1e-7)
    assert mean(worked, "capacity_factor") == pytest.approx(1)
    assert worked.summary["capacity_mw"] == 2


def test_years_and_components_are_those_worked_by_hand(worked):
    assert worked.yearly["om_cost"].tolist() == pytest.approx([50_000, 275_000])
    assert worked.yearly["failures"].tolist() == [0, 2]
    costs = worked.components.set_index("component")["cost"].to_dict()
    assert costs == pytest.approx({"gearbox": 220_000, "(shared)": 105_000})


def test_a_job_that_spans_the_years_end_has_its_crew_and_its_downtime_split():
    repair = {"work": "4 days", "lead_time": "1 day", "crew": "crane"}
    parts = {"gearbox": {"wear": fixed_life("363.25 days"), "corrective": repair}}
    keys = {"crews": {"crane": {"day_rate": 1000}}, "market": {"cost_inflation": 0.5}}
    results = run(farm(parts, duration="400 days", **keys))
    assert results.yearly["om_cost"].tolist() == pytest.approx([1000, 4500], abs=2)
    assert results.yearly["downtime_days"].tolist() == pytest.approx([2, 3], abs=0.002)
    assert results.components["repair_days"][0] == pytest.approx(5)
    # The last 35 days are no whole year, so they do not count as a very good one.
    assert set(results.summary["percentiles"]["reactive"]["om_cost"].values()) == {
        results.yearly["om_cost"][0]
    }


def test_a_service_is_late_if_it_ends_over_30_days_after_its_date_or_never():
    services = {"annual": {"work": "20 days", "crew": "van", "months": [1]}}
    parts = {"p": {"wear": {"model": "weibull", "rate": "0 / year"}}}
    data = farm(
        parts, count=4, turbine={"services": services}, crews={"van": {}}, duration="70 days"
    )
    row = run(data).components.set_index("component").loc["annual"]
    # They are due on days 1, 4, 8 and 11, and one van would end them on days 21, 41, 61 and 81.
    assert (row["services_on_time"], row["services_due"]) == (1, 4)


def test_the_yearly_percentiles_are_those_of_a_poisson_count():
    parts = {
        "p": {"wear": {"model": "weibull", "rate": "4.3 / year"}, "corrective": {"cost": 1000}}
    }
    found = run(farm(parts, duration="200 years", replications=5)).summary["percentiles"][
        "reactive"
    ]
    assert found["om_cost"] == {"p50": 4000, "p90": 7000}
    assert found["net_profit"] == pytest.approx({"p50": HOURS - 4000, "p90": HOURS - 7000})


def test_a_monitors_break_even_price_is_in_the_first_years_money():
    part = {"wear": fixed_life("300 days"), "corrective": {"cost": 5000}, "preventive": {"cost": 1}}
    part["monitor"] = {"model": "alarm", "detects": 1, "warning": "2 days", "yearly_cost": 700}
    policies = {"without": {"type": "reactive", "monitors": "none"}, "with": {"type": "on_alarm"}}
    data = farm(
        {"p": part}, duration="2.5 years", policies=policies, market={"cost_inflation": 0.3}
    )
    assert run(data).summary["monitor_worth"][0]["price"] == pytest.approx(700)


@pytest.mark.parametrize(
    ("keys", "says"),
    [
        ("market: {discount_rate: 170%}", "must be at most 1"),
        ("market: {discount_rate: 7 percent}", "expected a number"),
        ("capex: {}", "give one of `per_kw` and `total`"),
        ("fixed_costs: {rent: {per_kw: 3}}", "did you mean 'per_kw_year'"),
    ],
)
def test_bad_money_is_refused_with_its_line(tmp_path, keys, says):
    with pytest.raises(windsim.InputError, match=r"farm\.yaml:2") as error:
        windsim.load_scenario(write(tmp_path, f"extends: starter\n{keys}\n"))
    assert says in str(error.value)
