from datetime import datetime, timedelta

import numpy as np
import pytest
from farms import farm, mean, run, weather_file
from hypothesis import given
from hypothesis import strategies as st

from windsim.inputs.curves.archive import archive, read_archived_curve
from windsim.loading.load import load_and_check
from windsim.weather.calendar import Roster, Shift, WorkCalendar
from windsim.weather.climate import Conditions, Limits
from windsim.weather.windows import SailingWindows, WeatherWindows
from windsim.weather.years import Years

NEVER = {"p": {"wear": {"model": "weibull", "rate": "0 / year"}}}
LINEAR = {"power_curve": {"wind_speed": [0, 50], "power_kw": [0, 50_000]}}


def stamps(start, hours):
    return [start + timedelta(hours=int(hour)) for hour in hours]


@pytest.mark.parametrize(
    "start", [datetime(2003, 1, 1), datetime(2003, 7, 9, 5), datetime(2004, 2, 29)]
)
def test_drawn_years_keep_the_date_and_the_hour(start):
    origin = datetime(2011, 11, 3, 6)
    drawn = stamps(start, Years(start, 26304).sampled(origin, 24 * 900, key=3))
    for wanted, got in zip(stamps(origin, range(24 * 900)), drawn, strict=True):
        assert wanted.hour == got.hour
        assert (wanted.month, wanted.day) in ((got.month, got.day), (2, 29))


def test_years_are_drawn_whole_and_evenly():
    start = datetime(2001, 1, 1)
    drawn = Years(start, 3 * 8760).sampled(start, 8766 * 300, key=1)
    assert np.bincount(drawn // 8760) / len(drawn) == pytest.approx([1 / 3] * 3, abs=0.08)
    assert (np.diff(drawn[:8760]) == 1).all()


def test_historical_years_replay_in_order_and_then_go_round():
    start = datetime(2001, 1, 1)
    replayed = Years(start, 2 * 8760).replayed(start, 3 * 8760, start)
    np.testing.assert_array_equal(replayed, np.arange(3 * 8760) % (2 * 8760))


def test_8760_hours_of_a_leap_year_count_as_a_year():
    start = datetime(2004, 1, 1)
    assert Years(start, 8760).sampled(start, 3 * 8766, key=1).max() == 8759


def test_replications_draw_different_years_unless_historical(tmp_path):
    file = weather_file(tmp_path, [4] * 8760 + [8] * 8760)
    data = farm(NEVER, duration="365 days", replications=12, turbine=LINEAR)
    for years, energies in (("sampled", {4 * 8760, 8 * 8760}), ("historical", {4 * 8760})):
        data["sites"]["site"]["weather"] = {"file": str(file), "years": years}
        assert set(run(data).replications["energy_mwh"]) == energies


def test_shear_lifts_the_wind_to_the_hub(tmp_path):
    weather = {"file": str(weather_file(tmp_path, [5] * 24)), "wind_height": "10 m", "shear": 0.25}
    turbine = LINEAR | {"hub_height": "160 m"}
    results = run(farm(NEVER, duration="1 day", site={"weather": weather}, turbine=turbine))
    assert mean(results, "energy_mwh") == pytest.approx(24 * 10)


def test_west_texas_has_its_documented_wind():
    record = load_and_check("west_texas", {}).case.climates[0].record
    assert len(record.wind) == 175_320
    assert record.wind.mean() == pytest.approx(7.08 * 1.6**0.22, abs=0.01)


def test_the_ge_curve_is_never_negative_and_runs_to_cut_out():
    power = read_archived_curve("DOE_GE_1.5MW_77").megawatts(np.array([2, 3.4, 5.01, 24, 25, 25.1]))
    assert power == pytest.approx([0, 0, 0.16289, 1.499, 1.499, 0])


@pytest.mark.parametrize("name", [name for name in archive() if "normalized" not in name.lower()])
def test_every_archived_curve_is_read(name):
    assert read_archived_curve(name).megawatts(np.arange(30.0)).max() > 0


@given(
    st.lists(st.booleans(), min_size=96, max_size=96),
    st.integers(-48, 48),
    st.integers(1, 48),
    st.integers(0, 150),
    st.integers(0, 40),
)
def test_the_calendar_agrees_with_counting_half_hours(stormy, opens, length, start, work):
    wind = np.array(stormy, dtype=float)
    calendar = WorkCalendar(
        Conditions(wind, None, wind), Limits(0.5), Shift(opens * 1800, length * 1800)
    )
    slots = [n for n in range(start, 192) if not stormy[n // 2] and (n - opens) % 48 < length]
    assert calendar.opens(start * 1800) == (slots[0] * 1800 if slots else np.inf)
    if work:
        end = (slots[work - 1] + 1) * 1800 if len(slots) >= work else np.inf
        assert calendar.finish(start * 1800, work * 1800) == end


@given(
    st.lists(st.sampled_from([0, 0, 0, 0, 0, 1, 2]), min_size=96, max_size=96),
    st.lists(st.booleans(), min_size=6, max_size=6),
    st.sampled_from([10, 24]),
    st.integers(0, 2),
    st.integers(1, 4),
    st.booleans(),
)
def test_weather_windows_agree_with_trying_each_hour(wind, days_off, length, transit, work, sails):
    shift = Roster(-20 * 3600, length * 3600, bytes(days_off))
    conditions = Conditions(np.array(wind, float), None, np.zeros(96))
    working, sailing = (WorkCalendar(conditions, Limits(most), shift) for most in (0.5, 1.5))
    trip = work + 2 * transit
    windows = WeatherWindows(working, trip * 3600)
    if sails:
        windows = SailingWindows(working, trip * 3600, sailing, transit * 3600)

    def allows(hour, most):
        day, into = divmod(hour + 20, 24)
        return hour < 96 and wind[hour] <= most and into < length and not days_off[day]

    for hour in range(96):
        at_site = range(hour + transit, hour + transit + work)
        fits = all(allows(h, sails and h not in at_site) for h in range(hour, hour + trip))
        windows.move_to(hour * 3600)
        assert (windows.opens <= hour * 3600) == fits
