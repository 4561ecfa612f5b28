"""Markets in the ledger. Each turbine makes exactly 1 MW unless a test says otherwise."""

from datetime import datetime, timedelta

import numpy as np
import pytest
from farms import farm, fixed_life, gearboxes, mean, run, views, weather_file, write
from hypothesis import strategies as st
from property_tests import given_examples
from wears import component

import windsim
from windsim.loading.load import load_and_check

NEVER = {"p": {"wear": {"model": "weibull", "rate": "0 / year"}}}
LINEAR = {"power_curve": {"wind_speed": [0, 50], "power_kw": [0, 50_000]}}
TERMS = {"price": 20, "excess_price": 10, "penalty": 15}


def under_ppa(target, parts=NEVER, *, terms=None, **top):
    market = {"ppa": {"target_mwh": target} | TERMS | (terms or {})}
    return farm(parts, **({"start": "2001-01-01", "duration": "365 days", "market": market} | top))


def price_file(folder, prices, start=datetime(2001, 1, 1)):
    rows = (f"{start + timedelta(hours=h):%Y-%m-%d %H:%M},{p}\n" for h, p in enumerate(prices))
    return str(write(folder, "time,price\n" + "".join(rows), "prices.csv"))


@pytest.mark.parametrize(
    ("target", "revenue"),
    [
        pytest.param(9000, 8760 * 20 - 240 * 15, id="short"),
        pytest.param(8760, 8760 * 20, id="exact"),
        pytest.param(8000, 8000 * 20 + 760 * 10, id="over"),
        pytest.param(8000.25, 8000 * 20 + (0.25 * 20 + 0.75 * 10) + 759 * 10, id="mid-hour"),
    ],
)
def test_a_contract_year(target, revenue):
    assert mean(run(under_ppa(target)), "revenue") == pytest.approx(revenue)


def test_part_years_owe_their_share_and_prices_escalate():
    # 90 days, a whole year from 1 April, and 10 days. Each falls short by a tenth of its hours.
    terms = {"year_starts": "04-01", "escalation": 0.5}
    results = run(under_ppa(8760 * 1.1, terms=terms, duration="465 days"))
    hours, each = np.array([2160, 8760, 240]), (20 - 0.1 * 15) * 1.5 ** np.arange(3)
    years = results.contract_years
    assert years["starts"].tolist() == ["2001-01-01", "2001-04-01", "2002-04-01"]
    assert years["target_mwh"].tolist() == pytest.approx(1.1 * hours)
    assert years["revenue"].tolist() == pytest.approx(hours * each)
    assert mean(results, "revenue") == pytest.approx(hours @ each)


def test_the_whole_farm_is_billed_and_a_loss_is_against_the_same_contract():
    # 100 hours down: 20 would have been excess, and the other 80 now draw the penalty too.
    part = {"p": {"wear": fixed_life("5000 h"), "corrective": {"work": "100 h"}}}
    data = under_ppa(17_500, part)
    data["turbines"]["sound"] = data["turbines"]["t"] | {"components": NEVER}
    data["sites"]["other"] = data["sites"]["site"] | {"turbine": "sound"}
    assert mean(run(data), "lost_revenue") == pytest.approx(20 * 10 + 80 * 35)


@given_examples(
    st.floats(0, 1e6),
    st.integers(-50, 200),
    st.sampled_from(["01-01", "07-19"]),
    st.integers(0, 50),
    quick=3,
    slow=15,
)
def test_equal_prices_and_no_penalty_bill_as_a_flat_price(target, price, year_starts, warm_up):
    terms = {
        "target_mwh": target,
        "price": price,
        "excess_price": price,
        "year_starts": year_starts,
    }
    flat, contract = (
        run(
            gearboxes(market=market | {"discount_rate": 0.1}, warm_up=f"{warm_up} days"),
            replications=1,
        )
        for market in ({"price": price}, {"ppa": terms})
    )
    for metric in ("revenue", "lost_revenue", "npv"):
        assert contract.replications[metric].tolist() == pytest.approx(
            flat.replications[metric].tolist()
        )


def test_net_present_value():
    part = {"p": {"wear": fixed_life("1.5 years"), "corrective": {"cost": 5000}}}
    part["p"]["monitor"] = {"model": "perfect", "yearly_cost": 766}
    results = run(farm(part, duration="2 years", market={"price": 1, "discount_rate": 0.1}))
    annuity = (1 - 1.1**-2) / np.log(1.1)
    assert mean(results, "npv") == pytest.approx(8000 * annuity - 5000 * 1.1**-1.5, rel=1e-6)
    assert "npv" not in run(farm(part)).replications


def test_hourly_prices_may_be_negative(tmp_path):
    part = {"p": {"wear": fixed_life("1.5 h"), "corrective": {"work": "1 h"}}}
    results = run(farm(part, duration="3 h", market={"file": price_file(tmp_path, [10, -40, 6])}))
    expected = (10 - 20 + 3, -20 + 3)
    assert (mean(results, "revenue"), mean(results, "lost_revenue")) == pytest.approx(expected)


def test_prices_are_drawn_with_the_weathers_years(tmp_path):
    weather = weather_file(tmp_path, [1] * 8760 + [2] * 8760 + [3] * 8760)
    prices = price_file(tmp_path, [100] * 8760 + [10] * 8760, datetime(2002, 1, 1))
    site, market = {"weather": {"file": str(weather)}}, {"file": prices}
    data = farm(
        NEVER, site=site, turbine=LINEAR, market=market, duration="365 days", replications=30
    )
    results = run(data)
    assert set(results.replications["revenue"] / 8760) == {200, 30, 100, 10}
    assert "cover 2 of the weather's 3 years" in results.summary["notes"][-1]
    perfect = views(data | {"forecast": "perfect", "replications": 1})[0].forecast(1, 10)
    assert perfect.lost_revenue[0, 0] == pytest.approx(results.replications["revenue"][0] / 36.5)


