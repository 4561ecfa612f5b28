"""One part's signal, and what its monitor made of it as the part aged."""

from collections.abc import Iterator

import numpy as np
from matplotlib.figure import Figure

from windsim import random_streams
from windsim.health.catalogue import build_wear, signal_reader
from windsim.health.signal import Signal
from windsim.report.canvas import BLUE, GREEN, GREY, INK, ORANGE, PINK, RED, legend, picture
from windsim.report.section import Picture, Section
from windsim.runs.results import Results
from windsim.scenario.monitors import SignalMonitor

_LOOKS = {0.15: ORANGE, 0.4: GREEN, 0.65: PINK, 0.85: BLUE}
_POINTS = 400


def sections(results: Results) -> Iterator[Section]:
    """Of the first component that has the signal monitor, if any has."""
    scenario = results.scenario
    for site, spec in scenario.sites.items():
        for name, component in scenario.turbines[spec.turbine].components.items():
            wear = build_wear(component.wear)
            if isinstance(wear, Signal) and isinstance(component.monitor, SignalMonitor):
                first = random_streams.branch(
                    random_streams.branch(
                        random_streams.key(scenario.seed, 0, "wear", site, name), 0
                    ),
                    0,
                )
                yield Section(
                    "A signal and its prognosis",
                    f"A new {name} left to run until it fails, and the distribution of its age at "
                    "failure as the monitor saw it at four moments.",
                    [_narrowing(wear, component.monitor, first)],
                )
                return


def _narrowing(wear: Signal, monitor: SignalMonitor, key: int) -> Picture:
    life = wear.draw(key)
    reader = signal_reader(wear, monitor, _POINTS)
    for slot in range(_POINTS):
        reader.install(slot, life)
    ages, ends = np.linspace(0, life.span, _POINTS), np.linspace(0, 2 * life.span, _POINTS)
    level, belief = reader.level(ages), reader.read(ages)
    survival = np.exp(belief.log_survival((ends - ages[:, None]).clip(0)))

    def draw(figure: Figure) -> None:
        signal, density = figure.subplots(2, sharex=True)
        keys = signal.plot(ages, level, color=INK, linewidth=1)
        keys += [signal.axhline(wear.threshold, color=RED, linestyle="--", linewidth=1)]
        labels = ["Signal", "Threshold"]
        for share, colour in _LOOKS.items():
            look = int(share * _POINTS)
            keys += signal.plot(ages[look], level[look], "o", color=colour)
            labels.append(f"Seen on day {ages[look]:,.3g}")
            density.fill_between(ends, -np.gradient(survival[look], ends), color=colour, alpha=0.45)
        for axes in (signal, density):
            axes.axvline(life.span, color=GREY, linewidth=0.8)
        signal.set(ylabel="Log signal", xlim=(0, ends[-1]))
        density.set(xlabel="Age, days", ylabel="Chance of failing, a day", ylim=(0, None))
        legend(figure, keys, labels)

    return picture(draw, 4.4, "A degradation signal, and its predicted life narrowing")
