from datetime import datetime

import numpy as np
import pytest
from farms import farm, run, views, weather_file

from windsim import save

TASK = {"crew": "c"}
PART = {"p": {"wear": {"model": "weibull", "rate": "0 / year"}, "preventive": TASK}}
LINEAR = {"power_curve": {"wind_speed": [0, 50], "power_kw": [0, 5000]}, "hub_height": "50 m"}


def on(file, crew=None, **top):
    site = {"weather": {"file": str(file), "years": "historical"}}
    crews = {"c": {"max_wind": "10 m/s"} | (crew or {})}
    return farm(PART, site=site, turbine=LINEAR, crews=crews, market={"price": 20}, **top)


def blocked(view, *arguments, **options):
    return view.forecast(*arguments, **options).blocked_chance(0, view.groups[0].preventive)


def test_climatology_is_the_mean_of_the_records_years(tmp_path):
    hours = np.arange("2001", "2017", dtype="datetime64[h]")
    is_windy = (hours.astype("datetime64[M]").astype(int) % 24) == 0  # every other January
    view = views(on(weather_file(tmp_path, np.where(is_windy, 20, 5)), duration="20 days"))[1]
    outlook = view.forecast(4, days=10)
    assert outlook.energy[0] == pytest.approx([300, 300, 138, 120], rel=0.01)
    assert outlook.lost_revenue == pytest.approx(20 * outlook.energy)
    assert blocked(view, 4, 10) == pytest.approx([0.5, 0.5, 0.05, 0], abs=0.003)
    new_year = blocked(view, 1, 20, normals_from=datetime(2001, 12, 22))
    assert new_year == pytest.approx(0.25, abs=0.003)


def test_the_climatology_of_one_year_does_not_give_its_weather_away(tmp_path):
    daily = np.random.default_rng(3).integers(0, 20, 365)
    view = views(on(weather_file(tmp_path, np.repeat(daily, 24)), duration="1 day"))[0]
    assert np.corrcoef(view.forecast(365, 1).energy[0], daily)[0, 1] < 0.3


def test_only_working_hours_count_as_blocked(tmp_path):
    file = weather_file(tmp_path, ([20] * 9 + [5] * 15) * 365)
    view = views(on(file, {"shift": "07:00-15:00"}, duration="2 days"))[0]
    assert blocked(view, 2) == pytest.approx([0.25, 0.25])


def daily_energy(forecast):
    seen = views(on("west_texas", duration="4 years", forecast=forecast), every="3 days")
    return np.array([view.forecast(30, days=1).energy[0] for view in seen[:-12]])


@pytest.mark.usefixtures("blank_figures")
def test_perfect_foresight_is_the_truth_and_is_labelled(tmp_path):
    wind = np.random.default_rng(1).integers(0, 20, 2 * 8760)
    data = on(weather_file(tmp_path, wind), duration="40 days", forecast="perfect")
    weeks = wind[240 : 240 + 336].reshape(2, 168)
    view = views(data)[1]
    assert view.forecast(2).energy[0] == pytest.approx(weeks.sum(axis=1) / 10)
    assert blocked(view, 2) == pytest.approx((weeks > 10).mean(axis=1))
    save(run(data), tmp_path / "out")
    assert "Perfect foresight" in (tmp_path / "out/report.html").read_text()


def test_a_noisy_forecast_fades_into_climatology():
    truth, normal = daily_energy("perfect"), daily_energy("climatology")
    noisy = daily_energy({"model": "noisy", "horizon": "5 days"})
    left = ((noisy - truth) ** 2).mean(axis=0) / ((normal - truth) ** 2).mean(axis=0)
    days = np.array([0, 2, 6, 29])
    assert left[days] == pytest.approx(1 - np.exp(-2 * (days + 0.5) / 5), abs=0.08)
