"""The estimators, against other software, hand-worked cases and known parameters."""

from dataclasses import replace

import numpy as np
import pytest
import records
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import stats
from scipy.optimize import approx_fprime, minimize

from windsim import InputError
from windsim.fitting.life import fit_life
from windsim.fitting.markov import fit_markov
from windsim.fitting.network import History
from windsim.fitting.prediction_error import error_and_persistence
from windsim.fitting.signal import Track, fit_signal
from windsim.fitting.transitions import Likelihood, Moves
from windsim.fitting.weibull import Lifetimes, fit_weibull


def listed(ages, failed, count=1):
    ages = np.array(ages, float)
    return Lifetimes(ages, np.array(failed, bool), np.ones(len(ages)) * count, 0 * ages)


def test_weibull_agrees_with_scipy():
    lives = records.lifetimes(1, 60, 3000)
    data = stats.CensoredData.right_censored(lives.age, ~lives.failed)
    shape, _, scale = stats.weibull_min.fit(data, floc=0)
    fit = fit_weibull(lives)
    assert (fit.shape.value, fit.scale.value) == approx((shape, scale), rel=1e-4)


def test_weibull_intervals_agree_with_a_grid():
    lives = records.lifetimes(2, 40, 3000)
    shape, scale = np.meshgrid(np.linspace(1, 8, 300), np.linspace(1500, 4500, 300))
    law = stats.weibull_min(shape[..., None], scale=scale[..., None])
    height = np.where(lives.failed, law.logpdf(lives.age), law.logsf(lives.age)).sum(axis=2)
    likely = height > height.max() - 3.8415 / 2
    fit = fit_weibull(lives)
    assert fit.shape[1:] == approx((shape[likely].min(), shape[likely].max()), rel=0.015)
    assert fit.scale[1:] == approx((scale[likely].min(), scale[likely].max()), rel=0.015)


def test_late_entry_recovers_the_weibull():
    fit = fit_weibull(records.lifetimes(0, 6000, 5000, late_entry=True))
    assert (fit.shape.value, fit.scale.value) == approx((3, 2400), rel=0.04)


@settings(max_examples=20)
@given(st.integers(0, 1000), st.floats(1e-9, 1e9), st.integers(1, 5))
def test_weibull_minds_neither_units_nor_grouping(seed, factor, count):
    lives = records.lifetimes(seed, 20, 8000)
    apart = fit_weibull(listed(lives.age.repeat(count), lives.failed.repeat(count)))
    grouped = fit_weibull(listed(lives.age * factor, lives.failed, count))
    assert grouped.shape == approx(apart.shape, rel=1e-4)
    assert np.array(grouped.scale) / factor == approx(apart.scale, rel=1e-4)


def test_plotted_shares_are_kaplan_meier():
    ages, shares = listed([1, 2, 3, 4], [1, 0, 1, 1]).failed_share()
    assert ages.tolist() == [1, 3, 4]
    assert shares == approx([1 - (1 + 0.75) / 2, 1 - (0.75 + 0.375) / 2, 1 - 0.375 / 2])


def test_weibull_refuses_what_has_no_answer():
    with pytest.raises(InputError, match="too few failures to fit: found 2"):
        fit_weibull(listed([1, 2, 3, 4], [1, 1, 0, 0]))
    with pytest.raises(InputError, match="all came at one age"):
        fit_weibull(listed([1, 5, 5, 5], [0, 1, 1, 1]))


def test_two_stage_estimate_by_hand():
    # Slopes of 1 and 2, 1 and 0, 3 and 1, over steps of 1 and 2.
    levels = ([0, 1, 5], [1, 2, 2], [2, 5, 7])
    fit = fit_signal([Track(np.array([0.0, 1, 3]), np.array(each, float)) for each in levels])
    noise = np.sqrt((0.75 + 0.75 + 3) / 3)
    assert fit.two_stage == approx((1, 1, 4 / 3, np.std([1.5, 0.5, 2], ddof=1), noise))
    assert fit.prior.drift_mean == approx((5 + 1 + 5) / 9)


def test_signal_recovers_the_prior_where_the_two_stage_spread_is_too_wide():
    fit = fit_signal(records.tracks(0, 1500, until=70))
    assert fit.prior == approx(records.SIGNAL.prior, rel=0.08)
    assert fit.two_stage.drift_sd > 1.4 * records.SIGNAL.prior.drift_sd
    assert abs(fit.memory) < 0.03


def test_measurement_error_shows_as_memory():
    random = np.random.default_rng(0)
    blurred = [Track(a, random.normal(y, 0.2)) for a, y in records.tracks(0, 30)]
    assert fit_signal(blurred).memory < -0.3


