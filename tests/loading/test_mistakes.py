"""Valid input that is probably a mistake gets a note, and sound input gets none."""

import pytest
from farms import farm, write

from windsim.inputs import bundled
from windsim.loading.load import load_and_check
from windsim.loading.mistakes.notes import mistake_notes
from windsim.runs.run_size import size_notes

PART = "turbines.t.components.p"
RANDOM = {"model": "weibull", "rate": "1 / year"}
AGEING = {"model": "weibull", "scale": "5 years", "shape": 3}
USAGE = {"model": "usage", "cycles": 1e7, "rated_rpm": 15, "rated_wind": "12 m/s"}
SIGNAL = {"model": "signal", "threshold": 10, "drift_mean": 0.01, "noise": 0.05}
PREDICTED = {"model": "life_prediction", "error": 0.1}
BY_SHIP = {"crew": "ship", "work": "5 h"}


def chain(new, worn):
    """Markov wear with these chances of failing in a week."""
    matrix = {"new": [0.95 - new, 0.05, new / 2, new / 2], "worn": [0, 1 - worn, worn, 0]}
    return {"model": "markov", "modes": ["trip", "crack"], "matrix": matrix}


def mistakes_of(loaded):
    document = loaded.case.scenario.as_document()
    return mistake_notes(loaded.case, loaded.configured_policies, loaded.uncertainty, document)


@pytest.fixture
def mistakes(tmp_path):
    """The keys that get a note, for a farm with these components, or with one called `p`."""

    def keys(part, **more):
        data = farm({"p": part} if "wear" in part else part, **more)
        return [
            note.split(": ")[1] for note in mistakes_of(load_and_check(write(tmp_path, data), {}))
        ]

    return keys


def costing(costs):
    return (
        {n: {"cost": c} for n, c in costs.items()} if isinstance(costs, dict) else {"cost": costs}
    )


@pytest.mark.parametrize(
    ("repairs", "levels", "suspect"),
    [
        (152.0, 38_000, "corrective"),
        (0, 38_000, "corrective"),
        (152_000, 38.0, "preventive"),
        (152_000, 38_000, None),
        (38_000, 38_000, None),
        (152_000, 0, None),
        (20_000, {"major": 38_000, "minor": 100}, "corrective"),
        (152_000, {"major": 38_000, "minor": 100}, None),
        ({"trip": 9000, "crack": 152_000}, 38_000, None),
        ({"trip": 0, "crack": 152_000}, 38_000, None),
        ({"trip": 90.0, "crack": 152_000}, 38_000, "corrective.trip"),
        ({"trip": 9000, "crack": 152.0}, {"major": 8000, "minor": 2000}, "corrective.crack"),
        ({"trip": 900, "crack": 15_000}, 38_000, "corrective.crack"),
    ],
)
def test_costs_out_of_proportion(mistakes, repairs, levels, suspect):
    part = {
        "wear": chain(0.001, 0.02),
        "corrective": costing(repairs),
        "preventive": costing(levels),
    }
    assert mistakes(part) == [f"{PART}.{suspect}.cost"] * bool(suspect)


def test_an_error_given_in_per_cent(mistakes):
    assert mistakes({"wear": AGEING, "monitor": PREDICTED | {"error": 0.9}}) == []
    assert mistakes({"wear": AGEING, "monitor": PREDICTED | {"error": 10}}) == [
        f"{PART}.monitor.error"
    ]
    policies = {"a": {"type": "reactive", "monitors": {"p": PREDICTED | {"error": 1}}}}
    assert mistakes({"wear": AGEING}, policies=policies) == ["policies.a.monitors.p.error"]


@pytest.mark.parametrize(("time", "count"), [("1000 years", 14), ("11 months", 0)])
def test_every_time_that_work_takes_or_waits(mistakes, time, count):
    task = {"work": time, "lead_time": time}
    found = mistakes(
        {"wear": AGEING, "corrective": task, "preventive": task}
        | {"monitor": task | {"model": "inspection"}},
        turbine={"services": {"oil": task}},
        site={"grid": {"cable": {"wear": RANDOM, "corrective": task}}},
        spares={"module": {"stock": 1, "lead_time": time}},
        crews={
            "ship": {"charter": {"model": "on_demand", "mobilisation": time, "length": time}},
            "van": {"travel": time},
        },
    )
    assert len(set(found)) == count


