"""The shapes that failure lists, inspections and sensor histories come in."""

from datetime import date, timedelta

import numpy as np
import pytest
import records
from records import table

from windsim import InputError
from windsim.fitting.failure_list import FailureColumns, read_lifetimes
from windsim.fitting.inspections import StateColumns, choose_period, read_moves
from windsim.fitting.readings import read_histories, read_tracks
from windsim.fitting.records import open_records
from windsim.fitting.units import read_units

AGES = (10, 20, 30, 40, 50)
FAILED, SUSPENDED = [10, 30, 40], [20, 50]


def lives_in(path, day_first=None, **given):
    opened = open_records(path, None, day_first)
    lives = read_lifetimes(opened, FailureColumns(**given))
    ages = (lives.age[f].repeat(lives.count[f].astype(int)) for f in (lives.failed, ~lives.failed))
    return [sorted(each) for each in ages], opened


def marked(yes, no):
    return [(age, yes if age in FAILED else no) for age in AGES]


@pytest.mark.parametrize(
    ("header", "yes", "no", "given"),
    [
        ("hours,event", "Failed", "Censored", {}),
        ("Age (days),Status", "F", "S", {}),
        ("time,whatever", "failure", "still running", {}),
        ("", "F", "S", {"time": "1"}),
        ("age,failed", 1, 0, {}),
        ("age,failed", "x", "", {}),
        ("age,IsFailed", "TRUE", "FALSE", {}),
        ("age,censored", 0, 1, {}),
        ("age,censored", "0.0", "1.0", {}),
        ("age,Suspended?", "no", "yes", {}),
        ("age,censored", "uncensored", "censored", {}),
        ("duration,event", 1, 0, {}),
        ("age,status", 2, 1, {"failed": ["2"]}),
        ("a,b", "Ausfall", "läuft", {"time": "a", "status": "2", "failed": ["ausfall"]}),
    ],
)
def test_ways_to_mark_a_failure(tmp_path, header, yes, no, given):
    assert lives_in(table(tmp_path, header, marked(yes, no)), **given)[0] == [FAILED, SUSPENDED]


@pytest.mark.parametrize(
    ("header", "rows", "cause"),
    [
        ("age,cens", marked(1, 0), "cannot tell which value .* --failed"),
        ("age,status", marked(2, 1), r"csv:2: .*'2' is not plainly .* --failed"),
        ("age,status", marked("failed", "replaced"), "csv:3: .*'replaced'"),
        ("age,status", marked("failed", ""), "csv:3: "),
        ("age,flag", marked(1, 0), "'flag' may tell failures .* --status none"),
        ("age,censored", marked("", ""), "is blank"),
        ("age,number", marked(1, 7), "'number' may count .* --count none"),
        ("age,failed,censored,n", [(5, 2, 3, 5)] * 3, "counts of its own"),
        ("age,failed,running", [(5, 1, 0), (6, 0, 1), (7, 0, 0)], "csv:4: .* neither"),
        ("year,status", [(2015, "F"), (2019, "F"), (2020, "S")], "calendar years"),
        ("age,censored", marked(0, 3), "'3' is not plainly"),
        ("hours,cycles", marked(1, 2), "'hours' or column 'cycles'; choose with --time"),
        ("a,b", marked("F", "S"), "which column holds the ages; name it with --time"),
        ("age,status", [(5, "F"), (-1, "F"), (3, "F")], "csv:3: .* must not be negative"),
        ("age,status", [(5, "F"), (0, "F"), (3, "F")], "csv:3: .* at age zero"),
        ("age,count", [(5, 1), (6, 0.5), (7, 1)], "csv:3: .* not a whole number"),
        ("age,entry_age", [(5, 1), (6, 7), (7, 2)], "csv:3: .* not below"),
    ],
)
def test_a_doubtful_failure_list_is_refused(tmp_path, header, rows, cause):
    with pytest.raises(InputError, match=cause):
        lives_in(table(tmp_path, header, rows))


def test_grouped_rows(tmp_path):
    expected = [[10, 10, 30], [10, 20, 20, 20]]
    builders = [(10, 2, 1), (20, "", 3), (30, 1, 0)]
    assert lives_in(table(tmp_path, "hours,failures,suspensions", builders))[0] == expected
    counts = [(2, 10, "F"), (1, 10, "S"), (3, 20, "S"), (1, 30, "F"), (0, 40, "F")]
    assert lives_in(table(tmp_path, "Qty,Age,State", counts))[0] == expected


@pytest.mark.parametrize("header", ["hours", ""])
def test_ages_alone_are_failures_and_a_note_says_so(tmp_path, header):
    ages, opened = lives_in(table(tmp_path, header, [(age,) for age in AGES]))
    assert ages == [list(AGES), []]
    assert "every life that ended is a failure" in opened.notes[-1]


@pytest.mark.parametrize(
    ("heading", "days"),
    [
        ("hours", 1 / 24),
        ("Age [yrs]", 365.25),
        ("AgeDays", 1),
        ("operating_hours", 1 / 24),
        ("age", None),
        ("cycles", None),
        ("Age (1000 h)", None),
        ("thousand hours", None),
    ],
)
def test_the_unit_comes_from_the_heading_or_stays_unknown(tmp_path, heading, days):
    assert lives_in(table(tmp_path, f"{heading},status", marked("F", "S")))[1].unit == days


