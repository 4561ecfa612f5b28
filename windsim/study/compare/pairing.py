"""What two results have in common: their inputs, and their random draws."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from windsim.runs.results import Results
from windsim.scenario.schema import Scenario, Site


def differing_inputs(runs: Sequence[Results]) -> dict[str, list[Any]]:
    """Each key whose value is not the same in all results, with None where one lacks it."""
    flat = [_inputs(run) for run in runs]
    keys = dict.fromkeys(key for inputs in flat for key in inputs)
    values = {key: [inputs.get(key) for inputs in flat] for key in keys}
    return {key: found for key, found in values.items() if any(v != found[0] for v in found)}


def reasons_not_paired(first: Results, second: Results) -> list[str]:
    """Why the two results did not have common random numbers. Empty if they did.

    Lives are drawn by the seed and by each part's site, turbine number and component's name; and
    weather by the seed, the calendar and the record's years. Costs, crews, policies and even a wear
    model's parameters change what is made of the draws, but not the draws.
    """
    ours, theirs = _sources_of_randomness(first), _sources_of_randomness(second)
    if ours["the seeds differ"] != theirs["the seeds differ"]:
        return ["the seeds differ"]
    return [cause for cause in ours if ours[cause] != theirs[cause]]


def _sources_of_randomness(run: Results) -> dict[str, Any]:
    """Each thing that decides the draws, keyed by what to say if it differs."""
    scenario, hashes = run.scenario, run.provenance["inputs"]
    sites = scenario.sites
    # Whatever their names, sites that read one record in one way get the same years of it.
    records = {
        (frozenset(map(hashes.get, site.weather.files)), site.weather.years)
        for site in sites.values()
        if site.weather.file
    }
    prices = frozenset(map(hashes.get, scenario.market.files))
    return {
        "the seeds differ": scenario.seed,
        "the sites, turbines or parts differ in name, number or wear model": {
            name: (site.count, _parts(scenario, site)) for name, site in sites.items()
        },
        "the weather comes from different records, or is drawn differently": records,
        "the prices come from different records": prices,
        "the runs cover different times": (
            float(scenario.duration),
            float(scenario.warm_up),
            scenario.start if records or prices else None,
        ),
        "different versions of windsim made them": run.provenance["windsim"],
    }


def _parts(scenario: Scenario, site: Site) -> tuple[dict[str, str], ...]:
    groups = (scenario.turbines[site.turbine].components, site.grid)
    return tuple({name: part.wear.model for name, part in group.items()} for group in groups)


def _inputs(run: Results) -> dict[str, Any]:
    """Every input by its dotted key. A file's hash is one too, since files get edited."""
    hashes, inputs = run.provenance["inputs"], {"windsim": run.provenance["windsim"]}
    for key, value in leaves(run.scenario.as_document().data, ""):
        inputs[key] = value
        named = str(value).rpartition(":")[0] if key.endswith(".type") else value
        files = map(str, named if isinstance(named, list) else [named])
        if key != "name" and (digests := [hashes[file][:12] for file in files if file in hashes]):
            inputs[f"{key} (SHA-256)"] = ", ".join(digests)
    return inputs


def leaves(block: Mapping[str, Any], prefix: str) -> Iterator[tuple[str, Any]]:
    """Each value in a block, by its dotted key."""
    for key, value in block.items():
        if isinstance(value, dict):
            yield from leaves(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", value
