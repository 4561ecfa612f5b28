"""Every name, parameter, flag and key of a release still exists. Additions are free.

Each release's `interface.json` is what the functions here found at that release; `record.py` wrote
it. They use the public interface alone, so that no change inside the package can call for an edit.
"""

import inspect
import io
import json
import re
import sys
from contextlib import chdir, redirect_stdout
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pandas as pd
import pydantic
import pytest

import windsim
import windsim.cli
import windsim.testing

RELEASES = sorted(file.parent for file in Path(__file__).parent.glob("*/interface.json"))
ORDERS = ("Order", "Maintain", "Inspect", "Repair", "Cancel", "Prioritise")
# Users call these classes. They get the other ones ready made.
CONSTRUCTED = (*ORDERS, "Part", "Policy", "Tunable", "Duration", "InputError", "PolicyError")
# The keys inside these depend on a study's inputs.
OPEN_KEYS = ("inputs", "differing_inputs")
ALL_DUE = "policies.scheduled={type: scheduled, mode: age, interval: 1 day}"


def printed(*arguments):
    """What a command prints. It must succeed."""
    argv = ["windsim", *map(str, arguments)]
    with (
        patch.object(sys, "argv", argv),
        redirect_stdout(io.StringIO()) as out,
        pytest.raises(SystemExit) as stopped,
    ):
        windsim.cli.main()
    assert not stopped.value.code, f"{' '.join(argv)} failed"
    return out.getvalue()


def flags(command):
    """The flags in a command's help. One that takes a value ends in `=`."""
    found = []
    for usage in re.findall(r"^ {2,4}(-.*?)(?:  |$)", printed(*command.split(), "--help"), re.M):
        ending = "" if usage.split()[-1].startswith("-") else "="
        found += [flag + ending for flag in re.findall(r"(?<!\S)--?[a-z][\w-]*", usage)]
    return sorted(found)


def parameters(function):
    """Each parameter as `name KIND required` or `name KIND optional`, in order."""
    return [
        f"{p.name} {p.kind.name} "
        + ("required" if p.default is p.empty and "VAR" not in p.kind.name else "optional")
        for p in inspect.signature(function).parameters.values()
    ]


def broken_calls(released, current):
    """How a call that suited the released parameters could now fail, or mean something else."""
    old, new = ([tuple(p.split()) for p in given] for given in (released, current))
    successors = [successor(parameter, place, new) for place, parameter in enumerate(old)]
    for (name, _, need), found in zip(old, successors, strict=True):
        if found is None:
            yield f"{name} is gone, or cannot be passed as it was"
        elif (need, found[2]) == ("optional", "required"):
            yield f"{name} has lost its default"
    yield from (f"{p[0]} is new and required" for p in set(new) - {*successors} if "required" in p)


def successor(parameter, place, current):
    """The current parameter that takes every argument that a released one took, if there is one."""
    name, kind, _ = parameter
    in_place, either = current[place : place + 1], "POSITIONAL_OR_KEYWORD"
    if kind == "POSITIONAL_ONLY":
        fitting = [p for p in in_place if p[1] in (kind, either)]
    elif kind == either:
        fitting = [p for p in in_place if p[:2] == (name, kind)]
    elif kind == "KEYWORD_ONLY":
        fitting = [p for p in current if p[0] == name and p[1] in (kind, either)]
    else:
        fitting = [p for p in current if p[1] == kind]
    return next(iter(fitting), None)


def members(thing):
    """An object's public members, less those of libraries: a method's parameters, or else None."""
    theirs = (pydantic.BaseModel, tuple, float, Exception)
    inherited = {name for base in theirs if isinstance(thing, base) for name in dir(base)}
    names = {*dir(thing), *getattr(thing, "_fields", ())} - inherited
    return {
        name: parameters(getattr(thing, name)) if is_method(thing, name) else None
        for name in sorted(names)
        if not name.startswith("_")
    }


def is_method(thing, name):
    found = inspect.getattr_static(thing, name, None)
    return inspect.isfunction(found) or isinstance(found, classmethod | staticmethod)


def described(things):
    """The members of each object by `object.member`, and a tuple's also by `object[0] is name`."""
    found = {}
    for label, thing in things.items():
        found |= {f"{label}.{name}": own for name, own in members(thing).items()}
        fields = enumerate(getattr(thing, "_fields", ()))
        found |= {f"{label}[{place}] is {name}": None for place, name in fields}
    return found


def handed_out(farm):
    """A view, and each kind of object that a policy gets from it."""
    group = farm.groups[0]
    return {
        "FarmView": farm,
        "FarmView.groups[]": group,
        "FarmView.groups[].chain()": group.chain(7),
        "FarmView.groups[].repairs[]": group.repairs[0],
        "FarmView.groups[].preventive": group.preventive,
        "FarmView.preventive": farm.preventive,
        "FarmView.corrective": farm.corrective,
        "FarmView.crews[]": farm.crews["boat"],
        "FarmView.crews[].terms": farm.crews["boat"].terms,
        "FarmView.spares[]": farm.spares["gears"],
        "FarmView.contract": farm.contract,
        "FarmView.forecast()": farm.forecast(2),
        "FarmView.predictions()": farm.predictions(),
        "FarmView.wind_paths()": farm.wind_paths(0, 2, 2, 7, np.random.default_rng(1)),
    }


