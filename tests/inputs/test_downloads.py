"""Each provider's layout gives the values that were written into it, whatever befalls the file."""

import gzip
import os
import re
from datetime import datetime
from pathlib import Path

import numpy as np
import pytest
from downloads import MARKETS, PRICES, SRW, START, WAVES, WEATHER, WIND, zipped
from hypothesis import strategies as st
from property_tests import given_examples
from table_forms import FORMS

from windsim import InputError
from windsim.inputs.choices import Choices
from windsim.inputs.curves.file import read_power_curve
from windsim.inputs.prices.file import read_prices
from windsim.inputs.tables.table import read_records
from windsim.inputs.weather.record import Observations


def saved(folder, content):
    (folder / "download").write_bytes(content.encode() if isinstance(content, str) else content)
    return [folder / "download"]


def in_german(text):
    """As a German spreadsheet would save it, if it has commas between its cells."""
    if not re.search(r"\d,.*\n\Z", text) or ";" in text or text.startswith("<"):
        return text
    swapped = re.sub(r'"[^"]*"|,', lambda m: ";" if m[0] == "," else m[0], text)
    return re.sub(r"(?<![\d.])(\d+)\.(\d+)(?![\d.])", r"\1,\2", swapped)


SAVINGS = {
    "as downloaded": str,
    "with a byte-order mark": lambda text: text.encode("utf-8-sig"),
    "as UTF-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "with semicolons and decimal commas": in_german,
    "under a title": lambda text: text if text[0] == "<" else f"Our site, by the hour\n\n{text}",
    "in capitals": lambda text: text if text[0] == "<" else text.upper(),
    "packed": lambda text: gzip.compress(text.encode()),
}


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("name", WEATHER)
def test_weather_of_each_provider(tmp_path, name, saving):
    text, provider, height, has_waves = WEATHER[name]
    weather = Observations(saved(tmp_path, SAVINGS[saving](text)), Choices())
    record = weather.record()
    assert (weather.files[0].format.name, record.height) == (provider, height)
    assert (record.start, weather.wind.records) == (np.datetime64(START), 4)
    assert record.wind == pytest.approx(WIND)
    assert record.waves == (pytest.approx(WAVES) if has_waves else None)


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("name", MARKETS)
def test_prices_of_each_exchange(tmp_path, name, saving):
    content, zone, start = MARKETS[name]
    content = SAVINGS[saving](content) if isinstance(content, str) else zipped(book=content)
    prices = read_prices(saved(tmp_path, content), Choices(zone=zone), "EUR")
    assert (prices.start, prices.has_zone) == (np.datetime64(start), True)
    assert prices.hourly == pytest.approx(PRICES)


@pytest.mark.parametrize(
    ("name", "zone", "currency", "message"),
    [
        ("SMARD", None, "EUR", r"\('Belgien', 'Dänemark 1'\); name it with `zone`"),
        ("SMARD", "Belgie", "EUR", "did you mean 'Belgien'"),
        ("SMARD", "Belgien", "EUR", "has no value in any row"),
        ("ERCOT day ahead", None, "USD", r"several zones \(A, HB_X\); choose one with `zone`"),
        ("ENTSO-E", "FR", "EUR", "there is no zone 'FR'"),
        ("ENTSO-E of old", "FR", "EUR", "there is no zone 'FR'"),
        ("Energinet", "DK2", "USD", "'SpotPriceDKK', 'SpotPriceEUR'.*`column`"),
    ],
)
def test_the_zone_and_the_currency_are_never_guessed(tmp_path, name, zone, currency, message):
    with pytest.raises(InputError, match=message):
        read_prices(saved(tmp_path, MARKETS[name][0]), Choices(zone=zone), currency)


@pytest.mark.parametrize(
    ("heading", "unit", "price"),
    [
        ("Price (EUR/MWh)", None, 5),
        ("Price Central Hub", None, 5),
        ("price (€/kWh)", None, 5000),
        ("Preis [ct/kWh]", None, 50),
        ("price_ore_per_kwh", None, 50),
        ("price (cents)", "cents per kWh", 50),
    ],
)
def test_prices_are_turned_to_money_per_mwh(tmp_path, heading, unit, price):
    files = saved(tmp_path, f"time,{heading}\n2020-01-01 00:00,5\n")
    assert read_prices(files, Choices(unit=unit)).hourly.tolist() == [price]


@pytest.mark.parametrize(("year", "each_hour"), [(2011, 1), (2012, 1), (2012, 2), ("year??", 1)])
def test_srw_rows_fill_their_year(tmp_path, year, each_hour):
    days = np.repeat(np.arange(365) / 10, 24 * each_hour)
    text = "A title,,,,,,,,,\n\n" + SRW.format(year=year)
    text += "".join(f"9,0,5,0.9,{day}\n" for day in days)
    record = Observations(saved(tmp_path, text), Choices(wind_height=80)).record()
    expected = [*range(59), *[58] * (year == 2012), *range(59, 365)]
    assert record.wind[::24] * 10 == pytest.approx(expected)
    assert "no time stamps" in record.notes[0]


