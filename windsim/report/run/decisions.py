"""The sections that show how particular policies decide, drawn from what those recorded."""

from collections.abc import Iterator
from typing import Any

from windsim.report.run import beliefs, options, schedules, signals
from windsim.report.section import Section
from windsim.runs.results import Results

_KINDS = {"beliefs": beliefs.sections, "schedule": schedules.sections, "options": options.sections}


def sections(results: Results) -> Iterator[Section]:
    for kind, draw in _KINDS.items():
        records: dict[str, Any] = {
            policy: results.records[policy][kind]
            for policy in results.ranked
            if kind in results.records.get(policy, {}) and policy not in results.yardsticks
        }
        if records:
            yield from draw(results, records)
    yield from signals.sections(results)
