"""Whether the monitors are worth their price, in words for the page and the terminal."""

from collections.abc import Iterator

from windsim.errors import counted
from windsim.report.elements import Verdict
from windsim.report.words import interval, listed, number
from windsim.runs.monitor_worth import MonitorComparison, MonitorWorth
from windsim.runs.results import Results, monitor_comparison
from windsim.runs.statistics import Estimate

_FINDINGS = {
    "pays": "Monitoring {} clearly pays",
    "does_not_pay": "Monitoring {} clearly does not pay",
    "unclear": "It is not clear whether monitoring {} pays",
}
_HOW_TO_ASK = "To see what the monitors are worth, also run a policy with `monitors: none`."


def monitor_verdict(results: Results) -> Verdict | None:
    """The best set of monitors in full, and each other set in brief. None if there is no pair."""
    comparison, currency = monitor_comparison(results), results.scenario.currency
    if not (worths := comparison.worths()):
        return None
    best, *others = worths
    details = [] if best.is_bound else [_break_even(best, currency), *_doubts(best)]
    details += [_in_brief(worth, currency) for worth in others]
    if all(results.scenario.policies[policy].type == "reactive" for policy in comparison.without):
        details.append(
            "The other side only repairs failures. Planned work with `monitors: none`, such as "
            "`scheduled`, might earn some of the same gain."
        )
    is_clear = best.finding != "unclear" and not best.is_bound
    return Verdict(_answer(best, currency), details + _left_out(comparison), is_clear)


def monitor_hint(results: Results) -> str | None:
    """How to ask what the monitors are worth, if they have a price and the run does not say."""
    comparison = monitor_comparison(results)
    if not comparison.paying or comparison.worths():
        return None
    if comparison.without and comparison.not_reading:
        return _left_out(comparison)[0]
    return _HOW_TO_ASK


def _answer(worth: MonitorWorth, currency: str) -> str:
    parts, gain = listed(worth.components), _gain(worth, currency)
    if worth.is_bound:
        return f"Perfect monitoring of {parts} is a bound, not a product: {gain}."
    cost = "after its cost" if worth.price or worth.has_inspections else "with no price set"
    return f"{_FINDINGS[worth.finding].format(parts)}: {cost}, {gain}."


def _in_brief(worth: MonitorWorth, currency: str) -> str:
    answer = _answer(worth, currency)
    return answer if worth.is_bound else f"{answer} {_break_even(worth, currency)}"


def _gain(worth: MonitorWorth, currency: str) -> str:
    gain = worth.gain
    spread = "" if gain.low is None else f" (95% interval {interval(gain, signed=True)})"
    amount = f"{number(gain.mean, signed=True)} {currency} a year{spread}"
    return f"{worth.policy} nets {amount} against {worth.against}, the best without it"


def _break_even(worth: MonitorWorth, currency: str) -> str:
    even = worth.break_even
    now = f"the price now is {_price(worth.price)}, on {counted(worth.parts, 'part')}"
    text = f"It breaks even at {_price(even.mean)} {currency} per part-year{_spread(even)}; {now}."
    if worth.parts != worth.turbines:
        each = worth.parts / worth.turbines
        text += f" Per turbine-year it breaks even at {_price(even.mean * each)}"
        text += f", against {_price(worth.price * each)}." if worth.price else "."
    if even.mean <= 0:
        text += " So on average it would gain nothing even with no yearly price."
    if worth.has_inspections:
        text += " Inspections are paid by the visit, and that is already taken off."
    return text


def _doubts(worth: MonitorWorth) -> Iterator[str]:
    low, high = worth.gain.low, worth.gain.high
    if low is None or high is None:
        yield "One replication cannot tell that from luck."
    elif worth.finding == "unclear" and (low > 0 or high < 0):
        yield (
            f"Taken alone that would count, but it is the pick of {worth.comparisons} pairs of "
            "policies on the same replications, and could be luck."
        )
    elif worth.finding == "unclear" and low < high:
        yield "More replications would narrow the intervals."


def _left_out(comparison: MonitorComparison) -> list[str]:
    if not comparison.not_reading:
        return []
    names = listed(comparison.not_reading)
    return [
        f"The monitors' worth leaves out {names}, whose monitors are never read. "
        f"Set `monitors: none` on {names}."
    ]


def _spread(price: Estimate) -> str:
    if price.low is None or price.high is None:
        return ""
    return f" (95% interval {_price(price.low)} to {_price(price.high)})"


def _price(amount: float) -> str:
    """A price in full, as a vendor would quote it."""
    decimals = 2 if 0.005 <= abs(amount) < 10 else 0
    return f"{round(amount, decimals) + 0.0:,.{decimals}f}".replace("-", "−")
