"""`windsim plan` against the simulator, and the state's table as people write it."""

import io
import json

import pandas as pd
import pytest
from farms import farm, fixed_life, gearboxes, write
from hypothesis import strategies as st
from property_tests import given_examples
from wears import WEARS, component

import windsim
from windsim.policies.registry import BUILT_IN

PPA = {"target_mwh": 60000, "price": 30, "excess_price": 5, "penalty": 20, "escalation": 0.1}
HONEST = sorted(set(BUILT_IN) - {"reactive", "on_alarm", "clairvoyant"})


def world(kind, wear, monitor=None, **top):
    entry = {"type": kind} | ({"interval": "100 days"} if kind == "scheduled" else {})
    return farm(
        {"main": component(wear, monitor), "other": component("weibull", "none")},
        count=8,
        duration="2 years",
        crews={"crew": {"count": 3, "shift": "07:00-19:00"}},
        site={"visit_cost": 100},
        policies={"p": entry},
        **({"market": {"price": 30}} | top),
    )


def table(text):
    return pd.read_csv(io.StringIO(text), dtype={"turbine": str})


def assert_plan_repeats_the_run(cli, folder, data):
    path = write(folder, data)
    log = windsim.run(windsim.load_scenario(path)).events
    orders = log[log["event"] == "order"]
    # Orders that answer a failure, an alarm or a finding come after it, at the same instant.
    answers = orders["day"].isin(log.loc[log["event"].isin(["failure", "alarm", "finish"]), "day"])
    planned = orders[(orders["task"] != "corrective") & ((orders["day"] % 1 == 0) | ~answers)]
    days = planned.loc[planned["day"] > 150, "day"].unique()
    assert len(days) >= 2
    for day in (days[0], days[len(days) // 2]):
        write(folder, cli("state", path, "--day", day).out, "fleet.csv")
        plan = table(cli("plan", path, "--state", "fleet.csv", "--csv").out)
        task = plan["work"].str.split().str[0].replace("repair", "corrective")
        given = set(zip(plan["turbine"].astype(int), plan["component"], task, strict=True))
        then = orders[orders["day"] == day]
        expected = set(zip(then["turbine"], then["component"], then["task"], strict=True))
        # An inspection that takes no time brings a second decision at the same instant.
        inspected = {order[:2] for order in expected if order[2] == "inspection"}
        assert given == {o for o in expected if o[2] == "inspection" or o[:2] not in inspected}
        starts = log[(log["event"] == "start") & (log["day"] >= day)]
        for row in plan[task == "preventive"].itertuples():
            own = starts[
                (starts["turbine"] == int(row.turbine)) & (starts.component == row.component)
            ]
            assert own.empty or own["time"].iloc[0] >= pd.Timestamp(row.date)


@pytest.mark.slow_except("aomo", "byon_dp", "scheduled")
@pytest.mark.parametrize("kind", HONEST)
def test_each_policy_plans_what_it_ordered_in_the_middle_of_a_run(cli, tmp_path, kind):
    assert_plan_repeats_the_run(cli, tmp_path, world(kind, "weibull"))


@pytest.mark.slow_except("tian_thresholds")
@pytest.mark.parametrize(
    ("kind", "wear", "monitor"),
    [
        ("byon_cbm", "markov", None),
        ("byon_cbm", "weibull", "inspection"),
        ("aomo", "signal", None),
        ("aomo", "weibull", "alarm"),
        ("lookahead", "markov", "alarm"),
        ("ppa_roa", "usage", None),
        ("tian_thresholds", "markov", "perfect"),
    ],
)
def test_so_it_is_with_each_kind_of_knowledge_and_a_contract(cli, tmp_path, kind, wear, monitor):
    data = world(kind, wear, monitor, market={"ppa": PPA}, warm_up="50 days")
    assert_plan_repeats_the_run(cli, tmp_path, data)


@pytest.mark.parametrize("wear", WEARS)
def test_a_state_comes_back_as_it_was_given(cli, tmp_path, wear):
    path = write(tmp_path, world("byon_cbm", wear, market={"ppa": PPA}))
    first = cli("state", path, "--day", 420).out
    write(tmp_path, first, "fleet.csv")
    again = table(cli("state", path, "--set", "state=fleet.csv").out)
    pd.testing.assert_frame_equal(again, table(first), rtol=1e-6)


FLEET = """Fleet on 1 March
Turbine,Component,Age (days),Failed,Remaining life,Date,Owner
WTG10,gearbox,200,,12 days,2030-03-01,us
WTG2,gearbox,20,,1 year,,us
WTG2,controller,50,yes,,,us
"""


def test_a_plan_gives_dates_and_reasons_under_the_users_own_names(cli, tmp_path):
    write(tmp_path, FLEET, "fleet.csv")
    done = cli("plan", write(tmp_path, gearboxes()), "--state", "fleet.csv", "--policy", "tian")
    assert done.status == 0 and "WTG10" in done.out and "above d1" in done.out
    assert "'Owner' is not used" in done.err and "leaves out 17 parts" in done.err
    orders = pd.read_csv(tmp_path / "reports/farm-plan/orders.csv")
    assert orders[["date", "turbine", "component", "work"]].to_numpy().tolist() == [
        ["2030-03-01", "WTG2", "controller", "repair"],
        ["2030-03-06", "WTG10", "gearbox", "preventive"],
    ]


@pytest.mark.parametrize(
    ("first", "second", "named"),
    [("7.0", "7", "7"), ("WTG7", "wtg7", "WTG7"), ("é", "e\u0301", "é")],
)
def test_two_spellings_of_a_name_are_one_turbine(cli, tmp_path, first, second, named):
    rows = f"turbine,component,age_days,failed\n{first},gearbox,5,1.0\n{second},controller,5,1\n"
    write(tmp_path, rows, "fleet.csv")
    path = write(tmp_path, gearboxes())
    done = cli("plan", path, "--state", "fleet.csv", "--policy", "reactive", "--csv")
    assert table(done.out)["turbine"].tolist() == [named, named]


def test_a_missing_prediction_is_not_made_up(cli, tmp_path):
    """With the simulated monitor's help, the risk would differ from seed to seed."""
    write(tmp_path, "turbine,component,age_days\n1,gearbox,600\n", "fleet.csv")
    path = write(tmp_path, gearboxes())
    for seed in (1, 2):
        done = cli("plan", path, "--state", "fleet.csv", "--json", "--set", f"seed={seed}")
        (order,) = json.loads(done.out)["policies"]["tian"]["orders"]
        assert order["risk"] == pytest.approx(1 - 2.718282 ** (2**3 - 2.3**3), abs=1e-4)
        assert "first judged by age" in done.err


@pytest.mark.parametrize(
    ("part", "rows"),
    [
        (component("signal"), "age_days,reading,checked_age_days\n1,140,2.3,110"),
        (
            component("weibull")
            | {"monitor": {"model": "life_prediction", "error": 0.3, "interval": "0.1 days"}},
            "age_days,predicted_life_days\n1,100,170",
        ),
    ],
    ids=["an old reading", "a prediction on the edge of its interval"],
)
def test_a_plan_rests_on_what_the_state_gives_whatever_the_seed(cli, tmp_path, part, rows):
    policies = {"p": {"type": "scheduled", "mode": "age", "interval": "50 days"}}
    path = write(tmp_path, farm({"p": part}, crews={"crew": {}}, policies=policies))
    write(tmp_path, f"turbine,{rows}\n", "fleet.csv")
    plans = [cli("plan", path, "--state", "fleet.csv", "--csv", f"--set=seed={n}") for n in (1, 2)]
    assert len(table(plans[0].out)) == 1 and plans[0].out == plans[1].out


def test_a_state_of_parts_that_never_fail_is_read_back_and_they_never_do(cli, tmp_path):
    never = {"wear": {"model": "weibull", "rate": "0 / year"}}
    predicted = {"model": "life_prediction", "error": 0.1}
    monitors = {"a": predicted, "b": predicted | {"alarm": "1 h"}}
    parts = {name: never | {"monitor": monitor} for name, monitor in monitors.items()}
    path = write(tmp_path, farm(parts, count=20, duration="5 h"))
    state = write(tmp_path, cli("state", path).out, "fleet.csv")
    done = cli("plan", path, "--state", state)
    assert done.status == 0 and "judged by age" not in done.err
    pd.read_csv(state).drop(columns="end").to_csv(state, index=False)
    scenario = windsim.load_scenario(path, {"state": str(state), "duration": "20 years"})
    assert windsim.run(scenario).estimate("reactive", "failures").mean == 0


def test_a_run_takes_over_failures_orders_and_the_contract(cli, tmp_path):
    part = {
        "wear": fixed_life("1000 days"),
        "corrective": {"cost": 7, "lead_time": "10 days"},
        "preventive": {"cost": 2, "lead_time": "10 days"},
    }
    ppa = {"target_mwh": 30000, "price": 10, "excess_price": 1}
    path = write(tmp_path, farm({"p": part}, count=4, market={"ppa": ppa}))
    rows = [
        "turbine,age_days,failed,order,ready,date,end,delivered_mwh",
        "1,500,yes,,,2030-12-01,2031-01-01,29000",
        "2,500,yes,repair,2030-12-04",
        "3,990,no,preventive,2030-12-06",
        "4,995,no",
    ]
    write(tmp_path, "\n".join(rows), "fleet.csv")
    summary = json.loads(cli("run", path, "--state", "fleet.csv", "--json", "--no-report").out)
    got = {name: metric["mean"] for name, metric in summary["policies"]["reactive"].items()}
    energy = 24 * (4 * 31 - 10 - 3 - 10)
    assert (got["failures"], got["om_cost"]) == (1, 3 * 7 + 2)
    assert got["revenue"] == pytest.approx(1000 * 10 + (energy - 1000), abs=0.1)
    assert windsim.load_results(tmp_path / "reports/farm").years == pytest.approx(31 / 365.25)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("component,age\n1,gearbox,5", "fleet.csv:2: column 'age': '5' is no time with a unit"),
        ("component,age_days\n1,gerbox,5", "did you mean 'gearbox'"),
        ("component,failed\n1,gearbox,no", "neither `age` nor `installed`"),
        ("component,age_days\n1,gearbox,5\n1,gearbox,6", "differs from line 2"),
        ("component,age_days\n1,gearbox,-5", "is not an age"),
        ("component,age_days,failed\n1,gearbox,5,maybe", "does not say how"),
        ("component,age_days,order\n1,controller,5,preventive", "cannot be ordered"),
        ("component,age_days,reading\n1,gearbox,5,1", "wear is not `signal`"),
        ("component,age_cycles\n1,gearbox,5", "not by `usage`"),
        ("component,installed,date\n1,gearbox,2031-01-01,2030-01-01", "after the state's date"),
        ("component,installed\n1,gearbox,01/02/2003", "YYYY-MM-DD"),
        ("component,age_days\n" + "\n".join(f"T{n},gearbox,1" for n in range(11)), "which has 10"),
    ],
)
def test_a_fault_is_named_with_its_place(cli, tmp_path, rows, message):
    write(tmp_path, f"turbine,{rows}\n", "fleet.csv")
    done = cli("plan", write(tmp_path, gearboxes()), "--state", "fleet.csv")
    assert done.status == 2 and message in done.err


CELLS = ["", "-1", "0", "1e300", "inf", "x", "3 days", "1e9 years", "quiet", "alarm", "yes", "2,5"]


@given_examples(data=st.data(), quick=6, slow=60)
def test_a_damaged_state_is_planned_or_refused(cli, tmp_path, data):
    wear = data.draw(st.sampled_from(sorted(WEARS)))
    path = write(tmp_path, world("tian_thresholds", wear, market={"ppa": PPA}))
    state = pd.read_csv(io.StringIO(cli("state", path, "--day", 100).out), dtype=str)
    for _ in range(2):
        row, column = (data.draw(st.integers(0, size - 1)) for size in (3, state.shape[1]))
        state.iloc[row, column] = data.draw(st.sampled_from([*CELLS, "1900-01-01", "2999-01-01"]))
    state.to_csv(tmp_path / "fleet.csv", index=False)
    assert cli("plan", path, "--state", "fleet.csv").status in (0, 2)
