"""Gaps, repeats, clocks and joins, from the file to a run and to `windsim weather`."""

import json
import os
from datetime import datetime

import numpy as np
import pandas as pd
import pytest
from downloads import MARKETS, WEATHER
from farms import farm, write

import windsim
from windsim import InputError
from windsim.inputs import bundled
from windsim.inputs.choices import Choices
from windsim.inputs.prices.file import read_prices
from windsim.inputs.weather.record import Observations
from windsim.loading.load import load_and_check
from windsim.report.weather import page as weather_page
from windsim.weather.survey import Survey

PARTS = {"p": {"wear": {"model": "weibull", "rate": "1 / year"}, "corrective": {"cost": 1}}}
NAN = np.nan


def table(folder, values, start="2021-01-01", name="w.csv", step="1h", **columns):
    times = pd.date_range(start, periods=len(values), freq=step, name="time")
    heading = columns.pop("heading", "wind_speed (m/s)")
    pd.DataFrame({heading: values, **columns}, times).to_csv(folder / name)
    return folder / name


def record(*files, **choices):
    return Observations(files, Choices(**choices)).record()


def loaded(folder, weather, **keys):
    return load_and_check(write(folder, farm(PARTS, site={"weather": weather}, **keys)), {})


@pytest.mark.parametrize("code", [NAN, 99, 999.9, -999, -9999])
def test_a_short_gap_is_bridged_and_reported(tmp_path, code):
    found = record(table(tmp_path, [2, code, code, 8, code]))
    assert found.wind.tolist() == [2, 4, 6, 8]
    assert "2021-01-01 04:00 to 2021-01-01 05:00 have no wind" in found.notes[0]
    assert "2 h from 2021-01-01 01:00 to 2021-01-01 03:00" in found.notes[1]


def test_99_is_a_wind_in_km_per_hour(tmp_path):
    assert record(table(tmp_path, [99]), unit="km/h").wind.tolist() == [27.5]


