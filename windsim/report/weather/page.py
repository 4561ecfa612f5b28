"""The page of `windsim weather`: coverage, seasons and workable windows."""

from functools import partial
from pathlib import Path
from typing import Any

from windsim.inputs.weather.record import Observations
from windsim.report import plotting
from windsim.report.elements import Section, Verdict
from windsim.report.html import fill
from windsim.report.weather import figures, words
from windsim.report.weather.figures import WINDOW_HOURS, SeriesPanel
from windsim.runs.storage.folder import write_files
from windsim.weather.survey import Survey

PAGE = "weather.html"


def save(weather: Observations, summary: dict[str, Any], folder: Path) -> Path:
    wind, waves = weather.wind, weather.waves
    title = f"Wind at {weather.height:g} m" if weather.height else "Wind"
    panels = [SeriesPanel(title, "m/s", (8, 10, 12, 15), Survey(wind.start, wind.hourly))]
    if waves:
        panels.append(
            SeriesPanel("Wave height", "m", (1, 1.5, 2, 2.5), Survey(waves.start, waves.hourly))
        )
    is_usable = not (summary["refusal"] or summary["wave_refusal"])
    page = fill(
        PAGE,
        title="Weather",
        verdict=Verdict(words.headline(summary), [words.verdict(summary)], is_usable),
        facts=words.facts(summary),
        notes=summary["notes"],
        sections=_sections(panels),
    )
    write_files(folder, {PAGE: page})
    return folder / PAGE


def _sections(panels: list[SeriesPanel]) -> list[Section]:
    years = len(panels[0].survey.coverage()[0])
    contents = (
        (
            "Coverage",
            "The share of each month's hours that have a value, before any gap is filled.",
            figures.coverage,
            1.0 + 0.22 * min(years, 14),
        ),
        ("Seasons", "Each month's mean. The band holds 80% of its hours.", figures.seasons, 2.8),
        (
            "Workable windows",
            f"The chance that the next {WINDOW_HOURS} hours all stay within a limit, "
            "by day or night. The wind is as measured: a crew's limit applies at the hub, where "
            "it may be stronger.",
            figures.windows,
            3.1,
        ),
    )
    sections = []
    for title, caption, draw, height in contents:
        narrow_extra_height = 0.3 + height * (len(panels) - 1)
        picture = plotting.picture(
            partial(draw, panels), height, f"{title}. {caption}", narrow_extra_height
        )
        sections.append(Section(title, caption, [picture]))
    return sections
