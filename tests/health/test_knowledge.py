"""Lives drawn from what is known must be distributed as the lives that gave that knowledge."""

import numpy as np
import pytest
from farms import farm, run, write
from scipy.stats import ks_2samp
from wears import component

from windsim import random_streams
from windsim.health.catalogue import build_monitors
from windsim.loading.load import load_and_check

PARTS = 500
PREDICTION = {"model": "life_prediction", "error": 0.3, "persistence": 0.6}


def group_of(folder, wear, monitor):
    part = component(wear) | ({"monitor": monitor} if monitor else {})
    data = farm({"p": part}, count=PARTS, crews={"crew": {}})
    case = load_and_check(write(folder, data), {}).case
    return case.fleet(case.scenario.policies["reactive"]).groups[0]


def watched(group, lives):
    ((_, monitor),) = build_monitors([group.watch])
    for slot, life in enumerate(lives):
        monitor.install(slot, life)
    return monitor


@pytest.mark.slow_except("monitor0", "monitor1", "markov")
@pytest.mark.parametrize(
    ("wear", "monitor"),
    [
        ("weibull", PREDICTION),
        ("weibull", PREDICTION | {"alarm": "60 days"}),
        ("weibull", {"model": "inspection"}),
        ("markov", None),
        ("markov", PREDICTION),
        ("signal", None),
    ],
)
def test_redrawn_lives_are_like_the_true_ones_at_each_level_of_risk(tmp_path, wear, monitor):
    group = group_of(tmp_path, wear, monitor)
    age = np.full(PARTS, 0.6 * group.wear.mean_life)
    lives = [group.wear.draw(random_streams.key("true", n)) for n in range(4 * PARTS)]
    lives = [life for life in lives if life.span > age[0]][:PARTS]
    first = watched(group, lives)
    first.read(age / 2)
    for slot in range(PARTS if group.inspection else 0):
        first.inspect(slot, age[0] - 5)
    seen = first.read(age)
    known = [first.knowledge(slot, age, seen) for slot in range(PARTS)]
    drawn = [
        first.life_showing(n, group.wear, random_streams.key("again", n), k)
        for n, k in enumerate(known)
    ]
    second = watched(group, drawn)
    for slot, life in enumerate(drawn):
        second.show(slot, life, known[slot])

    horizon = np.array([[0.3 * group.wear.mean_life]])
    risk = seen.log_survival(horizon)[:, 0]
    assert second.read(age).log_survival(horizon)[:, 0] == pytest.approx(risk, rel=1e-6, abs=1e-9)
    true, redrawn = (np.array([life.span for life in both]) for both in (lives, drawn))
    is_risky = risk < np.median(risk) - 1e-9
    for chosen in (is_risky, ~is_risky):
        assert chosen.sum() > 20
        assert ks_2samp(true[chosen], redrawn[chosen]).pvalue > 0.01


def test_policies_with_other_monitors_face_the_same_lives(tmp_path):
    rows = "".join(f"{n},100,{150 + 10 * n}\n" for n in range(1, 9))
    state = write(tmp_path, "turbine,age_days,predicted_life_days\n" + rows, "fleet.csv")
    policies = {m: {"type": "reactive", "monitors": m} for m in ("none", "perfect")}
    policies["own"] = {"type": "reactive"}
    data = farm({"p": component("weibull")}, count=8, crews={"crew": {}}, policies=policies)
    results = run(data | {"state": str(state), "replications": 3})
    by_policy = results.replications.groupby("policy")["revenue"].agg(list)
    assert by_policy["none"] == by_policy["perfect"] == by_policy["own"]
    assert len(set(by_policy["own"])) == 3
