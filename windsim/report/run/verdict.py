"""Which policy earns most, in a sentence, with the warnings that go with it."""

from windsim.report.elements import Verdict
from windsim.report.run import uncertainty
from windsim.report.words import interval, labelled, listed, npv_warning, number
from windsim.runs.results import Results
from windsim.runs.statistics import Estimate

# A leader with less chance than this of being best for the true inputs is no clear winner.
_LIKELY = 0.95


def verdict(results: Results) -> Verdict:
    leader, *rivals = results.summary["ranking"]
    if leader in results.yardsticks:
        profits = [
            f"{labelled(name, results.yardsticks)} nets "
            f"{_yearly(results, results.estimate(name, 'net_profit'))}."
            for name in results.ranked
        ]
        return Verdict("No policy was run beside the yardstick, so none wins.", profits, False)
    if not rivals:
        return _about_the_farm(results, leader)
    close = results.close_rivals
    details = _npv_warning(results, leader) + _against_baseline(results, close)
    details += _life_warning(results, leader, rivals[0])
    lead = _lead(results, leader, rivals[0])
    gap = f"{leader} is ahead of {rivals[0]} by {_yearly(results, lead)}"
    if _ties(results, leader, rivals[0]):
        tied = [leader, *(rival for rival in rivals if _ties(results, leader, rival))]
        answer = f"{listed([leader, *close])} cannot be told apart."
        details.insert(0, f"{listed(tied)} tie exactly, in every replication.")
    elif lead.low is None:
        answer = f"With one replication the policies cannot be told apart from luck: {gap}."
    elif not close:
        answer = f"{leader} earns most: it is ahead of {rivals[0]} by {_yearly(results, lead)}."
        if len(rivals) > 1:
            details.append(f"Its lead holds after allowing for {len(rivals)} comparisons.")
    else:
        answer = f"{leader} is ahead, but cannot be told apart from {listed(close)}."
        details[:0] = [
            f"On average {gap}. More replications would narrow the intervals.",
            *_multiple_comparison_note(results, close),
        ]
    details += uncertainty.sentences(results) + _yardstick_leads(results)
    chances = results.summary.get("chance_best", {leader: 1.0})
    if not close and chances[leader] < _LIKELY:
        answer = answer.replace(" earns most: it is", " earns most on average: it is", 1)
    return Verdict(answer, details, is_clear=not close and chances[leader] >= _LIKELY)


def _about_the_farm(results: Results, policy: str) -> Verdict:
    """With one policy there is nothing to rank."""
    profit = _yearly(results, results.estimate(policy, "net_profit"))
    available = f"is available {results.estimate(policy, 'time_availability').mean:.1%} of the time"
    cost = ""
    if "opex_per_kw_year" in results.replications:
        opex = results.estimate(policy, "opex_per_kw_year").mean
        cost = f"costs {opex:,.1f} {results.scenario.currency} a kW-year to run, "
    answer = f"Under {policy}, the farm {cost}{available}, and nets {profit}."
    return Verdict(answer, _yardstick_leads(results), is_clear=True)


def _yardstick_leads(results: Results) -> list[str]:
    leader = results.ranked[0]
    return [
        f"The yardstick, {name}, is ahead of {leader} by "
        f"{_yearly(results, _lead(results, name, leader))}."
        for name in results.yardsticks
        if name != leader
    ]


def _ties(results: Results, policy: str, rival: str) -> bool:
    """Whether the difference in net profit is zero, and so are both ends of its interval."""
    return not any(_lead(results, policy, rival))


def _multiple_comparison_note(results: Results, close: list[str]) -> list[str]:
    """Names the rivals over which the lead is significant alone, but not among all comparisons."""
    leader, *rivals = results.summary["ranking"]
    if alone := [rival for rival in close if _lead(results, leader, rival).is_above_zero]:
        return [
            f"Taken alone, its lead over {listed(alone)} would count, but among {len(rivals)} "
            "comparisons it could be luck."
        ]
    return []


def _yearly(results: Results, total: Estimate) -> str:
    yearly = total.scaled(1 / results.years)
    interval_text = "" if yearly.low is None else f" (95% interval {interval(yearly)})"
    return f"{number(yearly.mean)} {results.scenario.currency} a year{interval_text}"


def _against_baseline(results: Results, close: list[str]) -> list[str]:
    leader, baseline = results.ranked[0], results.baseline
    if baseline in (*results.ranked[:2], *close):
        return []
    gain = _yearly(results, _lead(results, leader, baseline))
    return [
        f"Against the baseline, {labelled(baseline, results.yardsticks)}, {leader} gains {gain}."
    ]


def _npv_warning(results: Results, leader: str) -> list[str]:
    if not (ahead := results.summary.get("npv_leader")):
        return []
    return [npv_warning(ahead["policy"], leader, ahead["lead"], results.scenario.currency)]


def _life_warning(results: Results, leader: str, rival: str) -> list[str]:
    """Warns if the leader's gain is less than the worth of the extra life that it uses up."""
    extra_wear = results.estimate(rival, "life_left_value", minus=leader)
    if not extra_wear.is_above_zero or extra_wear.mean <= _lead(results, leader, rival).mean:
        return []
    return [
        f"Take care: {leader} leaves a more worn fleet than {rival}. At replacement cost the "
        f"difference is {number(extra_wear.mean)} {results.scenario.currency}, which is more "
        "than its whole lead. That matters if the farm runs on."
    ]


def _lead(results: Results, policy: str, rival: str) -> Estimate:
    """The paired difference in net profit, over the whole run."""
    return results.estimate(policy, "net_profit", minus=rival)
