"""What must hold on any random farm. Each takes a farm's scenario, and asserts.

python tests/helpers/relations.py 0 2000    # all of them, on the farms of these seeds
"""

import copy
import functools
import random
import sys
import tempfile
import traceback
import warnings
from contextlib import contextmanager
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pandas as pd
import simpy
from audit import audit
from random_farms import components, random_farm, tasks, write_records
from scipy import stats

import windsim
from windsim.engine.core.ledger import Ledger

RELATIONS = []
REACTIVE = {"reactive": {"type": "reactive"}}
# Thousands of farms are tried, so a difference must be this unlikely to count.
BY_CHANCE = 1e-5


def relation(check):
    RELATIONS.append(check)
    return check


def run(farm, **changes):
    with _clock_must_advance():
        return windsim.run(windsim.Scenario.model_validate(farm | changes))


@contextmanager
def _clock_must_advance():
    step, instant = simpy.Environment.step, [None, 0]

    def counted_step(env):
        instant[:] = env.now, instant[1] + 1 if env.now == instant[0] else 0
        assert instant[1] < 5000, "the clock has stopped"
        step(env)

    with patch.object(simpy.Environment, "step", counted_step):
        yield


@contextmanager
def _logging_the_warm_up():
    """The audit needs the warm-up's events, to know how the counted run begins."""
    forget = Ledger.open

    def keep_events(ledger):
        events = getattr(ledger, "events", [])
        forget(ledger)
        ledger.events = events

    with patch.object(Ledger, "open", keep_events):
        yield


def _of(table, policy):
    return table[table["policy"] == policy]


def _assert_same(first, second, ignore=()):
    def table(results):
        return results.replications.set_index("policy").sort_index().drop(columns=list(ignore))

    pd.testing.assert_frame_equal(table(first), table(second), rtol=1e-9, atol=1e-5)


@relation
def the_audit_agrees(farm):
    with _logging_the_warm_up():
        results = run(farm)
    farm = _as_drawn(farm, results.draws)
    for policy in farm["policies"]:
        metrics, has_monitors = (
            _of(results.replications, policy).iloc[0],
            policy not in results.yardsticks,
        )
        tables = (
            _of(table, policy) for table in (results.vessels, results.yearly, results.components)
        )
        audit(farm, _of(results.events, policy), metrics, *tables, has_monitors=has_monitors)


def _as_drawn(farm, draws):
    farm = copy.deepcopy(farm)
    for row in draws.itertuples():
        *path, key = row.key.split(".")
        value = float(f"{row.value:.9g}")
        functools.reduce(dict.get, path, farm)[key] = f"{value} {row.unit}" if row.unit else value
    return farm


@relation
def the_order_of_keys_changes_nothing(farm):
    """Exactly so. A noisy forecast's errors go to the sites in order, so there is none here.

    A MIP may break a tie between like turbines either way, and then only expected results agree.
    """
    dice, farm = random.Random(farm["seed"]), farm | {"forecast": "climatology"}

    def shuffled(block):
        if not isinstance(block, dict) or "model" in block or "major" in block:
            return block
        return {key: shuffled(block[key]) for key in dice.sample(list(block), len(block))}

    other = shuffled(farm)
    try:
        _assert_same(run(farm), run(other))
    except AssertionError:
        if farm["policies"]["built_in"]["type"] not in ("aomo", "apmi"):
            raise
        exact = dict(farm["policies"])
        solved = {"built_in": exact.pop("built_in")}
        _assert_same(run(farm, policies=exact), run(other, policies=exact))
        gain = (_sample(farm, solved) - _sample(other, solved))["net_profit"]
        assert not _is_surely_below_zero(gain + 1e-6) and not _is_surely_below_zero(1e-6 - gain)


@relation
def inspecting_a_running_turbine_changes_nothing_else(farm):
    farm = copy.deepcopy(farm)
    for n, part in enumerate(components(farm)):
        work = {"work": f"{100 + 50 * n} h", "stops_turbine": False, "visit": False}
        part["monitor"] = {"model": "inspection", **work}
    inspects = {"reactive": {"type": "random_policies:OnlyInspects"}}
    _assert_same(run(farm, policies=REACTIVE), run(farm, policies=inspects), ["inspections"])


@relation
def orders_that_are_never_carried_out_gain_nothing(farm):
    """These call no vessel and stop no turbine, and no shelf has a unit that they could block."""
    farm = copy.deepcopy(farm)
    farm.pop("state", None)
    for spare in farm.get("spares", {}).values():
        spare.update(stock=0, reorder_at=None, holding_cost=0)
    for planned in (part["preventive"] for part in components(farm) if "preventive" in part):
        for task in [planned] if "cost" in planned else planned.values():
            task.update(crew=None, stop_on_order=False)
    cancels = {"reactive": {"type": "random_policies:NeverFollowsThrough"}}
    _assert_same(run(farm, policies=REACTIVE), run(farm, policies=cancels))


