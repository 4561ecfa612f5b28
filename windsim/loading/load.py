"""Loads a scenario and checks all of it: keys, names, files, policies and feasibility."""

import hashlib
import os
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from windsim.engine.control.agent import ConfiguredPolicy
from windsim.engine.world.case import Case
from windsim.errors import InputError, InputProblems
from windsim.inputs import bundled
from windsim.loading import feasibility
from windsim.loading.belief_checks import impossible_beliefs
from windsim.loading.market import (
    market_notes,
    market_problems,
    padded_prices,
    price_record,
)
from windsim.loading.mistakes.notes import mistake_notes
from windsim.loading.python_values import plain, plain_overrides
from windsim.loading.sites import SiteFiles, curve_path, weather_path
from windsim.loading.state.reading import read_state, starting_from
from windsim.loading.task_checks import (
    every_task,
    impossible_tasks,
    unfit_tugs,
    unsuitable_monitors,
)
from windsim.policies.registry import find_policy, policy_file
from windsim.scenario.document import Document
from windsim.scenario.loader import Source, assemble
from windsim.scenario.messages import validate
from windsim.scenario.references import broken_references
from windsim.scenario.schema import PolicyEntry, Scenario
from windsim.scenario.uncertainty import Uncertainty, uncertainty_of, with_values

YARDSTICK_NOTE = (
    "is a yardstick, not a policy: it knows the true failure times and the weather. "
    "It is not a proven optimum."
)
_SHORT_LIFE_DAYS = 15 * 365


@dataclass(frozen=True)
class LoadedScenario:
    """A scenario that is ready to run: checked, with its files read and its policies found."""

    case: Case
    configured_policies: list[ConfiguredPolicy]
    assumptions: list[str]
    """Notes on what was assumed, and on input that is valid but doubtful."""
    inputs: dict[str, str]
    """The SHA-256 of each input file, by its name."""
    sites: dict[str, dict[str, Any]]
    """By name, what a report shows of each: its turbine, its power curve and its capacity."""
    uncertainty: Uncertainty | None = None

    @property
    def capacity_mw(self) -> dict[str, float]:
        return dict(zip(self.case.scenario.sites, self.case.capacities_mw, strict=True))

    @property
    def notes(self) -> list[str]:
        """What to say beside its results: the assumptions, and which entries are yardsticks."""
        labels = (yardstick_note(c.name) for c in self.configured_policies if c.is_yardstick)
        return [*self.assumptions, *labels]


def yardstick_note(name: str) -> str:
    return f"{name} {YARDSTICK_NOTE}"


def load_scenario(
    source: str | os.PathLike[str] | Mapping[str, Any], overrides: Mapping[str, Any] | None = None
) -> Scenario:
    """Reads and checks a scenario: a file, a bundled one, or a dict of its keys.

    In a dict and in `overrides`, numbers may be NumPy's. A pandas table may stand for a site's
    `weather`, for `market`, or for any `file` or `state`. A subclass of `Policy` may stand for an
    entry of `policies`, or for its `type`.

    A scenario that names a Python file runs that file, so load only those that you trust.

    Args:
        source: The path of a YAML file, a name that `windsim list` shows, or a dict.
        overrides: Values to lay over the file's, by dotted key, as `--set` does.

    Returns:
        The scenario, for `run`, `sweep` or `tune`.

    Raises:
        InputError: With every problem that was found, each with its file, line and key.

    Example:
        import windsim

        scenario = windsim.load_scenario("starter", {"sites.farm.count": 20, "duration": "5 years"})
        print(scenario.name, list(scenario.policies))
    """
    return load_and_check(plain(source), plain_overrides(overrides or {})).case.scenario


def load_and_check(source: Source, overrides: Mapping[str, Any]) -> LoadedScenario:
    """Like `load_scenario`, but keeps all that was read and found along with the scenario."""
    problems = InputProblems()
    try:
        document = assemble(source, overrides, problems.found)
    except InputError as error:
        raise InputError(*problems.found, *error.problems) from None
    return prepare(document, problems)