def test_markov_likelihood_is_that_of_the_simulators_chain():
    moves = records.moves(0, 10)
    chains = (records.MARKOV.chain(7 * gap) for gap in moves.periods)
    rows = zip(chains, moves.before, moves.after, strict=True)
    expected = sum(np.log(np.hstack((c.stay, c.fail))[i, j]) for c, i, j in rows)
    assert Likelihood(moves)(records.MATRIX)[0] == approx(expected)


@pytest.mark.parametrize("exact", [False, True])
def test_markov_slope_is_the_likelihoods(exact):
    likelihood = Likelihood(records.moves(0, 10, exact))
    slope = approx_fprime(records.MATRIX.ravel(), lambda m: likelihood(m.reshape(3, 4))[0], 1e-9)
    assert likelihood(records.MATRIX)[1].ravel() == approx(slope, rel=1e-3, abs=1e-2)


def test_a_chain_seen_at_every_step_gives_counts_and_binomial_intervals():
    before, after = np.repeat([[0, 0, 1, 1], [0, 1, 1, 2]], [90, 10, 30, 10], axis=1)
    fit = fit_markov(Moves(("a", "b"), ("failed",), before, after, np.ones(140)))
    assert fit.matrix == approx(np.array([[0.9, 0.1, 0], [0, 0.75, 0.25]]), abs=1e-6)
    for end in (fit.low[1, 2], fit.high[1, 2]):
        drop = stats.binom.logpmf(10, 40, 0.25) - stats.binom.logpmf(10, 40, end)
        assert drop == approx(3.8415 / 2, abs=1e-3)
    assert (fit.low[0, 2], fit.high[0, 2]) == approx((0, 1 - np.exp(-3.8415 / 200)), abs=1e-5)
    assert fit.mean_life.value == approx(10 + 4 - 0.5, rel=1e-5)


@pytest.mark.parametrize("exact", [False, True])
def test_markov_recovers_the_matrix(exact):
    fit = fit_markov(records.moves(0, 2000, exact))
    assert fit.matrix == approx(records.MATRIX, rel=0.1, abs=0.002)
    assert 7 * fit.mean_life.value == approx(records.MARKOV.mean_life, rel=0.04)


def test_a_search_that_strays_still_ends_on_the_edge_of_the_interval(monkeypatch):
    moves = records.moves(0, 30)
    expected, searches = fit_markov(moves), []

    def straying(*arguments, **options):
        found = minimize(*arguments, **options)
        searches.append(options["method"])
        if len(searches) % 2 == 0:
            found.x = found.x + 50
        return found

    monkeypatch.setattr("windsim.fitting.markov.minimize", straying)
    assert fit_markov(moves).high == approx(expected.high, rel=0.01)


@pytest.mark.slow_except("0.6")
@pytest.mark.parametrize("persistence", [0, 0.6, 1])
def test_error_and_persistence_are_the_monitors(persistence):
    spans = records.spans(records.WEIBULL, 0, 2000) + 100
    predicted = records.predictions(0, spans, 0.12, persistence, [0.7, 0.8, 0.9])
    error, found = error_and_persistence(list(predicted / spans[:, None] - 1))
    assert error.value == approx(0.12, rel=0.04)
    assert found.value == approx(persistence, abs=0.03)


def test_the_network_recovers_a_lasting_sensor_error():
    fit = fit_life(records.histories(0, 150, error=0.06, persistence=1), train=75)
    assert fit.error.value == approx(0.06, rel=0.2)
    assert fit.persistence.value > 0.8
    assert fit.network.against(fit.age_alone).high < 0.5


def test_the_network_is_not_judged_on_what_it_learnt():
    # A constant that tells the units apart lets a network learn each one's life by heart.
    random = np.random.default_rng(0)
    tagged = [
        replace(history, readings=np.tile(random.normal(size=6), (len(history.age), 1)))
        for history in records.histories(0, 15)
    ]
    fit = fit_life(tagged)
    assert fit.network.against(fit.age_alone).value > 1


def test_suspended_units_get_a_predicted_life():
    whole = records.histories(1, 40, error=0.03)
    cut = [History(h.name, h.age[:18], h.readings[:18], None) for h in whole[:15]]
    fit = fit_life(cut + whole[15:])
    assert len(fit.network.true) == 25
    ratios = [fit.predicted_lives[history.name] / history.life for history in whole[:15]]
    assert np.median(np.abs(np.log(ratios))) < 0.06
