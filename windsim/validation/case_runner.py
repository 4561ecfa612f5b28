"""Simulates the bundled scenarios of the published cases."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from windsim.loading.load import load_and_check
from windsim.runs.results import Results
from windsim.runs.run import select_policies
from windsim.runs.runner import ReplicationRunner


@dataclass(frozen=True)
class CaseRunner:
    """The seed and the number of processes with which every case is simulated."""

    seed: int
    jobs: int

    def run(self, scenario: str, *policies: str, changes: Mapping[str, Any] = {}) -> Results:
        """Simulates a bundled scenario as `windsim run` would, with all policies or those named."""
        loaded = load_and_check(scenario, {"seed": self.seed, **changes})
        with ReplicationRunner(jobs=self.jobs) as runner:
            return runner.run([select_policies(loaded, policies)])[0]
