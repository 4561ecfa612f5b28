"""The first built-in policies, users' classes, and policies that go wrong."""

import pytest
from farms import farm, fixed_life, gearboxes, hours_of, mean, run, scripted, write

from windsim import Cancel, Maintain, Part, PolicyError, Repair
from windsim.policies.registry import find_policy

NEVER = {"model": "weibull", "rate": "0 / year"}
PERFECT = {"model": "perfect"}


def days_of(results, event, **columns):
    return [round(hour / 24, 2) for hour in hours_of(results, event, **columns)]


def test_block_rounds_are_on_time_whatever_the_lead_times_and_failures():
    components = {
        "a": {"wear": fixed_life("80 days"), "preventive": {"lead_time": "10 days"}},
        "b": {"wear": NEVER, "preventive": {"lead_time": "30 days"}},
    }
    policy = {"p": {"type": "scheduled", "interval": "100 days"}}
    results = run(farm(components, duration="250 days", policies=policy))
    assert days_of(results, "start", task="preventive") == [100, 100, 200, 200]
    assert days_of(results, "failure") == [80, 180]


def test_age_replacement_counts_running_time_from_each_renewal():
    components = {
        "a": {"wear": NEVER, "preventive": {"lead_time": "10 days", "work": "5 days"}},
        "b": {"wear": fixed_life("150 days"), "corrective": {"work": "7 days"}, "preventive": {}},
    }
    policy = {"type": "scheduled", "mode": "age", "interval": "100 days", "components": ["a"]}
    results = run(farm(components, duration="250 days", policies={"p": policy}))
    assert days_of(results, "start", task="preventive") == [100, 212]


@pytest.mark.parametrize("stops_at", [30, 87, 89.99])
def test_age_replacement_waits_out_a_long_stop_however_near_its_order(stops_at):
    components = {
        "a": {"wear": NEVER, "preventive": {"lead_time": "10 days"}},
        "b": {"wear": fixed_life("900 days"), "corrective": {"work": "200 days"}},
    }
    policy = {"type": "scheduled", "mode": "age", "interval": "100 days", "components": ["a"]}
    site = {"age": {"b": f"{900 - stops_at} days"}}
    results = run(farm(components, site=site, duration="550 days", policies={"p": policy}))
    assert days_of(results, "start", task="preventive") == [300, 400, 500]


def test_dates_of_the_year_do_not_drift():
    policy = {"p": {"type": "scheduled", "dates": ["10-15", "04-01"]}}
    part = {"wear": NEVER, "preventive": {"lead_time": "20 days"}}
    starts = run(farm({"p": part}, duration="9 years", policies=policy)).events.query(
        "event == 'start'"
    )
    assert starts["time"].dt.strftime("%m-%d %H").tolist() == ["04-01 00", "10-15 00"] * 9


@pytest.mark.parametrize(
    ("d1", "d2", "replaced"),
    [(0.5, 0.01, ""), (0.3, 0.25, "a"), (0.3, 0.1, "ab"), (0.3, 0.01, "abc")],
)
def test_tian_replaces_the_riskiest_parts_until_under_d2(d1, d2, replaced):
    # Over the ten days of lead time the risks are 26%, 18% and 2%: 41% together.
    components = {
        name: {
            "wear": {"model": "weibull", "rate": f"{rate} / day"},
            "preventive": {"lead_time": "10 days"},
        }
        for name, rate in {"c": 0.002, "a": 0.03, "b": 0.02}.items()
    }
    policy = {"p": {"type": "tian_thresholds", "d1": d1, "d2": d2}}
    orders = run(farm(components, duration="1 h", policies=policy)).events.query("event == 'order'")
    assert "".join(sorted(orders["component"])) == replaced


def test_tian_takes_no_decision_while_a_visit_is_on_its_way():
    task = {"lead_time": "30 days"}
    part = {"wear": fixed_life("100 days"), "corrective": task, "preventive": task}
    policy = {"type": "tian_thresholds", "horizon": "1 h"}
    data = farm({"p": part}, count=2, duration="99 days", site={"age": ["95 days", "85 days"]})
    assert days_of(run(data | {"policies": {"p": policy}}), "order") == [10, 40]
    assert days_of(run(data | {"policies": {"p": policy | {"share_visits": False}}}), "order") == [
        5,
        15,
    ]


@pytest.mark.parametrize("lead_time", ["0 days", "30 days"])
def test_tian_with_a_perfect_monitor_has_no_failures(lead_time):
    part = {
        "wear": {"model": "weibull", "scale": "900 days", "shape": 6},
        "monitor": PERFECT,
        "preventive": {"lead_time": lead_time},
    }
    results = run(
        farm({"p": part}, count=30, duration="9 years", policies={"p": {"type": "tian_thresholds"}})
    )
    assert mean(results, "failures") == 0 < mean(results, "preventive_jobs")