def test_a_longer_gap_copies_other_days_and_a_long_one_is_refused(tmp_path):
    wind = np.random.default_rng(1).uniform(0, 20, 2 * 8760).round(2)
    holed = np.where((np.arange(len(wind)) - 100) // 25 == 0, NAN, wind)
    with pytest.raises(InputError, match=r"w.csv:127: .* 25 h from 2021-01-05 04:00 .*`max_gap`"):
        record(table(tmp_path, holed))
    assert (record(tmp_path / "w.csv", max_gap=25).wind[100:125] == wind[8860:8885]).all()
    assert (record(table(tmp_path, holed[:200]), max_gap=25).wind[100:125] == wind[52:77]).all()
    with pytest.raises(InputError, match="a gap in the wind: 1 h"):
        record(table(tmp_path, [1, NAN, 1]), max_gap=0)


def test_coarse_steps_and_a_dead_sensor(tmp_path):
    assert record(table(tmp_path, [3, 6], step="3h")).wind.tolist() == [3, 4, 5, 6]
    with pytest.raises(InputError, match="rows are 24 h apart"):
        record(table(tmp_path, [3] * 30, step="24h"))
    with pytest.raises(InputError, match="a gap in the wind: 400 h from 2021-01-05 04:00"):
        record(table(tmp_path, [3] * 100 + [NAN] * 400))


def test_a_rare_impossible_value_is_missing(tmp_path):
    found = record(table(tmp_path, [5] * 100 + [6553.5] + [5] * 100))
    assert set(found.wind) == {5} and "from line 102 on" in found.notes[0]


def test_files_join_in_any_order_and_may_overlap(tmp_path):
    early, late = table(tmp_path, [1, 2, 3]), table(tmp_path, [3, 4], "2021-01-01 02:00", "b.csv")
    waves = table(tmp_path, [0.5] * 4, name="sea.csv", heading="wave_height (m)")
    found = record(late, waves, early)
    assert (found.wind.tolist(), found.waves.tolist()) == ([1, 2, 3, 4], [0.5] * 4)
    assert "each counts once" in found.notes[0]
    with pytest.raises(InputError, match=r"c.csv:2: .* already given on line 2 of .*w.csv"):
        record(early, table(tmp_path, [7, 8, 9], name="c.csv"))
    with pytest.raises(InputError, match=r"at 80 m, and that of .* at no stated height"):
        record(early, table(tmp_path, [7], "2021-01-01 03:00", "d.csv", heading="ws_80m"))


@pytest.mark.parametrize("zone", ["Europe/Berlin", "America/Denver", "Australia/Adelaide"])
@pytest.mark.parametrize("order", [1, -1])
def test_a_year_on_a_local_clock(tmp_path, zone, order):
    times = pd.date_range("2021-01-01", periods=2 * 8760, freq="30min", tz="UTC")
    wind = np.random.default_rng(1).integers(0, 25, len(times))
    frame = pd.DataFrame({"time": times.tz_convert(zone).tz_localize(None), "ws (m/s)": wind})
    frame[::order].to_csv(tmp_path / "w.csv", index=False)
    found = record(tmp_path / "w.csv", time_zone=zone)
    assert (found.start.item(), found.notes) == (datetime(2021, 1, 1), [])
    assert (found.wind == wind.reshape(-1, 2).mean(axis=1)).all()
    assert "give the `time_zone`" in record(tmp_path / "w.csv").notes[-2]


def test_the_hour_that_clocks_skip_may_be_listed_blank(tmp_path):
    file = table(tmp_path, [1, NAN, 2], "2021-03-28 01:00", heading="price")
    assert read_prices([file], Choices(time_zone="CET")).hourly.tolist() == [1, 2]
    with pytest.raises(InputError, match=r":3: .* clocks skip in Europe/Berlin.*UTC\+1"):
        record(table(tmp_path, [1, 5, 2], "2021-03-28 01:00"), time_zone="CET")


def test_day_or_month_first(tmp_path):
    def start(*stamps, **choices):
        (tmp_path / "w.csv").write_text("time,ws\n" + "".join(f"{at},5\n" for at in stamps))
        return str(record(tmp_path / "w.csv", **choices).start)

    assert start("01/02/2020 23:00", "02/02/2020 00:00") == "2020-02-01T23"
    assert start("01/02/2020 23:00", "01/03/2020 00:00") == "2020-01-02T23"
    assert start("01/02/2020 23:00", day_first=False) == "2020-01-02T23"
    with pytest.raises(InputError, match="day or the month first; say which with `day_first"):
        start("01/02/2020 22:00", "01/02/2020 23:00")
    with pytest.raises(InputError, match="'13/02/2020 23:00' is not a date"):
        start("13/02/2020 23:00", day_first=False)


def test_one_turbine_of_several(tmp_path):
    rows = [f"T{n},2021-01-01 0{hour}:00,{n + hour}\n" for hour in range(2) for n in (1, 2)]
    (tmp_path / "w.csv").write_text("Turbine,Date_time,Ws_avg\n" + "".join(rows))
    assert record(tmp_path / "w.csv", station="t2").wind.tolist() == [2, 3]
    with pytest.raises(InputError, match=r"\(T1, T2\); choose one with `station`"):
        record(tmp_path / "w.csv")


@pytest.mark.parametrize("name", bundled.weather())
def test_bundled_weather_reads_as_pandas_reads_it(name):
    frame = pd.read_csv(bundled.weather()[name])
    found = record(bundled.weather()[name], wind_height=10)
    assert (found.wind == frame["wind_speed_10m"]).all()
    assert found.waves is None or (found.waves == frame["wave_height"]).all()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_scenario_runs_on_downloads_and_says_what_it_assumed(tmp_path, encoding):
    wind = np.full(8784, 9.0)
    wind[[50, *range(59 * 24, 60 * 24)]] = NAN
    table(tmp_path, wind[:4000], "2020-01-01", "a.csv")
    table(tmp_path, wind[4000:], pd.Timestamp("2020-01-01") + pd.Timedelta(hours=4000), "b.csv")
    table(tmp_path, [10, 20, 30, 60] * 8300, "2023-01-01", "p.csv", "15min", heading="Price (EUR)")
    (tmp_path / "c.csv").write_text("speed;1,15;1,225\n3;0;0\n9;1,5;2\n20;2;2\n")
    curve = {"file": "c.csv", "column": "1,225", "unit": "MW"}
    data = farm(
        PARTS,
        site={"weather": {"file": ["a.csv", "b.csv"], "time_zone": "UTC+1"}},
        turbine={"power_curve": curve},
        market={"file": "p.csv", "time_zone": "UTC"},
        duration="730 days",
    )
    path = write(tmp_path, data)
    path.write_text(path.read_text("utf-8"), encoding)
    results = windsim.run(windsim.load_scenario(path), replications=1)
    assert results.replications["revenue"].tolist() == pytest.approx([730 * 24 * 2 * 30])
    notes = " ".join(results.summary["notes"])
    for words in ("1 short gap", "29 February 2020", "every 15 min", "19 days short", "in EUR"):
        assert words in notes
    assert "above 20 m/s" in notes and len(load_and_check(path, {}).inputs) == 5


def test_a_run_by_the_local_calendar_may_overhang_its_prices(tmp_path):
    table(tmp_path, np.arange(240), name="p.csv", heading="price")
    market = {"file": "p.csv", "time_zone": "America/Chicago"}
    found = loaded(
        tmp_path, {"wind_speed": "9 m/s"}, market=market, start="2021-01-01", duration="240 h"
    )
    assert found.case.prices.prices[:8].tolist() == [18, 19, 20, 21, 22, 23, 0, 1]
    assert "reaches 6 h outside" in found.notes[0]


def test_short_weather_runs_beside_prices_of_another_year(tmp_path):
    table(tmp_path, [9] * 48, "2019-06-01")
    table(tmp_path, np.arange(8760), name="p.csv", heading="price")
    found = loaded(tmp_path, {"file": "w.csv"}, market={"file": "p.csv"}, duration="2 days")
    drawn = found.case.prices.draw(found.case.climates[0], found.case.span, 1)
    assert drawn[0] == 151 * 24 and "another year" in found.notes[-1]


def test_a_buoys_usual_height_is_assumed_aloud(tmp_path):
    (tmp_path / "w.txt").write_text(WEATHER["NDBC since 2007"][0])
    weather = {"file": "w.txt", "shear": 0.5}
    found = loaded(tmp_path, weather, turbine={"hub_height": "16 m"}, duration="4 h")
    conditions = found.case.climates[0].record
    assert (conditions.wind[0], conditions.waves[0]) == (8, 0.5)
    assert "taken to be at 4 m" in found.notes[0]
    inherited = weather | {"wind_height": "50 m"}
    found = loaded(tmp_path, inherited, turbine={"hub_height": "50 m"}, duration="4 h")
    assert "usually measures at 4 m" in found.notes[0]


def test_a_gap_in_waves_that_nothing_needs_is_only_noted(tmp_path):
    table(tmp_path, [9] * 100, **{"Hs (m)": [1] + [NAN] * 98 + [1]})
    assert "not used" in loaded(tmp_path, {"file": "w.csv"}, duration="4 h").notes[0]


@pytest.mark.parametrize(
    ("weather", "words"),
    [
        ({"file": ["w.csv", "x.csv"]}, "there is no file"),
        ({"file": []}, "needs at least 1"),
        ({"file": ["w.csv", 3]}, r"file\[1\]: expected text"),
        ({"file": "w.csv", "time_zone": "Europe/Berln"}, "did you mean 'Europe/Berlin'"),
        ({"file": "w.csv", "unit": "Bft"}, "unknown unit 'Bft'"),
        ({"wind_speed": "9 m/s", "day_first": True}, "`day_first` does not go with `wind_speed`"),
    ],
)
def test_faults_in_the_weather_keys(tmp_path, weather, words):
    table(tmp_path, [9] * 4)
    with pytest.raises(InputError, match=words):
        loaded(tmp_path, weather, duration="4 h")


def test_a_stored_run_with_lists_of_files_opens_again(cli, tmp_path):
    (tmp_path / "p.csv").write_text(MARKETS["Nord Pool"][0])
    table(tmp_path, [9] * 5, "2021-10-30 23:00")
    market = {"file": ["p.csv"], "zone": "SE3"}
    data = farm(PARTS, site={"weather": {"file": ["w.csv"]}}, market=market, duration="5 h")
    assert cli("run", write(tmp_path, data), "--out", "a", "--no-report", "--jobs", 1).status == 0
    assert windsim.load_scenario(tmp_path / "a", {"market.price": 5}).market.zone is None


def test_the_survey_by_hand():
    hourly = np.array([*[1.0] * 742, 9, 1, 1, NAN, 1, 1, *[9] * 20])
    survey = Survey(np.datetime64("2021-01-01T00"), hourly)
    years, shares = survey.coverage()
    assert years.tolist() == [2021]
    assert shares[0, :3] == pytest.approx([1, 23 / 672, NAN], nan_ok=True)
    assert survey.seasons()[1, :2] == pytest.approx([752 / 744, 183 / 23])
    assert survey.workable(limit=5, length=2)[:2] == pytest.approx([742 / 744, 1 / 21])
    assert np.isnan(Survey(np.datetime64("2020-12-31T23"), hourly).seasons()[:, 11]).all()


def test_the_weather_command(cli, tmp_path):
    file = table(tmp_path, [2, NAN, 7] + [NAN] * 30 + [9], heading="<b>$x$ (knots)", hs=[1] * 34)
    status, out, err = cli("weather", file, "--column", "<b>$x$", "--height", "10", "--json")
    found = json.loads(out)
    assert (status, found["records"], found["height"], found["waves"]["mean"]) == (0, 3, 10, 1)
    assert found["mean_wind_speed"] == pytest.approx(6 * 1852 / 3600)
    assert found["longest_gaps"][0]["hours"] == 30 and "would refuse" in err
    page = (tmp_path / "reports/weather/weather.html").read_text("utf-8")
    assert page.count("<img") == 3 and "<b>" not in page


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ((), "choose one with --height or --column"),
        (("--height", "70"), "no wind column is at the --height of 70 m"),
        (("--height", "nan"), "--height: expected a number"),
        (("--column", "ws_5m"), "did you mean 'ws_50m'"),
        (("--height", "10 m"), "say which with --day-first or --month-first"),
        (("--time-zone", "../x"), "--time-zone: unknown time zone"),
    ],
)
def test_the_command_names_the_option_that_settles_a_doubt(cli, tmp_path, options, words):
    (tmp_path / "w.csv").write_text("time,ws_10m,ws_50m\n01/02/2020 00:00,5,6\n")
    status, out, err = cli("weather", "w.csv", *options)
    assert (status, out) == (2, "") and words in err


