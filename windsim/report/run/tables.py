"""The tables that compare policies."""

from collections.abc import Mapping

from windsim.report.section import Table
from windsim.report.words import figure, labelled
from windsim.runs.results import Results


def means(
    results: Results, metrics: Mapping[str, str], factor: float, *, one_unit: bool = True
) -> Table:
    """A row for each policy and a column for each metric."""
    values = results.ranking()[list(metrics)] * factor
    largest = float(values.to_numpy(float).max()) if one_unit else None
    rows = [
        [labelled(str(policy), results.yardsticks), *(figure(value, like=largest) for value in row)]
        for policy, row in zip(values.index, values.to_numpy(float), strict=True)
    ]
    return Table(["Policy", *metrics.values()], rows)


def life_left(results: Results) -> Table:
    rows = [
        [
            labelled(policy, results.yardsticks),
            f"{results.estimate(policy, 'life_left').mean:.1%}",
            figure(results.estimate(policy, "life_left_value").mean),
            figure(results.estimate(policy, "unused_life_days").mean / results.years),
        ]
        for policy in results.ranked
    ]
    worth = f"Worth, {results.scenario.currency}"
    return Table(["Policy", "Life left", worth, "Life thrown away, days a year"], rows)
