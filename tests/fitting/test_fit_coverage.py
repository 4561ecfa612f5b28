"""How often each fit's 95% intervals hold the truth. Run with `-s` to see the rates."""

import numpy as np
import pytest
import records

from windsim.fitting.life import HeldOutPredictions, fit_life
from windsim.fitting.markov import fit_markov
from windsim.fitting.network import LifePercentageNetwork
from windsim.fitting.prediction_error import error_and_persistence
from windsim.fitting.signal import fit_signal
from windsim.fitting.weibull import fit_weibull

pytestmark = pytest.mark.slow


def check(intervals, truth):
    """`intervals` has an estimate for each set of records and each parameter."""
    _, low, high = np.moveaxis(np.array(intervals), -1, 0)
    rates = ((low <= truth) & (truth <= high)).mean(axis=0)
    print(f"\n{len(low)} sets cover {np.round(100 * rates, 1)}")
    # These are large-sample intervals, so they get two points beside three standard errors.
    assert np.abs(rates - 0.95).max() < 0.02 + 3 * np.sqrt(0.95 * 0.05 / len(low))


@pytest.mark.parametrize("watched", [3000, 1600])
def test_weibull(watched):
    sets = [records.lifetimes(seed, 100, watched) for seed in range(1000)]
    fits = [fit_weibull(lives) for lives in sets if lives.failures >= 3]
    print(f"\n{np.mean([fit.lifetimes.failures for fit in fits]):.0f} failures each", end="")
    check([(fit.shape, fit.scale) for fit in fits], [3, 2400])


@pytest.mark.parametrize("until", [70, np.inf])
def test_signal(until):
    fits = [fit_signal(records.tracks(seed, 20, until)) for seed in range(1000)]
    check([list(fit.estimates.values()) for fit in fits], np.array(records.SIGNAL.prior))


@pytest.mark.parametrize("exact", [False, True])
def test_markov(exact):
    intervals = []
    for seed in range(250):
        fit = fit_markov(records.moves(seed, 60, exact))
        entries = np.stack((fit.matrix, fit.low, fit.high), axis=-1)[records.MATRIX > 0]
        intervals.append([*entries, fit.mean_life])
    check(intervals, [*records.MATRIX[records.MATRIX > 0], records.MARKOV.mean_life / 7])


def test_life_from_the_monitors_own_predictions():
    spans, looks = np.full(30, 1000.0), np.linspace(0.7, 0.99, 10)
    sets = (records.predictions(seed, spans, 0.1, 0.6, looks) for seed in range(1000))
    check([error_and_persistence(list(each / 1000 - 1)) for each in sets], [0.1, 0.6])


def test_life_through_the_network():
    """The truth is what networks with as much training do on many new units."""
    true, predicted = [], []
    for seed in range(1000, 1040):
        network = LifePercentageNetwork(records.histories(seed, 32))
        for history in records.histories(seed + 1000, 100):
            true.append(history.share)
            predicted.append(network.share(history))
    truth = [estimate.value for estimate in HeldOutPredictions(true, predicted).monitor()]
    fits = [fit_life(records.histories(seed, 40)) for seed in range(60)]
    check([(fit.error, fit.persistence) for fit in fits], truth)
