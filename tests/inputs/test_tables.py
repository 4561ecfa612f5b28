"""Tables as people save them give the same numbers, or a message that names the cause."""

import bz2
import gzip
import io
import lzma
import re
from itertools import count

import numpy as np
import openpyxl
import pandas as pd
import pytest
from downloads import workbook, zipped

from windsim import InputError
from windsim.inputs.choices import Choices
from windsim.inputs.curves.file import read_power_curve
from windsim.inputs.tables import cells, table
from windsim.inputs.weather.record import Observations

PLAIN = "time,wind_speed,wave_height\n" + "".join(
    f"2020-01-31 {hour:02}:00,{hour}.5,1.25\n" for hour in range(4)
)
FRAME = pd.read_csv(io.StringIO(PLAIN), parse_dates=["time"])


def read(folder, content, column=None, height=None):
    path = folder / "weather.csv"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return Observations([path], Choices(column=column, wind_height=height)).record()


@pytest.mark.parametrize(
    "content",
    [
        PLAIN,
        PLAIN.encode("utf-8-sig"),
        PLAIN.encode("utf-16"),
        PLAIN.encode("utf-16-be"),
        gzip.compress(PLAIN.encode(), mtime=0),
        ("Météo, été\n\n" + PLAIN).encode("cp1252"),
        PLAIN.replace("\n", "\r\n\r\n"),
        PLAIN.replace(",", ";").replace(".", ","),
        PLAIN.replace(",", "\t"),
        PLAIN.replace("height\n", "height\nUTC,m/s,m\n# checked\n"),
        PLAIN.replace(",", " , "),
        PLAIN.replace("wind_speed", '"Wind Speed (m/s)"').replace("time", "TIME"),
        PLAIN.replace("2020-01-31", "31/01/2020"),
        PLAIN.replace("2020-01-31", "1/31/2020"),
        PLAIN.replace("2020-01-31", "31 Jan 2020"),
        PLAIN.replace("time", "date,time").replace("31 ", "31,"),
        PLAIN.replace(":00,", ":00Z,"),
        PLAIN.replace(",", "  "),
        PLAIN.replace("2020-01-31", "31.01.20"),
        PLAIN.replace("2020-01-31", "31 01 2020"),
        re.sub(r"2020-01-31 (..:00)", r"\1 31/01/2020", PLAIN),
        re.sub(r"2020-01-31 (..:00)", r"Fri Jan 31 \1:00 UTC 2020", PLAIN),
        PLAIN.replace("2020-01-31", "31-JAN-2020"),
        PLAIN.replace("2020-01-31", "31. Januar 2020"),
        PLAIN.replace("2020-01-31", "2020/1/31"),
        re.sub(r"2020-01-31 (..):00", r"20200131\1", PLAIN),
        re.sub(r"2020-01-31 (..):00", r"20200131T\g<1>00", PLAIN),
        re.sub(
            r"2020-01-31 (..):00", lambda m: f'"Fri, Jan 31, 2020 {int(m[1]) or 12}:00 AM"', PLAIN
        ),
        re.sub(r"2020-01-31 (..):00", lambda m: f"{43861 + int(m[1]) / 24:.5f}", PLAIN),
        re.sub(r"2020-01-31 (..):00", lambda m: str(1580428800 + 3600 * int(m[1])), PLAIN),
        re.sub(r"31 (..):00", lambda m: f"30 {int(m[1]) + 18}:00:00.000-06:00", PLAIN),
        PLAIN.replace("time", ""),
        "Hourly time, wind speed and waves\n" + PLAIN + "Mean,2,1.25\n",
        bz2.compress(PLAIN.encode()),
        lzma.compress(PLAIN.encode()),
        zipped(**{"produkt.txt": PLAIN, "Metadaten_Geraete.txt": "a;b"}),
        workbook([["Mast 1"], list(FRAME), *FRAME.astype(object).to_numpy().tolist()]),
        FRAME.to_parquet(),
        FRAME.set_index("time").tz_localize("UTC").tz_convert("Asia/Tokyo").to_parquet(),
        "\n".join([PLAIN.splitlines()[0], *PLAIN.splitlines()[:0:-1]]),
    ],
    ids=count(),
)
def test_forms_of_one_weather_file(tmp_path, content):
    record = read(tmp_path, content)
    assert record.start == np.datetime64("2020-01-31T00")
    assert (record.wind.tolist(), record.waves.tolist()) == ([0.5, 1.5, 2.5, 3.5], [1.25] * 4)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("01-31 03", "02-03 03", r":5: a gap .* 72 h from 2020-01-31 03:00 to 2020-02-03 03:00"),
        ("2020-01-31", "20-01-31", "'20-01-31 00:00' is not a date"),
        ("1.5", "250", "outside 0 to 90"),
        ("1.5", "-1", "outside 0 to 90"),
        ("2020-01-31 03:00", "#REF!", "'#REF!' is not a date"),
        ("1.5", "calm", "'calm' is not a number"),
        ("1.5", "1,5", ":3: 4 cells under a header of 3"),
        ("01:00", "00:00", "already given on line 2"),
        ("2020-01-31 01:00", "now", "'now' is not a date"),
        ("2020-01-31", "01/02/2020", "day or the month first"),
        ("wind_speed", "power", "holds power .* but no wind speed"),
        ("wind_speed", "wind_speed (furlongs)", "cannot tell the unit"),
        ("wave_height", "wind_speed_10m", "several wind columns"),
    ],
)
def test_faults_in_a_weather_file(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, PLAIN.replace(old, new))


