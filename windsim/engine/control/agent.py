"""The policy's agent: shows it the farm at each decision, and carries its orders."""

import json
import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np
import simpy

from windsim import random_streams
from windsim.agent.orders import Order
from windsim.agent.policy import Policy, Yardstick
from windsim.agent.view import FarmView
from windsim.arrays import Flags
from windsim.engine.control.orders import ImpossibleOrderError, OrderChecker
from windsim.engine.control.policy_errors import defined_at, policy_error, raised_at
from windsim.engine.core.atomic import AtomicModel, OutputPort, Phase
from windsim.engine.core.jobs import Job, PartState, WorkKind
from windsim.errors import InputError, Place, PolicyError, nearest, shown
from windsim.scenario.schema import PolicyEntry
from windsim.scenario.units import Seconds, seconds

_Answer = TypeVar("_Answer")
Decision = tuple[FarmView, list[Order]]
_EVENTS = ("alarm", "failure", "finished", "inspected")
# Work that takes no time can wake a policy which then orders more, for ever.
_MOST_AT_ONE_INSTANT = 10_000


@dataclass(frozen=True)
class ConfiguredPolicy:
    """A policy's class with the name and the parameters that a scenario gives it."""

    name: str
    entry: PolicyEntry
    policy: type[Policy]
    params: Policy.Params

    @property
    def is_yardstick(self) -> bool:
        return issubclass(self.policy, Yardstick)


class PolicyAgent(AtomicModel):
    """The model that runs a policy: it shows it the farm, places its orders and names its errors.

    Its timer marks the next decision.
    """

    phase = Phase.DECISIONS

    def __init__(
        self,
        env: simpy.Environment,
        configured: ConfiguredPolicy,
        observe: Callable[[float], FarmView],
        checker: OrderChecker,
        replication: tuple[int, int],
    ) -> None:
        super().__init__(env)
        self.holds: OutputPort[Flags] = OutputPort()
        """The parts whose repairs the policy will order itself. Sent once."""
        self.decided: OutputPort[Decision] = OutputPort()
        """Sent before the orders are placed."""
        self._configured = configured
        self.observe = observe
        self._checker = checker
        self._seed, self._replication = replication
        self.log: list[dict[str, float | str]] = []
        self.waits_for_approval = False
        """If so, each decision is left as the `proposal`, until someone calls `carry_out`."""
        self.proposal: Decision | None = None
        self._next_regular, self._is_stopped = 0.0, False
        self._last_decision, self._repeats = -math.inf, 0

    def start(self) -> None:
        self.holds.send(self._ask(self._begin, self.observe(self.env.now)))
        self.timer.set(self.env.now)

    def on_alarm(self, part: PartState) -> None:
        if "alarm" in self.policy.wakes_on and part.index not in self._ignored:
            self.timer.set(self.env.now)

    def on_failure(self, part: PartState) -> None:
        if "failure" in self.policy.wakes_on and part.index not in self._ignored:
            self.timer.set(self.env.now)

    def on_job_finished(self, job: Job) -> None:
        wakes_on = self.policy.wakes_on
        if "finished" in wakes_on or (
            "inspected" in wakes_on and job.task.kind is WorkKind.INSPECTION
        ):
            self.timer.set(self.env.now)

    def records(self) -> dict[str, Any]:
        def as_json(_: FarmView) -> dict[str, Any]:
            return dict(json.loads(json.dumps(dict(self.policy.records()), allow_nan=False)))

        return self._ask(as_json, self.observe(self.env.now))

    def stop(self) -> None:
        """Takes no further decision."""
        self._is_stopped = True

    def on_timer(self, now: Seconds) -> None:
        if self._is_stopped:
            return
        farm = self.observe(now)
        self._repeats = self._repeats + 1 if now == self._last_decision else 0
        self._last_decision = now
        if self._repeats > _MOST_AT_ONE_INSTANT:
            cause = "it keeps ordering work that takes no time, so the clock cannot move"
            raise self._error(farm, cause, defined_at(self.policy.decide))
        decision = farm, self._ask(self._decide, farm)
        if self.waits_for_approval:
            self.proposal = decision
        else:
            self.carry_out(*decision)

    def carry_out(self, farm: FarmView, orders: list[Order]) -> None:
        """Places the orders of this instant's decision, and sets the next."""
        now, self.proposal = self._last_decision, None
        self.decided.send((farm, orders))
        for order in orders:
            self._place(now, farm, order)
        asked = now + self._ask(self._wait, farm)
        # A decision that an event called for must not put off the regular one.
        self._next_regular = asked if now >= self._next_regular else min(asked, self._next_regular)
        self.timer.set(self._next_regular)

    def _begin(self, farm: FarmView) -> Flags:
        self.policy = self._configured.policy(self._configured.params.model_copy(deep=True))
        self.policy.rng = np.random.default_rng(
            random_streams.key(self._seed, self._replication, "policy")
        )
        self.policy.log, self.policy.warnings = [], []
        self.policy.start(farm)
        for event in self.policy.wakes_on:
            if event not in _EVENTS:
                raise ValueError(f"wakes_on has {shown(event)}; {nearest(event, _EVENTS)}")
        heeded = np.broadcast_to(np.asarray(self.policy.wakes_for, np.bool_), farm.age.shape)
        self._ignored = set(np.flatnonzero(~heeded).tolist())
        held = np.asarray(self.policy.holds_repairs(farm), dtype=np.bool_)
        return np.broadcast_to(held, farm.age.shape).ravel()

    def _decide(self, farm: FarmView) -> list[Order]:
        orders: Iterable[Order] | None = self.policy.decide(farm)
        if not isinstance(orders, Iterable):
            raise TypeError(f"decide() must return a list of orders, not {shown(orders)}")
        placed = list(orders)
        self.log += [{"day": farm.day, **row} for row in self.policy.log]
        self.policy.log.clear()
        return placed

    def _wait(self, farm: FarmView) -> float:
        """The seconds until the policy's next regular decision."""
        day = float(self.policy.next_decision(farm))
        if not day > farm.day:
            raise ValueError(f"next_decision() must return a later day, not {day:g}")
        return max(seconds(day) - seconds(farm.day), 1.0)

    def _place(self, now: Seconds, farm: FarmView, order: Order) -> None:
        try:
            self._checker.place(now, order)
        except ImpossibleOrderError as error:
            place = (
                Place(*order.written_at)
                if isinstance(order, Order)
                else defined_at(self.policy.decide)
            )
            raise self._error(farm, f"impossible order: {error}", place) from None

    def _ask(self, question: Callable[[FarmView], _Answer], farm: FarmView) -> _Answer:
        """Calls into the policy's code, and turns any exception into an error that names it."""
        try:
            return question(farm)
        except InputError as error:
            raise InputError(f"policy {self._configured.name!r}: {error}") from None
        except (Exception, SystemExit) as error:
            place = raised_at(error, self._configured.policy)
            raise self._error(farm, f"{type(error).__name__}: {error}", place) from error

    def _error(self, farm: FarmView, cause: str, place: Place | None) -> PolicyError:
        when = (
            f"stopped the run at {farm.date:%Y-%m-%d %H:%M} "
            f"(day {farm.day:.6g} of replication {self._replication + 1})"
        )
        return policy_error(self._configured.name, self._configured.policy, when, cause, place)
