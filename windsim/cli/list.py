"""`windsim list`: what comes with windsim, and the policies that are installed."""

import inspect
from collections.abc import Iterator
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

from typer import Argument

from windsim.cli import screen
from windsim.errors import InputError

if TYPE_CHECKING:
    from windsim.agent.policy import Policy


class Listing(StrEnum):
    """What can be listed in place of the usual."""

    CURVES = "curves"


def list_bundled(
    what: Annotated[
        Listing | None, Argument(metavar="[curves]", help="List the power curves instead.")
    ] = None,
) -> None:
    """List the bundled scenarios, policy types and presets, or the power curves."""
    (_list_curves if what else _list_scenarios_and_policies)()


def _list_curves() -> None:
    from windsim.inputs.curves.archive import archived_turbines

    turbines = sorted(archived_turbines().items(), key=lambda pair: -(pair[1].rated_kw or 0))
    rows = [(n, t.use, f"{t.rated_kw:,g}" if t.rated_kw else "normalised") for n, t in turbines]
    screen.table(("Power curve", "Use", "Rating, kW"), rows, right=[2])
    screen.say("Give a name as a turbine's `power_curve`. Its `rated_kw` scales the curve.")


def _list_scenarios_and_policies() -> None:
    from windsim.inputs import bundled
    from windsim.scenario.yaml_file import read_yaml

    about = {name: read_yaml(file, []).get("name") for name, file in bundled.scenarios().items()}
    screen.table(("Scenario", "About"), about.items())
    for name, policy in installed_policies().items():
        purpose = (inspect.getdoc(policy) or "").partition("\n")[0]
        screen.say(f"{name}: {purpose}", bold=True)
        if rows := list(_parameter_rows(policy)):
            screen.table(("Parameter", "Default", "Tuned over", "Meaning"), rows)
        else:
            screen.say()
    screen.say(f"Presets: {', '.join(bundled.presets())}")
    screen.say(f"Weather: {', '.join(bundled.weather())}")
    screen.say("Power curves: see `windsim list curves`")


def installed_policies() -> dict[str, type["Policy"]]:
    """Each policy class by its type's name. One that cannot be loaded gets a note instead."""
    from windsim.policies.registry import find_policy, types

    found = {}
    for name in types():
        try:
            found[name] = find_policy(name)
        except InputError as error:
            screen.warn([f"the installed policy {name!r} is left out: {error}"])
    return found


def _parameter_rows(policy: type["Policy"]) -> Iterator[tuple[str, ...]]:
    from windsim.agent.tunable import declared

    ranges = declared(policy.Params)
    for name, field in policy.Params.model_fields.items():
        if not field.exclude:
            default = "required" if field.is_required() else field.get_default()
            text = str(default).lower() if isinstance(default, bool) else str(default)
            searched = str(ranges.get(field.alias or name, ""))
            yield name, "–" if default is None else text, searched, field.description or ""