def prepare(document: Document, problems: InputProblems) -> LoadedScenario:
    """Checks a scenario's keys and reads its files. Raises all `problems`, old and new, at once."""
    scenario = None
    with problems.gathering():
        scenario = validate(Scenario, document.data, document).written_in(document)
    problems.found += broken_references(document)
    configured_policies = []
    for name in document.block("policies"):
        with problems.gathering(), suppress(ValidationError):
            configured_policies.append(_configured_policy(name, document))
    files, prices = SiteFiles(document, problems), None
    with problems.gathering():
        prices = price_record(document, files.notes)
    if scenario is None:
        raise problems.error()
    climates = files.climates(scenario, problems)
    problems.found += unsuitable_monitors(scenario, document)
    problems.found += unfit_tugs(scenario, document)
    problems.found += impossible_beliefs(scenario, document)
    if oversize := list(feasibility.too_large(scenario, document)):
        problems.found += oversize
        raise problems.error()
    state, state_notes = None, list[str]()
    if scenario.state and not problems.found:
        start = feasibility.span_of(scenario, climates, prices).start
        state, state_notes = read_state(scenario, [c.record for c in climates.values()], start)
        scenario = starting_from(scenario, state)
    span = feasibility.span_of(scenario, climates, prices)
    climates = files.padded(climates, span)
    prices = padded_prices(prices, climates, span, files.notes)
    problems.found += feasibility.short_records(climates, span, document)
    capacities = tuple(files.capacities(scenario).values())
    case = Case(scenario, span, tuple(climates.values()), prices, capacities, state)
    if len(climates) == len(scenario.sites):
        problems.found += [*impossible_tasks(case, document), *market_problems(case, document)]
    uncertainty = None
    with problems.gathering():
        uncertainty = uncertainty_of(scenario)
    if problems.found:
        raise problems.error()
    _check_extremes(scenario, uncertainty)
    notes = [*document.notes(), *files.notes, *state_notes]
    notes += [*feasibility.weather_notes(climates, span), *_notes(case)]
    notes += mistake_notes(case, configured_policies, uncertainty, document)
    return LoadedScenario(
        case,
        configured_policies,
        notes,
        _file_hashes(scenario, document),
        files.described(scenario, climates),
        uncertainty,
    )


def _check_extremes(scenario: Scenario, uncertainty: Uncertainty | None) -> None:
    """Loads the farm with every uncertain input at its least, and then at its most."""
    for end in ("least", "most") if uncertainty else ():
        assert uncertainty
        document = with_values(scenario, {each: getattr(each, end) for each in uncertainty.inputs})
        try:
            prepare(document, InputProblems())
        except InputError as error:
            why = f"(with every uncertain input at the {end} that it can draw)"
            raise InputError(
                *(replace(p, cause=f"{p.cause} {why}") for p in error.problems)
            ) from None


def _configured_policy(name: str, document: Document) -> ConfiguredPolicy:
    """Finds a policy's class, and checks the entry's parameters against it."""
    where = ("policies", name)
    entry = PolicyEntry.model_validate(document.get(*where))
    try:
        policy = find_policy(entry.type)
    except InputError as error:
        raise document.error((*where, "type"), str(error)) from None
    return ConfiguredPolicy(
        name, entry, policy, validate(policy.Params, entry.parameters, document, where)
    )


def _notes(case: Case) -> Iterator[str]:
    yield from market_notes(case)
    used = {crew for _, task in every_task(case.scenario) for crew in task.crews}
    used |= {crew.port.tug for crew in case.scenario.crews.values() if crew.port}
    for crew in (name for name in case.scenario.crews if name not in used):
        yield f"No task names the crew {crew!r}, so it does no work."
    for site, climate in zip(case.scenario.sites, case.climates, strict=True):
        if not climate.record.power.any():
            yield f"{site}: the turbines make no power in any hour of this weather."
    yield from _finance_notes(case.scenario)
    if case.scenario.forecast.model == "perfect":
        yield "Perfect foresight: policies know the coming weather exactly, as no operator can."


def _finance_notes(scenario: Scenario) -> Iterator[str]:
    market = scenario.market
    if scenario.capex and market.discount_rate is None:
        yield "`capex` has no effect without a `market.discount_rate`, which LCOE and NPV need."
    elif scenario.capex and scenario.duration < _SHORT_LIFE_DAYS:
        yield (
            f"LCOE and NPV set the whole `capex` against only {scenario.duration}. For a farm's "
            "own figures, make `duration` its life."
        )
    if market.cost_inflation and not (market.ppa and market.ppa.escalation):
        yield "Costs rise with `cost_inflation`, but the price of energy does not."


def _file_hashes(scenario: Scenario, document: Document) -> dict[str, str]:
    weather = [file for site in scenario.sites.values() for file in site.weather.files]
    curves = [getattr(t.power_curve, "file", t.power_curve) for t in scenario.turbines.values()]
    files = {_name(file): file for file in document.files}
    files |= {file: weather_path(file) for file in weather}
    files |= {file: Path(file) for file in [*scenario.market.files, scenario.state] if file}
    files |= {name: curve_path(name) for name in curves if isinstance(name, str)}
    files |= {str(f): f for e in scenario.policies.values() if (f := policy_file(e.type))}
    return {
        name: hashlib.sha256(file.read_bytes()).hexdigest()
        for name, file in files.items()
        if file.is_file()
    }


def _name(file: Path) -> str:
    is_bundled = file in (*bundled.scenarios().values(), *bundled.presets().values())
    return file.relative_to(bundled.ROOT).as_posix() if is_bundled else str(file)
