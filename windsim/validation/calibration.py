"""Whether beliefs come true: of parts given a 30% chance of a state, are 30% in it?"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from windsim.agent.orders import Inspect, Order
from windsim.agent.policy import Policy
from windsim.agent.view import FarmView
from windsim.arrays import Floats
from windsim.engine.control.agent import ConfiguredPolicy
from windsim.engine.core.jobs import PartState
from windsim.engine.farm import Farm
from windsim.engine.world.world import World
from windsim.health.markov import MarkovLife
from windsim.loading.load import load_and_check
from windsim.scenario.units import DAY, Duration
from windsim.validation.case_runner import CaseRunner
from windsim.validation.figure import ValidationFigure

_GEARBOX = "turbines.ge15.components.gearbox"
CASES = {
    "markov": ("byon_2013", "inspection"),
    "weibull, age alone": ("starter", "none"),
    "weibull, inspected": ("starter", "inspection"),
    "markov, inspections miss": ("byon_2013", {"model": "inspection", "misses": 0.4}),
    "weibull, inspections miss": ("starter", {"model": "inspection", "misses": 0.4}),
    "weibull, predicted": ("starter", {"model": "life_prediction", "error": 0.12}),
}


class Calibration(NamedTuple):
    """How well stated chances match the frequencies that were seen.

    `at_30_percent` is how often a state that was given a 30% chance was the true one. `mean_error`
    is the mean gap between chance and frequency, over chances from 5% to 95%.
    """

    at_30_percent: float
    mean_error: float


def figures(runner: CaseRunner) -> Iterator[ValidationFigure]:
    for case in CASES:
        found = calibration(case, runner.seed, turbines=1000)
        note = f"mean error {100 * found.mean_error:.1f} points"
        figure = f"Of those given 30%, % in the state: {case}"
        share = 100 * found.at_30_percent
        if case.endswith("predicted"):
            yield ValidationFigure(
                figure, None, share, note=f"{note}; the prediction ignores the population"
            )
        else:
            yield ValidationFigure(figure, None, share, "27 to 33", abs(share - 30) <= 3, note)


def calibration(case: str, seed: int, turbines: int) -> Calibration:
    scenario, monitor = CASES[case]
    changes = {"seed": seed, "sites.farm.count": turbines, f"{_GEARBOX}.monitor": monitor}
    loaded = load_and_check(scenario, changes | {"crews.crane.count": turbines})
    beliefs: list[Floats] = []
    states: list[int] = []

    class BeliefRecorder(Policy):
        """A policy that inspects at random, and records each belief beside the true state."""

        def decide(self, view: FarmView) -> list[Order]:
            free = view.named("gearbox") & ~view.has_order
            working = np.flatnonzero(free[:, 0]).tolist()
            beliefs.append(view.belief(view.groups[0])[working])
            states.extend(
                _true_state(farm.plant.turbines[t].parts[0], farm.env.now) for t in working
            )
            chosen = free & view.inspectable & (self.rng.random(free.shape) < 0.15)
            return [Inspect(part) for part in view.parts(chosen)]

    entry = loaded.configured_policies[-1].entry
    recorder = ConfiguredPolicy(
        "witness", entry, BeliefRecorder, Policy.Params(decide_every=Duration("45 days"))
    )
    farm = Farm(World(loaded.case, 0), recorder)
    farm.run()
    return _calibration_of(np.concatenate(beliefs).ravel(), np.eye(3)[states].ravel())


def _true_state(part: PartState, now: float) -> int:
    """The state of a Markov part, or else its band of remaining life. `now` is in seconds."""
    life, remaining = part.life, part.remaining(now) / DAY
    if isinstance(life, MarkovLife):
        return life.state_at(life.span - remaining)
    return sum(remaining <= edge for edge in part.group.bands)


def _calibration_of(chances: Floats, outcomes: Floats) -> Calibration:
    """Bins the chances to the nearest tenth. An outcome is 1 if the state was the true one.

    A bin's gap is the mean of outcome − chance in it. The mean error weights each bin's absolute
    gap by its count, and leaves out the bins at 0 and 1.
    """
    tenth = np.rint(chances * 10).astype(np.int64)
    surplus, counts = np.bincount(tenth, outcomes - chances, 11), np.bincount(tenth, minlength=11)
    at_30 = 0.3 + surplus[3] / counts[3]
    return Calibration(float(at_30), float(np.abs(surplus[1:10]).sum() / counts[1:10].sum()))
