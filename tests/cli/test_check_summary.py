"""What `check` says of a sound scenario: its size, its costs, and whether a run would be large."""

import tracemalloc

import pytest
from farms import farm, write

import windsim
from windsim.loading.load import load_and_check
from windsim.loading.run_to_failure import yearly_costs
from windsim.runs.run_size import run_size, size_notes
from windsim.runs.runner import ReplicationRunner

REACTIVE = {"policies": {"reactive": {"type": "reactive", "monitors": "none"}}}
YEARLY = {"model": "weibull", "rate": "1 / year"}


def rows(out):
    return [" ".join(line.split()) for line in out.splitlines()]


def test_check_shows_capacity_costs_services_and_grid(cli, tmp_path):
    levels = {"major": {"cost": 4000}, "minor": {"cost": 1000}}
    cable = {"turbines": "1-4", "wear": YEARLY | {"rate": "0.1 / year"}}
    data = farm(
        {"gear": {"wear": YEARLY, "corrective": {"cost": 9000}, "preventive": levels}},
        count=10,
        site={"grid": {"west": cable | {"corrective": {"cost": 200_000}}}},
        turbine={
            "services": {"oil": {"cost": 1500}},
            "power_curve": {"wind_speed": [3, 12, 25], "power_kw": [0, 2500, 2500]},
        },
    )
    status, out, err = cli("check", write(tmp_path, data))
    assert (status, err) == (0, "") and "capacity is 25 MW" in out
    assert "site gear none 1.00 years 9,000 1,000 to 4,000 100%" in rows(out)
    assert {"site oil – 1 year 0 h 1,500", "site west 1-4 10.00 years 200,000"} <= set(rows(out))
    assert "roughly 125 k USD a year in the long run, or 5.0 a kW" in out
    assert "repairs 90 k, services 15 k and grid repairs 20 k" in out and "leaves out" in out


def test_a_farm_that_never_fails_and_makes_no_power(cli, tmp_path):
    idle = {"power_curve": {"wind_speed": [3, 25], "power_kw": [0, 0]}}
    data = farm({"p": {"wear": YEARLY | {"rate": "0 / year"}}}, turbine=idle)
    status, out, _ = cli("check", write(tmp_path, data))
    assert status == 0 and "endless" in out and "roughly 0 USD" in out


@pytest.mark.slow_except("starter", "offshore_ppa")
@pytest.mark.parametrize(
    ("name", "years"), [("starter", 100), ("offshore_ppa", 60), ("offshore_monitored", 12)]
)
def test_the_rough_cost_is_near_that_of_a_reactive_run(name, years):
    settled = {"duration": f"{years} years", "warm_up": "10 years", "replications": 1}
    loaded = load_and_check(name, REACTIVE | settled)
    simulated = windsim.run(loaded.case.scenario).estimate("reactive", "om_cost").mean / years
    assert sum(yearly_costs(loaded.case).values()) == pytest.approx(simulated, rel=0.25)


@pytest.mark.parametrize(
    ("changes", "kind", "cause"),
    [
        ({"replications": 100_000}, "very long", "runs"),
        ({"sites.farm.count": 90_000}, "GB", "jobs"),
        ({"sites.farm.count": 50_000, "replications": 500} | REACTIVE, "very long", "jobs"),
        (
            {"policies.tian_thresholds.decide_every": "1 h", "duration": "900 years"},
            "very long",
            "decisions",
        ),
        (
            {
                "duration": "5000 years",
                "sites.other": {"turbine": "ge15", "count": 1}
                | {"weather": {"file": "new_york_bight"}},
            },
            "GB",
            "weather",
        ),
    ],
)
def test_a_large_run_is_warned_of_with_its_cause(changes, kind, cause):
    notes = list(size_notes([load_and_check("starter", changes)]))
    assert any(kind in note and f"{cause}. " in note for note in notes), notes


def test_check_warns_and_so_does_a_run_before_it_starts(cli):
    assert "very long" in cli("check", "starter", "--set", "replications=100000").err

    def say(sentence):
        raise InterruptedError(sentence)

    points = [load_and_check("starter", {"replications": 1000})] * 50
    assert not list(size_notes(points[:1]))
    with (
        pytest.raises(InterruptedError, match="150,000 runs"),
        ReplicationRunner(say=say) as runner,
    ):
        runner.run(points)


@pytest.mark.slow_except("changes1")
@pytest.mark.parametrize(
    "changes",
    [
        {"sites.farm.count": 500, "crews.crane.count": 30},
        {"sites.farm.count": 1, "duration": "150 years"},
        {"sites.farm.count": 5000, "duration": "10 days"},
    ],
)
def test_the_memory_estimate_is_of_the_right_size(changes):
    loaded = load_and_check("starter", REACTIVE | changes | {"replications": 1})
    tracemalloc.start()
    try:
        with ReplicationRunner() as runner:
            runner.run([loaded])
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert 1 / 3 < sum(run_size(loaded).memory.values()) / peak < 3
