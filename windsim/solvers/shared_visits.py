"""The exact best policy for a few like parts that share a visit, by dynamic programming.

Each part is in one of some *states of knowledge*, such as its age. At each step the operator may
inspect parts one after another, and then may pay for a visit and replace any of them. A failed part
must be replaced. The joint problem has a dimension for each part, and so suits only two or three.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from windsim.arrays import Floats

# Relative value iteration mixes in this share of the last values, so that cycles cannot stall it.
_DAMPING = 0.2
_TOLERANCE, _MOST_SWEEPS = 2e-4, 5000


@dataclass(frozen=True, eq=False)
class SharedVisitProblem:
    """`parts` like parts. State 0 is new, and the last state is failed."""

    parts: int
    step: Floats
    """(states, states): the chance of each move in one step."""
    planned_cost: float
    failure_cost: float
    visit_cost: float
    findings: Floats | None = None
    """(states, states): the chance of each state after an inspection, which needs no visit."""
    inspection_cost: float = 0.0


class Action(NamedTuple):
    """What to do now: inspect one part and then decide again, or else replace some."""

    inspect: int | None
    replace: list[int]


@dataclass(frozen=True, eq=False)
class SharedVisitSolution:
    """The least long-run cost of a step, and the values from which its policy is read.

    The tables have an axis for each part's state.
    """

    problem: SharedVisitProblem
    cost_per_step: float
    waiting: Floats
    """The relative cost to go if nothing more is done until the next step."""
    value: Floats
    """The same if the best is done."""

    def action(self, states: tuple[int, ...]) -> Action:
        problem, failed = self.problem, len(self.problem.step) - 1
        options = []
        for chosen in np.ndindex((2,) * problem.parts):
            after = tuple(0 if c else state for c, state in zip(chosen, states, strict=True))
            replace = np.flatnonzero(chosen).tolist()
            costs = [problem.planned_cost, problem.failure_cost]
            cost = sum(costs[states[n] == failed] for n in replace) + problem.visit_cost * any(
                chosen
            )
            options.append((cost + self.waiting[after], Action(None, replace)))
        for part in range(problem.parts) if problem.findings is not None else ():
            assert problem.findings is not None
            line = np.moveaxis(self.value, part, -1)[states[:part] + states[part + 1 :]]
            cost = problem.inspection_cost + problem.findings[states[part]] @ line
            options.append((cost, Action(part, [])))
        return min(options, key=lambda option: option[0])[1]


def solve_shared_visits(problem: SharedVisitProblem) -> SharedVisitSolution:
    """Relative value iteration, until its bounds on the cost of a step agree to 0.02%."""
    step, value = csr_array(problem.step), np.zeros((len(problem.step),) * problem.parts)
    findings = None if problem.findings is None else csr_array(problem.findings)
    for _ in range(_MOST_SWEEPS):
        waiting = value
        for part in range(problem.parts):
            waiting = _along(step, waiting, part)
        for part in range(problem.parts):
            np.moveaxis(waiting, part, 0)[-1] = np.inf
        best = _after_inspections(problem, findings, _after_replacements(problem, waiting))
        change = best - value
        low, high = float(change.min()), float(change.max())
        if high - low <= _TOLERANCE * high:
            return SharedVisitSolution(problem, (low + high) / 2, waiting, best)
        value += (1 - _DAMPING) * (change - change.flat[0])
    raise ArithmeticError("value iteration did not settle")


def _after_replacements(problem: SharedVisitProblem, waiting: Floats) -> Floats:
    """The better of no visit, and a visit with the best set of replacements."""
    costs = np.full(len(problem.step), problem.planned_cost, dtype=np.float64)
    costs[-1] = problem.failure_cost
    in_visit = waiting
    for part in range(problem.parts):
        by_state = costs.reshape([-1 if axis == part else 1 for axis in range(problem.parts)])
        in_visit = np.minimum(in_visit, by_state + in_visit.take([0], axis=part))
    return np.minimum(waiting, problem.visit_cost + in_visit)


def _after_inspections(
    problem: SharedVisitProblem, findings: csr_array | None, value: Floats
) -> Floats:
    """Each round allows one more inspection, of whichever part is best given those before."""
    if findings is None:
        return value
    for _ in range(problem.parts):
        # The parts are alike, so inspecting any is inspecting the first with the axes swapped.
        first = problem.inspection_cost + _along(findings, value, 0)
        for part in range(problem.parts):
            value = np.minimum(value, np.swapaxes(first, 0, part))
    return value


def _along(matrix: csr_array, table: Floats, axis: int) -> Floats:
    """The table's expected value after one part moves by this matrix."""
    front = np.moveaxis(table, axis, 0)
    moved = (matrix @ front.reshape(len(front), -1)).reshape(front.shape)
    return np.asarray(np.moveaxis(moved, 0, axis))
