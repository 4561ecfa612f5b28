"""The cost to go of one component of a turbine, in which part follows part until a last period."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from windsim.arrays import Floats, Ints

# Not infinite, since it is multiplied by chances of zero.
_NEVER = 1e30


@dataclass(frozen=True, eq=False)
class ReplacementProblem:
    """When to inspect or replace a part whose state is known only after an action.

    It has S states, M failure modes, L levels of work, K waits and T periods. State 0 is as new.
    """

    alive: Floats
    """(K + 1, S, S): from each state, the chance of working in each state so many periods on."""
    fails: Floats
    """(K, S, M): from each state, the chance of failing in each of those periods, by each mode."""
    repair: Floats
    """(T, M): the cost of a failure."""
    work: Floats
    """(T, L): the cost of preventive work."""
    restores: Ints
    """(L,): the state that it leaves."""
    lead: Floats
    """(T, L): the least wait for it, in periods that need not be whole."""
    inspection: Floats
    """(T,): the cost of learning the state; inf if that cannot be done."""
    visit: float = 0.0
    """What any action costs on top, unless it follows an inspection at once."""
    own_visit: float = math.inf
    """What an inspection costs on top if it is made apart, so that no work can follow it free."""
    opportunity: float = 0.0
    """The chance in each period of a visit for other work, in which this part can be inspected."""

    @cached_property
    def failed(self) -> Floats:
        """`fails`, summed over the periods so far."""
        return self.fails.cumsum(axis=0)


class CostToGo(NamedTuple):
    """(T + 1, S): the least expected cost from each period and known state."""

    in_visit: Floats
    """While a visit is there, as after work or an inspection that paid for one."""
    apart: Floats


def cost_to_go(problem: ReplacementProblem) -> CostToGo:
    """The least expected cost V(t, s) from each period and known state.

    This is a finite-horizon dynamic programme. Nothing is learnt between actions but survival, so
    the choice is a wait k and the action that ends it. Nothing costs after period T.

        V(t, s) = min over k of  Σ over j < k of fails(j, s) · (repair(t + j) + V(t + j + 1, 0))
                                 + alive(k, s) · (the action's cost + V(t + k, the state it leaves))
    """
    periods = len(problem.repair)
    waits = min(len(problem.fails), periods + 1)
    no_opportunity = (1 - problem.opportunity) ** np.arange(waits)[:, None, None]
    alive = problem.alive[1 : waits + 1] * no_opportunity
    fails = problem.fails[:waits] * no_opportunity
    # Nothing costs after the last period, which is how leaving a part alone becomes an option.
    value = np.zeros((periods + waits + 1, problem.alive.shape[1]))
    failing = np.zeros((len(value), problem.fails.shape[2]))
    maintaining = np.zeros((len(value), len(problem.restores)))
    inspecting, joining, apart = np.zeros((3, *value.shape))
    lasts = alive.sum(axis=2)
    for now, leads in reversed(list(enumerate(np.minimum(problem.lead, waits).tolist()))):
        failing[now] = problem.repair[now] + value[now + 1, 0]
        ahead = slice(now + 1, now + 1 + waits)
        lost = np.einsum("ksm,km->ks", fails, failing[now : now + waits]).cumsum(axis=0)
        if problem.opportunity:
            joined = problem.opportunity * np.einsum("kst,kt->ks", alive, joining[ahead])
            lost[1:] += joined.cumsum(axis=0)[:-1]
        acts = lost + lasts * maintaining[ahead].T[..., None]
        waiting = (lost + np.einsum("kst,kt->ks", alive, inspecting[ahead])).min(axis=0)
        for level, lead in enumerate(leads):
            waiting = np.minimum(waiting, _least_from(acts[level], max(lead - 1, 0)))
        direct = problem.work[now] + waiting[problem.restores]
        value[now] = waiting
        for level, lead in enumerate(leads):
            if lead < 1:
                at_once = direct[level] * (1 - lead) + acts[level, 0] * lead
                value[now] = np.minimum(value[now], at_once)
        maintaining[now] = problem.visit + direct
        apart[now] = np.minimum(waiting, problem.visit + value[now])
        look = problem.inspection[now]
        after = np.minimum(problem.visit + value[now], problem.own_visit + apart[now])
        inspecting[now] = np.minimum(look + after, _NEVER)
        joining[now] = np.minimum(look + value[now], _NEVER)
    return CostToGo(value[: periods + 1], apart[: periods + 1])


def _least_from(costs: Floats, first: float) -> Floats:
    """The least of each column from a row on. That row may lie between two."""
    row, share = int(first), first % 1
    if not share:
        return np.asarray(costs[row:].min(axis=0))
    between = costs[row] * (1 - share) + costs[row + 1] * share
    return np.asarray(np.minimum(between, costs[row + 1 :].min(axis=0)))
