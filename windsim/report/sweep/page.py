"""The words and tables of a sweep, for its page and for the screen."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby, islice

import numpy as np

from windsim.errors import counted
from windsim.report import words
from windsim.report.present_value import npv_warning
from windsim.report.section import Page, Section, Table, Verdict
from windsim.report.sweep import curves, maps
from windsim.report.sweep.layout import Layout
from windsim.report.sweep.maps import Panel
from windsim.report.words import figure, interval
from windsim.study.sweep.sweeper import Sweep

_MOST_PANELS = 12


def page(sweep: Sweep) -> Page:
    layout = Layout(sweep)
    table = points(sweep)  # its headings are keys, which may break at their dots
    sure = (
        " A lead is sure only if it holds over every rival at once, which asks more than the one "
        "interval shown."
    ) * ("Sure" in table.header)
    sections = [
        *(_curves(layout) if len(layout.keys) == 1 else _maps(layout)),
        Section(
            "Every point",
            f"In {layout.currency} a year. sweep.csv has every metric in every replication.{sure}",
            table=replace(table, header=[h.replace(".", ".\u200b") for h in table.header]),
        ),
    ]
    listings = {"The scenario at the first point": sweep.text("scenario.yaml")}
    return Page(title(sweep), verdict(sweep), scope(sweep), sections, listings)


def title(sweep: Sweep) -> str:
    return f"{sweep.summary['scenario']}: a sweep"


def scope(sweep: Sweep) -> str:
    summary = sweep.summary
    least, most = (f(point["replications"] for point in summary["points"]) for f in (min, max))
    each = ("" if least == most else f"{least} to ") + counted(most, "replication")
    random_streams = (
        "" if "seed" in summary["vary"] else f" All face the luck of seed {summary['seed']}."
    )
    keys = words.listed(list(summary["vary"]))
    return (
        f"{counted(len(summary['points']), 'point')} over {keys}, with {each} each.{random_streams}"
    )


def verdict(sweep: Sweep) -> Verdict:
    layout = Layout(sweep)
    everywhere = range(len(layout.points))
    best, is_best_clear = _best(sweep, layout)
    if all(point["lead"] is None for point in layout.points):
        return Verdict(best[0], best[1:], is_best_clear)
    ties = sum(map(layout.is_tie, everywhere))
    unsure = sum(not layout.is_clear(point) for point in everywhere) - ties
    total = counted(len(everywhere), "point")
    doubts = {"the best two tie exactly": ties, "the lead could be luck": unsure}
    details = [f"At {count} of {total} {doubt}." for doubt, count in doubts.items() if count]
    if any(layout.lead(n).is_above_zero and not layout.is_clear(n) for n in everywhere):
        details.append("That allows for the number of rivals, which a single interval does not.")
    return Verdict(_leaders(layout), _npv_warning(layout) + details + best, is_clear=not unsure)


def points(sweep: Sweep) -> Table:
    layout = Layout(sweep)
    everywhere = range(len(layout.points))
    profits = [layout.yearly(n, layout.leader(n), "net_profit") for n in everywhere]
    top = max(abs(profit.mean) for profit in profits)
    alone = all(point["lead"] is None for point in layout.points)
    leaders = set(map(layout.leader, everywhere))
    yardsticks = [name for name in layout.yardsticks if name not in leaders]
    rows = []
    for n, profit in enumerate(profits):
        ranking, lead = layout.ranking(n), layout.lead(n)
        more = [interval(profit, like=top)] if alone else [""] * 4
        if len(ranking) > 1:
            sure = "yes" if layout.is_clear(n) else "tie" if layout.is_tie(n) else "no"
            more = [ranking[1], figure(lead.mean), interval(lead), sure]
        for name in yardsticks:
            beside = layout.yearly(n, name, "net_profit").mean
            more.append("–" if np.isnan(beside) else figure(beside, like=top, digits=4))
        rows.append([*layout.labels(n), ranking[0], figure(profit.mean, like=top, digits=4), *more])
    more = ["95% interval"] if alone else ["Ahead of", "By", "95% interval", "Sure"]
    names = [key.name for key in layout.keys]
    return Table([*names, "Policy" if alone else "Leader", "Net profit", *more, *yardsticks], rows)


def _leaders(layout: Layout) -> str:
    everywhere = range(len(layout.points))
    leads = Counter(map(layout.leader, everywhere))
    sure = [layout.leader(point) for point in everywhere if layout.is_clear(point)]
    if len(leads) == 1 and len(sure) == len(everywhere):
        return f"{sure[0]} earns most at every point."
    if len(leads) == 1:
        is_ever_level = any(map(layout.is_tie, everywhere))
        return f"{layout.leader(0)} is ahead{' or level' * is_ever_level} at every point."
    change = "The leader changes" if len(set(sure)) > 1 else "The leader may change"
    if len(layout.keys) == 1 and len(stretches := _stretches(layout)) <= 4:
        return f"{change} with {layout.keys[0].name}: {'; '.join(stretches)}."
    shares = words.listed([f"{policy} at {n}" for policy, n in leads.most_common()])
    return f"{change}. Of {len(everywhere)} points, it is {shares}."


def _best(sweep: Sweep, layout: Layout) -> tuple[list[str], bool]:
    best = sweep.summary["best"]
    point, close, policy = best["point"] - 1, best["close_points"], layout.best_policy
    profit = figure(layout.yearly(point, policy, "net_profit").mean, digits=4)
    if policy == layout.points[point]["ranking"][0] and layout.is_tie(point):
        policy = layout.leader(point)
    said = [f"{policy} nets most at {layout.where(point)}: {profit} {layout.currency} a year."]
    if close:
        others = layout.where(close[0] - 1) if len(close) == 1 else f"{len(close)} other points"
        said.append(f"That point cannot be told apart from {others}.")
    if ahead := best.get("npv_leader"):
        rival = f"{ahead['policy']} at {layout.where(ahead['point'] - 1)}"
        said.append(npv_warning(rival, "that point", ahead["lead"], layout.currency))
    return said, not close


def _npv_warning(layout: Layout) -> list[str]:
    """Of the points whose leader is behind on net present value, the one where it is most so."""
    found = {n: at["npv_leader"] for n, at in enumerate(layout.points) if "npv_leader" in at}
    if not found:
        return []
    worst = max(found, key=lambda n: found[n]["lead"]["mean"])
    ahead, where = found[worst], f"at {layout.where(worst)}"
    winner = layout.points[worst]["ranking"][0]
    warning = npv_warning(ahead["policy"], winner, ahead["lead"], layout.currency, where)
    others = f"The leader is also behind on it at {counted(len(found) - 1, 'other point')}."
    return [f"{warning} {others}" if len(found) > 1 else warning]


def _stretches(layout: Layout) -> list[str]:
    key = layout.keys[0]
    order = np.argsort(key.numbers).tolist() if key.numbers else range(len(key.labels))
    stretches = []
    for policy, stretch in groupby(order, layout.leader):
        labels = [key.labels[n] for n in stretch]
        is_span = key.numbers and len(labels) > 1
        where = f"from {labels[0]} to {labels[-1]}" if is_span else f"at {words.listed(labels)}"
        stretches.append(f"{policy} {where}")
    return stretches


def _curves(layout: Layout) -> Iterator[Section]:
    yield Section(
        "Net profit",
        "Means, with their 95% intervals.",
        [curves.money(layout, "Net profit", "policies")],
    )
    if any(point["differences"] for point in layout.points):
        yield Section(
            "Gain on the baseline",
            "Gains are paired replication by replication, so they are surer than the profits.",
            [curves.money(layout, "Gain", "differences")],
        )
    yield Section(
        "What lies behind it", "Means, with their 95% intervals.", [curves.drivers(layout)]
    )


def _maps(layout: Layout) -> Iterator[Section]:
    everywhere = range(len(layout.points))
    slices = list(islice(layout.slices(), _MOST_PANELS))
    each = ""
    if len(layout.keys) > 2:
        each = f" There is a map for each {words.listed([key.name for key in layout.keys[2:]])}"
        total = layout.numbers[0, 0].size
        each += "." if total == len(slices) else f", up to {len(slices)} of the {total}."

    def panels(values: list[float]) -> list[Panel]:
        return [Panel(held, plane, np.array(values)) for held, plane in slices]

    rivals = [p for p in layout.policies if any(p in at["differences"] for at in layout.points)]
    is_contest = any(point["lead"] for point in layout.points)
    if is_contest:
        yield Section(
            "Which policy wins where",
            f"The number is the lead over the next best, in {layout.currency} a year. A hatched "
            f"lead is not significant at 95%, allowing for the number of policies.{each}",
            [maps.winners(layout, panels([layout.lead(n).mean for n in everywhere]))],
        )
    profits = [layout.yearly(n, layout.leader(n), "net_profit").mean for n in everywhere]
    yield Section(
        "Net profit",
        f"Means, for {'the leading' if is_contest else 'the one'} policy at each point.{each}",
        [maps.heat(layout, panels(profits), "Net profit")],
    )
    if rivals and len(slices) == 1:
        gains = {
            p: [layout.yearly(n, p, "net_profit", "differences").mean for n in everywhere]
            for p in rivals
        }
        by_policy = [Panel(p, layout.numbers, np.array(gains[p])) for p in rivals[:_MOST_PANELS]]
        yield Section(
            "Gain on the baseline",
            f"Each policy's mean net profit, less that of {layout.points[0]['baseline']}.",
            [maps.heat(layout, by_policy, "Gain", signed=True)],
        )