@pytest.mark.parametrize(
    ("options", "height", "mean"), [((), 50, 7.08), (("--height", 10), 10, 4.95)]
)
def test_a_bundled_series_needs_no_height(cli, options, height, mean):
    found = json.loads(cli("weather", "west_texas", *options, "--json", "--no-report").out)
    assert (found["height"], round(found["mean_wind_speed"], 2)) == (height, mean)


def test_a_failure_to_plot_does_not_lose_the_answer(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(weather_page, "_sections", lambda panels: 1 / 0)
    status, out, err = cli("weather", table(tmp_path, [5, 6]))
    assert status == 0 and "5.500 m/s" in out and "plots were not written" in err


def test_a_file_replaced_by_one_of_the_same_date_and_size_is_read_again(tmp_path):
    def wind(speed):
        file = table(tmp_path, [speed] * 48, name="new.csv")
        os.utime(file, (1e9, 1e9))
        file.replace(tmp_path / "w.csv")
        return loaded(tmp_path, {"file": "w.csv"}, duration="1 day").case.climates[0].record.wind[0]

    assert [wind(5), wind(7)] == [5, 7]


def test_a_wave_column_that_no_file_has_is_refused(tmp_path):
    with pytest.raises(InputError, match="no column 'swell', which `wave_column` names"):
        record(table(tmp_path, [5, 6], sea=[1, 2]), wave_column="swell")


def test_codes_in_a_further_column_are_missing_values(tmp_path):
    rows = [(7.0, 999.0), (99.0, 9999.0), (9.0, 1001.0)]
    lines = [f"2021 01 01 0{n} 00 5.0 {gust} {hpa}\n" for n, (gust, hpa) in enumerate(rows)]
    buoy = write(tmp_path, "#YY MM DD hh mm WSPD GST PRES\n" + "".join(lines), "buoy.txt")
    found = Observations([buoy], Choices(), others=["GST", "PRES"]).record().others
    assert [found["GST"].tolist(), found["PRES"].tolist()] == [[7, 8, 9], [999, 1000, 1001]]
    mast = table(tmp_path, [5, 5, 5], sight=[9997, -999, 9999])
    found = Observations([mast], Choices(), others=["sight"]).record()
    assert found.others["sight"].tolist() == [9997, 9998, 9999]
    assert "1 value of -999, read as missing" in found.notes[0]


def test_what_is_joined_or_averaged_is_said(tmp_path):
    def notes(*files):
        return " ".join(record(*files).notes)

    assert "read as one record" in notes(table(tmp_path, [5] * 40, station=[*"a" * 20, *"b" * 20]))
    plain = table(tmp_path, [5] * 40, name="plain.csv")
    zoned = table(tmp_path, [5] * 40, "2021-01-02 16:00Z")
    assert "plain.csv states no time zone" in notes(plain, zoned)
    waves = table(tmp_path, [1] * 40, heading="wave_height (m)")
    waves.write_text(waves.read_text() + "2021-01-01 03:00:00,2\n")
    assert "another wave height value" in notes(plain, waves)