@pytest.mark.parametrize(
    ("wear", "age", "key"),
    [
        (AGEING, "20 years", "age"),
        (AGEING, ["1 year", "20 years"], "age"),
        (AGEING, {"p": "20 years"}, "age.p"),
        (AGEING, "7 years", None),
        (AGEING | {"shape": 1.1}, "15 years", None),
        (RANDOM, "20 years", None),
        (chain(0.02, 0.02), "20 years", None),
        (chain(0.001, 0.05), "20 years", "age"),
        (USAGE | {"shape": 3}, "20 years", "age"),
        (USAGE | {"shape": 1}, "20 years", None),
        (SIGNAL, "20 years", "age"),
        ({"model": "weibull", "rate": "0 / year"}, "20 years", None),
    ],
)
def test_an_age_far_past_the_mean_life(mistakes, wear, age, key):
    assert mistakes({"wear": wear}, count=2, site={"age": age}) == [f"sites.site.{key}"] * bool(key)


@pytest.mark.parametrize(
    ("age", "is_suspect"),
    [("20 years", True), (["1 year", "20 years"], False), (["20 years", "1 year"], True)],
)
def test_a_grid_asset_is_as_old_as_the_oldest_turbine_behind_it(mistakes, age, is_suspect):
    site = {"age": age, "grid": {"cable": {"turbines": "1", "wear": AGEING}}}
    assert mistakes({"wear": RANDOM}, count=2, site=site) == ["sites.site.age"] * is_suspect


def test_an_age_may_name_a_grid_asset(tmp_path):
    site = {"grid": {"cable": {"wear": AGEING}}, "age": {"cable": "20 years"}}
    (note,) = mistakes_of(
        load_and_check(write(tmp_path, farm({"p": {"wear": AGEING}}, site=site)), {})
    )
    assert "sites.site.age.cable: 20 years is far past the mean life of cable" in note


def ship(**thresholds):
    return {"ship": {"charter": {"model": "on_demand", **thresholds}}}


REPAIRED = {"wear": RANDOM, "corrective": BY_SHIP}
CABLE = {"grid": {"cable": REPAIRED | {"turbines": "1"}}}


@pytest.mark.parametrize(
    ("second", "more", "most"),
    [
        (REPAIRED, {}, 2),
        (REPAIRED | {"wear": RANDOM | {"clock": "calendar"}}, {}, 4),
        (REPAIRED | {"output_when_failed": 0.5}, {}, 4),
        (REPAIRED | {"output_when_failed": 0.5, "wear": RANDOM | {"rate": "0 / year"}}, {}, 2),
        ({"wear": AGEING, "preventive": BY_SHIP}, {}, 4),
        ({"wear": AGEING, "monitor": BY_SHIP | {"model": "inspection"}}, {}, 4),
        ({"wear": RANDOM, "output_when_failed": 0.5}, {}, 2),
        (REPAIRED, {"turbine": {"services": {"oil": BY_SHIP}}}, 4),
        (REPAIRED, {"site": CABLE}, 3),
    ],
)
def test_more_jobs_than_can_ever_wait(mistakes, second, more, most):
    parts = {"first": REPAIRED, "second": second}
    assert mistakes(parts, count=2, crews=ship(after_jobs=most), **more) == []
    found = mistakes(parts, count=2, crews=ship(after_jobs=most + 1), **more)
    assert found == ["crews.ship.charter.after_jobs"]


def test_more_turbines_down_than_can_ever_stop(mistakes):
    derated = REPAIRED | {"output_when_failed": 0.5}

    def keys(part, **thresholds):
        found = mistakes(part, count=4, site=CABLE, crews=ship(**thresholds))
        return [key.rpartition(".")[2] for key in found]

    assert keys(derated, after_downtime=0.3) == ["after_downtime"]
    assert keys(derated, after_downtime=0.25) == keys(REPAIRED, after_downtime=1) == []
    assert keys(derated | {"corrective": {"work": "1 h"}}, after_downtime=0.3) == []
    assert keys(derated, after_downtime=0.3, after_jobs=5) == []
    assert keys(derated, after_downtime=0.3, after_jobs=6) == ["after_jobs", "after_downtime"]


