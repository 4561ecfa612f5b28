"""The Gymnasium environment, held to `windsim.run` and to Gymnasium's own checker."""

import runpy
from pathlib import Path

import gymnasium
import numpy as np
import pytest
from farms import farm, fixed_life, gearboxes, mean, run
from gymnasium.utils.env_checker import check_env
from random_farms import random_farm, write_records

import windsim
from windsim.env import PART_FEATURES, AgentPolicy, MaintenanceEnv

EXAMPLE = Path(__file__).parents[2] / "examples/learn_policy.py"


@pytest.fixture(scope="module")
def records(tmp_path_factory):
    return write_records(tmp_path_factory.mktemp("records"))


def play(env, seed, act):
    """The rewards, and the last `info`."""
    (observation, info), rewards, is_over = env.reset(seed=seed), [], False
    while not is_over:
        assert observation in env.observation_space
        observation, reward, is_over, is_cut, info = env.step(act(observation, info))
        rewards.append(reward)
    assert not is_cut
    return rewards, info


def profits(data, policy):
    table = run(data, policies=[policy]).replications
    return table["net_profit"].tolist()


@pytest.mark.parametrize("name", ["starter", "typical_floating"])
def test_gymnasiums_checker_passes(name):
    check_env(
        MaintenanceEnv(windsim.load_scenario(name, {"duration": "1 year"})), skip_render_check=True
    )


def test_ordering_nothing_earns_what_reactive_does_in_the_replication_of_its_seed():
    env, expected = MaintenanceEnv(gearboxes()), profits(gearboxes(), "reactive")
    for seed in (2, 0):
        rewards, info = play(env, seed, lambda *_: np.zeros(20, int))
        assert (
            info["metrics"]["net_profit"]
            == expected[seed]
            == pytest.approx(sum(rewards), rel=1e-12)
        )
    with pytest.raises(gymnasium.error.ResetNeeded):
        env.step(np.zeros(20, int))


def test_a_built_in_policys_orders_as_actions_earn_exactly_its_profit():
    def act(_, info):
        action = np.zeros((10, 2), int)
        for order in info["advice"]:
            action[order.part] = 1
        return action

    _, info = play(MaintenanceEnv(gearboxes(), advisor="block"), 1, act)
    assert info["metrics"]["preventive_jobs"] > 30
    assert info["metrics"]["net_profit"] == profits(gearboxes(), "block")[1]


@pytest.mark.slow_except("1", "2", "5")
@pytest.mark.parametrize("seed", range(10))
def test_on_random_farms_following_advice_earns_exactly_the_advisors_profit(seed, records):
    data = random_farm(seed, records)
    rewards, info = play(
        MaintenanceEnv(data, advisor="built_in"), 0, lambda _, info: info["advice"]
    )
    assert info["metrics"]["net_profit"] == profits(data, "built_in")[0]
    assert sum(rewards) == pytest.approx(info["metrics"]["net_profit"], rel=1e-9)


@pytest.mark.slow_except("0", "3", "7")
@pytest.mark.parametrize("seed", range(12))
def test_on_random_farms_any_action_is_safe_and_a_wrapped_agent_earns_the_same(seed, records):
    def act(observation, mask):
        dice = np.random.default_rng(int(observation["parts"].sum() * 1000))
        return dice.integers(mask.shape[1], size=len(mask)) * (dice.random(len(mask)) < 0.3)

    class Agent(AgentPolicy):
        def act(self, observation, mask):
            return act(observation, mask)

    data = random_farm(seed, records)
    _, info = play(MaintenanceEnv(data), 0, lambda seen, info: act(seen, info["action_mask"]))
    results = windsim.run(
        windsim.load_scenario(data, {"policies.agent": Agent}), policies=["agent"]
    )
    assert info["metrics"]["net_profit"] == mean(results, "net_profit")


def test_each_reward_is_that_steps_sales_less_its_bills():
    part = {"wear": fixed_life("30 h"), "corrective": {"cost": 5, "work": "10 h"}}
    data = farm({"part": part}, duration="3 days", fixed_costs={"lease": {"per_year": 365.25}})
    rewards, _ = play(MaintenanceEnv(data, decide_every="1 day"), 0, lambda *_: [0])
    assert rewards == pytest.approx([24 - 1, 14 - 5 - 1, 22 - 5 - 1], abs=0.01)


def test_the_mask_and_the_features_follow_an_order():
    env, has_order = (
        MaintenanceEnv(gearboxes(count=1), decide_every="1 day"),
        PART_FEATURES.index("has_order"),
    )
    assert env.reset(seed=0)[1]["action_mask"].tolist() == [[1, 1, 0, 0], [1, 0, 0, 0]]
    observation, *_, info = env.step(np.array([1, 1]))
    assert observation["parts"][:, has_order].tolist() == [1, 0]
    assert info["action_mask"][0].tolist() == env.action_masks()[:4].tolist() == [1, 0, 0, 1]
    assert not env.step(np.array([3, 0]))[0]["parts"][0, has_order]


@pytest.mark.parametrize("action", [[1], [0.5, 0], [9, 0], [-1, 0]])
def test_a_malformed_action_is_refused(action):
    with pytest.raises(ValueError, match="action"):
        MaintenanceEnv(gearboxes(count=1)).step(action)


@pytest.mark.parametrize(
    ("changes", "options", "message"),
    [
        ({}, {"decide_every": "7"}, "^decide_every"),
        ({}, {"decide_every": "1 day", "advisor": "tian"}, "give no `decide_every`"),
        ({"uncertain": {"sites.site.count": {"low": 3, "high": 9}}}, {}, "spaces are fixed"),
    ],
)
def test_an_environment_that_cannot_be_made(changes, options, message):
    with pytest.raises(windsim.InputError, match=message):
        MaintenanceEnv(gearboxes(**changes), **options)


def test_a_yardstick_cannot_advise():
    with pytest.raises(windsim.InputError, match="truth"):
        MaintenanceEnv(gearboxes(policies={"seer": {"type": "clairvoyant"}}), advisor="seer")


@pytest.mark.slow
def test_the_examples_agent_beats_reactive_on_seeds_that_it_did_not_train_on():
    example = runpy.run_path(str(EXAMPLE), run_name="example")
    weights = example["learn"](MaintenanceEnv("starter", decide_every=example["EVERY"]), rounds=4)
    assert example["ranking"](weights, replications=4).loc["learned", "gain_low"] > 0
