"""The jobs for a given set of visits: exact, unless jobs share stops."""

import numpy as np
from scipy.optimize import linear_sum_assignment

from windsim.arrays import Flags, Floats, Ints
from windsim.solvers.scheduling.visits.problem import LATER, Incumbent
from windsim.solvers.scheduling.visits.site import SiteProblem


def assign(site: SiteProblem, visited: Flags, capacity_dual: Floats | None = None) -> Incumbent:
    """A plan that uses only these visits. `capacity_dual` is a charge for each job in a period."""
    visited = visited | (site.visit_cost == 0)
    visits = np.flatnonzero(visited)
    cost = site.cost[visits]
    if len(site.shared_stop) and len(visits):
        charge = np.zeros(len(visits)) if capacity_dual is None else capacity_dual[visits]
        cost[:, : len(site.shared_stop)] += _stop_shares(site, visits, charge)
    return fill(site, visited, cost)


def fill(site: SiteProblem, visited: Flags, cost: Floats) -> Incumbent:
    """The plan that is cheapest by `cost`, which has a row for each visit."""
    visits = np.flatnonzero(visited)
    choice = np.vstack([cost, site.later]).argmin(axis=0)
    capacity = site.capacity[visits]
    if (np.bincount(choice, minlength=len(visits) + 1)[:-1] > capacity).any():
        choice = _transport(cost, site.later, capacity)
    period = np.append(visits, LATER)[choice]
    return Incumbent(period, site.cost_of(period), 0.0)


def relocate(site: SiteProblem, period: Ints) -> Flags:
    """The best periods for a plan's visits, if each keeps its jobs."""
    visited = np.zeros(len(site.capacity), dtype=bool)
    jobs = np.argsort(period)[np.count_nonzero(period == LATER) :]
    if len(jobs):
        _, starts, load = np.unique(period[jobs], return_index=True, return_counts=True)
        cost = np.add.reduceat(site.even_cost[:, jobs], starts, axis=1) + site.visit_cost[:, None]
        cost[site.capacity[:, None] < load] = np.inf
        visited[linear_sum_assignment(np.minimum(cost, site.cost_ceiling))[0]] = True
    return visited


def clearing_multipliers(site: SiteProblem, visited: Flags) -> Floats:
    """Each job's multiplier at the least capacity duals that ration these visits' places."""
    later = np.minimum(site.later, site.cost_ceiling)
    cost = site.even_cost[visited]
    choice = _transport(cost, later, site.capacity[visited])
    options = np.vstack([cost, later])
    multipliers = own = options[choice, np.arange(len(later))]
    for _ in options:
        before, multipliers = (
            multipliers,
            own + (multipliers - options).max(axis=1).clip(min=0)[choice],
        )
        if (multipliers - before).max() < 1e-9:
            break
    capped: Floats = np.minimum(multipliers, later)
    return capped


def _stop_shares(site: SiteProblem, visits: Ints, charge: Floats) -> Floats:
    """What each job pays for a stop: a share at its turbine's best two stops, elsewhere all."""
    sharing, stops = len(site.shared_stop), np.arange(len(site.stop_starts))
    own = np.vstack([site.cost[visits, :sharing] + charge[:, None], site.later[:sharing]])
    stop = np.vstack([site.stop_cost[visits], np.zeros(len(stops))])
    first, second = np.nonzero(np.tri(len(own), dtype=bool))
    either = np.minimum(np.minimum(own[first], own[second]), own[-1])
    total = np.add.reduceat(either, site.stop_starts, axis=1) + stop[first] + stop[second]
    best = total.argmin(axis=0)[site.shared_stop]
    picks = np.array([np.full(sharing, len(visits)), first[best], second[best]])
    jobs = np.arange(sharing)
    choice = picks[own[picks, jobs].argmin(axis=0), jobs]
    # A job pays in proportion to what it saves, so that none is driven from a stop that pays.
    with np.errstate(invalid="ignore"):
        alone = (own + stop[:, site.shared_stop]).min(axis=0)
        saving = np.nan_to_num(alone - own[choice, jobs], posinf=0.0).clip(min=0.0) + 1e-9
    together = np.zeros(stop.shape)
    np.add.at(together, (choice, site.shared_stop), saving)
    shares: Floats = stop[:, site.shared_stop]
    shares[choice, jobs] *= saving / together[choice, site.shared_stop]
    return shares[:-1]


def _transport(cost: Floats, later: Floats, capacity: Ints) -> Ints:
    """The cheapest row of `cost` for each job within capacity; one past the last if it waits."""
    finite = np.isfinite(later)
    dearer_than_any_plan = (
        1 + cost[np.isfinite(cost)].max(initial=0) * len(later) + later[finite].sum()
    )
    change = np.minimum(cost - np.where(finite, later, dearer_than_any_plan), 0.0)
    slots = np.repeat(np.arange(len(cost)), np.minimum(capacity, (change < 0).sum(axis=1)))
    # With a slot for every job, the search runs from the jobs and is not slowed by equal slots.
    slots = np.append(slots, np.full(max(len(later) - len(slots), 0), len(cost)))
    by_job = np.column_stack([change.T, np.zeros(len(later))])
    job, slot = linear_sum_assignment(by_job[:, slots])
    return np.where(by_job[job, slots[slot]] < 0, slots[slot], len(cost))
