"""Tow-to-port, worked by hand. Runs begin at midnight."""

import numpy as np
import pytest
from farms import farm, fixed_life, hours_of, mean, run, views, weather_file

import windsim

# A tug takes 2 h to sail the 40 km alone, and 8 h with a turbine.
PORT = {"tug": "tug", "tow_speed": "5 km/h", "unmooring": "2 h", "mooring": "3 h"}
TUG = {"speed": "20 km/h", "count": 2, "day_rate": 2400}
GEARBOX = {"wear": fixed_life("2000 h"), "corrective": {"work": "10 h", "crew": "quay"}}


def floating(*, hours=(1,), port=None, tug=None, parts=None, site=None, crews=None, **top):
    """Turbines whose gearboxes fail at these hours."""
    ages = {"gearbox": [f"{2000 - hour} h" for hour in hours]}
    return farm(
        {"gearbox": GEARBOX} | (parts or {}),
        count=len(hours),
        site={"distance": "40 km", "age": ages} | (site or {}),
        crews={"quay": {"port": PORT | (port or {})}, "tug": TUG | (tug or {})} | (crews or {}),
        **({"duration": "10 days"} | top),
    )


def stages(results, turbine):
    events = ("unmoor", "berth", "start", "finish", "unberth", "moor")
    return [hour for event in events for hour in hours_of(results, event, turbine=turbine)]


def near(hours):
    return pytest.approx(hours, abs=0.02)


def test_a_tow_with_a_storm_on_the_way_and_a_full_port(tmp_path):
    """The way in takes 12 h and the way out 13 h, and the storm lasts from hour 10 to hour 20.

    So the first tug leaves at 20, and its turbine is at the quay from 32 to 42. Only then is the
    one berth free, and the second tug leaves.
    """
    waves = np.where((np.arange(8760) >= 10) & (np.arange(8760) < 20), 3.0, 1.0)
    weather = {"file": str(weather_file(tmp_path, [9] * 8760, waves)), "years": "historical"}
    fees = {"max_wave": "2 m", "call_fee": 1000, "berth_fee": 240, "yearly_fee": 3652.5}
    results = run(floating(hours=(1, 2), port=fees, site={"weather": weather}, start="2001-01-01"))
    assert stages(results, 1) == near([22, 32, 32, 42, 42, 53])
    assert stages(results, 2) == near([44, 54, 54, 64, 64, 75])
    hours_down = results.replications.iloc[0].filter(regex=r"^downtime_\w+_days$") * 24
    assert {cause[9:-5]: hours for cause, hours in hours_down.items() if hours > 0.02} == near(
        {"weather": 19, "crew": 40, "travel": 2 * 23, "work": 2 * 10}
    )
    assert mean(results, "cost_ports") == pytest.approx(2 * 1000 + 20 * 10 + 100)
    assert mean(results, "cost_crews") == pytest.approx(2 * (12 + 13) * 100)


def test_with_two_berths_both_come_in_and_share_the_quay_crew():
    results = run(floating(hours=(1, 2), port={"berths": 2}))
    assert stages(results, 1) == near([3, 13, 13, 23, 23, 34])
    assert stages(results, 2) == near([4, 14, 23, 33, 33, 44])


def test_a_ports_own_distance_comes_before_the_sites():
    assert stages(run(floating(port={"distance": "20 km"})), 1) == near([2, 8, 8, 18, 18, 25])


def test_a_turbine_that_still_runs_stops_only_when_it_is_unmoored():
    results = run(floating(parts={"gearbox": GEARBOX | {"output_when_failed": 1}}))
    assert (hours_of(results, "stop"), hours_of(results, "restart")) == (near([3]), near([34]))


def test_work_at_the_site_waits_until_the_turbine_is_back():
    wear = fixed_life("15 h") | {"clock": "calendar"}
    parts = {"lamp": {"wear": wear, "corrective": {"work": "1 h", "crew": "van"}}}
    results = run(floating(parts=parts, crews={"van": {}}, duration="2 days"))
    assert hours_of(results, "failure", component="lamp") == near([15])
    assert hours_of(results, "start", component="lamp") == near([34])


def test_two_failures_of_one_turbine_share_a_tow():
    parts = {"shaft": GEARBOX | {"wear": fixed_life("2000 h") | {"clock": "calendar"}}}
    site = {"age": {"gearbox": "1999 h", "shaft": "1995 h"}}
    assert stages(run(floating(parts=parts, site=site)), 1) == near([3, 13, 13, 23, 23, 33, 33, 44])


def test_a_tug_on_demand_is_called_in_time_for_the_way_back():
    charter = {"model": "on_demand", "mobilisation": "5 h", "mobilisation_cost": 700}
    results = run(floating(tug={"charter": charter, "count": 1}))
    assert stages(results, 1) == near([8, 18, 18, 28, 28, 39])
    assert hours_of(results, "mobilise") == near([1, 23])
    assert mean(results, "cost_charters") == pytest.approx(2 * 700 + 25 * 100)


def test_policies_are_told_what_a_tow_takes():
    (view, *_) = views(floating(port={"call_fee": 1000}))
    assert view.tow(view.groups[0].repairs[0]) == pytest.approx((21 / 24, 1000 + 25 * 100))


@pytest.mark.parametrize("policy", ["lookahead", "aomo"])
def test_a_dear_tow_makes_early_replacement_not_worth_it(policy):
    """Each replacement needs a tow, so with dear tows it pays to use the whole of each life."""

    def preventive_jobs(call_fee):
        gearbox = {
            "wear": {"model": "weibull", "scale": "300 days", "shape": 2.5},
            "corrective": {"cost": 50_000, "work": "10 h", "crew": "quay"},
            "preventive": {"cost": 5000, "work": "10 h", "crew": "quay"},
        }
        keys = {"duration": "3 years", "policies": {policy: {"type": policy}}}
        data = floating(
            hours=(2000,) * 3, parts={"gearbox": gearbox}, port={"call_fee": call_fee}, **keys
        )
        return mean(run(data), "preventive_jobs")

    assert preventive_jobs(5_000_000) < preventive_jobs(0) / 4


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"port": {"tug": "tog"}}, "did you mean 'tug'"),
        ({"port": {"tug": "van"}, "crews": {"van": {}}}, "needs a `speed`"),
        ({"tug": {"charter": {"model": "on_demand", "after_jobs": 2}}}, "no threshold"),
    ],
)
def test_a_port_that_cannot_work_is_refused(changes, message, tmp_path):
    with pytest.raises(windsim.InputError, match=message):
        windsim.load_scenario(floating(**changes))
