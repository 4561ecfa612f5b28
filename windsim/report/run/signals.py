"""One part's signal, and what its monitor made of it as the part aged."""

from collections.abc import Iterator

import numpy as np
from matplotlib.figure import Figure

from windsim import random_streams
from windsim.health.catalogue import build_wear, signal_reader
from windsim.health.signal import Signal
from windsim.report.elements import Picture, Section
from windsim.report.plotting import BLUE, GREEN, GREY, INK, ORANGE, PINK, RED, legend, picture
from windsim.runs.results import Results
from windsim.scenario.monitors import SignalMonitor

_COLOURS_BY_LIFE_SHARE = {0.15: ORANGE, 0.4: GREEN, 0.65: PINK, 0.85: BLUE}
_POINTS = 400


def sections(results: Results) -> Iterator[Section]:
    """One section, for the first component that has a signal monitor, if any has."""
    scenario = results.scenario
    for site, spec in scenario.sites.items():
        for name, component in scenario.turbines[spec.turbine].components.items():
            wear = build_wear(component.wear)
            if isinstance(wear, Signal) and isinstance(component.monitor, SignalMonitor):
                # Keyed as the engine keys lives: by replication, then turbine, then life.
                site_key = random_streams.key(scenario.seed, 0, "wear", site, name)
                life_key = random_streams.branch(random_streams.branch(site_key, 0), 0)
                yield Section(
                    "A signal and its prognosis",
                    f"A new {name} left to run until it fails, and the distribution of its age at "
                    "failure as the monitor saw it at four moments.",
                    [_signal_and_prognosis(wear, component.monitor, life_key)],
                )
                return


def _signal_and_prognosis(wear: Signal, monitor: SignalMonitor, key: int) -> Picture:
    """The signal of one drawn life, over the predicted density of its age at failure.

    The density is −dS/dt, by finite differences of the monitor's survival function S, with ages
    in days.
    """
    life = wear.draw(key)
    reader = signal_reader(wear, monitor, _POINTS)
    for slot in range(_POINTS):
        reader.install(slot, life)
    ages, failure_ages = np.linspace(0, life.span, _POINTS), np.linspace(0, 2 * life.span, _POINTS)
    level, belief = reader.level(ages), reader.read(ages)
    survival = np.exp(belief.log_survival((failure_ages - ages[:, None]).clip(0)))

    def draw(figure: Figure) -> None:
        signal, density = figure.subplots(2, sharex=True)
        handles = signal.plot(ages, level, color=INK, linewidth=1)
        handles += [signal.axhline(wear.threshold, color=RED, linestyle="--", linewidth=1)]
        labels = ["Signal", "Threshold"]
        for share, colour in _COLOURS_BY_LIFE_SHARE.items():
            reading = int(share * _POINTS)
            handles += signal.plot(ages[reading], level[reading], "o", color=colour)
            labels.append(f"Seen on day {ages[reading]:,.3g}")
            density.fill_between(
                failure_ages,
                -np.gradient(survival[reading], failure_ages),
                color=colour,
                alpha=0.45,
            )
        for axes in (signal, density):
            axes.axvline(life.span, color=GREY, linewidth=0.8)
        signal.set(ylabel="Log signal", xlim=(0, failure_ages[-1]))
        density.set(xlabel="Age, days", ylabel="Chance of failing, a day", ylim=(0, None))
        legend(figure, handles, labels)

    return picture(draw, 4.4, "A degradation signal, and its predicted life narrowing")
