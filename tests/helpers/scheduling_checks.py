"""The papers' constraints and costs in plain loops, sharing no code with the solvers."""

import math
from collections import Counter
from itertools import combinations, pairwise, permutations, product


class BrokenRule(AssertionError):
    """A plan breaks one of the model's constraints."""


def _require(holds, rule):
    if not holds:
        raise BrokenRule(rule)


def visit_plan_cost(problem, period):
    """The cost of an AOMO plan, which must meet constraints 5 to 12."""
    _require(len(period) == len(problem.later), "5, 6: one decision for each job")
    total, stops, load = 0.0, set(), Counter()
    for job, when in enumerate(period):
        _require(-1 <= when < problem.cost.shape[1], "5, 6: inside the horizon")
        total += problem.later[job] if when == -1 else problem.cost[job, when]
        if when != -1:
            stops.add((problem.turbine[job], when))
            load[problem.site[problem.turbine[job]], when] += 1
    _require(total < math.inf, "5: only allowed periods")
    for visit, jobs in load.items():
        _require(jobs <= problem.capacity[visit], "10, 12: weather and capacity")
    if problem.travel is not None:
        for (here, now), (there, then) in permutations(load, 2):
            _require(now != then, "9: one site in a period")
            _require(not now < then <= now + problem.travel[here, there], "11: travel time")
    total += sum(problem.stop_cost[stop] for stop in stops)
    return total + sum(problem.visit_cost[visit] for visit in load)


def _unit_cost(problem, unit, starts):
    if not starts:
        return problem.later[unit]
    _require(all(0 <= start < len(problem.labour) for start in starts), "9: inside the horizon")
    total = problem.first[unit, starts[0]] + problem.last[unit, starts[-1]]
    for before, after in pairwise(starts):
        _require(after - before >= problem.duration[unit], "12, 17: one maintenance at a time")
        total += problem.again[unit, after - before]
    return total + sum(problem.extra[unit, start] for start in starts)


def renewal_plan_cost(problem, periods):
    """The cost of an APMI plan, which must meet constraints 7 to 18."""
    _require(len(periods) == len(problem.later), "9: a schedule for each unit")
    total = sum(_unit_cost(problem, unit, starts) for unit, starts in enumerate(periods))
    _require(total < math.inf, "7, 8, 16: only allowed periods")
    busy = Counter(
        start + lag
        for starts, duration in zip(periods, problem.duration, strict=True)
        for start in starts
        for lag in range(duration)
    )
    for period, labour in enumerate(problem.labour):
        _require(busy[period] <= labour, "18: labour")
    return total


def _or_inf(cost, *arguments):
    try:
        return cost(*arguments)
    except BrokenRule:
        return math.inf


def best_visit_cost(problem):
    """The optimum by trying every plan; inf if there is none."""
    jobs, periods = problem.cost.shape
    plans = product(range(-1, periods), repeat=jobs)
    return min(_or_inf(visit_plan_cost, problem, plan) for plan in plans)


def best_renewal_cost(problem):
    """The optimum by trying every plan; inf if there is none."""
    units, periods = problem.first.shape
    every = [s for size in range(periods + 1) for s in combinations(range(periods), size)]
    allowed = [
        [starts for starts in every if _or_inf(_unit_cost, problem, unit, starts) < math.inf]
        for unit in range(units)
    ]
    costs = (_or_inf(renewal_plan_cost, problem, plan) for plan in product(*allowed))
    return min(costs, default=math.inf)
