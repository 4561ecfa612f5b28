"""Writes the reference pages from the scenario's schema, the policies and the commands."""

import inspect
from pathlib import Path

import typer

from windsim.agent.tunable import declared
from windsim.cli.app import app
from windsim.policies.registry import BUILT_IN, find_policy
from windsim.scenario.json_schema import json_schema
from windsim.scenario.units import Duration, Length, Offset, Rate, Speed

NOTICE = "<!-- `make docs` writes this page from the source. Change it there. -->"
# Each block of the schema, in the page's order, and the page that explains it.
BLOCKS = {
    "Scenario": ("Top level", "scenarios.md"),
    "Site": ("Site", None),
    "Weather": ("Weather", "scenarios.md#weather"),
    "GridAsset": ("Grid asset", "offshore.md#cables-and-substations"),
    "Turbine": ("Turbine", "scenarios.md#turbines-and-tasks"),
    "InlineCurve": ("Power curve", None),
    "CurveFile": ("Power curve file", "files.md#power-curves"),
    "Component": ("Component", None),
    "WeibullWear": ("`weibull` wear", "health.md#weibull-wear"),
    "MarkovWear": ("`markov` wear", "health.md#markov-wear"),
    "SignalWear": ("`signal` wear", "health.md#signal-wear-and-the-signal-monitor"),
    "UsageWear": ("`usage` wear", "health.md#usage-wear"),
    "NoMonitor": ("`none` monitor", None),
    "PerfectMonitor": ("`perfect` monitor", None),
    "LifePrediction": ("`life_prediction` monitor", "health.md#monitors-for-any-wear"),
    "Inspection": ("`inspection` monitor", "health.md#monitors-for-any-wear"),
    "SignalMonitor": ("`signal` monitor", "health.md#signal-wear-and-the-signal-monitor"),
    "Task": ("Task", "engine.md#jobs"),
    "Level": ("Preventive task", None),
    "Service": ("Service", "offshore.md#tasks"),
    "Crew": ("Crew", "scenarios.md#crews"),
    "Range": ("Range", None),
    "AllYear": ("`all_year` charter", None),
    "Seasonal": ("`seasonal` charter", None),
    "OnDemand": ("`on_demand` charter", "offshore.md#charters"),
    "Technicians": ("Technicians", None),
    "Spare": ("Spare", "offshore.md#spares"),
    "Market": ("Market", "markets.md"),
    "Ppa": ("Contract", "markets.md#power-purchase-agreements"),
    "FixedForecast": ("Forecast", "scenarios.md#forecasts"),
    "NoisyForecast": ("`noisy` forecast", "scenarios.md#forecasts"),
    "PolicyEntry": ("Policy", "scenarios.md#policies"),
}
QUANTITIES = {kind.example: kind.__name__.lower() for kind in (Duration, Length, Rate, Speed)}
QUANTITIES[Offset.example] = "duration"
TYPES = {"string": "text", "integer": "whole number", "boolean": "true or false", "null": ""}


def pages():
    return {"keys.md": keys_page(), "commands.md": commands_page()}


def keys_page():
    schema = json_schema({})
    blocks = {"Scenario": schema | schema["else"], **schema["$defs"]}
    if unlisted := blocks.keys() ^ BLOCKS.keys():
        raise LookupError(f"BLOCKS and the schema differ in {sorted(unlisted)}")
    return page(
        "# Scenario keys",
        "Every key, block by block, and then [each policy's parameters](#policy-parameters). "
        "Durations, rates,\nspeeds and lengths carry [their units](scenarios.md#units). "
        "A key with no default here may be left\nout unless it is required.",
        *(block_section(name, blocks[name], blocks["Task"]["properties"]) for name in BLOCKS),
        "## Policy parameters",
        "[`windsim tune`](studies.md#tune-a-policy) searches those that have a range.",
        *map(policy_section, BUILT_IN),
    )


def block_section(name, block, task_keys):
    title, explained_in = BLOCKS[name]
    about, keys = block["description"], block["properties"]
    if name != "Task" and task_keys.keys() <= keys.keys():
        keys = {key: value for key, value in keys.items() if key not in task_keys}
        about += " Besides [a task's keys](#task), it has those below."
    if explained_in:
        about += f" [More]({explained_in})."
    first = sorted(keys, key=lambda key: key != "model")
    rows = [key_row(key, keys[key], block) for key in first]
    return f"## {title}\n\n{about}\n\n" + table(("Key", "Takes", "Default", "Meaning"), rows)


