"""Learns a maintenance policy with NumPy alone, and ranks it. It needs windsim[gym].

The agent replaces a part when a weighted sum of its features is above zero. The weights are found
by the cross-entropy method: try many, keep the best, and try again near those.
"""

import numpy as np

import windsim
from windsim.env import PART_FEATURES, AgentPolicy, MaintenanceEnv

USED = [PART_FEATURES.index(name) for name in ("age", "risk_30_days", "risk_180_days")]
EVERY = "30 days"


def choose(weights, observation):
    parts = observation["parts"]
    # A visit that is being paid for anyway makes other work cheaper.
    has_visit = parts[:, PART_FEATURES.index("has_order")].max()
    return parts[:, USED] @ weights[:3] + weights[3] * has_visit + weights[4] > 0


def profit(env, weights, seed):
    (observation, _), total, is_over = env.reset(seed=seed), 0.0, False
    while not is_over:
        observation, reward, is_over, _, _ = env.step(choose(weights, observation))
        total += reward
    return total


def learn(env, rounds=10, tries=30, kept=6):
    rng, mean, spread = np.random.default_rng(0), np.zeros(5), np.ones(5)
    for number in range(rounds):
        tried = rng.normal(mean, spread, (tries, 5))
        # All the tries of a round have the same luck, and none has that of the ranking below.
        profits = [profit(env, weights, seed=1000 + number) for weights in tried]
        best = tried[np.argsort(profits)[-kept:]]
        mean, spread = best.mean(axis=0), best.std(axis=0) + 0.05
    return mean


class Learned(AgentPolicy):
    class Params(AgentPolicy.Params):
        weights: list[float]

    def act(self, observation, mask):
        return choose(np.array(self.params.weights), observation)


def ranking(weights, replications=20):
    learned = {"type": Learned, "weights": weights, "decide_every": EVERY}
    changes = {"policies.learned": learned, "policies.lookahead": {"type": "lookahead"}}
    results = windsim.run(windsim.load_scenario("starter", changes), replications=replications)
    return results.ranking()[["net_profit", "gain", "gain_low", "gain_high"]] / results.years


if __name__ == "__main__":
    weights = learn(MaintenanceEnv("starter", decide_every=EVERY))
    print("Weights:", weights.round(2))
    print(ranking(weights).round(0))
