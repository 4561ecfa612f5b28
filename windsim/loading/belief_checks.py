"""Finds beliefs that are no valid model, or that a part's monitor could not be read by."""

from collections.abc import Iterator

from windsim.errors import InputError, InputProblem
from windsim.loading.task_checks import why_unsuitable
from windsim.scenario.beliefs import CLAIMS
from windsim.scenario.components import Component
from windsim.scenario.document import Document, KeyPath
from windsim.scenario.messages import validate
from windsim.scenario.monitors import Monitor
from windsim.scenario.schema import Scenario


def impossible_beliefs(scenario: Scenario, document: Document) -> Iterator[InputProblem]:
    components = [pair for t in scenario.turbines.values() for pair in t.components.items()]
    for policy, entry in scenario.policies.items():
        for name, true in ((name, own) for name, own in components if name in entry.believes):
            where, monitor = ("policies", policy, "believes", name), entry.monitor(name, true)
            belief = entry.believes[name]
            if belief.monitor.get("model", monitor.model) != monitor.model:
                cause = f"the part's monitor is `{monitor.model}`; give another under `monitors`"
                yield document.problem((*where, "monitor", "model"), cause)
                continue
            try:
                told = validate(Component, belief.keys_over(true, monitor), document, where)
            except InputError as error:
                yield from error.problems
                continue
            for keys, cause in (*_wear_problems(true, told), *_claim_problems(monitor, told)):
                yield document.problem((*where, *keys), cause)


def _wear_problems(true: Component, told: Component) -> Iterator[tuple[KeyPath, str]]:
    if cause := why_unsuitable(told.monitor, told):
        yield ("wear",), cause
    elif told.monitor.model == "inspection" and told.states != true.states:
        shown = f"the states {', '.join(true.states)}" if true.states else "bands of remaining life"
        yield ("wear",), f"an inspection of this part shows {shown}, which this model cannot read"
    elif told.states and true.states and told.states != true.states:
        yield ("wear", "matrix"), f"must have the part's own states: {', '.join(true.states)}"
    if len(told.modes) != len(true.modes) or (len(true.modes) > 1 and told.modes != true.modes):
        yield ("wear",), f"must have the part's own failure modes: {', '.join(true.modes)}"
    if told.wear.model != "usage" and told.wear.clock != true.wear.clock:
        yield ("wear", "clock"), "a policy is shown the true ages, so this cannot differ"


def _claim_problems(true: Monitor, told: Component) -> Iterator[tuple[KeyPath, str]]:
    claims = CLAIMS.get(true.model, ())
    for key, value in told.monitor:
        if key not in claims and value != getattr(true, key):
            allowed = ", ".join(f"`{claim}`" for claim in claims) or "no key"
            cause = f"is no matter of belief, which for this monitor covers {allowed}"
            yield ("monitor", key), f"{cause}; to change the monitor, use `monitors`"
    if _has_late_predictions(told.monitor) != _has_late_predictions(true):
        yield ("monitor",), "a belief cannot add or remove an `alarm`; use `monitors`"


def _has_late_predictions(monitor: Monitor) -> bool:
    return monitor.model == "life_prediction" and bool(monitor.alarm or monitor.alarm_cycles)