class Surveyor(windsim.Policy):
    """Orders nothing, and records the members of all that a policy is given."""

    def start(self, farm):
        self._found = described({"Policy": self, "Policy.Params": self.params} | handed_out(farm))

    def decide(self, farm):
        return []

    def records(self):
        return self._found


def studies(inputs):
    """A new result of each kind that Python can ask for."""
    surveyor = {"policies.surveyor": {"type": f"{Path(__file__).absolute()}:Surveyor"}}
    run = windsim.run(windsim.load_scenario(inputs / "offshore.yaml", surveyor), replications=1)
    onshore = windsim.load_scenario(inputs / "onshore.yaml", {"replications": 2})
    return {
        "run": run,
        "sweep": windsim.sweep(onshore, {"market.price": [30, 70]}),
        "tune": windsim.tune(onshore, "scheduled", budget=8),
        "compare": windsim.compare(run, run),
    }


def made_by_hand():
    """An instance of each public class that needs no simulation."""
    part = windsim.Part(0, 0)
    error = windsim.InputError("a cause")
    costs = {"preventive_cost": 1, "corrective_cost": 2, "price": 1}
    return {
        **{name: getattr(windsim, name)(part) for name in ORDERS if name != "Prioritise"},
        "Prioritise": windsim.Prioritise(part, 1),
        "Part": part,
        "Tunable": windsim.Tunable(0, 1),
        "Duration": windsim.Duration("1 day"),
        "InputError": error,
        "InputError.faults[]": error.faults[0],
        "PolicyError": windsim.PolicyError("a cause"),
        "OptionValues": windsim.value_options([[1] * 4], [[1] * 4], [[3]], **costs),
    }


def python_names(results):
    """Every public name and member, with the parameters of those that are called."""
    exported = {name: getattr(windsim, name) for name in windsim.__all__}
    exported["testing.check_policy"] = windsim.testing.check_policy
    names = {
        name: parameters(thing) if inspect.isfunction(thing) or name in CONSTRUCTED else None
        for name, thing in exported.items()
    }
    run = results["run"]
    returned = {f"{kind}()": result for kind, result in results.items()}
    returned |= {"run().estimate()": run.estimate("aomo", "net_profit"), "Scenario": run.scenario}
    # The surveyor overrides some hooks, so those are read from the class.
    things = made_by_hand() | returned | {"Policy": windsim.Policy}
    return names | run.records["surveyor"] | described(things)


def scenario_keys():
    """Each key's path, and each of its fixed choices, from `windsim schema`."""
    schema = json.loads(printed("schema"))
    return sorted({key.lstrip(".") for key in schema_keys(schema, "", schema["$defs"])})


def schema_keys(node, path, definitions):
    if not isinstance(node, dict):
        return
    if (name := node.get("$ref", "").rpartition("/")[2]) in definitions:
        others = {key: value for key, value in definitions.items() if key != name}
        yield from schema_keys(definitions[name], path, others)
    yield from (f"{path} = {choice}" for choice in choices(node))
    yield from keys_by_variant(node, path)
    for key, inner in node.get("properties", {}).items():
        yield f"{path}.{key}"
        yield from schema_keys(inner, f"{path}.{key}", definitions)
    yield from schema_keys(node.get("additionalProperties"), f"{path}.*", definitions)
    yield from schema_keys(node.get("items"), f"{path}[]", definitions)
    branches = [inner for word in ("anyOf", "oneOf", "allOf") for inner in node.get(word, ())]
    for inner in (*branches, node.get("then"), node.get("else")):
        yield from schema_keys(inner, path, definitions)


def choices(node):
    return [node["const"]] if "const" in node else node.get("enum", [])


def keys_by_variant(node, path):
    """Keys again under their `model` or policy `type`, since another may have one of that name."""
    variants = (("model", node, node), ("type", node.get("if", {}), node.get("then", {})))
    for tag, selector, block in variants:
        for variant in choices(selector.get("properties", {}).get(tag, {})):
            yield from (f"{path}({variant}).{key}" for key in block.get("properties", ()))


def names_inside(name):
    """The names by which `--set` and `--policy` reach into a bundled scenario."""
    scenario = windsim.load_scenario(name)
    blocks = {key: getattr(scenario, key) for key in ("sites", "crews", "spares", "policies")}
    for site, own in scenario.sites.items():
        blocks[f"sites.{site}.grid"] = own.grid
    for turbine, own in scenario.turbines.items():
        blocks[f"turbines.{turbine}.components"] = own.components
        blocks[f"turbines.{turbine}.services"] = own.services
    return sorted(f"{path}.{key}" for path, block in blocks.items() for key in block)


