"""`windsim check`: what a sound scenario amounts to."""

from windsim.agent.fleet import weather_limits
from windsim.cli import screen
from windsim.report import words
from windsim.report.run.inputs import described
from windsim.scenario.units import DAYS_PER_YEAR
from windsim.study.loading import Study


def summarise(study: Study) -> None:
    scenario = study.case.scenario
    screen.say(f"{scenario.name}: {words.scope(scenario)}", bold=True)
    screen.say(f"Starts {study.case.span.start:%Y-%m-%d %H:%M}.")
    _sites(study)
    _components(study)
    yardsticks = [contender.name for contender in study.contenders if contender.is_yardstick]
    rows = [(words.labelled(c.name, yardsticks), described(c.entry)) for c in study.contenders]
    screen.table(("Policy", "Settings"), rows)
    screen.say("No faults found.")


def _sites(study: Study) -> None:
    rows = []
    for (name, site), climate in zip(
        study.case.scenario.sites.items(), study.case.climates, strict=True
    ):
        years, record = climate.years, climate.record
        span = f"{years.start:%Y-%m-%d} to {years.end:%Y-%m-%d}" if years else "constant"
        means = f"{record.wind.mean():.2f} m/s", f"{record.power.mean():.3f} MW"
        rows.append((name, f"{site.count:,} × {site.turbine}", span, *means))
    screen.table(("Site", "Turbines", "Weather", "Mean hub wind", "Mean power"), rows, (3, 4))


def _components(study: Study) -> None:
    fleet = study.case.fleet(study.contenders[0].entry)
    rows = []
    for group in fleet.groups:
        record = study.case.climates[group.site].record
        tasks = group.spec.tasks().values()
        fair = min(record.allow(weather_limits(task, fleet.crews)).mean() for task in tasks)
        life = f"{group.wear.mean_life / DAYS_PER_YEAR:,.2f} years"
        rows.append(
            (fleet.sites[group.site], group.name, group.spec.monitor.model, life, f"{fair:.0%}")
        )
    screen.table(("Site", "Component", "Monitor", "Mean life", "Fair weather"), rows, (3, 4))
