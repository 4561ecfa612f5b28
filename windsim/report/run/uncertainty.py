"""How sure the ranking is, once the inputs are doubted."""

from collections.abc import Iterator

from windsim.errors import counted
from windsim.report.elements import Section, TextTable
from windsim.report.words import chance, number
from windsim.runs.input_effects import enough_replications
from windsim.runs.results import Results


def sentences(results: Results) -> list[str]:
    """For the verdict. Empty with no uncertain input, or no rival."""
    summary = results.summary
    if len(chances := summary.get("chance_best", ())) < 2:
        return []
    leader, inputs = summary["ranking"][0], results.draws["key"].nunique()
    gainer = summary["ranking"][1] if leader == results.baseline else leader
    said = [
        f"Over the {counted(inputs, 'uncertain input')}, the chance that {leader} is best is "
        f"{chance(chances[leader])}. For nine sets of inputs in ten, {gainer} gains "
        f"{_range(results, gainer)} {results.scenario.currency} a year on {results.baseline}. That "
        "range covers the inputs, and leaves out the luck of any one farm's life."
    ]
    if results.scenario.replications < (enough := enough_replications(inputs)):
        said.append(
            "With so few replications, luck and inputs are hard to tell apart, which widens that "
            f"range. Use at least {enough}."
        )
    return said


def table(results: Results) -> TextTable | None:
    if len(chances := results.summary.get("chance_best", ())) < 2:
        return None
    rows = [
        [policy, chance(own), "baseline" if policy == results.baseline else _range(results, policy)]
        for policy, own in chances.items()
    ]
    return TextTable(["Policy", "Chance of being best", "Gain, for 90% of inputs"], rows)


def sections(results: Results) -> Iterator[Section]:
    if chances := table(results):
        yield Section(
            "If the inputs are off",
            "Each replication drew its own inputs, while policies were told the stated wear and "
            "monitors. A regression over the replications tells the inputs' effect from luck. Best "
            "means the highest expected profit for the true inputs, and gains are in "
            f"{results.scenario.currency} a year.",
            table=chances,
        )


def _range(results: Results, policy: str) -> str:
    ends = [end / results.years for end in results.summary["gain_range"][policy].values()]
    return " to ".join(number(end, like=max(map(abs, ends)), signed=True) for end in ends)