def test_units_heights_offsets_and_finer_steps(tmp_path):
    text = (
        "time,wind_speed_10m (km/h),wind_speed_50m\n"
        "2020-01-01T02:00+02:00,36,1\n2020-01-01T02:30+02:00,72,3\n"
    )
    record = read(tmp_path, text, height=10)
    assert (record.start, record.wind.tolist()) == (np.datetime64("2020-01-01T00"), [15])
    assert read(tmp_path, text, column="wind_speed_50m").height == 50
    with pytest.raises(InputError, match="no wind column is at the `wind_height` of 80 m"):
        read(tmp_path, text, height=80)


LONG = pd.concat([FRAME] * 400)
TOO_LARGE = {
    "text": LONG.to_csv().encode(),
    "gzip": gzip.compress(LONG.to_csv().encode()),
    "gzip in pieces": gzip.compress(PLAIN.encode() * 100) * 9,
    "bzip2": bz2.compress(LONG.to_csv().encode()),
    "xz": lzma.compress(LONG.to_csv().encode()),
    "zip": zipped(weather=LONG.to_csv()),
    "workbook": workbook([list(FRAME), *[["x" * 1000]] * 100]),
    "parquet": LONG.to_parquet(index=False),
}


@pytest.mark.parametrize("kind", TOO_LARGE)
def test_a_file_past_the_size_limit_is_refused_packed_or_not(tmp_path, monkeypatch, kind):
    monkeypatch.setattr(table, "MAX_BYTES", 30_000)
    assert len(TOO_LARGE[kind]) < 30_000 or kind == "text"
    with pytest.raises(InputError, match="larger than the limit"):
        read(tmp_path, TOO_LARGE[kind])


@pytest.mark.parametrize("corner", ["XFD1048576", "XFD9000", "ZZ500000"])
def test_a_small_workbook_cannot_claim_a_vast_sheet(tmp_path, corner):
    book = openpyxl.Workbook()
    book.active["A1"], book.active[corner] = "time", 1
    book.save(tmp_path / "far.xlsx")
    with pytest.raises(InputError, match="spans more than the limit"):
        read(tmp_path, (tmp_path / "far.xlsx").read_bytes())


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "the file is empty"),
        (b"\x89HDF\r\n", "this is NetCDF"),
        ('{"daily": {"time": []}}', "this is JSON"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a text file"),
        (gzip.compress(PLAIN.encode())[:-12], "cut short|cannot be unpacked"),
        (zipped(a=PLAIN, b=PLAIN), "holds 2 files"),
        ("time,wind_speed\n", "no rows under the header"),
        ("time,wind_speed\n2020-01-01 00:00,NaN\n", "no value in any row"),
        ("speed,direction\n5,180\n6,190\n", "no column of dates and times"),
    ],
    ids=count(),
)
def test_files_that_hold_no_weather(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, content)


