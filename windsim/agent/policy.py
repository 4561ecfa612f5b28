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

    class MyPolicy(Policy):
        class Params(Policy.Params):
            limit: float = 0.9

        def decide(self, farm: FarmView) -> Iterable[Order]:
            risky = farm.survival(days=60) < self.params.limit
            return [Maintain(part) for part in farm.parts(risky & ~farm.has_order)]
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
    """Events that call for a decision at once: any of "failure", "finished" and "inspected"."""

    log: list[dict[str, float | str]]
    """Rows to append to, which are stored in `decisions.csv` with the day of the decision."""
    warnings: list[str]
    """Sentences to append to, which are shown beside the results."""

    def __init__(self, params: Params | None = None) -> None:
        self.params = params or self.Params()
        self.log, self.warnings = [], []

    def start(self, farm: FarmView) -> None:  # noqa: B027
        """Called once, before the first decision."""

    @abstractmethod
    def decide(self, farm: FarmView) -> Iterable[Order]:
        """The orders to give now."""

    def holds_repairs(self, farm: FarmView) -> bool | Flags:
        """The parts whose failures wait for a `Repair` order. Asked once, after `start`."""
        return False

    def next_decision(self, farm: FarmView) -> float:
        """The day of the next regular decision. Asked after each `decide`, with the same view."""
        return farm.day + self.params.decide_every

    def records(self) -> Mapping[str, Any]:
        """JSON-ready data to store with the results. Asked at the end of the first replication."""
        return {}


class Yardstick(Policy):
    """Is shown the true failure times and the true weather, and is labelled so in all results."""


class Untimed(Policy.Params):
    """The parameters of a policy that sets its own decision times."""

    decide_every: SkipJsonSchema[Interval] = Field(
        default=Duration("7 days"), exclude=True, validate_default=False
    )

    @field_validator("decide_every")
    @classmethod
    def _refuse(cls, value: Duration) -> Duration:
        raise ValueError("this policy sets its own decision times")