MINE = """\
from windsim import Maintain, Policy


class Mine(Policy):
    def decide(self, farm):
        print("thinking")
        if farm.day == 14:
            {action}
        return []
"""


@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.parametrize(
    ("action", "cause"),
    [
        ("farm.survival(days=-1)", "ValueError: days must not be negative"),
        ("raise SystemExit", "SystemExit"),
        ("return [Maintain((99, 0))]", "impossible order: the farm of 10 turbines has no part"),
    ],
)
def test_a_policy_that_goes_wrong_is_named_with_its_time_and_line(
    cli, tmp_path, action, cause, jobs
):
    write(tmp_path, MINE.format(action=action), "mine.py")
    write(tmp_path, gearboxes(policies={"bold": {"type": "mine.py:Mine"}}))
    status, out, err = cli("run", "farm.yaml", "--jobs", jobs)
    assert (status, out) == (2, "")
    for words in ("policy 'bold'", "2000-01-15 00:00", "day 14", cause, f"mine.py:8: {action}"):
        assert words in err
    assert not (tmp_path / "reports").exists()


@pytest.mark.parametrize(
    ("orders", "cause"),
    [
        ([Maintain(Part(0, 0))] * 2, "gearbox of turbine 1 at site already has an open order"),
        ([Maintain(Part(0, 1))], "has no preventive task"),
        ([Maintain(Part(0, 2))], "has no part"),
        ([Maintain(Part(-1, 0))], "has no part"),
        ([Maintain("gearbox")], "is not a part"),
        ([Maintain(Part(0, 0), day=-1)], "in the past"),
        ([Maintain(Part(0, 0), day=float("nan"))], "must be like farm.day"),
        ([Repair(Part(0, 0))], "has not failed"),
        ([Cancel(Part(0, 0))], "no order to cancel"),
        ([Part(0, 0)], "is not an order"),
        (Maintain(Part(0, 0)), "must return a list of orders"),
    ],
)
def test_impossible_orders(orders, cause):
    with pytest.raises(PolicyError, match=cause):
        run(gearboxes(policies={"p": scripted(lambda farm: orders)}))


def test_a_policy_that_stops_the_clock_is_stopped():
    policy = scripted(lambda farm: [Maintain(Part(0, 0))], wakes_on=("finished",))
    with pytest.raises(PolicyError, match="clock cannot move"):
        run(farm({"p": {"wear": NEVER, "preventive": {}}}, policies={"p": policy}))


def test_a_class_is_found_in_a_file_a_module_or_an_entry_point(tmp_path, monkeypatch):
    file = write(tmp_path, MINE.format(action="pass"), "plugin_of_mine.py")
    info = tmp_path / "plugin-1.0.dist-info"
    info.mkdir()
    write(info, "Name: plugin\nVersion: 1.0\n", "METADATA")
    write(info, "[windsim.policies]\nclever = plugin_of_mine:Mine\n", "entry_points.txt")
    monkeypatch.syspath_prepend(tmp_path)
    for kind in (f"{file}:Mine", "plugin_of_mine:Mine", "clever"):
        assert find_policy(kind).__name__ == "Mine"


@pytest.mark.parametrize(
    ("code", "words"),
    [
        ("\n1 / 0", "mine.py:2: ZeroDivisionError"),
        ("class Mine(", "SyntaxError"),
        ("class Mine: pass", "not a subclass of windsim.Policy"),
        (MINE.format(action="pass").replace("Mine", "Mien"), "did you mean 'Mien'?"),
        (MINE.format(action="pass").replace("decide", "choose"), "no decide() method"),
    ],
)
def test_a_class_that_cannot_be_loaded(cli, tmp_path, code, words):
    write(tmp_path, code, "mine.py")
    status, _, err = cli(
        "check", write(tmp_path, gearboxes(policies={"p": {"type": "mine.py:Mine"}}))
    )
    assert status == 2
    assert words in err


def test_the_example_that_takes_over_repairs():
    from windsim.inputs.bundled import ROOT

    policy = {"p": {"type": f"{ROOT}/policies/batch_repairs.py:BatchRepairs", "batch": 3}}
    results = run(
        farm({"p": {"wear": {"model": "weibull", "rate": "3 / year"}}}, count=9, policies=policy)
    )
    assert mean(results, "corrective_jobs") == 3 * mean(results, "visits") > 0


def test_tian_looks_past_the_pause_that_a_slow_repair_brings():
    part = {
        "wear": fixed_life("400 days"),
        "monitor": PERFECT,
        "corrective": {"lead_time": "120 days"},
        "preventive": {},
    }
    data = farm({"p": part}, duration="1 h", site={"age": "300 days"})
    assert (
        mean(run(data | {"policies": {"p": {"type": "tian_thresholds"}}}), "preventive_jobs") == 1
    )