@pytest.mark.parametrize("mark", [".", ","])
def test_a_long_table_is_cut_as_the_csv_module_cuts_it(tmp_path, monkeypatch, mark):
    monkeypatch.setattr(cells, "_CHUNK", 4096)
    rng = np.random.default_rng(1)
    values = np.where(rng.random(8000) < 0.1, np.nan, rng.normal(0, 1e3, 8000))
    notes = rng.choice(["a", "b;c", 'say "d"', "e\nf", "é"], 8000)
    frame = pd.DataFrame({"n": range(8000), "note": notes, "value": values})
    frame.to_csv(tmp_path / "long.csv", sep=";", decimal=mark, index=False)
    found = table.read_table(tmp_path / "long.csv", lambda names: "note" in names, "a note")
    assert found.text(1).tolist() == notes.tolist()
    np.testing.assert_array_equal(found.numbers(2), values)
    assert found.lines[-1] == 8001 + (notes[:-1] == "e\nf").sum()


@pytest.mark.parametrize(
    "text",
    [
        "wind_speed,power_kw\n3,0\n12,1500\n",
        "Power [MW];Wind Speed [m/s];\n1,5;12;\n0;3;\n",
        "Leistungskurve\nWindgeschwindigkeit;Leistung\nm/s;kW\n3,0;0\n12,0;1.500\n",
        "3 0\n12 1500\n",
        "v (m/s),P (W),Cp,Note\n3,-4000,0,\n12,1500000,0.3,\n,,,measured\n",
        "Wind speed (km/h),Electrical power output (kW),Power coefficient\n10.8,0,0\n43.2,1500,0\n",
        'speed,power\n3,0.0\n12,"1,500.0"\n',
    ],
)
def test_forms_of_one_power_curve(tmp_path, text):
    (tmp_path / "curve.csv").write_text(text)
    power = read_power_curve(tmp_path / "curve.csv").megawatts(np.array([2, 7.5, 12, 13]))
    assert power == pytest.approx([0, 0.75, 1.5, 0])


@pytest.mark.parametrize("number", ["1,500", "1.500"])
def test_an_ambiguous_mark_is_not_guessed(tmp_path, number):
    (tmp_path / "curve.csv").write_text(f"speed;power\n3;0\n12;{number}\n")
    with pytest.raises(InputError, match=r"decimal .* or a thousands mark"):
        read_power_curve(tmp_path / "curve.csv")


@pytest.mark.parametrize("heading", ["Anemometer (km/h)", "V80 [km/h]", "mast_a_kmh"])
def test_a_column_chosen_by_name_keeps_its_unit(tmp_path, heading):
    text = f"time,{heading}\n2020-01-01 00:00,18\n"
    assert read(tmp_path, text, column=heading).wind == pytest.approx([5])
    with pytest.raises(InputError, match="cannot tell the unit"):
        read(tmp_path, text.replace(heading, "Mast (Bft)"), column="Mast (Bft)")


@pytest.mark.parametrize(
    ("heading", "height", "factor"),
    [
        ("Spd80mS", 80, 1),
        ("WS50M", 50, 1),
        ("ws_100", 100, 1),
        ("ws_2", None, 1),
        ("WS_10min_Avg", None, 1),
        ("wind_speed_80_m_s", 80, 1),
        ("Wind speed at 262 ft (mp/h)", 79.8576, 0.44704),
        ("windspeed_10m_ecmwf_ifs025 (kn)", 10, 1852 / 3600),
        ("Ch1_Anem_55.50m_WSW_Avg_m/s", 55.5, 1),
        ("Amb_WindSpeed_Avg", None, 1),
        ("Wind speed (60 m) [km/h]", 60, 1 / 3.6),
    ],
)
def test_what_a_heading_says(tmp_path, heading, height, factor):
    others = "Spd80mSStd,wind_speed_max,wind_gusts_10m,Wspd source,Rotor speed (RPM)"
    record = read(tmp_path, f"time,{others},{heading}\n2020-01-01 00:00,1,1,1,1,1,9\n")
    assert (record.height, record.wind[0]) == pytest.approx((height, 9 * factor))
