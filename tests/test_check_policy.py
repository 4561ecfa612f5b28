"""`check_policy` passes sound policies, and catches each kind of fault that it promises to."""

import random
from typing import ClassVar

import pytest

from windsim import InputError, Inspect, Maintain, Part, Policy
from windsim.inputs import bundled
from windsim.policies.registry import BUILT_IN
from windsim.testing import check_policy


@pytest.mark.slow_except("tian_thresholds")
@pytest.mark.parametrize("kind", [*BUILT_IN, f"{bundled.ROOT}/policies/my_policy.py:MyPolicy"])
def test_every_built_in_policy_passes(kind):
    assert check_policy(kind) is None


class Gambles(Policy):
    def decide(self, farm):
        return [Maintain(p) for p in farm.parts(~farm.has_order) if random.random() < 0.05]


class Remembers(Policy):
    seen: ClassVar = set()

    def decide(self, farm):
        is_new = farm.date not in self.seen
        self.seen.add(farm.date)
        return [Maintain(p) for p in farm.parts(~farm.has_order & is_new)]


class InspectsAnything(Policy):
    def decide(self, farm):
        return [Inspect(p) for p in farm.parts(farm.named("gearbox") & ~farm.has_order)]


class NeedsTwoTurbines(Policy):
    def decide(self, farm):
        return [] if farm.has_order[1, 0] else [Maintain(Part(1, 0))]


class TrustsTheWeather(Policy):
    """Takes it that what was ordered 100 days ago has been done."""

    class Params(Policy.Params):
        days: int = 7

    def decide(self, farm):
        return [Maintain(Part(0, 1))] * (farm.day % (self.params.days * 20) == 0)


@pytest.mark.slow_except("Gambles")
@pytest.mark.parametrize(
    ("policy", "caught", "passed"),
    [
        (Gambles, "weibull wear: two runs with the same luck", None),
        (Remembers, "weibull wear: two runs with the same luck", None),
        (InspectsAnything, "signal wear: .* has no `inspection` monitor", "markov wear"),
        (NeedsTwoTurbines, "a single turbine: .*IndexError", "weibull wear"),
        (TrustsTheWeather, "an endless storm: .* already has an open order", "weibull wear"),
    ],
)
def test_a_fault_is_caught_in_the_world_that_shows_it(policy, caught, passed):
    with pytest.raises(AssertionError, match=caught) as failure:
        check_policy(policy)
    assert not passed or passed not in str(failure.value)


def test_parameters_are_checked_as_in_a_scenario():
    with pytest.raises(InputError, match="did you mean 'days'"):
        check_policy(TrustsTheWeather, dais=3)
    with pytest.raises(InputError, match=r"^parameters.monitors: .*did you mean 'perfect'"):
        check_policy(TrustsTheWeather, monitors="prefect")