def test_a_typical_year_is_laid_on_one_calendar(tmp_path):
    head = "".join(WEATHER["EPW"][0].splitlines(keepends=True)[:8])
    stamps = ("1988,1,31,23,0", "1988,1,31,24,0", "1975,2,1,1,0", "1975,2,1,2,0")
    rows = [f"{at},?{',1' * 15},{v}\n" for at, v in zip(stamps, (1, 2, 999, 4), strict=True)]
    record = Observations(saved(tmp_path, head + "".join(rows)), Choices()).record()
    assert (record.start.item(), record.wind.tolist()) == (datetime(2001, 1, 31, 21), [1, 2, 3, 4])


def _weather(files):
    record = Observations(files, Choices(), near=80).record()
    return np.concatenate((record.wind, [] if record.waves is None else record.waves))


def _records(files):
    table = read_records(files[0])
    table.text(0)
    return table.numbers(table.column("hours"), required=True)


CURVE = "Wind Speed [m/s],Power [kW],Cp [-]\n3,-4.5,0\n7.5,600,0.4\n12,1500,0.3\n"
READERS = [
    *((content, _weather) for content, *_ in WEATHER.values()),
    (SRW.format(year=2012) + "9,0,5,0.9,8\n" * 3, _weather),
    *(
        (content, lambda files, zone=zone: read_prices(files, Choices(zone=zone), "EUR").hourly)
        for content, zone, _ in MARKETS.values()
    ),
    *((content, _records) for content in FORMS.values()),
    (CURVE, lambda files: read_power_curve(files[0]).power_kw),
]
JUNK = st.binary(max_size=4) | st.sampled_from(
    [*(bytes([mark]) for mark in b'",;\t\n /-.:#(0'), b"9999", b"1e999", b"1e308", b"inf", b"NaN"]
)
DAMAGE = st.tuples(st.integers(0, 9999), st.sampled_from([0, 0, 1, 1, 3, 12, 9999]), JUNK)


@given_examples(
    st.sampled_from(range(len(READERS))),
    st.lists(DAMAGE, min_size=1, max_size=3),
    quick=100,
    slow=int(os.environ.get("WINDSIM_DAMAGED_FILES", "600")),
)
def test_damage_never_gives_a_traceback(tmp_path, kind, damage):
    content, read = READERS[kind]
    data = content.encode() if isinstance(content, str) else content
    for place, cut, junk in damage:
        at = place * 7919 % (len(data) + 1)
        data = data[:at] + junk + data[at + cut :]
    try:
        values = read(saved(tmp_path, data))
    except InputError as error:
        assert "download" in str(error)
    else:
        assert np.isfinite(values).all()


SAMPLES = Path(os.environ.get("WINDSIM_SAMPLES", "no samples"))
real = pytest.mark.skipif(not SAMPLES.is_dir(), reason="WINDSIM_SAMPLES names no folder")


@real
@pytest.mark.parametrize(
    ("pattern", "choices", "records", "mean"),
    [
        ("ndbc_44014_2015*", {}, 8740, 6.451),
        ("ndbc_44014_2016*", {}, 8751, 6.567),
        ("ndbc_44014_201[56]*", {}, 8740 + 8751, 6.509),
        ("ndbc_44014_2004*", {}, 8771, 6.110),
        ("ndbc_44014_2010*", {}, 1785, 8.169),
        ("ndbc_46097*", {}, 6490, 4.802),
        ("wtk*.csv", {"wind_height": 100}, 8760, 8.650),
        ("wtk*.srw", {"wind_height": 80}, 8760, 8.230),
        ("open-meteo*", {"wind_height": 100}, 8808, 7.878),
        ("nasa*", {}, 12312, 5.534),
        ("dwd*", {}, 13200, 2.743),
        ("knmi*", {}, 8784, 3.786),
        ("brightwind*", {"column": "Spd80mN"}, 188, 9.565),
    ],
)
def test_real_weather(pattern, choices, records, mean):
    weather = Observations(sorted(SAMPLES.glob(f"weather/{pattern}")), Choices(**choices))
    assert (weather.wind.records, round(weather.wind.mean, 3)) == (records, mean)
    if "2010" in pattern:
        with pytest.raises(InputError, match="a gap in the wind: 6,958 h from 2010-03-17"):
            weather.record()
    else:
        assert weather.record().wind.mean() == pytest.approx(mean, rel=0.01)


@real
def test_real_prices_curves_and_a_mismatched_pair():
    smard = read_prices([*SAMPLES.glob("prices/smard*")], Choices(zone="Deutschland/Luxemburg"))
    ercot = read_prices([*SAMPLES.glob("prices/ercot*")], Choices(zone="HB_WEST"))
    found = [(len(p.hourly), round(p.hourly.mean(), 2), p.has_zone) for p in (smard, ercot)]
    assert (found, (smard.hourly < 0).sum()) == ([(8784, 78.51, True), (8328, 34.12, True)], 457)
    curves = map(read_power_curve, sorted(SAMPLES.glob("power_curves/*")))
    rated = [curve.megawatts(np.array([1.5, 18])) for curve in curves]
    assert np.ravel(rated) == pytest.approx([0, 1.5, 0, 15], rel=0.01)
    with pytest.raises(InputError, match=r"u at 100 m .* v at 10 m"):
        Observations([*SAMPLES.glob("weather/era5*")], Choices())
