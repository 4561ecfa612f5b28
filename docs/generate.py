"""Writes the reference pages from the scenario's schema, the commands and the docstrings."""

import ast
import inspect
import re
from itertools import groupby
from pathlib import Path
from textwrap import dedent
from typing import get_type_hints

import typer

import windsim
from windsim.agent.tunable import declared
from windsim.cli.app import app
from windsim.env import AgentPolicy, MaintenanceEnv
from windsim.policies.registry import BUILT_IN, find_policy
from windsim.scenario.json_schema import json_schema
from windsim.scenario.units import Duration, Length, Offset, Rate, Speed
from windsim.testing import check_policy

NOTICE = "<!-- `make docs` writes this page from the source. Change it there. -->"
# Each block of the schema, in the page's order, and the page that explains it.
BLOCKS = {
    "Scenario": ("Top level", "scenarios.md"),
    "StateTable": ("State table", "fleet.md#the-table"),
    "Site": ("Site", None),
    "Weather": ("Weather", "scenarios.md#weather"),
    "GridAsset": ("Grid asset", "offshore.md#cables-and-substations"),
    "Turbine": ("Turbine", "scenarios.md#turbines-and-tasks"),
    "InlineCurve": ("Power curve", None),
    "CurveFile": ("Power curve file", "files.md#power-curves"),
    "Component": ("Component", None),
    "WeibullWear": ("`weibull` wear", "health.md#weibull-wear"),
    "LognormalWear": ("`lognormal` wear", "health.md#lognormal-wear"),
    "MarkovWear": ("`markov` wear", "health.md#markov-wear"),
    "SignalWear": ("`signal` wear", "health.md#signal-wear-and-the-signal-monitor"),
    "UsageWear": ("`usage` wear", "health.md#usage-wear"),
    "NoMonitor": ("`none` monitor", None),
    "PerfectMonitor": ("`perfect` monitor", None),
    "AlarmMonitor": ("`alarm` monitor", "health.md#the-alarm-monitor"),
    "LifePrediction": ("`life_prediction` monitor", "health.md#monitors-for-any-wear"),
    "Inspection": ("`inspection` monitor", "health.md#monitors-for-any-wear"),
    "SignalMonitor": ("`signal` monitor", "health.md#signal-wear-and-the-signal-monitor"),
    "Task": ("Task", "engine.md#jobs"),
    "Level": ("Preventive task", None),
    "Service": ("Service", "offshore.md#tasks"),
    "Crew": ("Crew", "scenarios.md#crews"),
    "SailingLimits": ("Sailing limits", "offshore.md#vessels"),
    "Port": ("Port", "offshore.md#tow-to-port"),
    "Range": ("Range", None),
    "AllYear": ("`all_year` charter", None),
    "Seasonal": ("`seasonal` charter", None),
    "OnDemand": ("`on_demand` charter", "offshore.md#charters"),
    "Technicians": ("Technicians", None),
    "Spare": ("Spare", "offshore.md#spares"),
    "Market": ("Market", "markets.md"),
    "Ppa": ("Contract", "markets.md#power-purchase-agreements"),
    "FixedCost": ("Fixed cost", "results.md#money"),
    "Capex": ("Capex", "results.md#money"),
    "InputRange": ("Input range", "uncertainty.md"),
    "FixedForecast": ("Forecast", "scenarios.md#forecasts"),
    "NoisyForecast": ("`noisy` forecast", "scenarios.md#forecasts"),
    "PolicyEntry": ("Policy", "scenarios.md#policies"),
    "Belief": ("Belief", "health.md#wrong-beliefs"),
}
QUANTITIES = {kind.example: kind.__name__.lower() for kind in (Duration, Length, Rate, Speed)}
QUANTITIES[Offset.example] = "duration"
TYPES = {"string": "text", "integer": "whole number", "boolean": "true or false", "null": ""}
# A section of a Google-style docstring: its title, and the indented lines below it.
SECTION = re.compile(
    r"^(Args|Attributes|Returns|Raises|Examples?):\n((?: +.*\n|\n)+)", re.MULTILINE
)


def pages():
    return {"keys.md": keys_page(), "commands.md": commands_page(), "python.md": python_page()}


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
        if any(choice.get("examples") == ["7%"] for choice in choices):
            return "share"
        choices = [choice for choice in choices if "discriminator" in choice] or choices
        return ", ".join(filter(None, dict.fromkeys(map(takes, choices))))
    if "$ref" in value:
        title = BLOCKS[value["$ref"].rpartition("/")[2]][0].lower()
        return f"[{title}](#{title.replace('`', '').replace(' ', '-')})"
    if "const" in value or "enum" in value:
        return ", ".join(map(code, value.get("enum") or [value["const"]]))
    if value["type"] == "array":
        return f"list of {grouped(value.get('items') or value['prefixItems'][0])}"
    if value["type"] == "object" and value["additionalProperties"] is True:
        return "keys"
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
        "stderr. The\nexit status is 0 when done, 2 for an error in the input (a user's policy "
        "included), and 1 otherwise,\nas when `validate` misses a limit.",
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


