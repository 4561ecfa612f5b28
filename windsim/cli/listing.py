"""`windsim list` and `windsim schema`."""

import inspect
import json
from collections.abc import Iterator

from windsim.agent.policy import Policy
from windsim.agent.tunable import declared
from windsim.cli import screen
from windsim.errors import InputError
from windsim.inputs import bundled
from windsim.policies.registry import find_policy, types
from windsim.scenario.json_schema import json_schema
from windsim.scenario.yaml_file import read_yaml


def show_all() -> None:
    about = {name: read_yaml(file, []).get("name") for name, file in bundled.scenarios().items()}
    screen.table(("Scenario", "About"), about.items())
    for name, policy in _policies().items():
        purpose = (inspect.getdoc(policy) or "").partition("\n")[0]
        screen.say(f"{name}: {purpose}", bold=True)
        if rows := list(_parameters(policy)):
            screen.table(("Parameter", "Default", "Tuned over", "Meaning"), rows)
        else:
            screen.say()
    screen.say(f"Presets: {', '.join(bundled.presets())}")
    screen.say(f"Weather: {', '.join(bundled.weather())}")


def show_schema() -> None:
    params = {name: policy.Params for name, policy in _policies().items()}
    print(json.dumps(json_schema(params), indent=2))


def _policies() -> dict[str, type[Policy]]:
    found = {}
    for name in types():
        try:
            found[name] = find_policy(name)
        except InputError as error:
            screen.warn([f"the installed policy {name!r} is left out: {error}"])
    return found


def _parameters(policy: type[Policy]) -> Iterator[tuple[str, ...]]:
    ranges = declared(policy.Params)
    for name, field in policy.Params.model_fields.items():
        if not field.exclude:
            default = "required" if field.is_required() else field.get_default()
            said = str(default).lower() if isinstance(default, bool) else str(default)
            searched = str(ranges.get(field.alias or name, ""))
            yield name, "–" if default is None else said, searched, field.description or ""