def policy_section(name):
    policy = find_policy(name)
    block, ranges = policy.Params.model_json_schema(), declared(policy.Params)
    rows = [(*key_row(k, v, block), ranges.get(k, "")) for k, v in block["properties"].items()]
    header = ("Parameter", "Takes", "Default", "Meaning", "Range")
    return f"### `{name}`\n\n{inspect.getdoc(policy).splitlines()[0]}\n\n{table(header, rows)}"


def key_row(key, value, block):
    meaning, default = value.get("description", ""), value.get("default")
    if isinstance(default, dict):
        default = default.get("model")
    if key in block.get("required", ()):
        default = "Required"
    elif default is None or default == "" or "Default:" in meaning:
        default = ""
    else:
        default = code(default)
    return code(key), takes(value), default, meaning


def takes(value):
    """The kinds of value that a piece of JSON Schema allows, in words."""
    if choices := value.get("anyOf") or value.get("oneOf"):
        # Beside blocks that a `model` tells apart, text is only that model's name.
        choices = [choice for choice in choices if "discriminator" in choice] or choices
        return ", ".join(filter(None, dict.fromkeys(map(takes, choices))))
    if "$ref" in value:
        title = BLOCKS[value["$ref"].rpartition("/")[2]][0].lower()
        return f"[{title}](#{title.replace('`', '').replace(' ', '-')})"
    if "const" in value or "enum" in value:
        return ", ".join(map(code, value.get("enum") or [value["const"]]))
    if value["type"] == "array":
        return f"list of {grouped(value.get('items') or value['prefixItems'][0])}"
    if value["type"] == "object":
        return f"{grouped(value['additionalProperties'])} by name"
    if "examples" in value:
        return QUANTITIES[value["examples"][0]]
    return "date" if "format" in value else TYPES.get(value["type"], value["type"])


def grouped(value):
    words = takes(value)
    return f"({words})" if ", " in words else words


def commands_page():
    commands = dict(leaves("windsim", typer.main.get_command(app)))
    index = [
        (f"[`{name}`](#{name.replace(' ', '-')})", command.help)
        for name, command in commands.items()
    ]
    return page(
        "# Commands",
        table(("Command", "Does"), index),
        "Each takes `--help`, and `windsim --version` gives the version. Progress and notes go to "
        "stderr. The\nexit status is 0 when done, 2 when the input (a user's policy included) is "
        "at fault, and 1 otherwise,\nas when `validate` misses a limit.",
        *(command_section(name, command) for name, command in commands.items()),
    )


def leaves(name, command):
    if not hasattr(command, "commands"):
        yield name, command
    for word, inner in getattr(command, "commands", {}).items():
        yield from leaves(f"{name} {word}", inner)


def command_section(name, command):
    rows = [option_row(option) for option in command.params]
    return f"## `{name}`\n\n{command.help}\n\n{table(('Argument', 'Meaning'), rows)}"


def option_row(option):
    if option.param_type_name == "argument":
        return code(option.metavar), option.help
    flags = " / ".join((*option.opts, *option.secondary_opts))
    meaning = option.help + " Required." * option.required
    if option.default and not option.is_flag:
        meaning += f" Default: {Path(str(option.default)).as_posix()}."
    return code(f"{flags} {option.metavar or ''}".strip()), meaning


def code(value):
    if isinstance(value, list):
        return f"`[{', '.join(map(str, value))}]`"
    return f"`{str(value).lower() if isinstance(value, bool) else value}`"


def table(header, rows):
    def line(cells):
        escaped = (" ".join(str(c).split()).replace("|", r"\|").replace("<", r"\<") for c in cells)
        return f"| {' | '.join(escaped)} |"

    return "\n".join([line(header), "|---" * len(header) + "|", *map(line, rows)]) if rows else ""


def page(title, *sections):
    return "\n\n".join(section.strip() for section in (title, NOTICE, *sections)) + "\n"


if __name__ == "__main__":
    for name, text in pages().items():
        Path(__file__).with_name(name).write_text(text, encoding="utf-8")
