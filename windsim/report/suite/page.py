"""The page of the suite. The terminal shows its title, scope, verdict and main tables too."""

from collections.abc import Iterator

from windsim.errors import counted
from windsim.loading.load import YARDSTICK_NOTE
from windsim.report.elements import Section, StudyPage, TextTable, Verdict
from windsim.report.suite import figures
from windsim.report.suite.worlds import (
    SummaryBlock,
    policy_label,
    titled_worlds,
    worlds_with_gain,
    yardsticks,
)
from windsim.report.words import interval, listed, npv_warning, number
from windsim.runs.statistics import Estimate
from windsim.study.suite.suite_runner import PRESETS, Suite

TITLE = "Every policy in every world"


def page(suite: Suite) -> StudyPage:
    summary = suite.summary
    sections = [
        Section(
            "Share of the possible gain",
            f"The mean over the worlds, with 95% intervals. 0% is {summary['baseline']}, and 100% "
            f"is {summary['yardstick']}, which {YARDSTICK_NOTE}",
            [figures.overall(summary), figures.by_world(summary)]
            if worlds_with_gain(summary)
            else [],
            shares(suite),
        ),
        *(
            Section(
                f"{name} against the best published policy",
                f"Its lead in net profit, in {money_unit(suite)}, with paired 95% intervals. "
                "The gap is from that policy to the yardstick. The last column also counts the "
                "life left in the fleet at the end, at replacement cost.",
                table=against_published(suite, name),
            )
            for name in summary["overall"]["challengers"]
        ),
        *(_world_section(summary, world) for world in titled_worlds(summary)),
    ]
    listings = {"The tuned presets": suite.text(PRESETS), "The worlds": suite.text("worlds.yaml")}
    return StudyPage(TITLE, verdict(suite), scope(suite), sections, listings)


def scope(suite: Suite) -> str:
    return (
        f"{counted(len(suite.summary['worlds']), 'world')}. Published policies are tuned for each "
        "world, on other seeds than these. The others run as they are."
    )


def money_unit(suite: Suite) -> str:
    first, *others = {world["currency"] for world in suite.summary["worlds"].values()}
    return "each world's currency a year" if others else f"{first} a year"


def verdict(suite: Suite) -> Verdict:
    overall, worlds = suite.summary["overall"], counted(len(suite.summary["worlds"]), "world")
    first, *others = (
        f"Against the best published policy of each world, {name} is better in {own['better']} of "
        f"{worlds}, worse in {own['worse']} and cannot be told apart in {own['level']}."
        + _gap_closed(own)
        for name, own in sorted(overall["challengers"].items(), key=_best_first)
    )
    _, best = min(overall["challengers"].items(), key=_best_first)
    is_clear = not best["worse"] and best["better"] >= best["level"]
    return Verdict(first, [*others, *_caveats(suite.summary)], is_clear)


def shares(suite: Suite) -> TextTable:
    summary = suite.summary
    leaders = [name for world in worlds_with_gain(summary) for name in _leaders(summary, world)]
    rows = [
        [
            policy_label(summary, name),
            _percent(share),
            _percent_interval(share),
            str(leaders.count(name) or "–"),
        ]
        for name, share in summary["overall"]["share"].items()
    ]
    return TextTable(["Policy", "Share", "95% interval", "Worlds led"], rows)


def against_published(suite: Suite, name: str) -> TextTable:
    """A policy's lead over the best published policy of each world."""
    rows = []
    for world in titled_worlds(suite.summary):
        own = world["challengers"][name]
        lead, in_all = (_yearly(world, own[key]) for key in ("lead", "lead_with_life_left"))
        rows.append(
            [
                *(world["title"], world["best_published"], number(lead.mean, signed=True)),
                *(interval(lead, signed=True), own["verdict"], _percent(own["gap_closed"])),
                interval(in_all, signed=True),
            ]
        )
    header = ["World", "Best published", f"Lead of {name}", "95% interval", "Verdict", "Gap closed"]
    return TextTable([*header, "With life left"], rows)


def _leaders(summary: SummaryBlock, world: SummaryBlock) -> list[str]:
    """Policies that tie exactly lead together."""
    gains = {
        name: own["gain"]["mean"]
        for name, own in world["policies"].items()
        if name not in yardsticks(summary)
    }
    return [name for name, gain in gains.items() if gain == max(gains.values())]


def _gap_closed(challenger: SummaryBlock) -> str:
    """The share of the gap to the yardstick that it closes, unless no lead is significant."""
    closed = challenger["gap_closed"]
    if not closed or not (challenger["better"] or challenger["worse"]):
        return ""
    interval_text = (
        "no interval" if closed["low"] is None else f"95% interval {_percent_interval(closed)}"
    )
    return f" It closes {_percent(closed)} of the gap to the yardstick ({interval_text})."


def _caveats(summary: SummaryBlock) -> Iterator[str]:
    worlds = titled_worlds(summary)
    for world in worlds:
        for ahead in filter(None, (own.get("npv_leader") for own in world["challengers"].values())):
            where = f"in {world['title']}"
            yield npv_warning(
                ahead["policy"], ahead["over"], ahead["lead"], world["currency"], where
            )
    if no_gain := [world["title"] for world in worlds if world not in worlds_with_gain(summary)]:
        yield f"In {listed(no_gain)} even the yardstick gains nothing, so there are no shares."
    if single := [world["title"] for world in worlds if world["replications"] == 1]:
        where = "" if len(single) == len(worlds) else f" in {listed(single)}"
        yield f"With one replication{where}, no lead can be told apart from luck."


def _best_first(challenger: tuple[str, SummaryBlock]) -> float:
    return -float((challenger[1]["gap_closed"] or {"mean": 0})["mean"])


def _yearly(world: SummaryBlock, total: SummaryBlock) -> Estimate:
    return Estimate(**total).scaled(1 / world["years"])


def _percent(share: SummaryBlock | None, end: str = "mean") -> str:
    return f"{share[end]:z.0%}".replace("-", "−") if share else "–"


def _percent_interval(share: SummaryBlock | None) -> str:
    if not share or share["low"] is None:
        return "no interval"
    return f"{_percent(share, 'low')} to {_percent(share, 'high')}"


def _world_section(summary: SummaryBlock, world: SummaryBlock) -> Section:
    gains = {name: _yearly(world, own["gain"]) for name, own in world["policies"].items()}
    top = max(abs(gain.mean) for gain in gains.values())
    rows = [
        [
            policy_label(summary, name),
            number(gains[name].mean, like=top, signed=True),
            interval(gains[name], like=top, signed=True),
            _percent(world["policies"][name]["share"]),
        ]
        for name in world["ranking"]
    ]
    scope = f"{counted(world['years'], 'year')}, {counted(world['replications'], 'replication')}"
    return Section(
        world["title"],
        f"{world['description']} {scope}. Gains are in {world['currency']} a year.".strip(),
        table=TextTable(
            ["Policy", f"Gain on {summary['baseline']}", "95% interval", "Share"], rows
        ),
    )
