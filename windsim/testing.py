"""`check_policy`, which tests a user's policy in one line."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from windsim.agent.policy import Policy
from windsim.engine.control.agent import ConfiguredPolicy
from windsim.engine.outcome import simulate
from windsim.engine.world.case import Case
from windsim.engine.world.world import World
from windsim.errors import InputError, PolicyError, counted
from windsim.inputs import bundled
from windsim.loading.load import load_and_check
from windsim.policies.registry import BUILT_IN, find_policy
from windsim.scenario.document import Document
from windsim.scenario.messages import validate
from windsim.scenario.schema import PolicyEntry
from windsim.scenario.yaml_file import read_yaml
from windsim.weather.climate import Climate, Conditions

__all__ = ["check_policy"]

_GEARBOX = "turbines.ge15.components.gearbox"
_MATRIX = {
    "normal": [0.96, 0.035, 0, 0.005],
    "alert": [0, 0.9, 0.08, 0.02],
    "alarm": [0, 0, 0.8, 0.2],
}
_WEARS: dict[str, tuple[dict[str, Any], dict[str, Any]]] = {
    "weibull": ({"scale": "300 days", "shape": 3}, {"model": "life_prediction", "error": 0.1}),
    "markov": ({"matrix": _MATRIX}, {"model": "inspection", "cost": 300}),
    "signal": (
        {"threshold": 3, "drift_mean": 0.012, "drift_sd": 0.003, "noise": 0.05},
        {"model": "signal"},
    ),
    "usage": (
        {"cycles": 4e6, "shape": 3, "rated_rpm": 14, "rated_wind": "12 m/s"},
        {"model": "life_prediction", "error": 0.3, "alarm": "90 days"},
    ),
}
# Each world is the bundled `starter`, with these changes and then its own.
_SMALL = {
    "duration": "400 days",
    "sites.farm.count": 5,
    f"{_GEARBOX}.wear.scale": "300 days",
    "turbines.ge15.components.controller": {"wear": {"model": "weibull", "rate": "1 / year"}},
    "policies": {"reactive": {"type": "reactive"}},
}
_TWO_SITES = {
    "sites.other": {"turbine": "plain", "count": 2, "weather": {"wind_speed": "8 m/s"}},
    "turbines.plain": {
        "power_curve": "DOE_GE_1.5MW_77",
        "components": {"blade": {"wear": {"model": "weibull", "rate": "2 / year"}}},
    },
    "market": {"ppa": {"target_mwh": 40_000, "price": 50, "excess_price": 10, "penalty": 20}},
}


def check_policy(policy: type[Policy] | str, /, **parameters: Any) -> None:
    """Runs a policy on small farms that test its corners.

    It must give only valid orders and the same result twice: with each wear model, with a single
    turbine, on two unlike sites under a contract, and in an endless storm. The turbines have a
    gearbox, a generator and a controller.

    Args:
        policy: A subclass of `windsim.Policy`, or a `type` as a scenario names it.
        **parameters: The policy's parameters. A built-in type given none has its preset's.

    Raises:
        AssertionError: With each farm on which the policy failed, and why.
        InputError: If the type is unknown, or a parameter is not valid.

    Example:
        import windsim
        from windsim.testing import check_policy

        class DoNothing(windsim.Policy):
            def decide(self, farm):
                return []

        check_policy(DoNothing)
    """
    configured = _configured(policy, parameters)
    failures = [
        f"{world}: {cause}" for world, case in _worlds() if (cause := _failure(case, configured))
    ]
    if failures:
        name, worlds = configured.policy.__name__, counted(len(failures), "world")
        raise AssertionError("\n".join([f"{name} failed in {worlds}.", *failures]))


def _configured(policy: type[Policy] | str, parameters: dict[str, Any]) -> ConfiguredPolicy:
    """A built-in type that is given no parameters has its preset's."""
    found = find_policy(policy) if isinstance(policy, str) else policy
    if not (isinstance(found, type) and issubclass(found, Policy)):
        raise TypeError("check_policy() takes a subclass of windsim.Policy, or the name of a type")
    target = f"{found.__module__}:{found.__name__}"
    kind = next((kind for kind, own in BUILT_IN.items() if own == target), None)
    if kind and not parameters:
        parameters = read_yaml(bundled.presets()[kind], []).data
    # The worlds' names without their places, since any error is in the call, not in that file.
    names, where = Document(_case({}).scenario.as_document().data), ("parameters",)
    entry = validate(PolicyEntry, parameters | {"type": target}, names, where)
    params = validate(found.Params, entry.parameters, names, where)
    return ConfiguredPolicy(found.__name__, entry, found, params)


def _worlds() -> Iterator[tuple[str, Case]]:
    for model, (wear, monitor) in _WEARS.items():
        changes = {f"{_GEARBOX}.wear": {"model": model, **wear}, f"{_GEARBOX}.monitor": monitor}
        yield f"{model} wear", _case(changes)
    yield "a single turbine", _case({"sites.farm.count": 1})
    yield "two sites and a contract", _case(_TWO_SITES)
    # A scenario in which no work can ever be done is refused, so the storm is put in afterwards.
    storm = Climate(Conditions(np.array([24.0]), None, np.array([1.5])))
    yield "an endless storm", replace(_case({}), climates=(storm,))


def _case(changes: dict[str, Any]) -> Case:
    return load_and_check(bundled.scenarios()["starter"], _SMALL | changes).case


def _failure(case: Case, configured: ConfiguredPolicy) -> str:
    entries = {"policies": {configured.name: configured.entry}}
    case = replace(case, scenario=case.scenario.model_copy(update=entries))
    try:
        first, second = (simulate(World(case, 0), configured, logged=True) for _ in range(2))
    except (PolicyError, InputError) as error:
        return str(error)
    if not all(map(math.isfinite, first.metrics.values())):
        return "a result is not a finite number"
    if (first.events, first.metrics) != (second.events, second.metrics):
        return (
            "two runs with the same luck gave different orders; draw random numbers from "
            "self.rng, and keep state on the instance, not on the class or in the module"
        )
    return ""