def json_keys(data, aliases, path=""):
    """The path of each key. `aliases` let one path stand for all policies, or all metrics."""
    if isinstance(data, list):
        for item in data:
            yield from json_keys(item, aliases, f"{path}[]")
    elif isinstance(data, dict):
        for key, value in data.items():
            inner = f"{path}.{aliases.get(key, key)}".lstrip(".")
            yield inner
            yield from () if key in OPEN_KEYS else json_keys(value, aliases, inner)


def layout(name, text, aliases):
    """A file's columns or keys. Other files need only exist."""
    if name.endswith("csv"):
        return list(pd.read_csv(io.StringIO(text), nrows=0))
    is_keyed = name.endswith("json") and not name.endswith("records.json")
    return sorted(set(json_keys(json.loads(text), aliases))) if is_keyed else []


def output_texts(results, inputs):
    """What each study saves and each other command prints, made in the current folder."""
    for kind, result in results.items():
        windsim.save(result, kind, report=False)
    files = (file for kind in results for file in sorted(Path(kind).glob("[!.]*")))
    texts = {file.as_posix(): file.read_text("utf-8") for file in files}
    farm = inputs / "onshore.yaml"
    state = printed("state", farm, "--day", 30)
    Path("fleet.csv").write_text(state, "utf-8")
    plan = printed("plan", farm, "--state", "fleet.csv", "--set", ALL_DUE, "--out", ".", "--json")
    return texts | {
        "state, as csv": state,
        "plan --json": plan,
        "plan/orders.csv": Path("orders.csv").read_text("utf-8"),
        "weather --json": printed("weather", inputs / "wind.csv", "--no-report", "--json"),
    }


def survey(inputs, scratch):
    """All of the interface that takes a simulation to see."""
    with chdir(scratch):
        results = studies(inputs)
        texts = output_texts(results, inputs)
    estimates = results["run"].summary["policies"]
    metrics = list(estimates["reactive"])
    aliases = dict.fromkeys([*estimates, "scheduled"], "<policy>")
    aliases |= dict.fromkeys(metrics, "<metric>")
    return {
        "python": python_names(results),
        "metrics": metrics,
        "outputs": {name: layout(name, text, aliases) for name, text in texts.items()},
    }


@pytest.fixture(scope="module", params=RELEASES, ids=lambda folder: folder.name)
def release(request):
    return request.param


@pytest.fixture(scope="module")
def released(release):
    return json.loads((release / "interface.json").read_text("utf-8"))


@pytest.fixture(scope="module")
def current(release, tmp_path_factory):
    return survey(release / "inputs", tmp_path_factory.mktemp("survey"))


def missing(released, current):
    return sorted(set(released) - set(current))


def missing_by_name(released, find):
    return {name: lost for name, own in released.items() if (lost := missing(own, find(name)))}


def test_there_is_a_release_to_hold():
    assert "be42e60" in [folder.name for folder in RELEASES]


def test_names_and_members_exist(released, current):
    assert missing(released["python"], current["python"]) == []


def test_functions_and_methods_take_the_same_calls(released, current):
    broken = {}
    for name, old in released["python"].items():
        if old is not None:
            new = current["python"].get(name)
            broken[name] = ["it cannot be called"] if new is None else list(broken_calls(old, new))
    assert {name: causes for name, causes in broken.items() if causes} == {}


@pytest.mark.parametrize(
    ("function", "is_broken"),
    [
        (lambda a, b=1, *, c=1: None, False),
        (lambda a=1, b=1, c=1, d=1, *, e=1: None, False),
        (lambda a, b=1: None, True),
        (lambda a, b, *, c=1: None, True),
        (lambda a, d=1, b=1, *, c=1: None, True),
        (lambda a, *, b=1, c=1: None, True),
        (lambda a, /, b=1, *, c=1: None, True),
        (lambda a, b=1, *, c=1, d: None, True),
    ],
)
def test_only_a_change_that_breaks_a_call_counts(function, is_broken):
    old = parameters(lambda a, b=1, *, c=1: None)
    assert any(broken_calls(old, parameters(function))) == is_broken


def test_commands_and_flags_exist(released):
    assert missing_by_name(released["commands"], flags) == {}


def test_scenario_keys_and_policy_parameters_exist(released):
    assert missing(released["scenario_keys"], scenario_keys()) == []


def test_bundled_scenarios_load_with_the_names_that_they_had(released):
    assert missing_by_name(released["scenarios"], names_inside) == {}


def test_bundled_presets_give_the_types_that_they_gave(released, release):
    entries = {name: name for name in released["presets"]}
    scenario = windsim.load_scenario(release / "inputs/offshore.yaml", {"policies": entries})
    assert {name: scenario.policies[name].type for name in entries} == released["presets"]


def test_what_was_bundled_is_listed(released):
    names = [*released["scenarios"], *released["presets"], *released["weather"]]
    assert missing(names, re.findall(r"\w+", printed("list"))) == []


def test_metrics_exist(released, current):
    assert missing(released["metrics"], current["metrics"]) == []


def test_outputs_have_their_files_columns_and_keys(released, current):
    assert missing(released["outputs"], current["outputs"]) == []
    assert missing_by_name(released["outputs"], current["outputs"].get) == {}
