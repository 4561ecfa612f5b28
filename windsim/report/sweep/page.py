"""The page of a sweep. The terminal shows its title, scope, verdict and table too."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby, islice

import numpy as np

from windsim.errors import counted
from windsim.report import words
from windsim.report.elements import Section, StudyPage, TextTable, Verdict
from windsim.report.sweep import curves, maps
from windsim.report.sweep.layout import SweepLayout
from windsim.report.sweep.maps import MapPanel
from windsim.report.words import interval, npv_warning, number
from windsim.study.sweep.sweeper import Sweep

_MOST_PANELS, _MOST_CROSSINGS = 12, 3


def page(sweep: Sweep) -> StudyPage:
    layout = SweepLayout(sweep)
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
    return StudyPage(title(sweep), verdict(sweep), scope(sweep), sections, listings)


def title(sweep: Sweep) -> str:
    return f"{sweep.summary['scenario']}: a sweep"


def scope(sweep: Sweep) -> str:
    summary = sweep.summary
    least, most = (f(point["replications"] for point in summary["points"]) for f in (min, max))
    each = ("" if least == most else f"{least} to ") + counted(most, "replication")
    seed = "" if "seed" in summary["vary"] else f" All face the luck of seed {summary['seed']}."
    keys = words.listed(list(summary["vary"]))
    return f"{counted(len(summary['points']), 'point')} over {keys}, with {each} each.{seed}"


def verdict(sweep: Sweep) -> Verdict:
    layout = SweepLayout(sweep)
    all_points = range(len(layout.points))
    best, is_best_clear = _best_point(sweep, layout)
    if all(point["lead"] is None for point in layout.points):
        return Verdict(best[0], best[1:], is_best_clear)
    ties = sum(map(layout.is_tie, all_points))
    unsure = sum(not layout.is_clear(point) for point in all_points) - ties
    total = counted(len(all_points), "point")
    doubts = {"the best two tie exactly": ties, "the lead could be luck": unsure}
    details = [f"At {count} of {total} {doubt}." for doubt, count in doubts.items() if count]
    if any(layout.lead(n).is_above_zero and not layout.is_clear(n) for n in all_points):
        details.append("That allows for the number of rivals, which a single interval does not.")
    details = [*_crossings(sweep, layout), *_npv_warning(layout), *details, *best]
    return Verdict(_who_leads(layout), details, is_clear=not unsure)


def points(sweep: Sweep) -> TextTable:
    layout = SweepLayout(sweep)
    all_points = range(len(layout.points))
    profits = [layout.yearly(n, layout.leader(n), "net_profit") for n in all_points]
    top = max(abs(profit.mean) for profit in profits)
    alone = all(point["lead"] is None for point in layout.points)
    leaders = set(map(layout.leader, all_points))
    yardsticks = [name for name in layout.yardsticks if name not in leaders]
    rows = []
    for n, profit in enumerate(profits):
        ranking, lead = layout.ranking(n), layout.lead(n)
        more = [interval(profit, like=top)] if alone else [""] * 4
        if len(ranking) > 1:
            sure = "yes" if layout.is_clear(n) else "tie" if layout.is_tie(n) else "no"
            more = [ranking[1], number(lead.mean), interval(lead), sure]
        for name in yardsticks:
            beside = layout.yearly(n, name, "net_profit").mean
            more.append("–" if np.isnan(beside) else number(beside, like=top, digits=4))
        rows.append([*layout.labels(n), ranking[0], number(profit.mean, like=top, digits=4), *more])
    more = ["95% interval"] if alone else ["Ahead of", "By", "95% interval", "Sure"]
    names = [key.name for key in layout.keys]
    return TextTable(
        [*names, "Policy" if alone else "Leader", "Net profit", *more, *yardsticks], rows
    )


def _who_leads(layout: SweepLayout) -> str:
    all_points = range(len(layout.points))
    leads = Counter(map(layout.leader, all_points))
    sure = [layout.leader(point) for point in all_points if layout.is_clear(point)]
    if len(leads) == 1 and len(sure) == len(all_points):
        return f"{sure[0]} earns most at every point."
    if not sure:
        return "No policy is clearly ahead at any point."
    if len(set(sure)) == 1:
        where = f"{len(sure)} of {len(all_points)} points"
        return f"{sure[0]} is clearly ahead at {where}, and no other policy is at any."
    if len(layout.keys) == 1 and len(ranges := _leader_ranges(layout)) <= 4:
        return f"The leader changes with {layout.keys[0].name}: {'; '.join(ranges)}."
    shares = words.listed([f"{policy} at {n}" for policy, n in Counter(sure).most_common()])
    return f"The leader changes. Of {len(all_points)} points, it is clearly {shares}."


def _crossings(sweep: Sweep, layout: SweepLayout) -> Iterator[str]:
    """Folders of the first release have none."""
    for at in sweep.summary.get("crossings", ())[:_MOST_CROSSINGS]:
        value = f"{float(format(at['value'], '.3g')):,.12g} {at['unit']}".strip()
        passes = "passes" if at["is_clear"] else "may pass"
        key = layout.keys[0].name
        yield f"{at['above']} {passes} {at['below']} as {key} rises past about {value}."


def _best_point(sweep: Sweep, layout: SweepLayout) -> tuple[list[str], bool]:
    """Sentences on the point that earns most, and whether it is clearly ahead of all others."""
    best = sweep.summary["best"]
    point, close, policy = best["point"] - 1, best["close_points"], layout.best_policy
    profit = number(layout.yearly(point, policy, "net_profit").mean, digits=4)
    if policy == layout.points[point]["ranking"][0] and layout.is_tie(point):
        policy = layout.leader(point)
    where, amount = layout.where(point), f"{profit} {layout.currency} a year"
    sentences = [f"{policy} nets most at {where}: {amount}."]
    if close:
        others = layout.where(close[0] - 1) if len(close) == 1 else f"{len(close)} other points"
        # Another point may be close under another policy.
        sentences = [
            f"The mean is highest for {policy} at {where} ({amount}), but that point cannot be "
            f"told apart from {others}."
        ]
    if ahead := best.get("npv_leader"):
        rival = f"{ahead['policy']} at {layout.where(ahead['point'] - 1)}"
        sentences.append(npv_warning(rival, "that point", ahead["lead"], layout.currency))
    return sentences, not close


def _npv_warning(layout: SweepLayout) -> list[str]:
    """Warns of the point at which the leader is furthest behind on net present value, if any."""
    found = {n: at["npv_leader"] for n, at in enumerate(layout.points) if "npv_leader" in at}
    if not found:
        return []
    worst = max(found, key=lambda n: found[n]["lead"]["mean"])
    ahead, where = found[worst], f"at {layout.where(worst)}"
    winner = layout.points[worst]["ranking"][0]
    warning = npv_warning(ahead["policy"], winner, ahead["lead"], layout.currency, where)
    others = f"The leader is also behind on it at {counted(len(found) - 1, 'other point')}."
    return [f"{warning} {others}" if len(found) > 1 else warning]


def _leader_ranges(layout: SweepLayout) -> list[str]:
    key = layout.keys[0]
    order = np.argsort(key.numbers).tolist() if key.numbers else range(len(key.labels))
    ranges = []
    clear = (point for point in order if layout.is_clear(point))
    for policy, group in groupby(clear, layout.leader):
        labels = [key.labels[n] for n in group]
        is_span = key.numbers and len(labels) > 1
        where = f"from {labels[0]} to {labels[-1]}" if is_span else f"at {words.listed(labels)}"
        ranges.append(f"{policy} {where}")
    return ranges


def _curves(layout: SweepLayout) -> Iterator[Section]:
    yield Section(
        "Net profit",
        "Means, with their 95% intervals.",
        [curves.net_profit(layout, "Net profit", "policies")],
    )
    if any(point["differences"] for point in layout.points):
        yield Section(
            "Gain on the baseline",
            "Gains are paired replication by replication, so they are surer than the profits.",
            [curves.net_profit(layout, "Gain", "differences")],
        )
    yield Section(
        "What lies behind it", "Means, with their 95% intervals.", [curves.drivers(layout)]
    )


def _maps(layout: SweepLayout) -> Iterator[Section]:
    all_points = range(len(layout.points))
    slices = list(islice(layout.slices(), _MOST_PANELS))
    each = ""
    if len(layout.keys) > 2:
        each = f" There is a map for each {words.listed([key.name for key in layout.keys[2:]])}"
        total = layout.point_numbers[0, 0].size
        each += "." if total == len(slices) else f", up to {len(slices)} of the {total}."

    def panels(values: list[float]) -> list[MapPanel]:
        return [MapPanel(held, plane, np.array(values)) for held, plane in slices]

    rivals = [p for p in layout.policies if any(p in at["differences"] for at in layout.points)]
    has_rivals = any(point["lead"] for point in layout.points)
    if has_rivals:
        yield Section(
            "Which policy wins where",
            f"The number is the lead over the next best, in {layout.currency} a year. A hatched "
            f"lead is not significant at 95%, allowing for the number of policies.{each}",
            [maps.winners(layout, panels([layout.lead(n).mean for n in all_points]))],
        )
    profits = [layout.yearly(n, layout.leader(n), "net_profit").mean for n in all_points]
    yield Section(
        "Net profit",
        f"Means, for {'the leading' if has_rivals else 'the one'} policy at each point.{each}",
        [maps.heat(layout, panels(profits), "Net profit")],
    )
    if rivals and len(slices) == 1:
        gains = {
            p: [layout.yearly(n, p, "net_profit", "differences").mean for n in all_points]
            for p in rivals
        }
        by_policy = [
            MapPanel(p, layout.point_numbers, np.array(gains[p])) for p in rivals[:_MOST_PANELS]
        ]
        yield Section(
            "Gain on the baseline",
            f"Each policy's mean net profit, less that of {layout.points[0]['baseline']}.",
            [maps.heat(layout, by_policy, "Gain", signed=True)],
        )
