"""Made-up files in layouts that real providers use. Each must give its right value or message."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from farms import write

from windsim import InputError, load_scenario
from windsim.inputs.choices import Choices
from windsim.inputs.curves.file import read_power_curve
from windsim.inputs.prices.file import read_prices
from windsim.inputs.tables.table import read_records
from windsim.inputs.weather.record import Observations

CASES = Path(__file__).parent / "cases"
pytestmark = pytest.mark.usefixtures("blank_figures")


def weather(name, **choices):
    return Observations([CASES / name], Choices(**choices), near=100)


@pytest.mark.parametrize(
    ("name", "zone", "hours", "mean", "start"),
    [
        ("period_ending_prices.csv", None, 48, 245, "2021-02-28T14"),
        ("prices_by_name.csv", "ALPHA", 48, 20, "2021-03-20T04"),
        ("prices_typed_rows.csv", "ALPHA", 24, 20, "2021-03-20T04"),
        ("prices_by_node_and_type.csv", "ALPHA", 48, 20, "2021-03-01T00"),
        ("hours_across.txt", "North", 24, 20.5, "2021-03-20T00"),
        ("entsoe_file_library.csv", "DE_LU", 72, 61.5, "2025-06-01T00"),
        ("entsoe_file_library.csv", "ES", 72, 61.5, "2025-06-01T00"),
        ("pandas_series.csv", None, 72, 62, "2025-05-31T22"),
    ],
)
def test_prices(name, zone, hours, mean, start):
    prices = read_prices([CASES / name], Choices(zone=zone))
    assert (len(prices.hourly), str(prices.start)) == (hours, start)
    assert prices.hourly.mean() == pytest.approx(mean)


def test_weighted_rows_are_left_out_and_a_filter_can_ask_for_them():
    path = [CASES / "ercot_dc_tie.csv"]
    plain = read_prices(path, Choices(zone="DC_E")).hourly
    weighted = read_prices(path, Choices(where=("SettlementPointType=LZ_DCEW",))).hourly
    assert weighted - plain == pytest.approx(0.01)


@pytest.mark.parametrize("name", ["prices_by_name.csv", "prices_typed_rows.csv"])
def test_several_zones_are_named(name):
    with pytest.raises(InputError, match=r"ALPHA, BETA.*`zone`"):
        read_prices([CASES / name], Choices())


def test_any_column_that_parts_the_prices_is_named_and_any_stamps_can_end_their_period(tmp_path):
    rows = [f"2021-01-01 0{h}:00,{k},{h + (k == 'b')}" for h in range(1, 9) for k in "ab"]
    path = [write(tmp_path, "\n".join(["when,Product,price", *rows]), "p.csv")]
    with pytest.raises(InputError, match=r"'Product' gives several prices.*where: \{Product"):
        read_prices(path, Choices())
    prices = read_prices(path, Choices(where=("Product!=b",), stamps="end", time_column="when"))
    assert (str(prices.start), prices.hourly.tolist()) == ("2021-01-01T00", [*range(1, 9)])


def test_omies_periods_count_on_through_a_clock_change(tmp_path):
    hours = ";".join(map(str, range(1, 26)))
    text = f"OMIE - Mercado;Fecha Emisión :30/10/2021 - 13:00;;31/10/2021;Precio;\n\n;{hours};\n"
    text += f"Precio marginal en el sistema español (EUR/MWh);{hours};\nEnergía (MWh);{hours};\n"
    prices = read_prices([write(tmp_path, text, "day.txt")], Choices(zone="ES"))
    assert (str(prices.start), prices.hourly.tolist()) == ("2021-10-30T22", [*range(1, 26)])


def test_check_says_which_prices_it_read(cli):
    market = f"market={{file: '{CASES / 'entsoe_file_library.csv'}', where: {{AreaMapCode: ES}}}}"
    arguments = ("check", CASES / "small.yaml", "--set", market, "--set", "start=2025-06-01")
    arguments += ("--set", "duration=2 days")
    found = json.loads(cli(*arguments, "--json").out)
    assert (found["capacity_mw"], found["prices"]["hours"]) == (pytest.approx(12.6), 72)
    assert found["prices"]["mean"] == 61.5 and "second price" in " ".join(found["notes"])
    assert "zone ES" in cli(*arguments).out and "72 hours from 2025-06-01" in cli(*arguments).out
    assert json.loads(cli("check", CASES / "small.yaml", "--json").out)["prices"] is None


@pytest.mark.parametrize(
    ("name", "choices", "mean", "height"),
    [
        ("two_header_rows.csv", {}, 7, 80),
        ("r_row_names.csv", {}, 7, 120),
        ("turbulence.csv", {}, 7, 90),
        ("turbine_title.csv", {"station": "A1"}, 7, None),
        ("turbine_title.csv", {"where": ("Alternative Title=A1",)}, 7, None),
        ("nasa_power_ws10m_wsc.csv", {}, 7.5, None),
        ("nasa_power_ws10m_wsc.csv", {"wind_height": 10}, 4, 10),
    ],
)
def test_winds(name, choices, mean, height):
    found = weather(name, **choices)
    assert (found.wind.mean, found.height) == (pytest.approx(mean), height)


def test_nasas_corrected_wind_is_at_the_height_in_its_preamble(tmp_path):
    text = (CASES / "nasa_power_ws10m_wsc.csv").read_text()
    line = "Corrected Wind Speed has a custom elevation implemented: 80 meters\n-END"
    assert weather(write(tmp_path, text.replace("-END", line), "n.csv")).height == 80


def test_turbines_under_any_heading_are_named():
    with pytest.raises(InputError, match=r"'Alternative Title' names several.*`station`"):
        weather("turbine_title.csv")


def test_the_total_sea_is_taken_and_not_its_parts():
    assert weather("hindcast.csv").waves.mean == pytest.approx(1.3)


def test_open_meteos_places_have_their_own_clocks_and_its_current_weather_is_passed_over():
    assert str(weather("open_meteo_two_places.csv", station="1").wind.start) == "2024-01-01T06"
    assert str(weather("open_meteo_two_places.csv", station="0").wind.start) == "2023-12-31T23"
    found = weather("open_meteo_current_first.csv")
    assert (found.wind.records, found.height) == (72, 100)


def test_open_meteos_json_is_read_as_its_csv_is(tmp_path):
    hourly = {
        "time": [f"2024-01-01T0{h}:00" for h in range(4)],
        "wind_speed_80m": [36, None, 72, 36],
    }
    answer = {
        "utc_offset_seconds": 3600,
        "hourly_units": {"time": "iso8601", "wind_speed_80m": "km/h"},
    }
    path = write(tmp_path, json.dumps(answer | {"hourly": hourly}), "f.json")
    record = weather(path).record()
    assert (str(record.start), record.height) == ("2023-12-31T23", 80)
    assert record.wind == pytest.approx([10, 15, 20, 10])
    with pytest.raises(InputError, match="it says 'Too many'"):
        weather(write(tmp_path, '{"error": true, "reason": "Too many"}', "f.json"))


@pytest.mark.parametrize(
    ("name", "column"),
    [("curve.wtg", None), ("curve.yaml", None), ("curves_across.csv", "A90/2000")],
)
def test_power_curves(name, column):
    curve = read_power_curve(CASES / name, column)
    assert curve.megawatts(np.array([8.0])) == pytest.approx(0.9, rel=0.005)


def test_curves_can_be_found_and_scaled(cli):
    listed = cli("list", "curves").out
    assert "IEA_Reference_15MW_240" in listed and "15,000" in listed and "normalised" in listed
    curve = "turbines.t1.power_curve"
    for given, says in (
        ("IEA 15 MW", "did you mean 'IEA_Reference_15MW_240'"),
        ("IEC_Class2_Normalized_Industry_Composite", "`rated_kw`"),
        (str(CASES / "curves_across.csv"), "A90/2000, A99/3000"),
    ):
        with pytest.raises(InputError, match=says):
            load_scenario(CASES / "small.yaml", {curve: given})
    normalised = f"{curve}=IEC_Class2_Normalized_Industry_Composite"
    rated = ("--set", normalised, "--set", "turbines.t1.rated_kw=4200", "--json")
    assert json.loads(cli("check", CASES / "small.yaml", *rated).out)[
        "capacity_mw"
    ] == pytest.approx(12.6)


@pytest.mark.parametrize(
    "name", ["register", "two_sheets", "two_sheets_closed_first", "second_sheet_extra_column"]
)
def test_sheets_of_like_rows_are_all_read(cli, name):
    dates = ("--installed", "Connected", "--removed", "Closed", "--until", "2022-01-01", "--json")
    found = json.loads(cli("fit", "weibull", CASES / f"{name}.xlsx", *dates).out)
    assert (found["failures"], found["suspensions"]) == (10, 10)
    assert (found["shape"], found["scale"]) == pytest.approx((2.311, 11_326), rel=2e-4)
    one = cli("fit", "weibull", CASES / f"{name}.xlsx", *dates, "--sheet", "taken down")
    assert json.loads(one.out)["suspensions"] == 0


def test_an_excel_2003_workbook_is_read_and_a_sheet_that_is_absent_is_named():
    assert len(read_records(CASES / "orders.xls").dates(1)) == 3
    with pytest.raises(InputError, match="no sheet 'Standin'; did you mean 'Standing'"):
        read_records(CASES / "register.xlsx", "Standin")


def test_signals_may_have_a_column_for_each_unit(cli):
    found = json.loads(cli("fit", "signal", CASES / "wide_signals.csv", "--json").out)
    assert found["units"] == 4 and 0.01 < found["drift_mean"] < 0.03


@pytest.mark.parametrize(
    "arguments",
    [
        ("repeat_failures.csv", "--installed", "COD", "--removed", "EventStart"),
        ("status_log.csv",),
        ("status_log.csv", "--installed", "Timestamp start", "--removed", "Timestamp end"),
        ("alarms.csv",),
        ("alarms.csv", "--time", "duration"),
        ("failure_logbook.csv",),
    ],
)
def test_fit_weibull_refuses_logs(cli, arguments):
    done = cli("fit", "weibull", CASES / arguments[0], *arguments[1:])
    assert done.status == 2 and "windsim fit log" in done.err


def planned(cli, state, *more):
    return cli("plan", CASES / "small.yaml", "--state", state, "--json", "--no-report", *more)


def test_a_states_status_is_read_and_a_column_like_it_is_never_passed_over(cli, tmp_path):
    def repairs(done):
        return [o["turbine"] for o in json.loads(done.out)["policies"]["reactive"]["orders"]]

    assert repairs(planned(cli, CASES / "state_with_status.csv")) == ["WTG02"]
    text = (CASES / "state_with_status.csv").read_text().replace("Status", "Zustand")
    state = write(tmp_path, text, "state.csv")
    assert '--column "status=Zustand"' in planned(cli, state).err
    assert repairs(planned(cli, state, "--column", "status=Zustand")) == ["WTG02"]
    assert repairs(planned(cli, state, "--set", "state_table.ignore=[Zustand]")) == []


def test_a_list_of_turbines_is_a_state_under_any_headings(cli, tmp_path):
    shutil.copy(CASES / "asset_list.csv", tmp_path)
    text = (
        (CASES / "asset_list.csv").read_text().replace("Title", "Navn").replace("Commercial", "I")
    )
    named = ("--column", "turbine=Navn", "--column", "installed=I Operations Date")
    for state, more in ((tmp_path / "asset_list.csv", ()), (write(tmp_path, text, "s.csv"), named)):
        done = planned(cli, state, "--set", "start=2026-05-15", *more)
        orders = json.loads(done.out)["policies"]["by_age"]["orders"]
        assert [order["turbine"] for order in orders] == ["Testfield 1", "Testfield 2"]
        assert "3,287 days old" in orders[0]["reason"]
    assert "--column turbine=HEADING" in planned(cli, tmp_path / "s.csv").err
