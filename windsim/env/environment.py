"""The Gymnasium environment, which steps the engine from one decision to the next."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

import gymnasium
import numpy as np
from gymnasium import spaces

from windsim.agent.orders import Order
from windsim.agent.policy import Policy
from windsim.agent.view import FarmView
from windsim.arrays import Flags
from windsim.engine.farm import Farm
from windsim.engine.outcome import outcome_of
from windsim.engine.world.world import World
from windsim.env.encoding import Encoder, Observation
from windsim.env.rewards import ProfitMeter
from windsim.errors import InputError
from windsim.loading.load import load_scenario
from windsim.loading.python_values import plain
from windsim.loading.variants import loaded_variant, with_inputs
from windsim.runs.run import select_policies
from windsim.scenario.document import Document
from windsim.scenario.messages import validate
from windsim.scenario.schema import Scenario

_NAME = "agent"


class NoAdvice(Policy):
    """The policy behind an agent that has no advisor. It only sets the times of the decisions."""

    def decide(self, farm: FarmView) -> Iterable[Order]:
        return ()


class MaintenanceEnv(gymnasium.Env[Observation, Any]):
    """A scenario as a Gymnasium environment. An episode is one replication.

    An observation has `parts`, with a row for each part and a column for each of `PART_FEATURES`,
    and `farm`. An action has a number for each part: 0 orders nothing, 1 preventive work, 2 an
    inspection or a check, 3 cancels its order, and 4 on its lesser levels of preventive work.
    Failures are repaired unasked. An episode's rewards sum to its net profit.

    Args:
        scenario: What `load_scenario` gives, or takes.
        decide_every: The time between steps. Default: 7 days.
        advisor: The name of one of the scenario's policies. The agent then has that policy's
            monitors, beliefs and times of decision, and `info["advice"]` has its orders.

    Example:
        from windsim.env import MaintenanceEnv

        env = MaintenanceEnv("starter", decide_every="90 days")
        observation, info = env.reset(seed=0)
        profit, is_over = 0, False
        while not is_over:
            action = observation["parts"][:, 2] > 0.5
            observation, reward, is_over, _, info = env.step(action)
            profit += reward
        print(profit, info["metrics"]["net_profit"])
    """

    farm: FarmView
    """All that the operator knows at this step, from which the observation is made."""

    _profit: float

    def __init__(
        self,
        scenario: Scenario | str | os.PathLike[str] | Mapping[str, Any],
        *,
        decide_every: str | None = None,
        advisor: str | None = None,
    ) -> None:
        scenario = scenario if isinstance(scenario, Scenario) else load_scenario(scenario)
        entries = scenario.as_document().block("policies")
        if advisor is not None and decide_every is not None:
            raise InputError("an `advisor` sets the times of decision, so give no `decide_every`")
        if advisor is None:
            every = {"decide_every": "7 days" if decide_every is None else plain(decide_every)}
            validate(Policy.Params, every, Document())
            advisor = _NAME + "_" * max(map(len, entries))
            entries[advisor] = {"type": f"{__name__}:NoAdvice", **every}
        loaded = loaded_variant(scenario, "MaintenanceEnv", {"policies": entries})
        self._loaded = select_policies(loaded, [advisor])
        if self._loaded.configured_policies[0].is_yardstick:
            raise InputError(f"{advisor} is a yardstick, which would show the agent the truth")
        doubted = loaded.uncertainty.inputs if loaded.uncertainty else ()
        if any(each.path[0] == "sites" and each.path[2:] == ("count",) for each in doubted):
            raise InputError(
                "an environment's spaces are fixed, so no site's `count` can be uncertain"
            )
        observation, _ = self._begin(0)
        boxes = {key: spaces.Box(0, 1, own.shape, np.float32) for key, own in observation.items()}
        self.observation_space = spaces.Dict(boxes)  # type: ignore[assignment,arg-type]
        self.action_space = spaces.MultiDiscrete(np.full(len(self._mask), self._mask.shape[1]))

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Observation, dict[str, Any]]:
        """Begins an episode.

        Args:
            seed: Gives the weather, the lives and any uncertain inputs of replication `seed + 1` of
                `windsim.run`. With none, a replication is picked at random.
            options: Not used.

        Returns:
            The first observation, and `info`: the `action_mask`, the `day` and any `advice`.
        """
        super().reset(seed=seed)
        return self._begin(int(self.np_random.integers(2**31)) if seed is None else seed)

    def step(self, action: Any) -> tuple[Observation, float, bool, bool, dict[str, Any]]:
        """Gives orders, and simulates until the next decision.

        Args:
            action: A whole number for each part, where one that is masked orders nothing. Or a
                list of orders, as `Policy.decide` gives, which may have dates.

        Returns:
            Gymnasium's five values. After the last step, `info["metrics"]` has the run's metrics.
        """
        if not self._run.agent.proposal:
            raise gymnasium.error.ResetNeeded("the episode is over; call reset()")
        is_listed = isinstance(action, list | tuple) and all(isinstance(o, Order) for o in action)
        orders = list(action) if is_listed else self._encoder.orders(self.farm, action, self._mask)
        self._run.agent.carry_out(self.farm, orders)
        before = self._profit
        if decision := next(self._decisions, None):
            self._profit = self._meter.read(self._run.env.now)
            observation, info = self._shown(*decision)
        else:
            metrics = outcome_of(self._run).metrics
            self._profit = metrics["net_profit"]
            observation, info = self._shown(self._run.agent.observe(self._run.env.now), [])
            info["metrics"] = metrics
        return observation, float(self._profit - before), not decision, False, info

    def action_masks(self) -> Flags:
        """Which actions are possible now, in the form that sb3-contrib's `MaskablePPO` asks for.

        Returns:
            `info["action_mask"]`, which is parts × actions, in one row.
        """
        return self._mask.ravel()

    def _begin(self, replication: int) -> tuple[Observation, dict[str, Any]]:
        loaded = self._loaded
        if loaded.uncertainty:
            drawn = loaded.uncertainty.draw(loaded.case.scenario.seed, replication)
            loaded = with_inputs(loaded, drawn)
        self._run = Farm(World(loaded.case, replication), loaded.configured_policies[0])
        self._run.agent.waits_for_approval = True
        self._decisions, self._meter = self._run.decisions(), ProfitMeter(self._run)
        farm, advice = next(self._decisions)
        self._encoder, self._profit = Encoder(farm), 0.0
        return self._shown(farm, advice)

    def _shown(self, farm: FarmView, advice: list[Order]) -> tuple[Observation, dict[str, Any]]:
        self.farm, self._mask = farm, self._encoder.mask(farm)
        info = {"action_mask": self._mask.copy(), "day": farm.day, "advice": advice}
        return self._encoder.observe(farm), info
