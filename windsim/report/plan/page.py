"""The page of a plan."""

from collections.abc import Iterator
from datetime import timedelta

from windsim.errors import counted
from windsim.report.elements import Section, StudyPage, Verdict
from windsim.report.html import fill
from windsim.report.plan.figures import ComingDays
from windsim.report.plan.words import PlanWords
from windsim.report.words import number
from windsim.study.plan.fleet_plan import FleetPlan, world_of
from windsim.study.plan.planner import DAYS_SHOWN, LEAST_RISK, RISK_DAYS, WorkPlan

_MOST_SITES = 6


def render(plan: FleetPlan) -> str:
    own = page(plan)
    return fill("plan.html", page=own, title=own.title, notes=[*plan.input_notes, *plan.notes])


def page(plan: FleetPlan) -> StudyPage:
    words, world = PlanWords(plan), world_of(plan)
    days, known = ComingDays(world, words.ahead), max(world.forecast_hours)
    currency, plans = world.case.scenario.currency, list(plan.policies.values())
    answers = [
        words.headline(own)
        + f", for {number(own.orders['cost'].sum())} {currency}" * bool(len(own.orders))
        + "."
        for own in plans
    ]
    details = answers[1:] if len(plans) > 1 else words.remarks(plans[0])
    details = [line for line in details if line != words.clock]  # the scope says that
    weather = f"The forecast covers {known / 24:.3g} days." if known else "There is no forecast."
    sections = [*_weather(days, list(world.case.scenario.sites)[:_MOST_SITES])]
    for own in plans:
        sections += _of_policy(own, words, days, f"{own.policy}: " * (len(plans) > 1))
    return StudyPage(
        words.title,
        Verdict(answers[0], details, is_clear=True),
        f"{weather} {words.clock} The schedule assumes that nothing more fails.",
        sections,
    )


def _weather(days: ComingDays, sites: list[str]) -> Iterator[Section]:
    for index, name in enumerate(sites):
        yield Section(
            "The coming days" + f" at {name}" * (len(sites) > 1),
            "The weather against each limit on work. Where it is grey there is no forecast, and a "
            "usual year's weather stands in.",
            [days.weather(index)],
        )


def _of_policy(plan: WorkPlan, words: PlanWords, days: ComingDays, name: str) -> Iterator[Section]:
    def titled(title: str) -> str:
        return name + title.lower() if name else title

    if len(plan.orders):
        caption = " ".join(words.remarks(plan)) if name else "The work to order now."
        yield Section(titled("New orders"), caption, table=words.orders(plan))
    soon = (
        plan.jobs[plan.jobs["expected_start"] < days.start + timedelta(days=DAYS_SHOWN)]
        if len(plan.jobs)
        else plan.jobs
    )
    if len(soon):
        caption = (
            f"All that starts within {DAYS_SHOWN} days: new and open orders, and services. A bar "
            "runs from a job's start to its end, through any nights and storms."
        )
        yield Section(titled("Each crew's jobs"), caption, [days.crews(soon)], words.jobs(soon))
    table = words.at_risk(plan)
    caption = (
        f"Parts with no order and at least a {LEAST_RISK:.0%} chance of failing within {RISK_DAYS} "
        f"days: {len(plan.at_risk) or 'none'}."
    )
    if len(table.rows) < len(plan.at_risk):
        caption += f" These are the riskiest {counted(len(table.rows), 'part')}."
    yield Section(
        titled("At risk, and not yet ordered"), caption, table=table if table.rows else None
    )
