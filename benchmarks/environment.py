"""The steps of the Gymnasium environment, with an agent that acts on what it sees."""

from timing import cpu_seconds

import windsim
from windsim.env import PART_FEATURES, MaintenanceEnv

RISK = PART_FEATURES.index("risk_180_days")


def episode(env, seed):
    (observation, _), steps, is_over = env.reset(seed=seed), 0, False
    while not is_over:
        observation, _, is_over, _, _ = env.step(observation["parts"][:, RISK] > 0.5)
        steps += 1
    return steps


def measure():
    for name, site in (
        ("starter", "farm"),
        ("typical_onshore", "plain"),
        ("typical_offshore", "farm"),
    ):
        env = MaintenanceEnv(windsim.load_scenario(name, {f"sites.{site}.count": 50}))
        seconds, steps = cpu_seconds(lambda env=env: sum(episode(env, seed) for seed in range(5)))
        yield (
            f"{name}, 50 turbines, weekly steps, with resets",
            f"{steps / seconds:,.0f} a CPU second",
        )
