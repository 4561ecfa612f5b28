"""The base of every maintenance policy."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Mapping
from typing import Any

import numpy as np
from pydantic import ConfigDict, Field, field_validator
from pydantic.json_schema import SkipJsonSchema

from windsim.agent.orders import Order
from windsim.agent.view import FarmView
from windsim.arrays import Flags
from windsim.scenario.fields import Block, Interval
from windsim.scenario.units import Duration


class Policy(ABC):
    """Decides what maintenance to order. Each replication gets a new instance.

    A subclass defines `decide`. It may add a nested `Params`, and override the other methods.

    Args:
        params: The values of its parameters. Default: those that `Params` declares.

    Example:
        import windsim
        from windsim.testing import check_policy

        class MyPolicy(windsim.Policy):
            class Params(windsim.Policy.Params):
                limit: float = 0.9

            def decide(self, farm):
                risky = farm.survival(days=60) < self.params.limit
                return [windsim.Maintain(part) for part in farm.parts(risky & ~farm.has_order)]

        check_policy(MyPolicy, limit=0.95)
    """

    class Params(Block):
        """The keys that a scenario may give the policy."""

        model_config = ConfigDict(validate_default=True)

        decide_every: Interval = Duration("7 days")
        """The time between decisions."""

    params: Params
    """The scenario's values for `Params`."""
    rng: np.random.Generator
    """Random numbers for the policy's own use, the same whenever the replication is run."""
    wakes_on: Collection[str] = ()
    """Events that call for a decision at once: "alarm", "failure", "finished" or "inspected"."""
    wakes_for: bool | Flags = True
    """A mask of the parts whose alarms and failures count for `wakes_on`. Set it in `start`."""

    log: list[dict[str, float | str]]
    """Rows to append to, which are stored in `decisions.csv` with the day of the decision."""
    warnings: list[str]
    """Sentences to append to, which are shown beside the results."""

    def __init__(self, params: Params | None = None) -> None:
        self.params = params or self.Params()
        self.log, self.warnings = [], []

    def start(self, farm: FarmView) -> None:  # noqa: B027
        """Prepares the policy. It is called once, before the first decision.

        Args:
            farm: The farm at the outset.
        """

    @abstractmethod
    def decide(self, farm: FarmView) -> Iterable[Order]:
        """Makes one decision.

        Args:
            farm: What the operator knows now.

        Returns:
            The orders to give, which are carried out in sequence.
        """

    def holds_repairs(self, farm: FarmView) -> bool | Flags:
        """Says which failures wait for a `Repair` order. It is asked once, after `start`.

        Args:
            farm: The farm at the outset.

        Returns:
            True for all parts, or a mask of parts. By default none: repairs are ordered at once.
        """
        return False

    def next_decision(self, farm: FarmView) -> float:
        """Sets the time of the next regular decision. It is asked after each `decide`.

        Args:
            farm: The view that `decide` was given.

        Returns:
            The day, counted as `farm.day` is, or infinity for never. Default: `decide_every` on.
        """
        return farm.day + self.params.decide_every

    def records(self) -> Mapping[str, Any]:
        """Gives data to store with the results. It is asked at the end of the first replication.

        Returns:
            JSON-ready values by name, for `records.json`.
        """
        return {}


class Yardstick(Policy):
    """A policy that is shown the true failure times and weather, and is labelled so in results."""


class Untimed(Policy.Params):
    """The parameters of a policy that sets its own decision times."""

    decide_every: SkipJsonSchema[Interval] = Field(
        default=Duration("7 days"), exclude=True, validate_default=False
    )

    @field_validator("decide_every")
    @classmethod
    def _refuse(cls, value: Duration) -> Duration:
        raise ValueError("this policy sets its own decision times")