def python_page():
    public = {f"windsim.{name}": getattr(windsim, name) for name in windsim.__all__}
    public["windsim.testing.check_policy"] = check_policy
    public |= {f"windsim.env.{own.__name__}": own for own in (MaintenanceEnv, AgentPolicy)}
    functions = {name: item for name, item in public.items() if inspect.isfunction(item)}
    classes = {name: item for name, item in public.items() if inspect.isclass(item)}
    returned = [get_type_hints(function)["return"] for function in functions.values()]
    makers = (windsim.tune, windsim.sweep, windsim.compare, windsim.fit, windsim.plan)
    studies = [get_type_hints(function)["return"] for function in makers]
    classes |= {study.__name__: study for study in studies}
    index = [
        (f"[`{name}`](#{name.replace('.', '').lower()})", inspect.getdoc(item).split("\n\n")[0])
        for name, item in (functions | classes).items()
    ]
    return page(
        "# Python reference",
        "These names, and `windsim.__version__`, are the public interface. Modules inside the "
        "package may move,\nso a class that is listed without `windsim.` is not for import: a "
        "function returns it. In the types,\n`Floats`, `Ints` and `Flags` are NumPy arrays of "
        "floats, integers and booleans.",
        table(("Name", "Summary"), index),
        "## Functions",
        *(function_section("###", name, syntax(item)) for name, item in functions.items()),
        "## Classes",
        *(class_section(name, item, item in returned) for name, item in classes.items()),
    )


def syntax(item):
    """Its parsed source. Only that has attributes' docstrings, and types by their short names."""
    return ast.parse(dedent(inspect.getsource(item))).body[0]


def function_section(level, name, node):
    arguments = re.split(r", (?=[*/]|\w+:)", ast.unparse(node.args))
    arguments = [a.replace("=", " = ", 1) for a in arguments if a not in ("self", "cls")]
    call = f"{name}({', '.join(arguments)})"
    if len(call) > 80:
        call = f"{name}(\n" + "".join(f"    {argument},\n" for argument in arguments) + ")"
    signature = f"{name if is_property(node) else call} -> {ast.unparse(node.returns)}"
    return paragraphs(f"{level} `{name}`", fenced("text", signature), docstring(node))


def class_section(name, cls, is_returned):
    node = syntax(cls)
    if cls is windsim.Scenario:
        fields = "Its attributes are [the scenario's keys](keys.md#top-level)."
        return paragraphs(f"### `{name}`", docstring(node), fields)
    call = "" if is_returned else constructor(name, cls)
    return paragraphs(f"### `{name}`", call, docstring(node), *members(node.name, node))


def constructor(name, cls):
    """How to make one. Nothing for a class that only windsim makes."""
    if inspect.isabstract(cls) or issubclass(cls, Exception):
        return ""
    parameters = [p.replace(annotation=p.empty) for p in inspect.signature(cls).parameters.values()]
    if any(parameter.name.startswith("_") for parameter in parameters):
        return ""
    return fenced("text", f"{name}{inspect.Signature(parameters)}")


def members(owner, node):
    """A table of a class's own documented attributes, and a section for each of its own methods."""
    rows, sections = [], []
    for member, following in zip(node.body, [*node.body[1:], None], strict=True):
        name = (
            member.target.id if isinstance(member, ast.AnnAssign) else getattr(member, "name", "")
        )
        if not name or name.startswith("_"):
            continue
        path = f"{owner}.{name}"
        if isinstance(member, ast.ClassDef):
            sections += [f"#### `{path}`", docstring(member), *members(path, member)]
        elif isinstance(member, ast.AnnAssign):
            if isinstance(following, ast.Expr):  # its docstring
                rows.append(
                    (code(name), code(ast.unparse(member.annotation)), following.value.value)
                )
        elif is_property(member) and not SECTION.search(about := ast.get_docstring(member) or ""):
            rows.append((code(name), code(ast.unparse(member.returns)), about))
        else:
            sections.append(function_section("####", path, member))
    return [table(("Attribute", "Type", "Meaning"), rows), *sections]


def is_property(node):
    return any(ast.unparse(decorator).endswith("property") for decorator in node.decorator_list)


def docstring(node):
    """A Google-style docstring as Markdown."""
    opening, *rest = SECTION.split((ast.get_docstring(node) or "") + "\n")
    parts = [prose(opening)]
    for title, body, after in zip(rest[::3], rest[1::3], rest[2::3], strict=True):
        parts += [docstring_section(title, dedent(body).strip()), prose(after)]
    return paragraphs(*parts)


def docstring_section(title, body):
    if title.startswith("Example"):
        return f"**{title}:**\n\n{fenced('python', body)}"
    if title == "Returns":
        return f"**Returns:** {prose(body)}"
    entries = [entry.partition(":") for entry in re.split(r"\n(?=\S)", body)]
    rows = [(code(name.replace("`", "")), meaning) for name, _, meaning in entries]
    headers = {"Args": ("Argument", "Meaning"), "Raises": ("Raises", "When")}
    return table(headers.get(title, ("Attribute", "Meaning")), rows)


def prose(text):
    """Paragraphs with indented lines are equations or fragments of code, and keep their layout."""
    runs = groupby(text.strip("\n").split("\n\n"), lambda lines: "\n    " in f"\n{lines}")
    joined = [(is_indented, "\n\n".join(run)) for is_indented, run in runs]
    return paragraphs(*(fenced("text", run) if is_indented else run for is_indented, run in joined))


def fenced(language, text):
    return f"```{language}\n{dedent(text)}\n```"


def paragraphs(*parts):
    return "\n\n".join(filter(None, map(str.strip, parts)))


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
    return paragraphs(title, NOTICE, *sections) + "\n"


if __name__ == "__main__":
    for name, text in pages().items():
        Path(__file__).with_name(name).write_text(text, encoding="utf-8")
