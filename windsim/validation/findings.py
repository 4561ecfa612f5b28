"""One figure of a published case, beside ours."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from windsim.loading.load import load_and_check
from windsim.runs.results import Results
from windsim.runs.run import select_policies
from windsim.runs.runner import ReplicationRunner


@dataclass(frozen=True)
class Finding:
    """`met` is None for a figure that is reported with no limit to meet."""

    figure: str
    published: float | None
    measured: float
    limit: str = ""
    met: bool | None = None
    note: str = ""


def within(figure: str, published: float, measured: float, share: float, note: str = "") -> Finding:
    met = abs(measured - published) <= share * abs(published)
    return Finding(figure, published, measured, f"within {share:.0%}", met, note)


def at_most(
    figure: str, published: float | None, measured: float, most: float, note: str = ""
) -> Finding:
    return Finding(figure, published, measured, f"at most {most:g}", bool(measured <= most), note)


def at_least(
    figure: str, published: float | None, measured: float, least: float, note: str = ""
) -> Finding:
    return Finding(
        figure, published, measured, f"at least {least:g}", bool(measured >= least), note
    )


def trend(
    figure: str, published: Sequence[float], measured: Sequence[float], *, is_firm: bool = True
) -> Finding:
    """Compares the change from the first value to the last.

    It must go the published way, unless it is too small to stand clear of the simulation's noise.
    """
    theirs, ours = published[-1] - published[0], measured[-1] - measured[0]
    note = "from " + ", ".join(f"{value:.4g}" for value in measured)
    if not is_firm:
        return Finding(f"Change in {figure}", theirs, ours, note=f"{note}; near the noise")
    limit = "rises" if theirs > 0 else "falls"
    return Finding(f"Change in {figure}", theirs, ours, limit, bool(theirs * ours > 0), note)


@dataclass(frozen=True)
class Trial:
    """Runs bundled scenarios through the engine, as `windsim run` would."""

    seed: int
    jobs: int

    def run(self, scenario: str, *policies: str, changes: Mapping[str, Any] = {}) -> Results:
        loaded = load_and_check(scenario, {"seed": self.seed, **changes})
        with ReplicationRunner(jobs=self.jobs) as runner:
            return runner.run([select_policies(loaded, policies)])[0]
