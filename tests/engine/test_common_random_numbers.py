"""Every policy faces the same luck, and none can see it."""

import gc
import types

import numpy as np
import pandas as pd
import pytest
from farms import gearboxes, run, scripted, views
from scipy import stats

from windsim import FarmView, random_streams
from windsim.engine.farm import Farm
from windsim.engine.world.world import World
from windsim.errors import InputProblems
from windsim.health.monitors import Monitor
from windsim.health.wear import Life
from windsim.loading.load import prepare
from windsim.scenario.schema import Scenario


def on_real_weather(**top):
    weather = {"file": "west_texas", "wind_height": "50 m", "shear": 0.2}
    return gearboxes(site={"weather": weather}, turbine={"hub_height": "80 m"}, **top)


def test_the_generator_is_splitmix64():
    assert [random_streams.branch(1234567, n) for n in range(2)] == [
        6457827717110365317,
        3203168211198807973,
    ]


def test_arrays_and_single_keys_agree_and_are_normal():
    keys = random_streams.branches(
        np.full(5000, random_streams.key("x"), np.uint64), np.arange(5000, dtype=np.uint64)
    )
    draws = random_streams.normals(keys)
    assert draws[77] == random_streams.normal(random_streams.branch(random_streams.key("x"), 77))
    assert stats.kstest(draws, "norm").pvalue > 0.01
    assert abs(np.corrcoef(draws[1:], draws[:-1])[0, 1]) < 0.04


@pytest.mark.slow_except("2")
@pytest.mark.parametrize("jobs", [2, 3])
def test_the_number_of_processes_changes_nothing(jobs):
    alone, shared = run(on_real_weather()), run(on_real_weather(), jobs=jobs)
    assert alone.summary == shared.summary
    pd.testing.assert_frame_equal(alone.events, shared.events, check_exact=True)


def test_adding_a_policy_or_a_replication_changes_no_other():
    whole = run(on_real_weather()).replications.query("policy == 'tian' and replication <= 2")
    alone = run(on_real_weather(), policies=["tian"], replications=2).replications
    pd.testing.assert_frame_equal(whole.reset_index(drop=True), alone, check_exact=True)


def test_seeds_and_replications_differ():
    profits = [run(gearboxes(seed=seed)).replications["net_profit"] for seed in (1, 2)]
    assert pd.concat(profits).is_unique


def test_a_turbines_luck_does_not_depend_on_its_neighbours():
    def failures(data):
        data["turbines"]["t"]["components"]["gearbox"]["corrective"].pop("crew")
        log = run(data, policies=["reactive"]).events
        return log.query("event == 'failure' and site == 'site' and turbine <= 3")["day"].tolist()

    larger = gearboxes(count=7)
    larger["sites"] = {"first": larger["sites"]["site"]} | larger["sites"]
    assert failures(gearboxes(count=3)) == failures(larger) != []


def test_looking_more_often_shows_the_same_thing():
    daily, weekly = (views(gearboxes(replications=1), every=e) for e in ("1 day", "7 days"))
    for often, seldom in zip(daily[::7], weekly, strict=True):
        np.testing.assert_array_equal(often.survival(60), seldom.survival(60))


def reachable(root):
    """Every object that a chain of references leads to, short of modules and classes."""
    seen, frontier = {}, [root]
    while frontier:
        item = frontier.pop()
        if id(item) not in seen and not isinstance(item, type | types.ModuleType):
            seen[id(item)] = item
            if isinstance(item, types.FunctionType):
                frontier += [cell.cell_contents for cell in item.__closure__ or ()]
            else:
                frontier += [item.base] if isinstance(item, np.ndarray) else gc.get_referents(item)
    return list(seen.values())


def numbers_in(objects):
    arrays = [o.ravel() for o in objects if isinstance(o, np.ndarray) and o.dtype.kind in "fiu"]
    return np.concatenate([*arrays, [float(o) for o in objects if type(o) in (int, float)]])


def leaks(root, farm):
    objects = reachable(root)
    truths = [float(farm.world.case.scenario.seed)]
    for part in (part for part in farm.plant.parts.values() if not part.failed):
        days = (part.life.span, part.remaining(farm.env.now) / 86400)
        truths += [float(part.life.key), part.due, *days, *(d * 86400 for d in days)]
    # The record's tables hold so many numbers that some match by chance. They hold no luck, as
    # another replication is given the very same ones.
    record = {id(o) for o in reachable(World(farm.world.case, 99).climatology.seasons)}
    numbers = numbers_in([o for o in objects if id(o) not in record])
    found = [t for t in truths if 0 < t < np.inf and np.isclose(numbers, t, rtol=1e-8).any()]
    engine = [o for o in objects if type(o).__module__.startswith(("windsim.engine", "simpy"))]
    return found + engine + [o for o in objects if isinstance(o, Life | Monitor)]


@pytest.mark.parametrize(("monitors", "leaky"), [({}, False), ("none", False), ("perfect", True)])
def test_the_view_offers_no_path_to_a_true_failure_time(monitors, leaky):
    """The perfect monitor is there to show that this search does find a leak."""
    found = []

    def snoop(self, view):
        # Reading every property first fills any cache that could hold a leak.
        public = [getattr(view, name) for name in dir(FarmView) if not name.startswith("_")]
        found.extend(leaks([view, public, vars(self)], farm))
        return []

    policy = scripted(None, decide=snoop, every="101 days") | {"monitors": monitors}
    scenario = Scenario.model_validate(on_real_weather(seed=987654321, policies={"p": policy}))
    loaded = prepare(scenario.as_document(), InputProblems())
    farm = Farm(World(loaded.case, 0), loaded.configured_policies[0])
    farm.run()
    assert bool(found) == leaky


def test_the_view_is_read_only():
    view = views(gearboxes(replications=1))[3]
    with pytest.raises(AttributeError):
        view.day = 0
    for array in (view.age, view.failed, view.has_order, view.preventive.cost, view.visit_cost):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 0
