"""Each fit, drawn over the records that it came from."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, PercentFormatter
from scipy.special import ndtri

from windsim.arrays import Floats
from windsim.fitting.life import THIRDS, HeldOutPredictions, LifeFit
from windsim.fitting.markov import MarkovFit
from windsim.fitting.signal import SignalFit
from windsim.fitting.weibull import WeibullFit
from windsim.report.elements import Picture
from windsim.report.plotting import (
    BLUE,
    COLOURS,
    GREY,
    INK,
    ORANGE,
    RED,
    is_narrow,
    legend,
    log_scale,
    picture,
    shortened,
)

_MOST_POINTS = 1500
_MOST_LINES = 100
_SHARES = np.array([1e-6, 1e-5, 1e-4, 0.001, 0.01, 0.03, 0.1, 0.3, 0.632, 0.9, 0.99])


def weibull(fit: WeibullFit, unit: str) -> Picture:
    ages, shares = (_thinned(each) for each in fit.lifetimes.failed_share())
    shares = shares.clip(1e-12, 1 - 1e-12)
    curve = -np.expm1(-np.geomspace(shares[0] / 2, 4.7, 16))
    middle, low, high = np.array([fit.age_by(share) for share in curve]).T
    reach = middle.clip(ages[0] / 1e3, ages[-1] * 1e3)
    left, right = min(ages[0], reach[0]) / 1.5, max(ages[-1], reach[-1]) * 1.5

    def draw(figure: Figure) -> None:
        axes = figure.subplots()
        ends = (end.clip(left / 1e3, right * 1e3) for end in (low, high))
        band = axes.fill_betweenx(_weibull_scale(curve), *ends, color=BLUE, alpha=0.15, linewidth=0)
        line = axes.plot(middle.clip(left / 1e3, right * 1e3), _weibull_scale(curve), color=BLUE)
        points = axes.plot(ages, _weibull_scale(shares), "o", color=INK, markersize=3.5)
        axes.set_yticks(_weibull_scale(_SHARES), [f"{100 * share:g}%" for share in _SHARES])
        axes.set(xscale="log", xlim=(left, right), ylim=_weibull_scale(curve[[0, -1]]))
        axes.set(xlabel=f"Age, {unit}", ylabel="Share failed")
        log_scale(axes, "x")
        axes.xaxis.set_major_formatter(FuncFormatter(lambda age, _: f"{age:,.10g}"))
        axes.grid()
        legend(figure, [*points, *line, band], ["Failures", "Fitted Weibull", "95% interval"])

    return picture(draw, 4.2, "The failures and the fitted Weibull, on probability paper")


def signal(fit: SignalFit, unit: str, label: str, threshold: float | None) -> Picture:
    """The band is the mean ± 1.96 sd, where sd² = start_sd² + (drift_sd × age)² + noise² × age."""
    prior = fit.prior
    ages = np.linspace(0, max(track.age[-1] for track in fit.tracks), 100)
    mean = prior.start_mean + prior.drift_mean * ages
    variance = prior.start_sd**2 + (prior.drift_sd * ages) ** 2 + prior.noise**2 * ages
    half_width = ndtri(0.975) * np.sqrt(variance)

    def draw(figure: Figure) -> None:
        axes = figure.subplots()
        for track in fit.tracks[:_MOST_LINES]:
            handles: list[object] = [
                *axes.plot(*(_thinned(a, 300) for a in track), color=GREY, lw=0.6)
            ]
        handles += axes.plot(ages, mean, color=BLUE, linewidth=2)
        handles += [
            axes.fill_between(
                ages, mean - half_width, mean + half_width, color=BLUE, alpha=0.15, lw=0
            )
        ]
        labels = ["Units", "Fitted mean", "95% of fitted units"]
        if threshold is not None:
            handles += [axes.axhline(threshold, color=RED, linestyle="--", linewidth=1)]
            labels += ["Threshold"]
        axes.set(xlabel=f"Age, {unit}", ylabel=shortened(label, figure), xlim=(0, ages[-1]))
        legend(figure, handles, labels)

    return picture(draw, 4.2, "Each unit's signal, over the fitted mean and spread")


def markov(fit: MarkovFit, unit: str, period: float) -> Picture:
    names, count = (*fit.moves.states, *fit.moves.modes), len(fit.moves.states)

    def draw(figure: Figure) -> None:
        across = 1 if is_narrow(figure) else min(count, 3)
        down = -(-count // across)
        figure.set_figheight(0.8 + down * (2 if is_narrow(figure) else 2.8))
        for state in range(count):
            axes = figure.add_subplot(down, across, state + 1)
            _from_state(axes, fit, state, period)
            axes.set(title=f"From {shortened(names[state], figure)}", xlabel=f"Time since, {unit}")
        legend(figure, axes.get_lines()[: len(names)], names)

    return picture(draw, 3.6, "Where parts were found after each state, beside the fitted chances")


def _from_state(axes: Axes, fit: MarkovFit, state: int, period: float) -> None:
    """The fitted chance of each state against the time since `state`, and the shares found."""
    moves, rows = fit.moves, fit.moves.before == state
    gaps, after = moves.periods[rows], moves.after[rows]
    times = np.linspace(0, np.quantile(gaps, 0.98), 60)
    chances = np.array([fit.chances(time)[state] for time in times])
    for target, colour in enumerate(COLOURS[: chances.shape[1]]):
        axes.plot(times * period, chances[:, target], color=colour)
    # Where a failure ends its own gap, gaps of like length are no fair sample of anything.
    groups = (
        []
        if moves.exact_failures
        else np.array_split(np.argsort(gaps), min(len(gaps) // 25 + 1, 6))
    )
    for group in groups:
        shares = np.bincount(after[group], minlength=chances.shape[1]) / len(group)
        at = np.full(len(shares), gaps[group].mean() * period)
        axes.scatter(at, shares, s=16, c=COLOURS[: len(shares)], zorder=3)
    axes.set(ylim=(-0.03, 1.03), xlim=(0, None))
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    axes.grid(axis="y")


def life(fit: LifeFit) -> Picture:
    def draw(figure: Figure) -> None:
        shape = (2, 1) if is_narrow(figure) else (1, 2)
        first, second = figure.subplots(*shape, sharex=True, sharey=True)
        _predicted_against_true(first, fit.network, "The network", BLUE)
        _predicted_against_true(second, fit.age_alone, "Age alone", ORANGE)

    return picture(draw, 4.2, "Predicted against true life percentage, for unseen units", 2.4)


def _predicted_against_true(axes: Axes, trial: HeldOutPredictions, title: str, colour: str) -> None:
    for true, predicted in zip(trial.true[:_MOST_LINES], trial.predicted, strict=False):
        axes.plot(
            _thinned(true, 80), _thinned(predicted, 80), color=colour, linewidth=0.6, alpha=0.4
        )
    axes.axvspan(*THIRDS[-1], color=GREY, alpha=0.1, linewidth=0)
    axes.plot((0, 1), (0, 1), color=INK, linewidth=1)
    axes.set(title=title, xlabel="Life used", ylabel="Predicted", xlim=(0, 1), ylim=(0, 1.01))
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(PercentFormatter(1))


def _weibull_scale(share: Floats) -> Floats:
    """ln(−ln(1 − F)) of the share failed, F. Against log age, a Weibull is then a straight line."""
    return np.asarray(np.log(-np.log1p(-share)))


def _thinned(values: Floats, most: int = _MOST_POINTS) -> Floats:
    """At most this many of the values, evenly spaced."""
    return values.take(np.linspace(0, len(values) - 1, min(most, len(values))).astype(np.int64))
