"""Inspections that can miss, against Bayes' rule by hand and by counting."""

import numpy as np
import pytest
from farms import farm, run
from wears import component

from windsim import random_streams
from windsim.health.bands import BandInspector, Bands
from windsim.health.knowledge import Knowledge
from windsim.health.markov import Markov
from windsim.health.states import StateTracker
from windsim.health.weibull import Weibull

WEAR, BANDS = Weibull(300, 2), Bands(100, 30)
CHAIN = Markov(["sound", "worn"], np.array([[0.8, 0.2, 0], [0, 0.9, 0.1]]), 10)


def showing(monitor, wear, known):
    monitor.install(0, life := wear.draw(1, known.age))
    monitor.show(0, life, known)
    return monitor.read(np.array([known.age]))


def test_a_normal_finding_leaves_the_bands_their_share_of_the_prior():
    known = Knowledge(160, inspections=((120, 0), (150, 0)))
    prognosis = showing(BandInspector(WEAR, BANDS, 0.3, 1), WEAR, known)
    alive = np.exp(-((np.array([160, 220, 250, np.inf]) / 300) ** 2))
    weights = -np.diff(alive) * [0.09, 0.3, 1]
    found = np.exp(prognosis.log_survival(np.array([[0.0, 60, 90]])))[0]
    assert found == pytest.approx(
        [1, weights[1:].sum() / weights.sum(), weights[2] / weights.sum()]
    )


def test_a_sound_finding_shrinks_the_chance_of_wear_by_the_chance_of_a_miss():
    prognosis = showing(StateTracker(CHAIN, 0.25, 1), CHAIN, Knowledge(10, inspections=((10, 0),)))
    worn = 0.2 * 0.25 / (0.8 + 0.2 * 0.25)
    assert prognosis.belief()[0] == pytest.approx([1 - worn, worn])
    assert np.exp(prognosis.log_survival(np.array([[10.0]]))) == pytest.approx(1 - 0.1 * worn)


@pytest.mark.parametrize("wear", [WEAR, CHAIN], ids=["bands", "states"])
def test_stated_chances_come_true_and_a_state_draws_lives_to_match(wear):
    size, ages = 3000, (40.0, 50.0, 60.0)
    monitor = (
        StateTracker(wear, 0.5, size) if wear is CHAIN else BandInspector(wear, BANDS, 0.5, size)
    )
    lives = [wear.draw(random_streams.key("missed", n)) for n in range(2 * size)]
    lives = [life for life in lives if life.span > 60][:size]
    for slot, life in enumerate(lives):
        monitor.install(slot, life)
        for age in ages:
            monitor.inspect(slot, age)
    age = np.full(size, 60.0)
    prognosis = monitor.read(age)
    chance = 1 - np.exp(prognosis.log_survival(np.array([[60.0]])))[:, 0]
    records = [monitor.knowledge(slot, age, prognosis) for slot in range(size)]
    clean = np.array([not any(found for _, found in known.inspections) for known in records])
    drawn = [
        monitor.life_showing(0, wear, n, records[n]) for n in np.flatnonzero(clean)[:800].tolist()
    ]
    for rows, sample in (
        (clean, np.array(lives)[clean]),
        (clean, drawn),
        (~clean, np.array(lives)[~clean]),
    ):
        given, failed = chance[rows].mean(), np.mean([life.span < 120 for life in sample])
        assert abs(failed - given) < 3.5 * np.sqrt(given * (1 - given) / len(sample)) + 0.005


@pytest.mark.parametrize("policy", ["static_cbm", "byon_dp", "lookahead"])
def test_an_inspection_that_always_misses_stalls_no_policy(policy):
    part = component("markov") | {"monitor": {"model": "inspection", "cost": 1, "misses": 1}}
    results = run(farm({"part": part}, crews={"crew": {}}, policies={"p": {"type": policy}}))
    assert results.replications["inspections"].max() <= 53