def test_lives_between_dates(tmp_path):
    rows = [
        ("A", "01/01/2020", "11/01/2020", "failed"),
        ("B", "01/01/2020", "06/01/2020", "preventive"),
        ("C", "01/02/2020", "", ""),
    ]
    path = table(tmp_path, "Turbine,Installed,Removed,Reason", rows)
    with pytest.raises(InputError, match="--day-first or --month-first"):
        lives_in(path)
    with pytest.raises(InputError, match=r"csv:4: .* --until DATE"):
        lives_in(path, True)
    with pytest.raises(InputError, match="is after --until"):
        lives_in(path, True, until="2020-01-08")
    assert lives_in(path, True, until="2020-03-01")[0] == [[10], [5, 29]]
    path = table(tmp_path, "id,Commissioning date,Failure date", [row[:3] for row in rows])
    assert lives_in(path, True, until="2020-03-01")[0] == [[5, 10], [29]]


def test_dates_that_a_spreadsheet_left_as_numbers(tmp_path):
    path = table(tmp_path, "Installed,Removed", [(43000, 43000 + age) for age in AGES])
    assert lives_in(path)[0] == [list(AGES), []]


def moves_in(path, **given):
    opened = open_records(path, None, None)
    units = read_units(opened, None, None)
    return read_moves(opened, units, StateColumns(**given), choose_period(opened, units, None))


def day(age):
    return date(2015, 1, 1) + timedelta(age)


@pytest.mark.parametrize(
    ("header", "time", "names"),
    [
        ("unit,age_days,state", int, ("normal", "alert", "alarm", "failed")),
        ("Turbine ID,Inspection date,Condition", day, ("z", "m", "a", "Bearing failure")),
        ("wtg,hours,grade", lambda age: age * 24, (1, 2, 3, 4)),
        ("wtg,days,rating", int, (9, 7, 5, 0)),
        ("id,days,found", int, ("gut", "mäßig", "schlecht", "defekt")),
    ],
)
def test_states_by_name_or_number_in_any_order_of_rows(tmp_path, header, time, names):
    rows = [(unit, time(age), names[state]) for unit, age, state in records.inspections(0, 30)]
    np.random.default_rng(0).shuffle(rows)
    found, expected = moves_in(table(tmp_path, header, rows)), records.moves(0, 30)
    assert [n.removeprefix("state_") for n in found.states + found.modes] == list(map(str, names))
    assert len(found.modes) == 1
    found, expected = (
        sorted(zip(m.before, m.after, m.periods.round(6), strict=True)) for m in (found, expected)
    )
    assert found == expected


def test_repairs_and_renewals_are_not_wear(tmp_path):
    seen = ["good", "worn", "good", "Good", "", "failed", "failed", "good", "worn"]
    path = table(tmp_path, "unit,weeks,state", [("A", n, state) for n, state in enumerate(seen)])
    found = moves_in(path)
    assert (found.before.tolist(), found.after.tolist()) == ([0, 0, 0, 0], [1, 0, 2, 1])
    assert found.periods.tolist() == [1, 1, 2, 1]
    assert moves_in(path, recovery=True).before.tolist() == [0, 1, 0, 0, 0]


def test_a_misspelt_state_does_not_become_one_more(tmp_path):
    def read(last):
        seen = ["gemäß"] * 8 + [last, "failed"]
        return moves_in(table(tmp_path, "unit,weeks,state", [("A", *s) for s in enumerate(seen)]))

    assert read("GEMA\u0308ß").states == ("gemäß",)
    with pytest.raises(InputError, match=r"csv:10: .* looks like a slip"):
        read("gemäß.")


def test_an_alarm_is_not_taken_for_a_failure(tmp_path):
    rows = [(unit, n, state) for unit in "ABCD" for n, state in enumerate(["ok", "alarm"])]
    path = table(tmp_path, "unit,weeks,state", rows)
    with pytest.raises(InputError, match=r"too few failures.* --failed"):
        moves_in(path)
    assert moves_in(path, failed=["alarm"]).modes == ("alarm",)
    with pytest.raises(InputError, match="did you mean 'alarm'"):
        moves_in(path, failed=["alram"])


def test_readings_that_are_missing_repeated_or_in_conflict(tmp_path):
    rows = [("A", 0, 1), ("A", 2, 3), ("A", 1, ""), ("A", 2, 3), ("A", 5, 4), ("B", 0, 1)]

    def read(rows):
        opened = open_records(table(tmp_path, "unit,age,value", rows), None, None)
        return read_tracks(opened, read_units(opened, None, None), 2, linear=True), opened.notes

    (track,), notes = read(rows)
    assert (track.age.tolist(), track.level.tolist()) == ([0, 2, 5], [1, 3, 4])
    assert "missing reading: 1" in notes[0] and "such as 'B'" in notes[1]
    with pytest.raises(InputError, match=r"csv:8: .* comes twice for unit 'A'"):
        read([*rows, ("A", 5, 9)])


def test_a_predictor_is_not_shown_the_answer(tmp_path):
    rows = [(u, n, n * n, 3 - n, 7, int(n == 3 and u == "A")) for u in "AB" for n in (1, 2, 3)]
    opened = open_records(table(tmp_path, "unit,cycle,rms,RUL,site,failed", rows), None, None)
    histories, columns = read_histories(opened, read_units(opened, None, None), [], None, [])
    assert columns == [2]
    assert [history.life for history in histories] == [3, None]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("age,failed\n10,1\n20,0\n30,\n40,1\n", "is blank where others say yes or no"),
        ("age,censored\n10,yes\n20,no\n30,\n40,no\n", "is blank where others say yes or no"),
        ("age (h),failed,entry (years)\n9000,1,1\n9900,0,0\n", "give both in one unit"),
    ],
)
def test_an_unknown_outcome_or_a_second_unit_is_not_guessed(tmp_path, text, cause):
    (tmp_path / "lives.csv").write_text(text)
    with pytest.raises(InputError, match=cause):
        lives_in(tmp_path / "lives.csv")