@relation
def one_more_crew_or_spare_does_not_lower_availability(farm):
    """Services stop nothing here. In replayed weather, one that starts sooner may meet a storm."""
    farm = copy.deepcopy(farm)
    for turbine in farm["turbines"].values():
        for service in turbine.get("services", {}).values():
            service["stops_turbine"] = False
    dice, more = random.Random(farm["seed"]), copy.deepcopy(farm)
    choices = [(crew, "count") for crew in more["crews"].values()]
    choices += [(spare, "stock") for spare in more.get("spares", {}).values()]
    choices += [(more["technicians"], "count")] if "technicians" in more else []
    if not choices:
        return
    block, key = dice.choice(choices)
    block[key] += 1
    if block.get("reorder_at") is not None:
        block["reorder_at"] += 1
    gain = _sample(_with_random_lives(more)) - _sample(_with_random_lives(farm))
    assert not _is_surely_below_zero(gain["time_availability"] + 1e-3), gain["time_availability"]


@relation
def two_halves_that_share_nothing_add_up_to_the_site(farm):
    farm, (name, site) = _with_random_lives(farm), next(iter(farm["sites"].items()))
    for key in ("state", "technicians", "spares"):
        farm.pop(key, None)
    for crew in farm["crews"].values():
        crew.update(count=40, travel=None, charter=None, seats=None)
    for task in tasks(farm):
        task["spare"] = None
    half = site | {"grid": {}, "visit_cost": 0, "age": "100 h"}
    farm["market"] = {"price": 50}
    whole = _sample(farm | {"sites": {name: half | {"count": 2 * half["count"]}}})
    halves = _sample(farm | {"sites": {name: half, "other": half}})
    for metric in ("net_profit", "om_cost", "downtime_days", "failures", "services"):
        difference = whole[metric] - halves[metric]
        assert not _is_surely_below_zero(difference + 1e-6), metric
        assert not _is_surely_below_zero(1e-6 - difference), metric


@relation
def views_give_away_no_failure_and_no_weather(farm):
    """Two looks at a prediction, or two issues of a forecast, cannot be solved for the truth."""
    farm = copy.deepcopy(farm) | {"forecast": {"model": "noisy", "horizon": "168 h"}}
    farm.pop("state", None)
    for part in components(farm):
        alarm = {"alarm": "720 h"} if farm["seed"] % 2 else {}
        part["monitor"] = {"model": "life_prediction", "error": 0.3, "persistence": 1, **alarm}
    watches = {"type": "random_policies:Watches", "decide_every": "24 h"}
    farm |= {"duration": "2400 h", "warm_up": "0 h"}
    seen = run(farm, policies={"p": watches}).decisions
    assert seen["largest_revision"].max() < 1e-6, "a lasting error was revised"
    truth = run(farm | {"forecast": "perfect"}, policies={"p": watches}).decisions["in_15_days"]
    later, skill = seen["in_14_days"].shift(-1), np.exp(-np.array([15.5, 14.5]) / 7)
    for weights in (skill**-2 * [-1, 2], (skill * np.sqrt(1 - skill**2)) ** -1 * [-1, 1], (1, 0)):
        guess = seen["in_15_days"] * weights[0] + later * weights[1]
        assert abs(guess[:80].corr(truth[:80])) < 0.7


def _with_random_lives(farm):
    """With fixed lives every replication is the same, and has no expected result."""
    farm = copy.deepcopy(farm)
    assets = [asset for site in farm["sites"].values() for asset in site.get("grid", {}).values()]
    for part in (*components(farm), *assets):
        if part["wear"].get("shape") == 1e6:
            part["wear"]["shape"] = 2
    return farm


def _sample(farm, policies=REACTIVE):
    return run(farm, policies=policies, replications=8).replications.drop(columns="policy")


def _is_surely_below_zero(sample):
    error = sample.std() / len(sample) ** 0.5
    return sample.mean() + stats.t.isf(BY_CHANCE, len(sample) - 1) * error < 0


def main(first, last, *names):
    chosen = [check for check in RELATIONS if not names or check.__name__.startswith(names)]
    failures = 0
    warnings.simplefilter("error", RuntimeWarning)  # as under pytest
    with tempfile.TemporaryDirectory() as folder:
        records = write_records(Path(folder))
        for seed in range(int(first), int(last)):
            for check in chosen:
                try:
                    check(random_farm(seed, records))
                except Exception:
                    failures += 1
                    print(f"Farm {seed}: {check.__name__}\n{traceback.format_exc(-2)}", flush=True)
    print(f"{failures} failures in farms {first} to {int(last) - 1}")
    return bool(failures)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