@pytest.mark.parametrize(
    ("change", "is_suspect"),
    [
        ({}, True),
        ({"monitor": "perfect"}, True),
        ({"wear": AGEING | {"shape": 0.8}}, True),
        ({"wear": USAGE | {"shape": 1}}, True),
        ({"wear": chain(0.02, 0.02)}, True),
        ({"wear": chain(0.02, 0.001)}, True),
        ({"wear": chain(0.001, 0.02)}, False),
        ({"wear": AGEING}, False),
        ({"wear": SIGNAL}, False),
        ({"wear": RANDOM | {"rate": "0 / year"}}, False),
        ({"monitor": PREDICTED | {"alarm": "30 days"}}, False),
        ({"monitor": "none"}, False),
        ({"preventive": None}, False),
    ],
)
def test_random_failures_foreseen_from_new(mistakes, change, is_suspect):
    part = {"wear": RANDOM, "monitor": PREDICTED, "preventive": {}} | change
    assert mistakes(part) == [f"{PART}.monitor"] * is_suspect


def test_a_policys_own_monitors_count_but_not_a_yardsticks(mistakes):
    part = {"wear": RANDOM, "monitor": PREDICTED, "preventive": {}}
    policies = {"blind": {"type": "lookahead", "monitors": "none"}, "seer": {"type": "clairvoyant"}}
    assert mistakes(part, policies=policies) == []
    policies["hopeful"] = {"type": "lookahead", "monitors": "perfect"}
    assert mistakes(part, policies=policies) == ["policies.hopeful.monitors"]


def test_a_service_whose_visits_cost_far_more_than_it_does():
    (note,) = load_and_check("starter", {"turbines.ge15.services": {"oil": {"cost": 600}}}).notes
    assert all(words in note for words in ("services.oil", "12,000", "400,000", "`visit: false`"))
    assert not load_and_check("starter", {"turbines.ge15.services": {"oil": {"cost": 9000}}}).notes


@pytest.mark.parametrize(("year", "is_suspect"), [(2001, False), (2027, True)])
def test_dates_outside_the_run(mistakes, year, is_suspect):
    days = f"{year}-05-01 to {year}-06-01"
    ship = {"charter": {"model": "seasonal", "dates": [days, "07-01 to 07-20"]}, "closed": days}
    found = mistakes(
        {"wear": RANDOM, "corrective": BY_SHIP},
        turbine={"services": {"oil": {"cost": 600, "first": f"{year}-05-01"}}},
        crews={"ship": ship},
        start="2001-01-01",
        duration="2 years",
    )
    keys = ["turbines.t.services.oil.first", "crews.ship.closed", "crews.ship.charter.dates"]
    assert found == keys * is_suspect


@pytest.mark.usefixtures("blank_figures")
def test_check_run_and_the_report_show_a_mistake_with_its_line(cli, tmp_path):
    text = bundled.scenarios()["starter"].read_text(encoding="utf-8")
    write(tmp_path, text.replace("152000", "152.000"))
    line = text[: text.index("152000")].count("\n") + 1
    note = f"farm.yaml:{line}: turbines.ge15.components.gearbox.corrective.cost: 152 is less"
    short = ("--set", "duration=1 year", "--replications", 1, "--jobs", 1, "--out", "out")
    for status, _, err in (cli("check", "farm.yaml"), cli("run", "farm.yaml", *short)):
        assert status == 0 and err.count(note) == 1
    assert note in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")


@pytest.mark.slow_except("starter", "west_texas", "offshore_ppa", "suite_jack_up")
@pytest.mark.parametrize("name", bundled.scenarios())
def test_no_bundled_scenario_is_suspect_or_large(name):
    loaded = load_and_check(name, {})
    assert not mistakes_of(loaded) and not list(size_notes([loaded]))


@pytest.mark.parametrize(
    ("doubt", "noted"),
    [
        ({"low": "6 years", "high": "9 years"}, [f"{PART}.wear.scale"]),
        ({"low": "1000 days", "high": "5 years"}, []),
        ("20%", []),
    ],
)
def test_a_value_outside_its_own_range(mistakes, doubt, noted):
    assert mistakes({"wear": AGEING, "uncertain": {"wear.scale": doubt}}) == noted