@pytest.mark.parametrize(("target", "worth"), [(4000, 10), (12_000, 35)])
def test_the_position_and_the_worth_of_one_more_mwh(target, worth):
    part = {"p": {"wear": fixed_life("50 days"), "corrective": {"work": "7 days"}}}
    seen = views(under_ppa(target, part, duration="400 days"), every="55 days")
    assert seen[1].contract[:3] == pytest.approx((50 * 24, target, 310), abs=0.01)
    assert seen[2].contract.delivered == pytest.approx(100 * 24, abs=0.01)
    assert seen[7].contract[:3] == pytest.approx((20 * 24, target * 35 / 365, 15), abs=0.1)
    assert seen[2].price == pytest.approx(worth)
    assert seen[2].forecast(1, 1).lost_revenue[0, 0] == pytest.approx(24 * worth)


def test_the_worth_is_calibrated_on_real_weather():
    weather = {"file": "west_texas", "wind_height": "50 m"}
    data = under_ppa(62_000, site={"weather": weather}, turbine=LINEAR | {"hub_height": "50 m"})
    data["duration"] = "150 years"
    late = [view for view in views(data, every="73 days") if view.date.month in (8, 9)]
    delivered = run(data).contract_years.set_index("starts")["delivered_mwh"]
    short = np.array([delivered[f"{view.date.year}-01-01"] < 62_000 for view in late])
    said = np.array([(v.price - 10) / 25 for v in late])
    assert said.mean() == pytest.approx(short.mean(), abs=0.1)
    assert ((said - short) ** 2).mean() < 0.7 * short.var()


@pytest.mark.slow_except("byon_dp", "aomo")
@pytest.mark.parametrize("kind", ["static_cbm", "byon_cbm", "byon_dp", "aomo", "ppa_roa"])
def test_policies_respond_to_the_contract(kind):
    def jobs(target):
        part = component("weibull" if kind == "ppa_roa" else "markov")
        part["corrective"] |= {"cost": 1500, "lead_time": "30 days"}
        terms = {"price": 1, "excess_price": 1, "penalty": 60}
        data = under_ppa(target, {"p": part}, terms=terms, count=10, crews={"crew": {"count": 9}})
        return run(data | {"policies": {"p": {"type": kind}}}).events.query("event == 'start'")

    assert jobs(0)["day"].tolist() != jobs(1e6)["day"].tolist()


@pytest.mark.parametrize(
    ("market", "words"),
    [
        ({"ppa": {"target_mwh": 5, "price": 20}}, "market.ppa.excess_price: this key is required"),
        ({"ppa": TERMS | {"target_mwh": -5}}, "market.ppa.target_mwh: must be at least 0"),
        ({"price": 5, "file": "prices.csv"}, "only one of"),
        ({"file": "prices.csv"}, "2001-01-03 00:00) do not cover the run"),
        ({"file": "prices.csv", "column": "prize"}, "did you mean 'price'?"),
        ({"file": 5}, "market.file: expected text"),
        ({"file": "gone.csv"}, "no file 'gone.csv'"),
    ],
)
def test_faults_in_a_market(cli, tmp_path, market, words):
    price_file(tmp_path, [5] * 48)
    status, _, err = cli("check", write(tmp_path, farm(NEVER, market=market)))
    assert status == 2 and words in err


def test_setting_a_price_displaces_the_contract():
    market = load_and_check("offshore_ppa", {"market.price": 60}).case.scenario.market
    assert (market.price, market.ppa, market.discount_rate) == (60, None, 0.07)


@pytest.mark.slow
def test_a_contracts_results_are_stored_and_reported(tmp_path):
    results = windsim.run(
        windsim.load_scenario("offshore_ppa", {"duration": "5 years"}), replications=2
    )
    windsim.save(results, tmp_path)
    assert windsim.load_results(tmp_path).contract_years.equals(results.contract_years)
    page = (tmp_path / "report.html").read_text()
    assert all(
        title in page for title in ("Net present value", "year by year", "A maintenance option")
    )


def test_a_short_price_file_is_forecast_in_its_own_season(tmp_path):
    file = price_file(tmp_path, [10] * 1800 + [500] * 1800, datetime(2005, 6, 1))
    site = {"weather": {"file": "west_texas", "wind_height": "50 m"}}
    data = farm(NEVER, site=site, turbine={"hub_height": "50 m"}, market={"file": file})
    outlook = views(data | {"start": "2005-06-01", "duration": "150 days"})[0].forecast(5, 30)
    assert (outlook.lost_revenue / outlook.energy)[0, [0, 4]] == pytest.approx([10, 500], rel=0.02)


@pytest.mark.parametrize(("heading", "status"), [("Price Central Hub", 0), ("price (p/therm)", 2)])
def test_a_price_must_be_per_mwh(cli, tmp_path, heading, status):
    write(tmp_path, f"time,{heading}\n2001-01-01 00:00,5\n", "prices.csv")
    data = farm(NEVER, duration="1 h", market={"file": "prices.csv"})
    assert cli("check", write(tmp_path, data)).status == status
